// Cut-offs and windows, zones, weeks and fiscal years. Run it in an empty folder.
#include <iostream>

#include "throws.hpp"

#include "../c/history.h"

using namespace std::string_view_literals;

static void a_hit_says_its_window_and_what_dates_it(const Query &query, const Lake &lake) {
    SearchOptions options;
    options.settings = {{"as-of", "cutoff"}, {"window", "3d,7d"}, {"dated-by", "at"}};
    const SearchResult hits = lake.search(query, options);
    for (const misketch_hit *hit : hits)
        std::cout << hit->column << ' ' << field(hit, "window").value_or("") << '\n';

    REQUIRE(field(hits[0], "window") == "7d" && field(hits[0], "dated_by") == "at");
    REQUIRE(field(hits[0], "age") == "false" && !field(hits[0], "gain"));
    REQUIRE(throws(MISKETCH_UNKNOWN_NAME, "no field", [&] { field(hits[0], "windows"); }));
}

static void a_plan_adds_only_what_was_known(const Query &query, const Lake &lake) {
    AugmentOptions options;
    options.top = 1;
    options.settings = {{"as-of", "cutoff"}, {"window", "7d"}, {"dated-by", "at"}, {"agg", "sum"}};
    const Plan plan = Plan::of(lake.augment_to_columns(query, options));
    const AugmentReport report = plan.apply_to_columns(query.table);
    const auto sums = values<std::int64_t>(report[0]->values);
    REQUIRE(report[0]->name == "amount_sum_7d"sv && field(report[0], "window") == "7d");
    for (int customer = 0; customer < CUSTOMERS; customer++)
        REQUIRE(sums[customer] == spent_in_a_week(customer));
}

using Texts = std::vector<std::string>;
constexpr int COUNT = 84;

static int level(int row) { return static_cast<int>(mix(row, 7) % 4); }

// Requires that a query on `asked` gets each row's level from a table on `times`, whose zeros are dashes.
static void require_levels(const Texts &asked, const Texts &times, Settings settings, const char *grain) {
    const auto written =
        rows_of<COUNT>([](int row) { return level(row) ? std::to_string(level(row)) + ".5" : "-"; });
    const auto target = rows_of<COUNT>([](int row) { return level(row) + mix(row, 8) % 100 / 200.0; });
    const Table table = Table::from_columns("table", {{"time", times}, {"level", written}});
    LakeOptions reading;
    reading.read = {{"zero", "-"}, {"zone", "Asia/Tokyo"}};
    AugmentOptions options;
    options.columns = {"level"}, options.settings = std::move(settings);
    const AugmentReport report = Lake::from_tables({&table}, reading).augment_to_columns(
        {Table::from_columns("query", {{"time", asked}, {"y", target}}), {{"time"}}, "y"}, options);
    const auto found = values<double>(report[0]->values);
    REQUIRE(field(report[0], "grain") == grain);
    for (int row = 0; row < COUNT; row++) REQUIRE(found[row] == (level(row) ? level(row) + 0.5 : 0));
}

static std::string text(const char *format, int first, int second) {
    char made[64];
    snprintf(made, sizeof made, format, first, second);
    return made;
}

// The days `first`, `first + 7` and `first + 14` of February, in one year after another.
static Texts days(const char *format, int first) {
    return rows_of<COUNT>([=](int row) { return text(format, 1990 + row / 3, first + row % 3 * 7); });
}

static Texts fiscal_years(int first) {
    return rows_of<COUNT>([=](int row) { return text("%d-%02d", first + row, (first + row + 1) % 100); });
}

static void zones_zeros_weeks_and_fiscal_years_reach_the_join() {
    // Eight in the evening in UTC is the next morning in Tokyo.
    require_levels(days("%d-02-%02d", 2), days("%d-02-%02dT20:00:00Z", 1), {}, "day");
    require_levels(days("%d-02-%02d", 9), days("%d-02-%02d", 2), {{"grain", "week"}, {"lag", "1"}}, "week");
    require_levels(fiscal_years(1914), fiscal_years(1913), {{"grain", "fiscal_year"}, {"lag", "1"}},
                   "fiscal_year");
}

int main() {
    write_orders();
    const Query query{Table::open("query.csv"), {{"customer"}}, "y"};
    const Lake lake = Lake::open("orders.csv");
    a_hit_says_its_window_and_what_dates_it(query, lake);
    a_plan_adds_only_what_was_known(query, lake);
    zones_zeros_weeks_and_fiscal_years_reach_the_join();
}
