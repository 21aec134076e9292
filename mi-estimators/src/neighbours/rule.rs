//! The rule for ties, which every search follows.

use crate::simd::{Lanes, higher, lower};

/// Which rows count as near.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub(super) k: usize,
    pub(super) published_ties: bool,
    /// The most that scaling took off any coordinate, in scaled units.
    pub(super) offset: f64,
}

impl Rule {
    /// The radius of a closed ball that holds what is strictly nearer than `distance`, or only
    /// equal points if that is 0. `magnitude` is the largest absolute coordinate of the centre.
    ///
    /// Distances that are equal on paper differ by rounding: relatively after scaling, and by a few
    /// units in the last place of the coordinates when those are decimals far from zero.
    #[inline(always)]
    pub(super) fn radius(self, distance: f64, magnitude: f64) -> f64 {
        let rounding = 1e-9 * distance + 4.0 * f64::EPSILON * (magnitude + self.offset);
        higher(distance - lower(rounding, 1e-3 * distance) - f64::MIN_POSITIVE, 0.0)
    }

    /// [`Rule::radius`] in each lane.
    #[inline(always)]
    pub(super) fn radii<V: Lanes>(self, distance: V, magnitude: V) -> V {
        let last_places = V::splat(4.0 * f64::EPSILON).mul(magnitude.add(V::splat(self.offset)));
        let rounding = V::splat(1e-9).mul(distance).add(last_places).min(V::splat(1e-3).mul(distance));
        distance.sub(rounding).sub(V::splat(f64::MIN_POSITIVE)).max(V::splat(0.0))
    }

    /// k̃, given the distance to the k-th neighbour and the number of rows within the radius.
    #[inline(always)]
    pub(super) fn joint(self, distance: f64, inside: u32) -> u32 {
        if self.published_ties && distance > 0.0 { self.k as u32 } else { inside }
    }
}
