//! The sheets of a workbook.

use std::io::BufReader;
use std::path::Path;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx, XlsxError};
use foldhash::HashSet;

use super::archive::{Archive, inner_path};
use super::file_names::is_about_data;
use super::ods_size;
use super::sheet_cell::spell;
use crate::bytes::{SharedFile, too_large, unpacked_limit};
use crate::error::counted;
use crate::grid::Cells;
use crate::text::{Merged, Sheet, Sort};
use crate::typed::{guarded, unless_panic};
use crate::{ReadOptions, Result, TableError};

pub(super) struct Page {
    /// As the workbook has it, and as the last part of a path.
    name: String,
    pub(super) path: String,
    pub(super) is_hidden: bool,
}

/// How many formulas a sheet has, and how many of them have no result or the result 0.
#[derive(Default)]
struct Formulas {
    all: u64,
    empty: u64,
    zero: u64,
}

impl Formulas {
    /// Libraries that write workbooks do not calculate, and store nothing or 0.
    fn warning(&self) -> Option<String> {
        let doubt = if self.empty > 0 {
            format!(
                "the workbook stores no result for {}, and such cells are missing",
                counted(self.empty, "formula")
            )
        } else if self.all > 1 && self.zero == self.all {
            "every formula has the result 0, which may never have been calculated".to_owned()
        } else {
            return None;
        };
        Some(doubt + "; recalculate and save it in a spreadsheet program")
    }
}

pub(super) struct Book {
    format: &'static str,
    sheets: Sheets<BufReader<SharedFile>>,
    pub(super) pages: Vec<Page>,
    limit: u64,
}

impl Book {
    /// `None` if the archive is no workbook.
    pub(super) fn in_zip(archive: &Archive, options: &ReadOptions) -> Result<Option<Self>> {
        let has = |path: &str| archive.entry(Path::new(path)).is_some();
        let format = if has("mimetype") && has("content.xml") {
            "ods"
        } else if has("xl/workbook.bin") {
            "xlsb"
        } else if has("xl/workbook.xml")
            || (has("[Content_Types].xml")
                && archive.entries.iter().any(|entry| entry.path.starts_with("xl")))
        {
            "xlsx"
        } else {
            return Ok(None);
        };
        let (limit, file) = (archive.limit(options)?, BufReader::new(archive.file.at(0)));
        if let Some(content) = archive.entry(Path::new("content.xml")).filter(|_| format == "ods") {
            let content = BufReader::new(archive.data(content, options)?.into_stream());
            if ods_size::written_out(content) > limit {
                return Err(too_large(limit));
            }
        }
        let sheets = match format {
            "ods" => Sheets::Ods(guarded(format, || Ods::new(file))?),
            "xlsb" => Sheets::Xlsb(guarded(format, || Xlsb::new(file))?),
            _ => Sheets::Xlsx(guarded(format, || Xlsx::new(file))?),
        };
        Ok(Some(Self::new(format, sheets, limit)))
    }

    pub(super) fn xls(file: &SharedFile, options: &ReadOptions) -> Result<Self> {
        let sheets = guarded("xls", || Xls::new(BufReader::new(file.at(0)))).map_err(|error| {
            // An encrypted .xlsx is kept in the same kind of file.
            match unless_panic(|| Xlsx::new(file.at(0))) {
                Some(Err(XlsxError::Password)) => {
                    TableError::unsupported("it is protected by a password; save it without one")
                }
                _ => error,
            }
        })?;
        Ok(Self::new("xls", Sheets::Xls(sheets), unpacked_limit(file.size(), options)))
    }

    fn new(format: &'static str, sheets: Sheets<BufReader<SharedFile>>, limit: u64) -> Self {
        let mut taken = HashSet::default();
        let page = |sheet: &calamine::Sheet| Page {
            name: sheet.name.clone(),
            path: inner_path(&sheet.name, &mut taken),
            is_hidden: sheet.visible != SheetVisible::Visible,
        };
        let pages = sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        Self { pages: pages.map(page).collect(), format, sheets, limit }
    }

    /// Gives each cell that is not empty to `visit` until that returns false.
    fn cells(
        &mut self,
        page: usize,
        mut visit: impl FnMut(u64, usize, Sort, &str) -> bool,
    ) -> Result<Formulas> {
        let (name, mut formulas) = (&self.pages[page].name, Formulas::default());
        let mut visit = |(row, column): (u32, u32), cell: &Data| {
            spell(cell).is_none_or(|(sort, text)| visit(row.into(), column as usize, sort, &text))
        };
        guarded(self.format, || {
            // The first two can be read a cell at a time.
            match &mut self.sheets {
                Sheets::Xlsx(book) => {
                    let mut cells = book.worksheet_cells_reader(name)?;
                    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
                        let value = Data::from(cell.value);
                        if cell.formula.is_some() {
                            formulas.all += 1;
                            formulas.empty += u64::from(value == Data::Empty);
                            formulas.zero += u64::from(value == Data::Float(0.0));
                        }
                        if !visit(cell.pos, &value) {
                            break;
                        }
                    }
                }
                Sheets::Xlsb(book) => {
                    let mut cells = book.worksheet_cells_reader(name)?;
                    while let Some(cell) = cells.next_cell()? {
                        if !visit(cell.get_position(), &cell.get_value().clone().into()) {
                            break;
                        }
                    }
                }
                book => {
                    let range = book.worksheet_range(name)?;
                    let (top, left) = range.start().unwrap_or_default();
                    range
                        .used_cells()
                        .all(|(row, at, cell)| visit((top + row as u32, left + at as u32), cell));
                }
            }
            Ok::<_, calamine::Error>(formulas)
        })
    }

    /// Whether a sheet has rows of several cells near its top, and is not plainly one of notes. One that
    /// cannot be read counts, so that its error is seen.
    pub(super) fn is_table(&mut self, page: usize) -> bool {
        let (mut last, mut in_row, mut rows, mut full_rows, mut widest, mut values) = (None, 0, 0, 0, 0, 0);
        let read = self.cells(page, |row, _, sort, _| {
            if last.replace(row) != Some(row) {
                (in_row, rows) = (0, rows + 1);
            }
            in_row += 1;
            (full_rows, widest) = (full_rows + usize::from(in_row == 2), widest.max(in_row));
            values += usize::from(sort != Sort::Text);
            rows < 1000 && full_rows < 50
        });
        let is_notes = is_about_data(&self.pages[page].name)
            && widest <= 3
            && values < full_rows / 2 + 1
            && full_rows < 50;
        read.is_err() || (full_rows >= 2 && !is_notes)
    }

    fn merged(&mut self, page: usize) -> Result<Vec<Merged>> {
        let name = &self.pages[page].name;
        let regions = guarded(self.format, || {
            Ok::<_, calamine::Error>(match &mut self.sheets {
                Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name)?,
                Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(name)?,
                Sheets::Xls(book) => book.merge_cells_by_sheet_name(name)?,
                Sheets::Ods(_) => Vec::new(),
            })
        })?;
        let tall = regions.into_iter().filter(|region| region.end.0 > region.start.0);
        Ok(tall
            .map(|r| Merged { rows: r.start.0.into()..=r.end.0.into(), column: r.start.1 as usize })
            .collect())
    }

    pub(super) fn read(&mut self, page: usize, options: &ReadOptions) -> Result<Box<dyn Cells>> {
        let (mut sheet, mut outcome) = (Sheet::new(self.limit), Ok(()));
        let formulas = self.cells(page, |row, column, sort, text| {
            outcome = sheet.push(row, column, sort, text);
            outcome.is_ok()
        })?;
        outcome?;
        let merged = if sheet.has_gaps() { self.merged(page)? } else { Vec::new() };
        sheet.finish(self.format, merged, formulas.warning().into_iter().map(Into::into).collect(), options)
    }
}
