# Runs in a process of its own. The argument is the plugin built from gate.c.
using Libdl
using MISketch
using Test

Base.exit_on_sigint(false)
const registry = load_plugin!(MISketch.Registry(), ARGS[1])
gate(name) = @ccall $(dlsym(dlopen(ARGS[1]), "gate_$name"))()::Cint

@testset "Ctrl-C cancels a call with progress, and leaves the index unlocked" begin
    lake = MISketch.Lake(joinpath(@__DIR__, "..", "..", "..", "examples", "lake"); hasher="gate")
    path = joinpath(mktempdir(), "index")
    progress = report -> true
    tables = MISketch.index(lake, joinpath(mktempdir(), "index"); registry, progress).tables_added
    gate(:interrupt)
    @test_throws InterruptException MISketch.index(lake, path; registry, progress)
    @test MISketch.index(lake, path; registry).tables_added == tables
end

@testset "Ctrl-C in an estimator is an InterruptException" begin
    add_estimator!(registry, "endless") do x, y
        @ccall kill(getpid()::Cint, Base.SIGINT::Cint)::Cint
        while true
            GC.safepoint()
        end
    end
    @test_throws InterruptException mutual_info([1, 2], [3, 4], Estimator("endless"; registry))
    @test mutual_info(["a", "b"], ["a", "b"], Estimator("mle")).rows == 2
end

struct Unprintable <: Exception end
Base.showerror(::IO, ::Unprintable) = error("no message")

@testset "an exception that cannot be shown does not jump through the library" begin
    add_estimator!((x, y) -> throw(Unprintable()), registry, "unprintable")
    @test_throws MISketchError mutual_info([1, 2], [3, 4], Estimator("unprintable"; registry))
end
