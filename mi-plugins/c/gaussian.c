/* A misketch plugin in plain C: the mutual information of two numbers that are jointly Gaussian,
 * -ln(1 - r^2) / 2 for Pearson's correlation r.
 *
 *     cc -shared -fPIC -I include mi-plugins/c/gaussian.c -o libgaussian.so -lm
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <misketch_plugin.h>

static misketch_status answer(misketch_reply *reply, misketch_status status, const char *message) {
    snprintf(reply->message, sizeof reply->message, "%s", message);
    return status;
}

static misketch_status create(void *user_data, const char *const *values, void **state,
                              misketch_reply *reply) {
    char *end;
    long min_rows = strtol(values[0], &end, 10);
    (void)user_data;
    if (*end != '\0' || min_rows < 3)
        return answer(reply, MISKETCH_INVALID_OPTION, "a whole number, at least 3");
    if (!(*state = malloc(sizeof min_rows))) return answer(reply, MISKETCH_FAILED, "out of memory");
    *(long *)*state = min_rows;
    return MISKETCH_OK;
}

static misketch_status estimate(void *state, const misketch_sample *sample, misketch_reply *reply) {
    const double *x = sample->x->numbers, *y = sample->y->numbers;
    double mean_x = 0, mean_y = 0, xx = 0, yy = 0, xy = 0;
    if (sample->rows < (size_t)*(long *)state)
        return answer(reply, MISKETCH_NO_ESTIMATE, "there are fewer rows than min-rows");

    for (size_t i = 0; i < sample->rows; i++) { /* Welford's running sums */
        double dx = x[i] - mean_x, dy = y[i] - mean_y, weight = (double)i / (double)(i + 1);
        xx += dx * dx * weight;
        yy += dy * dy * weight;
        xy += dx * dy * weight;
        mean_x += dx / (double)(i + 1);
        mean_y += dy / (double)(i + 1);
    }
    double r2 = xx > 0 && yy > 0 ? (xy / xx) * (xy / yy) : 0;
    if (r2 > 1 - 1e-12) return answer(reply, MISKETCH_NO_ESTIMATE, "the points lie on a line");
    reply->mi_raw = -0.5 * log1p(-r2);
    return MISKETCH_OK;
}

static const misketch_option_info options[] = {{"min-rows", "10", "The fewest rows to estimate from"}};

static const misketch_estimator_def gaussian = {
    .struct_size = sizeof gaussian,
    .name = "gaussian",
    .description = "From Pearson's correlation; exact for jointly Gaussian numbers",
    .kinds = MISKETCH_NUMBERS,
    .flags = MISKETCH_THREAD_SAFE,
    .options = options,
    .option_count = 1,
    .create = create,
    .estimate = estimate,
    .destroy = free,
};

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_estimator_def *const estimators[] = {&gaussian};
    static const misketch_plugin plugin = {MISKETCH_PLUGIN_ABI, sizeof plugin, estimators, 1};
    return &plugin;
}
