//! Finds the columns of text whose spelling says more than a type could hold.

use foldhash::HashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::arrow::stored_type;
use crate::batch::Rows;
use crate::infer::Syntax;
use crate::{DecimalMark, ReadOptions, Result, Source, Stored, Table, cell, number};

/// For each column that may yet get a type, the hash of the spelling of each value that has an
/// unusual one. Leaving out the usual ones keeps this small.
type Spellings = Vec<Option<HashMap<u64, u64>>>;

/// The columns in which a type would lose a digit or a sign, or merge cells that differ.
pub(super) fn must_stay_text(source: &Source, options: &ReadOptions) -> Result<Vec<usize>> {
    let (mut spellings, _) = source.scan(options, |table| {
        let typed = |reading| (stored_type(reading) != arrow_schema::DataType::Utf8).then(HashMap::default);
        let spellings = if table.schema().is_some() {
            Vec::new()
        } else {
            table.readings_to_store().map(typed).collect()
        };
        compare(table, spellings)
    })?;
    // A usual spelling may have come before the unusual one of the same value.
    if spellings.iter().flatten().any(|seen| !seen.is_empty()) {
        spellings = source.scan(options, |table| compare(table, spellings.clone()))?.0;
    }
    Ok((0..spellings.len()).filter(|&at| spellings[at].is_none()).collect())
}

fn compare(table: &mut Table, mut spellings: Spellings) -> Result<Spellings> {
    let mut digits = String::new();
    while spellings.iter().any(Option::is_some) {
        let Some(batch) = table.next_batch()? else { break };
        let Rows::Text(grid) = &batch.rows else { break };
        for ((at, plan), column) in batch.plan.columns.iter().enumerate().zip(&mut spellings) {
            let Some(seen) = column else { continue };
            let (syntax, is_integer) = (plan.reading.syntax, plan.reading.stored == Stored::Integer);
            let fits = |(cell, value): (&str, f64)| {
                let (cell, bits) = (cell::trim(cell), value.to_bits());
                let hash = || xxh3_64(cell.as_bytes());
                match syntax {
                    _ if value.is_nan() => true,
                    _ if is_integer && bits == (-0.0_f64).to_bits() => false,
                    Syntax::Numbers(mark) if is_usual(cell, mark) => {
                        seen.get(&bits).is_none_or(|&other| other == hash())
                    }
                    Syntax::Numbers(mark) if !survives(cell, mark, &mut digits) => false,
                    _ => *seen.entry(bits).or_insert_with(hash) == hash(),
                }
            };
            if !grid.column(at).zip(batch.text_numbers(grid.column(at), syntax)).all(fits) {
                *column = None;
            }
        }
    }
    Ok(spellings)
}

/// Whether a number has at most 15 digits and no needless one. No two such are the same `f64`.
fn is_usual(cell: &str, mark: DecimalMark) -> bool {
    let unsigned = cell.strip_prefix('-').unwrap_or(cell);
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let parts = unsigned.split_once(if mark == DecimalMark::Point { '.' } else { ',' });
    let whole = parts.map_or(unsigned, |(whole, _)| whole);
    unsigned.len() <= 15
        && digits(whole)
        && (whole == "0" || !whole.starts_with('0'))
        && parts.is_none_or(|(_, fraction)| digits(fraction) && !fraction.ends_with('0'))
}

/// Whether the sign and the digits of a number can be had back from its `f64`.
fn survives(cell: &str, mark: DecimalMark, digits: &mut String) -> bool {
    let Some(number::Number { value, .. }) = number::parse(cell, mark, digits) else { return false };
    let significant = |text: &str| {
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace(['-', '.'], "").trim_matches('0').to_owned()
    };
    let padded = matches!(digits.trim_start_matches('-').as_bytes(), [b'0', b'0'..=b'9', ..]);
    let written = significant(digits);
    // Programs print the shortest digits that read back, or else a fixed number of them.
    let places = written.len().saturating_sub(1).min(800);
    !cell.starts_with('+')
        && !padded
        && (written == significant(&format!("{value:e}"))
            || written == significant(&format!("{value:.places$e}")))
}
