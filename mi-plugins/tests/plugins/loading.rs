use std::path::Path;

use mi_core::{Kind, Registry};
use mi_plugins::{Error, load};

use crate::{CPlugin, registry_with, rust_plugin};

/// The error of loading `path`, which must name the file and change nothing.
fn refusal(path: impl AsRef<Path>) -> Error {
    let mut registry = Registry::linked().unwrap();
    let before = format!("{registry:?}");
    let error = load(&mut registry, &path).unwrap_err();
    assert_eq!(format!("{registry:?}"), before);
    assert!(error.to_string().contains(path.as_ref().to_str().unwrap()), "{error}");
    error
}

#[test]
fn a_plugin_adds_each_estimator_with_its_description() {
    let mut registry = Registry::default();
    let names = load(&mut registry, rust_plugin("mi_test_plugin")).unwrap();
    assert_eq!(names, ["faulty", "plugin-ksg", "plugin-mle"]);
    load(&mut registry, &CPlugin::gaussian().path).unwrap();

    let info = |name| *registry.entries().find(|entry| entry.info().name == name).unwrap().info();
    let (faulty, gaussian) = (info("faulty"), info("gaussian"));
    assert_eq!(
        (faulty.description, faulty.thread_safe, faulty.pairs.len()),
        ("Misbehaves on request", false, 6)
    );
    assert_eq!((gaussian.pairs, gaussian.thread_safe), (&[(Kind::Numbers, Kind::Numbers)][..], true));
    assert_eq!((gaussian.options[0].name, gaussian.options[0].default), ("min-rows", "10"));
}

#[test]
fn a_plugin_is_seen_only_by_the_registry_that_loaded_it() {
    let has_laplace = |registry: &Registry| registry.entries().any(|entry| entry.info().name == "laplace");
    assert!(has_laplace(&registry_with(&rust_plugin("mi_laplace"))));
    assert!(!has_laplace(&Registry::linked().unwrap()));
}

#[test]
fn a_missing_file_is_refused() {
    assert!(matches!(refusal("no/such/plugin.so"), Error::Unreadable { .. }));
}

#[test]
fn a_bare_name_is_not_looked_up_on_the_linkers_path() {
    // Cargo puts this library's folder on the search path of a test.
    let name = rust_plugin("mi_laplace");
    assert!(matches!(refusal(name.file_name().unwrap()), Error::Unreadable { .. }));
    assert!(matches!(refusal("Cargo.toml"), Error::NotALibrary { .. }));
}

#[test]
fn a_file_that_is_no_library_is_refused() {
    for path in ["src/lib.rs", "src"] {
        assert!(matches!(refusal(path), Error::NotALibrary { .. }));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_library_with_an_unresolved_symbol_is_refused_before_it_runs() {
    let error = refusal(&CPlugin::faulty("defined_nowhere()").path);
    assert!(error.to_string().contains("defined_nowhere"), "{error}");
}

#[test]
fn a_library_without_the_entry_point_is_refused() {
    let plugin = CPlugin::compile("c/gaussian.c", &["-Dmisketch_plugin_entry=something_else"]);
    assert!(matches!(refusal(&plugin.path), Error::NoEntryPoint { .. }));
}

#[test]
fn another_abi_version_is_refused_before_anything_else_is_read() {
    let plugin = CPlugin::faulty("plugin.abi_version = 2; plugin.struct_size = 0");
    assert!(matches!(refusal(&plugin.path), Error::AbiVersion { found: 2, .. }));
}

#[test]
fn a_malformed_table_is_refused_whole() {
    for (spoil, cause) in [
        ("return NULL", "returned NULL"),
        ("plugin.struct_size = 8", "its table has 8 bytes"),
        ("plugin.estimator_count = 0", "lists no estimator"),
        ("estimators[1] = NULL", "definition is NULL"),
        ("second.struct_size = 16", "definition has 16 bytes"),
        ("second.name = NULL", "name is NULL"),
        (r#"second.name = "two words""#, "not a valid name"),
        (r#"second.name = "first""#, "\"first\" is already taken"),
        (r#"second.name = "mle""#, "\"mle\" is already taken"),
        (r#"second.description = "\xff""#, "not valid UTF-8"),
        ("second.pairs = 0", "pairs names no kinds"),
        ("second.estimate = NULL", "estimate is NULL"),
        ("second.create = NULL", "neither options nor create"),
        ("second.option_count = 2", "declared twice"),
    ] {
        let error = refusal(&CPlugin::faulty(spoil).path).to_string();
        assert!(error.contains(cause), "{spoil}: {error}");
    }
}

#[test]
fn loading_a_plugin_twice_is_a_duplicate_name() {
    let path = rust_plugin("mi_laplace");
    let error = load(&mut registry_with(&path), &path).unwrap_err();
    assert!(error.to_string().contains("\"laplace\" is already taken"), "{error}");
}

#[test]
fn structs_and_flags_of_a_later_release_are_accepted() {
    let plugin = CPlugin::faulty("plugin.struct_size += 8; second.struct_size += 8; second.pairs |= 64");
    assert_eq!(load(&mut Registry::default(), &plugin.path).unwrap(), ["first", "probe"]);
}
