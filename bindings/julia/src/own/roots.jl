# Julia objects that only the library points to, kept out of the collector's reach.

mutable struct Root
    value::Any
    in_use::Bool
end

const ROOTS = Root[]
const ROOTS_LOCK = Threads.SpinLock()
# The length of `ROOTS` at which those that are no longer in use are next removed.
const NEXT_SWEEP = Ref(1024)

# A pointer that stands for `value` until it is passed to `unroot`.
function root(value)
    cell = Root(value, true)
    lock(ROOTS_LOCK) do
        if length(ROOTS) >= NEXT_SWEEP[]
            NEXT_SWEEP[] = 2 * length(filter!(old -> old.in_use, ROOTS)) + 1024
        end
        push!(ROOTS, cell)
    end
    return pointer_from_objref(cell)
end

rooted(pointer::Ptr{Cvoid}) = (unsafe_pointer_to_objref(pointer)::Root).value

# It neither locks nor allocates, because the library may call it from a finalizer or on any thread.
function unroot(pointer::Ptr{Cvoid})
    cell = unsafe_pointer_to_objref(pointer)::Root
    cell.value = nothing
    Threads.atomic_fence()
    cell.in_use = false
    return nothing
end

c_unroot() = @cfunction(unroot, Cvoid, (Ptr{Cvoid},))
