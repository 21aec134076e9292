// Every struct of options takes designated initialisers, with any fields left out. It needs C++20.
#include <span>

#include "throws.hpp"

static void a_search_and_its_kin_get_their_options() {
    write_lake();
    const Query query{.table = Table::open("query.csv"), .keys = {{"id"}}, .target = "y"};
    const Lake lake = Lake::open("lake", {.seed = 9});
    const SearchResult hits = lake.search(query, {.top = 1, .estimator = "mle"});
    REQUIRE(hits.size() == 1 && !strcmp(hits[0]->estimator, "mle"));
    REQUIRE(lake.search({.table = Table::open("query.csv"), .target = "y"}, {.top = 2}).size() == 2);

    const AugmentReport report = lake.augment(query, "out.csv", {.columns = {"copy"}});
    REQUIRE(report.size() == 1 && !strcmp(report[0]->column, "copy"));
    const auto stop = [](const misketch_progress &) { return false; };
    REQUIRE(throws(MISKETCH_CANCELLED, "",
                   [&] { Plan::of(report).apply(query.table, "no.csv", {.progress = stop}); }));

    lake.index("index", {.settings = {{"size", "64"}}});
    REQUIRE(describe_index("index").find("\"size\":64,\"seed\":9,") != std::string::npos);
    REQUIRE(Lake::open("lake/rises.csv").index("index", {.flags = MISKETCH_PRUNE})->tables_removed == 1);
    const auto found =
        estimate(query, Table::open("lake/levels.csv"), "level", {.settings = {{"estimator", "mle"}}});
    NEAR(found->mi, log(4), 1e-12);
}

static void sketches_and_own_parts_get_their_options() {
    Registry registry;
    registry.add_hasher({.name = "plain", .thread_safe = true},
                        [](std::string_view bytes, std::uint64_t seed) {
                            return mix(std::hash<std::string_view>()(bytes), seed);
                        });
    registry.add_estimator({.name = "one", .kinds = MISKETCH_NUMBERS},
                           [](const misketch_sample &) { return 1; });
    const std::vector<int> key = {1, 2, 3};
    REQUIRE(Estimator("one", {}, registry).mutual_info(key, std::span(key)).mi == 1);

    CandidateBuilder builder({{.name = "x", .agg = "max"}}, {.size = 2, .hasher = "plain"}, registry);
    const SketchInfo info = builder.push({key}, {key}).finish().info();
    REQUIRE(info->kept == 2 && !strcmp(info->hasher, "plain") && !strcmp(info->features[0].agg, "max"));
    REQUIRE(forward_select({key}, key, {.top = 1}).size() == 0);
    // The released options begin with their C base, and then the hasher's own.
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "salt", [] { TargetBuilder(MISKETCH_NUMBERS, {{}, {{"salt", "1"}}, {}}); }));
    REQUIRE(TargetBuilder(MISKETCH_NUMBERS, {.seed = 5}).finish().info()->seed == 5);
}

static void intervals_and_tests_get_their_options() {
    std::vector<int> key(400), level(400);
    for (int row = 0; row < 400; row++) key[row] = row / 40, level[row] = mix(row, 1) % 4;
    const Estimator mle("mle");
    REQUIRE(
        throws(MISKETCH_NO_ESTIMATE, "", [&] { mle.mutual_info_interval(level, level, {.groups = key}); }));
    REQUIRE(mle.independence_test(level, level, {.permutations = 19}).p_value == 0.05);
}

static_assert(std::is_convertible_v<SketchOptions *, misketch_sketch_options *> &&
                  std::is_convertible_v<IndexOptions *, misketch_index_options *>,
              "released programs pass these to C");

int main() {
    a_search_and_its_kin_get_their_options();
    sketches_and_own_parts_get_their_options();
    intervals_and_tests_get_their_options();
}
