/* A hasher that is not thread-safe, and that lets a test decide what happens in the middle of a call. */
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "misketch_plugin.h"

static atomic_int closed, waiting, interrupting;

/* While the gate is closed, the hasher waits. */
void gate_close(void) { closed = 1; }
void gate_open(void) { closed = 0; }
int gate_has_waiter(void) { return waiting; }

/* The hasher's next call presses Ctrl-C. */
void gate_interrupt(void) { interrupting = 1; }

static misketch_status create(void *user_data, const char *const *values, void **state, misketch_reply *reply) {
    return MISKETCH_OK;
}

/* With this, freeing a builder needs the library's lock too. */
static void destroy(void *state) {}

static misketch_status hash(void *state, const uint8_t *bytes, const size_t *offsets, size_t count, uint64_t seed,
                            uint64_t *hashes, misketch_reply *reply) {
    if (atomic_exchange(&interrupting, 0)) {
        kill(getpid(), SIGINT);
        /* Julia takes the signal on another thread. */
        usleep(300000);
    }
    while ((waiting = closed)) usleep(1000);
    for (size_t key = 0; key < count; key++) {
        hashes[key] = seed;
        for (size_t at = offsets[key]; at < offsets[key + 1]; at++) {
            hashes[key] = (hashes[key] ^ hashes[key] >> 32 ^ bytes[at]) * 0x9e3779b97f4a7c15u;
        }
    }
    return MISKETCH_OK;
}

const misketch_plugin *misketch_plugin_entry(void) {
    static const misketch_hasher_def hasher = {.struct_size = sizeof hasher, .name = "gate", .description = "",
                                               .create = create, .destroy = destroy, .hash = hash};
    static const misketch_hasher_def *const hashers[] = {&hasher};
    static const misketch_exports exports = {{MISKETCH_PLUGIN_ABI, sizeof exports, NULL, 0}, hashers, 1};
    return &exports.plugin;
}
