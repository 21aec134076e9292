//! Columns of vectors, and aggregators that give them.

use mi_core::ndarray::Array2;
use mi_core::{Aggregator, Column, Component, Entry, Info, Kind, Options, Registry, Value};
use mi_search::{AugmentOptions, Engine, IndexOptions, Lake, SearchOptions, Source, TableColumn};

use crate::{World, columns, engine, level, uniform};

const KEYS: usize = 400;

fn keys(rows: usize) -> TableColumn {
    Vec::from_iter((0..rows).map(|row| format!("k{}", row % KEYS))).into()
}

/// The level is the difference of two axes of `embedding`, and no axis says much by itself.
fn lake() -> Lake {
    let vectors = |part: &dyn Fn(usize, usize) -> f64| {
        Column::from(Array2::from_shape_fn((KEYS, 6), |(key, axis)| part(key, axis)).view()).into()
    };
    let embedding = vectors(&|key, axis| match axis {
        0 | 1 => 3.0 * uniform(key, 20) + axis as f64 * level(key),
        _ => uniform(key, 20 + axis as u64),
    });
    let random = vectors(&|key, axis| uniform(key, 40 + axis as u64));
    let table =
        Source::columns("sites", [("site", keys(KEYS)), ("embedding", embedding), ("random", random)]);
    Lake::from_tables([table.unwrap()]).unwrap()
}

#[test]
fn an_embedding_is_found_selected_and_added_and_a_random_one_is_not() {
    let (world, mut options) = (World::new(KEYS), SearchOptions::default());
    engine().index(&[lake()], world.path("index"), &IndexOptions::default()).unwrap();
    options.report = true;
    let found = engine().search(&world.query("k"), &lake(), &options).unwrap();
    assert_eq!((columns(&found), found.scored), (vec!["embedding"], 2));
    assert_eq!(world.search("k", "index", |_| {}).hits[0].score, found.hits[0].score);
    let page = found.to_html().unwrap();
    assert!(page.contains("projection of embedding") && page.contains("95% interval"));

    let mut options = AugmentOptions::default();
    options.select = true;
    let report = engine().augment(&world.query("k"), &lake(), world.path("out.parquet"), &options).unwrap();
    assert_eq!((report.added.len(), report.added[0].filled), (1, 2 * KEYS as u64));
    assert!(report.added[0].explained.unwrap() > 0.6, "{report:?}");
    let written = engine().info(&Source::path(world.path("out.parquet")), &Default::default()).unwrap();
    assert_eq!(written.columns[2].kind, Some(Kind::Vectors));
}

/// The first and the last of a key's numbers.
struct Ends;

impl Component for Ends {
    const INFO: Info = Info::new("ends", "The first and the last").kinds(&[Kind::Numbers]);

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(Self)
    }
}

impl Aggregator for Ends {
    type State = Option<[f64; 2]>;

    fn output(&self, _: Kind) -> Kind {
        Kind::Vectors
    }

    fn start(&self) -> Self::State {
        None
    }

    fn fold(&self, state: &mut Self::State, value: Value<'_>) {
        if let Value::Number(number) = value {
            self.combine(state, Some([number; 2]));
        }
    }

    fn combine(&self, state: &mut Self::State, later: Self::State) {
        *state = later.map(|[first, last]| [state.map_or(first, |ends| ends[0]), last]).or(*state);
    }

    fn finish<'s>(&self, state: &'s Self::State) -> Option<Value<'s>> {
        state.as_ref().map(|ends| Value::Vector(ends[..].into()))
    }
}

#[test]
fn an_aggregator_that_gives_vectors_is_scored() {
    let world = World::new(KEYS);
    // Each key rises by its level, around a mean that says nothing.
    world.write("lake/readings.csv", "site,reading", 2 * KEYS, |row| {
        let key = row % KEYS;
        format!("k{key},{}", 4.0 * uniform(key, 30) + level(key) * if row < KEYS { -0.5 } else { 0.5 })
    });
    let mut registry = Registry::linked().unwrap();
    registry.add([Entry::aggregator::<Ends>()]).unwrap();
    let (engine, mut options) = (Engine::with_registry(registry), SearchOptions::default());
    options.set("agg", "avg,ends").unwrap();
    for select in [false, true] {
        options.select = select;
        let found = engine.search(&world.query("k"), &world.lake("lake"), &options).unwrap();
        // Beside the ends, a selection may take the mean, which clears them of their common part.
        assert!(found.hits[0].agg == "ends" && (select || found.hits.len() == 1), "{:?}", found.hits);
    }
}
