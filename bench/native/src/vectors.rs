//! The general search: vectors against vectors, and numbers given several columns.

use infomeasure::estimators::mutual_information::MutualInformation as Peer;
use infomeasure::estimators::traits::GlobalValue;
use mi_estimators::Ksg;
use mi_estimators::mi_core::{Column, Estimator};
use ndarray::{Array2, Axis};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;

use crate::{against_peer, raw};

const ROWS: [usize; 2] = [1024, 20_000];

/// Like [`crate::samples`], with `width` axes in x and in y, and `given` in z. Each axis of y follows
/// one of x, and each of x follows the sum of z's.
fn samples(rows: usize, width: usize, given: usize) -> Vec<[Array2<f64>; 3]> {
    let mut rng = StdRng::seed_from_u64(rows as u64);
    let mut normal = |width| Array2::from_shape_fn((rows, width), |_| rng.sample::<f64, _>(StandardNormal));
    let sample = |_| {
        let z = normal(given);
        let x = 0.8 * normal(width) + 0.35 * z.sum_axis(Axis(1)).insert_axis(Axis(1));
        let x = &x / &x.std_axis(Axis(0), 0.0);
        let y = 0.8 * &x + 0.6 * normal(width);
        [x, y, z].map(|axes| &axes / &axes.std_axis(Axis(0), 0.0))
    };
    (0..(16_384 / rows).max(1)).map(sample).collect()
}

/// The peer takes the widths as constants: that of each vector, and twice that.
pub fn time_ksg<const WIDTH: usize, const JOINT: usize>() {
    for rows in ROWS {
        against_peer(
            &format!("`ksg`, two vectors of {WIDTH} axes"),
            rows,
            &samples(rows, WIDTH, 0),
            |[x, y, _]| {
                let [x, y] = [x, y].map(|axes| Column::Vectors(axes.view().into()));
                raw(Ksg::default().mutual_info(&x, &y))
            },
            |axes| Peer::nd_ksg::<JOINT, WIDTH, WIDTH>(&axes[..2], 3, 0.0).global_value(),
        );
    }
}

pub fn time_conditional() {
    let numbers = |axes: &Array2<f64>, at: usize| Column::from(axes.column(at).to_vec());
    for rows in ROWS {
        against_peer(
            "conditional `ksg`, given three columns",
            rows,
            &samples(rows, 1, 3),
            |[x, y, z]| {
                let given = [0, 1, 2].map(|at| numbers(z, at));
                raw(Ksg::default().conditional_mutual_info(&numbers(x, 0), &numbers(y, 0), &given))
            },
            |axes| Peer::nd_cmi_ksg::<1, 1, 3, 5, 4, 4>(&axes[..2], &axes[2], 3, 0.0).global_value(),
        );
    }
}
