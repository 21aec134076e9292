# Queries and lakes of tables. The lean library lacks them.

# A name or a list of names is one key. A list that holds a list is several.
key_columns(name::Name) = String[string(name)]
key_columns(names) = String[String(name) for name in names]
key_list(name::Name) = [key_columns(name)]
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

function c_lake_options(keep; size=0, seed=0, hasher=nothing, key_rules=nothing, key=nothing, read=NamedTuple(),
    settings...)
    keys, given, flags = key_list(key), c_options(keep, read), c_settings(keep, settings)
    return Ref(C.misketch_lake_options(; size, seed, hasher=c_text(keep, hasher), key_rules=c_text(keep, key_rules),
        keys=c_keys(keep, keys), key_count=length(keys), read=pointer(given), read_count=length(given),
        settings=pointer(flags), setting_count=length(flags)))
end

"""
    Lake(path; cached=false, size, seed, hasher, key_rules, key=nothing, read=(;), settings...)
    Lake(tables; ...)

`path` is an index, a folder of tables, or one table. `tables` is a `Dict` or named tuple of tables in memory, which are
copied, or a vector of paths and of pairs `name => table`. `key` names keys of its tables, as in a `Query`. `read`
overrides what is inferred, as in `(delimiter=";",)`. Other keywords are flags of `mi`.

With `cached`, `path` must be an index, and the lake keeps in memory the sketches that searches read. Later searches on the
same keys, as for another target, then take less time.
"""
struct Lake
    handle::Handle{C.misketch_lake}
end

function Lake(path::AbstractString; cached::Bool=false, options...)
    opener = cached ? C.misketch_lake_open_cached : C.misketch_lake_open
    return keeping() do keep
        Lake(own(C.misketch_lake, C.misketch_lake_free, opener, path, c_lake_options(keep; options...)))
    end
end

c_member(keep, path::AbstractString) = c_table(keep, as_table(path))
function c_member(keep, (name, table)::Pair)
    table isa AbstractString && throw(ArgumentError(
        "a file is called by its own name, so list $(repr(table)) in a vector, without the name $(repr(name))"))
    return c_table(keep, as_table(table), string(name))
end
c_member(keep, other) = throw(ArgumentError("expected a path or name => table in a lake, found a $(typeof(other))"))

Lake(tables::Named; options...) = Lake(named(tables); options...)

function Lake(tables::Union{AbstractVector,Tuple}; options...)
    return keeping() do keep
        members = Ptr{C.misketch_table}[c_member(keep, table) for table in tables]
        Lake(own(C.misketch_lake, C.misketch_lake_free, C.misketch_lake_from_tables, members, length(members),
            c_lake_options(keep; options...)))
    end
end

"""
    Query(table, key, target; read=(;))
    Query(table, target; read=(;))

The table with the target: a path, or columns in a named tuple, a `Dict` or a data frame, which are read at each use.
`"zip"` is one column, `["origin", "hour"]` is one composite key, and
`[["zip"], ["date"]]` is two ways to join. Without a key, the table's keys are found, and a result lists
them in `query_keys`.
"""
struct Query
    table::Union{String,Columns}
    keys::Vector{Vector{String}}
    target::String
    read::Any
end

Query(table, key, target; read=NamedTuple()) = Query(as_table(table), key_list(key), string(target), read)
Query(table, target; read=NamedTuple()) = Query(table, nothing, target; read)

# `path` is another name for `table`.
Base.getproperty(query::Query, name::Symbol) = getfield(query, name === :path ? :table : name)

function c_query(keep, query::Query)
    given = c_options(keep, query.read)
    return Ref(C.misketch_query(; table=c_table(keep, query.table, "query"), keys=c_keys(keep, query.keys),
        key_count=length(query.keys), target=c_text(keep, query.target), read=pointer(given),
        read_count=length(given)))
end

copy_text(raw) = unsafe_string(raw.data, raw.length)

"What is inferred about a table, a path or columns, as JSON. It takes the keywords of `Lake`."
function describe_table(table; registry=nothing, options...)
    return keeping() do keep
        on_tables(registry) do borrowed
            report(copy_text, C.misketch_bytes, C.misketch_bytes_free, C.misketch_table_describe, borrowed,
                c_table(keep, as_table(table)), c_lake_options(keep; options...))
        end
    end
end

"What an index holds, as JSON."
describe_index(path::AbstractString) =
    report(copy_text, C.misketch_bytes, C.misketch_bytes_free, C.misketch_index_describe, path)

"Reads a whole index, and throws if it is damaged."
verify_index(path::AbstractString) = call(C.misketch_index_verify, path)
