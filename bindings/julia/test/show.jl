@testset "show" begin
    shown(value; context...) = sprint(show, MIME"text/plain"(), value; context=IOContext(stdout, context...))
    folder = mktempdir()
    write(joinpath(folder, "query.csv"), "id,y\n", ("k$key,$('a' + key % 4)\n" for key in 0:199)...)
    write(joinpath(folder, "levels.csv"), "code,level,\"a\e[2J\nb\u202e\"\n", ("k$key,$(key % 4).5,$(key % 2).5\n" for key in 0:199)...)
    query, lake = MISketch.Query(joinpath(folder, "query.csv"), "id", "y"), MISketch.Lake(joinpath(folder, "levels.csv"))
    found = MISketch.search(query, lake)

    @testset "a search is a table with a line for each hit" begin
        lines = split(shown(found), '\n')
        @test lines[1] == "2 hits among 2 columns of 1 table" && length(lines) == 4
        @test split(lines[2]) == ["table", "column", "agg", "score", "mi", "q_value", "on", "coverage"]
        @test split(lines[3])[[1, 2, 3]] == ["1", "levels.csv", "level"] && occursin("id → code", lines[3])
        @test parse(Float64, split(lines[3])[6]) ≈ log(4) atol = 0.02
        @test split(shown(found.hits), '\n')[2:end] == lines[2:end]
        @test found isa NamedTuple && found.hits isa Vector
    end

    @testset "control characters in users' text are escaped" begin
        done = MISketch.augment(query, lake, joinpath(folder, "out.csv"))
        sketch = MISketch.finish(push!(CandidateBuilder([("a\e[2J\nb\u202e", :numbers)]), [1], [1]))
        for text in (shown(found), shown(found.hits[2]), shown(done), shown(sketch))
            @test occursin("a\\e[2J\\nb\\u202e", text) && !occursin('\e', text)
        end
        @test endswith(shown(merge(found, (warnings=["\r\xff"],))), "\n\\r\\xff")
    end

    @testset "a table fits the terminal" begin
        lines = split(shown(repeat(found.hits, 50); limit=true, displaysize=(20, 40)), '\n')
        @test length(lines) <= 20 && maximum(textwidth, lines) <= 40 && lines[end] == " … and 88 more"
    end

    @testset "a search without hits says why" begin
        nothing_found = MISketch.search(query, lake; exclude="*")
        @test occursin(nothing_found.reason, shown(nothing_found))
        @test !occursin("hit", shown(Union{}[]))
    end

    @testset "objects say what they hold, and show no pointer" begin
        target = MISketch.finish(push!(TargetBuilder(:numbers; size=16), 1:100, 1:100))
        candidate = MISketch.finish(push!(CandidateBuilder([("x", :numbers, "max")]), (1:200) .% 101, 1:200))
        @test repr(target) == "TargetSketch(16 of 100 rows)"
        @test repr(candidate) == "CandidateSketch(101 keys from 200 rows, max of \"x\")"
        @test repr(join_sketches(target, candidate, "x")) == "Joined(\"x\", 16 rows of 16 keys)"
        @test repr(Estimator("ksg"; k=5)) == "Estimator(\"ksg\"; k=5)"
        @test repr(add_hasher!(hash, MISketch.Registry(), "own")) == "Registry(built-ins, hasher \"own\")"
        @test !occursin("Ptr", repr((lake, query, MISketch.Plan(found), TargetBuilder(:labels))))
    end
end
