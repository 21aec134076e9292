// Exceptions in both directions, and a lambda as an estimator.
#include <atomic>
#include <thread>

#include "throws.hpp"

static const std::vector<double> x = {1, 2, 3}, y = {4, 5, 7};

static void a_failed_call_throws() {
    REQUIRE(throws(MISKETCH_UNKNOWN_NAME, "did you mean \"ksg\"", [] { Estimator("ksh"); }));
    REQUIRE(throws(MISKETCH_NO_ESTIMATE, "too few rows", [] { Estimator("ksg").mutual_info(x, y); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "NUL", [] { Estimator(std::string("mle\0x", 5)); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "whole rows", [] { Column::vectors(x, 2); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "one byte a row", [] { Column(x).missing({0}); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "is NULL", [] { TargetSketch().to_bytes(); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "empty", [] { Estimator().mutual_info(Joined()); }));
    REQUIRE(throws(MISKETCH_INVALID_ARGUMENT, "rows 0 and 1", [] { key_adjusted({std::vector{7, 7, 7}}, x, y); }));
}

static void strings_keep_their_lengths() {
    const std::vector<std::string_view> labels = {{"a\0b", 3}, {"a\0c", 3}, {}, {"ab", 1}};
    REQUIRE(fabs(Estimator("mle").mutual_info(labels, labels).mi - log(4)) < 1e-12);
    REQUIRE((Query{Table(), {{"a", "b"}}, "y"}.keys.at(0).size() == 2));
}

static void a_lambda_is_an_estimator() {
    Registry registry;
    registry.add_estimator({"last", "The last y, for show", MISKETCH_NUMBERS_NUMBERS},
                           [](const misketch_sample &sample) { return sample.y->numbers[sample.rows - 1]; });
    const misketch_mi result = Estimator("last", {}, registry).mutual_info(x, y);
    REQUIRE(result.mi == 7 && result.rows == 3 && !strcmp(result.estimator, "last"));
}

static void a_lambda_lives_until_its_last_user_is_gone() {
    auto token = std::make_shared<double>(2);
    const auto add = [&](Registry &registry, const char *name) {
        registry.add_estimator({name, "", MISKETCH_NUMBERS_NUMBERS},
                               [token, own = std::make_unique<int>()](const auto &) { return *token; });
    };
    auto registry = std::make_unique<Registry>();
    REQUIRE(throws(MISKETCH_PLUGIN, "already taken", [&] { add(*registry, "mle"); }) &&
            token.use_count() == 1);
    add(*registry, "kept");
    auto estimator = std::make_unique<Estimator>("kept", Options{}, *registry);
    registry.reset();
    REQUIRE(estimator->mutual_info(x, y).mi == 2 && token.use_count() == 2);
    std::thread([&] { estimator.reset(); }).join();
    REQUIRE(token.use_count() == 1);
}

static void what_a_lambda_throws_is_an_error() {
    Registry registry;
    EstimatorInfo info{"moody", "Throws on request", MISKETCH_NUMBERS_NUMBERS};
    info.options = {{"unused", "", "Nothing"}, {"mood", "calm", "What to throw"}};
    registry.add_estimator(info, [](const Options &options) {
        const std::string mood = options.at("mood");
        if (mood == "?") throw InvalidOption("mood", "a word");
        return [mood](const misketch_sample &) {
            if (mood == "shy") throw NoEstimate("not today");
            if (mood == "angry") throw std::runtime_error("disk full");
            if (mood == "odd") throw 7;
            return mood == "calm" ? 0.5 : NAN;
        };
    });
    const auto run = [&](const char *mood) {
        return [&, mood] { return Estimator("moody", {{"mood", mood}}, registry).mutual_info(x, y).mi; };
    };
    REQUIRE(throws(MISKETCH_INVALID_OPTION, "\"mood\" must be a word, not \"?\"", run("?")));
    REQUIRE(throws(MISKETCH_NO_ESTIMATE, "not today", run("shy")));
    REQUIRE(throws(MISKETCH_FAILED, "disk full", run("angry")));
    REQUIRE(throws(MISKETCH_FAILED, "not a std::exception", run("odd")));
    REQUIRE(throws(MISKETCH_FAILED, "NaN", run("lost")));
    REQUIRE(run("calm")() == 0.5);
}

static void a_lambda_may_call_the_library_and_stays_on_the_calling_thread() {
    static producer sales, shops;
    ArrowArrayStream first = produce(&sales, "sales", 1), second = produce(&shops, "area", 2);
    Registry registry;
    std::atomic<int> calls{0};
    const auto caller = std::this_thread::get_id();
    registry.add_estimator({"inner", "", MISKETCH_NUMBERS_NUMBERS}, [&](const misketch_sample &) {
        calls++;
        return std::this_thread::get_id() == caller ? 1.0 : 0.0;
    });
    registry.add_estimator({"outer", "", MISKETCH_NUMBERS_NUMBERS}, [&](const misketch_sample &) {
        return Estimator("inner", {}, registry).mutual_info(x, y).mi;
    });
    SearchOptions options;
    options.threads = 2, options.estimator = "outer";
    const Table table = Table::from_arrow("shops", &second);
    const auto hits =
        Lake::from_tables({&table}).search({Table::from_arrow("sales", &first), {{"id"}}, "sales"}, options, registry);
    REQUIRE(hits.size() == 1 && hits[0]->mi == 1 && calls == 1);
}

template <class T, class = void> constexpr bool indexable = false;
template <class T>
constexpr bool indexable<T, std::void_t<decltype(std::declval<T>()[std::size_t{}])>> = true;
static_assert(indexable<SearchResult &> && !indexable<SearchResult>, "a temporary gives out no hit");

static void a_column_keeps_its_mask() {
    const std::vector<int> codes = {1, 2, 3};
    const Column masked = Column::labels(codes).missing({0, 1, 0});
    REQUIRE(Estimator("mle").mutual_info(masked, Column::labels(codes)).rows == 2);
}

static void a_lambda_may_refer_to_its_options() {
    Registry registry;
    EstimatorInfo info{"fixed", "", MISKETCH_NUMBERS_NUMBERS};
    info.options = {{"nats", "1", "The answer"}};
    registry.add_estimator(info, [](const Options &options) {
        return [&options](const misketch_sample &) { return std::stod(options.at("nats")); };
    });
    REQUIRE(Estimator("fixed", {{"nats", "3"}}, registry).mutual_info(x, y).mi == 3);
}

static void each_feature_has_its_own_options() {
    const std::vector<int> key = {1, 1, 1};
    const TargetSketch target = TargetBuilder(MISKETCH_NUMBERS).push({key}, y).finish();
    CandidateBuilder builder(
        {{"free", MISKETCH_NUMBERS, "mode"}, {"limited", MISKETCH_NUMBERS, "mode", {{"limit", "2"}}}});
    const CandidateSketch candidate = builder.push({key}, {x, x}).finish();
    REQUIRE(target.join(candidate, "free")->rows == 3 && target.join(candidate, "limited")->rows_missing == 3);
}

int main() {
    a_column_keeps_its_mask();
    a_lambda_may_refer_to_its_options();
    each_feature_has_its_own_options();
    a_failed_call_throws();
    strings_keep_their_lengths();
    a_lambda_is_an_estimator();
    a_lambda_lives_until_its_last_user_is_gone();
    what_a_lambda_throws_is_an_error();
    a_lambda_may_call_the_library_and_stays_on_the_calling_thread();
}
