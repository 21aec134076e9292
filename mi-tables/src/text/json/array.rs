//! The cells of one array of records or of rows, and the names of its columns.

use foldhash::HashMap;

use super::epoch::Epoch;
use super::feature;
use super::item::{Field, Item};
use crate::text::staged::{Sort, Staged};
use crate::{MAX_COLUMNS, MAX_ROW_BYTES, ReadOptions, Result, TableError, Warning, names};

#[derive(Default)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) epoch: Epoch,
    /// The last record that had the name, and how often it has repeated it.
    last: Option<u64>,
    repeated: usize,
    /// The columns that take its repeats within a record.
    repeats: Vec<usize>,
    is_mended: bool,
}

pub(super) struct Array {
    pub(super) staged: Staged,
    pub(super) columns: Vec<Column>,
    pub(super) rows: u64,
    pub(super) cells: u64,
    pub(super) has_records: bool,
    /// Whether it is named as the features of GeoJSON, or has had one.
    pub(super) has_features: bool,
    /// The names that the document gives to the columns of rows.
    pub(super) names: Option<Vec<String>>,
    /// The first row, until it is known whether that is the header.
    first: Vec<(Sort, String)>,
    has_numbers: bool,
    is_ragged: bool,
    places: HashMap<String, usize>,
    name_bytes: usize,
}

impl Array {
    pub(super) fn new(has_records: bool) -> Self {
        Self {
            staged: Staged::new(),
            columns: Vec::new(),
            rows: 0,
            cells: 0,
            has_records,
            has_features: false,
            names: None,
            first: Vec::new(),
            has_numbers: false,
            is_ragged: false,
            places: HashMap::default(),
            name_bytes: 0,
        }
    }

    pub(super) fn push(&mut self, item: &mut Item) -> Result<()> {
        if self.has_records {
            self.has_features |= feature::flatten(item, self.has_features);
        } else if self.rows == 0 {
            self.first = item.fields.iter().map(|field| (field.sort, item.value(field).to_owned())).collect();
        } else {
            self.is_ragged |= item.fields.len() != self.first.len();
        }
        let mut next = 0;
        for field in &item.fields {
            let place = match self.has_records {
                true => self.place(item.name(field), next)?,
                false if next < self.columns.len() => next,
                false => self.add_column("")?,
            };
            self.put(place, field, item.value(field))?;
            next = place + 1;
        }
        (self.rows, self.cells) = (self.rows + 1, self.cells + item.fields.len() as u64);
        Ok(())
    }

    fn put(&mut self, place: usize, field: &Field, text: &str) -> Result<()> {
        self.columns[place].is_mended |= field.is_mended;
        if text.is_empty() {
            return Ok(());
        }
        if self.has_records || self.rows > 0 {
            self.columns[place].epoch.observe(field.sort, text);
            self.has_numbers = self.has_numbers || self.has_records || text.parse::<f64>().is_ok();
        }
        self.staged.push(self.rows, place, field.sort, text)
    }

    /// The column of a field of the current record. `guess` follows that of the field before.
    fn place(&mut self, name: &str, guess: usize) -> Result<usize> {
        // The column of a repeat never has a last record.
        let place = if self.columns.get(guess).is_some_and(|it| it.name == name && it.last.is_some()) {
            guess
        } else if let Some(&place) = self.places.get(name) {
            place
        } else {
            self.places.insert(name.to_owned(), self.columns.len());
            self.add_column(name)?
        };
        let column = &mut self.columns[place];
        if column.last.replace(self.rows) != Some(self.rows) {
            column.repeated = 0;
            return Ok(place);
        }
        column.repeated += 1;
        if let Some(&repeat) = column.repeats.get(column.repeated - 1) {
            return Ok(repeat);
        }
        let repeat = self.add_column(name)?;
        self.columns[place].repeats.push(repeat);
        Ok(repeat)
    }

    fn add_column(&mut self, name: &str) -> Result<usize> {
        self.name_bytes += name.len();
        if self.columns.len() >= MAX_COLUMNS || self.name_bytes > MAX_ROW_BYTES {
            let reason = format!("its records have more names than the limit of {MAX_COLUMNS} columns");
            return Err(TableError::limit(reason));
        }
        self.columns.push(Column { name: name.to_owned(), ..Column::default() });
        Ok(self.columns.len() - 1)
    }

    /// Whether its first row could be a header.
    pub(super) fn begins_with_text(&self) -> bool {
        let named = self.first.iter().filter(|(_, text)| !text.is_empty()).count();
        self.first.iter().all(|(sort, _)| *sort == Sort::Text) && named + 1 >= self.first.len().max(2)
    }

    /// Settles the names of the columns, and returns the number of rows that they took.
    pub(super) fn name_columns(&mut self, options: &ReadOptions, warnings: &mut Vec<Warning>) -> u64 {
        let mut headers: Vec<String> = self.columns.iter().map(|column| column.name.clone()).collect();
        let has_header = self.names.is_none() && !options.no_header && self.begins_with_text();
        let first = std::mem::take(&mut self.first);
        if has_header {
            if !self.has_numbers || first.iter().any(|(_, text)| text.parse::<f64>().is_ok()) {
                warnings.push(
                    message!("its first row was taken for the header; if not, give `--no-header`").into(),
                );
            }
            headers.iter_mut().zip(first).for_each(|(header, (_, text))| *header = text);
        } else {
            let cells = self.columns.iter_mut().zip(first).filter(|(_, (_, text))| !text.is_empty());
            cells.for_each(|(column, (sort, text))| column.epoch.observe(sort, &text));
            match self.names.take() {
                Some(names) => headers = names,
                None if self.has_records || options.no_header => {}
                None => warnings
                    .push("its rows have no header, so the columns are named column_1 and so on".into()),
            }
        }
        if self.is_ragged {
            warnings
                .push("its rows differ in length; the cells that the shorter ones lack are missing".into());
        }
        let unique = names::unique(&headers);
        for (at, (column, header)) in self.columns.iter_mut().zip(headers).enumerate() {
            let mut warn = |message| warnings.push(Warning { column: Some(unique[at].clone()), message });
            if column.is_mended {
                warn(message!(
                    "has text with a broken escape; half a character became U+FFFD, and the rest stayed as written"
                ));
            }
            if let Some(&repeat) = column.repeats.first() {
                let repeat = crate::quoted(&unique[repeat]);
                warn(message!("comes more than once in a record; the second value was put in {}", repeat));
            }
            // A record's names are written back as they were given.
            column.name = if self.has_records && column.last.is_some() { header } else { unique[at].clone() };
        }
        has_header.into()
    }
}
