//! Results as the JSON from which the package builds its classes.

use mi_search::spelling::respell;
use serde::Serialize;
use serde_json::Value;

use crate::errors::{Error, Result};
use crate::spelling::Keywords;

/// A result whose messages name Python's arguments.
pub(crate) fn json(result: &impl Serialize) -> Result<String> {
    let mut result = serde_json::to_value(result).map_err(Error::runtime)?;
    respell_messages(&mut result, "", "");
    Ok(result.to_string())
}

/// `value` is that of `field`, and is about `table`.
fn respell_messages(value: &mut Value, field: &str, table: &str) {
    match value {
        Value::String(text)
            if matches!(field, "warnings" | "notes" | "advice") || field.ends_with("reason") =>
        {
            *text = respell(text, &[table], &Keywords);
        }
        Value::Array(items) => items.iter_mut().for_each(|item| respell_messages(item, field, table)),
        // The fields of these are users' columns.
        Value::Object(fields) if !matches!(field, "where" | "grains") => {
            let name = fields.get("table").or(fields.get("name")).and_then(Value::as_str);
            let table = name.unwrap_or(table).to_owned();
            fields.iter_mut().for_each(|(field, value)| respell_messages(value, field, &table));
        }
        _ => {}
    }
}
