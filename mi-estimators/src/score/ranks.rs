//! Ranks that move smoothly with the numbers, so that small steps keep their size.

/// The number of straight pieces between the lowest and the highest number.
const PIECES: usize = 32;

/// A rising function from a column's numbers to between −1 and 1.
pub(super) struct Ranks {
    knots: Vec<f64>,
    /// The mean rank of each knot's number, and the slope from there to the next.
    pieces: Vec<(f64, f64)>,
}

impl Ranks {
    /// `sorted` holds the numbers' [ordinals](crate::sort::ordinal).
    pub(super) fn new(sorted: &[u64]) -> Self {
        let last = sorted.len().saturating_sub(1);
        let mut knots: Vec<u64> =
            (0..=PIECES).filter_map(|at| sorted.get(at * last / PIECES).copied()).collect();
        knots.dedup();
        let rank = |&knot: &u64| {
            let twice = sorted.partition_point(|&other| other < knot)
                + sorted.partition_point(|&other| other <= knot);
            (twice as f64 / sorted.len() as f64 - 1.0, 0.0)
        };
        let mut pieces: Vec<(f64, f64)> = knots.iter().map(rank).collect();
        let knots: Vec<f64> = knots.into_iter().map(number).collect();
        for at in 1..knots.len() {
            pieces[at - 1].1 = (pieces[at].0 - pieces[at - 1].0) / (knots[at] - knots[at - 1]);
        }
        Self { knots, pieces }
    }

    /// The rank of one of the column's numbers.
    #[inline]
    pub(super) fn of(&self, number: f64) -> f64 {
        let at = self.knots.partition_point(|&knot| knot <= number) - 1;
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
