# Generated from misketch.h by translate.py; do not edit.

const MISKETCH_THREAD_SAFE = 1
const MISKETCH_ORDER_FREE = 2
const MISKETCH_KEEPS_LONE_VALUE = 4
const MISKETCH_OK = 0
const MISKETCH_NO_ESTIMATE = 1
const MISKETCH_FAILED = 2
const MISKETCH_INVALID_OPTION = 3
const MISKETCH_LABELS = 1
const MISKETCH_NUMBERS = 2
const MISKETCH_VECTORS = 4
const MISKETCH_LABELS_LABELS = 1
const MISKETCH_LABELS_NUMBERS = 2
const MISKETCH_LABELS_VECTORS = 4
const MISKETCH_NUMBERS_NUMBERS = 8
const MISKETCH_NUMBERS_VECTORS = 16
const MISKETCH_VECTORS_VECTORS = 32
const MISKETCH_F64 = 1
const MISKETCH_F32 = 2
const MISKETCH_I64 = 3
const MISKETCH_I32 = 4
const MISKETCH_U64 = 5
const MISKETCH_U32 = 6
const MISKETCH_TEXT = 7
const MISKETCH_INVALID_ARGUMENT = 4
const MISKETCH_UNKNOWN_NAME = 5
const MISKETCH_INCOMPATIBLE = 6
const MISKETCH_CORRUPT = 7
const MISKETCH_IO = 8
const MISKETCH_PLUGIN = 9
const MISKETCH_TABLE = 10
const MISKETCH_PANIC = 11
const MISKETCH_CANCELLED = 12
const MISKETCH_UNORDERED = 0
const MISKETCH_WHOLE = 1
const MISKETCH_TIME = 2
const MISKETCH_EXACT = 1
const MISKETCH_ALL = 2
const MISKETCH_SORT_BY_MI = 4
const MISKETCH_PRUNE = 8
const MISKETCH_ESCAPE_FORMULAS = 16

struct ArrowArrayStream end
struct misketch_candidate end
struct misketch_candidate_builder end
struct misketch_error end
struct misketch_estimator end
struct misketch_lake end
struct misketch_plan end
struct misketch_registry end
struct misketch_table end
struct misketch_target end
struct misketch_target_builder end

struct misketch_option_info
    name::Ptr{UInt8}
    default_value::Ptr{UInt8}
    description::Ptr{UInt8}
end

struct misketch_reply
    struct_size::Csize_t
    mi_raw::Cdouble
    rows::Csize_t
    option::Csize_t
    message::NTuple{512,UInt8}
end

struct misketch_values
    kind::UInt32
    width::Csize_t
    numbers::Ptr{Cdouble}
    codes::Ptr{UInt32}
    code_count::Csize_t
end

struct misketch_sample
    struct_size::Csize_t
    rows::Csize_t
    x::Ptr{misketch_values}
    y::Ptr{misketch_values}
end

struct misketch_estimator_def
    struct_size::Csize_t
    name::Ptr{UInt8}
    description::Ptr{UInt8}
    pairs::UInt32
    flags::UInt32
    options::Ptr{misketch_option_info}
    option_count::Csize_t
    user_data::Ptr{Cvoid}
    create::Ptr{Cvoid}
    estimate::Ptr{Cvoid}
    destroy::Ptr{Cvoid}
    release::Ptr{Cvoid}
    kinds::UInt32
    conditional::Ptr{Cvoid}
    misketch_estimator_def(struct_size, name=C_NULL, description=C_NULL, pairs=0, flags=0, options=C_NULL,
        option_count=0, user_data=C_NULL, create=C_NULL, estimate=C_NULL, destroy=C_NULL, release=C_NULL,
        kinds=0, conditional=C_NULL) = new(struct_size, name, description, pairs, flags, options,
        option_count, user_data, create, estimate, destroy, release, kinds, conditional)
end
misketch_estimator_def(; name=C_NULL, description=C_NULL, pairs=0, flags=0, options=C_NULL, option_count=0,
    user_data=C_NULL, create=C_NULL, estimate=C_NULL, destroy=C_NULL, release=C_NULL, kinds=0,
    conditional=C_NULL) = misketch_estimator_def(sizeof(misketch_estimator_def), name, description, pairs,
    flags, options, option_count, user_data, create, estimate, destroy, release, kinds, conditional)

struct misketch_hasher_def
    struct_size::Csize_t
    name::Ptr{UInt8}
    description::Ptr{UInt8}
    flags::UInt32
    options::Ptr{misketch_option_info}
    option_count::Csize_t
    user_data::Ptr{Cvoid}
    create::Ptr{Cvoid}
    destroy::Ptr{Cvoid}
    release::Ptr{Cvoid}
    hash::Ptr{Cvoid}
    misketch_hasher_def(struct_size, name=C_NULL, description=C_NULL, flags=0, options=C_NULL, option_count=0,
        user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, hash=C_NULL) = new(struct_size, name,
        description, flags, options, option_count, user_data, create, destroy, release, hash)
end
misketch_hasher_def(; name=C_NULL, description=C_NULL, flags=0, options=C_NULL, option_count=0,
    user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, hash=C_NULL) =
    misketch_hasher_def(sizeof(misketch_hasher_def), name, description, flags, options, option_count,
    user_data, create, destroy, release, hash)

struct misketch_sink
    host::Ptr{Cvoid}
    put::Ptr{Cvoid}
end

struct misketch_sampler_def
    struct_size::Csize_t
    name::Ptr{UInt8}
    description::Ptr{UInt8}
    flags::UInt32
    options::Ptr{misketch_option_info}
    option_count::Csize_t
    user_data::Ptr{Cvoid}
    create::Ptr{Cvoid}
    destroy::Ptr{Cvoid}
    release::Ptr{Cvoid}
    var"begin"::Ptr{Cvoid}
    rank_rows::Ptr{Cvoid}
    offer::Ptr{Cvoid}
    held::Ptr{Cvoid}
    var"end"::Ptr{Cvoid}
    rank_keys::Ptr{Cvoid}
    aggregates::Ptr{Cvoid}
    misketch_sampler_def(struct_size, name=C_NULL, description=C_NULL, flags=0, options=C_NULL,
        option_count=0, user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, var"begin"=C_NULL,
        rank_rows=C_NULL, offer=C_NULL, held=C_NULL, var"end"=C_NULL, rank_keys=C_NULL, aggregates=C_NULL) =
        new(struct_size, name, description, flags, options, option_count, user_data, create, destroy, release,
        var"begin", rank_rows, offer, held, var"end", rank_keys, aggregates)
end
misketch_sampler_def(; name=C_NULL, description=C_NULL, flags=0, options=C_NULL, option_count=0,
    user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, var"begin"=C_NULL, rank_rows=C_NULL,
    offer=C_NULL, held=C_NULL, var"end"=C_NULL, rank_keys=C_NULL, aggregates=C_NULL) =
    misketch_sampler_def(sizeof(misketch_sampler_def), name, description, flags, options, option_count,
    user_data, create, destroy, release, var"begin", rank_rows, offer, held, var"end", rank_keys, aggregates)

struct misketch_span
    data::Ptr{Cvoid}
    size::Csize_t
end

struct misketch_fold
    struct_size::Csize_t
    count::Csize_t
    which::Ptr{UInt32}
    kind::UInt32
    width::Csize_t
    numbers::Ptr{Cdouble}
    labels::Ptr{misketch_span}
end

struct misketch_aggregator_def
    struct_size::Csize_t
    name::Ptr{UInt8}
    description::Ptr{UInt8}
    kinds::UInt32
    flags::UInt32
    options::Ptr{misketch_option_info}
    option_count::Csize_t
    user_data::Ptr{Cvoid}
    create::Ptr{Cvoid}
    destroy::Ptr{Cvoid}
    release::Ptr{Cvoid}
    group_size::Csize_t
    output::Ptr{Cvoid}
    start::Ptr{Cvoid}
    fold::Ptr{Cvoid}
    save::Ptr{Cvoid}
    combine::Ptr{Cvoid}
    finish::Ptr{Cvoid}
    clear::Ptr{Cvoid}
    misketch_aggregator_def(struct_size, name=C_NULL, description=C_NULL, kinds=0, flags=0, options=C_NULL,
        option_count=0, user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, group_size=0,
        output=C_NULL, start=C_NULL, fold=C_NULL, save=C_NULL, combine=C_NULL, finish=C_NULL, clear=C_NULL) =
        new(struct_size, name, description, kinds, flags, options, option_count, user_data, create, destroy,
        release, group_size, output, start, fold, save, combine, finish, clear)
end
misketch_aggregator_def(; name=C_NULL, description=C_NULL, kinds=0, flags=0, options=C_NULL, option_count=0,
    user_data=C_NULL, create=C_NULL, destroy=C_NULL, release=C_NULL, group_size=0, output=C_NULL,
    start=C_NULL, fold=C_NULL, save=C_NULL, combine=C_NULL, finish=C_NULL, clear=C_NULL) =
    misketch_aggregator_def(sizeof(misketch_aggregator_def), name, description, kinds, flags, options,
    option_count, user_data, create, destroy, release, group_size, output, start, fold, save, combine, finish,
    clear)

struct misketch_option
    name::Ptr{UInt8}
    value::Ptr{UInt8}
end

struct misketch_check
    struct_size::Csize_t
    name::Ptr{UInt8}
    outcome::Ptr{UInt8}
    detail::Ptr{UInt8}
end

struct misketch_check_report
    struct_size::Csize_t
    checks::Ptr{Ptr{misketch_check}}
    check_count::Csize_t
    failed::Csize_t
end

struct misketch_column
    kind::UInt32
    storage::UInt32
    rows::Csize_t
    width::Csize_t
    values::Ptr{Cvoid}
    lengths::Ptr{Csize_t}
    missing::Ptr{UInt8}
end

struct misketch_mi
    mi::Cdouble
    mi_raw::Cdouble
    rows::Csize_t
    estimator::Ptr{UInt8}
    reserved::NTuple{4,UInt64}
end

struct misketch_interval_options
    struct_size::Csize_t
    level::Cdouble
    given::Ptr{misketch_column}
    given_count::Csize_t
    groups::Ptr{misketch_column}
    seed::UInt64
    misketch_interval_options(struct_size, level=0, given=C_NULL, given_count=0, groups=C_NULL, seed=0) =
        new(struct_size, level, given, given_count, groups, seed)
end
misketch_interval_options(; level=0, given=C_NULL, given_count=0, groups=C_NULL, seed=0) =
    misketch_interval_options(sizeof(misketch_interval_options), level, given, given_count, groups, seed)

struct misketch_interval
    low::Cdouble
    high::Cdouble
    standard_error::Cdouble
    estimate::misketch_mi
    reserved::NTuple{4,UInt64}
end

struct misketch_test_options
    struct_size::Csize_t
    given::Ptr{misketch_column}
    given_count::Csize_t
    series::Bool
    permutations::Csize_t
    seed::UInt64
    misketch_test_options(struct_size, given=C_NULL, given_count=0, series=0, permutations=0, seed=0) =
        new(struct_size, given, given_count, series, permutations, seed)
end
misketch_test_options(; given=C_NULL, given_count=0, series=0, permutations=0, seed=0) =
    misketch_test_options(sizeof(misketch_test_options), given, given_count, series, permutations, seed)

struct misketch_independence
    p_value::Cdouble
    permutations::Csize_t
    estimate::misketch_mi
    reserved::NTuple{4,UInt64}
end

struct misketch_entry
    struct_size::Csize_t
    role::Ptr{UInt8}
    name::Ptr{UInt8}
    description::Ptr{UInt8}
    kinds::UInt32
    pairs::UInt32
    flags::UInt32
    options::Ptr{misketch_option_info}
    option_count::Csize_t
end

struct misketch_listing
    struct_size::Csize_t
    entries::Ptr{Ptr{misketch_entry}}
    entry_count::Csize_t
end

struct misketch_sketch_options
    struct_size::Csize_t
    size::Csize_t
    seed::UInt64
    hasher::Ptr{UInt8}
    sampler::Ptr{UInt8}
    key_rules::Ptr{UInt8}
    hasher_options::Ptr{misketch_option}
    hasher_option_count::Csize_t
    sampler_options::Ptr{misketch_option}
    sampler_option_count::Csize_t
    misketch_sketch_options(struct_size, size=0, seed=0, hasher=C_NULL, sampler=C_NULL, key_rules=C_NULL,
        hasher_options=C_NULL, hasher_option_count=0, sampler_options=C_NULL, sampler_option_count=0) =
        new(struct_size, size, seed, hasher, sampler, key_rules, hasher_options, hasher_option_count,
        sampler_options, sampler_option_count)
end
misketch_sketch_options(; size=0, seed=0, hasher=C_NULL, sampler=C_NULL, key_rules=C_NULL,
    hasher_options=C_NULL, hasher_option_count=0, sampler_options=C_NULL, sampler_option_count=0) =
    misketch_sketch_options(sizeof(misketch_sketch_options), size, seed, hasher, sampler, key_rules,
    hasher_options, hasher_option_count, sampler_options, sampler_option_count)

struct misketch_adjusted
    adjusted_mi::Cdouble
    p_value::Cdouble
    rows::UInt64
    keys::Csize_t
    reserved::NTuple{4,UInt64}
end

struct misketch_ordered
    adjusted_mi::Cdouble
    steady_mi::Cdouble
    p_value::Cdouble
    p_unordered::Cdouble
    rows::UInt64
    keys::Csize_t
    reserved::NTuple{4,UInt64}
end

struct misketch_joined
    struct_size::Csize_t
    rows::Csize_t
    keys::Csize_t
    rows_missing::Csize_t
    seed::UInt64
    key_hashes::Ptr{UInt64}
    feature::misketch_column
    target::misketch_column
end

struct misketch_feature
    name::Ptr{UInt8}
    kind::UInt32
    agg::Ptr{UInt8}
    agg_options::Ptr{misketch_option}
    agg_option_count::Csize_t
end

struct misketch_sketch_info
    struct_size::Csize_t
    size::Csize_t
    seed::UInt64
    hasher::Ptr{UInt8}
    sampler::Ptr{UInt8}
    key_rules::Ptr{UInt8}
    rows::UInt64
    missing_keys::UInt64
    missing_targets::UInt64
    kept::Csize_t
    features::Ptr{misketch_feature}
    feature_count::Csize_t
    complete::Bool
    key_parts::Csize_t
    hasher_options::Ptr{misketch_option}
    hasher_option_count::Csize_t
    sampler_options::Ptr{misketch_option}
    sampler_option_count::Csize_t
end

struct misketch_bytes
    data::Ptr{UInt8}
    length::Csize_t
end

struct misketch_progress
    struct_size::Csize_t
    tables_done::Csize_t
    tables::Csize_t
    rows::UInt64
end

struct misketch_apply_options
    struct_size::Csize_t
    threads::Csize_t
    lake::Ptr{misketch_lake}
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    misketch_apply_options(struct_size, threads=0, lake=C_NULL, settings=C_NULL, setting_count=0,
        progress=C_NULL, progress_data=C_NULL) = new(struct_size, threads, lake, settings, setting_count,
        progress, progress_data)
end
misketch_apply_options(; threads=0, lake=C_NULL, settings=C_NULL, setting_count=0, progress=C_NULL,
    progress_data=C_NULL) = misketch_apply_options(sizeof(misketch_apply_options), threads, lake, settings,
    setting_count, progress, progress_data)

struct misketch_key
    columns::Ptr{Ptr{UInt8}}
    column_count::Csize_t
end

struct misketch_via
    struct_size::Csize_t
    table::Ptr{UInt8}
    key::misketch_key
    lends::misketch_key
end

struct misketch_matched_name
    struct_size::Csize_t
    query::Ptr{UInt8}
    lake::Ptr{UInt8}
end

struct misketch_added
    struct_size::Csize_t
    name::Ptr{UInt8}
    table::Ptr{UInt8}
    query_key::misketch_key
    key::misketch_key
    column::Ptr{UInt8}
    agg::Ptr{UInt8}
    score::Cdouble
    filled::UInt64
    grain::Ptr{UInt8}
    var"where"::Ptr{misketch_option}
    where_count::Csize_t
    doubtful::Bool
    selected::Bool
    gain::Cdouble
    explained::Cdouble
    values::misketch_column
    via::Ptr{Ptr{misketch_via}}
    via_count::Csize_t
    matched::Ptr{Ptr{misketch_matched_name}}
    matched_count::Csize_t
    unmatched::Ptr{Ptr{UInt8}}
    unmatched_count::Csize_t
    filler::Bool
    misketch_added(struct_size, name=C_NULL, table=C_NULL, query_key=0, key=0, column=C_NULL, agg=C_NULL,
        score=0, filled=0, grain=C_NULL, var"where"=C_NULL, where_count=0, doubtful=0, selected=0, gain=0,
        explained=0, values=0, via=C_NULL, via_count=0, matched=C_NULL, matched_count=0, unmatched=C_NULL,
        unmatched_count=0, filler=0) = new(struct_size, name, table, query_key, key, column, agg, score,
        filled, grain, var"where", where_count, doubtful, selected, gain, explained, values, via, via_count,
        matched, matched_count, unmatched, unmatched_count, filler)
end
misketch_added(; name=C_NULL, table=C_NULL, query_key=0, key=0, column=C_NULL, agg=C_NULL, score=0, filled=0,
    grain=C_NULL, var"where"=C_NULL, where_count=0, doubtful=0, selected=0, gain=0, explained=0, values=0,
    via=C_NULL, via_count=0, matched=C_NULL, matched_count=0, unmatched=C_NULL, unmatched_count=0, filler=0) =
    misketch_added(sizeof(misketch_added), name, table, query_key, key, column, agg, score, filled, grain,
    var"where", where_count, doubtful, selected, gain, explained, values, via, via_count, matched,
    matched_count, unmatched, unmatched_count, filler)

struct misketch_passed_over
    struct_size::Csize_t
    table::Ptr{UInt8}
    column::Ptr{UInt8}
    repeats::Ptr{UInt8}
end

struct misketch_skipped
    struct_size::Csize_t
    table::Ptr{UInt8}
    reason::Ptr{UInt8}
end

struct misketch_notice
    struct_size::Csize_t
    kind::Ptr{UInt8}
    table::Ptr{UInt8}
    column::Ptr{UInt8}
    option::Ptr{UInt8}
    message::Ptr{UInt8}
end

struct misketch_augment_report
    struct_size::Csize_t
    rows::UInt64
    added::Ptr{Ptr{misketch_added}}
    added_count::Csize_t
    reason::Ptr{UInt8}
    passed_over::Ptr{Ptr{misketch_passed_over}}
    passed_over_count::Csize_t
    skipped::Ptr{Ptr{misketch_skipped}}
    skipped_count::Csize_t
    warnings::Ptr{Ptr{UInt8}}
    warning_count::Csize_t
    notices::Ptr{Ptr{misketch_notice}}
    notice_count::Csize_t
    skipped_notices::Ptr{Ptr{misketch_notice}}
    skipped_notice_count::Csize_t
    query_keys::Ptr{misketch_key}
    query_key_count::Csize_t
    plan::Ptr{misketch_plan}
    json::Ptr{UInt8}
    html::Ptr{UInt8}
end

struct misketch_query
    struct_size::Csize_t
    table::Ptr{misketch_table}
    keys::Ptr{misketch_key}
    key_count::Csize_t
    target::Ptr{UInt8}
    read::Ptr{misketch_option}
    read_count::Csize_t
    misketch_query(struct_size, table=C_NULL, keys=C_NULL, key_count=0, target=C_NULL, read=C_NULL,
        read_count=0) = new(struct_size, table, keys, key_count, target, read, read_count)
end
misketch_query(; table=C_NULL, keys=C_NULL, key_count=0, target=C_NULL, read=C_NULL, read_count=0) =
    misketch_query(sizeof(misketch_query), table, keys, key_count, target, read, read_count)

struct misketch_augment_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
    top::Csize_t
    columns::Ptr{Ptr{UInt8}}
    column_count::Csize_t
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    misketch_augment_options(struct_size, threads=0, flags=0, top=0, columns=C_NULL, column_count=0,
        settings=C_NULL, setting_count=0, progress=C_NULL, progress_data=C_NULL) = new(struct_size, threads,
        flags, top, columns, column_count, settings, setting_count, progress, progress_data)
end
misketch_augment_options(; threads=0, flags=0, top=0, columns=C_NULL, column_count=0, settings=C_NULL,
    setting_count=0, progress=C_NULL, progress_data=C_NULL) =
    misketch_augment_options(sizeof(misketch_augment_options), threads, flags, top, columns, column_count,
    settings, setting_count, progress, progress_data)

struct misketch_lake_options
    struct_size::Csize_t
    size::Csize_t
    seed::UInt64
    hasher::Ptr{UInt8}
    key_rules::Ptr{UInt8}
    keys::Ptr{misketch_key}
    key_count::Csize_t
    read::Ptr{misketch_option}
    read_count::Csize_t
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    misketch_lake_options(struct_size, size=0, seed=0, hasher=C_NULL, key_rules=C_NULL, keys=C_NULL,
        key_count=0, read=C_NULL, read_count=0, settings=C_NULL, setting_count=0) = new(struct_size, size,
        seed, hasher, key_rules, keys, key_count, read, read_count, settings, setting_count)
end
misketch_lake_options(; size=0, seed=0, hasher=C_NULL, key_rules=C_NULL, keys=C_NULL, key_count=0,
    read=C_NULL, read_count=0, settings=C_NULL, setting_count=0) =
    misketch_lake_options(sizeof(misketch_lake_options), size, seed, hasher, key_rules, keys, key_count, read,
    read_count, settings, setting_count)

struct misketch_estimate_options
    struct_size::Csize_t
    threads::Csize_t
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    misketch_estimate_options(struct_size, threads=0, settings=C_NULL, setting_count=0, progress=C_NULL,
        progress_data=C_NULL) = new(struct_size, threads, settings, setting_count, progress, progress_data)
end
misketch_estimate_options(; threads=0, settings=C_NULL, setting_count=0, progress=C_NULL,
    progress_data=C_NULL) = misketch_estimate_options(sizeof(misketch_estimate_options), threads, settings,
    setting_count, progress, progress_data)

struct misketch_estimate_result
    struct_size::Csize_t
    mi::Cdouble
    mi_raw::Cdouble
    reason::Ptr{UInt8}
    estimator::Ptr{UInt8}
    rows::Csize_t
    rows_used::Csize_t
    rows_missing::Csize_t
    keys::Csize_t
    adjusted_mi::Cdouble
    p_value::Cdouble
    adjusted_reason::Ptr{UInt8}
    warnings::Ptr{Ptr{UInt8}}
    warning_count::Csize_t
    grain::Ptr{UInt8}
    notices::Ptr{Ptr{misketch_notice}}
    notice_count::Csize_t
    mi_low::Cdouble
    mi_high::Cdouble
    interval_reason::Ptr{UInt8}
    json::Ptr{UInt8}
end

struct misketch_forward_options
    struct_size::Csize_t
    threads::Csize_t
    top::Csize_t
    seed::UInt64
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    fill::Bool
    misketch_forward_options(struct_size, threads=0, top=0, seed=0, progress=C_NULL, progress_data=C_NULL,
        fill=0) = new(struct_size, threads, top, seed, progress, progress_data, fill)
end
misketch_forward_options(; threads=0, top=0, seed=0, progress=C_NULL, progress_data=C_NULL, fill=0) =
    misketch_forward_options(sizeof(misketch_forward_options), threads, top, seed, progress, progress_data,
    fill)

struct misketch_forward_step
    struct_size::Csize_t
    column::Csize_t
    gain::Cdouble
    explained::Cdouble
    filler::Bool
end

struct misketch_forward_result
    struct_size::Csize_t
    steps::Ptr{Ptr{misketch_forward_step}}
    step_count::Csize_t
    warnings::Ptr{Ptr{UInt8}}
    warning_count::Csize_t
    notices::Ptr{Ptr{misketch_notice}}
    notice_count::Csize_t
end

struct misketch_hit
    struct_size::Csize_t
    table::Ptr{UInt8}
    query_key::misketch_key
    key::misketch_key
    column::Ptr{UInt8}
    agg::Ptr{UInt8}
    score::Cdouble
    adjusted_mi::Cdouble
    coverage::Cdouble
    p_value::Cdouble
    q_value::Cdouble
    mi::Cdouble
    reason::Ptr{UInt8}
    estimator::Ptr{UInt8}
    rows::UInt64
    keys::Csize_t
    grain::Ptr{UInt8}
    var"where"::Ptr{misketch_option}
    where_count::Csize_t
    doubtful::Bool
    selected::Bool
    gain::Cdouble
    explained::Cdouble
    stand_ins::Ptr{Ptr{UInt8}}
    stand_in_count::Csize_t
    shape::Ptr{UInt8}
    plan::Ptr{misketch_plan}
    via::Ptr{Ptr{misketch_via}}
    via_count::Csize_t
    filler::Bool
    misketch_hit(struct_size, table=C_NULL, query_key=0, key=0, column=C_NULL, agg=C_NULL, score=0,
        adjusted_mi=0, coverage=0, p_value=0, q_value=0, mi=0, reason=C_NULL, estimator=C_NULL, rows=0,
        keys=0, grain=C_NULL, var"where"=C_NULL, where_count=0, doubtful=0, selected=0, gain=0, explained=0,
        stand_ins=C_NULL, stand_in_count=0, shape=C_NULL, plan=C_NULL, via=C_NULL, via_count=0, filler=0) =
        new(struct_size, table, query_key, key, column, agg, score, adjusted_mi, coverage, p_value, q_value,
        mi, reason, estimator, rows, keys, grain, var"where", where_count, doubtful, selected, gain,
        explained, stand_ins, stand_in_count, shape, plan, via, via_count, filler)
end
misketch_hit(; table=C_NULL, query_key=0, key=0, column=C_NULL, agg=C_NULL, score=0, adjusted_mi=0,
    coverage=0, p_value=0, q_value=0, mi=0, reason=C_NULL, estimator=C_NULL, rows=0, keys=0, grain=C_NULL,
    var"where"=C_NULL, where_count=0, doubtful=0, selected=0, gain=0, explained=0, stand_ins=C_NULL,
    stand_in_count=0, shape=C_NULL, plan=C_NULL, via=C_NULL, via_count=0, filler=0) =
    misketch_hit(sizeof(misketch_hit), table, query_key, key, column, agg, score, adjusted_mi, coverage,
    p_value, q_value, mi, reason, estimator, rows, keys, grain, var"where", where_count, doubtful, selected,
    gain, explained, stand_ins, stand_in_count, shape, plan, via, via_count, filler)

struct misketch_index_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    misketch_index_options(struct_size, threads=0, flags=0, settings=C_NULL, setting_count=0, progress=C_NULL,
        progress_data=C_NULL) = new(struct_size, threads, flags, settings, setting_count, progress,
        progress_data)
end
misketch_index_options(; threads=0, flags=0, settings=C_NULL, setting_count=0, progress=C_NULL,
    progress_data=C_NULL) = misketch_index_options(sizeof(misketch_index_options), threads, flags, settings,
    setting_count, progress, progress_data)

struct misketch_index_report
    struct_size::Csize_t
    tables::Csize_t
    tables_added::Csize_t
    tables_updated::Csize_t
    tables_unchanged::Csize_t
    tables_removed::Csize_t
    bytes::UInt64
    skipped::Ptr{Ptr{misketch_skipped}}
    skipped_count::Csize_t
    warnings::Ptr{Ptr{UInt8}}
    warning_count::Csize_t
    notices::Ptr{Ptr{misketch_notice}}
    notice_count::Csize_t
    skipped_notices::Ptr{Ptr{misketch_notice}}
    skipped_notice_count::Csize_t
    json::Ptr{UInt8}
end

struct misketch_search_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
    top::Csize_t
    estimator::Ptr{UInt8}
    options::Ptr{misketch_option}
    option_count::Csize_t
    settings::Ptr{misketch_option}
    setting_count::Csize_t
    progress::Ptr{Cvoid}
    progress_data::Ptr{Cvoid}
    misketch_search_options(struct_size, threads=0, flags=0, top=0, estimator=C_NULL, options=C_NULL,
        option_count=0, settings=C_NULL, setting_count=0, progress=C_NULL, progress_data=C_NULL) =
        new(struct_size, threads, flags, top, estimator, options, option_count, settings, setting_count,
        progress, progress_data)
end
misketch_search_options(; threads=0, flags=0, top=0, estimator=C_NULL, options=C_NULL, option_count=0,
    settings=C_NULL, setting_count=0, progress=C_NULL, progress_data=C_NULL) =
    misketch_search_options(sizeof(misketch_search_options), threads, flags, top, estimator, options,
    option_count, settings, setting_count, progress, progress_data)

struct misketch_search_result
    struct_size::Csize_t
    hits::Ptr{Ptr{misketch_hit}}
    hit_count::Csize_t
    reason::Ptr{UInt8}
    tables::Csize_t
    scored::Csize_t
    skipped::Ptr{Ptr{misketch_skipped}}
    skipped_count::Csize_t
    warnings::Ptr{Ptr{UInt8}}
    warning_count::Csize_t
    doubtful::Ptr{Ptr{misketch_hit}}
    doubtful_count::Csize_t
    advice::Ptr{UInt8}
    notices::Ptr{Ptr{misketch_notice}}
    notice_count::Csize_t
    skipped_notices::Ptr{Ptr{misketch_notice}}
    skipped_notice_count::Csize_t
    query_keys::Ptr{misketch_key}
    query_key_count::Csize_t
    json::Ptr{UInt8}
    html::Ptr{UInt8}
end

misketch_version() =
    @guarded ccall((:misketch_version, library), Ptr{UInt8}, ())

misketch_registry_check(registry, role, name, options, option_count, out, error) =
    @guarded ccall((:misketch_registry_check, library), Int32, (Ptr{misketch_registry}, Cstring, Cstring,
        Ptr{misketch_option}, Csize_t, Ptr{Ptr{misketch_check_report}}, Ptr{Ptr{misketch_error}}), registry,
        role, name, options, option_count, out, error)

misketch_check_report_free(report) =
    @guarded ccall((:misketch_check_report_free, library), Cvoid, (Ptr{misketch_check_report},), report)

misketch_numbers(values, rows) =
    @guarded ccall((:misketch_numbers, library), misketch_column, (Ptr{Cdouble}, Csize_t), values, rows)

misketch_integers(values, rows) =
    @guarded ccall((:misketch_integers, library), misketch_column, (Ptr{Int64}, Csize_t), values, rows)

misketch_vectors(values, rows, width) =
    @guarded ccall((:misketch_vectors, library), misketch_column, (Ptr{Cdouble}, Csize_t, Csize_t), values,
        rows, width)

misketch_text(values, rows) =
    @guarded ccall((:misketch_text, library), misketch_column, (Ptr{Ptr{UInt8}}, Csize_t), values, rows)

misketch_codes(values, rows) =
    @guarded ccall((:misketch_codes, library), misketch_column, (Ptr{UInt32}, Csize_t), values, rows)

misketch_error_code(error) =
    @guarded ccall((:misketch_error_code, library), Int32, (Ptr{misketch_error},), error)

misketch_error_message(error) =
    @guarded ccall((:misketch_error_message, library), Ptr{UInt8}, (Ptr{misketch_error},), error)

misketch_error_free(error) =
    @guarded ccall((:misketch_error_free, library), Cvoid, (Ptr{misketch_error},), error)

misketch_estimator_new(registry, name, options, option_count, out, error) =
    @guarded ccall((:misketch_estimator_new, library), Int32, (Ptr{misketch_registry}, Cstring,
        Ptr{misketch_option}, Csize_t, Ptr{Ptr{misketch_estimator}}, Ptr{Ptr{misketch_error}}), registry,
        name, options, option_count, out, error)

misketch_mutual_info(estimator, x, y, out, error) =
    @guarded ccall((:misketch_mutual_info, library), Int32, (Ptr{misketch_estimator}, Ptr{misketch_column},
        Ptr{misketch_column}, Ptr{misketch_mi}, Ptr{Ptr{misketch_error}}), estimator, x, y, out, error)

misketch_conditional_mutual_info(estimator, x, y, given, given_count, out, error) =
    @guarded ccall((:misketch_conditional_mutual_info, library), Int32, (Ptr{misketch_estimator},
        Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_column}, Csize_t, Ptr{misketch_mi},
        Ptr{Ptr{misketch_error}}), estimator, x, y, given, given_count, out, error)

misketch_mi_is_sparse(mi) =
    @guarded ccall((:misketch_mi_is_sparse, library), Bool, (Ptr{misketch_mi},), mi)

misketch_estimator_free(estimator) =
    @guarded ccall((:misketch_estimator_free, library), Cvoid, (Ptr{misketch_estimator},), estimator)

misketch_mutual_info_interval(estimator, x, y, options, out, error) =
    @guarded ccall((:misketch_mutual_info_interval, library), Int32, (Ptr{misketch_estimator},
        Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_interval_options}, Ptr{misketch_interval},
        Ptr{Ptr{misketch_error}}), estimator, x, y, options, out, error)

misketch_independence_test(estimator, x, y, options, out, error) =
    @guarded ccall((:misketch_independence_test, library), Int32, (Ptr{misketch_estimator},
        Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_test_options}, Ptr{misketch_independence},
        Ptr{Ptr{misketch_error}}), estimator, x, y, options, out, error)

misketch_mutual_info_matrix(estimator, columns, count, out, statuses, error) =
    @guarded ccall((:misketch_mutual_info_matrix, library), Int32, (Ptr{misketch_estimator},
        Ptr{misketch_column}, Csize_t, Ptr{misketch_mi}, Ptr{Int32}, Ptr{Ptr{misketch_error}}), estimator,
        columns, count, out, statuses, error)

misketch_entropy(column, out, error) =
    @guarded ccall((:misketch_entropy, library), Int32, (Ptr{misketch_column}, Ptr{Cdouble},
        Ptr{Ptr{misketch_error}}), column, out, error)

misketch_normalized_mi(estimator, x, y, out, error) =
    @guarded ccall((:misketch_normalized_mi, library), Int32, (Ptr{misketch_estimator}, Ptr{misketch_column},
        Ptr{misketch_column}, Ptr{Cdouble}, Ptr{Ptr{misketch_error}}), estimator, x, y, out, error)

misketch_q_values(p_values, count, out, error) =
    @guarded ccall((:misketch_q_values, library), Int32, (Ptr{Cdouble}, Csize_t, Ptr{Cdouble},
        Ptr{Ptr{misketch_error}}), p_values, count, out, error)

misketch_registry_new(out, error) =
    @guarded ccall((:misketch_registry_new, library), Int32, (Ptr{Ptr{misketch_registry}},
        Ptr{Ptr{misketch_error}}), out, error)

misketch_registry_load_plugin(registry, path, error) =
    @guarded ccall((:misketch_registry_load_plugin, library), Int32, (Ptr{misketch_registry}, Cstring,
        Ptr{Ptr{misketch_error}}), registry, path, error)

misketch_registry_add_estimator(registry, definition, error) =
    @guarded ccall((:misketch_registry_add_estimator, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_estimator_def}, Ptr{Ptr{misketch_error}}), registry, definition, error)

misketch_registry_add_hasher(registry, definition, error) =
    @guarded ccall((:misketch_registry_add_hasher, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_hasher_def}, Ptr{Ptr{misketch_error}}), registry, definition, error)

misketch_registry_add_sampler(registry, definition, error) =
    @guarded ccall((:misketch_registry_add_sampler, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_sampler_def}, Ptr{Ptr{misketch_error}}), registry, definition, error)

misketch_registry_add_aggregator(registry, definition, error) =
    @guarded ccall((:misketch_registry_add_aggregator, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_aggregator_def}, Ptr{Ptr{misketch_error}}), registry, definition, error)

misketch_registry_list(registry, out, error) =
    @guarded ccall((:misketch_registry_list, library), Int32, (Ptr{misketch_registry},
        Ptr{Ptr{misketch_listing}}, Ptr{Ptr{misketch_error}}), registry, out, error)

misketch_listing_free(listing) =
    @guarded ccall((:misketch_listing_free, library), Cvoid, (Ptr{misketch_listing},), listing)

misketch_registry_free(registry) =
    @guarded ccall((:misketch_registry_free, library), Cvoid, (Ptr{misketch_registry},), registry)

misketch_key_adjusted(key, key_count, feature, target, options, out, error) =
    @guarded ccall((:misketch_key_adjusted, library), Int32, (Ptr{misketch_column}, Csize_t,
        Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_sketch_options}, Ptr{misketch_adjusted},
        Ptr{Ptr{misketch_error}}), key, key_count, feature, target, options, out, error)

misketch_key_adjusted_in_order(key, order, key_count, feature, target, options, out, error) =
    @guarded ccall((:misketch_key_adjusted_in_order, library), Int32, (Ptr{misketch_column}, Ptr{UInt32},
        Csize_t, Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_sketch_options},
        Ptr{misketch_ordered}, Ptr{Ptr{misketch_error}}), key, order, key_count, feature, target, options,
        out, error)

misketch_joined_key_adjusted(joined, out, error) =
    @guarded ccall((:misketch_joined_key_adjusted, library), Int32, (Ptr{misketch_joined},
        Ptr{misketch_adjusted}, Ptr{Ptr{misketch_error}}), joined, out, error)

misketch_join(target, candidate, feature, out, error) =
    @guarded ccall((:misketch_join, library), Int32, (Ptr{misketch_target}, Ptr{misketch_candidate}, Cstring,
        Ptr{Ptr{misketch_joined}}, Ptr{Ptr{misketch_error}}), target, candidate, feature, out, error)

misketch_join_by(target, candidate, feature, agg, out, error) =
    @guarded ccall((:misketch_join_by, library), Int32, (Ptr{misketch_target}, Ptr{misketch_candidate},
        Cstring, Cstring, Ptr{Ptr{misketch_joined}}, Ptr{Ptr{misketch_error}}), target, candidate, feature,
        agg, out, error)

misketch_candidate_merge(registry, first, later, out, error) =
    @guarded ccall((:misketch_candidate_merge, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_candidate}, Ptr{misketch_candidate}, Ptr{Ptr{misketch_candidate}},
        Ptr{Ptr{misketch_error}}), registry, first, later, out, error)

misketch_candidate_without_states(sketch, out, error) =
    @guarded ccall((:misketch_candidate_without_states, library), Int32, (Ptr{misketch_candidate},
        Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_joined_free(joined) =
    @guarded ccall((:misketch_joined_free, library), Cvoid, (Ptr{misketch_joined},), joined)

misketch_target_free(sketch) =
    @guarded ccall((:misketch_target_free, library), Cvoid, (Ptr{misketch_target},), sketch)

misketch_candidate_free(sketch) =
    @guarded ccall((:misketch_candidate_free, library), Cvoid, (Ptr{misketch_candidate},), sketch)

misketch_target_builder_new(registry, options, kind, out, error) =
    @guarded ccall((:misketch_target_builder_new, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_sketch_options}, UInt32, Ptr{Ptr{misketch_target_builder}}, Ptr{Ptr{misketch_error}}),
        registry, options, kind, out, error)

misketch_target_builder_push(builder, key, key_count, target, error) =
    @guarded ccall((:misketch_target_builder_push, library), Int32, (Ptr{misketch_target_builder},
        Ptr{misketch_column}, Csize_t, Ptr{misketch_column}, Ptr{Ptr{misketch_error}}), builder, key,
        key_count, target, error)

misketch_target_builder_finish(builder, out, error) =
    @guarded ccall((:misketch_target_builder_finish, library), Int32, (Ptr{misketch_target_builder},
        Ptr{Ptr{misketch_target}}, Ptr{Ptr{misketch_error}}), builder, out, error)

misketch_target_builder_free(builder) =
    @guarded ccall((:misketch_target_builder_free, library), Cvoid, (Ptr{misketch_target_builder},), builder)

misketch_candidate_builder_new(registry, options, features, feature_count, out, error) =
    @guarded ccall((:misketch_candidate_builder_new, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_sketch_options}, Ptr{misketch_feature}, Csize_t, Ptr{Ptr{misketch_candidate_builder}},
        Ptr{Ptr{misketch_error}}), registry, options, features, feature_count, out, error)

misketch_candidate_builder_push(builder, key, key_count, features, feature_count, error) =
    @guarded ccall((:misketch_candidate_builder_push, library), Int32, (Ptr{misketch_candidate_builder},
        Ptr{misketch_column}, Csize_t, Ptr{misketch_column}, Csize_t, Ptr{Ptr{misketch_error}}), builder, key,
        key_count, features, feature_count, error)

misketch_candidate_builder_finish(builder, out, error) =
    @guarded ccall((:misketch_candidate_builder_finish, library), Int32, (Ptr{misketch_candidate_builder},
        Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}), builder, out, error)

misketch_candidate_builder_free(builder) =
    @guarded ccall((:misketch_candidate_builder_free, library), Cvoid, (Ptr{misketch_candidate_builder},),
        builder)

misketch_target_info(sketch, out, error) =
    @guarded ccall((:misketch_target_info, library), Int32, (Ptr{misketch_target},
        Ptr{Ptr{misketch_sketch_info}}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_candidate_info(sketch, out, error) =
    @guarded ccall((:misketch_candidate_info, library), Int32, (Ptr{misketch_candidate},
        Ptr{Ptr{misketch_sketch_info}}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_sketch_info_free(info) =
    @guarded ccall((:misketch_sketch_info_free, library), Cvoid, (Ptr{misketch_sketch_info},), info)

misketch_candidate_distinct_keys(sketch, out, error) =
    @guarded ccall((:misketch_candidate_distinct_keys, library), Int32, (Ptr{misketch_candidate},
        Ptr{Cdouble}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_candidate_containment(sketch, other, out, error) =
    @guarded ccall((:misketch_candidate_containment, library), Int32, (Ptr{misketch_candidate},
        Ptr{misketch_candidate}, Ptr{Cdouble}, Ptr{Ptr{misketch_error}}), sketch, other, out, error)

misketch_target_to_bytes(sketch, out, error) =
    @guarded ccall((:misketch_target_to_bytes, library), Int32, (Ptr{misketch_target},
        Ptr{Ptr{misketch_bytes}}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_target_from_bytes(data, length, out, error) =
    @guarded ccall((:misketch_target_from_bytes, library), Int32, (Ptr{UInt8}, Csize_t,
        Ptr{Ptr{misketch_target}}, Ptr{Ptr{misketch_error}}), data, length, out, error)

misketch_target_save(sketch, path, error) =
    @guarded ccall((:misketch_target_save, library), Int32, (Ptr{misketch_target}, Cstring,
        Ptr{Ptr{misketch_error}}), sketch, path, error)

misketch_target_load(path, out, error) =
    @guarded ccall((:misketch_target_load, library), Int32, (Cstring, Ptr{Ptr{misketch_target}},
        Ptr{Ptr{misketch_error}}), path, out, error)

misketch_candidate_to_bytes(sketch, out, error) =
    @guarded ccall((:misketch_candidate_to_bytes, library), Int32, (Ptr{misketch_candidate},
        Ptr{Ptr{misketch_bytes}}, Ptr{Ptr{misketch_error}}), sketch, out, error)

misketch_candidate_from_bytes(data, length, out, error) =
    @guarded ccall((:misketch_candidate_from_bytes, library), Int32, (Ptr{UInt8}, Csize_t,
        Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}), data, length, out, error)

misketch_candidate_save(sketch, path, error) =
    @guarded ccall((:misketch_candidate_save, library), Int32, (Ptr{misketch_candidate}, Cstring,
        Ptr{Ptr{misketch_error}}), sketch, path, error)

misketch_candidate_load(path, out, error) =
    @guarded ccall((:misketch_candidate_load, library), Int32, (Cstring, Ptr{Ptr{misketch_candidate}},
        Ptr{Ptr{misketch_error}}), path, out, error)

misketch_bytes_free(bytes) =
    @guarded ccall((:misketch_bytes_free, library), Cvoid, (Ptr{misketch_bytes},), bytes)

misketch_apply(registry, plan, table, path, options, out, error) =
    @guarded ccall((:misketch_apply, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_plan},
        Ptr{misketch_table}, Cstring, Ptr{misketch_apply_options}, Ptr{Ptr{misketch_augment_report}},
        Ptr{Ptr{misketch_error}}), registry, plan, table, path, options, out, error)

misketch_apply_to_arrow(registry, plan, table, stream, options, out, error) =
    @guarded ccall((:misketch_apply_to_arrow, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_plan},
        Ptr{misketch_table}, Ptr{ArrowArrayStream}, Ptr{misketch_apply_options},
        Ptr{Ptr{misketch_augment_report}}, Ptr{Ptr{misketch_error}}), registry, plan, table, stream, options,
        out, error)

misketch_apply_to_columns(registry, plan, table, options, out, error) =
    @guarded ccall((:misketch_apply_to_columns, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_plan},
        Ptr{misketch_table}, Ptr{misketch_apply_options}, Ptr{Ptr{misketch_augment_report}},
        Ptr{Ptr{misketch_error}}), registry, plan, table, options, out, error)

misketch_augment(registry, query, lake, path, options, out, error) =
    @guarded ccall((:misketch_augment, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_query},
        Ptr{misketch_lake}, Cstring, Ptr{misketch_augment_options}, Ptr{Ptr{misketch_augment_report}},
        Ptr{Ptr{misketch_error}}), registry, query, lake, path, options, out, error)

misketch_augment_to_arrow(registry, query, lake, stream, options, out, error) =
    @guarded ccall((:misketch_augment_to_arrow, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_query},
        Ptr{misketch_lake}, Ptr{ArrowArrayStream}, Ptr{misketch_augment_options},
        Ptr{Ptr{misketch_augment_report}}, Ptr{Ptr{misketch_error}}), registry, query, lake, stream, options,
        out, error)

misketch_augment_to_columns(registry, query, lake, options, out, error) =
    @guarded ccall((:misketch_augment_to_columns, library), Int32, (Ptr{misketch_registry},
        Ptr{misketch_query}, Ptr{misketch_lake}, Ptr{misketch_augment_options},
        Ptr{Ptr{misketch_augment_report}}, Ptr{Ptr{misketch_error}}), registry, query, lake, options, out,
        error)

misketch_added_field(added, name, out, error) =
    @guarded ccall((:misketch_added_field, library), Int32, (Ptr{misketch_added}, Cstring, Ptr{Ptr{UInt8}},
        Ptr{Ptr{misketch_error}}), added, name, out, error)

misketch_augment_report_free(report) =
    @guarded ccall((:misketch_augment_report_free, library), Cvoid, (Ptr{misketch_augment_report},), report)

misketch_table_describe(registry, table, options, out, error) =
    @guarded ccall((:misketch_table_describe, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_table},
        Ptr{misketch_lake_options}, Ptr{Ptr{misketch_bytes}}, Ptr{Ptr{misketch_error}}), registry, table,
        options, out, error)

misketch_index_describe(path, out, error) =
    @guarded ccall((:misketch_index_describe, library), Int32, (Cstring, Ptr{Ptr{misketch_bytes}},
        Ptr{Ptr{misketch_error}}), path, out, error)

misketch_estimate(registry, query, candidate, feature, options, out, error) =
    @guarded ccall((:misketch_estimate, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_query},
        Ptr{misketch_table}, Cstring, Ptr{misketch_estimate_options}, Ptr{Ptr{misketch_estimate_result}},
        Ptr{Ptr{misketch_error}}), registry, query, candidate, feature, options, out, error)

misketch_estimate_result_free(result) =
    @guarded ccall((:misketch_estimate_result_free, library), Cvoid, (Ptr{misketch_estimate_result},), result)

misketch_forward_select(columns, column_count, target, options, out, error) =
    @guarded ccall((:misketch_forward_select, library), Int32, (Ptr{misketch_column}, Csize_t,
        Ptr{misketch_column}, Ptr{misketch_forward_options}, Ptr{Ptr{misketch_forward_result}},
        Ptr{Ptr{misketch_error}}), columns, column_count, target, options, out, error)

misketch_forward_result_free(result) =
    @guarded ccall((:misketch_forward_result_free, library), Cvoid, (Ptr{misketch_forward_result},), result)

misketch_hit_field(hit, name, out, error) =
    @guarded ccall((:misketch_hit_field, library), Int32, (Ptr{misketch_hit}, Cstring, Ptr{Ptr{UInt8}},
        Ptr{Ptr{misketch_error}}), hit, name, out, error)

misketch_index(registry, lake, path, options, out, error) =
    @guarded ccall((:misketch_index, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_lake}, Cstring,
        Ptr{misketch_index_options}, Ptr{Ptr{misketch_index_report}}, Ptr{Ptr{misketch_error}}), registry,
        lake, path, options, out, error)

misketch_index_verify(path, error) =
    @guarded ccall((:misketch_index_verify, library), Int32, (Cstring, Ptr{Ptr{misketch_error}}), path, error)

misketch_index_report_free(report) =
    @guarded ccall((:misketch_index_report_free, library), Cvoid, (Ptr{misketch_index_report},), report)

misketch_lake_open(path, options, out, error) =
    @guarded ccall((:misketch_lake_open, library), Int32, (Cstring, Ptr{misketch_lake_options},
        Ptr{Ptr{misketch_lake}}, Ptr{Ptr{misketch_error}}), path, options, out, error)

misketch_lake_open_cached(path, options, out, error) =
    @guarded ccall((:misketch_lake_open_cached, library), Int32, (Cstring, Ptr{misketch_lake_options},
        Ptr{Ptr{misketch_lake}}, Ptr{Ptr{misketch_error}}), path, options, out, error)

misketch_lake_from_tables(tables, table_count, options, out, error) =
    @guarded ccall((:misketch_lake_from_tables, library), Int32, (Ptr{Ptr{misketch_table}}, Csize_t,
        Ptr{misketch_lake_options}, Ptr{Ptr{misketch_lake}}, Ptr{Ptr{misketch_error}}), tables, table_count,
        options, out, error)

misketch_lake_free(lake) =
    @guarded ccall((:misketch_lake_free, library), Cvoid, (Ptr{misketch_lake},), lake)

misketch_plan_load(path, out, error) =
    @guarded ccall((:misketch_plan_load, library), Int32, (Cstring, Ptr{Ptr{misketch_plan}},
        Ptr{Ptr{misketch_error}}), path, out, error)

misketch_plan_save(plan, path, error) =
    @guarded ccall((:misketch_plan_save, library), Int32, (Ptr{misketch_plan}, Cstring,
        Ptr{Ptr{misketch_error}}), plan, path, error)

misketch_plan_from_json(json, out, error) =
    @guarded ccall((:misketch_plan_from_json, library), Int32, (Cstring, Ptr{Ptr{misketch_plan}},
        Ptr{Ptr{misketch_error}}), json, out, error)

misketch_plan_to_json(plan, out, error) =
    @guarded ccall((:misketch_plan_to_json, library), Int32, (Ptr{misketch_plan}, Ptr{Ptr{misketch_bytes}},
        Ptr{Ptr{misketch_error}}), plan, out, error)

misketch_plan_merge(plans, plan_count, out, error) =
    @guarded ccall((:misketch_plan_merge, library), Int32, (Ptr{Ptr{misketch_plan}}, Csize_t,
        Ptr{Ptr{misketch_plan}}, Ptr{Ptr{misketch_error}}), plans, plan_count, out, error)

misketch_plan_free(plan) =
    @guarded ccall((:misketch_plan_free, library), Cvoid, (Ptr{misketch_plan},), plan)

misketch_search(registry, query, lake, options, out, error) =
    @guarded ccall((:misketch_search, library), Int32, (Ptr{misketch_registry}, Ptr{misketch_query},
        Ptr{misketch_lake}, Ptr{misketch_search_options}, Ptr{Ptr{misketch_search_result}},
        Ptr{Ptr{misketch_error}}), registry, query, lake, options, out, error)

misketch_plan_from_hits(hits, hit_count, out, error) =
    @guarded ccall((:misketch_plan_from_hits, library), Int32, (Ptr{Ptr{misketch_hit}}, Csize_t,
        Ptr{Ptr{misketch_plan}}, Ptr{Ptr{misketch_error}}), hits, hit_count, out, error)

misketch_search_result_free(result) =
    @guarded ccall((:misketch_search_result_free, library), Cvoid, (Ptr{misketch_search_result},), result)

misketch_table_open(path, out, error) =
    @guarded ccall((:misketch_table_open, library), Int32, (Cstring, Ptr{Ptr{misketch_table}},
        Ptr{Ptr{misketch_error}}), path, out, error)

misketch_table_from_columns(name, names, columns, column_count, out, error) =
    @guarded ccall((:misketch_table_from_columns, library), Int32, (Cstring, Ptr{Ptr{UInt8}},
        Ptr{misketch_column}, Csize_t, Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}), name, names,
        columns, column_count, out, error)

misketch_table_from_arrow(name, stream, out, error) =
    @guarded ccall((:misketch_table_from_arrow, library), Int32, (Cstring, Ptr{ArrowArrayStream},
        Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}), name, stream, out, error)

misketch_table_from_arrow_once(name, stream, out, error) =
    @guarded ccall((:misketch_table_from_arrow_once, library), Int32, (Cstring, Ptr{ArrowArrayStream},
        Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}), name, stream, out, error)

misketch_table_free(table) =
    @guarded ccall((:misketch_table_free, library), Cvoid, (Ptr{misketch_table},), table)
