//! Union, concatenation and closure, with OpenFst's numbers for states and order of arcs.

use super::Machine;
use super::flatten::{Kind, Rational};
use super::properties::{self, INITIAL_ACYCLIC, TRIM, UNWEIGHTED_CYCLES};
use crate::semiring::Cost;
use crate::{Error, Limit, Result, StateId};

impl<W: Cost> Machine<W> {
    fn pile(&self, kind: Kind, second: Option<&Self>, known: u64) -> Result<Self> {
        let own = self.state_count();
        let states = own + second.map_or(0, Self::state_count);
        let second_start = second.and_then(Self::start).map(|start| start + own as StateId);
        let (start, states) = match kind {
            Kind::UnionFromNewStart | Kind::Star => (Some(states as StateId), states + 1),
            Kind::Prepend => (second_start, states),
            _ => (self.start(), states),
        };
        let rational = Rational { kind, first: self.clone(), second: second.cloned() };
        self.pending(rational, start, states, known)
    }

    /// The paths of either machine.
    pub fn union(&self, other: &Self) -> Result<Self> {
        match (self.start(), other.start()) {
            (_, None) => Ok(self.clone()),
            (None, _) => Ok(other.clone()),
            _ => {
                let is_entered = !self.knows(INITIAL_ACYCLIC);
                let kind = if is_entered { Kind::UnionFromNewStart } else { Kind::Union };
                self.pile(kind, Some(other), properties::of_union(self.known(), other.known()))
            }
        }
    }

    /// A path of this machine, and then one of `other`.
    pub fn concat(&self, other: &Self) -> Result<Self> {
        if self.start().is_none() {
            return Ok(self.clone());
        }
        let known = other.start().map(|_| properties::of_concat(self.known(), other.known()));
        self.pile(Kind::Concat, Some(other), known.unwrap_or(0))
    }

    fn prepend(&self, other: &Self) -> Result<Self> {
        let known = other.start().map(|_| properties::of_concat(other.known(), self.known()));
        self.pile(Kind::Prepend, Some(other), known.unwrap_or(0))
    }

    fn optional(&self) -> Result<Self> {
        let nothing = Self::string(&[], W::one(), self.limits());
        let known = nothing.known() & !(TRIM | properties::STRING) | UNWEIGHTED_CYCLES;
        self.union(&Self::new(nothing.into_stored()?, known))
    }

    /// At least `fewest` turns, and at most `most`.
    pub fn repeat(&self, fewest: usize, most: Option<usize>) -> Result<Self> {
        self.limits()
            .check(Limit::States, most.unwrap_or(fewest).saturating_mul(self.state_count()))?;
        let mut result = self.clone();
        match most {
            None => {
                let kind = if fewest == 0 { Kind::Star } else { Kind::Plus };
                result = self.pile(kind, None, properties::of_closure(self.known()))?;
            }
            Some(most) if most < fewest.max(1) => {
                return Err(Error::invalid(format!("no count is from {fewest} to {most}")));
            }
            Some(most) => {
                for _ in fewest.max(1)..most {
                    result = result.optional()?.prepend(self)?;
                }
                if fewest == 0 {
                    result = result.optional()?;
                }
            }
        }
        (1..fewest).try_fold(result, |result, _| result.prepend(self))
    }
}
