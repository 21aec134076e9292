//! Some rows of a table, and what they show about which columns tell rows apart.

use std::cell::RefCell;

use foldhash::{HashMap, HashSet};
use mi_core::mix;

/// A sample is thinned when it has twice this many rows.
const SAMPLE_ROWS: usize = 1 << 16;
/// One column determines another in spite of this share of exceptions, such as misspelled names.
const EXCEPTIONS: f64 = 0.02;
/// The size of a label's values is judged from no fewer than these.
const GAUGED_ROWS: usize = 5;

/// Rows that were each drawn with the same chance. Their cells are known by their hashes.
pub(super) struct RowSample {
    columns: HashMap<usize, Vec<u64>>,
    /// The logarithm of the size of each row's value, or NaN.
    sizes: Vec<f64>,
    /// Each row's random number. A row is in the sample if that is at most `limit`.
    draws: Vec<u64>,
    limit: u64,
    /// The number of rows that were offered.
    offered: u64,
    /// The counts of distinct combinations that have been worked out.
    counted: RefCell<HashMap<Vec<usize>, usize>>,
}

impl RowSample {
    pub(super) fn new() -> Self {
        let (columns, counted) = Default::default();
        Self { columns, sizes: Vec::new(), draws: Vec::new(), limit: u64::MAX, offered: 0, counted }
    }

    /// Offers so many `rows`: the hashes of their cells by column, and a value of each.
    pub(super) fn offer<'a>(
        &mut self,
        rows: usize,
        columns: impl Iterator<Item = (usize, &'a [u64])>,
        value: impl Fn(usize) -> f64,
    ) {
        let draws = (0..rows).map(|row| (row, mix(self.offered + row as u64, 0)));
        let (drawn, draws): (Vec<usize>, Vec<u64>) = draws.filter(|&(_, draw)| draw <= self.limit).unzip();
        for (at, hashes) in columns {
            self.columns.entry(at).or_default().extend(drawn.iter().map(|&row| hashes[row]));
        }
        self.sizes.extend(drawn.iter().map(|&row| value(row).abs().ln()));
        self.draws.extend(draws);
        self.offered += rows as u64;
        self.counted.get_mut().clear();
        while self.draws.len() > 2 * SAMPLE_ROWS {
            self.limit /= 2;
            let stays: Vec<bool> = self.draws.iter().map(|&draw| draw <= self.limit).collect();
            self.columns.values_mut().for_each(|hashes| thin(hashes, &stays));
            thin(&mut self.sizes, &stays);
            thin(&mut self.draws, &stays);
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.draws.len()
    }

    /// The number of rows that the sample stands for.
    pub(super) fn all_rows(&self) -> u64 {
        self.offered
    }

    pub(super) fn has(&self, column: usize) -> bool {
        self.columns.contains_key(&column)
    }

    /// The number of different combinations of cells in these columns.
    pub(super) fn distinct(&self, columns: &[usize]) -> usize {
        let mut columns = columns.to_vec();
        columns.sort_unstable();
        columns.dedup();
        *self.counted.borrow_mut().entry(columns).or_insert_with_key(|columns| {
            let mut keys = vec![0; self.rows()];
            for hashes in columns.iter().map(|at| &self.columns[at]) {
                keys.iter_mut().zip(hashes).for_each(|(key, &hash)| *key = mix(*key, hash));
            }
            keys.dedup();
            keys.into_iter().collect::<HashSet<u64>>().len()
        })
    }

    /// How far these columns are from identifying a row: 0 if they do, and about a half if rows
    /// come in pairs. Both rows of a pair are drawn with the square of the chance of one.
    pub(super) fn crowding(&self, columns: &[usize]) -> f64 {
        let expected = (self.rows() as f64).powi(2) / self.offered.max(1) as f64;
        (self.rows() - self.distinct(columns)) as f64 / expected.max(1.0)
    }

    /// Whether rows that agree in `columns` always agree in `other`.
    pub(super) fn fixes(&self, columns: &[usize], other: usize) -> bool {
        self.determines_within(columns, other, 0.0)
    }

    /// Whether they do so with few exceptions.
    pub(super) fn determines(&self, columns: &[usize], other: usize) -> bool {
        self.determines_within(columns, other, EXCEPTIONS)
    }

    fn determines_within(&self, columns: &[usize], other: usize, share: f64) -> bool {
        let distinct = self.distinct(columns);
        let most = distinct + (share * distinct.min(self.rows() - distinct) as f64) as usize;
        match self.distinct(&[other]) {
            0 | 1 => true,
            alone => alone <= most && self.distinct(&[columns, &[other]].concat()) <= most,
        }
    }

    /// Whether two columns hold the same keys in every row.
    pub(super) fn are_equal(&self, a: usize, b: usize) -> bool {
        self.columns[&a] == self.columns[&b]
    }

    /// Whether the rows of each label stand together.
    pub(super) fn is_sorted(&self, column: usize) -> bool {
        self.columns[&column].chunk_by(|a, b| a == b).count() == self.distinct(&[column])
    }

    /// The share of the pairs of a column's labels whose typical values differ by this factor or more.
    pub(super) fn apart(&self, column: usize, factor: f64) -> f64 {
        let mut sums: HashMap<u64, (f64, usize)> = HashMap::default();
        for (&label, size) in self.columns[&column].iter().zip(&self.sizes).filter(|(_, s)| s.is_finite()) {
            let (sum, count) = sums.entry(label).or_default();
            (*sum, *count) = (*sum + size, *count + 1);
        }
        let gauged = sums.into_values().filter(|&(_, count)| count >= GAUGED_ROWS);
        let mut means: Vec<f64> = gauged.map(|(sum, count)| sum / count as f64).collect();
        means.sort_unstable_by(f64::total_cmp);
        let smaller = |mean: &f64| means.partition_point(|other| other + factor.ln() <= *mean);
        let pairs = means.len() * means.len().saturating_sub(1) / 2;
        means.iter().map(smaller).sum::<usize>() as f64 / pairs.max(1) as f64
    }
}

fn thin<T>(rows: &mut Vec<T>, stays: &[bool]) {
    let mut stays = stays.iter();
    rows.retain(|_| stays.next() == Some(&true));
}
