//! What a column's dates show only together.

use super::*;

fn dates(cells: &[&str], flags: &[(&str, &str)]) -> Read {
    read_with(&Source::text(format!("opened\n{}\n", cells.join("\n")).as_bytes()), flags).unwrap()
}

#[test]
fn years_of_two_digits_lie_together() {
    for (cells, years, warned) in [
        (&["7/21/62", "7/21/88", "7/21/06"][..], &[1962, 1988, 2006][..], Some("1962 to 2006")),
        (&["7/21/50", "7/21/68"], &[1950, 1968], Some("1950 to 1968")),
        (&["7/21/25", "7/21/45", "7/21/70", "7/21/95"], &[1925, 1945, 1970, 1995], Some("1925 to 1995")),
        (&["7/21/24", "7/21/39", "7/21/54"], &[2024, 2039, 2054], Some("2024 to 2054")),
        (&["7/21/69", "7/21/39"], &[1969, 2039], None),
    ] {
        let found = dates(cells, &[]);
        assert_eq!(found.keys[0], Vec::from_iter(years.iter().map(|year| format!("{year}-07-21"))));
        match warned {
            Some(range) => found.assert_warns(&[range, "--first-year"]),
            None => assert!(found.warnings.is_empty()),
        }
    }
}

#[test]
fn the_first_year_can_be_given() {
    let found = dates(&["7/21/62", "7/21/06"], &[("first-year", "2000")]);
    assert_eq!(
        (&found.keys[0][..], found.warnings.len()),
        (&["2062-07-21", "2006-07-21"].map(String::from)[..], 0)
    );
    assert_mentions(&ReadOptions::default().set("first-year", "30").unwrap_err(), &["a year such as"]);
}

#[test]
fn a_late_year_moves_the_century_of_the_early_ones() {
    let cells = [&["7/21/75"; 70_000][..], &["7/21/60"]].concat();
    assert_eq!(dates(&cells, &[]).keys[0][69_999..], ["1975-07-21", "1960-07-21"]);
}

#[test]
fn dates_that_all_have_a_one_in_one_place_begin_months() {
    let expected = ["2019-01-01", "2019-04-01", "2019-07-01", "2020-10-01"];
    for cells in [
        ["1/1/2019", "4/1/2019", "7/1/2019", "10/1/2020"],
        ["01/01/2019", "01/04/2019", "01/07/2019", "01/10/2020"],
    ] {
        let found = dates(&cells, &[]);
        assert_eq!(found.keys[0], expected);
        found.assert_warns(&["first days of months", "--date-order"]);
    }
    let one_january = ["1/1/2019", "1/2/2019", "1/3/2019", "1/4/2019"];
    dates(&one_january, &[]).assert_warns(&["read as text"]);
}
