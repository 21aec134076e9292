# How the generated functions enter the library.

# Whether Julia can collect garbage while a thread is inside the library.
const GC_SAFE = VERSION >= v"1.12"

# The same `ccall`, but one that the collector does not wait for. A callback rejoins the collector by itself.
function gc_safe(call)
    _, symbol, result, types, arguments... = call.args
    name, path = symbol.args
    typed = [:($argument::$T) for (argument, T) in zip(arguments, types.args)]
    return :(@ccall gc_safe=true $path.$(name.value)($(typed...))::$result)
end

# Makes a `ccall` with Ctrl-C put off until it returns. Otherwise a callback could throw `InterruptException` before it
# reaches its `try`, and the jump would skip the library's cleanup.
macro guarded(call)
    return esc(:(disable_sigint(() -> $(GC_SAFE ? gc_safe(call) : call))))
end
