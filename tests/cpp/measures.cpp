// Measures of columns and of sketches, against values worked out by hand.
#include <numeric>

#include "throws.hpp"

static void entropy_and_q_values_match_closed_forms() {
    const std::vector<int> four = {0, 1, 2, 3, 0, 1, 2, 3}, half = {0, 0, 1, 1, 2, 2, 3, 3};
    NEAR(entropy(four), log(4), 1e-12);
    NEAR(Estimator("mle").normalized_mi(four, half), 0.5, 1e-12);
    REQUIRE((q_values({0.5, 0.125}) == std::vector{0.5, 0.25}) && q_values({}).empty());
}

static CandidateSketch sketch_of(int first, std::size_t count) {
    std::vector<int> keys(count);
    std::iota(keys.begin(), keys.end(), first);
    return CandidateBuilder({{"x"}}).push({keys}, {keys}).finish();
}

static void a_sketch_counts_and_compares_keys() {
    const CandidateSketch sketch = sketch_of(0, 100);
    REQUIRE(sketch.distinct_keys() == 100 && sketch.containment(sketch_of(75, 50)) == 0.25);
    REQUIRE(throws(MISKETCH_NO_ESTIMATE, "no key", [&] { sketch_of(0, 0).containment(sketch); }));
    REQUIRE(throws(MISKETCH_INCOMPATIBLE, "states", [&] { sketch.merge(sketch.without_states()); }));
}

int main() {
    entropy_and_q_values_match_closed_forms();
    a_sketch_counts_and_compares_keys();
}
