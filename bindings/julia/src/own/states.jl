# The stored form of an aggregator's state. `Serialization` will not do: its format may change with Julia's version,
# and it trusts its input, while these bytes may come from a damaged file.

"""
    write_state(io, state)

Writes the state of an aggregator for a later merge. Without a method for its type, it writes the fields, which must be
declared as numbers, strings or symbols, or as a `Vector`, `Set` or `Dict` of those.
"""
function write_state(io::IO, state)
    for (name, T) in zip(fieldnames(typeof(state)), fieldtypes(typeof(state)))
        is_storable(T) || throw(ArgumentError("cannot store the field $name::$T of $(typeof(state)); " *
            "declare a plainer type, or add methods to MISketch.write_state and MISketch.read_state!"))
        write_value(io, getfield(state, name))
    end
end

"""
    read_state!(io, state)

Fills a new state with what `write_state` wrote. It must throw if the bytes are damaged.
"""
function read_state!(io::IO, state)
    for (name, T) in zip(fieldnames(typeof(state)), fieldtypes(typeof(state)))
        value = read_value(io, T)
        # A field that is `const`, as an option may be, already has its value.
        isdefined(state, name) && getfield(state, name) === value || setfield!(state, name, value)
    end
end

const Scalar = Union{Bool,Base.BitInteger,Float16,Float32,Float64}
const Collection = Union{Vector,Set,Dict}

is_storable(T) = isconcretetype(T) && (T <: Union{Scalar,String,Symbol} ||
    (T <: Collection && is_storable(eltype(T))) || (T <: Pair && all(is_storable, fieldtypes(T))))

write_value(io, number::Scalar) = write(io, htol(number))
write_value(io, text::Union{String,Symbol}) = write_value(io, Vector{UInt8}(String(text)))
write_value(io, pair::Pair) = foreach(part -> write_value(io, part), pair)
function write_value(io, items::Collection)
    write_value(io, UInt64(length(items)))
    foreach(item -> write_value(io, item), items)
end

read_value(io, ::Type{T}) where {T<:Scalar} = ltoh(read(io, T))
read_value(io, ::Type{T}) where {T<:Union{String,Symbol}} = T(read_value(io, Vector{UInt8}))
read_value(io, ::Type{Pair{K,V}}) where {K,V} = read_value(io, K) => read_value(io, V)
function read_value(io, ::Type{T}) where {T<:Collection}
    # It grows item by item, so a damaged count reserves nothing.
    items = T()
    for _ in 1:read_value(io, UInt64)
        push!(items, read_value(io, eltype(T)))
    end
    return items
end
