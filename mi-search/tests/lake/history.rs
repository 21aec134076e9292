//! With cut-offs, a row gets only what was known before its own.

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Span};
use mi_search::arrow_array::RecordBatch;
use mi_search::arrow_array::cast::AsArray;
use mi_search::arrow_array::types::Float64Type;
use mi_search::{ApplyOptions, AugmentOptions, AugmentReport, NoticeKind};

use super::*;

const PEOPLE: usize = 30;
const START: DateTime = date(2023, 1, 1).at(0, 0, 0, 0);

fn hour(hours: usize) -> DateTime {
    START + SignedDuration::from_hours(hours as i64)
}

fn draw(row: usize, salt: u64, below: usize) -> usize {
    (mix(row as u64, salt) % below as u64) as usize
}

fn augment(world: &World, lake: &str, flags: &[(&str, &str)]) -> (AugmentReport, RecordBatch) {
    let mut options = AugmentOptions::default();
    [("as-of", "cutoff")].iter().chain(flags).for_each(|(name, value)| options.set(name, value).unwrap());
    let (report, _, mut batches) =
        engine().augment_to_arrow(&world.query("who"), &world.lake(lake), &options).unwrap();
    (report, batches.remove(0))
}

/// Tables of every sort of time, with only the rows that were known by a cut-off. The seed decides how times are spelled.
struct Records(u64);

impl Records {
    /// The clocks of the query are an hour ahead of UTC, and where both sides have zones, those of the events are five behind.
    fn spell(&self, time: DateTime, is_query: bool) -> String {
        match (self.0 % 4, is_query) {
            (1, _) | (2, false) => format!("{time}"),
            (2 | 3, true) => format!("{time}+01:00"),
            (3, false) => format!("{}-05:00", time - SignedDuration::from_hours(6)),
            (_, true) => time.date().to_string(),
            (_, false) => format!("{time}+09:00"),
        }
    }

    fn cutoff(&self, row: usize) -> DateTime {
        let past_midnight = if self.0.is_multiple_of(4) { 0 } else { 6 * draw(row / PEOPLE, self.0, 4) };
        hour(24 * [59, 90, 91, 133, 181, 212, 243, 300][row / PEOPLE] + past_midnight)
    }

    /// Many of them lie exactly at a cut-off, or exactly a window before one.
    fn event(&self, row: usize) -> (usize, DateTime, f64) {
        let edge = self.cutoff(draw(row, 7, 8 * PEOPLE))
            - SignedDuration::from_hours(24 * 28 * draw(row, 8, 2) as i64);
        let time = if row.is_multiple_of(5) { edge } else { hour(draw(row, self.0, 8000)) };
        (draw(row, self.0 + 1, PEOPLE), time, draw(row, 3, 1000) as f64 / 8.0)
    }

    fn write(&self, world: &World, lake: &str, by: DateTime) {
        let table = |name: &str, header: &str, count: usize, row: &dyn Fn(usize) -> Option<String>| {
            let rows = Vec::from_iter((0..count).filter_map(row));
            world.write(&format!("{lake}/{name}.csv"), header, rows.len(), |at| rows[at].clone());
        };
        table("events", "who,booked,at,amount,kind", 1500, &|row| {
            let (who, time, amount) = self.event(row);
            let booked = (time - SignedDuration::from_hours(48 + draw(row, 4, 900) as i64)).date();
            (time < by)
                .then(|| format!("p{who},{booked},{},{amount},k{}", self.spell(time, false), draw(row, 5, 4)))
        });
        table("visits", "who,day,minutes", 900, &|row| {
            let day = draw(row, self.0 + 2, 330);
            (hour(24 * (day + 1)) <= by)
                .then(|| format!("p{},{},{}", row % PEOPLE, hour(24 * day).date(), uniform(row, 6)))
        });
        let has_ended = |month: usize| START + Span::new().months(month as i64 + 1) <= by;
        table("bills", "who,year,month,total", 12 * PEOPLE, &|row| {
            has_ended(row % 12).then(|| format!("p{},2023,{},{}", row / 12, row % 12 + 1, uniform(row, 9)))
        });
        let months = String::from_iter((1..=12).map(|month| format!(",2023-{month:02}")));
        table("wide", &format!("who{months}"), PEOPLE, &|who| {
            let cell = |month| {
                if has_ended(month) { format!(",{}", uniform(12 * who + month, 10)) } else { ",".to_owned() }
            };
            Some(format!("p{who}{}", String::from_iter((0..12).map(cell))))
        });
        table("people", "who,joined,plan", PEOPLE, &|who| {
            let day = 7 * who + draw(who, self.0, 7);
            (hour(24 * (day + 1)) <= by)
                .then(|| format!("p{who},{},{}", hour(24 * day).date(), ["free", "paid"][who % 2]))
        });
    }

    fn world(&self) -> World {
        let world = World::new(1);
        world.write("query.csv", "who,cutoff,y", 8 * PEOPLE, |row| {
            format!("p{},{},{}", row % PEOPLE, self.spell(self.cutoff(row), true), uniform(row, 11))
        });
        self.write(&world, "lake", DateTime::MAX);
        world
    }
}

#[test]
fn a_backtest_equals_what_could_have_been_computed_on_the_day() {
    for records in (0..8).map(Records) {
        let world = records.world();
        let mut options = SearchOptions::default();
        (options.all, options.history.as_of) = (true, Some("cutoff".into()));
        let mut query = world.query("who");
        query.keys.push(vec!["cutoff".into()]);
        let found = engine().search(&query, &world.lake("lake"), &options).unwrap();
        for table in ["events", "visits", "bills", "wide", "people"] {
            assert!(
                found.hits.iter().any(|hit| hit.table.starts_with(table) && hit.dated_by.is_some()),
                "{table}"
            );
        }
        let apply = |lake: &str| {
            let (lake, options) = (world.lake(lake), ApplyOptions::default());
            let plan = found.plan().unwrap();
            engine().apply_to_arrow(&plan, &query.table, Some(&lake), &options).unwrap().2.remove(0)
        };
        let backtest = apply("lake");
        for first in [0, 2, 5].map(|day| day * PEOPLE) {
            records.write(&world, "then", records.cutoff(first));
            let on_the_day = apply("then");
            for (at, field) in backtest.schema().fields().iter().enumerate() {
                let [then, now] = [&on_the_day, &backtest].map(|batch| batch.column(at).slice(first, PEOPLE));
                assert_eq!(&then, &now, "seed {}, {} at {}", records.0, field.name(), records.cutoff(first));
            }
        }
    }
}

#[test]
fn a_window_holds_its_first_instant_and_not_its_cutoff_from_a_folder_and_from_an_index() {
    for (records, lake) in (0..4).map(Records).zip(["lake", "index"].into_iter().cycle()) {
        let world = records.world();
        world.index(&["lake"], "index", |_| {}).unwrap();
        let (report, rows) = augment(&world, lake, &[("window", "4w"), ("agg", "sum"), ("column", "amount")]);
        let added = &report.added[0];
        assert_eq!((&*added.name, added.dated_by.as_deref()), ("amount_sum_4w", Some("at")));
        let naive = |row: usize| {
            let span = records.cutoff(row) - SignedDuration::from_hours(24 * 28)..records.cutoff(row);
            let events = (0..1500).map(|event| records.event(event));
            Some(
                events
                    .filter(|(who, time, _)| *who == row % PEOPLE && span.contains(time))
                    .fold(0.0, |sum, it| sum + it.2),
            )
        };
        let found = rows.column(3).as_primitive::<Float64Type>();
        assert_eq!(Vec::from_iter(found), Vec::from_iter((0..8 * PEOPLE).map(naive)), "seed {}", records.0);
    }
}

#[test]
fn what_cannot_be_dated_is_left_out_and_named_unless_a_flag_vouches_for_it() {
    let world = Records(0).world();
    world.write("other/notes.csv", "who,size", 5 * PEOPLE, |row| {
        format!("p{},{}", row % PEOPLE, uniform(row, 1))
    });
    world.write("other/people.csv", "who,joined,last_seen", PEOPLE, |who| {
        format!("p{who},2022-03-{:02},{}", who + 1, hour(24 * (100 + 5 * who)).date())
    });
    world.write("other/census.csv", "who,income_2022,income 2023 (est.)", PEOPLE, |who| {
        format!("p{who},{},{}", level(who), uniform(who, 2))
    });
    let search = |dated_by: &[&str]| {
        world.search("who", "other", |options| {
            (options.all, options.history.as_of) = (true, Some("cutoff".into()));
            options.history.dated_by = dated_by.iter().map(|&text| text.to_owned()).collect();
        })
    };
    let found = search(&[]);
    assert!(
        columns(&found).contains(&"joined")
            && !columns(&found).iter().any(|it| ["size", "last_seen"].contains(it))
    );
    assert_eq!(
        Vec::from_iter(columns(&found).into_iter().filter(|it| it.starts_with("income"))),
        ["income_2022"]
    );
    assert_eq!((&*found.skipped[0].table, found.skipped[0].kind), ("notes.csv", NoticeKind::Leak));
    assert!(
        found
            .notices
            .iter()
            .any(|it| it.kind == NoticeKind::Leak && it.column.as_deref() == Some("last_seen"))
    );
    let found = search(&["notes:none", "people:last_seen"]);
    assert_eq!(
        (hit(&found, "size").dated_by.as_deref(), hit(&found, "joined").dated_by.as_deref()),
        (None, Some("last_seen"))
    );
}

#[test]
fn a_row_without_a_cutoff_gets_nothing_and_a_cutoff_or_span_that_is_no_time_is_refused() {
    let world = Records(0).world();
    let (report, _) = augment(&world, "lake", &[("column", "events:count(*)")]);
    world.write("new.csv", "who,cutoff", 3, |row| {
        ["p1,2023-06-01", "p1,", "nobody,2023-06-01"][row].to_owned()
    });
    let rows = Source::path(world.path("new.csv"));
    let (_, _, batches) =
        engine().apply_to_arrow(&report.plan(), &rows, None, &ApplyOptions::default()).unwrap();
    let counts = batches[0].column(2).as_primitive::<mi_search::arrow_array::types::Int64Type>();
    assert!(matches!(Vec::from_iter(counts)[..], [Some(1..), None, Some(0)]), "{counts:?}");

    let mut options = SearchOptions::default();
    assert!(options.set("window", "28 parsecs").unwrap_err().to_string().contains("28d"));
    options.set("as-of", "y").unwrap();
    let error = engine().search(&world.query("who"), &world.lake("lake"), &options).unwrap_err();
    assert!(error.to_string().contains("2024-01-31"), "{error}");
}

#[test]
fn a_selection_passes_over_what_held_only_in_the_earlier_periods() {
    let world = World::new(1);
    let (people, day) = (200, |row: usize| 10 * (row / 200));
    world.write("lake/readings.csv", "who,day,lasting,fading", 10 * people, |row| {
        format!("p{},{},{},{}", row % people, hour(24 * day(row)).date(), uniform(row, 1), uniform(row, 2))
    });
    world.write("query.csv", "who,cutoff,y", 10 * people, |row| {
        let y = uniform(row, 1)
            + if day(row) < 50 { 2.0 * (uniform(row, 2) - 0.5) } else { 0.0 }
            + uniform(row, 3);
        format!("p{},{},{y}", row % people, hour(24 * (day(row) + 2)).date())
    });
    let (report, _) = augment(&world, "lake", &[("select", ""), ("agg", "last")]);
    assert_eq!(Vec::from_iter(report.added.iter().map(|added| &added.name)), ["lasting_last"]);
}

#[test]
fn without_cutoffs_each_kind_of_leak_is_pointed_out_with_its_remedy() {
    let world = World::new(1);
    let target = |row: usize| level(row % 300) + uniform(row, 2);
    world.write("query.csv", "who,day,y", 600, |row| {
        format!("p{},2023-03-{:02},{}", row % 300, 1 + row % 28, target(row))
    });
    for (lake, month) in [("later", 4), ("earlier", 2)] {
        world.write(&format!("{lake}/t.csv"), "who,at,x", 900, |row| {
            format!(
                "p{},2023-{month:02}-{:02},{}",
                row % 300,
                1 + draw(row, 1, 28),
                level(row % 300) + uniform(row, 3) / 3.0
            )
        });
    }
    world.write("copy/t.csv", "who,x", 700, |row| format!("p{},{}", row % 300, target(row)));
    let remedies = |lake: &str, lag: u32| {
        let mut options = SearchOptions::default();
        let mut query = world.query("who");
        query.keys.extend((lag > 0).then(|| vec!["day".to_owned()]));
        options.join.lag = lag;
        let notices = engine().search(&query, &world.lake(lake), &options).unwrap().notices.into_iter();
        Vec::from_iter(notices.filter(|it| it.kind == NoticeKind::Leak).filter_map(|it| it.option))
    };
    assert_eq!([remedies("later", 0), remedies("earlier", 1)], [["as-of"]; 2]);
    assert_eq!((remedies("earlier", 0), remedies("copy", 0)), (vec![], vec!["exclude".to_owned()]));
    world.write("query.csv", "who,y", 300, |row| format!("p{row},{}", level(row) > 0.4));
    world.write("exact/t.csv", "who,x", 300, |row| format!("p{row},{}", level(row)));
    assert_eq!((remedies("exact", 0), remedies("earlier", 0)), (vec!["exclude".to_owned()], vec![]));
}

#[test]
fn ids_are_not_averaged() {
    let world = World::new(60);
    world.write("lake/t.csv", "site,basket_id,x", 300, |row| {
        format!("k{},{},{}", row / 5, 1000 + 7 * row, uniform(row, 4))
    });
    let found = world.search("k", "lake", |options| options.all = true);
    assert!(columns(&found).contains(&"x") && !columns(&found).contains(&"basket_id"));
}

#[test]
fn labels_do_not_make_undated_rows_timeless_and_a_doubt_about_a_timeless_table_is_said() {
    let world = Records(0).world();
    world.write("other/terms.csv", "who,term,x", 3 * PEOPLE, |row| {
        format!("p{},{},{}", row / 3, ["Spring 2022", "Fall 2022", "Fall 2023"][row % 3], uniform(row, 1))
    });
    world.write("other/labs.csv", "who,timestamp,dose", PEOPLE, |who| {
        format!("p{who},{},{}", 1_692_189_488 + 86_411 * draw(who, 1, 90), level(who))
    });
    let found = world.search("who", "other", |options| {
        (options.all, options.history.as_of) = (true, Some("cutoff".into()));
    });
    assert!(found.hits.iter().all(|hit| hit.table == "labs.csv"), "{:?}", columns(&found));
    assert_eq!((&*found.skipped[0].table, found.skipped[0].kind), ("terms.csv", NoticeKind::Leak));
    let doubt = found.notices.iter().find(|it| it.kind == NoticeKind::Leak).unwrap();
    assert_eq!((doubt.table.as_deref(), doubt.option.as_deref()), (Some("labs.csv"), Some("dated-by")));
}

#[test]
fn a_row_of_a_whole_hour_is_known_when_that_has_ended_also_among_three_keys() {
    let world = World::new(1);
    world.write("lake/delays.csv", "who,at,late", 600, |row| {
        format!("p{},{},{}.5", row % 3, hour(row / 3), row / 3)
    });
    world.write("query.csv", "who,cutoff,y", 570, |row| {
        format!("p{},{},{}", row % 3, hour(1 + row / 3) + SignedDuration::from_mins(15), level(row))
    });
    let (_, rows) = augment(&world, "lake", &[("column", "late"), ("agg", "last")]);
    let found = Vec::from_iter(rows.column(3).as_primitive::<Float64Type>());
    assert_eq!(found, Vec::from_iter((0..570).map(|row| Some((row / 3) as f64 + 0.5))));
}

#[test]
fn sums_that_have_all_become_zero_are_keys_that_stopped_matching() {
    let world = Records(0).world();
    let (report, _) = augment(&world, "lake", &[("window", "1y"), ("agg", "sum"), ("column", "amount")]);
    world.write("new.csv", "who,cutoff", PEOPLE, |who| format!("P-{who},2023-06-01"));
    let rows = Source::path(world.path("new.csv"));
    let applied = engine().apply_to_arrow(&report.plan(), &rows, None, &ApplyOptions::default()).unwrap().0;
    assert_eq!(Vec::from_iter(applied.notices.iter().map(|it| it.kind)), [NoticeKind::Unmatched]);
}

#[test]
fn a_selection_does_not_take_an_unrelated_table_for_a_clock() {
    let world = World::new(1);
    world.write("lake/noise.csv", "who,day,x", 6000, |row| {
        format!("p{},{},{}", row % 200, hour(24 * draw(row, 1, 400)).date(), uniform(row, 2))
    });
    world.write("query.csv", "who,cutoff,y", 2000, |row| {
        let y = (row / 200) as f64 / 3.0 + uniform(row, 3);
        format!("p{},{},{y}", row % 200, hour(24 * (100 + 30 * (row / 200))).date())
    });
    let found = world.search("who", "lake", |options| {
        (options.select, options.history.as_of) = (true, Some("cutoff".into()));
    });
    assert!(found.scored > 0 && found.hits.is_empty(), "{:?}", columns(&found));
}
