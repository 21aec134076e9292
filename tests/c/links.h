/* What the C and C++ tests of links share. It follows common.h. */

enum { SHOPS = 300, TOWNS = 60 };

static inline int town_of(int shop) { return (int)(mix((uint64_t)shop, 1) % TOWNS); }

static inline double income_of(int town) { return (double)(mix((uint64_t)town, 2) % 1000) + 0.5; }

/* Writes query.csv, whose target follows the income of a shop's town, and lake/. The query puts an accent
 * on the name of the first shop, and has one more that the lake lacks. Towns lie on a meridian, and a shop
 * is 0.01° north of its own. */
static inline void write_shops(void) {
    REQUIRE(mkdir("lake", 0777) == 0);
    FILE *query = fopen("query.csv", "w"), *shops = fopen("lake/shops.csv", "w");
    FILE *towns = fopen("lake/towns.csv", "w");
    REQUIRE(query && shops && towns);
    fputs("shop,lat,lon,y\n", query), fputs("id,town\n", shops);
    fputs("name,latitude,longitude,income\n", towns);
    for (int shop = 0; shop < SHOPS; shop++) {
        const int town = town_of(shop);
        const char *name = shop ? "Cafe" : "Caf\xc3\xa9";
        fprintf(query, "%s %d,%d.51,7.5,%f\n", name, shop, town, income_of(town) + shop % 7);
        fprintf(shops, "Cafe %d,t%d\n", shop, town);
    }
    fputs("Kiosk,-40.5,7.5,1\n", query);
    for (int town = 0; town < TOWNS; town++) fprintf(towns, "t%d,%d.5,7.5,%.1f\n", town, town, income_of(town));
    REQUIRE(fclose(query) == 0 && fclose(shops) == 0 && fclose(towns) == 0);
}
