//! Scatter plots, side by side.

use std::fmt::Write;

use crate::Result;
use crate::trial::{Outcomes, Reading};

/// The side of a panel, the space to its left, and the space above it.
const SIDE: usize = 190;
const GAP: usize = 40;
const TOP: usize = 54;

/// From the palette of Okabe and Ito, which colour-blind readers can tell apart.
const SERIES: [(Reading, &str); 3] =
    [(Reading::Labels, "#e69f00"), (Reading::Mixed, "#0072b2"), (Reading::Numbers, "#cc79a7")];

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) outcomes: Outcomes,
}

/// An SVG document. Titles are this program's own text and are not escaped.
pub(crate) fn figure(title: &str, panels: &[Panel]) -> Result<String> {
    let (width, height) = (panels.len() * (SIDE + GAP) + 16, TOP + SIDE + 40);
    let mut out = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11" text-anchor="middle">
<title>{title}: estimate against true mutual information</title>
<rect width="100%" height="100%" fill="white"/>
<text x="{GAP}" y="20" font-size="13" font-weight="bold" text-anchor="start">{title}</text>
<text transform="translate(14 {}) rotate(-90)">estimate (nats)</text>
"#,
        TOP + SIDE / 2
    );
    let is_shown = |reading| panels.iter().flat_map(|panel| &panel.outcomes.0).any(|o| o.reading == reading);
    for (place, (reading, colour)) in SERIES.into_iter().rev().filter(|series| is_shown(series.0)).enumerate()
    {
        let (x, name) = (width - 80 * (place + 1), reading.estimator());
        write!(out, r#"<circle cx="{x}" cy="16" r="4" fill="{colour}"/>"#)?;
        writeln!(out, r#"<text x="{}" y="20" text-anchor="start">{name}</text>"#, x + 8)?;
    }
    for (place, panel) in panels.iter().enumerate() {
        writeln!(out, r#"<g transform="translate({} {TOP})">"#, GAP + place * (SIDE + GAP))?;
        draw(panel, &mut out)?;
        out += "</g>\n";
    }
    Ok(out + "</svg>\n")
}

fn draw(Panel { title, outcomes }: &Panel, out: &mut String) -> Result<()> {
    let most = outcomes.each(|o| o.truth.max(o.estimate())).into_iter().fold(1.0, f64::max).ceil();
    let (across, middle) = (|nats: f64| (nats / most * SIDE as f64).round() as usize, SIDE / 2);
    writeln!(out, r#"<text x="{middle}" y="-8">{title}</text>"#)?;
    writeln!(out, r#"<text x="{middle}" y="{}">true MI (nats)</text>"#, SIDE + 30)?;
    for tick in 0..=most as u32 {
        let (x, y) = (across(tick.into()), SIDE - across(tick.into()));
        write!(out, r#"<path d="M{x} 0V{SIDE}M0 {y}H{SIDE}" stroke="gainsboro"/>"#)?;
        writeln!(
            out,
            r#"<text x="{x}" y="{}">{tick}</text><text x="-9" y="{}">{tick}</text>"#,
            SIDE + 14,
            y + 4
        )?;
    }
    writeln!(out, r#"<path d="M0 {SIDE}L{SIDE} 0" stroke="gray" stroke-dasharray="4 3"/>"#)?;
    for (reading, colour) in SERIES {
        // A line of no length with round ends is the shortest way to write a dot.
        let points = outcomes.0.iter().filter(|outcome| outcome.reading == reading);
        let dots: String =
            points.map(|o| format!("M{} {}h0", across(o.truth), SIDE - across(o.estimate()))).collect();
        if !dots.is_empty() {
            writeln!(
                out,
                r#"<path d="{dots}" stroke="{colour}" stroke-width="3" stroke-linecap="round" opacity=".75"/>"#
            )?;
        }
    }
    Ok(())
}
