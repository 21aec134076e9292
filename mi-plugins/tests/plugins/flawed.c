/* A hasher, a sampler, an aggregator and an estimator, each named "flawed". They are sound unless their option
 * "flaw" names a fault. -DSPOIL=statement breaks the table. */
#define _POSIX_C_SOURCE 200809L
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <misketch_plugin.h>

#define HAS(flaw) (!strcmp(state, flaw))
#define REFUSE_IF(flaw) if (HAS(flaw)) return strcpy(reply->message, flaw), MISKETCH_FAILED

static uint64_t calls;

static uint64_t mix(uint64_t z) {
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

static misketch_status create(void *user_data, const char *const *values, void **state, misketch_reply *reply) {
    *state = strdup(values[0]);
    return MISKETCH_OK;
}

static misketch_status hash(void *state, const uint8_t *bytes, const size_t *offsets, size_t count,
                            uint64_t seed, uint64_t *hashes, misketch_reply *reply) {
    REFUSE_IF("refuses");
    if (HAS("crashes")) raise(SIGKILL);
    if (HAS("exits")) exit(0);
    if (HAS("hangs")) sleep(60);
    uint64_t first = mix(HAS("unseeded") ? 1 : seed + 1), noise = HAS("drifts") ? calls++ : 0;
    uint64_t mask = HAS("short") ? ~0ull << 40 : ~0ull;
    int shift = HAS("narrow") ? 8 : 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t h = first;
        for (size_t at = offsets[i]; at < offsets[i + 1]; at++) h = mix(h + bytes[at]);
        hashes[i] = ((h & mask) >> shift) + noise;
    }
    if (HAS("reserved")) memset(hashes, 0xff, count * sizeof *hashes);
    return MISKETCH_OK;
}

/* Keeps the rows whose keys lie under a limit, which suits the 10,000 rows of the checks. */
typedef struct { char *flaw; uint64_t limit, rows[10001]; size_t count; } pass;

static misketch_status begin(void *state, size_t size, uint64_t seed, void **made, misketch_reply *reply) {
    REFUSE_IF("refuses");
    pass *p = *made = calloc(1, sizeof *p);
    p->flaw = state;
    p->limit = UINT64_MAX / 10000 * (HAS("greedy") ? 3 * size : HAS("drifts") ? size + calls++ % 2 * 10 : size);
    return MISKETCH_OK;
}

static misketch_status offer(void *given, const uint64_t *keys, size_t count, uint64_t first_row,
                             const misketch_sink *wanted, misketch_reply *reply) {
    pass *p = given;
    char *state = p->flaw;
    size_t before = p->count;
    for (size_t i = 0; i < count; i++)
        if ((HAS("aloof") ? mix(keys[i]) : keys[i]) < p->limit) p->rows[p->count++] = first_row + i;
    if (!HAS("silent")) wanted->put(wanted->host, p->rows + before, (p->count - before) * 8 + HAS("ragged"));
    return MISKETCH_OK;
}

static misketch_status held(void *given, bool last, const misketch_sink *rows, misketch_reply *reply) {
    rows->put(rows->host, ((pass *)given)->rows, ((pass *)given)->count * 8);
    return MISKETCH_OK;
}

static misketch_status rank_keys(void *state, uint64_t *hashes, size_t count, uint64_t seed, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) hashes[i] >>= HAS("narrow");
    return MISKETCH_OK;
}

/* The largest number, on the heap. */
static misketch_status start(void *state, void *groups, const uint32_t *which, size_t count, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) ((double **)groups)[which[i]] = calloc(1, sizeof(double));
    return MISKETCH_OK;
}

static void clear(void *state, void *groups, const uint32_t *which, size_t count) {
    for (size_t i = 0; i < count; i++) free(((double **)groups)[which[i]]);
}

static void take(char *state, double *kept, double number) {
    if (HAS("ordered") ? number > 0 : number > *kept) *kept = number;
}

static misketch_status fold(void *state, void *groups, const misketch_fold *values, misketch_reply *reply) {
    REFUSE_IF("refuses");
    size_t first = HAS("drifts") && values->count > 100;
    for (size_t i = first * 300; i < values->count; i++)
        take(state, ((double **)groups)[values->which[i]], values->numbers[i] * (HAS("doubles") ? 2 : 1));
    return MISKETCH_OK;
}

static misketch_status save(void *state, void *groups, const uint32_t *which, size_t count,
                            const misketch_sink *saved, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) {
        double number = *((double **)groups)[which[i]];
        if (HAS("rounds")) number = (float)number;
        saved->put(saved->host, &number, sizeof number);
    }
    return MISKETCH_OK;
}

static misketch_status combine(void *state, void *groups, const uint32_t *which, size_t count,
                               const misketch_span *later, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) {
        double number, *kept = ((double **)groups)[which[i]];
        memcpy(&number, later[i].data, sizeof number);
        if (HAS("forgets")) *kept = 0;
        take(state, kept, number);
    }
    return MISKETCH_OK;
}

static misketch_status finish(void *state, void *groups, const uint32_t *which, size_t count,
                              const misketch_sink *results, misketch_reply *reply) {
    for (size_t i = HAS("skips"); i < count; i++) {
        double *kept = ((double **)groups)[which[i]];
        results->put(results->host, *kept > 0 ? kept : NULL, HAS("ragged") ? 4 : 8);
    }
    return MISKETCH_OK;
}

static misketch_status estimate(void *state, const misketch_sample *sample, misketch_reply *reply) {
    /* Stands for reading through NULL, without leaving a core file. */
    if (!sample->x->numbers || !sample->y->numbers) raise(SIGKILL);
    reply->mi_raw = 0;
    return MISKETCH_OK;
}

static misketch_status conditional(void *state, const misketch_sample *sample, const misketch_values *given,
                                   size_t given_count, misketch_reply *reply) {
    reply->mi_raw = given[given_count - 1].numbers[sample->rows - 1];
    return MISKETCH_OK;
}

static const misketch_option_info options[] = {{"flaw", "none", "What goes wrong"}};
#define HEAD(it) sizeof it, "flawed", "Goes wrong on request", .options = options, .option_count = 1, \
                 .create = create, .destroy = free

static misketch_hasher_def hasher = {HEAD(hasher), .hash = hash};
static misketch_sampler_def sampler = {HEAD(sampler), .begin = begin, .offer = offer, .held = held, .end = free,
                                       .rank_keys = rank_keys};
static misketch_aggregator_def aggregator = {
    HEAD(aggregator), .kinds = MISKETCH_NUMBERS, .flags = MISKETCH_ORDER_FREE | MISKETCH_KEEPS_LONE_VALUE,
    .group_size = sizeof(double *), .start = start, .fold = fold, .save = save, .combine = combine,
    .finish = finish, .clear = clear};
static misketch_estimator_def estimator = {HEAD(estimator), .kinds = MISKETCH_NUMBERS, .estimate = estimate,
                                           .conditional = conditional};
static const misketch_hasher_def *hashers[] = {&hasher};
static const misketch_sampler_def *samplers[] = {&sampler};
static const misketch_aggregator_def *aggregators[] = {&aggregator};
static const misketch_estimator_def *estimators[] = {&estimator};
static misketch_exports exports = {
    {MISKETCH_PLUGIN_ABI, sizeof exports, estimators, 1}, hashers, 1, samplers, 1, aggregators, 1};

const misketch_plugin *misketch_plugin_entry(void) {
    SPOIL;
    return &exports.plugin;
}
