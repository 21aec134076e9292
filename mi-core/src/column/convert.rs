//! Columns from the containers that Rust programs hold.

use std::borrow::Cow;

use ndarray::{Array1, Array2, ArrayBase, ArrayView1, ArrayView2, CowArray, Data, Ix1, Ix2};

use self::sealed::{Cell, Number};
use super::{Column, Labels};
use crate::{Error, Result};

/// Anything that can stand for a [`Column`].
///
/// | From | Gives |
/// |---|---|
/// | a slice, array, `Vec` or one-dimensional `ndarray` of any primitive number | numbers |
/// | the same of `bool`, `&str` or `String` | labels |
/// | the same of `Option`s of those | the same, with `None` missing |
/// | the same of arrays or `Vec`s of numbers, such as `Vec<[f32; 3]>` or `Vec<Vec<f32>>` | vectors |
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
    /// The column. `Vec`s of different lengths make no vectors, so then every row is missing.
    fn into_column(self) -> Column<'a>;

    /// The column, or [`Error::WidthMismatch`] for `Vec`s of different lengths. The functions that
    /// take an `impl IntoColumn` call this.
    ///
    /// ```
    /// use mi_core::{Error, IntoColumn};
    ///
    /// assert_eq!(vec![vec![1_f32, 2.0]].try_into_column()?, [[1, 2]].into_column());
    /// let ragged = vec![vec![1_f32, 2.0], vec![3.0]].try_into_column();
    /// assert_eq!(ragged, Err(Error::WidthMismatch { expected: 2, found: 1 }));
    /// # Ok::<(), Error>(())
    /// ```
    fn try_into_column(self) -> Result<Column<'a>>
    where
        Self: Sized,
    {
        Ok(self.into_column())
    }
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

        /// The length of a cell whose type does not fix it.
        fn width(&self) -> Option<usize> {
            None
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

/// Rows of `width` numbers each, as vectors.
fn stack<T: Number>(rows: &[Option<&impl AsRef<[T]>>], width: usize) -> Column<'static> {
    let number =
        |(row, at): (usize, usize)| rows[row].and_then(|row| row.as_ref()[at].to_f64()).unwrap_or(f64::NAN);
    Column::Vectors(Array2::from_shape_fn((rows.len(), width), number).into())
}

/// The width that all of the cells have, or 0 if none has one.
fn common_width<'c, T: Cell + 'c>(cells: impl Iterator<Item = &'c T>) -> Result<usize> {
    let mut widths = cells.filter_map(T::width);
    let expected = widths.next().unwrap_or(0);
    match widths.find(|&width| width != expected) {
        Some(found) => Err(Error::WidthMismatch { expected, found }),
        None => Ok(expected),
    }
}

impl<T: Cell + Number, const N: usize> Cell for [T; N] {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        stack(&cells.collect::<Vec<_>>(), N)
    }
}

impl<T: Cell + Number> Cell for Vec<T> {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        let cells: Vec<_> = cells.collect();
        stack(&cells, common_width(cells.iter().flatten().copied()).unwrap_or(0))
    }

    fn width(&self) -> Option<usize> {
        Some(self.len())
    }
}

impl<T: Cell> Cell for Option<T> {
    fn optional<'c>(cells: impl Iterator<Item = Option<&'c Self>>) -> Column<'static>
    where
        Self: 'c,
    {
        T::optional(cells.map(|cell| cell.and_then(Option::as_ref)))
    }

    fn width(&self) -> Option<usize> {
        self.as_ref()?.width()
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

/// Makes each container of cells [`IntoColumn`], given its cells as one slice.
macro_rules! containers {
    ($([$($generics:tt)*] $container:ty => |$cells:ident| $slice:expr;)*) => {$(
        impl<'a, T: Cell + 'a, $($generics)*> IntoColumn<'a> for $container {
            fn into_column(self) -> Column<'a> {
                let $cells = self;
                T::column($slice)
            }

            fn try_into_column(self) -> Result<Column<'a>> {
                common_width(self.iter())?;
                Ok(self.into_column())
            }
        }
    )*};
}

containers! {
    [] &'a [T] => |cells| cells.into();
    [] &'a Vec<T> => |cells| cells.into();
    [const N: usize] &'a [T; N] => |cells| cells.into();
    [] Vec<T> => |cells| cells.into();
    [const N: usize] [T; N] => |cells| Vec::from(cells).into();
    [] ArrayView1<'a, T> => |cells| borrowed(cells);
    [S: Data<Elem = T>] &'a ArrayBase<S, Ix1> => |cells| borrowed(cells.view());
    [] Array1<T> => |cells| owned(cells).into();
}

fn borrowed<T: Clone>(array: ArrayView1<'_, T>) -> Cow<'_, [T]> {
    array.to_slice().map_or_else(|| array.to_vec().into(), Cow::Borrowed)
}

fn owned<T: Clone>(array: Array1<T>) -> Vec<T> {
    if !array.is_standard_layout() {
        return array.to_vec();
    }
    // An array that was sliced in place still owns the cells around it.
    let (len, (mut cells, first)) = (array.len(), array.into_raw_vec_and_offset());
    cells.drain(..first.unwrap_or(0));
    cells.truncate(len);
    cells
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
