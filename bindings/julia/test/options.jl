@testset "options" begin
    x = [mod(row^2, 101) + row / 1000 for row in 1:200]
    y = x + [mod(row^3, 37) for row in 1:200]

    @testset "every spelling chooses the same estimator" begin
        expected = mutual_info(x, y, Estimator("auto"; k=5))
        @test expected != mutual_info(x, y)
        @test mutual_info(x, y; k=5) == expected
        @test mutual_info(x, y; options=(k=5,)) == mutual_info(x, y; options=Dict("k" => 5)) == expected
        @test mutual_info(x, y; estimator=Estimator(; options=(k=5,))) == expected
        @test mutual_info(x, y, "ksg"; k=5) == mutual_info(x, y; estimator=:ksg, k=5) == mutual_info(x, y, Estimator("ksg"; k=5))
        @test MISketch.normalized_mi(x, y; k=5) == MISketch.normalized_mi(x, y, Estimator(; k=5))
        @test_throws MISketchError MISketch.check(:estimator, "ksg"; options=(k=0,))
    end

    @testset "an option is never dropped" begin
        @test_throws ArgumentError mutual_info(x, y, Estimator(); k=5)
        @test_throws ArgumentError mutual_info(x, y; k=5, options=(k=4,))
        @test_throws MISketchError mutual_info(x, y; kk=5)
    end

    @testset "a joined sample is estimated as its columns are" begin
        target = MISketch.finish(push!(TargetBuilder(:numbers), 1:200, y))
        joined = join_sketches(target, MISketch.finish(push!(CandidateBuilder([("x", :numbers)]), 1:200, x)), "x")
        @test mutual_info(joined).mi ≈ mutual_info(x, y).mi
        @test mutual_info(joined; k=5).mi ≈ mutual_info(x, y; k=5).mi
        @test mutual_info(joined, Estimator("ksg")) == mutual_info(joined, "ksg")
    end

    @testset "operations on tables take options in the plural and the singular" begin
        folder = mktempdir()
        write(joinpath(folder, "query.csv"), "id,y\n", ("k$row,$(y[row])\n" for row in 1:200)...)
        table = joinpath(folder, "table.csv")
        write(table, "id,x\n", ("k$row,$(x[row])\n" for row in 1:200)...)
        query, expected = MISketch.Query(joinpath(folder, "query.csv"), "id", "y"), mutual_info(x, y; k=9).mi
        @test MISketch.estimate(query, table, "x"; options=(k=9,)).mi ≈ expected
        @test MISketch.estimate(query, table, "x"; option=(k=9,)).mi ≈ expected
        @test only(MISketch.search(query, MISketch.Lake(table); options=(k=9,)).hits).mi ≈ expected
        for name in (:agg_options, :agg_option)
            @test occursin("limit", failure_message(() -> MISketch.estimate(query, table, "x"; agg="mode", name => (limit=0,))))
        end
    end
end
