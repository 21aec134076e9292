using Serialization

@testset "copies" begin
    function round_trip(value)
        buffer = IOBuffer()
        serialize(buffer, value)
        return deserialize(seekstart(buffer))
    end
    keys, levels = 1:200, (1:200) .% 4
    target() = MISketch.finish(push!(TargetBuilder(:numbers), keys, levels))
    candidate() = MISketch.finish(push!(CandidateBuilder([("x", :numbers)]), keys, levels))
    joined() = join_sketches(target(), candidate(), "x")
    folder = mktempdir()
    write(joinpath(folder, "query.csv"), "id,y\n", ("k$key,$('a' + key % 4)\n" for key in keys)...)
    write(joinpath(folder, "levels.csv"), "id,level\n", ("k$key,$(key % 4).5\n" for key in keys)...)
    query = MISketch.Query(joinpath(folder, "query.csv"), "id", "y")
    lake() = MISketch.Lake(joinpath(folder, "levels.csv"))
    plan() = MISketch.Plan(MISketch.search(query, lake()))

    storable = [target => MISketch.to_bytes, candidate => MISketch.to_bytes, plan => MISketch.to_json,
        joined => sample -> (sample.feature, sample.rows, key_adjusted(sample))]
    unstorable = [Estimator => estimator -> mutual_info(levels, levels, estimator), MISketch.Registry => MISketch.list,
        lake => tables -> only(MISketch.search(query, tables).hits).column]

    @testset "what can be stored survives serialize" for (create, observe) in storable
        first_copy, second_copy, last_item = round_trip([fill(create(), 2); "end"])
        @test observe(first_copy) == observe(second_copy) == observe(create()) && last_item == "end"
    end

    @testset "serialize refuses what cannot be stored" for (create, _) in unstorable
        @test_throws ArgumentError round_trip(create())
    end

    @testset "a builder is neither copied nor serialised" begin
        for builder in (TargetBuilder(:numbers), CandidateBuilder([("x", :numbers)]))
            @test_throws ArgumentError deepcopy(builder)
            @test_throws ArgumentError round_trip(builder)
        end
    end

    @testset "a deep copy outlives its original" for (create, observe) in [storable; unstorable]
        copies = [deepcopy(create()) for _ in 1:3]
        GC.gc()
        expected = observe(create())
        @test all(copied -> isequal(observe(copied), expected), copies)
    end
end
