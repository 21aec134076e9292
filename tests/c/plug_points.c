/* Registers all four plug points from callbacks, and builds, stores, merges and searches with them.
 * Run it in an empty folder. */
#include "four.h"
#include "status.h"

static misketch_registry *registry;
static const misketch_option salt = {"salt", "7"}, skip = {"skip", "1"}, twice = {"times", "2"};
static const misketch_sketch_options own = {.struct_size = sizeof own,
                                            .hasher = "stirred",
                                            .hasher_options = &salt,
                                            .hasher_option_count = 1,
                                            .sampler = "lowest",
                                            .sampler_options = &skip,
                                            .sampler_option_count = 1};

/* One value for each of three keys, under "width" and "max". The sketch goes through a file. */
static misketch_candidate *stored(const misketch_sketch_options *options, const misketch_option *times,
                                  const double values[3]) {
    const misketch_feature features[] = {{"x", MISKETCH_NUMBERS, "width", times, times != NULL},
                                         {"x", MISKETCH_NUMBERS, "max", NULL, 0}};
    const misketch_column key = misketch_text((const char *[]){"a", "b", "c"}, 3),
                          x = misketch_numbers(values, 3);
    misketch_candidate_builder *builder;
    misketch_candidate *built, *loaded;
    OK(misketch_candidate_builder_new(registry, options, features, 2, &builder, &error));
    OK(misketch_candidate_builder_push(builder, &key, 1, &x, 1, &error));
    OK(misketch_candidate_builder_finish(builder, &built, &error));
    OK(misketch_candidate_save(built, "part.sketch", &error));
    OK(misketch_candidate_load("part.sketch", &loaded, &error));
    misketch_candidate_builder_free(builder), misketch_candidate_free(built);
    return loaded;
}

static void stored_sketches_merge_and_join(void) {
    const misketch_column key = misketch_text((const char *[]){"a", "b", "c"}, 3);
    const misketch_column y = misketch_numbers((double[]){1, 2, 3}, 3);
    misketch_candidate *first = stored(&own, &twice, (double[]){0, 10, 5});
    misketch_candidate *later = stored(&own, &twice, (double[]){50, 13, 1}), *merged;
    misketch_target_builder *builder;
    misketch_target *target;
    misketch_joined *widths, *maxima;
    misketch_estimator *largest;
    misketch_sketch_info *info;
    misketch_mi mi;
    FAILS(misketch_candidate_merge(NULL, first, later, &merged, &error), UNKNOWN_NAME, "");
    OK(misketch_candidate_merge(registry, first, later, &merged, &error));
    OK(misketch_target_builder_new(registry, &own, MISKETCH_NUMBERS, &builder, &error));
    OK(misketch_target_builder_push(builder, &key, 1, &y, &error));
    OK(misketch_target_builder_finish(builder, &target, &error));
    OK(misketch_join(target, merged, "x", &widths, &error));
    OK(misketch_join_by(target, merged, "x", "max", &maxima, &error));

    /* The sampler skipped the row of "a". */
    const double *width = widths->feature.values, *max = maxima->feature.values;
    REQUIRE(widths->rows == 2 && width[0] == 6 && width[1] == 8 && max[0] == 13 && max[1] == 5);
    OK(misketch_estimator_new(registry, "largest", NULL, 0, &largest, &error));
    OK(misketch_mutual_info(largest, &widths->feature, &widths->target, &mi, &error));
    REQUIRE(mi.mi == 8);

    OK(misketch_candidate_info(merged, &info, &error));
    REQUIRE(info->key_parts == 1 && info->hasher_option_count == 1 &&
            !strcmp(info->hasher_options->value, "7"));
    REQUIRE(info->sampler_option_count == 1 && !strcmp(info->sampler_options->name, "skip"));
    REQUIRE(info->features->agg_option_count == 1 && !strcmp(info->features->agg_options->value, "2"));
    misketch_sketch_info_free(info), misketch_estimator_free(largest);
    misketch_joined_free(widths), misketch_joined_free(maxima);
    misketch_target_free(target), misketch_target_builder_free(builder);
    misketch_candidate_free(first), misketch_candidate_free(later), misketch_candidate_free(merged);
}

static void a_merge_names_the_option_that_differs(void) {
    const double values[] = {1, 2, 3};
    misketch_sketch_options unsalted = own, unskipped = own;
    unsalted.hasher_option_count = 0, unskipped.sampler_option_count = 0;
    misketch_candidate *first = stored(&own, &twice, values), *merged;
    misketch_candidate *others[] = {stored(&unsalted, &twice, values), stored(&unskipped, &twice, values),
                                    stored(&own, NULL, values)};
    const char *words[] = {"salt=7", "skip=1", "times=2"};
    for (int at = 0; at < 3; at++) {
        FAILS(misketch_candidate_merge(registry, first, others[at], &merged, &error), INCOMPATIBLE,
              words[at]);
        misketch_candidate_free(others[at]);
    }
    misketch_candidate_free(first);
}

/* In lake/rises.csv the width of "x" is 1, 3, 5 or 7 by the target, and its mean is 0. */
static void tables_are_indexed_searched_and_estimated(void) {
    const misketch_option settings[] = {
        {"hasher", "stirred"},        {"hasher-option", "salt=7"}, {"agg", "width"},
        {"agg-option", "times=2"},    {"estimator", "largest"},    {"sampler", "lowest"},
        {"sampler-option", "skip=50"}};
    const misketch_index_options index = {
        .struct_size = sizeof index, .settings = settings, .setting_count = 4};
    const misketch_search_options search = {
        .struct_size = sizeof search, .settings = settings, .setting_count = 5};
    const misketch_estimate_options one = {
        .struct_size = sizeof one, .settings = settings, .setting_count = 7};
    const misketch_key key = {(const char *[]){"id"}, 1};
    misketch_query query = {.struct_size = sizeof query, .keys = &key, .key_count = 1, .target = "y"};
    misketch_table *table, *rises;
    misketch_lake *lakes[2];
    misketch_index_report *report;
    misketch_search_result *found;
    misketch_estimate_result *result;
    write_lake();
    OK(misketch_table_open("query.csv", &table, &error));
    query.table = table;
    OK(misketch_lake_open("lake/rises.csv", NULL, &lakes[0], &error));
    OK(misketch_index(registry, lakes[0], "index", &index, &report, &error));
    OK(misketch_lake_open("index", NULL, &lakes[1], &error));
    FAILS(misketch_search(NULL, &query, lakes[1], NULL, &found, &error), UNKNOWN_NAME, "load its plugin");
    for (int at = 0; at < 2; at++) {
        OK(misketch_search(registry, &query, lakes[at], &search, &found, &error));
        REQUIRE(found->hit_count == 1 && !strcmp(found->hits[0]->agg, "width") && found->hits[0]->mi == 14);
        misketch_search_result_free(found), misketch_lake_free(lakes[at]);
    }
    OK(misketch_table_open("lake/rises.csv", &rises, &error));
    OK(misketch_estimate(registry, &query, rises, "x", &one, &result, &error));
    REQUIRE(result->rows == 150 && result->mi == 14);
    misketch_estimate_result_free(result), misketch_index_report_free(report);
    misketch_table_free(rises), misketch_table_free(table);
}

static void the_checks_pass_three_and_fail_the_estimator(void) {
    const char *entries[][2] = {
        {"hasher", "stirred"}, {"sampler", "lowest"}, {"aggregator", "width"}, {"estimator", "largest"}};
    misketch_check_report *report;
    for (int at = 0; at < 4; at++) {
        size_t failed = 0;
        OK(misketch_registry_check(registry, entries[at][0], entries[at][1], NULL, 0, &report, &error));
        for (size_t one = 0; one < report->check_count; one++) {
            const misketch_check *check = report->checks[one];
            if (strcmp(check->outcome, "failed")) continue;
            if (at < 3) fprintf(stderr, "%s: %s\n", check->name, check->detail);
            failed++;
        }
        REQUIRE(report->check_count > 1 && report->failed == failed && (failed > 0) == (at == 3));
        misketch_check_report_free(report);
    }
    FAILS(misketch_registry_check(registry, "hash", "stirred", NULL, 0, &report, &error), INVALID_ARGUMENT,
          "hasher");
    FAILS(misketch_registry_check(registry, "hasher", "stirred", &(misketch_option){"salt", "x"}, 1, &report,
                                  &error),
          INVALID_OPTION, "a whole number");
}

static void a_bad_definition_is_refused(void) {
    misketch_aggregator_def unfinished = aggregator;
    unfinished.name = "other", unfinished.finish = NULL;
    FAILS(misketch_registry_add_aggregator(registry, &unfinished, &error), PLUGIN, "finish");
    FAILS(misketch_registry_add_hasher(registry, &hasher, &error), PLUGIN, "already taken");
    FAILS(misketch_registry_add_sampler(registry, NULL, &error), INVALID_ARGUMENT, "definition is NULL");
}

int main(void) {
    OK(misketch_registry_new(&registry, &error));
    OK(misketch_registry_add_hasher(registry, &hasher, &error));
    OK(misketch_registry_add_sampler(registry, &sampler, &error));
    OK(misketch_registry_add_aggregator(registry, &aggregator, &error));
    OK(misketch_registry_add_estimator(registry, &estimator, &error));
    stored_sketches_merge_and_join();
    a_merge_names_the_option_that_differs();
    the_checks_pass_three_and_fail_the_estimator();
    a_bad_definition_is_refused();
    tables_are_indexed_searched_and_estimated();
    misketch_registry_free(registry);
    return 0;
}
