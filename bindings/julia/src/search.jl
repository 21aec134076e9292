# Index, estimate, search and augment. The lean library lacks them.

# The fields of hits and added columns that C gives by name, each with what makes its value of its text.
const NAMED_FIELDS = (dated_by=identity, window=identity, age=(==("true")))

function named_fields(text_of)
    return (; [name => convert_text(unpack(text_of(String(name)))) for (name, convert_text) in pairs(NAMED_FIELDS)]...)
end

unpack(hit::Ptr{C.misketch_hit}) =
    merge(unpack(unsafe_load(hit)), named_fields(name -> make(Ptr{UInt8}, C.misketch_hit_field, hit, name)))
unpack(added::Ptr{C.misketch_added}) =
    merge(unpack(unsafe_load(added)), named_fields(name -> make(Ptr{UInt8}, C.misketch_added_field, added, name)))

# Results are plain named tuples, which methods know by their field names.
const Hit = NamedTuple{(unpacked_names(C.misketch_hit)..., keys(NAMED_FIELDS)...)}
const SearchResult = NamedTuple{unpacked_names(C.misketch_search_result)}
const AugmentReport = NamedTuple{(unpacked_names(C.misketch_augment_report)..., :columns)}
const EstimateResult = NamedTuple{unpacked_names(C.misketch_estimate_result)}
const IndexReport = NamedTuple{unpacked_names(C.misketch_index_report)}

"The result of `search`, `estimate`, `index`, `augment` or `apply` as the JSON that `mi` prints."
to_json(result::Union{SearchResult,AugmentReport,EstimateResult,IndexReport}) = result.json

# Windows as the library spells them. It refuses what is no window, and shows some that are.
const SPAN_UNITS = Dict(Hour => "h", Day => "d", Dates.Week => "w", Month => "mo", Dates.Year => "y")
spans(windows::Union{AbstractVector,Tuple}) = map(spans, windows)
spans(window::Dates.Quarter) = spans(Month(window))
spans(window) = haskey(SPAN_UNITS, typeof(window)) ? "$(Dates.value(window))$(SPAN_UNITS[typeof(window)])" : window

# Runs `f(keep, registry, fields)`, where `fields` are those that the options of every operation have.
# `estimator` is the name of one that is chosen by a field and not by a setting.
function operation(f, estimator=nothing; registry=nothing, threads=0, progress=nothing, window=nothing, settings...)
    chosen = something(get(settings, :estimator, estimator), "auto")
    return observed(progress) do keep, reporting
        flags = c_settings(keep, (; settings..., window=spans(window)))
        fields = (; threads, settings=pointer(flags), setting_count=length(flags), reporting...)
        on_tables(borrowed -> f(keep, borrowed, fields), registry, chosen)
    end
end

# A result whose `names` are `missing` if it has a `reason`.
unless(reason, result, names...) =
    reason === nothing ? result : merge(result, (; [name => missing for name in names]...))

# A hit or an added column, which has a gain only if it is a step of a selection and no filler.
as_step(column) = column.selected && !column.filler ? column : merge(column, (gain=missing, explained=missing))

# The report that `f` makes, with the added columns if they are `in_memory`.
augment_report(in_memory::Bool, f, arguments...) = report(raw -> unpack(raw, in_memory), C.misketch_augment_report,
    C.misketch_augment_report_free, f, arguments...)

function unpack(raw::C.misketch_augment_report, in_memory::Bool)
    done = unpack(raw)
    values = (added_values(unsafe_load(column).values) for column in lent(raw.added, raw.added_count))
    columns = in_memory ? (; zip([Symbol(column.name) for column in done.added], values)...) : nothing
    return merge(done, (; added=map(as_step, done.added), columns))
end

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
    estimate(query, table, feature; interval=false, registry=nothing, threads=0, progress=nothing, settings...)

What the column `feature` of `table`, a path or columns, would say about the target. With `interval`, `mi_low` and
`mi_high` are a 95% confidence interval. The other keywords are as in `search`.
"""
function estimate(query::Query, table, feature; interval::Bool=false, rest...)
    found = operation(; interval, rest...) do keep, registry, fields
        report(unpack, C.misketch_estimate_result, C.misketch_estimate_result_free, C.misketch_estimate, registry,
            c_query(keep, query), c_table(keep, as_table(table)), string(feature),
            Ref(C.misketch_estimate_options(; fields...)))
    end
    found = unless(found.reason, found, :mi, :mi_raw, :mi_low, :mi_high)
    found = unless(interval ? found.interval_reason : "not asked for", found, :mi_low, :mi_high)
    return unless(found.adjusted_reason, found, :adjusted_mi, :p_value)
end

"""
    search(query, lake; top=20, all=false, exact=false, sort=:score, estimator="auto", options=(;),
           registry=nothing, threads=0, progress=nothing, settings...)

The columns of `lake` that would say most about the target. The result's `hits` are named tuples.
With `report=true` its `html` is a page with plots of each hit.
`select=true` chooses columns by what each adds. `fill=true` then goes on up to `top` with the columns above chance that
are least like those so far; each is a `filler`, and has no `gain`.
With `as_of`, the query's column of cut-offs, each row gets only what was known before its own. `window` is a span or
several, such as `Day(28)` or `["4w", "all"]`, and `dated_by` names the columns that date the tables' rows.
`hops=2` also searches through tables that join, and a hit's `via` has those. `match=:names` also joins other spellings
of a name, and `near="2km"` joins a latitude and a longitude to the nearest point.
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
    augment(query, lake, path=nothing; top=20, columns=[], exact=false, escape_formulas=false,
            registry=nothing, threads=0, progress=nothing, settings...)

Joins the best columns of `lake` to the query table, and writes the whole to `path`. Without a path, the result's `columns`
is a named tuple of the added columns, with a value or `missing` for each row. The last four are as in `search`.
"""
function augment(query::Query, lake::Lake, path::Union{AbstractString,Nothing}=nothing; top=0,
    columns::AbstractVector=[], exact::Bool=false, escape_formulas::Bool=false, rest...)
    flags = exact * C.MISKETCH_EXACT + escape_formulas * C.MISKETCH_ESCAPE_FORMULAS
    return operation(; rest...) do keep, registry, fields
        raw = C.misketch_augment_options(; flags, top, columns=c_texts(keep, columns), column_count=length(columns),
            fields...)
        asked = c_query(keep, query)
        path === nothing ? augment_report(true, C.misketch_augment_to_columns, registry, asked, lake.handle, Ref(raw)) :
        augment_report(false, C.misketch_augment, registry, asked, lake.handle, path, Ref(raw))
    end
end
