//! Names, options and samples are checked before an implementation sees them.

use mi_core::ndarray::array;
use mi_core::{
    Column, Component, Entry, Error, Estimate, Estimator, Info, Kind, NoEstimate, OptionInfo, Options,
    Registry, Result, Sample, mix,
};

/// Returns the sum of its first column times an option, which shows what it was given.
struct Echo(f64);

impl Component for Echo {
    const INFO: Info = Info::new("echo", "Sums x")
        .pairs(&[(Kind::Numbers, Kind::Labels), (Kind::Numbers, Kind::Vectors)])
        .options(&[OptionInfo::new("gain", "1", "A factor")]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self(options.number("gain", 0.0..)?))
    }
}

impl Estimator for Echo {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        Estimate::new(self, self.0 * sample.x().try_numbers()?.iter().sum::<f64>(), sample.len())
    }
}

mi_core::register!(Estimator: Echo);

fn refusal(name: &str, options: &Options) -> String {
    Registry::linked().unwrap().estimator(name, options).err().unwrap().to_string()
}

#[test]
fn a_misspelt_name_or_option_gets_a_suggestion() {
    assert_eq!(refusal("ehco", &Options::new()), "there is no estimator \"ehco\"; did you mean \"echo\"?");
    let misspelt = Options::new().with("gian", 2);
    assert_eq!(refusal("echo", &misspelt), "\"echo\" has no option \"gian\"; did you mean \"gain\"?");
}

#[test]
fn a_range_refuses_nan_infinity_and_text() {
    for bad in ["NaN", "inf", "-1", "two", ""] {
        let expected = format!("the option \"gain\" must be a finite number, at least 0, not {bad:?}");
        assert_eq!(refusal("echo", &Options::new().with("gain", bad)), expected);
    }
}

#[test]
fn a_refused_addition_leaves_the_registry_as_it_was() {
    let named = |name| Entry::estimator_from_fn(Info::new(name, ""), |_| Ok(std::sync::Arc::new(Echo(1.0))));
    let mut registry = Registry::linked().unwrap();
    assert!(matches!(registry.add([named("a"), named("echo")]), Err(Error::DuplicateName { .. })));
    assert!(matches!(registry.add([named("a"), named("b c")]), Err(Error::InvalidName { .. })));
    registry.add([named("z"), named("b")]).unwrap();
    let names: Vec<_> = registry.entries().map(|entry| entry.info().name).collect();
    assert_eq!(names, ["b", "echo", "z"]);
    assert_eq!(Registry::linked().unwrap().entries().count(), 1);
}

#[test]
fn rows_with_a_missing_value_are_left_out() {
    let x = Column::optional_numbers([Some(1.0), None, Some(f64::INFINITY), Some(-4.0)]);
    let labels = Column::optional_labels([Some("a"), Some("b"), None, Some("a")]);
    let vectors = Column::vectors(array![[0.0_f32, 1.0], [0.0, 1.0], [0.0, f32::NAN], [2.0, 3.0]].view());
    for y in [labels, vectors] {
        let estimate = Echo(2.0).mutual_info(&x, &y).unwrap();
        assert_eq!((estimate.mi_raw(), estimate.mi(), estimate.rows()), (-6.0, 0.0, 2));
    }
}

#[test]
fn unusable_samples_are_refused_with_their_cause() {
    let refusal = |x: &[f64], y: Column| Echo(1.0).mutual_info(&x.into(), &y).unwrap_err();
    assert_eq!(refusal(&[f64::NEG_INFINITY], Column::labels(["a"])), NoEstimate::Infinite.into());
    assert_eq!(
        refusal(&[f64::NAN], Column::labels(["a"])),
        NoEstimate::TooFewRows { found: 0, needed: 1 }.into()
    );
    assert_eq!(refusal(&[1.0], Column::labels(["a", "b"])), Error::LengthMismatch { expected: 1, found: 2 });
    assert!(matches!(refusal(&[1.0], Column::numbers([1])), Error::UnsupportedPair { .. }));
    assert!(matches!(refusal(&[f64::MAX; 2], Column::labels(["a", "b"])), Error::Failed { .. }));
}

#[test]
fn mix_gives_the_reference_outputs_of_splitmix64() {
    assert_eq!([mix(0, 0), mix(0, 1)], [0xe220_a839_7b1d_cdaf, 0x6e78_9e6a_a1b9_65f4]);
}

#[test]
#[should_panic(expected = "differ in length")]
fn a_sample_that_is_assumed_clean_still_needs_equal_lengths() {
    Sample::assume_clean(Column::numbers([1, 2]), Column::numbers([1]));
}

#[test]
#[should_panic(expected = "not below the count")]
fn a_checked_sample_has_no_code_at_or_above_the_count() {
    let labels = mi_core::Labels::numbered(&[0, 2], 2).into();
    let _ = Sample::new(&labels, &labels);
}

#[test]
fn an_empty_registry_names_the_crate_to_link() {
    let registry = Registry::default();
    let estimator = registry.estimator("mle", &Options::new()).err().unwrap().to_string();
    assert!(estimator.contains("use mi_estimators as _;"), "{estimator}");
    assert!(registry.hasher("xxh3").err().unwrap().to_string().contains("use mi_sketch as _;"));
}
