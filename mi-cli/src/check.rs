//! `mi check`: the conformance checks of what plugins offer.
//!
//! The command never loads a plugin itself. It starts itself again once to list what is to be
//! checked and once for each of those, so that a crash or a hang is a result like any other.

mod child;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use mi_core::{Entry, Kind, Options, Registry, Role};
use serde::{Deserialize, Serialize};

use crate::failure::Failure;
use crate::render::{self, View};

type Result<T> = std::result::Result<T, Failure>;

/// Run the conformance checks on all that plugins offer; exit 1 if one fails
#[derive(Args)]
#[command(after_help = "\
Examples:
  mi check --plugin ./libmi_laplace.so
  mi check --plugin ./libmi_laplace.so --estimator laplace -o alpha=0.5
  mi check --plugin ./libextras.so --agg ewma -o half-life=10")]
pub(crate) struct Flags {
    /// Check this estimator, in place of all that the plugins offer; may be repeated
    #[arg(long, value_name = "NAME")]
    estimator: Vec<String>,
    /// The same for a hasher
    #[arg(long, value_name = "NAME")]
    hasher: Vec<String>,
    /// The same for a sampler
    #[arg(long, value_name = "NAME")]
    sampler: Vec<String>,
    /// The same for an aggregator
    #[arg(long, value_name = "NAME")]
    agg: Vec<String>,
    /// An option of all that have it; may be repeated
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE", value_parser = option)]
    #[arg(aliases = ["hasher-option", "sampler-option", "agg-option"])]
    options: Vec<(String, String)>,
    /// The longest that the checks of one name may take
    #[arg(long, value_name = "SECONDS", default_value_t = 300, value_parser = clap::value_parser!(u64).range(1..))]
    timeout: u64,
    /// In a child: the file to answer in.
    #[arg(long, hide = true)]
    answer: Option<PathBuf>,
    /// In a child: the position of the one subject to check. Without it, the child lists them.
    #[arg(long, hide = true, requires = "answer")]
    subject: Option<usize>,
}

fn option(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as k=5")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// Something to be checked.
#[derive(Serialize, Deserialize)]
struct Subject {
    role: String,
    name: String,
    /// What to add to the report of a crash.
    hint: String,
}

/// What [`mi_plugins::Check`] holds.
#[derive(Deserialize)]
struct Finding {
    name: String,
    outcome: String,
    detail: String,
}

/// The result, and what to say if a check failed.
pub(crate) fn run(flags: &Flags, plugins: &[PathBuf]) -> Result<(View, Option<String>)> {
    if let Some(file) = &flags.answer {
        child::answer(file, work(flags, plugins));
    }
    let timeout = Duration::from_secs(flags.timeout);
    let subjects: Vec<Subject> = child::ask(&[], timeout)?
        .map_err(|end| Failure::new(format!("a plugin {end} while it was being loaded")))?;
    let (mut rows, mut failures) = (Vec::new(), Vec::new());
    for (at, Subject { role, name, hint }) in subjects.into_iter().enumerate() {
        let findings: Vec<Finding> =
            child::ask(&[format!("--subject={at}")], timeout)?.unwrap_or_else(|end| {
                vec![Finding {
                    name: "survival".into(),
                    outcome: "failed".into(),
                    detail: format!("it {end}{hint}"),
                }]
            });
        let failed = findings.iter().filter(|finding| finding.outcome == "failed").count();
        failures.extend((failed > 0).then(|| format!("\"{name}\" failed {failed} of the checks")));
        rows.extend(
            findings.into_iter().map(|it| [role.clone(), name.clone(), it.name, it.outcome, it.detail]),
        );
    }
    Ok((render::checks(&rows), (!failures.is_empty()).then(|| failures.join("; "))))
}

/// What a child does: the list of subjects, or the findings on one.
fn work(flags: &Flags, plugins: &[PathBuf]) -> Result<serde_json::Value> {
    let (mut registry, mut loaded) = (Registry::linked()?, Vec::new());
    for plugin in plugins {
        loaded.extend(mi_plugins::load_entries(&mut registry, plugin).map_err(Failure::new)?);
    }
    let named = [
        (Role::Estimator, &flags.estimator),
        (Role::Hasher, &flags.hasher),
        (Role::Sampler, &flags.sampler),
        (Role::Aggregator, &flags.agg),
    ];
    let named =
        Vec::from_iter(named.iter().flat_map(|&(role, names)| names.iter().map(move |name| (role, &**name))));
    let chosen = if named.is_empty() { loaded } else { named };
    let entries =
        chosen.iter().map(|&(role, name)| registry.entry(role, name)).collect::<mi_core::Result<Vec<_>>>()?;
    if entries.is_empty() {
        let message =
            "nothing to check; give --plugin FILE or --estimator, --hasher, --sampler or --agg with a name";
        return Err(Failure::usage(message));
    }
    let Some(entry) = flags.subject.and_then(|at| entries.get(at)) else {
        return serde_json::to_value(Vec::from_iter(entries.into_iter().map(subject))).map_err(Failure::new);
    };
    let has = |entry: &Entry, option: &str| entry.info().options.iter().any(|known| known.name == option);
    // An option that nothing has is passed on, for the registry to refuse.
    let applies = |option: &str| has(entry, option) || !entries.iter().any(|other| has(other, option));
    let options: Options = flags.options.iter().filter(|(option, _)| applies(option)).cloned().collect();
    let checks = mi_plugins::check_entry(&registry, entry.role(), entry.info().name, &options)?;
    serde_json::to_value(checks).map_err(Failure::new)
}

fn subject(entry: &Entry) -> Subject {
    // A set of kinds, read as a set of pairs, has labels in every pair.
    let (info, pairs) = (entry.info(), entry.accepts());
    let mistaken = entry.role() == Role::Estimator
        && pairs.iter().all(|pair| pair.contains(&Kind::Labels))
        && info.kinds != [Kind::Labels];
    let hint = "; it is given labels, whose numbers are NULL. If its C definition says .pairs = MISKETCH_NUMBERS, \
                which means labels against numbers, write .kinds = MISKETCH_NUMBERS";
    let hint = if mistaken { hint.to_owned() } else { String::new() };
    Subject { role: entry.role().to_string(), name: info.name.to_owned(), hint }
}
