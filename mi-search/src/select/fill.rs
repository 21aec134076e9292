//! Goes on past the sure columns, since a model still gains from averaging weak ones that overlap.

use rayon::prelude::*;

use super::binned::Binned;
use super::shortlist::{Shortlist, TWINS};

/// Up to `room` further candidates above chance. Each has the highest score, less the share of it that one of the
/// model's `columns` or an earlier filler repeats.
pub(super) fn fillers(shortlist: &mut Shortlist<'_>, columns: &[Binned], room: usize) -> Vec<usize> {
    let is_offered = |&at: &usize| {
        let own = &shortlist.candidates[at];
        own.is_significant() && own.scored.hit.score > 0.0
    };
    let mut open = Vec::from_iter((0..shortlist.candidates.len()).filter(is_offered).map(|at| (at, 0.0_f32)));
    let (mut chosen, mut unseen) = (Vec::new(), columns.to_vec());
    while chosen.len() < room {
        let all = &shortlist.candidates;
        open.par_iter_mut().for_each(|(at, repeated)| {
            *repeated =
                unseen.iter().map(|column| all[*at].feature.similarity(column)).fold(*repeated, f32::max);
        });
        open.retain(|&(at, repeated)| all[at].is_open && repeated < TWINS);
        let worth = |&(at, repeated): &(usize, f32)| all[at].scored.hit.score * f64::from(1.0 - repeated);
        let Some(&(best, _)) = open.iter().min_by(|a, b| worth(b).total_cmp(&worth(a))) else { break };
        unseen = vec![all[best].feature.clone()];
        shortlist.close(best);
        chosen.push(best);
    }
    chosen
}
