//! The names of the months, in the main European languages.

use std::sync::LazyLock;

use foldhash::HashMap;
use unicode_normalization::UnicodeNormalization;

const ENGLISH: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The lists of twelve names that the GNU C Library has for these locales: short, full, and in the nominative.
macro_rules! lists {
    ($($locale:ident)*) => {
        [$({
            use pure_rust_locales::$locale::LC_TIME::{ABMON, ALT_MON, MON};
            [Some(ABMON), Some(MON), ALT_MON]
        }),*]
    };
}

/// Each name with its month, or with `None` if two languages disagree.
static NAMES: LazyLock<HashMap<String, Option<i32>>> = LazyLock::new(|| {
    let lists = lists!(
        cs_CZ da_DK de_AT de_DE el_GR es_ES fi_FI fr_FR hu_HU it_IT nb_NO nl_NL pl_PL pt_PT ro_RO ru_RU sv_SE
        tr_TR uk_UA
    );
    let listed = lists.into_iter().flatten().flatten().flat_map(|list| list.iter().copied().zip(1..));
    let mut names = HashMap::default();
    // Spreadsheets shorten März in their own way.
    for (name, month) in listed.chain([("mrz", 3), ("maerz", 3)]) {
        names.entry(plain(name)).or_insert(Some(month)).take_if(|known| *known != month);
    }
    names
});

/// A word's letters, in lower case and without accents.
fn plain(word: &str) -> String {
    word.nfd().filter(|letter| letter.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// The month that a word of three letters or more names, counted from 1. English names may be cut anywhere.
pub(crate) fn named(word: &str) -> Option<i32> {
    (3..=24).contains(&word.len()).then_some(())?;
    let begins = |name: &&str| name.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    ENGLISH.iter().position(begins).map(|at| at as i32 + 1).or_else(|| *NAMES.get(&plain(word))?)
}
