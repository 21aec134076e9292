@testset "links" begin
    cafes = joinpath(@__DIR__, "..", "..", "..", "examples", "cafes")
    rows(path...) = [split(line, ',') for line in readlines(joinpath(cafes, path...))[2:end]]
    numbers(file) = Dict(row[1] => parse(Float64, row[2]) for row in rows("lake", file))
    query(key) = MISketch.Query(joinpath(cafes, "takings.csv"), key, "takings")
    shown(value) = sprint(show, MIME"text/plain"(), value)
    lake, takings = MISketch.Lake(joinpath(cafes, "lake")), rows("takings.csv")

    found = MISketch.search(query("shop"), lake; hops=2)
    by_name = MISketch.augment(query("country"), lake; match=:names)
    by_place = MISketch.augment(query(["lat", "lon"]), lake; near="2km", columns=["travellers", "distance_km"])

    @testset "a hit has the joins that lead to it" begin
        far, near = found.hits
        @test far.via == [(table="shops.csv", key=["shop"], lends=["town"])] && isempty(near.via)
        @test occursin("shop → shops.town → towns", shown(found))
        towns, incomes = Dict(row[1] => row[2] for row in rows("lake", "shops.csv")), numbers("towns.csv")
        done = MISketch.apply(MISketch.Plan(far), (shop=["S007", "S599", "gone"],))
        @test isequal(done.columns.income, [incomes[towns["S007"]], incomes[towns["S599"]], missing])
        @test only(done.added).via == far.via && occursin("shop → shops.town → towns", shown(done))
    end

    @testset "an added column lists the names that were matched and missed" begin
        added, coffee = only(by_name.added), numbers("coffee.csv")
        @test (query="UK", lake="GBR") in added.matched && added.unmatched == ["At sea"]
        for (name, value) in ("UK" => coffee["GBR"], "Czech Republic" => coffee["CZE"], "At sea" => missing)
            @test isequal(unique(by_name.columns.kg_a_head[[row[2] == name for row in takings]]), [value])
        end
        @test occursin("kg_a_head matched \"Austria\" with \"AUT\"", shown(by_name))
        @test occursin("kg_a_head found nothing for \"At sea\"", shown(by_name))
    end

    @testset "a point joins the nearest" begin
        stations = [parse.(Float64, row) for row in rows("lake", "stations.csv")]
        kilometres(a, b) = 2 * 6371.0088 *
                           asin(sqrt(sind((a[1] - b[1]) / 2)^2 + cosd(a[1]) * cosd(b[1]) * sind((a[2] - b[2]) / 2)^2))
        nearest = [findmin([kilometres(parse.(Float64, row[3:4]), it) for it in stations]) for row in takings]
        @test by_place.columns.travellers == [stations[at][3] for (_, at) in nearest]
        @test by_place.columns.stations_distance_km ≈ first.(nearest)
        @test occursin("50km", failure_message(() -> MISketch.search(query(["lat", "lon"]), lake; near=2)))
    end
end
