# Dates and durations as numbers. Keys are matched by their text, so they are left alone unless they have an order.

const Instant = Union{Date,DateTime}
const EPOCH = DateTime(1970)

days(instant::Instant) = days(DateTime(instant) - EPOCH)
days(duration::Dates.FixedPeriod) = Dates.value(duration) / (Nanosecond(Day(1)) / Nanosecond(oneunit(duration)))

holds_only(T, values) = values isa AbstractVector && any(!is_absent, values) &&
    all(value -> value isa T || is_absent(value), values)

# Dates as days since 1970 and durations as days, as the table readers give them. Other columns are unchanged.
function in_days(values)
    holds_only(Instant, values) || holds_only(Dates.FixedPeriod, values) || return values
    return Float64[is_absent(value) ? NaN : days(value) for value in values]
end

# How many whole periods lie between 1970 and a time.
periods(time::DateTime, period::Month) = fld(12 * (Dates.year(time) - 1970) + Dates.month(time) - 1, Dates.value(period))
periods(time::DateTime, period) = fld(Dates.value(time - EPOCH), Dates.value(Millisecond(period)))

# Dates as counts of the longest period that keeps them apart, so that months are evenly spaced. Other columns are
# unchanged.
function in_periods(values)
    holds_only(Instant, values) || return values
    times = unique(DateTime(value) for value in values if !is_absent(value))
    choices = (Month(12), Month(3), Month(1), Day(1), Hour(1), Minute(1), Second(1), Millisecond(1))
    longest = choices[findfirst(period -> allunique(periods.(times, period)), choices)]
    return [is_absent(value) ? missing : periods(DateTime(value), longest) for value in values]
end

# A column that is not a key. Dates that are declared to be labels keep their text.
c_values(keep, values, kind=:numbers) = c_column(keep, kind === :labels ? values : in_days(values))
