//! `mi check`: the conformance checks of what plugins offer.

use std::path::PathBuf;

use clap::Args;
use mi_core::{Registry, Role};
use mi_plugins::{Check, Outcome};

use crate::failure::Failure;
use crate::render::{self, View};

type Result<T> = std::result::Result<T, Failure>;

/// Run the conformance checks on a plugin's estimators; exit 1 if one fails
#[derive(Args)]
#[command(after_help = "\
Examples:
  mi check --plugin ./libmi_laplace.so
  mi check --plugin ./libmi_laplace.so --estimator laplace -o alpha=0.5")]
pub(crate) struct Flags {
    /// The one estimator to check [default: every estimator of the plugins]
    #[arg(long, value_name = "NAME")]
    estimator: Option<String>,
    /// An option of the estimators that have it; may be repeated
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE", value_parser = option)]
    options: Vec<(String, String)>,
}

fn option(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as k=5")?;
    Ok((name.to_owned(), value.to_owned()))
}

/// The result, and what to say if a check failed.
pub(crate) fn run(flags: &Flags, plugins: &[PathBuf]) -> Result<(View, Option<String>)> {
    let (mut registry, mut loaded) = (Registry::linked()?, Vec::new());
    for plugin in plugins {
        loaded.extend(mi_plugins::load(&mut registry, plugin).map_err(Failure::new)?);
    }
    let checked = check(&registry, &loaded, flags)?;
    Ok((render::checks(&checked), failures(&checked)))
}

/// The checks of the named estimator, or else of each one that was `loaded`.
fn check<'a>(
    registry: &Registry,
    loaded: &[&'a str],
    flags: &'a Flags,
) -> Result<Vec<(&'a str, Vec<Check>)>> {
    let names = flags.estimator.as_deref().map_or_else(|| loaded.to_vec(), |name| vec![name]);
    if names.is_empty() {
        return Err(Failure::usage("nothing to check; give --plugin FILE or --estimator NAME"));
    }
    let has = |name: &str, option: &str| {
        let mut entries = registry.entries().filter(|entry| entry.role() == Role::Estimator);
        entries
            .any(|entry| entry.info().name == name && entry.info().options.iter().any(|o| o.name == option))
    };
    let run = |&name: &&'a str| {
        // An option that no estimator has is passed on, for the registry to refuse.
        let applies = |option: &str| has(name, option) || !names.iter().any(|other| has(other, option));
        let options = flags.options.iter().filter(|(option, _)| applies(option)).cloned().collect();
        Ok((name, mi_plugins::check(&*registry.estimator(name, &options)?)))
    };
    names.iter().map(run).collect()
}

fn failures(checked: &[(&str, Vec<Check>)]) -> Option<String> {
    let failure = |(name, checks): &(&str, Vec<Check>)| {
        let failed = checks.iter().filter(|check| check.outcome == Outcome::Failed).count();
        (failed > 0).then(|| format!("\"{name}\" failed {failed} of the checks"))
    };
    checked.iter().filter_map(failure).reduce(|all, next| format!("{all}; {next}"))
}
