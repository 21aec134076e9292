//! Turns each command's flags into a library call.

use std::path::Path;

use mi_core::Registry;
use mi_search::{
    AugmentOptions, Engine, EstimateOptions, IndexOptions, Lake, LakeOptions, Query, ReadOptions,
    SearchOptions, Source,
};

use crate::args::{self, Cli, Command, Format, Key, QueryFlags, Side, SketchFlags, TwoSidedRead};
use crate::failure::Failure;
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
        Command::Search(flags) => search(&engine()?, flags),
        Command::Index(flags) => index(&engine()?, flags),
        Command::Augment(flags) => augment(&engine()?, flags),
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

fn search(engine: &Engine, flags: args::Search) -> Result<View> {
    let report = flags.report.as_deref().map(|path| Report::create(path, &flags.query.table)).transpose()?;
    let (query, lake, sketch) = query_and_lake(flags.query, flags.sketch, &flags.read)?;
    let mut options = SearchOptions::default();
    (options.lake, options.top, options.all, options.exact) = (sketch, flags.top, flags.all, flags.exact);
    (options.estimator_options, options.estimator) = (flags.estimator.options(), flags.estimator.estimator);
    options.sample_rows = if report.is_some() { Report::PLOTTED_ROWS } else { 0 };
    options.sort = match flags.sort {
        args::Sort::Score => mi_search::Sort::Score,
        args::Sort::Mi => mi_search::Sort::Mi,
    };
    let mut result = engine.search(&query, &lake, &options)?;
    for hit in &mut result.hits {
        flags.unit.convert([&mut hit.score, &mut hit.adjusted_mi].into_iter().chain(&mut hit.mi));
    }
    report.map(|report| report.write(&query, &result, flags.unit)).transpose()?;
    Ok(render::search(&result, flags.unit))
}

fn index(engine: &Engine, flags: args::Index) -> Result<View> {
    let lakes: Vec<Lake> = flags.paths.iter().map(Lake::open).collect::<mi_search::Result<_>>()?;
    let mut options = IndexOptions::default();
    options.lake = sketch_options(flags.sketch, flags.declared_keys, flags.read.options()?);
    options.prune = flags.prune;
    Ok(render::indexed(&flags.out, &engine.index(&lakes, &flags.out, &options)?))
}

fn augment(engine: &Engine, flags: args::Augment) -> Result<View> {
    let (query, lake, sketch) = query_and_lake(flags.query, flags.sketch, &flags.read)?;
    let mut options = AugmentOptions::default();
    (options.lake, options.top, options.columns) = (sketch, flags.top, flags.columns);
    (options.exact, options.escape_formulas) = (flags.exact, flags.escape_formulas);
    let mut report = engine.augment(&query, &lake, &flags.out, &options)?;
    flags.unit.convert(report.added.iter_mut().map(|added| &mut added.score));
    Ok(render::augmented(&flags.out, &report, flags.unit))
}

fn estimate(engine: &Engine, flags: args::Estimate) -> Result<View> {
    if is_stdin(&flags.left) && is_stdin(&flags.right) {
        return Err(Failure::usage("only one of the two tables can come from standard input"));
    }
    let (query_read, candidate_read) = both_reads(&flags.read)?;
    let mut query = Query::new(source(&flags.left), flags.key.0, flags.target);
    query.read = query_read;
    let mut options = EstimateOptions::default();
    options.lake = sketch_options(flags.sketch, flags.right_key, candidate_read);
    options.agg = flags.agg.unwrap_or(options.agg);
    options.agg_options = flags.agg_options.into_iter().collect();
    options.sampler = flags.sampler.unwrap_or(options.sampler);
    (options.estimator_options, options.estimator) = (flags.estimator.options(), flags.estimator.estimator);
    options.exact = flags.exact;
    let mut result = engine.estimate(&query, &source(&flags.right), &flags.feature, &options)?;
    flags.unit.convert([&mut result.mi, &mut result.mi_raw, &mut result.adjusted_mi].into_iter().flatten());
    Ok(render::estimate(&result, flags.unit))
}

fn info(engine: &Engine, flags: args::Info) -> Result<View> {
    let options = sketch_options(flags.sketch, flags.declared_keys, flags.read.options()?);
    let path = Some(&*flags.path).filter(|path| !is_stdin(path));
    Ok(match engine.index_info(path, &options, flags.verify)? {
        Some(info) => render::index_info(&info, flags.verify),
        None => render::table_info(&engine.info(&source(&flags.path), &options)?),
    })
}

fn query_and_lake(
    flags: QueryFlags,
    sketch: SketchFlags,
    read: &TwoSidedRead,
) -> Result<(Query, Lake, LakeOptions)> {
    let (query_read, candidate_read) = both_reads(read)?;
    let mut query = Query::new(source(&flags.table), [""; 0], flags.target);
    query.keys = flags.join_keys.into_iter().map(|key| key.0).collect();
    query.read = query_read;
    Ok((query, Lake::open(&flags.lake)?, sketch_options(sketch, flags.right_keys, candidate_read)))
}

/// The read options of the query, and those of the candidates.
fn both_reads(read: &TwoSidedRead) -> Result<(ReadOptions, ReadOptions)> {
    let options = read.flags.options()?;
    let unless = |side| if read.apply_to == side { ReadOptions::default() } else { options.clone() };
    Ok((unless(Side::Candidates), unless(Side::Query)))
}

fn sketch_options(flags: SketchFlags, keys: impl IntoIterator<Item = Key>, read: ReadOptions) -> LakeOptions {
    let mut options = LakeOptions::default();
    (options.size, options.seed, options.hasher, options.key_rules) =
        (flags.size, flags.seed, flags.hasher, flags.key_rules);
    (options.keys, options.read) = (keys.into_iter().map(|key| key.0).collect(), read);
    options
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn source(path: &Path) -> Source {
    if is_stdin(path) { Source::stdin() } else { Source::path(path) }
}
