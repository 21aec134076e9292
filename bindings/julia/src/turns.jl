# Waiting in Julia for what would otherwise be waited for in the library.
#
# The library has one lock for all implementations that are not thread-safe, and holds it while a Julia estimator runs.
# If that estimator starts a collection while another thread waits for the lock, and the collector waits for that
# thread, neither goes on. So without `GC_SAFE`, calls that involve a registry take turns. The built-ins never
# need that lock.
#
# Calls that run a Julia estimator take turns in every version. One that prints needs Julia's event loop, which a thread
# that waits in the library does not serve.

using .C: GC_SAFE

const TURNS = ReentrantLock()

needs_turn(arguments) = !GC_SAFE && !isempty(CALLBACKS) && any(from_registry, arguments)

in_turn(f, needed::Bool) = needed ? lock(f, TURNS) : f()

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
