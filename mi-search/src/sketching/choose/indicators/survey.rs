//! Reads as much of a table as it takes to find its dimensions.

use mi_core::Kind;
use mi_sketch::{Sketcher, Tupsk, Xxh3};
use mi_tables::{Batch, ColumnInfo, Grain, Meaning, Shape, Table, message};

use super::dimensions::Finder;
use super::outline::{Label, Outline};
use super::sample::RowSample;
use super::splits::{FEW_LABELS, Indicators};
use crate::Result;
use crate::notice::{Note, NoticeKind};
use crate::sketching::decode::Decoded;

/// The rows from which a table is judged if its names give no cause to look further.
const HEAD_ROWS: usize = 16_384;
/// A table's first rows are given as so many, unless they are all.
const GIVEN_ROWS: u64 = 65_536;

/// A look for the indicators of a table.
pub(crate) struct Survey<'a> {
    shape: Shape,
    columns: Vec<ColumnInfo>,
    outline: Outline,
    sketcher: &'a Sketcher,
}

/// A warning that names `flag`, if the head of a table has several indicators for each value of `key`.
pub(crate) fn mixed_indicators(table: &Table, head: &Batch, key: &[usize], flag: &str) -> Option<Note> {
    let sketcher = Sketcher::new(Xxh3, Tupsk).to_dyn();
    let survey = Survey::new(table, Shape::Stored, None, &sketcher)?;
    let found = survey.run(head, &mut Decoded::default(), false, || Ok(None)).ok()??;
    let column = &table.columns()[*found.filter(key).first()?].name;
    let several =
        format!("its column {column:?} names several indicators, whose values were taken for one; ");
    Some(NoticeKind::Reading.note(message!("{}`--{}` picks one", several, flag)).on(column))
}

impl<'a> Survey<'a> {
    /// `None` for a table that is tidy by the look of it. `declared` names the columns of indicators.
    pub(crate) fn new(
        table: &Table,
        shape: Shape,
        declared: Option<&[String]>,
        sketcher: &'a Sketcher,
    ) -> Option<Self> {
        Some(Self {
            shape,
            outline: Outline::new(table, shape, declared)?,
            columns: table.columns().to_vec(),
            sketcher,
        })
    }

    /// The indicators of a table whose first batch is `head`. A sorted download shows one country or
    /// one indicator there, so the batches from `next` may be used up too. `has_more` says that the
    /// table may go on beyond those.
    pub(crate) fn run(
        self,
        head: &Batch,
        decoded: &mut Decoded,
        has_more: bool,
        mut next: impl FnMut() -> Result<Option<Batch>>,
    ) -> Result<Option<Indicators>> {
        let Self { shape, columns, outline, sketcher } = self;
        decode(&outline, &columns, head, decoded, sketcher)?;
        let length = |at: usize| mean_length(head, at);
        let has_total = |at: usize| {
            let values = head.values(at).ok();
            let labels = values.as_ref().and_then(|values| values.try_labels().ok());
            labels.is_some_and(|labels| {
                (0..labels.code_count() as u32).filter_map(|code| labels.name(code)).any(is_total)
            })
        };
        let find = |sample: &RowSample, is_partial| {
            Finder { outline: &outline, sample, is_partial, length: &length, has_total: &has_total }.find()
        };
        if !outline.is_suspect {
            if outline.labels.len() < 2 || !outline.labels.iter().any(|label| has_few(label, decoded)) {
                return Ok(None);
            }
            let mut sample = RowSample::new();
            offer(&mut sample, &outline, decoded, head.len().min(HEAD_ROWS));
            let dimensions = find(&sample, head.len() > HEAD_ROWS);
            if dimensions.indicators.is_empty() {
                return Ok(Some(Indicators::new(shape, columns, outline, sample, dimensions)));
            }
        }
        let mut sample = RowSample::new();
        offer(&mut sample, &outline, decoded, head.len());
        while let Some(batch) = next()? {
            let mut decoded = Decoded::default();
            decode(&outline, &columns, &batch, &mut decoded, sketcher)?;
            offer(&mut sample, &outline, &decoded, batch.len());
        }
        let is_partial = has_more && sample.all_rows() >= GIVEN_ROWS;
        let dimensions = find(&sample, is_partial);
        Ok(Some(Indicators::new(shape, columns, outline, sample, dimensions)))
    }
}

fn decode(
    outline: &Outline,
    columns: &[ColumnInfo],
    batch: &Batch,
    decoded: &mut Decoded,
    sketcher: &Sketcher,
) -> Result<()> {
    let parts: Vec<_> = outline.labels.iter().map(|label| (label.at, Grain::Exact)).collect();
    let mut numbers = [outline.sampled_measures(), &outline.gauges()].concat();
    numbers.retain(|&at| columns[at].kind == Some(Kind::Numbers));
    numbers.sort_unstable();
    numbers.dedup();
    let numbers: Vec<_> = numbers.into_iter().map(|at| (at, Kind::Numbers)).collect();
    decoded.complete(batch, &parts, &numbers, sketcher)
}

/// Offers the first `rows` of a batch to a sample.
fn offer(sample: &mut RowSample, outline: &Outline, decoded: &Decoded, rows: usize) {
    let is_label = |at: usize| outline.labels.iter().any(|label| label.at == at);
    let bits = |&at: &usize| Some((at, decoded.numbers(at)?[..rows].iter().map(|n| n.to_bits()).collect()));
    let measures: Vec<(usize, Vec<u64>)> =
        outline.sampled_measures().iter().filter(|&&at| !is_label(at)).filter_map(bits).collect();
    let labels =
        outline.labels.iter().map(|label| (label.at, decoded.hashes[&(label.at, Grain::Exact)].by_row()));
    let gauges: Vec<&[f64]> = outline.gauges().into_iter().filter_map(|at| decoded.numbers(at)).collect();
    let value =
        |row: usize| gauges.iter().map(|gauge| gauge[row]).find(|n| n.is_normal()).unwrap_or(f64::NAN);
    sample.offer(rows, labels.chain(measures.iter().map(|(at, bits)| (*at, &bits[..]))), value);
}

/// Whether a column has few enough labels for each to be a feature.
fn has_few(label: &Label, decoded: &Decoded) -> bool {
    label.meaning != Meaning::Time
        && decoded.hashes[&(label.at, Grain::Exact)].coded().hashes.len() <= FEW_LABELS
}

fn mean_length(batch: &Batch, column: usize) -> usize {
    let Ok(values) = batch.values(column) else { return 0 };
    let Ok(labels) = values.try_labels() else { return 0 };
    let names = (0..labels.code_count() as u32).filter_map(|code| labels.name(code));
    names.map(str::len).sum::<usize>() / labels.code_count().max(1)
}

/// Whether a label of a breakdown stands for all its others together.
fn is_total(label: &str) -> bool {
    const TOTAL: &str = "total totals all overall _t insgesamt totale totaal ensemble";
    // "All other" is a part, and so is "total knee replacement".
    const TOTAL_OF: &str =
        "ages sexes genders races persons people items types categories causes industries sectors";
    let (label, has) =
        (label.to_lowercase(), |list: &str, word: &str| list.split(' ').any(|listed| listed == word));
    has(TOTAL, &label)
        || label.strip_prefix("all ").or(label.strip_prefix("both ")).is_some_and(|of| has(TOTAL_OF, of))
}
