//! The views that describe things: a table, an index, the registry and conformance checks.

use std::collections::BTreeMap;

use indicatif::HumanBytes;
use mi_core::{Kind, Registry, Role};
use mi_search::{Grain, IndexInfo, TableInfo};
use serde_json::json;

use super::View;
use super::grid::aligned;
use super::text::{count, counted};

fn keys(keys: &[Vec<String>], grains: &BTreeMap<String, Grain>) -> String {
    let part =
        |name: &String| grains.get(name).map_or_else(|| name.clone(), |grain| format!("{name} ({grain})"));
    if keys.is_empty() {
        "none".to_owned()
    } else {
        keys.iter()
            .map(|key| key.iter().map(part).collect::<Vec<_>>().join(","))
            .collect::<Vec<_>>()
            .join(" | ")
    }
}

fn facts<const N: usize>(facts: [(&str, String); N]) -> Vec<String> {
    [aligned(["", ""], facts.map(|(name, value)| [name.to_owned(), value])), vec![String::new()]].concat()
}

pub(crate) fn table_info(info: &TableInfo) -> View {
    let head = facts([
        ("table", info.table.clone()),
        ("dialect", info.dialect.to_string()),
        ("rows", count(info.rows)),
        ("keys", keys(&info.join_keys, &info.grains)),
    ]);
    let columns = info.columns.iter().map(|column| {
        [
            column.name.clone(),
            column.kind.map_or("unused".to_owned(), |kind| kind.to_string()),
            column.stored.to_string(),
        ]
    });
    let lines = [head, aligned(["column", "kind", "stored"], columns)].concat();
    View::new(info, lines).csv(Some("columns"), &["name", "kind", "stored"]).notes(&[], &info.notices)
}

pub(crate) fn index_info(info: &IndexInfo, verified: bool) -> View {
    let checked = if verified { ", every checksum verified" } else { "" };
    let head = facts([
        (
            "index",
            format!("{} in {}{checked}", counted(info.contents.len(), "table"), HumanBytes(info.bytes)),
        ),
        ("format", info.format_version.to_string()),
        ("size", count(info.size)),
        ("seed", info.seed.to_string()),
        ("hasher", info.hasher.clone()),
        ("aggregators", info.aggs.join(",")),
        ("key rules", info.key_rules.to_string()),
    ]);
    let tables = info.contents.iter().map(|table| {
        let last = table
            .reason
            .as_ref()
            .map_or_else(|| keys(&table.join_keys, &table.grains), |reason| format!("unreadable: {reason}"));
        [table.table.clone(), count(table.rows), count(table.features), last]
    });
    let lines = [head, aligned(["table", ">rows", ">features", "keys"], tables)].concat();
    View::new(info, lines)
        .csv(Some("contents"), &["table", "path", "rows", "features", "join_keys", "reason"])
}

pub(crate) fn list(registry: &Registry) -> View {
    let (mut lines, mut heading) = (Vec::new(), None);
    let width = registry.entries().map(|entry| entry.info().name.len()).max().unwrap_or(0);
    for entry in registry.entries() {
        let (role, info, accepts) = (entry.role(), entry.info(), entry.accepts());
        if heading.replace(role) != Some(role) {
            lines.extend([String::new(), format!("{role}s")]);
        }
        lines.push(format!("  {:width$}  {}", info.name, info.description));
        if role == Role::Estimator || (role == Role::Aggregator && accepts.len() < 3) {
            let joined = |kinds: &Vec<Kind>| kinds.iter().map(Kind::to_string).collect::<Vec<_>>().join("-");
            let accepted: Vec<String> = accepts.iter().map(joined).collect();
            lines.push(format!("  {:width$}    accepts {}", "", accepted.join(", ")));
        }
        if !info.aliases.is_empty() {
            lines.push(format!("  {:width$}    also called {}", "", info.aliases.join(", ")));
        }
        let flag = match role {
            Role::Aggregator => "--agg-option",
            Role::Hasher => "--hasher-option",
            Role::Sampler => "--sampler-option",
            _ => "-o",
        };
        lines.extend(
            info.options
                .iter()
                .map(|o| format!("  {:width$}    {flag} {}={}  {}", "", o.name, o.default, o.description)),
        );
    }
    let lines = lines.into_iter().skip(1).collect();
    View::new(&json!({"entries": registry.entries().collect::<Vec<_>>()}), lines)
        .csv(Some("entries"), &["role", "name", "description", "accepts"])
}

/// Each row is a role, the name of what was checked, and a check's name, outcome and detail.
pub(crate) fn checks(rows: &[[String; 5]]) -> View {
    let objects = rows.iter().map(|[role, subject, name, outcome, detail]| {
        let estimator = (*role == Role::Estimator.to_string()).then_some(subject);
        json!({"estimator": estimator, "name": name, "outcome": outcome, "detail": detail, "role": role, "subject": subject})
    });
    let lines = aligned(["role", "name", "check", "outcome", "detail"], rows.iter().cloned());
    View::new(&json!({"checks": Vec::from_iter(objects)}), lines)
        .csv(Some("checks"), &["estimator", "name", "outcome", "detail", "role", "subject"])
}
