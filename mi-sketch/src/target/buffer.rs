//! The rows that a picker may still choose.

use mi_core::ndarray::Array2;
use mi_core::{Column, Kind, LabelsBuilder, Value};

use crate::shape::Shape;

/// Copies of rows, in rising order of their numbers.
#[derive(Default)]
pub(super) struct RowBuffer {
    numbers: Vec<u64>,
    key_hashes: Vec<u64>,
    labels: LabelsBuilder,
    /// Numbers, or the parts of vectors end to end.
    parts: Vec<f64>,
}

impl RowBuffer {
    pub(super) fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Copies `target`'s value at `row`, which is not missing.
    #[inline]
    pub(super) fn push(&mut self, number: u64, key_hash: u64, target: &Column<'_>, row: usize) {
        self.numbers.push(number);
        self.key_hashes.push(key_hash);
        match target.get(row) {
            Some(Value::Label(text)) => self.labels.push(Some(&text)),
            Some(Value::Number(part)) => self.parts.push(part),
            Some(Value::Vector(parts)) => self.parts.extend_from_slice(&parts),
            None => {}
        }
    }

    /// Frees all but the rows of these numbers, and the labels that only they had. Says whether
    /// each of the numbers was in the buffer.
    pub(super) fn retain(&mut self, mut numbers: Vec<u64>, shape: Shape) -> bool {
        numbers.sort_unstable();
        if numbers == self.numbers {
            return true;
        }
        let mut old = std::mem::take(self);
        let old_numbers = std::mem::take(&mut old.numbers);
        let (key_hashes, target) = old.finish(shape);
        let mut places = old_numbers.into_iter().enumerate().peekable();
        for &number in &numbers {
            while places.next_if(|&(_, buffered)| buffered < number).is_some() {}
            if let Some((place, _)) = places.next_if(|&(_, buffered)| buffered == number) {
                self.push(number, key_hashes[place], &target, place);
            }
        }
        self.len() == numbers.len()
    }

    /// The key hashes and the targets.
    pub(super) fn finish(self, shape: Shape) -> (Vec<u64>, Column<'static>) {
        let target = match shape.kind {
            Kind::Labels => self.labels.finish().into(),
            Kind::Numbers => self.parts.into(),
            Kind::Vectors => {
                let vectors = Array2::from_shape_vec((self.key_hashes.len(), shape.width), self.parts);
                Column::Vectors(vectors.expect("every vector was checked for its width").into())
            }
        };
        (self.key_hashes, target)
    }
}
