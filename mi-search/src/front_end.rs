//! What the command and the bindings need besides the public interface. None of it is promised.

use std::path::Path;

pub use mi_tables::{NewFile, PlainColumn, escape_formula, shell_word};
use mi_tables::{ReadOptions, message};

pub use crate::options::{Settable, split_names};
pub use crate::ranking::JoinedRows;
pub use crate::report::{Page, full_name, text};
pub use crate::wording::{Mention, Spelling, Wording};
use crate::{Engine, Error, Index, IndexInfo, Lake, LakeOptions, Notice, NoticeKind, Plan, Result, plan};

/// The same engine, whose messages name options as `wording` does.
pub fn worded(mut engine: Engine, wording: Wording) -> Engine {
    engine.wording = wording;
    engine
}

/// The same engine, which runs each parallel stage through `hook`, so that a front end can serve
/// callbacks on its own thread meanwhile. The hook must call the stage once.
pub fn around(
    mut engine: Engine,
    hook: impl Fn(&mut (dyn FnMut() + Send)) + Send + Sync + 'static,
) -> Engine {
    engine.around = Some(std::sync::Arc::new(hook));
    engine
}

/// A notice of the front end's own about one of its options.
pub fn option_notice(option: &str, message: &str) -> Notice {
    let (option, message) = (Some(option.to_owned()), message.to_owned());
    Notice { kind: NoticeKind::Option, table: None, column: None, option, message }
}

/// Fails now if [`Plan::save`] would fail later for the path.
pub fn check_plan_path(path: &Path) -> Result<()> {
    plan::create_file(path).map(drop)
}

/// Names the features as Python's `LakeFeatures` does, beside the columns that are `present`.
pub fn name_for_transformer(plan: &mut Plan, present: &[String]) -> Result<()> {
    plan.check().map_err(Error::in_plan)?;
    plan::name_features(&mut plan.features, present, plan::Naming::Transformer);
    Ok(())
}

/// As [`Index::info`], in the words of a front end.
pub fn describe_index(index: &Index, wording: Wording) -> Result<IndexInfo> {
    index.worded_info(wording)
}

/// For a front end's `info`: what the index at `path` holds, or `None` if `path` is to be read as a
/// table. Fails for options that contradict the index or cannot apply.
pub fn index_info(
    engine: &Engine,
    path: Option<&Path>,
    options: &LakeOptions,
    verify: bool,
) -> Result<Option<IndexInfo>> {
    let Some(path) = path.filter(|path| Index::exists(path)) else {
        if !verify {
            return Ok(None);
        }
        path.map(|path| path.metadata().map_err(Error::io("open", path))).transpose()?;
        let name = format!("{:?}", path.map_or("the table".to_owned(), |path| path.display().to_string()));
        return Err(engine
            .wording
            .usage(message!("{} is not an index, and `--verify` checks only indexes", name)));
    };
    let index = Index::open(path)?;
    Lake::from(index.clone()).settings(options)?;
    if options.read != ReadOptions::default() {
        return Err(Error::Usage(
            "the reading options of an index are fixed; give them when you build it".to_owned(),
        ));
    }
    verify.then(|| index.verify()).transpose()?;
    describe_index(&index, engine.wording).map(Some)
}
