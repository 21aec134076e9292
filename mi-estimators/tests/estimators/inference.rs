//! Intervals, tests of independence, the matrix of all pairs, and the mark of a sparse estimate.

use std::sync::Mutex;
use std::thread::{self, ThreadId};

use mi_core::{Column, Described, Error, Estimate, Estimator, Info, NoEstimate, Result, Sample};
use mi_estimators::{
    AutoEstimator, IntervalOptions, Mle, TestOptions, independence_test, mutual_info_interval,
    mutual_info_matrix,
};

use crate::data::{SHAPES, axis, codes, column, correlated, estimator, labels, normals, random, reason};

/// The mean of `x`, whose standard error is known. It notes the threads that call it.
#[derive(Default)]
struct Mean(Mutex<Vec<ThreadId>>);

impl Described for Mean {
    fn info(&self) -> &Info {
        const { &Info::new("mean", "The mean of x").thread_safe(false) }
    }
}

impl Estimator for Mean {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        self.0.lock().unwrap().push(thread::current().id());
        Estimate::new(self, sample.x().try_numbers()?.iter().sum::<f64>() / sample.len() as f64, sample.len())
    }
}

fn p_value(x: &Column<'_>, y: &Column<'_>, given: &[Column<'_>], series: bool) -> f64 {
    let mut options = TestOptions::default();
    (options.given, options.series, options.permutations) = (given, series, 39);
    independence_test(&AutoEstimator::default(), x, y, &options).unwrap().p_value
}

fn rejections(trials: u64, p_value: impl Fn(u64) -> f64) -> usize {
    (0..trials).filter(|&seed| p_value(seed) <= 0.05).count()
}

#[test]
fn the_standard_error_of_a_mean_is_that_of_its_independent_rows() {
    let each = normals(&mut random(1), 400);
    let repeated: Vec<f64> = (0..4000).map(|row| 10.0 + each[row % 400]).collect();
    let (keys, mut options) =
        (Column::categories((0..4000).map(|row| row % 400)), IntervalOptions::default());
    let error = |options: &IntervalOptions<'_>| {
        let seeded = |seed| {
            let mut options = *options;
            options.seed = seed;
            mutual_info_interval(&Mean::default(), &repeated, &repeated, &options).unwrap().standard_error
        };
        (0..10).map(seeded).sum::<f64>() / 10.0
    };
    assert!((error(&options) * 4000_f64.sqrt() - 1.0).abs() < 0.12);
    options.groups = Some(&keys);
    assert!((error(&options) * 400_f64.sqrt() - 1.0).abs() < 0.12);

    // Student's law with 42 degrees of freedom has its quartile at 0.6804.
    options.level = 0.5;
    let half = mutual_info_interval(&Mean::default(), &repeated, &repeated, &options).unwrap();
    assert!(((half.high - half.low) / half.standard_error - 2.0 * 0.6804).abs() < 1e-3);
}

#[test]
fn intervals_cover_the_information_of_gaussians() {
    let covers = |&seed: &u64| {
        let (x, y) = correlated(&mut random(seed), 1024);
        let found =
            mutual_info_interval(&AutoEstimator::default(), x, y, &IntervalOptions::default()).unwrap();
        assert!(found.high - found.low < 0.2);
        (found.low..found.high).contains(&0.5108)
    };
    assert!((0..40).filter(covers).count() >= 34);
}

#[test]
fn an_interval_needs_a_level_and_enough_rows_and_groups() {
    let (x, mut options) = (Column::numbers(0..100), IntervalOptions::default());
    let interval =
        |x: &Column<'_>, options: &_| mutual_info_interval(&AutoEstimator::default(), x, x, options);
    assert_eq!(reason(interval(&x.take(0..19), &options)), NoEstimate::TooFewRows { found: 19, needed: 20 });
    let wide = estimator("ksg k=30").unwrap();
    assert!(
        reason(mutual_info_interval(&wide, &x, &x, &options)).to_string().contains("too few for an interval")
    );
    let groups = Column::numbers((0..100).map(|row| row % 19));
    options.groups = Some(&groups);
    assert_eq!(reason(interval(&x, &options)), NoEstimate::TooFewKeys { found: 19, needed: 20 });
    assert_eq!(interval(&x.take(0..99), &options), Err(Error::LengthMismatch { expected: 99, found: 100 }));
    for level in [0.0, 1.0, 95.0, f64::NAN] {
        options.level = level;
        assert!(matches!(interval(&x, &options), Err(Error::InvalidOption { .. })));
    }
}

#[test]
fn the_p_value_of_a_small_table_is_that_of_fishers_exact_test() {
    // Of the 70 ways to choose four cups of eight, 34 are as far from chance as three right ones.
    let (poured, guessed) = (labels(&[0, 0, 0, 0, 1, 1, 1, 1]), labels(&[0, 0, 0, 1, 0, 1, 1, 1]));
    let mean = |guessed: &Column<'_>| {
        let seeded = |seed| {
            let mut options = TestOptions::default();
            options.seed = seed;
            independence_test(&Mle, &poured, guessed, &options).unwrap().p_value / 50.0
        };
        (0..50).map(seeded).sum::<f64>()
    };
    assert!((mean(&guessed) - 34.0 / 70.0).abs() < 0.04);
    assert!((mean(&poured) - 2.0 / 70.0).abs() < 0.005);
}

#[test]
fn a_test_stops_once_the_answer_is_clear() {
    let (x, y) = correlated(&mut random(0), 300);
    let test =
        |y: &[f64]| independence_test(&AutoEstimator::default(), &x, y, &TestOptions::default()).unwrap();
    let (related, constant) = (test(&y), test(&[1.0; 300]));
    assert_eq!((related.p_value, related.permutations), (0.001, 60));
    assert_eq!((constant.p_value, constant.permutations), (1.0, 20));
}

#[test]
fn a_common_cause_that_is_given_is_no_relation() {
    let case = |seed, direct: f64| {
        let mut rng = random(seed);
        let [cause, own, other] = [(); 3].map(|()| normals(&mut rng, 150));
        let x = Column::numbers((0..150).map(|row| 2.0 * cause[row] + own[row]));
        let y = Column::numbers((0..150).map(|row| 2.0 * cause[row] + other[row] + direct * own[row]));
        assert!(p_value(&x, &y, &[], false) <= 0.05);
        p_value(&x, &y, &[Column::numbers(cause.iter().map(|cause| (2.0 * cause).exp()))], false)
    };
    assert!(rejections(20, |seed| case(seed, 0.0)) <= 3);
    assert!(rejections(5, |seed| case(seed, 2.0)) >= 4);
}

#[test]
fn shifts_see_through_two_unrelated_walks_and_shuffles_do_not() {
    let walks = |seed, series| {
        let [x, y] = [0, 1].map(|side| {
            let steps = normals(&mut random(2 * seed + side), 300).into_iter();
            Column::numbers(steps.scan(0.0, |at, step| {
                *at = 0.98 * *at + step;
                Some(*at)
            }))
        });
        p_value(&x, &y, &[], series)
    };
    assert!(rejections(20, |seed| walks(seed, false)) >= 18);
    assert!(rejections(20, |seed| walks(seed, true)) <= 3);
}

#[test]
fn each_entry_of_the_matrix_is_the_estimate_of_its_pair() {
    let mut rng = random(3);
    let mut columns: Vec<Column<'_>> = (0..SHAPES).map(|shape| axis(&mut rng, shape, 200).into()).collect();
    columns.push(Column::numbers(
        normals(&mut rng, 200).into_iter().map(|z| if z > 1.0 { f64::NAN } else { z }),
    ));
    columns.push(column(&[normals(&mut rng, 200), normals(&mut rng, 200)]));
    columns.extend([
        labels(&codes(&mut rng, 4, 200)),
        labels(&codes(&mut rng, 150, 200)),
        Column::categories(0..200),
    ]);
    for name in ["auto", "auto scale=rank k=5", "auto scale=none"] {
        let estimator = estimator(name).unwrap();
        for ((a, b), entry) in mutual_info_matrix(&estimator, &columns).unwrap().indexed_iter() {
            let alone = estimator.mutual_info(&columns[a.min(b)], &columns[a.max(b)]);
            assert_eq!(entry.clone().map_err(Error::from), alone, "{name}: {a} and {b}");
        }
    }
    assert!(matches!(
        mutual_info_matrix(&estimator("ksg").unwrap(), &columns),
        Err(Error::UnsupportedPair { .. })
    ));
    let mixed = mutual_info_matrix(&estimator("dc-ksg").unwrap(), &columns[11..13]).unwrap();
    assert!(mixed[[0, 1]].is_ok() && mixed[[0, 0]].is_err());
    assert!(mutual_info_matrix(&Mle, &[]).unwrap().is_empty());
}

#[test]
fn an_estimator_that_is_not_thread_safe_stays_on_the_calling_thread() {
    let (mean, x) = (Mean::default(), Column::numbers(0..20_000));
    mutual_info_interval(&mean, &x, &x, &IntervalOptions::default()).unwrap();
    independence_test(&mean, &x, &x, &TestOptions::default()).unwrap();
    mutual_info_matrix(&mean, &[x.view(), x.view()]).unwrap();
    assert!(mean.0.into_inner().unwrap().iter().all(|&caller| caller == thread::current().id()));
}

#[test]
fn auto_marks_an_estimate_from_fewer_than_five_rows_for_each_combination() {
    let mut rng = random(4);
    let [x, y, z] = [(); 3].map(|()| labels(&codes(&mut rng, 10, 2000)));
    let (many, numbers) = (labels(&codes(&mut rng, 300, 2000)), Column::from(normals(&mut rng, 2000)));
    let is_sparse = |x: &Column<'_>, y: &Column<'_>, given: &[Column<'_>]| {
        AutoEstimator::default().conditional_mutual_info(x, y, given).unwrap().is_sparse()
    };
    assert!(is_sparse(&x, &y, &[z.view()]) && is_sparse(&many, &y, &[]) && is_sparse(&numbers, &many, &[z]));
    assert!(!is_sparse(&x, &y, &[]) && !is_sparse(&many, &many, &[]) && !is_sparse(&numbers, &numbers, &[]));
}
