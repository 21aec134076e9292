//! Labels, stored as codes into a dictionary of distinct names.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, OnceLock};

use foldhash::fast::RandomState;
use foldhash::quality::FixedState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use multiversion::multiversion;

use crate::{Error, Result};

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
    /// Whether every code was seen to be below the count. If not, that is unknown.
    seen_complete: bool,
    /// Unset only for borrowed codes, whose names are made when first asked for.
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
        Self { codes: codes.into(), count, seen_complete: false, names: OnceLock::new() }
    }

    /// Borrows codes, each of which must be below `count` or [`Labels::MISSING`]. A label's name is
    /// its code in decimal.
    pub fn from_codes(codes: &'a [u32], count: u32) -> Result<Self> {
        let seen_complete = all_below(codes, count as usize);
        let stray = |code: &&u32| (count..Self::MISSING).contains(code);
        if !seen_complete && let Some(code) = codes.iter().find(stray) {
            let expected = format!("above every code, and {code} is one");
            return Err(Error::InvalidOption {
                name: "count".to_owned(),
                expected,
                found: count.to_string(),
            });
        }
        Ok(Self { seen_complete, ..Self::numbered(codes, count as usize) })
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

    /// The same labels with only the names in use, numbered in order of first appearance.
    pub fn compacted(&self) -> Labels<'static> {
        let (mut names, mut numbers) = (Names::default(), vec![Self::MISSING; self.count]);
        let number = |&code: &u32| {
            let Some(number) = numbers.get_mut(code as usize) else { return Self::MISSING };
            if *number == Self::MISSING {
                *number = names.ends.len() as u32;
                names.push(self.name(code).unwrap_or_default());
            }
            *number
        };
        let codes = self.codes.iter().map(number).collect();
        Labels { codes, count: names.ends.len(), seen_complete: false, names: Arc::new(names).into() }
    }

    /// Whether every code is below the count, so that none is missing.
    pub(crate) fn is_complete(&self) -> bool {
        self.seen_complete || all_below(&self.codes, self.count)
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> Option<&str> {
        self.name(*self.codes.get(row)?)
    }

    pub(super) fn take(&self, rows: impl Iterator<Item = usize>) -> Labels<'static> {
        let codes = rows.map(|row| self.codes.get(row).copied().unwrap_or(Self::MISSING)).collect();
        Labels { codes, count: self.count, seen_complete: false, names: self.names.clone() }
    }

    pub(super) fn view(&self) -> Labels<'_> {
        Labels { codes: Cow::Borrowed(&self.codes), names: self.names.clone(), ..*self }
    }

    pub(super) fn into_owned(self) -> Labels<'static> {
        let Self { codes, count, seen_complete, names } = self;
        Labels { codes: codes.into_owned().into(), count, seen_complete, names }
    }
}

impl Labels<'static> {
    /// Gives equal values one label. It is named by the value's hash and not by its code, so that
    /// two batches of one column agree on their names.
    pub(super) fn by_equality<T: Hash + Eq>(values: impl Iterator<Item = T>) -> Self {
        let (mut builder, mut seen) = (LabelsBuilder::new(), foldhash::HashMap::default());
        for value in values {
            let code = seen.get(&value).copied().unwrap_or_else(|| {
                let mut name = format!("#{:016x}", FixedState::default().hash_one(&value));
                let fresh = seen.len() as u32;
                // Unequal values may have one hash.
                if builder.code(&name) != fresh {
                    name = format!("{name}-{fresh}");
                    builder.code(&name);
                }
                seen.insert(value, fresh);
                fresh
            });
            builder.codes.push(code);
        }
        builder.finish()
    }
}

// A plain loop that does not stop early, so that it vectorises.
#[multiversion(targets = "simd")]
fn all_below(codes: &[u32], count: usize) -> bool {
    let mut highest = 0;
    for &code in codes {
        highest = highest.max(code);
    }
    codes.is_empty() || (highest != u32::MAX && (highest as usize) < count)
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

    /// An empty builder with room for so many distinct names.
    pub fn with_capacity(names: usize) -> Self {
        Self { lookup: HashTable::with_capacity(names), ..Self::default() }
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
        let count = self.names.ends.len();
        Labels { codes: self.codes.into(), count, seen_complete: false, names: Arc::new(self.names).into() }
    }
}
