// Tables from plain columns, columns back, forward selection, JSON and the report. Run it in an empty folder.
#include <fstream>

#include "throws.hpp"

constexpr int SHOPS = 400;

// Neighbouring ids would be the same double.
static const auto shop = rows_of<SHOPS>([](int row) { return (INT64_C(1) << 60) + row; });
static const auto area = rows_of<SHOPS>([](int row) { return mix(row, 1) % 1000 / 8.0; });
static const auto parking = rows_of<SHOPS>([](int row) { return mix(row, 2) % 2 == 1; });
static const auto sales =
    rows_of<SHOPS>([](int row) { return 8 * area[row] + 400 * parking[row] + mix(row, 3) % 50; });

template <class T, class Given>
static bool equal(const std::vector<std::optional<T>> &found, const Given &given) {
    return std::equal(found.begin(), found.end(), given.begin(), given.end());
}

static void arrays_are_a_query_and_a_lake_and_come_back_as_arrays() {
    const Table shops = Table::from_columns("shops", {{"shop", shop}, {"area", area}});
    const Lake lake = Lake::from_tables({&shops});
    const Query query{Table::from_columns("sales", {{"shop", shop}, {"sales", sales}}), {{"shop"}}, "sales"};

    const AugmentReport report = lake.augment_to_columns(query);
    const std::vector<std::optional<double>> areas = values<double>(report[0]->values);

    REQUIRE(report.size() == 1 && equal(areas, area));
    ApplyOptions options;
    options.lake = &lake;
    const Table later = Table::from_columns("later", {{"shop", std::vector<std::int64_t>{shop[5], -1}}});
    const AugmentReport applied = Plan::of(report).apply_to_columns(later, options);
    REQUIRE(
        (values<double>(applied[0]->values) == std::vector<std::optional<double>>{area[5], std::nullopt}));
}

static void each_type_comes_back_with_what_is_missing() {
    const auto floors = rows_of<SHOPS>(
        [](int row) { return row % 7 ? std::optional<std::int16_t>(area[row] / 10) : std::nullopt; });
    const auto size = rows_of<SHOPS>([](int row) {
        return row % 9 ? std::optional<std::string>(area[row] < 60 ? "small" : "large") : std::nullopt;
    });
    const Table shops = Table::from_columns(
        "shops", {{"shop", shop}, {"floors", floors}, {"size", size}, {"parking", parking}});
    AugmentOptions options;
    options.columns = {"floors", "size", "parking"};
    const AugmentReport report = Lake::from_tables({&shops}).augment_to_columns(
        {Table::from_columns("sales", {{"shop", shop}, {"sales", sales}}), {{"shop"}}, "sales"}, options);
    REQUIRE(equal(values<std::int64_t>(report[0]->values), floors) &&
            equal(values<double>(report[0]->values), floors));
    REQUIRE(values<std::string>(report[1]->values) == size);
    REQUIRE(equal(values<std::string>(report[2]->values),
                  rows_of<SHOPS>([](int row) { return parking[row] ? "true" : "false"; })));

    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "holds text", [&] { values<double>(report[1]->values); }));
    REQUIRE(
        throws(MISKETCH_INVALID_ARGUMENT, "holds integers", [&] { values<std::string>(report[0]->values); }));
    REQUIRE(
        throws(MISKETCH_INVALID_ARGUMENT, "real numbers", [&] { values<std::int64_t>(Column(area).raw()); }));
    REQUIRE(throws(MISKETCH_TABLE, "has 1 row",
                   [] { Table::from_columns("t", {{"a", area}, {"b", std::vector{1}}}); }));
}

static void a_joined_sample_gives_its_values() {
    const std::vector<int> days = {1, 1, 2}, rain_days = {1, 1, 3}, trips = {310, 290, 120};
    const std::vector<double> rain = {0.5, 1.5, 6};

    const TargetSketch target = TargetBuilder(MISKETCH_NUMBERS).push({days}, trips).finish();
    const CandidateSketch candidate =
        CandidateBuilder({{"rain", MISKETCH_NUMBERS, "avg"}}).push({rain_days}, {rain}).finish();
    const Joined joined = target.join(candidate, "rain");

    REQUIRE(equal(values<double>(joined->feature), std::vector{1.0, 1.0}));
}

static void forward_selection_takes_what_adds_and_stops() {
    const auto noise = rows_of<SHOPS>([](int row) { return mix(row, 4) % 1000; });
    const ForwardResult steps = forward_select({noise, parking, area}, sales);
    for (const misketch_forward_step *step : steps)
        printf("column %zu adds %.3f nats\n", step->column, step->gain);

    REQUIRE(steps.size() == 2 && steps[0]->column == 2 && steps[1]->column == 1);
    // The variances of the first two terms of the sales are 1000^2 / 12 and 400^2 / 4.
    NEAR(steps[0]->explained, 83333.0 / (83333 + 40000), 0.06);
    ForwardOptions options;
    options.top = 1, options.seed = 5;
    const ForwardResult one = forward_select({noise, parking, area}, sales, options);
    REQUIRE(one.size() == 1 && one[0]->gain != steps[0]->gain);
    options.progress = [](const misketch_progress &) -> bool { throw Error(99, "enough"); };
    REQUIRE(throws(99, "enough", [&] { forward_select({area}, sales, options); }));
}

static void a_cached_index_is_searched_and_a_selection_is_filled() {
    const auto view = [](int seed) {
        return rows_of<SHOPS>([seed](int row) { return area[row] + mix(row, seed) % 60; });
    };
    const auto y = rows_of<SHOPS>([](int row) { return area[row] + mix(row, 9) % 200; });
    ForwardOptions forward;
    forward.fill = true;
    const ForwardResult steps = forward_select({view(5), view(6), view(7), view(8)}, y, forward);
    REQUIRE(steps.size() == 4 && !steps[0]->filler && steps[3]->filler);

    const Table views = Table::from_columns(
        "views", {{"shop", shop}, {"a", view(5)}, {"b", view(6)}, {"c", view(7)}, {"d", view(8)}});
    Lake::from_tables({&views}).index("views.index");
    SearchOptions options;
    options.settings = {{"select", "true"}, {"fill", "true"}};
    const Query query{Table::from_columns("y", {{"shop", shop}, {"y", y}}), {{"shop"}}, "y"};
    const SearchResult hits = Lake::open_cached("views.index").search(query, options);
    REQUIRE(hits.size() == 4 && !hits[0]->filler && hits[3]->filler && hits[3]->selected);
}

static void a_result_has_its_json_and_on_request_its_page() {
    const Table shops = Table::from_columns("shops", {{"shop", shop}, {"<b>", area}});
    const Lake lake = Lake::from_tables({&shops});
    const Query query{Table::from_columns("sales", {{"shop", shop}, {"sales", sales}}), {{"shop"}}, "sales"};
    SearchOptions options;
    options.settings = {{"report", "true"}};
    const SearchResult hits = lake.search(query, options);
    std::ofstream("hits.json") << hits->json;
    std::ofstream("hits.html") << hits->html;

    REQUIRE(strstr(hits->json, "\"column\":\"<b>\"") && !lake.search(query)->html);
    REQUIRE(strstr(hits->html, "<svg") && strstr(hits->html, "&lt;b&gt;"));
}

int main() {
    arrays_are_a_query_and_a_lake_and_come_back_as_arrays();
    each_type_comes_back_with_what_is_missing();
    a_joined_sample_gives_its_values();
    forward_selection_takes_what_adds_and_stops();
    a_cached_index_is_searched_and_a_selection_is_filled();
    a_result_has_its_json_and_on_request_its_page();
}
