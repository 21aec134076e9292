//! Whether the marks in a column leave it a column of numbers, and what they mean.

use super::{Conventions, Evidence, Split, Tally};
use crate::marks::{self, Bound, Marks};
use crate::{DecimalMark, Message, number};

/// The cells that have the same letters after their number, or none.
#[derive(Clone, Debug, Default)]
struct Group {
    letters: String,
    touching: bool,
    all: Tally,
    /// Those that are not numbers as they stand.
    words: Split,
    fractions: bool,
    padded: bool,
    /// Whether a number is too long to want a scale, as an ID with a check letter is.
    is_long: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Bare,
    Scale,
    Flag,
    Unit,
    Stray,
}

/// The marks that have been seen in a column.
#[derive(Clone, Debug, Default)]
pub(super) struct MarkEvidence {
    groups: Vec<Group>,
    bounds: Tally,
    /// The first few different bounds, and the side of each.
    limits: Vec<(f64, bool)>,
    notes: Tally,
    withheld: Tally,
    traces: Tally,
    /// Words that no mark explains.
    pub(super) others: Tally,
    unit: Option<String>,
    mixed_units: bool,
    is_money: bool,
    /// Beside `25+`, `24-` is a class or a grade, and not a negative number.
    pub(super) has_closing_minus: bool,
    /// Whether a number is 0, and whether one is below it. They are noted only once there is a trace.
    has_zero: bool,
    has_negative: bool,
}

impl MarkEvidence {
    /// Looks at a cell that is neither a number nor missing.
    pub(super) fn see_word(&mut self, cell: &str, place: u64) {
        match cell {
            _ if marks::is_trace(cell) => self.traces.add(|| place, cell),
            _ if marks::is_withheld(cell) => self.withheld.add(|| place, cell),
            _ if self.see_marked(cell, place, true).is_some() => {}
            _ => self.others.add(|| place, cell),
        }
    }

    /// Looks at a number with what seems to be a unit.
    pub(super) fn see_unit(&mut self, cell: &str, unit: &str, place: u64) {
        if self.see_marked(cell, place, false).is_none() {
            self.note_unit(unit);
        }
    }

    pub(super) fn see_numbers(&mut self, numbers: &[f64]) {
        if self.traces.count > 0 {
            self.has_zero |= numbers.contains(&0.0);
            // A placeholder is no amount.
            self.has_negative |= numbers.iter().any(|number| (-9.0..0.0).contains(number) && *number != -9.0);
        }
    }

    fn note_unit(&mut self, unit: &str) {
        if !unit.is_empty() {
            self.mixed_units |= self.unit.get_or_insert_with(|| unit.to_owned()) != unit;
        }
    }

    fn see_marked(&mut self, cell: &str, place: u64, is_word: bool) -> Option<()> {
        let (marked, mut digits) = (marks::split(cell)?, String::new());
        let [point, comma] = [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| number::parse(marked.core, mark, &mut digits));
        let found = point.as_ref().or(comma.as_ref()).filter(|found| found.value.is_finite())?;
        let values = [&point, &comma].map(|number| number.as_ref().map(|number| number.value));
        self.note_unit(found.unit);
        self.is_money |= marked.is_money;
        if let Some(bound) = marked.bound {
            self.bounds.add(|| place, cell);
            let limit =
                (found.value * 10_f64.powi(marks::power(marked.letters).unwrap_or(0)), bound == Bound::Above);
            if bound != Bound::Near && self.limits.len() < 16 && !self.limits.contains(&limit) {
                self.limits.push(limit);
            }
        }
        if marked.has_note {
            self.notes.add(|| place, cell);
        }
        // The letters come from short lists, which bounds the number of groups.
        let is_its =
            |group: &Group| (group.letters.as_str(), group.touching) == (marked.letters, marked.touching);
        let at = self.groups.iter().position(is_its).unwrap_or_else(|| {
            self.groups.push(Group {
                letters: marked.letters.into(),
                touching: marked.touching,
                ..Group::default()
            });
            self.groups.len() - 1
        });
        let group = &mut self.groups[at];
        group.all.add(|| place, cell);
        group.fractions |= values.iter().flatten().all(|&value| !number::is_whole(value));
        group.padded |= matches!(marked.core.as_bytes(), [b'0', b'0'..=b'9', ..]);
        group.is_long |= marked.core.len() > 4 && marked.core.bytes().all(|byte| byte.is_ascii_digit());
        if is_word {
            group.words.sort(values[0], values[1])?.add(|| place, cell);
        }
        Some(())
    }

    fn lettered(&self) -> impl Iterator<Item = &Group> + Clone {
        self.groups.iter().filter(|group| !group.letters.is_empty())
    }

    /// Whether the letters multiply. One letter alone may be a unit or part of a code: `5 m`, `300 K`, `12B`.
    fn scales(&self, has_bare: bool) -> bool {
        let scaled = self.lettered().filter(|group| marks::power(&group.letters).is_some());
        let count: u64 = scaled.clone().map(|group| group.all.count).sum();
        let rivals = self.lettered().map(|group| group.all.count).sum::<u64>() - count;
        let has = |letters: &str| scaled.clone().any(|group| group.letters == letters);
        let is_money = self.is_money || self.unit.as_ref().is_some_and(|unit| number::is_money(unit));
        let shows = |group: &Group| {
            let rivals = rivals + if group.touching { self.others.count } else { 0 };
            let alone = group.touching || has_bare;
            match group.letters.as_str() {
                "k" => true,
                letters if letters.len() > 1 && !["MM", "TR"].contains(&letters) => true,
                _ if group.is_long || 10 * rivals > count => false,
                _ if is_money => true,
                "K" => alone || scaled.clone().count() > 1,
                "M" => (group.fractions && alone) || (has_bare && !group.touching) || has("B"),
                "B" => group.fractions && (group.touching || has("T")),
                "m" => group.fractions && group.touching && has("b"),
                _ => false,
            }
        };
        (is_money || self.unit.is_none()) && scaled.clone().any(shows)
    }

    /// Whether the bounds are classes, as `<=50K` and `>50K` are, which one number would merge.
    fn are_classes(&self, has_bare: bool) -> bool {
        let side =
            |above: bool| self.limits.iter().filter(move |limit| limit.1 == above).map(|limit| limit.0);
        let meet = side(false).reduce(f64::min).zip(side(true).reduce(f64::max));
        (self.has_closing_minus && side(true).next().is_some())
            || meet.is_some_and(|(below, above)| below >= above)
            || (!has_bare && (1..3).contains(&self.limits.len()))
    }
}

impl Evidence {
    /// The numbers without letters after them.
    fn bare(&self) -> u64 {
        let words = self.marks.groups.iter().map(|group| group.words.count()).sum::<u64>();
        self.numbers.count() + words - self.marks.lettered().map(|group| group.all.count).sum::<u64>()
    }

    fn role(&self, group: &Group, marks: Marks) -> Role {
        let (letters, mut lettered) = (group.letters.as_str(), self.marks.lettered());
        let is_alone = lettered.clone().count() == 1;
        let mut only_flags =
            || lettered.all(|group| group.letters.bytes().all(|letter| b"bdefpru".contains(&letter)));
        match letters {
            "" => Role::Bare,
            _ if marks.scales && marks::power(letters).is_some() => Role::Scale,
            _ if group.touching && marks.touching && marks::is_flag(letters, true) => Role::Flag,
            _ if group.touching => Role::Stray,
            _ if self.marks.unit.as_ref().is_some_and(|unit| unit != "%" && !number::is_money(unit)) => {
                Role::Unit
            }
            "s" | "d" | "in" | "bps" | "fps" if is_alone => Role::Unit,
            _ if marks::is_flag(letters, false) && (self.bare() > 0 || (!is_alone && only_flags())) => {
                Role::Flag
            }
            _ => Role::Unit,
        }
    }

    /// How the column's marks would be read, if it has any that can be. The decimal mark is yet to be found.
    pub(super) fn likely_marks(&self) -> Option<Marks> {
        let seen = &self.marks;
        if self.is_text || (seen.groups.is_empty() && seen.withheld.count + seen.traces.count == 0) {
            return None;
        }
        let bare = self.bare();
        let touching: u64 = seen.lettered().filter(|group| group.touching).map(|group| group.all.count).sum();
        let marks = Marks {
            decimal: DecimalMark::Point,
            scales: seen.scales(bare > 0),
            touching: touching > 0 && self.fractions && bare > touching,
            traces: seen.traces.count > 0
                && bare > 0
                && !seen.has_negative
                && (self.fractions || seen.has_zero),
        };
        let matters = |group| matches!(self.role(group, marks), Role::Bare | Role::Scale | Role::Flag);
        let any = marks.traces
            || seen.withheld.count + seen.bounds.count + seen.notes.count > 0
            || seen.groups.iter().any(matters);
        (any && !seen.are_classes(self.numbers.count() > 0)).then_some(marks)
    }

    /// The evidence as it would be if the marks were not there.
    pub(super) fn unmarked(&self, marks: Marks) -> Self {
        let mut plain = Self { had_words: false, is_amount: true, ..self.clone() };
        plain.words = self.marks.others.clone();
        if marks.traces { &mut plain.numbers.same } else { &mut plain.words }.merge(&self.marks.traces);
        for group in &self.marks.groups {
            match self.role(group, marks) {
                Role::Stray => {
                    plain.words.merge(&group.all);
                    continue;
                }
                Role::Unit => plain.marks.note_unit(&group.letters),
                Role::Bare | Role::Scale | Role::Flag => {}
            }
            plain.numbers.merge(&group.words);
            plain.fractions |= group.fractions;
            plain.padded |= group.padded;
        }
        (plain.unit, plain.mixed_units) = (plain.marks.unit.clone(), plain.marks.mixed_units);
        plain
    }

    /// What was made of each sort of mark.
    pub(super) fn mark_warnings(&self, marks: Marks, table: &Conventions) -> Vec<Message> {
        let seen = &self.marks;
        let of_role = |role, mut tally: Tally| {
            seen.groups
                .iter()
                .filter(|group| self.role(group, marks) == role)
                .for_each(|group| tally.merge(&group.all));
            tally
        };
        let traces = if marks.traces { seen.traces.clone() } else { Tally::default() };
        let sorts = [
            (
                of_role(Role::Scale, Tally::default()),
                "scale suffixes",
                "read as thousands, millions and so on",
            ),
            (seen.bounds.clone(), "bounds", "read as their numbers"),
            (of_role(Role::Flag, seen.notes.clone()), "footnote marks", "dropped from their numbers"),
            (seen.withheld.clone(), "marks in place of numbers", "read as missing"),
            (traces, "trace marks", "read as 0"),
        ];
        let warning = |(tally, sort, fate): &(Tally, &str, &str)| {
            message!(
                "has {} such as {}, which were {}; give `--no-marks` if that is wrong",
                sort,
                tally.first(table),
                fate
            )
        };
        sorts.iter().filter(|(tally, ..)| tally.count > 0).map(warning).collect()
    }
}
