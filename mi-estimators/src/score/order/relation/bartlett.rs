//! By how much the autocorrelations of two unrelated series raise the variance of their
//! correlation: the sum over all lags of their products (Bartlett, "Some aspects of the
//! time-correlation problem in regard to tests of significance", 1935).

use crate::score::order::layout::timeline::Timeline;
use crate::score::order::math::f64x4::{F64x4, wide};
use crate::score::order::math::fourier;

/// Longer entities are taken in pieces, and their longer lags from the means of blocks.
const PIECE: usize = 2048;
/// About as many entries as the short lags are measured on.
const SAMPLE: usize = 8192;
/// Up to this length, multiplying all pairs is faster than a Fourier transform.
const DIRECT: usize = 96;

/// For each series of `x`, the factor with each of `y`. All have a mean of 0 and a variance of 1.
/// What lags beyond `doubled` add counts twice.
pub(super) fn design_effects(timeline: &Timeline, x: &[F64x4], y: &[F64x4], doubled: usize) -> [F64x4; 4] {
    let (mut short, mut long) = (Lags::default(), Lags::default());
    let pieces = timeline.entities().flat_map(|entity| {
        let size =
            if entity.len() > PIECE { entity.len().div_ceil(entity.len().div_ceil(PIECE)) } else { PIECE };
        entity.clone().step_by(size).map(move |start| start..(start + size).min(entity.end))
    });
    pieces.step_by(timeline.len().div_ceil(SAMPLE)).for_each(|piece| short.add(&x[piece.clone()], &y[piece]));

    let block = timeline.entities().map(|entity| entity.len().div_ceil(PIECE / 2)).max().unwrap_or(1);
    for entity in timeline.entities().filter(|entity| entity.len() > PIECE) {
        let means = |series: &[F64x4]| -> Vec<F64x4> {
            series[entity.clone()]
                .chunks_exact(block)
                .map(|block| F64x4::mean(block.iter().copied()))
                .collect()
        };
        long.add(&means(x), &means(y));
    }

    let (near, far) = (short.products(1, doubled), short.products(doubled, PIECE));
    let beyond = long.products(PIECE / 2 / block + 1, PIECE);
    let of_short = 2.0 / short.pairs[0];
    let of_long = 2.0 * (block * block) as f64 / timeline.len() as f64;
    std::array::from_fn(|a| {
        let far = far[a] * of_short + beyond[a] * of_long;
        let again = far.map(|far| if doubled < PIECE { far.max(0.0) } else { 0.0 });
        (near[a] * of_short + far + again).map(|excess| 1.0 + excess.max(0.0))
    })
}

/// For each lag, the number of pairs of entries and the sums of their products in each of two columns.
#[derive(Default)]
struct Lags {
    pairs: Vec<f64>,
    sums: Vec<[F64x4; 2]>,
}

impl Lags {
    fn add(&mut self, x: &[F64x4], y: &[F64x4]) {
        let len = x.len();
        if self.pairs.len() < len {
            self.pairs.resize(len, 0.0);
            self.sums.resize(len, [F64x4::ZERO; 2]);
        }
        if len <= DIRECT {
            let (pairs, sums) = (&mut self.pairs[..len], &mut self.sums[..len]);
            return wide(
                #[inline(always)]
                || add_directly(pairs, sums, x, y),
            );
        }
        self.pairs[..len].iter_mut().enumerate().for_each(|(lag, pairs)| *pairs += (len - lag) as f64);
        // One transform serves both: x is its real part, and y its imaginary one.
        let size = (2 * len).next_power_of_two();
        let mut both = Vec::with_capacity(size);
        both.extend(x.iter().zip(y).map(|(&x, &y)| [x, y]));
        both.resize(size, [F64x4::ZERO; 2]);
        fourier::autocorrelate(&mut both);
        self.sums[..len].iter_mut().zip(both).for_each(|(sum, [x, y])| *sum = [sum[0] + x, sum[1] + y]);
    }

    /// The sum over some lags of both autocovariances times the number of pairs.
    fn products(&self, from: usize, to: usize) -> [F64x4; 4] {
        let mut total = [F64x4::ZERO; 4];
        for (&[x, y], pairs) in self.sums.iter().zip(&self.pairs).take(to).skip(from) {
            let y = y * pairs.recip();
            total.iter_mut().zip(x.0).for_each(|(total, x)| *total += y * x);
        }
        total
    }
}

#[inline(always)]
fn add_directly(pairs: &mut [f64], sums: &mut [[F64x4; 2]], x: &[F64x4], y: &[F64x4]) {
    let len = x.len();
    pairs[0] += len as f64;
    for lag in 1..len {
        let [mut of_x, mut of_y] = sums[lag];
        for at in lag..len {
            of_x += x[at] * x[at - lag];
            of_y += y[at] * y[at - lag];
        }
        (pairs[lag], sums[lag]) = (pairs[lag] + (len - lag) as f64, [of_x, of_y]);
    }
}
