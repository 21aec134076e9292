//! The implementations that a set of settings names.

use mi_core::{AnyAggregator, Component, Kind, Options, Registry, Role};
use mi_sketch::{AutoAggregator, Avg, Mode, Sketcher};

use crate::options::Settings;
use crate::{Error, Result};

/// In a sampled sketch, a key with more distinct labels than this has no mode. Without a limit, a
/// column of IDs under a key of few values would be held in memory whole.
pub(super) const MODE_LIMIT: usize = 256;

/// A sketcher and aggregators, with the settings that they were made from.
#[derive(Clone, Debug)]
pub(crate) struct Toolkit {
    pub(crate) settings: Settings,
    pub(crate) sketcher: Sketcher,
    /// Those that the settings name.
    named: Vec<AnyAggregator>,
    /// Those for each kind of column. No list is empty.
    aggregators: [(Kind, Vec<AnyAggregator>); 3],
}

impl Toolkit {
    pub(crate) fn new(settings: &Settings, registry: &Registry) -> Result<Self> {
        let (mut listed, mut used) = (Vec::new(), Vec::new());
        for name in &settings.aggs {
            let own = settings.options_of(registry, name)?;
            listed.push(registry.aggregator(name, &own.iter().cloned().collect())?);
            used.extend(own);
        }
        if let Some((option, _)) = settings.agg_options.iter().find(|option| !used.contains(option)) {
            let (role, names) = (Role::Aggregator, settings.aggs.join(","));
            return Err(Error::Usage(format!("no {role} among {names:?} has the option {option:?}")));
        }
        let of_kind = |kind: Kind, usual: AnyAggregator| {
            let mut taking: Vec<AnyAggregator> = Vec::new();
            for named in listed.iter().filter(|named| named.groups(kind).is_ok()) {
                let named = if named.info().name == AutoAggregator::INFO.name { &usual } else { named };
                if taking.iter().all(|other| other.info().name != named.info().name) {
                    taking.push(named.clone());
                }
            }
            (kind, if taking.is_empty() { vec![usual] } else { taking })
        };
        let aggregators = [
            of_kind(Kind::Numbers, Avg.into()),
            of_kind(Kind::Labels, Mode::default().into()),
            of_kind(Kind::Vectors, Avg.into()),
        ];
        Ok(Self {
            settings: settings.clone(),
            sketcher: settings.sketcher(registry)?,
            named: listed,
            aggregators,
        })
    }

    /// The aggregators of a column of this kind, for a full join or for a sampled sketch.
    pub(crate) fn aggregators(&self, kind: Kind, exact: bool) -> impl Iterator<Item = AnyAggregator> {
        self.of_kind(kind).map(move |aggregator| {
            let is_limited = !exact
                && aggregator.info().name == Mode::INFO.name
                && aggregator.chosen_options() == Options::new();
            if is_limited { Mode::limited(MODE_LIMIT).into() } else { aggregator.clone() }
        })
    }

    /// Every aggregator, of which those that take several kinds come several times.
    pub(crate) fn all_aggregators(&self) -> impl Iterator<Item = &AnyAggregator> {
        self.aggregators.iter().flat_map(|(_, list)| list)
    }

    /// The aggregator of this name, if it was named or is the usual one that serves columns of this kind.
    pub(crate) fn aggregator(&self, name: &str, kind: Kind) -> Option<&AnyAggregator> {
        self.named.iter().chain(self.of_kind(kind)).find(|aggregator| aggregator.info().name == name)
    }

    fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &AnyAggregator> {
        self.aggregators.iter().filter(move |(own, _)| *own == kind).flat_map(|(_, list)| list)
    }
}
