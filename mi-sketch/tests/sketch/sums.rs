use mi_core::{Aggregator, Column, Value};
use mi_sketch::{Avg, Sum};
use rand::RngExt;

use crate::support::{aggregate, rng};

fn fold(aggregator: impl Aggregator, numbers: &[f64]) -> f64 {
    let mut state = aggregator.start();
    numbers.iter().for_each(|&number| aggregator.fold(&mut state, Value::Number(number)));
    let Some(Value::Number(result)) = aggregator.finish(&state) else { panic!("no result for {numbers:?}") };
    result
}

#[test]
fn sums_and_means_equal_those_of_integer_arithmetic() {
    let mut rng = rng(1);
    for trial in 0..3000 {
        let draw =
            |_| (rng.random::<i64>() >> 12) as f64 * (1_u64 << rng.random_range(0..=trial % 64)) as f64;
        let whole: Vec<f64> = (0..1 + trial % 23).map(draw).collect();
        let (sum, count) = (whole.iter().map(|&number| number as i128).sum::<i128>(), whole.len() as u128);
        // A cast rounds correctly, and the low bit stands for the remainder of the division.
        let shift = sum.unsigned_abs().leading_zeros();
        let wide = sum.unsigned_abs() << shift;
        let mean = ((wide / count) | u128::from(wide % count != 0)) as f64 / (1_u128 << shift) as f64;

        let scale = f64::from_bits(rng.random_range(120..1900) << 52);
        let numbers: Vec<f64> = whole.iter().map(|number| number * scale).collect();
        assert_eq!(fold(Sum, &numbers), sum as f64 * scale, "{numbers:?}");
        assert_eq!(fold(Avg, &numbers), mean.copysign(sum as f64) * scale, "{numbers:?}");
    }
}

#[test]
fn the_mean_of_equal_values_is_that_value() {
    let mut rng = rng(2);
    let random = (0..1000).map(|_| f64::from_bits(rng.random())).filter(|number| !number.is_nan());
    let edges = [0.1, f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324, f64::INFINITY];
    for (trial, number) in edges.into_iter().chain(random).enumerate() {
        assert_eq!(fold(Avg, &vec![number; 3 + trial % 40]), number);
    }
}

#[test]
fn the_long_way_rounds_as_the_processor_does() {
    let mut rng = rng(3);
    for trial in 0..3000 {
        // Half of the numbers are subnormal or nearly so. The pair that cancels forces the long way.
        let number = f64::from_bits(rng.random::<u64>() >> if trial % 2 == 0 { 2 } else { 10 + trial % 53 });
        let mut numbers = vec![1e300, 1e150, -number, -1e300, -1e150];
        numbers.resize(5 + trial % 9, 0.0);
        assert_eq!(fold(Avg, &numbers), -number / numbers.len() as f64, "{numbers:?}");
    }
}

#[test]
fn overflow_and_infinities_do_not_depend_on_order() {
    let (max, infinity) = (f64::MAX, f64::INFINITY);
    for (mut numbers, sum, mean) in [
        (vec![max, max, -max, -max, 5.0], 5.0, 1.0),
        (vec![max, max], infinity, max),
        (vec![-max, -max, 0.0, 0.0], -infinity, -max / 2.0),
        (vec![1e100, 1.0, -1e100, 1e-100], 1.0, 0.25),
        (vec![-max, -max, infinity], infinity, infinity),
        (vec![infinity, 1.0, -infinity], f64::NAN, f64::NAN),
    ] {
        for _ in 0..numbers.len() {
            numbers.rotate_left(1);
            assert_eq!(aggregate(Sum, &numbers[..].into()), Column::numbers([sum]), "{numbers:?}");
            assert_eq!(aggregate(Avg, &numbers[..].into()), Column::numbers([mean]), "{numbers:?}");
        }
    }
}
