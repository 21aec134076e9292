/* What a hit says about its join: grain, indicator, doubt and gain. Run it in an empty folder. */
#include "status.h"

static misketch_search_result *found;
static misketch_augment_report *report;

static FILE *start(const char *path, const char *header) {
    FILE *file = fopen(path, "w");
    REQUIRE(file && fprintf(file, "%s\n", header) > 0);
    return file;
}

static double noise(uint64_t seed, int at) { return (double)(mix(seed, (uint64_t)at) % 1000) / 8; }

/* Searches one table for the "y" of query.csv, by its "id", and augments the query in the same way. */
static void ask(const char *path, const char *name, const char *value) {
    const misketch_option setting = {name, value};
    const misketch_search_options search = {
        .struct_size = sizeof search, .settings = &setting, .setting_count = name != NULL};
    const misketch_augment_options augment = {
        .struct_size = sizeof augment, .settings = &setting, .setting_count = name != NULL};
    const misketch_key key = {(const char *[]){"id"}, 1};
    misketch_table *table;
    misketch_lake *lake;
    misketch_search_result_free(found), misketch_augment_report_free(report);
    OK(misketch_table_open("query.csv", &table, &error));
    OK(misketch_lake_open(path, NULL, &lake, &error));
    const misketch_query query = {
        .struct_size = sizeof query, .table = table, .keys = &key, .key_count = 1, .target = "y"};
    OK(misketch_search(NULL, &query, lake, &search, &found, &error));
    OK(misketch_augment(NULL, &query, lake, "out.csv", &augment, &report, &error));
    misketch_lake_free(lake), misketch_table_free(table);
}

static void days_join_months_and_a_lag_moves_them(void) {
    FILE *query = start("query.csv", "id,y"), *days = start("days.csv", "day,now,before");
    for (int month = 0; month < 240; month++) {
        const int year = 2000 + month / 12;
        fprintf(query, "%d-%02d,%.3f\n", year, month % 12 + 1, noise(1, month) + noise(2, month) / 4);
        for (int day = 5; day < 8; day++)
            fprintf(days, "%d-%02d-%02d,%.3f,%.3f\n", year, month % 12 + 1, day, noise(1, month),
                    noise(1, month + 1));
    }
    fclose(query), fclose(days);
    ask("days.csv", NULL, NULL);
    REQUIRE(found->hit_count > 0 && !strcmp(found->hits[0]->column, "now") &&
            !strcmp(found->hits[0]->grain, "month"));
    REQUIRE(!found->hits[0]->selected && !found->hits[0]->doubtful && found->hits[0]->where_count == 0);
    REQUIRE(report->added_count > 0 && !strcmp(report->added[0]->grain, "month"));
    ask("days.csv", "lag", "1");
    REQUIRE(found->hit_count > 0 && !strcmp(found->hits[0]->column, "before"));
}

static void a_shared_trend_is_doubtful(void) {
    FILE *query = start("query.csv", "id,y"), *trend = start("trend.csv", "id,x");
    for (int id = 0; id < 500; id++) {
        fprintf(query, "%d,%.3f\n", id, id + noise(1, id));
        fprintf(trend, "%d,%.3f\n", id, id + noise(5, id));
    }
    fclose(query), fclose(trend);
    ask("trend.csv", NULL, NULL);
    REQUIRE(found->hit_count == 0 && found->doubtful_count == 1);
    REQUIRE(found->doubtful[0]->doubtful && found->doubtful[0]->reason && !found->doubtful[0]->grain);
    ask("trend.csv", "ignore-order", "true");
    REQUIRE(found->hit_count == 1 && found->doubtful_count == 0);
}

/* The target is the sum of "a" and "b", and "twin" is "a" with a little noise. */
static void write_parts(void) {
    FILE *query = start("query.csv", "id,y"), *wide = start("wide.csv", "id,a,twin,b");
    FILE *down = start("down.csv", "id,indicator,value");
    for (int id = 0; id < 600; id++) {
        const double a = noise(1, id), b = noise(2, id) / 2;
        fprintf(query, "k%d,%.3f\n", id, a + b);
        fprintf(wide, "k%d,%.3f,%.3f,%.3f\n", id, a, a + noise(3, id) / 20, b);
        fprintf(down, "k%d,rainfall,%.3f\nk%d,people,%.3f\n", id, a, id, 1e6 * noise(4, id));
    }
    fclose(query), fclose(wide), fclose(down);
}

static void an_indicator_is_named(void) {
    ask("down.csv", NULL, NULL);
    REQUIRE(found->hit_count > 0 && report->added_count > 0);
    const misketch_hit *hit = found->hits[0];
    REQUIRE(hit->where_count == 1 && !strcmp(hit->where->name, "indicator") &&
            !strcmp(hit->where->value, "rainfall"));
    REQUIRE(!strcmp(hit->shape, "stored") && !strcmp(report->added[0]->where->value, "rainfall"));
}

static void a_selection_lists_its_steps(void) {
    ask("wide.csv", "select", "true");
    REQUIRE(found->hit_count >= 2 && report->added_count == found->hit_count);
    const misketch_hit *first = found->hits[0], *second = found->hits[1];
    REQUIRE(first->selected && first->stand_in_count == 1 && strstr(first->stand_ins[0], "wide.csv:"));
    REQUIRE(!strcmp(second->column, "b") && second->gain > 0 && second->explained > first->explained);
    REQUIRE(report->added[1]->selected && report->added[1]->gain == second->gain);
}

int main(void) {
    days_join_months_and_a_lag_moves_them();
    a_shared_trend_is_doubtful();
    write_parts();
    an_indicator_is_named();
    a_selection_lists_its_steps();
    misketch_search_result_free(found), misketch_augment_report_free(report);
    return 0;
}
