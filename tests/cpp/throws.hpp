// Checks what a call throws, and makes rows.
#include <misketch.hpp>

#include "../c/common.h"

using namespace misketch;

template <class F> static bool throws(misketch_status code, const char *words, F action) {
    try {
        action();
    } catch (const Error &error) {
        const bool reason = dynamic_cast<const NoEstimate *>(&error) != nullptr;
        if (error.code() == code && reason == (code == MISKETCH_NO_ESTIMATE) && strstr(error.what(), words))
            return true;
        fprintf(stderr, "code %d: %s\n", error.code(), error.what());
    }
    return false;
}

template <int Count, class F> static auto rows_of(F cell) {
    std::vector<decltype(cell(0))> cells;
    for (int row = 0; row < Count; row++) cells.push_back(cell(row));
    return cells;
}
