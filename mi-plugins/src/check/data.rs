//! Seeded samples whose mutual information is known.

use std::f64::consts::{LN_2, TAU};

use mi_core::ndarray::Array2;
use mi_core::{Column, Kind, mix};

const ROWS: usize = 1500;

pub(super) type Pair = (Kind, Kind);

/// Two columns and their true mutual information, in nats.
pub(super) struct Case {
    pub(super) name: String,
    pub(super) x: Column<'static>,
    pub(super) y: Column<'static>,
    pub(super) truth: f64,
}

struct Random(u64);

impl Random {
    fn uniform(&mut self) -> f64 {
        self.0 += 1;
        ((mix(1, self.0) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    fn below(&mut self, count: u8) -> f64 {
        (self.uniform() * f64::from(count)).floor()
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (TAU * self.uniform()).cos()
    }
}

/// Builds a case from `draw`, which gives a row. A vector is a row's value and one from `filler`.
fn case(
    (name, pair, rows, truth): (&str, Pair, usize, f64),
    filler: fn(&mut Random) -> f64,
    draw: impl Fn(&mut Random) -> (f64, f64),
) -> Case {
    let mut random = Random(0);
    let (x, y): (Vec<f64>, Vec<f64>) = (0..rows).map(|_| draw(&mut random)).unzip();
    let mut column = |kind, values: Vec<f64>| match kind {
        Kind::Labels => Column::labels(values.iter().map(f64::to_string)),
        Kind::Numbers => values.into(),
        Kind::Vectors => {
            let part = |(row, at)| if at == 0 { values[row] } else { filler(&mut random) };
            Column::Vectors(Array2::from_shape_fn((rows, 2), part).into())
        }
    };
    let name = format!("{} against {}, {name}", pair.0, pair.1);
    Case { name, x: column(pair.0, x), y: column(pair.1, y), truth }
}

/// Four values a column; `y` copies `x` with the given chance and is otherwise uniform.
pub(super) fn discrete(pair: Pair, dependent: bool) -> Case {
    let copy: f64 = if dependent { 0.7 } else { 0.0 };
    let (same, other) = (copy + (1.0 - copy) / 4.0, (1.0 - copy) / 4.0);
    let truth = same * (4.0 * same).ln() + 3.0 * other * (4.0 * other).ln();
    let draw = |random: &mut Random| {
        let x = random.below(4);
        (x, if random.uniform() < copy { x } else { random.below(4) })
    };
    case(("four distinct values", pair, ROWS, truth), |random| random.below(2), draw)
}

/// Numbers with no ties: correlated Gaussians, or a uniform whose place depends on a label. The
/// second column of `pair` is not labels.
pub(super) fn continuous(pair: Pair, dependent: bool) -> Case {
    let strength: f64 = if dependent { 0.8 } else { 0.0 };
    let labels = pair.0 == Kind::Labels;
    // The label is certain except where the two uniforms overlap, and there it is a fair coin.
    let truth = if labels { strength * LN_2 } else { -0.5 * (1.0 - strength * strength).ln() };
    case(("no ties", pair, ROWS, truth + 0.0), Random::normal, |random| {
        if labels {
            let x = random.below(2);
            (x, x * strength + random.uniform())
        } else {
            let x = random.normal();
            (x, strength * x + (1.0 - strength * strength).sqrt() * random.normal())
        }
    })
}

/// Independent whole numbers, where many neighbours sit at exactly the same distance.
pub(super) fn rounded(pair: Pair) -> Case {
    let whole = |random: &mut Random| (10.0 * random.normal()).round() + 0.0;
    case(("rounded Gaussians", pair, ROWS, 0.0), whole, |random| {
        (if pair.0 == Kind::Labels { random.below(4) } else { whole(random) }, whole(random))
    })
}

/// A first column that never varies.
pub(super) fn constant(pair: Pair) -> Case {
    case(("a constant column", pair, ROWS / 4, 0.0), |_| 0.0, |random| (1.0, random.below(4)))
}

/// A few rows that are all different or all equal. Only the absence of a fault is checked on them.
pub(super) fn tiny(pair: Pair, rows: usize, equal: bool) -> Case {
    let name = format!("{rows} {} rows", if equal { "equal" } else { "different" });
    let value = |random: &mut Random| if equal { 1.0 } else { random.uniform() };
    case((&name, pair, rows, 0.0), |_| 0.0, |random| (value(random), value(random)))
}
