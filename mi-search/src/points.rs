//! The nearest of some points on the Earth, by great-circle distance.

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;

/// The Earth's mean radius, in metres.
const RADIUS: f64 = 6_371_008.8;

/// A latitude and a longitude, in degrees.
pub(crate) type Point = [f64; 2];

/// Whether it lies on the Earth. Some longitudes run from 0 to 360.
pub(crate) fn is_valid([latitude, longitude]: Point) -> bool {
    latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude)
}

/// The chord between two such vectors grows with the arc, so the nearest by one is the nearest by the other.
fn on_unit_sphere(point: Point) -> [f64; 3] {
    let [(north, level), (east, ahead)] = point.map(|degrees| degrees.to_radians().sin_cos());
    [level * ahead, level * east, north]
}

/// For each of `points`, the place of the nearest of `candidates` and the metres to it, unless those are over
/// `within`. What is not [valid](is_valid) matches nothing.
pub(crate) fn nearest(points: &[Point], candidates: &[Point], within: f64) -> Vec<Option<(usize, f64)>> {
    let mut places = Vec::from_iter((0..candidates.len()).filter(|&at| is_valid(candidates[at])));
    // Which of two equally near points is taken must not depend on the order of the rows.
    places.sort_by(|&a, &b| candidates[a].partial_cmp(&candidates[b]).unwrap_or(std::cmp::Ordering::Equal));
    let vectors = Vec::from_iter(places.iter().map(|&at| on_unit_sphere(candidates[at])));
    let tree =
        (!vectors.is_empty()).then(|| ImmutableKdTree::<f64, 3>::new_from_slice(&vectors).ok()).flatten();
    let find = |&point: &Point| {
        let tree = tree.as_ref().filter(|_| is_valid(point))?;
        let found = tree.query(&on_unit_sphere(point)).nearest_one::<SquaredEuclidean<f64>>().execute();
        let metres = 2.0 * RADIUS * (found.distance.sqrt() / 2.0).min(1.0).asin();
        (metres <= within).then(|| (places[found.item as usize], metres))
    };
    points.par_iter().with_min_len(256).map(find).collect()
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    fn haversine(a: Point, b: Point) -> f64 {
        let [a, b] = [a, b].map(|point| point.map(f64::to_radians));
        let half = |at: usize| ((a[at] - b[at]) / 2.0).sin().powi(2);
        2.0 * RADIUS * (half(0) + a[0].cos() * b[0].cos() * half(1)).sqrt().asin()
    }

    #[test]
    fn the_nearest_point_is_that_of_the_haversine_formula_also_on_a_grid_and_across_the_date_line() {
        let draw =
            |at: u64, salt, span: u64| (mix(at, salt) % (1000 * span)) as f64 / 1000.0 - span as f64 / 2.0;
        let points = Vec::from_iter((0..300).map(|at| [draw(at, 1, 180), draw(at, 2, 360)]));
        let scattered = Vec::from_iter((0..500).map(|at| [draw(at, 3, 180), draw(at, 4, 360) + 180.0]));
        let on_one_parallel = Vec::from_iter((0..360).map(|at| [10.0, f64::from(at)]));
        for candidates in [scattered, on_one_parallel] {
            for (&point, found) in points.iter().zip(nearest(&points, &candidates, 6e5)) {
                let least = candidates.iter().map(|&other| haversine(point, other)).fold(f64::MAX, f64::min);
                assert_eq!(found.is_some(), least <= 6e5);
                assert!(found.is_none_or(|(at, metres)| (metres - least).abs()
                    + (haversine(point, candidates[at]) - least)
                    < 1e-3));
            }
        }
        assert_eq!(nearest(&[[1.0, 2.0]], &[[f64::NAN, 2.0]], 1e9), [None]);
    }
}
