//! Writing the byte format.

use mi_core::{Column, Kind, Labels, Options};
use xxhash_rust::xxh3::xxh3_64;

use super::{KINDS, MAGIC, Side, VERSION};
use crate::Scheme;
use crate::limits::UNBOUNDED;
use crate::parts::KeyParts;

/// The one NaN that is stored. Platforms differ in the NaNs that their arithmetic makes.
const MISSING_NUMBER: u64 = 0x7ff8 << 48;

pub(crate) struct Writer {
    bytes: Vec<u8>,
    version: u16,
}

impl Writer {
    /// Starts with the header. `plain_body` says whether format 1 can hold what follows it.
    pub(crate) fn new(side: Side, scheme: &Scheme, size: usize, parts: KeyParts, plain_body: bool) -> Self {
        let plain = plain_body && scheme.hasher_options.is_empty() && scheme.sampler_options.is_empty();
        let version = if plain { 1 } else { VERSION };
        let mut out = Self { bytes: [&MAGIC[..], &version.to_le_bytes(), &[side as u8]].concat(), version };
        out.text(&scheme.hasher);
        out.words([scheme.seed]);
        out.text(&scheme.sampler);
        out.text(&scheme.key_rules.to_string());
        out.count(if size == UNBOUNDED { 0 } else { size });
        out.options(&scheme.hasher_options);
        out.options(&scheme.sampler_options);
        if version > 1 {
            out.count(parts.0);
        }
        out
    }

    /// Nothing in format 1.
    pub(crate) fn options(&mut self, options: &Options) {
        if self.version > 1 {
            self.count(options.iter().count());
            options.iter().flat_map(<[&str; 2]>::from).for_each(|text| self.text(text));
        }
    }

    /// Ends with the checksum.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.words([xxh3_64(&self.bytes)]);
        self.bytes
    }

    pub(crate) fn flag(&mut self, flag: bool) {
        self.bytes.push(flag.into());
    }

    /// Seven bits to a byte, lowest first (LEB128).
    pub(crate) fn varint(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    pub(crate) fn count(&mut self, count: usize) {
        self.varint(count as u64);
    }

    pub(crate) fn words(&mut self, words: impl IntoIterator<Item = u64>) {
        self.bytes.extend(words.into_iter().flat_map(u64::to_le_bytes));
    }

    pub(crate) fn blob(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes.extend_from_slice(bytes);
    }

    pub(crate) fn text(&mut self, text: &str) {
        self.blob(text.as_bytes());
    }

    pub(crate) fn kind(&mut self, kind: Kind) {
        self.count(KINDS.iter().take_while(|&&other| other != kind).count());
    }

    /// A column without its length. A sketch's labels already have a dictionary of only the names
    /// in use, in order of first appearance.
    pub(crate) fn column(&mut self, column: &Column<'_>) {
        let bits = |number: &f64| if number.is_nan() { MISSING_NUMBER } else { number.to_bits() };
        self.kind(column.kind());
        match column {
            Column::Labels(labels) => {
                self.count(labels.code_count());
                (0..).map_while(|code| labels.name(code)).for_each(|name| self.text(name));
                for &code in labels.codes() {
                    self.varint(if code == Labels::MISSING { 0 } else { u64::from(code) + 1 });
                }
            }
            Column::Numbers(numbers) => self.words(numbers.iter().map(bits)),
            Column::Vectors(vectors) => {
                self.count(crate::shape::width(column));
                self.words(vectors.iter().map(bits));
            }
        }
    }
}
