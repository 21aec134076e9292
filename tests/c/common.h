/* What the C and C++ programs share: checks, two seeded tables, and a table as an Arrow stream. */
#include <misketch.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define REQUIRE(condition)                                                                                   \
    ((condition) ? (void)0                                                                                   \
                 : (fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition), exit(1)))

#define NEAR(found, expected, tolerance) REQUIRE(fabs((found) - (expected)) <= (tolerance))

/* SplitMix64, as mi_core::mix. tests/reference makes the same tables. */
static inline uint64_t mix(uint64_t value, uint64_t salt) {
    uint64_t z = value + (salt + 1) * UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

static inline unsigned long long digest(const uint8_t *bytes, size_t length) {
    uint64_t sum = 0;
    for (size_t at = 0; at < length; at++) sum = mix(sum, bytes[at]);
    return sum;
}

enum { ROWS = 600 };

/* A key of two parts and a column of each kind, all with missing values. */
typedef struct {
    char names[ROWS][16];
    const char *city[ROWS], *label[ROWS];
    int64_t day[ROWS];
    double number[ROWS], vector[2 * ROWS];
    uint32_t code[ROWS];
    uint8_t no_day[ROWS];
} table;

static inline void fill(table *t, uint64_t seed) {
    static const char *const labels[] = {"low", "mid", "high", "t\xc3\xb4p"};
    for (unsigned row = 0; row < ROWS; row++) {
        const unsigned city = (unsigned)(mix(seed, row) % 40), noise = (unsigned)(mix(seed + 1, row) % 1024);
        snprintf(t->names[row], sizeof t->names[row], seed == 1 ? "City %u" : "city %u ", city);
        t->city[row] = row % 50 == 7 ? NULL : t->names[row];
        t->day[row] = (int64_t)(mix(seed + 2, row) % 5) - 2;
        t->no_day[row] = row % 60 == 9;
        t->number[row] = row % 17 == 3 ? NAN : city + noise / 128.0;
        t->label[row] = row % 19 == 4 ? NULL : labels[city / 10];
        t->vector[2 * row] = city + noise / 512.0;
        t->vector[2 * row + 1] = row % 23 == 5 ? NAN : noise / 8.0;
        t->code[row] = city / 8;
    }
}

/* A random walk, one step to a day. */
static inline void walk(double *values, int days, uint64_t seed) {
    for (int day = 0; day < days; day++)
        values[day] = (day ? values[day - 1] : 0) + (double)(mix(seed, (uint64_t)day) % 1001) - 500;
}

/* The structs of Arrow's C data and C stream interfaces. */
struct ArrowSchema {
    const char *format, *name, *metadata;
    int64_t flags, n_children;
    struct ArrowSchema **children, *dictionary;
    void (*release)(struct ArrowSchema *);
    void *private_data;
};

struct ArrowArray {
    int64_t length, null_count, offset, n_buffers, n_children;
    const void **buffers;
    struct ArrowArray **children, *dictionary;
    void (*release)(struct ArrowArray *);
    void *private_data;
};

struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

/* One batch: "id", which is text from "k00" to "k99", and a number column that rises with it. */
typedef struct {
    char text[301];
    int32_t offsets[101];
    double numbers[100];
    const void *buffers[3][3];
    struct ArrowSchema fields[2], *field_list[2];
    struct ArrowArray columns[2], *column_list[2];
    const char *name;
    int sent, fail, held; /* `held` counts the stream and the batch until they are released */
} producer;

static inline void release_schema(struct ArrowSchema *schema) { schema->release = NULL; }
static inline void release_column(struct ArrowArray *array) { array->release = NULL; }
static inline void release_batch(struct ArrowArray *array) {
    ((producer *)array->private_data)->held--;
    array->release = NULL;
}
static inline void release_stream(struct ArrowArrayStream *stream) {
    ((producer *)stream->private_data)->held--;
    stream->release = NULL;
}
static inline const char *last_error(struct ArrowArrayStream *stream) {
    return stream ? "the line is down" : NULL;
}

static inline int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *out) {
    producer *p = (producer *)stream->private_data;
    const struct ArrowSchema whole = {"+s", "", NULL, 0, 2, p->field_list, NULL, release_schema, NULL};
    for (int at = 0; at < 2; at++) {
        const struct ArrowSchema field = {at ? "g" : "u", at ? p->name : "id", NULL, 0, 0, NULL,
                                          NULL,           release_schema,      NULL};
        *(p->field_list[at] = &p->fields[at]) = field;
    }
    *out = whole;
    return 0;
}

static inline int get_next(struct ArrowArrayStream *stream, struct ArrowArray *out) {
    producer *p = (producer *)stream->private_data;
    const struct ArrowArray batch = {100, 0, 0, 1, 2, p->buffers[2], p->column_list, NULL, release_batch, p};
    out->release = NULL;
    if (p->fail || p->sent++) return p->fail;
    for (int at = 0; at < 2; at++) {
        const struct ArrowArray column = {
            100, 0, 0, at ? 2 : 3, 0, p->buffers[at], NULL, NULL, release_column, NULL};
        *(p->column_list[at] = &p->columns[at]) = column;
    }
    p->held++;
    *out = batch;
    return 0;
}

static inline struct ArrowArrayStream produce(producer *p, const char *name, uint64_t seed) {
    const struct ArrowArrayStream stream = {get_schema, get_next, last_error, release_stream, p};
    memset(p, 0, sizeof *p);
    for (int row = 0; row < 100; row++) {
        snprintf(p->text + 3 * row, 4, "k%02d", row);
        p->offsets[row + 1] = 3 * (row + 1);
        p->numbers[row] = row + (double)(mix(seed, (uint64_t)row) % 1024) / 64;
    }
    p->buffers[0][1] = p->offsets;
    p->buffers[0][2] = p->text;
    p->buffers[1][1] = p->numbers;
    p->name = name;
    p->held = 1;
    return stream;
}

/* Reads a stream to its end and releases it. */
static inline void print_stream(struct ArrowArrayStream *stream) {
    struct ArrowSchema schema;
    struct ArrowArray batch;
    long long rows = 0;
    REQUIRE(stream->get_schema(stream, &schema) == 0);
    for (; stream->get_next(stream, &batch) == 0 && batch.release; batch.release(&batch))
        rows += batch.length;
    printf("stream %lld %s\n", rows, schema.children[schema.n_children - 1]->name);
    schema.release(&schema);
    stream->release(stream);
}

static inline void print_entry(const misketch_entry *entry) {
    printf("%s %s", entry->role, entry->name);
    for (size_t at = 0; at < entry->option_count; at++)
        printf(" %s=%s", entry->options[at].name, entry->options[at].default_value);
    puts("");
}

static const uint64_t ZEROS[4] = {0};

static inline void print_mi(misketch_mi mi) {
    REQUIRE(memcmp(mi.reserved, ZEROS, sizeof mi.reserved) == 0);
    printf("mi %s %.12f %.12f %zu\n", mi.estimator, mi.mi, mi.mi_raw, mi.rows);
}

static inline void print_adjusted(misketch_adjusted a) {
    REQUIRE(memcmp(a.reserved, ZEROS, sizeof a.reserved) == 0);
    printf("adjusted %.12f %.9f %llu %zu\n", a.adjusted_mi, log(a.p_value), (unsigned long long)a.rows,
           a.keys);
}

static inline void print_info(const misketch_sketch_info *info) {
    printf("sketch %s %s %s %llu %zu %llu %llu %llu", info->hasher, info->sampler, info->key_rules,
           (unsigned long long)info->seed, info->kept, (unsigned long long)info->rows,
           (unsigned long long)info->missing_keys, (unsigned long long)info->missing_targets);
    for (size_t at = 0; at < info->feature_count; at++)
        printf(" %s:%s", info->features[at].name, info->features[at].agg);
    puts("");
}

/* Prints the counts, and the last row. */
static inline void print_joined(const misketch_joined *joined) {
    const misketch_column *x = &joined->feature;
    const size_t last = joined->rows - 1;
    printf("joined %zu %zu %zu %llx %.6f ", joined->rows, joined->keys, joined->rows_missing,
           (unsigned long long)joined->key_hashes[last], ((const double *)joined->target.values)[last]);
    if (x->kind == MISKETCH_LABELS)
        printf("%s %zu\n", ((const char *const *)x->values)[last], x->lengths[last]);
    else
        printf("%.6f\n", ((const double *)x->values)[x->rows * x->width - 1]);
}

static inline void print_hit(const misketch_hit *hit) {
    REQUIRE(hit->reason == NULL);
    printf("hit %s %s=%s %s %s %.12f %.12f %.12f %.9f %.9f %s %.12f %llu %zu\n", hit->table,
           hit->query_key.columns[0], hit->key.columns[0], hit->column, hit->agg, hit->score,
           hit->adjusted_mi, hit->coverage, log(hit->p_value), log(hit->q_value), hit->estimator, hit->mi,
           (unsigned long long)hit->rows, hit->keys);
}

static inline void print_augmented(const misketch_augment_report *report) {
    for (size_t at = 0; at < report->added_count; at++) {
        const misketch_added *added = report->added[at];
        printf("added %s %s %s %.12f %llu/%llu\n", added->name, added->table, added->column, added->score,
               (unsigned long long)added->filled, (unsigned long long)report->rows);
    }
}

/* Writes query.csv, and lake/ with two tables. Each key has a level from 0 to 3, which is the target, "y".
 * In lake/rises.csv a key has two rows, whose "x" has a mean of 0 and a maximum of the level. */
static inline void write_lake(void) {
    REQUIRE(mkdir("lake", 0777) == 0);
    FILE *query = fopen("query.csv", "w"), *rises = fopen("lake/rises.csv", "w");
    FILE *levels = fopen("lake/levels.csv", "w");
    REQUIRE(query && rises && levels);
    fputs("id,y\n", query), fputs("id,x\n", rises), fputs("id,level,copy\n", levels);
    for (int key = 0; key < 200; key++) {
        const int level = key % 4;
        fprintf(query, "k%d,%c\n", key, 'a' + level);
        fprintf(rises, "k%d,%d.5\nk%d,-%d.5\n", key, level, key, level);
        fprintf(levels, "k%d,%d.5,%d.25\n", key, level, level);
    }
    fclose(query), fclose(rises), fclose(levels);
}
