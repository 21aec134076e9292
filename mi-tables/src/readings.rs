//! The decisions on a table's columns, in a form that can be sent to another machine.

use serde::{Deserialize, Serialize};

use crate::batch::ColumnReading;
use crate::infer::Reading;
use crate::message::quoted;
use crate::typed::Family;
use crate::{Result, TableError};

/// How each column of a table is read. Parts that are read apart must all be read as its head was.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Readings(Vec<Fixed>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Fixed {
    name: String,
    family: Family,
    reading: Reading,
    width: usize,
}

impl Readings {
    pub(crate) fn new(columns: &[ColumnReading], families: Vec<Family>) -> Self {
        let fixed = |(column, family): (&ColumnReading, Family)| Fixed {
            name: column.name.clone(),
            family,
            reading: column.reading.clone(),
            width: column.width,
        };
        Self(columns.iter().zip(families).map(fixed).collect())
    }

    /// The plan for a part with these columns, which must be those of the head.
    pub(crate) fn plan(&self, names: &[String], families: &[Family]) -> Result<Vec<ColumnReading>> {
        if names.len() != self.0.len() {
            let reason = format!("a part has {} columns where the head has {}", names.len(), self.0.len());
            return Err(TableError::malformed(reason));
        }
        let plan = |((fixed, name), &family): ((&Fixed, &String), &Family)| {
            let Fixed { name: expected, reading, width, .. } = fixed.clone();
            if *name != expected {
                let reason =
                    format!("a part has column {} where the head has {}", quoted(name), quoted(&expected));
                return Err(TableError::malformed(reason));
            }
            // A column without values may have no type.
            if family != fixed.family && family != Family::Null && reading.kind.is_some() {
                let reason = format!("column {} has another type in a part than in the head", quoted(name));
                return Err(TableError::malformed(reason));
            }
            Ok(ColumnReading::new(expected, reading, width))
        };
        self.0.iter().zip(names).zip(families).map(plan).collect()
    }
}
