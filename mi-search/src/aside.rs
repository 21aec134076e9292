//! What a value carries along without its being part of what the value is.

/// Any two are equal, so that a hit from an index equals the same hit from its folder.
#[derive(Clone, Debug, Default)]
pub(crate) struct Aside<T>(pub(crate) T);

impl<T> PartialEq for Aside<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
