//! Walks a JSON document once, and stages each array of records or of rows as it is met.

use super::array::Array;
use super::choice::{Choice, Table};
use super::feature;
use super::item::Item;
use super::scanner::Scanner;
use crate::{MAX_COLUMNS, Result, TableError, Warning, folded};

/// What a list of the columns' names is called.
const NAME_LISTS: [&str; 8] =
    ["columns", "columnnames", "columnheaders", "cols", "fields", "fieldnames", "header", "headers"];
/// Services put their answer under these names, beside lists of other things that may be longer.
const ANSWERS: [&str; 8] = ["data", "records", "rows", "results", "items", "value", "values", "features"];
/// The most lists of names that an inner object hands on to the one around it.
const INNER_LISTS: usize = 5;

/// What its place in the document says about an array.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The whole document, or a member of it that is named as an answer.
    Answer,
    Names,
    /// What pandas writes beside the rows.
    Index,
    /// An item of another array. Rows without a header are an outline or a tensor there.
    Item,
    Other,
}

pub(super) struct Document<'a> {
    pub(super) scanner: Scanner,
    choice: Choice<'a>,
    /// The names and positions that lead to where the scanner stands, each after a slash.
    path: String,
    item: Item,
    has_answer: bool,
    /// The lists of names in the objects that are open, with their paths' lengths.
    name_lists: Vec<(usize, Vec<String>)>,
    /// Whether it is only asked if there is a table, and what has been seen.
    is_glance: bool,
    has_table: bool,
}

impl<'a> Document<'a> {
    pub(super) fn new(scanner: Scanner, wanted: Option<&'a str>) -> Self {
        let (path, item, has_answer, name_lists, is_glance, has_table) = Default::default();
        Self {
            scanner,
            choice: Choice::new(wanted),
            path,
            item,
            has_answer,
            name_lists,
            is_glance,
            has_table,
        }
    }

    /// Whether it has an answer, or an array of several rows. It is read no further than that.
    pub(super) fn has_table(mut self) -> bool {
        self.is_glance = true;
        // What is wrong with a table is said when that is read.
        let _ = self.walk(false);
        self.has_table
    }

    /// The table, and a warning if there was a choice. One object alone is a record only if the file is
    /// named as JSON Lines.
    pub(super) fn table(&mut self, is_named_lines: bool) -> Result<(Table, Option<Warning>)> {
        self.walk(is_named_lines)?;
        self.choice.take()
    }

    fn walk(&mut self, is_named_lines: bool) -> Result<()> {
        match self.scanner.next_byte()? {
            Some(b'{') if is_named_lines || self.scanner.has_two_values()? => self.lines()?,
            Some(b'{') => self.object()?,
            Some(b'[') => self.scanner.enter().and_then(|()| self.array(Role::Answer)).map(drop)?,
            Some(_) => return Err(self.scanner.unexpected("an array or an object")),
            None => return Err(TableError::malformed("the file is empty; expected JSON records")),
        }
        match self.scanner.next_byte()? {
            Some(_) => Err(self.scanner.unexpected("the end of the file")),
            None => Ok(()),
        }
    }

    fn lines(&mut self) -> Result<()> {
        self.saw_table();
        let mut array = Array::new(true);
        while self.scanner.next_byte()?.is_some() {
            self.record(&array)?;
            array.push(&mut self.item)?;
        }
        self.offer(array, Role::Answer, None);
        Ok(())
    }

    fn record(&mut self, array: &Array) -> Result<()> {
        self.item.read_record(&mut self.scanner, |before, name| {
            feature::is_geometry(before, name, array.has_features)
        })
    }

    fn object(&mut self) -> Result<()> {
        self.scanner.enter()?;
        let (outer, first_list, mut index) = (self.path.len(), self.name_lists.len(), None);
        while self.scanner.has_item(b'}')? {
            self.path.push('/');
            self.scanner.key(&mut self.path)?;
            let key = &self.path[outer + 1..];
            match self.scanner.peek()? {
                b'{' => self.object()?,
                b'[' if key.rsplit('.').next() != Some("coordinates") => {
                    let role = match &*folded(key) {
                        "index" => Role::Index,
                        key if NAME_LISTS.contains(&key) => Role::Names,
                        key if outer == 0 && !self.has_answer && ANSWERS.contains(&key) => Role::Answer,
                        _ => Role::Other,
                    };
                    self.scanner.enter()?;
                    index = self.array(role)?.or(index);
                }
                _ => self.scanner.skip()?,
            }
            self.path.truncate(outer);
        }
        if let Some(best) = self.choice.rows_in(&self.path) {
            let lists = self.name_lists.drain(first_list..);
            let fitting = lists.filter(|(_, names)| names.len() == best.array.columns.len());
            best.array.names = fitting.min_by_key(|(depth, _)| *depth).map(|(_, names)| names);
            best.index = index.filter(|index| index.rows == best.array.rows);
        }
        let excess = self.name_lists.len().saturating_sub(first_list + INNER_LISTS);
        self.name_lists.drain(first_list..first_list + excess);
        Ok(())
    }

    /// Reads the rest of an array that has been entered. Returns it if it is an index.
    fn array(&mut self, role: Role) -> Result<Option<Array>> {
        let (mut found, mut stray, mut lists) = (None::<Array>, None, None);
        let (mut names, mut position) = (Vec::new(), 0);
        while self.scanner.has_item(b']')? {
            let has_records = found.as_ref().map(|array| array.has_records);
            let (first, line) = (self.scanner.peek()?, stray.unwrap_or_else(|| self.scanner.line()));
            position += 1;
            if first == b'{' && has_records != Some(false) {
                if role == Role::Answer {
                    self.saw_table();
                }
                let array = found.get_or_insert_with(|| Array::new(true));
                array.has_features |= self.path.ends_with("/features");
                self.record(array)?;
            } else if first == b'[' {
                self.scanner.enter()?;
                if has_records.unwrap_or(matches!(self.scanner.peek()?, b'[' | b'{')) {
                    self.at_position(position - 1, |this| this.array(Role::Item).map(drop))?;
                    stray = Some(line);
                    continue;
                }
                self.item.read_row(&mut self.scanner)?;
                if self.item.fields.is_empty() {
                    continue;
                }
            } else if matches!(role, Role::Index | Role::Names) && has_records != Some(true) {
                self.item.read_value(&mut self.scanner)?;
            } else {
                self.scanner.skip()?;
                stray = Some(line);
                continue;
            }
            if role == Role::Names && names.len() <= MAX_COLUMNS {
                names.extend(column_name(&self.item, first == b'{'));
            }
            if role == Role::Names && first != b'{' {
                continue;
            }
            let array = found.get_or_insert_with(|| Array::new(false));
            array.push(&mut self.item)?;
            // A record that turns out to be alone may be an envelope.
            lists = (array.rows == 1 && first == b'{').then(|| (position - 1, self.item.lists()));
            if array.rows == 2 && is_table(array, role) {
                self.saw_table();
            }
        }
        if role == Role::Names && names.len() == position {
            self.name_lists.push((self.path.len(), names));
        }
        match found {
            Some(array) if is_table(&array, role) => self.offer(array, role, stray),
            other => return Ok(other.filter(|_| role == Role::Index)),
        }
        if let Some((position, lists)) = lists {
            let inner = self.scanner.within(lists);
            let outer = std::mem::replace(&mut self.scanner, inner);
            self.at_position(position, Self::object)?;
            self.scanner = outer;
        }
        Ok(None)
    }

    fn at_position(&mut self, position: usize, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = self.path.len();
        self.path += &format!("/{position}");
        read(self)?;
        self.path.truncate(outer);
        Ok(())
    }

    fn saw_table(&mut self) {
        self.has_table = true;
        if self.is_glance {
            self.scanner.stop();
        }
    }

    fn offer(&mut self, array: Array, role: Role, stray: Option<u64>) {
        let is_answer = role == Role::Answer && array.has_records && stray.is_none();
        self.has_answer |= is_answer;
        let table = Table { array, index: None, path: self.path.clone(), is_answer, stray };
        self.choice.offer(table, role != Role::Names);
    }
}

fn is_table(array: &Array, role: Role) -> bool {
    array.has_records || (role != Role::Index && (role != Role::Item || array.begins_with_text()))
}

/// The name that an item of a list of names gives: itself, its levels, or a field of its description.
fn column_name(item: &Item, is_record: bool) -> Option<String> {
    if is_record {
        return ["name", "id", "label"].iter().find_map(|key| item.get(key)).map(str::to_owned);
    }
    Some(item.fields.iter().map(|field| item.value(field)).collect::<Vec<_>>().join("_"))
}
