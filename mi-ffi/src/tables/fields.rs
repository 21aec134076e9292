//! The fields of a hit or an added column by their names in its JSON, which has some that the structs lack.

use std::collections::BTreeMap;
use std::ffi::c_char;

use serde::Serialize;
use serde_json::Value;

use super::json::value;
use crate::error::{MISKETCH_UNKNOWN_NAME, Result, fault, need};
use crate::pointers;
use crate::store::Store;

/// The text of each field with a NUL after it, unless the field is null.
type Fields = BTreeMap<String, Option<String>>;

/// A struct for C and its fields. The struct comes first, so that a pointer to it is also a pointer to the whole.
#[repr(C)]
#[derive(Clone, Copy)]
struct WithFields<T> {
    view: T,
    fields: *const Fields,
}

fn fields(item: &impl Serialize) -> Fields {
    let text = |value| match value {
        Value::Null => None,
        Value::String(text) => Some(text + "\0"),
        other => Some(format!("{other}\0")),
    };
    let Value::Object(fields) = value(item) else { return Fields::new() };
    fields.into_iter().map(|(name, value)| (name, text(value))).collect()
}

impl Store {
    /// As [`Store::list`], for structs that [`field`] can be asked about. `describe` also gets the item's place.
    pub(super) fn list_with_fields<I: Serialize, T: Copy + 'static>(
        &mut self,
        items: &[I],
        mut describe: impl FnMut(&mut Self, usize, &I) -> T,
    ) -> *const *const T {
        let whole = |store: &mut Self, (at, item): (usize, &I)| WithFields {
            view: describe(store, at, item),
            fields: store.keep(fields(item)),
        };
        self.list(items.iter().enumerate(), whole).cast()
    }
}

/// The text of a field, or NULL if it has no value. Errors call the item `noun`.
///
/// # Safety
///
/// `item` is NULL or came from [`Store::list_with_fields`] of a store that lives. `name` is NULL or terminated.
pub(super) unsafe fn field<T>(item: *const T, noun: &str, name: *const c_char) -> Result<*const c_char> {
    // SAFETY: the caller's promise.
    let (fields, name) = unsafe {
        (&*need(item.cast::<WithFields<T>>().as_ref(), noun)?.fields, pointers::text(name, "name")?)
    };
    let Some(text) = fields.get(name) else {
        let known = Vec::from_iter(fields.keys().map(String::as_str)).join(", ");
        return Err(fault(MISKETCH_UNKNOWN_NAME, format!("{noun} has no field {name:?}; it has {known}")));
    };
    Ok(text.as_ref().map_or(std::ptr::null(), |text| text.as_ptr().cast()))
}
