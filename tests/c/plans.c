/* Plans, notices, and a query without a key. Run it in an empty folder. */
#include "status.h"

#include "plans.h"

static const misketch_key key = {(const char *[]){"id"}, 1};
static misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "y"};
static misketch_lake *lake;

static bool is(const char *text, const char *expected) { return text && strcmp(text, expected) == 0; }

static misketch_table *table_of(const char *path, const char *text) {
    misketch_table *made;
    write_file(path, text);
    OK(misketch_table_open(path, &made, &error));
    return made;
}

/* Searches without the columns that say the same as "level". */
static misketch_search_result *search_for_level(const misketch_query *asked, const misketch_lake *in) {
    const misketch_option settings[] = {{"exclude", "rises.*"}, {"exclude", "*:copy"}};
    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = settings, .setting_count = 2};
    misketch_search_result *found;
    OK(misketch_search(NULL, asked, in, &options, &found, &error));
    REQUIRE(found->hit_count == 1 && is(found->hits[0]->column, "level"));
    return found;
}

static misketch_plan *plan_of_level(const misketch_lake *in) {
    misketch_search_result *found = search_for_level(&query, in);
    misketch_plan *plan;
    OK(misketch_plan_from_hits(found->hits, found->hit_count, &plan, &error));
    misketch_search_result_free(found);
    return plan;
}

static void require_output(const misketch_plan *plan, const char *rows, const misketch_apply_options *options,
                           const char *expected) {
    misketch_table *given = table_of("rows.csv", rows);
    misketch_augment_report *report;
    OK(misketch_apply(NULL, plan, given, "output.csv", options, &report, &error));
    REQUIRE(holds("output.csv", expected));
    misketch_augment_report_free(report);
    misketch_table_free(given);
}

static void a_saved_plan_gives_new_rows_their_values(void) {
    misketch_search_result *found = search_for_level(&query, lake);
    misketch_table *new_rows = table_of("new.csv", NEW_ROWS);
    misketch_plan *chosen = NULL, *plan = NULL;
    misketch_augment_report *report = NULL;

    int failed = misketch_plan_from_hits(found->hits, found->hit_count, &chosen, &error) ||
                 misketch_plan_save(chosen, "plan.json", &error);
    /* Later, in any process: */
    failed = failed || misketch_plan_load("plan.json", &plan, &error) ||
             misketch_apply(NULL, plan, new_rows, "out.csv", NULL, &report, &error);

    OK(failed);
    REQUIRE(holds("out.csv", WITH_LEVEL) && report->rows == 4 && report->notice_count == 0);
    REQUIRE(report->added_count == 1 && report->added[0]->filled == 3);
    REQUIRE(report->query_key_count == 1 && is(report->query_keys[0].columns[0], "id"));
    misketch_augment_report_free(report);

    struct ArrowArrayStream stream;
    OK(misketch_apply_to_arrow(NULL, found->hits[0]->plan, new_rows, &stream, NULL, &report, &error));
    misketch_search_result_free(found), misketch_augment_report_free(report), misketch_table_free(new_rows);
    require_levels(&stream);
    misketch_plan_free(chosen), misketch_plan_free(plan);
}

static void the_plan_of_a_report_survives_json_and_merges(void) {
    const misketch_augment_options options = {
        .struct_size = sizeof options, .columns = (const char *[]){"copy"}, .column_count = 1};
    misketch_augment_report *report;
    misketch_bytes *json;
    misketch_plan *copy, *level = plan_of_level(lake), *both;
    OK(misketch_augment(NULL, &query, lake, "augmented.csv", &options, &report, &error));
    OK(misketch_plan_to_json(report->plan, &json, &error));
    misketch_augment_report_free(report);
    REQUIRE(strlen((const char *)json->data) == json->length);
    OK(misketch_plan_from_json((const char *)json->data, &copy, &error));
    OK(misketch_plan_merge((const misketch_plan *[]){copy, level, level}, 3, &both, &error));
    misketch_bytes_free(json), misketch_plan_free(copy), misketch_plan_free(level);
    require_output(both, "id\nk6\n", NULL, "id,copy,level,level_2\nk6,2.25,2.5,2.5\n");
    misketch_plan_free(both);
}

static void a_plan_takes_another_lake_and_reading_options(void) {
    misketch_plan *plan = plan_of_level(lake);
    misketch_lake *later;
    REQUIRE(mkdir("later", 0777) == 0);
    write_file("later/levels.csv", "id,level\nk5,7.5\nk5,8.0\n");
    OK(misketch_lake_open("later", NULL, &later, &error));
    const misketch_option skip = {"missing", "k2"};
    misketch_apply_options options = {.struct_size = sizeof options, .lake = later};
    require_output(plan, "id\nk5\n", &options, "id,level\nk5,7.75\n");
    options.lake = NULL, options.settings = &skip, options.setting_count = 1;
    require_output(plan, "id\nk5\nk2\n", &options, "id,level\nk5,1.5\nk2,\n");
    misketch_lake_free(later), misketch_plan_free(plan);
}

static void keys_that_stop_matching_give_a_notice_or_with_strict_an_error(void) {
    misketch_plan *plan = plan_of_level(lake);
    misketch_table *changed = table_of("changed.csv", CHANGED_ROWS);
    misketch_augment_report *report = NULL;
    const misketch_option strict = {"strict", "true"};
    const misketch_apply_options options = {
        .struct_size = sizeof options, .settings = &strict, .setting_count = 1};
    FAILS(misketch_apply(NULL, plan, changed, "empty.csv", &options, &report, &error), TABLE,
          "`strict=true`");
    REQUIRE(!report && !exists("empty.csv"));

    OK(misketch_apply(NULL, plan, changed, "empty.csv", NULL, &report, &error));
    REQUIRE(report->notice_count == 1 && report->warning_count == 1 && report->added[0]->filled == 0);
    const misketch_notice *notice = report->notices[0];
    REQUIRE(is(notice->kind, "unmatched") && is(notice->column, "level"));
    REQUIRE(!notice->table && !notice->option && is(notice->message, report->warnings[0]));
    misketch_augment_report_free(report), misketch_table_free(changed), misketch_plan_free(plan);
}

static int32_t cancel(void *calls, const misketch_progress *progress) {
    return progress && ++*(int *)calls;
}

static void a_bad_plan_or_argument_gives_its_code(void) {
    misketch_plan *plan = NULL;
    write_file("cut.json", "{\"version\": 1, \"features\": [");
    FAILS(misketch_plan_load("cut.json", &plan, &error), CORRUPT, "cut.json");
    FAILS(misketch_plan_from_json("{\"version\": 999}", &plan, &error), CORRUPT, "upgrade");
    FAILS(misketch_plan_load("absent.json", &plan, &error), IO, "absent.json");
    FAILS(misketch_plan_load(NULL, &plan, &error), INVALID_ARGUMENT, "path is NULL");
    FAILS(misketch_plan_from_json(NULL, &plan, &error), INVALID_ARGUMENT, "json is NULL");
    FAILS(misketch_plan_from_hits(NULL, 1, &plan, &error), INVALID_ARGUMENT, "hits is NULL");
    FAILS(misketch_plan_from_hits((const misketch_hit *[]){NULL}, 1, &plan, &error), INVALID_ARGUMENT,
          "a hit");
    FAILS(misketch_plan_merge((const misketch_plan *[]){NULL}, 1, &plan, &error), INVALID_ARGUMENT, "a plan");
    FAILS(misketch_plan_merge(NULL, 0, NULL, &error), INVALID_ARGUMENT, "out is NULL");
    FAILS(misketch_plan_save(NULL, "plan.json", &error), INVALID_ARGUMENT, "plan is NULL");
    misketch_bytes *json;
    FAILS(misketch_plan_to_json(NULL, &json, &error), INVALID_ARGUMENT, "plan is NULL");
    REQUIRE(!plan);
    misketch_plan_free(NULL);

    plan = plan_of_level(lake);
    FAILS(misketch_plan_save(plan, "query.csv", &error), INVALID_ARGUMENT, "is not a plan");
    const misketch_table *rows = query.table;
    misketch_augment_report *report;
    FAILS(misketch_apply(NULL, NULL, rows, "no.csv", NULL, &report, &error), INVALID_ARGUMENT, "plan is");
    FAILS(misketch_apply(NULL, plan, NULL, "no.csv", NULL, &report, &error), INVALID_ARGUMENT, "table is");
    FAILS(misketch_apply(NULL, plan, rows, NULL, NULL, &report, &error), INVALID_ARGUMENT, "path is NULL");
    FAILS(misketch_apply_to_arrow(NULL, plan, rows, NULL, NULL, &report, &error), INVALID_ARGUMENT, "stream");
    const misketch_option typo = {"strikt", "true"};
    misketch_apply_options options = {.struct_size = sizeof options, .settings = &typo, .setting_count = 1};
    FAILS(misketch_apply(NULL, plan, rows, "no.csv", &options, &report, &error), INVALID_OPTION, "strict");
    int calls = 0;
    options.setting_count = 0, options.progress = cancel, options.progress_data = &calls;
    FAILS(misketch_apply(NULL, plan, rows, "no.csv", &options, &report, &error), CANCELLED, "interrupted");
    REQUIRE(calls == 1 && !exists("no.csv"));
    misketch_plan_free(plan);
}

static void messages_name_the_argument_that_is_lacking(void) {
#define FEATURE(agg)                                                                                         \
    "\"features\": [{\"name\": \"x\", \"column\": \"level\", \"agg\": \"" agg "\", \"path\": [{\"table\": "  \
    "\"levels.csv\", \"on\": [{\"left\": \"id\", \"right\": \"id\"}]}]}]}"
    const struct {
        const char *json, *words;
        misketch_status code;
    } cases[] = {
        {"{\"version\": 1, " FEATURE("avg"), "`lake`", MISKETCH_INVALID_ARGUMENT},
        {"{\"version\": 1, \"lake\": \"moved\", " FEATURE("avg"), "`lake`", MISKETCH_TABLE},
        {"{\"version\": 1, \"lake\": \"lake\", " FEATURE("width"), "`misketch_registry_load_plugin`",
         MISKETCH_UNKNOWN_NAME},
    };
    for (size_t at = 0; at < sizeof cases / sizeof *cases; at++) {
        misketch_plan *plan;
        misketch_augment_report *report;
        OK(misketch_plan_from_json(cases[at].json, &plan, &error));
        fails(__LINE__, misketch_apply(NULL, plan, query.table, "no.csv", NULL, &report, &error),
              cases[at].code, cases[at].words);
        misketch_plan_free(plan);
    }
}

static void a_query_without_a_key_says_which_were_tried(void) {
    const misketch_query keyless = {.struct_size = sizeof keyless, .table = query.table, .target = "y"};
    misketch_search_result *found = search_for_level(&keyless, lake);
    REQUIRE(found->query_key_count == 1 && found->query_keys[0].column_count == 1);
    REQUIRE(is(found->query_keys[0].columns[0], "id") && found->notice_count == 1);
    REQUIRE(is(found->notices[0]->kind, "keys") && is(found->notices[0]->option, "key"));
    misketch_search_result_free(found);
}

static void an_index_and_an_estimate_have_typed_notices(void) {
    REQUIRE(mkdir("odd", 0777) == 0);
    write_file("odd/broken.parquet", "not Parquet");
    misketch_table *dated = table_of("odd/dated.csv", "id,day,x\nk1,01/02/2020,1\nk2,03/04/2020,2\n");
    misketch_lake *odd;
    misketch_index_report *report;
    OK(misketch_lake_open("odd", NULL, &odd, &error));
    OK(misketch_index(NULL, odd, "odd.index", NULL, &report, &error));
    REQUIRE(report->skipped_count == 1 && report->skipped_notice_count == 1 && report->notice_count == 1);
    const misketch_notice *skip = report->skipped_notices[0];
    REQUIRE(is(skip->kind, "unreadable") && is(skip->table, "broken.parquet") && !skip->option);
    REQUIRE(is(skip->message, report->skipped[0]->reason));
    const misketch_notice *notice = report->notices[0];
    REQUIRE(is(notice->kind, "dates") && is(notice->table, "dated.csv") && is(notice->column, "day"));
    REQUIRE(is(notice->option, "date_order"));

    misketch_estimate_result *estimate;
    OK(misketch_estimate(NULL, &query, dated, "day", NULL, &estimate, &error));
    REQUIRE(estimate->notice_count == estimate->warning_count && estimate->notice_count > 0);
    REQUIRE(is(estimate->notices[0]->kind, "dates"));
    misketch_estimate_result_free(estimate), misketch_index_report_free(report);
    misketch_lake_free(odd), misketch_table_free(dated);
}

int main(void) {
    misketch_table *training;
    write_lake();
    OK(misketch_table_open("query.csv", &training, &error));
    OK(misketch_lake_open("lake", NULL, &lake, &error));
    query.table = training;
    a_saved_plan_gives_new_rows_their_values();
    the_plan_of_a_report_survives_json_and_merges();
    a_plan_takes_another_lake_and_reading_options();
    keys_that_stop_matching_give_a_notice_or_with_strict_an_error();
    a_bad_plan_or_argument_gives_its_code();
    messages_name_the_argument_that_is_lacking();
    a_query_without_a_key_says_which_were_tried();
    an_index_and_an_estimate_have_typed_notices();
    misketch_lake_free(lake), misketch_table_free(training);
    return 0;
}
