//! Key columns from Rust values of any type that a key can have.

use super::{KeyColumn, KeyRules};

/// A value that can be a key, or one part of a composite key: text, an integer, an `f64`, a
/// reference to one, or an `Option` of one with `None` for a missing key.
pub trait KeyPart {
    /// Appends exactly one row to `column`.
    fn push_to(&self, column: &mut KeyColumn);
}

macro_rules! parts {
    ($($type:ty),+ => |$key:ident, $column:ident| $push:expr) => {$(
        impl KeyPart for $type {
            #[inline]
            fn push_to(&self, $column: &mut KeyColumn) {
                let $key = self;
                $push;
            }
        }
    )+};
}

parts!(i8, i16, i32, i64, i128, u8, u16, u32, u64 => |key, column| column.push_integer(*key));
parts!(isize, usize => |key, column| column.push_integer(*key as i128));
parts!(f64 => |key, column| column.push_number(*key));
parts!(str, String, Box<str>, std::borrow::Cow<'_, str> => |key, column| column.push_text(key));
parts!(char, u128 => |key, column| column.push_text(&key.to_string()));

impl<T: KeyPart + ?Sized> KeyPart for &T {
    #[inline]
    fn push_to(&self, column: &mut KeyColumn) {
        T::push_to(self, column);
    }
}

impl<T: KeyPart> KeyPart for Option<T> {
    #[inline]
    fn push_to(&self, column: &mut KeyColumn) {
        match self {
            Some(key) => key.push_to(column),
            None => column.push_missing(),
        }
    }
}

/// A key of `N` parts: an array or a tuple of [`KeyPart`]s, or a reference to one.
pub trait CompositeKey<const N: usize> {
    /// Appends exactly one row to each column.
    fn push_to_each(&self, columns: &mut [KeyColumn; N]);
}

impl<T: KeyPart, const N: usize> CompositeKey<N> for [T; N] {
    fn push_to_each(&self, columns: &mut [KeyColumn; N]) {
        self.iter().zip(columns).for_each(|(part, column)| part.push_to(column));
    }
}

impl<T: CompositeKey<N>, const N: usize> CompositeKey<N> for &T {
    fn push_to_each(&self, columns: &mut [KeyColumn; N]) {
        T::push_to_each(self, columns);
    }
}

macro_rules! tuple {
    ($count:literal: $($type:ident $at:tt),+) => {
        impl<$($type: KeyPart),+> CompositeKey<$count> for ($($type,)+) {
            fn push_to_each(&self, columns: &mut [KeyColumn; $count]) {
                $(self.$at.push_to(&mut columns[$at]);)+
            }
        }
    };
}

tuple!(2: A 0, B 1);
tuple!(3: A 0, B 1, C 2);
tuple!(4: A 0, B 1, C 2, D 3);
tuple!(5: A 0, B 1, C 2, D 3, E 4);
tuple!(6: A 0, B 1, C 2, D 3, E 4, F 5);

impl KeyColumn {
    /// A column of keys of any type, from a slice, a range or any other iterator.
    ///
    /// ```
    /// use mi_core::{KeyColumn, KeyRules::Loose};
    ///
    /// let rows: &[usize] = &[7, 8];
    /// assert_eq!(KeyColumn::from_keys(Loose, rows), KeyColumn::from_keys(Loose, ["7", "008"]));
    /// assert_eq!(KeyColumn::from_keys(Loose, [Some(7.0), None]), KeyColumn::from_text(Loose, ["7", ""]));
    /// ```
    pub fn from_keys<K: KeyPart>(rules: KeyRules, keys: impl IntoIterator<Item = K>) -> Self {
        let mut column = Self::new(rules);
        keys.into_iter().for_each(|key| key.push_to(&mut column));
        column
    }

    /// The columns of a composite key, from its rows. A builder takes them as `&columns.each_ref()`.
    ///
    /// ```
    /// use mi_core::{KeyColumn, KeyRules::Loose};
    ///
    /// let [city, year] = KeyColumn::from_tuples(Loose, &[("Oslo", 2024), ("Lima", 2025)]);
    /// assert_eq!((city.get(1), year.get(1)), (Some("lima"), Some("2025")));
    /// ```
    pub fn from_tuples<K: CompositeKey<N>, const N: usize>(
        rules: KeyRules,
        keys: impl IntoIterator<Item = K>,
    ) -> [Self; N] {
        let mut columns = std::array::from_fn(|_| Self::new(rules));
        keys.into_iter().for_each(|key| key.push_to_each(&mut columns));
        columns
    }
}
