//! ε-removal of all of a stored machine, in the order in which its arcs lie in memory.

use super::closure::{Closure, sum_parallel_arcs};
use crate::fst::{NO_STATE, Parts};
use crate::semiring::ending_sum;
use crate::{Arc, Fst, Label, Limit, Result, Semiring, StateId, StoredFst};

impl<I: Label, O: Label, W: Semiring> StoredFst<I, O, W> {
    /// The states that are left keep their order. Only a cycle on an accepting path is a fault.
    pub(crate) fn without_epsilons(&self) -> Result<Self> {
        match self.close_each_state() {
            Err(error) if error.has_no_sum() => self.without_dead_ends().close_each_state(),
            result => result,
        }
    }

    /// No arc leads to a state from which no path ends. The states keep their numbers, for messages.
    fn without_dead_ends(&self) -> Self {
        let (is_live, mut builder) = (self.coaccessible(), self.clone().into_builder());
        builder.retain_arcs(|_, arc| is_live[arc.target as usize]);
        builder.build()
    }

    fn close_each_state(&self) -> Result<Self> {
        let context = self.context();
        let (numbers, has_epsilon) = self.survey();
        let renumbered = |arc: &Arc<I, O, W>, weight| Arc {
            weight,
            target: numbers[arc.target as usize],
            ..*arc
        };
        let mut parts = Parts::new(self.start_state().map(|start| numbers[start as usize]));
        parts.arcs.reserve(self.arc_count() + self.arc_count() / 4);
        let mut closure = Closure::default();
        let mut shortcuts = Shortcuts::default();
        for state in self.states().filter(|&state| numbers[state as usize] != NO_STATE) {
            context.limits.tick(parts.state_count())?;
            if !has_epsilon[state as usize] {
                let arcs = self.arcs_of(state).iter();
                parts.arcs.extend(arcs.map(|arc| renumbered(arc, arc.weight.clone())));
                parts.end_state(self.final_of(state).clone());
                continue;
            }
            let filled = closure.fill(state, &context.limits, |member, list| {
                if has_epsilon[member as usize] {
                    let arcs = self.arcs_of(member).iter();
                    let epsilons = arcs.filter(|arc| arc.is_epsilon() && !arc.weight.is_zero());
                    list.extend(epsilons.map(|arc| shortcuts.follow(self, arc)));
                }
                Ok(())
            });
            filled.map_err(|error| match error.has_no_sum() {
                true => error.with_hint(format_args!("ε arcs lead to it from state {state}")),
                false => error,
            })?;
            let (first, mut givers, mut final_weight) = (parts.arcs.len(), 0, W::zero());
            for (member, before) in closure.members() {
                let known = parts.arcs.len();
                let arcs = self.arcs_of(member).iter().filter(|arc| !arc.is_epsilon());
                parts.arcs.extend(arcs.map(|arc| renumbered(arc, before.times(&arc.weight))));
                context.limits.check(Limit::Arcs, parts.arcs.len())?;
                givers += usize::from(parts.arcs.len() > known);
                final_weight = ending_sum(&final_weight, &before.times(self.final_of(member)))?;
            }
            if givers > 1 {
                sum_parallel_arcs(&mut parts.arcs, first);
            }
            parts.end_state(final_weight);
        }
        Ok(parts.into_fst(context))
    }

    /// The new number of the start and of each state that it reaches by a last arc that is not ε,
    /// and which of the states that it reaches have an ε arc.
    fn survey(&self) -> (Vec<StateId>, Vec<bool>) {
        let mut numbers = vec![NO_STATE; self.state_count()];
        let mut has_epsilon = vec![false; self.state_count()];
        let mut is_reached = vec![false; self.state_count()];
        // One pass in order meets most states after an arc into them. The rest wait on a stack.
        let mut behind = Vec::new();
        if let Some(start) = self.start_state() {
            (numbers[start as usize], is_reached[start as usize]) = (0, true);
        }
        for place in self.states() {
            let mut next = is_reached[place as usize].then_some(place);
            while let Some(state) = next {
                for arc in self.arcs_of(state) {
                    if !arc.is_epsilon() {
                        numbers[arc.target as usize] = 0;
                    } else {
                        has_epsilon[state as usize] = true;
                        if arc.weight.is_zero() {
                            continue;
                        }
                    }
                    let is_new = !std::mem::replace(&mut is_reached[arc.target as usize], true);
                    if is_new && arc.target < place {
                        behind.push(arc.target);
                    }
                }
                next = behind.pop();
            }
        }
        let kept = numbers.iter_mut().filter(|number| **number != NO_STATE);
        kept.zip(0..).for_each(|(number, next)| *number = next);
        (numbers, has_epsilon)
    }
}

/// Where runs of states that do nothing but pass on by one ε arc end. Unions and concatenations
/// make long runs, and each state that leads into one would otherwise walk all of it.
struct Shortcuts<W> {
    /// For each state of a run that has been walked, the run's end and the weight up to it.
    ends: Vec<Option<(StateId, W)>>,
    run: Vec<StateId>,
}

impl<W> Default for Shortcuts<W> {
    fn default() -> Self {
        Self { ends: Vec::new(), run: Vec::new() }
    }
}

impl<W: Semiring> Shortcuts<W> {
    /// The target and the weight of an ε arc, with the run after it.
    fn follow<I: Label, O: Label>(
        &mut self,
        fst: &StoredFst<I, O, W>,
        arc: &Arc<I, O, W>,
    ) -> (StateId, W) {
        let only_arc = |state| match fst.arcs_of(state) {
            [arc] if arc.is_epsilon() && !arc.weight.is_zero() => {
                fst.final_of(state).is_zero().then_some(arc)
            }
            _ => None,
        };
        let (mut end, mut weight) = (arc.target, W::one());
        while let Some(next) = only_arc(end) {
            self.ends.resize(fst.state_count(), None);
            if let Some(known) = &self.ends[end as usize] {
                (end, weight) = known.clone();
                break;
            }
            // A run that bites its own tail ends at this mark.
            self.ends[end as usize] = Some((end, W::one()));
            self.run.push(end);
            end = next.target;
        }
        for state in self.run.drain(..).rev() {
            weight = fst.arcs_of(state)[0].weight.times(&weight);
            self.ends[state as usize] = Some((end, weight.clone()));
        }
        (end, arc.weight.times(&weight))
    }
}
