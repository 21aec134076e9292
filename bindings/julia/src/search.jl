# Index, search and augment, for tables on disk. The lean library lacks them.

# A name or a list of names is one key. A list that holds a list is several.
key_columns(name::Union{AbstractString,Symbol}) = String[string(name)]
key_columns(names) = String[String(name) for name in names]
key_list(name::Union{AbstractString,Symbol}) = [key_columns(name)]
key_list(::Nothing) = Vector{String}[]
function key_list(items::Union{AbstractVector,Tuple})
    several = any(item -> item isa Union{AbstractVector,Tuple}, items)
    return several ? Vector{String}[key_columns(item) for item in items] : [key_columns(items)]
end

function c_keys(keep, keys)
    raw = C.misketch_key[]
    for columns in keys
        push!(raw, C.misketch_key(c_texts(keep, columns), length(columns)))
    end
    return pin(keep, raw)
end

"""
    Lake(path; size, seed, hasher, key_rules, key=nothing, read=(;))

An index, a folder of tables, or one table. `key` names keys of its tables, as in a `Query`. `read`
overrides what is inferred, as in `(delimiter=";",)`.
"""
struct Lake
    handle::Handle{C.misketch_lake}
end

function Lake(path::AbstractString; size=0, seed=0, hasher=nothing, key_rules=nothing, key=nothing,
    read=NamedTuple())
    keys = key_list(key)
    return keeping() do keep
        given = c_options(keep, read)
        options = C.misketch_lake_options(; size, seed, hasher=c_text(keep, hasher), key_rules=c_text(keep, key_rules),
            keys=c_keys(keep, keys), key_count=length(keys), read=pointer(given), read_count=length(given))
        Lake(own(C.misketch_lake, C.misketch_lake_free, C.misketch_lake_open, path, Ref(options)))
    end
end

"""
    Query(path, key, target; read=(;))

The table with the target. `"zip"` is one column, `["origin", "hour"]` is one composite key, and
`[["zip"], ["date"]]` is two ways to join.
"""
struct Query
    path::String
    keys::Vector{Vector{String}}
    target::String
    read::Any
end

Query(path, key, target; read=NamedTuple()) = Query(path, key_list(key), string(target), read)

function c_query(keep, query::Query)
    table = own(C.misketch_table, C.misketch_table_free, C.misketch_table_open, query.path)
    push!(keep, table)
    given = c_options(keep, query.read)
    return Ref(C.misketch_query(; table=table.pointer, keys=c_keys(keep, query.keys), key_count=length(query.keys),
        target=c_text(keep, query.target), read=pointer(given), read_count=length(given)))
end

"""
    index(lake, path; prune=false, threads=0)

Creates the index at `path`, or brings it up to date with `lake`.
"""
function index(lake::Lake, path::AbstractString; prune::Bool=false, threads=0)
    options = C.misketch_index_options(; threads, flags=prune * C.MISKETCH_PRUNE)
    return report(unpack, C.misketch_index_report, C.misketch_index_report_free, C.misketch_index, C_NULL,
        lake.handle, path, Ref(options))
end

"""
    search(query, lake; top=20, all=false, exact=false, sort=:score, estimator="auto", options=(;),
           registry=nothing, threads=0)

The columns of `lake` that would say most about the target. The result's `hits` are named tuples.
"""
function search(query::Query, lake::Lake; top=0, all::Bool=false, exact::Bool=false, sort::Symbol=:score,
    estimator=nothing, options=NamedTuple(), registry=nothing, threads=0)
    sort in (:score, :mi) || throw(ArgumentError("expected sort to be :score or :mi, found :$sort"))
    flags = all * C.MISKETCH_ALL + exact * C.MISKETCH_EXACT + (sort === :mi) * C.MISKETCH_SORT_BY_MI
    found = keeping() do keep
        given = c_options(keep, options)
        raw = C.misketch_search_options(; threads, flags, top, estimator=c_text(keep, estimator),
            options=pointer(given), option_count=length(given))
        in_turn(() -> report(unpack, C.misketch_search_result, C.misketch_search_result_free, C.misketch_search,
            c_registry(registry), c_query(keep, query), lake.handle, Ref(raw)))
    end
    hits = [hit.reason === nothing ? hit : merge(hit, (mi=missing,)) for hit in found.hits]
    return merge(found, (hits=hits,))
end

"""
    augment(query, lake, path; top=20, columns=[], exact=false, escape_formulas=false, threads=0)

Writes the query table to `path` with the best columns of `lake` joined on.
"""
function augment(query::Query, lake::Lake, path::AbstractString; top=0, columns::AbstractVector=[],
    exact::Bool=false, escape_formulas::Bool=false, threads=0)
    flags = exact * C.MISKETCH_EXACT + escape_formulas * C.MISKETCH_ESCAPE_FORMULAS
    return keeping() do keep
        raw = C.misketch_augment_options(; threads, flags, top, columns=c_texts(keep, columns),
            column_count=length(columns))
        report(unpack, C.misketch_augment_report, C.misketch_augment_report_free, C.misketch_augment, C_NULL,
            c_query(keep, query), lake.handle, path, Ref(raw))
    end
end
