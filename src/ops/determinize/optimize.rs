//! Makes any machine small.

use super::construction::Rules;
use super::eager::determinized;
use super::functional::is_growth;
use crate::fst::{Context, Property, Tape};
use crate::ops::{EpsilonOps, MapOps, MinimizeOps};
use crate::search::shortest::sums::has_no_sum;
use crate::semiring::{Divisible, is_idempotent};
use crate::{Arc, Fst, Label, Limit, Result, Semiring, StoredFst};

/// An arc's two labels as one.
pub(crate) type Pair<I, O> = (Option<I>, Option<O>);

/// A step may grow a machine this many times over before it is given up.
const GROWTH: usize = 32;

/// The same, for a second attempt on a machine that is small already.
const SECOND_GROWTH: usize = 4;

pub(super) fn optimized<I: Label, O: Label, W: Divisible>(
    fst: StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    let fst = without_epsilons(fst)?.sort_arcs(Tape::Input);
    if is_deterministic_over_pairs(&fst) {
        return merged(fst);
    }
    // With their weights as part of the labels, paths cannot drift apart. But that joins equal
    // paths, which only an idempotent ⊕ allows.
    let is_weighted = || !fst.all_arcs().iter().all(|arc| arc.weight.is_one());
    let hides_weights = is_idempotent::<W>() && is_weighted();
    let first = if hides_weights { over_triples(&fst)? } else { over_pairs(&fst, GROWTH)? };
    let growth = if first.is_some() { SECOND_GROWTH } else { GROWTH };
    let mut best = match first.map(merged).transpose()? {
        Some(first) if first.state_count() <= fst.state_count() => first,
        Some(first) => smaller(first, merged(fst)?),
        None => merged(fst)?,
    };
    if hides_weights
        && !is_deterministic_over_pairs(&best)
        && let Some(second) = over_pairs(&best, growth)?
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

/// The context of a step that may fail for growing `growth` times over.
fn brief<I: Label, O: Label, W: Semiring>(fst: &StoredFst<I, O, W>, growth: usize) -> Context {
    let (mut context, size) = (fst.context(), fst.state_count() + fst.arc_count());
    let budget = (growth * (size + (1 << 13))).min(SECOND_GROWTH * size + (1 << 25));
    let budget = budget.min(context.limits.get(Limit::Arcs));
    context.limits = context.limits.with(Limit::Arcs, budget);
    context
}

/// Keeps the ε arcs where their cycles have no sum, or where removing them takes too many arcs.
fn without_epsilons<I: Label, O: Label, W: Semiring>(
    mut fst: StoredFst<I, O, W>,
) -> Result<StoredFst<I, O, W>> {
    if fst.proves(Property::NoEpsilon) {
        return Ok(fst);
    }
    let (context, brief) = (fst.context(), brief(&fst, GROWTH));
    *fst.context_mut() = brief;
    let mut fst = match (&fst).rm_epsilon().connect() {
        Err(error) if is_growth(error.kind()) || has_no_sum(&error) => fst,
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

/// The acceptor of each path's label pairs. An ε:ε arc stays ε.
pub(crate) fn paired<I: Label, O: Label, W: Semiring>(
    fst: &StoredFst<I, O, W>,
) -> Result<StoredFst<Pair<I, O>, (), W>> {
    let pair = |arc: Arc<I, O, W, ()>| {
        let input = (!arc.is_epsilon()).then_some((arc.input, arc.output));
        Arc { input, output: None, weight: arc.weight, target: () }
    };
    fst.map_arcs(pair).collect()
}

/// Determinizes an acceptor of codes for arcs, unless that grows too far.
fn determinized_codes<C: Label, I: Label, O: Label, W: Divisible>(
    (codes, fst): (StoredFst<C, (), W>, &StoredFst<I, O, W>),
    growth: usize,
    decode: impl Fn(Arc<C, (), W, ()>) -> Arc<I, O, W, ()>,
) -> Result<Option<StoredFst<I, O, W>>> {
    let rules = Rules { keeps_epsilon: true, ..Rules::default() };
    let mut result = match determinized(&codes, rules, brief(fst, growth)) {
        Err(error) if is_growth(error.kind()) => return Ok(None),
        outcome => outcome?.map_arcs(decode).collect()?,
    };
    *result.context_mut() = fst.context();
    Ok(Some(result))
}

fn over_pairs<I: Label, O: Label, W: Divisible>(
    fst: &StoredFst<I, O, W>,
    growth: usize,
) -> Result<Option<StoredFst<I, O, W>>> {
    determinized_codes((paired(fst)?, fst), growth, |arc| {
        let (input, output) = arc.input.unwrap_or_default();
        Arc { input, output, weight: arc.weight, target: () }
    })
}

fn over_triples<I: Label, O: Label, W: Divisible>(
    fst: &StoredFst<I, O, W>,
) -> Result<Option<StoredFst<I, O, W>>> {
    let triples = std::cell::RefCell::new(crate::fst::table::Interner::default());
    let encode = |arc| Arc::new(triples.borrow_mut().intern(arc), None, W::one(), ());
    let codes: StoredFst<u32, (), W> = fst.map_arcs(encode).collect()?;
    let triples = triples.into_inner().into_values();
    let decode = |arc: Arc<u32, (), W, ()>| triples[arc.input.unwrap_or(0) as usize].clone();
    Ok(determinized_codes((codes, fst), GROWTH, decode)?.map(|fst| fst.sort_arcs(Tape::Input)))
}

fn merged<I: Label, O: Label, W: Divisible>(fst: StoredFst<I, O, W>) -> Result<StoredFst<I, O, W>> {
    fst.minimize().allow_nondeterministic(true).trim(false).collect()
}
