//! Join keys in canonical form.
//!
//! A key's canonical form is text, so that a value matches whatever type stored it. Stored
//! sketches hold hashes of these bytes: a change to any form is a change of format.

mod packed;
mod rules;
mod text;
mod time;
mod typed;

pub use rules::KeyRules;
pub use typed::{CompositeKey, KeyPart};

/// One column of a join key, for a batch of rows. A composite key is a slice of these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyColumn {
    rules: KeyRules,
    /// UTF-8, held as bytes so that it can be written a word at a time.
    text: Vec<u8>,
    /// Starts with 0, so that row `i` spans `offsets[i]..offsets[i + 1]`. An empty span is missing.
    offsets: Vec<usize>,
}

impl KeyColumn {
    /// An empty column.
    pub fn new(rules: KeyRules) -> Self {
        Self { rules, text: Vec::new(), offsets: vec![0] }
    }

    /// A column of text keys. Empty text is a missing key.
    pub fn from_text<S: AsRef<str>>(rules: KeyRules, keys: impl IntoIterator<Item = S>) -> Self {
        let mut column = Self::new(rules);
        keys.into_iter().for_each(|key| column.push_text(key.as_ref()));
        column
    }

    /// A column of integer keys.
    pub fn from_integers<T: Into<i128>>(rules: KeyRules, keys: impl IntoIterator<Item = T>) -> Self {
        let mut column = Self::new(rules);
        keys.into_iter().for_each(|key| column.push_integer(key));
        column
    }

    /// Appends a key given as text. Empty text is a missing key.
    #[inline]
    pub fn push_text(&mut self, key: &str) {
        text::write(key, self.rules, &mut self.text);
        self.end_row();
    }

    /// Appends an integer key.
    #[inline]
    pub fn push_integer(&mut self, key: impl Into<i128>) {
        let (key, mut digits) = (key.into(), itoa::Buffer::new());
        let digits = match i64::try_from(key) {
            Ok(narrow) => digits.format(narrow),
            Err(_) => digits.format(key),
        };
        self.text.extend(digits.as_bytes());
        self.end_row();
    }

    /// Appends a floating-point key. A whole number is that integer, and NaN is a missing key.
    #[inline]
    pub fn push_number(&mut self, key: f64) {
        if key.is_nan() {
            self.push_missing();
        } else if key.fract() == 0.0 && key.abs() < i128::MAX as f64 {
            self.push_integer(key as i128);
        } else {
            self.text.extend(key.to_string().as_bytes());
            self.end_row();
        }
    }

    /// Appends a date, as days since 1970-01-01. It matches the instant at which it begins in UTC.
    pub fn push_date(&mut self, days: i32) {
        self.push_instant(i128::from(days) * time::NANOS_PER_DAY);
    }

    /// Appends an instant, as nanoseconds since 1970-01-01T00:00:00Z.
    pub fn push_instant(&mut self, nanoseconds: i128) {
        time::write(nanoseconds, &mut self.text);
        self.end_row();
    }

    /// Appends a missing key, which matches nothing.
    #[inline]
    pub fn push_missing(&mut self) {
        self.end_row();
    }

    #[inline]
    fn end_row(&mut self) {
        self.offsets.push(self.text.len());
    }

    /// Removes every row and keeps the allocation.
    pub fn clear(&mut self) {
        self.text.clear();
        self.offsets.truncate(1);
    }

    /// The rules that the keys were made canonical by.
    pub fn rules(&self) -> KeyRules {
        self.rules
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The canonical text of a row, or `None` if its key is missing or the row is past the end.
    #[inline]
    pub fn get(&self, row: usize) -> Option<&str> {
        let span = self.offsets.get(row..)?.first_chunk::<2>()?;
        str::from_utf8(&self.text[span[0]..span[1]]).ok().filter(|key| !key.is_empty())
    }

    /// The canonical bytes of all rows end to end, and the offset of each row's start and of the end.
    #[doc(hidden)]
    pub fn as_packed(&self) -> (&[u8], &[usize]) {
        (&self.text, &self.offsets)
    }

    /// The canonical bytes of every row from `first` on, empty where the key is missing.
    #[inline]
    pub(crate) fn bytes_from(&self, first: usize) -> impl Iterator<Item = &[u8]> {
        let bytes = self.text.as_slice();
        self.offsets.get(first..).unwrap_or_default().windows(2).map(move |span| &bytes[span[0]..span[1]])
    }
}
