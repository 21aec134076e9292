// The part of misketch.hpp that needs the full library: tables, index, search, selection and augment.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_TABLES_HPP
#define MISKETCH_TABLES_HPP

#include "misketch_sketch.hpp"

namespace misketch {

/// One way to join: a column, or several for a composite key.
struct Key : std::vector<std::string> {
    // With the constructors of std::vector, {{"a", "b"}} would be taken for a pair of iterators.
    Key(std::initializer_list<std::string> columns) : vector(columns) {}
    Key(std::vector<std::string> columns) : vector(std::move(columns)) {}
};

/// Flags of the `mi` command by name, such as {{"lag", "1"}, {"select", "true"}}.
using Settings = std::vector<std::pair<std::string, std::string>>;

/// Is told of progress on the calling thread, and returns whether to go on. What it throws cancels the
/// operation, which then throws the same.
using Progress = std::function<bool(const misketch_progress &)>;

/// One column for Table::from_columns.
struct NamedColumn {
    std::string name;
    Column values;
};

/// A file, plain columns or Arrow batches.
struct Table : Owned<misketch_table, misketch_table_free> {
    using Owned::Owned;
    static Table open(const std::string &path) {
        return Table(detail::make<misketch_table *>(misketch_table_open, detail::c(path)));
    }
    /// Copies the columns. `name` is what results call the table. Text is read as in a Parquet file.
    static Table from_columns(const std::string &name, const std::vector<NamedColumn> &columns) {
        const auto names = detail::map(columns, [](const NamedColumn &one) { return detail::c(one.name); });
        const auto raw = detail::map(columns, [](const NamedColumn &one) { return one.values.raw(); });
        return Table(detail::make<misketch_table *>(misketch_table_from_columns, detail::c(name),
                                                    names.data(), raw.data(), raw.size()));
    }
    /// Takes over the stream and reads it to its end.
    static Table from_arrow(const std::string &name, ArrowArrayStream *stream) {
        return Table(detail::make<misketch_table *>(misketch_table_from_arrow, detail::c(name), stream));
    }
    /// Takes over the stream, to be read by the table's one use, on any thread.
    static Table from_arrow_once(const std::string &name, ArrowArrayStream *stream) {
        return Table(detail::make<misketch_table *>(misketch_table_from_arrow_once, detail::c(name), stream));
    }
};

/// The table with the target, and the ways to join it. With no keys, they are found.
struct Query {
    Table table;
    std::vector<Key> keys = {};
    std::string target;
    Options read = {};
};

/// As misketch_lake_options: 0 and "" mean the index's value, or else the default.
struct LakeOptions {
    std::size_t size = 0;
    std::uint64_t seed = 0;
    std::string hasher = {}, key_rules = {};
    std::vector<Key> keys = {};
    Options read = {};
    Settings settings = {};
};

/// As misketch_index_options: 0 means the default.
struct Indexing {
    std::size_t threads = 0;
    Settings settings = {};
    Progress progress = {};
    misketch_flags flags = 0;
};

/// Indexing as a subclass of the C struct, which therefore takes no designated initialisers.
struct IndexOptions : detail::Defaults<misketch_index_options> {
    Settings settings = {};
    Progress progress = {};

    operator Indexing() const { return {threads, settings, progress, flags}; }
};

/// As misketch_estimate_options: 0 means the default.
struct EstimateOptions {
    std::size_t threads = 0;
    Settings settings = {};
    Progress progress = {};
};

/// As misketch_search_options: 0 means the default.
struct SearchOptions {
    std::size_t threads = 0, top = 0;
    misketch_flags flags = 0;
    std::string estimator = "auto";
    Options options = {};
    Settings settings = {};
    Progress progress = {};
};

/// As misketch_augment_options: 0 means the default.
struct AugmentOptions {
    std::size_t threads = 0, top = 0;
    misketch_flags flags = 0;
    std::vector<std::string> columns = {};
    Settings settings = {};
    Progress progress = {};
};

/// As misketch_forward_options: 0 means the default.
struct ForwardOptions {
    std::size_t threads = 0, top = 0;
    std::uint64_t seed = 0;
    Progress progress = {};
    bool fill = false;
};

namespace detail {

/// Makes the C form of a query or of a lake's options, with the fields that they share, for `use`.
template <class Raw, class Given, class F> auto with_tables(const Given &given, F use) {
    const auto names = map(given.keys, [](const Key &key) { return map(key, c); });
    const auto keys = map(names, [](const auto &key) { return misketch_key{key.data(), key.size()}; });
    const auto read = pairs(given.read);
    Raw raw = Defaults<Raw>();
    raw.keys = keys.data(), raw.key_count = keys.size();
    raw.read = read.data(), raw.read_count = read.size();
    return use(raw);
}

template <class F> auto with(const Query &query, F use) {
    return with_tables<misketch_query>(query, [&](auto &raw) {
        raw.table = query.table.get(), raw.target = c(query.target);
        return use(&raw);
    });
}

template <class F> auto with(const LakeOptions &options, F use) {
    const auto settings = pairs(options.settings);
    return with_tables<misketch_lake_options>(options, [&](auto &raw) {
        raw.settings = settings.data(), raw.setting_count = settings.size();
        raw.size = options.size, raw.seed = options.seed;
        raw.hasher = c_or_null(options.hasher), raw.key_rules = c_or_null(options.key_rules);
        return use(&raw);
    });
}

/// Makes the C form of an operation's options, with its threads and progress, for `use`.
template <class Raw, class Given, class F> auto observed(const Given &given, F use) {
    struct Observer {
        const Progress &progress;
        std::exception_ptr thrown;
    } observer{given.progress, nullptr};
    Raw raw = Defaults<Raw>();
    raw.threads = given.threads, raw.progress_data = &observer;
    if (given.progress)
        raw.progress = [](void *data, const misketch_progress *progress) -> std::int32_t {
            Observer &to = *static_cast<Observer *>(data);
            try {
                return !to.progress(*progress);
            } catch (...) {
                to.thrown = std::current_exception();
                return 1;
            }
        };
    try {
        return use(raw);
    } catch (const Error &) {
        if (observer.thrown) std::rethrow_exception(observer.thrown);
        throw;
    }
}

/// As `observed`, with its settings too.
template <class Raw, class Given, class F> auto run(const Given &given, F use) {
    const auto settings = pairs(given.settings);
    return observed<Raw>(given, [&](Raw &raw) {
        raw.settings = settings.data(), raw.setting_count = settings.size();
        return use(raw);
    });
}

template <class F, class Item>
std::optional<std::string> field(F function, const Item *item, const std::string &name) {
    const char *text = make<const char *>(function, item, c(name));
    return text ? std::optional<std::string>(text) : std::nullopt;
}

} // namespace detail

/// A field of a hit by its name in the JSON, such as "window" or "dated_by": text as it is, nothing for no
/// value, and anything else as JSON. `hit` is a pointer that a result gave.
inline std::optional<std::string> field(const misketch_hit *hit, const std::string &name) {
    return detail::field(misketch_hit_field, hit, name);
}

/// The same for a column that was added.
inline std::optional<std::string> field(const misketch_added *added, const std::string &name) {
    return detail::field(misketch_added_field, added, name);
}

/// Chooses among `columns` one at a time, by what each adds in predicting `target`, until none adds more than
/// chance. Rows are taken as independent.
inline ForwardResult forward_select(const Columns &columns, const Column &target,
                                    const ForwardOptions &options = {}) {
    const misketch_column raw_target = target.raw();
    return ForwardResult(detail::observed<misketch_forward_options>(options, [&](auto &raw) {
        raw.top = options.top, raw.seed = options.seed, raw.fill = options.fill;
        return detail::make<misketch_forward_result *>(misketch_forward_select, detail::raw(columns).data(),
                                                       columns.size(), &raw_target, &raw);
    }));
}

/// What the column `feature` of `candidate` would say about the query's target.
inline EstimateResult estimate(const Query &query, const Table &candidate, const std::string &feature,
                               const EstimateOptions &options = {},
                               const Registry &registry = Registry::built_in()) {
    return EstimateResult(detail::run<misketch_estimate_options>(options, [&](auto &raw) {
        return detail::with(query, [&](auto asked) {
            return detail::make<misketch_estimate_result *>(misketch_estimate, registry.get(), asked,
                                                            candidate.get(), detail::c(feature), &raw);
        });
    }));
}

/// What is inferred about a table, as JSON.
inline std::string describe_table(const Table &table, const LakeOptions &options = {},
                                  const Registry &registry = Registry::built_in()) {
    return detail::text(detail::with(options, [&](auto raw) {
        return detail::make<misketch_bytes *>(misketch_table_describe, registry.get(), table.get(), raw);
    }));
}

/// What the index at `path` holds, as JSON.
inline std::string describe_index(const std::string &path) {
    return detail::text(detail::make<misketch_bytes *>(misketch_index_describe, detail::c(path)));
}

/// Reads the whole index at `path`, and throws if it is damaged.
inline void verify_index(const std::string &path) { detail::call(misketch_index_verify, detail::c(path)); }

/// The tables to search or to index.
class Lake : public Owned<misketch_lake, misketch_lake_free> {
public:
    using Owned::Owned;

    /// Opens an index, a folder of tables, or one table.
    static Lake open(const std::string &path, const LakeOptions &options = {}) {
        return made_by(misketch_lake_open, options, detail::c(path));
    }

    /// Opens an index, and keeps in memory the sketches that searches read. Later searches on the same keys,
    /// as for another target, then take less time.
    static Lake open_cached(const std::string &path, const LakeOptions &options = {}) {
        return made_by(misketch_lake_open_cached, options, detail::c(path));
    }

    /// A lake of these tables, which need not outlive it.
    static Lake from_tables(const std::vector<const Table *> &tables, const LakeOptions &options = {}) {
        const auto handles =
            detail::map(tables, [](const Table *table) { return table ? table->get() : nullptr; });
        return made_by(misketch_lake_from_tables, options, handles.data(), handles.size());
    }

    /// Creates the index at `path`, or brings it up to date with this lake.
    IndexReport index(const std::string &path, const Indexing &options = {},
                      const Registry &registry = Registry::built_in()) const {
        return IndexReport(detail::run<misketch_index_options>(options, [&](auto &raw) {
            raw.flags = options.flags;
            return detail::make<misketch_index_report *>(misketch_index, registry.get(), get(),
                                                         detail::c(path), &raw);
        }));
    }

    /// The hits, best first.
    SearchResult search(const Query &query, const SearchOptions &options = {},
                        const Registry &registry = Registry::built_in()) const {
        const auto pairs = detail::pairs(options.options);
        return SearchResult(detail::run<misketch_search_options>(options, [&](auto &raw) {
            raw.flags = options.flags, raw.top = options.top, raw.estimator = detail::c(options.estimator);
            raw.options = pairs.data(), raw.option_count = pairs.size();
            return detail::with(query, [&](auto asked) {
                return detail::make<misketch_search_result *>(misketch_search, registry.get(), asked, get(),
                                                              &raw);
            });
        }));
    }

    /// Writes the query table to `path` with the best columns joined on.
    AugmentReport augment(const Query &query, const std::string &path, const AugmentOptions &options = {},
                          const Registry &registry = Registry::built_in()) const {
        return augment_with(misketch_augment, query, options, registry, detail::c(path));
    }

    /// As augment, but sets `*stream` to the table. You must release it.
    AugmentReport augment_to_arrow(const Query &query, ArrowArrayStream *stream,
                                   const AugmentOptions &options = {},
                                   const Registry &registry = Registry::built_in()) const {
        return augment_with(misketch_augment_to_arrow, query, options, registry, stream);
    }

    /// As augment, but writes nothing: each added column of the report has its `values`.
    AugmentReport augment_to_columns(const Query &query, const AugmentOptions &options = {},
                                     const Registry &registry = Registry::built_in()) const {
        return augment_with(misketch_augment_to_columns, query, options, registry);
    }

private:
    template <class F, class... Input>
    static Lake made_by(F function, const LakeOptions &options, Input... input) {
        return Lake(detail::with(
            options, [&](auto raw) { return detail::make<misketch_lake *>(function, input..., raw); }));
    }

    template <class F, class... Output>
    AugmentReport augment_with(F function, const Query &query, const AugmentOptions &options,
                               const Registry &registry, Output... output) const {
        const auto columns = detail::map(options.columns, detail::c);
        return AugmentReport(detail::run<misketch_augment_options>(options, [&](auto &raw) {
            raw.flags = options.flags, raw.top = options.top;
            raw.columns = columns.data(), raw.column_count = columns.size();
            return detail::with(query, [&](auto asked) {
                return detail::make<misketch_augment_report *>(function, registry.get(), asked, get(),
                                                               output..., &raw);
            });
        }));
    }
};

} // namespace misketch

#endif // MISKETCH_TABLES_HPP
