# Waiting in Julia for what would otherwise be waited for in the library.
#
# The library has one lock for all implementations that are not thread-safe, and holds it while a Julia estimator runs.
# If that estimator starts a collection while another thread waits for the lock, and the collector waits for that
# thread, neither goes on. So without `GC_SAFE`, calls take turns.

using .C: GC_SAFE

const TURNS = ReentrantLock()

needs_turn() = !GC_SAFE && !isempty(CALLBACKS)

in_turn(f) = needs_turn() ? lock(f, TURNS) : f()

# A finalizer may not wait for a lock, so it tries again after a later collection.
function finalize_in_turn(f, handle)
    return finalizer(handle) do unused
        needs_turn() || return f(unused)
        !islocked(TURNS) && trylock(TURNS) || return finalize_in_turn(f, unused)
        try
            f(unused)
        finally
            unlock(TURNS)
        end
    end
end
