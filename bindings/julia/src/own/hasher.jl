# Hashers written in Julia.

function hash_keys(state, bytes, offsets, count, seed, hashes, reply)
    return answer(reply, state) do f
        ends = lent(offsets, count + 1)
        packed = lent(bytes, last(ends))
        for key in 1:Int(count)
            unsafe_store!(hashes, whole_word(f(packed[Int(ends[key])+1:Int(ends[key+1])], seed)), key)
        end
    end
end

"""
    add_hasher!(f, registry, name; description="", options=(;))

Adds `f(bytes::Vector{UInt8}, seed::UInt64)::UInt64` as a hasher. `bytes` may be empty. Hashes must be spread evenly
over all 64 bits, and never change. Types, options and replacing are as for `add_estimator!`.
"""
function add_hasher!(f, registry::Registry, name; described...)
    hash = @cfunction(hash_keys, Int32,
        (Ptr{Cvoid}, Ptr{UInt8}, Ptr{Csize_t}, Csize_t, UInt64, Ptr{UInt64}, Ptr{C.misketch_reply}))
    configure(; options...) = with_options(f; options...)
    return define!(registry, :hasher, name, configure; described...) do handle, shared
        call(C.misketch_registry_add_hasher, handle, Ref(C.misketch_hasher_def(; shared..., hash)))
    end
end
