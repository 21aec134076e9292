//! The files of a Parquet table, and the columns that they share.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_schema::{DataType, Field, Schema, SchemaRef};
use foldhash::HashMap;
use parquet::schema::types::TypePtr;

use super::footer::Footer;
use super::part::PartReader;
use crate::bytes::SharedFile;
use crate::message::quoted;
use crate::typed::retype::common_type;
use crate::typed::stand_in::stands_in_for;
use crate::{Result, TableError};

type Opener = dyn Fn(&Path) -> Result<SharedFile> + Send + Sync;

/// One or more files that are one table.
#[derive(Clone)]
pub(crate) struct Files {
    /// Relative to the table's folder. That of a file alone is empty.
    pub(crate) paths: Arc<[PathBuf]>,
    open: Arc<Opener>,
}

impl Files {
    pub(crate) fn new(
        paths: Vec<PathBuf>,
        open: impl Fn(&Path) -> Result<SharedFile> + Send + Sync + 'static,
    ) -> Self {
        Self { paths: paths.into(), open: Arc::new(open) }
    }

    pub(crate) fn one(file: SharedFile) -> Self {
        Self::new(vec![PathBuf::new()], move |_| Ok(file.clone()))
    }

    pub(super) fn open(&self, at: usize) -> Result<PartReader> {
        (self.open)(&self.paths[at]).and_then(PartReader::new).map_err(|error| self.in_part(error, at))
    }

    pub(super) fn in_part(&self, error: TableError, at: usize) -> TableError {
        let path = &self.paths[at];
        if path.as_os_str().is_empty() { error } else { error.within(&format!("part {}", path.display())) }
    }

    pub(super) fn unlike(&self, difference: String, at: usize) -> TableError {
        let reason = format!(
            "its columns differ from those of {} ({difference}), so the folder is not one table; name one file",
            self.paths[0].display()
        );
        self.in_part(TableError::malformed(reason), at)
    }

    /// Whether some readable files have columns that cannot be those of one table.
    pub(crate) fn differ(&self) -> bool {
        let mut parts = (0..self.paths.len()).filter_map(|at| self.open(at).ok());
        let first = parts.next().map(|first| Columns::new(&first.footer));
        first.is_some_and(|mut columns| parts.any(|part| columns.include(&part.footer).is_err()))
    }
}

/// The columns of the parts so far, in the order of the first.
pub(super) struct Columns {
    pub(super) schema: SchemaRef,
    /// The Parquet type of each column that is stored in the same way in every part.
    pub(super) alike: Vec<Option<TypePtr>>,
    /// A writer that has only nulls gives them any type, so such a column goes by the other parts.
    is_empty: Vec<bool>,
}

impl Columns {
    pub(super) fn new(first: &Footer) -> Self {
        let alike = first.stored.file_metadata().schema().get_fields().iter().cloned().map(Some).collect();
        Self { schema: Arc::clone(&first.schema), alike, is_empty: first.empty_columns() }
    }

    /// Widens the columns to hold those of another part, or says how they differ.
    pub(super) fn include(&mut self, part: &Footer) -> Result<(), String> {
        let (types, is_empty) = (part.stored.file_metadata().schema().get_fields(), part.empty_columns());
        let mut fields = Vec::new();
        for (at, (own, from)) in self.schema.fields().iter().zip(order(&self.schema, part)?).enumerate() {
            let other = part.schema.field(from);
            let (a, b) = (own.data_type(), other.data_type());
            let data_type = match (self.is_empty[at], is_empty[from]) {
                (_, true) if *a != DataType::Null => a.clone(),
                (true, false) => b.clone(),
                _ => common_type(a, b)
                    .ok_or_else(|| format!("column {} is {b} here and {a} there", quoted(own.name())))?,
            };
            let is_other = stands_in_for(other).is_some() || (self.is_empty[at] && !is_empty[from]);
            let field: &Field = if is_other { other } else { own };
            // A field that is required in one part may hold nulls in another.
            fields.push(field.clone().with_data_type(data_type).with_nullable(true));
            self.alike[at].take_if(|stored| a != b || *stored != types[from]);
            self.is_empty[at] &= is_empty[from];
        }
        self.schema = Arc::new(Schema::new_with_metadata(fields, self.schema.metadata().clone()));
        Ok(())
    }
}

/// Where a part has each of the table's columns, or how their names differ.
pub(super) fn order(table: &Schema, part: &Footer) -> Result<Vec<usize>, String> {
    let mut places = HashMap::<&str, Vec<usize>>::default();
    for (at, field) in part.schema.fields().iter().enumerate().rev() {
        places.entry(field.name()).or_default().push(at);
    }
    let place = |field: &Arc<Field>| {
        let place = places.get_mut(field.name().as_str()).and_then(Vec::pop);
        place.ok_or_else(|| format!("it lacks {}", quoted(field.name())))
    };
    let order = table.fields().iter().map(place).collect::<Result<_, _>>()?;
    match places.into_values().flatten().min() {
        Some(extra) => Err(format!("it also has {}", quoted(part.schema.field(extra).name()))),
        None => Ok(order),
    }
}
