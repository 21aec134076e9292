/* Tables that do not share the query's key. Run it in an empty folder. */
#include "status.h"

#include "links.h"

static const misketch_key by_shop = {(const char *[]){"shop"}, 1};
static const misketch_key by_point = {(const char *[]){"lat", "lon"}, 2};
static misketch_query query = {.struct_size = sizeof query, .keys = &by_shop, .key_count = 1, .target = "y"};
static misketch_lake *lake;

static bool is(const char *text, const char *expected) { return strcmp(text, expected) == 0; }

static bool is_only(misketch_key key, const char *column) {
    return key.column_count == 1 && is(key.columns[0], column);
}

/* Adds the income, and requires that each shop from `first` on has that of its town. */
static misketch_augment_report *with_incomes(const misketch_option *settings, size_t count, int first) {
    const misketch_augment_options options = {.struct_size = sizeof options,
                                              .columns = (const char *[]){"income"},
                                              .column_count = 1,
                                              .settings = settings,
                                              .setting_count = count};
    misketch_augment_report *report;
    OK(misketch_augment_to_columns(NULL, &query, lake, &options, &report, &error));
    const misketch_column incomes = report->added[0]->values;
    REQUIRE(report->added[0]->filled == (uint64_t)(SHOPS - first) && incomes.missing[SHOPS]);
    for (int shop = first; shop < SHOPS; shop++)
        REQUIRE(((const double *)incomes.values)[shop] == income_of(town_of(shop)));
    return report;
}

static void a_hit_has_the_joins_that_lead_to_it(void) {
    misketch_search_result *found;

    const misketch_search_options options = {
        .struct_size = sizeof options, .settings = &(misketch_option){"hops", "2"}, .setting_count = 1};
    int failed = misketch_search(NULL, &query, lake, &options, &found, &error);
    for (size_t at = 0; !failed && at < found->hit_count; at++) {
        const misketch_hit *hit = found->hits[at];
        for (size_t step = 0; step < hit->via_count; step++) printf("%s, then ", hit->via[step]->table);
        printf("%s of %s\n", hit->column, hit->table);
    }

    OK(failed);
    size_t far = 0;
    for (size_t at = 0; at < found->hit_count; at++) {
        const misketch_hit *hit = found->hits[at];
        REQUIRE(hit->via_count == (is(hit->table, "towns.csv") ? 1u : 0u));
        if (!is(hit->column, "income")) continue;
        const misketch_via *via = hit->via[far++];
        REQUIRE(is(via->table, "shops.csv") && is_only(via->key, "id") && is_only(via->lends, "town"));
        REQUIRE(is_only(hit->query_key, "shop") && is_only(hit->key, "name"));
        REQUIRE(via->struct_size == sizeof *via);
    }
    REQUIRE(far == 1);
    misketch_search_result_free(found);
}

static void an_added_column_lists_the_names_that_were_matched_and_missed(void) {
    const misketch_option settings[] = {{"hops", "2"}, {"match", "names"}};
    misketch_augment_report *equal = with_incomes(settings, 1, 1), *named = with_incomes(settings, 2, 0);
    const misketch_added *added = equal->added[0];
    REQUIRE(added->via_count == 1 && is(added->via[0]->table, "shops.csv") && added->matched_count == 0);
    REQUIRE(added->unmatched_count == 2 && is(added->unmatched[0], "Caf\xc3\xa9 0"));
    added = named->added[0];
    REQUIRE(added->unmatched_count == 1 && is(added->unmatched[0], "Kiosk") && added->matched_count == 1);
    REQUIRE(is(added->matched[0]->query, "Caf\xc3\xa9 0") && is(added->matched[0]->lake, "Cafe 0"));
    misketch_augment_report_free(equal), misketch_augment_report_free(named);
}

static void a_point_joins_the_nearest(void) {
    query.keys = &by_point;
    misketch_augment_report *report = with_incomes(&(misketch_option){"near", "2km"}, 1, 0);
    REQUIRE(report->added[0]->via_count == 0 && is(report->added[0]->unmatched[0], "-40.5,7.5"));
    misketch_augment_report_free(report);
}

int main(void) {
    misketch_table *rows;
    write_shops();
    OK(misketch_table_open("query.csv", &rows, &error));
    OK(misketch_lake_open("lake", NULL, &lake, &error));
    query.table = rows;
    a_hit_has_the_joins_that_lead_to_it();
    an_added_column_lists_the_names_that_were_matched_and_missed();
    a_point_joins_the_nearest();
    misketch_lake_free(lake), misketch_table_free(rows);
    return 0;
}
