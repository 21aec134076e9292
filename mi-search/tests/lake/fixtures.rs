//! What any release has stored still opens, whole. See `tests/fixtures/README.md`.

use std::ops::Range;
use std::path::Path;

use mi_core::ndarray::Array2;
use mi_core::{Column, KeyColumn, KeyRules, Kind, Options, Registry};
use mi_search::Index;
use mi_sketch::{CandidateSketch, Sketcher, TargetSketch};

use super::*;

const AGGREGATORS: [&str; 10] =
    ["auto", "avg", "count", "distinct", "first", "max", "median", "min", "mode", "sum"];
const SCHEMES: [(&str, &str, KeyRules); 3] = [
    ("xxh3", "tupsk", KeyRules::Loose),
    ("murmur3", "lv2sk", KeyRules::Exact),
    ("xxh3", "indsk", KeyRules::Loose),
];

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures")
}

fn versions() -> Vec<PathBuf> {
    let versions = (1..).map(|version| fixtures().join(format!("v{version}")));
    let versions: Vec<PathBuf> = versions.take_while(|folder| folder.exists()).collect();
    assert!(versions.len() >= 3);
    versions
}

/// A composite key whose first part takes every form that a key can.
fn keys(rules: KeyRules, rows: Range<usize>) -> [KeyColumn; 2] {
    let mut first = KeyColumn::new(rules);
    for row in rows.clone() {
        match row % 10 {
            0 => first.push_text(" Straße d’E\u{301}TÉ"),
            1 => first.push_text("Plain_Key Of Many Bytes"),
            2 => first.push_text("-007.0"),
            3 => first.push_text("2013-1-1 5:00:00.25 -05:00"),
            4 => first.push_integer(u64::MAX),
            5 => first.push_number(0.1),
            6 => first.push_date(-400),
            7 => first.push_instant(1_357_034_400_000_000_001),
            8 => first.push_instant(i128::MAX),
            _ => first.push_missing(),
        }
    }
    [first, KeyColumn::from_integers(rules, rows.map(|row| (row / 10 % 2) as u8))]
}

fn column(kind: Kind, rows: Range<usize>) -> Column<'static> {
    match kind {
        Kind::Labels => {
            Column::optional_labels(rows.map(|row| (row % 7 > 0).then(|| format!("é{}", row % 3))))
        }
        Kind::Numbers => Column::optional_numbers(rows.map(|row| (row % 7 > 0).then(|| level(row) - 0.5))),
        Kind::Vectors => Column::vectors(
            Array2::from_shape_fn((rows.len(), 2), |(row, at)| level(rows.start + row + at)).view(),
        ),
    }
}

/// A sketch with every aggregator on every kind of column that it took in the first release.
fn candidate(sketcher: &Sketcher, registry: &Registry, rows: Range<usize>) -> CandidateSketch {
    let (mut builder, mut columns) = (sketcher.candidate(), Vec::new());
    for name in AGGREGATORS {
        let kinds: &[Kind] = match name {
            "median" | "sum" => &[Kind::Numbers],
            "avg" => &[Kind::Numbers, Kind::Vectors],
            "max" | "min" => &[Kind::Labels, Kind::Numbers],
            _ => &[Kind::Labels, Kind::Numbers, Kind::Vectors],
        };
        for &kind in kinds {
            let aggregator = registry.aggregator(name, &Options::new()).unwrap();
            builder = builder.feature(format!("{name} of {kind}"), kind, aggregator).unwrap();
            columns.push(column(kind, rows.clone()));
        }
    }
    builder.push(&keys(sketcher.scheme().key_rules, rows).each_ref(), &columns).unwrap();
    builder.finish().unwrap()
}

#[test]
fn stored_sketches_merge_and_join_with_new_ones() {
    let registry = Registry::linked().unwrap();
    for (hasher, sampler, rules) in SCHEMES {
        let sketcher = Sketcher::from_registry(&registry, hasher, sampler)
            .unwrap()
            .size(16)
            .unwrap()
            .seed(7)
            .key_rules(rules);
        let (earlier, later) =
            (candidate(&sketcher, &registry, 0..40), candidate(&sketcher, &registry, 40..80));
        let mut target = sketcher.target(Kind::Labels);
        target.push(&keys(rules, 0..80).each_ref(), &column(Kind::Labels, 0..80)).unwrap();
        let target = target.finish().unwrap();
        let [candidate_file, target_file] =
            ["candidate", "target"].map(|side| format!("{hasher}-{sampler}-{side}.sketch"));
        if let Some(folder) = std::env::var_os("MISKETCH_WRITE_FIXTURES").map(PathBuf::from) {
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(&candidate_file), earlier.to_bytes()).unwrap();
            fs::write(folder.join(&target_file), target.to_bytes()).unwrap();
        }
        // A sketch without options is still written in format 1, so only that has these files.
        for version in &versions()[..1] {
            let stored =
                CandidateSketch::from_bytes(&fs::read(version.join(&candidate_file)).unwrap()).unwrap();
            assert_eq!(stored, earlier);
            assert_eq!(stored.merge(&later, &registry).unwrap(), candidate(&sketcher, &registry, 0..80));
            let stored = TargetSketch::from_bytes(&fs::read(version.join(&target_file)).unwrap()).unwrap();
            let [old, new] = [&stored, &target].map(|sketch| sketch.join(&later, "avg of numbers").unwrap());
            assert!(old.len() > 5);
            assert_eq!(
                (old.key_hashes(), old.feature(), old.target()),
                (new.key_hashes(), new.feature(), new.target())
            );
        }
    }
}

#[test]
fn a_stored_index_finds_what_its_tables_give_and_can_be_merged() {
    let mut query = Query::new(Source::path(fixtures().join("query.csv")), ["k"], "y");
    query.keys.push(vec!["k".into(), "year".into()]);
    let search = |lake: &Path| {
        let mut options = SearchOptions::default();
        (options.all, options.lake.size, options.lake.seed) = (true, Some(48), Some(7));
        // Format 1 knew nothing of times, so its keys have no order.
        options.join.ignore_order = true;
        let result = engine().search(&query, &Lake::open(lake).unwrap(), &options).unwrap();
        let wanted =
            result.hits.into_iter().filter(|hit| ["band", "level", "reading"].contains(&hit.column.as_str()));
        let mut hits: Vec<_> =
            wanted.map(|hit| (hit.column, hit.key.join(","), hit.keys, hit.score, hit.mi)).collect();
        hits.sort_by(|a, b| (&a.0, &a.1).cmp(&(&b.0, &b.1)));
        (hits, result.skipped.into_iter().map(|skipped| skipped.table).collect::<Vec<_>>())
    };
    let expected = search(&fixtures().join("lake"));
    let matched: Vec<_> = expected.0.iter().map(|hit| (hit.0.as_str(), hit.1.as_str(), hit.2)).collect();
    assert_eq!(
        matched,
        [("band", "site", 48), ("level", "site", 48), ("reading", "site", 20), ("reading", "site,when", 40)]
    );
    for version in versions() {
        let (index, world) = (Index::open(version.join("index")).unwrap(), World::new(1));
        index.verify().unwrap();
        assert_eq!(search(&version.join("index")), expected);
        engine().index(&[index.into()], world.path("merged"), &IndexOptions::default()).unwrap();
        assert_eq!(search(&world.path("merged")), expected);
        let merged = Index::open(world.path("merged")).unwrap();
        merged.verify().unwrap();
        assert_eq!(merged.info().unwrap().format_version, 3);
    }
}

#[test]
fn a_stored_index_gives_its_grains_indicators_and_samples() {
    let mut query = Query::new(Source::path(fixtures().join("cuts-query.csv")), ["site"], "y");
    query.keys.push(vec!["month".into()]);
    let search = |lake: &Path| {
        let mut options = SearchOptions::default();
        (options.all, options.lake.size, options.lake.seed) = (true, Some(48), Some(7));
        let mut hits = engine().search(&query, &Lake::open(lake).unwrap(), &options).unwrap().hits;
        hits.retain(|hit| ["depth", "rain", "sky", "value", "wind"].contains(&hit.column.as_str()));
        hits.iter_mut().for_each(|hit| hit.path = None);
        hits.sort_by(|a, b| (&a.column, &a.filter).cmp(&(&b.column, &b.filter)));
        hits
    };
    let expected = search(&fixtures().join("cuts"));
    let matched: Vec<_> = expected.iter().map(|hit| (hit.column.as_str(), hit.keys)).collect();
    assert_eq!(
        matched,
        [("depth", 48), ("rain", 36), ("sky", 36), ("value", 40), ("value", 30), ("wind", 36)]
    );
    for version in &versions()[1..] {
        assert_eq!(search(&version.join("index")), expected);
    }
}

#[test]
fn an_update_upgrades_format_1_and_keeps_the_tables_that_it_does_not_read() {
    let world = World::new(30);
    fs::create_dir(world.path("index")).unwrap();
    for file in fs::read_dir(fixtures().join("v1/index")).unwrap().map(Result::unwrap) {
        fs::copy(file.path(), world.path("index").join(file.file_name())).unwrap();
    }
    let search = || {
        let mut options = SearchOptions::default();
        options.all = true;
        let sites = Query::new(Source::path(fixtures().join("query.csv")), ["k"], "y");
        let dated = Query::new(Source::path(fixtures().join("cuts-query.csv")), ["month"], "y");
        let [sites, dated] =
            [sites, dated].map(|it| engine().search(&it, &world.lake("index"), &options).unwrap());
        (sites.hits, dated.warnings.iter().any(|warning| warning.contains("format 1")))
    };
    let before = search();
    assert!(before.0.len() >= 3 && before.1);
    world.write_signal("lake/new.csv", "x", 30);
    assert_eq!(world.index(&["lake"], "index", |_| {}).unwrap().tables_added, 1);
    assert_eq!(Index::open(world.path("index")).unwrap().info().unwrap().format_version, 3);
    assert_eq!(search(), before);
    world.index(&["lake"], "index", |options| options.prune = true).unwrap();
    assert_eq!(search(), (Vec::new(), false));
}
