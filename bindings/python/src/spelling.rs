//! Python's names for the command's flags.

use mi_search::spelling::{Flag, Spelling};

/// Each keyword that is not its flag with `_` for `-`, and that flag.
const RENAMED: &[(&str, &str)] = &[
    ("agg_options", "agg-option"),
    ("columns", "column"),
    ("hasher_options", "hasher-option"),
    ("key_rules", "keys"),
    ("lake", "in"),
    ("options", "option"),
    ("sampler_options", "sampler-option"),
];

/// The name by which a keyword's option is set.
pub(crate) fn flag_of(keyword: &str) -> &str {
    RENAMED.iter().find(|(own, _)| *own == keyword).map_or(keyword, |(_, flag)| flag)
}

/// Flags as keyword arguments, and commands as calls.
pub(crate) struct Keywords;

impl Spelling for Keywords {
    fn flag(&self, flag: &Flag<'_>) -> String {
        let renamed = RENAMED.iter().find(|(_, name)| *name == flag.name);
        let keyword = renamed.map_or(flag.name, |(keyword, _)| keyword).replace('-', "_");
        let value = flag.value.as_deref().map(|value| if value == "true" { "True" } else { value });
        match (flag.reading, value) {
            (false, None) => keyword,
            (false, Some(value)) => format!("{keyword}={value}"),
            (true, None) => format!("read[{keyword:?}]"),
            (true, Some(value)) => format!("read={{{keyword:?}: {value}}}"),
        }
    }

    fn command(&self, name: &str, flags: &[Flag<'_>]) -> String {
        let function = match name {
            "list" => "implementations",
            "search" | "index" | "augment" | "estimate" | "info" => name,
            // The package has no such function.
            _ => {
                return flags
                    .iter()
                    .fold(format!("mi {name}"), |line, flag| format!("{line} --{}", flag.name));
            }
        };
        let arguments: Vec<String> = flags.iter().map(|flag| self.flag(flag)).collect();
        format!("misketch.{function}({})", arguments.join(", "))
    }
}
