// The part of misketch.hpp for implementations by name.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_REGISTRY_HPP
#define MISKETCH_REGISTRY_HPP

#include "misketch_callbacks.hpp"
#include "misketch_column.hpp"

namespace misketch {

/// Describes an estimator for Registry::add_estimator.
struct EstimatorInfo {
    std::string name, description = {};
    misketch_pairs pairs = 0;
    bool thread_safe = false;
    std::vector<misketch_option_info> options = {};
    /// The kinds that it accepts on either side, in place of `pairs`.
    misketch_kind kinds = 0;
};

/// Describes a hasher for Registry::add_hasher. `thread_safe` lets several threads call one object at once.
struct HasherInfo {
    std::string name, description = {};
    bool thread_safe = false;
    std::vector<misketch_option_info> options = {};
};

/// Describes a sampler for Registry::add_sampler.
using SamplerInfo = HasherInfo;

/// Describes an aggregator for Registry::add_aggregator.
struct AggregatorInfo {
    std::string name, description = {};
    bool thread_safe = false;
    std::vector<misketch_option_info> options = {};
    /// The promises of MISKETCH_ORDER_FREE and MISKETCH_KEEPS_LONE_VALUE.
    bool order_free = false, keeps_lone_value = false;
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

    /// Adds all that a plugin offers. It is native code that must be trusted.
    void load_plugin(const std::string &path) {
        detail::call(misketch_registry_load_plugin, raw_.get(), detail::c(path));
    }

    /// Runs the conformance checks of an entry. `role` is as in misketch_entry.
    CheckReport check(const std::string &role, const std::string &name, const Options &options = {}) const {
        return CheckReport(detail::make<misketch_check_report *>(
            misketch_registry_check, get(), detail::c(role), detail::c(name), detail::pairs(options).data(),
            options.size()));
    }

    /// Each adds an implementation made of C callbacks, none of which may throw.
    void add(const misketch_estimator_def &one) {
        detail::call(misketch_registry_add_estimator, raw_.get(), &one);
    }
    void add(const misketch_hasher_def &one) { detail::call(misketch_registry_add_hasher, raw_.get(), &one); }
    void add(const misketch_sampler_def &one) {
        detail::call(misketch_registry_add_sampler, raw_.get(), &one);
    }
    void add(const misketch_aggregator_def &one) {
        detail::call(misketch_registry_add_aggregator, raw_.get(), &one);
    }

    // Each role is added in one of three ways: as one object, which all its users share; as a function that
    // takes `const Options &` and returns an object; or as a class, as in `add_hasher<Mine>(info)`, whose
    // constructor takes `const Options &` or nothing. The options outlive the object, and any of its
    // functions may throw.

    /// Adds an estimator, which is called with a `const misketch_sample &` and returns nats. One that also
    /// takes `const Given &` offers conditional information.
    template <class F> void add_estimator(const EstimatorInfo &info, F function) {
        define<detail::EstimatorCalls, !detail::estimates<F>>(info, std::move(function));
    }
    template <class T> void add_estimator(const EstimatorInfo &info) {
        add_estimator(info, detail::construct<T>);
    }

    /// Adds a hasher, which is called with a `std::string_view` and a seed, and returns 64 evenly spread
    /// bits.
    template <class F> void add_hasher(const HasherInfo &info, F hasher) {
        define<detail::HasherCalls, detail::takes_options<F>>(info, std::move(hasher));
    }
    template <class T> void add_hasher(const HasherInfo &info) { add_hasher(info, detail::construct<T>); }

    /// Adds a sampler, whose `start(size, seed)` returns a pass over the rows. A pass is called with each
    /// row's key hash and number and returns its rank; or it has `offer(key, row)`, `held()` and perhaps
    /// `finish()`. The sampler may have `rank_key(hash, seed)` and `aggregates()`. misketch_sampler_def
    /// has the rules for each.
    template <class F> void add_sampler(const SamplerInfo &info, F sampler) {
        define<detail::SamplerCalls, detail::takes_options<F>>(info, std::move(sampler));
    }
    template <class T> void add_sampler(const SamplerInfo &info) { add_sampler(info, detail::construct<T>); }

    /// Adds an aggregator, which has a type `State`, `fold(State &, value)`, `combine(State &, later)` and
    /// `finish(const State &)`. Values and results are double, strings or std::vector<double>; a result may
    /// be a std::optional.
    template <class F> void add_aggregator(const AggregatorInfo &info, F aggregator) {
        define<detail::AggregatorCalls, detail::takes_options<F>>(info, std::move(aggregator));
    }
    template <class T> void add_aggregator(const AggregatorInfo &info) {
        add_aggregator(info, detail::construct<T>);
    }

private:
    explicit Registry(std::nullptr_t) noexcept {}

    template <template <class> class Role, bool IsFactory, class Info, class F>
    void define(const Info &info, F given) {
        detail::define<Role>(info, detail::builder<IsFactory>(std::move(given)),
                             [this](const auto &definition) { this->add(definition); });
    }
};

} // namespace misketch

#endif // MISKETCH_REGISTRY_HPP
