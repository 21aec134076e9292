/* The four of four.h as a plugin, for the C++ and Julia tests to load. */
#include "four.h"

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_estimator_def *const estimators[] = {&estimator};
    static const misketch_hasher_def *const hashers[] = {&hasher};
    static const misketch_sampler_def *const samplers[] = {&sampler};
    static const misketch_aggregator_def *const aggregators[] = {&aggregator};
    static const misketch_exports exports = {
        {MISKETCH_PLUGIN_ABI, sizeof exports, estimators, 1}, hashers, 1, samplers, 1, aggregators, 1};
    return &exports.plugin;
}
