//! Small SVG plots: of target against feature, and of both over time.

use std::fmt::Write;

use mi_core::{Column, KeyColumn, KeyRules};
use mi_tables::Grain;

use super::axis::Axis;
use super::markup::escape;

const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 250.0;
/// The plotting area.
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 42.0;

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
        x.title(&shortened(feature_name, 45))
    );
    let _ = write!(
        svg,
        r#"{name} transform="translate(10 {}) rotate(-90)">{}</text>"#,
        to_y(0.5),
        y.title(&shortened(target_name, 24))
    );
    svg + "</svg>"
}

/// A short stroke in the class of each line, and its name.
fn legend(lines: [(&str, &str); 2]) -> String {
    let entry = |((class, name), place): ((&str, &str), f64)| {
        let (at, name) = (to_x(place), shortened(name, 22));
        format!(
            r#"<path class="{class}" d="M{at} 12h16"/><text class="name" x="{}" y="16">{name}</text>"#,
            at + 21.0
        )
    };
    format!(r#"<g class="legend">{}</g>"#, String::from_iter(lines.into_iter().zip([0.0, 0.5]).map(entry)))
}

/// Draws the mean place of both columns in each stretch of time. `None` unless both hold numbers.
pub(super) fn over_time(
    (feature, target): &(Column<'_>, Column<'_>),
    grain: Grain,
    periods: &[f64],
    feature_name: &str,
    target_name: &str,
) -> Option<String> {
    const STRETCHES: usize = 100;
    /// The lines lie between these heights, below the legend.
    const CEILING: f64 = 26.0;
    const FLOOR: f64 = 106.0;
    let axes = [("series", Axis::new(feature)), ("median", Axis::new(target))];
    let (first, last) =
        (periods.iter().copied().fold(f64::MAX, f64::min), periods.iter().copied().fold(f64::MIN, f64::max));
    if axes.iter().any(|(_, axis)| axis.bands.is_some()) || first >= last {
        return None;
    }
    let title = escape(&format!("{target_name} and {feature_name} over time"));
    let mut svg = format!(r#"<svg viewBox="0 0 {WIDTH} {}" role="img" aria-label="{title}">"#, FLOOR + 20.0);
    svg += &legend([("median", target_name), ("series", feature_name)]);
    for (class, axis) in &axes {
        let mut sums = [(0.0, 0.0); STRETCHES + 1];
        for (period, place) in periods.iter().zip(&axis.places).filter(|(period, _)| !period.is_nan()) {
            let (sum, count) =
                &mut sums[((period - first) / (last - first) * STRETCHES as f64).round() as usize];
            (*sum, *count) = (*sum + place, *count + 1.0);
        }
        let points = sums.iter().enumerate().filter(|(_, (_, count))| *count > 0.0);
        let points: Vec<String> = points
            .map(|(at, (sum, count))| {
                format!(
                    "{:.0} {:.0}",
                    to_x(at as f64 / STRETCHES as f64),
                    FLOOR - (FLOOR - CEILING) * sum / count
                )
            })
            .collect();
        let _ = write!(svg, r#"<path class="{class}" d="M{}"/>"#, points.join("L"));
    }
    let mut ends = KeyColumn::new(KeyRules::Exact);
    for (at, (period, anchor)) in [(first, "start"), (last, "end")].into_iter().enumerate() {
        grain.push_key(period as i64, &mut ends);
        let date: String = ends.get(at).unwrap_or_default().chars().take(10).collect();
        let _ = write!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="{anchor}">{date}</text>"#,
            to_x(at as f64),
            FLOOR + 14.0
        );
    }
    Some(svg + &format!(r#"<path class="axis" d="M{LEFT} {FLOOR}H{RIGHT}"/></svg>"#))
}

#[cfg(test)]
mod tests {
    use super::*;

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
