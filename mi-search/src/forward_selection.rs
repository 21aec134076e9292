//! Selects among plain columns, by searching a lake whose one table they are.

use mi_core::Column;
use serde::Serialize;

use crate::{Engine, Error, Lake, Notice, Query, Result, SearchOptions, Shape, Source, TableColumn};

const KEY: &str = "row";
const TARGET: &str = "y";

/// The options of [`Engine::forward_select`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ForwardOptions {
    /// The most columns to choose. By default there is no limit.
    pub top: Option<usize>,
    /// Go on up to `top` with the columns above chance that are least like those so far.
    pub fill: bool,
    /// The seed that draws the held-out rows.
    pub seed: u64,
}

/// What [`Engine::forward_select`] chose.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForwardResult {
    /// The columns, in the order of choice.
    pub steps: Vec<ForwardStep>,
    /// What was noticed, such as infinite values. The columns are called `x0`, `x1` and so on, and the target `y`.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
}

/// A column that was chosen.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ForwardStep {
    /// Its position among the columns that were given, from 0.
    pub column: usize,
    /// What it adds on held-out rows to the columns before it, in nats.
    pub gain: f64,
    /// The share of the target that it and the columns before it explain on held-out rows.
    pub explained: f64,
    /// Whether it [fills](ForwardOptions::fill) the selection. It was then not tried in the model, so its `gain`
    /// is 0 and `explained` stays as it was.
    pub filler: bool,
}

impl Engine {
    /// Chooses among `columns` one at a time, by what each adds to those before it in predicting `target`,
    /// until none adds more than chance. Rows are taken as independent, and values may be missing.
    ///
    /// ```
    /// use mi_search::mi_core::Column;
    /// use mi_search::{Engine, ForwardOptions};
    ///
    /// let noise = Column::numbers((0..400).map(|row| row * 7919 % 101));
    /// let size = Column::numbers((0..400).map(|row| row % 40));
    /// let price = Column::numbers((0..400).map(|row| (row % 40) * (row % 40) + row % 7));
    /// let chosen = Engine::new()?.forward_select(&[noise, size], &price, &ForwardOptions::default())?;
    /// assert_eq!(chosen.steps[0].column, 1);
    /// # Ok::<(), mi_search::Error>(())
    /// ```
    pub fn forward_select(
        &self,
        columns: &[Column<'_>],
        target: &Column<'_>,
        options: &ForwardOptions,
    ) -> Result<ForwardResult> {
        let rows = target.len();
        if let Some(at) = columns.iter().position(|column| column.len() != rows) {
            let found = columns[at].len();
            return Err(Error::Usage(format!("column {at} has {found} rows, but the target has {rows}")));
        }
        let query = table("query", rows, [(TARGET.to_owned(), target)])?;
        let names = columns.iter().enumerate().map(|(at, column)| (format!("x{at}"), column));
        let lake = Lake::from_tables([table("X", rows, names)?])?;

        let mut search =
            SearchOptions { select: true, exact: true, counters: true, ..SearchOptions::default() };
        search.top = options.top.unwrap_or(columns.len().max(1));
        search.fill = options.fill;
        search.lake.keys = vec![vec![KEY.to_owned()]];
        search.lake.seed = Some(options.seed);
        search.lake.shape = Some(Shape::Stored);
        search.lake.indicators = Some(Vec::new());
        search.lake.read.keep_placeholders = true;
        let query = Query { read: search.lake.read.clone(), ..Query::new(query, [KEY], TARGET) };
        let found = self.search(&query, &lake, &search)?;
        let so_far = found.hits.iter().rev().find_map(|hit| hit.explained).unwrap_or(0.0);
        let steps = found.hits.iter().filter_map(|hit| {
            let column = hit.column.strip_prefix('x')?.parse().ok()?;
            let (gain, explained) = (hit.gain.unwrap_or(0.0), hit.explained.unwrap_or(so_far));
            Some(ForwardStep { column, gain, explained, filler: hit.filler })
        });
        Ok(ForwardResult { steps: steps.collect(), warnings: found.warnings, notices: found.notices })
    }
}

/// The columns, with a key for each of their `rows`. It is text, which has no order, so that neighbouring rows
/// count as any others do.
fn table<'a>(
    name: &str,
    rows: usize,
    columns: impl IntoIterator<Item = (String, &'a Column<'a>)>,
) -> Result<Source> {
    let key = Vec::from_iter((0..rows).map(|row| format!("{KEY}{row}")));
    let columns = columns.into_iter().map(|(name, column)| (name, cells(column)));
    Ok(Source::columns(name, [(KEY.to_owned(), key.into())].into_iter().chain(columns))?)
}

/// Labels get names that a reader can take neither for a missing value nor for each other.
fn cells(column: &Column<'_>) -> TableColumn {
    let Column::Labels(labels) = column else { return column.view().into() };
    let name = |(row, code)| (!column.is_missing(row)).then(|| format!("c{code}"));
    Vec::from_iter(labels.codes().iter().enumerate().map(name)).into()
}
