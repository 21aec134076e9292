#include <iostream>
#include <misketch.hpp>

int main() {
    const std::vector<std::string> sky = {"sun",  "rain", "sun",  "rain", "sun",
                                          "rain", "sun",  "rain", "sun",  "rain"};
    const std::vector<double> rides = {410, 120, 395, 140, 430, 105, 388, 133, 402, 151};

    const misketch_mi result = misketch::Estimator("auto").mutual_info(sky, rides);
    std::cout.precision(3);
    std::cout << result.mi << " nats by " << result.estimator << '\n';
}
