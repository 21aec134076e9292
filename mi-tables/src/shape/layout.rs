//! Works out, from the headers alone, where the columns of a table go in its long shape.

use foldhash::HashSet;

use super::header::{Packed, Period};
use crate::error::counted;
use crate::message::quoted;
use crate::{Grain, Message, Name, TimeWord, cell};

/// A run of years reaches at least this one. Earlier numbers are more likely something else.
const RECENT: &str = "1850";

/// Where the stored columns go.
pub(super) struct Layout {
    /// The columns that are repeated in each row made of theirs.
    pub(super) kept: Vec<Kept>,
    /// The columns that become rows, each with the period that it stands for.
    pub(super) across: Vec<(usize, String)>,
    /// The name of the column for those periods.
    time: String,
    pub(super) has_years: bool,
    /// The headers that are periods of another grain, whose columns are left out.
    other_periods: Vec<String>,
}

/// A stored column that stays a column, or several.
pub(super) struct Kept {
    pub(super) at: usize,
    header: String,
    /// The names of the dimensions that are packed into it, or its one name.
    pub(super) names: Vec<String>,
    /// Whether the header leaves no doubt that the cells are packed.
    is_sure: bool,
}

impl Kept {
    /// Whether a cell has a part for each name, or is empty.
    pub(super) fn fits(&self, cell: &str) -> bool {
        self.names.len() == 1 || cell.is_empty() || cell.split(',').count() == self.names.len()
    }

    /// Leaves the column whole if only a comma suggested otherwise, and its first cell does not fit.
    pub(super) fn confirm(&mut self, first: &str) {
        if !self.is_sure && !self.fits(first) {
            self.names = vec![self.header.clone()];
        }
    }

    /// What is wrong with a cell that does not fit.
    pub(super) fn misfit(&self, cell: &str) -> Message {
        message!(
            "expected {} under the header {}, but found {}; mend it, or give `--shape stored`",
            counted(self.names.len() as u64, "part"),
            quoted(&self.header),
            quoted(cell)
        )
    }
}

impl Layout {
    /// `None` if the headers show no long shape.
    pub(super) fn find(headers: &[String]) -> Option<Self> {
        let headers: Vec<&str> = headers.iter().map(|header| cell::trim(header)).collect();
        let (periods, are_parts) = periods(&headers);
        let corner = headers.iter().enumerate().find_map(|(at, header)| {
            Some((at, Packed::parse(header).filter(|packed| packed.across.is_some())?))
        });
        let named = corner.as_ref().filter(|(at, packed)| *at == 0 && packed.names_the_others());
        let (across, grain): (Vec<(usize, &str)>, _) = match run(&headers, &periods, named.is_some()) {
            Some((across, grain)) => (across, Some(grain)),
            None if named.is_some() => {
                (headers.iter().copied().enumerate().skip(1).filter(|(_, h)| !h.is_empty()).collect(), None)
            }
            None => return None,
        };
        let first = across.first()?.0;
        // A period that heads two columns has two measures, which must not meet in one column.
        if across.iter().map(|(_, text)| text).collect::<HashSet<_>>().len() < across.len() {
            return None;
        }
        let moved: HashSet<usize> = across.iter().map(|(at, _)| *at).collect();
        let moved_headers: HashSet<&str> = moved.iter().map(|&at| headers[at]).collect();
        let (mut kept, mut other_periods) = (Vec::new(), Vec::new());
        for (at, &header) in headers.iter().enumerate().filter(|(at, _)| !moved.contains(at)) {
            if periods[at].is_some() {
                other_periods.push(header.to_owned());
            } else if at < first || !(header.is_empty() || is_flag(header, &moved_headers)) {
                let packed = Packed::parse(header);
                let is_sure = packed.as_ref().is_some_and(|packed| packed.across.is_some());
                let names = packed.map_or_else(|| vec![header], |packed| packed.down);
                let names = names.into_iter().map(str::to_owned).collect();
                kept.push(Kept { at, header: header.to_owned(), names, is_sure });
            }
        }
        let is_year =
            |&(at, _): &(usize, &str)| periods[at].as_ref().is_some_and(|it| it.grain == Grain::Year);
        let has_years = grain.is_some() && across.iter().all(is_year);
        let usual =
            grain.filter(|_| has_years || are_parts).map_or("period".to_owned(), |grain| grain.to_string());
        let time = corner.and_then(|(_, packed)| packed.across);
        Some(Self {
            kept,
            across: across.into_iter().map(|(at, text)| (at, text.to_owned())).collect(),
            time: time.map_or(usual, str::to_owned),
            has_years,
            other_periods,
        })
    }

    /// The names of the columns of the long shape.
    pub(super) fn headers(&self) -> Vec<String> {
        let kept = self.kept.iter().flat_map(|kept| &kept.names).cloned();
        kept.chain([self.time.clone(), "value".to_owned()]).collect()
    }

    pub(super) fn warning(&self) -> Option<String> {
        self.other_periods.first().map(|first| {
            format!(
                "the long shape has periods such as {}, and leaves out {} of other periods, such as {}",
                quoted(&self.across[0].1),
                counted(self.other_periods.len() as u64, "column"),
                quoted(first)
            )
        })
    }
}

/// The period of each header, and whether they are parts of the years that stand down a column.
fn periods<'a>(headers: &[&'a str]) -> (Vec<Option<Period<'a>>>, bool) {
    let read = |fiscal| Vec::from_iter(headers.iter().map(|header| Period::parse(header, fiscal)));
    let fiscal = read(true);
    if fiscal.iter().flatten().count() == 0 {
        let is_year = |header: &&str| Name::new(header).time() == Some(TimeWord::Year);
        let parts = Vec::from_iter(headers.iter().map(|header| Period::part_of_year(header)));
        // Questions are numbered Q1 and on, and do not end at four.
        let is_whole =
            |grain, count| parts.iter().flatten().filter(|part| part.grain == grain).count() == count;
        let has_parts = is_whole(Grain::Month, 12)
            || (is_whole(Grain::Quarter, 4) && !headers.iter().any(|it| it.eq_ignore_ascii_case("q5")));
        let has_years = headers.first().is_some_and(|first| first.is_empty()) || headers.iter().any(is_year);
        return if has_parts && has_years { (parts, true) } else { (fiscal, false) };
    }
    let is_month = |period: &Period<'_>| period.grain == Grain::Month;
    (if fiscal.iter().flatten().any(is_month) { read(false) } else { fiscal }, false)
}

/// The columns of periods, unless they are merely numbered. One is enough if another header has `announced`
/// them. They are those of the commonest grain, and among years, quarters and months, those of the others.
fn run<'a>(
    headers: &[&str],
    periods: &[Option<Period<'a>>],
    announced: bool,
) -> Option<(Vec<(usize, &'a str)>, Grain)> {
    let of = |grain: Grain| {
        let found = periods.iter().enumerate().filter_map(|(at, period)| Some((at, period.as_ref()?)));
        found.filter(move |(_, period)| period.grain == grain)
    };
    let grain = Grain::ALL.iter().copied().max_by_key(|&grain| of(grain).count())?;
    let mut run: Vec<(usize, &Period)> = of(grain).collect();
    let prefix = run.first()?.1.prefix;
    // X1 to X3000, or the wavegrains 1100 to 2500, pass through the years on their way.
    let is_numbered = |(header, period): (&&str, &Option<Period>)| {
        let number = header.strip_prefix(prefix).filter(|_| period.is_none());
        number.is_some_and(|number| number.parse::<f64>().is_ok_and(f64::is_finite))
    };
    let is_run = run.len() > 1
        && run.iter().all(|(_, period)| period.prefix.eq_ignore_ascii_case(prefix))
        && !headers.iter().zip(periods).any(is_numbered)
        && (grain != Grain::Year || run.iter().any(|(_, period)| period.text >= RECENT));
    let nested = [Grain::Month, Grain::Quarter, Grain::Year];
    let others = nested.into_iter().filter(|&other| other != grain && nested.contains(&grain));
    run.extend(
        others.filter(|&other| of(other).count() >= 3).flat_map(of).filter(|(_, it)| it.text.len() >= 4),
    );
    run.sort_by_key(|&(at, _)| at);
    (is_run || announced).then(|| (run.iter().map(|(at, period)| (*at, period.text)).collect(), grain))
}

/// Whether a header is that of a period with a letter or a word for a remark added, as FAO's
/// `Y1961F` is.
fn is_flag(header: &str, periods: &HashSet<&str>) -> bool {
    let stem = header.trim_end_matches(char::is_alphabetic);
    let mark = header[stem.len()..].to_lowercase();
    periods.contains(stem.trim_end_matches([' ', '_', '.']))
        && (mark.len() == 1 || ["flag", "flags", "note", "notes", "footnote", "status"].contains(&&*mark))
}

/// Whether a cell under a period holds no value: it is empty, the World Bank's `..`, or Eurostat's
/// `:` with any flags.
#[inline]
pub(super) fn is_gap(cell: &str) -> bool {
    let cell = cell::trim(cell);
    let is_flags = |flags: &str| {
        flags.len() <= 6 && flags.bytes().all(|b| b.is_ascii_alphabetic() || b" @".contains(&b))
    };
    cell::is_null(cell) || cell == ".." || cell.strip_prefix(':').is_some_and(is_flags)
}
