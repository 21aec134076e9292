# How a callback answers the library, through which no exception may pass.

const Reply = Ptr{C.misketch_reply}

field_at(reply::Reply, name::Symbol) = Ptr{fieldtype(C.misketch_reply, name)}(
    reply + fieldoffset(C.misketch_reply, findfirst(==(name), fieldnames(C.misketch_reply))))

# Even the method that shows an exception may throw.
function message_of(failure)
    try
        return failure isa NoEstimate ? failure.message : Base.invokelatest(sprint, showerror, failure)
    catch
        return string(typeof(failure))
    end
end

function refuse(reply::Reply, status, message::String)
    buffer = field_at(reply, :message)
    room = sizeof(eltype(buffer)) - 1
    text = sizeof(message) <= room ? message : message[1:prevind(message, thisind(message, room + 1))]
    for (at, byte) in enumerate(codeunits(text * '\0'))
        unsafe_store!(Ptr{UInt8}(buffer), byte, at)
    end
    return Int32(status)
end

# Runs `f(state, arguments...)` with the newest methods, and turns what it throws into a status and a message.
function answer(f, reply::Reply, state::Ptr{Cvoid}, arguments...)::Int32
    try
        task_local_storage(CALLED_BACK, true) do
            run() = Base.invokelatest(f, rooted(state), arguments...)
            on_library_thread() ? run() : reenable_sigint(run)
        end
        return C.MISKETCH_OK
    catch failure
        if failure isa InvalidOption
            unsafe_store!(field_at(reply, :option), failure.position - 1)
            return refuse(reply, C.MISKETCH_INVALID_OPTION, failure.expected)
        end
        failure isa InterruptException && !on_library_thread() && task_local_storage(INTERRUPTED, true)
        return refuse(reply, failure isa NoEstimate ? C.MISKETCH_NO_ESTIMATE : C.MISKETCH_FAILED, message_of(failure))
    end
end

# Hands a vector or a string to the library, which copies it. `nothing` is a missing value.
function put(raw::Ptr{C.misketch_sink}, data)
    sink = unsafe_load(raw)
    GC.@preserve data begin
        start = data === nothing ? C_NULL : Ptr{Cvoid}(pointer(data))
        @ccall $(sink.put)(sink.host::Ptr{Cvoid}, start::Ptr{Cvoid}, sizeof(data)::Csize_t)::Cvoid
    end
end

expected(what, found) = throw(ArgumentError("expected it to return $what, found a value of type $(typeof(found))"))

whole_word(number) = number isa UInt64 ? number : expected("a UInt64", number)
