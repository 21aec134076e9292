// Loads a plugin that has all four plug points. Usage: plugins FOUR_PLUGIN
#include "throws.hpp"

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    Registry registry;
    registry.load_plugin(argv[1]);
    REQUIRE(registry.check("hasher", "stirred", {{"salt", "3"}})->failed == 0);
    REQUIRE(registry.check("estimator", "largest")->failed > 0);

    SketchOptions options;
    options.hasher = "stirred", options.hasher_options = {{"salt", "7"}};
    options.sampler = "lowest", options.sampler_options = {{"skip", "1"}};
    const std::vector<std::string> key = {"a", "b", "c"};
    const auto part = [&](const std::vector<double> &x) {
        const std::vector<Feature> features = {{"x", MISKETCH_NUMBERS, "width", {{"times", "2"}}},
                                               {"x", MISKETCH_NUMBERS, "max"}};
        return CandidateBuilder(features, options, registry).push({key}, {x}).finish();
    };
    const CandidateSketch merged = part({0, 10, 5}).merge(part({50, 13, 1}), registry);
    const TargetSketch target =
        TargetBuilder(MISKETCH_NUMBERS, options, registry).push({key}, std::vector{1, 2, 3}).finish();
    const Estimator largest("largest", {}, registry);
    // The sampler skipped the row of "a".
    REQUIRE(largest.mutual_info(target.join(merged, "x")).mi == 8);
    REQUIRE(largest.mutual_info(target.join_by(merged, "x", "max")).mi == 13);

    options.hasher_options.clear();
    REQUIRE(throws(MISKETCH_INCOMPATIBLE, "salt=7", [&] { merged.merge(part({1, 2, 3}), registry); }));
}
