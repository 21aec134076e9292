# Runs in a process of its own, with two threads. The argument is the plugin built from gate.c.
using Libdl
using MISketch
using Test

const registry = load_plugin!(MISketch.Registry(), ARGS[1])
gate(name) = @ccall $(dlsym(dlopen(ARGS[1]), "gate_$name"))()::Cint
gated_builder() = TargetBuilder(:numbers; registry, hasher="gate")
rows_after_push(builder) = MISketch.info(MISketch.finish(push!(builder, ["a", "b"], [1, 2]))).rows

# The results of two functions, each run on a thread of its own.
function together(actions...)
    results = Any[nothing, nothing]
    Threads.@threads :static for at in 1:2
        results[at] = actions[at]()
    end
    return results
end

# Waits without yielding, as an estimator must.
function spin_until(condition)
    while !condition()
        GC.safepoint()
        Libc.systemsleep(0.001)
    end
end

if VERSION >= v"1.12"
    @testset "garbage is collected during another thread's call" begin
        function collect_garbage()
            spin_until(() -> gate(:has_waiter) == 1)
            GC.gc()
            gate(:open)
        end
        gate(:close)
        @test together(() -> rows_after_push(gated_builder()), collect_garbage)[1] == 2
    end
end

# The result of `action`, which starts while another thread is inside an estimator. That estimator then calls
# `inside` with a function that tells whether `action` has returned.
function beside_estimator(action, inside)
    entered, returned = Threads.Atomic{Bool}(false), Threads.Atomic{Bool}(false)
    own = add_estimator!(MISketch.Registry(), "own") do x, y
        entered[] = true
        inside(() -> returned[])
        1
    end
    function act()
        spin_until(() -> entered[])
        result = action()
        returned[] = true
        return result
    end
    estimate, result = together(() -> mutual_info([1, 2], [3, 4], Estimator("own"; registry=own)), act)
    @test estimate.mi == 1
    return result
end

@testset "an estimator collects garbage while a hasher that is not thread-safe waits" begin
    # The pause lets the other thread reach the library's lock.
    collect_later(_) = (Libc.systemsleep(0.3); GC.gc())
    pushed, freed = gated_builder(), gated_builder()
    @test rows_after_push(gated_builder()) == 2
    @test beside_estimator(() -> rows_after_push(pushed), collect_later) == 2
    @test beside_estimator(() -> rows_after_push(gated_builder()), collect_later) == 2
    beside_estimator(() -> finalize(freed.handle), collect_later)
    # Before Julia 1.12, a finalizer that would have to wait is put off.
    finalize(freed.handle)
    @test freed.handle.pointer == C_NULL
end

@testset "a built-in estimator does not wait for a function" begin
    rows(estimator) = mutual_info(["a", "b"], ["a", "b"], estimator).rows
    @test beside_estimator(() -> rows(Estimator("mle")), spin_until) == 2
    if VERSION >= v"1.12"
        @test beside_estimator(() -> rows(Estimator("mle"; registry)), spin_until) == 2
    end
end

@testset "tasks share an estimator that waits for the event loop, as printing does" begin
    add_estimator!((x, y) -> (sleep(0.001); 1), registry, "sleepy")
    sleepy = Estimator("sleepy"; registry)
    total() = sum(mutual_info([1, 2], [3, 4], sleepy).mi for _ in 1:50)
    tasks = [Threads.@spawn(total()) for _ in 1:4]
    @test total() + sum(fetch, tasks) == 250
end
