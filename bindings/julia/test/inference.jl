@testset "intervals, tests and the matrix" begin
    uniform(stream, rows) = [(stir(UInt64(stream * 10^6 + row)) >> 11 + 0.5) / 2^53 for row in 1:rows]
    normal(stream, rows=300) = sqrt.(-2 .* log.(uniform(2 * stream, rows))) .* cospi.(2 .* uniform(2 * stream + 1, rows))
    z = normal(1)
    x, y = z + normal(2) / 2, z + normal(3) / 2

    @testset "Gaussian columns meet their closed form, and an interval widens with its level" begin
        low, high = mutual_info_interval(x, y)
        p = independence_test(x, y; given=z).p_value
        matrix = mutual_info_matrix((; x, y, z))
        @test p > 0.05 && matrix[1, 2] ≈ mutual_info(x, y).mi
        @test low < -log(1 - 0.8^2) / 2 < high < low + 0.4
        wider = mutual_info_interval(x, y; level=0.999)
        @test wider.low < low && wider.high > high && wider.estimate == mutual_info(x, y)
        @test mutual_info_interval(x, y, "ksg"; k=5, given=z).estimate == mutual_info(x, y, "ksg"; k=5, given=z)
        @test mutual_info_interval(x, y; seed=1).low != low
    end

    @testset "an interval counts groups, and not their rows" begin
        @test_throws NoEstimate mutual_info_interval(x, y; groups=Date(2024) .+ Day.((1:300) .% 10))
        @test_throws ArgumentError mutual_info_interval(x, y; level=0)
        @test_throws MISketchError mutual_info_interval(x, y; level=95)
    end

    @testset "a common cause makes columns dependent until it is given" begin
        plain = independence_test(x, y; permutations=99)
        beyond = independence_test(x, y; given=z, permutations=99)
        @test plain.p_value == 1 / 100 && plain.estimate == mutual_info(x, y)
        @test beyond.p_value > 0.05 && beyond.estimate == mutual_info(x, y; given=z)
        @test_throws ArgumentError independence_test(x, y; permutations=0)
    end

    @testset "two random walks are related only if their order is ignored" begin
        walks = cumsum(normal(4)), cumsum(normal(5))
        @test independence_test(walks...; permutations=99).p_value == 1 / 100
        @test independence_test(walks...; permutations=99, series=true).p_value > 0.05
    end

    @testset "the matrix is a loop over pairs, with missing where there is no estimate" begin
        table = (x=x, y=[missing; y[2:end]], sign=z .> 0, day=Date(2024) .+ Day.(1:300))
        matrix = mutual_info_matrix(table; k=5)
        @test matrix ≈ [mutual_info(a, b; k=5).mi for a in table, b in table]
        @test mutual_info_matrix([x y], "ksg")[1, 2] ≈ mutual_info(x, y, "ksg").mi
        @test ismissing.(mutual_info_matrix((x, fill(NaN, 300)))) == [false true; true true]
        @test_throws MISketchError mutual_info_matrix((x, y[2:end]))
    end

    @testset "an estimator written in Julia has an interval, a test and a matrix" begin
        function gaussian(x, y)
            a, b = x .- sum(x) / length(x), y .- sum(y) / length(y)
            return -log(max(1 - (a'b)^2 / (a'a * b'b), 1e-9)) / 2
        end
        own = (estimator="gaussian", registry=add_estimator!(gaussian, MISketch.Registry(), "gaussian"))
        low, high = mutual_info_interval(x, y; own...)
        @test low < gaussian(x, y) < high
        @test independence_test(x, y; own...).p_value == 1 / 1000
        @test mutual_info_matrix((x, y, z); own...)[2, 3] ≈ gaussian(y, z)
    end

    @testset "too few rows for the labels are pointed out" begin
        many, few = string.((1:300) .% 100), string.((1:300) .% 3)
        @test mutual_info(many, few).sparse && !mutual_info(few, few).sparse
        @test_logs (:warn,) mutual_info_matrix((; many, few))
    end

    @testset "an estimate across a join has an interval only if it is asked for" begin
        id = ["k$row" for row in 1:300]
        across(; options...) = MISketch.estimate(MISketch.Query((; id, y), "id", "y"), (; id, x), "x"; options...)
        found = across(interval=true)
        @test found.mi_low < found.mi < found.mi_high
        @test ismissing(across().mi_low) && ismissing(across(interval=false).mi_high)
    end
end
