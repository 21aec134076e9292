#include <misketch.h>
#include <stdio.h>

int main(void) {
    const char *sky[] = {"sun", "rain", "sun", "rain", "sun", "rain", "sun", "rain", "sun", "rain"};
    const double rides[] = {410, 120, 395, 140, 430, 105, 388, 133, 402, 151};
    const misketch_column x = misketch_text(sky, 10), y = misketch_numbers(rides, 10);

    misketch_estimator *estimator = NULL;
    misketch_error *error = NULL;
    misketch_mi result;
    int failed = misketch_estimator_new(NULL, "auto", NULL, 0, &estimator, &error) ||
                 misketch_mutual_info(estimator, &x, &y, &result, &error);
    if (failed)
        fprintf(stderr, "%s\n", misketch_error_message(error));
    else
        printf("%.3f nats by %s\n", result.mi, result.estimator);

    misketch_error_free(error);
    misketch_estimator_free(estimator);
    return failed;
}
