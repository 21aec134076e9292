//! `mixed-ksg` against the same estimate from a plain `kiddo` tree with binary-search counts.
//!
//!     cargo bench -p mi-estimators --bench neighbours

use std::hint::black_box;
use std::num::NonZero;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion};
use kiddo::{Chebyshev, ImmutableKdTree};
use mi_core::{Column, Estimator};
use mi_estimators::{MixedKsg, instruction_set};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use statrs::function::gamma::digamma;

/// Samples are taken in turn, so that the processor cannot learn the branches of one.
const SAMPLES: usize = 32;

type Pair = [Vec<f64>; 2];

fn ours([x, y]: &Pair) -> f64 {
    MixedKsg::default()
        .mutual_info(&Column::from(&x[..]), &Column::from(&y[..]))
        .expect("an estimate")
        .mi_raw()
}

/// For samples without ties. `psi` holds the digamma of each count.
fn plain(pair: &Pair, psi: &[f64]) -> f64 {
    let rows = pair[0].len() as f64;
    let mut axes = pair.clone();
    for axis in &mut axes {
        let mean = axis.iter().sum::<f64>() / rows;
        let sd = (axis.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / rows).sqrt();
        axis.iter_mut().for_each(|value| *value /= sd);
    }
    let points: Vec<[f64; 2]> = axes[0].iter().zip(&axes[1]).map(|(&x, &y)| [x, y]).collect();
    let tree: ImmutableKdTree<f64, 2> = ImmutableKdTree::new_from_slice(&points).expect("a tree");
    axes.iter_mut().for_each(|axis| axis.sort_unstable_by(f64::total_cmp));
    let term = |point: &[f64; 2]| {
        let nearest =
            tree.query(point).nearest_n::<Chebyshev<f64>>(const { NonZero::new(4).unwrap() }).execute();
        let radius = nearest[3].distance * (1.0 - 1e-9);
        let count = |at: usize| {
            axes[at].partition_point(|v| v - point[at] <= radius)
                - axes[at].partition_point(|v| point[at] - v > radius)
        };
        psi[3] - psi[count(0)] - psi[count(1)]
    };
    psi[points.len()] + points.iter().map(term).sum::<f64>() / rows
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    for rows in [256, 1024] {
        let mut normal = || rng.sample::<f64, _>(StandardNormal);
        let mut sample =
            |_| (0..rows).map(|_| (normal(), normal())).map(|(x, z)| (x, 0.8 * x + 0.6 * z)).unzip();
        let samples: Vec<Pair> = (0..SAMPLES).map(|at| <(Vec<f64>, Vec<f64>)>::into(sample(at))).collect();
        let psi: Vec<f64> = (0..=rows).map(|count| digamma(count as f64)).collect();
        for pair in &samples {
            assert!((ours(pair) - plain(pair, &psi)).abs() < 1e-9, "the two estimates differ");
        }

        let mut time = |name: &str, estimate: &dyn Fn(&Pair) -> f64| {
            let (mut turns, mut each) = (samples.iter().cycle(), Vec::new());
            criterion.bench_with_input(BenchmarkId::new(name, rows), &rows, |bencher, _| {
                bencher.iter_custom(|calls| {
                    let start = Instant::now();
                    turns.by_ref().take(calls as usize).for_each(|pair| _ = black_box(estimate(pair)));
                    let elapsed = start.elapsed();
                    each.push(elapsed.as_secs_f64() / calls as f64);
                    elapsed
                });
            });
            each.sort_by(f64::total_cmp);
            each.get(each.len() / 2).copied()
        };
        if let (Some(ours), Some(plain)) =
            (time("mixed-ksg", &ours), time("kiddo", &|pair| plain(pair, &psi)))
        {
            println!(
                "{rows} points, {}: mixed-ksg is {:.1} times as fast as kiddo\n",
                instruction_set(),
                plain / ours
            );
        }
    }
}
