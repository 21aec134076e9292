//! The sheets of a workbook.

use std::io::BufReader;

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx, XlsxError};
use foldhash::HashSet;

use super::archive::{Archive, inner_path};
use super::extent::{Extent, column_name};
use super::file_names::is_about_data;
use super::sheet_cell::{TimeEvidence, TimeRules, is_stopwatch, spell};
use super::{ods_durations, ods_size, package};
use crate::bytes::{SharedFile, unpacked_limit};
use crate::error::counted;
use crate::grid::Cells;
use crate::text::{Merged, Sheet, Sort};
use crate::typed::{guarded, unless_panic};
use crate::{MAX_COLUMNS, ReadOptions, Result, TableError, drift};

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
    /// That of an OpenDocument workbook, whose styles the reader passes over.
    archive: Option<Archive>,
}

impl Book {
    /// `None` if the archive is no workbook.
    pub(super) fn in_zip(archive: &Archive, options: &ReadOptions) -> Result<Option<Self>> {
        let Some((format, changes)) = package::workbook(archive, options) else { return Ok(None) };
        let (limit, file) = (archive.limit(options)?, BufReader::new(archive.tidied(&changes, options)?));
        let archive = (format == "ods").then(|| archive.clone());
        if let Some(content) = archive.as_ref().and_then(|archive| archive.part("content.xml", options)) {
            ods_size::check(BufReader::new(content), limit)?;
        }
        let sheets = match format {
            "ods" => Sheets::Ods(guarded(format, || Ods::new(file))?),
            "xlsb" => Sheets::Xlsb(guarded(format, || Xlsb::new(file))?),
            _ => Sheets::Xlsx(guarded(format, || Xlsx::new(file))?),
        };
        Ok(Some(Self { archive, ..Self::new(format, sheets, limit) }))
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
        Self { pages: pages.map(page).collect(), format, sheets, limit, archive: None }
    }

    /// Gives each cell to `visit` until that returns false.
    fn cells(&mut self, page: usize, mut visit: impl FnMut(u64, usize, &Data) -> bool) -> Result<Formulas> {
        let (name, mut formulas) = (&self.pages[page].name, Formulas::default());
        let mut visit = |(row, column): (u32, u32), cell: &Data| visit(row.into(), column as usize, cell);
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
        let read = self.cells(page, |row, _, cell| {
            let Some((sort, _)) = spell(cell, TimeRules::default()) else { return true };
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

    /// The columns that have a cell in the format of a duration which the reader takes for a time of day.
    /// It tells nothing of the formats in `.xls` and `.xlsb`.
    fn duration_columns(&mut self, page: usize, options: &ReadOptions) -> Result<HashSet<usize>> {
        if let Some(archive) = &self.archive {
            let parts = ["styles.xml", "content.xml"].map(|part| archive.part(part, options));
            return Ok(ods_durations::columns(parts.into_iter().flatten(), page));
        }
        let (name, mut columns) = (&self.pages[page].name, HashSet::default());
        let Sheets::Xlsx(book) = &mut self.sheets else { return Ok(columns) };
        guarded(self.format, || {
            let mut cells = book.worksheet_cells_reader(name)?;
            let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
            let timed: Vec<bool> =
                formats.map(|it| it.is_some_and(|it| is_stopwatch(&it.format_code))).collect();
            if timed.contains(&true) {
                while let Some((cell, style)) = cells.next_cell_with_style_id()? {
                    if timed.get(style) == Some(&true)
                        && matches!(cell.get_value(), calamine::DataRef::DateTime(_))
                    {
                        columns.insert(cell.get_position().1 as usize);
                    }
                }
            }
            Ok::<_, XlsxError>(columns)
        })
    }

    /// Takes the cells of a sheet by the `rules` of each column, and notes what they show of their times.
    fn stage(&mut self, page: usize, rules: &[TimeRules]) -> Result<(Sheet, Formulas, Vec<TimeEvidence>)> {
        let (mut sheet, mut outcome) = (Sheet::new(self.limit), Ok(()));
        let (mut extent, mut times) = (Extent::default(), Vec::new());
        let formulas = self.cells(page, |row, column, cell| {
            let Some((sort, text)) = spell(cell, rules.get(column).copied().unwrap_or_default()) else {
                return true;
            };
            outcome = sheet.push(row, column, sort, &text);
            if column < MAX_COLUMNS {
                times.resize(times.len().max(column + 1), TimeEvidence::default());
                times[column].see(cell);
                extent.see(row, column as u64);
            }
            outcome.is_ok()
        })?;
        outcome?;
        if extent.area() > self.limit {
            Err(extent.too_large(self.limit))
        } else {
            Ok((sheet, formulas, times))
        }
    }

    pub(super) fn read(&mut self, page: usize, options: &ReadOptions) -> Result<Box<dyn Cells>> {
        let (mut sheet, formulas, mut times) = self.stage(page, &[])?;
        if times.iter().any(TimeEvidence::has_spans) {
            let columns = self.duration_columns(page, options)?;
            times.iter_mut().enumerate().for_each(|(at, times)| times.has_durations |= columns.contains(&at));
        }
        let rules: Vec<TimeRules> = times.iter().map(TimeEvidence::rules).collect();
        if rules.iter().any(|&rules| rules != TimeRules::default()) {
            sheet = self.stage(page, &rules)?.0;
        }
        let drifted = (0..).zip(&rules).filter(|(_, rules)| rules.whole_seconds);
        let drifted = drifted.map(|(at, _)| format!("column {} {}", column_name(at), drift::WARNING));
        let warnings = formulas.warning().into_iter().chain(drifted).map(Into::into).collect();
        let merged = if sheet.has_gaps() { self.merged(page)? } else { Vec::new() };
        sheet.finish(self.format, merged, warnings, options)
    }
}
