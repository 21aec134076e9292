/* A hasher, a sampler, an aggregator and an estimator. Each of the first three has one option, a whole
 * number. */
#include <math.h>
#include <misketch_plugin.h>
#include <stdio.h>
#include <stdlib.h>

static misketch_status create(void *user_data, const char *const *values, void **state,
                              misketch_reply *reply) {
    char *end;
    const uint64_t number = strtoull(values[0], &end, 10);
    (void)user_data;
    if (*end || end == values[0]) {
        snprintf(reply->message, sizeof reply->message, "a whole number");
        return MISKETCH_INVALID_OPTION;
    }
    if (!(*state = malloc(sizeof number))) return MISKETCH_FAILED;
    *(uint64_t *)*state = number;
    return MISKETCH_OK;
}

/* The finaliser of SplitMix64. */
static uint64_t stir(uint64_t z) {
    z = (z ^ (z >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ (z >> 27)) * UINT64_C(0x94d049bb133111eb);
    return z ^ (z >> 31);
}

static misketch_status hash(void *salt, const uint8_t *bytes, const size_t *offsets, size_t count,
                            uint64_t seed, uint64_t *hashes, misketch_reply *reply) {
    (void)reply;
    for (size_t key = 0; key < count; key++) {
        hashes[key] = stir(stir(seed + 1) + *(uint64_t *)salt);
        for (size_t at = offsets[key]; at < offsets[key + 1]; at++)
            hashes[key] = stir(hashes[key] + bytes[at] + 1);
    }
    return MISKETCH_OK;
}

static const misketch_hasher_def hasher = {
    .struct_size = sizeof hasher,
    .name = "stirred",
    .description = "Stirs in each byte",
    .flags = MISKETCH_THREAD_SAFE,
    .options = &(const misketch_option_info){"salt", "0", "Changes every hash"},
    .option_count = 1,
    .create = create,
    .destroy = free,
    .hash = hash};

static misketch_status rank_rows(void *skip, const uint64_t *keys, size_t count, uint64_t first_row,
                                 uint64_t seed, uint64_t *ranks, misketch_reply *reply) {
    (void)seed, (void)reply;
    for (size_t at = 0; at < count; at++)
        ranks[at] = first_row + at < *(uint64_t *)skip ? UINT64_MAX : keys[at];
    return MISKETCH_OK;
}

static const misketch_sampler_def sampler = {
    .struct_size = sizeof sampler,
    .name = "lowest",
    .description = "The rows of the lowest keys",
    .options = &(const misketch_option_info){"skip", "0", "Rows at the start that are never kept"},
    .option_count = 1,
    .create = create,
    .destroy = free,
    .rank_rows = rank_rows};

typedef struct {
    double count, low, high;
} range;

static void widen(range *group, range by) {
    if (by.count == 0) return;
    if (group->count == 0 || by.low < group->low) group->low = by.low;
    if (group->count == 0 || by.high > group->high) group->high = by.high;
    group->count += by.count;
}

static misketch_status fold(void *state, void *groups, const misketch_fold *values, misketch_reply *reply) {
    (void)state, (void)reply;
    for (size_t at = 0; at < values->count; at++)
        widen((range *)groups + values->which[at], (range){1, values->numbers[at], values->numbers[at]});
    return MISKETCH_OK;
}

static misketch_status combine(void *state, void *groups, const uint32_t *which, size_t count,
                               const misketch_span *later, misketch_reply *reply) {
    (void)state, (void)reply;
    for (size_t at = 0; at < count; at++) widen((range *)groups + which[at], *(const range *)later[at].data);
    return MISKETCH_OK;
}

static misketch_status finish(void *times, void *groups, const uint32_t *which, size_t count,
                              const misketch_sink *results, misketch_reply *reply) {
    (void)reply;
    for (size_t at = 0; at < count; at++) {
        const range *group = (range *)groups + which[at];
        const double width = (double)*(uint64_t *)times * (group->high - group->low);
        results->put(results->host, group->count ? &width : NULL, sizeof width);
    }
    return MISKETCH_OK;
}

static const misketch_aggregator_def aggregator = {
    .struct_size = sizeof aggregator,
    .name = "width",
    .description = "The largest value less the smallest",
    .kinds = MISKETCH_NUMBERS,
    .flags = MISKETCH_THREAD_SAFE | MISKETCH_ORDER_FREE,
    .options = &(const misketch_option_info){"times", "1", "A factor"},
    .option_count = 1,
    .create = create,
    .destroy = free,
    .group_size = sizeof(range),
    .fold = fold,
    .combine = combine,
    .finish = finish};

/* It is no measure of information, so that a test can tell what it was given, and the checks have something
 * to find. */
static misketch_status largest_x(void *state, const misketch_sample *sample, misketch_reply *reply) {
    (void)state;
    reply->mi_raw = 0;
    for (size_t row = 0; sample->x->numbers && row < sample->rows; row++)
        reply->mi_raw = fmax(reply->mi_raw, sample->x->numbers[row]);
    return MISKETCH_OK;
}

static const misketch_estimator_def estimator = {.struct_size = sizeof estimator,
                                                 .name = "largest",
                                                 .description = "The largest x, for show",
                                                 .kinds = MISKETCH_LABELS | MISKETCH_NUMBERS,
                                                 .estimate = largest_x};
