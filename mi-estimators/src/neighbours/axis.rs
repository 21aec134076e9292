//! A column of numbers in sorted order: all that a search needs of it that no other column changes.

use std::sync::{Arc, OnceLock};

use mi_core::Memo;

use super::line::Ranked;
use super::scale::{Points, Scale};

/// A sorted axis, with the row at each place and the place of each row. A clone shares them.
#[derive(Clone)]
pub(super) struct Axis {
    pub(super) ranked: Arc<Ranked>,
    pub(super) order: Arc<Vec<u32>>,
    pub(super) places: Arc<Vec<u32>>,
    /// What scaling took off its values.
    pub(super) offset: f64,
}

impl Axis {
    /// Sorts values that are already scaled.
    pub(super) fn sort(values: Vec<f64>) -> Self {
        let (ranked, order) = Ranked::new(&values);
        // Memory is given back early, because fresh pages cost more than a pass over the rows.
        drop(values);
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place as u32);
        Self { ranked: ranked.into(), order: order.into(), places: places.into(), offset: 0.0 }
    }

    /// Scales and sorts a column, unless its `memo` has it from an earlier sample.
    pub(super) fn new(numbers: &[f64], scale: Scale, memo: Option<&Memo>) -> Self {
        let prepare = || {
            let mut points = [Points { values: numbers.to_vec(), width: 1 }];
            let offset = scale.apply(&mut points);
            let [Points { values, .. }] = points;
            Self { offset, ..Self::sort(values) }
        };
        match memo.and_then(Memo::get::<[OnceLock<Self>; 3]>) {
            // Two threads may both prepare it: one that waited here could hold up the other's tasks.
            Some(by_scale) => by_scale[scale as usize].get().cloned().unwrap_or_else(|| {
                let axis = prepare();
                by_scale[scale as usize].get_or_init(|| axis).clone()
            }),
            None => prepare(),
        }
    }
}
