//! Messages name the flags of the command. Here they name settings and functions instead.

use std::ffi::c_char;

use mi_search::spelling::{Flag, Spelling, respell};

use crate::store::Store;

/// A flag as `name=value`, with the underscores that settings accept and Julia's keywords need.
pub(super) struct AsSettings;

impl Spelling for AsSettings {
    fn flag(&self, flag: &Flag<'_>) -> String {
        match (flag.name, &flag.value) {
            ("verify", _) => "misketch_index_verify".to_owned(),
            (name, None) => name.replace('-', "_"),
            (name, Some(value)) => format!("{}={value}", name.replace('-', "_")),
        }
    }

    fn command(&self, name: &str, flags: &[Flag<'_>]) -> String {
        let function = match name {
            "info" => "table_describe",
            "list" => "registry_list",
            name => name,
        };
        let flags: Vec<String> = flags.iter().map(|flag| self.flag(flag)).collect();
        if flags.is_empty() {
            format!("misketch_{function}")
        } else {
            format!("misketch_{function}({})", flags.join(", "))
        }
    }
}

pub(super) fn respelled(message: &str) -> String {
    respell(message, &[], &AsSettings)
}

impl Store {
    pub(super) fn reason(&mut self, reason: Option<&str>) -> *const c_char {
        self.optional_text(reason.map(respelled).as_deref())
    }

    pub(super) fn warnings(&mut self, warnings: &[String]) -> *const *const c_char {
        self.texts(&warnings.iter().map(|warning| respelled(warning)).collect::<Vec<_>>())
    }
}
