//! What the name of a column says about it. Every list of words that a guess rests on is here.

use crate::Grain;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// A value of anything, so that some other column must say of what.
    Value,
    /// What is measured.
    Indicator,
    /// The unit of a value.
    Unit,
    /// A breakdown, such as by sex or by product.
    Breakdown,
    /// Where, or of whom, something is measured.
    Place,
    /// When something is measured.
    Time,
    /// A flag, a footnote or a source.
    Remark,
    /// None of those.
    Unknown,
}

/// What a word for a time stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeWord {
    /// Months.
    Month,
    /// Quarters.
    Quarter,
    /// Years.
    Year,
    /// Dates, with or without a time of day.
    Date,
    /// Times of any grain.
    Time,
    /// Days, or their numbers.
    Day,
    /// Weeks.
    Week,
    /// Hours.
    Hour,
}

impl TimeWord {
    /// The grain of the periods that it names, from days on.
    pub(crate) fn grain(self) -> Option<Grain> {
        match self {
            Self::Year => Some(Grain::Year),
            Self::Quarter => Some(Grain::Quarter),
            Self::Month => Some(Grain::Month),
            Self::Week => Some(Grain::Week),
            Self::Day => Some(Grain::Day),
            Self::Date | Self::Time | Self::Hour => None,
        }
    }
}

/// Of several in one name, the first here decides: `year_month` holds months.
const TIMES: [(TimeWord, &str); 8] = [
    (TimeWord::Month, "month mon mth ym yyyymm yearmonth yearmon yearmo yrmo mes mois monat maand"),
    (TimeWord::Quarter, "quarter qtr yq yyyyq yearquarter trimestre quartal"),
    (TimeWord::Week, "week wk yearweek isoweek epiweek yyyyww woche kalenderwoche semaine semana settimana"),
    (TimeWord::Year, "year yr yyyy fy fyear año ano anio anno année annee jahr jaar år rok vuosi год 年"),
    (TimeWord::Date, "date datetime timestamp datum fecha"),
    (TimeWord::Time, "time period periode période periodo zeit season"),
    (TimeWord::Day, "day"),
    (TimeWord::Hour, "hour"),
];
/// Further words for the parts of a date, which mean that only beside a year.
const DATE_PARTS: [(Grain, &str); 3] = [
    (Grain::Day, "day dy dd dayof dayofmonth dayofyear doy mday yday tag jour dia día giorno dag"),
    (Grain::Week, "kw weekofyear"),
    (Grain::Month, "mo mm mese mês"),
];
const BESIDE_DATE_PART: &str = "of the num number no nr id code name iso calendar";
const FISCAL: &str = "fiscal financial fy fyear";
/// Words that tell a code from the name of the same thing.
const CODE: &str = "code codes id key no nr sku iso fips zip zipcode postcode geoid";
/// Those of them that stand for a serial number, and words that end like one by chance.
const SERIAL: &str = "id key nr";
const NO_IDS: &str =
    "geoid valid invalid unpaid prepaid liquid hybrid covid humid fluid rapid solid squid android";
const NAME: &str = "name label title description desc";
/// Systems of codes that fill the same range. A ZIP code is no county, whatever it matches.
const CODE_SYSTEMS: [&str; 4] = ["fips", "zip zcta postcode postal", "naics", "cbsa"];
/// The places that are nearly always a key.
const COUNTRY: &str = "country geo";
const PRICE: &str = "price cost msrp preis prix precio";
const VALUE: &str = "value values val reading measurement result wert valor valeur valore waarde";
const BESIDE_VALUE: &str = "obs observation observed data fact numeric num measure measured raw indicator";
const UNIT: &str = "unit units uom einheit unidad unité";
const BESIDE_UNIT: &str = "of measure measurement mult multiplier";
const INDICATOR: &str = "indicator indicators indic variable var series measure metric parameter param \
                         element statistic stat subtable pollutant attribute analyte indikator indicador indicateur";
const BREAKDOWN: &str = "sex gender age item subject product commodity category type kind class sector \
                         industry activity cause group scenario variant freq frequency";
const PLACE: &str = "countries nation economy geography geoid area region state province county \
                     district municipality city town village place location loc site station sensor device \
                     shop store branch outlet airport entity iso fips zip zipcode postcode nuts tract land \
                     pays pais país origin destination reporter partner";
const REMARK: &str = "flag flags footnote footnotes note notes comment comments remark remarks status source \
                      symbol decimals qualifier";
/// Numbers that go with a value or with its place, and are no measurement of their own.
const ANCILLARY: &str = "lat latitude lon long lng longitude elevation altitude low lower high upper min max \
                         se error ci moe margin";

/// A column's name, in lowercase words.
#[derive(Clone, Debug)]
pub struct Name {
    words: Vec<String>,
    /// How many come before any bracket. The others only qualify the name, as in "Area Code (M49)".
    main: usize,
    /// Whether those are followed by a number, as in `births_year_2010`, which is no year.
    is_numbered: bool,
}

impl Name {
    /// Splits a name at all but letters, and where a capital follows a small letter.
    pub fn new(name: &str) -> Self {
        let (main, rest) = name.split_once('(').unwrap_or((name, ""));
        let (mut words, is_numbered) = (split(main), main.trim_end().ends_with(|c: char| c.is_ascii_digit()));
        let main = words.len();
        words.extend(split(rest));
        Self { words, main, is_numbered }
    }

    fn main(&self) -> &[String] {
        &self.words[..self.main]
    }

    fn ends_in(&self, list: &str) -> bool {
        self.main().last().is_some_and(|word| has(list, word))
    }

    fn is_rate(&self) -> bool {
        self.words.iter().any(|word| word == "per")
    }

    /// Whether a word begins or ends with one of the list, as in `zipcode` and `countyfips`.
    fn has_affix(&self, list: &str) -> bool {
        self.words
            .iter()
            .any(|word| list.split(' ').any(|affix| word.starts_with(affix) || word.ends_with(affix)))
    }

    /// The time that its last word names.
    pub fn time(&self) -> Option<TimeWord> {
        let last = TIMES.iter().find(|(_, list)| self.ends_in(list));
        last.filter(|_| !self.is_rate() && !self.is_numbered).map(|&(time, _)| time)
    }

    /// The times that any of its words names.
    pub(crate) fn times(&self) -> impl Iterator<Item = TimeWord> {
        let is_named =
            |(_, list): &&(_, &str)| !self.is_rate() && self.words.iter().any(|word| has(list, word));
        TIMES.iter().filter(is_named).map(|&(time, _)| time)
    }

    /// The part of a date that it names, if any, and its other words: `sale_month` is a month, of `sale`.
    /// `None` if it is no part of a calendar's date, as a fiscal quarter and a day of the week are not.
    pub(crate) fn date_part(&self) -> Option<(Option<Grain>, Vec<String>)> {
        let grain = |word: &String| {
            let time = TIMES.iter().find(|(_, list)| has(list, word)).and_then(|(time, _)| time.grain());
            time.or_else(|| DATE_PARTS.iter().find(|(_, list)| has(list, word)).map(|&(grain, _)| grain))
        };
        let grains: Vec<Grain> = self.main().iter().filter_map(grain).collect();
        let is_weekday = grains.contains(&Grain::Day) && grains.contains(&Grain::Week);
        let is_subject = |word: &&String| {
            grain(word).is_none()
                && !has(BESIDE_DATE_PART, word)
                && !TIMES.iter().any(|(_, list)| has(list, word))
        };
        (!is_weekday && !self.words.iter().any(|word| has(FISCAL, word)))
            .then(|| (grains.iter().copied().min(), self.main().iter().filter(is_subject).cloned().collect()))
    }

    /// Whether it is what programs call an instant: `created_at`, `unixtime`.
    pub(crate) fn is_instant(&self) -> bool {
        (self.main > 1 && self.ends_in("at")) || self.has_affix("date time timestamp")
    }

    /// Whether it is that of codes, and not of the names of the same things.
    pub fn is_code(&self) -> bool {
        self.ends_in(CODE)
    }

    /// Whether it is one that people give to what identifies a thing.
    pub fn is_id(&self) -> bool {
        (self.is_code() || self.ends_in(COUNTRY)) && !self.is_rate() && !self.is_numbered
    }

    /// Whether it is one that people give to keys: that of an ID or of a time.
    pub fn is_key(&self) -> bool {
        self.is_id() || self.time().is_some_and(|time| time != TimeWord::Hour)
    }

    /// Whether this name and another are those of two different systems of codes.
    pub fn is_other_code_than(&self, other: &Self) -> bool {
        let system = |name: &Self| {
            let mut named = CODE_SYSTEMS.iter().filter(|system| name.has_affix(system));
            named.next().filter(|_| named.next().is_none())
        };
        system(self).zip(system(other)).is_some_and(|(one, other)| one != other)
    }

    /// If it is that of a serial number, the words for what that numbers: `driver` of `driverId`, and none of `id`.
    pub fn numbered_thing(&self) -> Option<Vec<String>> {
        let (last, rest) = self.main().split_last()?;
        let glued = last.strip_suffix("id").filter(|stem| stem.len() > 2 && !has(NO_IDS, last));
        (has(SERIAL, last) || glued.is_some())
            .then(|| rest.iter().cloned().chain(glued.map(str::to_owned)).collect())
    }

    /// Whether it is that of a latitude, and whether of a longitude.
    pub fn coordinates(&self) -> [bool; 2] {
        let is = |ends: &str, start: &str| {
            self.words
                .iter()
                .any(|word| word.starts_with(start) || ends.split(' ').any(|end| word.ends_with(end)))
        };
        [is("lat latitude", "latitud"), is("lon lng long longitude", "longitud")]
    }

    /// Whether it is that of a rank.
    pub fn is_rank(&self) -> bool {
        self.words.iter().any(|word| word.contains("rank"))
    }

    pub(crate) fn is_price(&self) -> bool {
        self.words.iter().any(|word| PRICE.split(' ').any(|price| word.contains(price)))
    }

    /// Whether it is that of numbers which go with a value or with its place, such as a margin of error.
    pub fn is_ancillary(&self) -> bool {
        self.main().iter().any(|word| has(ANCILLARY, word))
    }

    /// Its part in a table of indicators.
    pub fn meaning(&self) -> Meaning {
        let is_content = |word: &&str| has(PLACE, word) || !(has(CODE, word) || has(NAME, word));
        let words: Vec<&str> = self.main().iter().map(String::as_str).filter(is_content).collect();
        let any = |list| words.iter().any(|word| has(list, word));
        let only = |list, beside| any(list) && words.iter().all(|word| has(list, word) || has(beside, word));
        let last = |list| words.last().is_some_and(|word| has(list, word));
        match () {
            () if only(UNIT, BESIDE_UNIT) => Meaning::Unit,
            () if only(VALUE, BESIDE_VALUE) && words.len() == self.main => Meaning::Value,
            () if last(REMARK) => Meaning::Remark,
            () if TIMES.iter().any(|&(_, list)| last(list)) && !self.is_rate() => Meaning::Time,
            // Eurostat has indic_de, indic_is and many more.
            () if last(INDICATOR) || words.first() == Some(&"indic") => Meaning::Indicator,
            () if last(BREAKDOWN) => Meaning::Breakdown,
            () if any(PLACE) || any(COUNTRY) => Meaning::Place,
            () => Meaning::Unknown,
        }
    }
}

fn split(name: &str) -> Vec<String> {
    let (mut spaced, mut previous) = (String::new(), ' ');
    for letter in name.chars() {
        if letter.is_uppercase() && previous.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(if letter.is_alphabetic() { letter } else { ' ' }.to_lowercase());
        previous = letter;
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn has(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|listed| listed == word.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_for_a_time_or_a_code_means_the_same_to_every_guess() {
        for name in ["Jahr", "birthYear", "fiscal_yr", "Year (calendar)"].map(Name::new) {
            let found = (name.time(), name.times().next(), name.meaning(), name.is_key());
            assert_eq!(found, (Some(TimeWord::Year), Some(TimeWord::Year), Meaning::Time, true), "{name:?}");
        }
        for name in ["driverId", "GEOID", "Area Code (M49)", "sku"].map(Name::new) {
            assert!(name.is_code() && name.is_id() && name.is_key(), "{name:?}");
        }
        for name in ["births_per_year", "births_year_2010", "valid", "holiday"].map(Name::new) {
            assert!(!name.is_key(), "{name:?}");
        }
    }
}
