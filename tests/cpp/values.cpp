// Uses the whole C++ API and prints what it finds. tests/reference prints the same through the Rust API.
// Usage: values LAPLACE_PLUGIN QUERY_TABLE LAKE_FOLDER, in an empty folder.
#include <misketch.hpp>

#include "../c/common.h"

using namespace misketch;

static table left, right;

static void from_arrays(const Registry &registry) {
    const std::vector<std::uint8_t> no_day(left.no_day, left.no_day + ROWS);
    const std::vector<int> day(left.day, left.day + ROWS);
    const std::vector<float> vector(left.vector, left.vector + 2 * ROWS);
    const Estimator automatic;
    print_mi(automatic.mutual_info(left.label, left.number));
    print_mi(automatic.mutual_info(left.label, Column::labels(left.code)));
    print_mi(automatic.mutual_info(Column(day).missing(no_day), left.number));
    print_mi(Estimator("ksg", {{"k", "5"}}).mutual_info(Column::vectors(vector, 2), left.number));
    print_mi(
        Estimator("laplace", {{"alpha", "0.5"}}, registry).mutual_info(left.label, Column::labels(left.code)));
    SketchOptions seeded;
    seeded.seed = 3;
    print_adjusted(key_adjusted({left.city}, Column::labels(left.code), left.number, seeded));
}

template <class T> static std::vector<T> slice(const T *values, std::size_t first, std::size_t count) {
    return {values + first, values + first + count};
}

static CandidateSketch sketch_half(const SketchOptions &options, const std::string &agg, std::size_t first) {
    const std::size_t rows = ROWS / 2;
    std::vector<std::string> city;
    for (const char *name : slice(right.city, first, rows)) city.emplace_back(name ? name : "");
    return CandidateBuilder({{"number", MISKETCH_NUMBERS, agg},
                             {"label", MISKETCH_LABELS},
                             {"vector", MISKETCH_VECTORS, "avg"}},
                            options)
        .push({city, Column(slice(right.day, first, rows)).missing(slice(right.no_day, first, rows))},
              {slice(right.number, first, rows), slice(right.label, first, rows),
               Column::vectors(slice(right.vector, 2 * first, 2 * rows), 2)})
        .finish();
}

template <class Sketch> static Sketch stored(const Sketch &sketch) {
    const auto bytes = sketch.to_bytes();
    Sketch::from_bytes(bytes).save("stored.sketch");
    Sketch loaded = Sketch::load("stored.sketch");
    printf("bytes %llx\n", digest(bytes.data(), bytes.size()));
    print_info(loaded.info().get());
    return loaded;
}

static void from_sketches(const SketchOptions &options, const std::string &agg, const std::string &feature) {
    TargetBuilder builder(MISKETCH_NUMBERS, options);
    builder.push({left.city, Column(left.day).missing(slice(left.no_day, 0, ROWS))}, left.number);
    const TargetSketch target = stored(builder.finish());
    const CandidateSketch candidate =
        stored(sketch_half(options, agg, 0).merge(sketch_half(options, agg, ROWS / 2)));
    const Joined joined = target.join(candidate, feature);
    print_joined(joined.get());
    print_mi(Estimator().mutual_info(joined));
    if (joined->feature.kind != MISKETCH_VECTORS) print_adjusted(joined.key_adjusted());
}

static void print(const SearchResult &result) {
    printf("search %zu %zu %zu\n", result->tables, result->scored, result->skipped_count);
    for (const misketch_hit *hit : result) print_hit(hit);
}

static void from_files(const Registry &registry, const std::string &query_path,
                       const std::string &lake_path) {
    const Query query{Table::open(query_path), {{"date"}, {"zip"}}, "trips"};
    LakeOptions small;
    small.size = 128, small.seed = 5, small.read = {{"labels", "population"}};
    const Lake folder = Lake::open(lake_path, small);
    const IndexReport indexed = folder.index("index");
    printf("index %zu %zu\n", indexed->tables, indexed->tables_added);

    SearchOptions by_mi;
    by_mi.top = 3, by_mi.flags = MISKETCH_SORT_BY_MI, by_mi.estimator = "laplace",
    by_mi.options = {{"alpha", "2"}};
    print(Lake::open("index").search(query, by_mi, registry));
    AugmentOptions two;
    two.top = 2;
    print_augmented(folder.augment(query, "augmented.csv", two).get());
}

static void from_arrow() {
    static producer sales, shops;
    ArrowArrayStream first = produce(&sales, "sales", 1), second = produce(&shops, "area", 2), output;
    const Table table = Table::from_arrow("shops", &second);
    const Lake lake = Lake::from_tables({&table});
    SearchOptions all;
    all.flags = MISKETCH_ALL | MISKETCH_EXACT;
    print(lake.search({Table::from_arrow_once("sales", &first), {{"id"}}, "sales"}, all));
    first = produce(&sales, "sales", 1);
    print_augmented(
        lake.augment_to_arrow({Table::from_arrow("sales", &first), {{"id"}}, "sales"}, &output).get());
    print_stream(&output);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 4);
    fill(&left, 1);
    fill(&right, 10);
    printf("version %s\n", misketch_version());
    Registry registry;
    registry.load_plugin(argv[1]);
    for (const misketch_entry *entry : registry.list()) {
        const std::string role = entry->role;
        SketchOptions options;
        options.size = 150, options.seed = 7;
        print_entry(entry);
        if (role == "estimator") continue;
        if (role == "hasher") options.hasher = entry->name;
        if (role == "sampler") options.sampler = entry->name;
        from_sketches(options, entry->kinds & MISKETCH_NUMBERS ? entry->name : "auto", "number");
    }
    SketchOptions whole;
    whole.size = SIZE_MAX;
    from_sketches({}, "auto", "label");
    from_sketches(whole, "auto", "vector");
    from_arrays(registry);
    from_files(registry, argv[2], argv[3]);
    from_arrow();
}
