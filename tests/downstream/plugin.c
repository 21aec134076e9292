/* A plugin with all four plug points, written against the header alone. */
#include <math.h>
#include <stdlib.h>

#include <misketch_plugin.h>

/* The state of the hasher and of the aggregator: the number in their one option. */
static misketch_status create(void *user_data, const char *const *values, void **state, misketch_reply *reply) {
    char *end;
    double number = strtod(values[0], &end);
    (void)user_data, (void)reply;
    if (*end || !(number >= 0 && number < 1e9)) return MISKETCH_INVALID_OPTION;
    if (!(*state = malloc(sizeof number))) return MISKETCH_FAILED;
    *(double *)*state = number;
    return MISKETCH_OK;
}

static misketch_status hash(void *salt, const uint8_t *bytes, const size_t *offsets, size_t count, uint64_t seed,
                            uint64_t *hashes, misketch_reply *reply) {
    (void)reply;
    for (size_t i = 0; i < count; i++) {
        uint64_t h = 0xcbf29ce484222325 ^ (uint64_t)*(double *)salt;
        for (size_t at = offsets[i]; at < offsets[i + 1]; at++) h = (h ^ bytes[at]) * 0x100000001b3;
        h += seed * 0x9e3779b97f4a7c15;
        h = (h ^ h >> 30) * 0xbf58476d1ce4e5b9;
        h = (h ^ h >> 27) * 0x94d049bb133111eb;
        hashes[i] = h ^ h >> 31;
    }
    return MISKETCH_OK;
}

static misketch_status rank_rows(void *pass, const uint64_t *keys, size_t count, uint64_t first_row, uint64_t seed,
                                 uint64_t *ranks, misketch_reply *reply) {
    (void)pass, (void)first_row, (void)seed, (void)reply;
    for (size_t i = 0; i < count; i++) ranks[i] = keys[i];
    return MISKETCH_OK;
}

static misketch_status fold(void *level, void *groups, const misketch_fold *values, misketch_reply *reply) {
    (void)reply;
    for (size_t i = 0; i < values->count; i++)
        ((double *)groups)[values->which[i]] += values->numbers[i] > *(double *)level;
    return MISKETCH_OK;
}

static misketch_status combine(void *level, void *groups, const uint32_t *which, size_t count,
                               const misketch_span *later, misketch_reply *reply) {
    (void)level, (void)reply;
    for (size_t i = 0; i < count; i++) ((double *)groups)[which[i]] += *(const double *)later[i].data;
    return MISKETCH_OK;
}

static misketch_status finish(void *level, void *groups, const uint32_t *which, size_t count,
                              const misketch_sink *results, misketch_reply *reply) {
    (void)level, (void)reply;
    for (size_t i = 0; i < count; i++) results->put(results->host, (double *)groups + which[i], sizeof(double));
    return MISKETCH_OK;
}

/* The information between the two columns' being above their means. */
static misketch_status estimate(void *state, const misketch_sample *sample, misketch_reply *reply) {
    const double *x = sample->x->numbers, *y = sample->y->numbers, n = (double)sample->rows;
    double sum_x = 0, sum_y = 0, p[2][2] = {{0, 0}, {0, 0}};
    (void)state;
    for (size_t i = 0; i < sample->rows; i++) sum_x += x[i], sum_y += y[i];
    for (size_t i = 0; i < sample->rows; i++) p[x[i] > sum_x / n][y[i] > sum_y / n] += 1 / n;
    reply->mi_raw = 0;
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            if (p[a][b] > 0) reply->mi_raw += p[a][b] * log(p[a][b] / (p[a][0] + p[a][1]) / (p[0][b] + p[1][b]));
    return MISKETCH_OK;
}

#define NAMED(it, text) .struct_size = sizeof it, .name = text, .description = "", .flags = MISKETCH_THREAD_SAFE
#define WITH(option) .options = &option, .option_count = 1, .create = create, .destroy = free

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_option_info salt = {"salt", "0", "Any number"}, level = {"level", "0", "The level"};
    static const misketch_hasher_def hasher = {NAMED(hasher, "fnv"), WITH(salt), .hash = hash};
    static const misketch_sampler_def sampler = {NAMED(sampler, "whole-keys"), .rank_rows = rank_rows};
    static const misketch_aggregator_def aggregator = {
        NAMED(aggregator, "above"), WITH(level), .kinds = MISKETCH_NUMBERS, .group_size = sizeof(double),
        .fold = fold, .combine = combine, .finish = finish};
    static const misketch_estimator_def estimator = {
        NAMED(estimator, "agreement"), .kinds = MISKETCH_NUMBERS, .estimate = estimate};
    static const misketch_hasher_def *const hashers[] = {&hasher};
    static const misketch_sampler_def *const samplers[] = {&sampler};
    static const misketch_aggregator_def *const aggregators[] = {&aggregator};
    static const misketch_estimator_def *const estimators[] = {&estimator};
    static const misketch_exports exports = {
        {MISKETCH_PLUGIN_ABI, sizeof exports, estimators, 1}, hashers, 1, samplers, 1, aggregators, 1};
    return &exports.plugin;
}
