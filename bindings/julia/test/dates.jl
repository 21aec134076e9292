@testset "dates" begin
    function stored(kind, values)
        keys = 1:length(values)
        target = MISketch.finish(push!(TargetBuilder(kind), keys, values))
        candidate = MISketch.finish(push!(CandidateBuilder([("x", kind)]), keys, values))
        joined = join_sketches(target, candidate, "x")
        @test joined.feature == joined.target
        return sort(joined.target)
    end

    @testset "dates and durations are numbers of days" begin
        @test stored(:numbers, [Date(1969, 12, 31), missing, Date(2024, 1, 31)]) == [-1, 19753]
        @test stored(:numbers, Any[Date(1970, 1, 2), DateTime(1970, 1, 3, 6), nothing]) == [1, 2.25]
        @test stored(:numbers, [Nanosecond(0), Hour(12), Week(1)]) == [0, 0.5, 7]
    end

    @testset "dates that are declared labels keep their text" begin
        @test stored(:labels, [Date(2024, 1, 31)]) == ["2024-01-31"]
    end

    days = 1:200
    dates, rising = Date(1970) .+ Day.(days), [day + mod(7 * day^3, 41) for day in days]

    @testset "an estimate from dates is that from their days" begin
        @test mutual_info(dates, rising) == mutual_info(days, rising)
        @test mutual_info(rising, days .% 7; given=dates) == mutual_info(rising, days .% 7; given=days)
        @test key_adjusted(days, dates, rising) == key_adjusted(days, days, rising)
    end

    @testset "a date as a key matches its text" begin
        target = MISketch.finish(push!(TargetBuilder(:numbers), dates, rising))
        candidate = MISketch.finish(push!(CandidateBuilder([("x", :numbers)]), string.(dates), rising))
        @test join_sketches(target, candidate, "x").rows == 200
    end

    @testset "a key in time counts its own periods" for period in (Month, Day, Hour)
        times = DateTime(1970) .+ period.(days)
        @test key_adjusted(times, rising, reverse(rising); order=:time) ==
              key_adjusted(days, rising, reverse(rising); order=:time)
    end
end
