//! The rows on which columns are judged, and the target as the questions that a model must answer.

use std::cmp::Reverse;

use mi_core::{Column, mix};

use crate::query::{Probe, ProbeKey};

/// About the most rows of a sample.
const MOST_ROWS: usize = 1 << 14;
/// Labels are told apart by a binary tree of questions, numbered as in a heap, with fewer nodes than this.
const NODES: usize = 32;
/// Below the first question, each answer must have this many rows.
const FEWEST_ROWS: usize = 10;
/// Beyond this many median deviations, three standard deviations of a normal law, a target grows
/// only by its logarithm. Otherwise a few rows would decide everything.
const TAIL: f64 = 4.5;

/// Later cut-offs are held out only if they and the earlier ones each have this share of the rows.
const SMALLEST_PART: f64 = 0.2;

/// A number or a yes or no to predict. The losses of a target's tasks add up to its own.
pub(super) struct Task {
    /// The sample's rows of which it is asked.
    pub(super) members: Vec<u32>,
    pub(super) answers: Vec<f32>,
    pub(super) is_binary: bool,
}

/// Rows that have a target, in random order. A rare class keeps all of its own.
pub(super) struct TrainingRows {
    /// Their numbers in the query.
    pub(super) rows: Vec<usize>,
    /// None if the target never varies.
    pub(super) tasks: Vec<Task>,
    /// If they have cut-offs that differ enough, whether each lies in the later part, on which models are judged.
    are_late: Option<Vec<bool>>,
    classes: Vec<u8>,
    /// The query's rows in each class.
    totals: [usize; NODES],
}

impl TrainingRows {
    /// Prefers the values of `key` that sketches prefer, so that those know as many rows as they can.
    pub(super) fn new(probe: &Probe, key: &ProbeKey, seed: u64) -> Self {
        let (target, leaves) = (&probe.target, leaves(&probe.target));
        let class = |row: usize| leaves.as_ref().map_or(1, |leaves| leaves[row]);
        let present = || (0..target.len()).filter(|&row| !target.is_missing(row));
        let mut totals = [0; NODES];
        present().for_each(|row| totals[usize::from(class(row))] += 1);
        let cap = largest_share(totals) as f64;
        let limits = totals.map(|total| (cap / total as f64 * u64::MAX as f64) as u64);

        let mut priorities: Vec<u64> = (0..target.len()).map(|row| mix(row as u64, seed)).collect();
        for (&hash, &number) in key.orders[0].hashes.iter().zip(&key.orders[0].keys) {
            let rows = key.rows_of(number);
            if let Some(&row) = rows.get(mix(hash, seed) as usize % rows.len().max(1)) {
                priorities[row as usize] = hash;
            }
        }
        let mut rows: Vec<usize> =
            present().filter(|&row| priorities[row] <= limits[usize::from(class(row))]).collect();
        rows.sort_unstable_by_key(|&row| (priorities[row], row));
        let classes: Vec<u8> = rows.iter().map(|&row| class(row)).collect();
        let tasks = match (target, &leaves) {
            (Column::Numbers(numbers), None) => {
                Vec::from_iter(number_task(rows.iter().map(|&row| numbers[row]).collect()))
            }
            _ => (1..NODES as u8 / 2).filter_map(|node| question(node, &classes)).collect(),
        };
        let are_late =
            later_part(&Vec::from_iter(rows.iter().filter_map(|&row| probe.cutoffs().get(row).copied())));
        Self { rows, tasks, are_late, classes, totals }
    }

    /// For each row, the share of the query that it stands for if only the `kept` ones are used.
    pub(super) fn weights(&self, kept: impl Fn(usize) -> bool) -> Vec<f32> {
        let classes = || self.classes.iter().map(|&class| usize::from(class)).enumerate();
        let mut counts = [0_usize; NODES];
        classes().for_each(|(row, class)| counts[class] += usize::from(kept(row)));
        let total: usize =
            (0..NODES).filter(|&class| counts[class] > 0).map(|class| self.totals[class]).sum();
        let weight = |class: usize| self.totals[class] as f32 / counts[class] as f32 / total as f32;
        classes().map(|(row, class)| if kept(row) { weight(class) } else { 0.0 }).collect()
    }

    /// The weights with which rows teach a model, and those with which they judge one. Each add up as `weights` do.
    pub(super) fn taught_and_judged(&self, weights: &[f32]) -> [Vec<f32>; 2] {
        [false, true].map(|part| {
            let Some(are_late) = &self.are_late else { return weights.to_vec() };
            let own = weights
                .iter()
                .zip(are_late)
                .map(|(&weight, &is_late)| if is_late == part { weight } else { 0.0 });
            let total = own.clone().sum::<f32>().max(f32::MIN_POSITIVE);
            own.map(|weight| weight / total).collect()
        })
    }

    /// The nats that are gained when the mean loss falls from `before` to `after`.
    pub(super) fn nats(&self, before: f64, after: f64) -> f64 {
        match self.tasks[0].is_binary {
            true => before - after,
            false => ((before + 1e-9) / (after + 1e-9)).ln() / 2.0,
        }
    }
}

/// For each cut-off, whether it lies in the later of two parts that are as nearly equal as ties allow. `None` if
/// either would be too small.
fn later_part(cutoffs: &[i64]) -> Option<Vec<bool>> {
    let mut sorted = cutoffs.to_vec();
    sorted.sort_unstable();
    let borders = (1..sorted.len()).filter(|&at| sorted[at - 1] < sorted[at]);
    let border = borders.min_by_key(|at| (2 * at).abs_diff(sorted.len()))?;
    (border.min(sorted.len() - border) as f64 >= SMALLEST_PART * sorted.len() as f64)
        .then(|| cutoffs.iter().map(|&cutoff| cutoff >= sorted[border]).collect())
}

/// The most rows that each class may keep.
fn largest_share(mut totals: [usize; NODES]) -> usize {
    totals.sort_unstable();
    let mut room = MOST_ROWS;
    for (done, total) in totals.into_iter().enumerate() {
        if total * (NODES - done) > room {
            return room / (NODES - done);
        }
        room -= total;
    }
    MOST_ROWS
}

/// Each row's leaf in the tree of questions, if the target has labels or at most two numbers.
fn leaves(target: &Column<'_>) -> Option<Vec<u8>> {
    if let Column::Numbers(numbers) = target {
        let mut present = numbers.iter().filter(|number| !number.is_nan());
        let first = present.next()?;
        let second = present.find(|&number| number != first);
        return present
            .all(|number| number == first || Some(number) == second)
            .then(|| numbers.iter().map(|number| 2 + u8::from(number == first)).collect());
    }
    let labels = target.try_labels().ok()?;
    let (mut counts, mut codes) = (vec![0; labels.code_count()], Vec::new());
    for &code in labels.codes().iter().filter(|&&code| (code as usize) < labels.code_count()) {
        codes.extend((counts[code as usize] == 0).then_some(code as usize));
        counts[code as usize] += 1;
    }
    codes.sort_by_key(|&code| Reverse(counts[code]));
    let (mut leaf_of, mut open) = (vec![0; counts.len()], vec![(1_u8, codes)]);
    while let Some((node, codes)) = open.pop() {
        let (mut sides, mut rows) = ([Vec::new(), Vec::new()], [0_usize; 2]);
        for &code in &codes {
            let lighter = usize::from(rows[1] < rows[0]);
            sides[lighter].push(code);
            rows[lighter] += counts[code];
            leaf_of[code] = node;
        }
        if usize::from(node) < NODES / 2 && rows[0].min(rows[1]) >= if node == 1 { 1 } else { FEWEST_ROWS } {
            open.extend([2 * node, 2 * node + 1].into_iter().zip(sides));
        }
    }
    Some(labels.codes().iter().map(|&code| leaf_of.get(code as usize).copied().unwrap_or(0)).collect())
}

/// On which side of `node` the leaves below it lie, if both sides have some.
fn question(node: u8, leaves: &[u8]) -> Option<Task> {
    let side = |leaf: u8| (0..5).map(|up| leaf >> up).find(|child| child / 2 == node).map(|child| child % 2);
    let (members, answers): (Vec<u32>, Vec<f32>) =
        (0..).zip(leaves).filter_map(|(row, &leaf)| Some((row, f32::from(side(leaf)?)))).unzip();
    (answers.contains(&0.0) && answers.contains(&1.0)).then_some(Task { members, answers, is_binary: true })
}

fn number_task(numbers: Vec<f64>) -> Option<Task> {
    let median = |mut values: Vec<f64>| {
        let middle = values.len().checked_sub(1)? / 2;
        Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
    };
    let finite = || numbers.iter().copied().filter(|number| number.is_finite());
    let (least, most) = (finite().reduce(f64::min)?, finite().reduce(f64::max)?);
    let centre = median(finite().collect())?;
    // Halves cannot overflow.
    let offset = |number: f64| number.clamp(least, most) / 2.0 - centre / 2.0;
    let usual = median(finite().map(|number| offset(number).abs()).filter(|&gap| gap > 0.0).collect())?;
    let soften = |&number: &f64| {
        let size = (offset(number).abs() / usual / TAIL).min(1e30);
        (if size > 1.0 { 1.0 + size.ln() } else { size }).copysign(offset(number)) as f32
    };
    let members = (0..numbers.len() as u32).collect();
    Some(Task { members, answers: numbers.iter().map(soften).collect(), is_binary: false })
}
