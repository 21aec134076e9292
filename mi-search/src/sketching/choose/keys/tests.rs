//! Tables of the shapes that people have, and the keys that they expect.

use mi_core::mix;
use mi_tables::Shared;

use super::*;
use crate::Stored;
use crate::sketching::decode::Hashes;

/// A column's name, and its value as a function of the row. It is text if its name is in capitals,
/// and boolean if that begins with `is_`.
type Column = (String, Box<dyn Fn(u64) -> u64>);

fn column(name: &str, value: impl Fn(u64) -> u64 + 'static) -> Column {
    (name.to_owned(), Box::new(value))
}

/// Columns of whole numbers drawn from 0 to 499.
fn counts(count: u64) -> Vec<Column> {
    (0..count).map(|at| column(&format!("n{at}"), move |row| mix(row, at) % 500)).collect()
}

/// What is found in 2,000 rows of the columns.
fn found(columns: &[Column]) -> FoundKeys {
    let hashes = |(_, value): &Column| {
        Hashes::new(Shared::unshared((0..2000).map(|row| mix(value(row), 0)).collect()))
    };
    let hashes: Vec<Hashes> = columns.iter().map(hashes).collect();
    let profile = |(at, (name, _)): (usize, &Column)| {
        let stored = match name {
            _ if name.starts_with("is_") => Stored::Boolean,
            _ if name.chars().all(char::is_uppercase) => Stored::Text,
            _ => Stored::Integer,
        };
        Profile::new(at, name, stored, hashes[at].coded())
    };
    find(columns.iter().enumerate().map(profile).collect(), super::budget(columns.len()))
}

fn keys(columns: impl IntoIterator<Item = Column>) -> Vec<String> {
    let columns: Vec<Column> = columns.into_iter().collect();
    let names = |key: &Vec<usize>| key.iter().map(|&at| columns[at].0.as_str()).collect::<Vec<_>>().join(",");
    found(&columns).keys.iter().map(names).collect()
}

#[track_caller]
fn assert_finds(columns: impl IntoIterator<Item = Column>, expected: &[&str]) {
    let keys = keys(columns);
    assert!(expected.iter().all(|key| keys.iter().any(|found| found == key)), "{keys:?}");
}

#[test]
fn a_grid_is_found_behind_counts_that_identify_rows_by_luck() {
    let grid = || [column("a", |row| row / 20), column("b", |row| row % 20)];
    assert_finds(counts(14).into_iter().chain(grid()), &["a,b", "a", "b", "n0", "n13"]);
    assert_finds(counts(498).into_iter().chain(grid()), &["a,b", "a", "b"]);
}

#[test]
fn a_sparse_key_of_unnamed_numbers_is_found() {
    assert_finds(
        [column("a", |row| mix(row, 70) % 300), column("b", |row| mix(row, 71) % 300)]
            .into_iter()
            .chain(counts(5)),
        &["a,b"],
    );
}

#[test]
fn a_single_year_joins_with_the_country_past_flags_that_are_mostly_zero() {
    let flags =
        (0..4).map(|at| column(&format!("flag{at}"), move |row| u64::from(mix(row, at).is_multiple_of(20))));
    assert_finds(flags.chain([column("C", |row| row), column("jahr", |_| 2020)]), &["C,jahr"]);
}

#[test]
fn a_table_sorted_by_two_parts_of_its_key_joins_on_all_three() {
    assert_finds(
        [column("a", |_| 2000), column("B", |_| 1), column("c", |row| row)].into_iter().chain(counts(2)),
        &["a,B,c", "a,c"],
    );
}

#[test]
fn events_and_fine_panels_join_on_a_thing_and_a_time() {
    let drawn = |name, values: u64| column(name, move |row| mix(row, values) % values);
    assert_finds([column("TXN", |row| row), drawn("S", 20), drawn("date", 30)], &["S,date"]);
    let panel = [drawn("NAME", 9), drawn("SEX", 2), drawn("age", 10), drawn("country", 9), drawn("year", 8)];
    assert_finds(panel, &["country,year"]);
    assert_finds(
        [drawn("O", 3), column("year", |_| 2013), drawn("month", 12), drawn("day", 28)],
        &["year,month,day", "O,year,month"],
    );
}

#[test]
fn a_triple_brings_its_pairs_and_a_unique_column_is_not_extended() {
    let keys = keys([
        column("A", |row| row % 2),
        column("b", |row| row / 2 % 25),
        column("c", |row| row / 50),
        column("d", |row| row),
    ]);
    assert_eq!(keys, ["A", "b", "c", "d", "A,b,c", "A,b", "A,c", "b,c"]);
}

#[test]
fn a_wide_table_gets_few_keys_and_among_them_its_last_column() {
    for (width, most) in [(100, 40), (500, 8), (1500, 3)] {
        let keys = keys(counts(width - 1).into_iter().chain([column("serial", |row| row)]));
        assert!(keys.len() == most && keys.contains(&"serial".to_owned()), "{keys:?}");
    }
}

#[test]
fn a_column_that_never_repeats_within_a_key_has_no_mode_there() {
    let panel = || vec![column("C", |row| row / 20), column("y", |row| row % 20)];
    let more = [column("U", |row| row), column("R", |row| row / 400)];
    assert_eq!(
        found(&panel().into_iter().chain(more).collect::<Vec<_>>()).modeless,
        [(0, 1), (0, 2), (1, 0), (1, 2), (3, 2)]
    );
    assert_eq!(found(&panel().into_iter().chain([column("k", |_| 7)]).collect::<Vec<_>>()).modeless, []);
}

#[test]
fn a_boolean_completes_a_key_however_far_right_it_stands() {
    let flag = || [column("is_open", |row| row % 2)];
    assert_finds(
        counts(14).into_iter().chain([column("date", |row| row / 2)]).chain(flag()),
        &["date,is_open"],
    );
    let panel = [column("S", |row| row / 2 % 20), column("date", |row| row / 40)];
    assert_finds(panel.into_iter().chain(counts(14)).chain(flag()), &["S,date,is_open", "S,date"]);
    assert_eq!(keys([column("date", |row| row / 50)].into_iter().chain(flag())), ["date", "date,is_open"]);
}

#[test]
fn a_boolean_that_splits_rows_by_luck_changes_no_key() {
    for values in [3000, 6000, 12_000, 25_000, 50_000] {
        let table = || [column("U", |row| row), column("n", move |row| mix(row, 9) % values)];
        let flags = (0..6).map(|at| column(&format!("is_{at}"), move |row| mix(row, at) % 2));
        assert_eq!(keys(table().into_iter().chain(flags)), keys(table()), "{values}");
    }
}
