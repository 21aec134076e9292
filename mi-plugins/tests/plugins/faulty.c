/* A plugin of two estimators, "first" and "probe". -DSPOIL=statement breaks its table, and the option
 * "mode" chooses how "probe" behaves. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <misketch_plugin.h>

static volatile int inside, overlaps, states;
void defined_nowhere(void);

static misketch_status zero(void *state, const misketch_sample *sample, misketch_reply *reply) {
    const struct timespec pause = {0, 1000000};
    if (inside++) overlaps++;
    nanosleep(&pause, NULL);
    inside--;
    reply->mi_raw = 0;
    return MISKETCH_OK;
}

static misketch_status create(void *user_data, const char *const *values, void **state,
                              misketch_reply *reply) {
    if (!strcmp(values[0], "refuse")) return strcpy(reply->message, "no licence"), MISKETCH_FAILED;
    *state = strdup(values[0]);
    states++;
    return MISKETCH_OK;
}

static void destroy(void *state) {
    states--;
    free(state);
}

static misketch_status probe(void *mode, const misketch_sample *sample, misketch_reply *reply) {
    if (!strcmp(mode, "silent")) return MISKETCH_OK;
    if (!strcmp(mode, "status")) return -7;
    if (!strcmp(mode, "fail")) return strcpy(reply->message, "disk\n\033[2Jfull"), MISKETCH_FAILED;
    if (!strcmp(mode, "flood")) return memset(reply->message, 'x', sizeof reply->message), MISKETCH_FAILED;
    zero(mode, sample, reply);
    if (!strcmp(mode, "nan")) reply->mi_raw = NAN;
    if (!strcmp(mode, "infinity")) reply->mi_raw = INFINITY;
    if (!strcmp(mode, "rows")) reply->rows++;
    if (!strcmp(mode, "overlaps")) reply->mi_raw = overlaps;
    if (!strcmp(mode, "states")) reply->mi_raw = states;
    return MISKETCH_OK;
}

static misketch_option_info options[] = {{"mode", "zero", "What to do"}, {"mode", "", "The same name"}};
static misketch_estimator_def first = {sizeof first, "first", "Zero", MISKETCH_NUMBERS_NUMBERS,
                                       .estimate = zero};
static misketch_estimator_def second = {
    sizeof second, "probe", "Zero", MISKETCH_NUMBERS_NUMBERS, 0, options, 1, NULL, create, probe, destroy};
static const misketch_estimator_def *estimators[] = {&first, &second};
static misketch_plugin plugin = {MISKETCH_PLUGIN_ABI, sizeof plugin, estimators, 2};

const misketch_plugin *misketch_plugin_entry(void) {
    SPOIL;
    return &plugin;
}
