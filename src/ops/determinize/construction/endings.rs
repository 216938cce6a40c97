//! Final weights, and the states that do nothing but write pending output.

use super::subsets::{Member, Origin};
use super::{Construction, Outputs, Source};
use crate::fst::{NO_STATE, checked_times};
use crate::ops::determinize::residual::{EMPTY, Text};
use crate::semiring::Divisible;
use crate::{Arc, Error, Fst, Label, Result, StateId};

impl<I: Label, O: Label, W: Divisible> Construction<I, O, W> {
    /// The final weight of the members. Their pending output goes on arcs instead.
    #[inline]
    pub(super) fn ending(
        &mut self,
        fst: &Source<I, O, W>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<W> {
        let mut sum = W::zero();
        for member in &self.members {
            let weight = fst.final_weight(&member.state)?;
            if !weight.is_zero() {
                if member.pending != EMPTY {
                    return self.ending_with_output(fst, arcs);
                }
                sum = sum.plus(&checked_times(&member.weight, &weight)?);
            }
        }
        Ok(sum)
    }

    /// Each output with which the members can end, as far as the options keep it, and its weight.
    pub fn endings(&mut self, fst: &Source<I, O, W>) -> Result<Vec<(Text, W)>> {
        let mut endings = Vec::new();
        for member in &self.members {
            endings.push((member.pending, member.weight.times(&fst.final_weight(&member.state)?)));
        }
        endings.retain(|(_, weight)| !weight.is_zero());
        if self.options.outputs == Outputs::Best {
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
        if let ([first, second, ..], Outputs::One) = (&endings[..], self.options.outputs) {
            self.require_agreement(fst, None, None, [first.0, second.0])?;
        }
        Ok(endings)
    }

    fn ending_with_output(
        &mut self,
        fst: &Source<I, O, W>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<W> {
        let (mut input, mut silent) = (self.options.end_label, W::zero());
        for (pending, weight) in self.endings(fst)? {
            let backwards = self.strings.reversed(pending);
            let (more, output) = self.strings.split_last(backwards);
            if output.is_none() {
                silent = weight;
                continue;
            }
            arcs.push(Arc { input, output, weight, target: self.writer(more, NO_STATE) });
            if self.options.end_labels_count_up {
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
        let member = |state, pending| Member { state, pending, weight: W::one() };
        let origin = Origin { parent: NO_STATE, input: None };
        self.subsets.intern(&[member(NO_STATE, backwards), member(then, EMPTY)], origin, None)
    }

    /// Expands a [`writer`](Self::writer).
    pub(super) fn write_on(&mut self, writer: StateId, arcs: &mut Vec<Arc<I, O, W>>) -> W {
        self.load(writer);
        let members = &self.members;
        let ((more, output), then) =
            (self.strings.split_last(members[0].pending), members[1].state);
        if output.is_none() {
            return W::one();
        }
        let input = self.options.end_label.filter(|_| then == NO_STATE);
        arcs.push(Arc { input, output, weight: W::one(), target: self.writer(more, then) });
        W::zero()
    }
}
