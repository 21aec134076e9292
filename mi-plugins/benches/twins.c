/* The built-in murmur3 and max again, in C, so that only the way of calling them differs. */
#include <math.h>
#include <string.h>

#include <misketch_plugin.h>

static const uint64_t FIBONACCI = 0x9e3779b97f4a7c15;

static inline uint32_t rotate(uint32_t x, int by) { return x << by | x >> (32 - by); }
static inline uint32_t scramble(uint32_t word) { return rotate(word * 0xcc9e2d51, 15) * 0x1b873593; }

static misketch_status hash(void *state, const uint8_t *bytes, const size_t *offsets, size_t count,
                            uint64_t seed, uint64_t *hashes, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) {
        const uint8_t *p = bytes + offsets[i], *end = bytes + offsets[i + 1];
        uint32_t h = seed ^ (seed >> 32) * FIBONACCI, size = end - p, word;
        for (; end - p >= 4; p += 4) {
            memcpy(&word, p, 4);
            h = rotate(h ^ scramble(word), 13) * 5 + 0xe6546b64;
        }
        for (word = 0; end > p;) word = word << 8 | *--end;
        h ^= scramble(word) ^ size;
        h = (h ^ h >> 16) * 0x85ebca6b;
        h = (h ^ h >> 13) * 0xc2b2ae35;
        hashes[i] = (seed >> 32 << 32 | (h ^ h >> 16)) * FIBONACCI;
    }
    return MISKETCH_OK;
}

static misketch_status start(void *state, void *groups, const uint32_t *which, size_t count, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) ((double *)groups)[which[i]] = NAN;
    return MISKETCH_OK;
}

static inline void take(double *kept, double number) { *kept = *kept > number ? *kept : number; }

static misketch_status fold(void *state, void *groups, const misketch_fold *values, misketch_reply *reply) {
    for (size_t i = 0; i < values->count; i++) take((double *)groups + values->which[i], values->numbers[i]);
    return MISKETCH_OK;
}

static misketch_status combine(void *state, void *groups, const uint32_t *which, size_t count,
                               const misketch_span *later, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++)
        if (!isnan(*(const double *)later[i].data)) take((double *)groups + which[i], *(const double *)later[i].data);
    return MISKETCH_OK;
}

static misketch_status finish(void *state, void *groups, const uint32_t *which, size_t count,
                              const misketch_sink *results, misketch_reply *reply) {
    for (size_t i = 0; i < count; i++) results->put(results->host, (double *)groups + which[i], sizeof(double));
    return MISKETCH_OK;
}

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_hasher_def hasher = {sizeof hasher, "c-murmur3", "", MISKETCH_THREAD_SAFE, .hash = hash};
    static const misketch_aggregator_def aggregator = {
        sizeof aggregator, "c-max", "", MISKETCH_NUMBERS, MISKETCH_THREAD_SAFE, .group_size = sizeof(double),
        .start = start, .fold = fold, .combine = combine, .finish = finish};
    static const misketch_hasher_def *const hashers[] = {&hasher};
    static const misketch_aggregator_def *const aggregators[] = {&aggregator};
    static const misketch_exports exports = {{MISKETCH_PLUGIN_ABI, sizeof exports}, hashers, 1, NULL, 0, aggregators, 1};
    return &exports.plugin;
}
