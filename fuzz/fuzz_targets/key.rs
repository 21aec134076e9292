//! Any text makes a key, and keys that are equal under exact rules are equal under loose ones.
//! Keys that arrive packed equal those that arrive one by one.
#![no_main]

use mi_core::{KeyColumn, KeyRules};

fn canonical(rules: KeyRules, text: &str) -> String {
    KeyColumn::from_text(rules, [text]).get(0).unwrap_or_default().to_owned()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let exact = canonical(KeyRules::Exact, text);
    assert_eq!(canonical(KeyRules::Exact, &exact), exact);
    assert_eq!(canonical(KeyRules::Loose, &exact), canonical(KeyRules::Loose, text));

    let (mut packed, keys) = (KeyColumn::new(KeyRules::Loose), text.split_inclusive('|'));
    let ends = keys.clone().scan(0, |end, key| {
        *end += key.len();
        Some(*end)
    });
    packed.push_packed(text, &[0].into_iter().chain(ends).collect::<Vec<usize>>()).unwrap();
    assert_eq!(packed, KeyColumn::from_text(KeyRules::Loose, keys));
});
