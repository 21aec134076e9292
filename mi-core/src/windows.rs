//! Aggregates many overlapping ranges of one column, in a time that grows with their number plus its length.
//!
//! A window slides over the rows. Those that enter it are folded in, and those that leave are taken out again
//! if the aggregator can do that. Otherwise the window is two stacks (Tangwongsan, Hirzel and Schneider, 2017):
//! the saved states of its older rows, and a running state of its newer ones.

use std::ops::Range;

use crate::column::ColumnBuilder;
use crate::{AnyAggregator, Column, Result, Store};

const RUNNING: u32 = 0;
const SCRATCH: u32 = 1;
/// So few rows are folded again sooner than states are saved.
const SHORT: u32 = 32;
/// States that take more bytes than this in all are given up for folding each window anew.
const MOST_SAVED: usize = 1 << 25;

struct Window<'a> {
    store: Box<dyn Store>,
    column: &'a Column<'a>,
    /// The running state has the rows from `pivot` to the end of `rows`.
    rows: Range<u32>,
    pivot: u32,
    /// For each start to come before the pivot, the state of the rows from there to it. The next is last.
    older: Vec<(u32, Vec<u8>)>,
    is_bulky: bool,
}

impl AnyAggregator {
    /// The result for each range of a column's rows. It is quick if their starts and their ends seldom fall.
    #[doc(hidden)]
    pub fn over_windows(&self, column: &Column<'_>, ranges: &[Range<u32>]) -> Result<Column<'static>> {
        let mut groups = self.groups(column.kind())?;
        let mut results = ColumnBuilder::new(groups.finish(&[RUNNING])?.kind(), ranges.len());
        let (store, column) = (groups.into_store(), &column.view());
        let mut window = Window { store, column, rows: 0..0, pivot: 0, older: Vec::new(), is_bulky: false };
        for at in 0..ranges.len() {
            let group = window.slide(&ranges[at..])?;
            window.store.emit(group, &mut results)?;
        }
        results.finish()
    }
}

impl Window<'_> {
    /// Moves to the first of the `ranges`, and returns the group that has its state.
    fn slide(&mut self, ranges: &[Range<u32>]) -> Result<u32> {
        let Range { start, end } = ranges[0];
        if end < self.rows.end || !self.rows.contains(&start) {
            self.restart(start)?;
        } else if start > self.pivot {
            self.drop_before(ranges)?;
        }
        self.store.fold_range(self.column, self.rows.end..end, RUNNING)?;
        self.rows = start..end;
        while self.older.pop_if(|(own, _)| *own < start).is_some() {}
        let Some((_, older)) = self.older.last() else { return Ok(RUNNING) };
        let newer = self.store.save(&[RUNNING])?;
        self.store.reset(&[SCRATCH])?;
        self.store.combine(&[(SCRATCH, older)])?;
        self.store.combine(&Vec::from_iter(newer.iter().map(|state| (SCRATCH, state))))?;
        Ok(SCRATCH)
    }

    fn restart(&mut self, start: u32) -> Result<()> {
        (self.rows, self.pivot) = (start..start, start);
        self.older.clear();
        self.store.reset(&[RUNNING])
    }

    /// Rids the running state of the rows before the first of the `ranges`.
    fn drop_before(&mut self, ranges: &[Range<u32>]) -> Result<()> {
        let (start, end) = (ranges[0].start, self.rows.end);
        self.older.clear();
        if end - start <= start - self.pivot {
            return self.restart(start);
        }
        if self.store.retract_range(self.column, self.pivot..start, RUNNING) {
            self.pivot = start;
            return Ok(());
        }
        if end - start <= SHORT || self.is_bulky {
            return self.restart(start);
        }
        let mut starts = vec![start];
        for two in ranges.windows(2).take_while(|two| (two[0].start..end).contains(&two[1].start)) {
            starts.extend((two[0].start < two[1].start).then_some(two[1].start));
        }
        self.restart(end)?;
        let mut bytes = 0;
        for own in starts.into_iter().rev() {
            self.store.reset(&[SCRATCH])?;
            self.store.fold_range(self.column, own..self.older.last().map_or(end, |next| next.0), SCRATCH)?;
            self.store.combine(&Vec::from_iter(self.older.last().map(|(_, state)| (SCRATCH, &state[..]))))?;
            let state = self.store.save(&[SCRATCH])?.iter().flatten().copied().collect::<Vec<u8>>();
            bytes += state.len();
            self.older.push((own, state));
            if bytes > MOST_SAVED {
                self.is_bulky = true;
                return self.restart(start);
            }
        }
        Ok(())
    }
}
