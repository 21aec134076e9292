# Errors, ownership, and the conversion of values to and from C.

"A failed call. `code` is one of the `MISKETCH_` statuses in `MISketch.C`."
struct MISketchError <: Exception
    code::Int
    message::String
end

"Sound data that allows no estimate. An estimator of yours may throw it."
struct NoEstimate <: Exception
    message::String
end

Base.showerror(io::IO, failure::Union{MISketchError,NoEstimate}) =
    print(io, nameof(typeof(failure)), ": ", failure.message)

# The key in a task's storage by which a callback reports Ctrl-C, which it cannot throw through the library.
const INTERRUPTED = :misketch_interrupted

# Calls a function whose last argument is the error. Ctrl-C can throw from a call that has done its work, so here and
# below what it made is taken care of in `finally`.
function call(f, arguments...)
    failure = Ref{Ptr{C.misketch_error}}(C_NULL)
    try
        status = in_turn(() -> f(arguments..., failure), needs_turn(arguments))
        pop!(task_local_storage(), INTERRUPTED, false) && throw(InterruptException())
        status == C.MISKETCH_OK && return nothing
        message = unsafe_string(C.misketch_error_message(failure[]))
        throw(status == C.MISKETCH_NO_ESTIMATE ? NoEstimate(message) : MISketchError(status, message))
    finally
        C.misketch_error_free(failure[])
    end
end

# Calls a function whose last arguments are an output of type `T` and the error.
function make(::Type{T}, f, arguments...) where {T}
    out = Ref{T}()
    call(f, arguments..., out)
    return out[]
end

# Owns a C object. `ccall` keeps a handle alive for as long as it uses the pointer.
mutable struct Handle{T}
    pointer::Ptr{T}
    # Whether it is a registry or was made from one. Any other holds only built-ins.
    from_registry::Bool
    # Whether it holds an implementation that is written in Julia.
    runs_julia::Bool
end

# A registry's handle as the argument of one call.
struct Borrowed
    handle::Handle{C.misketch_registry}
    runs_julia::Bool
end

from_registry(argument) = argument isa Borrowed || (argument isa Handle && argument.from_registry)
runs_julia(argument) = argument isa Union{Handle,Borrowed} && argument.runs_julia

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer
Base.unsafe_convert(::Type{Ptr{C.misketch_registry}}, borrowed::Borrowed) = borrowed.handle.pointer

# A finished sketch has only the names of the implementations that made it.
const HoldsImplementations = Union{C.misketch_estimator,C.misketch_target_builder,C.misketch_candidate_builder}

function own(::Type{T}, free, f, arguments...) where {T}
    out = Ref{Ptr{T}}(C_NULL)
    handle = Handle{T}(C_NULL, T === C.misketch_registry || any(from_registry, arguments),
        T <: HoldsImplementations && any(runs_julia, arguments))
    finalize_in_turn(handle) do unused
        free(unused.pointer)
        unused.pointer = C_NULL
    end
    try
        call(f, arguments..., out)
    finally
        handle.pointer = out[]
    end
    return handle
end

# Copies the struct that a function makes into Julia values, and frees it.
function report(convert_struct, ::Type{T}, free, f, arguments...) where {T}
    out = Ref{Ptr{T}}(C_NULL)
    try
        call(f, arguments..., out)
        return convert_struct(unsafe_load(out[]))
    finally
        free(out[])
    end
end

unpack(number::Real) = number isa Unsigned && number <= typemax(Int) ? Int(number) : number
unpack(text::Ptr{UInt8}) = text == C_NULL ? nothing : unsafe_string(text)
unpack(item::Ptr) = unpack(unsafe_load(item))
unpack(items::Ptr, count) = [unpack(unsafe_load(items, at)) for at in 1:Int(count)]
unpack(key::C.misketch_key) = unpack(key.columns, key.column_count)

is_count(name) = endswith(String(name), "_count")

# The fields of a struct that its named tuple has. The `values` of added columns are gathered apart.
unpacked_names(T) = filter(name -> !(name in (:struct_size, :reserved, :values)) && !is_count(name), fieldnames(T))

# A struct as a named tuple. In C, an array is always followed by its count.
function unpack(raw)
    names = fieldnames(typeof(raw))
    function field(name)
        next = findfirst(==(name), names) + 1
        is_array = next <= length(names) && is_count(names[next])
        return is_array ? unpack(getfield(raw, name), getfield(raw, next)) : unpack(getfield(raw, name))
    end
    return (; [name => field(name) for name in unpacked_names(typeof(raw))]...)
end

# An array of the library's, which is not copied.
lent(items::Ptr, count) = unsafe_wrap(Array, items, Int(count))

# The array of a joined sample or of an estimator's input. Vectors become the rows of a matrix.
function numbers_at(data, kind, rows, width)
    numbers = [unsafe_load(Ptr{Cdouble}(data), at) for at in 1:Int(rows * width)]
    return kind == C.MISKETCH_NUMBERS ? numbers : permutedims(reshape(numbers, Int(width), Int(rows)))
end

function unpack(raw::C.misketch_column)
    raw.storage == C.MISKETCH_I64 && return copy(lent(Ptr{Int64}(raw.values), raw.rows))
    raw.storage == C.MISKETCH_TEXT || return numbers_at(raw.values, raw.kind, raw.rows, raw.width)
    texts = zip(lent(Ptr{Ptr{UInt8}}(raw.values), raw.rows), lent(raw.lengths, raw.rows))
    return String[size == 0 ? "" : unsafe_string(start, size) for (start, size) in texts]
end

# Runs `f` with a list whose contents the collector leaves alone until `f` returns.
function keeping(f)
    keep = Any[]
    return GC.@preserve keep f(keep)
end

function pin(keep, data)
    push!(keep, data)
    return pointer(data)
end

c_text(keep, ::Nothing) = Ptr{UInt8}(C_NULL)
function c_text(keep, value)
    text = String(string(value))
    '\0' in text && throw(ArgumentError("a name or option holds a NUL character: " * repr(text)))
    return pin(keep, text)
end

c_texts(keep, texts) = pin(keep, Ptr{UInt8}[c_text(keep, text) for text in texts])

# An array that `keep` holds. A list gives its option once for each item, as a flag is repeated.
function c_options(keep, options)
    raw = C.misketch_option[]
    for (name, value) in (options isa AbstractVector{<:Pair} ? options : pairs(options))
        items = value isa Union{AbstractVector,Tuple} ? value : (value,)
        for item in items
            push!(raw, C.misketch_option(c_text(keep, name), c_text(keep, item)))
        end
    end
    push!(keep, raw)
    return raw
end

const Name = Union{AbstractString,Symbol}
const Named = Union{NamedTuple,AbstractDict}

# The options of one implementation, from keywords that are options themselves or that gather them as `options`.
function own_options(keywords)
    gathered = get(keywords, :options, nothing)
    gathered isa Named || return keywords
    options = Dict{Symbol,Any}(Symbol(name) => value for (name, value) in pairs(gathered))
    for (name, value) in pairs(keywords)
        name === :options && continue
        haskey(options, name) && throw(ArgumentError("the option $name is given both as a keyword and in options"))
        options[name] = value
    end
    return options
end

# Keywords as the flags of `mi`. The options of an implementation, as in `agg_options=(limit=9,)`, are a flag in the
# singular that is repeated with each `name=value`.
function c_settings(keep, settings)
    flag(name) = replace(replace(String(name), r"options$" => "option"), '_' => '-')
    items(value) = value isa Named ? ["$name=$item" for (name, item) in pairs(value)] : value
    return c_options(keep, [flag(name) => items(value) for (name, value) in pairs(settings) if value !== nothing])
end

const KINDS = (labels=C.MISKETCH_LABELS, numbers=C.MISKETCH_NUMBERS, vectors=C.MISKETCH_VECTORS)

c_kind(kind::Symbol) =
    haskey(KINDS, kind) ? KINDS[kind] : throw(ArgumentError("expected :labels, :numbers or :vectors, found :$kind"))

c_kinds(kind::Symbol) = c_kind(kind)
c_kinds(kinds) = mapreduce(c_kind, |, kinds; init=0)

is_absent(value) = ismissing(value) || value === nothing || (value isa AbstractFloat && isnan(value))

"`values` as labels, for numbers that stand for categories."
labels(values) = Union{Missing,String}[is_absent(value) ? missing : string(value) for value in values]

function c_column(keep, values::AbstractVector)
    absent = UInt8[is_absent(value) for value in values]
    T = nonmissingtype(eltype(values))
    if (T === Any || Nothing <: T) && any(iszero, absent)
        T = mapreduce(typeof, typejoin, Iterators.filter(!is_absent, values))
    end
    if T !== Union{} && T <: AbstractArray
        throw(ArgumentError("found a vector of arrays; give vectors as the rows of a matrix, and columns as a tuple"))
    end
    kind, lengths = C.MISKETCH_NUMBERS, C_NULL
    if T <: Bool || !(T <: Real)
        texts = String[is_absent(value) ? "" : string(value) for value in values]
        kind, storage = C.MISKETCH_LABELS, C.MISKETCH_TEXT
        data = Ptr{UInt8}[pin(keep, text) for text in texts]
        lengths = pin(keep, Csize_t[sizeof(text) for text in texts])
    else
        storage, S = T <: Unsigned ? (C.MISKETCH_U64, UInt64) :
                     T <: Integer ? (C.MISKETCH_I64, Int64) :
                     T <: Float32 ? (C.MISKETCH_F32, Float32) : (C.MISKETCH_F64, Float64)
        data = values isa Vector{S} ? values : S[is_absent(value) ? zero(S) : value for value in values]
    end
    mask = any(!iszero, absent) ? pin(keep, absent) : C_NULL
    return C.misketch_column(kind, storage, length(values), 1, pin(keep, data), lengths, mask)
end

function c_column(keep, vectors::AbstractMatrix)
    data = Float64[is_absent(value) ? NaN : value for value in permutedims(vectors)]
    return C.misketch_vectors(pin(keep, data), size(vectors, 1), size(vectors, 2))
end

# One column, or a tuple of them. A named tuple is refused, because its names would be ignored.
as_columns(columns::Tuple) = columns
as_columns(column::AbstractArray) = (column,)

c_columns(keep, columns) = C.misketch_column[c_column(keep, column) for column in as_columns(columns)]
