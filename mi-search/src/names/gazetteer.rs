//! The countries and the US states, by their names and codes.

use std::sync::LazyLock;

use celes::{Country, LookupTable};
use foldhash::HashMap;

use super::plain::Plain;
use super::{slips, variants};

/// The ISO number of a country, or the FIPS code of a state.
pub(super) type Place = u16;

pub(super) static COUNTRIES: LazyLock<Gazetteer> = LazyLock::new(countries);
pub(super) static STATES: LazyLock<Gazetteer> = LazyLock::new(states);

/// No name of a place has more bytes.
const LONGEST: usize = 80;

/// The places of one kind.
#[derive(Default)]
pub(super) struct Gazetteer {
    /// In upper case. Numbers have no leading zeros.
    codes: HashMap<String, Place>,
    /// By their words in order without spaces, and sorted. `None` marks a name that must not match.
    joined: HashMap<String, Option<Place>>,
    sorted: HashMap<String, Option<Place>>,
    titles: Vec<&'static str>,
    /// Places whose name is another place's under another title, as with the two Congos.
    told_by_title: Vec<Place>,
}

/// Whether this is a name of a country or a state.
pub(super) fn is_name(name: &Plain) -> bool {
    COUNTRIES.by_name(name).or_else(|| STATES.by_name(name)).is_some()
}

impl Gazetteer {
    /// The place with this code or name.
    pub(super) fn find(&self, name: &Plain) -> Option<Place> {
        self.by_code(name.written).or_else(|| self.by_name(name))
    }

    /// The one place whose name this is but for a slip.
    pub(super) fn find_misspelled(&self, name: &Plain) -> Option<Place> {
        let joined = name.joined();
        if name.is_code() || joined.len() < 6 || is_name(name) {
            return None;
        }
        let mut close = (self.joined.iter())
            .filter(|(known, _)| known.len() >= 6 && slips::are_alike(known, &joined))
            .map(|(_, &place)| place);
        let first = close.next()?;
        if close.all(|place| place == first) { first } else { None }
    }

    fn by_code(&self, code: &str) -> Option<Place> {
        let code = code.trim();
        if code.len() > 6 {
            return None;
        }
        let code = match whole_number(code) {
            Some(number) => number.to_string(),
            None if code.contains(char::is_numeric) => return None,
            None => code.replace('.', "").to_ascii_uppercase(),
        };
        self.codes.get(&code).copied()
    }

    fn by_name(&self, name: &Plain) -> Option<Place> {
        if name.text.len() > LONGEST {
            return None;
        }
        if let Some(&known) = self.joined.get(&name.words().collect::<String>()) {
            return known;
        }
        let sorted = name.sorted();
        if let Some(&known) = self.sorted.get(&sorted) {
            return known;
        }
        let bare: Vec<&str> = sorted.split(' ').filter(|word| !self.titles.contains(word)).collect();
        let titled = self.sorted.get(&bare.join(" ")).copied().flatten();
        titled.filter(|place| !self.told_by_title.contains(place)).or_else(|| self.by_two_names(name.written))
    }

    /// `Myanmar (Burma)`.
    fn by_two_names(&self, name: &str) -> Option<Place> {
        let (first, second) = name.trim_end().strip_suffix(')')?.split_once('(')?;
        let place = self.find(&Plain::new(first))?;
        (self.find(&Plain::new(second)) == Some(place)).then_some(place)
    }

    fn add_codes(&mut self, codes: &[&str], place: Place) {
        self.codes.insert(place.to_string(), place);
        self.codes.extend(codes.iter().map(|code| (code.to_string(), place)));
    }

    /// A later entry replaces an earlier one.
    fn add_names(&mut self, names: &str, place: Option<Place>) {
        for name in names.split('|').map(Plain::new) {
            self.joined.insert(name.words().collect(), place);
            self.sorted.insert(name.sorted(), place);
        }
    }
}

/// The value of a small whole number such as `4`, `004` or `4.0`.
pub(super) fn whole_number(text: &str) -> Option<u16> {
    let digits = text.trim().strip_suffix(".0").unwrap_or(text.trim());
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}

fn countries() -> Gazetteer {
    let mut all = Gazetteer { titles: variants::COUNTRY_TITLES.split(' ').collect(), ..Gazetteer::default() };
    let countries = Country::get_countries();
    for country in &countries {
        for alias in country.aliases.iter() {
            all.add_names(&spaced(alias), Some(country.value as Place));
        }
    }
    // These come second because `Samoa` is also listed as an alias of American Samoa.
    for country in &countries {
        all.add_codes(&[country.alpha2, country.alpha3], country.value as Place);
        all.add_names(country.long_name, Some(country.value as Place));
    }
    for (code, names) in variants::COUNTRIES {
        all.add_names(names, all.by_code(code));
    }
    all.add_names(variants::NOT_COUNTRIES, None);
    all.told_by_title = ["CHN", "COG", "KOR"].iter().filter_map(|code| all.by_code(code)).collect();
    all
}

fn states() -> Gazetteer {
    let mut all = Gazetteer { titles: variants::STATE_TITLES.split(' ').collect(), ..Gazetteer::default() };
    for &(fips, postal, names) in variants::STATES {
        all.add_codes(&[postal, &format!("US-{postal}")], fips);
        all.add_names(names, Some(fips));
    }
    all
}

/// `celes` writes its aliases as `SouthKorea`.
fn spaced(alias: &str) -> String {
    alias.chars().flat_map(|c| c.is_uppercase().then_some(' ').into_iter().chain([c])).collect()
}
