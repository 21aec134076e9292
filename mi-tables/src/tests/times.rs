//! Times, their periods and their grains.

use arrow_array::{Int32Array, Int64Array, StringArray, TimestampSecondArray};
use jiff::ToSpan;
use jiff::civil::{Date, Weekday, date};
use mi_core::KeyColumn;

use super::*;

/// The first column's grain and times, and the warnings.
fn times_of(source: &Source, flags: &[(&str, &str)]) -> (Option<Grain>, Vec<Option<Time>>, Vec<String>) {
    let scan = source.scan(&options(flags), |table| {
        let (grain, mut times) = (table.columns()[0].time, Vec::new());
        while let Some(batch) = table.next_batch()? {
            assert_eq!(batch.times(0).map(|found| times.extend(found)).is_ok(), grain.is_some());
        }
        Ok::<_, TableError>((grain, times))
    });
    let ((grain, times), warnings) = scan.unwrap();
    (grain, times, warnings)
}

fn text(name: &str, cells: impl IntoIterator<Item = impl ToString>) -> Source {
    let rows = cells.into_iter().map(|cell| cell.to_string() + "\ta\n");
    Source::text(format!("{name}\tother\n{}", rows.collect::<String>()).as_bytes())
}

fn typed(name: &str, column: ArrayRef) -> Source {
    stream(vec![RecordBatch::try_from_iter([(name, column)]).unwrap()])
}

/// The keys of the times' periods, with spaces between them.
fn keys(times: &[Option<Time>], grain: Grain) -> String {
    let mut keys = KeyColumn::new(KeyRules::Loose);
    for time in times {
        match time {
            Some(time) => grain.push_key(time.period(grain), &mut keys),
            None => keys.push_missing(),
        }
    }
    (0..keys.len()).map(|row| keys.get(row).unwrap_or("?")).collect::<Vec<_>>().join(" ")
}

/// The column's grain, and its keys at that grain.
fn periods(source: &Source) -> Option<(Grain, String)> {
    let (grain, times, warnings) = times_of(source, &[]);
    assert_eq!(warnings, [""; 0]);
    Some((grain?, keys(&times, grain?)))
}

/// The grain that the values show, which must not depend on how they are split.
fn shown(cells: impl IntoIterator<Item = impl ToString>) -> Grain {
    let (_, times, _) = times_of(&text("t", cells), &[]);
    let [mut whole, mut first, mut second] = [(); 3].map(|()| GrainFinder::default());
    whole.see(&times);
    first.see(&times[..times.len() / 2]);
    second.see(&times[times.len() / 2..]);
    second.merge(&postcard::from_bytes(&postcard::to_allocvec(&first).unwrap()).unwrap());
    assert_eq!(whole.grain(), second.grain());
    whole.grain().unwrap()
}

#[test]
fn periods_agree_with_the_calendar() {
    for day in date(1599, 1, 1).series(97.days()).take(3000) {
        let time = Time::new(day.duration_since(date(1970, 1, 1)).as_nanos(), 0, Grain::Day).unwrap();
        let (year, month) = (i64::from(day.year()), i64::from(day.month()) - 1);
        let found = [Grain::Year, Grain::Quarter, Grain::Month].map(|grain| time.period(grain));
        assert_eq!(found, [year, 4 * year + month / 3, 12 * year + month]);
        assert_eq!(keys(&[Some(time)], Grain::Month), day.first_of_month().to_string());
    }
}

#[test]
fn a_grain_is_parsed_from_its_name() {
    assert!(Grain::ALL.iter().all(|&grain| grain.to_string().parse().ok() == Some(grain)));
    assert_mentions(&"decade".parse::<Grain>().unwrap_err(), &["--grain", "\"decade\"", "quarter"]);
}

#[test]
fn periods_are_read_in_every_usual_spelling() {
    let months = [
        "2005-01|2005-12",
        "2005/1|2005/12",
        "2005M01|2005M12",
        "2005-M01|2005m12",
        "Jan 2005|December 2005",
        "2005 Jan|2005 DEC",
        "Jan-05|Dec-05",
        "01/2005|12/2005",
        "2005年1月|2005年12月",
        "200501|200512",
    ];
    let quarters =
        ["2005-Q1|2005-Q4", "2005 Q1|2005Q4", "Q1 2005|Q4-2005", "1Q05|4Q 2005", "2005Q1 [2005Q1]|2005q4"];
    let years = ["2005|2006", "2005.0|2006.0", "2005 [YR2005]|2006 [YR2006]", "Y2005|Y2006"];
    let cases: [(&[&str], _, _); 5] = [
        (&months, Grain::Month, "2005-01-01 2005-12-01"),
        (&quarters, Grain::Quarter, "2005-01-01 2005-10-01"),
        (&years, Grain::Year, "2005 2006"),
        (&["20050131|20051201", "2005-01-31|2005-12-01"], Grain::Day, "2005-01-31 2005-12-01"),
        (&["2005013100|2005013123"], Grain::Hour, "2005-01-31 2005-01-31T23:00:00Z"),
    ];
    for (spellings, grain, expected) in cases {
        for cells in spellings {
            assert_eq!(periods(&text("period", cells.split('|'))), Some((grain, expected.into())), "{cells}");
        }
    }
}

#[test]
fn periods_keep_their_written_keys() {
    assert_eq!(
        read("t,u,v\n2005-Q1,20050131,2005 Jan\n2005-Q2,20050201,2005 Feb\n").keys,
        [["2005-q1", "2005-q2"], ["20050131", "20050201"], ["2005 jan", "2005 feb"]]
    );
}

#[test]
fn what_only_resembles_a_time_is_none() {
    let cases = [
        ("id", "200501|200512"),
        ("x", "1999|2500"),
        ("x", "2005|2005"),
        ("x", "0|2005|2006"),
        ("year", "1|2|3"),
        ("cost per year", "1200|2400"),
        ("time", "930|1745|2359"),
        ("x", "20050131|20050132"),
        ("x", "2005.01|2005.02"),
        ("x", "Jan-01|Jan-31"),
        ("x", "Jun-01|Jun-15|Jul-01"),
        ("x", "Jun-01|Jun-02|Jun-03"),
        ("x", "2000-1|2000-2|2001-1"),
        ("x", "2005 kg|2006 kg"),
        ("x", "02005|02006"),
    ];
    for (name, cells) in cases {
        assert_eq!(times_of(&text(name, cells.split('|')), &[]).0, None, "{name} {cells}");
    }
    for flag in ["labels", "numbers"] {
        assert_eq!(times_of(&text("year", [2005, 2006]), &[(flag, "year")]).0, None);
    }
}

#[test]
fn typed_numbers_and_strings_are_times_too() {
    let years = typed("birthYear", array(Int32Array::from(vec![Some(-10_000), None, Some(2020)])));
    assert_eq!(periods(&years), Some((Grain::Year, "-10000 ? 2020".into())));
    let days = typed("x", array(StringArray::from(vec!["20050131"])));
    assert_eq!(periods(&days), Some((Grain::Day, "2005-01-31".into())));
    for (freq, grain, key) in [
        ("M", Grain::Month, "1972-08-01"),
        ("Q-DEC", Grain::Quarter, "1977-10-01"),
        ("Y-DEC", Grain::Year, "2001"),
    ] {
        let metadata = std::collections::HashMap::from([
            ("ARROW:extension:name".to_owned(), "pandas.period".to_owned()),
            ("ARROW:extension:metadata".to_owned(), format!(r#"{{"freq": "{freq}"}}"#)),
        ]);
        let field =
            arrow_schema::Field::new("p", arrow_schema::DataType::Int64, true).with_metadata(metadata);
        let schema = arrow_schema::Schema::new(vec![field]).into();
        let batch = RecordBatch::try_new(schema, vec![array(Int64Array::from(vec![31]))]).unwrap();
        assert_eq!(periods(&stream(vec![batch])), Some((grain, key.into())));
    }
}

#[test]
fn a_column_of_several_grains_is_read_at_its_commonest() {
    let (grain, times, warnings) = times_of(&text("t", ["2005", "2005 Q1", "2005 JAN", "2005 FEB"]), &[]);
    assert_eq!((grain, keys(&times, Grain::Month)), (Some(Grain::Month), "? ? 2005-01-01 2005-02-01".into()));
    assert_mentions(&warnings[0], &["months", "2 values", "--labels"]);
}

#[test]
fn an_instant_belongs_to_its_local_date_and_to_one_hour_everywhere() {
    let (_, times, _) = times_of(&text("t", ["2020-01-01T00:30+09:00", "2019-12-31T10:30-05:00"]), &[]);
    assert_eq!(keys(&times, Grain::Day), "2020-01-01 2019-12-31");
    assert_eq!(keys(&times, Grain::Year), "2020 2019");
    assert_eq!(keys(&times, Grain::Hour), "2019-12-31T15:00:00Z 2019-12-31T15:00:00Z");
    let (_, times, _) = times_of(&text("t", ["2020-01-01T16:00+05:30", "2020-01-01T16:59+05:30"]), &[]);
    assert_eq!(times[0].unwrap().period(Grain::Hour), times[1].unwrap().period(Grain::Hour));
    // 23:00 UTC on 1 January and on 1 July 2020.
    let zoned = |zone: &str| {
        let instants = TimestampSecondArray::from(vec![1_577_919_600, 1_593_644_400]).with_timezone(zone);
        let (_, times, warnings) = times_of(&typed("t", array(instants)), &[]);
        (keys(&times, Grain::Day), warnings.len())
    };
    assert_eq!(zoned("Europe/London"), ("2020-01-01 2020-07-02".into(), 0));
    assert_eq!(zoned("+01:00"), ("2020-01-02 2020-07-02".into(), 0));
    assert_eq!(zoned("Mars/Olympus"), ("2020-01-01 2020-07-01".into(), 1));
}

#[test]
fn midnights_of_the_east_that_are_stored_as_utc_get_a_warning() {
    let warnings = |clock: &str| {
        times_of(&text("t", (10..20).map(|day| format!("2020-01-{day}T{clock}"))), &[]).2.concat()
    };
    assert_mentions(&warnings("23:00:00Z"), &["23:00", "a day early"]);
    assert_mentions(&warnings("18:30+00:00"), &["18:30"]);
    assert_eq!(["23:00:00", "05:00Z", "12:00Z", "23:00+01:00"].map(warnings), [""; 4]);
}

#[test]
fn a_column_called_time_may_begin_with_early_years() {
    let years = text("time", [1].into_iter().chain(1990..2010));
    assert!(periods(&years).is_some_and(|(grain, keys)| grain == Grain::Year && keys.starts_with("1 1990")));
}

#[test]
fn values_show_their_grain() {
    let every = |months: i32, from: i8| date(2001, from, 1).series(months.months()).take(24);
    let business = |mut day: Date| {
        while matches!(day.weekday(), Weekday::Saturday | Weekday::Sunday) {
            day -= 1.day();
        }
        day
    };
    for (months, grain) in [(1, Grain::Month), (3, Grain::Quarter), (12, Grain::Year)] {
        assert_eq!(shown(every(months, 1)), grain);
        assert_eq!(shown(every(months, months as i8).map(Date::last_of_month)), grain);
        assert_eq!(shown(every(months, months as i8).map(|day| business(day.last_of_month()))), grain);
    }
    assert_eq!(shown(every(1, 1).map(|day| day + 14.days())), Grain::Month);
    assert_eq!(shown(["2020-01-02T00:00+09:00", "2020-01-03T00:00+09:00"]), Grain::Day);
    assert_eq!(shown(["2020-01-02 01:00", "2020-01-02 05:00"]), Grain::Hour);
    assert_eq!(shown(["2020-01-02 01:51", "2020-01-02 02:51", "2020-01-02 03:51"]), Grain::Hour);
    assert_eq!(shown(["2005-Q1"]), Grain::Quarter);
    assert_eq!(GrainFinder::default().grain(), None);
}

#[test]
fn a_column_is_never_called_coarser_than_it_is() {
    assert_eq!(shown(["2020-01-01", "2021-01-01"]), Grain::Day);
    assert_eq!(shown(["2020-01-01", "2020-02-01", "2020-03-01", "2020-03-31"]), Grain::Day);
    assert_eq!(shown(date(2020, 1, 1).series(1.week()).take(60)), Grain::Day);
    assert_eq!(shown(date(2001, 12, 15).series(1.year()).take(20)), Grain::Day);
    assert_eq!(shown(["2020-01-01T15:00Z", "2020-01-02T15:00Z", "2020-01-03T15:00Z"]), Grain::Hour);
    assert_eq!(shown(["2020-01-02 01:51", "2020-01-02 02:51", "2020-01-02 02:58"]), Grain::Exact);
}

#[test]
fn later_rows_overturn_a_guess_of_years() {
    let cells = (0..HEAD + 1).map(|row| if row < HEAD { 1990 + row % 20 } else { 7 });
    assert_eq!(times_of(&text("x", cells), &[]).0, None);
}

#[test]
fn spare_zeros_count_in_exact_keys_but_not_in_those_of_format_1() {
    for (format_1_keys, expected) in
        [(false, ["337.3", "337.30", "01.5", "7"]), (true, ["337.3", "337.3", "1.5", "7"])]
    {
        let read = ReadOptions { format_1_keys, ..ReadOptions::default() };
        let source = text("k", ["337.3", "337.30", "01.5", "7.0"]);
        let (keys, _) =
            source.scan(&read, |table| table.next_batch()?.unwrap().keys(0, KeyRules::Exact)).unwrap();
        assert_eq!([0, 1, 2, 3].map(|row| keys.get(row).unwrap()), expected);
    }
}
