//! The `mi augment` command that adds one hit, for a POSIX shell.

use mi_search::Hit;
use mi_search::front_end::{full_name, shell_word};

use crate::flags::{SearchFlags, Side};

/// The flags that choose among hits, which a named column has no use for.
const CHOOSING: [&str; 9] =
    ["exclude", "select", "fill", "given", "top", "all", "sort", "estimator", "option"];

pub(super) fn augment(flags: &SearchFlags, hit: &Hit) -> String {
    let name = |name: &String| {
        if name.contains([',', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name.clone() }
    };
    // The history of a whole table is joined on the cut-off alone.
    let key = hit.query_key.iter().chain(flags.history.as_of.iter().filter(|_| hit.query_key.is_empty()));
    let mut pairs = vec![
        ("key", key.map(name).collect::<Vec<_>>().join(",")),
        ("target", flags.target.clone()),
        ("in", flags.lake.display().to_string()),
        ("column", full_name(hit)),
    ];
    pairs.extend(flags.pairs().into_iter().filter(|(name, _)| !CHOOSING.contains(name)));
    pairs.extend(flags.read.flags.pairs());
    pairs.extend(match flags.read.apply_to {
        Side::All => None,
        Side::Query => Some(("apply-to", "query".to_owned())),
        Side::Candidates => Some(("apply-to", "candidates".to_owned())),
    });
    let flag = |(name, value): &(&str, String)| match (name.replace('_', "-"), value.as_str()) {
        (name, "") if name != "missing" => format!(" --{name}"),
        (name, value) if value.starts_with('-') => format!(" --{name}={}", shell_word(value)),
        (name, value) => format!(" --{name} {}", shell_word(value)),
    };
    format!(
        "mi augment {}{} --out joined.csv",
        shell_word(&flags.table.display().to_string()),
        pairs.iter().map(flag).collect::<String>()
    )
}
