//! How often columns of noise get a small p-value from the key-adjusted score.
//!
//!     cargo run --release -p mi-estimators --example calibration [COLUMNS]
//!
//! Every key has its own level of the target, so raw mutual information is high for all of them.
//! The run fails if any share is above its level by more than sampling error.

use std::process::ExitCode;

use mi_core::{Column, Result};
use mi_estimators::KeyedTarget;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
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

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    use Values::{Labels, Numbers, Rare};
    let columns = std::env::args().nth(1).map_or(Ok(2000), |text| text.parse())?;
    let pairs = [
        (Numbers, Numbers),
        (Numbers, Labels(2)),
        (Numbers, Labels(30)),
        (Numbers, Labels(500)),
        (Labels(2), Numbers),
        (Labels(500), Numbers),
        (Rare, Rare),
    ];
    let (mut totals, mut all, mut sound) = ([0; LEVELS.len()], 0, true);
    println!("keys\trows\ttarget\tfeature\tshare below {LEVELS:?}");
    let mut report = |name: String, below: [u64; 5], columns: u64| {
        let likely = |(&count, level)| {
            count == 0 || Binomial::new(level, columns).is_ok_and(|law| law.sf(count - 1) > 1e-5)
        };
        let fits = below.iter().zip(LEVELS).all(likely);
        println!(
            "{name}\t{:.6?}{}",
            below.map(|count| count as f64 / columns as f64),
            if fits { "" } else { " too many" }
        );
        sound &= fits;
    };
    for keys in [10, 30, 150, 1000, 5000] {
        for (layout, heaviest) in [("one", 1), ("zipf", 2 * keys)] {
            for (target, feature) in pairs {
                let below = simulate(keys, |key| (heaviest / (key + 1)).max(1), target, feature, columns)?;
                report(format!("{keys}\t{layout}\t{target:?}\t{feature:?}"), below, columns);
                totals.iter_mut().zip(below).for_each(|(total, below)| *total += below);
                all += columns;
            }
        }
    }
    report("all\t\t\t".to_owned(), totals, all);
    Ok(if sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
