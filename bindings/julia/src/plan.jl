# Plans: joins that are kept, to be carried out on other rows. The lean library lacks them.

"""
    Plan(found)
    Plan(path)

Columns of a lake, and how each is joined to the rows of a query. `found` is the result of `search`, one
of its hits, a vector of them, or the result of `augment`. `path` is a file that `save` or `mi` wrote.
"""
struct Plan
    handle::Handle{C.misketch_plan}
end

Plan(path::AbstractString) = Plan(own(C.misketch_plan, C.misketch_plan_free, C.misketch_plan_load, path))
Plan(found::NamedTuple) = haskey(found, :hits) ? Plan(found.hits) : Plan(found.plan)
Plan(hits::AbstractVector) = merged(Plan[Plan(hit) for hit in hits])

function merged(plans)
    pointers = Ptr{C.misketch_plan}[plan.handle.pointer for plan in plans]
    return GC.@preserve plans Plan(
        own(C.misketch_plan, C.misketch_plan_free, C.misketch_plan_merge, pointers, length(pointers)))
end

"A plan with the columns of several, which are for the same query and lake."
Base.merge(first::Plan, later::Plan...) = merged(Plan[first, later...])

"Writes a plan to a file. It replaces none but another plan."
save(plan::Plan, path::AbstractString) = call(C.misketch_plan_save, plan.handle, path)

json_of(plan) = report(copy_text, C.misketch_bytes, C.misketch_bytes_free, C.misketch_plan_to_json, plan)

"A plan as JSON."
to_json(plan::Plan) = json_of(plan.handle)

"The plan that `to_json` gave."
from_json(json::AbstractString) = Plan(own(C.misketch_plan, C.misketch_plan_free, C.misketch_plan_from_json, json))

# What a hit or a report keeps of its plan. It is not a handle, so that results stay plain data that can be
# copied and serialised. A plan that has no JSON, as when its lake's path is not UTF-8, fails only if it is used.
struct PlanSource
    json::Union{String,MISketchError}
end

function unpack(plan::Ptr{C.misketch_plan})
    try
        return PlanSource(json_of(plan))
    catch failure
        failure isa MISketchError || rethrow()
        return PlanSource(failure)
    end
end

Plan(source::PlanSource) = source.json isa String ? from_json(source.json) : throw(source.json)

# Any two are equal, so that a hit from an index equals the same hit from its folder.
Base.:(==)(::PlanSource, ::PlanSource) = true
Base.hash(::PlanSource, seed::UInt) = hash(PlanSource, seed)
Base.show(io::IO, ::PlanSource) = print(io, "…")

"""
    apply(plan, table, path=nothing; lake=nothing, strict=false, read=(;), escape_formulas=false,
          registry=nothing, threads=0, progress=nothing)

Joins the columns of `plan` to `table`, a path or columns, which needs no target. `path` and the result are as for
`augment`. The columns come from `lake`, or else from the plan's own; a plan from tables in memory has none. `read` is for
`table`. A column that is filled far less often than when it was chosen gets a notice, or with `strict` is an error. The
last three are as in `search`.
"""
function apply(plan::Plan, table, path::Union{AbstractString,Nothing}=nothing; lake::Union{Lake,Nothing}=nothing,
    read=NamedTuple(), rest...)
    return operation(; (Symbol(name) => value for (name, value) in pairs(read))..., rest...) do keep, registry, fields
        push!(keep, lake)
        raw = C.misketch_apply_options(; lake=lake === nothing ? C_NULL : lake.handle.pointer, fields...)
        rows = c_table(keep, as_table(table))
        path === nothing ? augment_report(true, C.misketch_apply_to_columns, registry, plan.handle, rows, Ref(raw)) :
        augment_report(false, C.misketch_apply, registry, plan.handle, rows, path, Ref(raw))
    end
end
