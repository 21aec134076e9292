/* Cut-offs and windows, and the fields that are given by name. Run it in an empty folder. */
#include "status.h"

#include "history.h"

static const misketch_key key = {(const char *[]){"customer"}, 1};
static misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "y"};
static misketch_lake *lake;

static bool is(const char *text, const char *expected) { return text && strcmp(text, expected) == 0; }

static const char *field(const misketch_hit *hit, const char *name) {
    const char *text;
    OK(misketch_hit_field(hit, name, &text, &error));
    return text;
}

static void a_hit_says_its_window_and_what_dates_it(void) {
    misketch_search_result *found;
    const char *window;

    const misketch_option settings[] = {{"as-of", "cutoff"}, {"window", "3d,7d"}, {"dated-by", "at"}};
    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = settings, .setting_count = 3};
    int failed = misketch_search(NULL, &query, lake, &options, &found, &error);
    for (size_t at = 0; !failed && at < found->hit_count; at++) {
        failed = misketch_hit_field(found->hits[at], "window", &window, &error);
        if (!failed && window) printf("%s over %s\n", found->hits[at]->column, window);
    }

    OK(failed);
    const misketch_hit *best = found->hits[0];
    REQUIRE(is(field(best, "window"), "7d") && is(field(best, "dated_by"), "at"));
    REQUIRE(is(field(best, "age"), "false") && is(field(best, "key"), "[\"customer\"]"));
    REQUIRE(field(best, "gain") == NULL && best->struct_size == sizeof *best);
    FAILS(misketch_hit_field(best, "windows", &window, &error), UNKNOWN_NAME, "no field \"windows\"");
    FAILS(misketch_hit_field(best, NULL, &window, &error), INVALID_ARGUMENT, "name is NULL");
    FAILS(misketch_hit_field(NULL, "window", &window, &error), INVALID_ARGUMENT, "hit is NULL");
    misketch_search_result_free(found);
}

static void an_added_column_has_only_what_was_known(void) {
    const misketch_option settings[] = {
        {"as_of", "cutoff"}, {"window", "7d"}, {"dated_by", "at"}, {"agg", "sum"}};
    const misketch_augment_options options = {
        .struct_size = sizeof options, .top = 1, .settings = settings, .setting_count = 4};
    misketch_augment_report *report;
    const char *window;
    OK(misketch_augment_to_columns(NULL, &query, lake, &options, &report, &error));
    REQUIRE(report->added_count == 1);
    const misketch_added *added = report->added[0];
    OK(misketch_added_field(added, "window", &window, &error));
    REQUIRE(is(added->name, "amount_sum_7d") && is(window, "7d") && added->values.storage == MISKETCH_I64);
    for (int customer = 0; customer < CUSTOMERS; customer++)
        REQUIRE(((const int64_t *)added->values.values)[customer] == spent_in_a_week(customer));
    misketch_augment_report_free(report);
}

static void a_window_needs_a_cut_off(void) {
    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = &(misketch_option){"window", "7d"}, .setting_count = 1};
    misketch_search_result *found;
    FAILS(misketch_search(NULL, &query, lake, &options, &found, &error), INVALID_ARGUMENT, "`as_of`");
}

int main(void) {
    misketch_table *rows;
    write_orders();
    OK(misketch_table_open("query.csv", &rows, &error));
    OK(misketch_lake_open("orders.csv", NULL, &lake, &error));
    query.table = rows;
    a_hit_says_its_window_and_what_dates_it();
    an_added_column_has_only_what_was_known();
    a_window_needs_a_cut_off();
    misketch_lake_free(lake), misketch_table_free(rows);
    return 0;
}
