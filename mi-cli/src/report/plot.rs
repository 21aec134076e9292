//! A small SVG plot of target against feature.

use std::collections::BTreeMap;
use std::fmt::Write;

use mi_core::{Column, Value, mix};

use super::escape;

const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 250.0;
/// The plotting area.
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 42.0;
/// The commonest labels get a band each, and the rest share one.
const MOST_BANDS: usize = 6;

/// Places the values of a column between 0 and 1.
struct Axis {
    /// Each row's place, before jitter.
    places: Vec<f64>,
    ticks: Vec<(f64, String)>,
    /// The number of bands, for labels.
    bands: Option<usize>,
}

impl Axis {
    fn new(column: &Column<'_>) -> Self {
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
                bands: None,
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
        Self { places: numbers.iter().map(|&number| place(number)).collect(), ticks, bands: None }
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
            bands: Some(bands),
        }
    }

    /// A row's place, spread over its band so that equal labels do not hide one another.
    fn spread(&self, row: usize, salt: u64) -> f64 {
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

fn shortened(text: &str, most: usize) -> String {
    let cut = text.chars().count() > most;
    escape(&text.chars().take(most - usize::from(cut)).chain(cut.then_some('…')).collect::<String>())
}

fn to_x(place: f64) -> f64 {
    LEFT + place * (RIGHT - LEFT)
}

fn to_y(place: f64) -> f64 {
    BOTTOM - place * (BOTTOM - TOP)
}

/// The path of the target's median along the feature: a line for numbers, a bar for each label.
fn medians(x: &Axis, y: &Axis) -> String {
    let mut points: Vec<(f64, f64)> = x.places.iter().copied().zip(y.places.iter().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let least = if x.bands.is_some() { 1 } else { (points.len() / 12).max(5) };
    let (mut path, mut group) = (String::new(), Vec::new());
    for equal in points.chunk_by(|a, b| a.0 == b.0) {
        group.extend_from_slice(equal);
        if group.len() >= least {
            let middle = to_x(group[group.len() / 2].0);
            group.sort_by(|a, b| a.1.total_cmp(&b.1));
            let median = to_y(group[group.len() / 2].1);
            let _ = match x.bands.map(|bands| 0.38 * (RIGHT - LEFT) / bands as f64) {
                Some(half) => write!(path, "M{:.0} {median:.0}h{:.0}", middle - half, 2.0 * half),
                None => write!(path, "{}{middle:.0} {median:.0}", if path.is_empty() { 'M' } else { 'L' }),
            };
            group.clear();
        }
    }
    path
}

/// Plots the rows of two columns that have no missing value.
pub(super) fn scatter(
    (feature, target): &(Column<'_>, Column<'_>),
    feature_name: &str,
    target_name: &str,
) -> String {
    let (x, y) = (Axis::new(feature), Axis::new(target));
    let title = escape(&format!("{target_name} against {feature_name}"));
    let mut svg = format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{title}">"#);
    // Writing to a `String` cannot fail.
    for (place, text) in &y.ticks {
        let (at, text) = (to_y(*place), shortened(text, 9));
        let _ = write!(svg, r#"<path class="grid" d="M{LEFT} {at:.0}H{RIGHT}"/>"#);
        let _ =
            write!(svg, r#"<text x="{}" y="{:.0}" text-anchor="end">{text}</text>"#, LEFT - 5.0, at + 3.0);
    }
    for (place, text) in &x.ticks {
        let (at, text) = (to_x(*place), shortened(text, (54 / x.ticks.len()).min(24)));
        let _ = write!(svg, r#"<text x="{at:.0}" y="{}" text-anchor="middle">{text}</text>"#, BOTTOM + 15.0);
    }
    let _ = write!(svg, r#"<path class="axis" d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}"/><g class="points">"#);
    for row in 0..feature.len() {
        let _ = write!(
            svg,
            r#"<circle cx="{:.0}" cy="{:.0}" r="2"/>"#,
            to_x(x.spread(row, 0)),
            to_y(y.spread(row, 1))
        );
    }
    svg.push_str("</g>");
    if y.bands.is_none() {
        let _ = write!(svg, r#"<path class="median" d="{}"/>"#, medians(&x, &y));
    }
    let name = r#"<text class="name" text-anchor="middle""#;
    let _ = write!(
        svg,
        r#"{name} x="{}" y="{}">{}</text>"#,
        to_x(0.5),
        HEIGHT - 6.0,
        shortened(feature_name, 50)
    );
    let _ = write!(
        svg,
        r#"{name} transform="translate(10 {}) rotate(-90)">{}</text>"#,
        to_y(0.5),
        shortened(target_name, 30)
    );
    svg + "</svg>"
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
    fn extreme_values_give_finite_coordinates() {
        for numbers in [
            [f64::MIN, 0.0, f64::MAX],
            [f64::INFINITY; 3],
            [0.0, 5e-324, 1e-323],
            [1.0, f64::NEG_INFINITY, 2.0],
        ] {
            let svg = scatter(&(Column::numbers(numbers), Column::numbers(numbers)), "x", "y");
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
            assert_eq!(svg.matches("<circle").count(), 3);
        }
    }
}
