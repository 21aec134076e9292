# Aggregators written in Julia.

"""
    aggregate(state)

The result of an aggregator that is a type: a number, a string, a vector of numbers, or `missing`. It must leave the
state as it is.
"""
function aggregate end

# The state of an aggregator that is a function: all of a key's values, which are of one kind.
Base.@kwdef mutable struct Values
    numbers::Vector{Float64} = Float64[]
    labels::Vector{String} = String[]
    vectors::Vector{Vector{Float64}} = Vector{Float64}[]
end

Base.push!(values::Values, number::Float64) = push!(values.numbers, number)
Base.push!(values::Values, label::String) = push!(values.labels, label)
Base.push!(values::Values, vector::Vector{Float64}) = push!(values.vectors, vector)

Base.merge!(values::Values, later::Values) =
    foreach(name -> append!(getfield(values, name), getfield(later, name)), fieldnames(Values))

# `f` gets a copy, which it may sort.
function aggregate_with(f, values::Values)
    isempty(values.numbers) || return f(copy(values.numbers))
    isempty(values.labels) || return f(copy(values.labels))
    return isempty(values.vectors) ? missing : f(permutedims(reduce(hcat, values.vectors)))
end

# An aggregator with its options set, whose states have the type `S`.
struct Aggregator{S,F,R}
    fresh::F
    result::R
    # The kind of the results, or 0 if it is that of the values.
    output::UInt32
end

Aggregator(fresh::F, result::R, output) where {F,R} = Aggregator{typeof(fresh()),F,R}(fresh, result, output)

mutable struct Group{S}
    state::S
    # The kind of its values, or 0 while it has none.
    kind::UInt8
end

# In the library's array a group is the pointer that roots it, and NULL until it is first used.
function group_at(aggregator::Aggregator{S}, groups, position) where {S}
    slot = Ptr{Ptr{Cvoid}}(groups) + position * sizeof(Ptr{Cvoid})
    unsafe_load(slot) == C_NULL && unsafe_store!(slot, root(Group{S}(aggregator.fresh(), 0)))
    return rooted(unsafe_load(slot))::Group{S}
end

function clear_groups(state, groups, which, count)
    for at in 1:Int(count)
        pointer = unsafe_load(Ptr{Ptr{Cvoid}}(groups), unsafe_load(which, at) + 1)
        pointer == C_NULL || unroot(pointer)
    end
end

function value_at(values::C.misketch_fold, at)
    values.kind == C.MISKETCH_NUMBERS && return unsafe_load(values.numbers, at)
    values.kind == C.MISKETCH_VECTORS &&
        return [unsafe_load(values.numbers, (at - 1) * values.width + part) for part in 1:Int(values.width)]
    label = unsafe_load(values.labels, at)
    return unsafe_string(Ptr{UInt8}(label.data), label.size)
end

function fold_groups(state, groups, raw, reply)
    return answer(reply, state) do aggregator
        values = unsafe_load(raw)
        for (at, position) in enumerate(lent(values.which, values.count))
            group = group_at(aggregator, groups, position)
            group.kind = values.kind
            push!(group.state, value_at(values, at))
        end
    end
end

function save_groups(state, groups, which, count, saved, reply)
    return answer(reply, state) do aggregator
        for position in lent(which, count)
            group, io = group_at(aggregator, groups, position), IOBuffer()
            write(io, group.kind)
            write_state(io, group.state)
            put(saved, take!(io))
        end
    end
end

function read_group(aggregator, span::C.misketch_span)
    io, state = IOBuffer(copy(lent(Ptr{UInt8}(span.data), span.size))), aggregator.fresh()
    try
        kind = read(io, UInt8)
        read_state!(io, state)
        eof(io) && kind in (0, KINDS...) && return Group(state, kind)
    catch failure
        failure isa EOFError || rethrow()
    end
    throw(ArgumentError("a stored state is damaged, or is that of another definition"))
end

function combine_groups(state, groups, which, count, spans, reply)
    return answer(reply, state) do aggregator
        for (position, span) in zip(lent(which, count), lent(spans, count))
            group, later = group_at(aggregator, groups, position), read_group(aggregator, span)
            later.kind == 0 && continue
            group.kind = later.kind
            merge!(group.state, later.state)
        end
    end
end

# The library sees only bytes, and would take a label of eight for a number.
function result_bytes(result, kind)
    (is_absent(result) || kind == 0) && return nothing
    kind == C.MISKETCH_NUMBERS && return result isa Real ? Float64[result] : expected("a number", result)
    kind == C.MISKETCH_LABELS &&
        return result isa Name ? String(result) : expected("a string", result)
    return result isa AbstractVector{<:Real} ? collect(Float64, result) : expected("a vector of numbers", result)
end

function finish_groups(state, groups, which, count, results, reply)
    return answer(reply, state) do aggregator
        for position in lent(which, count)
            group = group_at(aggregator, groups, position)
            kind = aggregator.output == 0 ? group.kind : aggregator.output
            put(results, result_bytes(aggregator.result(group.state), kind))
        end
    end
end

function output_kind(state, input)
    output = getfield(rooted(state), :output)::UInt32
    return output == 0 ? input : output
end

"""
    add_aggregator!(f, registry, name; description="", options=(;), kinds=:numbers, output=nothing,
                    order_free=false, keeps_lone_value=false)

Adds `f(values)` as an aggregator. It gets a key's values in row order, never none and none missing: a `Vector{Float64}`,
a `Vector{String}`, or vectors as the rows of a matrix. It returns `missing` or a value of the kind `output`, which is by
default that of its values. A sketch then holds all the values of its keys.

To hold less, give a mutable type. `f(; options...)` is the state of a key with no values, and needs methods of
`push!(state, value)`, `merge!(state, later)` and `aggregate(state)`. It is stored by `write_state`.

`order_free` promises that the order of rows changes no bit of a result, and `keeps_lone_value` that one value comes out
unchanged. `kinds`, options and replacing are as for `add_estimator!`.
"""
function add_aggregator!(f, registry::Registry, name; kinds=:numbers, output=nothing, order_free::Bool=false,
    keeps_lone_value::Bool=false, described...)
    accepted = c_kinds(kinds)
    returned = output !== nothing ? c_kind(output) : accepted in KINDS ? accepted : 0
    function configure(; options...)
        made = with_options(f; options...)
        f isa Type || return Aggregator(() -> Values(), values -> aggregate_with(made, values), returned)
        ismutable(made) || throw(ArgumentError("expected the state $f to be a mutable struct"))
        return Aggregator(() -> f(; options...), aggregate, returned)
    end
    return define!(registry, :aggregator, name, configure; described...) do handle, shared
        raw = C.misketch_aggregator_def(; shared..., kinds=accepted, group_size=sizeof(Ptr{Cvoid}),
            flags=order_free * C.MISKETCH_ORDER_FREE + keeps_lone_value * C.MISKETCH_KEEPS_LONE_VALUE,
            output=@cfunction(output_kind, UInt32, (Ptr{Cvoid}, UInt32)),
            fold=@cfunction(fold_groups, Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{C.misketch_fold}, Ptr{C.misketch_reply})),
            save=@cfunction(save_groups, Int32,
                (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{UInt32}, Csize_t, Ptr{C.misketch_sink}, Ptr{C.misketch_reply})),
            combine=@cfunction(combine_groups, Int32,
                (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{UInt32}, Csize_t, Ptr{C.misketch_span}, Ptr{C.misketch_reply})),
            finish=@cfunction(finish_groups, Int32,
                (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{UInt32}, Csize_t, Ptr{C.misketch_sink}, Ptr{C.misketch_reply})),
            clear=@cfunction(clear_groups, Cvoid, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{UInt32}, Csize_t)))
        call(C.misketch_registry_add_aggregator, handle, Ref(raw))
    end
end
