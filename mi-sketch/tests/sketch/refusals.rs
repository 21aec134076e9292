use mi_core::ndarray::Array2;
use mi_core::{Column, Described, Info, KeyColumn, KeyRules, Kind, RowPicker, Sampler};
use mi_sketch::{Avg, CandidateBuilder, CandidateSketch, Error, MAX_SIZE, Sketcher, TargetBuilder, Xxh3};

use crate::support::{candidate, integers, letters, target};

fn vectors(rows: usize, width: usize) -> Column<'static> {
    Column::vectors(Array2::<f64>::ones((rows, width)).view())
}

#[test]
fn sketches_and_builders_can_cross_threads() {
    fn crosses<Shared: Send + Sync, Moved: Send>(_: Option<(Shared, Moved)>) {}
    crosses::<(Sketcher, CandidateSketch), (CandidateBuilder, TargetBuilder)>(None);
    let mut builder = Sketcher::default().size(MAX_SIZE).unwrap().candidate();
    builder.push(&[&letters("ab")], &[]).unwrap();
    assert_eq!(std::thread::spawn(|| builder.finish()).join().unwrap().unwrap().rows(), 2);
}

#[test]
fn a_size_is_from_one_to_the_maximum() {
    for found in [0, MAX_SIZE + 1, usize::MAX] {
        assert!(
            matches!(Sketcher::default().size(found), Err(Error::InvalidSize { found: size, .. }) if size == found)
        );
    }
}

#[test]
fn key_parts_must_exist_follow_the_rules_and_agree_in_length() {
    let sketcher = Sketcher::default();
    let uneven = Err(mi_core::Error::LengthMismatch { expected: 1, found: 2 }.into());
    assert_eq!((sketcher.hash_keys(&[]), sketcher.compose(&[])), (Err(Error::NoKey), Err(Error::NoKey)));
    assert_eq!(sketcher.hash_keys(&[&letters("a"), &letters("ab")]), uneven);
    assert_eq!(sketcher.compose(&[&[1], &[1, 2]]), uneven);
    assert!(matches!(
        sketcher.hash_keys(&[&letters("a"), &KeyColumn::from_text(KeyRules::Exact, ["a"])]),
        Err(Error::KeyRulesMismatch { expected: KeyRules::Loose, found: KeyRules::Exact, .. })
    ));
}

#[test]
fn features_have_their_own_names_and_come_before_the_rows() {
    let start = || Sketcher::default().candidate().feature("x", Kind::Numbers, Avg).unwrap();
    assert!(matches!(
        start().feature("x", Kind::Numbers, Avg).unwrap_err(), Error::DuplicateFeature { name, .. } if name == "x"));
    let mut builder = start();
    builder.push(&[&letters("a")], &[Column::numbers([1])]).unwrap();
    assert!(matches!(
        builder.feature("y", Kind::Numbers, Avg).unwrap_err(), Error::LateFeature { name, .. } if name == "y"));
}

#[test]
fn an_unknown_feature_gets_a_suggestion() {
    let sketch =
        Sketcher::default().candidate().feature("revenue", Kind::Numbers, Avg).unwrap().finish().unwrap();
    let message = sketch.feature("revenu").unwrap_err().to_string();
    assert_eq!(message, r#"the sketch has no feature "revenu"; did you mean "revenue"?"#);
}

#[test]
fn a_failed_push_leaves_a_builder_as_it_was() {
    let (sketcher, keys, numbers) = (Sketcher::default(), letters("ab"), Column::numbers([1, 2]));
    let start = || {
        let builder = sketcher.candidate().feature("n", Kind::Numbers, Avg).unwrap();
        let mut builder = builder.feature("v", Kind::Vectors, Avg).unwrap();
        builder.push(&[&keys], &[numbers.view(), vectors(2, 3)]).unwrap();
        builder
    };
    let (mut right, mut left) = (start(), sketcher.target(Kind::Vectors));
    left.push(&[&keys], &vectors(2, 3)).unwrap();
    assert!(matches!(
        right.push(&[&keys], &[numbers.view()]),
        Err(Error::ColumnCount { expected: 2, found: 1, .. })
    ));
    for (bad, error) in [
        (vectors(1, 3), mi_core::Error::LengthMismatch { expected: 2, found: 1 }),
        (vectors(2, 4), mi_core::Error::WidthMismatch { expected: 3, found: 4 }),
        (numbers.view(), mi_core::Error::KindMismatch { expected: Kind::Vectors, found: Kind::Numbers }),
    ] {
        assert_eq!(left.push(&[&letters("c ")], &bad), Err(error.clone().into()));
        assert_eq!(right.push(&[&letters("c ")], &[numbers.view(), bad]), Err(error.into()));
    }
    assert_eq!(right.finish(), start().finish());
    assert_eq!(left.finish().unwrap(), target(&sketcher, &keys, &vectors(2, 3)));
}

/// Wants and keeps the given rows whatever it is offered, and ranks keys by a few bits of their hash.
#[derive(Clone, Default)]
struct Careless {
    wants: Vec<u64>,
    keeps: Vec<u64>,
    rank_bits: u64,
}

impl Described for Careless {
    fn info(&self) -> &Info {
        const { &Info::new("careless", "") }
    }
}

impl Sampler for Careless {
    fn pick_rows(&self, _: usize, _: u64) -> Box<dyn RowPicker> {
        Box::new(self.clone())
    }

    fn rank_keys(&self, hashes: &mut [u64], _: u64) {
        hashes.iter_mut().for_each(|hash| *hash &= self.rank_bits);
    }
}

impl RowPicker for Careless {
    fn offer(&mut self, _: &[u64], _: u64, wanted: &mut Vec<u64>) {
        wanted.extend(&self.wants);
    }

    fn held(&self) -> Vec<u64> {
        self.keeps.clone()
    }
}

fn is_blamed<T>(result: mi_sketch::Result<T>) -> bool {
    matches!(result, Err(Error::Core(mi_core::Error::Failed { name, .. })) if name == "careless")
}

#[test]
fn a_picker_that_breaks_its_contract_is_named() {
    for (wants, keeps) in
        [(vec![7], vec![]), (vec![1, 0], vec![1]), (vec![0], vec![1]), (vec![0], vec![0, 0])]
    {
        let mut builder = Sketcher::new(Xxh3, Careless { wants, keeps, rank_bits: 0 }).target(Kind::Numbers);
        drop(builder.push(&[&letters("ab")], &Column::numbers([1, 2])));
        assert!(is_blamed(builder.finish()));
    }
}

#[test]
fn keys_of_equal_rank_are_kept_or_dropped_together() {
    let sketcher =
        |rank_bits| Sketcher::new(Xxh3, Careless { rank_bits, ..Careless::default() }).size(50).unwrap();
    let (coarse, keys) = (sketcher(0xff << 56).to_dyn(), integers(0..3000));
    let sketch = candidate(&coarse, &keys, &Column::numbers(0..3000), Avg);
    let mut ranks = coarse.hash_keys(&[&keys]).unwrap();
    coarse.rank_keys(&mut ranks);
    let under = ranks.iter().filter(|&&rank| rank <= sketch.threshold()).count();
    assert!(under == sketch.key_hashes().len() && (20..=50).contains(&under));

    let mut constant = sketcher(0).candidate();
    constant.push(&[&keys], &[]).unwrap();
    assert!(is_blamed(constant.finish()));
}
