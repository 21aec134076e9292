#include <misketch.h>
#include <stdio.h>

int main(void) {
    const misketch_column trip_days = misketch_text((const char *[]){"mon", "mon", "tue", "wed"}, 4);
    const misketch_column trips = misketch_numbers((double[]){310, 290, 120, 450}, 4);
    const misketch_column rain_days = misketch_text((const char *[]){"Mon", "Tue", "Tue"}, 3);
    const misketch_column rain = misketch_numbers((double[]){0, 4, 8}, 3);
    misketch_target_builder *left = NULL;
    misketch_candidate_builder *right = NULL;
    misketch_target *target = NULL;
    misketch_candidate *candidate = NULL;
    misketch_joined *joined = NULL;
    misketch_error *error = NULL;

    const misketch_sketch_options options = {.struct_size = sizeof options, .size = 256};
    const misketch_feature feature = {.name = "rain", .kind = MISKETCH_NUMBERS, .agg = "avg"};
    int failed = misketch_target_builder_new(NULL, &options, MISKETCH_NUMBERS, &left, &error) ||
                 misketch_target_builder_push(left, &trip_days, 1, &trips, &error) ||
                 misketch_target_builder_finish(left, &target, &error) ||
                 misketch_candidate_builder_new(NULL, &options, &feature, 1, &right, &error) ||
                 misketch_candidate_builder_push(right, &rain_days, 1, &rain, 1, &error) ||
                 misketch_candidate_builder_finish(right, &candidate, &error) ||
                 misketch_join(target, candidate, "rain", &joined, &error);
    for (size_t row = 0; !failed && row < joined->rows; row++) {
        const double *x = joined->feature.values, *y = joined->target.values;
        printf("%g mm, %g trips\n", x[row], y[row]);
    }

    if (failed) fprintf(stderr, "%s\n", misketch_error_message(error));
    misketch_error_free(error);
    misketch_joined_free(joined);
    misketch_candidate_free(candidate);
    misketch_target_free(target);
    misketch_candidate_builder_free(right);
    misketch_target_builder_free(left);
    return failed;
}
