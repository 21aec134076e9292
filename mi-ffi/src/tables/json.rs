//! Results as the JSON that the `mi` command prints.

use serde::Serialize;
use serde_json::Value;

pub(super) fn value(result: &impl Serialize) -> Value {
    serde_json::to_value(result).expect("results have text keys")
}

pub(super) fn json(result: &impl Serialize) -> String {
    value(result).to_string()
}

/// For a result with figures of information, whose unit the command states.
pub(super) fn json_in_nats(result: &impl Serialize) -> String {
    let mut json = value(result);
    json["unit"] = "nats".into();
    json.to_string()
}
