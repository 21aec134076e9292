# Implementations that the tests compare with the built-ins and with those of tests/c/four.h.

function stir(z::UInt64)
    z = xor(z, z >> 30) * 0xbf58476d1ce4e5b9
    z = xor(z, z >> 27) * 0x94d049bb133111eb
    return xor(z, z >> 31)
end

stirred(bytes, seed; salt) = foldl((hash, byte) -> stir(hash + byte + 1), bytes; init=stir(stir(seed + 1) + salt))

Base.@kwdef mutable struct Mean
    total::Float64 = 0
    count::Int = 0
end

Base.push!(mean::Mean, value) = (mean.total += value; mean.count += 1)
Base.merge!(mean::Mean, later::Mean) = (mean.total += later.total; mean.count += later.count)
MISketch.aggregate(mean::Mean) = mean.count == 0 ? missing : mean.total / mean.count

function own_registry()
    registry = MISketch.Registry()
    add_hasher!(stirred, registry, "stirred"; options=(salt=0,))
    lowest(key, row, seed; skip) = row <= skip ? nothing : key
    add_sampler!(lowest, registry, "lowest"; options=(skip=0,))
    width(values; times) = times * (maximum(values) - minimum(values))
    add_aggregator!(width, registry, "width"; options=(times=1.0,))
    add_aggregator!(Mean, registry, "my-mean")
    return registry
end

failure_message(action) = try action(); "" catch failure; sprint(showerror, failure) end
