//! Places a column's values along one side of a plot.

use std::collections::BTreeMap;

use mi_core::{Column, Value, mix};

/// The commonest labels get a band each, and the rest share one.
const MOST_BANDS: usize = 6;
/// Numbers are skewed if their middle half would fill less than this share of an even axis.
const MIDDLE_HALF: f64 = 0.15;
const FEWEST_SKEWED: usize = 20;

/// Places the values of a column between 0 and 1.
pub(super) struct Axis {
    /// Each row's place, before jitter.
    pub(super) places: Vec<f64>,
    pub(super) ticks: Vec<(f64, String)>,
    /// How numbers are placed, unless evenly.
    pub(super) scale: Option<&'static str>,
    /// The number of bands, for labels.
    pub(super) bands: Option<usize>,
}

impl Axis {
    pub(super) fn new(column: &Column<'_>) -> Self {
        match column {
            Column::Numbers(numbers) => Self::of_numbers(numbers),
            _ => Self::of_labels(column),
        }
    }

    /// The outer percent on each side is drawn at the edge, so that one outlier flattens nothing.
    fn of_numbers(numbers: &[f64]) -> Self {
        let mut sorted: Vec<f64> = numbers.iter().copied().filter(|number| number.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let range = |cut: usize| Some((*sorted.get(cut)?, *sorted.get(sorted.len().checked_sub(cut + 1)?)?));
        let (low, high) =
            range(sorted.len() / 100).filter(|(low, high)| low < high).or(range(0)).unwrap_or((0.0, 0.0));
        // Halving first keeps the span of the largest numbers finite.
        let half_span = high / 2.0 - low / 2.0;
        if half_span < f64::MIN_POSITIVE * 1e3 {
            return Self {
                places: vec![0.5; numbers.len()],
                ticks: vec![(0.5, tick(low, low.abs()))],
                scale: None,
                bands: None,
            };
        }
        let share =
            |quantile: f64| (sorted[(quantile * sorted.len() as f64) as usize] / 2.0 - low / 2.0) / half_span;
        if sorted.len() >= FEWEST_SKEWED && share(0.75) - share(0.25) < MIDDLE_HALF {
            return if low > 0.0 && high >= 10.0 * low {
                Self::by_logarithm(numbers, low, high)
            } else {
                Self::by_rank(numbers, &sorted)
            };
        }
        let place = |number: f64| 0.02 + 0.96 * ((number / 2.0 - low / 2.0) / half_span).clamp(0.0, 1.0);
        let power = 10_f64.powf((half_span / 2.5).log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .map(|times| times * power)
            .into_iter()
            .find(|&step| step >= half_span / 2.5)
            .unwrap_or(power);
        let rounds =
            (0..7).map(|at| ((low / step).ceil() + f64::from(at)) * step).filter(|&round| round <= high);
        let ticks = rounds.map(|round| (place(round), tick(round, step))).collect();
        Self {
            places: numbers.iter().map(|&number| place(number)).collect(),
            ticks,
            scale: None,
            bands: None,
        }
    }

    fn by_logarithm(numbers: &[f64], low: f64, high: f64) -> Self {
        let (from, to) = (low.log10(), high.log10());
        let place = |number: f64| 0.02 + 0.96 * ((number.clamp(low, high).log10() - from) / (to - from));
        let multiples: &[f64] = if to - from < 2.5 { &[1.0, 3.0] } else { &[1.0] };
        let powers = (from.floor() as i32..=to as i32).step_by(((to - from) / 6.0).ceil() as usize);
        let rounds = powers.flat_map(|power| multiples.iter().map(move |times| times * 10_f64.powi(power)));
        let ticks = rounds
            .filter(|round| (low..=high).contains(round))
            .map(|round| (place(round), tick(round, round)))
            .collect();
        Self {
            places: numbers.iter().map(|&number| place(number)).collect(),
            ticks,
            scale: Some("log"),
            bands: None,
        }
    }

    fn by_rank(numbers: &[f64], sorted: &[f64]) -> Self {
        let place = |number: f64| {
            let (below, upto) =
                (sorted.partition_point(|&own| own < number), sorted.partition_point(|&own| own <= number));
            0.02 + 0.96 * (below + upto) as f64 / (2 * sorted.len()) as f64
        };
        let mut marks = [1, 5, 10, 15, 19].map(|twentieth| sorted[twentieth * sorted.len() / 20]).to_vec();
        marks.dedup();
        let ticks = marks.into_iter().map(|mark| (place(mark), tick(mark, mark.abs() / 10.0))).collect();
        Self {
            places: numbers.iter().map(|&number| place(number)).collect(),
            ticks,
            scale: Some("rank"),
            bands: None,
        }
    }

    /// A name for the axis that says its scale.
    pub(super) fn title(&self, name: &str) -> String {
        self.scale.map_or_else(|| name.to_owned(), |scale| format!("{name} ({scale} scale)"))
    }

    fn of_labels(column: &Column<'_>) -> Self {
        let text = |cell| if let Some(Value::Label(text)) = cell { text.into_owned() } else { String::new() };
        let labels: Vec<String> = column.iter().map(text).collect();
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        labels.iter().for_each(|label| *counts.entry(label).or_default() += 1);
        let mut names: Vec<&str> = counts.keys().copied().collect();
        names.sort_by_key(|name| std::cmp::Reverse(counts[name]));
        let bands = names.len().clamp(1, MOST_BANDS);
        let pooled = names.len() > bands;
        names.truncate(bands - usize::from(pooled));
        let centre = |band: usize| (band as f64 + 0.5) / bands as f64;
        let places = labels
            .iter()
            .map(|label| centre(names.iter().position(|name| name == label).unwrap_or(bands - 1)))
            .collect();
        let ticks = names.iter().copied().chain(pooled.then_some("(other)")).enumerate();
        Self {
            places,
            ticks: ticks.map(|(band, name)| (centre(band), name.to_owned())).collect(),
            scale: None,
            bands: Some(bands),
        }
    }

    /// A row's place, spread over its band so that equal labels do not hide one another.
    pub(super) fn spread(&self, row: usize, salt: u64) -> f64 {
        let jitter = mix(row as u64, salt) as f64 / u64::MAX as f64 - 0.5;
        self.places[row] + self.bands.map_or(0.0, |bands| 0.6 * jitter / bands as f64)
    }
}

/// A tick's text, with as many digits as ticks `step` apart need.
fn tick(number: f64, step: f64) -> String {
    if number == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e7).contains(&number.abs()) {
        format!("{number:.*}", (-step.log10().floor()).clamp(0.0, 8.0) as usize)
    } else {
        format!(
            "{number:.*e}",
            (number.abs().log10().floor() - step.log10().floor()).clamp(0.0, 6.0) as usize
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_numbers_within_the_data() {
        let texts = |low: f64, high: f64| {
            Axis::of_numbers(&[low, high]).ticks.into_iter().map(|(_, text)| text).collect::<Vec<_>>()
        };
        assert_eq!(texts(-3.0, 97.0), ["0", "20", "40", "60", "80"]);
        assert_eq!(texts(0.11, 0.34), ["0.15", "0.20", "0.25", "0.30"]);
        assert_eq!(texts(7.0, 7.0), ["7"]);
    }

    #[test]
    fn skewed_numbers_spread_over_the_axis() {
        for (shift, scale) in [(0.0, "log"), (-5.0, "rank")] {
            let axis =
                Axis::of_numbers(&(0..101).map(|at| (f64::from(at) / 8.0).exp() + shift).collect::<Vec<_>>());
            assert_eq!(axis.scale, Some(scale));
            assert!((axis.places[50] - 0.5).abs() < 0.01 && (axis.places[25] - 0.26).abs() < 0.02);
        }
        assert_eq!(Axis::of_numbers(&(0..101).map(f64::from).collect::<Vec<_>>()).scale, None);
    }
}
