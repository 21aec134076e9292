//! The names of added columns.

use foldhash::{HashMap, HashSet};
use mi_tables::Shape;

use super::types::Feature;
use crate::Window;

/// The names that a feature tries, of which it takes the first that is free.
#[derive(Clone, Copy)]
pub(crate) enum Naming {
    /// The shortest that says what it is: `rain`, then `weather_rain`.
    Short,
    /// Those that Python's `LakeFeatures` was released with, by which models know their inputs.
    Transformer,
}

/// Gives each feature a name that neither another nor a `present` column has.
pub(crate) fn name_features(features: &mut [Feature], present: &[String], naming: Naming) {
    let fold = |name: &String| if let Naming::Short = naming { name.to_lowercase() } else { name.clone() };
    let mut taken: HashSet<String> = present.iter().map(fold).collect();
    let column = |it: &Feature| (it.join().table.clone(), it.column.clone(), it.join().filter.clone());
    let mut aggs: HashMap<_, HashSet<String>> = HashMap::default();
    features.iter().for_each(|it| aggs.entry(column(it)).or_default().extend([it.agg.clone()]));
    for feature in features {
        let (first, numbered) = match naming {
            _ if feature.age || feature.window.is_some() => over_time(feature),
            Naming::Short => short(feature, aggs[&column(feature)].len() > 1),
            Naming::Transformer => of_transformer(feature),
        };
        let mut tries = first.into_iter().chain((2..).map(|copy| format!("{numbered}_{copy}")));
        feature.name = tries.find(|name| taken.insert(fold(name))).unwrap_or_default();
    }
}

/// The names to try, and that which gets a number after them. `has_twin` if its column comes by several aggregators.
fn short(feature: &Feature, has_twin: bool) -> (Vec<String>, String) {
    let (join, mut plain) = (feature.join(), subject(feature));
    if has_twin {
        plain = format!("{plain}_{}", feature.agg);
    }
    let long = format!("{}_{plain}", stem(&join.table));
    let by_key = format!("{long}_by_{}", feature.query_key().join("_"));
    let plain =
        Some(plain).filter(|_| !(feature.distance || (feature.counts_rows() && join.filter.is_empty())));
    (plain.into_iter().chain([long.clone(), by_key]).collect(), long)
}

/// What a feature measures.
fn subject(feature: &Feature) -> String {
    let (join, column) = (feature.join(), if feature.counts_rows() { "rows" } else { &feature.column });
    match labels(&join.filter) {
        Some(labels) if column.eq_ignore_ascii_case("value") || column.eq_ignore_ascii_case("obs_value") => {
            labels
        }
        Some(labels) => format!("{labels}_{column}"),
        // The long shape calls the values of every table alike.
        None if join.shape == Shape::Long && column == "value" => without_extension(&join.table).to_owned(),
        None => column.to_owned(),
    }
}

/// As [`short`], for a feature that looks back from a cut-off: `amount_sum_28d`, `orders_days_since_last`.
fn over_time(feature: &Feature) -> (Vec<String>, String) {
    let (join, agg, subject) = (feature.join(), &feature.agg, subject(feature));
    let span = feature.window.filter(|&window| window != Window::ALL).map(|window| format!("_{window}"));
    let (span, labels) = (span.unwrap_or_default(), labels(&join.filter).map(|labels| labels + "_"));
    let (plain, says_what) = match feature.window {
        None => (format!("days_since_{subject}"), true),
        Some(_) if feature.age => (format!("{}days_since_{agg}{span}", labels.unwrap_or_default()), false),
        Some(_) if feature.counts_rows() => (format!("{subject}{span}"), labels.is_some()),
        Some(_) => (format!("{subject}_{agg}{span}"), true),
    };
    let long = format!("{}_{plain}", stem(&if says_what { join } else { feature.aggregated() }.table));
    let by_key = Some(format!("{long}_by_{}", feature.query_key().join("_"))).filter(|_| !join.on.is_empty());
    (says_what.then_some(plain).into_iter().chain([long.clone()]).chain(by_key).collect(), long)
}

fn of_transformer(feature: &Feature) -> (Vec<String>, String) {
    let (join, table) = (feature.join(), stem(&feature.join().table));
    let column = if feature.counts_rows() { format!("{table}_rows") } else { feature.column.clone() };
    let plain = labels(&join.filter).map_or(column.clone(), |labels| format!("{labels}_{column}"));
    let long = format!("{table}_{plain}_{}", feature.agg);
    (vec![plain, long.clone()], long)
}

/// The labels of a filter, if it has any, as one name.
pub(crate) fn labels(filter: &[(String, String)]) -> Option<String> {
    let labels: Vec<&str> =
        filter.iter().map(|(_, label)| label.as_str()).filter(|label| !label.is_empty()).collect();
    (!labels.is_empty()).then(|| labels.join("_"))
}

/// A table's name without its folders. That of a sheet is the sheet's.
pub(crate) fn file_name(table: &str) -> &str {
    table.rsplit('/').next().unwrap_or(table)
}

/// A table's name without its folders and extensions.
pub(crate) fn stem(table: &str) -> &str {
    file_name(table).split('.').next().filter(|stem| !stem.is_empty()).unwrap_or(file_name(table))
}

/// A table's name without its folders, and without those last parts that could be extensions.
pub(crate) fn without_extension(table: &str) -> &str {
    let mut name = file_name(table);
    while let Some((rest, _)) = name
        .rsplit_once('.')
        .filter(|(rest, end)| !rest.is_empty() && end.bytes().all(|byte| byte.is_ascii_lowercase()))
    {
        name = rest;
    }
    name
}
