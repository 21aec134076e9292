//! Labels, stored as codes into a dictionary of distinct names.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// Distinct names, end to end in one allocation.
#[derive(Clone, Debug, Default)]
struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    #[inline]
    fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    #[inline]
    fn get(&self, code: u32) -> Option<&str> {
        let code = code as usize;
        let end = *self.ends.get(code)?;
        let start = if code == 0 { 0 } else { self.ends[code - 1] };
        Some(&self.text[start..end])
    }
}

/// A column of categories. Two rows have the same label exactly when they have the same code.
#[derive(Clone, Debug)]
pub struct Labels<'a> {
    codes: Cow<'a, [u32]>,
    count: usize,
    /// Unset only for [`Labels::numbered`], whose names are made when first asked for.
    names: OnceLock<Arc<Names>>,
}

impl<'a> Labels<'a> {
    /// Borrows codes, each of which the caller has checked to be missing or below `count`. A
    /// label's name is its code in decimal.
    ///
    /// Unsafe code may rely on the bound only through a checked [`Sample`](crate::Sample), which
    /// tests it in the pass that looks for missing values.
    #[doc(hidden)]
    pub fn numbered(codes: &'a [u32], count: usize) -> Self {
        Self { codes: codes.into(), count, names: OnceLock::new() }
    }

    /// The code of a missing label.
    pub const MISSING: u32 = u32::MAX;

    /// One code for each row: [`Labels::MISSING`], or a number below [`Labels::code_count`].
    #[inline]
    pub fn codes(&self) -> &[u32] {
        &self.codes
    }

    /// The size of the dictionary. Not every code has to occur in a row.
    #[inline]
    pub fn code_count(&self) -> usize {
        self.count
    }

    /// The text of a code, or `None` for [`Labels::MISSING`].
    #[inline]
    pub fn name(&self, code: u32) -> Option<&str> {
        let numbered = || {
            let mut names = Names::default();
            (0..self.count).for_each(|code| names.push(itoa::Buffer::new().format(code)));
            Arc::new(names)
        };
        self.names.get_or_init(numbered).get(code)
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> Option<&str> {
        self.name(*self.codes.get(row)?)
    }

    pub(super) fn take(&self, rows: impl Iterator<Item = usize>) -> Labels<'static> {
        let codes = rows.map(|row| self.codes.get(row).copied().unwrap_or(Self::MISSING)).collect();
        Labels { codes, count: self.count, names: self.names.clone() }
    }

    pub(super) fn view(&self) -> Labels<'_> {
        Labels { codes: Cow::Borrowed(&self.codes), count: self.count, names: self.names.clone() }
    }

    pub(super) fn into_owned(self) -> Labels<'static> {
        Labels { codes: self.codes.into_owned().into(), count: self.count, names: self.names }
    }
}

/// Builds [`Labels`] row by row. Codes are given out from 0 in order of first appearance.
#[derive(Clone, Debug, Default)]
pub struct LabelsBuilder {
    codes: Vec<u32>,
    names: Names,
    lookup: HashTable<u32>,
    state: RandomState,
}

impl LabelsBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a row, with `None` for a missing label.
    #[inline]
    pub fn push(&mut self, label: Option<&str>) {
        let code = label.map_or(Labels::MISSING, |name| self.code(name));
        self.codes.push(code);
    }

    /// The code of a name, which is added to the dictionary if it is new. Appends no row.
    #[inline]
    pub fn code(&mut self, name: &str) -> u32 {
        let Self { names, lookup, state, .. } = self;
        let rehash = |&code: &u32| state.hash_one(names.get(code).unwrap_or_default());
        match lookup.entry(state.hash_one(name), |&code| names.get(code) == Some(name), rehash) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                let code = names.ends.len() as u32;
                entry.insert(code);
                names.push(name);
                code
            }
        }
    }

    /// Appends rows by their codes. A code that [`LabelsBuilder::code`] has not given out is a
    /// missing label.
    #[inline]
    pub fn extend_codes(&mut self, codes: impl IntoIterator<Item = u32>) {
        let count = self.names.ends.len() as u32;
        self.codes.extend(codes.into_iter().map(|code| if code < count { code } else { Labels::MISSING }));
    }

    /// The finished column.
    pub fn finish(self) -> Labels<'static> {
        Labels { codes: self.codes.into(), count: self.names.ends.len(), names: Arc::new(self.names).into() }
    }
}
