//! Python's names for the command's flags.

use mi_search::front_end::{Mention, Spelling, Wording};

pub(crate) const WORDING: Wording = Wording::new(&Keywords);

/// Each keyword that is not its flag with `_` for `-`, and that flag.
const RENAMED: &[(&str, &str)] = &[
    ("agg_options", "agg-option"),
    ("columns", "column"),
    ("hasher_options", "hasher-option"),
    ("key_rules", "keys"),
    ("lake", "in"),
    ("load_plugin", "plugin"),
    ("options", "option"),
    ("sampler_options", "sampler-option"),
];

/// The name by which a keyword's option is set.
pub(crate) fn flag_of(keyword: &str) -> &str {
    RENAMED.iter().find(|(own, _)| *own == keyword).map_or(keyword, |(_, flag)| flag)
}

/// The [value](Mention::value) of a flag as Python writes it.
fn literal(flag: &str, value: &str) -> String {
    match (flag, value) {
        (_, "true") => "True".to_owned(),
        // One string would name one column.
        ("key" | "right-key", _) if value.contains(',') => format!("[{}]", value.replace(',', "\", \"")),
        ("key" | "right-key", _) if !value.starts_with('"') => format!("{value:?}"),
        _ => value.to_owned(),
    }
}

/// Flags as keyword arguments, and commands as calls.
struct Keywords;

impl Spelling for Keywords {
    fn name(&self, flag: &str) -> String {
        RENAMED.iter().find(|(_, name)| *name == flag).map_or(flag, |(keyword, _)| keyword).replace('-', "_")
    }

    fn option(&self, flag: &Mention<'_>) -> String {
        let keyword = self.name(flag.name);
        match (flag.reading, flag.value.as_deref().map(|value| literal(flag.name, value))) {
            (_, Some(value)) if keyword.is_empty() => value,
            (_, value) if flag.name == "plugin" => {
                format!("misketch.{keyword}({})", value.unwrap_or_default())
            }
            (false, None) => keyword,
            (false, Some(value)) => format!("{keyword}={value}"),
            (true, None) => format!("read[{keyword:?}]"),
            (true, Some(value)) => format!("read={{{keyword:?}: {value}}}"),
        }
    }

    fn command(&self, name: &str, flags: &[Mention<'_>]) -> String {
        let function = match name {
            "list" => "implementations",
            "search" | "index" | "augment" | "estimate" | "info" | "apply" => name,
            // The package has no such function.
            _ => {
                return flags
                    .iter()
                    .fold(format!("mi {name}"), |line, flag| format!("{line} --{}", flag.name));
            }
        };
        let arguments: Vec<String> = flags.iter().map(|flag| self.option(flag)).collect();
        format!("misketch.{function}({})", arguments.join(", "))
    }
}
