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

# The key in a task's storage by which an estimator reports Ctrl-C, which it cannot throw through the library.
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
end

from_registry(argument) = argument isa Handle && argument.from_registry

Base.unsafe_convert(::Type{Ptr{T}}, handle::Handle{T}) where {T} = handle.pointer

function own(::Type{T}, free, f, arguments...) where {T}
    out = Ref{Ptr{T}}(C_NULL)
    handle = finalize_in_turn(Handle{T}(C_NULL, T === C.misketch_registry || any(from_registry, arguments))) do unused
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

# A struct as a named tuple. In C, an array is always followed by its count.
function unpack(raw)
    names = fieldnames(typeof(raw))
    is_count(at) = at <= length(names) && endswith(String(names[at]), "_count")
    field(at) = is_count(at + 1) ? unpack(getfield(raw, at), getfield(raw, at + 1)) : unpack(getfield(raw, at))
    kept = [at for at in 1:length(names) if !(names[at] in (:struct_size, :reserved)) && !is_count(at)]
    return (; [names[at] => field(at) for at in kept]...)
end

# The array of a joined sample or of an estimator's input. Vectors become the rows of a matrix.
function numbers_at(data, kind, rows, width)
    numbers = [unsafe_load(Ptr{Cdouble}(data), at) for at in 1:Int(rows * width)]
    return kind == C.MISKETCH_NUMBERS ? numbers : permutedims(reshape(numbers, Int(width), Int(rows)))
end

function unpack(raw::C.misketch_column)
    raw.kind == C.MISKETCH_LABELS || return numbers_at(raw.values, raw.kind, raw.rows, raw.width)
    strings = Ptr{Ptr{UInt8}}(raw.values)
    return String[unsafe_string(unsafe_load(strings, row), unsafe_load(raw.lengths, row)) for row in 1:Int(raw.rows)]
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
    for (name, value) in pairs(options)
        items = value isa Union{AbstractVector,Tuple} ? value : (value,)
        for item in items
            push!(raw, C.misketch_option(c_text(keep, name), c_text(keep, item)))
        end
    end
    push!(keep, raw)
    return raw
end

# Keywords as the flags of `mi`. Options of an implementation, as in `agg_option=(limit=9,)`, become
# one `name=value` each.
function c_settings(keep, settings)
    items(value) = value isa Union{NamedTuple,AbstractDict} ? ["$name=$item" for (name, item) in pairs(value)] : value
    return c_options(keep, (; [Symbol(replace(String(name), '_' => '-')) => items(value)
                               for (name, value) in pairs(settings) if value !== nothing]...))
end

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
