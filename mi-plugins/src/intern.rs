//! Descriptions that arrive at run time, made `'static` as `Info` needs them.
//!
//! Each distinct value is stored once and stays reachable from a static, so registering again costs
//! no memory and a leak checker reports nothing.

use std::collections::BTreeMap;
use std::ffi::{CStr, CString};
use std::sync::{Mutex, PoisonError};

/// `text` with a terminating NUL, for the life of the process. It is cut at a NUL of its own.
pub fn c_text(text: &str) -> &'static CStr {
    static TEXTS: Mutex<BTreeMap<String, &'static CStr>> = Mutex::new(BTreeMap::new());
    let mut texts = TEXTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = texts.get(text) {
        return known;
    }
    let copy = CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default();
    texts.entry(text.to_owned()).or_insert(Box::leak(copy.into_boxed_c_str()))
}

pub(crate) fn text(text: &str) -> &'static str {
    c_text(text).to_str().expect("it was made from UTF-8")
}

/// Distinct lists of one type.
pub(crate) struct Lists<T: 'static>(Mutex<Vec<&'static [T]>>);

impl<T: PartialEq> Lists<T> {
    pub(crate) const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub(crate) fn intern(&self, list: Vec<T>) -> &'static [T] {
        let mut lists = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lists.iter().find(|known| **known == list) {
            return known;
        }
        let list = Box::leak(list.into_boxed_slice());
        lists.push(list);
        list
    }
}
