# The constants and structs of misketch.h. check.py compares them with the header.

const MISKETCH_THREAD_SAFE = 1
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
const MISKETCH_EXACT = 1
const MISKETCH_ALL = 2
const MISKETCH_SORT_BY_MI = 4
const MISKETCH_PRUNE = 8
const MISKETCH_ESCAPE_FORMULAS = 16

struct misketch_candidate end
struct misketch_candidate_builder end
struct misketch_error end
struct misketch_estimator end
struct misketch_lake end
struct misketch_registry end
struct misketch_table end
struct misketch_target end
struct misketch_target_builder end
struct ArrowArrayStream end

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

struct misketch_option
    name::Ptr{UInt8}
    value::Ptr{UInt8}
end

struct misketch_mi
    mi::Cdouble
    mi_raw::Cdouble
    rows::Csize_t
    estimator::Ptr{UInt8}
    reserved::NTuple{4,UInt64}
end

struct misketch_adjusted
    adjusted_mi::Cdouble
    p_value::Cdouble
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
end

struct misketch_bytes
    data::Ptr{UInt8}
    length::Csize_t
end

struct misketch_key
    columns::Ptr{Ptr{UInt8}}
    column_count::Csize_t
end

struct misketch_query
    struct_size::Csize_t
    table::Ptr{misketch_table}
    keys::Ptr{misketch_key}
    key_count::Csize_t
    target::Ptr{UInt8}
    read::Ptr{misketch_option}
    read_count::Csize_t
end

struct misketch_augment_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
    top::Csize_t
    columns::Ptr{Ptr{UInt8}}
    column_count::Csize_t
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
end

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
end

struct misketch_index_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
end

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
end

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
end

struct misketch_search_options
    struct_size::Csize_t
    threads::Csize_t
    flags::UInt64
    top::Csize_t
    estimator::Ptr{UInt8}
    options::Ptr{misketch_option}
    option_count::Csize_t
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
end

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
end
