// The part of misketch.hpp for plans: joins that are kept, to be carried out on other rows. It needs the
// full library.
// Licence: MIT OR Apache-2.0.
#ifndef MISKETCH_PLAN_HPP
#define MISKETCH_PLAN_HPP

#include "misketch_tables.hpp"

namespace misketch {

/// As misketch_apply_options: 0 means the default, and nullptr the plan's own lake.
struct ApplyOptions {
    std::size_t threads = 0;
    const Lake *lake = nullptr;
    Settings settings = {};
    Progress progress = {};
};

/// Columns of a lake, and how each is joined to the rows of a query. It outlives what it was made from.
class Plan : public Owned<misketch_plan, misketch_plan_free> {
public:
    using Owned::Owned;

    /// The plan that adds all the hits of a search.
    static Plan of(const SearchResult &found) { return of_hits(found.begin(), found.size()); }
    /// The plan that adds one hit.
    static Plan of(const misketch_hit *hit) { return of_hits(&hit, 1); }
    /// The plan that adds the columns of a report.
    static Plan of(const AugmentReport &report) { return merged({report.get() ? report->plan : nullptr}); }

    /// Reads a file, to which the path of the plan's lake is relative.
    static Plan load(const std::string &path) {
        return Plan(detail::make<misketch_plan *>(misketch_plan_load, detail::c(path)));
    }
    /// Writes a file. It replaces none but another plan.
    void save(const std::string &path) const { detail::call(misketch_plan_save, get(), detail::c(path)); }

    /// The plan that to_json gave.
    static Plan from_json(const std::string &json) {
        return Plan(detail::make<misketch_plan *>(misketch_plan_from_json, detail::c(json)));
    }
    /// The plan as JSON.
    std::string to_json() const {
        return detail::text(detail::make<misketch_bytes *>(misketch_plan_to_json, get()));
    }

    /// A plan with these columns and then those of `later`, which is for the same query and lake.
    Plan merge(const Plan &later) const { return merged({get(), later.get()}); }

    /// Writes `table`, which needs no target, to `path` with the plan's columns joined on.
    AugmentReport apply(const Table &table, const std::string &path, const ApplyOptions &options = {},
                        const Registry &registry = Registry::built_in()) const {
        return apply_with(misketch_apply, table, options, registry, detail::c(path));
    }

    /// As apply, but sets `*stream` to the table. You must release it.
    AugmentReport apply_to_arrow(const Table &table, ArrowArrayStream *stream,
                                 const ApplyOptions &options = {},
                                 const Registry &registry = Registry::built_in()) const {
        return apply_with(misketch_apply_to_arrow, table, options, registry, stream);
    }

    /// As apply, but writes nothing: each added column of the report has its `values`.
    AugmentReport apply_to_columns(const Table &table, const ApplyOptions &options = {},
                                   const Registry &registry = Registry::built_in()) const {
        return apply_with(misketch_apply_to_columns, table, options, registry);
    }

private:
    static Plan of_hits(const misketch_hit *const *hits, std::size_t count) {
        return Plan(detail::make<misketch_plan *>(misketch_plan_from_hits, hits, count));
    }

    static Plan merged(std::initializer_list<const misketch_plan *> plans) {
        return Plan(detail::make<misketch_plan *>(misketch_plan_merge, plans.begin(), plans.size()));
    }

    template <class F, class... Output>
    AugmentReport apply_with(F function, const Table &table, const ApplyOptions &options,
                             const Registry &registry, Output... output) const {
        return AugmentReport(detail::run<misketch_apply_options>(options, [&](auto &raw) {
            raw.lake = options.lake ? options.lake->get() : nullptr;
            return detail::make<misketch_augment_report *>(function, registry.get(), get(), table.get(),
                                                           output..., &raw);
        }));
    }
};

} // namespace misketch

#endif // MISKETCH_PLAN_HPP
