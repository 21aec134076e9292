// The part of misketch.hpp for implementations by name.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_REGISTRY_HPP
#define MISKETCH_REGISTRY_HPP

#include "misketch_base.hpp"

namespace misketch {

/// Describes an estimator for Registry::add_estimator.
struct EstimatorInfo {
    std::string name, description;
    misketch_pairs pairs = 0;
    bool thread_safe = false;
    std::vector<misketch_option_info> options = {};
    /// The kinds that it accepts on either side, in place of `pairs`.
    misketch_kind kinds = 0;
};

/// The columns on which an estimate is conditioned.
using Given = std::vector<misketch_values>;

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

    /// Adds an estimator. `function` takes a `const misketch_sample &` and returns nats. One that also takes
    /// `const Given &` offers conditional information. For an estimator with options, it takes
    /// `const Options &` and returns such a function, which the options outlive. Either may throw.
    template <class F> void add_estimator(const EstimatorInfo &info, F function) {
        auto factory = std::make_unique<Factory>();
        for (const auto &option : info.options) factory->names.emplace_back(option.name ? option.name : "");
        auto build = [shared =
                          std::make_shared<F>(std::move(function))]([[maybe_unused]] const Options &options) {
            if constexpr (conditions<F> || std::is_invocable_v<F &, const misketch_sample &>)
                return std::ref(*shared);
            else
                return (*shared)(options);
        };
        using Built = decltype(build(Options()));
        factory->build = [build](const Options &options) -> Function {
            if constexpr (conditions<Built>)
                return build(options);
            else
                return [built = build(options)](const misketch_sample &sample, const Given &) mutable {
                    return built(sample);
                };
        };
        misketch_estimator_def definition{};
        definition.struct_size = sizeof definition;
        definition.name = detail::c(info.name), definition.description = detail::c(info.description);
        definition.pairs = info.pairs, definition.flags = info.thread_safe ? MISKETCH_THREAD_SAFE : 0u;
        definition.options = info.options.data(), definition.option_count = info.options.size();
        definition.user_data = factory.get(), definition.create = create, definition.kinds = info.kinds;
        definition.estimate = [](void *state, const misketch_sample *sample, misketch_reply *reply) {
            return estimate(state, sample, nullptr, 0, reply);
        };
        if constexpr (conditions<Built>) definition.conditional = estimate;
        definition.destroy = [](void *state) { delete static_cast<State *>(state); };
        definition.release = [](void *data) { delete static_cast<Factory *>(data); };
        add(definition);
        factory.release();
    }

private:
    template <class F>
    static constexpr bool conditions = std::is_invocable_v<F &, const misketch_sample &, const Given &>;
    using Function = std::function<double(const misketch_sample &, const Given &)>;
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

    static misketch_status estimate(void *state, const misketch_sample *sample, const misketch_values *given,
                                    std::size_t count, misketch_reply *reply) {
        try {
            reply->mi_raw = static_cast<State *>(state)->function(*sample, Given(given, given + count));
            return MISKETCH_OK;
        } catch (...) {
            return caught(reply);
        }
    }
};

} // namespace misketch

#endif // MISKETCH_REGISTRY_HPP
