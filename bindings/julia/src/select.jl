# Forward selection on arrays. The lean library lacks it.

"""
    forward_select(table, target; top=0, fill=false, seed=0, threads=0, progress=nothing) -> (; steps, warnings, notices)

Chooses columns one at a time, by what each adds to those before it in predicting `target`, until none adds more than
chance or `top` are chosen. `table` may also be a tuple of columns, or a matrix with a feature in each column. Each step
has the position of its `column`, its `name`, its `gain` in nats on held-out rows, and the share `explained` so far.
`fill` goes on up to `top` with the columns above chance that are least like those so far. Such a step is a `filler`,
and its `gain` is 0.
Rows are taken as independent, and values may be missing. `progress` is as in `search`.
"""
function forward_select(table, target; top=0, fill::Bool=false, seed=0, threads=0, progress=nothing)
    columns = listed_columns(table)
    chosen = observed(progress) do keep, fields
        raw = C.misketch_column[c_values(keep, column) for (_, column) in columns]
        options = C.misketch_forward_options(; top, fill, seed, threads, fields...)
        report(unpack, C.misketch_forward_result, C.misketch_forward_result_free, C.misketch_forward_select, raw,
            length(raw), Ref(c_values(keep, target)), Ref(options))
    end
    steps = [merge(step, (column=step.column + 1, name=first(columns[step.column+1]))) for step in chosen.steps]
    return merge(chosen, (; steps))
end
