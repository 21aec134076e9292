// Tables that do not share the query's key. Run it in an empty folder.
#include <iostream>

#include "throws.hpp"

#include "../c/links.h"

using namespace std::string_view_literals;

static void a_plan_keeps_its_bridges_and_names(const Lake &lake) {
    const Query query{Table::open("query.csv"), {{"shop"}}, "y"};
    AugmentOptions options;
    options.columns = {"income"};
    options.settings = {{"hops", "2"}, {"match", "names"}};
    const AugmentReport report = lake.augment_to_columns(query, options);
    for (const misketch_added *added : report)
        for (std::size_t at = 0; at < added->matched_count; at++)
            std::cout << added->matched[at]->query << " is " << added->matched[at]->lake << '\n';

    const AugmentReport again = Plan::of(report).apply_to_columns(query.table);
    const auto incomes = values<double>(again[0]->values);
    for (int shop = 0; shop < SHOPS; shop++) REQUIRE(incomes[shop] == income_of(town_of(shop)));
    REQUIRE(again[0]->via_count == 1 && again[0]->via[0]->table == "shops.csv"sv && !incomes[SHOPS]);
    REQUIRE(again[0]->matched_count == 1 && again[0]->matched[0]->lake == "Cafe 0"sv);
    REQUIRE(again[0]->unmatched_count == 1 && again[0]->unmatched[0] == "Kiosk"sv);
}

static void the_distance_to_the_nearest_point_is_a_feature(const Lake &lake) {
    const Query query{Table::open("query.csv"), {{"lat", "lon"}}, "y"};
    AugmentOptions options;
    options.columns = {"distance_km"}, options.settings = {{"near", "2km"}};
    const AugmentReport report = lake.augment_to_columns(query, options);
    const auto kilometres = values<double>(report[0]->values);
    // A degree of a meridian is 111.195 km long.
    for (int shop = 0; shop < SHOPS; shop++) NEAR(kilometres[shop].value(), 1.11195, 1e-4);
    REQUIRE(!kilometres[SHOPS]);
    options.settings = {{"near", "2"}};
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "50km", [&] { lake.augment_to_columns(query, options); }));
}

int main() {
    write_shops();
    const Lake lake = Lake::open("lake");
    a_plan_keeps_its_bridges_and_names(lake);
    the_distance_to_the_nearest_point_is_a_feature(lake);
}
