/* Checks of a call's status and message. */
#include "common.h"

static misketch_error *error;

static inline void fails(int line, misketch_status status, misketch_status code, const char *words) {
    const char *message = misketch_error_message(error);
    if (status != code || misketch_error_code(error) != code || !strstr(message, words)) {
        fprintf(stderr, "line %d: expected %d and \"%s\", found %d and \"%s\"\n", line, code, words, status,
                message);
        exit(1);
    }
    misketch_error_free(error);
    error = NULL;
}
#define FAILS(call, code, words) fails(__LINE__, call, MISKETCH_##code, words)
#define OK(call) fails(__LINE__, call, MISKETCH_OK, "")
