//! The test of ranks, which finds a plain relation among too few keys to fill a table of bins.
//!
//! Each key counts once. Between numbers it is a rank correlation, and between numbers and labels the test of
//! Kruskal and Wallis, "Use of ranks in one-criterion variance analysis", 1952. Both ask what share of the
//! variance of one column's ranks the other explains.

use statrs::function::beta::checked_beta_reg;

use super::binned::BinnedTarget;
use super::bins::{Groups, Numbers};

/// The shares of the chance of an error that go to a line and to a parabola in the feature's ranks.
const WEIGHTS: [f64; 2] = [0.2, 0.05];
/// The law of the explained share holds only for ranks of which no more than one in so many are tied at one value.
const FEWEST_RUNS: usize = 5;
/// The standard deviations by which the explained share may exceed its mean by chance.
const CHANCE: f64 = 3.5;

/// What the ranks show.
pub(super) struct RankTest {
    /// It allows for the test's share of the chance of an error, so it may exceed 1.
    p_value: f64,
    /// The information that is beyond doubt, in nats.
    pub(super) information: f64,
}

impl RankTest {
    /// The better of this test and that of the bins, which has the rest of the chance of an error.
    pub(super) fn or(&self, of_bins: f64) -> f64 {
        self.p_value.min(of_bins / (1.0 - WEIGHTS.iter().sum::<f64>()))
    }
}

/// A target on some of its keys.
pub(super) struct RankedTarget {
    responses: Responses,
    /// The share of the target's variance that lies between keys.
    between: f64,
}

enum Responses {
    /// The ranks of the keys' mean ranks.
    Ranks(Ranked),
    /// Cholesky's factor of the scatter of the keys' shares of each class, by rows.
    Shares(Vec<Vec<f64>>),
}

/// Numbers as the level of each, and a score for each level.
struct Ranked {
    levels: Groups,
    sizes: Vec<u32>,
    /// They have a sum of 0 over the numbers, and their squares one of 1.
    scores: Vec<f64>,
}

impl Ranked {
    fn new(numbers: &Numbers) -> Self {
        let levels = numbers.levels();
        let (sizes, mut below) = (levels.sizes(), 0);
        let score = |&size: &u32| {
            below += size;
            let rank = (2.0 * f64::from(below) - f64::from(size)) / levels.codes.len() as f64 - 1.0;
            // This comes close to normal scores, which have more power than plain ranks.
            rank + rank.powi(3)
        };
        let scores = standardised(sizes.iter().map(score).collect(), &sizes);
        Self { levels, sizes, scores }
    }

    fn is_spread(&self) -> bool {
        self.sizes.iter().all(|&size| size as usize * FEWEST_RUNS <= self.levels.codes.len())
    }

    /// The sum of the scores within each of some other `groups`.
    fn sums(&self, groups: &Groups) -> Vec<f64> {
        let mut sums = vec![0.0; groups.count];
        for (&group, &level) in groups.codes.iter().zip(self.levels.codes.iter()) {
            sums[group as usize] += self.scores[level as usize];
        }
        sums
    }
}

impl RankedTarget {
    pub(super) fn new(target: &BinnedTarget, keys: &[u32]) -> Self {
        let count = keys.len() as f64;
        if let Some(ranks) = &target.ranks {
            let means = || keys.iter().map(|&key| ranks[key as usize].map(f64::from));
            let [sum, squares, total] = means().fold([0.0; 3], |[sum, squares, total], [mean, square]| {
                [sum + mean, squares + mean * mean, total + square]
            });
            let ranked = Ranked::new(&Numbers::new(means().map(|[mean, _]| mean)));
            let between = share(squares - sum * sum / count, total - sum * sum / count);
            return Self { responses: Responses::Ranks(ranked), between };
        }
        let (mut sums, mut scatter) =
            (vec![0.0; target.classes], vec![vec![0.0; target.classes]; target.classes]);
        for &key in keys {
            for (class, own) in target.shares(key) {
                sums[class] += own;
                target.shares(key).for_each(|(other, theirs)| scatter[class][other] += own * theirs);
            }
        }
        for (row, own) in scatter.iter_mut().zip(&sums) {
            row.iter_mut().zip(&sums).for_each(|(entry, other)| *entry -= own * other / count);
        }
        let total = sums.iter().map(|sum| sum - sum * sum / count).sum();
        let between = share((0..target.classes).map(|class| scatter[class][class]).sum(), total);
        Self { responses: Responses::Shares(cholesky(scatter)), between }
    }

    /// The test of a feature on the same `keys`, unless neither column has ranks that are spread out.
    pub(super) fn test(
        &self,
        (target, keys): (&BinnedTarget, &[u32]),
        groups: &Groups,
        numbers: Option<&Numbers>,
    ) -> Option<RankTest> {
        let feature = numbers.map(Ranked::new);
        let tests = match (&self.responses, &feature) {
            (Responses::Ranks(own), None) if own.is_spread() => {
                let explained = own
                    .sums(groups)
                    .iter()
                    .zip(groups.sizes())
                    .map(|(sum, size)| sum * sum / f64::from(size))
                    .sum();
                vec![(explained, groups.count - 1, WEIGHTS.iter().sum())]
            }
            (Responses::Ranks(own), Some(feature)) if own.is_spread() || feature.is_spread() => {
                let sums = own.sums(&feature.levels);
                curves(feature).map(|(scores, weight)| (dot(&scores, &sums).powi(2), 1, weight)).collect()
            }
            (Responses::Shares(factor), Some(feature)) if feature.is_spread() => {
                let mut sums = vec![vec![0.0; feature.sizes.len()]; target.classes];
                for (&key, &level) in keys.iter().zip(feature.levels.codes.iter()) {
                    target.shares(key).for_each(|(class, own)| sums[class][level as usize] += own);
                }
                let freedom = factor.iter().enumerate().filter(|(at, row)| row[*at] > 0.0).count();
                let test = |(scores, weight): (Vec<f64>, f64)| {
                    let solved = solve(factor, sums.iter().map(|sums| dot(&scores, sums)));
                    (dot(&solved, &solved), freedom, weight)
                };
                curves(feature).map(test).collect()
            }
            _ => return None,
        };
        let (count, mut found) = (keys.len() as f64, RankTest { p_value: f64::INFINITY, information: 0.0 });
        for (explained, freedom, weight) in tests {
            let (explained, freedom): (f64, f64) = (explained, freedom as f64);
            found.p_value = found.p_value.min(tail(explained, freedom, count) / weight);
            // Half of the explained share is less than the information of any such relation.
            let sure = explained - (freedom + CHANCE * (2.0 * freedom).sqrt()) / count;
            found.information = found.information.max(self.between * sure / 2.0);
        }
        Some(found)
    }
}

/// A line and a parabola in the ranks, each with its weight.
fn curves(feature: &Ranked) -> impl Iterator<Item = (Vec<f64>, f64)> {
    let squares = standardised(feature.scores.iter().map(|score| score.abs()).collect(), &feature.sizes);
    [feature.scores.clone(), squares].into_iter().zip(WEIGHTS)
}

/// The chance that so many unrelated series explain this share among `count` keys. Ranks are not quite normal, so two
/// keys are not counted, and no fit is taken for perfect.
fn tail(explained: f64, freedom: f64, count: f64) -> f64 {
    if explained * count <= freedom {
        return 1.0;
    }
    checked_beta_reg((count - 3.0 - freedom) / 2.0, freedom / 2.0, 1.0 - explained.min(0.99)).unwrap_or(1.0)
}

/// The scores of levels of these sizes, moved and stretched to a sum of 0 and a sum of squares of 1. Equal ones give 0.
fn standardised(mut scores: Vec<f64>, sizes: &[u32]) -> Vec<f64> {
    let total = |scores: &[f64], power| -> f64 {
        scores.iter().zip(sizes).map(|(score, &size)| score.powi(power) * f64::from(size)).sum()
    };
    let (mean, before) = (total(&scores, 1) / total(&scores, 0), total(&scores, 2));
    scores.iter_mut().for_each(|score| *score -= mean);
    let squares = total(&scores, 2);
    let factor = if squares > 1e-12 * before { squares.sqrt().recip() } else { 0.0 };
    scores.into_iter().map(|score| score * factor).collect()
}

/// The lower triangle that gives this matrix when multiplied by its transpose. A row that follows from those before it has 0 on the diagonal.
fn cholesky(matrix: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
    let mut factor = Vec::new();
    for (at, row) in matrix.into_iter().enumerate() {
        let mut own = solve(&factor, row.iter().copied());
        let left = row[at] - dot(&own, &own);
        own.push(if left > 1e-6 * row[at].max(1e-6) { left.sqrt() } else { 0.0 });
        factor.push(own);
    }
    factor
}

/// The vector which such a `factor` turns into `right`.
fn solve(factor: &[Vec<f64>], right: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut solved = Vec::new();
    for (row, right) in factor.iter().zip(right) {
        let pivot = row[solved.len()];
        solved.push(if pivot > 0.0 { (right - dot(row, &solved)) / pivot } else { 0.0 });
    }
    solved
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { (part / whole).clamp(0.0, 1.0) } else { 0.0 }
}
