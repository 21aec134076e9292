//! The committed headers are what cbindgen makes of the sources.

use std::fs;
use std::path::Path;

use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};

fn compare(header: &str, source: &str, adjust: impl FnOnce(&mut Config)) {
    let mut config = Config {
        language: Language::C,
        style: Style::Both,
        documentation_style: DocumentationStyle::C99,
        cpp_compat: true,
        usize_is_size_t: true,
        no_includes: true,
        sys_includes: ["stdbool.h", "stddef.h", "stdint.h"].map(String::from).into(),
        include_guard: Some(header.to_uppercase().replace('.', "_")),
        line_length: 110,
        tab_width: 4,
        ..Config::default()
    };
    adjust(&mut config);

    let mut bytes = Vec::new();
    let guard = format!("#endif  /* {} */", config.include_guard.as_ref().unwrap());
    let last = config.trailer.take().unwrap_or_default();
    Builder::new().with_config(config).with_src(source).generate().unwrap().write(&mut bytes);
    // cbindgen would put a trailer outside the include guard.
    let generated = String::from_utf8(bytes).unwrap().replace(&guard, &format!("{last}{guard}"));
    // Every struct has a typedef, so its tag is needed only where it is declared.
    let generated = generated
        .replace("struct misketch_", "misketch_")
        .replace("typedef misketch_", "typedef struct misketch_");

    let path = Path::new("../include").join(header);
    if std::env::var_os("MISKETCH_WRITE_HEADERS").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    assert!(
        fs::read_to_string(&path).unwrap() == generated,
        "{header} is out of date; run MISKETCH_WRITE_HEADERS=1 cargo test -p mi-ffi headers"
    );
}

#[test]
fn the_library_header_is_up_to_date() {
    compare("misketch.h", "src/lib.rs", |config| {
        config.header = Some(include_str!("../../cbindgen/preface.h").trim_end().into());
        config.includes = vec!["misketch_plugin.h".into()];
        config.after_includes =
            Some("\n/* Defined by Arrow's C stream interface. */\nstruct ArrowArrayStream;".into());
        config.export.rename.insert("FFI_ArrowArrayStream".into(), "struct ArrowArrayStream".into());
    });
}

#[test]
fn the_plugin_header_is_up_to_date() {
    compare("misketch_plugin.h", "../mi-plugins/src/abi/mod.rs", |config| {
        config.header = Some(include_str!("../../cbindgen/plugin_preface.h").trim_end().into());
        config.trailer = Some(format!("{}\n", include_str!("../../cbindgen/plugin_entry.h")));
        config.export.include = vec!["misketch_exports".into()];
    });
}
