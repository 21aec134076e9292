// Intervals, tests of independence and the matrix of all pairs, against closed forms.
#include "throws.hpp"

constexpr int COUNT = 2000;

// x and y are each z, flipped in a tenth of the rows, so they differ in 18%.
static const auto z = rows_of<COUNT>([](int row) { return mix(row, 1) % 2 == 0; });
static const auto x = rows_of<COUNT>([](int row) { return z[row] != (mix(row, 2) % 10 == 0); });
static const auto y = rows_of<COUNT>([](int row) { return z[row] != (mix(row, 3) % 10 == 0); });
static const double truth = log(2) + 0.18 * log(0.18) + 0.82 * log(0.82);

static void an_interval_a_test_and_a_matrix_agree_with_the_truth() {
    const Estimator estimator;
    const misketch_interval interval = estimator.mutual_info_interval(x, y);
    const misketch_independence test = estimator.independence_test(x, y);
    const Matrix matrix = estimator.mutual_info_matrix({x, y, z});
    printf("%.2f to %.2f nats, p = %g\n", interval.low, interval.high, test.p_value);
    if (matrix[0][2]) printf("x and z share %.2f nats\n", matrix[0][2]->mi);

    REQUIRE(interval.low < truth && truth < interval.high && interval.high - interval.low < 0.1);
    REQUIRE(test.p_value < 0.01 && test.estimate.mi == interval.estimate.mi && !is_sparse(test.estimate));
    NEAR(matrix[1][0]->mi, interval.estimate.mi, 1e-12);
    NEAR(matrix[0][2]->mi, log(2) + 0.1 * log(0.1) + 0.9 * log(0.9), 0.04);
    NEAR(matrix[2][2]->mi, entropy(z), 1e-12);
}

static void each_option_of_an_interval_counts() {
    const auto width = [](const IntervalOptions &options) {
        const misketch_interval found = Estimator().mutual_info_interval(x, y, options);
        return found.high - found.low;
    };
    REQUIRE(width({0.5}) < width({}) / 2 && width({0, {}, {}, 1}) != width({}));
    REQUIRE(Estimator().mutual_info_interval(x, y, {0, {z}}).high < 0.02);
    REQUIRE(throws(MISKETCH_NO_ESTIMATE, "", [&] { width({0, {}, z}); }));
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "level", [&] { width({95}); }));
}

static void each_option_of_a_test_counts() {
    const Estimator estimator;
    REQUIRE(estimator.independence_test(x, y, {{z}}).p_value > 0.05);
    REQUIRE(estimator.independence_test(x, y, {{}, false, 19}).p_value == 0.05);
    REQUIRE(estimator.independence_test(x, y, {{z}, false, 0, 1}).p_value !=
            estimator.independence_test(x, y, {{z}}).p_value);

    std::vector<double> one(300), other(300);
    walk(one.data(), 300, 1), walk(other.data(), 300, 2);
    REQUIRE(estimator.independence_test(one, other, {{}, false, 99}).p_value == 0.01);
    REQUIRE(estimator.independence_test(one, other, {{}, true, 99}).p_value > 0.05);
}

static void a_pair_without_an_estimate_is_empty() {
    const Matrix matrix = Estimator().mutual_info_matrix({x, std::vector<std::optional<bool>>(COUNT)});
    REQUIRE(matrix[0][0] && !matrix[0][1] && !matrix[1][0] && !matrix[1][1]);
    REQUIRE(Estimator().mutual_info_matrix({}).empty());
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "rows",
                   [] { Estimator().mutual_info_matrix({x, std::vector{1}}); }));
}

static void an_estimate_from_thin_cells_says_so() {
    const Column many = Column::labels(rows_of<COUNT>([](int row) { return row % 500; }));
    REQUIRE(is_sparse(Estimator().mutual_info(many, y)));
}

int main() {
    an_interval_a_test_and_a_matrix_agree_with_the_truth();
    each_option_of_an_interval_counts();
    each_option_of_a_test_counts();
    a_pair_without_an_estimate_is_empty();
    an_estimate_from_thin_cells_says_so();
}
