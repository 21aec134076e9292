//! A [`Sampler`] over C function pointers.

use std::collections::BinaryHeap;
use std::ffi::c_void;
use std::sync::Arc;

use mi_core::{Described, Info, Options, Result, RowPicker, Sampler};

use super::Instance;
use super::sink::with_sink;
use crate::abi::{misketch_reply, misketch_sampler_def, misketch_sink, misketch_status};

/// Shared, because a pass may outlive the sampler that began it.
pub(crate) struct SharedSampler(pub(crate) Arc<Instance<misketch_sampler_def>>);

impl Described for SharedSampler {
    fn info(&self) -> &Info {
        self.0.info()
    }

    fn chosen_options(&self) -> Options {
        self.0.chosen_options()
    }

    fn health(&self) -> Result<()> {
        self.0.health()
    }
}

impl Sampler for SharedSampler {
    fn pick_rows(&self, size: usize, seed: u64) -> Box<dyn RowPicker> {
        let (sampler, mut state) = (Arc::clone(&self.0), self.0.state);
        let begun = sampler.definition().begin.is_some_and(|begin| {
            // SAFETY: the state is this definition's, and the pass has a place.
            sampler.attempt(|reply| unsafe { begin(sampler.state, size, seed, &mut state, reply) })
        });
        Box::new(Pass { sampler, state, begun, size, seed, lowest: BinaryHeap::new() })
    }

    fn rank_keys(&self, hashes: &mut [u64], seed: u64) {
        if let Some(rank) = self.0.definition().rank_keys {
            // SAFETY: the hashes outlive the call.
            self.0.attempt(|reply| unsafe {
                rank(self.0.state, hashes.as_mut_ptr(), hashes.len(), seed, reply)
            });
        }
    }

    fn aggregates(&self) -> bool {
        let ask = self.0.definition().aggregates;
        // SAFETY: the state is this definition's.
        ask.is_none_or(|ask| self.0.foreign.call(|| unsafe { ask(self.0.state) }))
    }
}

/// After a failure, that of `begin` included, [`Instance::attempt`] calls nothing more.
struct Pass {
    sampler: Arc<Instance<misketch_sampler_def>>,
    state: *mut c_void,
    /// Whether `begin` made the state.
    begun: bool,
    size: usize,
    seed: u64,
    /// For `rank_rows`: rank and row, with the next to be dropped on top.
    lowest: BinaryHeap<(u64, u64)>,
}

// SAFETY: the ABI lets a pass move between threads, and its calls never overlap.
unsafe impl Send for Pass {}

impl Pass {
    /// Appends the row numbers that `call` puts.
    fn collect(
        &self,
        rows: &mut Vec<u64>,
        call: impl FnOnce(&misketch_sink, &mut misketch_reply) -> misketch_status,
    ) {
        let mut whole = true;
        let take = |bytes: Option<&[u8]>| {
            let (numbers, rest) = bytes.unwrap_or_default().as_chunks();
            rows.extend(numbers.iter().map(|&number| u64::from_ne_bytes(number)));
            whole &= rest.is_empty();
        };
        with_sink(take, |sink| self.sampler.attempt(|reply| call(sink, reply)));
        if !whole {
            self.sampler.spoil(self.sampler.foreign.failed("it put rows that are not arrays of uint64_t"));
        }
    }

    fn rows(&self, last: bool) -> Vec<u64> {
        let mut rows: Vec<u64> = self.lowest.iter().map(|&(_, row)| row).collect();
        if let Some(held) = self.sampler.definition().held {
            // SAFETY: the pass is this definition's, and the sink outlives the call.
            self.collect(&mut rows, |sink, reply| unsafe { held(self.state, last, sink, reply) });
        }
        rows
    }
}

impl RowPicker for Pass {
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>) {
        let (definition, start, count) = (self.sampler.definition(), keys.as_ptr(), keys.len());
        if let Some(offer) = definition.offer {
            // SAFETY: the pass is this definition's, and the keys and the sink outlive the call.
            self.collect(wanted, |sink, reply| unsafe {
                offer(self.state, start, count, first_row, sink, reply)
            });
        } else if let Some(rank_rows) = definition.rank_rows {
            let mut ranks = vec![u64::MAX; count];
            // SAFETY: as above, and there is a rank for each key.
            self.sampler.attempt(|reply| unsafe {
                rank_rows(self.state, start, count, first_row, self.seed, ranks.as_mut_ptr(), reply)
            });
            for (rank, row) in ranks.into_iter().zip(first_row..) {
                let worst = self.lowest.peek().filter(|_| self.lowest.len() >= self.size);
                if rank < worst.map_or(u64::MAX, |&(rank, _)| rank) {
                    wanted.push(row);
                    self.lowest.push((rank, row));
                    if self.lowest.len() > self.size {
                        self.lowest.pop();
                    }
                }
            }
        }
    }

    fn held(&self) -> Vec<u64> {
        self.rows(false)
    }

    fn finish(self: Box<Self>) -> Vec<u64> {
        self.rows(true)
    }
}

impl Drop for Pass {
    fn drop(&mut self) {
        if let (true, Some(end)) = (self.begun, self.sampler.definition().end) {
            // SAFETY: `begin` made this pass, and this is its last use.
            self.sampler.foreign.call(|| unsafe { end(self.state) });
        }
    }
}
