//! Numbers and labels as a few bins. No bin depends on the order of the rows.

use std::cmp::Reverse;

use mi_core::Labels;
use rayon::slice::ParallelSliceMut;

use super::ranks::{self, Ranks};
use crate::codes::Codes;
use crate::parallel;
use crate::sort::ordinal;

/// The most bins that a target can have.
pub(super) const MAX_CLASSES: usize = 32;

/// The bin of the feature that each key falls in.
pub(super) type Groups = Codes<'static>;

/// The number of bins to cut this many independent numbers into.
pub(super) fn count_for(numbers: usize) -> usize {
    (((numbers as f64).sqrt() / 1.5).round() as usize).clamp(2, 16)
}

/// A feature's numbers, ready to be binned more than once.
pub(crate) struct Numbers {
    ordinals: Vec<u64>,
    sorted: Vec<u64>,
}

impl Numbers {
    pub(super) fn new(numbers: impl Iterator<Item = f64>) -> Self {
        let ordinals: Vec<u64> = numbers.map(ordinal).collect();
        Self { sorted: sort(ordinals.clone()), ordinals }
    }

    pub(super) fn get(&self, at: usize) -> f64 {
        ranks::number(self.ordinals[at])
    }

    pub(super) fn ranks(&self) -> Ranks {
        Ranks::new(&self.sorted)
    }

    /// Narrow bins, which stand for their ranks.
    pub(super) fn levels(&self) -> Groups {
        const LEVELS: usize = 32;
        let mut cuts =
            Vec::from_iter((1..LEVELS).map(|level| self.sorted[level * self.sorted.len() / LEVELS]));
        cuts.dedup();
        self.in_bins(&Quantiles { cuts })
    }

    fn in_bins(&self, quantiles: &Quantiles) -> Groups {
        let codes = self.ordinals.iter().map(|&ordinal| quantiles.bin_of(ordinal) as u32).collect();
        Codes { codes, count: quantiles.len() }
    }

    /// Their bins, if they are worth so many `independent` numbers.
    pub(super) fn groups(&self, independent: usize) -> Groups {
        self.in_bins(&Quantiles::of_sorted(&self.sorted, count_for(independent)))
    }
}

fn sort(mut ordinals: Vec<u64>) -> Vec<u64> {
    if parallel::is_worthwhile(ordinals.len() / 4) {
        ordinals.par_sort_unstable();
    } else {
        ordinals.sort_unstable();
    }
    ordinals
}

/// Bins of about equal size. Equal values share a bin, and a value that fills one has it alone.
pub(super) struct Quantiles {
    /// The ordinal at which each bin but the first begins.
    cuts: Vec<u64>,
}

impl Quantiles {
    /// Makes about √n / 1.5 bins, from 2 to `most`. Frequent values can split that into up to
    /// twice as many. The numbers' ranks come from the same sort.
    pub(super) fn with_ranks(numbers: impl Iterator<Item = f64>, most: usize) -> (Self, Ranks) {
        let sorted = sort(numbers.map(ordinal).collect());
        (Self::of_sorted(&sorted, most), Ranks::new(&sorted))
    }

    fn of_sorted(sorted: &[u64], most: usize) -> Self {
        let bins_for = |len: usize| count_for(len).min(most);
        let wanted = bins_for(sorted.len());
        let run_at = |at: usize| {
            sorted.partition_point(|&v| v < sorted[at])..sorted.partition_point(|&v| v <= sorted[at])
        };

        // Setting a frequent value aside makes the other bins smaller, so that more values fill one.
        let (mut frequent, mut rest) = (Vec::<std::ops::Range<usize>>::new(), sorted.len());
        let mut size = rest.div_ceil(wanted).max(1);
        loop {
            let probes =
                (0..sorted.len()).step_by(size).filter(|at| !frequent.iter().any(|run| run.contains(at)));
            let longest = probes.map(run_at).max_by_key(|run| run.len());
            match longest.filter(|run| run.len() >= size && frequent.len() + 1 < wanted) {
                Some(run) => {
                    rest -= run.len();
                    frequent.push(run);
                }
                None => break,
            }
            if rest == 0 {
                break;
            }
            size = rest.div_ceil(bins_for(rest).min(wanted - frequent.len()));
        }
        frequent.sort_unstable_by_key(|run| run.start);

        let (mut starts, mut start) = (Vec::new(), 0);
        for next in frequent.into_iter().chain(std::iter::once(sorted.len()..sorted.len())) {
            let len = next.start - start;
            let bins = (len + size / 2) / size.max(1);
            for at in (1..bins).map(|bin| start + bin * len / bins) {
                let run = run_at(at);
                starts.push(if at - run.start <= run.end - at { run.start } else { run.end });
            }
            starts.extend([next.start, next.end]);
            start = next.end;
        }
        starts.dedup();
        Self {
            cuts: starts.into_iter().filter(|&at| 0 < at && at < sorted.len()).map(|at| sorted[at]).collect(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.cuts.len() + 1
    }

    #[inline]
    pub(super) fn bin(&self, number: f64) -> usize {
        self.bin_of(ordinal(number))
    }

    #[inline]
    fn bin_of(&self, ordinal: u64) -> usize {
        self.cuts.partition_point(|&cut| cut <= ordinal)
    }
}

/// The bin of each code of a target's labels, and the number of bins. The most frequent labels get
/// one each; the rest, and all that occur once, share the last.
pub(super) fn of_labels(labels: &Labels<'_>, codes: impl Iterator<Item = u32>) -> (Vec<u8>, usize) {
    let mut sizes = vec![0u32; labels.code_count()];
    codes.for_each(|code| sizes[code as usize] += 1);
    let mut own: Vec<u32> = (0..sizes.len() as u32).filter(|&code| sizes[code as usize] > 1).collect();
    let place = |&code: &u32| (Reverse(sizes[code as usize]), labels.name(code));
    if own.len() >= MAX_CLASSES {
        own.select_nth_unstable_by_key(MAX_CLASSES - 1, place);
        own.truncate(MAX_CLASSES - 1);
    }
    own.sort_unstable_by_key(place);
    let mut bins = vec![own.len() as u8; sizes.len()];
    own.iter().zip(0..).for_each(|(&code, bin)| bins[code as usize] = bin);
    let pooled = bins.iter().zip(&sizes).any(|(&bin, &size)| usize::from(bin) == own.len() && size > 0);
    (bins, (own.len() + usize::from(pooled)).max(1))
}
