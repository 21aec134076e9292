// Columns of bool, of small integers and of std::optional, against the same values in plain form.
#include <array>

#include "throws.hpp"

using std::nullopt;

static const std::vector<int> ids = {1, 2, 3, 4};

/// The value that each id has after a join, as text. One that is missing is left out.
static std::string read_back(const Column &column, const Column &left = ids, const Column &right = ids) {
    const CandidateSketch candidate =
        CandidateBuilder({{"x", column.raw().kind, "first"}}).push({right}, {column}).finish();
    const Joined joined = TargetBuilder(MISKETCH_NUMBERS).push({left}, ids).finish().join(candidate, "x");
    const misketch_column &x = joined->feature;
    std::map<int, std::string> rows;
    for (std::size_t row = 0; row < joined->rows; row++) {
        std::string &text = rows[static_cast<int>(static_cast<const double *>(joined->target.values)[row])];
        if (x.storage == MISKETCH_TEXT)
            text = static_cast<const char *const *>(x.values)[row];
        else
            for (std::size_t at = 0, width = x.width ? x.width : 1; at < width; at++)
                text +=
                    std::to_string(static_cast<int>(static_cast<const double *>(x.values)[row * width + at]));
    }
    std::string all;
    for (const auto &[id, text] : rows) all += std::to_string(id) + '=' + text + ' ';
    return all;
}

static void booleans_are_the_labels_true_and_false() {
    const std::vector<bool> packed = {true, false, false, true};
    const bool plain[] = {true, false, false, true};
    const Columns forms = {packed, plain, std::vector<bool>(packed), std::array{true, false, false, true}};
    for (const Column &column : forms) REQUIRE(read_back(column) == "1=true 2=false 3=false 4=true ");
    REQUIRE(read_back(ids, packed, std::array{"false", "no", "yes", "true"}) == "1=4 2=1 3=1 4=4 ");
    REQUIRE(Column(std::vector<bool>()).raw().rows == 0);
}

static void small_integers_keep_their_values() {
    const Columns kept = {std::vector<std::int8_t>{-128, 0, 1, 127},
                          std::array<std::uint16_t, 4>{65535, 0, 1, 2},
                          Column::labels(std::vector<std::uint8_t>{255, 0, 1, 255})};
    REQUIRE(read_back(kept[0]) == "1=-128 2=0 3=1 4=127 " && kept[0].raw().kind == MISKETCH_NUMBERS);
    REQUIRE(read_back(kept[1]) == "1=65535 2=0 3=1 4=2 ");
    NEAR(entropy(kept[2]), 1.5 * log(2), 1e-12);
}

template <class T> using Maybe = std::vector<std::optional<T>>;

static void an_empty_optional_is_missing() {
    const std::string longer(40, 'x');
    const Columns kept = {Maybe<double>{7, nullopt, 0, NAN}, Maybe<std::int8_t>{7, nullopt, 0, nullopt},
                          Maybe<bool>{true, nullopt, false, nullopt},
                          Maybe<std::string>{longer, nullopt, "b", nullopt},
                          Maybe<const char *>{"a", nullopt, "b", nullptr}};
    REQUIRE(read_back(kept[0]) == "1=7 3=0 " && read_back(kept[1]) == "1=7 3=0 ");
    REQUIRE(read_back(kept[2]) == "1=true 3=false ");
    REQUIRE(read_back(kept[3]) == "1=" + longer + " 3=b " && read_back(kept[4]) == "1=a 3=b ");
    REQUIRE(read_back(ids, Maybe<int>{0, nullopt, 3, 4}, std::array{0, 2, 3, 4}) == "1=1 3=3 4=4 ");
}

static void a_mask_and_vectors_keep_what_was_missing() {
    REQUIRE(read_back(Column(Maybe<int>{1, nullopt, 3, 4}).missing({0, 0, 1, 0})) == "1=1 4=4 ");
    const Column pairs = Column::vectors(Maybe<float>{1, 2, 3, nullopt, 5, 6, 7, 8}, 2);
    REQUIRE(read_back(pairs) == "1=12 3=56 4=78 " && read_back(pairs.missing({1, 0, 0, 0})) == "3=56 4=78 ");
}

int main() {
    booleans_are_the_labels_true_and_false();
    small_integers_keep_their_values();
    an_empty_optional_is_missing();
    a_mask_and_vectors_keep_what_was_missing();
}
