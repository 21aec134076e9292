//! The definitions, computed pair by pair.

use std::collections::BTreeMap;

use statrs::function::gamma::digamma;

pub(crate) type Axes = [Vec<f64>];

pub(crate) fn entropy<T: Ord>(values: impl ExactSizeIterator<Item = T>) -> f64 {
    let (rows, mut counts) = (values.len() as f64, BTreeMap::new());
    values.for_each(|value| *counts.entry(value).or_insert(0.0) += 1.0);
    counts.values().map(|count: &f64| -count / rows * (count / rows).ln()).sum()
}

pub(crate) fn plug_in(x: &[u32], y: &[u32]) -> f64 {
    entropy(x.iter()) + entropy(y.iter()) - entropy(x.iter().zip(y))
}

fn scaled(axes: &Axes, scale: &str) -> Vec<Vec<f64>> {
    let one = |axis: &Vec<f64>| {
        let mean = axis.iter().sum::<f64>() / axis.len() as f64;
        let sd = axis.iter().map(|v| (v - mean).powi(2)).sum::<f64>().sqrt().max(1e-300);
        let value = |v: &f64| match scale {
            "std" => (v - mean) / sd,
            "rank" => {
                axis.iter().map(|other| u32::from(other < v) + u32::from(other <= v)).sum::<u32>().into()
            }
            _ => *v,
        };
        axis.iter().map(value).collect()
    };
    axes.iter().map(one).collect()
}

fn distances(axes: &Axes, row: usize) -> Vec<f64> {
    let mut all = vec![0.0f64; axes[0].len()];
    for axis in axes {
        for other in 0..all.len() {
            all[other] = all[other].max((axis[other] - axis[row]).abs());
        }
    }
    all
}

fn psi_inside(distances: &[f64], rho: f64) -> f64 {
    digamma(distances.iter().filter(|&&d| d == 0.0 || d < rho * (1.0 - 1e-9)).count() as f64)
}

/// The distance to the k-th neighbour, and ψ(k̃).
fn ball(mut distances: Vec<f64>, k: usize, ties: &str) -> (f64, f64) {
    let rho = *distances.select_nth_unstable_by(k, f64::total_cmp).1;
    (rho, if ties == "published" && rho > 0.0 { digamma(k as f64) } else { psi_inside(&distances, rho) })
}

pub(crate) fn mixed_ksg(x: &Axes, y: &Axes, k: usize, scale: &str, ties: &str) -> f64 {
    let (x, y, rows) = (scaled(x, scale), scaled(y, scale), x[0].len());
    let term = |row| {
        let (dx, dy) = (distances(&x, row), distances(&y, row));
        let (rho, joint) = ball(dx.iter().zip(&dy).map(|(a, b)| a.max(*b)).collect(), k, ties);
        joint - psi_inside(&dx, rho) - psi_inside(&dy, rho)
    };
    digamma(rows as f64) + (0..rows).map(term).sum::<f64>() / rows as f64
}

/// `None` if too few labels repeat.
pub(crate) fn dc_ksg(
    all: &[u32],
    y: &Axes,
    k: usize,
    scale: &str,
    ties: &str,
    singletons: &str,
) -> Option<f64> {
    let size = |label: u32| all.iter().filter(|&&other| other == label).count();
    if all.iter().filter(|&&label| size(label) > 1).count() <= k {
        return None;
    }
    let kept: Vec<usize> = (0..all.len()).filter(|&row| singletons == "ross" || size(all[row]) > 1).collect();
    let y: Vec<Vec<f64>> = y.iter().map(|axis| kept.iter().map(|&row| axis[row]).collect()).collect();
    let (y, levels) = (scaled(&y, scale), all.iter().collect::<std::collections::BTreeSet<_>>().len());
    let term = |at: usize| {
        let (label, dy) = (all[kept[at]], distances(&y, at));
        let same: Vec<f64> =
            (0..kept.len()).filter(|&other| all[kept[other]] == label).map(|other| dy[other]).collect();
        let count = same.len();
        if count == 1 {
            return -digamma(2.0 * levels as f64);
        }
        let (rho, joint) = ball(same, k.min(count - 1), ties);
        joint - digamma(count as f64) - psi_inside(&dy, rho)
    };
    let mi = digamma(kept.len() as f64) + (0..kept.len()).map(term).sum::<f64>() / kept.len() as f64;
    Some(mi.min(entropy(all.iter())))
}

/// A column as the naive conditional estimate takes it.
#[derive(Clone, Debug)]
pub(crate) enum Variable {
    Labels(Vec<u32>),
    Axes(Vec<Vec<f64>>),
}

impl Variable {
    fn len(&self) -> usize {
        match self {
            Self::Labels(codes) => codes.len(),
            Self::Axes(axes) => axes[0].len(),
        }
    }

    fn take(&self, rows: &[usize], scale: &str) -> Self {
        let axis = |axis: &Vec<f64>| rows.iter().map(|&row| axis[row]).collect();
        match self {
            Self::Labels(codes) => Self::Labels(rows.iter().map(|&row| codes[row]).collect()),
            Self::Axes(axes) => Self::Axes(scaled(&axes.iter().map(axis).collect::<Vec<_>>(), scale)),
        }
    }

    fn distances(&self, row: usize) -> Vec<f64> {
        match self {
            Self::Labels(codes) => {
                codes.iter().map(|&code| if code == codes[row] { 0.0 } else { f64::INFINITY }).collect()
            }
            Self::Axes(axes) => distances(axes, row),
        }
    }
}

/// The distances from a row in X and Z, in Y and Z, in Z, and in all three.
fn spaces(variables: &[Variable], row: usize) -> [Vec<f64>; 4] {
    let both = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a.max(*b)).collect::<Vec<_>>();
    let each: Vec<_> = variables.iter().map(|variable| variable.distances(row)).collect();
    let z = each[3..].iter().fold(each[2].clone(), |z, other| both(&z, other));
    let (xz, yz) = (both(&each[0], &z), both(&each[1], &z));
    let all = both(&xz, &yz);
    [xz, yz, z, all]
}

/// Frenzel and Pompe's estimate for X, Y and then Z, and its rows. `None` if too few labels repeat.
pub(crate) fn conditional(variables: &[Variable], k: usize, scale: &str, ties: &str) -> Option<(f64, usize)> {
    let class = |distances: &[f64]| distances.iter().filter(|distance| distance.is_finite()).count();
    let repeats = |&row: &usize| spaces(variables, row)[..2].iter().all(|space| class(space) > 1);
    let kept: Vec<usize> = (0..variables[0].len()).filter(repeats).collect();
    if kept.len() <= k {
        return None;
    }
    let taken: Vec<_> = variables.iter().map(|variable| variable.take(&kept, scale)).collect();
    let term = |row| {
        let [xz, yz, z, all] = spaces(&taken, row);
        let (rho, joint) = match class(&all) {
            1 => (f64::INFINITY, digamma(1.0)),
            size => ball(all, k.min(size - 1), ties),
        };
        joint - psi_inside(&xz, rho) - psi_inside(&yz, rho) + psi_inside(&z, rho)
    };
    let ceiling = |variable: &Variable| match variable {
        Variable::Labels(codes) => entropy(codes.iter()),
        Variable::Axes(_) => f64::INFINITY,
    };
    let mi = (0..kept.len()).map(term).sum::<f64>() / kept.len() as f64;
    Some((variables[..2].iter().map(ceiling).fold(mi, f64::min), kept.len()))
}
