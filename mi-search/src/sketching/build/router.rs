//! Sorts the rows of each batch by their labels.

use std::collections::BTreeMap;

use foldhash::HashMap;
use mi_core::{Column, KeyColumn, KeyRules, Value, mix};
use mi_sketch::Sketcher;
use mi_tables::Batch;

use crate::Result;
use crate::reading::hash_column;
use crate::sketching::choose::Split;

/// The rows of a batch that belong to each group that has any.
pub(crate) type Routed = Vec<(usize, Vec<usize>)>;

/// Numbers the combinations of labels as they turn up.
///
/// If there are too many, it keeps those that sort first, and one more to show that there were. So
/// the order of the rows does not matter, and the parts of a table agree.
pub(crate) struct Router {
    pub(crate) split: Split,
    /// A row without a value in any of these columns goes nowhere.
    pub(crate) columns: Vec<usize>,
    by_hash: HashMap<u64, usize>,
    /// The number and the hash of each group that is kept.
    kept: BTreeMap<Vec<String>, (usize, u64)>,
    /// For each group that was ever numbered, whether it is kept.
    is_kept: Vec<bool>,
}

impl Router {
    pub(crate) fn new(split: Split, columns: Vec<usize>) -> Self {
        Self { split, columns, by_hash: HashMap::default(), kept: BTreeMap::new(), is_kept: Vec::new() }
    }

    pub(crate) fn is_kept(&self, group: usize) -> bool {
        self.is_kept[group]
    }

    /// The number of groups so far, whether they are kept or not.
    pub(crate) fn count(&self) -> usize {
        self.is_kept.len()
    }

    /// The groups that are kept, with their labels.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (usize, &Vec<String>)> {
        self.kept.iter().map(|(labels, &(group, _))| (group, labels))
    }

    /// `values` holds the batch's values in [`Router::columns`].
    pub(crate) fn route(&mut self, labels: &mut LabelCache<'_>, values: &[&Column<'_>]) -> Result<Routed> {
        if self.is_given_up() {
            return Ok(Routed::new());
        }
        let mut hashes = vec![0; labels.batch.len()];
        for &column in &self.split.by {
            hashes.iter_mut().zip(labels.hashes(column)?).for_each(|(hash, &part)| *hash = mix(*hash, part));
        }
        let (mut routed, mut places) = (Routed::new(), HashMap::<u64, Option<usize>>::default());
        let mut last = None;
        for (row, &hash) in hashes.iter().enumerate() {
            if values.iter().all(|column| column.is_missing(row)) {
                continue;
            }
            let place = match last.filter(|&(before, _)| before == hash).map(|(_, place)| place) {
                Some(place) => place,
                None => match places.get(&hash) {
                    Some(&place) => place,
                    None => {
                        let place = self.group(hash, row, labels)?.map(|group| {
                            routed.push((group, Vec::new()));
                            routed.len() - 1
                        });
                        *places.entry(hash).or_insert(place)
                    }
                },
            };
            last = Some((hash, place));
            if let Some(place) = place {
                routed[place].1.push(row);
            }
        }
        routed.retain(|&(group, _)| self.is_kept[group]);
        Ok(routed)
    }

    fn is_given_up(&self) -> bool {
        self.split.is_optional && self.kept.len() > self.split.most
    }

    /// The group of a row whose labels have this hash, unless it is not kept.
    fn group(&mut self, hash: u64, row: usize, cache: &mut LabelCache<'_>) -> Result<Option<usize>> {
        if self.by_hash.contains_key(&hash) || self.is_given_up() {
            return Ok(self.by_hash.get(&hash).copied());
        }
        let labels =
            self.split.by.iter().map(|&column| cache.label(column, row)).collect::<Result<Vec<_>>>()?;
        if self.kept.len() > self.split.most {
            let Some(last) = self.kept.last_entry().filter(|last| labels < *last.key()) else {
                return Ok(None);
            };
            let (group, hash) = last.remove();
            self.by_hash.remove(&hash);
            self.is_kept[group] = false;
        }
        let group = self.is_kept.len();
        self.is_kept.push(true);
        self.by_hash.insert(hash, group);
        self.kept.insert(labels, (group, hash));
        Ok(Some(group))
    }
}

/// The labels of one batch, which are compared as a [`Filter`](crate::reading::Filter) compares them.
pub(crate) struct LabelCache<'a> {
    batch: &'a Batch,
    loose: Sketcher,
    hashes: HashMap<usize, Vec<u64>>,
    texts: HashMap<usize, (KeyColumn, Column<'static>)>,
}

impl<'a> LabelCache<'a> {
    pub(crate) fn new(batch: &'a Batch, sketcher: &Sketcher) -> Self {
        let (hashes, texts) = Default::default();
        Self { batch, loose: sketcher.clone().key_rules(KeyRules::Loose), hashes, texts }
    }

    fn hashes(&mut self, column: usize) -> Result<&[u64]> {
        if !self.hashes.contains_key(&column) {
            self.hashes.insert(column, hash_column(self.batch, column, &self.loose)?);
        }
        Ok(&self.hashes[&column])
    }

    /// A label as it is written if that gives its key back, and otherwise its key.
    fn label(&mut self, column: usize, row: usize) -> Result<String> {
        if !self.texts.contains_key(&column) {
            self.texts
                .insert(column, (self.batch.keys(column, KeyRules::Loose)?, self.batch.values(column)?));
        }
        let (keys, values) = &self.texts[&column];
        Ok(match values.get(row) {
            Some(Value::Label(text))
                if KeyColumn::from_text(KeyRules::Loose, [&text]).get(0) == keys.get(row) =>
            {
                text.into_owned()
            }
            _ => keys.get(row).unwrap_or_default().to_owned(),
        })
    }
}
