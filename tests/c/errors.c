/* Bad input gives a code and a message, writes no output and leaks nothing.
 * Usage: errors TEST_PLUGIN, in an empty folder. */
#include "status.h"

static const double numbers[] = {1, 2, 3, 4};
static misketch_mi mi;

static misketch_status estimate(const misketch_registry *registry, const char *name, const char *mode,
                                misketch_column x) {
    const misketch_column y = misketch_numbers(numbers, 4);
    const misketch_option option = {"mode", mode};
    misketch_estimator *estimator = NULL;
    misketch_status status =
        misketch_estimator_new(registry, name, &option, mode ? 1 : 0, &estimator, &error);
    REQUIRE((status == MISKETCH_OK) == (estimator != NULL));
    mi.mi = -1;
    if (status == MISKETCH_OK) status = misketch_mutual_info(estimator, &x, &y, &mi, &error);
    REQUIRE((status == MISKETCH_OK) == (mi.mi >= 0));
    misketch_estimator_free(estimator);
    return status;
}

static void a_null_argument_is_named(void) {
    const misketch_column x = misketch_numbers(numbers, 4);
    void *out = NULL; /* stands for every kind of output; a failed call must not write it */
#define NULL_IN(call, name) FAILS(call, INVALID_ARGUMENT, name " is NULL")
#define OUT ((void *)&out)
    NULL_IN(misketch_registry_new(NULL, &error), "out");
    NULL_IN(misketch_registry_list(NULL, NULL, &error), "out");
    NULL_IN(misketch_registry_load_plugin(NULL, "x", &error), "registry");
    NULL_IN(misketch_registry_add_estimator(NULL, NULL, &error), "registry");
    NULL_IN(misketch_estimator_new(NULL, NULL, NULL, 0, OUT, &error), "name");
    NULL_IN(misketch_estimator_new(NULL, "ksg", NULL, 1, OUT, &error), "options");
    NULL_IN(misketch_estimator_new(NULL, "ksg", &(misketch_option){"k", NULL}, 1, OUT, &error), "value");
    NULL_IN(misketch_mutual_info(NULL, &x, &x, &mi, &error), "estimator");
    NULL_IN(misketch_key_adjusted(&x, 1, NULL, &x, NULL, &(misketch_adjusted){0}, &error), "feature");
    NULL_IN(misketch_joined_key_adjusted(NULL, &(misketch_adjusted){0}, &error), "joined");
    NULL_IN(misketch_target_builder_new(NULL, NULL, MISKETCH_LABELS, NULL, &error), "out");
    NULL_IN(misketch_target_builder_push(NULL, &x, 1, &x, &error), "builder");
    NULL_IN(misketch_target_builder_finish(NULL, OUT, &error), "builder");
    NULL_IN(misketch_candidate_builder_new(NULL, NULL, NULL, 1, OUT, &error), "features");
    NULL_IN(misketch_candidate_builder_push(NULL, &x, 1, &x, 1, &error), "builder");
    NULL_IN(misketch_candidate_builder_finish(NULL, OUT, &error), "builder");
    NULL_IN(misketch_candidate_merge(NULL, NULL, NULL, OUT, &error), "first");
    NULL_IN(misketch_join(NULL, NULL, "x", OUT, &error), "target");
    NULL_IN(misketch_target_info(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_candidate_info(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_target_to_bytes(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_candidate_to_bytes(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_target_from_bytes(NULL, 9, OUT, &error), "data");
    NULL_IN(misketch_candidate_from_bytes(NULL, 9, OUT, &error), "data");
    NULL_IN(misketch_target_save(NULL, "x", &error), "sketch");
    NULL_IN(misketch_candidate_save(NULL, "x", &error), "sketch");
    NULL_IN(misketch_target_load(NULL, OUT, &error), "path");
    NULL_IN(misketch_candidate_load(NULL, OUT, &error), "path");
    NULL_IN(misketch_table_open(NULL, OUT, &error), "path");
    NULL_IN(misketch_table_from_arrow("t", NULL, OUT, &error), "stream");
    NULL_IN(misketch_table_from_arrow_once("t", NULL, OUT, &error), "stream");
    NULL_IN(misketch_lake_open(NULL, NULL, OUT, &error), "path");
    NULL_IN(misketch_lake_from_tables((const misketch_table *[]){NULL}, 1, NULL, OUT, &error), "a table");
    NULL_IN(misketch_index(NULL, NULL, "x", NULL, OUT, &error), "lake");
    NULL_IN(misketch_search(NULL, NULL, NULL, NULL, OUT, &error), "query");
    NULL_IN(misketch_augment(NULL, NULL, NULL, "x", NULL, OUT, &error), "query");
    NULL_IN(misketch_augment_to_arrow(NULL, NULL, NULL, NULL, NULL, OUT, &error), "stream");
    NULL_IN(misketch_entropy(NULL, OUT, &error), "column");
    NULL_IN(misketch_normalized_mi(NULL, &x, &x, OUT, &error), "estimator");
    NULL_IN(misketch_q_values(numbers, 4, NULL, &error), "out");
    NULL_IN(misketch_candidate_distinct_keys(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_candidate_containment(NULL, NULL, OUT, &error), "sketch");
    NULL_IN(misketch_candidate_without_states(NULL, OUT, &error), "sketch");
    NULL_IN(misketch_estimate(NULL, NULL, NULL, "x", NULL, OUT, &error), "query");
    NULL_IN(misketch_table_describe(NULL, NULL, NULL, OUT, &error), "table");
    NULL_IN(misketch_index_describe(NULL, OUT, &error), "path");
    NULL_IN(misketch_index_verify(NULL, &error), "path");
    REQUIRE(misketch_registry_new(NULL, NULL) == MISKETCH_INVALID_ARGUMENT && out == NULL);
}

static void freeing_null_does_nothing(void) {
    misketch_error_free(NULL), misketch_registry_free(NULL), misketch_listing_free(NULL);
    misketch_estimator_free(NULL), misketch_target_builder_free(NULL), misketch_candidate_builder_free(NULL);
    misketch_target_free(NULL), misketch_candidate_free(NULL), misketch_joined_free(NULL);
    misketch_bytes_free(NULL), misketch_sketch_info_free(NULL), misketch_table_free(NULL),
        misketch_lake_free(NULL);
    misketch_index_report_free(NULL), misketch_search_result_free(NULL), misketch_augment_report_free(NULL);
    misketch_estimate_result_free(NULL);
}

static void a_bad_column_is_refused(void) {
    const char *text[] = {"a", "b", "caf\xe9", "a"};
    misketch_column x = misketch_numbers(numbers, 4);
    FAILS(estimate(NULL, "mle", NULL, misketch_numbers(numbers, 3)), INVALID_ARGUMENT, "expected 3 rows");
    FAILS(estimate(NULL, "mle", NULL, misketch_numbers(NULL, 4)), INVALID_ARGUMENT,
          "x is NULL, but its length is 4");
    FAILS(estimate(NULL, "mle", NULL, misketch_numbers(numbers, SIZE_MAX)), INVALID_ARGUMENT,
          "cannot have a length");
    FAILS(estimate(NULL, "ksg", NULL, misketch_vectors(numbers, 4, SIZE_MAX / 2)), INVALID_ARGUMENT,
          "cannot have a length");
    FAILS(estimate(NULL, "ksg", NULL, misketch_vectors(numbers, 4, 0)), INVALID_ARGUMENT, "width 0");
    FAILS(estimate(NULL, "mle", NULL, misketch_text(text, 4)), INVALID_ARGUMENT,
          "row 2 of x is not valid UTF-8 at byte 3");
    FAILS(estimate(NULL, "ksg", NULL, misketch_text((const char *[]){"a", "b", "a", "b"}, 4)),
          INVALID_ARGUMENT, "does not accept");
    FAILS(estimate(NULL, "ksg", NULL, misketch_numbers((double[]){1, 2, 3, NAN}, 4)), NO_ESTIMATE,
          "too few rows");
    x.values = (const char *)numbers + 1;
    FAILS(estimate(NULL, "mle", NULL, x), INVALID_ARGUMENT, "not aligned");
    x.values = numbers, x.kind = MISKETCH_LABELS;
    FAILS(estimate(NULL, "mle", NULL, x), INVALID_ARGUMENT, "must be text or integers");
    x.storage = 99;
    FAILS(estimate(NULL, "mle", NULL, x), INVALID_ARGUMENT, "storage of x is 99");
    x.kind = 0;
    FAILS(estimate(NULL, "mle", NULL, x), INVALID_ARGUMENT, "kind of x is 0");
    x = misketch_text(text, 4), x.missing = (uint8_t[]){0, 0, 1, 0};
    OK(estimate(NULL, "mle", NULL, x));
    OK(estimate(NULL, "mle", NULL,
                misketch_codes((uint32_t[]){UINT32_MAX, UINT32_MAX, 1u << 31, 1u << 31}, 4)));
    REQUIRE(mi.rows == 4 && fabs(mi.mi - log(2)) < 1e-12);
}

static void a_bad_name_or_plugin_is_refused(const char *plugin) {
    const misketch_column x = misketch_numbers(numbers, 4);
    misketch_registry *registry;
    OK(misketch_registry_new(&registry, &error));
    FAILS(estimate(NULL, "mlee", NULL, x), UNKNOWN_NAME, "did you mean \"mle\"?");
    FAILS(estimate(NULL, "\xff", NULL, x), INVALID_ARGUMENT, "name is not valid UTF-8");
    FAILS(estimate(NULL, "ksg", "fast", x), INVALID_OPTION, "no option \"mode\"");
    FAILS(misketch_registry_load_plugin(registry, "libm.so.6", &error), PLUGIN, "cannot read");
    OK(misketch_registry_load_plugin(registry, plugin, &error));
    FAILS(misketch_registry_load_plugin(registry, plugin, &error), PLUGIN, "already taken");
    FAILS(estimate(registry, "faulty", "panic", x), FAILED, "it panicked: lost at row 4");
    FAILS(estimate(registry, "faulty", "nan", x), FAILED, "NaN");
    FAILS(estimate(NULL, "faulty", NULL, x), UNKNOWN_NAME, "faulty");
    misketch_registry_free(registry);
}

static misketch_status count_calls(void *user_data, const misketch_sample *sample, misketch_reply *reply) {
    ++*(int *)user_data;
    reply->mi_raw = sample->x->numbers[0];
    return MISKETCH_OK;
}

static void negate(void *user_data) { *(int *)user_data *= -1; }

static void a_callback_gets_its_user_data_until_it_is_released(void) {
    int calls = 0;
    misketch_registry *registry;
    OK(misketch_registry_new(&registry, &error));
    misketch_estimator_def definition = {.struct_size = sizeof definition,
                                         .name = "first",
                                         .description = "The first x, for show",
                                         .kinds = MISKETCH_NUMBERS,
                                         .user_data = &calls,
                                         .estimate = count_calls};
    definition.release = negate;
    OK(misketch_registry_add_estimator(registry, &definition, &error));
    OK(estimate(registry, "first", NULL, misketch_numbers((double[]){NAN, 0.25, 1, 1}, 4)));
    FAILS(misketch_registry_add_estimator(registry, &definition, &error), PLUGIN, "already taken");
    REQUIRE(calls == 1 && mi.mi == 0.25 && mi.rows == 3);
    misketch_registry_free(registry);
    REQUIRE(calls == -1);
}

static misketch_status try_options(const void *options, misketch_column key, misketch_target **sketch) {
    const misketch_column target = misketch_numbers(numbers, key.rows);
    misketch_target_builder *builder = NULL;
    misketch_status status = misketch_target_builder_new(NULL, options, MISKETCH_NUMBERS, &builder, &error);
    if (status) return status;
    FAILS(misketch_target_builder_push(builder, &key, 0, &target, &error), INVALID_ARGUMENT,
          "at least one column");
    OK(misketch_target_builder_push(builder, &key, 1, &target, &error));
    OK(misketch_target_builder_finish(builder, sketch, &error));
    FAILS(misketch_target_builder_push(builder, &key, 1, &target, &error), INVALID_ARGUMENT,
          "already finished");
    misketch_target_builder_free(builder);
    return status;
}

static void options_of_an_older_or_newer_caller_work(void) {
    const misketch_column key = misketch_numbers(numbers, 4);
    struct {
        misketch_sketch_options known;
        uint64_t added;
    } newer = {{.struct_size = sizeof newer, .size = 2}, 0};
    size_t *older = malloc(2 * sizeof *older); /* on the heap, where reading past it is noticed */
    misketch_target *sketch;
    older[0] = 2 * sizeof *older, older[1] = 2;
    for (int at = 0; at < 2; at++) {
        misketch_sketch_info *info;
        OK(try_options(at ? (void *)&newer : older, key, &sketch));
        OK(misketch_target_info(sketch, &info, &error));
        REQUIRE(info->kept == 2 && info->rows == 4 && !strcmp(info->sampler, "tupsk"));
        misketch_sketch_info_free(info), misketch_target_free(sketch);
    }
    free(older);
    newer.added = 1;
    FAILS(try_options(&newer, key, &sketch), INVALID_ARGUMENT, "upgrade libmisketch");
    FAILS(try_options(&(misketch_sketch_options){0}, key, &sketch), INVALID_ARGUMENT, "struct_size is 0");
    newer.added = 0, newer.known.key_rules = "strict";
    FAILS(try_options(&newer, key, &sketch), INVALID_OPTION, "loose, exact");
}

static void keys_match_whatever_stores_them_and_sketches_must_fit(void) {
    const misketch_column text = misketch_text((const char *[]){"1", "0.1", "18446744073709551615"}, 3);
    const misketch_column value = misketch_numbers(numbers, 3);
    const misketch_column keys[] = {
        {MISKETCH_NUMBERS, MISKETCH_F32, 2, 1, (float[]){1, 0.1f}, NULL, NULL},
        {MISKETCH_LABELS, MISKETCH_U64, 3, 1, (uint64_t[]){1, UINT64_MAX - 1, UINT64_MAX}, NULL, NULL},
        {MISKETCH_LABELS, MISKETCH_TEXT, 2, 0, (const char *[]){"12", "0.12"}, (size_t[]){1, 3}, NULL}};
    misketch_candidate_builder *builder;
    misketch_candidate *candidate;
    misketch_target *target;
    misketch_joined *joined;
    misketch_bytes *bytes;
    misketch_feature feature = {"rain", MISKETCH_NUMBERS, "mode", NULL, 1};
    FAILS(misketch_candidate_builder_new(NULL, NULL, &feature, 1, &builder, &error), INVALID_ARGUMENT, "NULL");
    feature.agg_options = &(misketch_option){"limit", "0"};
    FAILS(misketch_candidate_builder_new(NULL, NULL, &feature, 1, &builder, &error), INVALID_OPTION, "limit");
    feature.agg = NULL, feature.agg_option_count = 0;
    OK(misketch_candidate_builder_new(NULL, NULL, &feature, 1, &builder, &error));
    FAILS(misketch_candidate_builder_push(builder, keys, 1, &value, 1, &error), INVALID_ARGUMENT,
          "expected 2 rows");
    OK(misketch_candidate_builder_push(builder, &text, 1, &value, 1, &error));
    OK(misketch_candidate_builder_finish(builder, &candidate, &error));
    for (int at = 0; at < 3; at++) {
        OK(try_options(NULL, keys[at], &target));
        FAILS(misketch_join(target, candidate, "rainy", &joined, &error), UNKNOWN_NAME,
              "did you mean \"rain\"?");
        OK(misketch_join(target, candidate, "rain", &joined, &error));
        REQUIRE(joined->rows == 2);
        misketch_joined_free(joined), misketch_target_free(target);
    }
    OK(try_options(&(misketch_sketch_options){.struct_size = sizeof(misketch_sketch_options), .seed = 1},
                   text, &target));
    FAILS(misketch_join(target, candidate, "rain", &joined, &error), INCOMPATIBLE, "seed");
    OK(misketch_target_to_bytes(target, &bytes, &error));
    FAILS(misketch_target_from_bytes(bytes->data, bytes->length - 1, &target, &error), CORRUPT,
          "not a valid sketch");
    FAILS(misketch_target_save(target, "no/folder", &error), IO, "no/folder");
    FAILS(misketch_target_load("absent", &target, &error), IO, "absent");
    OK(misketch_target_save(target, "saved", &error));
    FAILS(misketch_candidate_load("saved", &candidate, &error), INVALID_ARGUMENT,
          "\"saved\": expected a candidate");
    misketch_bytes_free(bytes), misketch_target_free(target);
    misketch_candidate_free(candidate), misketch_candidate_builder_free(builder);
}

static void a_bad_search_is_refused(void) {
    static producer p;
    struct ArrowArrayStream stream = produce(&p, "sales", 1);
    const misketch_key key = {(const char *[]){"id"}, 1};
    const misketch_search_options prune = {.struct_size = sizeof prune, .flags = MISKETCH_PRUNE};
    misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "sale"};
    misketch_table *table;
    misketch_lake *lake;
    misketch_search_result *result;
    OK(misketch_table_from_arrow("t", &stream, &table, &error));
    FAILS(misketch_lake_open("absent", NULL, &lake, &error), IO, "absent");
    FAILS(misketch_lake_from_tables((const misketch_table *[]){table, table}, 2, NULL, &lake, &error),
          INVALID_ARGUMENT, "two tables");
    OK(misketch_lake_from_tables(NULL, 0, NULL, &lake, &error));
    FAILS(misketch_search(NULL, &query, lake, NULL, &result, &error), INVALID_ARGUMENT, "table is NULL");
    query.table = table;
    FAILS(misketch_search(NULL, &query, lake, NULL, &result, &error), TABLE, "did you mean \"sales\"?");
    query.target = "sales";
    FAILS(misketch_search(NULL, &query, lake, &prune, &result, &error), INVALID_OPTION, "flags holds 0x8");
    const misketch_search_options all = {.struct_size = sizeof all, .flags = MISKETCH_ALL, .top = 2};
    FAILS(misketch_search(NULL, &query, lake, &all, &result, &error), INVALID_OPTION, "with MISKETCH_ALL");
    const misketch_augment_options named = {
        .struct_size = sizeof named, .top = 2, .columns = (const char *[]){"x"}, .column_count = 1};
    misketch_augment_report *report;
    FAILS(misketch_augment(NULL, &query, lake, "out.csv", &named, &report, &error), INVALID_OPTION, "with columns");
    OK(misketch_search(NULL, &query, lake, NULL, &result, &error));
    REQUIRE(result->hit_count == 0 && result->reason != NULL);
    misketch_search_result_free(result);
    query.read = &(misketch_option){"delimeter", ";"}, query.read_count = 1;
    FAILS(misketch_search(NULL, &query, lake, NULL, &result, &error), INVALID_OPTION, "delimiter");
    misketch_lake_free(lake), misketch_table_free(table);
}

static void own_rows_are_scored_by_the_key_rules_of_the_options(void) {
    char text[40][8];
    const char *names[40];
    double values[40];
    for (int row = 0; row < 40; row++) {
        snprintf(text[row], sizeof text[row], "%c%d", row % 2 ? 'k' : 'K', row / 2);
        names[row] = text[row], values[row] = row / 2;
    }
    const misketch_column key = misketch_text(names, 40), x = misketch_numbers(values, 40);
    const misketch_sketch_options exact = {.struct_size = sizeof exact, .key_rules = "exact"};
    misketch_adjusted score;
    OK(misketch_key_adjusted(&key, 1, &x, &x, NULL, &score, &error));
    REQUIRE(score.keys == 20);
    OK(misketch_key_adjusted(&key, 1, &x, &x, &exact, &score, &error));
    REQUIRE(score.keys == 40);
    FAILS(misketch_key_adjusted(NULL, 0, &x, &x, NULL, &score, &error), INVALID_ARGUMENT, "key_count is 0");
}

static void write_table(const char *path, const char *header, int rows) {
    FILE *file = fopen(path, "w");
    REQUIRE(file != NULL);
    fprintf(file, "%s\n", header);
    for (int row = 0; row < rows; row++) fprintf(file, "k%d,%d.5,%d.5\n", row, row, 2 * row);
    fclose(file);
}

static void what_was_left_out_is_listed(void) {
    const char *paths[] = {"query.csv", "copies.csv", "few.csv", "fewer.csv"};
    const int rows[] = {200, 200, 4, 3};
    misketch_table *tables[4];
    for (int at = 0; at < 4; at++) {
        write_table(paths[at], at ? "id,a,b" : "id,y,z", rows[at]);
        OK(misketch_table_open(paths[at], &tables[at], &error));
    }
    const misketch_key key = {(const char *[]){"id"}, 1};
    const misketch_query query = {
        .struct_size = sizeof query, .table = tables[0], .keys = &key, .key_count = 1, .target = "y"};
    misketch_lake *lake;
    misketch_augment_report *report;
    OK(misketch_lake_from_tables((const misketch_table *const *)tables + 1, 3, NULL, &lake, &error));
    OK(misketch_augment(NULL, &query, lake, "out.csv", NULL, &report, &error));
    REQUIRE(report->skipped_count == 2 && report->skipped[1]->struct_size == sizeof(misketch_skipped));
    REQUIRE(strcmp(report->skipped[1]->table, "fewer.csv") == 0);
    REQUIRE(report->passed_over_count == 2 && strcmp(report->passed_over[1]->column, "b") == 0);
    REQUIRE(report->passed_over[1]->struct_size == sizeof(misketch_passed_over));
    misketch_augment_report_free(report), misketch_lake_free(lake);
    for (int at = 0; at < 4; at++) misketch_table_free(tables[at]);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    a_null_argument_is_named();
    freeing_null_does_nothing();
    a_bad_column_is_refused();
    a_bad_name_or_plugin_is_refused(argv[1]);
    a_callback_gets_its_user_data_until_it_is_released();
    options_of_an_older_or_newer_caller_work();
    keys_match_whatever_stores_them_and_sketches_must_fit();
    a_bad_search_is_refused();
    own_rows_are_scored_by_the_key_rules_of_the_options();
    what_was_left_out_is_listed();
    return 0;
}
