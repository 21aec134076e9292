//! A little linear algebra on ranks: the main direction of some points, and that which predicts a response.

use mi_core::ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::sort::mean_ranks;

/// The steps of the two iterations. Neither needs to converge: any direction gives a sound test.
const STEPS: usize = 20;

/// Each axis as its ranks, with mean 0 and variance 1, or as zeros if it is constant.
pub(crate) fn standard_ranks(points: ArrayView2<'_, f64>) -> Array2<f64> {
    let mut standard = Array2::zeros(points.dim());
    for (axis, mut out) in points.columns().into_iter().zip(standard.columns_mut()) {
        let mut ranks = Array1::from(mean_ranks(&axis.to_vec()));
        ranks -= (axis.len() as f64 - 1.0) / 2.0;
        out.assign(&(unit(ranks) * (axis.len() as f64).sqrt()));
    }
    standard
}

/// The same direction with length 1, or zeros.
pub(crate) fn unit(vector: Array1<f64>) -> Array1<f64> {
    let length = vector.dot(&vector).sqrt();
    if length > 0.0 { vector / length } else { vector }
}

fn centred(points: ArrayView2<'_, f64>) -> Array2<f64> {
    &points - &(points.sum_axis(Axis(0)) / points.nrows().max(1) as f64)
}

/// The position of each point along a direction. Equal points get equal positions.
pub(crate) fn project(points: ArrayView2<'_, f64>, direction: &Array1<f64>) -> Array1<f64> {
    points.rows().into_iter().map(|point| point.dot(direction)).collect()
}

/// The sum of the points, each times its weight.
fn combine(points: ArrayView2<'_, f64>, weights: ArrayView1<'_, f64>) -> Array1<f64> {
    let mut sum = Array1::zeros(points.ncols());
    points.rows().into_iter().zip(weights).for_each(|(point, &weight)| sum.scaled_add(weight, &point));
    sum
}

/// The direction in which points lie farthest from the origin, by power iteration.
fn longest(points: ArrayView2<'_, f64>) -> Array1<f64> {
    let farthest = points.rows().into_iter().max_by(|a, b| a.dot(a).total_cmp(&b.dot(b)));
    let start = farthest.map_or_else(|| Array1::zeros(points.ncols()), |point| point.to_owned());
    (0..STEPS).fold(start, |direction, _| unit(combine(points, project(points, &direction).view())))
}

/// The position of each point along their first principal axis, from their mean.
pub(crate) fn principal(points: ArrayView2<'_, f64>) -> Array1<f64> {
    let points = centred(points);
    project(points.view(), &longest(points.view()))
}

/// The direction along which standardised points best predict their `responses`, by ridge regression. Of
/// several responses, it takes the mix that varies most with the points.
pub(crate) fn predicting(points: ArrayView2<'_, f64>, responses: ArrayView2<'_, f64>) -> Array1<f64> {
    let (points, mut covariances) = (centred(points), Array2::zeros((points.ncols(), responses.ncols())));
    for (response, mut out) in responses.columns().into_iter().zip(covariances.columns_mut()) {
        out.assign(&combine(points.view(), response));
    }
    // This penalty suits a response of which the points explain half. The solver is conjugate gradients.
    let (penalty, mut direction) = (points.ncols() as f64, Array1::zeros(points.ncols()));
    let mut residual = project(covariances.view(), &longest(covariances.view()));
    let (mut step, first) = (residual.clone(), residual.dot(&residual));
    for _ in 0..STEPS {
        let left = residual.dot(&residual);
        if left <= 1e-12 * first {
            break;
        }
        let effect = combine(points.view(), project(points.view(), &step).view()) + penalty * &step;
        let length = left / step.dot(&effect);
        direction.scaled_add(length, &step);
        residual.scaled_add(-length, &effect);
        step = &residual + residual.dot(&residual) / left * step;
    }
    direction
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use mi_core::ndarray::array;

    use super::*;

    #[test]
    fn ridge_regression_solves_its_normal_equations() {
        // With a penalty of 2, the equations are [[6, 2], [2, 4]] w = [6, 4].
        let points = array![[1.0, 1.0], [-1.0, -1.0], [1.0, 0.0], [-1.0, 0.0]];
        let direction = predicting(points.view(), array![[2.0], [-2.0], [1.0], [-1.0]].view());
        assert_abs_diff_eq!(direction.to_vec()[..], [0.8, 0.6], epsilon = 1e-9);
    }

    #[test]
    fn the_principal_axis_of_points_on_a_line_is_that_line() {
        let positions = principal(array![[1.0, 1.0], [4.0, 5.0], [-2.0, -3.0]].view());
        assert_abs_diff_eq!(positions.mapv(f64::abs).to_vec()[..], [0.0, 5.0, 5.0], epsilon = 1e-9);
    }
}
