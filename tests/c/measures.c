/* Measures of columns and of sketches, against values worked out by hand. */
#include "status.h"

static void entropy_and_its_share_match_closed_forms(void) {
    const misketch_column x = misketch_text((const char *[]){"a", "a", "b", "c", NULL}, 5);
    const misketch_column four = misketch_codes((uint32_t[]){0, 1, 2, 3, 0, 1, 2, 3}, 8);
    const misketch_column half = misketch_codes((uint32_t[]){0, 0, 1, 1, 2, 2, 3, 3}, 8);
    misketch_estimator *mle;
    double found;
    OK(misketch_entropy(&x, &found, &error));
    NEAR(found, 1.5 * log(2), 1e-12);
    OK(misketch_estimator_new(NULL, "mle", NULL, 0, &mle, &error));
    OK(misketch_normalized_mi(mle, &four, &half, &found, &error));
    NEAR(found, 0.5, 1e-12);
    FAILS(misketch_normalized_mi(mle, &four, &x, &found, &error), INVALID_ARGUMENT, "rows");
    misketch_estimator_free(mle);
}

static void q_values_may_replace_their_p_values(void) {
    double values[] = {0.04, 0.01, NAN, 0.03};
    const double expected[] = {0.16 / 3, 0.04, 1, 0.16 / 3};
    OK(misketch_q_values(values, 4, values, &error));
    for (int at = 0; at < 4; at++) NEAR(values[at], expected[at], 1e-15);
    OK(misketch_q_values(NULL, 0, NULL, &error));
}

static void two_bits_say_nothing_of_their_sum_until_one_is_given(void) {
    const misketch_column x = misketch_codes((uint32_t[]){0, 0, 1, 1, 0}, 5);
    const misketch_column sum = misketch_codes((uint32_t[]){0, 1, 1, 0, 0}, 5);
    const misketch_column given[] = {misketch_text((const char *[]){"0", "1", "0", "1", NULL}, 5), x};
    misketch_estimator *mle;
    misketch_mi found;
    OK(misketch_estimator_new(NULL, "mle", NULL, 0, &mle, &error));
    OK(misketch_conditional_mutual_info(mle, &x, &sum, given, 1, &found, &error));
    REQUIRE(found.rows == 4 && fabs(found.mi - log(2)) < 1e-12);
    OK(misketch_conditional_mutual_info(mle, &x, &sum, given, 2, &found, &error));
    NEAR(found.mi, 0, 1e-12);
    FAILS(misketch_conditional_mutual_info(mle, &x, &sum, NULL, 1, &found, &error), INVALID_ARGUMENT,
          "given is NULL");
    misketch_estimator_free(mle);
}

static void unrelated_walks_pass_only_while_order_is_ignored(void) {
    static double days[500], first[500], second[500], sum[500];
    walk(first, 500, 1), walk(second, 500, 2);
    for (int day = 0; day < 500; day++) days[day] = day, sum[day] = first[day] + second[day];
    const misketch_column key = misketch_numbers(days, 500), x = misketch_numbers(first, 500);
    const misketch_column y = misketch_numbers(second, 500), related = misketch_numbers(sum, 500);
    misketch_adjusted plain;
    misketch_ordered found;
    OK(misketch_key_adjusted(&key, 1, &x, &y, NULL, &plain, &error));
    for (misketch_order order = MISKETCH_UNORDERED; order <= MISKETCH_TIME; order++) {
        OK(misketch_key_adjusted_in_order(&key, &order, 1, &x, &y, NULL, &found, &error));
        REQUIRE(found.p_unordered == plain.p_value && plain.p_value < 1e-9 && found.keys == 500);
        REQUIRE(order ? found.p_value > 0.01 && found.steady_mi < found.adjusted_mi
                      : found.p_value == plain.p_value);
        OK(misketch_key_adjusted_in_order(&key, &order, 1, &x, &related, NULL, &found, &error));
        REQUIRE(found.p_value < 1e-3);
    }
    const misketch_column names = misketch_text((const char *[]){"mon"}, 1);
    FAILS(misketch_key_adjusted_in_order(&names, (misketch_order[]){MISKETCH_TIME}, 1, &x, &y, NULL, &found,
                                         &error),
          INVALID_ARGUMENT, "must hold numbers");
    FAILS(misketch_key_adjusted_in_order(&key, (misketch_order[]){7}, 1, &x, &y, NULL, &found, &error),
          INVALID_ARGUMENT, "order[0] is 7");
}

/* A sketch of the keys from `first` up to `end`. */
static misketch_candidate *sketch_of(int64_t first, int64_t end, uint64_t seed) {
    static int64_t keys[20000];
    const misketch_sketch_options options = {.struct_size = sizeof options, .seed = seed};
    const misketch_feature feature = {.name = "x", .kind = MISKETCH_NUMBERS};
    const misketch_column column = misketch_integers(keys, (size_t)(end - first));
    misketch_candidate_builder *builder;
    misketch_candidate *sketch;
    for (int64_t key = first; key < end; key++) keys[key - first] = key;
    OK(misketch_candidate_builder_new(NULL, &options, &feature, 1, &builder, &error));
    OK(misketch_candidate_builder_push(builder, &column, 1, &column, 1, &error));
    OK(misketch_candidate_builder_finish(builder, &sketch, &error));
    misketch_candidate_builder_free(builder);
    return sketch;
}

static void a_sketch_counts_and_compares_keys(void) {
    misketch_candidate *all[] = {sketch_of(0, 100, 0), sketch_of(75, 125, 0), sketch_of(0, 20000, 0),
                                 sketch_of(0, 0, 0), sketch_of(0, 100, 1)};
    double found;
    OK(misketch_candidate_distinct_keys(all[0], &found, &error));
    REQUIRE(found == 100);
    OK(misketch_candidate_distinct_keys(all[2], &found, &error));
    NEAR(found, 20000, 3 * 20000 / sqrt(1024));
    OK(misketch_candidate_containment(all[0], all[1], &found, &error));
    REQUIRE(found == 0.25);
    FAILS(misketch_candidate_containment(all[3], all[0], &found, &error), NO_ESTIMATE, "no key");
    FAILS(misketch_candidate_containment(all[0], all[4], &found, &error), INCOMPATIBLE, "seed");
    for (int at = 0; at < 5; at++) {
        misketch_sketch_info *info;
        OK(misketch_candidate_info(all[at], &info, &error));
        REQUIRE(info->complete == (at != 2));
        misketch_sketch_info_free(info), misketch_candidate_free(all[at]);
    }
}

static void a_sketch_without_states_is_smaller_and_does_not_merge(void) {
    misketch_candidate *whole = sketch_of(0, 100, 0), *bare, *merged;
    misketch_bytes *before, *after;
    OK(misketch_candidate_without_states(whole, &bare, &error));
    OK(misketch_candidate_to_bytes(whole, &before, &error));
    OK(misketch_candidate_to_bytes(bare, &after, &error));
    REQUIRE(after->length < before->length);
    FAILS(misketch_candidate_merge(NULL, whole, bare, &merged, &error), INCOMPATIBLE, "states");
    misketch_bytes_free(before), misketch_bytes_free(after);
    misketch_candidate_free(whole), misketch_candidate_free(bare);
}

int main(void) {
    entropy_and_its_share_match_closed_forms();
    q_values_may_replace_their_p_values();
    two_bits_say_nothing_of_their_sum_until_one_is_given();
    unrelated_walks_pass_only_while_order_is_ignored();
    a_sketch_counts_and_compares_keys();
    a_sketch_without_states_is_smaller_and_does_not_merge();
    return 0;
}
