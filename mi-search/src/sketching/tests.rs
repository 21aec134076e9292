//! The cuts that tables of various shapes turn into.

use std::collections::BTreeSet;
use std::fmt::Write;

use foldhash::HashSet;
use mi_core::mix;
use mi_tables::Shape;

use super::*;
use crate::options::{Recipe, Settings};
use crate::reading::Listed;
use crate::{Engine, Source};

fn uniform(row: usize, salt: u64) -> f64 {
    (mix(row as u64, salt) % 1_000_000) as f64 / 1e6
}

/// A table with a row for each combination of three counters, of which the last runs fastest.
fn table(header: &str, [a, b, c]: [usize; 3], row: impl Fn([usize; 3], f64) -> String) -> String {
    (0..a * b * c).fold(format!("{header}\n"), |text, at| {
        text + &row([at / (b * c), at / c % b, at % c], 1.0 + uniform(at, 1)) + "\n"
    })
}

fn sketch_within(text: &str, recipe: &Recipe, wanted: Option<&WantedKeys>, budget: usize) -> TableSketches {
    let (folder, engine) = (tempfile::tempdir().unwrap(), Engine::new().unwrap());
    std::fs::write(folder.path().join("t.csv"), text).unwrap();
    let listed = Listed { name: "t".into(), source: Source::path(folder.path().join("t.csv")), file: None };
    let kit = Toolkit::new(&Settings::default(), engine.registry()).unwrap();
    TableSketcher { kit: &kit, recipe, wanted, tracker: &engine.tracker() }
        .sketch_within(&listed, Known::Nothing, budget, false)
        .unwrap()
}

fn sketch_by(text: &str, recipe: Recipe) -> TableSketches {
    sketch_within(text, &recipe, None, build::BUDGET)
}

fn sketch(text: &str) -> TableSketches {
    sketch_by(text, Recipe::default())
}

/// The features under a key, each as its column and then its labels.
fn features(sketched: &TableSketches, shape: Shape, key: &str) -> Vec<String> {
    let mut found = BTreeSet::new();
    for (cut, sketch) in sketched.record.cuts.iter().zip(&sketched.sketches) {
        let labels: String =
            cut.filter.iter().fold(String::new(), |all, (c, label)| all + &format!(" {c}={label}"));
        if (cut.shape, cut.key.join(",").as_str()) == (shape, key) {
            found.extend(sketch.features().iter().map(|feature| format!("{}{labels}", feature.name())));
        }
    }
    found.into_iter().collect()
}

fn stored(sketched: &TableSketches, key: &str) -> Vec<String> {
    features(sketched, Shape::Stored, key)
}

fn says(sketched: &TableSketches, words: &str) -> bool {
    sketched.record.warnings.iter().any(|warning| warning.sentence().to_string().contains(words))
}

fn is_split(sketched: &TableSketches) -> bool {
    sketched.record.cuts.iter().any(|cut| !cut.filter.is_empty())
}

/// Fails if any sketch of `value` could hold rows with different labels in `column`.
#[track_caller]
fn assert_never_pooled(sketched: &TableSketches, value: &str, columns: &[&str]) {
    for (cut, sketch) in sketched.record.cuts.iter().zip(&sketched.sketches) {
        let mut fixed = cut.key.iter().chain(cut.filter.iter().map(|(column, _)| column));
        let has_value = sketch.features().iter().any(|feature| feature.name() == value);
        assert!(!has_value || fixed.any(|name| columns.contains(&name.as_str())), "{cut:?}");
    }
}

#[test]
fn an_indicator_is_named_in_words_and_a_place_joins_by_name_or_code() {
    let header = "LOCATION,Country,SUBJECT,Subject,Frequency,Year,Unit,Value,Flags";
    let found = sketch(&table(header, [2, 20, 6], |[i, c, y], x| {
        let (subject, unit) = [("POP,All people", "persons"), ("GDP,Gross product", "dollars")][i];
        format!(
            "C{c},Country {c},{subject},Annual,{},{unit},{x},{}",
            2000 + y,
            ["", "E"][usize::from(x > 1.8)]
        )
    }));
    for key in ["LOCATION,Year", "Country,Year", "Country"] {
        let values: Vec<_> =
            stored(&found, key).into_iter().filter(|name| name.starts_with("Value")).collect();
        assert_eq!(values, ["Value Subject=All people", "Value Subject=Gross product"], "{key}");
    }
    assert_never_pooled(&found, "Value", &["SUBJECT", "Subject", "Unit"]);
    assert!(says(&found, "\"Subject\" were read as indicators"), "{:?}", found.record.warnings);
}

#[test]
fn the_row_numbers_of_a_wide_table_are_neither_indicators_nor_places() {
    for name in ["indicator", "what"] {
        let found =
            sketch(&table(&format!("rownames,country,{name},2018,2019"), [30, 3, 1], |[c, i, _], x| {
                let value = x * 1000_f64.powi(i as i32);
                format!("{},C{c},I{i},{value},{}", 3 * c + i + 1, 2.0 * value)
            }));
        let long = found.record.cuts.iter().filter(|cut| cut.shape == mi_tables::Shape::Long);
        let split = Vec::from_iter(long.flat_map(|cut| &cut.filter).map(|(column, _)| column));
        assert!(!split.is_empty() && split.iter().all(|column| *column == name), "{split:?}");
    }
}

#[test]
fn a_total_is_never_averaged_with_its_parts() {
    let people = |ages: [&'static str; 2]| {
        sketch(&table("state,ages,year,population", [20, 2, 8], |[s, a, y], x| {
            format!("S{s},{},{},{x}", ages[a], 2000 + y)
        }))
    };
    assert_never_pooled(&people(["under18", "Total"]), "population", &["ages"]);
    assert!(stored(&people(["under18", "All other"]), "state").contains(&"population".to_owned()));
}

#[test]
fn a_held_table_gives_a_query_the_sketches_that_builders_do() {
    let text =
        table("shop,item,n,price", [30, 20, 3], |[s, i, n], x| format!("s{s},i{},{},{x}", i * i % 17, n * s));
    let (folder, engine) = (tempfile::tempdir().unwrap(), Engine::new().unwrap());
    std::fs::write(folder.path().join("t.csv"), text).unwrap();
    let listed = Listed { name: "t".into(), source: Source::path(folder.path().join("t.csv")), file: None };
    let kit = Toolkit::new(&Settings { size: 5, ..Settings::default() }, engine.registry()).unwrap();
    let large = Toolkit::new(&Settings::default(), engine.registry()).unwrap();
    let (recipe, tracker) = (Recipe::default(), engine.tracker());
    let build = |kit, wanted| {
        TableSketcher { kit, recipe: &recipe, wanted, tracker: &tracker }.sketch_within(
            &listed,
            Known::Nothing,
            usize::MAX,
            false,
        )
    };
    let all = build(&large, None).unwrap().sketches;
    let hashes: HashSet<u64> =
        all.iter().flat_map(|sketch| sketch.key_hashes().iter().step_by(2)).copied().collect();
    let wanted = [false, true].map(|exact| WantedKeys {
        lends: false,
        named: one_part_and_two(),
        grains: Vec::new(),
        hashes: hashes.clone(),
        exact,
    });
    for wanted in &wanted {
        let built = build(&kit, Some(wanted)).unwrap();
        let small = TableSketcher { kit: &kit, recipe: &recipe, wanted: Some(wanted), tracker: &tracker }
            .sketch(&listed, Known::Nothing)
            .unwrap();
        assert!(small.record == built.record && small.small().count() > 3);
        let cells = |sketch: &mi_sketch::CandidateSketch| {
            let values = Vec::from_iter(sketch.features().iter().map(|feature| feature.values().clone()));
            (sketch.key_hashes().to_vec(), sketch.key_rows().to_vec(), sketch.threshold(), values)
        };
        for (at, (table, cut)) in small.small().enumerate() {
            assert_eq!(cells(&table.keys(cut).unwrap().0), cells(&built.sketches[at]));
            assert_eq!(cells(&table.sketch(cut).unwrap()), cells(&built.wanted[at]));
        }
    }
}

#[test]
fn several_dimensions_give_a_feature_for_each_combination() {
    let found = sketch(&table("unit,sex,geo\\time\t2018\t2019", [2, 2, 15], |[u, s, g], x| {
        format!("{},{},G{g}\t{x}\t{}", ["PC", "THS"][u], ["F", "M"][s], x + 1.0)
    }));
    let expected = ["unit=PC sex=F", "unit=PC sex=M", "unit=THS sex=F", "unit=THS sex=M"];
    assert_eq!(features(&found, Shape::Long, "geo,time"), expected.map(|labels| format!("value {labels}")));
    assert_eq!(features(&found, Shape::Long, "sex,geo,time"), ["value unit=PC", "value unit=THS"]);
}

#[test]
fn the_stored_shape_of_a_wide_table_pools_no_indicators() {
    let text =
        table("country,series,2018,2019", [15, 2, 1], |[c, i, _], x| format!("c{c},s{i},{x},{}", x * 2.0));
    let found = sketch(&text);
    assert_eq!(
        stored(&found, "country"),
        ["2018 series=s0", "2018 series=s1", "2019 series=s0", "2019 series=s1"]
    );
    assert_never_pooled(&found, "2019", &["series"]);
    assert_never_pooled(&found, "value", &["series"]);
    for shape in [Shape::Stored, Shape::Long] {
        let only = sketch_by(&text, Recipe { shape: Some(shape), ..Recipe::default() });
        assert!(!only.sketches.is_empty() && only.record.cuts.iter().all(|cut| cut.shape == shape));
    }
}

#[test]
fn stations_keep_their_pooled_feature() {
    for value in ["temp", "value"] {
        let found = sketch(&table(&format!("station,year,{value}"), [2, 30, 1], |[s, y, _], x| {
            format!("s{s},{},{x}", 1980 + y)
        }));
        let values: Vec<_> =
            stored(&found, "year").into_iter().filter(|name| name.starts_with(value)).collect();
        assert_eq!(values, [value.to_owned(), format!("{value} station=s0"), format!("{value} station=s1")]);
        assert!(found.record.warnings.is_empty(), "{:?}", found.record.warnings);
    }
}

#[test]
fn labels_of_no_known_name_are_indicators_if_their_values_are_far_apart() {
    let text = |factor: f64| {
        table("wo,jahr,was,zahl", [20, 5, 2], |[p, y, i], x| {
            format!("p{p},{},i{i},{}", 2000 + y, x * factor.powi(i as i32))
        })
    };
    assert_eq!(stored(&sketch(&text(1e6)), "wo,jahr"), ["zahl was=i0", "zahl was=i1"]);
    assert!(stored(&sketch(&text(2.0)), "wo,jahr").contains(&"zahl".to_owned()));
}

#[test]
fn the_user_may_name_the_indicators_or_say_that_there_are_none() {
    let text =
        table("shop,year,till,value", [15, 5, 2], |[s, y, t], x| format!("s{s},{},t{t},{x}", 2000 + y));
    let with = |names: &[&str]| {
        let indicators = Some(names.iter().map(|&name| name.to_owned()).collect());
        sketch_by(&text, Recipe { indicators, ..Recipe::default() })
    };
    assert!(!is_split(&with(&[])) && stored(&with(&[]), "shop,year").contains(&"value".to_owned()));
    assert_never_pooled(&with(&["Shop"]), "value", &["shop"]);
    assert!(with(&["shop"]).record.warnings.is_empty());
}

#[test]
fn tidy_tables_and_events_are_not_split() {
    let panel = table("geo,time,income", [80, 20, 1], |[g, y, _], x| {
        format!("g{g},{},{}", 2000 + y, x * 1.2_f64.powi(g as i32))
    });
    let events = table("day,shop,payment,amount", [30, 1, 40], |[d, _, _], x| {
        format!("2024-01-{:02},s{},p{},{x}", d + 1, (x * 1e3) as usize % 4, (x * 1e5) as usize % 3)
    });
    let things = table("id,type,value", [200, 1, 1], |[id, ..], x| format!("n{id},t{},{x}", id % 3));
    for text in [panel, events, things] {
        let found = sketch(&text);
        assert!(!is_split(&found) && found.record.warnings.is_empty(), "{}", &text[..30]);
    }
}

#[test]
fn a_head_that_shows_one_indicator_or_one_country_does_not_mislead() {
    let by_indicator =
        table("series,geo,year,value", [2, 660, 100], |[i, g, y], _| format!("i{i},g{g},{},1", 1900 + y));
    assert_eq!(stored(&sketch(&by_indicator), "geo,year"), ["value series=i0", "value series=i1"]);
    let years: String = (1900..2000).fold(String::new(), |all, year| all + &format!(",{year}"));
    let by_country = table(&format!("geo,series{years}"), [2, 660, 1], |[g, i, _], _| {
        format!("g{g},i{i}{}", ",1".repeat(100))
    });
    let found = sketch_by(&by_country, Recipe { shape: Some(Shape::Long), ..Recipe::default() });
    assert_eq!(features(&found, Shape::Long, "geo,year").len(), 660);
}

#[test]
fn features_beyond_the_bound_are_left_out_with_a_warning_whatever_the_order_of_the_rows() {
    let count = choose::MOST_FEATURES + 3;
    let recipe = Recipe { keys: vec![vec!["geo".into()]], ..Recipe::default() };
    let [rising, falling] = [0, count - 1].map(|from| {
        let text = table("series,geo,value", [count, 2, 1], |[i, g, _], _| {
            format!("i{:04},g{g},{}", from.abs_diff(i), from.abs_diff(i))
        });
        sketch_by(&text, recipe.clone())
    });
    assert_eq!(rising.sketches.len(), choose::MOST_FEATURES);
    assert!(
        says(&rising, "limit of 4096 features") && says(&rising, "\"i4096\""),
        "{:?}",
        rising.record.warnings
    );
    assert!(rising.record == falling.record && rising.sketches == falling.sketches);
}

#[test]
fn a_long_shape_that_cannot_be_read_costs_only_itself() {
    let found = sketch("sex,geo\\time\t2019\t2020\nF,AT\t1\t2\nF,M,BE\t3\t4\n");
    assert!(!found.sketches.is_empty() && says(&found, "line 3"), "{:?}", found.record);
}

#[test]
fn rounds_within_a_small_budget_give_the_sketches_of_one_round() {
    let header = (0..70).fold("id,kind".to_owned(), |all, column| all + &format!(",c{column}"));
    let wide = table(&header, [60, 1, 1], |[id, ..], x| {
        (0..70).fold(format!("n{},k{}", id / 2, id % 3), |mut row, column| {
            let _ = write!(row, ",{}{}", ["", "w"][column % 2], x * column as f64);
            row
        })
    });
    let long =
        table("geo,year,series,value", [12, 5, 4], |[g, y, i], x| format!("g{g},{},i{i},{x}", 2000 + y));
    for text in [wide, long] {
        let keys: HashSet<u64> = sketch(&text).sketches[0].key_hashes().iter().copied().step_by(2).collect();
        let wanted = WantedKeys {
            named: one_part_and_two(),
            grains: Vec::new(),
            hashes: keys,
            exact: false,
            lends: false,
        };
        for wanted in [None, Some(&wanted)] {
            let [one, many] = [build::BUDGET, 40_000]
                .map(|budget| sketch_within(&text, &Recipe::default(), wanted, budget));
            assert!(one.sketches.len() > 2 && one.record == many.record);
            assert!(one.sketches == many.sketches && one.wanted == many.wanted);
        }
    }
}

#[test]
fn a_key_mixes_indicators_unless_it_holds_them() {
    let folder = tempfile::tempdir().unwrap();
    let text =
        table("geo,year,series,value", [12, 5, 2], |[g, y, i], x| format!("g{g},{},i{i},{x}", 2000 + y));
    std::fs::write(folder.path().join("t.csv"), text).unwrap();
    let mixed = Source::path(folder.path().join("t.csv")).scan(&Default::default(), |table| {
        let head = table.next_batch()?.unwrap();
        Ok::<_, crate::Error>(
            [&[0, 1][..], &[0, 1, 2]]
                .map(|key| super::mixed_indicators(table, &head, key, "where").and_then(|note| note.column)),
        )
    });
    assert_eq!(mixed.unwrap().0, [Some("series".to_owned()), None]);
}

#[test]
fn a_value_among_other_measurements_and_a_result_in_words_stay_pooled() {
    let orders = table("customer,year,channel,value,quantity,discount", [20, 5, 2], |[c, y, k], x| {
        format!("c{c},{},k{k},{x},{},{}", 2000 + y, x * 2.0, x / 3.0)
    });
    let matches = table("season,home,away,result", [3, 12, 12], |[s, h, a], x| {
        format!("{},t{h},t{a},{}", 2000 + s, if x > 1.5 { "won" } else { "lost" })
    });
    assert!(stored(&sketch(&orders), "customer,year").contains(&"value".to_owned()));
    assert!(["home", "away"].iter().all(|key| stored(&sketch(&matches), key).contains(&"result".to_owned())));
    let bounded = table("site,year,what,value,lower,upper", [20, 5, 2], |[s, y, k], x| {
        format!("s{s},{},k{k},{x},{},{}", 2000 + y, x - 1.0, x + 1.0)
    });
    assert_never_pooled(&sketch(&bounded), "lower", &["what"]);
}

/// Keys of a query by names that no table has.
fn one_part_and_two() -> Vec<NamedKey> {
    [1, 2].map(|parts| NamedKey { names: vec!["unknown".to_owned(); parts], time: None }).into()
}
