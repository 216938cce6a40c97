//! Makes any machine small.

use std::cell::RefCell;

use super::construction::Options;
use super::store::determinized;
use crate::fst::table::Interner;
use crate::fst::{Context, Property, Tape};
use crate::ops::{EpsilonOps, MapOps, MinimizeOps};
use crate::semiring::{Divisible, is_idempotent};
use crate::{Arc, Fst, Id, Label, Limit, Result, Semiring, StoredFst};

/// How far a step may go before it is given up, in multiples of the machine's size.
#[derive(Clone, Copy)]
struct Effort {
    growth: usize,
    work: usize,
}

const FULL: Effort = Effort { growth: 32, work: 256 };

/// For a second attempt, on a machine that is small already.
const SLIGHT: Effort = Effort { growth: 2, work: 2 };

impl Effort {
    /// A small machine may grow further, and a huge one less far.
    fn scaled<I: Label, O: Label, W: Semiring>(factor: usize, fst: &StoredFst<I, O, W>) -> usize {
        let size = fst.state_count() + fst.arc_count();
        let gentle = factor.saturating_mul(size.min(1 << 20) + (1 << 12));
        gentle.saturating_add(size.saturating_sub(1 << 20).saturating_mul(factor.min(4)))
    }

    fn context<I: Label, O: Label, W: Semiring>(self, fst: &StoredFst<I, O, W>) -> Context {
        let mut context = fst.context();
        let budget = Self::scaled(self.growth, fst).min(context.limits.get(Limit::Arcs));
        context.limits = context.limits.with(Limit::Arcs, budget);
        context
    }
}

#[inline(never)]
pub(super) fn optimized<I: Label, O: Label, W: Divisible>(
    fst: StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    // In a one-sided semiring, the paths that the other steps sum may have to stay apart.
    if !(W::DISTRIBUTES_LEFT && W::DISTRIBUTES_RIGHT) {
        return fst.merge_states().collect();
    }
    let fst = without_epsilons(fst)?.sort_arcs(Tape::Input);
    if is_deterministic_over_pairs(&fst) {
        return merged(fst);
    }
    // With their weights as part of the labels, paths cannot drift apart. But that joins equal
    // paths, which only an idempotent ⊕ allows.
    let is_weighted = || !fst.all_arcs().iter().all(|arc| arc.weight.is_one());
    let hides_weights = is_idempotent::<W>() && is_weighted();
    let first = over_codes(&fst, hides_weights, FULL)?;
    let effort = if first.is_some() { SLIGHT } else { FULL };
    let mut best = match first.map(merged).transpose()? {
        Some(first) if first.state_count() <= fst.state_count() => first,
        Some(first) => smaller(first, merged(fst)?),
        None => merged(fst)?,
    };
    if hides_weights
        && !is_deterministic_over_pairs(&best)
        && let Some(second) = over_codes(&best, false, effort)?
    {
        best = smaller(merged(second)?, best);
    }
    Ok(best)
}

fn smaller<I: Label, O: Label, W: Semiring>(
    preferred: StoredFst<I, O, W>,
    other: StoredFst<I, O, W>,
) -> StoredFst<I, O, W> {
    if other.state_count() < preferred.state_count() { other } else { preferred }
}

/// Keeps the ε arcs where their cycles have no sum, or where removing them takes too many arcs.
fn without_epsilons<I: Label, O: Label, W: Semiring>(
    mut fst: StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    if fst.proves(Property::NoEpsilon) {
        return Ok(fst);
    }
    let (context, brief) = (fst.context(), FULL.context(&fst));
    *fst.context_mut() = brief;
    let mut fst = match (&fst).rm_epsilon().connect() {
        Err(error) if error.is_growth() || error.has_no_sum() => fst,
        outcome => outcome?,
    };
    *fst.context_mut() = context;
    Ok(fst)
}

/// The arcs must be sorted.
fn is_deterministic_over_pairs<I: Label, O: Label, W: Semiring>(fst: &StoredFst<I, O, W>) -> bool {
    let differ = |a: &Arc<I, O, W>, b: &Arc<I, O, W>| (a.input, a.output) < (b.input, b.output);
    fst.states().all(|state| fst.arcs_of(state).is_sorted_by(differ))
}

/// Determinizes with one code for both labels of an arc, and perhaps its weight, unless that
/// takes more than `effort`.
fn over_codes<I: Label, O: Label, W: Divisible>(
    fst: &StoredFst<I, O, W>,
    hides_weights: bool,
    effort: Effort,
) -> Result<Option<StoredFst<I, O, W>>> {
    let meanings = RefCell::new(Interner::default());
    let encode = |Arc { input, output, weight, target }| {
        let (hidden, weight) = if hides_weights { (weight, W::one()) } else { (W::one(), weight) };
        let code = Id::new(meanings.borrow_mut().intern((input, output, hidden)) + 1);
        Arc::new(code, None, weight, target)
    };
    let codes: StoredFst<Id, Id, W> = fst.map_arcs(encode).collect()?;
    let meanings = meanings.into_inner().into_values();
    let decode = |arc: Arc<Id, Id, W, ()>| {
        let (input, output, hidden) =
            &meanings[arc.input.map_or(0, |code| code.get() as usize - 1)];
        Arc::new(*input, *output, hidden.times(&arc.weight), ())
    };
    let options = Options { max_moves: Effort::scaled(effort.work, fst), ..Options::default() };
    let mut result = match determinized(&codes, options, effort.context(fst)) {
        Err(error) if error.is_growth() => return Ok(None),
        outcome => outcome?.map_arcs(decode).collect()?,
    };
    *result.context_mut() = fst.context();
    Ok(Some(result.sort_arcs(Tape::Input)))
}

/// The machine must be trim and sorted.
fn merged<I: Label, O: Label, W: Divisible>(fst: StoredFst<I, O, W>) -> Result<StoredFst<I, O, W>> {
    // Pushing labels is sure to help only where the input alone picks the path.
    let differ = |a: &Arc<I, O, W>, b: &Arc<I, O, W>| a.input.is_some() && a.input < b.input;
    let is_sequential = fst.states().all(|state| fst.arcs_of(state).is_sorted_by(differ));
    fst.minimize().allow_nondeterministic(true).trim(false).keep_labels(!is_sequential).collect()
}
