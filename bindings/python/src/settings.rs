//! A call's keyword arguments, as names and values. Only `mi_search` knows which there are.

use mi_search::front_end::Settable;
use mi_search::{ApplyOptions, IndexOptions, LakeOptions, ReadOptions, SearchOptions};
use pyo3::prelude::*;

use crate::errors::Result;
use crate::spelling::{WORDING, flag_of};
use crate::threads::Threads;

type Pairs = Vec<(String, String)>;

/// What `misketch._arguments.native` returns.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    options: Pairs,
    keys: Vec<Vec<String>>,
    query_read: Pairs,
    candidate_read: Pairs,
    threads: Option<i64>,
}

impl Settings {
    /// The options of an operation, given the part of them that is about the lake.
    pub(crate) fn options<T: Settable>(&self, lake: fn(&mut T) -> &mut LakeOptions) -> Result<T> {
        let mut options = T::default();
        let lake = lake(&mut options);
        (lake.keys, lake.read) = (self.keys.clone(), read_options(&self.candidate_read)?);
        self.set(options)
    }

    fn set<T: Settable>(&self, mut options: T) -> Result<T> {
        self.options
            .iter()
            .try_for_each(|(keyword, value)| options.set_worded(flag_of(keyword), value, WORDING))?;
        Ok(options)
    }

    pub(crate) fn lake(&self) -> Result<LakeOptions> {
        self.options(|options: &mut LakeOptions| options)
    }

    pub(crate) fn search(&self) -> Result<SearchOptions> {
        self.options(|options: &mut SearchOptions| &mut options.lake)
    }

    pub(crate) fn index(&self) -> Result<IndexOptions> {
        self.options(|options: &mut IndexOptions| &mut options.lake)
    }

    pub(crate) fn apply(&self) -> Result<ApplyOptions> {
        let mut options = ApplyOptions::default();
        options.read = self.query_read()?;
        self.set(options)
    }

    pub(crate) fn query_read(&self) -> Result<ReadOptions> {
        read_options(&self.query_read)
    }

    pub(crate) fn threads(&self) -> Result<Threads> {
        Threads::new(self.threads)
    }
}

fn read_options(given: &Pairs) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    given.iter().try_for_each(|(name, value)| options.set(name, value))?;
    Ok(options)
}
