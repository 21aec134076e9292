//! Text keys that arrive end to end.

use multiversion::multiversion;
use num_traits::AsPrimitive;
use prefetch_index::prefetch_index;

use super::{KeyColumn, KeyRules, text};
use crate::{Error, Result};

/// Rows are copied this many at a time, if none of them needs more than its case folded.
const RUN: usize = 256;
/// How many bytes ahead the text is asked for.
const AHEAD: usize = 4096;

impl KeyColumn {
    /// Appends text keys that lie end to end, as Arrow holds them: key `i` is
    /// `text[offsets[i]..offsets[i + 1]]`. The result is that of [`KeyColumn::push_text`] for each,
    /// sooner. An error leaves the column as it was.
    pub fn push_packed<O: AsPrimitive<usize>>(&mut self, text: &str, offsets: &[O]) -> Result<()> {
        let (rows, bytes) = (self.offsets.len(), self.text.len());
        for first in (0..offsets.len().saturating_sub(1)).step_by(RUN) {
            let run = &offsets[first..offsets.len().min(first + RUN + 1)];
            if push_plain(self, text.as_bytes(), run).is_some() {
                continue;
            }
            for (span, row) in run.windows(2).zip(first..) {
                let Some(key) = text.get(span[0].as_()..span[1].as_()) else {
                    self.offsets.truncate(rows);
                    self.text.truncate(bytes);
                    return Err(Error::InvalidOffsets { row });
                };
                self.push_text(key);
            }
        }
        Ok(())
    }
}

/// Copies one or more keys whole, if all are plain.
// Plain loops only: a closure that is not inlined would lose the instruction set.
#[multiversion(targets = "simd")]
fn push_plain<O: AsPrimitive<usize>>(column: &mut KeyColumn, text: &[u8], offsets: &[O]) -> Option<()> {
    let (start, starts, ends) = (offsets[0].as_(), &offsets[..offsets.len() - 1], &offsets[1..]);
    let bytes = text.get(start..ends[ends.len() - 1].as_())?;
    let (mut rising, mut lowest, mut highest, mut has_capital) = (true, u8::MAX, 0, false);
    for (start, end) in starts.iter().zip(ends) {
        rising &= start.as_() < end.as_();
    }
    for &byte in bytes {
        (lowest, highest) = (lowest.min(byte), highest.max(byte));
        has_capital |= byte.is_ascii_uppercase();
    }
    if !rising || highest > b'~' {
        return None;
    }
    let first = lowest_at(text, starts, 0);
    let are_numbers = lowest >= b'0' && highest <= b'9' && first > b'0';
    let are_words = first >= text::FIRST_OF_WORD && (lowest > b' ' || lowest_at(text, ends, 1) > b' ');
    if !(are_numbers || are_words) {
        return None;
    }
    let (rows, written) = (column.offsets.len(), column.text.len());
    column.offsets.resize(rows + ends.len(), 0);
    for (offset, end) in column.offsets[rows..].iter_mut().zip(ends) {
        *offset = end.as_() - start + written;
    }
    column.text.extend_from_slice(bytes);
    if has_capital && column.rules == KeyRules::Loose {
        column.text[written..].make_ascii_lowercase();
    }
    Some(())
}

/// The lowest of the bytes that lie `back` before the offsets. Memory would be idle meanwhile, so this
/// also fetches the text that comes next.
#[inline(never)]
fn lowest_at<O: AsPrimitive<usize>>(text: &[u8], offsets: &[O], back: usize) -> u8 {
    let mut lowest = [u8::MAX; 4];
    let (fours, rest) = offsets.as_chunks::<4>();
    for four in fours {
        prefetch_index(text, four[0].as_() + AHEAD);
        lowest = std::array::from_fn(|at| lowest[at].min(text[four[at].as_() - back]));
    }
    rest.iter().map(|offset| text[offset.as_() - back]).chain(lowest).fold(u8::MAX, u8::min)
}
