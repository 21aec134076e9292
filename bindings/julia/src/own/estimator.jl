# Estimators written in Julia.

function sample_column(raw::Ptr{C.misketch_values}, rows, at=1)
    column = unsafe_load(raw, at)
    column.kind == C.MISKETCH_LABELS || return numbers_at(column.numbers, column.kind, rows, column.width)
    return [Int(code) + 1 for code in lent(column.codes, rows)]
end

estimate_pair(state, raw, reply) = estimate_given(state, raw, Ptr{C.misketch_values}(C_NULL), 0, reply)

function estimate_given(state, raw, given, count, reply)
    return answer(reply, state) do f
        sample = unsafe_load(raw)
        nats = f(sample_column(sample.x, sample.rows), sample_column(sample.y, sample.rows),
            [sample_column(given, sample.rows, at) for at in 1:Int(count)]...)
        unsafe_store!(field_at(reply, :mi_raw), nats isa Number ? Float64(nats) : expected("a number", nats))
    end
end

"""
    add_estimator!(f, registry, name; description="", options=(;), kinds=:numbers, conditional=false)

Adds `f(x, y)`, which returns nats, as an estimator of one of `:labels`, `:numbers` and `:vectors`, or of a tuple of
them. In place of `kinds`, `pairs` takes a set of pairs, such as `C.MISKETCH_LABELS_NUMBERS`. Numbers arrive as
`Vector{Float64}`, vectors as the rows of a matrix, and labels as `Vector{Int}` of codes from 1. With `conditional`,
any given columns are further arguments.

`options` holds the default of each option, as in `(bins=8,)` or `(bins=8 => "How many bins",)`. A function gets them
as keywords. If `f` is a type, `f(; options...)` makes the object that is called. Adding a name again replaces it for
what is made from the registry afterwards. `f` must not wait for other tasks.
"""
function add_estimator!(f, registry::Registry, name; kinds=nothing,
    pairs=kinds === nothing ? C.MISKETCH_NUMBERS_NUMBERS : 0, conditional::Bool=false, described...)
    estimate = @cfunction(estimate_pair, Int32, (Ptr{Cvoid}, Ptr{C.misketch_sample}, Ptr{C.misketch_reply}))
    with_given = @cfunction(estimate_given, Int32,
        (Ptr{Cvoid}, Ptr{C.misketch_sample}, Ptr{C.misketch_values}, Csize_t, Ptr{C.misketch_reply}))
    configure(; options...) = with_options(f; options...)
    return define!(registry, :estimator, name, configure; described...) do handle, shared
        raw = C.misketch_estimator_def(; shared..., pairs, kinds=c_kinds(something(kinds, ())), estimate,
            conditional=conditional ? with_given : C_NULL)
        call(C.misketch_registry_add_estimator, handle, Ref(raw))
    end
end
