@testset "dated records" begin
    scatter(value) = powermod(48271, value, 2147483647) % 1009
    customers, days = ["c$customer" for customer in 1:200], Date(2023, 2, 1) .+ Day.(0:27)
    orders = (customer=repeat(customers; inner=28), at=repeat(days, 200), amount=scatter.(1:5600))
    cutoffs = [days[10+customer%18] for customer in 1:200]
    in_week(customer, cutoff) = (orders.customer .== customer) .& (cutoff - Day(7) .<= orders.at .< cutoff)
    sums = [sum(orders.amount[in_week(row...)]) for row in zip(customers, cutoffs)]
    query = MISketch.Query((customer=customers, cutoff=cutoffs, y=sums .+ scatter.(7001:7200)), "customer", "y")
    lake = MISketch.Lake((; orders))
    shown(value) = sprint(show, MIME"text/plain"(), value)

    @testset "a hit says its window and what dates it" begin
        found = MISketch.search(query, lake; as_of=:cutoff, window=(Day(3), Week(1)), agg="sum")
        best = found.hits[1]
        @test (best.column, best.window, best.dated_by, best.age) == ("amount", "1w", "at", false)
        in_text = MISketch.search(query, lake; as_of="cutoff", window=["3d", "1w"], dated_by="at", agg="sum")
        @test isequal(found.hits, in_text.hits)
        @test occursin("sum 1w", shown(found)) && occursin("customer, dated by at", shown(best))
        @test occursin("days since first", shown(MISketch.search(query, lake; as_of=:cutoff, all=true)))
        plain = MISketch.search(query, lake; all=true).hits[1]
        @test (plain.window, plain.dated_by, plain.age) == (nothing, nothing, false)
    end

    @testset "an added column has only what was known" begin
        done = MISketch.augment(query, lake; as_of=:cutoff, window=Day(7), agg="sum", top=1)
        @test done.columns == (amount_sum_7d=sums,) && only(done.added).window == "7d"
        @test occursin("sum 7d", shown(done))
        later = (customer=customers[5:6], cutoff=cutoffs[5:6])
        @test MISketch.apply(MISketch.Plan(done), later; lake).columns.amount_sum_7d == sums[5:6]
    end

    @testset "a window that cannot be read is refused with some that can" begin
        @test occursin("28d", failure_message(() -> MISketch.search(query, lake; as_of=:cutoff, window=Minute(5))))
    end

    @testset "zones, zeros, weeks and fiscal years reach the join" begin
        levels = scatter.(1:84) .% 4 .* 1.5
        function joined(asked, times; settings...)
            table = (time=times, level=[level == 0 ? "-" : string(level) for level in levels])
            query = MISketch.Query((time=asked, y=levels .+ scatter.(101:184) ./ 2000), "time", "y")
            lake = MISketch.Lake((; table); read=(zero="-", zone="Asia/Tokyo"))
            done = MISketch.augment(query, lake; columns=["level"], settings...)
            return only(done.added).grain, done.columns.level
        end
        mondays = Date(2021, 1, 4) .+ Week.(1:84)
        fiscal(first) = ["$year-$(lpad((year + 1) % 100, 2, '0'))" for year in first:first+83]
        # Eight in the evening in UTC is the next morning in Tokyo.
        @test isequal(joined(mondays .+ Day(1), string.(mondays, "T20:00:00Z")), ("day", levels))
        @test isequal(joined(mondays .+ Day(3), mondays; grain=:week), ("week", levels))
        @test isequal(joined(fiscal(1914), fiscal(1913); grain=:fiscal_year, lag=1), ("fiscal_year", levels))
    end
end
