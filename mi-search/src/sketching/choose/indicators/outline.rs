//! Sorts the columns of a table into those that may label a row and those that may hold its values.

use mi_core::Kind;
use mi_tables::{ColumnInfo, Meaning, Name, SUBTABLE, Shape, Stored, Table};

use crate::reading::composites;

/// A table with more columns of measurements than this is tidy: each has a column of its own.
const FEW_MEASURES: usize = 4;
/// The same, if a name suggests indicators. Such tables carry bounds, counts and coordinates.
const MOST_MEASURES: usize = 16;
/// The most columns that are tried as labels.
const MOST_LABELS: usize = 48;

/// A column that may help to tell rows apart.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) at: usize,
    pub(super) meaning: Meaning,
    /// Whether it is numbers, or its name says that it is a code.
    pub(super) is_code: bool,
    /// Whether it stands after the values, or may be a count.
    pub(super) is_doubtful: bool,
}

/// What names and types say about a table that may have indicators.
pub(super) struct Outline {
    pub(super) labels: Vec<Label>,
    /// The columns whose names do not say what they measure: `value`, or periods.
    pub(super) unnamed: Vec<usize>,
    /// The other columns that may be measurements.
    pub(super) measures: Vec<usize>,
    /// The columns of indicators, if the user has named them.
    pub(super) declared: Option<Vec<usize>>,
    /// Whether the names give reason to look at all rows, and not at the first alone.
    pub(super) is_suspect: bool,
    pub(super) is_long: bool,
}

impl Outline {
    /// `None` for a table that is tidy by the look of it. One that has none of the `declared`
    /// columns, if there are any, is left to be guessed.
    pub(super) fn new(table: &Table, shape: Shape, declared: Option<&[String]>) -> Option<Self> {
        let columns = table.columns();
        let declared = declared.and_then(|names| {
            let found: Vec<usize> = names.iter().filter_map(|name| table.find(name).ok()).collect();
            (names.is_empty() || !found.is_empty()).then_some(found)
        });
        let is_declared = |at: &usize| declared.as_ref().is_some_and(|declared| declared.contains(at));
        let is_usable = |at: &usize| matches!(columns[*at].kind, Some(Kind::Numbers | Kind::Labels));
        let across = if shape == Shape::Long {
            vec![columns.len() - 1 - composites(columns).count()]
        } else {
            table.columns_across()
        };
        let others = (0..columns.len()).filter(|at| across.binary_search(at).is_err()).filter(is_usable);
        let mut labels: Vec<Label> = others.map(|at| label(at, columns)).collect();
        let mut unnamed: Vec<usize> = across.iter().copied().filter(is_usable).collect();
        let is_told = declared.as_ref().is_some_and(|declared| !declared.is_empty());
        if across.is_empty() && (is_told || has_unnamed_values(&labels, columns)) {
            let is_value = |label: &mut Label| label.meaning == Meaning::Value && !is_declared(&label.at);
            unnamed = labels.extract_if(.., is_value).map(|label| label.at).collect();
        }
        let has_indicator = labels.iter().any(|label| label.meaning == Meaning::Indicator);
        let is_measure = |label: &Label| label.is_doubtful && !is_declared(&label.at);
        let mut measures: Vec<usize> =
            labels.iter().filter(|l| is_measure(l)).map(|label| label.at).collect();
        if unnamed.is_empty() && measures.is_empty() && (has_indicator || is_told) {
            let is_rating = |label: &mut Label| label.meaning == Meaning::Unknown && !is_declared(&label.at);
            measures.extend(labels.pop_if(is_rating).map(|label| label.at));
        }
        let first_value = *unnamed.first().or(measures.first())?;
        // Beside a column of values, whole numbers that come before it may well be codes.
        let may_be_code = |at: usize| at < first_value && columns[at].stored == Stored::Integer;
        labels.retain(|label| !is_measure(label) || may_be_code(label.at));
        labels.retain(|label| label.meaning != Meaning::Remark || is_declared(&label.at));
        labels.iter_mut().for_each(|label| label.is_doubtful |= label.at > first_value);
        labels.sort_by_key(|label| !is_declared(&label.at));
        labels.truncate(MOST_LABELS);
        labels.sort_by_key(|label| label.at);
        let is_suspect = !unnamed.is_empty() || has_indicator || is_told;
        let is_few = measures.len() <= if is_suspect { MOST_MEASURES } else { FEW_MEASURES }
            || columns.iter().any(|column| column.name == SUBTABLE);
        let is_off = declared.is_some() && !is_told;
        if across.is_empty() && !is_told && !is_few || is_off && shape == Shape::Stored {
            return None;
        }
        Some(Self { labels, unnamed, measures, declared, is_suspect, is_long: shape == Shape::Long })
    }

    /// The measures that are looked at, to see whether they only describe a place.
    pub(super) fn sampled_measures(&self) -> &[usize] {
        &self.measures[..self.measures.len().min(MOST_MEASURES)]
    }

    /// A few columns whose cells show how large the values in a row are.
    pub(super) fn gauges(&self) -> Vec<usize> {
        match self.unnamed.len() {
            0 => self.measures.last().copied().into_iter().collect(),
            count => self.unnamed.iter().copied().step_by(count.div_ceil(8)).collect(),
        }
    }
}

/// Whether a column such as `value` is what the table is about. Beside a quantity and a discount it
/// is one measurement among others, and as text it is as likely the result of a match.
fn has_unnamed_values(labels: &[Label], columns: &[ColumnInfo]) -> bool {
    let has = |meaning| labels.iter().any(|label| label.meaning == meaning);
    let is_value =
        |label: &Label| label.meaning == Meaning::Value && columns[label.at].kind == Some(Kind::Numbers);
    let is_rival = |label: &&Label| {
        label.is_doubtful
            && label.meaning != Meaning::Value
            && !Name::new(&columns[label.at].name).is_ancillary()
    };
    has(Meaning::Indicator)
        || (labels.iter().any(is_value) && (has(Meaning::Unit) || labels.iter().filter(is_rival).count() < 2))
}

/// A column as a label. It is doubtful if it looks like a measurement.
fn label(at: usize, columns: &[ColumnInfo]) -> Label {
    let (column, name) = (&columns[at], Name::new(&columns[at].name));
    let is_number = matches!(column.stored, Stored::Integer | Stored::Decimal);
    let meaning = match name.meaning() {
        _ if column.time.is_some() || composites(columns).any(|whole| columns[whole].parts.contains(&at)) => {
            Meaning::Time
        }
        // A column "units" of numbers counts things, and a column "indicator" of flags marks them.
        Meaning::Unit | Meaning::Indicator if is_number && !name.is_code() => Meaning::Unknown,
        Meaning::Indicator if column.stored == Stored::Boolean => Meaning::Unknown,
        meaning => meaning,
    };
    let is_named = name.is_code() || matches!(meaning, Meaning::Time | Meaning::Place | Meaning::Remark);
    let is_doubtful = column.stored == Stored::Decimal || (is_number && !is_named && at > 0);
    Label { at, meaning, is_code: is_number || name.is_code(), is_doubtful }
}

/// Whether these names alone suggest a table of indicators.
pub(crate) fn suggest_indicators<'a>(names: impl IntoIterator<Item = &'a str>) -> bool {
    names.into_iter().any(|name| matches!(Name::new(name).meaning(), Meaning::Value | Meaning::Indicator))
}
