//! From a subset's moves on one label to one arc, and the subset that it leads to.

use std::ops::Range;

use itertools::Itertools;

use super::construction::{Construction, Outputs, Source};
use super::moves::Move;
use super::owed::{EMPTY, Text};
use super::subsets::{Member, Origin};
use crate::semiring::{Divisible, halfway_sum, left_quotient};
use crate::{Arc, Label, Limit, Result};

/// Weights this close may differ by the rounding errors of 32 bits alone.
pub(super) const NOISE: f64 = 1.0 / 8192.0;

/// What a step writes and weighs.
pub(super) struct Step<O, W> {
    pub output: Option<O>,
    /// The labels that follow `output`, backwards.
    pub more: Text,
    pub weight: W,
}

impl<I: Label, O: Label, W: Divisible> Construction<I, O, W> {
    #[inline]
    pub(super) fn step_on_each_label(
        &mut self,
        fst: &impl Source<I, O, W>,
        arcs: &mut Vec<Arc<I, O, W>>,
    ) -> Result<()> {
        let mut first = 0;
        while let Some(&Move { input, .. }) = self.moves.get(first) {
            let count = self.moves[first..].iter().take_while(|step| step.input == input).count();
            let origin = Origin { parent: self.current, input };
            if let [Move { target, owed: EMPTY, output, weight, .. }] =
                &self.moves[first..][..count]
            {
                let target = self.subsets.intern_alone(*target, origin);
                arcs.push(Arc { input, output: *output, weight: weight.clone(), target });
            } else if let Some(Step { output, more, weight }) =
                self.step(fst, first..first + count)?
            {
                let mut target = self.subsets.intern(&self.next, origin, self.grain());
                if more != EMPTY {
                    target = self.writer(more, target);
                }
                arcs.push(Arc { input, output, weight, target });
            }
            first += count;
        }
        Ok(())
    }

    #[inline]
    fn grain(&self) -> Option<f64> {
        (self.current >= self.unrounded_since).then(|| self.rules.delta.max(2.0 * NOISE))
    }

    /// Fills `next` from moves that read one label. There is no step when their weights cancel.
    pub(super) fn step(
        &mut self,
        fst: &impl Source<I, O, W>,
        mut range: Range<usize>,
    ) -> Result<Option<Step<O, W>>> {
        self.next.clear();
        if self.moves[range.clone()].windows(2).any(|pair| pair[0].target == pair[1].target) {
            range = self.merge_by_target(fst, range)?;
        }
        let is_unrounded = self.grain().is_some();
        let Self { moves, strings, next, rules, .. } = self;
        let moves = &moves[range];
        let Some((leader, others)) = moves.split_first() else { return Ok(None) };
        let first_label = |step: &Move<I, O, W>| strings.first(step.owed).or(step.output);
        let mut output = first_label(leader);
        let mut weight = leader.weight.clone();
        for step in others {
            output = output.filter(|_| first_label(step) == output);
            weight = weight.plus(&step.weight);
        }
        if weight.is_zero() {
            weight = leader.weight.clone();
        }
        let mut owes = false;
        for step in moves {
            let owed = match (output, step.owed) {
                (Some(_), EMPTY) => EMPTY,
                (Some(_), owed) => {
                    let rest = strings.rest(owed);
                    strings.append(rest, step.output)
                }
                (None, owed) => strings.append(owed, step.output),
            };
            owes |= owed != EMPTY;
            let left = if step.weight == weight {
                W::one()
            } else {
                let left = left_quotient(&step.weight, &weight)?;
                if is_unrounded { left } else { rounded(left, rules.delta) }
            };
            next.push(Member { state: step.target, owed, weight: left });
        }
        let more = if owes { self.settle_queues(output.is_some())? } else { EMPTY };
        Ok(Some(Step { output, more, weight }))
    }

    /// Takes from `next` the output that cannot wait for later arcs, and gives it backwards.
    fn settle_queues(&mut self, has_written: bool) -> Result<Text> {
        let Self { strings, next, context, .. } = self;
        let lengths = next.iter().map(|member| strings.length(member.owed));
        let (shortest, longest) =
            lengths.fold((usize::MAX, 0), |(low, high), n| (low.min(n), high.max(n)));
        context.limits.check(Limit::Delay, longest)?;
        let mut more = EMPTY;
        let agrees = has_written
            && shortest > 0
            && next.iter().map(|member| strings.first(member.owed)).all_equal();
        if agrees && shortest <= self.longest_wait {
            self.waits += 1;
        } else if agrees {
            let queues: Vec<_> = next.iter().map(|member| strings.labels(member.owed)).collect();
            let agree = |&at: &usize| queues.iter().all(|queue| queue[at] == queues[0][at]);
            let common = (0..shortest).take_while(agree).count();
            more = strings.intern(queues[0][..common].iter().rev().copied());
            for (member, queue) in next.iter_mut().zip(&queues) {
                member.owed = strings.intern(queue[common..].iter().copied());
            }
        }
        if self.rules.outputs == Outputs::All {
            next.sort_by_key(|member| (member.state, member.owed));
        }
        Ok(more)
    }

    /// Leaves one move for each target, or for each of its outputs when all are kept.
    pub(super) fn merge_by_target(
        &mut self,
        fst: &impl Source<I, O, W>,
        range: Range<usize>,
    ) -> Result<Range<usize>> {
        if range.is_empty() {
            return Ok(range);
        }
        let outputs = self.rules.outputs;
        if outputs == Outputs::All {
            for step in &mut self.moves[range.clone()] {
                step.owed = self.strings.append(step.owed, step.output.take());
            }
            self.moves[range.clone()].sort_by_key(|step| (step.target, step.owed));
        }
        let mut last = range.start;
        for position in range.start + 1..range.end {
            let (kept, step) = (&self.moves[last], self.moves[position].clone());
            let differs = (kept.owed, kept.output) != (step.owed, step.output);
            if kept.target != step.target || (differs && outputs == Outputs::All) {
                last += usize::from(!kept.weight.is_zero());
                self.moves[last] = step;
                continue;
            }
            let sum = halfway_sum(&kept.weight, &step.weight)?;
            if differs && outputs == Outputs::One {
                let owed = [(kept.owed, kept.output), (step.owed, step.output)];
                let owed = owed.map(|(owed, output)| self.strings.append(owed, output));
                self.require_agreement(fst, step.input, Some(step.target), owed)?;
            } else if differs && sum != kept.weight {
                self.moves[last] = step;
            }
            self.moves[last].weight = sum;
        }
        Ok(range.start..last + usize::from(!self.moves[last].weight.is_zero()))
    }
}

/// Rounding must not lose a path, as it would one of a tiny probability.
#[inline]
pub(super) fn rounded<W: Divisible>(weight: W, delta: f64) -> W {
    Some(weight.quantize(delta)).filter(|rounded| !rounded.is_zero()).unwrap_or(weight)
}
