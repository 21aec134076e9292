/* A misketch plugin in plain C with a hasher, a sampler and an aggregator.
 *
 *     cc -O2 -shared -fPIC -I include mi-plugins/c/extras.c -o libextras.so -lm
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <misketch_plugin.h>

/* The hasher: Yann Collet's XXH64, which Spark and Parquet have too, so that they can compute a
 * sketch's hashes from the canonical text of its keys. */

static const uint64_t P1 = 0x9e3779b185ebca87, P2 = 0xc2b2ae3d27d4eb4f, P3 = 0x165667b19e3779f9,
                      P4 = 0x85ebca77c2b2ae63, P5 = 0x27d4eb2f165667c5;

static inline uint64_t rotate(uint64_t x, int by) { return x << by | x >> (64 - by); }
static inline uint64_t step(uint64_t sum, uint64_t word) { return rotate(sum + word * P2, 31) * P1; }
static inline uint64_t read32(const uint8_t *p) { return p[0] | p[1] << 8 | p[2] << 16 | (uint32_t)p[3] << 24; }
static inline uint64_t read64(const uint8_t *p) { return read32(p) | read32(p + 4) << 32; }

static uint64_t xxh64(const uint8_t *p, size_t size, uint64_t seed) {
    const uint8_t *end = p + size;
    uint64_t h = seed + P5;
    if (size >= 32) {
        uint64_t lanes[4] = {seed + P1 + P2, seed + P2, seed, seed - P1};
        while (end - p >= 32)
            for (int i = 0; i < 4; i++, p += 8) lanes[i] = step(lanes[i], read64(p));
        h = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
        for (int i = 0; i < 4; i++) h = (h ^ step(0, lanes[i])) * P1 + P4;
    }
    h += size;
    for (; end - p >= 8; p += 8) h = rotate(h ^ step(0, read64(p)), 27) * P1 + P4;
    for (; end - p >= 4; p += 4) h = rotate(h ^ read32(p) * P1, 23) * P2 + P3;
    for (; p < end; p++) h = rotate(h ^ *p * P5, 11) * P1;
    h = (h ^ h >> 33) * P2;
    h = (h ^ h >> 29) * P3;
    return h ^ h >> 32;
}

static misketch_status hash(void *state, const uint8_t *bytes, const size_t *offsets, size_t count,
                            uint64_t seed, uint64_t *hashes, misketch_reply *reply) {
    (void)state, (void)reply;
    for (size_t i = 0; i < count; i++) hashes[i] = xxh64(bytes + offsets[i], offsets[i + 1] - offsets[i], seed);
    return MISKETCH_OK;
}

static const misketch_hasher_def hasher = {
    .struct_size = sizeof hasher,
    .name = "xxh64",
    .description = "64-bit XXH64, as in Spark and Parquet",
    .flags = MISKETCH_THREAD_SAFE,
    .hash = hash,
};

/* The sampler: every row of the lowest keys. It needs no counter for each key, and all of its rows join. */

static misketch_status rank_rows(void *pass, const uint64_t *keys, size_t count, uint64_t first_row,
                                 uint64_t seed, uint64_t *ranks, misketch_reply *reply) {
    (void)pass, (void)first_row, (void)seed, (void)reply;
    for (size_t i = 0; i < count; i++) ranks[i] = keys[i];
    return MISKETCH_OK;
}

static const misketch_sampler_def sampler = {
    .struct_size = sizeof sampler,
    .name = "whole-keys",
    .description = "All rows of the lowest keys",
    .flags = MISKETCH_THREAD_SAFE,
    .rank_rows = rank_rows,
};

/* The aggregator: a mean in which a value's weight halves with every `half-life` values that follow it. */

typedef struct { double sum, weight, count; } group;

static misketch_status create(void *user_data, const char *const *values, void **state,
                              misketch_reply *reply) {
    char *end;
    double half_life = strtod(values[0], &end);
    (void)user_data;
    if (*end != '\0' || !(half_life >= 0.1)) {
        strcpy(reply->message, "a number, at least 0.1");
        return MISKETCH_INVALID_OPTION;
    }
    if (!(*state = malloc(sizeof(double)))) return MISKETCH_FAILED;
    *(double *)*state = pow(0.5, 1 / half_life);
    return MISKETCH_OK;
}

static void append(group *g, double decay, group later) {
    *g = (group){g->sum * decay + later.sum, g->weight * decay + later.weight, g->count + later.count};
}

static misketch_status fold(void *state, void *groups, const misketch_fold *values, misketch_reply *reply) {
    double decay = *(double *)state;
    (void)reply;
    for (size_t i = 0; i < values->count; i++)
        append((group *)groups + values->which[i], decay, (group){values->numbers[i], 1, 1});
    return MISKETCH_OK;
}

static misketch_status combine(void *state, void *groups, const uint32_t *which, size_t count,
                               const misketch_span *later, misketch_reply *reply) {
    (void)reply;
    for (size_t i = 0; i < count; i++) {
        const group *saved = later[i].data;
        append((group *)groups + which[i], pow(*(double *)state, saved->count), *saved);
    }
    return MISKETCH_OK;
}

static misketch_status finish(void *state, void *groups, const uint32_t *which, size_t count,
                              const misketch_sink *results, misketch_reply *reply) {
    (void)state, (void)reply;
    for (size_t i = 0; i < count; i++) {
        const group *g = (group *)groups + which[i];
        double mean = g->sum / g->weight;
        results->put(results->host, g->count > 0 ? &mean : NULL, sizeof mean);
    }
    return MISKETCH_OK;
}

static const misketch_option_info options[] = {{"half-life", "3", "The rows after which a weight has halved"}};

static const misketch_aggregator_def aggregator = {
    .struct_size = sizeof aggregator,
    .name = "ewma",
    .description = "A mean that favours the last rows",
    .kinds = MISKETCH_NUMBERS,
    .flags = MISKETCH_THREAD_SAFE | MISKETCH_KEEPS_LONE_VALUE,
    .options = options,
    .option_count = 1,
    .create = create,
    .destroy = free,
    .group_size = sizeof(group),
    .fold = fold,
    .combine = combine,
    .finish = finish,
};

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_hasher_def *const hashers[] = {&hasher};
    static const misketch_sampler_def *const samplers[] = {&sampler};
    static const misketch_aggregator_def *const aggregators[] = {&aggregator};
    static const misketch_exports exports = {
        .plugin = {.abi_version = MISKETCH_PLUGIN_ABI, .struct_size = sizeof exports},
        .hashers = hashers, .hasher_count = 1,
        .samplers = samplers, .sampler_count = 1,
        .aggregators = aggregators, .aggregator_count = 1,
    };
    return &exports.plugin;
}
