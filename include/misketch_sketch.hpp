// The part of misketch.hpp for sketches and estimates.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_SKETCH_HPP
#define MISKETCH_SKETCH_HPP

#include "misketch_registry.hpp"

namespace misketch {

/// A sample of the left join. Read its fields with `->`.
struct Joined : Owned<misketch_joined, misketch_joined_free> {
    using Owned::Owned;
    /// Sketches do not keep a key's parts, so here a composite key counts as a plain one.
    misketch_adjusted key_adjusted() const {
        return detail::make<misketch_adjusted>(misketch_joined_key_adjusted, get());
    }
};

/// As misketch_interval_options: a `level` of 0 means 0.95.
struct IntervalOptions {
    double level = 0;
    Columns given = {};
    std::optional<Column> groups = {};
    std::uint64_t seed = 0;
};

/// As misketch_test_options: 0 means the default.
struct TestOptions {
    Columns given = {};
    bool series = false;
    std::size_t permutations = 0;
    std::uint64_t seed = 0;
};

/// The estimate of each pair of columns, as `matrix[a][b]`, or std::nullopt where the data allows none.
using Matrix = std::vector<std::vector<std::optional<misketch_mi>>>;

/// Whether labels left too few rows in a cell for an estimate of "auto" to be trusted.
inline bool is_sparse(const misketch_mi &estimate) { return misketch_mi_is_sparse(&estimate); }

/// An estimator with its options set.
struct Estimator : Owned<misketch_estimator, misketch_estimator_free> {
    explicit Estimator(const std::string &name = "auto", const Options &options = {},
                       const Registry &registry = Registry::built_in())
        : Owned(detail::make<misketch_estimator *>(misketch_estimator_new, registry.get(), detail::c(name),
                                                   detail::pairs(options).data(), options.size())) {}

    misketch_mi mutual_info(const Column &x, const Column &y) const {
        const misketch_column raw[] = {x.raw(), y.raw()};
        return detail::make<misketch_mi>(misketch_mutual_info, get(), &raw[0], &raw[1]);
    }

    misketch_mi mutual_info(const Joined &joined) const {
        if (!joined.get())
            throw Error(MISKETCH_INVALID_ARGUMENT, "the joined sample is empty or was moved from");
        return mutual_info(joined->feature, joined->target);
    }

    /// What x says about y beyond what the given columns do.
    misketch_mi conditional_mutual_info(const Column &x, const Column &y, const Columns &given) const {
        const misketch_column raw[] = {x.raw(), y.raw()};
        return detail::make<misketch_mi>(misketch_conditional_mutual_info, get(), &raw[0], &raw[1],
                                         detail::raw(given).data(), given.size());
    }

    /// A confidence interval around the estimate. It allows for sampling error, and not for bias.
    misketch_interval mutual_info_interval(const Column &x, const Column &y,
                                           const IntervalOptions &options = {}) const {
        const misketch_column raw[] = {x.raw(), y.raw(),
                                       options.groups ? options.groups->raw() : misketch_column{}};
        const auto given = detail::raw(options.given);
        detail::Defaults<misketch_interval_options> asked;
        asked.level = options.level, asked.seed = options.seed,
        asked.groups = options.groups ? &raw[2] : nullptr;
        asked.given = given.data(), asked.given_count = given.size();
        return detail::make<misketch_interval>(misketch_mutual_info_interval, get(), &raw[0], &raw[1],
                                               &asked);
    }

    /// A permutation test of whether x and y are independent, beyond any given columns.
    misketch_independence independence_test(const Column &x, const Column &y,
                                            const TestOptions &options = {}) const {
        const misketch_column raw[] = {x.raw(), y.raw()};
        const auto given = detail::raw(options.given);
        detail::Defaults<misketch_test_options> asked;
        asked.series = options.series, asked.permutations = options.permutations, asked.seed = options.seed;
        asked.given = given.data(), asked.given_count = given.size();
        return detail::make<misketch_independence>(misketch_independence_test, get(), &raw[0], &raw[1],
                                                   &asked);
    }

    /// Estimates every pair of columns, in parallel.
    Matrix mutual_info_matrix(const Columns &columns) const {
        const std::size_t count = columns.size();
        std::vector<misketch_mi> found(count * count);
        std::vector<misketch_status> statuses(found.size());
        detail::call(misketch_mutual_info_matrix, get(), detail::raw(columns).data(), count, found.data(),
                     statuses.data());
        Matrix matrix(count, Matrix::value_type(count));
        for (std::size_t at = 0; at < found.size(); at++)
            if (statuses[at] == MISKETCH_OK) matrix[at / count][at % count] = found[at];
        return matrix;
    }

    /// Mutual information as a share of the smaller entropy.
    double normalized_mi(const Column &x, const Column &y) const {
        const misketch_column raw[] = {x.raw(), y.raw()};
        return detail::make<double>(misketch_normalized_mi, get(), &raw[0], &raw[1]);
    }
};

/// The entropy of a column's observed frequencies, in nats.
inline double entropy(const Column &column) {
    const misketch_column raw = column.raw();
    return detail::make<double>(misketch_entropy, &raw);
}

/// The q-value of each p-value.
inline std::vector<double> q_values(std::vector<double> values) {
    detail::call(misketch_q_values, values.data(), values.size(), values.data());
    return values;
}

namespace detail {

/// What the two kinds of sketch have in common.
template <class Self, class T, void (*Free)(T *), auto Info, auto ToBytes, auto FromBytes, auto Save,
          auto Load>
struct Sketch : Owned<T, Free> {
    using Owned<T, Free>::Owned;
    SketchInfo info() const { return SketchInfo(make<misketch_sketch_info *>(Info, this->get())); }
    std::vector<std::uint8_t> to_bytes() const {
        const Bytes bytes(make<misketch_bytes *>(ToBytes, this->get()));
        return {bytes->data, bytes->data + bytes->length};
    }
    static Self from_bytes(const std::vector<std::uint8_t> &bytes) {
        return Self(make<T *>(FromBytes, bytes.data(), bytes.size()));
    }
    void save(const std::string &path) const { call(Save, this->get(), c(path)); }
    static Self load(const std::string &path) { return Self(make<T *>(Load, c(path))); }
};

} // namespace detail

/// The sketch of a candidate table. It has info, to_bytes, from_bytes, save and load.
struct CandidateSketch
    : detail::Sketch<CandidateSketch, misketch_candidate, misketch_candidate_free, misketch_candidate_info,
                     misketch_candidate_to_bytes, misketch_candidate_from_bytes, misketch_candidate_save,
                     misketch_candidate_load> {
    using Sketch::Sketch;
    CandidateSketch merge(const CandidateSketch &later,
                          const Registry &registry = Registry::built_in()) const {
        return CandidateSketch(
            detail::make<misketch_candidate *>(misketch_candidate_merge, registry.get(), get(), later.get()));
    }
    /// A smaller copy that joins as before, but cannot be merged.
    CandidateSketch without_states() const {
        return CandidateSketch(detail::make<misketch_candidate *>(misketch_candidate_without_states, get()));
    }
    double distinct_keys() const { return detail::make<double>(misketch_candidate_distinct_keys, get()); }
    /// The share of this table's keys that the other has too.
    double containment(const CandidateSketch &other) const {
        return detail::make<double>(misketch_candidate_containment, get(), other.get());
    }
};

/// The sketch of the table with the target. It has info, to_bytes, from_bytes, save and load.
struct TargetSketch : detail::Sketch<TargetSketch, misketch_target, misketch_target_free,
                                     misketch_target_info, misketch_target_to_bytes,
                                     misketch_target_from_bytes, misketch_target_save, misketch_target_load> {
    using Sketch::Sketch;
    Joined join(const CandidateSketch &candidate, const std::string &feature) const {
        return Joined(
            detail::make<misketch_joined *>(misketch_join, get(), candidate.get(), detail::c(feature)));
    }
    /// For a column that is held under several aggregators.
    Joined join_by(const CandidateSketch &candidate, const std::string &feature,
                   const std::string &agg) const {
        return Joined(detail::make<misketch_joined *>(misketch_join_by, get(), candidate.get(),
                                                      detail::c(feature), detail::c(agg)));
    }
};

/// How a sketch is built, as misketch_sketch_options: 0 and "" mean the default.
struct Sketching {
    std::size_t size = 0;
    std::uint64_t seed = 0;
    std::string hasher = {};
    Options hasher_options = {};
    std::string sampler = {};
    Options sampler_options = {};
    std::string key_rules = {};
};

/// Sketching as a subclass of the C struct, which therefore takes no designated initialisers. Each function
/// that takes Sketching has a template twin for this, which a list in braces reaches only if it fits no other.
struct SketchOptions : detail::Defaults<misketch_sketch_options> {
    Options hasher_options, sampler_options;

    operator Sketching() const {
        const auto text = [](const char *name) { return name ? name : ""; };
        return {size, seed, text(hasher), hasher_options, text(sampler), sampler_options, text(key_rules)};
    }
};

namespace detail {

/// The C form of Sketching. A temporary lasts for the call that it is made in.
struct RawSketchOptions : Defaults<misketch_sketch_options> {
    explicit RawSketchOptions(const Sketching &given)
        : of_hasher(pairs(given.hasher_options)), of_sampler(pairs(given.sampler_options)) {
        size = given.size, seed = given.seed, key_rules = c_or_null(given.key_rules);
        hasher = c_or_null(given.hasher), sampler = c_or_null(given.sampler);
        hasher_options = of_hasher.data(), hasher_option_count = of_hasher.size();
        sampler_options = of_sampler.data(), sampler_option_count = of_sampler.size();
    }
    const misketch_sketch_options *get() const noexcept { return this; }
    std::vector<misketch_option> of_hasher, of_sampler;
};

} // namespace detail

/// The key-adjusted score of rows that you joined yourself, by the key rules, hasher and seed of `options`.
inline misketch_adjusted key_adjusted(const Columns &key, const Column &feature, const Column &target,
                                      const Sketching &options = {}) {
    const misketch_column raw[] = {feature.raw(), target.raw()};
    return detail::make<misketch_adjusted>(misketch_key_adjusted, detail::raw(key).data(), key.size(),
                                           &raw[0], &raw[1], detail::RawSketchOptions(options).get());
}
template <class = void>
misketch_adjusted key_adjusted(const Columns &key, const Column &feature, const Column &target,
                               const SketchOptions &options) {
    return key_adjusted(key, feature, target, options.operator Sketching());
}

/// As key_adjusted, but trends and cycles along the key are no evidence. `order` has an entry for each part.
inline misketch_ordered key_adjusted_in_order(const Columns &key, const std::vector<misketch_order> &order,
                                              const Column &feature, const Column &target,
                                              const Sketching &options = {}) {
    if (order.size() != key.size())
        throw Error(MISKETCH_INVALID_ARGUMENT, "expected an order for each part of the key");
    const misketch_column raw[] = {feature.raw(), target.raw()};
    return detail::make<misketch_ordered>(misketch_key_adjusted_in_order, detail::raw(key).data(),
                                          order.data(), key.size(), &raw[0], &raw[1],
                                          detail::RawSketchOptions(options).get());
}
template <class = void>
misketch_ordered key_adjusted_in_order(const Columns &key, const std::vector<misketch_order> &order,
                                       const Column &feature, const Column &target, const SketchOptions &options) {
    return key_adjusted_in_order(key, order, feature, target, options.operator Sketching());
}

/// One value column of a candidate table. Neighbours of one name are one column under several aggregators.
struct Feature {
    std::string name;
    misketch_kind kind = MISKETCH_NUMBERS;
    std::string agg = "auto";
    /// The aggregator's options.
    Options agg_options = {};
};

/// Builds a TargetSketch from batches.
struct TargetBuilder : Owned<misketch_target_builder, misketch_target_builder_free> {
    template <class = void>
    explicit TargetBuilder(misketch_kind kind, const SketchOptions &options,
                           const Registry &registry = Registry::built_in())
        : TargetBuilder(kind, options.operator Sketching(), registry) {}
    explicit TargetBuilder(misketch_kind kind, const Sketching &options = {},
                           const Registry &registry = Registry::built_in())
        : Owned(detail::make<misketch_target_builder *>(misketch_target_builder_new, registry.get(),
                                                        detail::RawSketchOptions(options).get(), kind)) {}

    TargetBuilder &push(const Columns &key, const Column &target) {
        const misketch_column raw = target.raw();
        detail::call(misketch_target_builder_push, raw_.get(), detail::raw(key).data(), key.size(), &raw);
        return *this;
    }
    TargetSketch finish() {
        return TargetSketch(detail::make<misketch_target *>(misketch_target_builder_finish, raw_.get()));
    }
};

/// Builds a CandidateSketch from batches.
struct CandidateBuilder : Owned<misketch_candidate_builder, misketch_candidate_builder_free> {
    template <class = void>
    explicit CandidateBuilder(const std::vector<Feature> &features, const SketchOptions &options,
                              const Registry &registry = Registry::built_in())
        : CandidateBuilder(features, options.operator Sketching(), registry) {}
    explicit CandidateBuilder(const std::vector<Feature> &features, const Sketching &options = {},
                              const Registry &registry = Registry::built_in()) {
        const auto pairs =
            detail::map(features, [](const Feature &one) { return detail::pairs(one.agg_options); });
        std::vector<misketch_feature> raw;
        for (const Feature &one : features) {
            const auto &given = pairs[raw.size()];
            raw.push_back({detail::c(one.name), one.kind, detail::c(one.agg), given.data(), given.size()});
        }
        raw_.reset(detail::make<misketch_candidate_builder *>(misketch_candidate_builder_new, registry.get(),
                                                              detail::RawSketchOptions(options).get(),
                                                              raw.data(), raw.size()));
    }

    CandidateBuilder &push(const Columns &key, const Columns &features) {
        detail::call(misketch_candidate_builder_push, raw_.get(), detail::raw(key).data(), key.size(),
                     detail::raw(features).data(), features.size());
        return *this;
    }
    CandidateSketch finish() {
        return CandidateSketch(
            detail::make<misketch_candidate *>(misketch_candidate_builder_finish, raw_.get()));
    }
};

} // namespace misketch

#endif // MISKETCH_SKETCH_HPP
