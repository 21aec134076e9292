//! What the command and the Python package offer, read from their sources.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::{Attribute, Field, Item, Type};

const COMMAND: &str = "../mi-cli/src";
const PYTHON: &str = "../bindings/python/python/misketch";

/// The text of each file under `path` that has this extension.
fn sources(path: &Path, extension: &str) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| sources(&entry.unwrap().path(), extension))
            .collect();
    }
    let is_wanted = path.extension().is_some_and(|end| end == extension);
    Vec::from_iter(is_wanted.then(|| (path.to_owned(), fs::read_to_string(path).unwrap())))
}

/// Each subcommand as `mi:search`, and each flag as `mi:search:--report` or, if all have it, `mi:--format`.
///
/// The flags that `passed_on!` declares are not among them. They reach the library by name, as C's
/// settings do, so C has them.
pub(crate) fn command() -> BTreeSet<String> {
    let (mut structs, mut subcommands) = (BTreeMap::new(), Vec::new());
    for (_, text) in sources(Path::new(COMMAND), "rs") {
        for item in syn::parse_file(&text).unwrap().items {
            match item {
                Item::Struct(item) => {
                    drop(structs.insert(item.ident.to_string(), Vec::from_iter(item.fields)))
                }
                Item::Enum(item) if item.ident == "Command" => subcommands.extend(item.variants),
                _ => {}
            }
        }
    }
    let mut found =
        BTreeSet::from_iter(flags(&structs["Cli"], &structs).iter().map(|flag| format!("mi:{flag}")));
    for subcommand in subcommands {
        let name = format!("mi:{}", subcommand.ident.to_string().to_lowercase());
        let own = flags(&Vec::from_iter(subcommand.fields), &structs);
        found.extend(own.iter().map(|flag| format!("{name}:{flag}")).chain([name.clone()]));
    }
    found
}

fn flags(fields: &[Field], structs: &BTreeMap<String, Vec<Field>>) -> Vec<String> {
    let of_field = |field: &Field| {
        let (arg, command) = (words(&field.attrs, "arg"), words(&field.attrs, "command"));
        let Some(name) = field.ident.as_ref().filter(|_| !command.contains("flatten")) else {
            let Type::Path(inner) = &field.ty else { panic!("flags are flattened from a named type") };
            let inner = structs.get(&inner.path.segments.last().unwrap().ident.to_string());
            return inner.map(|fields| flags(fields, structs)).unwrap_or_default();
        };
        let renamed = arg.iter().find_map(|word| word.strip_prefix("long = "));
        let name = renamed.map_or_else(|| name.to_string().replace('_', "-"), |name| name.replace('"', ""));
        let is_flag = arg.iter().any(|word| word.starts_with("long") || word.starts_with("short"));
        Vec::from_iter((is_flag && !arg.contains("hide = true")).then(|| format!("--{name}")))
    };
    fields.iter().flat_map(of_field).collect()
}

/// What stands between the commas of the attributes that have this name.
fn words(attributes: &[Attribute], name: &str) -> BTreeSet<String> {
    let lists = attributes.iter().filter_map(|one| one.meta.require_list().ok());
    let text =
        Vec::from_iter(lists.filter(|list| list.path.is_ident(name)).map(|list| list.tokens.to_string()));
    text.join(",").split(',').map(|word| word.trim().to_owned()).collect()
}

/// Each name in an `__all__` as `py:search` or `py:spark:search`, and each public method and property
/// that such a class has from this package as `py:Plan::save`.
pub(crate) fn python() -> BTreeSet<String> {
    // The stubs come last, since a class of the package hides a native one of its name.
    let sources = ["py", "pyi"].map(|extension| sources(Path::new(PYTHON), extension)).concat();
    let mut found = BTreeSet::new();
    for (path, text) in &sources {
        let Some((_, list)) = text.split_once("\n__all__ = [") else { continue };
        let module = path.strip_prefix(PYTHON).unwrap().with_extension("");
        let module = module.iter().filter(|part| *part != "__init__");
        let module: String = module.map(|part| format!("{}:", part.display())).collect();
        for name in list.split(']').next().unwrap().split('"').skip(1).step_by(2) {
            found.extend(methods(&sources, name).iter().map(|method| format!("py:{module}{name}::{method}")));
            found.insert(format!("py:{module}{name}"));
        }
    }
    found
}

/// Those of a class and of its bases. The sources are laid out as ruff formats them.
fn methods(sources: &[(PathBuf, String)], class: &str) -> Vec<String> {
    let definitions = sources.iter().flat_map(|(_, text)| text.split("\nclass ").skip(1));
    let mut named =
        definitions.filter_map(|text| text.strip_prefix(class)).filter(|rest| rest.starts_with(['(', ':']));
    let Some((bases, body)) = named.next().and_then(|rest| rest.split_once(':')) else { return Vec::new() };
    let body = body.lines().take_while(|line| line.is_empty() || line.starts_with(' '));
    let own = body.filter_map(|line| line.strip_prefix("    def ")?.split('(').next());
    let bases = bases.split(['(', ',', ' ', ')']).filter(|base| !base.is_empty());
    let inherited = bases.flat_map(|base| methods(sources, base));
    own.filter(|name| !name.starts_with('_')).map(str::to_owned).chain(inherited).collect()
}

#[test]
fn flags_are_found_however_they_are_declared() {
    let found = command();
    for name in ["mi:list", "mi:--plugin", "mi:search:--in", "mi:augment:--save-plan", "mi:check:--timeout"] {
        assert!(found.contains(name), "{name}");
    }
    for name in ["mi:check:--answer", "mi:search:--table", "mi:search:--lag"] {
        assert!(!found.contains(name), "{name}");
    }
}

#[test]
fn names_are_found_in_every_public_module_and_in_the_stubs() {
    let found = python();
    for name in
        ["py:search", "py:spark:index", "py:sklearn:ForwardSelector::fit", "py:Joined::keys", "py:Hit::plan"]
    {
        assert!(found.contains(name), "{name}");
    }
    assert!(!found.contains("py:Source") && !found.contains("py:SearchResult::_grid"));
}
