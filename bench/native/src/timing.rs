//! Checking and timing two ways to one answer.

use std::hint::black_box;
use std::time::Instant;

/// Stops the benchmark unless both give the same estimate of every sample.
pub fn agree<S>(work: &str, samples: &[S], ours: impl Fn(&S) -> f64, theirs: impl Fn(&S) -> f64) {
    for sample in samples {
        let (ours, theirs) = (ours(sample), theirs(sample));
        assert!((ours - theirs).abs() < 1e-6, "{work} gives {ours}, and the other side {theirs}");
    }
}

/// The least seconds that each side takes for one sample. For about `seconds`, the sides take
/// turns over all of the samples, so a slow spell costs them alike.
pub fn race<S, const N: usize>(samples: &[S], seconds: f64, sides: [&dyn Fn(&S) -> f64; N]) -> [f64; N] {
    let (start, mut least, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while rounds < 3 || start.elapsed().as_secs_f64() < seconds {
        for (side, least) in sides.iter().zip(&mut least) {
            let start = Instant::now();
            samples.iter().for_each(|sample| _ = black_box(side(black_box(sample))));
            *least = least.min(start.elapsed().as_secs_f64() / samples.len() as f64);
        }
        rounds += 1;
    }
    least
}

/// Prints a row of the table.
pub fn report(work: &str, rows: usize, [ours, theirs]: [f64; 2]) {
    let time = |seconds: f64| match seconds {
        ..1e-5 => format!("{:.2} µs", seconds * 1e6),
        ..1e-3 => format!("{:.1} µs", seconds * 1e6),
        _ => format!("{:.2} ms", seconds * 1e3),
    };
    println!("| {work} | {rows} | {} | {} | {:.2}x |", time(ours), time(theirs), theirs / ours);
}
