//! Results as the JSON from which the package builds its classes.

use serde::Serialize;

use crate::errors::{Error, Result};

pub(crate) fn json(result: &impl Serialize) -> Result<String> {
    serde_json::to_string(result).map_err(Error::runtime)
}
