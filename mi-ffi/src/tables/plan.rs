//! Plans: joins that are kept, to be carried out on other rows.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::Plan;

use crate::error::{Result, free, give, give_new, guard, misketch_error, need};
use crate::pointers;
use crate::sketch::misketch_bytes;

/// Columns of a lake, and how each is joined to the rows of a query. The `plan` of a hit or of a report
/// dies with its owner. Any other is yours: free it with `misketch_plan_free`. It never changes, so
/// threads may share it.
pub struct misketch_plan(pub(super) Plan);

impl misketch_plan {
    /// A new plan with the columns of all of `plans`, or the first error among them.
    pub(super) fn merged<'a>(plans: impl Iterator<Item = Result<&'a Self>>) -> Result<Self> {
        let mut all = Plan::default();
        for plan in plans {
            all.merge(plan?.0.clone())?;
        }
        Ok(Self(all))
    }
}

/// Reads a plan from a file, to which the path of its lake is relative. A plan that is damaged, or is
/// from a later release, gives `MISKETCH_CORRUPT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_plan_load(
    path: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_plan>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    give_new(out, error, || Ok(misketch_plan(Plan::load(unsafe { pointers::path(path, "path") }?)?)))
}

/// Writes a plan to a file, whole or not at all. It replaces no file but another plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_plan_save(
    plan: Option<&misketch_plan>,
    path: *const c_char,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    guard(error, || Ok(need(plan, "plan")?.0.save(unsafe { pointers::path(path, "path") }?)?))
}

/// As `misketch_plan_load`, from NUL-terminated text. A relative path of its lake is found from the
/// working directory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_plan_from_json(
    json: *const c_char,
    out: Option<&mut MaybeUninit<*mut misketch_plan>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    give_new(out, error, || Ok(misketch_plan(Plan::from_json(unsafe { pointers::text(json, "json") }?)?)))
}

/// The plan as JSON. A NUL follows the text.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_plan_to_json(
    plan: Option<&misketch_plan>,
    out: Option<&mut MaybeUninit<*mut misketch_bytes>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || Ok(misketch_bytes::of_text(&need(plan, "plan")?.0.to_json()?)))
}

/// Makes a plan with the columns of all of `plans`, which must be for one query and one lake. A column
/// whose name is taken gets another. Given one plan, it makes a copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_plan_merge(
    plans: *const *const misketch_plan,
    plan_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_plan>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes that many plans.
    give_new(out, error, || unsafe {
        let plans = pointers::array(plans, plan_count, "plans")?.iter();
        misketch_plan::merged(plans.map(|plan| need(plan.as_ref(), "a plan")))
    })
}

/// Frees a plan.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_plan_free(plan: Option<Box<misketch_plan>>) {
    free(plan);
}
