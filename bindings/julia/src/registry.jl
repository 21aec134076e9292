# Implementations by name: listing them, adding to them, and their checks.

"Implementations by name. `Registry()` starts with the built-ins."
mutable struct Registry
    handle::Handle{C.misketch_registry}
    # What has been added, and the function that adds it to a handle: `(:plugin, path)`, or for what is written in
    # Julia `(role, name)`.
    additions::Dict{Tuple{Symbol,String},Any}
end

new_registry() = own(C.misketch_registry, C.misketch_registry_free, C.misketch_registry_new)

Registry() = Registry(new_registry(), Dict())

# The library never replaces an entry, so for that all is added to a new handle. A failure changes nothing.
function extend!(add, registry::Registry, key)
    if first(key) !== :plugin && haskey(registry.additions, key)
        handle = new_registry()
        foreach(again -> again(handle), values(merge(registry.additions, Dict(key => add))))
        registry.handle = handle
    else
        add(registry.handle)
    end
    registry.additions[key] = add
    return registry
end

is_julia(registry, role, name) = registry !== nothing && haskey(registry.additions, (Symbol(role), string(name)))

# Whether it has a hasher, sampler or aggregator written in Julia. Which are used may be up to a sketch, index or plan.
sketches_in_julia(registry) =
    registry !== nothing && any(((role, _),) -> role in (:hasher, :sampler, :aggregator), keys(registry.additions))

# A registry as the argument of a call, which may run Julia code from it.
c_registry(registry::Registry, runs_julia::Bool) = Borrowed(registry.handle, runs_julia)
c_registry(::Nothing, ::Bool) = C_NULL

c_sketching_registry(registry) = c_registry(registry, sketches_in_julia(registry))

# Runs `f` with a registry as the argument of an operation on tables.
function on_tables(f, registry, estimator="auto")
    sketches_in_julia(registry) && return with_library_threads(() -> f(c_registry(registry, true)))
    return f(c_registry(registry, is_julia(registry, :estimator, estimator)))
end

"The release of libmisketch."
version() = VersionNumber(unsafe_string(C.misketch_version()))

"The entries of a registry, or the built-ins."
list(registry=nothing) =
    report(unpack, C.misketch_listing, C.misketch_listing_free, C.misketch_registry_list, c_registry(registry, false)).entries

"Adds all that a plugin offers. It is native code that must be trusted."
function load_plugin!(registry::Registry, path::AbstractString)
    file = joinpath(pwd(), path)
    return extend!(handle -> call(C.misketch_registry_load_plugin, handle, file), registry, (:plugin, file))
end

"""
    check(role, name; registry=nothing, options=(;)) -> (; checks, failed)

Runs the conformance checks of an `:aggregator`, `:estimator`, `:hasher` or `:sampler`. An option may also be a keyword
of its own.
"""
function check(role, name; registry=nothing, options...)
    return keeping() do keep
        given = c_options(keep, own_options(options))
        report(unpack, C.misketch_check_report, C.misketch_check_report_free, C.misketch_registry_check,
            c_registry(registry, is_julia(registry, role, name)), string(role), string(name), given, length(given))
    end
end
