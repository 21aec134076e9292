//! A target, and the declarations of its keys' parts and order.

use std::sync::OnceLock;

use mi_core::{Column, Error, Kind, NoEstimate, Result};

use super::binned::{BinnedTarget, Positions};
use super::input::check_length;
use super::order::TargetOnAxis;
use crate::codes::Codes;

/// A target that is binned once, for scoring any number of features against it.
///
/// It takes thirteen bytes for each key and four for each bin that a key has rows in, and up to about a
/// hundred more for each key that has an [order](Self::with_order).
///
/// ```
/// use mi_core::Column;
/// use mi_estimators::KeyedTarget;
///
/// // Each of 40 shops has 25 rows, and its sales follow its number.
/// let shop_of_row: Vec<u32> = (0..1000).map(|row| row % 40).collect();
/// let sales = KeyedTarget::new(&shop_of_row, &Column::numbers(shop_of_row.iter().copied()))?;
///
/// let shops: Vec<u32> = (0..40).collect();
/// let floor_area = Column::numbers(shops.iter().map(|shop| 100 + 5 * shop));
/// let name = Column::labels(shops.iter().map(|shop| format!("shop {shop}")));
/// assert!(sales.score(&shops, &floor_area, 0)?.p_value < 0.001);
/// assert_eq!(sales.score(&shops, &name, 0)?.adjusted_mi, 0.0);
/// # Ok::<(), mi_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyedTarget {
    pub(super) binned: BinnedTarget,
    /// Worked out for the first feature, when all parts have been declared.
    axes: OnceLock<Vec<TargetOnAxis>>,
}

impl KeyedTarget {
    /// Bins a target of labels or numbers. `keys[i]` is the number of row `i`'s key, or `u32::MAX`
    /// if it has none; number keys from 0 without large gaps, since memory grows with the highest.
    /// Rows with a missing key or target are left out.
    pub fn new(keys: &[u32], target: &Column<'_>) -> Result<Self> {
        check_length(keys.len(), target)?;
        if target.kind() == Kind::Vectors {
            let reason = "the target holds vectors, and the key-adjusted score needs labels or numbers";
            return Err(NoEstimate::Other(reason.to_owned()).into());
        }
        Ok(Self { binned: BinnedTarget::new(keys, target)?, axes: OnceLock::new() })
    }

    /// Declares the keys composite: `parts[i][key]` is a hash, or any other number, that stands for
    /// part `i` of that key.
    ///
    /// Keys that share a part, as the years of a country do, then count as the fewer independent
    /// observations that they are. Without this, a random number for each country seems informative.
    pub fn with_parts(mut self, parts: &[impl AsRef<[u64]>]) -> Result<Self> {
        let expected = self.binned.key_count();
        if let Some(found) = parts.iter().map(|part| part.as_ref().len()).find(|&found| found < expected) {
            return Err(Error::LengthMismatch { expected, found });
        }
        let composite = if parts.len() > 1 { parts } else { &[] };
        let numbered = composite.iter().map(|part| by_size(&part.as_ref()[..expected]));
        self.binned.parts = numbered.collect();
        Ok(Self { axes: OnceLock::new(), ..self })
    }

    /// Declares that a part of the key is a whole number: `positions[key]` is its value in that key,
    /// or NaN if it has none. A plain key has the one part 0; declare the [parts](Self::with_parts)
    /// of a composite key first.
    ///
    /// Files are sorted, and neighbouring codes are neighbouring places. Without this, any two
    /// columns that drift along the key seem related. Parts that hold a year, a month, a day or an
    /// hour are known by their ranges, and make one time.
    ///
    /// ```
    /// use mi_core::Column;
    /// use mi_estimators::KeyedTarget;
    ///
    /// let keys: Vec<u32> = (0..200).collect();
    /// let positions: Vec<f64> = keys.iter().map(|&key| key.into()).collect();
    /// let rising = |seed| Column::numbers((0..200).map(|key| key + mi_core::mix(key, seed) % 40));
    /// let target = KeyedTarget::new(&keys, &rising(1))?.with_order(0, &positions)?;
    /// let score = target.score(&keys, &rising(2), 0)?;
    /// assert!(score.p_unordered < 1e-9 && score.p_value > 0.05);
    /// # Ok::<(), mi_core::Error>(())
    /// ```
    pub fn with_order(self, part: usize, positions: &[f64]) -> Result<Self> {
        self.ordered(part, positions, false)
    }

    /// As [`with_order`](Self::with_order), for a part that is a time. Its positions are counts of
    /// periods, such as days or months, and a gap between them is a distance however wide it is.
    pub fn with_times(self, part: usize, positions: &[f64]) -> Result<Self> {
        self.ordered(part, positions, true)
    }

    fn ordered(mut self, part: usize, positions: &[f64], is_time: bool) -> Result<Self> {
        let (expected, parts) = (self.binned.key_count(), self.binned.parts.len().max(1));
        if part >= parts {
            let expected = format!("below {parts}, the number of parts that the key is declared to have");
            return Err(Error::InvalidOption { name: "part".into(), expected, found: part.to_string() });
        }
        let positions =
            positions.get(..expected).ok_or(Error::LengthMismatch { expected, found: positions.len() })?;
        // Beyond this size, the distance between two positions could overflow.
        let values = positions.iter().map(|&at| if at.abs() < 1e300 { at } else { f64::NAN }).collect();
        self.binned.positions.retain(|other| other.part != part);
        self.binned.positions.push(Positions { part, values, is_time });
        self.binned.positions.sort_by_key(|ordered| ordered.part);
        Ok(Self { axes: OnceLock::new(), ..self })
    }

    /// Whether the target is clearly autocorrelated along some [order](Self::with_order) that was
    /// declared. If so, neighbouring keys are not independent: keep them together in cross-validation.
    pub fn follows_order(&self) -> bool {
        self.axes().iter().any(TargetOnAxis::is_autocorrelated)
    }

    pub(super) fn axes(&self) -> &[TargetOnAxis] {
        self.axes.get_or_init(|| TargetOnAxis::each_axis(&self.binned))
    }
}

/// Numbers the distinct hashes in ascending order, which does not depend on how keys are numbered.
fn by_size(hashes: &[u64]) -> Codes<'static> {
    let Codes { codes, count } = Codes::by_first_appearance(hashes.iter());
    let mut distinct = vec![(0, 0); count];
    codes.iter().zip(hashes).for_each(|(&code, &hash)| distinct[code as usize] = (hash, code));
    distinct.sort_unstable();
    let mut places = vec![0; count];
    distinct.into_iter().zip(0..).for_each(|((_, code), place)| places[code as usize] = place);
    Codes { codes: codes.iter().map(|&code| places[code as usize]).collect(), count }
}
