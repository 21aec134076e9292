// Hashers, samplers and aggregators as C++ classes, against built-ins and naive versions.
#include <algorithm>
#include <array>
#include <set>

#include "throws.hpp"

struct Fnv {
    explicit Fnv(const Options &options) : rounds(std::atoi(options.at("rounds").c_str())) {
        if (rounds < 1) throw InvalidOption("rounds", "a whole number above 0");
    }
    std::uint64_t operator()(std::string_view bytes, std::uint64_t seed) const {
        std::uint64_t hash = 0xcbf29ce484222325;
        for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
        for (int round = 0; round < rounds; round++) hash = mix(hash, seed);
        return hash;
    }
    int rounds;
};

struct FirstRows {
    auto start(std::size_t, std::uint64_t) const {
        return [seen = std::set<std::uint64_t>()](std::uint64_t key, std::uint64_t) mutable {
            return seen.insert(key).second ? key : UINT64_MAX;
        };
    }
    bool aggregates() const { return false; }
};

/// Keeps the last rows of a table, but for the very last, and the candidate's keys of highest hash.
struct Tail {
    struct Pass {
        std::size_t size;
        std::vector<std::uint64_t> rows = {};
        bool offer(std::uint64_t, std::uint64_t row) {
            rows.push_back(row);
            if (rows.size() > size + 1) rows.erase(rows.begin());
            return true;
        }
        const std::vector<std::uint64_t> &held() const { return rows; }
        std::vector<std::uint64_t> finish() const { return {rows.begin(), rows.end() - !rows.empty()}; }
    };
    Pass start(std::size_t size, std::uint64_t) const { return {size}; }
    std::uint64_t rank_key(std::uint64_t hash, std::uint64_t) const { return ~hash; }
};

struct Quantile {
    using State = std::vector<double>;

    explicit Quantile(const Options &options) : share(std::atof(options.at("share").c_str())) {
        if (!(share > 0 && share < 1)) throw InvalidOption("share", "a number between 0 and 1");
    }
    void fold(State &values, double value) const { values.push_back(value); }
    void combine(State &values, const State &later) const {
        values.insert(values.end(), later.begin(), later.end());
    }
    std::optional<double> finish(State values) const {
        if (values.empty()) return std::nullopt;
        std::sort(values.begin(), values.end());
        return values[static_cast<std::size_t>(share * values.size())];
    }
    double share;
};

struct Commonest {
    using State = std::map<std::string, std::uint64_t>;
    void fold(State &counts, const std::string &label) const { counts[label]++; }
    void combine(State &counts, const State &later) const {
        for (const auto &[label, count] : later) counts[label] += count;
    }
    std::optional<std::string> finish(const State &counts) const {
        if (counts.empty()) return std::nullopt;
        const auto rarer = [](const auto &a, const auto &b) { return a.second < b.second; };
        return std::max_element(counts.begin(), counts.end(), rarer)->first;
    }
};

struct Centre {
    struct State {
        std::uint64_t count = 0;
        std::vector<double> sums;
        auto fields() { return std::tie(count, sums); }
    };
    void fold(State &state, const std::vector<double> &vector) const { combine(state, {1, vector}); }
    void combine(State &state, const State &later) const {
        state.count += later.count;
        state.sums.resize(std::max(state.sums.size(), later.sums.size()));
        for (std::size_t at = 0; at < later.sums.size(); at++) state.sums[at] += later.sums[at];
    }
    std::vector<double> finish(State state) const {
        for (double &sum : state.sums) sum /= state.count;
        return state.sums;
    }
};

template <class Count> struct Tally {
    using State = Count;
    template <class Value> void fold(State &count, const Value &) const { count++; }
    void combine(State &count, State later) const { count += later; }
    State finish(State count) const { return count; }
};

static Registry with_own_parts() {
    Registry registry;
    registry.add_hasher<Fnv>({"fnv", "FNV-1a, then mixed", true, {{"rounds", "1", "How often to mix"}}});
    registry.add_sampler<FirstRows>({"first-rows", "The first row of each of the lowest keys"});
    registry.add_aggregator<Quantile>({"quantile", "A quantile", true, {{"share", "0.5", "Which one"}}});
    registry.add_sampler({"tail"}, Tail());
    registry.add_aggregator<Commonest>({"commonest", "", false, {}, true, true});
    registry.add_aggregator<Centre>({"centre"});
    registry.add_aggregator({"tally"}, Tally<std::uint64_t>());
    return registry;
}

constexpr int KEYS = 300, COUNT = 5 * KEYS;

static const auto keys = rows_of<COUNT>([](int row) { return "k" + std::to_string(row % KEYS); });
static const auto row_numbers = rows_of<COUNT>([](int row) { return row; });
static const auto numbers = rows_of<COUNT>([](int row) { return static_cast<double>(mix(row, 1) % 64); });

/// The target is the number of the row.
static Joined join(const Registry &registry, const Sketching &options, const CandidateSketch &candidate) {
    return TargetBuilder(MISKETCH_NUMBERS, options, registry)
        .push({keys}, row_numbers)
        .finish()
        .join(candidate, "x");
}

static CandidateSketch sketch(const Registry &registry, const Sketching &options,
                              const Feature &feature = {"x"}, const Column &values = numbers) {
    return CandidateBuilder({feature}, options, registry).push({keys}, {values}).finish();
}

static std::vector<std::string> cells(const misketch_column &column) {
    std::vector<std::string> found;
    for (std::size_t at = 0; at < column.rows * std::max<std::size_t>(column.width, 1); at++)
        found.push_back(column.storage == MISKETCH_TEXT
                            ? static_cast<const char *const *>(column.values)[at]
                            : std::to_string(static_cast<const double *>(column.values)[at]));
    return found;
}

static bool same(const Joined &a, const Joined &b) {
    return a->rows > 0 && a->feature.kind == b->feature.kind && cells(a->feature) == cells(b->feature) &&
           cells(a->target) == cells(b->target);
}

static void own_parts_pass_the_conformance_checks(const Registry &registry) {
    REQUIRE(registry.check("hasher", "fnv")->failed == 0 &&
            registry.check("sampler", "first-rows")->failed == 0);
    for (const char *name : {"quantile", "commonest", "centre", "tally"})
        REQUIRE(registry.check("aggregator", name)->failed == 0);
    for (const misketch_entry *entry : registry.list()) {
        const std::string name = entry->name;
        if (name == "quantile")
            REQUIRE(entry->kinds == MISKETCH_NUMBERS && entry->flags == MISKETCH_THREAD_SAFE);
        if (name == "commonest")
            REQUIRE(entry->kinds == MISKETCH_LABELS &&
                    entry->flags == (MISKETCH_ORDER_FREE | MISKETCH_KEEPS_LONE_VALUE));
    }
}

static void a_hasher_gets_its_options_and_the_seed(const Registry &registry) {
    const Sketching options{SIZE_MAX, 7, "fnv", {{"rounds", "2"}}};
    const Joined joined = join(registry, options, sketch(registry, options));
    const Fnv naive(options.hasher_options);
    REQUIRE(joined->rows == keys.size());
    for (std::size_t at = 0; at < joined->rows; at++) {
        const double row = static_cast<const double *>(joined->target.values)[at];
        REQUIRE(joined->key_hashes[at] == naive(keys[static_cast<std::size_t>(row)], 7));
    }
}

static void a_sampler_that_ranks_equals_the_built_in(const Registry &registry) {
    Sketching own{40}, built_in{40};
    own.sampler = "first-rows", built_in.sampler = "csk";
    REQUIRE(same(join(registry, own, sketch(registry, own)),
                 join(registry, built_in, sketch(registry, built_in))));
}

static void a_sampler_may_choose_rows_and_keys_by_any_rule(const Registry &registry) {
    const Sketching tail{200, 0, "fnv", {}, "tail"};
    const Fnv hash(Options{{"rounds", "1"}});
    std::set<std::uint64_t, std::greater<>> hashes;
    for (const auto &key : keys) hashes.insert(hash(key, 0));
    std::set<double> expected;
    for (std::size_t row = keys.size() - 201; row < keys.size() - 1; row++)
        if (hash(keys[row], 0) >= *std::next(hashes.begin(), 199)) expected.insert(row);

    const Joined joined = join(registry, tail, sketch(registry, tail));
    const double *rows = static_cast<const double *>(joined->target.values);
    REQUIRE(expected.size() > 100 && std::set<double>(rows, rows + joined->rows) == expected);
}

static void aggregators_equal_the_built_ins_also_when_stored_and_merged(const Registry &registry) {
    const auto compare = [&](const Feature &own, const char *built_in, const Column &first,
                             const Column &later) {
        const auto merged = [&](const Feature &feature) {
            const auto stored = sketch(registry, {100}, feature, first).to_bytes();
            const CandidateSketch second = sketch(registry, {100}, feature, later);
            return CandidateSketch::from_bytes(stored).merge(second, registry).merge(second, registry);
        };
        REQUIRE(same(join(registry, {100}, merged(own)),
                     join(registry, {100}, merged({"x", own.kind, built_in}))));
    };
    const auto labels = [](int salt) {
        return rows_of<COUNT>([=](int row) { return std::string(1 + mix(row, salt) % 3 * 20, 'a'); });
    };
    const auto vectors = [](int salt) {
        std::vector<double> parts(3 * keys.size());
        for (std::size_t at = 0; at < parts.size(); at++) parts[at] = mix(at, salt) % 16;
        return Column::vectors(std::move(parts), 3);
    };
    compare({"x", MISKETCH_NUMBERS, "quantile"}, "median", numbers, row_numbers);
    compare({"x", MISKETCH_NUMBERS, "quantile", {{"share", "0.99"}}}, "max", numbers, row_numbers);
    compare({"x", MISKETCH_LABELS, "commonest"}, "mode", labels(1), labels(2));
    compare({"x", MISKETCH_VECTORS, "centre"}, "avg", vectors(1), vectors(2));
    compare({"x", MISKETCH_LABELS, "tally"}, "count", labels(1), labels(2));
}

static void a_bad_option_or_kind_is_named(const Registry &registry) {
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "\"rounds\" must be a whole number above 0",
                   [&] { sketch(registry, {0, 0, "fnv", {{"rounds", "x"}}}); }));
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "\"share\" must be a number between 0 and 1",
                   [&] { sketch(registry, {}, {"x", MISKETCH_NUMBERS, "quantile", {{"share", "2"}}}); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "labels",
                   [&] { sketch(registry, {}, {"x", MISKETCH_LABELS, "quantile"}, keys); }));
}

static void a_state_of_another_type_is_refused(const Registry &registry) {
    Registry other;
    other.add_aggregator<Tally<std::uint32_t>>({"tally"});
    const Feature tally{"x", MISKETCH_NUMBERS, "tally"};
    const CandidateSketch wide = sketch(registry, {}, tally), narrow = sketch(other, {}, tally);
    REQUIRE(throws(MISKETCH_FAILED, "stored state", [&] { wide.merge(wide, other); }));
    REQUIRE(throws(MISKETCH_FAILED, "stored state", [&] { narrow.merge(narrow, registry); }));
}

static void a_state_survives_its_bytes_and_damage_is_an_exception() {
    using State = std::tuple<std::optional<std::int16_t>, std::vector<bool>, std::array<float, 2>,
                             std::map<std::string, std::set<double>>, std::optional<std::string>>;
    const State state{-3, {true, false}, {1.5, 2}, {{"a", {1, 2}}, {"", {}}}, std::nullopt};
    std::string bytes;
    detail::save(state, bytes);
    const auto reads_back = [&](const std::string &given) {
        try {
            return detail::Loader::whole<State>(given) == state;
        } catch (const std::runtime_error &) {
            return false;
        }
    };
    REQUIRE(reads_back(bytes) && !reads_back(bytes + 'x'));
    for (std::size_t at = 0; at < bytes.size(); at++) {
        std::string changed = bytes;
        changed[at] ^= 0x42;
        REQUIRE(!reads_back(bytes.substr(0, at)) && !reads_back(changed));
    }
}

/// A hasher, a sampler and an aggregator at once, which throws in the function that its option names.
struct Moody {
    using State = std::vector<double>;
    explicit Moody(const Options &options) : where(options.at("in")) { reach("the constructor"); }
    void reach(const std::string &place) const {
        if (place == where) throw std::runtime_error("it broke in " + place);
    }
    std::uint64_t operator()(std::string_view bytes, std::uint64_t) const {
        return reach("hash"), std::hash<std::string_view>()(bytes);
    }
    struct Pass {
        const Moody &of;
        bool offer(std::uint64_t, std::uint64_t) const { return of.reach("offer"), false; }
        std::vector<std::uint64_t> held() const { return of.reach("held"), std::vector<std::uint64_t>(); }
    };
    Pass start(std::size_t, std::uint64_t) const { return reach("start"), Pass{*this}; }
    std::uint64_t rank_key(std::uint64_t hash, std::uint64_t) const { return reach("rank_key"), hash; }
    bool aggregates() const { return reach("aggregates"), true; }
    void fold(State &state, double value) const { state.push_back(value), reach("fold"); }
    void combine(State &, const State &) const { reach("combine"); }
    double finish(const State &) const { return reach("finish"), 0; }
    const std::string &where;
};

static void what_any_function_throws_reaches_the_caller() {
    Registry registry;
    const std::vector<misketch_option_info> options = {{"in", "", "Where to throw"}};
    registry.add_hasher<Moody>({"moody", "", false, options});
    registry.add_sampler({"moody", "", false, options}, [](const Options &given) { return Moody(given); });
    registry.add_aggregator<Moody>({"moody", "", false, options});
    for (const std::string place : {"the constructor", "hash", "start", "offer", "held", "rank_key",
                                    "aggregates", "fold", "combine", "finish"}) {
        const Options in = {{"in", place}};
        const Sketching moody{0, 0, "moody", in, "moody", in};
        REQUIRE(throws(MISKETCH_FAILED, ("it broke in " + place).c_str(), [&] {
            const CandidateSketch part = sketch(registry, moody, {"x", MISKETCH_NUMBERS, "moody", in});
            join(registry, moody, part.merge(part, registry));
        }));
    }
}

static void an_estimator_may_be_a_class_that_cannot_be_moved() {
    struct Fixed {
        explicit Fixed(const Options &options) : nats(std::stod(options.at("nats"))) {}
        Fixed(Fixed &&) = delete;
        double operator()(const misketch_sample &) const { return nats; }
        double nats;
    };
    Registry registry;
    registry.add_estimator<Fixed>(
        {"fixed", "", MISKETCH_NUMBERS_NUMBERS, true, {{"nats", "1", "The answer"}}});
    REQUIRE(Estimator("fixed", {{"nats", "3"}}, registry).mutual_info(numbers, numbers).mi == 3);
}

static void a_search_on_threads_uses_own_parts(const Registry &registry) {
    write_lake();
    SearchOptions options;
    options.threads = 2;
    options.settings = {{"hasher", "fnv"},
                        {"agg", "quantile"},
                        {"agg-option", "share=0.9"},
                        {"exclude", "levels.*"},
                        {"estimator", "mle"}};
    const SearchResult hits =
        Lake::open("lake").search({Table::open("query.csv"), {{"id"}}, "y"}, options, registry);
    REQUIRE(hits.size() == 1 && !strcmp(hits[0]->agg, "quantile"));
    NEAR(hits[0]->mi, log(4), 1e-12);
}

int main() {
    const Registry registry = with_own_parts();
    own_parts_pass_the_conformance_checks(registry);
    a_hasher_gets_its_options_and_the_seed(registry);
    a_sampler_that_ranks_equals_the_built_in(registry);
    a_sampler_may_choose_rows_and_keys_by_any_rule(registry);
    aggregators_equal_the_built_ins_also_when_stored_and_merged(registry);
    a_bad_option_or_kind_is_named(registry);
    a_state_of_another_type_is_refused(registry);
    a_state_survives_its_bytes_and_damage_is_an_exception();
    what_any_function_throws_reaches_the_caller();
    an_estimator_may_be_a_class_that_cannot_be_moved();
    a_search_on_threads_uses_own_parts(registry);
}
