//! Every public operation of Rust, the command and Python is in the C header, or is left out for a stated reason.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::{Attribute, ImplItem, Item, TraitItem, Type, UseTree, Visibility};

use crate::front_ends;

const LIST: &str = "tests/operations.txt";
/// The crates whose interface is promised. Of `mi-tables`, that is what they re-export.
const PROMISED: [&str; 5] = ["mi-core", "mi-sketch", "mi-estimators", "mi-plugins", "mi-search"];

fn parse(file: &Path) -> Vec<Item> {
    syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap().items
}

fn documented(attributes: &[Attribute]) -> bool {
    !attributes.iter().filter_map(|one| one.meta.require_list().ok()).any(|list| {
        let words = list.tokens.to_string();
        (list.path.is_ident("doc") && words == "hidden") || (list.path.is_ident("cfg") && words != "unix")
    })
}

fn public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && documented(attributes)
}

/// The file of a module that `file` declares.
fn child(file: &Path, name: &str) -> PathBuf {
    let own = if file.ends_with("lib.rs") || file.ends_with("mod.rs") {
        file.with_file_name(name)
    } else {
        file.with_extension("").join(name)
    };
    Some(own.join("mod.rs")).filter(|file| file.exists()).unwrap_or_else(|| own.with_extension("rs"))
}

/// The documented names that a module offers.
fn exports(file: &Path, names: &mut BTreeSet<String>) {
    for item in parse(file) {
        match item {
            Item::Use(item) if public(&item.vis, &item.attrs) => reexports(file, &item.tree, names),
            Item::Mod(item) if public(&item.vis, &item.attrs) && item.content.is_none() => {
                exports(&child(file, &item.ident.to_string()), names);
            }
            Item::Fn(item) if public(&item.vis, &item.attrs) => names.extend([item.sig.ident.to_string()]),
            Item::Struct(item) if public(&item.vis, &item.attrs) => names.extend([item.ident.to_string()]),
            Item::Enum(item) if public(&item.vis, &item.attrs) => names.extend([item.ident.to_string()]),
            Item::Trait(item) if public(&item.vis, &item.attrs) => names.extend([item.ident.to_string()]),
            _ => {}
        }
    }
}

fn reexports(file: &Path, tree: &UseTree, names: &mut BTreeSet<String>) {
    match tree {
        UseTree::Path(path) => reexports(&child(file, &path.ident.to_string()), &path.tree, names),
        UseTree::Group(group) => group.items.iter().for_each(|tree| reexports(file, tree, names)),
        UseTree::Name(name) => names.extend([name.ident.to_string()]),
        UseTree::Rename(name) => names.extend([name.ident.to_string()]),
        UseTree::Glob(_) => exports(file, names),
    }
}

/// Each public function and method under `path`, as `function` or `Type::method`, and each public field,
/// as `Type.field`.
fn functions(path: &Path) -> Vec<String> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| functions(&entry.unwrap().path())).collect();
    }
    let mut found = Vec::new();
    for item in if path.extension().is_some_and(|end| end == "rs") { parse(path) } else { Vec::new() } {
        match item {
            Item::Fn(item) if public(&item.vis, &item.attrs) => found.push(item.sig.ident.to_string()),
            Item::Struct(item) if public(&item.vis, &item.attrs) => {
                let fields = item.fields.iter().filter(|field| public(&field.vis, &field.attrs));
                found.extend(
                    fields.filter_map(|field| Some(format!("{}.{}", item.ident, field.ident.as_ref()?))),
                );
            }
            Item::Trait(item) if public(&item.vis, &item.attrs) => {
                found.extend(item.items.iter().filter_map(|member| match member {
                    TraitItem::Fn(one) if documented(&one.attrs) => {
                        Some(format!("{}::{}", item.ident, one.sig.ident))
                    }
                    _ => None,
                }));
            }
            Item::Impl(item) if documented(&item.attrs) => {
                let Type::Path(owner) = &*item.self_ty else { continue };
                let owner = &owner.path.segments.last().unwrap().ident;
                found.extend(item.items.iter().filter_map(|member| match member {
                    ImplItem::Fn(one) if public(&one.vis, &one.attrs) => {
                        Some(format!("{owner}::{}", one.sig.ident))
                    }
                    _ => None,
                }));
            }
            _ => {}
        }
    }
    found
}

fn operations() -> BTreeSet<String> {
    let source = |name: &str| Path::new("..").join(name).join("src");
    let mut names = BTreeSet::new();
    PROMISED.iter().for_each(|name| exports(&source(name).join("lib.rs"), &mut names));
    let all = PROMISED.iter().chain(&["mi-tables"]).flat_map(|name| functions(&source(name)));
    let rust = all.filter(|operation| names.contains(operation.split([':', '.']).next().unwrap()));
    rust.chain(front_ends::command()).chain(front_ends::python()).collect()
}

/// What must change for `list` to account for `operations` by the names in `header`.
fn faults(operations: &BTreeSet<String>, list: &str, header: &BTreeSet<String>) -> Vec<String> {
    let lines = list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let entries = lines.map(|line| line.split_once(" = ").unwrap_or((line, "")));
    let listed: BTreeMap<&str, &str> =
        entries.flat_map(|(names, answer)| names.split(' ').map(move |name| (name, answer))).collect();
    let whole_type = |name: &str| format!("{}*", name.trim_end_matches(|c| c != ':' && c != '.'));

    let mut faults = Vec::new();
    for name in operations.iter().filter(|name| !listed.contains_key(name.as_str())) {
        let covered = match (name.split_once('.'), listed.get(whole_type(name).as_str())) {
            (Some((_, field)), Some(c_struct)) => header.contains(&format!("{c_struct}.{field}")),
            (field, answer) => field.is_some() || answer.is_some(),
        };
        if !covered {
            faults.push(format!(
                "add `{name} = misketch_FUNCTION` (or `misketch_STRUCT.FIELD`), or `{name} = left out: REASON`"
            ));
        }
    }
    for (name, answer) in listed {
        if !operations.iter().any(|operation| operation == name || whole_type(operation) == name) {
            faults.push(format!("remove `{name}`, which is not a public operation"));
        } else if !answer.starts_with("left out: ") {
            let absent = answer.split(' ').filter(|word| !header.contains(*word));
            faults.extend(absent.map(|word| format!("mend `{name}`: the headers have no `{word}`")));
        }
    }
    faults
}

/// The functions, structs and fields of the headers, from the record that `check_abi.py` keeps true.
fn header() -> BTreeSet<String> {
    let record = fs::read_to_string("../tests/abi.txt").unwrap();
    let names = record.lines().flat_map(|line| {
        let name = line.split([':', '[', ' ']).next().unwrap();
        let field = line.contains("]: ").then(|| format!("{name}.{}", line.rsplit(' ').next().unwrap()));
        field.into_iter().chain([name.to_owned()])
    });
    names.collect()
}

#[test]
fn every_public_operation_is_in_the_header_or_has_a_reason() {
    let faults = faults(&operations(), &fs::read_to_string(Path::new("..").join(LIST)).unwrap(), &header());
    assert!(
        faults.is_empty(),
        "{LIST} has drifted from the public operations. In it:\n  {}",
        faults.join("\n  ")
    );
}

#[test]
fn drift_of_each_kind_is_noticed() {
    let operations =
        ["entropy", "Engine::search", "Column::len", "Hit.score", "Hit.luck", "mi:info:--new", "py:new"]
            .map(String::from)
            .into();
    let list = "entropy = misketch_entropie\nColumn::* gone = left out: plain data\nHit.* = misketch_hit";
    let found = faults(&operations, list, &header());
    let starts = [
        "add `Engine::search = ",
        "add `Hit.luck = ",
        "add `mi:info:--new = ",
        "add `py:new = ",
        "mend `entropy`",
        "remove `gone`",
    ];
    assert!(
        found.len() == starts.len()
            && found.iter().zip(starts).all(|(fault, start)| fault.starts_with(start)),
        "{found:?}"
    );
}
