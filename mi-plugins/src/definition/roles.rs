//! What each of the four definitions has of its own.

use std::mem::offset_of;
use std::sync::Arc;

use mi_core::{AnyAggregator, Entry, Info, Kind, Role};

use super::{Definition, Head};
use crate::abi::{
    self, MISKETCH_KEEPS_LONE_VALUE, MISKETCH_ORDER_FREE, misketch_aggregator_def, misketch_estimator_def,
    misketch_hasher_def, misketch_kind, misketch_sampler_def,
};
use crate::foreign::{Foreign, Lifecycle, SharedSampler};
use crate::intern::Lists;

static KINDS: Lists<Kind> = Lists::new();
static PAIRS: Lists<(Kind, Kind)> = Lists::new();

macro_rules! head {
    () => {
        fn head(&self) -> Head {
            let Self {
                name,
                description,
                flags,
                options,
                option_count,
                user_data,
                create,
                destroy,
                release,
                ..
            } = *self;
            let lifecycle = Lifecycle { user_data, create, destroy, release };
            Head { name, description, flags, options, option_count, lifecycle }
        }
    };
}

impl Definition for misketch_estimator_def {
    const ROLE: Role = Role::Estimator;
    const FIRST_SIZE: usize = offset_of!(Self, kinds);
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("estimate", self.estimate)?;
        let mut pairs = abi::pairs_in(if self.pairs == 0 && self.kinds != 0 { u32::MAX } else { self.pairs });
        let paired = pairs.iter().fold(0, |kinds, &(x, y)| kinds | abi::kind_mask(&[x, y]));
        let kinds = if self.kinds == 0 { abi::kinds_in(paired) } else { kinds(self.kinds)? };
        pairs.retain(|(x, y)| kinds.contains(x) && kinds.contains(y));
        if pairs.is_empty() {
            return Err("pairs names no kinds that it accepts; leave it 0 and set kinds to MISKETCH_NUMBERS, for example".into());
        }
        Ok(info.pairs(PAIRS.intern(pairs)).kinds(KINDS.intern(kinds)))
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::estimator_from_fn(*foreign.info(), move |options| Ok(Arc::new(foreign.create(options)?)))
    }
}

impl Definition for misketch_hasher_def {
    const ROLE: Role = Role::Hasher;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("hash", self.hash).map(|()| info)
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::hasher_from_fn(*foreign.info(), move |options| Ok(Arc::new(foreign.create(options)?)))
    }
}

impl Definition for misketch_sampler_def {
    const ROLE: Role = Role::Sampler;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        match (self.rank_rows, self.offer, self.held) {
            (Some(_), None, None) | (None, Some(_), Some(_)) => Ok(info),
            _ => Err("expected either rank_rows, or both offer and held".to_owned()),
        }
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::sampler_from_fn(*foreign.info(), move |options| {
            Ok(Arc::new(SharedSampler(Arc::new(foreign.create(options)?))))
        })
    }
}

impl Definition for misketch_aggregator_def {
    const ROLE: Role = Role::Aggregator;
    const FIRST_SIZE: usize = size_of::<Self>();
    head!();

    fn complete(&self, info: Info) -> Result<Info, String> {
        required("fold", self.fold)?;
        required("combine", self.combine)?;
        required("finish", self.finish)?;
        if self.group_size == 0 {
            return Err("group_size is 0; set it to the size of your struct".to_owned());
        }
        if self.clear.is_some() && self.save.is_none() {
            return Err("save is NULL, but groups that need clear cannot be stored as they are".to_owned());
        }
        Ok(info
            .kinds(KINDS.intern(kinds(self.kinds)?))
            .order_free(self.flags & MISKETCH_ORDER_FREE != 0)
            .keeps_lone_value(self.flags & MISKETCH_KEEPS_LONE_VALUE != 0))
    }

    fn entry(foreign: Arc<Foreign<Self>>) -> Entry {
        Entry::aggregator_from_fn(*foreign.info(), move |options| {
            Ok(AnyAggregator::from_erased(Arc::new(foreign.create(options)?)))
        })
    }
}

fn required<F>(name: &str, function: Option<F>) -> Result<(), String> {
    function.map(drop).ok_or_else(|| format!("{name} is NULL"))
}

/// The set of kinds is closed, so any other bit is a mistake, most likely one of the pairs.
fn kinds(mask: misketch_kind) -> Result<Vec<Kind>, String> {
    let kinds = abi::kinds_in(mask);
    if mask == 0 || abi::kind_mask(&kinds) != mask {
        return Err(format!(
            "kinds is {mask}; set it to MISKETCH_LABELS, MISKETCH_NUMBERS or MISKETCH_VECTORS, or several joined with |"
        ));
    }
    Ok(kinds)
}
