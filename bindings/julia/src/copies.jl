# `deepcopy` and `serialize` of objects that own a handle. Neither may copy the pointer, which only its owner keeps valid.

Base.deepcopy_internal(shared::Union{Handle,Registry}, ::IdDict) = shared

Base.deepcopy_internal(builder::Union{TargetBuilder,CandidateBuilder}, ::IdDict) =
    throw(ArgumentError("a $(nameof(typeof(builder))) cannot be copied; make another, or copy the finished sketch"))

Serialization.serialize(::AbstractSerializer, ::Handle{T}) where {T} = throw(ArgumentError(
    "expected a sketch, a joined sample or a plan to serialise, found a $(nameof(T)); make it in the process that uses it"))

const Storable = Union{TargetSketch,CandidateSketch,Joined,Plan}

stored(sketch::Union{TargetSketch,CandidateSketch}) = to_bytes(sketch)
stored(plan::Plan) = to_json(plan)
stored(joined::Joined) = (; joined.source, joined.feature, joined.target)

restored(T::Type{<:Union{TargetSketch,CandidateSketch}}, bytes) = T(bytes)
restored(::Type{Plan}, json) = from_json(json)

# The library does not store a joined sample, so it is joined again. The caller may have changed its columns.
function restored(::Type{Joined}, parts)
    source = parts.source
    again = join_sketches(source.target, source.candidate, source.feature; source.agg)
    return Joined(parts.feature, parts.target, again.rows, again.keys, again.rows_missing, again.handle, source)
end

function Serialization.serialize(serializer::AbstractSerializer, object::Storable)
    Serialization.serialize_type(serializer, typeof(object))
    serialize(serializer, stored(object))
end

Serialization.deserialize(serializer::AbstractSerializer, ::Type{T}) where {T<:Storable} =
    restored(T, deserialize(serializer))
