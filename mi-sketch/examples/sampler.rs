//! A sampler from outside the library, used by type and by name.

use mi_core::{Column, Component, Info, KeyColumn, KeyRules, Kind, Options, Registry, RowPicker, Sampler};
use mi_sketch::{Sketcher, Xxh3};

/// Keeps every row of the lowest keys, until the sketch is full.
struct WholeKeys;

impl Component for WholeKeys {
    const INFO: Info = Info::new("whole-keys", "All rows of the lowest keys");

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(WholeKeys)
    }
}

impl Sampler for WholeKeys {
    fn pick_rows(&self, size: usize, _seed: u64) -> Box<dyn RowPicker> {
        mi_core::lowest_ranked(size, |key_hash, _row| Some(key_hash))
    }
}

mi_core::register!(Sampler: WholeKeys);

fn main() -> mi_sketch::Result<()> {
    // Ten rows for each of 500 keys.
    let keys = KeyColumn::from_integers(KeyRules::Loose, (0..5000).map(|row| row % 500));
    let target = Column::numbers(0..5000);

    let sketcher = Sketcher::new(Xxh3, WholeKeys).size(100)?;
    let by_name = Sketcher::from_registry(&Registry::linked()?, "xxh3", "whole-keys")?.size(100)?;
    let (mut left, mut left_by_name) = (sketcher.target(Kind::Numbers), by_name.target(Kind::Numbers));
    left.push(&[&keys], &target)?;
    left_by_name.push(&[&keys], &target)?;
    let left = left.finish()?;
    assert_eq!(left, left_by_name.finish()?);

    // Both sides prefer low hashes, so every sampled row finds its key.
    let mut right = sketcher.candidate().feature("mean", Kind::Numbers, mi_sketch::Avg)?;
    right.push(&[&keys], &[target])?;
    let joined = left.join(&right.finish()?, "mean")?;
    assert_eq!((joined.len(), joined.keys()), (100, 10));
    println!("{} rows of {} keys joined", joined.len(), joined.keys());
    Ok(())
}
