use std::sync::Arc;

use mi_core::{
    Aggregator, AnyAggregator, Column, Component, Entry, Hasher, Info, Kind, OptionInfo, Options, Registry,
    Role, RowPicker, Sampler, Value,
};
use mi_sketch::{
    Avg, CandidateParts, CandidateSketch, Error, Feature, Last, Max, Mode, Sketcher, Std, TargetSketch,
    Tupsk, Xxh3,
};

use crate::support::{
    Table, aggregate, aggregator, candidate, integers, letters, registry, sketcher, target,
};

/// All three plug points, each changed by an option that only the registry knows of.
struct Tuned(u64);

impl Component for Tuned {
    const INFO: Info = Info::new("tuned", "").options(&[OptionInfo::new("by", "1", "")]);

    fn from_options(options: &Options) -> mi_core::Result<Self> {
        Ok(Self(options.integer("by", 1..)? as u64))
    }
}

impl Hasher for Tuned {
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        Xxh3.hash(bytes, seed ^ self.0)
    }
}

impl Sampler for Tuned {
    fn pick_rows(&self, size: usize, seed: u64) -> Box<dyn RowPicker> {
        Tupsk.pick_rows(size * self.0 as usize, seed)
    }
}

impl Aggregator for Tuned {
    type State = u64;

    fn output(&self, _: Kind) -> Kind {
        Kind::Numbers
    }

    fn start(&self) -> u64 {
        0
    }

    fn fold(&self, count: &mut u64, _: Value<'_>) {
        *count += 1;
    }

    fn combine(&self, count: &mut u64, later: u64) {
        *count += later;
    }

    fn finish<'s>(&self, count: &'s u64) -> Option<Value<'s>> {
        Some(Value::Number((count * self.0) as f64))
    }
}

fn tuned() -> Registry {
    let mut registry = registry();
    registry
        .add([Entry::hasher::<Tuned>(), Entry::sampler::<Tuned>(), Entry::aggregator::<Tuned>()])
        .unwrap();
    registry
}

fn tuned_sketcher(hasher: u64, sampler: u64) -> Sketcher {
    let by = |by| Options::new().with("by", by);
    Sketcher::from_registry_with(&tuned(), ("tuned", &by(hasher)), ("tuned", &by(sampler))).unwrap()
}

/// One key with these numbers, after a trip through bytes.
fn stored(aggregator: impl Into<AnyAggregator>, numbers: [i32; 2]) -> CandidateSketch {
    let sketch = candidate(&Sketcher::default(), &letters("aa"), &Column::numbers(numbers), aggregator);
    CandidateSketch::from_bytes(&sketch.to_bytes()).unwrap()
}

fn value(sketch: &CandidateSketch) -> f64 {
    sketch.features()[0].values().try_numbers().unwrap()[0]
}

#[test]
fn a_join_across_options_names_the_option() {
    let (keys, values) = (letters("abc"), Column::numbers([1, 2, 3]));
    let left = TargetSketch::from_bytes(&target(&tuned_sketcher(2, 3), &keys, &values).to_bytes()).unwrap();
    let join = |sketcher: &Sketcher| left.join(&candidate(sketcher, &keys, &values, Avg), "x");
    assert_eq!(join(&Sketcher::from_scheme(&tuned(), left.scheme()).unwrap()).unwrap().len(), 3);
    let message = |hasher, sampler| join(&tuned_sketcher(hasher, sampler)).unwrap_err().to_string();
    assert!(message(1, 3).contains("option of the hasher: tuned with by=2 and the default by"));
    assert!(message(2, 4).contains("option of the sampler: tuned with by=3 and by=4"));
}

#[test]
fn a_merge_uses_the_recorded_options_and_refuses_others() {
    let (sample, population) = (Std::default(), Std::new(0).unwrap());
    let merge = |a, b| stored(a, [1, 2]).merge(&stored(b, [3, 4]), &registry());
    assert_eq!(value(&merge(sample, sample).unwrap()), (5.0_f64 / 3.0).sqrt());
    assert_eq!(value(&merge(population, population).unwrap()), 1.25_f64.sqrt());
    let message = merge(sample, population).unwrap_err().to_string();
    assert!(message.contains("std of \"x\" with the default ddof and ddof=0"), "{message}");
    let limited = stored(Mode::limited(2), [1, 2]).merge(&stored(Mode::limited(3), [1, 2]), &registry());
    assert!(limited.unwrap_err().to_string().contains("limit=2 and limit=3"));
    let spelled = registry().aggregator("std", &Options::new().with("ddof", " 00")).unwrap();
    assert_eq!(stored(spelled, [1, 2]), stored(population, [1, 2]));
}

#[test]
fn a_merge_notices_options_that_were_not_recorded() {
    let by_name = || tuned().aggregator("tuned", &Options::new().with("by", 5)).unwrap();
    assert_eq!(value(&stored(by_name(), [1, 2]).merge(&stored(by_name(), [3, 4]), &tuned()).unwrap()), 20.0);
    let message =
        stored(Tuned(5), [1, 2]).merge(&stored(Tuned(5), [3, 4]), &tuned()).unwrap_err().to_string();
    assert!(message.contains("not made with the default by"), "{message}");
}

#[test]
fn what_a_type_does_not_record_is_never_merged_whatever_the_data() {
    let (keys, values, registry) = (letters("ab"), Column::numbers([1, 2]), tuned());
    // Without a value, no result shows the option.
    let empty = Column::optional_numbers([None::<f64>; 2]);
    let by_type = [
        candidate(&Sketcher::default(), &keys, &empty, Tuned(5)),
        candidate(&Sketcher::new(Tuned(5), Tupsk).to_dyn(), &keys, &values, Avg),
        candidate(&Sketcher::new(Xxh3, Tuned(5)).to_dyn(), &keys, &values, Avg),
    ];
    for sketch in by_type {
        let sketch = CandidateSketch::from_bytes(&sketch.to_bytes()).unwrap();
        assert!(sketch.merge(&sketch, &registry).unwrap_err().to_string().contains("to_options"));
    }
    let sketcher = Sketcher::new(Tuned(5), Tupsk).to_dyn();
    let joined = target(&sketcher, &keys, &values).join(&candidate(&sketcher, &keys, &values, Avg), "x");
    assert_eq!(joined.unwrap().len(), 2);
}

#[test]
fn a_limited_mode_in_format_1_merges_with_one_that_records_its_limit() {
    let new = stored(Mode::limited(2), [1, 2]);
    let mut bytes = new.to_bytes();
    let mut remove = |after: &[u8], count: usize| {
        let at = bytes.windows(after.len()).position(|window| window == after).unwrap() + after.len();
        bytes.drain(at..at + count);
    };
    remove(b"loose\x80\x08", 3);
    remove(b"mode", b"\x01\x05limit\x012".len());
    bytes[8] = 1;
    let old = CandidateSketch::from_bytes(&crate::bytes::resealed(bytes)).unwrap();
    assert!(old.features()[0].agg_options().is_empty());
    assert_eq!(old.merge(&new, &registry()).unwrap(), new.merge(&new, &registry()).unwrap());
}

#[test]
fn only_a_sketch_that_needs_format_2_is_written_in_it() {
    let version = |sketch: CandidateSketch| sketch.to_bytes()[8];
    assert_eq!(version(stored(Std::default(), [1, 2])), 1);
    assert_eq!(version(tuned_sketcher(1, 1).candidate().finish().unwrap()), 1);
    assert_eq!(version(stored(Mode::limited(9), [1, 2])), 2);
}

#[test]
fn sketches_of_format_2_are_read_as_they_were_written() {
    let (keys, values) = ([letters("aabbc"), letters("xxxyy")], Column::numbers([1, 2, 4, 8, 16]));
    let sketcher = tuned_sketcher(2, 3).size(3).unwrap().seed(7);
    let builder = sketcher.candidate().feature("x", Kind::Numbers, Std::new(0).unwrap()).unwrap();
    let mut right = builder.also(Last).unwrap().also(Mode::limited(1)).unwrap();
    let mut left = sketcher.target(Kind::Numbers);
    right.push(&keys.each_ref(), &[values.view()]).unwrap();
    left.push(&keys.each_ref(), &values).unwrap();
    let (left, right) = (left.finish().unwrap(), right.finish().unwrap());
    let read = |side: &str, bytes: Vec<u8>| {
        let name = format!("options-{side}.sketch");
        if let Some(folder) = std::env::var_os("MISKETCH_WRITE_FIXTURES") {
            std::fs::write(std::path::Path::new(&folder).join(&name), bytes).unwrap();
        }
        std::fs::read(format!("../tests/fixtures/v2/{name}")).unwrap()
    };
    let old_left = TargetSketch::from_bytes(&read("target", left.to_bytes())).unwrap();
    let old_right = CandidateSketch::from_bytes(&read("candidate", right.to_bytes())).unwrap();
    assert_eq!((&old_left, &old_right), (&left, &right));
    assert_eq!((old_left.key_parts(), old_right.key_parts()), (Some(2), Some(2)));
    assert_eq!(old_right.merge(&right, &tuned()).unwrap().rows(), 10);
}

#[test]
fn keys_of_different_numbers_of_parts_do_not_meet() {
    let (sketcher, keys, values) = (Sketcher::default(), letters("ab"), Column::numbers([1, 2]));
    let mut builder = sketcher.candidate().feature("x", Kind::Numbers, Avg).unwrap();
    builder.push(&[&keys, &keys], &[values.view()]).unwrap();
    let again = builder.push(&[&keys], &[values.view()]);
    assert!(matches!(again, Err(Error::KeyParts { expected: 2, found: 1, .. })));
    let (one, two) = (candidate(&sketcher, &keys, &values, Avg), builder.finish().unwrap());
    let join = target(&sketcher, &keys, &values).join(&two, "x");
    for error in [join.err(), one.merge(&two, &registry()).err(), one.containment(&two).err()] {
        assert!(error.unwrap().to_string().contains("number of parts in the key: 1 and 2"));
    }
    let mut hashed = sketcher.target(Kind::Numbers);
    hashed.push_hashed(&sketcher.hash_keys(&[&keys, &keys]).unwrap(), &values).unwrap();
    assert_eq!(hashed.finish().unwrap().join(&two, "x").unwrap().len(), 2);
}

#[test]
fn one_column_is_held_under_several_aggregators() {
    let (sketcher, keys, values) = (Sketcher::default(), letters("aab"), Column::numbers([5, 1, 2]));
    let start = || sketcher.candidate().feature("x", Kind::Numbers, aggregator("mean")).unwrap();
    let mut builder = start().also(Max).unwrap().also(Box::new(Last)).unwrap();
    builder.push(&[&keys], &[values.view()]).unwrap();
    let right = CandidateSketch::from_bytes(&builder.finish().unwrap().to_bytes()).unwrap();
    let left = target(&sketcher, &keys, &values);
    for (agg, expected) in [("avg", [3, 3, 2]), ("max", [5, 5, 2]), ("last", [1, 1, 2])] {
        assert_eq!(left.join_by(&right, "x", agg).unwrap().feature(), &Column::numbers(expected));
    }
    assert!(matches!(left.join_by(&right, "x", "sum"), Err(Error::UnknownFeature { .. })));
    assert!(matches!(start().also(Arc::new(Avg)), Err(Error::DuplicateFeature { .. })));
    assert!(matches!(sketcher.candidate().also(Avg), Err(Error::NoFeature)));
}

#[test]
fn pointers_stand_for_what_they_point_to() {
    let scheme = tuned_sketcher(2, 3).scheme();
    let hasher = tuned().hasher_with("tuned", &scheme.hasher_options).unwrap();
    let sampler = tuned().sampler_with("tuned", &scheme.sampler_options).unwrap();
    assert_eq!(Sketcher::new(hasher, Box::new(sampler) as Box<dyn Sampler>).scheme(), scheme);
    assert_eq!(AnyAggregator::from(&Max).info().name, "max");
    assert_eq!(Sketcher::new(&Xxh3, Box::new(Tupsk)).scheme(), Sketcher::default().scheme());
}

#[test]
fn a_sketch_is_assembled_from_sound_parts_only() {
    let labels = Column::labels((0..40).map(|row| format!("v{}", row % 7)));
    let sketch =
        candidate(&sketcher("tupsk", 8), &integers(0..40), &labels, Mode::limited(3)).without_states();
    let assemble = |spoil: fn(&mut CandidateParts)| {
        let feature = &sketch.features()[0];
        let (options, values) = (feature.agg_options().clone(), feature.values().clone());
        let mut parts = CandidateParts {
            scheme: sketch.scheme().clone(),
            size: 8,
            threshold: sketch.threshold(),
            rows: 40,
            missing_keys: 0,
            key_hashes: sketch.key_hashes().to_vec(),
            key_rows: sketch.key_rows().to_vec(),
            features: vec![Feature::from_parts("x".into(), "mode".into(), options, values)],
        };
        spoil(&mut parts);
        CandidateSketch::from_parts(parts)
    };
    assert_eq!(assemble(|_| {}).unwrap(), sketch);
    let faults: [fn(&mut CandidateParts); 6] = [
        |parts| parts.key_hashes.reverse(),
        |parts| parts.key_rows.truncate(7),
        |parts| parts.threshold = 0,
        |parts| parts.size = 7,
        |parts| parts.rows = 8,
        |parts| {
            parts.features.push(Feature::from_parts(
                "y".into(),
                "avg".into(),
                Options::new(),
                Column::numbers([1]),
            ))
        },
    ];
    assert!(faults.into_iter().all(|fault| matches!(assemble(fault), Err(Error::Corrupt { .. }))));
}

#[test]
fn two_passes_over_the_same_rows_stand_side_by_side() {
    let (sketcher, values) = (sketcher("tupsk", 8), Column::numbers(0..2000));
    let pass = |names: &[&str], first: u32| {
        let declare =
            |builder: mi_sketch::CandidateBuilder, name: &&str| builder.feature(*name, Kind::Numbers, Avg);
        let mut builder = names.iter().try_fold(sketcher.candidate(), declare).unwrap();
        builder.push(&[&integers(first..first + 2000)], &vec![values.view(); names.len()]).unwrap();
        assert!(builder.held().0 <= 11);
        builder.finish().unwrap()
    };
    assert_eq!(pass(&["x"], 0).beside(pass(&["y"], 0)).unwrap(), pass(&["x", "y"], 0));
    assert!(matches!(pass(&["x"], 0).beside(pass(&["y"], 2000)), Err(Error::Incompatible { .. })));
}

#[test]
fn the_standard_deviation_is_right_at_any_scale_and_offset() {
    let std = |numbers: &[f64]| aggregate(Std::default(), &numbers.into()).try_numbers().unwrap()[0];
    for scale in [1.0, 2_f64.powi(399), 2_f64.powi(1020), 2_f64.powi(-401), 2_f64.powi(-1000)] {
        assert_eq!(std(&[1.0, 2.0, 3.0, 4.0].map(|number| number * scale)), (5.0_f64 / 3.0).sqrt() * scale);
        assert_eq!(std(&[0.1 * scale; 7]), 0.0);
    }
    assert_eq!(std(&[1e15 + 1.0, 1e15 + 2.0, 1e15 + 3.0]), 1.0);
    assert!(
        [&[f64::NAN][..], &[3.0], &[1.0, f64::INFINITY]].into_iter().all(|numbers| std(numbers).is_nan())
    );
    assert!(Std::new(2).is_err() && Mode::new(0).is_err());
}

#[test]
fn built_in_aggregators_promise_what_they_do() {
    let (registry, table) = (registry(), Table::random(3, 60, 1));
    for info in registry.entries().filter(|entry| entry.role() == Role::Aggregator).map(Entry::info) {
        let of = |values: &Column<'_>| aggregate(aggregator(info.name), values);
        let (numbers, lone) = (&table.columns[1], Column::numbers([2.5]));
        let turned = |by: usize| numbers.take((0..12).map(|row| (row + by) % 12));
        assert_eq!((1..12).all(|by| of(&turned(by)) == of(&turned(0))), info.order_free, "{}", info.name);
        assert_eq!(of(&lone) == lone, info.keeps_lone_value, "{}", info.name);
    }
}

/// A running mean, which a merge with an empty state rounds.
struct Running;

impl Component for Running {
    const INFO: Info = Info::new("running", "").options(&[OptionInfo::new("unused", "1", "")]);

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(Self)
    }
}

impl Aggregator for Running {
    type State = (f64, f64);

    fn start(&self) -> (f64, f64) {
        (0.0, 0.0)
    }

    fn fold(&self, (count, mean): &mut (f64, f64), value: Value<'_>) {
        if let Value::Number(number) = value {
            *count += 1.0;
            *mean += (number - *mean) / *count;
        }
    }

    fn combine(&self, state: &mut (f64, f64), (count, mean): (f64, f64)) {
        *state = (state.0 + count, (state.0 * state.1 + count * mean) / (state.0 + count));
    }

    fn finish<'s>(&self, &(_, mean): &'s (f64, f64)) -> Option<Value<'s>> {
        Some(Value::Number(mean))
    }
}

#[test]
fn a_merge_does_not_take_rounding_for_another_option() {
    let mut registry = registry();
    registry.add([Entry::aggregator::<Running>()]).unwrap();
    let sketch = candidate(&Sketcher::default(), &letters("aaa"), &Column::numbers([0.1; 3]), Running);
    let merged = value(&sketch.merge(&sketch, &registry).unwrap());
    assert!(merged != 0.1 && (merged - 0.1).abs() < 1e-15, "{merged}");
}
