"""
Mutual information across joins, estimated from small sketches. A thin layer over libmisketch, which
is found through the environment variable `MISKETCH_LIBRARY` or else on the linker's search path.
"""
module MISketch

using Dates: Dates, Date, DateTime, Day, Hour, Millisecond, Minute, Month, Nanosecond, Second
using Serialization: Serialization, AbstractSerializer, deserialize, serialize

# `Registry` is not exported: Pkg exports that name too, and after `using` both it would mean neither.
export MISketchError, NoEstimate, Estimator, TargetBuilder, CandidateBuilder, TargetSketch,
    CandidateSketch, add_estimator!, add_hasher!, add_sampler!, add_aggregator!, load_plugin!,
    mutual_info, mutual_info_interval, mutual_info_matrix, independence_test, key_adjusted, join_sketches

"The C API, name for name."
module C

library_name(kernel=Sys.KERNEL) =
    Sys.iswindows(kernel) ? "misketch.dll" : Sys.isapple(kernel) ? "libmisketch.dylib" : "libmisketch.so.1"

library = library_name()

function __init__()
    chosen = get(ENV, "MISKETCH_LIBRARY", "")
    global library = isempty(chosen) ? library_name() : chosen
end

include("guarded.jl")
include("generated.jl")

end

include("convert.jl")
include("turns.jl")
include("dates.jl")
include("registry.jl")
include("own/roots.jl")
include("own/replies.jl")
include("own/definition.jl")
include("own/estimator.jl")
include("own/hasher.jl")
include("own/sampler.jl")
include("own/states.jl")
include("own/aggregator.jl")
include("estimate.jl")
include("sketch.jl")
include("columns.jl")
include("inference.jl")
include("progress.jl")
include("select.jl")
include("tables.jl")
include("search.jl")
include("plan.jl")
include("copies.jl")
include("show.jl")

end
