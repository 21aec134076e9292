//! One record or row, as a flat list of cells.

use std::ops::Range;

use super::scanner::Scanner;
use crate::Result;
use crate::text::staged::Sort;

pub(super) struct Field {
    /// Places in the text of the item. A row's cells have empty names.
    pub(super) name: Range<usize>,
    pub(super) value: Range<usize>,
    pub(super) sort: Sort,
    pub(super) is_list: bool,
    /// Whether it had a broken escape.
    pub(super) is_mended: bool,
}

#[derive(Default)]
pub(super) struct Item {
    pub(super) fields: Vec<Field>,
    pub(super) text: String,
    /// The name of the field that is being read.
    name: String,
}

impl Item {
    pub(super) fn name(&self, field: &Field) -> &str {
        &self.text[field.name.clone()]
    }

    pub(super) fn value(&self, field: &Field) -> &str {
        &self.text[field.value.clone()]
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.fields.iter().find(|field| self.name(field) == name).map(|field| self.value(field))
    }

    fn clear(&mut self, scanner: &mut Scanner) {
        self.fields.clear();
        self.text.clear();
        self.name.clear();
        scanner.has_mended = false;
    }

    /// Reads an object, without the nested lists that `is_unwanted` tells from their name and the fields
    /// before them.
    /// The fields of an inner object go by `outer.inner`, and an array is its text.
    pub(super) fn read_record(
        &mut self,
        scanner: &mut Scanner,
        is_unwanted: impl Fn(&Self, &str) -> bool,
    ) -> Result<()> {
        if scanner.peek()? != b'{' {
            return Err(scanner.unexpected("a record, such as {\"name\": 1}"));
        }
        self.clear(scanner);
        self.read_object(scanner, &is_unwanted)
    }

    fn read_object(
        &mut self,
        scanner: &mut Scanner,
        is_unwanted: &impl Fn(&Self, &str) -> bool,
    ) -> Result<()> {
        scanner.enter()?;
        let outer = self.name.len();
        while scanner.has_item(b'}')? {
            self.name.truncate(outer);
            scanner.key(&mut self.name)?;
            if scanner.peek()? == b'{' {
                self.name.push('.');
                self.read_object(scanner, is_unwanted)?;
            } else if is_unwanted(self, &self.name) && scanner.is_at_nested_list()? {
                scanner.skip()?;
            } else {
                self.read_field(scanner)?;
            }
        }
        Ok(())
    }

    /// Reads the rest of an array that has been entered.
    pub(super) fn read_row(&mut self, scanner: &mut Scanner) -> Result<()> {
        self.clear(scanner);
        while scanner.has_item(b']')? {
            self.read_field(scanner)?;
        }
        Ok(())
    }

    /// Reads one value as a row of one cell.
    pub(super) fn read_value(&mut self, scanner: &mut Scanner) -> Result<()> {
        self.clear(scanner);
        self.read_field(scanner)
    }

    fn read_field(&mut self, scanner: &mut Scanner) -> Result<()> {
        let name = self.text.len()..self.text.len() + self.name.len();
        self.text.push_str(&self.name);
        let (is_list, sort) = (scanner.peek()? == b'[', scanner.cell(&mut self.text)?);
        let (value, is_mended) = (name.end..self.text.len(), std::mem::take(&mut scanner.has_mended));
        self.fields.push(Field { name, value, sort, is_list, is_mended });
        scanner.check_length(self.text.len() + 8 * self.fields.len())
    }

    pub(super) fn push_number(&mut self, name: &str, digits: &str) {
        let [name, value] = [name, digits].map(|text| {
            self.text.push_str(text);
            self.text.len() - text.len()..self.text.len()
        });
        self.fields.push(Field { name, value, sort: Sort::Number, is_list: false, is_mended: false });
    }

    /// Its lists alone, as a JSON object.
    pub(super) fn lists(&self) -> String {
        let member = |field| format!("{}:{}", serde_json::Value::from(self.name(field)), self.value(field));
        let members: Vec<_> = self.fields.iter().filter(|field| field.is_list).map(member).collect();
        format!("{{{}}}", members.join(","))
    }
}
