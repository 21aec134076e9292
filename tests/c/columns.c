/* Tables from plain columns, columns back, forward selection, JSON and the report. Run it in an empty folder.
 */
#include "status.h"

enum { KEYS = 200 };

static const misketch_key by_id = {(const char *[]){"id"}, 1};
static misketch_query query = {.struct_size = sizeof query, .keys = &by_id, .key_count = 1, .target = "y"};
/* Neighbouring keys would be the same double. */
static int64_t ids[KEYS];
static double levels[KEYS];

static bool is(const char *text, const char *expected) { return text && strcmp(text, expected) == 0; }

static misketch_table *pair(const char *name, const char *key, misketch_column keys, const char *value,
                            misketch_column values) {
    misketch_table *made;
    OK(misketch_table_from_columns(name, (const char *[]){key, value}, (misketch_column[]){keys, values}, 2,
                                   &made, &error));
    return made;
}

/* Takes over the table. */
static misketch_lake *lake_of(misketch_table *only) {
    misketch_lake *lake;
    OK(misketch_lake_from_tables((const misketch_table *[]){only}, 1, NULL, &lake, &error));
    misketch_table_free(only);
    return lake;
}

/* Joins `values` onto the query, from a lake that has the keys of the query but for the last. */
static misketch_augment_report *round_trip(misketch_column values) {
    const misketch_augment_options options = {
        .struct_size = sizeof options, .columns = (const char *[]){"x"}, .column_count = 1};
    misketch_augment_report *report;
    values.rows = KEYS - 1;
    misketch_lake *lake = lake_of(pair("facts", "id", misketch_integers(ids, KEYS - 1), "x", values));
    OK(misketch_augment_to_columns(NULL, &query, lake, &options, &report, &error));
    misketch_lake_free(lake);
    const misketch_column *back = &report->added[0]->values;
    REQUIRE(report->added_count == 1 && is(report->added[0]->name, "x"));
    REQUIRE(back->rows == KEYS && back->missing[KEYS - 1] && !back->missing[0]);
    return report;
}

static void arrays_are_a_query_and_a_lake_and_come_back_as_arrays(void) {
    int64_t shop[KEYS], lake_shop[KEYS];
    double sales[KEYS], floor_area[KEYS];
    for (int row = 0; row < KEYS; row++) {
        shop[row] = lake_shop[KEYS - 1 - row] = (int64_t)(mix(1, (uint64_t)row) % 1000000000);
        floor_area[KEYS - 1 - row] = (double)(mix(2, (uint64_t)row) % 1000) / 8;
        sales[row] = 3 * floor_area[KEYS - 1 - row] + (double)(mix(3, (uint64_t)row) % 50);
    }
    misketch_lake *lake = lake_of(pair("shops", "shop", misketch_integers(lake_shop, KEYS), "area",
                                       misketch_numbers(floor_area, KEYS)));
    misketch_table *table = NULL;
    misketch_augment_report *report = NULL;

    const char *names[] = {"shop", "sales"};
    const misketch_column columns[] = {misketch_integers(shop, KEYS), misketch_numbers(sales, KEYS)};
    int failed = misketch_table_from_columns("sales", names, columns, 2, &table, &error);
    const misketch_key key = {names, 1};
    const misketch_query query = {
        .struct_size = sizeof query, .table = table, .keys = &key, .key_count = 1, .target = "sales"};
    failed = failed || misketch_augment_to_columns(NULL, &query, lake, NULL, &report, &error);
    for (size_t at = 0; !failed && at < report->added_count; at++)
        printf("%s has %zu rows\n", report->added[at]->name, report->added[at]->values.rows);

    OK(failed);
    const misketch_column area = report->added[0]->values;
    REQUIRE(report->added_count == 1 && area.storage == MISKETCH_F64 && area.rows == KEYS && !area.missing);
    for (int row = 0; row < KEYS; row++)
        REQUIRE(((const double *)area.values)[row] == floor_area[KEYS - 1 - row]);

    /* The table is a copy, and a plan needs no target. */
    int64_t later[] = {shop[5], -1};
    misketch_table *rows;
    misketch_augment_report *applied;
    const misketch_column keys = misketch_integers(later, 2);
    const misketch_apply_options options = {.struct_size = sizeof options, .lake = lake};
    OK(misketch_table_from_columns("later", names, &keys, 1, &rows, &error));
    later[0] = 0;
    OK(misketch_apply_to_columns(NULL, report->plan, rows, &options, &applied, &error));
    misketch_table_free(rows), misketch_augment_report_free(report);
    const double *areas = applied->added[0]->values.values;
    REQUIRE(applied->added[0]->values.rows == 2 && areas[0] == floor_area[KEYS - 6] && isnan(areas[1]));
    REQUIRE(strstr(applied->json, "\"rows\":2,") && !applied->html);
    misketch_augment_report_free(applied);

    OK(misketch_augment(NULL, &query, lake, "out.csv", NULL, &report, &error));
    REQUIRE(report->added[0]->values.rows == 0);
    misketch_augment_report_free(report), misketch_lake_free(lake), misketch_table_free(table);
}

static void integers_come_back_exact_with_their_kind_and_their_mask(void) {
    int64_t counts[KEYS], long_codes[KEYS];
    uint32_t codes[KEYS];
    uint8_t missing[KEYS] = {0};
    for (int row = 0; row < KEYS; row++) {
        codes[row] = (uint32_t)levels[row];
        counts[row] = 10 * (int64_t)codes[row] - 7;
        long_codes[row] = INT64_MAX - codes[row];
    }
    missing[3] = 1;
    misketch_column masked = misketch_integers(counts, KEYS);
    masked.missing = missing;
    const misketch_column given[] = {masked, misketch_integers(long_codes, KEYS),
                                     misketch_codes(codes, KEYS)};
    for (int at = 0; at < 3; at++) {
        misketch_augment_report *report = round_trip(given[at]);
        const misketch_column back = report->added[0]->values;
        REQUIRE(back.storage == MISKETCH_I64 && back.kind == (at ? MISKETCH_LABELS : MISKETCH_NUMBERS));
        REQUIRE(back.missing[3] == (at == 0));
        for (int row = 4; row < KEYS - 1; row++)
            REQUIRE(((const int64_t *)back.values)[row] == (at == 0   ? counts[row]
                                                            : at == 1 ? long_codes[row]
                                                                      : codes[row]));
        misketch_augment_report_free(report);
    }
}

static void labels_dates_and_booleans_come_back_as_text(void) {
    const char *const kinds[][4] = {
        {"low", "mid", "high", "t\xc3\xb4p"},
        {"2024-01-31", "1969-12-31", "2024-02-29", "2000-06-01"},
        {"2024-01-31T09:30:00Z", "2024-01-31T10:00:00Z", "2024-03-01T00:00:00Z", "1960-01-01T23:59:59Z"},
        {"true", "true", "false", "false"}};
    for (int at = 0; at < 4; at++) {
        const char *cells[KEYS];
        for (int row = 0; row < KEYS; row++) cells[row] = row == 3 ? NULL : kinds[at][(int)levels[row]];
        misketch_augment_report *report = round_trip(misketch_text(cells, KEYS));
        const misketch_column back = report->added[0]->values;
        const char *const *texts = back.values;
        REQUIRE(back.storage == MISKETCH_TEXT && back.missing[3] && !texts[3] && !texts[KEYS - 1]);
        for (int row = 4; row < KEYS - 1; row++)
            REQUIRE(is(texts[row], cells[row]) && back.lengths[row] == strlen(cells[row]));
        misketch_augment_report_free(report);
    }
}

static void vectors_in_a_table_give_the_estimate_that_they_give_as_arrays(void) {
    double vectors[2 * KEYS];
    for (int at = 0; at < 2 * KEYS; at++)
        vectors[at] = levels[at / 2] + (double)(mix(4, (uint64_t)at) % 4096) / 2048;
    vectors[11] = NAN;
    const misketch_column x = misketch_vectors(vectors, KEYS, 2), y = misketch_numbers(levels, KEYS);
    misketch_table *table = pair("embedded", "id", misketch_integers(ids, KEYS), "x", x);
    misketch_estimate_result *joined;
    misketch_estimator *estimator;
    misketch_mi direct;
    OK(misketch_estimate(NULL, &query, table, "x", NULL, &joined, &error));
    OK(misketch_estimator_new(NULL, "auto", NULL, 0, &estimator, &error));
    OK(misketch_mutual_info(estimator, &x, &y, &direct, &error));
    REQUIRE(joined->rows == KEYS - 1 && joined->rows_missing == 1 && direct.mi > 0.5);
    NEAR(joined->mi, direct.mi, 1e-9);
    REQUIRE(strstr(joined->json, "\"rows_missing\":1,") && strstr(joined->json, "\"unit\":\"nats\""));
    misketch_estimator_free(estimator), misketch_estimate_result_free(joined), misketch_table_free(table);
}

static void vectors_come_back_row_after_row_for_any_number_of_rows(void) {
    const double vectors[] = {1, 2, 3, 4, NAN, 6, 7, 8, 9};
    misketch_lake *lake =
        lake_of(pair("t", "id", misketch_integers(ids, 3), "x", misketch_vectors(vectors, 3, 3)));
    const misketch_apply_options options = {.struct_size = sizeof options, .lake = lake};
    misketch_plan *plan;
    OK(misketch_plan_from_json(
        "{\"version\": 1, \"features\": [{\"name\": \"x\", \"column\": \"x\", \"agg\": \"first\","
        " \"path\": [{\"table\": \"t\", \"on\": [{\"left\": \"id\", \"right\": \"id\"}]}]}]}",
        &plan, &error));
    for (size_t rows = 0; rows <= 4; rows += 4) {
        const misketch_column keys = misketch_integers(ids, rows);
        misketch_table *table;
        misketch_augment_report *report;
        OK(misketch_table_from_columns("rows", by_id.columns, &keys, 1, &table, &error));
        OK(misketch_apply_to_columns(NULL, plan, table, &options, &report, &error));
        const misketch_column back = report->added[0]->values;
        const double *numbers = back.values;
        REQUIRE(back.kind == MISKETCH_VECTORS && back.rows == rows);
        if (rows) REQUIRE(back.width == 3 && numbers[1] == 2 && isnan(numbers[3]) && numbers[8] == 9);
        if (rows) REQUIRE(memcmp(back.missing, (uint8_t[]){0, 1, 0, 1}, 4) == 0);
        misketch_augment_report_free(report), misketch_table_free(table);
    }
    misketch_plan_free(plan), misketch_lake_free(lake);
}

static void dates_are_keys_as_text_or_as_declared_integers(void) {
    enum { DAYS = 12 * 28 };
    char written[DAYS][32];
    const char *noons[DAYS];
    int64_t days[DAYS];
    double rain[DAYS];
    for (int row = 0; row < DAYS; row++) {
        snprintf(written[row], sizeof written[row], "2023-%02d-%02dT12:00:00", 1 + row / 28, 1 + row % 28);
        noons[row] = written[row];
        days[row] = 20230101 + 100 * (row / 28) + row % 28;
        rain[row] = (double)(mix(5, (uint64_t)row) % 1000) / 8;
    }
    misketch_table *daily =
        pair("daily", "id", misketch_integers(days, DAYS), "y", misketch_numbers(rain, DAYS));
    misketch_table *hourly =
        pair("hourly", "id", misketch_text(noons, DAYS), "x", misketch_numbers(rain, DAYS));
    misketch_query dated = query;
    misketch_estimate_result *joined;
    dated.table = daily, dated.read = &(misketch_option){"dates", "id"}, dated.read_count = 1;
    OK(misketch_estimate(NULL, &dated, hourly, "x", NULL, &joined, &error));
    REQUIRE(is(joined->grain, "day") && joined->rows == DAYS);
    misketch_estimate_result_free(joined), misketch_table_free(daily), misketch_table_free(hourly);
}

static void columns_that_make_no_table_are_refused_by_name(void) {
    const char *names[] = {"a", "b"};
    misketch_column columns[] = {misketch_numbers(levels, 3), misketch_numbers(levels, 2)};
    misketch_table *table = NULL;
#define MAKE(names, columns, count) misketch_table_from_columns("t", names, columns, count, &table, &error)
    FAILS(MAKE(names, columns, 2), TABLE, "t: the column \"b\" has 2 rows, but \"a\" has 3");
    columns[1].rows = 3;
    FAILS(MAKE(((const char *[]){"a", "a "}), columns, 2), TABLE, "two columns are named \"a\"");
    FAILS(MAKE(((const char *[]){"a", ""}), columns, 2), TABLE, "has no name");
    FAILS(MAKE(NULL, NULL, 0), TABLE, "at least one column");
    FAILS(MAKE(((const char *[]){"a", NULL}), columns, 2), INVALID_ARGUMENT, "names");
    FAILS(MAKE(names, NULL, 2), INVALID_ARGUMENT, "columns is NULL");
    columns[1].kind = MISKETCH_LABELS;
    FAILS(MAKE(names, columns, 2), INVALID_ARGUMENT, "the column \"b\" holds labels");
    columns[1] = misketch_text((const char *[]){"x", "\xff", "z"}, 3);
    FAILS(MAKE(names, columns, 2), INVALID_ARGUMENT, "row 1 of the column \"b\" is not valid UTF-8");
    REQUIRE(table == NULL);
}

static int32_t cancel(void *data, const misketch_progress *progress) { return !data && progress; }

static void forward_selection_takes_what_adds_and_stops(void) {
    enum { N = 800 };
    double noise[N], size[N], echo[N], price[N];
    uint32_t kind[N];
    for (uint64_t row = 0; row < N; row++) {
        noise[row] = row % 9 ? (double)(mix(6, row) % 1000) : NAN;
        size[row] = (double)(mix(7, row) % 1000);
        echo[row] = size[row] + (double)(mix(8, row) % 500);
        kind[row] = (uint32_t)(mix(9, row) % 3);
        price[row] = size[row] + (kind[row] == 1 ? 400 : 0) + (double)(mix(10, row) % 50);
    }
    const misketch_column columns[] = {misketch_numbers(noise, N), misketch_numbers(echo, N),
                                       misketch_codes(kind, N), misketch_numbers(size, N)};
    misketch_column target = misketch_numbers(price, N);
    misketch_forward_result *chosen = NULL;

    int failed = misketch_forward_select(columns, 4, &target, NULL, &chosen, &error);
    for (size_t at = 0; !failed && at < chosen->step_count; at++)
        printf("column %zu adds %.3f nats\n", chosen->steps[at]->column, chosen->steps[at]->gain);

    OK(failed);
    REQUIRE(chosen->step_count == 2 && chosen->steps[0]->column == 3 && chosen->steps[1]->column == 2);
    /* The variances of the first two terms of the price are 1000^2 / 12 and 400^2 * 2 / 9. */
    NEAR(chosen->steps[0]->explained, 83333.0 / (83333 + 35556), 0.05);
    REQUIRE(chosen->steps[1]->explained > 0.98);
    misketch_forward_result_free(chosen);

    misketch_forward_options options = {.struct_size = sizeof options, .top = 1};
    size[0] = INFINITY;
    OK(misketch_forward_select(columns, 4, &target, &options, &chosen, &error));
    REQUIRE(chosen->step_count == 1 && chosen->warning_count == 1 && is(chosen->notices[0]->column, "x3"));
    misketch_forward_result_free(chosen);
    for (size_t count = 0; count < 2; count++) {
        OK(misketch_forward_select(columns, count, &target, NULL, &chosen, &error));
        REQUIRE(chosen->step_count == 0);
        misketch_forward_result_free(chosen);
    }

    options.progress = cancel;
    FAILS(misketch_forward_select(columns, 4, &target, &options, &chosen, &error), CANCELLED, "");
    FAILS(misketch_forward_select(columns, 4, NULL, NULL, &chosen, &error), INVALID_ARGUMENT, "target");
    target.rows--;
    FAILS(misketch_forward_select(columns, 4, &target, NULL, &chosen, &error), INVALID_ARGUMENT,
          "column 0 has 800 rows, but the target has 799");
}

static void fillers_follow_the_sure_steps(void) {
    enum { N = 400, VIEWS = 6 };
    double seen[VIEWS][N], y[N];
    misketch_column columns[VIEWS];
    for (uint64_t view = 0; view < VIEWS; view++) {
        for (uint64_t row = 0; row < N; row++) {
            seen[view][row] = (double)(mix(11, row) % 1000 + mix(20 + view, row) % 500);
            y[row] = (double)(mix(11, row) % 1000 + mix(12, row) % 1500);
        }
        columns[view] = misketch_numbers(seen[view], N);
    }
    const misketch_column target = misketch_numbers(y, N);
    const misketch_forward_options options = {.struct_size = sizeof options, .top = 5, .fill = true};
    misketch_forward_result *chosen;
    OK(misketch_forward_select(columns, VIEWS, &target, &options, &chosen, &error));
    REQUIRE(chosen->step_count == 5 && !chosen->steps[0]->filler && chosen->steps[0]->gain > 0);
    REQUIRE(chosen->steps[4]->filler && chosen->steps[4]->gain == 0);
    misketch_forward_result_free(chosen);
}

static void a_cached_index_gives_the_hits_of_the_index(void) {
    misketch_lake *plain, *cached,
        *lake = lake_of(pair("facts", "id", misketch_integers(ids, KEYS), "x", misketch_numbers(levels, KEYS)));
    misketch_index_report *indexed;
    misketch_search_result *expected, *found;
    OK(misketch_index(NULL, lake, "cached", NULL, &indexed, &error));
    OK(misketch_lake_open("cached", NULL, &plain, &error));
    OK(misketch_lake_open_cached("cached", NULL, &cached, &error));
    OK(misketch_search(NULL, &query, plain, NULL, &expected, &error));
    for (int again = 0; again < 2; again++) {
        OK(misketch_search(NULL, &query, cached, NULL, &found, &error));
        REQUIRE(found->hit_count == 1 && !found->hits[0]->filler && is(found->json, expected->json));
        misketch_search_result_free(found);
    }
    misketch_search_result_free(expected), misketch_index_report_free(indexed);
    misketch_lake_free(plain), misketch_lake_free(cached), misketch_lake_free(lake);
}

static void a_report_is_made_on_request_and_keeps_names_as_text(void) {
    const misketch_option report = {"report", "true"};
    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = &report, .setting_count = 1};
    const misketch_augment_options augment = {
        .struct_size = sizeof augment, .settings = &report, .setting_count = 1};
    misketch_lake *lake =
        lake_of(pair("facts", "id", misketch_integers(ids, KEYS), "<b>", misketch_numbers(levels, KEYS)));
    misketch_search_result *plain, *found;
    misketch_augment_report *added;
    misketch_index_report *indexed;
    OK(misketch_search(NULL, &query, lake, NULL, &plain, &error));
    OK(misketch_search(NULL, &query, lake, &options, &found, &error));
    OK(misketch_augment_to_columns(NULL, &query, lake, &augment, &added, &error));
    OK(misketch_index(NULL, lake, "index", NULL, &indexed, &error));
    REQUIRE(!plain->html && is(plain->json, found->json) && strstr(found->json, "\"column\":\"<b>\""));
    REQUIRE(strstr(found->html, "<svg") && strstr(found->html, "&lt;b&gt;") && !strstr(found->html, "<b>"));
    REQUIRE(is(added->html, found->html) && strstr(indexed->json, "\"tables_added\":1,"));
    misketch_search_result_free(plain), misketch_search_result_free(found);
    misketch_augment_report_free(added), misketch_index_report_free(indexed), misketch_lake_free(lake);
}

int main(void) {
    for (int row = 0; row < KEYS; row++) {
        ids[row] = (INT64_C(1) << 60) + row;
        levels[row] = (double)(mix(0, (uint64_t)row) % 4);
    }
    misketch_table *asked =
        pair("asked", "id", misketch_integers(ids, KEYS), "y", misketch_numbers(levels, KEYS));
    query.table = asked;
    arrays_are_a_query_and_a_lake_and_come_back_as_arrays();
    integers_come_back_exact_with_their_kind_and_their_mask();
    labels_dates_and_booleans_come_back_as_text();
    vectors_in_a_table_give_the_estimate_that_they_give_as_arrays();
    vectors_come_back_row_after_row_for_any_number_of_rows();
    dates_are_keys_as_text_or_as_declared_integers();
    columns_that_make_no_table_are_refused_by_name();
    forward_selection_takes_what_adds_and_stops();
    fillers_follow_the_sure_steps();
    a_cached_index_gives_the_hits_of_the_index();
    a_report_is_made_on_request_and_keeps_names_as_text();
    misketch_table_free(asked);
    return 0;
}
