# Implementations by name: plugins, functions as estimators, and their checks.

"Implementations by name. `Registry()` starts with the built-ins."
struct Registry
    handle::Handle{C.misketch_registry}
    # The names of the estimators that are Julia functions.
    functions::Set{String}
end

Registry() = Registry(own(C.misketch_registry, C.misketch_registry_free, C.misketch_registry_new), Set{String}())

c_registry(registry::Registry) = registry.handle
c_registry(::Nothing) = C_NULL

is_function(registry, name) = registry !== nothing && string(name) in registry.functions

"The release of libmisketch."
version() = VersionNumber(unsafe_string(C.misketch_version()))

"The entries of a registry, or the built-ins."
list(registry=nothing) =
    report(unpack, C.misketch_listing, C.misketch_listing_free, C.misketch_registry_list, c_registry(registry)).entries

"Adds all that a plugin offers. It is native code that must be trusted."
function load_plugin!(registry::Registry, path::AbstractString)
    call(C.misketch_registry_load_plugin, registry.handle, path)
    return registry
end

"""
    check(role, name; registry=nothing, options...) -> (; checks, failed)

Runs the conformance checks of an `:aggregator`, `:estimator`, `:hasher` or `:sampler`.
"""
function check(role, name; registry=nothing, options...)
    return keeping() do keep
        given = c_options(keep, options)
        in_turn(is_function(registry, name)) do
            report(unpack, C.misketch_check_report, C.misketch_check_report_free, C.misketch_registry_check,
                c_registry(registry), string(role), string(name), given, length(given))
        end
    end
end

# Every function that has been added stays here, out of the collector's reach.
const CALLBACKS = Base.RefValue{Any}[]

function sample_column(raw::Ptr{C.misketch_values}, rows, at=1)
    column = unsafe_load(raw, at)
    column.kind == C.MISKETCH_LABELS || return numbers_at(column.numbers, column.kind, rows, column.width)
    return [Int(unsafe_load(column.codes, row)) + 1 for row in 1:Int(rows)]
end

# A callback must not throw, even if the method that shows an exception does.
function message_of(failure)
    try
        return failure isa NoEstimate ? failure.message : Base.invokelatest(sprint, showerror, failure)
    catch
        return string(typeof(failure))
    end
end

callback(state, raw, reply) = callback(state, raw, Ptr{C.misketch_values}(C_NULL), Csize_t(0), reply)

# The fifth field of a reply is its message, and the second its estimate.
function callback(state::Ptr{Cvoid}, raw::Ptr{C.misketch_sample}, given::Ptr{C.misketch_values}, count::Csize_t,
    reply::Ptr{C.misketch_reply})::Int32
    try
        sample = unsafe_load(raw)
        f = unsafe_pointer_to_objref(state)[]
        nats = reenable_sigint() do
            Base.invokelatest(f, sample_column(sample.x, sample.rows), sample_column(sample.y, sample.rows),
                [sample_column(given, sample.rows, at) for at in 1:Int(count)]...)
        end
        unsafe_store!(Ptr{Cdouble}(reply + fieldoffset(C.misketch_reply, 2)), Float64(nats))
        return C.MISKETCH_OK
    catch failure
        failure isa InterruptException && task_local_storage(INTERRUPTED, true)
        message = message_of(failure)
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
    add_estimator!(f, registry, name; description="", pairs=C.MISKETCH_NUMBERS_NUMBERS, conditional=false)

Adds `f(x, y)`, which returns nats, as an estimator. Numbers arrive as `Vector{Float64}`, vectors as
the rows of a matrix, and labels as `Vector{Int}` of codes from 1. `f` must not yield to other tasks.
With `conditional`, any given columns are further arguments.
"""
function add_estimator!(f, registry::Registry, name; description="", pairs=C.MISKETCH_NUMBERS_NUMBERS,
    conditional::Bool=false)
    state = Ref{Any}(f)
    lock(() -> push!(CALLBACKS, state), TURNS)
    estimate = @cfunction(callback, Int32, (Ptr{Cvoid}, Ptr{C.misketch_sample}, Ptr{C.misketch_reply}))
    with_given = @cfunction(callback, Int32,
        (Ptr{Cvoid}, Ptr{C.misketch_sample}, Ptr{C.misketch_values}, Csize_t, Ptr{C.misketch_reply}))
    keeping() do keep
        definition = C.misketch_estimator_def(; name=c_text(keep, name), description=c_text(keep, description), pairs,
            user_data=pointer_from_objref(state), estimate, conditional=conditional ? with_given : C_NULL)
        call(C.misketch_registry_add_estimator, registry.handle, Ref(definition))
    end
    push!(registry.functions, string(name))
    return registry
end
