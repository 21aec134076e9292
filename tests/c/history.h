/* What the C and C++ tests of cut-offs share. It follows common.h. */

enum { CUSTOMERS = 200, DAYS = 28 };

/* What a customer spent on a day of February 2023. */
static inline int spent(int customer, int day) { return (int)(mix((uint64_t)customer, (uint64_t)day) % 100); }

static inline int cutoff_of(int customer) { return 10 + customer % 18; }

/* The sum over the seven days before the customer's cut-off. */
static inline int spent_in_a_week(int customer) {
    int sum = 0;
    for (int day = cutoff_of(customer) - 7; day < cutoff_of(customer); day++) sum += spent(customer, day);
    return sum;
}

/* Writes query.csv, whose target follows that sum, and orders.csv, which has a second, later date. */
static inline void write_orders(void) {
    FILE *query = fopen("query.csv", "w"), *orders = fopen("orders.csv", "w");
    REQUIRE(query && orders);
    fputs("customer,cutoff,y\n", query), fputs("customer,at,shipped,amount\n", orders);
    for (int customer = 0; customer < CUSTOMERS; customer++) {
        const int target = spent_in_a_week(customer) + spent(customer, 0);
        fprintf(query, "c%d,2023-02-%02d,%d\n", customer, cutoff_of(customer), target);
        for (int day = 1; day <= DAYS; day++)
            fprintf(orders, "c%d,2023-02-%02d,2023-03-%02d,%d\n", customer, day, day, spent(customer, day));
    }
    REQUIRE(fclose(query) == 0 && fclose(orders) == 0);
}
