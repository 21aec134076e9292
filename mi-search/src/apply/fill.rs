//! Notices a column whose keys have stopped matching.

use crate::augment::NewColumn;
use crate::notice::{Note, NoticeKind};

/// A column is filled far less often if it has less than this share of what it had.
const FAR_LESS: f64 = 0.8;
/// Chance must give so few matches less often than this, by Chernoff's bound.
const BY_CHANCE: f64 = 0.001;
/// New rows always bring some new keys, so even a column that was full is taken to miss one in a hundred.
const FULLEST: f64 = 0.99;

/// The name of a column that is filled far less often than when it was chosen, and what to say of it.
pub(super) fn shortfall(column: &NewColumn<'_>) -> Option<(String, String)> {
    let (feature, rows, matched) = (column.feature, column.joined.places.len() as u64, column.matched_rows);
    is_short(matched, rows, feature.filled).then(|| {
        let (key, table) = (feature.query_key().join(","), &feature.join().table);
        let problem = format!(
            "is filled in {matched} of {rows} rows, and was in {:.0}% when it was chosen; \
             {key:?} may be written another way, or {table:?} may be out of date",
            100.0 * feature.filled
        );
        (feature.name.clone(), problem)
    })
}

pub(super) fn note((column, problem): (String, String)) -> Note {
    NoticeKind::Unmatched.note(format!("the column {column:?} {problem}")).on(&column)
}

fn is_short(matched: u64, rows: u64, chosen: f64) -> bool {
    let (share, expected) = (matched as f64 / rows as f64, chosen.min(FULLEST));
    let term = |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
    let divergence = term(share, expected) + term(1.0 - share, 1.0 - expected);
    share < FAR_LESS * chosen && rows as f64 * divergence > -BY_CHANCE.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_row_is_no_evidence_and_a_small_fall_is_no_news() {
        assert!(!is_short(0, 0, 1.0) && !is_short(0, 1, 1.0) && !is_short(900_000, 1_000_000, 1.0));
        assert!(is_short(0, 2, 1.0) && is_short(700, 1000, 1.0) && is_short(0, 100, 0.1));
    }

    #[test]
    fn rows_that_match_as_often_as_before_rarely_give_a_warning() {
        for (rows, chosen) in [(3, 0.95), (10, 0.5), (30, 0.9), (100, 0.1), (200, 0.3)] {
            let (mut chance, mut warned) = (f64::powi(1.0 - chosen, rows as i32), 0.0);
            for matched in 0..=rows {
                warned += if is_short(matched, rows, chosen) { chance } else { 0.0 };
                chance *= (rows - matched) as f64 / (matched + 1) as f64 * chosen / (1.0 - chosen);
            }
            assert!(warned > 0.0 && warned < BY_CHANCE, "{rows} rows at {chosen}: {warned}");
        }
    }
}
