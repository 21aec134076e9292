# How sure an estimate is, and the estimates of all pairs.

"""
    mutual_info_interval(x, y; level=0.95, given=(), groups=nothing, seed=0) -> (; low, high, standard_error, estimate)

A confidence interval for `mutual_info`, whose estimator and options it takes too. It allows for sampling error, and not
for bias. Rows with equal values in the column `groups`, such as the key of a join, stay together.
"""
function mutual_info_interval(x, y; level=0.95, given=(), groups=nothing, seed=0, estimator="auto", keywords...)
    # The library would take 0 for its default.
    level == 0 && throw(ArgumentError("expected a level between 0 and 1, found 0"))
    return keeping() do keep
        rest = c_given(keep, given)
        raw = C.misketch_interval_options(; level, seed, given=pin(keep, rest), given_count=length(rest),
            groups=groups === nothing ? C_NULL : pin(keep, [c_column(keep, groups)]))
        unpack(make(C.misketch_interval, C.misketch_mutual_info_interval, c_estimator(estimator; keywords...),
            Ref(c_values(keep, x)), Ref(c_values(keep, y)), Ref(raw)))
    end
end

mutual_info_interval(x, y, estimator; keywords...) = mutual_info_interval(x, y; estimator, keywords...)

"""
    independence_test(x, y; given=(), series=false, permutations=999, seed=0) -> (; p_value, permutations, estimate)

Tests whether two columns are independent beyond what is `given`, by estimating again with the rows of `x` in other
orders. It stops before `permutations` once the answer is clear. With `series` the rows are in order of time, and `x` is
shifted and not shuffled. It takes the estimator and options of `mutual_info`.
"""
function independence_test(x, y; given=(), series::Bool=false, permutations=999, seed=0, estimator="auto", keywords...)
    permutations >= 1 || throw(ArgumentError("expected at least 1 permutation, found $permutations"))
    return keeping() do keep
        rest = c_given(keep, given)
        raw = C.misketch_test_options(; series, permutations, seed, given=pin(keep, rest), given_count=length(rest))
        unpack(make(C.misketch_independence, C.misketch_independence_test, c_estimator(estimator; keywords...),
            Ref(c_values(keep, x)), Ref(c_values(keep, y)), Ref(raw)))
    end
end

independence_test(x, y, estimator; keywords...) = independence_test(x, y; estimator, keywords...)

"""
    mutual_info_matrix(table) -> Matrix{Union{Missing,Float64}}

The `mutual_info` of every pair of columns, whose estimator and options it takes too. `table` may also be a tuple of
columns, or a matrix with a variable in each column. The result is in the order of the columns, or for a `Dict` of their
names. A pair uses the rows that have both values, and is `missing` if those allow no estimate.
"""
function mutual_info_matrix(table; estimator="auto", keywords...)
    columns = listed_columns(table)
    count = length(columns)
    results, statuses = Matrix{C.misketch_mi}(undef, count, count), zeros(Int32, count, count)
    keeping() do keep
        raw = C.misketch_column[c_values(keep, column) for (_, column) in columns]
        call(C.misketch_mutual_info_matrix, c_estimator(estimator; keywords...), raw, count, results, statuses)
    end
    sparse = [(first(columns[row]), first(columns[column])) for row in 1:count for column in row+1:count
              if is_sparse(results[row, column])]
    isempty(sparse) || @warn "These pairs have too few rows for their labels, so much of an estimate may be chance" sparse
    return Union{Missing,Float64}[status == C.MISKETCH_OK ? result.mi : missing for (result, status) in zip(results, statuses)]
end

mutual_info_matrix(table, estimator; keywords...) = mutual_info_matrix(table; estimator, keywords...)
