//! A small table that was stored gives the sketches that builders make of it.

use std::fs;

use mi_core::{KeyRules, mix};
use mi_tables::Grain;

use super::Packed;
use super::layout::{Form, Group};
use crate::index::{Index, Store};
use crate::options::{Recipe, Settings};
use crate::sketching::{Known, TableSketcher, Toolkit};
use crate::{Engine, Lake};

/// Keys of every form, with gaps, twins and placeholders.
fn table(rows: u64) -> String {
    let row = |row: u64| {
        let draw = |salt, most| mix(row, salt) % most;
        let gap = |salt, cell: String| if draw(salt, 9) == 0 { String::new() } else { cell };
        let cells = [
            (row + 1).to_string(),
            gap(1, format!("{}{}", ["Site ", "site ", " É"][draw(2, 3) as usize], draw(3, 40))),
            gap(4, format!("20{}-0{}-1{}", 10 + draw(5, 9), 1 + draw(6, 9), draw(7, 9))),
            format!("2020-01-{}T0{}:{}:07+02:00", 10 + draw(8, 20), draw(9, 9), 10 + draw(10, 50)),
            if draw(11, 6) == 0 { "-999".to_owned() } else { draw(12, 30).to_string() },
            (u64::MAX / 4 + draw(13, 50)).to_string(),
            gap(14, (draw(15, 9999) as f64 / 100.0 - 20.0).to_string()),
            (draw(16, 9999) as f64).sqrt().to_string(),
        ];
        cells.join(",") + "\n"
    };
    (0..rows).map(row).fold("id,site,day,at,count,code,price,root\n".to_owned(), |all, row| all + &row)
}

/// Stores a table, copies it to a second index, and compares what that gives. Returns its groups.
fn round_trip(text: &str, settings: &Settings, recipe: &Recipe) -> Vec<(Group, usize)> {
    let (folder, engine) = (tempfile::tempdir().unwrap(), Engine::new().unwrap());
    let [file, first, second] = ["t.csv", "first", "second"].map(|name| folder.path().join(name));
    fs::write(&file, text).unwrap();
    let kit = Toolkit::new(settings, engine.registry()).unwrap();
    let sketcher = TableSketcher { kit: &kit, recipe, wanted: None, tracker: &engine.tracker() };
    let listed = &Lake::open(&file).unwrap().list().0[0];
    let sketched = sketcher.sketch_within(listed, Known::Nothing, usize::MAX, false).unwrap();
    let write = |path: &std::path::Path, table| {
        let mut store = Store::open(path, settings.clone()).unwrap();
        store.add(table).unwrap();
        store.commit().unwrap();
        Index::open(path).unwrap()
    };
    let copy = write(&first, Packed::new(sketcher.sketch(listed, Known::Nothing).unwrap()).unwrap())
        .all_tables()
        .next()
        .unwrap()
        .unwrap();
    let layout = copy.layout.clone();
    let index = write(&second, copy);
    for (cut, sketch) in sketched.sketches.iter().enumerate() {
        let selected = index.select(&sketch.key_hashes()[..1], |_, _| false).unwrap();
        let table = selected[0].open().unwrap();
        assert!(table.cuts.contains(&cut) && *table.record == sketched.record);
        let read = table.with_features(cut, table.keys(cut).unwrap()).unwrap();
        let cells = |sketch: &mi_sketch::CandidateSketch| -> Vec<_> {
            let features = sketch.features().iter();
            features
                .map(|it| (format!("{} {} {:?}", it.name(), it.agg(), it.agg_options()), it.values().clone()))
                .collect()
        };
        let keys = |it: &mi_sketch::CandidateSketch| {
            (it.key_hashes().to_vec(), it.key_rows().to_vec(), it.threshold(), it.rows(), it.missing_keys())
        };
        assert_eq!(
            (keys(&read), cells(&read)),
            (keys(sketch), cells(sketch)),
            "{:?}",
            table.record.cuts[cut]
        );
    }
    let count = |group| layout.cuts.iter().filter(|cut| cut.group == group).count();
    layout.groups.iter().enumerate().map(|(at, group)| (group.clone(), count(at))).collect()
}

fn settings(size: usize, aggs: &str) -> Settings {
    Settings { size, aggs: aggs.split(',').map(str::to_owned).collect(), ..Settings::default() }
}

#[test]
fn a_small_table_is_stored_once_and_gives_its_sketches() {
    let all = "avg,count,distinct,first,last,max,median,min,mode,std,sum";
    let exact =
        Settings { key_rules: KeyRules::Exact, hasher: "murmur3".into(), seed: 3, ..settings(64, "auto") };
    // A column that is in every key is no feature, so only its hashes are known.
    let named =
        Recipe { keys: vec![vec!["site".into()], vec!["site".into(), "day".into()]], ..Recipe::default() };
    let mut forms = Vec::new();
    for (settings, recipe) in
        [(settings(128, all), Recipe::default()), (exact, Recipe::default()), (settings(128, "auto"), named)]
    {
        for (group, _) in round_trip(&table(100), &settings, &recipe) {
            let Group::FromRows(parts) = group else { panic!("a sketch is listed") };
            forms.extend(parts.iter().map(|&(_, form)| form));
        }
    }
    let periods = [Grain::Exact, Grain::Day, Grain::Month].map(Form::Periods);
    assert!([Form::Values, Form::Hashes].iter().chain(&periods).all(|form| forms.contains(form)));
}

#[test]
fn a_large_table_is_listed_and_gives_its_sketches() {
    let keys = ["id", "site", "at", "count"].map(|name| vec![name.to_owned()]).into();
    let recipe = Recipe { keys, ..Recipe::default() };
    let groups = round_trip(&table(1200), &settings(16, "auto,sum,max,count"), &recipe);
    assert!(groups.len() > 5 && groups.iter().all(|(group, _)| matches!(group, Group::Listed(_))));
}

#[test]
fn the_cuts_of_indicators_share_their_keys() {
    let row = |at: u64| format!("c{},i{},{}.5\n", at / 12, at % 12, mix(at, 0) % 900);
    let rows: String = (0..480).filter(|&at| !mix(at, 1).is_multiple_of(5)).map(row).collect();
    let recipe = Recipe { indicators: Some(vec!["indicator".into()]), ..Recipe::default() };
    let groups = round_trip(&format!("geo,indicator,value\n{rows}"), &settings(32, "auto"), &recipe);
    assert!(groups.iter().any(|&(_, cuts)| cuts >= 12), "{groups:?}");
}

#[test]
fn a_table_of_several_batches_gives_its_sketches_whether_it_is_held_or_too_long_for_that() {
    for (columns, rows) in [(300, 7200), (63, 66_000)] {
        let header = String::from_iter((0..columns).map(|at| format!(",c{at}")));
        let row = |row: u64| {
            let cell = |at: u64| format!(",{}{}", ["", "v"][usize::from(at < 3)], mix(row, at) % 9);
            format!("k{}{}\n", mix(row, 999) % 3000, String::from_iter((0..columns).map(cell)))
        };
        let text = format!("k{header}\n{}", String::from_iter((0..rows).map(row)));
        let recipe = Recipe { keys: vec![vec!["k".to_owned()]], ..Recipe::default() };
        assert_eq!(round_trip(&text, &Settings::default(), &recipe).len(), 1);
    }
}
