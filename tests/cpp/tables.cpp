// Settings, progress and the upkeep of an index. Run it in an empty folder.
#include <thread>

#include "throws.hpp"

static void settings_reach_every_operation(const Query &query) {
    LakeOptions seeded;
    seeded.settings = {{"seed", "9"}};
    const Lake lake = Lake::open("lake", seeded);
    SearchOptions one;
    one.settings = {{"top", "1"}};
    REQUIRE(lake.search(query, one).size() == 1);
    one.settings = {{"select", "true"}};
    const SearchResult steps = lake.search(query, one);
    REQUIRE(steps.size() == 1 && steps[0]->selected && steps[0]->gain > 1 && steps->doubtful_count == 0);
    one.settings = {{"exakt", "true"}};
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "did you mean", [&] { lake.search(query, one); }));

    AugmentOptions both;
    both.settings = {{"column", "copy"}, {"column", "level"}};
    REQUIRE(lake.augment(query, "both.csv", both).size() == 2);

    IndexOptions small;
    small.settings = {{"size", "64"}};
    lake.index("small", small);
    verify_index("small");
    REQUIRE(describe_index("small").find("\"size\":64,\"seed\":9,") != std::string::npos);
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "not an index", [] { verify_index("lake"); }));

    const Table rises = Table::open("lake/rises.csv");
    NEAR(estimate(query, rises, "x", {0, {{"agg", "max"}, {"estimator", "mle"}}})->mi, log(4), 1e-12);
    REQUIRE(describe_table(rises).find("\"rows\":400") != std::string::npos);
}

static void progress_and_an_estimator_share_the_calling_thread(const Query &query) {
    const auto caller = std::this_thread::get_id();
    const auto here = [&] { return std::this_thread::get_id() == caller; };
    Registry registry;
    registry.add_estimator({"here", "", MISKETCH_LABELS_NUMBERS},
                           [&](const misketch_sample &) { return here(); });
    std::size_t done = 0;
    SearchOptions options;
    options.estimator = "here";
    options.progress = [&](const misketch_progress &progress) {
        done = std::max(done, progress.tables_done);
        return here();
    };
    const SearchResult hits = Lake::open("lake").search(query, options, registry);
    REQUIRE(done == 2 && hits[0]->mi == 1);
}

static void progress_cancels_by_its_result_or_by_throwing(const Query &query) {
    SearchOptions options;
    const auto search = [&] { Lake::open("lake").search(query, options); };
    options.progress = [](const misketch_progress &) { return false; };
    REQUIRE(throws(MISKETCH_CANCELLED, "interrupted", search));
    options.progress = [](const misketch_progress &) -> bool { throw Error(99, "enough"); };
    REQUIRE(throws(99, "enough", search));
}

int main() {
    write_lake();
    const Query query{Table::open("query.csv"), {{"id"}}, "y"};
    settings_reach_every_operation(query);
    progress_and_an_estimator_share_the_calling_thread(query);
    progress_cancels_by_its_result_or_by_throwing(query);
}
