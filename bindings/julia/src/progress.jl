# Telling a Julia function how far an operation has come.

mutable struct Observer
    progress::Any
    thrown::Any
end

function observe(data::Ptr{Cvoid}, raw::Ptr{C.misketch_progress})::Int32
    observer = unsafe_pointer_to_objref(data)::Observer
    try
        return reenable_sigint(() -> Base.invokelatest(observer.progress, unpack(raw))) === false
    catch failure
        observer.thrown = failure
        return 1
    end
end

# Runs `f(keep, fields)`, where `fields` are those of an options struct that report to `progress`. What that throws is
# thrown from here.
function observed(f, progress)
    observer = Observer(progress, nothing)
    relay = progress === nothing ? C_NULL : @cfunction(observe, Int32, (Ptr{Cvoid}, Ptr{C.misketch_progress}))
    try
        return keeping() do keep
            push!(keep, observer)
            f(keep, (; progress=relay, progress_data=pointer_from_objref(observer)))
        end
    catch
        observer.thrown === nothing ? rethrow() : throw(observer.thrown)
    end
end
