//! Stores a determinized machine: the order in which the subsets are expanded, and when to start over.

use std::ops::Range;

use super::construction::{Construction, Demand, Options, Source};
use crate::fst::{Context, NO_STATE, Parts};
use crate::semiring::Divisible;
use crate::{Fst, Label, Limit, Result, StateId, StoredFst};

/// Subsets are expanded in batches of about this many members, each batch's successors before
/// the next batch. That is breadth first for a small machine, and in a large one it stays among
/// states that are in the cache.
const BATCH: usize = 1024;

/// The subsets of the states that can reach a final state.
#[inline(never)]
pub(crate) fn determinized<I: Label, O: Label, W: Divisible>(
    fst: &StoredFst<I, O, W>,
    options: Options<I>,
    context: Context,
) -> Result<StoredFst<I, O, W>> {
    let live = fst.coaccessible();
    let Some(start) = fst.start_state().filter(|&start| live[start as usize]) else {
        return Ok(Parts::new(None).into_fst(context));
    };
    let (mut unrounded_since, mut longest_wait) = (NO_STATE, usize::MAX);
    loop {
        let mut subsets = Construction::new(options, context.clone(), start, fst.state_count())?;
        if live.contains(&false) {
            subsets.dead_since = live.iter().map(|&live| if live { NO_STATE } else { 0 }).collect();
        }
        (subsets.is_trim, subsets.unrounded_since) = (true, unrounded_since);
        subsets.longest_wait = subsets.longest_wait.min(longest_wait);
        if let Some(parts) = subsets.expand_all(fst)? {
            return Ok(parts.into_fst(context));
        }
        if subsets.unrounded_since == unrounded_since {
            longest_wait = 0;
        } else {
            unrounded_since = 0;
        }
    }
}

impl<I: Label, O: Label, W: Divisible> Construction<I, O, W> {
    /// `None` if it is better to begin again: because rounding errors pile up on a cycle, or
    /// because labels that wait multiply the states, as they do before a loop that copies.
    fn expand_all(&mut self, fst: &StoredFst<I, O, W>) -> Result<Option<Parts<I, O, W>>> {
        let (unrounded_since, limits) = (self.unrounded_since, self.context.limits.clone());
        let most_arcs = limits.get(Limit::Arcs);
        let most_waits = fst.state_count() + fst.arc_count() + (1 << 16);
        self.subsets.reserve(fst.state_count());
        let mut parts = Parts::with_capacity(Some(0), fst.state_count(), fst.arc_count());
        // The state that each subset became.
        let mut states = Vec::with_capacity(fst.state_count());
        let mut waiting = Vec::from([Range { start: 0, end: 1 }]);
        while let Some(range) = waiting.pop() {
            let (batch, known) = (self.subsets.batch(range.clone(), BATCH), self.subsets.len());
            self.prefetch(fst, batch.clone());
            states.resize(known, NO_STATE);
            for subset in batch.clone() {
                limits.tick(parts.state_count())?;
                states[subset as usize] = parts.state_count() as StateId;
                let ending = self.expand(&Source::of(fst), subset, Demand::All, &mut parts.arcs)?;
                parts.end_state(ending);
                if parts.arcs.len() > most_arcs || self.moves_seen > self.options.max_moves {
                    return Err(self.hinted(limits.exceeded(Limit::Arcs)));
                }
            }
            if self.unrounded_since != unrounded_since || self.waits > most_waits {
                return Ok(None);
            }
            let later = [batch.end..range.end, known as StateId..self.subsets.len() as StateId];
            waiting.extend(later.into_iter().filter(|range| !range.is_empty()));
        }
        parts.arcs.iter_mut().for_each(|arc| arc.target = states[arc.target as usize]);
        Ok(Some(parts))
    }

    /// Starts loading what expanding `batch` will read, so that the cache misses overlap.
    #[inline]
    fn prefetch(&self, fst: &StoredFst<I, O, W>, batch: Range<StateId>) {
        let states = self.subsets.states_of_all(batch);
        states.iter().for_each(|state| fst.prefetch_state(state));
        let arcs = states.iter().filter_map(|&state| fst.arc_at_start_of(state));
        arcs.for_each(|arc| self.subsets.prefetch(arc.target));
    }
}
