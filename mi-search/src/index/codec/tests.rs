//! What is read is what was written, in about as many bits as it takes.

use mi_core::ndarray::Array2;
use mi_core::{Column, mix};

use super::{Input, Output};

fn written(write: impl FnOnce(&mut Output)) -> Vec<u8> {
    let mut output = Output::default();
    write(&mut output);
    output.0
}

/// The bits that each number takes.
fn round_trip(numbers: &[f64], rows: Option<&[u64]>) -> f64 {
    let bytes = written(|output| output.numbers(numbers, rows));
    let read = Input::whole(&bytes, |input| input.numbers(numbers.len(), rows)).unwrap();
    let bits = |numbers: &[f64]| -> Vec<_> {
        numbers.iter().map(|number| (!number.is_nan()).then(|| number.to_bits())).collect()
    };
    assert_eq!(bits(&read), bits(numbers));
    8.0 * bytes.len() as f64 / numbers.len() as f64
}

#[test]
fn integers_of_every_width_and_spread_come_back() {
    for (width, count) in (0..=64).flat_map(|width| [0, 1, 2, 70, 300].map(|count| (width, count))) {
        let uniform = |at| mix(at, width).checked_shr(64 - width as u32).unwrap_or(0);
        let spreads: [&dyn Fn(u64) -> u64; 4] = [
            &uniform,
            &|at| uniform(at) >> (mix(at, 99) % 64),
            &|at| if at == 1 { uniform(at) | uniform(0) } else { at % 2 },
            &|at| uniform(0).wrapping_mul(at).wrapping_sub(5),
        ];
        for spread in spreads {
            let integers: Vec<u64> = (0..count).map(spread).collect();
            let bytes = written(|output| output.series(&integers));
            assert_eq!(Input::whole(&bytes, |input| input.series(integers.len())), Some(integers));
        }
    }
}

#[test]
fn any_double_keeps_its_bits() {
    let odd =
        [-0.0, 0.0, f64::NAN, f64::INFINITY, -f64::INFINITY, f64::MAX, 5e-324, 0.1 + 0.2, -1e15, 9.1e15];
    for (every, count) in [(1, 0), (1, 1), (1, 10), (2, 200), (37, 500)] {
        let others: [fn(u64) -> f64; 3] =
            [|at| f64::from_bits(mix(at, 0)), |at| at as f64 / 8.0 - 9.0, |at| mix(at, 0) as f64 / 3e18];
        for other in others {
            let number =
                |at: u64| if at.is_multiple_of(every) { odd[(at / every % 10) as usize] } else { other(at) };
            let (numbers, rows): (Vec<f64>, Vec<u64>) =
                (0..count).map(|at| (number(at), 1 + at % 40)).unzip();
            round_trip(&numbers, None);
            round_trip(&numbers, Some(&rows));
        }
    }
}

#[test]
fn ordinary_numbers_take_little_more_than_their_entropy() {
    let of = |number: &dyn Fn(u64) -> f64| (0..1000).map(number).collect::<Vec<_>>();
    let price = |at: u64| (mix(at, 0) % 65_536) as f64 / 100.0;
    assert!(round_trip(&of(&price), None) < 16.5);
    assert!(round_trip(&of(&|at| at as f64), None) < 0.5);
    assert!(round_trip(&of(&|at| f64::from((mix(at, 0) as f32).sqrt())), None) < 29.0);
    assert!(round_trip(&of(&|at| (1_700_000_000 + mix(at, 0) % 65_536) as f64 / 86_400.0), None) < 18.0);
    // Means of 2 to 8 prices, of which some keys lack one.
    let (count, rows) = (|at: u64| 2 + at % 7, (0..1000).map(|at| 2 + at % 7 + u64::from(at % 5 == 0)));
    let mean = |at| (0..count(at)).map(|row| price(9 * at + row)).sum::<f64>() / count(at) as f64;
    assert!(round_trip(&of(&mean), Some(&rows.collect::<Vec<_>>())) < 24.0);
}

fn columns() -> Vec<Column<'static>> {
    let label = |at: u64, most| (!at.is_multiple_of(7)).then(|| "é".repeat((mix(at, 0) % most) as usize));
    vec![
        Column::optional_labels((0..60).map(|at| label(at, 3))),
        Column::optional_labels((0..60).map(|at| label(at, 90))).take((0..70).rev()),
        Column::labels(["a".repeat(100_000)]),
        Column::optional_labels([None::<&str>; 3]),
        Column::optional_numbers((0..90).map(|at| (at % 9 > 0).then_some(f64::from(at * at) / 3.0))),
        Column::vectors(Array2::from_shape_fn((5, 3), |(row, at)| (row * at) as f64 / 4.0).view()),
    ]
}

#[test]
fn columns_of_every_kind_come_back() {
    for column in columns() {
        let bytes = written(|output| output.column(&column, None));
        assert_eq!(Input::whole(&bytes, |input| input.column(column.len(), None)), Some(column));
    }
}

#[test]
fn changed_bytes_give_a_column_of_the_same_length_or_nothing() {
    for column in columns() {
        let rows = vec![3; column.len()];
        let sound = written(|output| output.column(&column, Some(&rows)));
        for (at, change) in
            (0..sound.len().min(150)).flat_map(|at| [1, 0x40, 0xff].map(|change| (at, change)))
        {
            let mut bytes = sound.clone();
            bytes[at] ^= change;
            let read = |bytes, len, rows| Input::whole(bytes, |input| input.column(len, rows));
            assert!(read(&bytes, rows.len(), Some(&rows)).is_none_or(|read| read.len() == rows.len()));
            assert_eq!(read(&sound[..at], rows.len(), Some(&rows)), None);
            assert_eq!(read(&bytes, 1 << 40, None), None);
        }
    }
}
