//! Short lists that hold each item once, in the order in which they came.

/// Appends those of `more` that are not there yet.
pub(crate) fn add_new<T: Clone + PartialEq>(list: &mut Vec<T>, more: &[T]) {
    let new: Vec<T> = more.iter().filter(|item| !list.contains(item)).cloned().collect();
    list.extend(new);
}
