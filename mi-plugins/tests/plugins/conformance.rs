use std::f64::consts::LN_2;
use std::sync::atomic::{AtomicU32, Ordering};

use mi_core::{Column, Described, Estimate, Estimator, Info, Kind, NoEstimate, Result, Role, Sample};
use mi_plugins::{Outcome, check};

use crate::{CPlugin, build, registry_with, rust_plugin};

fn names_with(outcome: Outcome, estimator: &dyn Estimator) -> Vec<&'static str> {
    check(estimator).iter().filter(|check| check.outcome == outcome).map(|check| check.name).collect()
}

#[test]
fn every_built_in_and_example_conforms() {
    let mut registry = registry_with(&rust_plugin("mi_laplace"));
    mi_plugins::load(&mut registry, &CPlugin::gaussian().path).unwrap();
    for entry in registry.entries().filter(|entry| entry.role() == Role::Estimator) {
        let checks = check(&*build(&registry, entry.info().name, &[]).unwrap());
        assert!(checks.iter().all(|check| check.outcome != Outcome::Failed), "{entry:?}: {checks:#?}");
    }
}

#[test]
fn a_check_that_does_not_apply_is_skipped() {
    let gaussian = build(&registry_with(&CPlugin::gaussian().path), "gaussian", &[]).unwrap();
    assert_eq!(names_with(Outcome::Skipped, &*gaussian), ["label codes"]);
}

#[test]
fn the_published_rule_for_ties_fails_on_ties() {
    let registry = mi_core::Registry::linked().unwrap();
    let published = build(&registry, "mixed-ksg", &[("ties", "published")]).unwrap();
    assert!(names_with(Outcome::Failed, &*published).contains(&"ties"));
}

/// Changes the answer of `mle`, for labels.
struct Spoiled(fn(f64, &Sample<'_>) -> Result<f64>);

impl Described for Spoiled {
    fn info(&self) -> &Info {
        const { &Info::new("spoiled", "").pairs(&[(Kind::Labels, Kind::Labels)]) }
    }
}

impl Estimator for Spoiled {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let right = build(&mi_core::Registry::linked()?, "mle", &[])?.estimate(sample)?.mi_raw();
        Estimate::new(self, self.0(right, sample)?, sample.len())
    }
}

#[test]
fn each_fault_fails_the_check_that_looks_for_it() {
    static CALLS: AtomicU32 = AtomicU32::new(0);
    fn name_total(column: &Column<'_>) -> f64 {
        let labels = column.try_labels().unwrap();
        labels.codes().iter().map(|&code| labels.name(code).unwrap().parse::<f64>().unwrap()).sum()
    }
    fn codes(column: &Column<'_>) -> f64 {
        column.try_labels().unwrap().code_count() as f64
    }
    let faults: [(&[&str], Spoiled); 9] = [
        (&[], Spoiled(|mi, _| Ok(mi))),
        (
            &["determinism"],
            Spoiled(|mi, _| Ok(mi + 1e-12 * f64::from(CALLS.fetch_add(1, Ordering::Relaxed)))),
        ),
        (&["symmetry"], Spoiled(|mi, sample| Ok(mi + 1e-5 * name_total(sample.x())))),
        (&["independence", "ties"], Spoiled(|mi, _| Ok(mi.max(0.2)))),
        (&["closed form"], Spoiled(|mi, _| Ok(mi / LN_2))),
        (&["ties"], Spoiled(|mi, sample| Ok(if codes(sample.x()) == 1.0 { 1.0 } else { mi }))),
        (&["tiny samples"], Spoiled(|mi, sample| if sample.len() == 2 { panic!("two") } else { Ok(mi) })),
        (&["label codes"], Spoiled(|mi, sample| Ok(mi + 1e-5 * codes(sample.x()) * codes(sample.y())))),
        (&["independence", "closed form"], Spoiled(|_, _| Err(NoEstimate::Other("shy".into()).into()))),
    ];
    for (expected, estimator) in faults {
        assert_eq!(names_with(Outcome::Failed, &estimator), expected);
    }
}
