// The part of misketch.hpp that makes C definitions of C++ estimators, hashers, samplers and aggregators.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_CALLBACKS_HPP
#define MISKETCH_CALLBACKS_HPP

#include "misketch_state.hpp"

namespace misketch {

/// The columns on which an estimate is conditioned.
using Given = std::vector<misketch_values>;

namespace detail {

/// Runs `work` and turns what it throws into a status, because nothing may unwind through the library.
template <class F>
misketch_status guarded(misketch_reply *reply, F work,
                        const std::vector<std::string> &options = {}) noexcept {
    const auto say = [&](misketch_status status, const char *message) {
        std::snprintf(reply->message, sizeof reply->message, "%s", message);
        return status;
    };
    try {
        work();
        return MISKETCH_OK;
    } catch (const NoEstimate &reason) {
        return say(MISKETCH_NO_ESTIMATE, reason.what());
    } catch (const InvalidOption &bad) {
        while (reply->option < options.size() && options[reply->option] != bad.option) reply->option++;
        return say(MISKETCH_INVALID_OPTION, bad.what());
    } catch (const std::exception &error) {
        return say(MISKETCH_FAILED, error.what());
    } catch (...) {
        return say(MISKETCH_FAILED, "it threw something that is not a std::exception");
    }
}

/// The `state` of every callback: an object of yours, or a reference to one, and its options.
template <class Object> struct Instance {
    template <class Build>
    Instance(Options given, Build &build) : options(std::move(given)), object(build(options)) {}
    static Object &of(void *state) { return static_cast<Instance *>(state)->object; }

    const Options options; // First, so that it outlives an object that refers to it.
    Object object;
};

/// Fills in what all four definitions share and gives the result to `add`. `build` makes an object from
/// options. `Role<Object>` has the `Definition`, the `State` of its callbacks, and `fill`, which sets them.
template <template <class> class Role, class Info, class Build, class Add>
void define(const Info &info, Build build, Add add) {
    using Calls = Role<std::invoke_result_t<Build &, const Options &>>;
    using State = typename Calls::State;
    struct Factory {
        std::vector<std::string> names;
        Build build;
    };
    const auto name = [](const misketch_option_info &option) {
        return std::string(option.name ? option.name : "");
    };
    auto factory = std::make_unique<Factory>(Factory{map(info.options, name), std::move(build)});

    typename Calls::Definition definition = Defaults<typename Calls::Definition>();
    definition.name = c(info.name), definition.description = c(info.description);
    definition.flags = info.thread_safe ? MISKETCH_THREAD_SAFE : 0u;
    definition.options = info.options.data(), definition.option_count = info.options.size();
    definition.user_data = factory.get();
    definition.create = [](void *data, const char *const *values, void **state, misketch_reply *reply) {
        Factory &from = *static_cast<Factory *>(data);
        const auto create = [&] {
            Options options;
            for (const auto &option : from.names) options[option] = *values++;
            *state = new State(std::move(options), from.build);
        };
        return guarded(reply, create, from.names);
    };
    definition.destroy = [](void *state) noexcept { delete static_cast<State *>(state); };
    definition.release = [](void *data) noexcept { delete static_cast<Factory *>(data); };
    Calls::fill(definition, info);
    add(definition);
    factory.release();
}

/// The `build` for `given`, which is a function from options to an object, or else the one object itself.
template <bool IsFactory, class F> auto builder(F given) {
    if constexpr (IsFactory)
        return [make = std::move(given)](const Options &options) mutable { return make(options); };
    else
        return [object = std::move(given)](const Options &) mutable -> F & { return object; };
}

/// The `build` for a class, whose constructor takes the options or nothing.
template <class T> T construct([[maybe_unused]] const Options &options) {
    if constexpr (std::is_constructible_v<T, const Options &>)
        return T(options);
    else
        return T();
}

template <class F> inline constexpr bool takes_options = std::is_invocable_v<F &, const Options &>;
template <class F>
inline constexpr bool conditions = std::is_invocable_v<F &, const misketch_sample &, const Given &>;
template <class F>
inline constexpr bool estimates = conditions<F> || std::is_invocable_v<F &, const misketch_sample &>;

template <class Object> struct EstimatorCalls {
    using Definition = misketch_estimator_def;
    using State = Instance<Object>;

    template <class Info> static void fill(Definition &definition, const Info &info) {
        definition.pairs = info.pairs, definition.kinds = info.kinds;
        definition.estimate = [](void *state, const misketch_sample *sample, misketch_reply *reply) {
            return estimate(state, sample, nullptr, 0, reply);
        };
        if constexpr (conditions<Object>) definition.conditional = estimate;
    }

    static misketch_status estimate(void *state, const misketch_sample *sample, const misketch_values *given,
                                    std::size_t count, misketch_reply *reply) {
        return guarded(reply, [&] {
            if constexpr (conditions<Object>)
                reply->mi_raw = State::of(state)(*sample, Given(given, given + count));
            else
                reply->mi_raw = State::of(state)(*sample);
        });
    }
};

template <class Object> struct HasherCalls {
    using Definition = misketch_hasher_def;
    using State = Instance<Object>;

    template <class Info> static void fill(Definition &definition, const Info &) { definition.hash = hash; }

    static misketch_status hash(void *state, const std::uint8_t *bytes, const std::size_t *offsets,
                                std::size_t count, std::uint64_t seed, std::uint64_t *hashes,
                                misketch_reply *reply) {
        return guarded(reply, [&] {
            const char *text = reinterpret_cast<const char *>(bytes);
            for (std::size_t at = 0; at < count; at++)
                hashes[at] = State::of(state)(
                    std::string_view(text + offsets[at], offsets[at + 1] - offsets[at]), seed);
        });
    }
};

// Optional members are found by name, so that one of another signature fails to compile and is not ignored.
template <class T> using RankKey = decltype(&std::decay_t<T>::rank_key);
template <class T> using Aggregates = decltype(&std::decay_t<T>::aggregates);
template <class T> using Finish = decltype(&T::finish);

template <class Object> struct SamplerCalls {
    using Definition = misketch_sampler_def;
    using Pass = decltype(std::declval<Object &>().start(std::size_t{}, std::uint64_t{}));

    struct State : Instance<Object> {
        template <class Build>
        State(Options given, Build &build) : Instance<Object>(std::move(given), build) {
            // Its own callback could not report an exception.
            if constexpr (has<Aggregates, Object>) aggregates = this->object.aggregates();
        }
        bool aggregates = true;
    };
    static State &of(void *state) { return *static_cast<State *>(state); }

    template <class Info> static void fill(Definition &definition, const Info &) {
        definition.begin = begin;
        definition.end = [](void *pass) noexcept { delete static_cast<Pass *>(pass); };
        definition.aggregates = [](void *state) { return of(state).aggregates; };
        if constexpr (has<RankKey, Object>) definition.rank_keys = rank_keys;
        if constexpr (std::is_invocable_v<Pass &, std::uint64_t, std::uint64_t>)
            definition.rank_rows = rank_rows;
        else
            definition.offer = offer, definition.held = held;
    }

    static misketch_status begin(void *state, std::size_t size, std::uint64_t seed, void **pass,
                                 misketch_reply *reply) {
        return guarded(reply, [&] { *pass = new Pass(of(state).object.start(size, seed)); });
    }

    static misketch_status rank_keys(void *state, std::uint64_t *hashes, std::size_t count,
                                     std::uint64_t seed, misketch_reply *reply) {
        return guarded(reply, [&] {
            for (std::size_t at = 0; at < count; at++)
                hashes[at] = of(state).object.rank_key(hashes[at], seed);
        });
    }

    static misketch_status rank_rows(void *pass, const std::uint64_t *keys, std::size_t count,
                                     std::uint64_t first_row, std::uint64_t, std::uint64_t *ranks,
                                     misketch_reply *reply) {
        return guarded(reply, [&] {
            Pass &rank = *static_cast<Pass *>(pass);
            for (std::size_t at = 0; at < count; at++) ranks[at] = rank(keys[at], first_row + at);
        });
    }

    static misketch_status offer(void *pass, const std::uint64_t *keys, std::size_t count,
                                 std::uint64_t first_row, const misketch_sink *wanted,
                                 misketch_reply *reply) {
        return guarded(reply, [&] {
            for (std::uint64_t row = first_row; row < first_row + count; row++)
                if (static_cast<Pass *>(pass)->offer(*keys++, row))
                    wanted->put(wanted->host, &row, sizeof row);
        });
    }

    static misketch_status held(void *pass, bool last, const misketch_sink *sink, misketch_reply *reply) {
        return guarded(reply, [&] {
            const auto put = [&](const auto &rows) {
                for (const std::uint64_t row : rows) sink->put(sink->host, &row, sizeof row);
            };
            if constexpr (has<Finish, Pass>)
                if (last) return put(static_cast<Pass *>(pass)->finish());
            put(static_cast<Pass *>(pass)->held());
        });
    }
};

template <class Object> struct AggregatorCalls {
    using Definition = misketch_aggregator_def;
    using State = Instance<Object>;
    using Group = typename std::decay_t<Object>::State;
    using Vector = std::vector<double>;

    template <class Value>
    using Fold =
        decltype(std::declval<Object &>().fold(std::declval<Group &>(), std::declval<const Value &>()));
    // The inner type of a result that is a std::optional, and else the result's own.
    using Result = typename decltype(std::optional(
        std::declval<Object &>().finish(std::declval<const Group &>())))::value_type;

    static constexpr misketch_kind kinds = (has<Fold, double> ? MISKETCH_NUMBERS : 0) |
                                           (has<Fold, std::string> ? MISKETCH_LABELS : 0) |
                                           (has<Fold, Vector> ? MISKETCH_VECTORS : 0);
    static_assert(kinds != 0,
                  "an aggregator needs fold(State &, double), or the same for std::string_view or "
                  "const std::vector<double> &");
    static constexpr misketch_kind output = std::is_arithmetic_v<Result>     ? MISKETCH_NUMBERS
                                            : std::is_same_v<Result, Vector> ? MISKETCH_VECTORS
                                                                             : MISKETCH_LABELS;

    template <class Info> static void fill(Definition &definition, const Info &info) {
        if (info.order_free) definition.flags |= MISKETCH_ORDER_FREE;
        if (info.keeps_lone_value) definition.flags |= MISKETCH_KEEPS_LONE_VALUE;
        definition.kinds = kinds, definition.group_size = sizeof(Group *);
        definition.output = [](void *, misketch_kind) { return output; };
        definition.fold = fold, definition.save = save, definition.combine = combine,
        definition.finish = finish;
        definition.clear = [](void *, void *groups, const std::uint32_t *which, std::size_t count) noexcept {
            for (std::size_t at = 0; at < count; at++) delete static_cast<Group **>(groups)[which[at]];
        };
    }

    /// Calls `work` on each group and its position. The library moves its array as plain bytes, which few
    /// classes allow, so the array holds pointers.
    template <class F>
    static misketch_status each(void *groups, const std::uint32_t *which, std::size_t count,
                                misketch_reply *reply, F work) {
        return guarded(reply, [&] {
            for (std::size_t at = 0; at < count; at++) {
                Group *&group = static_cast<Group **>(groups)[which[at]];
                if (!group) group = new Group();
                work(*group, at);
            }
        });
    }

    static misketch_status fold(void *state, void *groups, const misketch_fold *values,
                                misketch_reply *reply) {
        std::string label;
        Vector vector;
        return each(groups, values->which, values->count, reply, [&](Group &group, std::size_t at) {
            const auto take = [&](const auto &value) {
                if constexpr (has<Fold, std::decay_t<decltype(value)>>) State::of(state).fold(group, value);
            };
            if (values->kind == MISKETCH_NUMBERS) return take(values->numbers[at]);
            if (values->kind == MISKETCH_LABELS) return take(label = view(values->labels[at]));
            vector.assign(values->numbers + at * values->width, values->numbers + (at + 1) * values->width);
            take(vector);
        });
    }

    static misketch_status save(void *, void *groups, const std::uint32_t *which, std::size_t count,
                                const misketch_sink *saved, misketch_reply *reply) {
        std::string bytes;
        return each(groups, which, count, reply, [&](const Group &group, std::size_t) {
            bytes.clear();
            detail::save(group, bytes);
            saved->put(saved->host, bytes.data(), bytes.size());
        });
    }

    static misketch_status combine(void *state, void *groups, const std::uint32_t *which, std::size_t count,
                                   const misketch_span *later, misketch_reply *reply) {
        return each(groups, which, count, reply, [&](Group &group, std::size_t at) {
            State::of(state).combine(group, Loader::whole<Group>(view(later[at])));
        });
    }

    static misketch_status finish(void *state, void *groups, const std::uint32_t *which, std::size_t count,
                                  const misketch_sink *results, misketch_reply *reply) {
        return each(groups, which, count, reply, [&](const Group &group, std::size_t) {
            const std::optional<Result> result = State::of(state).finish(group);
            if (!result) return results->put(results->host, nullptr, 0);
            if constexpr (output == MISKETCH_NUMBERS) {
                const double number = static_cast<double>(*result);
                results->put(results->host, &number, sizeof number);
            } else if constexpr (output == MISKETCH_VECTORS) {
                results->put(results->host, result->empty() ? nullptr : result->data(),
                             result->size() * sizeof(double));
            } else {
                const std::string_view label = *result;
                results->put(results->host, label.empty() ? "" : label.data(), label.size());
            }
        });
    }

    static std::string_view view(const misketch_span &span) {
        return {static_cast<const char *>(span.data), span.size};
    }
};

} // namespace detail

} // namespace misketch

#endif // MISKETCH_CALLBACKS_HPP
