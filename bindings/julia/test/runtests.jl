# Needs cc, and MISKETCH_LIBRARY: the path of the library, with the plugin mi_laplace beside it.
using Dates
using MISketch
using Test

include("implementations.jl")

@testset "estimates match closed forms" begin
    sky = repeat(["sun", "rain"], 50)
    rides = [day + 1000 * (day % 2) for day in 1:100]
    result = mutual_info(sky, rides)
    @test isapprox(result.mi, log(2); atol=0.01)
    @test result.estimator == "dc-ksg"

    @test isapprox(mutual_info(sky, MISketch.labels(rides .> 500)).mi, log(2))
    @test isapprox(mutual_info(sky, hcat(rides, rides)).mi, log(2); atol=0.01)
    @test mutual_info([missing; sky[2:end]], sky).rows == 99
    @test mutual_info([missing; rides[2:end]], rides, Estimator("ksg"; k=5)).rows == 99
    @test mutual_info([nothing; rides[2:end]], rides).estimator == "mixed-ksg"
    @test mutual_info(MISketch.labels([NaN, 1, 1, 2, 2]), ["a", "a", "a", "b", "b"]).rows == 4
end

@testset "entropy and q-values match closed forms" begin
    @test isapprox(MISketch.entropy(["a", "a", "b", "c", missing]), 1.5 * log(2))
    @test isapprox(MISketch.normalized_mi(repeat(1:4, 2), repeat(1:4; inner=2), Estimator("mle")), 0.5)
    @test isapprox(MISketch.q_values([0.04, 0.01, NaN, 0.03]), [0.16 / 3, 0.04, 1, 0.16 / 3])
end

@testset "given columns and a key's order are allowed for" begin
    x, z = [0, 0, 1, 1], [0, 1, 0, 1]
    @test isapprox(mutual_info(x, xor.(x, z), Estimator("mle"); given=z).mi, log(2))
    registry = MISketch.Registry()
    add_estimator!((x, y, given...) -> length(given), registry, "count"; conditional=true)
    @test mutual_info(x, x, Estimator("count"; registry); given=(z, z)).mi == 2

    rising(step) = [day + mod(step * day^3, 41) for day in 1:200]
    trends = key_adjusted(1:200, rising(7), rising(1)[end:-1:1]; order=:time)
    @test trends.p_unordered < 1e-9 && trends.steady_mi < trends.adjusted_mi
    @test_throws ArgumentError key_adjusted(1:200, 1:200, 1:200; order=(:time, :whole))
end

@testset "a plugin offers all four plug points" begin
    root, plugin = joinpath(@__DIR__, "..", "..", ".."), joinpath(mktempdir(), "libfour.so")
    run(`cc -shared -fPIC -I$root/include $root/tests/c/four_plugin.c -o $plugin -lm`)
    registry = load_plugin!(MISketch.Registry(), plugin)
    @test MISketch.check(:hasher, "stirred"; registry, salt=3).failed == 0

    own = (; registry, hasher="stirred", hasher_options=(salt=7,), sampler="lowest", sampler_options=(skip=1,))
    features, key = [("x", :numbers, "width", (times=2,)), ("x", :numbers, "max")], ["a", "b", "c"]
    part(x) = MISketch.finish(push!(CandidateBuilder(features; own...), key, x))
    merged = merge(part([0, 10, 5]), part([50, 13, 1]); registry)
    target = MISketch.finish(push!(TargetBuilder(:numbers; own...), key, [1, 2, 3]))
    @test join_sketches(target, merged, "x").feature == [6, 8]
    @test join_sketches(target, merged, "x"; agg="max").feature == [13, 5]
end

@testset "a sketch counts and compares keys" begin
    sketch(keys) = MISketch.finish(push!(CandidateBuilder([("x", :numbers)]), keys, keys))
    @test MISketch.distinct_keys(sketch(0:99)) == 100
    @test MISketch.containment(sketch(0:99), sketch(75:124)) == 0.25
    @test_throws MISketchError merge(sketch(0:9), MISketch.without_states(sketch(0:9)))
end

@testset "the library has each system's name for it" begin
    @test MISketch.C.library_name.([:NT, :Darwin, :Linux]) == ["misketch.dll", "libmisketch.dylib", "libmisketch.so.1"]
end

@testset "a failure is an exception" begin
    @test_throws MISketchError Estimator("mlee")
    @test_throws MISketchError Estimator("ksg"; k=0)
    @test_throws MISketchError mutual_info([1, 2], [1, 2, 3])
    @test_throws NoEstimate mutual_info([1.5, 2.5], [1.5, 3.5], Estimator("ksg"))
    @test_throws ArgumentError mutual_info([[1, 2], [3, 4]], [1, 2])
    @test_throws MISketchError TargetSketch(UInt8[1, 2, 3])

    estimator = Estimator()
    finalize(estimator.handle)
    @test_throws MISketchError mutual_info([1], [1], estimator)
end

@testset "sketches merge, store and join" begin
    trips = TargetBuilder(:numbers; size=256)
    push!(trips, ["mon", "mon", "tue", "wed"], [310, 290, 120, 450])
    weather = CandidateBuilder([("rain", :numbers, "avg")]; size=256)
    push!(weather, ["mon", "tue", "tue"], [0, 4, 8])

    target, candidate = MISketch.finish(trips), MISketch.finish(weather)
    joined = join_sketches(target, candidate, "rain")
    @test joined.feature == [0, 0, 6] && joined.target == [310, 290, 120]

    limited = push!(CandidateBuilder([("rain", :numbers, "mode", (limit=1,))]), ["tue", "tue"], [4, 8])
    @test join_sketches(target, MISketch.finish(limited), "rain").rows_missing == 1

    @test_throws NoEstimate key_adjusted(joined)
    @test join_sketches(TargetSketch(MISketch.to_bytes(target)), candidate, "rain").keys == 2
    @test MISketch.info(merge(candidate, CandidateSketch(MISketch.to_bytes(candidate)))).rows == 6
    @test key_adjusted((1:100, fill("a", 100)), 1:100, 1:100).p_value < 0.01
end

@testset "plugins and functions are estimators" begin
    folder, file = splitdir(ENV["MISKETCH_LIBRARY"])
    registry = load_plugin!(MISketch.Registry(), joinpath(folder, replace(file, "misketch" => "mi_laplace")))
    @test "laplace" in [entry.name for entry in MISketch.list(registry)]
    smoothed = mutual_info(["a", "b"], ["a", "b"], Estimator("laplace"; registry=registry, alpha=1))
    @test isapprox(smoothed.mi, 2 / 3 * log(4 / 3) + 1 / 3 * log(2 / 3))

    add_estimator!(registry, "last") do x, y
        length(x) < 2 && throw(NoEstimate("one row is not enough"))
        y[end]
    end
    mine = Estimator("last"; registry=registry)
    GC.gc()
    @test mutual_info([1, 2], [3, 4], mine).mi == 4
    @test_throws NoEstimate mutual_info([1], [3], mine)
end

@testset "a list of names is one key, and a list that holds a list is several" begin
    keys_of(key) = MISketch.Query("table.csv", key, "y").keys
    @test keys_of("a") == keys_of(:a) == keys_of(["a"]) == [["a"]]
    @test keys_of(["a", "b"]) == keys_of(("a", "b")) == [["a", "b"]]
    @test keys_of([["a", "b"], "c"]) == [["a", "b"], ["c"]]
end

@testset "index, search and augment" begin
    examples = joinpath(@__DIR__, "..", "..", "..", "examples")
    query = MISketch.Query(joinpath(examples, "taxi.csv"), [["date"], ["zip"]], "trips")
    lake = MISketch.Lake(joinpath(examples, "lake"))
    hits = MISketch.search(query, lake; top=3).hits
    @test length(hits) == 3 && hits[1].q_value < 0.05

    @test length(MISketch.search(query, lake; all=true, top=2).hits) == 2
    @test ismissing(hits[1].gain) && isempty(hits[1][Symbol("where")])
    steps = MISketch.search(query, lake; select=true).hits
    @test steps[1].gain > 0 && issorted([step.explained for step in steps])

    masked = MISketch.Query(query.path, "zip", "trips"; read=(missing=["393", "654"],))
    @test MISketch.search(masked, lake; top=1).hits[1].rows < hits[1].rows

    folder = mktempdir()
    @test MISketch.index(lake, joinpath(folder, "index")).tables_added == length(readdir(joinpath(examples, "lake")))
    @test MISketch.search(query, MISketch.Lake(joinpath(folder, "index"))).hits[1].column == hits[1].column
    @test MISketch.augment(query, lake, joinpath(folder, "out.csv"); top=1).added[1].column == hits[1].column

    @test MISketch.verify_index(joinpath(folder, "index")) === nothing
    MISketch.index(lake, joinpath(folder, "small"); size=64)
    @test occursin("\"size\":64", MISketch.describe_index(joinpath(folder, "small")))
    @test_throws MISketchError MISketch.search(query, lake; exakt=true)
    people = joinpath(examples, "lake", "demographics.csv")
    @test occursin("population", MISketch.describe_table(people))
    by_zip = MISketch.Query(query.path, "zip", "trips")
    @test MISketch.estimate(by_zip, people, "population"; right_key="zip_code", agg="max").p_value < 0.05

    rows = Int[]
    MISketch.search(query, lake; progress=report -> push!(rows, report.rows))
    @test maximum(rows) > 0
    @test_throws MISketchError MISketch.search(query, lake; progress=report -> false)
    @test_throws DomainError MISketch.search(query, lake; progress=report -> sqrt(-1))
end

include("plans.jl")
include("copies.jl")
include("dates.jl")
include("own.jl")
include("memory.jl")
include("inference.jl")
include("options.jl")
include("history.jl")
include("links.jl")
include("show.jl")
include("processes.jl")
