# Waiting in Julia for what would otherwise be waited for in the library.
#
# The library has one lock for all implementations that are not thread-safe, and holds it while one written in Julia
# runs. If that starts a collection while another thread waits for the lock, and the collector waits for that thread,
# neither goes on. So without `GC_SAFE`, calls that involve a registry take turns. The built-ins never need that lock.
#
# Calls that run Julia code take turns in every version. Code that prints needs Julia's event loop, which a thread
# that waits in the library does not serve.

using .C: GC_SAFE

const TURNS = ReentrantLock()

# The key in a task's storage that is true while the library has called it back. It then acts within its caller's turn.
const CALLED_BACK = :misketch_called_back

is_called_back() = get(task_local_storage(), CALLED_BACK, false)

needs_turn(arguments) = any(runs_julia, arguments) || (!GC_SAFE && !isempty(ROOTS) && any(from_registry, arguments))

function in_turn(f, needed::Bool)
    needed && !is_called_back() || return f()
    # The library's lock belongs to a thread, so a task that waits while it holds the lock must not move to another.
    task = current_task()
    was_sticky, task.sticky = task.sticky, true
    try
        return lock(f, TURNS)
    finally
        task.sticky = was_sticky
    end
end

# A finalizer may not wait for a lock, so it tries again after a later collection.
function finalize_in_turn(f, handle)
    return finalizer(handle) do unused
        needs_turn((unused,)) || return f(unused)
        !islocked(TURNS) && trylock(TURNS) || return finalize_in_turn(f, unused)
        try
            f(unused)
        finally
            unlock(TURNS)
        end
    end
end

# Julia adopts a thread of the library when that first calls back.
on_library_thread() = GC_SAFE && Threads.threadpool() === :foreign

# Runs `f`, in which the library's own threads may call Julia code.
function with_library_threads(f)
    GC_SAFE || throw(ArgumentError("on tables, a registry with a hasher, sampler or aggregator written in Julia needs " *
        "Julia 1.12 or later, and this is $VERSION; use them in sketch builders, or as a plugin"))
    is_called_back() && throw(ArgumentError("a hasher, sampler or aggregator written in Julia cannot be used on " *
        "tables from inside another implementation, which it would wait for"))
    # As in a `Threads.@threads` loop, any thread may then serve the event loop. This one is about to stop doing so.
    @ccall jl_enter_threaded_region()::Cvoid
    try
        return f()
    finally
        @ccall jl_exit_threaded_region()::Cvoid
    end
end
