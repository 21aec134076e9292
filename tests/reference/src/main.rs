//! Prints, through the Rust API, what `tests/c/values.c` and `tests/cpp/values.cpp` must print.
//!
//! Usage: `mi-reference LAPLACE_PLUGIN QUERY_TABLE LAKE_FOLDER`, in an empty folder.

mod tables;

use mi_core::ndarray::Array2;
use mi_core::{Column, KeyColumn, KeyRules, Kind, Options, Registry, Role, Value, mix};
use mi_estimators::key_adjusted;
use mi_sketch::{Scheme, Sketcher};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROWS: u64 = 600;

/// As `fill` in `tests/c/common.h`.
struct Table {
    city: KeyColumn,
    day_key: KeyColumn,
    day: Column<'static>,
    number: Column<'static>,
    label: Column<'static>,
    vector: Column<'static>,
    code: Column<'static>,
}

impl Table {
    fn new(seed: u64) -> Self {
        let rules = KeyRules::Loose;
        let (city, noise) = (|row| mix(seed, row) % 40, |row| (mix(seed + 1, row) % 1024) as f64);
        let day = |row| (row % 60 != 9).then(|| (mix(seed + 2, row) % 5) as i64 - 2);
        let name = |row| if row % 50 == 7 { String::new() } else { format!("City {}", city(row)) };
        let number = |row| (row % 17 != 3).then(|| city(row) as f64 + noise(row) / 128.0);
        let label = |row| (row % 19 != 4).then(|| ["low", "mid", "high", "tôp"][city(row) as usize / 10]);
        let part = |(row, at): (usize, usize)| match (row as u64, at) {
            (row, 0) => city(row) as f64 + noise(row) / 512.0,
            (row, _) if row % 23 == 5 => f64::NAN,
            (row, _) => noise(row) / 8.0,
        };
        Self {
            city: KeyColumn::from_text(rules, (0..ROWS).map(name)),
            day_key: KeyColumn::from_text(
                rules,
                (0..ROWS).map(|row| day(row).map_or(String::new(), |day| day.to_string())),
            ),
            day: Column::optional_numbers((0..ROWS).map(day)),
            number: Column::optional_numbers((0..ROWS).map(number)),
            label: Column::optional_labels((0..ROWS).map(label)),
            vector: Column::vectors(Array2::from_shape_fn((ROWS as usize, 2), part).view()),
            code: Column::labels((0..ROWS).map(|row| (city(row) / 8).to_string())),
        }
    }
}

fn main() -> Result {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [plugin, query, lake] = &arguments[..] else {
        return Err("expected a plugin, a table and a lake".into());
    };
    println!("version {}", env!("CARGO_PKG_VERSION"));
    let mut registry = Registry::linked()?;
    mi_plugins::load(&mut registry, plugin)?;

    for entry in registry.entries() {
        let info = entry.info();
        let options: Vec<_> =
            info.options.iter().map(|option| format!(" {}={}", option.name, option.default)).collect();
        println!("{} {}{}", entry.role(), info.name, options.concat());
        let named = |role, default| if entry.role() == role { info.name } else { default };
        let sketcher =
            Sketcher::from_registry(&registry, named(Role::Hasher, "xxh3"), named(Role::Sampler, "tupsk"))?;
        if entry.role() != Role::Estimator {
            from_sketches(&registry, sketcher.size(150)?.seed(7), named(Role::Aggregator, "auto"), "number")?;
        }
    }
    from_sketches(&registry, Sketcher::default(), "auto", "label")?;
    from_sketches(&registry, Sketcher::default().unbounded(), "auto", "vector")?;
    from_arrays(&registry)?;
    tables::run(registry, query, lake)
}

fn estimate(registry: &Registry, name: &str, options: Options, x: &Column<'_>, y: &Column<'_>) -> Result {
    let found = registry.estimator(name, &options)?.mutual_info(x, y)?;
    println!("mi {} {:.12} {:.12} {}", found.estimator(), found.mi(), found.mi_raw(), found.rows());
    Ok(())
}

fn adjust(hashes: &[u64], feature: &Column<'_>, target: &Column<'_>, seed: u64) -> Result {
    let found = key_adjusted(&[hashes], feature, target, seed)?;
    println!("adjusted {:.12} {:.9} {} {}", found.adjusted_mi, found.p_value.ln(), found.rows, found.keys);
    Ok(())
}

fn from_arrays(registry: &Registry) -> Result {
    let left = Table::new(1);
    estimate(registry, "auto", Options::new(), &left.label, &left.number)?;
    estimate(registry, "auto", Options::new(), &left.label, &left.code)?;
    estimate(registry, "auto", Options::new(), &left.day, &left.number)?;
    estimate(registry, "ksg", Options::new().with("k", 5), &left.vector, &left.number)?;
    estimate(registry, "laplace", Options::new().with("alpha", 0.5), &left.label, &left.code)?;
    let hashes = Sketcher::default().seed(3).hash_keys(&[&left.city])?;
    adjust(&hashes, &left.code, &left.number, 3)
}

/// One pass over each table, where the C programs use batches and a merge.
fn from_sketches(registry: &Registry, sketcher: Sketcher, agg: &str, feature: &str) -> Result {
    let [left, right] = [1, 10].map(Table::new);
    let mut target = sketcher.target(Kind::Numbers);
    target.push(&[&left.city, &left.day_key], &left.number)?;
    let mut candidate = sketcher.candidate();
    for (name, kind, agg) in
        [("number", Kind::Numbers, agg), ("label", Kind::Labels, "auto"), ("vector", Kind::Vectors, "avg")]
    {
        candidate = candidate.feature(name, kind, registry.aggregator(agg, &Options::new())?)?;
    }
    candidate.push(&[&right.city, &right.day_key], &[right.number, right.label, right.vector])?;
    let (target, candidate) = (target.finish()?, candidate.finish()?);

    let Scheme { hasher, sampler, key_rules, seed, .. } = sketcher.scheme();
    let describe = |bytes: Vec<u8>, kept: usize, [rows, no_key, no_target]: [u64; 3], features: &str| {
        println!("bytes {:x}", bytes.iter().fold(0, |sum, &byte| mix(sum, byte.into())));
        println!("sketch {hasher} {sampler} {key_rules} {seed} {kept} {rows} {no_key} {no_target}{features}");
    };
    describe(
        target.to_bytes(),
        target.len(),
        [target.rows(), target.missing_keys(), target.missing_targets()],
        "",
    );
    let features: Vec<_> =
        candidate.features().iter().map(|one| format!(" {}:{}", one.name(), one.agg())).collect();
    let counts = [candidate.rows(), candidate.missing_keys(), 0];
    describe(candidate.to_bytes(), candidate.key_hashes().len(), counts, &features.concat());

    let joined = target.join(&candidate, feature)?;
    let last = joined.len() - 1;
    let [y, x] = [joined.target(), joined.feature()].map(|column| match column.get(last) {
        Some(Value::Label(text)) => format!("{text} {}", text.len()),
        Some(Value::Number(number)) => format!("{number:.6}"),
        Some(Value::Vector(vector)) => format!("{:.6}", vector[1]),
        None => "missing".to_owned(),
    });
    println!(
        "joined {} {} {} {:x} {y} {x}",
        joined.len(),
        joined.keys(),
        joined.rows_missing(),
        joined.key_hashes()[last]
    );
    estimate(registry, "auto", Options::new(), joined.feature(), joined.target())?;
    if joined.feature().kind() == Kind::Vectors {
        return Ok(());
    }
    adjust(joined.key_hashes(), joined.feature(), joined.target(), seed)
}
