// Measures of columns and of sketches, against values worked out by hand.
#include <array>
#include <numeric>

#include "throws.hpp"

static void entropy_and_q_values_match_closed_forms() {
    const std::vector<int> four = {0, 1, 2, 3, 0, 1, 2, 3}, half = {0, 0, 1, 1, 2, 2, 3, 3};
    NEAR(entropy(four), log(4), 1e-12);
    NEAR(Estimator("mle").normalized_mi(four, half), 0.5, 1e-12);
    REQUIRE((q_values({0.5, 0.125}) == std::vector{0.5, 0.25}) && q_values({}).empty());
}

static void an_estimator_may_offer_conditional_information() {
    const std::vector<int> x = {0, 0, 1, 1}, z = {0, 1, 0, 1}, sum = {0, 1, 1, 0};
    NEAR(Estimator("mle").conditional_mutual_info(x, sum, {z}).mi, log(2), 1e-12);

    Registry registry;
    EstimatorInfo info{"last", "The last value that is given"};
    info.kinds = MISKETCH_NUMBERS;
    registry.add_estimator(info, [](const misketch_sample &sample, const Given &given) {
        return given.empty() ? 0.5 : given.back().numbers[sample.rows - 1];
    });
    const Estimator last("last", {}, registry);
    REQUIRE(last.mutual_info(x, sum).mi == 0.5 && last.conditional_mutual_info(x, sum, {sum, z}).mi == 1);
    info.name = "plain";
    registry.add_estimator(info, [](const misketch_sample &) { return 1.0; });
    REQUIRE(throws(MISKETCH_FAILED, "conditional",
                   [&] { Estimator("plain", {}, registry).conditional_mutual_info(x, sum, {z}); }));
}

static void unrelated_walks_pass_only_while_order_is_ignored() {
    std::vector<double> days(500), x(500), y(500);
    std::iota(days.begin(), days.end(), 0);
    walk(x.data(), 500, 1), walk(y.data(), 500, 2);
    const misketch_ordered found = key_adjusted_in_order({days}, {MISKETCH_TIME}, x, y);
    REQUIRE(found.p_unordered < 1e-9 && found.p_value > 0.01);
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "each part", [&] { key_adjusted_in_order({days}, {}, x, y); }));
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

// The address sanitizer would report a column that outlived its array.
static void a_column_keeps_a_temporary() {
    const auto codes = [] { return std::vector<int>{0, 1, 2, 3, 0, 1, 2, 3}; };
    const auto constant = []() -> const std::vector<int> { return {0, 1, 2, 3}; };
    const Columns four = {
        Column::labels(codes()),
        Column(codes()).missing(std::vector<std::uint8_t>(8)),
        constant(),
        std::array{0, 1, 2, 3},
        Column(std::initializer_list<int>{0, 1, 2, 3}),
        std::vector<std::string>{"a", "b", "c", "a label that is too long to lie within its string"},
    };
    for (const Column &column : four) NEAR(entropy(column), log(4), 1e-12);

    std::vector<int> lasting = codes();
    REQUIRE(Column(lasting).raw().values == lasting.data());
}

int main() {
    a_column_keeps_a_temporary();
    entropy_and_q_values_match_closed_forms();
    an_estimator_may_offer_conditional_information();
    unrelated_walks_pass_only_while_order_is_ignored();
    a_sketch_counts_and_compares_keys();
}
