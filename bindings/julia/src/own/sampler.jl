# Samplers written in Julia. Rows count from 1 here, and from 0 in the library.

"""
    rank_key(sampler, key::UInt64, seed::UInt64)::UInt64

The rank of a candidate table's key, of which the lowest are kept. It is the key's hash, unless a sampler's type has a
method of its own.
"""
rank_key(sampler, key, seed) = key

"""
    offer!(sampler, key::UInt64, row::Int, size::Int, seed::UInt64)::Bool

Shows a row to a sampler that chooses about `size` rows by a rule other than rank, and says whether the row may end up
in the sample. A type that has a method of this needs one of `held` too.
"""
function offer! end

"""
    held(sampler, last::Bool)

The rows that `offer!` wanted and that may still end up in the sample. If `last`, they are the sample.
"""
function held end

# One pass over the table with the target, with an object of its own.
struct Pass{S}
    sampler::S
    size::Int
    seed::UInt64
end

function begin_pass(state, size, seed, pass, reply)
    return answer(configured -> unsafe_store!(pass, root(Pass(configured.fresh(), Int(size), seed))), reply, state)
end

function rank_rows(state, keys, count, first_row, seed, ranks, reply)
    return answer(reply, state) do pass
        for (at, key) in enumerate(lent(keys, count))
            rank = pass.sampler(key, Int(first_row) + at, seed)
            unsafe_store!(ranks, rank === nothing ? typemax(UInt64) : whole_word(rank), at)
        end
    end
end

function offer_rows(state, keys, count, first_row, wanted, reply)
    return answer(reply, state) do pass
        put(wanted, UInt64[first_row + at - 1 for (at, key) in enumerate(lent(keys, count))
                           if offer!(pass.sampler, key, Int(first_row) + at, pass.size, pass.seed)])
    end
end

held_rows(state, last, rows, reply) =
    answer(pass -> put(rows, UInt64[row - 1 for row in held(pass.sampler, last)]), reply, state)

function rank_keys(state, hashes, count, seed, reply)
    return answer(reply, state) do configured
        keys = lent(hashes, count)
        map!(key -> whole_word(rank_key(configured.sampler, key, seed)), keys, keys)
    end
end

first_row_only(state) = false

# The callbacks by which a sampler picks rows.
function picking(f)
    if f isa Type && !isempty(methods(offer!, Tuple{f,Vararg{Any}}))
        offer = @cfunction(offer_rows, Int32,
            (Ptr{Cvoid}, Ptr{UInt64}, Csize_t, UInt64, Ptr{C.misketch_sink}, Ptr{C.misketch_reply}))
        return (; offer, held=@cfunction(held_rows, Int32, (Ptr{Cvoid}, Bool, Ptr{C.misketch_sink}, Ptr{C.misketch_reply})))
    end
    return (; rank_rows=@cfunction(rank_rows, Int32,
        (Ptr{Cvoid}, Ptr{UInt64}, Csize_t, UInt64, UInt64, Ptr{UInt64}, Ptr{C.misketch_reply})))
end

"""
    add_sampler!(f, registry, name; description="", options=(;), aggregates=true)

Adds `f(key::UInt64, row::Int, seed::UInt64)` as a sampler. It gets the hash of each row's key in turn, and returns a
`UInt64` rank, or `nothing` for a row that is never kept. The rows of lowest rank are kept. Without `aggregates`, a
candidate's key has the values of its first row alone.

Types, options and replacing are as for `add_estimator!`. Each pass over a table gets a new object of a type, which may
also have methods of `rank_key`, or of `offer!` and `held`.
"""
function add_sampler!(f, registry::Registry, name; aggregates::Bool=true, described...)
    start = @cfunction(begin_pass, Int32, (Ptr{Cvoid}, Csize_t, UInt64, Ptr{Ptr{Cvoid}}, Ptr{C.misketch_reply}))
    rank = @cfunction(rank_keys, Int32, (Ptr{Cvoid}, Ptr{UInt64}, Csize_t, UInt64, Ptr{C.misketch_reply}))
    configure(; options...) = (sampler=with_options(f; options...), fresh=() -> with_options(f; options...))
    callbacks = (; picking(f)..., :begin => start, :end => c_unroot(), rank_keys=rank,
        aggregates=aggregates ? C_NULL : @cfunction(first_row_only, Bool, (Ptr{Cvoid},)))
    return define!(registry, :sampler, name, configure; described...) do handle, shared
        call(C.misketch_registry_add_sampler, handle, Ref(C.misketch_sampler_def(; shared..., callbacks...)))
    end
end
