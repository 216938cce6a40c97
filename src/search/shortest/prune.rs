//! Drops what lies only on bad paths.

use crate::debug::debug_by_name;
use crate::fst::distance::is_past;
use crate::fst::{Deferred, Distance, NO_STATE, deferred_fst, sort_by};
use crate::semiring::PathSemiring;
use crate::{Fst, Label, Result, StateId, StoredFst};

/// A machine without its bad paths. See [`prune`](super::ShortestOps::prune).
#[must_use]
pub struct Prune<F: Fst> {
    inner: F,
    threshold: F::Weight,
    max_states: usize,
    result: Deferred<F>,
}

debug_by_name!(Prune<F: Fst>);

impl<F: Fst<Weight: PathSemiring>> Prune<F> {
    pub(super) fn new(inner: F, threshold: F::Weight) -> Self {
        Self { inner, threshold, max_states: usize::MAX, result: Default::default() }
    }

    /// Keeps at most this many states: those on the best paths.
    pub fn max_states(self, max_states: usize) -> Self {
        Self { max_states, result: Default::default(), ..self }
    }
}

deferred_fst!(Prune, PathSemiring, |this, fst| prune(fst, &this.threshold, this.max_states));

fn prune<I: Label, O: Label, W: PathSemiring>(
    fst: StoredFst<I, O, W>,
    threshold: &W,
    max_states: usize,
) -> Result<StoredFst<I, O, W>> {
    let fst = fst.trimmed();
    let before = fst.distances(Distance::FromStart)?;
    let after = fst.distances(Distance::ToFinal)?;
    let through = |from: StateId, step: &W, rest: &W| before[from as usize].times(step).times(rest);
    let ending = |state: StateId| through(state, fst.final_of(state), &W::one());
    let Some(last) = fst.states().min_by(|&a, &b| ending(a).compare(&ending(b))) else {
        return Ok(fst);
    };

    // Each arc of the best path rounds that path's weight in its own way, and all must pass.
    let entries = fst.best_entries(&before);
    let mut is_on_best = vec![false; fst.state_count()];
    let (mut best, mut state) = (ending(last), last);
    while state != NO_STATE {
        is_on_best[state as usize] = true;
        let (source, position) = entries[state as usize];
        if let Some(arc) = fst.all_arcs().get(position as usize) {
            let weight = through(source, &arc.weight, &after[state as usize]);
            best = std::cmp::max_by(best, weight, W::compare);
        }
        state = source;
    }
    let bound = best.times(threshold);

    let mut is_kept = vec![true; fst.state_count()];
    if max_states < fst.state_count() {
        let weight = |state: StateId| through(state, &W::one(), &after[state as usize]);
        let mut states: Vec<StateId> = fst.states().collect();
        let is_off_best = |state: StateId| !is_on_best[state as usize];
        sort_by(&mut states, &|&a, &b| {
            is_off_best(a).cmp(&is_off_best(b)).then_with(|| weight(a).compare(&weight(b)))
        });
        states[max_states..].iter().for_each(|&state| is_kept[state as usize] = false);
    }

    let (mut parts, context) = fst.into_parts();
    for state in 0..parts.state_count() as StateId {
        let range = parts.range(state);
        for arc in &mut parts.arcs[range] {
            if is_past(&through(state, &arc.weight, &after[arc.target as usize]), &bound) {
                arc.weight = W::zero();
            }
        }
        let final_weight = &mut parts.finals[state as usize];
        if is_past(&through(state, final_weight, &W::one()), &bound) {
            *final_weight = W::zero();
        }
    }
    Ok(parts.into_fst(context).retain_states(|state| is_kept[state as usize]).trimmed())
}

impl<I: Label, O: Label, W: PathSemiring> StoredFst<I, O, W> {
    /// For each state with a distance from the start, the source and the position of the last arc
    /// of a best path to it. For the start and the rest, [`NO_STATE`].
    fn best_entries(&self, distances: &[W]) -> Vec<(StateId, u32)> {
        let mut entries = vec![(NO_STATE, NO_STATE); self.state_count()];
        let mut reached = Vec::from_iter(self.start_state());
        let wanted = distances.iter().filter(|distance| !distance.is_zero()).count();
        // After a cycle that gained by rounding alone, no arc explains a distance exactly.
        for tolerance in [0.0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, f64::INFINITY] {
            let mut done = 0;
            while let Some(&source) = reached.get(done).filter(|_| reached.len() < wanted) {
                done += 1;
                for position in self.parts().range(source) {
                    let arc = &self.all_arcs()[position];
                    let (target, best) = (arc.target as usize, &distances[arc.target as usize]);
                    let is_open = entries[target].0 == NO_STATE && arc.target != reached[0];
                    let through = || distances[source as usize].times(&arc.weight);
                    if is_open && !best.is_zero() && through().is_close(best, tolerance) {
                        entries[target] = (source, position as u32);
                        reached.push(arc.target);
                    }
                }
            }
        }
        entries
    }
}
