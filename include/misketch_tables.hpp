// The part of misketch.hpp that needs the full library: tables, index, search and augment.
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

/// A file, or Arrow batches.
struct Table : Owned<misketch_table, misketch_table_free> {
    using Owned::Owned;
    static Table open(const std::string &path) {
        return Table(detail::make<misketch_table *>(misketch_table_open, detail::c(path)));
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

/// The table with the target, and the ways to join it.
struct Query {
    Table table;
    std::vector<Key> keys;
    std::string target;
    Options read = {};
};

/// As misketch_lake_options: 0 and "" mean the index's value, or else the default.
struct LakeOptions {
    std::size_t size = 0;
    std::uint64_t seed = 0;
    std::string hasher, key_rules;
    std::vector<Key> keys;
    Options read;
};

/// Has the fields of misketch_index_options: threads and flags.
using IndexOptions = detail::Defaults<misketch_index_options>;

/// As misketch_search_options: 0 means the default.
struct SearchOptions {
    std::size_t threads = 0, top = 0;
    misketch_flags flags = 0;
    std::string estimator = "auto";
    Options options;
};

/// As misketch_augment_options: 0 means the default.
struct AugmentOptions {
    std::size_t threads = 0, top = 0;
    misketch_flags flags = 0;
    std::vector<std::string> columns;
};

namespace detail {

/// The C arrays that a query and the options of a lake both have.
struct Arrays {
    Arrays(const std::vector<Key> &given, const Options &options)
        : names(map(given, [](const Key &key) { return map(key, c); })),
          keys(map(names, [](const auto &key) { return misketch_key{key.data(), key.size()}; })),
          read(pairs(options)) {}
    std::vector<std::vector<const char *>> names;
    std::vector<misketch_key> keys;
    std::vector<misketch_option> read;
};

template <class F> auto with(const Query &query, F use) {
    const Arrays a(query.keys, query.read);
    const misketch_query raw = {sizeof raw,      query.table.get(), a.keys.data(), a.keys.size(),
                                c(query.target), a.read.data(),     a.read.size()};
    return use(&raw);
}

template <class F> auto with(const LakeOptions &options, F use) {
    const Arrays a(options.keys, options.read);
    const auto text = [](const std::string &given) { return given.empty() ? nullptr : c(given); };
    const misketch_lake_options raw = {
        sizeof raw,    options.size,  options.seed,  text(options.hasher), text(options.key_rules),
        a.keys.data(), a.keys.size(), a.read.data(), a.read.size()};
    return use(&raw);
}

} // namespace detail

/// The tables to search or to index.
class Lake : public Owned<misketch_lake, misketch_lake_free> {
public:
    using Owned::Owned;

    /// Opens an index, a folder of tables, or one table.
    static Lake open(const std::string &path, const LakeOptions &options = {}) {
        return Lake(detail::with(options, [&](auto raw) {
            return detail::make<misketch_lake *>(misketch_lake_open, detail::c(path), raw);
        }));
    }

    /// A lake of these tables, which need not outlive it.
    static Lake from_tables(const std::vector<const Table *> &tables, const LakeOptions &options = {}) {
        const auto handles =
            detail::map(tables, [](const Table *table) { return table ? table->get() : nullptr; });
        return Lake(detail::with(options, [&](auto raw) {
            return detail::make<misketch_lake *>(misketch_lake_from_tables, handles.data(), handles.size(),
                                                 raw);
        }));
    }

    /// Creates the index at `path`, or brings it up to date with this lake.
    IndexReport index(const std::string &path, const IndexOptions &options = {},
                      const Registry &registry = Registry::built_in()) const {
        return IndexReport(detail::make<misketch_index_report *>(misketch_index, registry.get(), get(),
                                                                 detail::c(path), &options));
    }

    /// The hits, best first.
    SearchResult search(const Query &query, const SearchOptions &options = {},
                        const Registry &registry = Registry::built_in()) const {
        const auto pairs = detail::pairs(options.options);
        const misketch_search_options raw = {
            sizeof raw,   options.threads, options.flags, options.top, detail::c(options.estimator),
            pairs.data(), pairs.size()};
        return SearchResult(detail::with(query, [&](auto asked) {
            return detail::make<misketch_search_result *>(misketch_search, registry.get(), asked, get(),
                                                          &raw);
        }));
    }

    /// Writes the query table to `path` with the best columns joined on.
    AugmentReport augment(const Query &query, const std::string &path, const AugmentOptions &options = {},
                          const Registry &registry = Registry::built_in()) const {
        return augment_with(misketch_augment, query, detail::c(path), options, registry);
    }

    /// As augment, but sets `*stream` to the table. You must release it.
    AugmentReport augment_to_arrow(const Query &query, ArrowArrayStream *stream,
                                   const AugmentOptions &options = {},
                                   const Registry &registry = Registry::built_in()) const {
        return augment_with(misketch_augment_to_arrow, query, stream, options, registry);
    }

private:
    template <class F, class Output>
    AugmentReport augment_with(F function, const Query &query, Output output, const AugmentOptions &options,
                               const Registry &registry) const {
        const auto columns = detail::map(options.columns, detail::c);
        const misketch_augment_options raw = {sizeof raw,  options.threads, options.flags,
                                              options.top, columns.data(),  columns.size()};
        return AugmentReport(detail::with(query, [&](auto asked) {
            return detail::make<misketch_augment_report *>(function, registry.get(), asked, get(), output,
                                                           &raw);
        }));
    }
};

} // namespace misketch

#endif // MISKETCH_TABLES_HPP
