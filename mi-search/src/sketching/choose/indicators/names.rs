//! What the name of a column says about its part in a table of indicators.

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A value of anything, so that some other column must say of what.
    Value,
    /// What is measured.
    Indicator,
    Unit,
    /// A breakdown, such as by sex or by product.
    Breakdown,
    /// Where, or of whom, something is measured.
    Place,
    Time,
    /// A flag, a footnote or a source.
    Remark,
    Unknown,
}

const VALUE: &str = "value values val reading measurement result wert valor valeur valore waarde";
const BESIDE_VALUE: &str = "obs observation observed data fact numeric num measure measured raw indicator";
const UNIT: &str = "unit units uom einheit unidad unité";
const BESIDE_UNIT: &str = "of measure measurement mult multiplier";
const INDICATOR: &str = "indicator indicators indic variable var series measure metric parameter param \
                         element statistic stat pollutant attribute analyte indikator indicador indicateur";
const BREAKDOWN: &str = "sex gender age item subject product commodity category type kind class sector \
                         industry activity cause group scenario variant freq frequency";
const PLACE: &str = "country countries nation economy geo geography geoid area region state province county \
                     district municipality city town village place location loc site station sensor device \
                     shop store branch outlet airport entity iso fips zip zipcode postcode nuts tract land \
                     pays pais país origin destination reporter partner";
const TIME: &str = "year yr quarter month week day hour date time datetime timestamp period";
const REMARK: &str = "flag flags footnote footnotes note notes comment comments remark remarks status source \
                      symbol decimals qualifier";
/// Numbers that go with a value or with its place, and are no measurement of their own.
const ANCILLARY: &str = "lat latitude lon long lng longitude elevation altitude low lower high upper min max \
                         se error ci moe margin";
/// Labels for the sum of a breakdown, and what may follow "all" or "both" in one.
const TOTAL: &str = "total totals all overall _t insgesamt totale totaal ensemble";
const TOTAL_OF: &str =
    "ages sexes genders races persons people items types categories causes industries sectors";
/// Words that tell a code from the name of the same thing.
const CODE: &str = "code codes id key no nr iso fips zip zipcode postcode geoid";
const NAME: &str = "name label title description desc";

/// A column's name, in lowercase words.
pub(super) struct Name(Vec<String>);

impl Name {
    pub(super) fn new(name: &str) -> Self {
        let (mut spaced, mut previous) = (String::new(), ' ');
        // What stands in brackets, as in "Area Code (M49)", only qualifies the name.
        for letter in name.chars().take_while(|&letter| letter != '(') {
            if letter.is_uppercase() && previous.is_lowercase() {
                spaced.push(' ');
            }
            spaced.extend(if letter.is_alphabetic() { letter } else { ' ' }.to_lowercase());
            previous = letter;
        }
        Self(spaced.split_whitespace().map(str::to_owned).collect())
    }

    pub(super) fn is_code(&self) -> bool {
        self.0.last().is_some_and(|word| has(CODE, word))
    }

    pub(super) fn is_ancillary(&self) -> bool {
        self.0.iter().any(|word| has(ANCILLARY, word))
    }

    pub(super) fn meaning(&self) -> Meaning {
        let is_content = |word: &&str| has(PLACE, word) || !(has(CODE, word) || has(NAME, word));
        let words: Vec<&str> = self.0.iter().map(String::as_str).filter(is_content).collect();
        let any = |list| words.iter().any(|word| has(list, word));
        let only = |list, beside| any(list) && words.iter().all(|word| has(list, word) || has(beside, word));
        let last = |list| words.last().is_some_and(|word| has(list, word));
        match () {
            () if only(UNIT, BESIDE_UNIT) => Meaning::Unit,
            () if only(VALUE, BESIDE_VALUE) && words.len() == self.0.len() => Meaning::Value,
            () if last(REMARK) => Meaning::Remark,
            () if last(TIME) && !words.contains(&"per") => Meaning::Time,
            // Eurostat has indic_de, indic_is and many more.
            () if last(INDICATOR) || words.first() == Some(&"indic") => Meaning::Indicator,
            () if last(BREAKDOWN) => Meaning::Breakdown,
            () if any(PLACE) => Meaning::Place,
            () => Meaning::Unknown,
        }
    }
}

/// Whether a label of a breakdown stands for all its others together.
pub(super) fn is_total(label: &str) -> bool {
    let label = label.to_lowercase();
    // "All other" is a part, and so is "total knee replacement".
    has(TOTAL, &label)
        || (label.strip_prefix("all ").or(label.strip_prefix("both "))).is_some_and(|of| has(TOTAL_OF, of))
}

fn has(list: &str, word: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|listed| listed == word.as_bytes())
}

/// Whether these names alone suggest a table of indicators.
pub(crate) fn suggest_indicators<'a>(names: impl IntoIterator<Item = &'a str>) -> bool {
    names.into_iter().any(|name| matches!(Name::new(name).meaning(), Meaning::Value | Meaning::Indicator))
}
