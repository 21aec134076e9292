/* Prints the JSON of each operation on a line of its own, and then the report of the search. Run it in an
 * empty folder, with a query and a lake like those in examples/. tests/python compares it with the command.
 */
#include "status.h"

int main(int count, char **arguments) {
    REQUIRE(count == 4);
    misketch_table *table, *candidate;
    misketch_lake *lake;
    OK(misketch_table_open(arguments[1], &table, &error));
    OK(misketch_lake_open(arguments[2], NULL, &lake, &error));
    OK(misketch_table_open(arguments[3], &candidate, &error));
    const misketch_key key = {(const char *[]){"zip"}, 1};
    const misketch_query query = {
        .struct_size = sizeof query, .table = table, .keys = &key, .key_count = 1, .target = "trips"};
    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = &(misketch_option){"report", "true"}, .setting_count = 1};
    const misketch_estimate_options pair = {.struct_size = sizeof pair,
                                            .settings = &(misketch_option){"right-key", "zip_code"},
                                            .setting_count = 1};
    /* The size of an index depends on the order in which its tables are finished. */
    const misketch_index_options in_order = {.struct_size = sizeof in_order, .threads = 1};

    misketch_search_result *found;
    misketch_estimate_result *estimate;
    misketch_augment_report *augmented, *applied;
    misketch_index_report *indexed;
    misketch_bytes *of_table, *of_index;
    OK(misketch_search(NULL, &query, lake, &options, &found, &error));
    OK(misketch_estimate(NULL, &query, candidate, "population", &pair, &estimate, &error));
    OK(misketch_augment_to_columns(NULL, &query, lake, NULL, &augmented, &error));
    OK(misketch_apply_to_columns(NULL, augmented->plan, table, NULL, &applied, &error));
    OK(misketch_index(NULL, lake, "c.index", &in_order, &indexed, &error));
    OK(misketch_table_describe(NULL, candidate, NULL, &of_table, &error));
    OK(misketch_index_describe("c.index", &of_index, &error));
    puts(found->json), puts(estimate->json), puts(augmented->json), puts(applied->json), puts(indexed->json);
    puts((const char *)of_table->data), puts((const char *)of_index->data);
    fputs(found->html, stdout);

    misketch_search_result_free(found), misketch_estimate_result_free(estimate);
    misketch_augment_report_free(augmented), misketch_augment_report_free(applied);
    misketch_index_report_free(indexed), misketch_bytes_free(of_table), misketch_bytes_free(of_index);
    misketch_lake_free(lake), misketch_table_free(table), misketch_table_free(candidate);
    return 0;
}
