//! Final weights, and the states that do nothing but write what is owed.

use super::construction::{Construction, Outputs, Source};
use super::owed::{EMPTY, Text};
use super::subsets::{Member, Origin};
use crate::fst::NO_STATE;
use crate::semiring::Divisible;
use crate::{Arc, Error, Label, Result, StateId};

impl<I: Label, O: Label, W: Divisible> Construction<I, O, W> {
    /// The final weight of the members. Output that they still owe goes on arcs instead.
    #[inline]
    pub(super) fn ending(
        &mut self,
        fst: &impl Source<I, O, W>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<W> {
        let mut sum = W::zero();
        for member in &self.members {
            let weight = fst.final_weight(&member.state)?;
            if !weight.is_zero() {
                if member.owed != EMPTY {
                    return self.ending_with_output(fst, arcs);
                }
                sum = sum.plus(&member.weight.times(&weight));
            }
        }
        Ok(sum)
    }

    /// Each output with which the members can end, as far as the rules keep it, and its weight.
    pub(super) fn endings(&mut self, fst: &impl Source<I, O, W>) -> Result<Vec<(Text, W)>> {
        let mut endings = Vec::new();
        for member in &self.members {
            endings.push((member.owed, member.weight.times(&fst.final_weight(&member.state)?)));
        }
        endings.retain(|(_, weight)| !weight.is_zero());
        if self.rules.outputs == Outputs::Best {
            let better = |a: (Text, W), b: (Text, W)| if a.1.plus(&b.1) == a.1 { a } else { b };
            return Ok(Vec::from_iter(endings.into_iter().reduce(better)));
        }
        if endings.iter().any(|ending| ending.0 != endings[0].0) {
            endings.sort_by_cached_key(|ending| self.strings.labels(ending.0));
        }
        endings.dedup_by(|later, kept| {
            later.0 == kept.0 && {
                kept.1 = kept.1.plus(&later.1);
                true
            }
        });
        if let ([first, second, ..], Outputs::One) = (&endings[..], self.rules.outputs) {
            self.require_agreement(fst, None, None, [first.0, second.0])?;
        }
        Ok(endings)
    }

    fn ending_with_output(
        &mut self,
        fst: &impl Source<I, O, W>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<W> {
        let (mut input, mut silent) = (self.rules.end_label, W::zero());
        for (owed, weight) in self.endings(fst)? {
            let backwards = self.strings.reversed(owed);
            let (more, output) = self.strings.split_last(backwards);
            if output.is_none() {
                silent = weight;
                continue;
            }
            arcs.push(Arc { input, output, weight, target: self.writer(more, NO_STATE) });
            if self.rules.end_labels_count_up {
                let number = input.map_or(Some(0), Label::number).and_then(|n| n.checked_add(1));
                let none_left = || Error::invalid("no label follows the last end label");
                input = Some(number.and_then(I::from_number).ok_or_else(none_left)?);
            }
        }
        Ok(silent)
    }

    /// The state that writes `backwards` from its end, and goes on to the subset `then` if any.
    pub(super) fn writer(&mut self, backwards: Text, then: StateId) -> StateId {
        if backwards == EMPTY && then != NO_STATE {
            return then;
        }
        let member = |state, owed| Member { state, owed, weight: W::one() };
        let origin = Origin { parent: NO_STATE, input: None };
        self.subsets.intern(&[member(NO_STATE, backwards), member(then, EMPTY)], origin, None)
    }

    /// Expands a [`writer`](Self::writer).
    pub(super) fn write_on(&mut self, writer: StateId, arcs: &mut Vec<Arc<I, O, W>>) -> W {
        self.load(writer);
        let members = &self.members;
        let ((more, output), then) = (self.strings.split_last(members[0].owed), members[1].state);
        if output.is_none() {
            return W::one();
        }
        let input = self.rules.end_label.filter(|_| then == NO_STATE);
        arcs.push(Arc { input, output, weight: W::one(), target: self.writer(more, then) });
        W::zero()
    }
}
