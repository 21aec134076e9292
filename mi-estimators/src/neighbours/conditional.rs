//! Conditional information: Frenzel and Pompe, "Partial mutual information for coupling analysis of
//! multivariate time series", 2007. Rows whose labels differ are infinitely far apart.

use mi_core::{Column, ConditionalSample, Kind, NoEstimate, Result};

use super::cloud::{Ball, Cloud};
use super::rule::Rule;
use super::scale::Points;
use super::vectors::{margin, weighted};
use super::{Settings, numbers};
use crate::codes::{Codes, Groups};
use crate::contingency::Tally;
use crate::tables::Digamma;

/// The estimate of I(X; Y | Z), and the number of rows behind it.
///
/// A row that shares its labels in X and Z, or in Y and Z, with no other has nothing to be compared
/// with. It is left out or, if such rows are to be kept, adds nothing.
pub(crate) fn estimate(
    settings: Settings,
    keep_singletons: bool,
    sample: &ConditionalSample<'_>,
) -> Result<(f64, usize)> {
    let (pair, rows) = (sample.pair(), sample.pair().len());
    pair.require_rows(settings.k + 1)?;
    let columns: Vec<&Column<'_>> = [pair.x(), pair.y()].into_iter().chain(sample.given()).collect();
    if !columns.iter().any(|column| column.kind() == Kind::Labels) {
        return Ok((Digamma::mean(sum(settings, &columns)?, rows), rows));
    }
    let [xz, yz, _] = classes(&columns);
    let sizes = [xz.sizes(), yz.sizes()];
    let repeats = |&row: &usize| sizes[0][xz.codes[row] as usize] > 1 && sizes[1][yz.codes[row] as usize] > 1;
    let kept: Vec<usize> = (0..rows).filter(repeats).collect();
    if kept.len() <= settings.k {
        return Err(NoEstimate::LabelsSeenOnce { usable: kept.len(), rows }.into());
    }
    let (sum, used) = if keep_singletons || kept.len() == rows {
        (sum(settings, &columns)?, rows)
    } else {
        let taken: Vec<_> = columns.iter().map(|column| column.take(kept.iter().copied())).collect();
        (sum(settings, &taken.iter().collect::<Vec<_>>())?, kept.len())
    };
    let labels = columns[..2].iter().filter(|column| column.kind() == Kind::Labels);
    let entropies = labels.map(|labels| Tally::of(&Codes::new(labels).sizes()).entropy(rows));
    Ok((entropies.fold(Digamma::mean(sum, used), f64::min), used))
}

/// The labels of X with those of Z, of Y with those of Z, and of Z. `columns` is X, Y and then Z.
fn classes(columns: &[&Column<'_>]) -> [Codes<'static>; 3] {
    let with = |codes: &Codes<'static>, column: &Column<'_>| match column.kind() {
        Kind::Labels => codes.crossed(&Codes::new(column)),
        _ => codes.clone(),
    };
    let z = Codes::of_labels(columns[0].len(), columns[2..].iter().copied());
    [with(&z, columns[0]), with(&z, columns[1]), z]
}

/// The sum of ψ(k̃) − ψ(n_xz) − ψ(n_yz) + ψ(n_z) over the rows.
fn sum(settings: Settings, columns: &[&Column<'_>]) -> Result<i128> {
    let measured = |column: &Column<'_>| column.kind() != Kind::Labels;
    let points = columns.iter().filter(|column| measured(column)).map(|column| Points::new(column));
    let mut points = points.collect::<Result<Vec<_>>>()?;
    let rule = settings.rule(settings.scale.apply(&mut points));
    let (x, rest) = points.split_at(measured(columns[0]).into());
    let (y, z) = rest.split_at(measured(columns[1]).into());

    if x.len() + y.len() == 2 && z.len() <= 1 && points.iter().all(|column| column.width == 1) {
        if points.len() == columns.len() {
            return Ok(of_numbers(rule, points));
        }
        let stratum = |rows: &[usize]| {
            let axes: Vec<Points> = points.iter().map(|axis| axis.take(rows)).collect();
            of_numbers(Rule { k: rule.k.min(rows.len() - 1), ..rule }, axes)
        };
        return Ok(Groups::new(&classes(columns)[2]).iter().filter(|rows| rows.len() > 1).map(stratum).sum());
    }

    let [xz, yz, strata] = classes(columns);
    let balls = balls(rule, &xz.crossed(&yz), Points::beside(&points));
    let near =
        |classes, axes: &[Points]| margin_in_class(classes, Points::beside(axes.iter().chain(z)), &balls);
    let joint = weighted(&balls, balls.iter().map(|ball| ball.joint));
    Ok(joint - near(&xz, x) - near(&yz, y) + near(&strata, &[]))
}

/// The sum for the numbers of X and Y, and perhaps of one more column, in rows of equal labels.
fn of_numbers(rule: Rule, axes: Vec<Points>) -> i128 {
    let mut axes = axes.into_iter().map(|axis| axis.values);
    let [x, y] = std::array::from_fn(|_| axes.next().unwrap_or_default());
    match axes.next() {
        Some(z) => numbers::space(rule, numbers::sorted([x, y, z])),
        None => {
            x.len() as i128 * Digamma::get().of(x.len() as u32)
                + numbers::plane(rule, numbers::sorted([x, y]))
        }
    }
}

/// The neighbourhood of every distinct point among those of its class. It has no bound if the class
/// has one row, or there is nothing to measure.
fn balls(rule: Rule, classes: &Codes<'_>, points: Points) -> Vec<Ball> {
    let search = |rows: &[usize]| {
        if points.width == 0 || rows.len() == 1 {
            let size = rows.len() as u32;
            return vec![Ball { row: rows[0], weight: size, radius: f64::INFINITY, joint: size }];
        }
        Cloud::new(&points, rows.iter().copied()).balls(Rule { k: rule.k.min(rows.len() - 1), ..rule })
    };
    Groups::new(classes).iter().flat_map(search).collect()
}

/// The sum of ψ(rows of the centre's class within the ball).
fn margin_in_class(classes: &Codes<'_>, points: Points, balls: &[Ball]) -> i128 {
    let class = |ball: &Ball| classes.codes[ball.row] as usize;
    let groups = Groups::new(classes);
    let (mut bounded, whole): (Vec<Ball>, Vec<Ball>) =
        balls.iter().partition(|ball| points.width > 0 && ball.radius.is_finite());
    let mut sum = weighted(&whole, whole.iter().map(|ball| groups.get(class(ball)).len() as u32));
    bounded.sort_by_key(class);
    let mut places = vec![0; classes.codes.len()];
    for balls in bounded.chunk_by_mut(|a, b| class(a) == class(b)) {
        let rows = groups.get(class(&balls[0]));
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = place);
        balls.iter_mut().for_each(|ball| ball.row = places[ball.row]);
        sum += margin(&points.take(rows), balls);
    }
    sum
}
