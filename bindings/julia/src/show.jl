# How objects and results are shown. Names and messages come from users' tables, so they never reach a terminal raw.

# A result's type depends on which of its fields are missing, and compiling for each would take longer than showing.
@nospecialize

# Text in which control and other unprintable characters are escaped.
printable(text) = sprint() do io
    foreach(char -> isvalid(char) && isprint(char) ? print(io, char) : escape_string(io, string(char)), string(text))
end

counted(count, noun) = "$count $noun" * (count == 1 ? "" : "s")

cell(::Union{Missing,Nothing}) = ""
cell(number::AbstractFloat) = repr(round(number; sigdigits=3); context=:compact => true)
cell(value) = printable(value)

function shortened(text, width)
    textwidth(text) <= width && return text
    return first(text, count(<(width), cumsum([textwidth(char) for char in text]))) * "…"
end

# Prints `columns`, which are pairs of a heading and values, but for those with nothing to show. Numbers align right.
function print_table(io::IO, columns)
    limited, (height, width) = get(io, :limit, false), displaysize(io)
    rows = length(last(first(columns)))
    rows == 0 && return
    shown = limited ? min(rows, max(height - 8, 5)) : rows
    padded = Vector{String}[]
    for (heading, values) in columns
        cells = [heading; [shortened(cell(value), limited ? 48 : typemax(Int)) for value in values[1:shown]]]
        all(isempty, cells[2:end]) && continue
        room, numeric = maximum(textwidth, cells), all(value -> value isa Union{Real,Missing} || value === :fill, values)
        push!(padded, [numeric ? " "^(room - textwidth(text)) * text : text * " "^(room - textwidth(text))
                       for text in cells])
    end
    for line in zip(padded...)
        print(io, "\n ", shortened(rstrip(join(line, "  ")), limited ? width - 1 : typemax(Int)))
    end
    shown < rows && print(io, "\n … and ", rows - shown, " more")
end

# A table's name without its folders and extensions.
stem(table) = replace(last(split(table, '/')), r"^([^.]+)\..*"s => s"\1")

# How a column is reached, as "zip", "dest → faa" or "shop → shops.town → towns".
function join_path(hit)
    bridges = ["$(stem(via.table)).$(join(via.lends, "+"))" for via in hit.via]
    from, to = join(hit.query_key, "+"), isempty(bridges) ? join(hit.key, "+") : stem(hit.table)
    return from == to && isempty(bridges) ? to : join([from; bridges; to], " → ")
end

function joined_on(hit)
    parts = String[join_path(hit)]
    hit.grain === nothing || push!(parts, "by $(hit.grain)")
    hit.dated_by === nothing || push!(parts, "dated by $(hit.dated_by)")
    append!(parts, "$(filter.name) = $(filter.value)" for filter in hit[Symbol("where")])
    return join(filter(!isempty, parts), ", ")
end

# How a column's rows become one value, as "avg", "sum 28d" or "days since last".
function aggregation(hit)
    text = hit.window in (nothing, "all") ? hit.agg : "$(hit.agg) $(hit.window)"
    return !hit.age ? text : hit.window === nothing ? "days since" : "days since $text"
end

fields_of(items, names...) = Any[String(name) => Any[item[name] for item in items] for name in names]

gains(columns) = "gain" => Any[column.filler ? :fill : column.gain for column in columns]

function print_fillers(io::IO, columns)
    any(column -> column.filler, columns) &&
        print(io, "\nThose marked \"fill\" are above chance by themselves, but not sure to add to the others.")
end

function print_hits(io::IO, found)
    hits = collect(Any, found)
    print_table(io, Any["" => 1:length(hits), fields_of(hits, :table, :column)..., "agg" => map(aggregation, hits),
        fields_of(hits, :score)..., gains(hits), fields_of(hits, :mi, :q_value)..., "on" => map(joined_on, hits),
        fields_of(hits, :coverage)...])
    print_fillers(io, hits)
end

function print_remarks(io::IO, result)
    skipped = ["skipped $(skipped.table): $(skipped.reason)" for skipped in result.skipped]
    for remark in Any[result.reason, get(result, :advice, nothing), result.warnings..., skipped...]
        remark === nothing || print(io, "\n", printable(remark))
    end
end

# Prints the first few of what `listed` gives for each added column, unless an earlier one has the same.
function print_names(io::IO, added, verb, listed)
    for new in unique(listed, added)
        names = listed(new)
        few = join(first(names, 3), ", ") * (length(names) > 3 ? " and others" : "")
        isempty(names) || print(io, "\n", printable("$(new.name) $verb $few"))
    end
end

function Base.show(io::IO, mime::MIME"text/plain", hits::Vector{<:Hit})
    isempty(hits) && return invoke(show, Tuple{IO,MIME"text/plain",AbstractArray}, io, mime, hits)
    print(io, counted(length(hits), "hit"), ":")
    print_hits(io, hits)
end

Base.show(io::IO, mime::MIME"text/plain", hit::Hit) = show(io, mime, [hit])

function Base.show(io::IO, ::MIME"text/plain", found::SearchResult)
    print(io, counted(length(found.hits), "hit"), " among ", counted(found.scored, "column"), " of ",
        counted(found.tables, "table"))
    print_hits(io, found.hits)
    isempty(found.doubtful) || print(io, "\n", counted(length(found.doubtful), "doubtful hit"), ":")
    print_hits(io, found.doubtful)
    print_remarks(io, found)
end

function Base.show(io::IO, ::MIME"text/plain", done::AugmentReport)
    print(io, counted(length(done.added), "column"), " added to ", counted(done.rows, "row"))
    print_table(io, Any[fields_of(done.added, :name, :table, :column)..., "agg" => map(aggregation, done.added),
        gains(done.added), fields_of(done.added, :filled)..., "on" => map(joined_on, done.added)])
    print_fillers(io, done.added)
    print_names(io, done.added, "matched", new -> ["$(repr(pair.query)) with $(repr(pair.lake))" for pair in new.matched])
    # A window is often empty for a key that the table has.
    print_names(io, done.added, "found nothing for", new -> new.window === nothing ? map(repr, new.unmatched) : [])
    print_remarks(io, done)
end

# A line for each field that says something. `json` and the notices repeat the others.
function Base.show(io::IO, ::MIME"text/plain", result::Union{EstimateResult,IndexReport})
    print(io, result isa IndexReport ? "Index:" : "Estimate:")
    for (name, value) in pairs(result)
        (name in (:json, :notices, :skipped_notices) || is_absent(value) || value == []) && continue
        print(io, "\n ", rpad(name, 17), " ", printable(value))
    end
end

function Base.show(io::IO, query::Query)
    table = query.table isa String ? repr(query.table) : counted(length(query.table), "column")
    print(io, "Query(", table, ", ", isempty(query.keys) ? "" : "$(query.keys), ", repr(query.target), ")")
end

function Base.show(io::IO, estimator::Estimator)
    options = ["$(printable(name))=$(repr(value))" for (name, value) in pairs(estimator.options)]
    print(io, "Estimator(", repr(estimator.name), isempty(options) ? "" : "; ", join(options, ", "), ")")
end

function Base.show(io::IO, registry::Registry)
    added = sort!(["$role $(repr(name))" for (role, name) in keys(registry.additions)])
    print(io, "Registry(", join(["built-ins"; added], ", "), ")")
end

function Base.show(io::IO, sketch::Union{TargetSketch,CandidateSketch})
    about = info(sketch)
    kept = sketch isa TargetSketch ? "$(about.kept) of " : counted(about.kept, "key") * " from "
    features = ["$(printable(feature.agg)) of $(repr(feature.name))" for feature in about.features if sketch isa CandidateSketch]
    print(io, nameof(typeof(sketch)), "(", join([kept * counted(about.rows, "row"); features], ", "), ")")
end

Base.show(io::IO, builder::TargetBuilder) = print(io, "TargetBuilder(", repr(builder.kind), ")")
Base.show(io::IO, builder::CandidateBuilder) = print(io, "CandidateBuilder(", counted(length(builder.kinds), "column"), ")")

Base.show(io::IO, joined::Joined) = print(io, "Joined(", repr(string(joined.source.feature)), ", ",
    counted(joined.rows, "row"), " of ", counted(joined.keys, "key"), ")")

Base.show(io::IO, ::Lake) = print(io, "Lake(…)")
Base.show(io::IO, ::Plan) = print(io, "Plan(…)")

@specialize
