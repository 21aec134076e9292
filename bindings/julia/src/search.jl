# Index, estimate, search and augment. The lean library lacks them.

# Results are plain named tuples, which methods know by their field names.
const Hit = NamedTuple{unpacked_names(C.misketch_hit)}
const SearchResult = NamedTuple{unpacked_names(C.misketch_search_result)}
const AugmentReport = NamedTuple{unpacked_names(C.misketch_augment_report)}

mutable struct Observer
    progress::Any
    thrown::Any
end

function observe(data::Ptr{Cvoid}, raw::Ptr{C.misketch_progress})::Int32
    observer = unsafe_pointer_to_objref(data)::Observer
    try
        return reenable_sigint(() -> Base.invokelatest(observer.progress, unpack(raw))) === false
    catch failure
        observer.thrown = failure
        return 1
    end
end

# Runs `f(keep, registry, fields)`, where `fields` are those that the options of every operation have.
# `estimator` is the name of one that is chosen by a field and not by a setting.
function operation(f, estimator=nothing; registry=nothing, threads=0, progress=nothing, settings...)
    chosen = something(get(settings, :estimator, estimator), "auto")
    observer = Observer(progress, nothing)
    relay = progress === nothing ? C_NULL : @cfunction(observe, Int32, (Ptr{Cvoid}, Ptr{C.misketch_progress}))
    try
        return keeping() do keep
            push!(keep, observer)
            named = c_settings(keep, settings)
            fields = (; threads, settings=pointer(named), setting_count=length(named), progress=relay,
                progress_data=pointer_from_objref(observer))
            on_tables(borrowed -> f(keep, borrowed, fields), registry, chosen)
        end
    catch
        observer.thrown === nothing ? rethrow() : throw(observer.thrown)
    end
end

# A result whose `names` are `missing` if it has a `reason`.
unless(reason, result, names...) =
    reason === nothing ? result : merge(result, (; [name => missing for name in names]...))

# A hit or an added column, which has a gain only if it is a step of a selection.
as_step(column) = column.selected ? column : merge(column, (gain=missing, explained=missing))

as_augment_report(done) = merge(done, (added=map(as_step, done.added),))

"""
    index(lake, path; prune=false, registry=nothing, threads=0, progress=nothing, settings...)

Creates the index at `path`, or brings it up to date with `lake`. The last four are as in `search`.
"""
function index(lake::Lake, path::AbstractString; prune::Bool=false, rest...)
    return operation(; rest...) do keep, registry, fields
        raw = C.misketch_index_options(; flags=prune * C.MISKETCH_PRUNE, fields...)
        report(unpack, C.misketch_index_report, C.misketch_index_report_free, C.misketch_index, registry,
            lake.handle, path, Ref(raw))
    end
end

"""
    estimate(query, path, feature; registry=nothing, threads=0, progress=nothing, settings...)

What the column `feature` of the table at `path` would say about the target. The keywords are as in `search`.
"""
function estimate(query::Query, path::AbstractString, feature; rest...)
    found = operation(; rest...) do keep, registry, fields
        report(unpack, C.misketch_estimate_result, C.misketch_estimate_result_free, C.misketch_estimate, registry,
            c_query(keep, query), c_table(keep, path), string(feature), Ref(C.misketch_estimate_options(; fields...)))
    end
    return unless(found.adjusted_reason, unless(found.reason, found, :mi, :mi_raw), :adjusted_mi, :p_value)
end

"""
    search(query, lake; top=20, all=false, exact=false, sort=:score, estimator="auto", options=(;),
           registry=nothing, threads=0, progress=nothing, settings...)

The columns of `lake` that would say most about the target. The result's `hits` are named tuples.
Other keywords are flags of `mi`, such as `lag=1` or `exclude=["old_*.csv"]`. `progress` is called with
`(; tables_done, tables, rows)`, and cancels by returning `false` or by throwing. It must not yield to other tasks.
"""
function search(query::Query, lake::Lake; top=0, all::Bool=false, exact::Bool=false, sort::Symbol=:score,
    estimator=nothing, options=NamedTuple(), rest...)
    sort in (:score, :mi) || throw(ArgumentError("expected sort to be :score or :mi, found :$sort"))
    flags = all * C.MISKETCH_ALL + exact * C.MISKETCH_EXACT + (sort === :mi) * C.MISKETCH_SORT_BY_MI
    found = operation(estimator; top=top == 0 ? nothing : top, rest...) do keep, registry, fields
        given = c_options(keep, options)
        raw = C.misketch_search_options(; flags, estimator=c_text(keep, estimator), options=pointer(given),
            option_count=length(given), fields...)
        report(unpack, C.misketch_search_result, C.misketch_search_result_free, C.misketch_search, registry,
            c_query(keep, query), lake.handle, Ref(raw))
    end
    finished(hits) = [as_step(unless(hit.reason, hit, :mi)) for hit in hits]
    return merge(found, (hits=finished(found.hits), doubtful=finished(found.doubtful)))
end

"""
    augment(query, lake, path; top=20, columns=[], exact=false, escape_formulas=false,
            registry=nothing, threads=0, progress=nothing, settings...)

Writes the query table to `path` with the best columns of `lake` joined on. The last four are as in `search`.
"""
function augment(query::Query, lake::Lake, path::AbstractString; top=0, columns::AbstractVector=[],
    exact::Bool=false, escape_formulas::Bool=false, rest...)
    flags = exact * C.MISKETCH_EXACT + escape_formulas * C.MISKETCH_ESCAPE_FORMULAS
    done = operation(; rest...) do keep, registry, fields
        raw = C.misketch_augment_options(; flags, top, columns=c_texts(keep, columns), column_count=length(columns),
            fields...)
        report(unpack, C.misketch_augment_report, C.misketch_augment_report_free, C.misketch_augment, registry,
            c_query(keep, query), lake.handle, path, Ref(raw))
    end
    return as_augment_report(done)
end
