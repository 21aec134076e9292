//! The work of sketching a table elsewhere, and the sketches that come back.

use std::path::PathBuf;

use mi_sketch::CandidateSketch;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::index::{Packed, seal, unseal};
use crate::options::{Recipe, Settings};
use crate::reading::Listed;
use crate::sketching::{
    Known, Record, SketchSpec, StoredPath, TableSketcher, TableSketches, Toolkit, Unsettled,
};
use crate::{Engine, Error, Result, Source};

/// The work of sketching one table, with all the settings that it needs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    name: String,
    file: Option<(StoredPath, u64)>,
    settings: Settings,
    recipe: String,
    plan: Option<SketchSpec>,
}

/// The sketches of a table, or of part of one.
#[derive(Clone, Debug)]
pub struct TableSketch {
    pub(crate) settings: Settings,
    table: Made,
}

#[derive(Clone, Debug)]
enum Made {
    Whole(Packed),
    Partial(TableSketches),
}

impl Job {
    pub(crate) fn new(
        name: &str,
        file: Option<&(PathBuf, u64)>,
        settings: &Settings,
        recipe: &Recipe,
    ) -> Self {
        let file = file.map(|(path, stamp)| (StoredPath::new(path), *stamp));
        Self { name: name.to_owned(), file, settings: settings.clone(), recipe: recipe.to_text(), plan: None }
    }

    /// Sketches the job's file, which must be at the same path here as where the job was made. A
    /// file that cannot be read gives a sketch that says why.
    pub fn run(&self, engine: &Engine) -> Result<TableSketch> {
        let no_file = || Error::Usage(format!("the job for {} has no file; sketch it in parts", self.name));
        let (path, stamp) =
            self.file.as_ref().map(|(path, stamp)| (path.to_path(), *stamp)).ok_or_else(no_file)?;
        let listed =
            Listed { name: self.name.clone(), source: Source::path(&path), file: Some((path, stamp)) };
        let table = self.with_sketcher(engine, |sketcher| {
            Packed::new(sketcher.sketch_or_skip(&listed, Known::Nothing)?)
        })?;
        Ok(TableSketch { settings: self.settings.clone(), table: Made::Whole(table) })
    }

    /// The same job with its keys and features fixed from `head`, the first rows of the table.
    /// With 65,536 rows, or all there are, they are those that one pass over the table would find,
    /// unless it has indicators that only later rows show.
    pub fn plan(&self, engine: &Engine, head: &Source) -> Result<Self> {
        let plan = self.with_sketcher(engine, |sketcher| sketcher.spec(head))?;
        Ok(Self { plan: Some(plan), ..self.clone() })
    }

    /// Sketches some of the rows of a table that was [planned](Job::plan).
    pub fn run_part(&self, engine: &Engine, part: &Source) -> Result<TableSketch> {
        let plan = self
            .plan
            .as_ref()
            .ok_or_else(|| Error::Usage("plan a job before running its parts".to_owned()))?;
        let listed = Listed { name: self.name.clone(), source: part.clone(), file: None };
        let table = self.with_sketcher(engine, |sketcher| sketcher.sketch(&listed, Known::Part(plan)))?;
        Ok(TableSketch { settings: self.settings.clone(), table: Made::Partial(table) })
    }

    fn with_sketcher<T: Send>(
        &self,
        engine: &Engine,
        work: impl FnOnce(TableSketcher<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        let (kit, tracker) = (Toolkit::new(&self.settings, engine.registry())?, engine.tracker());
        let recipe = Recipe::from_text(&self.recipe).ok_or_else(|| foreign("job"))?;
        engine.install(|| work(TableSketcher { kit: &kit, recipe: &recipe, wanted: None, tracker: &tracker }))
    }

    /// The job as bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        pack(self)
    }

    /// The job that [`Job::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        unpack(bytes, "job")
    }
}

impl TableSketch {
    /// The sketches of this part and another of the same table. The order does not matter.
    pub fn merge(&self, other: &Self, engine: &Engine) -> Result<Self> {
        self.settings.require(&other.settings, || format!("the sketch of {}", self.name()))?;
        let (Made::Partial(own), Made::Partial(their)) = (&self.table, &other.table) else {
            return Err(Error::Usage(format!(
                "{} and {} are not parts of one planned table",
                self.name(),
                other.name()
            )));
        };
        Ok(Self {
            settings: self.settings.clone(),
            table: Made::Partial(own.merge(their, engine.registry())?),
        })
    }

    pub(super) fn name(&self) -> &str {
        match &self.table {
            Made::Whole(table) => &table.record.name,
            Made::Partial(table) => &table.record.name,
        }
    }

    /// The table as it is stored, once all its parts are merged.
    pub(super) fn into_packed(self) -> Result<Packed> {
        match self.table {
            Made::Whole(table) => Ok(table),
            Made::Partial(mut table) => {
                table.settle();
                Packed::new(table)
            }
        }
    }

    /// The sketches as bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let table = match &self.table {
            Made::Whole(table) => Ok(table),
            Made::Partial(TableSketches { record, unsettled, sketches, .. }) => {
                Err((record, unsettled, Vec::from_iter(sketches.iter().map(CandidateSketch::to_bytes))))
            }
        };
        pack(&(&self.settings, table))
    }

    /// The sketches that [`TableSketch::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        type Unpacked = (Record, Unsettled, Vec<Vec<u8>>);
        let (settings, table): (_, Result<_, Unpacked>) = unpack(bytes, "table sketch")?;
        let table = match table {
            Ok(table) => Made::Whole(table),
            Err((record, unsettled, sketches)) => {
                let sketches = sketches
                    .iter()
                    .map(|bytes| CandidateSketch::from_bytes(bytes))
                    .collect::<Result<_, _>>()?;
                Made::Partial(TableSketches { record, sketches, unsettled, ..TableSketches::default() })
            }
        };
        Ok(Self { settings, table })
    }
}

const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn pack(value: &impl Serialize) -> Vec<u8> {
    seal(&(RELEASE, value))
}

pub(crate) fn unpack<T: DeserializeOwned>(bytes: &[u8], what: &str) -> Result<T> {
    let unpacked: Option<(String, T)> = unseal(bytes);
    unpacked.filter(|(release, _)| release == RELEASE).map(|(_, value)| value).ok_or_else(|| foreign(what))
}

fn foreign(what: &str) -> Error {
    Error::Usage(format!(
        "these bytes are not a {what} of misketch {RELEASE}; every machine must run the same release"
    ))
}
