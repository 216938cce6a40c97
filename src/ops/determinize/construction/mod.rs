//! The weighted subset construction (Mohri 1997), one state at a time.
//!
//! A state of the result is a subset: the states that the input so far reaches, each with a residual
//! weight and pending output that the result has not yet emitted on its account. To expand one:
//!
//! 1. [`closure`] adds what the members reach over ε.
//! 2. [`endings`] sums their final weights, and spells out pending output.
//! 3. [`moves`] sorts the members' arcs by label. For each label, [`step`] emits the sum of the
//!    weights and the output that all agree on, and [`subsets`] numbers what is left.
//!
//! Two paths that meet with different outputs are a [`conflict`], unless they lead nowhere. As the
//! subsets grow, [`divergence`] looks for a proof that they never end, on the [`cycles`] that led to
//! the newest. The operand's type is hidden, so all of this is compiled once for a type of arc.

mod closure;
mod conflict;
mod cycles;
mod divergence;
mod endings;
mod moves;
mod step;
mod subsets;

pub(super) use subsets::Member;

use self::moves::{Closure, Move, Sorter};
use self::subsets::{Origin, Subsets};
use super::residual::Strings;
use crate::fst::{Context, NO_STATE, OperandRef, checked_times, finish};
use crate::semiring::rounding::check_delta;
use crate::semiring::{Divisible, one_sided};
use crate::{Arc, Error, ErrorKind, Fst, Label, Limit, Result, StateId};

/// How many members a construction on demand may have, though it is proven never to end.
const GRACE: usize = 1 << 18;

/// An arc writes one label. To add no ε arcs, further labels can wait for later arcs, as they do
/// in OpenFst, but each step then costs as much as there are waiting.
const LONGEST_WAIT: usize = 256;

/// A pending string takes the memory of about this many members.
const STRING_SIZE: usize = 4;

/// What becomes of several outputs for one input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outputs {
    /// They are an error.
    One,
    All,
    Best,
}

/// The options of [`Determinize`](super::Determinize).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options<I> {
    pub outputs: Outputs,
    pub keeps_epsilon: bool,
    pub delta: f64,
    pub end_label: Option<I>,
    pub end_labels_count_up: bool,
    /// For an attempt that may be given up: the most arcs that its subsets may follow in all.
    pub max_moves: usize,
}

impl<I> Default for Options<I> {
    fn default() -> Self {
        Self {
            outputs: Outputs::One,
            keeps_epsilon: false,
            // A power of ten, so that weights written in decimals suffer no rounding at all.
            delta: 1e-5,
            end_label: None,
            end_labels_count_up: false,
            max_moves: usize::MAX,
        }
    }
}

/// A machine whose states are small numbers, which subsets can hold and sort.
pub(super) type Source<'f, I, O, W> = OperandRef<'f, I, O, W>;

/// Which arcs of a subset to work out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand<I> {
    All,
    Reading(Option<I>),
    /// The final weight alone.
    Ending,
}

/// The subsets met so far, and scratch space.
///
/// A state that only writes out pending labels is kept as a subset too, of two members: the first
/// has no state and holds those labels backwards, and the second names the subset that follows
/// them, or none where the input has ended.
pub(super) struct Construction<I, O, W> {
    pub options: Options<I>,
    pub context: Context,
    pub subsets: Subsets<I, W>,
    pub strings: Strings<O>,
    /// For each state known to reach no final state, the first subset whose arcs leave it out.
    /// Earlier subsets keep it, so that their arcs never change.
    pub dead_since: Vec<StateId>,
    /// Whether `dead_since` has every dead state.
    pub is_trim: bool,
    /// The first subset whose successors are merged when close, and not rounded.
    pub unrounded_since: StateId,
    /// The number of members at which to look for a reason why the subsets would never end.
    next_divergence_check: usize,
    /// The number of members below which no check is due and no limit is passed.
    next_check: usize,
    /// The cycle on which the subsets seem never to end, and whether that is proven.
    suspicion: Option<Error>,
    is_divergent: bool,
    /// The subset at hand, and its members with all that they reach over ε.
    pub current: StateId,
    pub members: Vec<Member<W>>,
    /// How many agreed labels may wait for later arcs, and how often some did.
    pub longest_wait: usize,
    pub waits: usize,
    closure: Closure<W>,
    pub moves: Vec<Move<I, O, W>>,
    pub moves_seen: usize,
    sorter: Sorter<I, O, W>,
    next: Vec<Member<W>>,
}

impl<I: Label, O: Label, W: Divisible> Construction<I, O, W> {
    /// Subset 0 is the one of `start`.
    pub fn new(
        options: Options<I>,
        context: Context,
        start: StateId,
        states: usize,
    ) -> Result<Self> {
        check_delta(options.delta)?;
        if !W::DISTRIBUTES_LEFT {
            return Err(one_sided("what paths have in common cannot be written first"));
        }
        let mut subsets = Subsets::new(states);
        subsets.intern_alone(start, Origin { parent: NO_STATE, input: None });
        Ok(Self {
            options,
            context,
            subsets,
            strings: Strings::new(),
            dead_since: Vec::new(),
            is_trim: false,
            unrounded_since: NO_STATE,
            next_divergence_check: 1 << 12,
            next_check: 0,
            suspicion: None,
            is_divergent: false,
            current: 0,
            members: Vec::new(),
            longest_wait: if options.keeps_epsilon { LONGEST_WAIT } else { 0 },
            waits: 0,
            closure: Closure::default(),
            moves: Vec::new(),
            moves_seen: 0,
            sorter: Sorter::new(),
            next: Vec::new(),
        })
    }

    /// Appends the wanted arcs of `subset` to `arcs`, and gives its final weight.
    #[inline(never)]
    pub fn expand(
        &mut self,
        fst: &Source<I, O, W>,
        subset: StateId,
        wanted: Demand<I>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<W> {
        let first_arc = arcs.len();
        let ending = if self.subsets.states(subset)[0] == NO_STATE {
            self.write_on(subset, arcs)
        } else {
            self.load(subset);
            self.gather(fst, wanted)?;
            let ending = self.ending(fst, arcs)?;
            self.step_on_each_label(fst, arcs)?;
            ending
        };
        if let Demand::Reading(label) = wanted {
            let matches = arcs.split_off(first_arc).into_iter().filter(|arc| arc.input == label);
            arcs.extend(matches);
        }
        self.check_growth(fst)?;
        Ok(ending)
    }

    #[inline]
    pub fn load(&mut self, subset: StateId) {
        self.current = subset;
        self.subsets.load(subset, &mut self.members);
    }

    /// Closes the members over ε, and lists their wanted moves by label and then by target.
    #[inline]
    pub fn gather(&mut self, fst: &Source<I, O, W>, wanted: Demand<I>) -> Result<()> {
        // Listing all arcs shows for free whether any reads ε.
        if wanted == Demand::All || self.options.keeps_epsilon {
            self.list_moves(fst, wanted)?;
            if self.options.keeps_epsilon || self.moves.first().is_none_or(|m| m.input.is_some()) {
                return Ok(());
            }
        }
        self.close(fst)?;
        self.list_moves(fst, wanted)?;
        self.moves.retain(|step| step.input.is_some());
        Ok(())
    }

    #[inline]
    fn list_moves(&mut self, fst: &Source<I, O, W>, wanted: Demand<I>) -> Result<()> {
        let Self { members, moves, dead_since, current, .. } = self;
        moves.clear();
        for member in members.iter() {
            let push = |Arc { input, output, weight, target }: Arc<I, O, W>| {
                let weight = checked_times(&member.weight, &weight)?;
                if !weight.is_zero() && !is_dead(dead_since, target, *current) {
                    moves.push(Move { input, target, pending: member.pending, output, weight });
                }
                Ok(())
            };
            finish(match wanted {
                Demand::All => fst.arcs(&member.state, push),
                Demand::Reading(label) => fst.arcs_reading(&member.state, label, push),
                Demand::Ending => Ok(()),
            })?;
        }
        self.moves_seen += moves.len();
        self.sorter.sort(moves);
        Ok(())
    }

    #[inline]
    fn check_growth(&mut self, fst: &Source<I, O, W>) -> Result<()> {
        let size = self.subsets.member_count() + STRING_SIZE * self.strings.count();
        if size < self.next_check { Ok(()) } else { self.check_size(fst, size) }
    }

    #[cold]
    #[inline(never)]
    fn check_size(&mut self, fst: &Source<I, O, W>, size: usize) -> Result<()> {
        if size >= self.next_divergence_check {
            self.next_divergence_check = 2 * size;
            match if self.is_divergent { Ok(()) } else { self.check_divergence(fst, size) } {
                Err(proof)
                    if !self.is_trim && matches!(proof.kind(), ErrorKind::NoTwins { .. }) =>
                {
                    (self.suspicion, self.is_divergent) = (Some(proof), true);
                }
                outcome => outcome?,
            }
        }
        if let Some(proof) = self.suspicion.as_ref().filter(|_| self.is_divergent && size > GRACE) {
            return Err(proof.clone());
        }
        let limits = &self.context.limits;
        // Each new subset adds to the size.
        let states_left = limits.get(Limit::States).saturating_sub(self.subsets.len());
        self.next_check =
            self.next_divergence_check.min(limits.get(Limit::Arcs)).min(size + states_left);
        let within = limits.check(Limit::States, self.subsets.len());
        within.and_then(|()| limits.check(Limit::Arcs, size)).map_err(|error| self.hinted(error))
    }

    /// Adds the suspected cause to the error of a passed limit.
    #[cold]
    pub fn hinted(&self, error: Error) -> Error {
        match &self.suspicion {
            Some(proof) if self.is_divergent => proof.clone(),
            Some(suspicion) => error.with_hint(format!("the machine may be {suspicion}")),
            None => error,
        }
    }
}

/// Rounding must not lose a path, as it would one of a tiny probability.
#[inline]
pub(super) fn rounded<W: Divisible>(weight: W, delta: f64) -> W {
    Some(weight.quantize(delta)).filter(|rounded| !rounded.is_zero()).unwrap_or(weight)
}

/// Whether the arcs of `subset` leave out `state`.
#[inline]
pub(super) fn is_dead(dead_since: &[StateId], state: StateId, subset: StateId) -> bool {
    dead_since.get(state as usize).is_some_and(|&since| since <= subset)
}
