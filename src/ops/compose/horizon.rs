//! What a state can do next on the shared tape, once it has taken any ε arcs.

use hashbrown::HashSet;

use crate::fst::table::SliceInterner;
use crate::fst::{Fanout, Tape, finish, stopped_early};
use crate::{ArcOf, Fst, Label, Limit, Limits, Result, Semiring, StateId, Stop};

/// A search gives up after this many arcs beyond its first state, and allows anything.
const SEARCH_BUDGET: usize = 2048;

const UNKNOWN: u32 = 0;
const ANYTHING: u32 = 1;
/// What is added to the number of a set.
const FIRST_SET: u32 = 2;

/// For the states of one machine, the sorted labels that can come next. `None` stands for the end.
struct Horizons<L> {
    tape: Tape,
    limits: Limits,
    of_state: Vec<u32>,
    sets: SliceInterner<Option<L>>,
}

impl<L: Label> Horizons<L> {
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

    /// All states of a plain chain of ε arcs share the horizon of its end.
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
            match self.only_way_on(fst, state, label)? {
                Some(next) => state = next,
                None => break self.search(fst, state, label)?,
            }
        };
        chain.into_iter().for_each(|state| self.of_state[state as usize] = set);
        self.limits.check(Limit::Arcs, self.sets.item_count())
    }

    fn is_listed<F: Fst<State = StateId>>(&self, fst: &F, state: StateId) -> bool {
        [Tape::Input, self.tape].iter().all(|&tape| fst.fanout(&state, tape) != Fanout::Matched)
    }

    fn only_way_on<F: Fst<State = StateId>>(
        &self,
        fst: &F,
        state: StateId,
        label: &impl Fn(&ArcOf<F>) -> Option<L>,
    ) -> Result<Option<StateId>> {
        if !self.is_listed(fst, state) || !fst.final_weight(&state)?.is_zero() {
            return Ok(None);
        }
        let mut only = None;
        let has_more = stopped_early(fst.arcs(&state, |arc| {
            let is_alone = label(&arc).is_none() && only.replace(arc.target).is_none();
            if is_alone { Ok(()) } else { Err(Stop::Early) }
        }))?;
        Ok(only.filter(|_| !has_more))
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
            if !self.is_listed(fst, state) {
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
        labels.sort_unstable();
        labels.dedup();
        Ok(self.sets.intern(&labels) + FIRST_SET)
    }
}

/// The horizons of both machines of a composition.
pub(super) struct Outlook<L> {
    left: Horizons<L>,
    right: Horizons<L>,
}

impl<L: Label> Outlook<L> {
    pub fn new(limits: &Limits) -> Self {
        let [left, right] =
            [Tape::Output, Tape::Input].map(|tape| Horizons::new(tape, limits.clone()));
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
