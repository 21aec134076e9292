//! Notices the flags of an earlier run that an update lacks.

use mi_tables::{Flag, folded};
use serde_json::Value;

use crate::index::Packed;
use crate::options::{Recipe, same_key};
use crate::sketching::Record;

/// The flags with which a table was indexed as `old`, and without which it is now sketched.
pub(super) fn dropped_flags(old: &Record, table: &Packed) -> Vec<Flag> {
    let new = &table.record;
    let (Some(was), Some(now)) = (Recipe::from_text(&old.recipe), Recipe::from_text(&new.recipe)) else {
        return Vec::new();
    };
    let among = |keys: Vec<&Vec<String>>, named: &[String]| keys.iter().any(|key| same_key(key, named));
    let lost = |key: &&Vec<String>| {
        among(old.keys(), key) && !among(new.keys(), key) && !among(now.keys.iter().collect(), key)
    };
    let flag = |name: &str, value: Option<String>| Flag { name: name.replace('_', "-"), value };
    let mut flags: Vec<Flag> =
        was.keys.iter().filter(lost).map(|key| flag("key", Some(key.join(",")))).collect();
    flags.extend((was.shape.is_some() && now.shape.is_none()).then(|| flag("shape", None)));
    flags.extend((was.indicators.is_some() && now.indicators.is_none()).then(|| flag("indicators", None)));
    // As JSON the options can be compared one by one, those of later releases too.
    let [was, now] = [was.read, now.read].map(|read| serde_json::to_value(read).unwrap_or_default());
    let unset = |value: &Value| value.is_null() || *value == false;
    for (name, value) in was.as_object().into_iter().flatten() {
        if let (Some(items), Some(kept)) = (value.as_array(), now[name].as_array()) {
            let gone = items.iter().filter(|item| !kept.contains(item)).filter_map(Value::as_str);
            // A declaration meant something only for a table that has the column.
            let has = |column: &str| table.used_columns().any(|used| folded(used) == folded(column));
            let gone = gone.filter(|item| name == "missing" || name == "zero" || has(item));
            flags.extend(gone.map(|item| flag(name, Some(item.to_owned()))));
        } else if !unset(value) && unset(&now[name]) {
            flags.push(flag(name, None));
        }
    }
    flags
}
