//! Reads the `compact` types, which leave out what a class of machines has in common.

use super::body::{Body, checked_arc};
use super::unsigned;
use crate::io::FileWeight;
use crate::{Error, Label, Limit, Result};

/// Which fields an element has after its input label. Without a target, the machine is a string.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    has_output: bool,
    has_weight: bool,
    has_target: bool,
}

impl Packing {
    pub fn named(name: &str) -> Option<Self> {
        let (has_output, has_weight, has_target) = match name {
            "string" => (false, false, false),
            "weighted_string" => (false, true, false),
            "unweighted_acceptor" => (false, false, true),
            "acceptor" => (false, true, true),
            "unweighted" => (true, false, true),
            _ => return None,
        };
        Some(Self { has_output, has_weight, has_target })
    }
}

/// An element with this label holds its state's final weight.
const FINAL: u32 = u32::MAX;

impl<I: Label, O: Label, W: FileWeight> Body<'_, '_, I, O, W> {
    /// `width` is the size of each state's offset.
    pub fn read_compact(&mut self, width: usize, packing: Packing) -> Result<()> {
        let Packing { has_output, has_weight, has_target } = packing;
        let states = self.counted_states()?;
        self.reserve_states(states, width.min(4))?;
        let offsets = if has_target { Some(self.read_offsets(states, width)?) } else { None };
        // An element is a C struct, in which the label is padded to the weight's size.
        let alignment = if has_weight { W::SIZE } else { 4 };
        let target_at = if has_output || has_weight { 2 * alignment } else { 4 };
        let size = target_at + if has_target { alignment } else { 0 };
        self.align()?;
        for state in 0..states {
            let at = state as usize;
            let mut final_weight = W::zero();
            for _ in 0..offsets.as_ref().map_or(1, |offsets| offsets[at + 1] - offsets[at]) {
                let offset = self.source.offset();
                let element = self.source.take(size)?;
                let number = |at: usize| unsigned(&element[at..at + 4]) as u32;
                let (input, output) = (number(0), number(if has_output { 4 } else { 0 }));
                let weight = if has_weight { W::decode(&element[alignment..]) } else { W::one() };
                let target = if has_target { number(target_at) } else { state + 1 };
                if input == FINAL {
                    self.check_weight(weight, size)?;
                    final_weight = weight;
                } else {
                    let arc = checked_arc(input, output, weight, target, states);
                    self.parts.arcs.push(arc.map_err(|error| error.at_byte(offset))?);
                    self.limits.check(Limit::Arcs, self.parts.arcs.len())?;
                }
            }
            self.parts.end_state(final_weight);
            self.limits.tick(at)?;
        }
        Ok(())
    }

    fn read_offsets(&mut self, states: u32, width: usize) -> Result<Vec<u64>> {
        self.align()?;
        let offsets = (0..=states).map(|_| self.source.take(width).map(unsigned));
        let offsets = offsets.collect::<Result<Vec<_>>>()?;
        if offsets[0] != 0 || !offsets.is_sorted() {
            let error = Error::malformed("the states' offsets are out of order");
            return Err(error.at_byte(self.source.offset()));
        }
        Ok(offsets)
    }
}
