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
