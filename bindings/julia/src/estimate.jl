# Estimates and scores from arrays.

"""
    Estimator(name="auto"; registry=nothing, options=(;))

An estimator with its options set. An option may also be a keyword of its own, as in `Estimator("ksg"; k=5)`.
"""
struct Estimator
    handle::Handle{C.misketch_estimator}
    name::String
    options::NamedTuple
end

function Estimator(name::Name="auto"; registry=nothing, keywords...)
    return keeping() do keep
        options = (; own_options(keywords)...)
        given = c_options(keep, options)
        handle = own(C.misketch_estimator, C.misketch_estimator_free, C.misketch_estimator_new,
            c_registry(registry, is_julia(registry, :estimator, name)), string(name), given, length(given))
        Estimator(handle, string(name), options)
    end
end

# The handle of the estimator that a function's arguments choose.
c_estimator(name::Name; keywords...) = Estimator(name; keywords...).handle
c_estimator(estimator::Estimator; keywords...) = isempty(keywords) ? estimator.handle : throw(ArgumentError(
    "an Estimator has its options already, so give $(join(keys(keywords), " and ")) when you make it"))

is_sparse(raw::C.misketch_mi) = C.misketch_mi_is_sparse(Ref(raw))
unpack(raw::C.misketch_mi) = (; invoke(unpack, Tuple{Any}, raw)..., sparse=is_sparse(raw))

c_given(keep, given) = c_columns(keep, map(in_days, as_columns(given)))

"""
    mutual_info(x, y; given=(), estimator="auto", registry=nothing, options=(;))
    mutual_info(x, y, estimator; given=()) -> (; mi, mi_raw, rows, estimator, sparse)

The mutual information of two columns, in nats, beyond what `given`, a column or a tuple of them, holds.
Rows with a missing value are left out. `estimator` is a name or an `Estimator`. An option may also be a keyword of
its own, as in `mutual_info(x, y; k=5)`. `sparse` says that there were too few rows for the labels to trust the estimate.
"""
function mutual_info(x, y; given=(), estimator="auto", keywords...)
    return keeping() do keep
        rest = c_given(keep, given)
        unpack(make(C.misketch_mi, C.misketch_conditional_mutual_info, c_estimator(estimator; keywords...),
            Ref(c_values(keep, x)), Ref(c_values(keep, y)), rest, length(rest)))
    end
end

mutual_info(x, y, estimator; keywords...) = mutual_info(x, y; estimator, keywords...)

"Mutual information divided by the smaller entropy of the two columns: from 0 to 1. See `mutual_info` for the estimator."
function normalized_mi(x, y; estimator="auto", keywords...)
    return keeping() do keep
        make(Cdouble, C.misketch_normalized_mi, c_estimator(estimator; keywords...), Ref(c_values(keep, x)),
            Ref(c_values(keep, y)))
    end
end

normalized_mi(x, y, estimator; keywords...) = normalized_mi(x, y; estimator, keywords...)

"The entropy of a column's observed frequencies, in nats. Each distinct number counts as a label."
entropy(column) = keeping(keep -> make(Cdouble, C.misketch_entropy, Ref(c_values(keep, column))))

"The q-value of each p-value (Benjamini and Hochberg, 1995)."
function q_values(p_values::AbstractVector)
    values = Float64[p for p in p_values]
    call(C.misketch_q_values, values, length(values), values)
    return values
end

const ORDERS = (none=C.MISKETCH_UNORDERED, whole=C.MISKETCH_WHOLE, time=C.MISKETCH_TIME)

c_order(order::Symbol) =
    haskey(ORDERS, order) ? ORDERS[order] : throw(ArgumentError("expected :none, :whole or :time, found :$order"))

"""
    key_adjusted(key, feature, target; order, seed, hasher, key_rules) -> (; adjusted_mi, p_value, rows, keys)

What `feature` says about `target` beyond a column dealt to the same keys at random. `key` is a column
or a tuple of columns. `order` is `:none`, `:whole` or `:time` for each; a column that has one must hold
numbers or dates. Then trends and cycles are no evidence, and the result also has `steady_mi` and `p_unordered`.
"""
function key_adjusted(key, feature, target; order=nothing, options...)
    return keeping() do keep
        columns, x, y = as_columns(key), Ref(c_values(keep, feature)), Ref(c_values(keep, target))
        raw = c_sketch_options(keep; options...)
        if order === nothing
            parts = c_columns(keep, columns)
            return unpack(make(C.misketch_adjusted, C.misketch_key_adjusted, parts, length(parts), x, y, raw))
        end
        orders = UInt32[c_order(each) for each in (order isa Symbol ? (order,) : order)]
        length(orders) == length(columns) || throw(ArgumentError("expected an order for each part of the key"))
        parts = C.misketch_column[c_column(keep, each == C.MISKETCH_UNORDERED ? column : in_periods(column))
                                  for (column, each) in zip(columns, orders)]
        unpack(make(C.misketch_ordered, C.misketch_key_adjusted_in_order, parts, orders, length(parts), x, y, raw))
    end
end
