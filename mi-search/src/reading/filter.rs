//! Picks the rows that have given labels, such as those of one indicator.

use std::collections::BTreeSet;

use mi_core::{KeyColumn, KeyRules, suggest};
use mi_tables::{Batch, Source, Table};

use crate::{Error, Result};

/// How many of a column's labels are kept, to help someone who named none of them.
const NOTED: usize = 4096;
const LISTED: usize = 5;

/// Labels are compared as loose keys are. An empty one stands for a missing cell.
pub(crate) struct Filter {
    tests: Vec<Test>,
    has_passed: bool,
}

struct Test {
    column: usize,
    name: String,
    label: String,
    key: KeyColumn,
    /// The labels that the column has, until the wanted one turns up.
    seen: Option<BTreeSet<String>>,
}

impl Filter {
    /// `labels` holds pairs of a column's name and a label.
    pub(crate) fn new(table: &Table, labels: &[(String, String)]) -> Result<Self> {
        let test = |(name, label): &(String, String)| {
            let (name, label, key) =
                (name.clone(), label.clone(), KeyColumn::from_text(KeyRules::Loose, [label]));
            Ok(Test { column: table.find(&name)?, name, label, key, seen: Some(BTreeSet::new()) })
        };
        Ok(Self { tests: labels.iter().map(test).collect::<Result<_>>()?, has_passed: labels.is_empty() })
    }

    pub(crate) fn columns(&self) -> Vec<usize> {
        self.tests.iter().map(|test| test.column).collect()
    }

    /// The rows of a batch that lack one of the labels.
    pub(crate) fn rejected(&mut self, batch: &Batch) -> Result<Vec<usize>> {
        let mut passes = vec![true; if self.tests.is_empty() { 0 } else { batch.len() }];
        for Test { column, key, seen, .. } in &mut self.tests {
            let equal = batch.map_keys(*column, KeyRules::Loose, |keys| {
                let labels = (0..keys.len()).map(|row| keys.get(row));
                if let Some(seen) = seen.as_mut().filter(|seen| seen.len() < NOTED) {
                    seen.extend(labels.clone().flatten().take(NOTED).map(str::to_owned));
                }
                Ok::<_, Error>(labels.map(|label| label == key.get(0)).collect())
            })?;
            seen.take_if(|_| equal.contains(&true));
            passes.iter_mut().zip(equal).for_each(|(passes, equal)| *passes &= equal);
        }
        self.has_passed |= passes.contains(&true);
        Ok((0..passes.len()).filter(|&row| !passes[row]).collect())
    }

    /// Fails if no row so far has had all the labels.
    pub(crate) fn check(&self, source: &Source) -> Result<()> {
        let never = self.tests.iter().find(|test| test.seen.is_some());
        let Some(test) = never.or(self.tests.last()).filter(|_| !self.has_passed) else { return Ok(()) };
        let help = match &test.seen {
            None => " beside the other labels that were named".to_owned(),
            Some(seen) => match suggest(&test.label.to_lowercase(), seen.iter().map(String::as_str)) {
                Some(near) => format!("; did you mean {near:?}?"),
                None => format!("; its labels include {:?}", seen.iter().take(LISTED).collect::<Vec<_>>()),
            },
        };
        let problem = format!("never holds {:?}{help}", test.label);
        Err(Error::Column { table: source.name().to_owned(), column: test.name.clone(), problem })
    }
}
