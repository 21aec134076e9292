# How the generated functions enter the library.

# Makes a `ccall` with Ctrl-C put off until it returns. Otherwise a callback could throw `InterruptException` before it
# reaches its `try`, and the jump would skip the library's cleanup.
macro guarded(call)
    return esc(:(disable_sigint(() -> $call)))
end
