/* Uses the whole C API and prints what it finds. tests/reference prints the same through the Rust API.
 * Usage: values LAPLACE_PLUGIN QUERY_TABLE LAKE_FOLDER, in an empty folder. */
#include "common.h"

static misketch_error *error;
#define TRY(call)                                                                                            \
    ((call) ? (fprintf(stderr, "line %d: %s\n", __LINE__, misketch_error_message(error)), exit(1)) : (void)0)

static misketch_registry *registry;
static table left, right;

static void estimate(const char *name, const char *option, const char *value, misketch_column x,
                     misketch_column y) {
    const misketch_option options[] = {{option, value}};
    misketch_estimator *estimator;
    misketch_mi mi;
    TRY(misketch_estimator_new(registry, name, options, option ? 1 : 0, &estimator, &error));
    TRY(misketch_mutual_info(estimator, &x, &y, &mi, &error));
    misketch_estimator_free(estimator);
    print_mi(mi);
}

static void from_arrays(void) {
    const misketch_column label = misketch_text(left.label, ROWS),
                          number = misketch_numbers(left.number, ROWS);
    const misketch_column code = misketch_codes(left.code, ROWS), city = misketch_text(left.city, ROWS);
    misketch_column day = misketch_integers(left.day, ROWS);
    misketch_adjusted adjusted;
    day.missing = left.no_day;
    estimate("auto", NULL, NULL, label, number);
    estimate("auto", NULL, NULL, label, code);
    estimate("auto", NULL, NULL, day, number);
    estimate("ksg", "k", "5", misketch_vectors(left.vector, ROWS, 2), number);
    estimate("laplace", "alpha", "0.5", label, code);
    const misketch_sketch_options seeded = {.struct_size = sizeof seeded, .seed = 3};
    TRY(misketch_key_adjusted(&city, 1, &code, &number, &seeded, &adjusted, &error));
    print_adjusted(adjusted);
}

static void key_of(const table *t, size_t first, size_t rows, misketch_column key[2]) {
    key[0] = misketch_text(t->city + first, rows);
    key[1] = misketch_integers(t->day + first, rows);
    key[1].missing = t->no_day + first;
}

static misketch_target *sketch_target(const misketch_sketch_options *options) {
    misketch_target_builder *builder;
    misketch_target *sketch;
    TRY(misketch_target_builder_new(NULL, options, MISKETCH_NUMBERS, &builder, &error));
    for (size_t first = 0; first < ROWS; first += 200) {
        misketch_column key[2], target = misketch_numbers(left.number + first, 200);
        key_of(&left, first, 200, key);
        TRY(misketch_target_builder_push(builder, key, 2, &target, &error));
    }
    TRY(misketch_target_builder_finish(builder, &sketch, &error));
    misketch_target_builder_free(builder);
    return sketch;
}

static misketch_candidate *sketch_half(const misketch_sketch_options *options, const char *agg,
                                       size_t first) {
    const size_t rows = ROWS / 2;
    const misketch_feature features[] = {{"number", MISKETCH_NUMBERS, agg, NULL, 0},
                                         {"label", MISKETCH_LABELS, NULL, NULL, 0},
                                         {"vector", MISKETCH_VECTORS, "avg", NULL, 0}};
    const misketch_column values[] = {misketch_numbers(right.number + first, rows),
                                      misketch_text(right.label + first, rows),
                                      misketch_vectors(right.vector + 2 * first, rows, 2)};
    misketch_candidate_builder *builder;
    misketch_candidate *sketch;
    misketch_column key[2];
    key_of(&right, first, rows, key);
    TRY(misketch_candidate_builder_new(NULL, options, features, 3, &builder, &error));
    TRY(misketch_candidate_builder_push(builder, key, 2, values, 3, &error));
    TRY(misketch_candidate_builder_finish(builder, &sketch, &error));
    misketch_candidate_builder_free(builder);
    return sketch;
}

/* Each sketch goes through bytes and through a file before it is joined. */
static void from_sketches(const misketch_sketch_options *options, const char *agg, const char *feature) {
    misketch_target *target[3] = {sketch_target(options)};
    misketch_candidate *candidate[5] = {sketch_half(options, agg, 0), sketch_half(options, agg, ROWS / 2)};
    misketch_bytes *bytes[2];
    misketch_sketch_info *info[2];
    misketch_joined *joined;
    misketch_adjusted adjusted;

    TRY(misketch_candidate_merge(NULL, candidate[0], candidate[1], &candidate[2], &error));
    TRY(misketch_target_to_bytes(target[0], &bytes[0], &error));
    TRY(misketch_candidate_to_bytes(candidate[2], &bytes[1], &error));
    TRY(misketch_target_from_bytes(bytes[0]->data, bytes[0]->length, &target[1], &error));
    TRY(misketch_candidate_from_bytes(bytes[1]->data, bytes[1]->length, &candidate[3], &error));
    TRY(misketch_target_save(target[1], "target.sketch", &error));
    TRY(misketch_candidate_save(candidate[3], "candidate.sketch", &error));
    TRY(misketch_target_load("target.sketch", &target[2], &error));
    TRY(misketch_candidate_load("candidate.sketch", &candidate[4], &error));
    TRY(misketch_target_info(target[2], &info[0], &error));
    TRY(misketch_candidate_info(candidate[4], &info[1], &error));
    TRY(misketch_join(target[2], candidate[4], feature, &joined, &error));
    for (int at = 0; at < 3; at++) misketch_target_free(target[at]);
    for (int at = 0; at < 5; at++) misketch_candidate_free(candidate[at]);

    for (int at = 0; at < 2; at++) {
        printf("bytes %llx\n", digest(bytes[at]->data, bytes[at]->length));
        print_info(info[at]);
        misketch_bytes_free(bytes[at]);
        misketch_sketch_info_free(info[at]);
    }
    print_joined(joined);
    estimate("auto", NULL, NULL, joined->feature, joined->target);
    if (joined->feature.kind != MISKETCH_VECTORS) {
        TRY(misketch_joined_key_adjusted(joined, &adjusted, &error));
        print_adjusted(adjusted);
    }
    misketch_joined_free(joined);
}

static void search(const misketch_query *query, const misketch_lake *lake,
                   const misketch_search_options *options) {
    misketch_search_result *result;
    TRY(misketch_search(registry, query, lake, options, &result, &error));
    printf("search %zu %zu %zu\n", result->tables, result->scored, result->skipped_count);
    for (size_t at = 0; at < result->hit_count; at++) print_hit(result->hits[at]);
    misketch_search_result_free(result);
}

static void from_files(const char *query_path, const char *lake_path) {
    const char *date[] = {"date"}, *zip[] = {"zip"};
    const misketch_key keys[] = {{date, 1}, {zip, 1}};
    const misketch_option alpha = {"alpha", "2"}, read = {"labels", "population"};
    const misketch_lake_options small = {
        .struct_size = sizeof small, .size = 128, .seed = 5, .read = &read, .read_count = 1};
    const misketch_search_options by_mi = {.struct_size = sizeof by_mi,
                                           .threads = 2,
                                           .flags = MISKETCH_SORT_BY_MI,
                                           .top = 3,
                                           .estimator = "laplace",
                                           .options = &alpha,
                                           .option_count = 1};
    const misketch_augment_options two = {.struct_size = sizeof two, .top = 2};
    misketch_query query = {.struct_size = sizeof query, .keys = keys, .key_count = 2, .target = "trips"};
    misketch_table *trips;
    misketch_lake *folder, *index;
    misketch_index_report *indexed;
    misketch_augment_report *augmented;

    TRY(misketch_table_open(query_path, &trips, &error));
    query.table = trips;
    TRY(misketch_lake_open(lake_path, &small, &folder, &error));
    TRY(misketch_index(NULL, folder, "index", NULL, &indexed, &error));
    printf("index %zu %zu\n", indexed->tables, indexed->tables_added);
    TRY(misketch_lake_open("index", NULL, &index, &error));
    search(&query, index, &by_mi);
    TRY(misketch_augment(NULL, &query, folder, "augmented.csv", &two, &augmented, &error));
    print_augmented(augmented);

    misketch_augment_report_free(augmented);
    misketch_index_report_free(indexed);
    misketch_lake_free(index);
    misketch_lake_free(folder);
    misketch_table_free(trips);
}

static void from_arrow(void) {
    static producer sales, shops;
    struct ArrowArrayStream first = produce(&sales, "sales", 1), second = produce(&shops, "area", 2), output;
    const char *id[] = {"id"};
    const misketch_key key = {id, 1};
    const misketch_search_options all = {.struct_size = sizeof all, .flags = MISKETCH_ALL | MISKETCH_EXACT};
    misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "sales"};
    misketch_table *once, *kept;
    misketch_lake *lake;
    misketch_augment_report *report;

    TRY(misketch_table_from_arrow("shops", &second, &kept, &error));
    TRY(misketch_lake_from_tables((const misketch_table *[]){kept}, 1, NULL, &lake, &error));
    misketch_table_free(kept);

    TRY(misketch_table_from_arrow_once("sales", &first, &once, &error));
    REQUIRE(!first.release && !second.release && !sales.sent);
    query.table = once;
    search(&query, lake, &all);
    REQUIRE(misketch_augment_to_arrow(NULL, &query, lake, &output, NULL, &report, NULL) != MISKETCH_OK);
    misketch_table_free(once);
    REQUIRE(sales.held == 0);

    first = produce(&sales, "sales", 1);
    TRY(misketch_table_from_arrow("sales", &first, &kept, &error));
    query.table = kept;
    TRY(misketch_augment_to_arrow(NULL, &query, lake, &output, NULL, &report, &error));
    misketch_table_free(kept);
    misketch_lake_free(lake);
    print_augmented(report);
    print_stream(&output);
    misketch_augment_report_free(report);
    REQUIRE(sales.held == 0 && shops.held == 0);
}

int main(int argc, char **argv) {
    const misketch_sketch_options whole = {.struct_size = sizeof whole, .size = SIZE_MAX};
    misketch_listing *listing;
    REQUIRE(argc == 4);
    fill(&left, 1);
    fill(&right, 10);
    printf("version %s\n", misketch_version());
    TRY(misketch_registry_new(&registry, &error));
    TRY(misketch_registry_load_plugin(registry, argv[1], &error));
    TRY(misketch_registry_list(registry, &listing, &error));

    for (size_t at = 0; at < listing->entry_count; at++) {
        const misketch_entry *entry = listing->entries[at];
        misketch_sketch_options options = {.struct_size = sizeof options, .size = 150, .seed = 7};
        print_entry(entry);
        if (!strcmp(entry->role, "estimator")) continue;
        if (!strcmp(entry->role, "hasher")) options.hasher = entry->name;
        if (!strcmp(entry->role, "sampler")) options.sampler = entry->name;
        from_sketches(&options, entry->kinds & MISKETCH_NUMBERS ? entry->name : NULL, "number");
    }
    from_sketches(NULL, NULL, "label");
    from_sketches(&whole, NULL, "vector");
    from_arrays();
    from_files(argv[2], argv[3]);
    from_arrow();
    misketch_listing_free(listing);
    misketch_registry_free(registry);
    return 0;
}
