# Each key has a level from 0 to 3, which is the target. The lake has it twice, as "level" and as "copy".
cd(mktempdir()) do
    mkdir("lake")
    write("query.csv", "id,y\n", ("k$key,$('a' + key % 4)\n" for key in 0:199)...)
    write("lake/levels.csv", "id,level,copy\n", ("k$key,$(key % 4).5,$(key % 4).25\n" for key in 0:199)...)
    write("new.csv", "id\nk5\nk2\nnone\nk199\n")
    query, lake = MISketch.Query("query.csv", "id", "y"), MISketch.Lake("lake")
    function applied(plan, rows; options...)
        write("rows.csv", rows)
        MISketch.apply(plan, "rows.csv", "output.csv"; options...)
        return read("output.csv", String)
    end
    failure_of(action) = try action() catch failure; failure end

    @testset "a saved plan gives new rows their values" begin
        found = MISketch.search(query, lake; exclude=["*:copy"])
        MISketch.save(MISketch.Plan(found), "plan.json")
        report = MISketch.apply(MISketch.Plan("plan.json"), "new.csv", "out.csv"; strict=true)
        @test read("out.csv", String) == "id,level\nk5,1.5\nk2,2.5\nnone,\nk199,3.5\n"
        @test report.added[1].filled == 3 && ismissing(report.added[1].gain)
        @test report.query_keys == [["id"]] && isempty(report.notices)
    end

    hit = only(MISketch.search(query, lake; exclude="*:copy").hits)
    plan = MISketch.Plan(hit)

    @testset "plans come from hits and reports, merge, and survive JSON" begin
        copied = MISketch.Plan(MISketch.augment(query, lake, "augmented.csv"; columns=["copy"]))
        both = MISketch.from_json(MISketch.to_json(merge(copied, plan)))
        @test applied(both, "id\nk6\n") == "id,copy,level\nk6,2.25,2.5\n"
        @test applied(MISketch.Plan([hit, deepcopy(hit)]), "id\nk6\n") == "id,level,level_2\nk6,2.5,2.5\n"
    end

    @testset "a hit from an index equals the same hit from its folder" begin
        MISketch.index(lake, "index")
        indexed = only(MISketch.search(query, MISketch.Lake("index"); exclude="*:copy").hits)
        @test isequal(indexed, hit) && hash(indexed) == hash(hit)
    end

    @testset "a plan takes another lake and reading options" begin
        mkdir("later")
        write("later/levels.csv", "id,level\nk5,7.5\nk5,8.0\n")
        @test applied(plan, "id\nk5\n"; lake=MISketch.Lake("later")) == "id,level\nk5,7.75\n"
        @test applied(plan, "id\nk5\nk2\n"; read=(missing=["k2"],)) == "id,level\nk5,1.5\nk2,\n"
    end

    @testset "keys that stop matching give a notice, or with strict an error" begin
        write("changed.csv", "id\nkey-1\nkey-2\nkey-3\nkey-4\n")
        failure = failure_of(() -> MISketch.apply(plan, "changed.csv", "empty.csv"; strict=true))
        @test failure.code == MISketch.C.MISKETCH_TABLE && !isfile("empty.csv")
        notice = only(MISketch.apply(plan, "changed.csv", "empty.csv").notices)
        @test (notice.kind, notice.table, notice.column) == ("unmatched", nothing, "level")
    end

    @testset "a damaged or newer plan is corrupt" begin
        @test failure_of(() -> MISketch.Plan("query.csv")).code == MISketch.C.MISKETCH_CORRUPT
        @test failure_of(() -> MISketch.from_json("{\"version\": 999}")).code == MISketch.C.MISKETCH_CORRUPT
    end

    @testset "a plan that has no JSON fails when it is used, and not in the search" begin
        cp("lake", "lake\xff")
        found = MISketch.search(query, MISketch.Lake("lake\xff"); exclude="*:copy")
        @test only(found.hits).column == "level"
        @test_throws MISketchError MISketch.Plan(found)
    end

    @testset "a query without a key says which were tried" begin
        write("lake/broken.parquet", "not Parquet")
        found = MISketch.search(MISketch.Query("query.csv", "y"), MISketch.Lake("lake"))
        @test found.query_keys == [["id"]] && only(found.notices).option == "key"
        @test only(found.skipped_notices).kind == "unreadable"
    end
end
