//! Columns from the containers that Rust programs hold.

use std::borrow::Cow;

use ndarray::{Array1, Array2, ArrayBase, ArrayView1, ArrayView2, CowArray, Data, Ix1, Ix2};

use self::sealed::{Cell, Number};
use super::{Column, Labels};

/// Anything that can stand for a [`Column`].
///
/// | From | Gives |
/// |---|---|
/// | a slice, array, `Vec` or one-dimensional `ndarray` of any primitive number | numbers |
/// | the same of `bool`, `&str` or `String` | labels |
/// | the same of `Option`s of those | the same, with `None` missing |
/// | the same of arrays of numbers, such as `Vec<[f32; 3]>` | vectors |
/// | a two-dimensional `ndarray` of any primitive number | vectors, one to a row |
///
/// `f64` is borrowed or moved, unless it lies in a one-dimensional array with gaps. Other numbers
/// are copied to the nearest `f64`. For integers that are codes, use [`Column::categories`].
///
/// ```
/// use mi_core::{Column, IntoColumn};
///
/// assert_eq!([Some(1i64), None].into_column(), Column::from(vec![1.0, f64::NAN]));
/// assert_eq!([true, false].into_column(), Column::labels(["true", "false"]));
/// ```
// More `From` impls would leave `Column::from(rows.collect::<Vec<_>>())` without a type to infer.
pub trait IntoColumn<'a> {
    /// The column.
    fn into_column(self) -> Column<'a>;
}

/// What a container may hold to be [`IntoColumn`]. It is the bound for generic code, and cannot be implemented.
///
/// ```
/// use mi_core::ndarray::{ArrayView1, array};
/// use mi_core::{Element, IntoColumn, Kind};
///
/// fn kind<T: Element>(values: ArrayView1<'_, T>) -> Kind {
///     values.into_column().kind()
/// }
/// assert_eq!([kind(array![1_u8].view()), kind(array!["a"].view())], [Kind::Numbers, Kind::Labels]);
/// ```
pub trait Element: Cell {}

impl<T: Cell> Element for T {}

/// A primitive number: an [`Element`] that a two-dimensional array may hold too.
///
/// ```
/// use mi_core::ndarray::{ArrayView2, array};
/// use mi_core::{Column, IntoColumn, Numeric};
///
/// fn rows<T: Numeric>(values: ArrayView2<'_, T>) -> Column<'_> {
///     values.into_column()
/// }
/// assert_eq!(rows(array![[1, 2], [3, 4]].view()), vec![[1.0_f32, 2.0], [3.0, 4.0]].into_column());
/// assert!(vec![Some([1, 2]), None].into_column().is_missing(1));
/// ```
pub trait Numeric: Element + Number {}

impl<T: Cell + Number> Numeric for T {}

mod sealed {
    use super::{Column, Cow, CowArray, Ix2};

    pub trait Cell: Clone {
        fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
        where
            Self: 'c;

        fn column(cells: Cow<'_, [Self]>) -> Column<'_> {
            Self::optional(cells.iter().map(Some))
        }
    }

    pub trait Number: num_traits::ToPrimitive + Sized {
        fn vectors(matrix: CowArray<'_, Self, Ix2>) -> Column<'_>;
    }
}

impl Cell for f64 {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static> {
        Column::optional_numbers(cells.map(Option::<&Self>::copied))
    }

    fn column(cells: Cow<'_, [Self]>) -> Column<'_> {
        Column::Numbers(cells)
    }
}

impl Number for f64 {
    fn vectors(matrix: CowArray<'_, Self, Ix2>) -> Column<'_> {
        Column::Vectors(matrix)
    }
}

macro_rules! copied_numbers {
    ($($number:ty)*) => {$(
        impl Cell for $number {
            fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static> {
                Column::optional_numbers(cells.map(Option::<&Self>::copied))
            }
        }

        impl Number for $number {
            fn vectors(matrix: CowArray<'_, Self, Ix2>) -> Column<'_> {
                Column::vectors(matrix.view())
            }
        }
    )*};
}

copied_numbers!(f32 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Cell for bool {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static> {
        Column::optional_labels(cells.map(|cell| cell.map(|&yes| if yes { "true" } else { "false" })))
    }
}

impl Cell for String {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static> {
        Column::optional_labels(cells)
    }
}

impl Cell for &str {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        Column::optional_labels(cells)
    }
}

impl<T: Cell + Number, const N: usize> Cell for [T; N] {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        let cells: Vec<_> = cells.collect();
        let number =
            |(row, at): (usize, usize)| cells[row].and_then(|cell| cell[at].to_f64()).unwrap_or(f64::NAN);
        Column::Vectors(Array2::from_shape_fn((cells.len(), N), number).into())
    }
}

impl<T: Cell> Cell for Option<T> {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        T::optional(cells.map(|cell| cell.and_then(Option::as_ref)))
    }
}

impl<'a> IntoColumn<'a> for Column<'a> {
    fn into_column(self) -> Column<'a> {
        self
    }
}

impl<'a> IntoColumn<'a> for &'a Column<'_> {
    fn into_column(self) -> Column<'a> {
        self.view()
    }
}

impl<'a> IntoColumn<'a> for Labels<'a> {
    fn into_column(self) -> Column<'a> {
        self.into()
    }
}

impl<'a, T: Cell> IntoColumn<'a> for &'a [T] {
    fn into_column(self) -> Column<'a> {
        T::column(self.into())
    }
}

impl<'a, T: Cell> IntoColumn<'a> for &'a Vec<T> {
    fn into_column(self) -> Column<'a> {
        T::column(self.into())
    }
}

impl<'a, T: Cell, const N: usize> IntoColumn<'a> for &'a [T; N] {
    fn into_column(self) -> Column<'a> {
        T::column(self.into())
    }
}

impl<'a, T: Cell + 'a> IntoColumn<'a> for Vec<T> {
    fn into_column(self) -> Column<'a> {
        T::column(self.into())
    }
}

impl<'a, T: Cell + 'a, const N: usize> IntoColumn<'a> for [T; N] {
    fn into_column(self) -> Column<'a> {
        Vec::from(self).into_column()
    }
}

impl<'a, T: Cell> IntoColumn<'a> for ArrayView1<'a, T> {
    fn into_column(self) -> Column<'a> {
        T::column(self.to_slice().map_or_else(|| self.to_vec().into(), Cow::Borrowed))
    }
}

impl<'a, T: Cell + 'a> IntoColumn<'a> for Array1<T> {
    fn into_column(self) -> Column<'a> {
        if !self.is_standard_layout() {
            return self.to_vec().into_column();
        }
        // An array that was sliced in place still owns the cells around it.
        let (len, (mut cells, first)) = (self.len(), self.into_raw_vec_and_offset());
        cells.drain(..first.unwrap_or(0));
        cells.truncate(len);
        cells.into_column()
    }
}

impl<'a, T: Cell + 'a, S: Data<Elem = T>> IntoColumn<'a> for &'a ArrayBase<S, Ix1> {
    fn into_column(self) -> Column<'a> {
        self.view().into_column()
    }
}

impl<'a, T: Number> IntoColumn<'a> for ArrayView2<'a, T> {
    fn into_column(self) -> Column<'a> {
        T::vectors(self.into())
    }
}

impl<'a, T: Number + 'a> IntoColumn<'a> for Array2<T> {
    fn into_column(self) -> Column<'a> {
        T::vectors(self.into())
    }
}

impl<'a, T: Number + 'a, S: Data<Elem = T>> IntoColumn<'a> for &'a ArrayBase<S, Ix2> {
    fn into_column(self) -> Column<'a> {
        self.view().into_column()
    }
}
