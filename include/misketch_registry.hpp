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
        misketch_estimator_def definition{};
        definition.struct_size = sizeof definition;
        definition.name = detail::c(info.name), definition.description = detail::c(info.description);
        definition.pairs = info.pairs, definition.flags = info.thread_safe ? MISKETCH_THREAD_SAFE : 0u;
        definition.options = info.options.data(), definition.option_count = info.options.size();
        definition.user_data = factory.get(), definition.create = create, definition.estimate = estimate;
        definition.destroy = [](void *state) { delete static_cast<State *>(state); };
        definition.release = [](void *data) { delete static_cast<Factory *>(data); };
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

} // namespace misketch

#endif // MISKETCH_REGISTRY_HPP
