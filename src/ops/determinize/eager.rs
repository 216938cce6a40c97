//! Determinizes all of a stored machine.

use super::construction::{Construction, Rules, Wanted};
use crate::fst::{Context, NO_STATE, Parts};
use crate::semiring::Divisible;
use crate::{Label, Limit, Result, StateId, StoredFst};

/// The subsets of the states that can reach a final state, numbered breadth first.
pub(crate) fn determinized<I: Label, O: Label, W: Divisible>(
    fst: &StoredFst<I, O, W>,
    rules: Rules<I>,
    context: Context,
) -> Result<StoredFst<I, O, W>> {
    let live = fst.coaccessible();
    let Some(start) = fst.start_state().filter(|&start| live[start as usize]) else {
        return Ok(Parts::new(None).into_fst(context));
    };
    let mut unrounded_since = NO_STATE;
    loop {
        let mut subsets = Construction::new(rules, context.clone(), start, fst.state_count())?;
        if live.contains(&false) {
            subsets.dead_since = live.iter().map(|&live| if live { NO_STATE } else { 0 }).collect();
        }
        (subsets.is_trim, subsets.unrounded_since) = (true, unrounded_since);
        subsets.subsets.reserve(fst.state_count());
        let mut parts = Parts::with_capacity(Some(0), fst.state_count(), fst.arc_count());
        while subsets.unrounded_since == unrounded_since {
            let subset = parts.state_count();
            if subset == subsets.subsets.len() {
                return Ok(parts.into_fst(context));
            }
            context.limits.tick(subset)?;
            let ending = subsets.expand(fst, subset as StateId, Wanted::All, &mut parts.arcs)?;
            parts.end_state(ending);
            context.limits.check(Limit::Arcs, parts.arcs.len()).map_err(|e| subsets.hinted(e))?;
        }
        // Rounding errors piled up on a cycle. The states that they made are not wanted.
        unrounded_since = 0;
    }
}
