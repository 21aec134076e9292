// misketch for C++17: owning types and exceptions over misketch.h, whose comments describe each call.
// Licence: MIT OR Apache-2.0.
//
// Every class that owns something can be moved and not copied. Threads may share an object through
// its const members. A failed call throws misketch::Error; data that allows no estimate throws its
// subclass misketch::NoEstimate.
#ifndef MISKETCH_HPP
#define MISKETCH_HPP

#include <cstdio>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "misketch.h"

namespace misketch {

/// A failed call.
class Error : public std::runtime_error {
public:
    Error(misketch_status code, const std::string &message) : std::runtime_error(message), code_(code) {}
    misketch_status code() const noexcept { return code_; }

private:
    misketch_status code_;
};

/// Sound data that allows no estimate. An estimator of yours may throw it.
struct NoEstimate : Error {
    explicit NoEstimate(const std::string &reason) : Error(MISKETCH_NO_ESTIMATE, reason) {}
};

/// For an estimator of yours to throw: `option` must be `expected`, such as "a number above 0".
struct InvalidOption : std::invalid_argument {
    InvalidOption(std::string name, const std::string &expected)
        : invalid_argument(expected), option(std::move(name)) {}
    std::string option;
};

/// Options by name, as text.
using Options = std::map<std::string, std::string>;

/// Owns an object of the C API. `get()` lends it to a C function, and `->` reads a C struct's fields.
template <class T, void (*Free)(T *)> class Owned {
public:
    explicit Owned(T *raw = nullptr) noexcept : raw_(raw) {}
    const T *get() const noexcept { return raw_.get(); }
    const T *operator->() const noexcept { return raw_.get(); }

protected:
    struct Deleter {
        void operator()(T *raw) const noexcept { Free(raw); }
    };
    std::unique_ptr<T, Deleter> raw_;
};

/// An owned struct that is also a range of pointers to its items. They die with it, so a temporary
/// gives out none.
template <class T, void (*Free)(T *), auto Items, auto Count> struct List : Owned<T, Free> {
    using Owned<T, Free>::Owned;
    std::size_t size() const noexcept { return this->get() ? this->get()->*Count : 0; }
    auto begin() const & noexcept { return this->get() ? this->get()->*Items : nullptr; }
    auto end() const & noexcept { return begin() + size(); }
    auto operator[](std::size_t at) const & noexcept { return begin()[at]; }
    void begin() const && = delete;
    void end() const && = delete;
    void operator[](std::size_t) const && = delete;
};

using Listing =
    List<misketch_listing, misketch_listing_free, &misketch_listing::entries, &misketch_listing::entry_count>;
using SketchInfo = Owned<misketch_sketch_info, misketch_sketch_info_free>;
using IndexReport = Owned<misketch_index_report, misketch_index_report_free>;
using SearchResult = List<misketch_search_result, misketch_search_result_free, &misketch_search_result::hits,
                          &misketch_search_result::hit_count>;
using AugmentReport = List<misketch_augment_report, misketch_augment_report_free,
                           &misketch_augment_report::added, &misketch_augment_report::added_count>;

namespace detail {

template <class F, class... Args> void call(F function, Args... args) {
    misketch_error *raw = nullptr;
    const misketch_status status = function(args..., &raw);
    const Owned<misketch_error, misketch_error_free> error(raw);
    if (status == MISKETCH_NO_ESTIMATE) throw NoEstimate(misketch_error_message(raw));
    if (status != MISKETCH_OK) throw Error(status, misketch_error_message(raw));
}

template <class Out, class F, class... Args> Out make(F function, Args... args) {
    Out out{};
    call(function, args..., &out);
    return out;
}

/// C would see only the part before a NUL, and so another name than the one given.
inline const char *c(const std::string &text) {
    if (text.find('\0') == std::string::npos) return text.c_str();
    throw Error(MISKETCH_INVALID_ARGUMENT, "a name, path or option holds a NUL character");
}

template <class Range, class F> auto map(const Range &items, F convert) {
    std::vector<decltype(convert(*std::begin(items)))> converted;
    for (const auto &item : items) converted.push_back(convert(item));
    return converted;
}

inline std::vector<misketch_option> pairs(const Options &options) {
    return map(options,
               [](const auto &option) { return misketch_option{c(option.first), c(option.second)}; });
}

template <class T> constexpr misketch_storage storage() {
    static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8),
                  "use numbers of 32 or 64 bits");
    if (std::is_floating_point_v<T>) return sizeof(T) == 8 ? MISKETCH_F64 : MISKETCH_F32;
    if (std::is_signed_v<T>) return sizeof(T) == 8 ? MISKETCH_I64 : MISKETCH_I32;
    return sizeof(T) == 8 ? MISKETCH_U64 : MISKETCH_U32;
}

} // namespace detail

/// A view of a column of keys or values. Like std::string_view, it must not outlive its data.
class Column {
public:
    Column(const misketch_column &raw) : raw_(raw) {}

    /// Numbers from an array of numbers, or labels from an array of strings, where nullptr is missing.
    template <class Array, class T = std::decay_t<decltype(*std::data(std::declval<const Array &>()))>>
    Column(const Array &values) : raw_(misketch_numbers(nullptr, std::size(values))) {
        if constexpr (std::is_convertible_v<T, const char *>) {
            raw_ = misketch_text(std::data(values), raw_.rows);
        } else if constexpr (std::is_convertible_v<T, std::string_view>) {
            strings_ =
                detail::map(values, [](std::string_view text) { return text.empty() ? "" : text.data(); });
            lengths_ = detail::map(values, [](std::string_view text) { return text.size(); });
            raw_ = misketch_text(nullptr, raw_.rows);
        } else {
            raw_.storage = detail::storage<T>();
            raw_.values = std::data(values);
        }
    }

    /// Labels from integers.
    static Column labels(Column integers) {
        integers.raw_.kind = MISKETCH_LABELS;
        return integers;
    }

    /// Vectors from numbers, `width` to a row.
    static Column vectors(Column numbers, std::size_t width) {
        if (width == 0 || numbers.raw_.rows % width != 0 || numbers.raw().missing)
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected whole rows of that width, with no mask yet");
        numbers.raw_.kind = MISKETCH_VECTORS;
        numbers.raw_.rows /= width;
        numbers.raw_.width = width;
        return numbers;
    }

    /// The same column, missing wherever `mask`, of one byte a row, is not 0. It keeps the mask.
    Column missing(std::vector<std::uint8_t> mask) const {
        if (mask.size() != raw_.rows)
            throw Error(MISKETCH_INVALID_ARGUMENT, "expected a mask of one byte a row");
        Column masked = *this;
        masked.mask_ = std::move(mask);
        return masked;
    }

    /// The C form, valid while this object lives.
    misketch_column raw() const noexcept {
        misketch_column column = raw_;
        if (!strings_.empty()) column.values = strings_.data(), column.lengths = lengths_.data();
        if (!mask_.empty()) column.missing = mask_.data();
        return column;
    }

private:
    misketch_column raw_;
    std::vector<const char *> strings_;
    std::vector<std::size_t> lengths_;
    std::vector<std::uint8_t> mask_;
};

/// The parts of a key, or one column for each feature.
using Columns = std::vector<Column>;

namespace detail {
inline std::vector<misketch_column> raw(const Columns &columns) {
    return map(columns, std::mem_fn(&Column::raw));
}
} // namespace detail

/// Describes an estimator for Registry::add_estimator.
struct EstimatorInfo {
    std::string name, description;
    misketch_pairs pairs = 0;
    bool thread_safe = false;
    std::vector<misketch_option_info> options = {};
};

/// Implementations by name. It starts with the built-ins.
class Registry : public Owned<misketch_registry, misketch_registry_free> {
public:
    Registry() : Owned(detail::make<misketch_registry *>(misketch_registry_new)) {}

    /// The built-ins alone.
    static const Registry &built_in() {
        static const Registry registry(nullptr);
        return registry;
    }

    Listing list() const { return Listing(detail::make<misketch_listing *>(misketch_registry_list, get())); }

    /// Adds the estimators of a plugin, which is native code that must be trusted.
    void load_plugin(const std::string &path) {
        detail::call(misketch_registry_load_plugin, raw_.get(), detail::c(path));
    }

    /// Adds an estimator. `function` takes a `const misketch_sample &` and returns nats. For one with
    /// options, it takes `const Options &` and returns such a function, which the options outlive.
    /// Either may throw.
    template <class F> void add_estimator(const EstimatorInfo &info, F function) {
        auto factory = std::make_unique<Factory>();
        for (const auto &option : info.options) factory->names.emplace_back(option.name ? option.name : "");
        auto shared = std::make_shared<F>(std::move(function));
        factory->build = [shared]([[maybe_unused]] const Options &options) -> Function {
            if constexpr (std::is_invocable_v<F &, const misketch_sample &>)
                return std::ref(*shared);
            else
                return (*shared)(options);
        };
        const misketch_estimator_def definition = {sizeof definition,
                                                   detail::c(info.name),
                                                   detail::c(info.description),
                                                   info.pairs,
                                                   info.thread_safe ? MISKETCH_THREAD_SAFE : 0u,
                                                   info.options.data(),
                                                   info.options.size(),
                                                   factory.get(),
                                                   create,
                                                   estimate,
                                                   [](void *state) { delete static_cast<State *>(state); },
                                                   [](void *data) { delete static_cast<Factory *>(data); }};
        detail::call(misketch_registry_add_estimator, raw_.get(), &definition);
        factory.release();
    }

private:
    using Function = std::function<double(const misketch_sample &)>;
    struct State {
        Options options; // First, so that it outlives a function that refers to it.
        Function function;
    };
    struct Factory {
        std::vector<std::string> names;
        std::function<Function(const Options &)> build;
    };

    explicit Registry(std::nullptr_t) noexcept {}

    /// Turns the exception in flight into a status, because none may unwind through the library.
    static misketch_status caught(misketch_reply *reply,
                                  const std::vector<std::string> &names = {}) noexcept {
        const auto say = [&](misketch_status status, const char *message) {
            std::snprintf(reply->message, sizeof reply->message, "%s", message);
            return status;
        };
        try {
            throw;
        } catch (const NoEstimate &reason) {
            return say(MISKETCH_NO_ESTIMATE, reason.what());
        } catch (const InvalidOption &bad) {
            while (reply->option < names.size() && names[reply->option] != bad.option) reply->option++;
            return say(MISKETCH_INVALID_OPTION, bad.what());
        } catch (const std::exception &error) {
            return say(MISKETCH_FAILED, error.what());
        } catch (...) {
            return say(MISKETCH_FAILED, "it threw something that is not a std::exception");
        }
    }

    static misketch_status create(void *data, const char *const *values, void **state,
                                  misketch_reply *reply) {
        const Factory &factory = *static_cast<Factory *>(data);
        try {
            auto made = std::make_unique<State>();
            for (const auto &name : factory.names) made->options[name] = *values++;
            made->function = factory.build(made->options);
            *state = made.release();
            return MISKETCH_OK;
        } catch (...) {
            return caught(reply, factory.names);
        }
    }

    static misketch_status estimate(void *state, const misketch_sample *sample, misketch_reply *reply) {
        try {
            reply->mi_raw = static_cast<State *>(state)->function(*sample);
            return MISKETCH_OK;
        } catch (...) {
            return caught(reply);
        }
    }
};

/// A sample of the left join. Read its fields with `->`.
struct Joined : Owned<misketch_joined, misketch_joined_free> {
    using Owned::Owned;
    /// Sketches do not keep a key's parts, so here a composite key counts as a plain one.
    misketch_adjusted key_adjusted() const {
        return detail::make<misketch_adjusted>(misketch_joined_key_adjusted, get());
    }
};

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
};

namespace detail {

/// What the two kinds of sketch have in common.
template <class Self, class T, void (*Free)(T *), auto Info, auto ToBytes, auto FromBytes, auto Save,
          auto Load>
struct Sketch : Owned<T, Free> {
    using Owned<T, Free>::Owned;
    SketchInfo info() const { return SketchInfo(make<misketch_sketch_info *>(Info, this->get())); }
    std::vector<std::uint8_t> to_bytes() const {
        const Owned<misketch_bytes, misketch_bytes_free> bytes(make<misketch_bytes *>(ToBytes, this->get()));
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
};

namespace detail {

/// A C options struct that starts with its defaults.
template <class T> struct Defaults : T {
    Defaults() noexcept : T{} { this->struct_size = sizeof(T); }
};

} // namespace detail

/// Has the fields of misketch_sketch_options: size, seed, hasher, sampler and key_rules.
using SketchOptions = detail::Defaults<misketch_sketch_options>;

/// The key-adjusted score of rows that you joined yourself, by the key rules, hasher and seed of `options`.
inline misketch_adjusted key_adjusted(const Columns &key, const Column &feature, const Column &target,
                                      const SketchOptions &options = {}) {
    const misketch_column raw[] = {feature.raw(), target.raw()};
    return detail::make<misketch_adjusted>(misketch_key_adjusted, detail::raw(key).data(), key.size(),
                                           &raw[0], &raw[1], &options);
}

/// One value column of a candidate table.
struct Feature {
    std::string name;
    misketch_kind kind = MISKETCH_NUMBERS;
    std::string agg = "auto";
    /// The aggregator's options.
    Options agg_options = {};
};

/// Builds a TargetSketch from batches.
struct TargetBuilder : Owned<misketch_target_builder, misketch_target_builder_free> {
    explicit TargetBuilder(misketch_kind kind, const SketchOptions &options = {},
                           const Registry &registry = Registry::built_in())
        : Owned(detail::make<misketch_target_builder *>(misketch_target_builder_new, registry.get(), &options,
                                                        kind)) {}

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
    explicit CandidateBuilder(const std::vector<Feature> &features, const SketchOptions &options = {},
                              const Registry &registry = Registry::built_in()) {
        const auto pairs =
            detail::map(features, [](const Feature &one) { return detail::pairs(one.agg_options); });
        std::vector<misketch_feature> raw;
        for (const Feature &one : features) {
            const auto &given = pairs[raw.size()];
            raw.push_back({detail::c(one.name), one.kind, detail::c(one.agg), given.data(), given.size()});
        }
        raw_.reset(detail::make<misketch_candidate_builder *>(misketch_candidate_builder_new, registry.get(),
                                                              &options, raw.data(), raw.size()));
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

#include "misketch_tables.hpp"

#endif // MISKETCH_HPP
