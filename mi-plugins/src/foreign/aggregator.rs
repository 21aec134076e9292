//! An aggregator over C function pointers, whose groups the host keeps in one array.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::{ptr, slice};

use mi_core::{Column, ErasedAggregator, Error, Kind, Result, SavedStates, Store, Value};

use super::Instance;
use super::sink::with_sink;
use crate::abi::{
    self, misketch_aggregator_def, misketch_fold, misketch_reply, misketch_span, misketch_status,
};

const CHECKED: &str = "it was checked on loading";

impl Instance<misketch_aggregator_def> {
    fn output(&self, input: Kind) -> Result<Kind> {
        let Some(output) = self.definition().output else { return Ok(input) };
        // SAFETY: the state is this definition's.
        let code = self.foreign.call(|| unsafe { output(self.state, abi::kind_code(input)) });
        let kind = abi::kinds_in(code).into_iter().find(|&kind| abi::kind_code(kind) == code);
        kind.ok_or_else(|| self.foreign.failed(format!("its output returned {code}, which is not one kind")))
    }
}

impl ErasedAggregator for Instance<misketch_aggregator_def> {
    fn store(self: Arc<Self>, input: Kind) -> Box<dyn Store> {
        let size = self.definition().group_size;
        Box::new(Array { aggregator: self, input, size, blocks: Vec::new(), count: 0, failure: None })
    }
}

/// Bytes of the alignment that the ABI promises.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Block(MaybeUninit<[u8; 16]>);

const ZEROS: Block = Block(MaybeUninit::zeroed());

struct Array {
    aggregator: Arc<Instance<misketch_aggregator_def>>,
    input: Kind,
    /// Of one group.
    size: usize,
    blocks: Vec<Block>,
    /// How many groups have been started.
    count: usize,
    /// A call that failed may have done half its work, so nothing can follow it.
    failure: Option<Error>,
}

impl Array {
    /// Gives `function` the state, the groups and a reply.
    fn call(
        &mut self,
        function: impl FnOnce(*mut c_void, *mut c_void, &mut misketch_reply) -> misketch_status,
    ) -> Result<()> {
        let (state, groups) = (self.aggregator.state, self.blocks.as_mut_ptr().cast());
        self.aggregator.foreign.run(|reply| function(state, groups, reply)).inspect_err(|error| {
            self.failure = Some(error.clone());
        })
    }

    /// Makes sure that each of these groups exists. Every operation begins here.
    fn reach(&mut self, which: &[u32]) -> Result<()> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let Some(last) = which.iter().copied().max().filter(|&last| last as usize >= self.count) else {
            return Ok(());
        };
        let more = (last as usize + 1).saturating_mul(self.size).div_ceil(16) - self.blocks.len();
        if self.blocks.capacity() - self.blocks.len() < more {
            let reserved = self.blocks.try_reserve_exact(more.max(self.blocks.len() / 8));
            reserved.map_err(|_| self.aggregator.foreign.failed("its groups do not fit in memory"))?;
        }
        self.blocks.resize(self.blocks.len() + more, ZEROS);
        self.start(&Vec::from_iter(self.count as u32..=last))?;
        self.count = last as usize + 1;
        Ok(())
    }

    /// The groups must be within the blocks, and zero.
    fn start(&mut self, which: &[u32]) -> Result<()> {
        let Some(start) = self.aggregator.definition().start else { return Ok(()) };
        // SAFETY: the groups are as this function requires.
        self.call(|state, groups, reply| unsafe { start(state, groups, which.as_ptr(), which.len(), reply) })
    }

    /// The groups must have been started, and be named once each.
    fn clear(&mut self, which: &[u32]) {
        if let Some(clear) = self.aggregator.definition().clear {
            let (state, groups) = (self.aggregator.state, self.blocks.as_mut_ptr().cast());
            // SAFETY: the groups are as this function requires.
            self.aggregator.foreign.call(|| unsafe { clear(state, groups, which.as_ptr(), which.len()) });
        }
    }

    fn one_each(&self, function: &str, expected: usize, found: usize) -> Result<()> {
        if expected == found {
            return Ok(());
        }
        Err(self
            .aggregator
            .foreign
            .failed(format!("its {function} put {found} results for {expected} groups")))
    }
}

impl Store for Array {
    fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]) -> Result<()> {
        let (mut which, mut numbers, mut labels) = (Vec::new(), Vec::new(), Vec::new());
        match column {
            Column::Numbers(all) => {
                which.extend(rows.iter().map(|&(_, group)| group));
                numbers
                    .extend(rows.iter().map(|&(row, _)| all.get(row as usize).copied().unwrap_or(f64::NAN)));
                if numbers.iter().fold(false, |any, number| any | number.is_nan()) {
                    let mut present = numbers.iter().map(|number| !number.is_nan());
                    which.retain(|_| present.next() == Some(true));
                    numbers.retain(|number| !number.is_nan());
                }
            }
            Column::Labels(all) => {
                for &(row, group) in rows {
                    if let Some(name) = all.codes().get(row as usize).and_then(|&code| all.name(code)) {
                        which.push(group);
                        labels.push(misketch_span::of(name.as_bytes()));
                    }
                }
            }
            Column::Vectors(_) => {
                for &(row, group) in rows {
                    if let Some(Value::Vector(parts)) = column.get(row as usize) {
                        which.push(group);
                        numbers.extend_from_slice(&parts);
                    }
                }
            }
        }
        self.reach(&which)?;
        if which.is_empty() {
            return Ok(());
        }
        let values = misketch_fold {
            struct_size: size_of::<misketch_fold>(),
            count: which.len(),
            which: which.as_ptr(),
            kind: abi::kind_code(column.kind()),
            width: numbers.len() / which.len(),
            numbers: if labels.is_empty() { numbers.as_ptr() } else { ptr::null() },
            labels: if labels.is_empty() { ptr::null() } else { labels.as_ptr() },
        };
        let fold = self.aggregator.definition().fold.expect(CHECKED);
        // SAFETY: the groups exist, and the values outlive the call.
        self.call(|state, groups, reply| unsafe { fold(state, groups, &values, reply) })
    }

    fn reset(&mut self, which: &[u32]) -> Result<()> {
        self.reach(&[])?;
        let mut which: Vec<u32> =
            which.iter().copied().filter(|&group| (group as usize) < self.count).collect();
        which.sort_unstable();
        which.dedup();
        self.clear(&which);
        for &group in &which {
            // SAFETY: a started group lies within the blocks.
            unsafe {
                self.blocks
                    .as_mut_ptr()
                    .cast::<u8>()
                    .add(group as usize * self.size)
                    .write_bytes(0, self.size)
            };
        }
        // After a failure it is not known which groups may be cleared, so none is.
        self.start(&which).inspect_err(|_| self.count = 0)
    }

    fn save(&mut self, which: &[u32]) -> Result<SavedStates> {
        self.reach(which)?;
        let mut saved = SavedStates::default();
        if let Some(save) = self.aggregator.definition().save {
            with_sink(
                |bytes| saved.push(bytes.unwrap_or_default()),
                |sink| {
                    // SAFETY: the groups exist, and the sink outlives the call.
                    self.call(|state, groups, reply| unsafe {
                        save(state, groups, which.as_ptr(), which.len(), sink, reply)
                    })
                },
            )?;
        } else {
            // SAFETY: the groups lie within the blocks, and without `save` the ABI allows them no padding.
            let all: &[u8] =
                unsafe { slice::from_raw_parts(self.blocks.as_ptr().cast(), self.count * self.size) };
            which.iter().for_each(|&group| saved.push(&all[group as usize * self.size..][..self.size]));
        }
        self.one_each("save", which.len(), saved.iter().count()).map(|()| saved)
    }

    fn combine(&mut self, saved: &[(u32, &[u8])]) -> Result<()> {
        let (which, mut later): (Vec<u32>, Vec<misketch_span>) =
            saved.iter().map(|&(group, bytes)| (group, misketch_span::of(bytes))).unzip();
        self.reach(&which)?;
        let mut aligned = Vec::new();
        if self.aggregator.definition().save.is_none() {
            if let Some(odd) = later.iter().find(|span| span.size != self.size) {
                let message = format!("a saved state has {} bytes, and a group has {}", odd.size, self.size);
                return Err(self.aggregator.foreign.failed(message));
            }
            aligned.resize((later.len() * self.size).div_ceil(16), ZEROS);
            let first = aligned.as_mut_ptr().cast::<u8>();
            for (at, span) in later.iter_mut().enumerate() {
                // SAFETY: there is room for one group for each span, which has the size of one.
                span.data = unsafe {
                    let copy = first.add(at * self.size);
                    copy.copy_from_nonoverlapping(span.data.cast(), self.size);
                    copy.cast()
                };
            }
        }
        let combine = self.aggregator.definition().combine.expect(CHECKED);
        // SAFETY: the groups exist, and there is a span for each that outlives the call.
        self.call(|state, groups, reply| unsafe {
            combine(state, groups, which.as_ptr(), which.len(), later.as_ptr(), reply)
        })
    }

    fn finish(&mut self, which: &[u32]) -> Result<Column<'static>> {
        self.reach(which)?;
        let (kind, finish) =
            (self.aggregator.output(self.input)?, self.aggregator.definition().finish.expect(CHECKED));
        let mut results = Vec::with_capacity(which.len());
        with_sink(
            |bytes| results.push(bytes.map(|bytes| value(kind, bytes)).transpose()),
            |sink| {
                // SAFETY: the groups exist, and the sink outlives the call.
                self.call(|state, groups, reply| unsafe {
                    finish(state, groups, which.as_ptr(), which.len(), sink, reply)
                })
            },
        )?;
        self.one_each("finish", which.len(), results.len())?;
        let failed =
            |cause: String| self.aggregator.foreign.failed(format!("its results are not {kind}: {cause}"));
        let results = results.into_iter().collect::<Result<Vec<_>, _>>().map_err(failed)?;
        Column::from_values(kind, results).map_err(|cause| failed(cause.to_string()))
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        if self.count > 0 && self.aggregator.definition().clear.is_some() {
            self.clear(&Vec::from_iter(0..=(self.count - 1) as u32));
        }
    }
}

fn value(kind: Kind, bytes: &[u8]) -> Result<Value<'static>, String> {
    match (kind, bytes.as_chunks()) {
        (Kind::Labels, _) => str::from_utf8(bytes)
            .map(|text| Value::Label(text.to_owned().into()))
            .or(Err("one is not UTF-8".into())),
        (Kind::Numbers, (&[number], [])) => Ok(Value::Number(f64::from_ne_bytes(number))),
        (Kind::Vectors, (parts @ [_, ..], [])) => {
            Ok(Value::Vector(parts.iter().map(|&part| f64::from_ne_bytes(part)).collect()))
        }
        _ => Err(format!("one has {} bytes", bytes.len())),
    }
}
