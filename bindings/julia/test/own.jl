struct Scaled
    factor::Float64
    Scaled(; factor) = factor > 0 ? new(factor) : throw(DomainError(factor, "factor must be above 0"))
end
(scaled::Scaled)(x, y) = scaled.factor * y[end]

# Keeps the first row of each key. It would keep none if two passes shared an object.
Base.@kwdef struct FirstRows
    seen::Set{UInt64} = Set{UInt64}()
end
(sampler::FirstRows)(key, row, seed) = key in sampler.seen ? nothing : (push!(sampler.seen, key); key)

# Keeps the last rows, and the keys of highest hash.
Base.@kwdef struct Latest
    rows::Vector{Int} = Int[]
end
function MISketch.offer!(sampler::Latest, key, row, size, seed)
    length(push!(sampler.rows, row)) > size && popfirst!(sampler.rows)
    return true
end
MISketch.held(sampler::Latest, last) = sampler.rows
MISketch.rank_key(::Latest, key, seed) = ~key

Base.@kwdef mutable struct Tally
    counts::Dict{String,Int} = Dict{String,Int}()
end
Base.push!(tally::Tally, label) = tally.counts[label] = get(tally.counts, label, 0) + 1
Base.merge!(tally::Tally, later::Tally) = mergewith!(+, tally.counts, later.counts)
MISketch.aggregate(tally::Tally) = length(tally.counts)

Base.@kwdef mutable struct Untyped
    value = missing
end
Base.push!(state::Untyped, value) = state.value = value
Base.merge!(state::Untyped, later::Untyped) = state.value = later.value
MISketch.aggregate(state::Untyped) = state.value

@testset "written in Julia" begin
    registry = own_registry()
    keys, numbers = [mod(row^2, 101) for row in 1:600], [mod(7 * row, 23) + 0.5 for row in 1:600]
    words = ["é$(mod(row^3, 5))" for row in 1:600]
    target(; options...) = MISketch.finish(push!(TargetBuilder(:numbers; registry, options...), keys, 1:600))
    part(feature, keys, values; options...) =
        MISketch.finish(push!(CandidateBuilder([feature]; registry, options...), keys, values))
    # The result for each row's key, from a sketch of each half of the rows that was stored and merged.
    function merged(feature, values)
        halves = [part(feature, keys[rows], copy(selectdim(values, 1, rows))) for rows in (1:250, 251:600)]
        GC.gc(false)
        whole = merge(CandidateSketch.(MISketch.to_bytes.(halves))...; registry)
        joined = join_sketches(target(), whole, "x")
        return copy(selectdim(joined.feature, 1, sortperm(joined.target)))
    end

    @testset "a hasher, a sampler and an aggregator give what the same in C give" begin
        root, plugin = joinpath(@__DIR__, "..", "..", ".."), joinpath(mktempdir(), "libfour.so")
        run(`cc -shared -fPIC -I$root/include $root/tests/c/four_plugin.c -o $plugin -lm`)
        function sketched(registry)
            own = (; registry, size=32, seed=5, hasher="stirred", hasher_options=(salt=7,), sampler="lowest",
                sampler_options=(skip=100,))
            sampled = MISketch.finish(push!(TargetBuilder(:numbers; own...), (keys, words), 1:600))
            builder = CandidateBuilder([("x", :numbers, "width", (times=2,))]; own...)
            candidate = MISketch.finish(push!(builder, (keys, words), numbers))
            return MISketch.to_bytes(sampled), join_sketches(sampled, candidate, "x").feature
        end
        bytes, widths = sketched(registry)
        @test (bytes, widths) == sketched(load_plugin!(MISketch.Registry(), plugin)) && length(widths) == 32
    end

    @testset "they pass the conformance checks" for (role, name) in
        [:hasher => "stirred", :sampler => "lowest", :aggregator => "width", :aggregator => "my-mean"]
        @test MISketch.check(role, name; registry).failed == 0
    end

    @testset "merged states give what a built-in aggregator gives" begin
        add_aggregator!(Tally, registry, "tally"; kinds=:labels, output=:numbers)
        add_aggregator!(last, registry, "my-last"; kinds=(:labels, :numbers), keeps_lone_value=true)
        @test merged(("x", :numbers, "my-mean"), numbers) ≈ merged(("x", :numbers, "avg"), numbers)
        @test merged(("x", :labels, "tally"), words) == merged(("x", :labels, "distinct"), words)
        @test merged(("x", :labels, "my-last"), words) == merged(("x", :labels, "last"), words)
        @test merged(("x", :numbers, "my-last"), numbers) == merged(("x", :numbers, "last"), numbers)
        @test MISketch.check(:aggregator, "my-last"; registry).failed == 0
    end

    @testset "a function gets its options, and all of a key's values" begin
        function trimmed(values; drop)
            kept = sort!(values)[1+drop:end-drop]
            return isempty(kept) ? missing : sum(kept) / length(kept)
        end
        add_aggregator!(trimmed, registry, "trimmed"; options=(drop=1 => "Values to drop at each end",))
        builder = CandidateBuilder([("x", :numbers, "trimmed", (drop=2,))]; registry)
        sketch = MISketch.finish(push!(builder, [0, 0, 0, 0, 0, 0, 1], [1000, 1, 2, 3, 4, 5, 6]))
        @test unique(join_sketches(target(), sketch, "x").feature) == [3.5]
        @test merged(("x", :numbers, "trimmed", (drop=2,)), numbers) == [trimmed(numbers[keys .== key]; drop=2) for key in keys]
    end

    @testset "an aggregator takes and gives vectors" begin
        add_aggregator!(rows -> vec(sum(rows; dims=1)), registry, "total"; kinds=:vectors)
        sums = [sum(numbers[keys .== key]) for key in keys]
        @test merged(("x", :vectors, "total"), [numbers -numbers]) == [sums -sums]
    end

    @testset "a state of other fields is refused until it says how it is stored" begin
        add_aggregator!(Untyped, registry, "untyped")
        @test occursin("field value::Any", failure_message(() -> merged(("x", :numbers, "untyped"), numbers)))
        @eval MISketch.write_state(io::IO, state::Untyped) = write(io, coalesce(state.value, NaN))
        @eval MISketch.read_state!(io::IO, state::Untyped) = state.value = read(io, Float64)
        @test merged(("x", :numbers, "untyped"), numbers) == merged(("x", :numbers, "last"), numbers)
    end

    @testset "the state of another definition does not merge" begin
        sketch = part(("x", :numbers, "my-mean"), keys, numbers)
        other = add_aggregator!(sum, MISketch.Registry(), "my-mean")
        @test occursin("another definition", failure_message(() -> merge(sketch, sketch; registry=other)))
    end

    @testset "each pass of a sampler has an object of its own" begin
        add_sampler!(FirstRows, registry, "first-rows"; aggregates=false)
        for _ in 1:2
            candidate = part(("x", :numbers, "max"), keys, 1:600; sampler="first-rows")
            joined = join_sketches(target(sampler="first-rows"), candidate, "x")
            @test sort(joined.target) == unique(row -> keys[row], 1:600) && joined.feature == joined.target
        end
    end

    @testset "a sampler may choose rows and rank keys by its own rule" begin
        add_sampler!(Latest, registry, "latest")
        all_keys = part(("x", :numbers), keys, keys; sampler="latest")
        @test sort(join_sketches(target(sampler="latest", size=20), all_keys, "x").target) == 581:600
        kept(sampler) = unique(join_sketches(target(; sampler), part(("x", :numbers), keys, keys; sampler, size=20), "x").feature)
        @test length(kept("latest")) == 20 && isdisjoint(kept("latest"), kept("tupsk"))
    end

    @testset "options have the types of their defaults" begin
        seen = Ref{Any}()
        add_estimator!((x, y; options...) -> (seen[] = (; options...); 0), registry, "spy";
            options=(bins=8 => "How many bins", scale=0.5, fast=false, mode=:low, note=""))
        mutual_info([1], [2], "spy"; registry, scale=2, fast=true, mode=:high, note="é")
        @test seen[] === (bins=8, scale=2.0, fast=true, mode=:high, note="é")
        entry = only(filter(entry -> entry.name == "spy", MISketch.list(registry)))
        @test entry.options[1] == (name="bins", default_value="8", description="How many bins")
        @test occursin(r"scale.*a number", failure_message(() -> Estimator("spy"; registry, scale=NaN)))
        @test occursin(r"bins.*whole number", failure_message(() -> Estimator("spy"; registry, bins=1.5)))
        @test_throws MISketchError Estimator("spy"; registry, bin=3)
        @test_throws ArgumentError add_estimator!(+, registry, "plus"; options=(weights=[1, 2],))
    end

    @testset "a type checks its options once, when it is made" begin
        add_estimator!(Scaled, registry, "scaled"; options=(factor=1.0,))
        @test mutual_info([1, 2], [3, 4], "scaled"; registry, factor=0.5).mi == 2
        @test occursin("factor must be above 0", failure_message(() -> Estimator("scaled"; registry, factor=-1)))
    end

    @testset "an exception or a wrong result is an error with its message" begin
        broken(_...) = error("out of cheese" * "é"^600)
        foreach(add! -> add!(broken, registry, "broken"), [add_hasher!, add_sampler!, add_aggregator!, add_estimator!])
        for action in [() -> target(hasher="broken"), () -> target(sampler="broken"),
            () -> part(("x", :numbers, "broken"), keys, numbers), () -> mutual_info([1], [2], "broken"; registry)]
            @test occursin(r"^MISketchError.*out of cheeseé+$", failure_message(action))
        end
        add_hasher!((bytes, seed) -> UInt32(1), registry, "narrow")
        @test occursin("a UInt64", failure_message(() -> target(hasher="narrow")))
        add_aggregator!(values -> "8 bytes!", registry, "text")
        @test occursin("a number", failure_message(() -> part(("x", :numbers, "text"), keys, numbers)))
    end

    @testset "adding a name again replaces it for what is made afterwards" begin
        folder, file = splitdir(ENV["MISKETCH_LIBRARY"])
        cd(() -> load_plugin!(registry, replace(file, "misketch" => "mi_laplace")), folder)
        add_estimator!((x, y) -> 1, registry, "draft")
        earlier, names = Estimator("draft"; registry), [entry.name for entry in MISketch.list(registry)]
        add_estimator!((x, y; nats) -> nats, registry, "draft"; kinds=:labels, options=(nats=2,))
        GC.gc()
        @test mutual_info([1], [2], earlier).mi == 1 && mutual_info(["a"], ["b"], "draft"; registry).mi == 2
        @test [entry.name for entry in MISketch.list(registry)] == names

        @test_throws MISketchError add_estimator!(+, registry, "draft"; options=Dict("no spaces" => 1))
        @test mutual_info(["a"], ["b"], "draft"; registry).mi == 2
        @test_throws MISketchError add_estimator!(+, registry, "ksg")
        @test_throws MISketchError add_estimator!(+, registry, "laplace")

        add_hasher!((bytes, seed) -> stirred(bytes, seed; salt=0), registry, "broken")
        add_sampler!((key, row, seed) -> UInt64(row), registry, "broken")
        add_aggregator!(length, registry, "broken")
        own = (hasher="broken", sampler="broken")
        joined = join_sketches(target(; size=3, own...), part(("x", :numbers, "broken"), keys, numbers; own...), "x")
        @test joined.feature == [count(==(key), keys) for key in keys[Int.(joined.target)]] && sort(joined.target) == 1:3
    end

    @testset "a method that is redefined takes effect at once" begin
        @eval revised(x, y) = 1
        estimator = Estimator("revised"; registry=add_estimator!(@eval(revised), registry, "revised"))
        @eval revised(x::Vector, y) = 2
        @test mutual_info([1], [2], estimator).mi == 2
    end

    @testset "states are let go when their builder is" begin
        in_use() = (GC.gc(); GC.gc(); count(root -> root.in_use, MISketch.ROOTS))
        before = in_use()
        foreach(_ -> part(("x", :numbers, "width"), 1:600, numbers), 1:20)
        @test in_use() <= before && length(MISketch.ROOTS) < 6000
    end
end
