# Runs in a process of its own, with two threads.
using MISketch
using Test

include("implementations.jl")

const registry = own_registry()
# Collects garbage now and then, in the middle of a call.
add_hasher!((bytes, seed) -> (bytes == b"10001" && GC.gc(false); stirred(bytes, seed; salt=0)), registry, "tidy")

@testset "two threads build the sketches that one does" begin
    function sketched(shift)
        keys, own = 10000 .+ (1:2000) .% 300, (; registry, size=64, hasher="tidy", sampler="lowest")
        target = MISketch.finish(push!(TargetBuilder(:numbers; own...), keys, keys))
        candidate = MISketch.finish(push!(CandidateBuilder([("x", :numbers, "my-mean")]; own...), keys, keys .+ shift))
        # This builder is left to its finalizer.
        push!(CandidateBuilder([("x", :numbers, "width")]; own...), keys, keys)
        joined = join_sketches(target, merge(candidate, candidate; registry), "x")
        return joined.feature - joined.target
    end
    @test fetch.([Threads.@spawn(sketched(shift)) for shift in 1:6]) == [fill(shift, 64) for shift in 1:6]
end

const examples = joinpath(@__DIR__, "..", "..", "..", "examples")
const query = MISketch.Query(joinpath(examples, "taxi.csv"), [["date"], ["zip"]], "trips")
const lake = MISketch.Lake(joinpath(examples, "lake"))
scores(; options...) = Dict(hit.column => hit.score for hit in MISketch.search(query, lake; registry, options...).hits)

if VERSION >= v"1.12"
    @testset "the library's threads run a hasher and an aggregator, for two searches at once" begin
        add_aggregator!(maximum, registry, "my-max")
        expected = scores(agg="max", hasher="stirred")
        searches = [Threads.@spawn(scores(; agg="my-max", hasher="tidy", threads)) for threads in (0, 2)]
        @test !isempty(expected) && fetch.(searches) == [expected, expected]
    end

    @testset "an index that Julia's hasher made is searched with it" begin
        path = joinpath(mktempdir(), "index")
        MISketch.index(lake, path; registry, hasher="stirred", hasher_options=(salt=3,), progress=_ -> true)
        @test MISketch.search(query, MISketch.Lake(path); registry).hits[1].column == MISketch.search(query, lake).hits[1].column
    end

    @testset "on the library's threads, code may wait for the event loop and call the library" begin
        add_estimator!((x, y) -> maximum(y), registry, "largest")
        waited = Ref(false)
        add_aggregator!(registry, "patient") do values
            waited[] || (sleep(0.01); waited[] = true)
            mutual_info(values, values, "largest"; registry).mi_raw
        end
        @test scores(agg="patient") == scores(agg="max") && waited[]
    end

    @testset "an exception on the library's threads is an error with its message" begin
        add_aggregator!(values -> error("out of cheese"), registry, "broken")
        @test occursin("out of cheese", failure_message(() -> scores(agg="broken")))
        add_aggregator!(values -> length(scores(agg="my-mean")), registry, "broken")
        @test occursin("inside another implementation", failure_message(() -> scores(agg="broken")))
    end
else
    @testset "an older Julia refuses to be called by the library's threads" begin
        @test occursin("1.12", failure_message(() -> scores(agg="my-mean")))
    end
end
