/* Settings, progress and the upkeep of an index. Run it in an empty folder. */
#include <pthread.h>

#include "status.h"

static const misketch_key key = {(const char *[]){"id"}, 1};
static misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "y"};
static misketch_lake *lake;
static misketch_search_result *found;

static misketch_status search(const misketch_lake *in, const char *name, const char *value) {
    const misketch_option settings[] = {{name, value}};
    const misketch_search_options options = {
        .struct_size = sizeof options, .top = 2, .settings = settings, .setting_count = 1};
    misketch_search_result_free(found), found = NULL;
    return misketch_search(NULL, &query, in, &options, &found, &error);
}

static void settings_reach_every_operation(void) {
    OK(search(lake, "exact", "false"));
    REQUIRE(found->hit_count == 2);
    OK(search(lake, "top", "1"));
    REQUIRE(found->hit_count == 1);
    const misketch_option one = {"top", "1"};
    const misketch_search_options all = {
        .struct_size = sizeof all, .flags = MISKETCH_ALL, .settings = &one, .setting_count = 1};
    misketch_search_result_free(found);
    OK(misketch_search(NULL, &query, lake, &all, &found, &error));
    REQUIRE(found->hit_count == 1);
    FAILS(search(lake, "exakt", "true"), INVALID_OPTION, "did you mean \"exact\"?");
    FAILS(search(lake, "top", "many"), INVALID_OPTION, "`top` takes a whole number");

    const misketch_option columns[] = {{"column", "copy"}, {"column", "level"}};
    const misketch_augment_options both = {
        .struct_size = sizeof both, .settings = columns, .setting_count = 2};
    misketch_augment_report *report;
    OK(misketch_augment(NULL, &query, lake, "both.csv", &both, &report, &error));
    REQUIRE(report->added_count == 2 && !strcmp(report->added[1]->column, "level"));
    misketch_augment_report_free(report);

    const misketch_option size = {"size", "64"}, seed = {"seed", "9"};
    const misketch_lake_options seeded = {
        .struct_size = sizeof seeded, .settings = &seed, .setting_count = 1};
    const misketch_index_options small = {.struct_size = sizeof small, .settings = &size, .setting_count = 1};
    misketch_lake *folder;
    misketch_index_report *indexed;
    misketch_bytes *json;
    OK(misketch_lake_open("lake", &seeded, &folder, &error));
    OK(misketch_index(NULL, folder, "small", &small, &indexed, &error));
    OK(misketch_index_describe("small", &json, &error));
    REQUIRE(strstr((const char *)json->data, "\"size\":64,\"seed\":9,"));
    misketch_bytes_free(json), misketch_index_report_free(indexed), misketch_lake_free(folder);
}

static void messages_name_no_flag_or_command(void) {
    FILE *file = fopen("unclear.csv", "w");
    REQUIRE(file && fputs("day,x\n01/02/2020,1\n02/03/2020,2\n", file) >= 0 && fclose(file) == 0);
    misketch_table *unclear;
    misketch_lake *alone;
    misketch_bytes *json;
    OK(misketch_table_open("unclear.csv", &unclear, &error));
    OK(misketch_table_describe(NULL, unclear, NULL, &json, &error));
    REQUIRE(strstr((const char *)json->data, "`date_order") && !strstr((const char *)json->data, "--"));
    OK(misketch_lake_open("unclear.csv", NULL, &alone, &error));
    OK(search(alone, "all", "true"));
    REQUIRE(found->reason && !strstr(found->reason, "--") && !strstr(found->reason, "`mi "));
    FAILS(misketch_index_verify("lake", &error), INVALID_ARGUMENT, "that `misketch_index` wrote");
    misketch_lake_free(alone), misketch_bytes_free(json), misketch_table_free(unclear);
}

static void one_column_is_estimated_and_its_table_described(void) {
    const misketch_option settings[] = {{"agg", "max"}, {"estimator", "mle"}};
    const misketch_estimate_options options = {
        .struct_size = sizeof options, .settings = settings, .setting_count = 2};
    misketch_table *rises;
    misketch_estimate_result *result;
    misketch_bytes *json;
    OK(misketch_table_open("lake/rises.csv", &rises, &error));
    OK(misketch_estimate(NULL, &query, rises, "x", &options, &result, &error));
    REQUIRE(!result->reason && !result->adjusted_reason && result->keys == 200 && result->p_value < 1e-9);
    NEAR(result->mi, log(4), 1e-12);
    misketch_estimate_result_free(result);
    FAILS(misketch_estimate(NULL, &query, rises, "z", NULL, &result, &error), TABLE, "\"z\"");
    OK(misketch_table_describe(NULL, rises, NULL, &json, &error));
    REQUIRE(strlen((const char *)json->data) == json->length &&
            strstr((const char *)json->data, "\"rows\":400"));
    misketch_bytes_free(json), misketch_table_free(rises);
}

typedef struct {
    pthread_t caller;
    int calls, stop_at;
    size_t tables_done;
    uint64_t rows;
} watch;

static int32_t observe(void *data, const misketch_progress *progress) {
    watch *seen = data;
    REQUIRE(pthread_equal(seen->caller, pthread_self()));
    if (progress->tables_done > seen->tables_done) seen->tables_done = progress->tables_done;
    if (progress->rows > seen->rows) seen->rows = progress->rows;
    if (seen->calls == 1) OK(search(lake, "top", "1")); /* a callback may call the library */
    return ++seen->calls == seen->stop_at;
}

static void progress_comes_on_the_calling_thread(void) {
    watch seen = {.caller = pthread_self()};
    const misketch_search_options options = {
        .struct_size = sizeof options, .progress = observe, .progress_data = &seen};
    misketch_search_result *result;
    OK(misketch_search(NULL, &query, lake, &options, &result, &error));
    REQUIRE(seen.tables_done == 2 && seen.rows >= 600 && result->hit_count > 0);
    misketch_search_result_free(result);
}

static void a_cancelled_operation_writes_nothing(void) {
    watch seen = {.caller = pthread_self(), .stop_at = 1};
    const misketch_index_options index = {
        .struct_size = sizeof index, .progress = observe, .progress_data = &seen};
    const misketch_augment_options augment = {
        .struct_size = sizeof augment, .threads = 2, .progress = observe, .progress_data = &seen};
    misketch_index_report *indexed;
    misketch_augment_report *report;
    FAILS(misketch_index(NULL, lake, "stopped", &index, &indexed, &error), CANCELLED, "interrupted");
    REQUIRE(seen.calls == 1 && misketch_index_verify("stopped", NULL) != MISKETCH_OK);
    /* Whichever report it answers, up to the last. */
    for (seen.stop_at = 1;; seen.stop_at++) {
        seen.calls = 0;
        const misketch_status status =
            misketch_augment(NULL, &query, lake, "out.csv", &augment, &report, &error);
        if (seen.calls < seen.stop_at) break;
        FAILS(status, CANCELLED, "interrupted");
        REQUIRE(seen.calls == seen.stop_at && !fopen("out.csv", "r"));
    }
    REQUIRE(seen.stop_at > 2 && report->rows == 200);
    misketch_augment_report_free(report);
}

static void a_changed_byte_fails_verification(void) {
    misketch_index_report *report;
    OK(misketch_index(NULL, lake, "index", NULL, &report, &error));
    OK(misketch_index_verify("index", &error));
    FILE *segment = fopen("index/00000001.segment", "r+b");
    REQUIRE(segment && fseek(segment, 100, SEEK_SET) == 0);
    const int byte = fgetc(segment);
    fseek(segment, 100, SEEK_SET), fputc(~byte, segment), fclose(segment);
    FAILS(misketch_index_verify("index", &error), CORRUPT, "damaged");
    misketch_index_report_free(report);
}

int main(void) {
    misketch_table *table;
    write_lake();
    OK(misketch_table_open("query.csv", &table, &error));
    OK(misketch_lake_open("lake", NULL, &lake, &error));
    query.table = table;
    settings_reach_every_operation();
    messages_name_no_flag_or_command();
    one_column_is_estimated_and_its_table_described();
    progress_comes_on_the_calling_thread();
    a_cancelled_operation_writes_nothing();
    a_changed_byte_fails_verification();
    misketch_search_result_free(found), misketch_lake_free(lake), misketch_table_free(table);
    return 0;
}
