//! Ranks that move smoothly with the numbers, so that small steps keep their size.

/// The most points of a column that straight lines are drawn between. A power of two.
const KNOTS: usize = 32;

/// A rising function from a column's numbers to between −1 and 1.
pub(super) struct Ranks {
    /// In ascending order, and then NaN.
    knots: [f64; KNOTS],
    /// The mean rank of each knot's number, and the slope from there to the next.
    pieces: [(f64, f64); KNOTS],
}

impl Ranks {
    /// `sorted` holds the numbers' [ordinals](crate::sort::ordinal).
    pub(super) fn new(sorted: &[u64]) -> Self {
        // A knot at every number would make all steps of a rising series equal.
        let count = (2 * sorted.len().isqrt() / 5).clamp(2, KNOTS);
        let last = sorted.len().saturating_sub(1);
        let run = |knot: u64| {
            (sorted.partition_point(|&other| other < knot), sorted.partition_point(|&other| other <= knot))
        };
        let mut distinct: Vec<u64> =
            (0..count).filter_map(|at| sorted.get(at * last / (count - 1)).copied()).collect();
        // Ranks leap on either side of a very frequent number, such as the 0 of a count. A line from
        // there to the largest would leave nothing of the column but its outliers.
        let frequent = distinct.chunk_by(u64::eq).filter(|knots| knots.len() > 1);
        let beside = frequent.flat_map(|knots| {
            let (start, end) = run(knots[0]);
            [start.saturating_sub(1), end.min(last)].map(|at| sorted[at])
        });
        let beside: Vec<u64> = beside.collect();
        distinct.dedup();
        distinct.extend(beside.into_iter().take(KNOTS - distinct.len()));
        distinct.sort_unstable();
        distinct.dedup();
        let (mut knots, mut pieces) = ([f64::NAN; KNOTS], [(0.0, 0.0); KNOTS]);
        for (at, knot) in distinct.into_iter().enumerate() {
            let (start, end) = run(knot);
            (knots[at], pieces[at].0) = (number(knot), (start + end) as f64 / sorted.len() as f64 - 1.0);
            if at > 0 {
                pieces[at - 1].1 = (pieces[at].0 - pieces[at - 1].0) / (knots[at] - knots[at - 1]);
            }
        }
        Self { knots, pieces }
    }

    /// The rank of one of the column's numbers.
    #[inline]
    pub(super) fn of(&self, number: f64) -> f64 {
        let mut at = 0;
        for bit in (0..KNOTS.ilog2()).rev() {
            at |= usize::from(self.knots[at | 1 << bit] <= number) << bit;
        }
        let (rank, slope) = self.pieces[at];
        let rise = (number - self.knots[at]) * slope;
        if rise.is_finite() { rank + rise } else { rank }
    }
}

/// The inverse of [`ordinal`](crate::sort::ordinal).
#[inline]
pub(super) fn number(ordinal: u64) -> f64 {
    f64::from_bits(if ordinal >> 63 == 1 { ordinal ^ 1 << 63 } else { !ordinal })
}
