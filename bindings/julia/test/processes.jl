# Tests that send signals, or that hang if they fail, each in a process of its own.
@testset "in a process of its own" begin
    plugin, headers = joinpath(mktempdir(), "libgate.so"), joinpath(@__DIR__, "..", "..", "..", "include")
    run(`cc -shared -fPIC -I$headers $(joinpath(@__DIR__, "gate.c")) -o $plugin`)
    julia = `$(Base.julia_cmd()) --project=$(Base.active_project()) --startup-file=no --optimize=0 --threads=2`

    @testset "$file passes without hanging" for file in ["interrupts.jl", "threads.jl", "own_threads.jl"]
        child = run(pipeline(`$julia $(joinpath(@__DIR__, file)) $plugin`; stdout, stderr); wait=false)
        limit = Timer(_ -> kill(child, Base.SIGKILL), 180)
        @test success(child)
        close(limit)
    end
end
