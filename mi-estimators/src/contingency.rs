//! Counts of the pairs of values in a sample.

use mi_core::{ConditionalSample, Kind, Sample};

use crate::codes::{Codes, starts};
use crate::histogram::Histogram;
use crate::tables::NLogN;

/// The columns that can be counted.
pub(crate) const PAIRS: &[(Kind, Kind)] =
    &[(Kind::Labels, Kind::Labels), (Kind::Labels, Kind::Numbers), (Kind::Numbers, Kind::Numbers)];

/// What entropy needs to know of a set of counts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    n_log_n: f64,
    /// How many of the counts are above zero.
    pub(crate) occupied: usize,
}

impl Tally {
    pub(crate) fn of(counts: &[u32]) -> Self {
        Self {
            n_log_n: NLogN::get().sum(counts),
            occupied: counts.iter().map(|&count| u32::from(count > 0)).sum::<u32>() as usize,
        }
    }

    /// The entropy of counts that add up to `rows`.
    pub(crate) fn entropy(self, rows: usize) -> f64 {
        (NLogN::get().of(rows as u32) - self.n_log_n) / rows as f64
    }
}

/// The table of x against y, and its margins. Under a condition, each also tells its values apart.
pub(crate) struct Contingency {
    pub(crate) x: Tally,
    pub(crate) y: Tally,
    pub(crate) joint: Tally,
    /// The condition alone, if there is one.
    pub(crate) given: Option<Tally>,
    rows: usize,
}

impl Contingency {
    pub(crate) fn new(sample: &Sample<'_>) -> Self {
        Self::of(&Codes::new(sample.x()), &Codes::new(sample.y()))
    }

    pub(crate) fn conditional(sample: &ConditionalSample<'_>) -> Self {
        let (first, rest) = (Codes::new(&sample.given()[0]), &sample.given()[1..]);
        let z = rest.iter().fold(first, |z, column| z.crossed(&Codes::new(column)));
        let (x, y) = (Codes::new(sample.pair().x()), Codes::new(sample.pair().y()));
        let (with_x, with_y) = (Self::of(&z.crossed(&x), &y), Self::of(&z, &y));
        Self { y: with_y.joint, given: Some(with_y.x), ..with_x }
    }

    fn of(x: &Codes<'_>, y: &Codes<'_>) -> Self {
        if x.count.saturating_mul(y.count) <= 4 * x.codes.len() {
            Self::dense(x, y)
        } else {
            Self::sparse(x, y)
        }
    }

    fn dense(x: &Codes<'_>, y: &Codes<'_>) -> Self {
        let [x_tally, y, joint] = Histogram::new(x, y).counts().map(Tally::of);
        Self { x: x_tally, y, joint, given: None, rows: x.codes.len() }
    }

    /// Groups the rows by x and counts one group at a time, so that empty cells cost nothing.
    fn sparse(x: &Codes<'_>, y: &Codes<'_>) -> Self {
        let (rows, x_sizes) = (x.codes.len(), x.sizes());
        let (mut next, mut grouped) = (starts(&x_sizes), vec![0; rows]);
        for (&group, &code) in x.codes.iter().zip(y.codes.iter()) {
            grouped[next[group as usize] as usize] = code;
            next[group as usize] += 1;
        }
        let mut counts = vec![0u32; y.count];
        for (&end, &size) in next.iter().zip(&x_sizes) {
            let group = &mut grouped[(end - size) as usize..end as usize];
            group.iter().for_each(|&code| counts[code as usize] += 1);
            // A cell's first row takes its count and leaves zero for the others.
            group.iter_mut().for_each(|code| *code = std::mem::take(&mut counts[*code as usize]));
        }
        Self {
            x: Tally::of(&x_sizes),
            y: Tally::of(&y.sizes()),
            joint: Tally::of(&grouped),
            given: None,
            rows,
        }
    }

    /// The entropy of a tally beyond that of the condition.
    fn entropy(&self, tally: Tally) -> f64 {
        tally.entropy(self.rows) - self.given.map_or(0.0, |given| given.entropy(self.rows))
    }

    /// The smaller of the two columns' entropies.
    pub(crate) fn ceiling(&self) -> f64 {
        self.entropy(self.x).min(self.entropy(self.y))
    }

    /// The plug-in mutual information, with rounding kept inside its bounds.
    pub(crate) fn mi(&self) -> f64 {
        let mi = self.entropy(self.x) + self.entropy(self.y) - self.entropy(self.joint);
        mi.min(self.ceiling()).max(0.0)
    }
}
