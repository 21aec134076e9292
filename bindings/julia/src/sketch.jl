# Building, storing, merging and joining sketches.

"A sample of the rows of the table with the target."
struct TargetSketch
    handle::Handle{C.misketch_target}
end

"A sample of the keys of a candidate table, each with one value of every feature."
struct CandidateSketch
    handle::Handle{C.misketch_candidate}
end

"""
    TargetBuilder(kind; registry=nothing, size, seed, hasher, sampler, key_rules, hasher_options, sampler_options)

Builds a `TargetSketch` of a target of `:labels`, `:numbers` or `:vectors`. Give it batches with
`push!(builder, key, target)`, where `key` is a column or a tuple of columns.
"""
struct TargetBuilder
    handle::Handle{C.misketch_target_builder}
    kind::Symbol
end

"""
    CandidateBuilder(features; registry=nothing, size, seed, hasher, sampler, key_rules, hasher_options, sampler_options)

Builds a `CandidateSketch`. Each feature is `(name, kind)`, `(name, kind, agg)` or, with the
aggregator's options, such as `(limit=100,)`, `(name, kind, agg, agg_options)`. Give it batches
with `push!(builder, key, values)`, where `values` is a column or a tuple of one for each feature.
"""
struct CandidateBuilder
    handle::Handle{C.misketch_candidate_builder}
    # One for each column of a batch. Features of one name share a column.
    kinds::Vector{Symbol}
end

function c_sketch_options(keep; size=0, seed=0, hasher=nothing, sampler=nothing, key_rules=nothing,
    hasher_options=NamedTuple(), sampler_options=NamedTuple())
    of_hasher, of_sampler = c_options(keep, hasher_options), c_options(keep, sampler_options)
    return Ref(C.misketch_sketch_options(; size, seed, hasher=c_text(keep, hasher), sampler=c_text(keep, sampler),
        key_rules=c_text(keep, key_rules), hasher_options=pointer(of_hasher), hasher_option_count=length(of_hasher),
        sampler_options=pointer(of_sampler), sampler_option_count=length(of_sampler)))
end

function c_feature(keep, name, kind, agg=nothing, agg_options=NamedTuple())
    given = c_options(keep, agg_options)
    return C.misketch_feature(c_text(keep, name), c_kind(kind), c_text(keep, agg), pointer(given), length(given))
end

function TargetBuilder(kind::Symbol; registry=nothing, options...)
    return keeping() do keep
        TargetBuilder(own(C.misketch_target_builder, C.misketch_target_builder_free, C.misketch_target_builder_new,
            c_sketching_registry(registry), c_sketch_options(keep; options...), c_kind(kind)), kind)
    end
end

function CandidateBuilder(features::AbstractVector; registry=nothing, options...)
    return keeping() do keep
        declared = C.misketch_feature[c_feature(keep, feature...) for feature in features]
        kinds = Symbol[kind for (_, kind) in unique(feature -> string(first(feature)), features)]
        CandidateBuilder(own(C.misketch_candidate_builder, C.misketch_candidate_builder_free,
            C.misketch_candidate_builder_new, c_sketching_registry(registry), c_sketch_options(keep; options...), declared,
            length(declared)), kinds)
    end
end

function Base.push!(builder::TargetBuilder, key, target)
    keeping() do keep
        parts, column = c_columns(keep, key), Ref(c_values(keep, target, builder.kind))
        call(C.misketch_target_builder_push, builder.handle, parts, length(parts), column)
    end
    return builder
end

function Base.push!(builder::CandidateBuilder, key, values)
    keeping() do keep
        parts = c_columns(keep, key)
        # The library refuses a batch with too many columns.
        columns = C.misketch_column[c_values(keep, column, get(builder.kinds, at, :numbers))
                                    for (at, column) in enumerate(as_columns(values))]
        call(C.misketch_candidate_builder_push, builder.handle, parts, length(parts), columns, length(columns))
    end
    return builder
end

"Makes the sketch. The builder cannot be used again."
finish(builder::TargetBuilder) =
    TargetSketch(own(C.misketch_target, C.misketch_target_free, C.misketch_target_builder_finish, builder.handle))
finish(builder::CandidateBuilder) = CandidateSketch(
    own(C.misketch_candidate, C.misketch_candidate_free, C.misketch_candidate_builder_finish, builder.handle))

"The sketch of the rows of `earlier` followed by those of `later`."
Base.merge(earlier::CandidateSketch, later::CandidateSketch; registry=nothing) = CandidateSketch(own(C.misketch_candidate,
    C.misketch_candidate_free, C.misketch_candidate_merge, c_sketching_registry(registry), earlier.handle, later.handle))

"A smaller copy that joins as before, but cannot be merged."
without_states(sketch::CandidateSketch) = CandidateSketch(
    own(C.misketch_candidate, C.misketch_candidate_free, C.misketch_candidate_without_states, sketch.handle))

"The number of distinct keys in the table: exact if the sketch holds them all, and otherwise estimated."
distinct_keys(sketch::CandidateSketch) = make(Cdouble, C.misketch_candidate_distinct_keys, sketch.handle)

"The share of the keys of `sketch`'s table that `other`'s table has too."
containment(sketch::CandidateSketch, other::CandidateSketch) =
    make(Cdouble, C.misketch_candidate_containment, sketch.handle, other.handle)

"How a sketch was built and what it holds."
info(sketch::TargetSketch) =
    report(unpack, C.misketch_sketch_info, C.misketch_sketch_info_free, C.misketch_target_info, sketch.handle)
info(sketch::CandidateSketch) =
    report(unpack, C.misketch_sketch_info, C.misketch_sketch_info_free, C.misketch_candidate_info, sketch.handle)

copy_bytes(raw) = copy(unsafe_wrap(Array, raw.data, Int(raw.length)))

"The stored form of a sketch. `TargetSketch(bytes)` and `CandidateSketch(bytes)` read it."
to_bytes(sketch::TargetSketch) =
    report(copy_bytes, C.misketch_bytes, C.misketch_bytes_free, C.misketch_target_to_bytes, sketch.handle)
to_bytes(sketch::CandidateSketch) =
    report(copy_bytes, C.misketch_bytes, C.misketch_bytes_free, C.misketch_candidate_to_bytes, sketch.handle)

TargetSketch(bytes::Vector{UInt8}) =
    TargetSketch(own(C.misketch_target, C.misketch_target_free, C.misketch_target_from_bytes, bytes, length(bytes)))
CandidateSketch(bytes::Vector{UInt8}) = CandidateSketch(
    own(C.misketch_candidate, C.misketch_candidate_free, C.misketch_candidate_from_bytes, bytes, length(bytes)))

"""
    join_sketches(target, candidate, feature; agg=nothing)

A sample of the left join. It has the columns `feature` and `target`, and the counts `rows`, `keys`
and `rows_missing`. Pass it to `mutual_info` or `key_adjusted`. `agg` chooses among
features of one name.
"""
function join_sketches(target::TargetSketch, candidate::CandidateSketch, feature; agg=nothing)
    handle = own(C.misketch_joined, C.misketch_joined_free, C.misketch_join_by, target.handle, candidate.handle,
        string(feature), agg === nothing ? C_NULL : string(agg))
    return GC.@preserve handle begin
        raw = unsafe_load(handle.pointer)
        Joined(unpack(raw.feature), unpack(raw.target), raw.rows, raw.keys, raw.rows_missing, handle,
            (; target, candidate, feature, agg))
    end
end

struct Joined
    feature::Array
    target::Array
    rows::Int
    keys::Int
    rows_missing::Int
    handle::Handle{C.misketch_joined}
    # The arguments of `join_sketches`, for `serialize`.
    source::NamedTuple
end

"The mutual information of a joined sample's feature and target. It takes an estimator as for two columns."
mutual_info(joined::Joined; keywords...) = mutual_info(joined.feature, joined.target; keywords...)
mutual_info(joined::Joined, estimator::Union{Estimator,Name}; keywords...) = mutual_info(joined; estimator, keywords...)

"Sketches do not keep a key's parts, so here a composite key counts as a plain one."
key_adjusted(joined::Joined) = unpack(make(C.misketch_adjusted, C.misketch_joined_key_adjusted, joined.handle))
