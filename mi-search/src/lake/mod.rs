//! The tables to search or to index.

pub(crate) mod passed_over;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{self, Path, PathBuf};

use crate::notice::{Note, NoticeKind};
use crate::options::{Recipe, Settings};
use crate::reading::Listed;
use crate::sketching::Toolkit;
use crate::{Error, Index, LakeOptions, ReadOptions, Result, Source};
use mi_core::{Component, Kind, Options, Registry};
use mi_sketch::{AutoAggregator, Avg};
use mi_tables::{Found, PassedOver, Warning};

/// Candidate tables: a folder, one table, tables in memory, or an index.
#[derive(Clone, Debug)]
pub struct Lake(pub(crate) Holding);

#[derive(Clone, Debug)]
pub(crate) enum Holding {
    /// A folder or one file, by its canonical path.
    Path(PathBuf),
    Sources(Vec<Source>),
    Index(Index),
}

impl Lake {
    /// Opens an index if `path` is one, and else takes it for a table or a folder of tables.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if Index::exists(path) {
            return Ok(Index::open(path)?.into());
        }
        // A pipe has no canonical path, and only one source can read it.
        if path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Self::from_tables([Source::path(path)]);
        }
        Ok(Self(Holding::Path(dunce::canonicalize(path).map_err(Error::io("open", path))?)))
    }

    /// The given tables, known by their names, which must differ.
    pub fn from_tables(sources: impl IntoIterator<Item = Source>) -> Result<Self> {
        let sources: Vec<Source> = sources.into_iter().collect();
        let mut names: Vec<&str> = sources.iter().map(Source::name).collect();
        names.sort_unstable();
        if let Some(twins) = names.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Usage(format!("two tables are named {:?}; give each its own name", twins[0])));
        }
        Ok(Self(Holding::Sources(sources)))
    }

    pub(crate) fn index(&self) -> Option<&Index> {
        match &self.0 {
            Holding::Index(index) => Some(index),
            _ => None,
        }
    }

    /// Where it is, wherever the working directory is, unless it was made of sources.
    pub(crate) fn path(&self) -> Option<PathBuf> {
        match &self.0 {
            Holding::Path(path) => Some(path.clone()),
            Holding::Index(index) => dunce::canonicalize(&index.path).ok(),
            Holding::Sources(_) => None,
        }
    }

    /// The settings with which this lake is searched, or an error if `options` contradicts them.
    pub(crate) fn settings(&self, options: &LakeOptions) -> Result<Settings> {
        match self.index() {
            Some(_) if !options.keys.is_empty() => {
                Err(Error::Usage("the keys of an index are fixed; name them when you build it".to_owned()))
            }
            Some(index) => index.settings_for(options),
            None => Ok(Settings::default().overridden(options)),
        }
    }

    /// The toolkit with which the tables are sketched, and that of the aggregators which a search with
    /// `options` is to score. Of an index it may ask for some of those that it has, unless it `joins_all` in full.
    pub(crate) fn toolkits(
        &self,
        options: &LakeOptions,
        joins_all: bool,
        registry: &Registry,
    ) -> Result<(Toolkit, Toolkit)> {
        if joins_all {
            let kit = Toolkit::new(
                &self.settings(&LakeOptions {
                    aggs: Vec::new(),
                    agg_options: Options::new(),
                    ..options.clone()
                })?,
                registry,
            )?;
            return Ok((kit, Toolkit::new(&Settings::default().overridden(options), registry)?));
        }
        let Some(index) = self.index() else {
            let kit = Toolkit::new(&self.settings(options)?, registry)?;
            return Ok((kit.clone(), kit));
        };
        let settings = self.settings(&LakeOptions { aggs: Vec::new(), ..options.clone() })?;
        let kit = Toolkit::new(&settings, registry)?;
        let mut asked = settings.overridden(options);
        for name in &asked.aggs {
            let name = registry.aggregator(name, &Options::new())?.info().name;
            let stored = if name == AutoAggregator::INFO.name { Avg::INFO.name } else { name };
            if [Kind::Numbers, Kind::Labels].iter().all(|&kind| kit.aggregator(stored, kind).is_none()) {
                settings.require(&asked, || format!("the index {}", index.path.display()))?;
            }
        }
        // Only their names are needed, and an option may belong to one that was not asked for.
        asked.agg_options.clear();
        let mut asked = Toolkit::new(&asked, registry)?;
        asked.settings.agg_options = settings.agg_options;
        Ok((kit, asked))
    }

    /// The table of this name, if the lake was made of sources.
    pub(crate) fn source(&self, name: &str) -> Option<&Source> {
        match &self.0 {
            Holding::Sources(sources) => sources.iter().find(|source| source.name() == name),
            _ => None,
        }
    }

    /// The tables of these names as they are now, each with the options by which the lake reads it.
    pub(crate) fn tables(
        &self,
        names: &BTreeSet<&String>,
    ) -> Result<BTreeMap<String, (Source, ReadOptions)>> {
        let mut found = BTreeMap::new();
        if let Some(index) = self.index() {
            let mut records = index.records();
            while found.len() < names.len() {
                let Some(record) = records.next().transpose()? else { break };
                if let Some(path) = record.path().filter(|_| names.contains(&record.name)) {
                    let read = Recipe::from_text(&record.recipe).unwrap_or_default().read;
                    found.insert(record.name.clone(), (Source::path(path).named(record.name), read));
                }
            }
            return Ok(found);
        }
        // A large folder takes long to list, and a name is nearly always a path within it.
        let by_path = |name: &&String| {
            let Holding::Path(root) = &self.0 else { return None };
            let is_within =
                Path::new(name).components().all(|part| matches!(part, path::Component::Normal(_)));
            let source = Source::path(root.join(name)).named(*name);
            (is_within && root.is_dir() && source.file()?.exists()).then_some(source)
        };
        let sources: Option<Vec<Source>> = names.iter().map(by_path).collect();
        for source in sources.unwrap_or_else(|| self.list().0.into_iter().map(|table| table.source).collect())
        {
            if names.contains(&source.name().to_owned()) {
                found.insert(source.name().to_owned(), (source.replayable()?, ReadOptions::default()));
            }
        }
        Ok(found)
    }

    /// Whether `test` holds for the path of any table.
    pub(crate) fn any_path(&self, test: impl Fn(Option<&Path>) -> bool) -> Result<bool> {
        match self.index() {
            Some(index) => {
                index.any_path(|path| test(path.map(Source::path).as_ref().and_then(Source::file)))
            }
            None => Ok(self.list().0.iter().any(|table| test(table.source.file()))),
        }
    }

    /// The tables to read, what could not be listed, and the files that are no tables. An index has none.
    pub(crate) fn list(&self) -> (Vec<Listed>, Vec<Note>, Vec<PassedOver>) {
        let (mut listed, mut skipped, mut unread) = (Vec::new(), Vec::new(), Vec::new());
        match &self.0 {
            Holding::Path(root) => {
                let (tables, others) = mi_tables::list_folder(root);
                unread.extend(others.into_iter().filter(|file| !passed_over::is_of_index(&file.path)));
                for found in tables {
                    match found {
                        Ok(Found { name, source, path, stamp, .. }) => {
                            listed.push(Listed { name, source, file: Some((path, stamp)) });
                        }
                        Err(error) => skipped.push(
                            NoticeKind::Unreadable
                                .note(Warning::from(error.clone()).message)
                                .of(error.table()),
                        ),
                    }
                }
            }
            Holding::Sources(sources) => listed.extend(sources.iter().map(|source| {
                let path = source.location();
                let file = path.and_then(|path| mi_tables::stamp(&path).ok().map(|stamp| (path, stamp)));
                Listed { name: source.name().to_owned(), source: source.clone(), file }
            })),
            Holding::Index(_) => {}
        }
        (listed, skipped, unread)
    }

    /// The same lake, in which every table can be read more than once.
    pub(crate) fn replayable(&self) -> Result<Self> {
        match &self.0 {
            Holding::Sources(sources) => {
                Ok(Self(Holding::Sources(sources.iter().map(Source::replayable).collect::<Result<_, _>>()?)))
            }
            _ => Ok(self.clone()),
        }
    }
}

impl From<Index> for Lake {
    fn from(index: Index) -> Self {
        Self(Holding::Index(index))
    }
}
