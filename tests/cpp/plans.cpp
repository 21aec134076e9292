// Plans, notices, and a query without a key. Run it in an empty folder.
#include "throws.hpp"

#include "../c/plans.h"

using namespace std::string_view_literals;

static SearchOptions only_level() {
    SearchOptions options;
    options.settings = {{"exclude", "rises.*"}, {"exclude", "*:copy"}};
    return options;
}

static void a_saved_plan_gives_new_rows_their_values(const Query &query, const Lake &lake) {
    const SearchOptions options = only_level();
    Plan::of(lake.search(query, options)).save("plan.json");
    const AugmentReport report = Plan::load("plan.json").apply(Table::open("new.csv"), "out.csv");
    REQUIRE(holds("out.csv", WITH_LEVEL) && report.size() == 1 && report[0]->filled == 3);

    ArrowArrayStream stream;
    REQUIRE(Plan::of(report).apply_to_arrow(Table::open("new.csv"), &stream)->rows == 4);
    require_levels(&stream);
}

static void the_plans_of_a_hit_and_a_report_merge(const Query &query, const Lake &lake) {
    AugmentOptions copy;
    copy.columns = {"copy"};
    const SearchResult hits = lake.search(query, only_level());
    const Plan both = Plan::of(lake.augment(query, "augmented.csv", copy)).merge(Plan::of(hits[0]));
    write_file("one.csv", "id\nk6\n");
    Plan::from_json(both.to_json()).apply(Table::open("one.csv"), "both.csv");
    REQUIRE(holds("both.csv", "id,copy,level\nk6,2.25,2.5\n"));
}

static void a_plan_takes_another_lake(const Plan &plan) {
    REQUIRE(mkdir("later", 0777) == 0);
    write_file("later/levels.csv", "id,level\nk5,7.5\nk2,0.5\nk199,1.5\n");
    const Lake later = Lake::open("later");
    ApplyOptions options;
    options.lake = &later;
    plan.apply(Table::open("new.csv"), "later.csv", options);
    REQUIRE(holds("later.csv", "id,level\nk5,7.5\nk2,0.5\nnone,\nk199,1.5\n"));
}

static void keys_that_stop_matching_give_a_notice_or_with_strict_an_error(const Plan &plan) {
    write_file("changed.csv", CHANGED_ROWS);
    const Table changed = Table::open("changed.csv");
    ApplyOptions options;
    options.settings = {{"strict", "true"}};
    REQUIRE(throws(MISKETCH_TABLE, "`strict=true`", [&] { plan.apply(changed, "empty.csv", options); }));
    REQUIRE(!exists("empty.csv"));
    const AugmentReport report = plan.apply(changed, "empty.csv");
    REQUIRE(report->notice_count == 1 && report->notices[0]->kind == "unmatched"sv);
}

static void a_damaged_or_absent_plan_throws() {
    REQUIRE(throws(MISKETCH_CORRUPT, "not JSON", [] { Plan::load("query.csv"); }));
    REQUIRE(throws(MISKETCH_CORRUPT, "upgrade", [] { Plan::from_json(R"({"version": 999})"); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "plan is NULL", [] { Plan().to_json(); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "plan is NULL", [] { Plan::of(AugmentReport()); }));
}

static void a_query_without_a_key_says_which_were_tried(const Lake &lake) {
    const SearchResult hits = lake.search({Table::open("query.csv"), {}, "y"}, only_level());
    REQUIRE(hits->query_key_count == 1 && hits->query_keys[0].columns[0] == "id"sv);
    REQUIRE(hits.size() == 1 && hits[0]->column == "level"sv);
}

int main() {
    write_lake();
    write_file("new.csv", NEW_ROWS);
    const Query query{Table::open("query.csv"), {{"id"}}, "y"};
    const Lake lake = Lake::open("lake");
    const Plan plan = Plan::of(lake.search(query, only_level()));
    a_saved_plan_gives_new_rows_their_values(query, lake);
    the_plans_of_a_hit_and_a_report_merge(query, lake);
    a_plan_takes_another_lake(plan);
    keys_that_stop_matching_give_a_notice_or_with_strict_an_error(plan);
    a_damaged_or_absent_plan_throws();
    a_query_without_a_key_says_which_were_tried(lake);
}
