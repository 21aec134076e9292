//! The memory behind the read-only structs that the library hands to C.

use std::any::Any;
use std::ffi::c_char;

use mi_core::Column;

use crate::column::{misketch_column, misketch_numbers, misketch_text, misketch_vectors};

/// Arrays and values that any thread may drop. They stay where they are until the store is dropped.
#[derive(Default)]
pub(crate) struct Store(Vec<Box<dyn Any>>);

/// A struct for C, with all that it points to. The struct comes first, so that a pointer to it is
/// also a pointer to the whole.
#[repr(C)]
pub(crate) struct Lent<T> {
    view: T,
    store: Store,
}

impl<T> Lent<T> {
    /// Hands the struct to C, which gives it back to [`Lent::free`].
    pub(crate) fn hand_out(describe: impl FnOnce(&mut Store) -> T) -> *mut T {
        let mut store = Store::default();
        Box::into_raw(Box::new(Self { view: describe(&mut store), store })).cast()
    }

    /// # Safety
    ///
    /// `view` is NULL, or came from [`Lent::hand_out`] and is not used again.
    pub(crate) unsafe fn free(view: *mut T) {
        if !view.is_null() {
            // SAFETY: the caller's promise.
            drop(unsafe { Box::from_raw(view.cast::<Self>()) });
        }
    }
}

impl Store {
    pub(crate) fn array<T: Copy + 'static>(&mut self, values: Vec<T>) -> *const T {
        let data = values.as_ptr();
        self.0.push(Box::new(values));
        data
    }

    /// A value that C sees only through a pointer.
    #[cfg(feature = "tables")]
    pub(crate) fn keep<T: Send + 'static>(&mut self, value: T) -> *const T {
        let values = vec![value];
        let data = values.as_ptr();
        self.0.push(Box::new(values));
        data
    }

    pub(crate) fn text(&mut self, text: &str) -> *const c_char {
        self.array(text.bytes().chain([0]).collect()).cast()
    }

    /// An array of pointers to structs, which lets the struct grow in a later release.
    pub(crate) fn list<I, T: Copy + 'static>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut describe: impl FnMut(&mut Self, I) -> T,
    ) -> *const *const T {
        let items: Vec<T> = items.into_iter().map(|item| describe(self, item)).collect();
        let (count, first) = (items.len(), self.array(items));
        self.array((0..count).map(|at| first.wrapping_add(at)).collect())
    }

    #[cfg(feature = "tables")]
    pub(crate) fn texts(&mut self, texts: &[String]) -> *const *const c_char {
        let texts = texts.iter().map(|text| self.text(text)).collect();
        self.array(texts)
    }

    #[cfg(feature = "tables")]
    pub(crate) fn optional_text(&mut self, text: Option<&str>) -> *const c_char {
        text.map_or(std::ptr::null(), |text| self.text(text))
    }

    /// A byte for each row, or NULL if none is missing.
    pub(crate) fn mask(&mut self, missing: impl Iterator<Item = bool>) -> *const u8 {
        let mask: Vec<u8> = missing.map(u8::from).collect();
        if mask.contains(&1) { self.array(mask) } else { std::ptr::null() }
    }

    /// A copy of a column. A missing value is masked, and is NaN or NULL as well.
    pub(crate) fn column(&mut self, column: &Column<'_>) -> misketch_column {
        let rows = column.len();
        let missing = self.mask((0..rows).map(|row| column.is_missing(row)));
        let copy = match column {
            Column::Numbers(numbers) => misketch_numbers(self.array(numbers.to_vec()), rows),
            Column::Vectors(matrix) => {
                misketch_vectors(self.array(matrix.iter().copied().collect()), rows, matrix.ncols())
            }
            Column::Labels(labels) => {
                let name = |code| labels.name(code).unwrap_or_default();
                let mut stored = vec![None; labels.code_count()];
                let mut pointer = |code| match stored.get_mut(code as usize) {
                    Some(text) => *text.get_or_insert_with(|| self.text(name(code))),
                    None => std::ptr::null(),
                };
                let strings = labels.codes().iter().map(|&code| pointer(code)).collect();
                let lengths = self.array(labels.codes().iter().map(|&code| name(code).len()).collect());
                misketch_column { lengths, ..misketch_text(self.array(strings), rows) }
            }
        };
        misketch_column { missing, ..copy }
    }
}
