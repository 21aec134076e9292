# The registry, estimators, and estimates from arrays.

"Implementations by name. `Registry()` starts with the built-ins."
struct Registry
    handle::Handle{C.misketch_registry}
end

Registry() = Registry(own(C.misketch_registry, C.misketch_registry_free, C.misketch_registry_new))

c_registry(registry::Registry) = registry.handle
c_registry(::Nothing) = C_NULL

"The release of libmisketch."
version() = VersionNumber(unsafe_string(C.misketch_version()))

"The entries of a registry, or the built-ins."
list(registry=nothing) =
    report(unpack, C.misketch_listing, C.misketch_listing_free, C.misketch_registry_list, c_registry(registry)).entries

"Adds the estimators of a plugin, which is native code that must be trusted."
function load_plugin!(registry::Registry, path::AbstractString)
    call(C.misketch_registry_load_plugin, registry.handle, path)
    return registry
end

# Every function that has been added stays here, out of the collector's reach.
const CALLBACKS = Base.RefValue{Any}[]
const TURNS = ReentrantLock()

# A thread that waited inside the library would block a collection that a callback had started.
in_turn(f) = isempty(CALLBACKS) ? f() : lock(f, TURNS)

function sample_column(raw::Ptr{C.misketch_values}, rows)
    column = unsafe_load(raw)
    column.kind == C.MISKETCH_LABELS || return numbers_at(column.numbers, column.kind, rows, column.width)
    return [Int(unsafe_load(column.codes, row)) + 1 for row in 1:Int(rows)]
end

# The fifth field of a reply is its message, and the second its estimate.
function callback(state::Ptr{Cvoid}, raw::Ptr{C.misketch_sample}, reply::Ptr{C.misketch_reply})::Int32
    try
        sample = unsafe_load(raw)
        f = unsafe_pointer_to_objref(state)[]
        nats = Base.invokelatest(f, sample_column(sample.x, sample.rows), sample_column(sample.y, sample.rows))
        unsafe_store!(Ptr{Cdouble}(reply + fieldoffset(C.misketch_reply, 2)), Float64(nats))
        return C.MISKETCH_OK
    catch failure
        message = failure isa NoEstimate ? failure.message : sprint(showerror, failure)
        buffer = Ptr{UInt8}(reply + fieldoffset(C.misketch_reply, 5))
        used = min(sizeof(message), sizeof(fieldtype(C.misketch_reply, 5)) - 1)
        for at in 1:used
            unsafe_store!(buffer, codeunit(message, at), at)
        end
        unsafe_store!(buffer, 0x00, used + 1)
        return failure isa NoEstimate ? C.MISKETCH_NO_ESTIMATE : C.MISKETCH_FAILED
    end
end

"""
    add_estimator!(f, registry, name; description="", pairs=C.MISKETCH_NUMBERS_NUMBERS)

Adds `f(x, y)`, which returns nats, as an estimator. Numbers arrive as `Vector{Float64}`, vectors as
the rows of a matrix, and labels as `Vector{Int}` of codes from 1. `f` must not yield to other tasks.
"""
function add_estimator!(f, registry::Registry, name; description="", pairs=C.MISKETCH_NUMBERS_NUMBERS)
    state = Ref{Any}(f)
    lock(() -> push!(CALLBACKS, state), TURNS)
    estimate = @cfunction(callback, Int32, (Ptr{Cvoid}, Ptr{C.misketch_sample}, Ptr{C.misketch_reply}))
    keeping() do keep
        definition = C.misketch_estimator_def(; name=c_text(keep, name), description=c_text(keep, description), pairs,
            user_data=pointer_from_objref(state), estimate)
        call(C.misketch_registry_add_estimator, registry.handle, Ref(definition))
    end
    return registry
end

"""
    Estimator(name="auto"; registry=nothing, options...)

An estimator with its options set, such as `Estimator("ksg"; k=5)`.
"""
struct Estimator
    handle::Handle{C.misketch_estimator}
end

function Estimator(name::AbstractString="auto"; registry=nothing, options...)
    return keeping() do keep
        given = c_options(keep, options)
        Estimator(in_turn(() -> own(C.misketch_estimator, C.misketch_estimator_free, C.misketch_estimator_new,
            c_registry(registry), name, given, length(given))))
    end
end

"""
    mutual_info(x, y, estimator=Estimator()) -> (; mi, mi_raw, rows, estimator)

The mutual information of two columns, in nats. Rows with a missing value are left out.
"""
function mutual_info(x, y, estimator::Estimator=Estimator())
    return keeping() do keep
        first_column, second_column = Ref(c_column(keep, x)), Ref(c_column(keep, y))
        unpack(in_turn(() -> make(C.misketch_mi, C.misketch_mutual_info, estimator.handle, first_column, second_column)))
    end
end

"Mutual information divided by the smaller entropy of the two columns: from 0 to 1."
function normalized_mi(x, y, estimator::Estimator=Estimator())
    return keeping() do keep
        first_column, second_column = Ref(c_column(keep, x)), Ref(c_column(keep, y))
        in_turn(() -> make(Cdouble, C.misketch_normalized_mi, estimator.handle, first_column, second_column))
    end
end

"The entropy of a column's observed frequencies, in nats. Each distinct number counts as a label."
entropy(column) = keeping(keep -> make(Cdouble, C.misketch_entropy, Ref(c_column(keep, column))))

"The q-value of each p-value (Benjamini and Hochberg, 1995)."
function q_values(p_values::AbstractVector)
    values = Float64[p for p in p_values]
    call(C.misketch_q_values, values, length(values), values)
    return values
end

"""
    key_adjusted(key, feature, target; seed, hasher, key_rules) -> (; adjusted_mi, p_value, rows, keys)

What `feature` says about `target` beyond a column dealt to the same keys at random. `key` is a column
or a tuple of columns.
"""
function key_adjusted(key, feature, target; seed=0, hasher=nothing, key_rules=nothing)
    return keeping() do keep
        parts = c_columns(keep, key)
        unpack(make(C.misketch_adjusted, C.misketch_key_adjusted, parts, length(parts),
            Ref(c_column(keep, feature)), Ref(c_column(keep, target)),
            c_sketch_options(keep; seed=seed, hasher=hasher, key_rules=key_rules)))
    end
end
