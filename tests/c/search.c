/* Run it in the examples folder. */
#include <misketch.h>
#include <stdio.h>

int main(void) {
    misketch_table *table = NULL;
    misketch_lake *lake = NULL;
    misketch_search_result *found = NULL;
    misketch_error *error = NULL;

    int failed =
        misketch_table_open("taxi.csv", &table, &error) || misketch_lake_open("lake", NULL, &lake, &error);
    const misketch_key key = {(const char *[]){"zip"}, 1};
    const misketch_query query = {
        .struct_size = sizeof query, .table = table, .keys = &key, .key_count = 1, .target = "trips"};
    failed = failed || misketch_search(NULL, &query, lake, NULL, &found, &error);
    for (size_t at = 0; !failed && at < found->hit_count; at++)
        printf("%s %s %.3f\n", found->hits[at]->table, found->hits[at]->column, found->hits[at]->score);

    if (failed) fprintf(stderr, "%s\n", misketch_error_message(error));
    misketch_error_free(error);
    misketch_search_result_free(found);
    misketch_lake_free(lake);
    misketch_table_free(table);
    return failed;
}
