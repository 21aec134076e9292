# Tables in memory, on their way to the library and back.

const Columns = Vector{Pair{String,Any}}

# Pairs of a name and a value. A `Dict` has no order of its own, so it gets that of its names.
named(items::Dict) = sort!(named(collect(items)); by=first)
named(items::Named) = named(collect(pairs(items)))
named(items::AbstractVector{<:Pair}) = Pair{String,Any}[string(name) => item for (name, item) in items]

# The columns of a table. Other types than these, such as a data frame, have them as properties.
function named_columns(table)
    is_listed = table isa Union{Named,AbstractVector{<:Pair}}
    if !is_listed && (table isa Union{AbstractArray,Tuple} || isempty(propertynames(table)))
        throw(ArgumentError("expected a table, such as a named tuple of columns, found a $(typeof(table))"))
    end
    columns = named(is_listed ? table : [name => getproperty(table, name) for name in propertynames(table)])
    for (name, column) in columns
        column isa AbstractVecOrMat ||
            throw(ArgumentError("expected the column $(repr(name)) to be a vector or a matrix, found a $(typeof(column))"))
    end
    return columns
end

# As `named_columns`, where the names do not matter to the library and so may be left out.
listed_columns(table) = named_columns(table)
listed_columns(matrix::AbstractMatrix) = listed_columns(Tuple(eachcol(matrix)))
listed_columns(columns::Tuple) = named_columns(["x$at" => column for (at, column) in enumerate(columns)])

# A path, or columns.
as_table(path::AbstractString) = String(path)
as_table(table) = named_columns(table)

function c_table(keep, table::Union{String,Columns}, name="table")
    handle = table isa String ? own(C.misketch_table, C.misketch_table_free, C.misketch_table_open, table) : keeping() do held
        # Dates go as their text, from which the library learns that they are times.
        columns = C.misketch_column[c_column(held, holds_only(Instant, column) ? column : in_days(column))
                                    for (_, column) in table]
        own(C.misketch_table, C.misketch_table_free, C.misketch_table_from_columns, name, c_texts(held, first.(table)),
            columns, length(columns))
    end
    push!(keep, handle)
    return handle.pointer
end

# What the library spells as text, and the form of that text.
const SPELLINGS = (Bool => r"^(true|false)\z", Date => r"^\d{4}-\d\d-\d\d\z",
    DateTime => r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,3})?\z")

# An added column with the type that its text stands for.
with_julia_type(values) = values
function with_julia_type(texts::Vector{Union{Missing,String}})
    present = Set(skipmissing(texts))
    for (T, form) in SPELLINGS
        if !isempty(present) && all(text -> occursin(form, text) && tryparse(T, text) !== nothing, present)
            return Union{Missing,T}[ismissing(text) ? missing : parse(T, text) for text in texts]
        end
    end
    return texts
end

# The values of an added column, which can always hold `missing`.
function added_values(raw::C.misketch_column)
    present = unpack(raw)
    values = Array{Union{Missing,eltype(present)}}(present)
    raw.missing == C_NULL || (values[lent(raw.missing, raw.rows) .!= 0, :] .= missing)
    return with_julia_type(values)
end
