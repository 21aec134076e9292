//! The observed table of a feature's bins against a target's.

use mi_core::Result;

use super::binned::BinnedTarget;
use super::bins::Groups;
use crate::tables::NLogN;

/// What the tests need to know of the table.
pub(crate) struct Table {
    pub(super) rows: u32,
    pub(super) keys: usize,
    /// The rows of the key that has the most.
    pub(super) heaviest: u32,
    /// The keys in each bin of the feature, in ascending order.
    pub(super) group_sizes: Vec<u32>,
    /// The rows in each bin of the target.
    pub(super) class_sizes: Vec<u32>,
    /// The number of rows times the plug-in mutual information.
    pub(super) information: f64,
}

impl Table {
    pub(super) fn new(target: &BinnedTarget, keys: &[u32], groups: &Groups) -> Result<Self> {
        let classes = target.classes;
        let (mut cells, mut rows, mut heaviest) = (vec![0u32; groups.count * classes], 0usize, 0);
        for (&key, &group) in keys.iter().zip(groups.codes.iter()) {
            if let Some(class) = target.lone_class(key) {
                let count = &mut cells[group as usize * classes + class];
                (*count, rows, heaviest) = (count.wrapping_add(1), rows.saturating_add(1), heaviest.max(1));
                continue;
            }
            let mut own = 0;
            for cell in target.cells(key) {
                let count = &mut cells[group as usize * classes + cell.class()];
                *count = count.wrapping_add(cell.rows());
                own += cell.rows();
            }
            (rows, heaviest) = (rows.saturating_add(own as usize), own.max(heaviest));
        }
        // Only keys that are listed many times can have made a count wrap.
        crate::check_rows(rows)?;

        let (mut class_sizes, mut group_sizes) = (vec![0; classes], groups.sizes());
        let mut information = 0.0;
        for group in cells.chunks_exact(classes) {
            class_sizes.iter_mut().zip(group).for_each(|(size, count)| *size += count);
            information -= spread(NLogN::get(), group);
        }
        information += spread(NLogN::get(), &class_sizes);
        group_sizes.sort_unstable();
        Ok(Self { rows: rows as u32, keys: keys.len(), heaviest, group_sizes, class_sizes, information })
    }

    /// Whether every shuffle is sure to give the same information.
    pub(super) fn is_uninformative(&self) -> bool {
        [1, self.keys].contains(&self.group_sizes.len()) || self.class_sizes.contains(&self.rows)
    }

    /// The difference in `information` below which two tables differ only by rounding.
    pub(super) fn tolerance(&self) -> f64 {
        1e-11 * f64::from(self.rows)
    }
}

/// The total of a histogram times its entropy.
#[inline(always)]
pub(super) fn spread(n_log_n: &NLogN, histogram: &[u32]) -> f64 {
    n_log_n.of(histogram.iter().sum()) - n_log_n.sum(histogram)
}
