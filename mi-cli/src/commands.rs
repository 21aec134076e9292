//! Turns each command's flags into a library call.

use std::path::Path;

use mi_core::{Registry, Role};
use mi_search::{
    ApplyOptions, AugmentOptions, Engine, EstimateOptions, EstimateResult, IndexOptions, Lake, LakeOptions,
    Notice, Plan, Query, ReadOptions, SearchOptions, SearchResult, Source, front_end,
};

use crate::args::{self, Cli, Command};
use crate::failure::Failure;
use crate::flags::{Format, SearchFlags, Side, TableFlags, TwoSidedRead};
use crate::passed_on::Pairs;
use crate::progress::Bar;
use crate::render::{self, View};
use crate::report::Report;

type Result<T> = std::result::Result<T, Failure>;

pub(crate) fn run(cli: Cli) -> Result<()> {
    let bar = Bar::new();
    // Made on demand, because a check loads plugins only in processes of its own.
    let engine = || -> Result<Engine> {
        let mut registry = Registry::linked()?;
        for plugin in &cli.plugins {
            mi_plugins::load(&mut registry, plugin).map_err(Failure::new)?;
        }
        Ok(bar.watch(Engine::with_registry(registry).threads(cli.threads.unwrap_or(0))?))
    };
    let mut failure = None;
    let view = match cli.command {
        Command::Search(flags) => search(&engine()?, &flags),
        Command::Index(flags) => index(&engine()?, flags),
        Command::Augment(flags) => augment(&engine()?, flags),
        Command::Apply(flags) => apply(&engine()?, flags),
        Command::Estimate(flags) => estimate(&engine()?, flags),
        Command::Info(flags) => info(&engine()?, flags),
        Command::List => Ok(render::list(engine()?.registry())),
        Command::Check(flags) => crate::check::run(&flags, &cli.plugins).map(|(view, failed)| {
            failure = failed;
            view
        }),
    };
    bar.clear();
    print(&view?, cli.format)?;
    failure.map_or(Ok(()), |message| Err(Failure::new(message)))
}

fn print(view: &View, format: Format) -> Result<()> {
    match view.print(format) {
        // The reader has all that it wants, as `head` does.
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
        other => other.map_err(|error| Failure::new(format!("cannot write the result: {error}"))),
    }
}

fn search(engine: &Engine, flags: &SearchFlags) -> Result<View> {
    let page = prepare_files(flags, None)?;
    let (query, lake, mut options) = query_and_lake(flags)?;
    options.report = page.is_some();
    let mut result = engine.search(&query, &lake, &options)?;
    flags.save_plan.iter().try_for_each(|path| result.plan()?.save(path))?;
    finish_search(engine, flags, &mut result, page)?;
    Ok(render::search(&result, flags.unit))
}

/// Fails before the search if the plan or the page could not be written, and begins the page.
fn prepare_files(flags: &SearchFlags, out: Option<&Path>) -> Result<Option<Report>> {
    if let Some(plan) = &flags.save_plan {
        let absolute = |path: &Path| std::path::absolute(path).ok();
        if out.into_iter().chain(flags.report.as_deref()).any(|other| absolute(other) == absolute(plan)) {
            return Err(Failure::usage(format!("the plan {} must be a file of its own", plan.display())));
        }
        front_end::check_plan_path(plan)?;
    }
    flags.report.as_deref().map(|path| Report::create(path, &flags.table)).transpose()
}

/// Puts a result in the unit that was asked for, and writes its page.
fn finish_search(
    engine: &Engine,
    flags: &SearchFlags,
    result: &mut SearchResult,
    page: Option<Report>,
) -> Result<()> {
    for hit in result.hits.iter_mut().chain(&mut result.doubtful) {
        flags.unit.convert(
            [&mut hit.score, &mut hit.adjusted_mi].into_iter().chain(&mut hit.mi).chain(&mut hit.gain),
        );
        let interval = hit.sample.as_mut().and_then(|sample| sample.interval.as_mut());
        flags.unit.convert(interval.into_iter().flat_map(|(low, high)| [low, high]));
    }
    note_unused_plugin(engine, flags, &mut result.warnings, &mut result.notices)?;
    page.map_or(Ok(()), |page| page.write(flags, result))
}

/// Loading an estimator does not choose it.
fn note_unused_plugin(
    engine: &Engine,
    flags: &SearchFlags,
    warnings: &mut Vec<String>,
    notices: &mut Vec<Notice>,
) -> Result<()> {
    if flags.rank.sort.as_deref() != Some("mi") || flags.estimator.estimator.is_some() {
        return Ok(());
    }
    let built_in = Registry::linked()?;
    let mut estimators = engine
        .registry()
        .entries()
        .filter(|entry| entry.role() == Role::Estimator)
        .map(|entry| entry.info().name);
    let loaded = estimators.find(|name| built_in.entry(Role::Estimator, name).is_err());
    if let Some(name) = loaded {
        let message =
            format!("--sort mi used the estimator auto; add --estimator {name} to use the plugin's");
        notices.push(front_end::option_notice("estimator", &message));
        warnings.push(message);
    }
    Ok(())
}

fn index(engine: &Engine, flags: args::Index) -> Result<View> {
    let lakes: Vec<Lake> = flags.paths.iter().map(Lake::open).collect::<mi_search::Result<_>>()?;
    let mut options = IndexOptions::default();
    (options.lake, options.prune) = (lake_options(flags.tables)?, flags.prune);
    Ok(render::indexed(&flags.out, &engine.index(&lakes, &flags.out, &options)?))
}

fn augment(engine: &Engine, flags: args::Augment) -> Result<View> {
    let shared = &flags.search;
    let page = prepare_files(shared, Some(&flags.out))?;
    let (query, lake, search) = query_and_lake(shared)?;
    let mut options = AugmentOptions::default();
    set(shared.pairs(), |name, value| options.set(name, value))?;
    (options.lake, options.columns, options.escape_formulas) =
        (search.lake, flags.columns, flags.escape_formulas);
    options.report = page.is_some();
    let mut report = engine.augment(&query, &lake, &flags.out, &options)?;
    shared.save_plan.iter().try_for_each(|path| report.plan().save(path))?;
    if let Some(result) = &mut report.search {
        finish_search(engine, shared, result, page)?;
    }
    note_unused_plugin(engine, shared, &mut report.warnings, &mut report.notices)?;
    Ok(render::augmented(&flags.out, report, shared.unit))
}

fn apply(engine: &Engine, flags: args::Apply) -> Result<View> {
    let (plan, lake) = (Plan::load(&flags.plan)?, flags.lake.map(Lake::open).transpose()?);
    let mut options = ApplyOptions::default();
    (options.read, options.strict, options.escape_formulas) =
        (flags.read.options()?, flags.strict, flags.escape_formulas);
    let report = engine.apply(&plan, &source(&flags.table), lake.as_ref(), &flags.out, &options)?;
    Ok(render::augmented(&flags.out, report, flags.unit))
}

fn estimate(engine: &Engine, flags: args::Estimate) -> Result<View> {
    if is_stdin(&flags.left) && is_stdin(&flags.right) {
        return Err(Failure::usage("only one of the two tables can come from standard input"));
    }
    let mut query = Query::new(source(&flags.left), flags.key.0, flags.target);
    let mut options = EstimateOptions::default();
    (query.read, options.lake.read) = both_reads(&flags.read)?;
    let pairs = [flags.pair.pairs(), flags.join.pairs(), flags.estimator.pairs(), flags.sketch.pairs()];
    set(pairs.concat(), |name, value| options.set(name, value))?;
    let mut result = engine.estimate(&query, &source(&flags.right), &flags.feature, &options)?;
    let EstimateResult { mi, mi_raw, mi_low, mi_high, adjusted_mi, .. } = &mut result;
    flags.unit.convert([mi, mi_raw, mi_low, mi_high, adjusted_mi].into_iter().flatten());
    Ok(render::estimate(&result, flags.unit))
}

fn info(engine: &Engine, flags: args::Info) -> Result<View> {
    let options = lake_options(flags.tables)?;
    let path = Some(&*flags.path).filter(|path| !is_stdin(path));
    Ok(match front_end::index_info(engine, path, &options, flags.verify)? {
        Some(info) => render::index_info(&info, flags.verify),
        None => render::table_info(&engine.info(&source(&flags.path), &options)?),
    })
}

fn set(pairs: Pairs, mut set: impl FnMut(&str, &str) -> mi_search::Result<()>) -> Result<()> {
    Ok(pairs.iter().try_for_each(|(name, value)| set(name, value))?)
}

fn query_and_lake(flags: &SearchFlags) -> Result<(Query, Lake, SearchOptions)> {
    let (mut query, mut options) =
        (Query::without_key(source(&flags.table), &flags.target), SearchOptions::default());
    query.keys = flags.join_keys.iter().map(|key| key.0.clone()).collect();
    (query.read, options.lake.read) = both_reads(&flags.read)?;
    set(flags.pairs(), |name, value| options.set(name, value))?;
    Ok((query, Lake::open(&flags.lake)?, options))
}

/// The read options of the query, and those of the candidates.
fn both_reads(read: &TwoSidedRead) -> Result<(ReadOptions, ReadOptions)> {
    let options = read.flags.options()?;
    let unless = |side| if read.apply_to == side { ReadOptions::default() } else { options.clone() };
    Ok((unless(Side::Candidates), unless(Side::Query)))
}

fn lake_options(flags: TableFlags) -> Result<LakeOptions> {
    let mut options = LakeOptions::default();
    (options.keys, options.read) =
        (flags.declared_keys.into_iter().map(|key| key.0).collect(), flags.read.options()?);
    set([flags.sketch.pairs(), flags.features.pairs()].concat(), |name, value| options.set(name, value))?;
    Ok(options)
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn source(path: &Path) -> Source {
    if is_stdin(path) { Source::stdin() } else { Source::path(path) }
}
