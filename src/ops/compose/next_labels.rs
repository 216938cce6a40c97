//! Label look-ahead: what a state can read or write next, once it has taken any ε arcs.
//!
//! A pair of states is a dead end if their sets are disjoint. The sets are found on demand by a
//! bounded search, and equal ones are stored once.

use hashbrown::HashSet;

use crate::fst::table::SliceInterner;
use crate::fst::{Fanout, Tape, finish, sole_arc, sort_by_key};
use crate::{ArcOf, Fst, Label, Limit, Limits, Result, Semiring, StateId, Stop};

/// A search gives up after this many arcs beyond its first state, and allows anything.
const SEARCH_BUDGET: usize = 2048;

const UNKNOWN: u32 = 0;
const ANYTHING: u32 = 1;
/// What is added to the number of a set.
const FIRST_SET: u32 = 2;

/// For the states of one machine, the sorted labels that can come next. `None` stands for the end.
struct NextLabels<L> {
    tape: Tape,
    limits: Limits,
    of_state: Vec<u32>,
    sets: SliceInterner<Option<L>>,
}

impl<L: Label> NextLabels<L> {
    fn new(tape: Tape, limits: Limits) -> Self {
        Self { tape, limits, of_state: Vec::new(), sets: SliceInterner::default() }
    }

    /// The labels, unless they are not known.
    #[inline]
    fn of<F: Fst<State = StateId>>(
        &mut self,
        fst: &F,
        state: StateId,
        label: impl Fn(&ArcOf<F>) -> Option<L>,
    ) -> Result<Option<&[Option<L>]>> {
        if self.of_state.get(state as usize).is_none_or(|&set| set == UNKNOWN) {
            self.work_out(fst, state, &label)?;
        }
        Ok(self.of_state[state as usize].checked_sub(FIRST_SET).map(|set| self.sets.get(set)))
    }

    /// All states of a plain chain of ε arcs share the set of its end.
    #[inline(never)]
    fn work_out<F: Fst<State = StateId>>(
        &mut self,
        fst: &F,
        mut state: StateId,
        label: &impl Fn(&ArcOf<F>) -> Option<L>,
    ) -> Result<()> {
        let mut chain = Vec::new();
        let set = loop {
            self.of_state.resize(self.of_state.len().max(state as usize + 1), UNKNOWN);
            // A chain that runs into itself finds this mark.
            match std::mem::replace(&mut self.of_state[state as usize], ANYTHING) {
                UNKNOWN => chain.push(state),
                known => {
                    self.of_state[state as usize] = known;
                    break known;
                }
            }
            self.limits.tick(chain.len())?;
            match sole_arc(fst, &state, |arc| label(arc).is_none())? {
                Some(arc) => state = arc.target,
                None => break self.search(fst, state, label)?,
            }
        };
        chain.into_iter().for_each(|state| self.of_state[state as usize] = set);
        self.limits.check(Limit::Arcs, self.sets.item_count())
    }

    fn search<F: Fst<State = StateId>>(
        &mut self,
        fst: &F,
        first: StateId,
        label: &impl Fn(&ArcOf<F>) -> Option<L>,
    ) -> Result<u32> {
        let (mut labels, mut stack, mut seen) = (Vec::new(), vec![first], HashSet::new());
        let mut spent = 0;
        while let Some(state) = stack.pop() {
            if [Tape::Input, self.tape].iter().any(|&t| fst.fanout(&state, t) == Fanout::Matched) {
                return Ok(ANYTHING);
            }
            if !fst.final_weight(&state)?.is_zero() {
                labels.push(None);
            }
            finish(fst.arcs(&state, |arc| {
                match label(&arc) {
                    None if arc.target != first && seen.insert(arc.target) => {
                        stack.push(arc.target)
                    }
                    None => {}
                    next => labels.push(next),
                }
                spent += usize::from(state != first);
                if spent > SEARCH_BUDGET { Err(Stop::Early) } else { Ok(()) }
            }))?;
            if spent > SEARCH_BUDGET {
                return Ok(ANYTHING);
            }
        }
        sort_by_key(&mut labels, |&label| label);
        labels.dedup();
        Ok(self.sets.intern(&labels) + FIRST_SET)
    }
}

/// The sets of both machines of a composition.
pub(super) struct LookAheadSets<L> {
    left: NextLabels<L>,
    right: NextLabels<L>,
}

impl<L: Label> LookAheadSets<L> {
    pub fn new(limits: &Limits) -> Self {
        let [left, right] =
            [Tape::Output, Tape::Input].map(|tape| NextLabels::new(tape, limits.clone()));
        Self { left, right }
    }

    /// `false` when the two states can neither agree on a next label nor both end.
    #[inline]
    pub fn may_go_on(
        &mut self,
        (left, at_left): (&impl Fst<Out = L, State = StateId>, StateId),
        (right, at_right): (&impl Fst<In = L, State = StateId>, StateId),
    ) -> Result<bool> {
        let written = self.left.of(left, at_left, |arc| arc.output)?;
        let read = self.right.of(right, at_right, |arc| arc.input)?;
        let Some((written, read)) = written.zip(read) else { return Ok(true) };
        let (few, many) =
            if written.len() < read.len() { (written, read) } else { (read, written) };
        Ok(few.iter().any(|label| many.binary_search(label).is_ok()))
    }
}
