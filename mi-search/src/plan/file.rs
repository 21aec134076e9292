//! The stored form of a plan: JSON that a person can read and edit.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use mi_tables::NewFile;
use serde_json::{Map, Value};

use super::types::Plan;
use crate::{Error, Result};

/// A release that gives plans a field which changes their values must raise this.
const VERSION: u64 = 1;

impl Plan {
    /// Reads a plan from a file, to which the path of its lake is relative.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let plan = parse(&fs::read(path).map_err(Error::io("read", path))?)
            .map_err(|problem| Error::Plan { plan: format!("the plan {}", path.display()), problem })?;
        // A pipe is in no folder, so its lake is found from the working directory.
        let file = dunce::canonicalize(path).unwrap_or_default();
        Ok(Self { lake: plan.lake.map(|lake| joined(file.parent().unwrap_or(&file), &lake)), ..plan })
    }

    /// Writes the plan to a file, whole or not at all. It replaces no file but another plan.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let file = create(path)?;
        let folder = dunce::canonicalize(NewFile::folder_of(path)).map_err(Error::io("write", path))?;
        let lake = self.lake.as_ref().map(|lake| relative(&folder, lake));
        let json = Self { lake, ..self.clone() }.to_json()?;
        file.file().write_all(json.as_bytes()).and_then(|()| file.finish()).map_err(Error::io("write", path))
    }

    /// The plan that [`Plan::to_json`] gave. A relative path of its lake is left as it is.
    pub fn from_json(json: &str) -> Result<Self> {
        parse(json.as_bytes()).map_err(Error::in_plan)
    }

    /// The plan as JSON, without the fields that have their defaults.
    pub fn to_json(&self) -> Result<String> {
        self.check().map_err(Error::in_plan)?;
        let mut all = Map::from_iter([("version".to_owned(), VERSION.into())]);
        if let Value::Object(fields) = serde_json::to_value(self).map_err(Error::in_plan)? {
            all.extend(fields);
        }
        let mut all = Value::Object(all);
        prune(&mut all);
        Ok(format!("{all:#}\n"))
    }
}

/// Begins the file of a plan, unless it would replace something else.
pub(crate) fn create(path: &Path) -> Result<NewFile> {
    let file = NewFile::create(path).map_err(Error::io("write", path))?;
    let Ok(old) = fs::File::open(path) else { return Ok(file) };
    #[derive(serde::Deserialize)]
    #[expect(dead_code, reason = "it is enough that the fields are there")]
    struct AnyPlan {
        version: u64,
        features: Vec<serde::de::IgnoredAny>,
    }
    let is_empty = old.metadata().is_ok_and(|found| found.len() == 0);
    if is_empty || serde_json::from_reader::<_, AnyPlan>(std::io::BufReader::new(old)).is_ok() {
        return Ok(file);
    }
    Err(Error::Usage(format!(
        "{} exists and is not a plan, so it will not be overwritten; choose another name",
        path.display()
    )))
}

fn parse(bytes: &[u8]) -> Result<Plan, String> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let json: Value = serde_json::from_slice(bytes).map_err(|error| format!("it is not JSON: {error}"))?;
    match json.get("version").and_then(Value::as_u64) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => {
            return Err(format!(
                "it has version {newer}, and this release reads up to {VERSION}; upgrade misketch"
            ));
        }
        _ => return Err(format!("it lacks \"version\": {VERSION}, so it does not seem to be a plan")),
    }
    // To pass over a misspelt field, such as a lag, would give other values without a word.
    let (mut unknown, mut text) = (Vec::new(), serde_json::Deserializer::from_slice(bytes));
    let plan: Plan = serde_ignored::deserialize(&mut text, |field| unknown.push(field.to_string()))
        .map_err(|error| error.to_string())?;
    if let Some(field) = unknown.iter().find(|field| *field != "version") {
        return Err(format!("it has a field that this release does not know: {:?}", field.replace(".?", "")));
    }
    plan.check().map(|()| plan)
}

fn prune(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(prune),
        Value::Object(fields) => fields.retain(|name, value| {
            prune(value);
            match value {
                Value::Null | Value::Bool(false) => false,
                Value::Array(items) => !items.is_empty() || name == "features",
                // An empty reading has no options, whereas an absent one has the lake's.
                Value::Object(fields) => !fields.is_empty() || name == "read",
                _ => true,
            }
        }),
        _ => {}
    }
}

/// The way from `folder` to `lake`, with `/` between its parts, which every system reads. A lake on another
/// drive keeps its whole path.
fn relative(folder: &Path, lake: &Path) -> PathBuf {
    let lake = std::path::absolute(dunce::simplified(lake)).unwrap_or_else(|_| lake.to_owned());
    let same_drive = lake.components().next() == folder.components().next();
    let Some(way) = pathdiff::diff_paths(&lake, folder).filter(|_| same_drive) else { return lake };
    Vec::from_iter(&tidy(Path::new(".").join(way))).join(OsStr::new("/")).into()
}

/// `relative` from a `folder` whose path has no links, so that `..` can be taken as it is written.
fn joined(folder: &Path, relative: &Path) -> PathBuf {
    match (relative.strip_prefix(".."), folder.parent()) {
        (Ok(rest), Some(parent)) => joined(parent, rest),
        _ => tidy(folder.join(relative)),
    }
}

/// A path without a needless `.` or a last slash.
fn tidy(path: PathBuf) -> PathBuf {
    let rest = path.strip_prefix(".").ok().filter(|rest| !rest.as_os_str().is_empty());
    rest.unwrap_or(&path).components().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_way_to_a_lake_has_forward_slashes_and_leads_back_to_it() {
        let root = std::path::absolute("/").unwrap();
        let folder = root.join("work").join("plans");
        for (parts, expected) in [
            (&["work", "plans"][..], "."),
            (&["work", "plans", "lake", "2024"], "lake/2024"),
            (&["data", "lake"], "../../data/lake"),
        ] {
            let lake = root.join(PathBuf::from_iter(parts));
            let way = relative(&folder, &lake);
            assert_eq!(way.to_str(), Some(expected));
            assert_eq!(joined(&folder, &way), lake);
        }
    }
}
