//! The views that describe things: a table, an index, the registry and an estimator's checks.

use indicatif::HumanBytes;
use mi_core::{Entry, Registry, Role};
use mi_plugins::Check;
use mi_search::{IndexInfo, TableInfo};
use serde_json::{Value, json};

use super::View;
use super::grid::aligned;
use super::text::{count, counted};

fn keys(keys: &[Vec<String>]) -> String {
    if keys.is_empty() {
        "none".to_owned()
    } else {
        keys.iter().map(|key| key.join(",")).collect::<Vec<_>>().join(" | ")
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
        ("keys", keys(&info.join_keys)),
    ]);
    let columns = info.columns.iter().map(|column| {
        [
            column.name.clone(),
            column.kind.map_or("unused".to_owned(), |kind| kind.to_string()),
            column.stored.to_string(),
        ]
    });
    let lines = [head, aligned(["column", "kind", "stored"], columns)].concat();
    View::new(info, lines).csv(Some("columns"), &["name", "kind", "stored"]).notes(&[], &info.warnings)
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
        ("key rules", info.key_rules.to_string()),
    ]);
    let tables = info.contents.iter().map(|table| {
        let last = table
            .reason
            .as_ref()
            .map_or_else(|| keys(&table.join_keys), |reason| format!("unreadable: {reason}"));
        [table.table.clone(), count(table.rows), count(table.features), last]
    });
    let lines = [head, aligned(["table", ">rows", ">features", "keys"], tables)].concat();
    View::new(info, lines)
        .csv(Some("contents"), &["table", "path", "rows", "features", "join_keys", "reason"])
}

/// What an entry accepts: pairs of kinds for an estimator, and single kinds for an aggregator.
fn accepts(entry: &Entry) -> Vec<Vec<String>> {
    match entry.role() {
        Role::Estimator => {
            entry.info().pairs.iter().map(|(x, y)| vec![x.to_string(), y.to_string()]).collect()
        }
        Role::Aggregator => entry.info().kinds.iter().map(|kind| vec![kind.to_string()]).collect(),
        _ => Vec::new(),
    }
}

pub(crate) fn list(registry: &Registry) -> View {
    let (mut entries, mut lines, mut heading) = (Vec::<Value>::new(), Vec::new(), None);
    let width = registry.entries().map(|entry| entry.info().name.len()).max().unwrap_or(0);
    for entry in registry.entries() {
        let (role, info, accepts) = (entry.role(), entry.info(), accepts(entry));
        if heading.replace(role) != Some(role) {
            lines.extend([String::new(), format!("{role}s")]);
        }
        lines.push(format!("  {:width$}  {}", info.name, info.description));
        if role == Role::Estimator || (role == Role::Aggregator && accepts.len() < 3) {
            let accepted: Vec<String> = accepts.iter().map(|kinds| kinds.join("-")).collect();
            lines.push(format!("  {:width$}    accepts {}", "", accepted.join(", ")));
        }
        let flag = if role == Role::Estimator { "-o" } else { "--agg-option" };
        lines.extend(
            info.options
                .iter()
                .map(|o| format!("  {:width$}    {flag} {}={}  {}", "", o.name, o.default, o.description)),
        );
        let options = info
            .options
            .iter()
            .map(|o| json!({"name": o.name, "default": o.default, "description": o.description}));
        entries.push(json!({
            "role": role.to_string(),
            "name": info.name,
            "description": info.description,
            "accepts": accepts,
            "options": options.collect::<Vec<_>>(),
        }));
    }
    let lines = lines.into_iter().skip(1).collect();
    View::new(&json!({"entries": entries}), lines)
        .csv(Some("entries"), &["role", "name", "description", "accepts"])
}

pub(crate) fn checks(estimator: &str, checks: &[Check]) -> View {
    let rows =
        checks.iter().map(|check| [check.name.to_owned(), check.outcome.to_string(), check.detail.clone()]);
    View::new(
        &json!({"estimator": estimator, "checks": checks}),
        aligned(["check", "outcome", "detail"], rows),
    )
    .csv(Some("checks"), &["name", "outcome", "detail"])
}
