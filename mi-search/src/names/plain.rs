//! The plain form of a name: without accents, case, punctuation or abbreviations.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name, and its plain form.
pub(super) struct Plain<'a> {
    /// The name as it was given.
    pub(super) written: &'a str,
    /// Its words, with one space between them. A number such as `2007-08` is one word.
    pub(super) text: String,
}

impl<'a> Plain<'a> {
    pub(super) fn new(written: &'a str) -> Self {
        let split = split(&fold(written));
        let mut text = String::with_capacity(split.len());
        let mut words = split.split_ascii_whitespace().peekable();
        let is_initial = |word: &str| matches!(word.as_bytes(), [b'a'..=b'z']);
        let mut after_initial = false;
        while let Some(word) = words.next() {
            // `U.S.A.` is one word, and its `S` is not `South`.
            let continues = after_initial && is_initial(word);
            after_initial = is_initial(word);
            let in_initials = continues || after_initial && words.peek().is_some_and(|next| is_initial(next));
            if !continues && !text.is_empty() {
                text.push(' ');
            }
            text.push_str(match word {
                _ if in_initials || word.len() == split.len() => word,
                "under" if words.peek().is_some_and(|next| next.starts_with(char::is_numeric)) => "u",
                "is" if words.peek().is_none() => "island",
                _ => usual(word),
            });
        }
        Self { written, text }
    }

    /// The words, but for those that names have or lack at will.
    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        self.text.split_ascii_whitespace().filter(|word| !matches!(*word, "the" | "of" | "and"))
    }

    /// A form that is the same however the name is spaced.
    pub(super) fn joined(&self) -> String {
        self.text.replace(' ', "")
    }

    /// A form that is the same in any order of the words.
    pub(super) fn sorted(&self) -> String {
        let mut words: Vec<&str> = self.words().collect();
        words.sort_unstable();
        words.join(" ")
    }

    /// Whether another order would say something else: `JFK-LAX`, `Leeds to York`, `Block 1 Unit 2`.
    pub(super) fn has_fixed_order(&self) -> bool {
        !self.written.trim().contains(|c: char| c.is_whitespace() || c == ',')
            || self.words().any(|word| matches!(word, "to" | "v" | "vs" | "versus" | ">"))
            || self.words().filter(|word| word.starts_with(char::is_numeric)).count() > 1
    }

    /// Whether this is a code such as `c12x`, `AB-1043` or `KJFK`, whose neighbours are other things.
    pub(super) fn is_code(&self) -> bool {
        let written = self.written.trim();
        let is_word = |part: &str| !part.contains(char::is_numeric) && part.chars().count() >= 4;
        if written.contains(char::is_whitespace) {
            return !written.split_whitespace().any(is_word);
        }
        !is_word(written)
            || written.contains(['_', '@', '/', ':'])
            || written.len() <= 6 && !written.contains(char::is_lowercase)
    }

    /// Whether anything but its plain form can match it. An acronym may have a remark: `ITV (network)`.
    pub(super) fn may_vary(&self) -> bool {
        let is_acronym = self.text.len() >= 3 && self.text.chars().all(char::is_alphabetic);
        self.text.len() <= LONGEST && (is_acronym || !self.is_code())
    }

    /// Whether the two have different words that share an abbreviation, as `County` and `Company` do.
    pub(super) fn contradicts(&self, other: &Plain) -> bool {
        let says = |name: &Plain, word: &str| name.written.to_lowercase().contains(word);
        SHARED_ABBREVIATIONS.iter().any(|&(short, first, second)| {
            let senses = |name| (says(name, first), says(name, second));
            self.words().any(|word| word == short)
                && matches!(
                    (senses(self), senses(other)),
                    ((true, false), (false, true)) | ((false, true), (true, false))
                )
        })
    }
}

/// Longer texts are not names.
const LONGEST: usize = 300;

const SHARED_ABBREVIATIONS: [(&str, &str, &str); 3] =
    [("co", "county", "company"), ("dr", "doctor", "drive"), ("st", "saint", "street")];

/// Lower case without accents or apostrophes. The marks of other scripts are letters, and stay.
fn fold(name: &str) -> Vec<char> {
    let mut folded = Vec::with_capacity(name.len());
    let push = |c: char| match c {
        '\'' | '`' | '‘' | '’' | 'ʻ' | 'ʼ' | '\u{300}'..='\u{36f}' => {}
        'ß' => folded.extend(['s', 's']),
        'æ' => folded.extend(['a', 'e']),
        'œ' => folded.extend(['o', 'e']),
        'þ' => folded.extend(['t', 'h']),
        'đ' | 'ð' => folded.push('d'),
        'ħ' => folded.push('h'),
        'ı' => folded.push('i'),
        'ł' => folded.push('l'),
        'ø' => folded.push('o'),
        'ς' => folded.push('σ'),
        '‐'..='―' | '−' => folded.push('-'),
        _ => folded.push(c),
    };
    if name.is_ascii() {
        name.trim().chars().map(|c| c.to_ascii_lowercase()).for_each(push);
    } else {
        name.trim().nfkd().flat_map(char::to_lowercase).for_each(push);
    }
    folded
}

/// Puts spaces for punctuation, and around numbers. Signs with a meaning stay: `C++`, `A-`, `< 5`, `1.5`.
fn split(name: &[char]) -> String {
    let mut text = String::with_capacity(name.len() + 4);
    for (at, &c) in name.iter().enumerate() {
        let before = at.checked_sub(1).map_or(' ', |at| name[at]);
        let after = name.get(at + 1).copied().unwrap_or(' ');
        if c.is_alphanumeric() || !c.is_ascii() && is_combining_mark(c) {
            if before.is_alphanumeric() && before.is_numeric() != c.is_numeric() {
                text.push(' ');
            } else if c.is_numeric() && !before.is_numeric() && text.trim_end().ends_with(char::is_numeric) {
                // Without a mark between them, `1 12` would be `11 2`.
                text.truncate(text.trim_end().len());
                text.push(if before == '.' { '.' } else { '-' });
            }
            text.push(c);
        } else if c == '&' {
            text.push_str(" and ");
        } else if is_sign(before, c, after) {
            text.extend([' ', c, ' ']);
        } else {
            text.push(' ');
        }
    }
    text
}

fn is_sign(before: char, c: char, after: char) -> bool {
    match c {
        '+' | '<' | '>' | '=' | '%' | '$' | '€' | '£' | '≤' | '≥' => true,
        '#' => before.is_alphabetic() && !after.is_numeric(),
        '-' => before == ' ' && after.is_numeric() || before.is_alphabetic() && after == ' ',
        '.' => before == ' ' && after.is_numeric(),
        _ => false,
    }
}

/// One spelling for a word and its abbreviations: the long one, unless two words share the short one.
fn usual(word: &str) -> &str {
    match word {
        "saint" | "street" => "st",
        "county" | "company" | "cnty" => "co",
        "doctor" | "drive" => "dr",
        "assn" | "assoc" => "association",
        "ave" => "avenue",
        "blvd" => "boulevard",
        "bros" => "brothers",
        "centre" | "ctr" => "center",
        "corp" => "corporation",
        "dem" => "democratic",
        "dept" => "department",
        "dist" => "district",
        "e" => "east",
        "fed" => "federal",
        "ft" => "fort",
        "govt" => "government",
        "grey" => "gray",
        "hosp" => "hospital",
        "hts" => "heights",
        "hwy" => "highway",
        "inc" => "incorporated",
        "inst" => "institute",
        "intl" => "international",
        "islands" | "isl" | "isls" => "island",
        "jr" => "junior",
        "ln" => "lane",
        "ltd" => "limited",
        "mfg" => "manufacturing",
        "mt" => "mount",
        "mtn" => "mountain",
        "n" => "north",
        "natl" => "national",
        "pkwy" => "parkway",
        "rd" => "road",
        "rep" => "republic",
        "s" => "south",
        "sq" => "square",
        "sr" => "senior",
        "ste" => "sainte",
        "twp" => "township",
        "univ" => "university",
        "utd" => "united",
        "w" => "west",
        _ => word,
    }
}
