//! How often columns of noise get a small p-value from the key-adjusted score.
//!
//!     cargo run --release -p mi-estimators --example calibration plain|panels [COLUMNS]
//!
//! Every key has its own level of the target, so raw mutual information is high for all of them.
//! In the panels, both the target and the noise persist within countries, years or both.
//! The run fails if any share is above its level by more than sampling error.

use std::process::ExitCode;

use mi_core::{Column, Result};
use mi_estimators::KeyedTarget;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::distribution::{Binomial, DiscreteCDF};

const LEVELS: [f64; 5] = [0.05, 0.01, 1e-3, 1e-4, 1e-5];

#[derive(Clone, Copy, Debug)]
enum Values {
    Numbers,
    Labels(u32),
    /// Two labels, one of them on 3% of the keys.
    Rare,
}

impl Values {
    /// A column from numbers between 0 and 1.
    fn column(self, shares: impl Iterator<Item = f64>) -> Column<'static> {
        match self {
            Self::Numbers => Column::numbers(shares),
            Self::Labels(levels) => {
                Column::labels(shares.map(|share| ((share * f64::from(levels)) as u32).to_string()))
            }
            Self::Rare => Column::labels(shares.map(|share| if share < 0.03 { "yes" } else { "no" })),
        }
    }
}

/// How many of `columns` features fall below each level, when key i has `rows_of(i)` rows.
fn simulate(
    keys: u32,
    rows_of: impl Fn(u32) -> u32,
    target: Values,
    feature: Values,
    columns: u64,
) -> Result<[u64; 5]> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(keys.into());
    let rows: Vec<u32> = (0..keys).flat_map(|key| vec![key; rows_of(key) as usize]).collect();
    let levels: Vec<f64> = (0..keys).map(|_| rng.random()).collect();
    let shares = rows.iter().map(|&key| (levels[key as usize] + 0.1 * rng.random::<f64>()).fract());
    let target = KeyedTarget::new(&rows, &target.column(shares))?;
    let feature = feature.column((0..keys).map(|_| rng.random()));
    let (mut order, mut below): (Vec<u32>, _) = ((0..keys).collect(), [0; LEVELS.len()]);
    for seed in 0..columns {
        order.shuffle(&mut rng);
        let p_value = target.score(&order, &feature, seed)?.p_value;
        below.iter_mut().zip(LEVELS).for_each(|(below, level)| *below += u64::from(p_value < level));
    }
    Ok(below)
}

/// The same for about one key in `sparseness` of a panel. `sizes` are those of the noise's effects
/// by country, by year and by key.
fn simulate_panel(
    [countries, years, sparseness]: [u64; 3],
    sizes: [f64; 3],
    feature: Values,
    columns: u64,
) -> Result<[u64; 5]> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(countries);
    let cells: Vec<u64> = (0..countries * years).filter(|_| rng.random_range(0..sparseness) == 0).collect();
    let parts: [Vec<u64>; 2] =
        [cells.iter().map(|cell| cell / years).collect(), cells.iter().map(|cell| cell % years).collect()];
    let mut column = |values: Values, sizes: [f64; 3]| {
        let [a, b, own] = [countries, years, countries * years]
            .map(|count| (0..count).map(|_| rng.sample(StandardNormal)).collect::<Vec<f64>>());
        let sum = |&cell: &u64| {
            sizes[0] * a[(cell / years) as usize]
                + sizes[1] * b[(cell % years) as usize]
                + sizes[2] * own[cell as usize]
        };
        values.column(cells.iter().map(sum).map(|sum| 1.0 / (1.0 + (-1.7 * sum).exp())))
    };
    let (keys, mut below): (Vec<u32>, _) = ((0..cells.len() as u32).collect(), [0; LEVELS.len()]);
    for seed in 0..columns {
        let target =
            KeyedTarget::new(&keys, &column(Values::Numbers, [1.0, 0.5, 0.2]))?.with_parts(&parts)?;
        let p_value = target.score(&keys, &column(feature, sizes), seed)?.p_value;
        below.iter_mut().zip(LEVELS).for_each(|(below, level)| *below += u64::from(p_value < level));
    }
    Ok(below)
}

/// The name of a case, and how many of its columns fall below each level.
type Case = Result<(String, [u64; 5])>;

fn plain_cases(columns: u64) -> impl Iterator<Item = Case> {
    use Values::{Labels, Numbers, Rare};
    let pairs = [
        (Numbers, Numbers),
        (Numbers, Labels(2)),
        (Numbers, Labels(30)),
        (Numbers, Labels(500)),
        (Labels(2), Numbers),
        (Labels(500), Numbers),
        (Rare, Rare),
    ];
    let layouts =
        [10, 30, 150, 1000, 5000].into_iter().flat_map(|keys| [(keys, "one", 1), (keys, "zipf", 2 * keys)]);
    layouts.flat_map(move |(keys, layout, heaviest)| {
        pairs.into_iter().map(move |(target, feature)| {
            let below = simulate(keys, |key| (heaviest / (key + 1)).max(1), target, feature, columns)?;
            Ok((format!("{keys} keys\t{layout}\t{target:?}\t{feature:?}"), below))
        })
    })
}

fn panel_cases(columns: u64) -> impl Iterator<Item = Case> {
    use Values::{Labels, Numbers, Rare};
    let effects = [
        ("country", [1.0, 0.0, 0.0]),
        ("year", [0.0, 1.0, 0.0]),
        ("both", [1.0, 0.5, 0.2]),
        ("key", [0.0, 0.0, 1.0]),
    ];
    let shapes = [[5, 200, 1], [30, 30, 1], [190, 30, 6], [100, 100, 10]].into_iter();
    shapes.flat_map(move |shape| effects.map(|effect| (shape, effect))).flat_map(
        move |(shape, (by, sizes))| {
            [Numbers, Labels(2), Labels(30), Labels(500), Rare].into_iter().map(move |feature| {
                let name = format!("{}x{}/{}\tby {by}\tNumbers\t{feature:?}", shape[0], shape[1], shape[2]);
                Ok((name, simulate_panel(shape, sizes, feature, columns)?))
            })
        },
    )
}

/// Prints a case's shares, and tells whether they are within sampling error of their levels.
fn report(name: &str, below: [u64; 5], columns: u64) -> bool {
    let likely = |(&count, level)| {
        count == 0 || Binomial::new(level, columns).is_ok_and(|law| law.sf(count - 1) > 1e-5)
    };
    let fits = below.iter().zip(LEVELS).all(likely);
    let shares = below.map(|count| count as f64 / columns as f64);
    println!("{name}\t{shares:.6?}{}", if fits { "" } else { " too many" });
    fits
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let columns = std::env::args().nth(2).map_or(Ok(2000), |text| text.parse())?;
    let cases: Box<dyn Iterator<Item = Case>> = match std::env::args().nth(1).as_deref() {
        Some("plain") => Box::new(plain_cases(columns)),
        Some("panels") => Box::new(panel_cases(columns)),
        _ => return Err("usage: calibration plain|panels [COLUMNS]".into()),
    };
    println!("keys\tlayout\ttarget\tfeature\tshare below {LEVELS:?}");
    let (mut totals, mut all, mut sound) = ([0; LEVELS.len()], 0, true);
    for case in cases {
        let (name, below) = case?;
        sound &= report(&name, below, columns);
        totals.iter_mut().zip(below).for_each(|(total, below)| *total += below);
        all += columns;
    }
    sound &= report("all\t\t\t", totals, all);
    Ok(if sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
