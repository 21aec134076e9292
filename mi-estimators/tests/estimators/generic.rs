//! Plain containers as columns, pointers as estimators, and typed constructors.

use std::sync::Arc;

use mi_core::{
    Column, Component, Error, Estimate, Estimator, Info, IntoColumn, Kind, Labels, Options, Result, Sample,
};
use mi_estimators::{AutoEstimator, DcKsg, Ksg, MixedKsg, Mle, Scale, Singletons, Ties};
use ndarray::{Array1, Array2, s};

use crate::data::{axis, codes, estimator, labels, random};

#[test]
fn every_container_of_the_same_numbers_gives_the_same_estimate() {
    let [x, y] = [1, 2].map(|seed| codes(&mut random(seed), 50, 100));
    let (ksg, y) = (Ksg::default(), Column::numbers(y));
    let doubles: Vec<f64> = x.iter().map(|&x| x.into()).collect();
    let singles: Vec<f32> = x.iter().map(|&x| x as f32).collect();
    let integers: Vec<i64> = x.iter().map(|&x| x.into()).collect();
    let matrix = Array2::from_shape_fn((100, 2), |(row, _)| doubles[row]);
    let mut sliced = Array1::from([&[7.0], &doubles[..], &[7.0]].concat());
    sliced.slice_collapse(s![1..101]);
    let expected = ksg.mutual_info(&Column::numbers(x), &y);
    for found in [
        ksg.mutual_info_of(&singles[..], &y),
        ksg.mutual_info_of(&integers, &y),
        ksg.mutual_info_of(doubles.clone(), &y),
        ksg.mutual_info_of(matrix.column(1), &y),
        ksg.mutual_info_of(&sliced, &y),
        ksg.mutual_info_of(sliced, &y),
        ksg.mutual_info_of(matrix.view(), &y),
        ksg.mutual_info_of(matrix.mapv(|x| x as f32), &y),
    ] {
        assert_eq!(found, expected);
    }
}

#[test]
fn doubles_and_codes_are_not_copied() {
    let place = |column: Column<'_>| match column {
        Column::Vectors(vectors) => vectors.as_ptr(),
        other => other.try_numbers().unwrap().as_ptr(),
    };
    let (numbers, matrix) = (vec![1.0, 2.0], Array2::<f64>::zeros((3, 2)));
    let first = numbers.as_ptr();
    assert_eq!([place(numbers[..].into_column()), place(numbers.into_column())], [first; 2]);
    assert_eq!([place(matrix.row(0).into_column()), place(matrix.t().into_column())], [matrix.as_ptr(); 2]);
    let codes = [0, 2, Labels::MISSING];
    let borrowed = Labels::from_codes(&codes, 3).unwrap();
    assert_eq!(borrowed.codes().as_ptr(), codes.as_ptr());
    assert_eq!(Mle.mutual_info_of(borrowed.clone(), borrowed).unwrap().rows(), 2);
    assert!(Labels::from_codes(&codes, 2).unwrap_err().to_string().contains("2 is one"));
}

#[test]
fn from_still_infers_doubles() {
    let parsed = Column::from(["1", "2"].iter().map(|text| text.parse().unwrap()).collect::<Vec<_>>());
    assert_eq!(parsed, Column::numbers([1, 2]));
}

#[test]
fn categories_are_told_apart_by_equality_and_named_alike_in_every_batch() {
    #[derive(PartialEq, Eq)]
    struct OneHash(u32);
    impl std::hash::Hash for OneHash {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
    }
    let codes = |column: Column<'_>| column.try_labels().unwrap().codes().to_vec();
    assert_eq!(codes(Column::categories([u64::MAX, u64::MAX - 1, u64::MAX])), [0, 1, 0]);
    assert_eq!(codes(Column::categories([(1, "a"), (1, "b"), (1, "b")])), [0, 1, 1]);
    assert_eq!(codes(Column::categories([5, 6, 7, 6].map(OneHash))), [0, 1, 2, 1]);
    assert_eq!(Column::categories([true, false]).take([1, 0]), Column::categories([false, true]));
    assert_ne!(Column::categories([true]), Column::categories([false]));
}

#[test]
fn typed_constructors_equal_options() {
    let [x, y] = [2, 9].map(|shape| Column::from(axis(&mut random(shape as u64), shape, 100)));
    let classes = labels(&codes(&mut random(1), 50, 100));
    let same = |typed: &dyn Estimator, text: &str, other| {
        assert_eq!(
            typed.mutual_info(&x, other).unwrap(),
            estimator(text).unwrap().mutual_info(&x, other).unwrap()
        );
    };
    same(&Ksg::new(5).unwrap().with_scale(Scale::Rank), "ksg k=5 scale=rank", &y);
    same(&MixedKsg::new(2).unwrap().with_ties(Ties::Published), "mixed-ksg k=2 ties=published", &y);
    same(&DcKsg::new(1).unwrap().with_singletons(Singletons::Ross), "dc-ksg k=1 singletons=ross", &classes);
    let auto = AutoEstimator::new(4).unwrap().with_scale(Scale::Rank).with_ties(Ties::Published);
    for other in [&y, &classes] {
        same(
            &auto.with_singletons(Singletons::Ross),
            "auto k=4 scale=rank ties=published singletons=ross",
            other,
        );
    }
    assert_eq!(Ksg::new(0).err(), estimator("ksg k=0").err());
    assert!(matches!(AutoEstimator::new(1001), Err(Error::InvalidOption { .. })));
}

/// Takes only numbers, and offers no conditional estimate.
struct Plain;

impl Component for Plain {
    const INFO: Info = Info::new("plain", "").kinds(&[Kind::Numbers]);

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Estimator for Plain {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        Estimate::new(self, 1.0, sample.len())
    }
}

#[test]
fn declared_kinds_bind_an_estimator() {
    let (numbers, text) = (Column::numbers([1, 2]), Column::labels(["a", "b"]));
    assert_eq!(Plain.mutual_info(&numbers, &numbers).unwrap().mi(), 1.0);
    for refused in [
        Plain.mutual_info(&numbers, &text),
        Plain.mutual_info(&text, &numbers),
        Plain.conditional_mutual_info(&numbers, &numbers, &[text.view()]),
    ] {
        assert!(matches!(refused, Err(Error::UnsupportedPair { .. })));
    }
}

#[test]
fn an_estimator_without_conditional_information_says_so() {
    let numbers = Column::numbers([1, 2]);
    assert_eq!(Plain.conditional_mutual_info(&numbers, &numbers, &[]).unwrap().mi(), 1.0);
    let message =
        Plain.conditional_mutual_info(&numbers, &numbers, &[numbers.view()]).unwrap_err().to_string();
    assert!(message.contains("\"plain\"") && message.contains("does not offer conditional"), "{message}");
}

#[test]
fn a_pointer_to_an_estimator_is_one() {
    // Only an override lets `dc-ksg` take these columns.
    fn by_value<E: Estimator>(estimator: E) -> Estimate {
        let (text, numbers) = (labels(&[0, 1].repeat(10)), Column::numbers(0..20));
        estimator.conditional_mutual_info(&text, &text, &[numbers]).unwrap()
    }
    let (plain, shared): (_, Arc<dyn Estimator>) = (DcKsg::default(), estimator("dc-ksg").unwrap());
    let boxed: Box<dyn Estimator> = Box::new(plain);
    let found = [by_value(&*shared), by_value(Box::new(plain)), by_value(boxed), by_value(shared)];
    assert_eq!(by_value::<&DcKsg>(&plain), by_value(plain));
    assert_eq!(found, [by_value(plain); 4]);
}
