//! Messages name settings and functions, where those of the command name flags.

use mi_search::front_end::{Mention, Spelling, Wording};

pub(super) const WORDING: Wording = Wording::new(&AsSettings);

/// A flag as `name=value`, with the underscores that settings accept and Julia's keywords need.
struct AsSettings;

impl Spelling for AsSettings {
    fn name(&self, flag: &str) -> String {
        match flag {
            // These two are arguments, not settings.
            "in" => "lake".to_owned(),
            "plugin" => "registry".to_owned(),
            flag => flag.replace('-', "_"),
        }
    }

    fn option(&self, flag: &Mention<'_>) -> String {
        match (flag.name, &flag.value) {
            ("verify", _) => "misketch_index_verify".to_owned(),
            ("plugin", _) => "misketch_registry_load_plugin".to_owned(),
            ("", Some(value)) => value.clone(),
            (name, None) => self.name(name),
            (name, Some(value)) => format!("{}={value}", self.name(name)),
        }
    }

    fn command(&self, name: &str, flags: &[Mention<'_>]) -> String {
        let function = match name {
            "info" => "table_describe",
            "list" => "registry_list",
            name => name,
        };
        let flags: Vec<String> = flags.iter().map(|flag| self.option(flag)).collect();
        if flags.is_empty() {
            format!("misketch_{function}")
        } else {
            format!("misketch_{function}({})", flags.join(", "))
        }
    }
}
