# Stands for a data frame, whose columns are its properties.
struct Frame
    day::Vector{Date}
    rides::Vector{Float64}
end

@testset "tables in memory" begin
    days = Date(2024) .+ Day.(0:199)
    rain = [day % 9 == 0 ? missing : stir(UInt64(day)) % 23 + 0.5 for day in 1:200]
    rides = [300 - 10 * coalesce(rain[day], 11) + stir(UInt64(1000 + day)) % 100 for day in 1:200]

    trips = (day=days, rides=rides)
    weather = (date=days, rain=rain)
    query = MISketch.Query(trips, "day", "rides")
    lake = MISketch.Lake(Dict("weather" => weather))
    found = MISketch.search(query, lake)

    folder = mktempdir()
    function as_file(name, table)
        lines = [join(coalesce.(row, ""), ",") for row in zip(table...)]
        write(joinpath(folder, name), join([join(keys(table), ","); lines], "\n"))
        return joinpath(folder, name)
    end
    files = [as_file("trips.csv", trips), as_file("weather.csv", weather)]
    measures(found) = [(hit.column, hit.score, hit.mi, hit.rows, hit.grain) for hit in found.hits]

    @testset "columns give what the same table in a file gives" begin
        expected = MISketch.search(MISketch.Query(files[1], "day", "rides"), MISketch.Lake(files[2]))
        @test only(found.hits).table == "weather" && measures(found) == measures(expected)
        for table in (Dict(pairs(trips)), ["day" => days, "rides" => rides], Frame(days, rides))
            @test measures(MISketch.search(MISketch.Query(table, :day, :rides), lake)) == measures(expected)
        end
        for tables in ([files[2]], (; weather), ["weather" => weather])
            @test measures(MISketch.search(query, MISketch.Lake(tables))) == measures(expected)
        end
        @test MISketch.search(query, MISketch.Lake([files[2], "again" => weather])).tables == 2
        @test MISketch.estimate(query, weather, "rain"; right_key="date").mi ≈ mutual_info(rain, rides).mi
        @test occursin("\"rain\"", MISketch.describe_table(weather))
    end

    @testset "added columns come back with a value or missing for each row" begin
        done = MISketch.augment(query, lake)
        wider = merge(trips, done.columns)
        @test isequal(wider, (; trips..., rain))
        tomorrow = (day=[Date(2024, 1, 2), missing, Date(2030)],)
        later = MISketch.apply(MISketch.Plan(done), tomorrow; lake).columns
        @test isequal(later.rain, [rain[2], missing, missing])
        @test MISketch.augment(query, lake, joinpath(folder, "out.csv")).columns === nothing
    end

    @testset "a column keeps its type, and its missing values, through a join" begin
        gappy(values) = [row % 7 == 0 ? missing : value for (row, value) in enumerate(values)]
        levels = (1:200) .% 5
        table = map(gappy, (count=levels .+ 2^40, share=levels ./ 8, word=["é$level" for level in levels],
            flag=isodd.(levels), since=Date(1999) .+ Day.(levels), at=DateTime(1999) .+ Millisecond.(3_600_250 .* levels)))
        tables = MISketch.Lake(Dict("all" => (; date=days, table...)); key="date")
        added = MISketch.augment(query, tables; columns=collect(keys(table)), agg="first").columns
        @test isequal(added, table) && map(eltype, added) == map(eltype, table)
    end

    @testset "times join the day that they lie in, and rows without a key join nothing" begin
        hours = (time=[missing; DateTime.(days) .+ Hour(6); DateTime.(days) .+ Hour(18)], wind=[1e6; 1.0:200; 3.0:202])
        added = MISketch.augment(query, MISketch.Lake((; hours)); columns=["wind"]).columns
        @test added.wind == 2:201
    end

    @testset "a date is a target of days" begin
        estimate(target) = MISketch.estimate(MISketch.Query((; date=days, target), "date", "target"), weather, "rain").mi
        @test estimate([missing; Date(1970) .+ Day.(Int.(rides[2:end]))]) ≈ estimate([missing; rides[2:end]])
    end

    @testset "what is no table is refused with the cause" begin
        searched(table) = MISketch.search(MISketch.Query(table, "day", "rides"), lake)
        @test occursin("\"rides\" has 1 row", failure_message(() -> searched((day=days, rides=[1]))))
        @test occursin("\"rides\" to be a vector", failure_message(() -> searched((day=days, rides=1))))
        @test occursin("expected a table", failure_message(() -> searched([1 2; 3 4])))
        @test occursin("expected a table", failure_message(() -> MISketch.Lake(weather)))
        @test occursin("name => table", failure_message(() -> MISketch.Lake([weather])))
        @test occursin("its own name", failure_message(() -> MISketch.Lake(Dict("other" => files[2]))))
    end

    @testset "results come as JSON, and a search as a page" begin
        found = MISketch.search(query, lake; report=true)
        write(joinpath(folder, "report.html"), found.html)
        json = MISketch.to_json(found)
        @test parse(Float64, match(r"\"score\":([^,]+)", json)[1]) == found.hits[1].score
        @test occursin("<svg", found.html) && occursin("rain", found.html)
        @test MISketch.search(query, lake).html === nothing
        @test occursin("\"rows\":200", MISketch.to_json(MISketch.augment(query, lake)))
        @test occursin("\"tables_added\":1", MISketch.to_json(MISketch.index(lake, joinpath(folder, "index"))))
    end

    @testset "forward selection takes the columns that add something" begin
        a, b, noise = (1:600) .% 4, (1:600) .÷ 4 .% 2, [mod(row^3, 101) for row in 1:600]
        y = string.(a, "-", b)
        chosen = MISketch.forward_select((; noise, b, a), y)
        @test [(step.column, step.name) for step in chosen.steps] == [(3, "a"), (2, "b")]
        @test [step.gain for step in chosen.steps] ≈ log.([4, 2]) atol = 0.1
        @test only(MISketch.forward_select([noise b a], y; top=1).steps).column == 3
        @test only(MISketch.forward_select((noise, [missing; Date(2024) .+ Day.(a[2:end])]), y).steps).column == 2
        @test_throws MISketchError MISketch.forward_select((a, b[2:end]), y)
    end

    @testset "a selection is filled, also from a cached index" begin
        scrambled(seed) = [mod(row^3 * seed + row^2 * seed^2, 1009) / 1009 for row in 1:400]
        shop, y = string.("s", 1:400), scrambled(3) + 1.5 * scrambled(5)
        views = (; (Symbol(:view, seed) => scrambled(3) + scrambled(seed) / 2 for seed in (7, 11, 13, 17))...)
        steps = MISketch.forward_select(views, y; fill=true).steps
        @test length(steps) == 4 && !steps[1].filler && steps[4].filler
        path = joinpath(mktempdir(), "index")
        MISketch.index(MISketch.Lake(Dict("views" => (; shop, views...))), path)
        query, lake = MISketch.Query((; shop, y), "shop", "y"), MISketch.Lake(path; cached=true)
        found = MISketch.search(query, lake; select=true, fill=true)
        @test length(found.hits) == 4 && found.hits[4].filler && ismissing(found.hits[4].gain)
        @test occursin("marked \"fill\"", repr("text/plain", found))
        @test_throws MISketchError MISketch.Lake(mktempdir(); cached=true)
    end
end
