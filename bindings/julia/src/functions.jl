# One function for each of misketch.h. check.py compares them with the header.

misketch_version() =
    ccall((:misketch_version, library), Ptr{UInt8}, ())

misketch_numbers(values, rows) =
    ccall((:misketch_numbers, library), misketch_column, (Ptr{Cdouble}, Csize_t), values, rows)

misketch_integers(values, rows) =
    ccall((:misketch_integers, library), misketch_column, (Ptr{Int64}, Csize_t), values, rows)

misketch_vectors(values, rows, width) =
    ccall((:misketch_vectors, library), misketch_column,
        (Ptr{Cdouble}, Csize_t, Csize_t),
        values, rows, width)

misketch_text(values, rows) =
    ccall((:misketch_text, library), misketch_column, (Ptr{Ptr{UInt8}}, Csize_t), values, rows)

misketch_codes(values, rows) =
    ccall((:misketch_codes, library), misketch_column, (Ptr{UInt32}, Csize_t), values, rows)

misketch_error_code(error) =
    ccall((:misketch_error_code, library), Int32, (Ptr{misketch_error},), error)

misketch_error_message(error) =
    ccall((:misketch_error_message, library), Ptr{UInt8}, (Ptr{misketch_error},), error)

misketch_error_free(error) =
    ccall((:misketch_error_free, library), Cvoid, (Ptr{misketch_error},), error)

misketch_estimator_new(registry, name, options, option_count, out, error) =
    ccall((:misketch_estimator_new, library), Int32,
        (Ptr{misketch_registry}, Cstring, Ptr{misketch_option}, Csize_t, Ptr{Ptr{misketch_estimator}},
         Ptr{Ptr{misketch_error}}),
        registry, name, options, option_count, out, error)

misketch_mutual_info(estimator, x, y, out, error) =
    ccall((:misketch_mutual_info, library), Int32,
        (Ptr{misketch_estimator}, Ptr{misketch_column}, Ptr{misketch_column}, Ptr{misketch_mi},
         Ptr{Ptr{misketch_error}}),
        estimator, x, y, out, error)

misketch_estimator_free(estimator) =
    ccall((:misketch_estimator_free, library), Cvoid, (Ptr{misketch_estimator},), estimator)

misketch_key_adjusted(key, key_count, feature, target, options, out, error) =
    ccall((:misketch_key_adjusted, library), Int32,
        (Ptr{misketch_column}, Csize_t, Ptr{misketch_column}, Ptr{misketch_column},
         Ptr{misketch_sketch_options}, Ptr{misketch_adjusted}, Ptr{Ptr{misketch_error}}),
        key, key_count, feature, target, options, out, error)

misketch_joined_key_adjusted(joined, out, error) =
    ccall((:misketch_joined_key_adjusted, library), Int32,
        (Ptr{misketch_joined}, Ptr{misketch_adjusted}, Ptr{Ptr{misketch_error}}),
        joined, out, error)

misketch_registry_new(out, error) =
    ccall((:misketch_registry_new, library), Int32,
        (Ptr{Ptr{misketch_registry}}, Ptr{Ptr{misketch_error}}),
        out, error)

misketch_registry_load_plugin(registry, path, error) =
    ccall((:misketch_registry_load_plugin, library), Int32,
        (Ptr{misketch_registry}, Cstring, Ptr{Ptr{misketch_error}}),
        registry, path, error)

misketch_registry_add_estimator(registry, definition, error) =
    ccall((:misketch_registry_add_estimator, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_estimator_def}, Ptr{Ptr{misketch_error}}),
        registry, definition, error)

misketch_registry_list(registry, out, error) =
    ccall((:misketch_registry_list, library), Int32,
        (Ptr{misketch_registry}, Ptr{Ptr{misketch_listing}}, Ptr{Ptr{misketch_error}}),
        registry, out, error)

misketch_listing_free(listing) =
    ccall((:misketch_listing_free, library), Cvoid, (Ptr{misketch_listing},), listing)

misketch_registry_free(registry) =
    ccall((:misketch_registry_free, library), Cvoid, (Ptr{misketch_registry},), registry)

misketch_join(target, candidate, feature, out, error) =
    ccall((:misketch_join, library), Int32,
        (Ptr{misketch_target}, Ptr{misketch_candidate}, Cstring, Ptr{Ptr{misketch_joined}},
         Ptr{Ptr{misketch_error}}),
        target, candidate, feature, out, error)

misketch_candidate_merge(registry, first, later, out, error) =
    ccall((:misketch_candidate_merge, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_candidate}, Ptr{misketch_candidate},
         Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}),
        registry, first, later, out, error)

misketch_joined_free(joined) =
    ccall((:misketch_joined_free, library), Cvoid, (Ptr{misketch_joined},), joined)

misketch_target_free(sketch) =
    ccall((:misketch_target_free, library), Cvoid, (Ptr{misketch_target},), sketch)

misketch_candidate_free(sketch) =
    ccall((:misketch_candidate_free, library), Cvoid, (Ptr{misketch_candidate},), sketch)

misketch_target_builder_new(registry, options, kind, out, error) =
    ccall((:misketch_target_builder_new, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_sketch_options}, UInt32, Ptr{Ptr{misketch_target_builder}},
         Ptr{Ptr{misketch_error}}),
        registry, options, kind, out, error)

misketch_target_builder_push(builder, key, key_count, target, error) =
    ccall((:misketch_target_builder_push, library), Int32,
        (Ptr{misketch_target_builder}, Ptr{misketch_column}, Csize_t, Ptr{misketch_column},
         Ptr{Ptr{misketch_error}}),
        builder, key, key_count, target, error)

misketch_target_builder_finish(builder, out, error) =
    ccall((:misketch_target_builder_finish, library), Int32,
        (Ptr{misketch_target_builder}, Ptr{Ptr{misketch_target}}, Ptr{Ptr{misketch_error}}),
        builder, out, error)

misketch_target_builder_free(builder) =
    ccall((:misketch_target_builder_free, library), Cvoid, (Ptr{misketch_target_builder},), builder)

misketch_candidate_builder_new(registry, options, features, feature_count, out, error) =
    ccall((:misketch_candidate_builder_new, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_sketch_options}, Ptr{misketch_feature}, Csize_t,
         Ptr{Ptr{misketch_candidate_builder}}, Ptr{Ptr{misketch_error}}),
        registry, options, features, feature_count, out, error)

misketch_candidate_builder_push(builder, key, key_count, features, feature_count, error) =
    ccall((:misketch_candidate_builder_push, library), Int32,
        (Ptr{misketch_candidate_builder}, Ptr{misketch_column}, Csize_t, Ptr{misketch_column}, Csize_t,
         Ptr{Ptr{misketch_error}}),
        builder, key, key_count, features, feature_count, error)

misketch_candidate_builder_finish(builder, out, error) =
    ccall((:misketch_candidate_builder_finish, library), Int32,
        (Ptr{misketch_candidate_builder}, Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}),
        builder, out, error)

misketch_candidate_builder_free(builder) =
    ccall((:misketch_candidate_builder_free, library), Cvoid, (Ptr{misketch_candidate_builder},), builder)

misketch_target_info(sketch, out, error) =
    ccall((:misketch_target_info, library), Int32,
        (Ptr{misketch_target}, Ptr{Ptr{misketch_sketch_info}}, Ptr{Ptr{misketch_error}}),
        sketch, out, error)

misketch_candidate_info(sketch, out, error) =
    ccall((:misketch_candidate_info, library), Int32,
        (Ptr{misketch_candidate}, Ptr{Ptr{misketch_sketch_info}}, Ptr{Ptr{misketch_error}}),
        sketch, out, error)

misketch_sketch_info_free(info) =
    ccall((:misketch_sketch_info_free, library), Cvoid, (Ptr{misketch_sketch_info},), info)

misketch_target_to_bytes(sketch, out, error) =
    ccall((:misketch_target_to_bytes, library), Int32,
        (Ptr{misketch_target}, Ptr{Ptr{misketch_bytes}}, Ptr{Ptr{misketch_error}}),
        sketch, out, error)

misketch_target_from_bytes(data, length, out, error) =
    ccall((:misketch_target_from_bytes, library), Int32,
        (Ptr{UInt8}, Csize_t, Ptr{Ptr{misketch_target}}, Ptr{Ptr{misketch_error}}),
        data, length, out, error)

misketch_target_save(sketch, path, error) =
    ccall((:misketch_target_save, library), Int32,
        (Ptr{misketch_target}, Cstring, Ptr{Ptr{misketch_error}}),
        sketch, path, error)

misketch_target_load(path, out, error) =
    ccall((:misketch_target_load, library), Int32,
        (Cstring, Ptr{Ptr{misketch_target}}, Ptr{Ptr{misketch_error}}),
        path, out, error)

misketch_candidate_to_bytes(sketch, out, error) =
    ccall((:misketch_candidate_to_bytes, library), Int32,
        (Ptr{misketch_candidate}, Ptr{Ptr{misketch_bytes}}, Ptr{Ptr{misketch_error}}),
        sketch, out, error)

misketch_candidate_from_bytes(data, length, out, error) =
    ccall((:misketch_candidate_from_bytes, library), Int32,
        (Ptr{UInt8}, Csize_t, Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}),
        data, length, out, error)

misketch_candidate_save(sketch, path, error) =
    ccall((:misketch_candidate_save, library), Int32,
        (Ptr{misketch_candidate}, Cstring, Ptr{Ptr{misketch_error}}),
        sketch, path, error)

misketch_candidate_load(path, out, error) =
    ccall((:misketch_candidate_load, library), Int32,
        (Cstring, Ptr{Ptr{misketch_candidate}}, Ptr{Ptr{misketch_error}}),
        path, out, error)

misketch_bytes_free(bytes) =
    ccall((:misketch_bytes_free, library), Cvoid, (Ptr{misketch_bytes},), bytes)

misketch_augment(registry, query, lake, path, options, out, error) =
    ccall((:misketch_augment, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_query}, Ptr{misketch_lake}, Cstring,
         Ptr{misketch_augment_options}, Ptr{Ptr{misketch_augment_report}}, Ptr{Ptr{misketch_error}}),
        registry, query, lake, path, options, out, error)

misketch_augment_to_arrow(registry, query, lake, stream, options, out, error) =
    ccall((:misketch_augment_to_arrow, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_query}, Ptr{misketch_lake}, Ptr{ArrowArrayStream},
         Ptr{misketch_augment_options}, Ptr{Ptr{misketch_augment_report}}, Ptr{Ptr{misketch_error}}),
        registry, query, lake, stream, options, out, error)

misketch_augment_report_free(report) =
    ccall((:misketch_augment_report_free, library), Cvoid, (Ptr{misketch_augment_report},), report)

misketch_index(registry, lake, path, options, out, error) =
    ccall((:misketch_index, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_lake}, Cstring, Ptr{misketch_index_options},
         Ptr{Ptr{misketch_index_report}}, Ptr{Ptr{misketch_error}}),
        registry, lake, path, options, out, error)

misketch_index_report_free(report) =
    ccall((:misketch_index_report_free, library), Cvoid, (Ptr{misketch_index_report},), report)

misketch_lake_open(path, options, out, error) =
    ccall((:misketch_lake_open, library), Int32,
        (Cstring, Ptr{misketch_lake_options}, Ptr{Ptr{misketch_lake}}, Ptr{Ptr{misketch_error}}),
        path, options, out, error)

misketch_lake_from_tables(tables, table_count, options, out, error) =
    ccall((:misketch_lake_from_tables, library), Int32,
        (Ptr{Ptr{misketch_table}}, Csize_t, Ptr{misketch_lake_options}, Ptr{Ptr{misketch_lake}},
         Ptr{Ptr{misketch_error}}),
        tables, table_count, options, out, error)

misketch_lake_free(lake) =
    ccall((:misketch_lake_free, library), Cvoid, (Ptr{misketch_lake},), lake)

misketch_search(registry, query, lake, options, out, error) =
    ccall((:misketch_search, library), Int32,
        (Ptr{misketch_registry}, Ptr{misketch_query}, Ptr{misketch_lake}, Ptr{misketch_search_options},
         Ptr{Ptr{misketch_search_result}}, Ptr{Ptr{misketch_error}}),
        registry, query, lake, options, out, error)

misketch_search_result_free(result) =
    ccall((:misketch_search_result_free, library), Cvoid, (Ptr{misketch_search_result},), result)

misketch_table_open(path, out, error) =
    ccall((:misketch_table_open, library), Int32,
        (Cstring, Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}),
        path, out, error)

misketch_table_from_arrow(name, stream, out, error) =
    ccall((:misketch_table_from_arrow, library), Int32,
        (Cstring, Ptr{ArrowArrayStream}, Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}),
        name, stream, out, error)

misketch_table_from_arrow_once(name, stream, out, error) =
    ccall((:misketch_table_from_arrow_once, library), Int32,
        (Cstring, Ptr{ArrowArrayStream}, Ptr{Ptr{misketch_table}}, Ptr{Ptr{misketch_error}}),
        name, stream, out, error)

misketch_table_free(table) =
    ccall((:misketch_table_free, library), Cvoid, (Ptr{misketch_table},), table)
