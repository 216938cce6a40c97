//! One precover, read off the shared automaton.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Class;
use super::engine::{Automaton, Frontier, Pending, Subset, Symbol};
use crate::fst::graph::Groups;
use crate::{Error, Result, StateId};

/// Which source strings are wanted, by their output.
#[derive(Clone, Copy)]
pub(crate) enum Goal<O> {
    /// It begins with the target.
    Prefix,
    /// It begins with the target and then this.
    Next(O),
    /// It is the target.
    End,
}

/// What a precover is made from at its first use.
pub(super) enum Origin<O> {
    Target(Vec<O>),
    Frontier(Arc<Frontier>),
}

/// A state of a precover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// One whose arcs the [`Graph`] holds.
    Settled(StateId),
    /// One whose arcs the automaton works out.
    Live(Subset),
}

impl Place {
    #[inline]
    pub fn index(self) -> usize {
        match self {
            Self::Settled(state) => 2 * state as usize,
            Self::Live(subset) => 2 * subset as usize + 1,
        }
    }
}

impl Default for Place {
    fn default() -> Self {
        Self::Settled(0)
    }
}

pub(crate) type Arcs = SmallVec<[(Symbol, Place); 8]>;

/// The start of a precover, and the states that were settled before it was asked for.
pub(crate) struct Graph {
    pub start: Option<Place>,
    pub goal: Goal<Symbol>,
    pub arcs: Groups<(Symbol, Place)>,
    /// The class of each settled state.
    pub classes: Vec<Class>,
}

impl Graph {
    pub fn starting_at(start: Option<Place>) -> Self {
        Self { start, goal: Goal::Prefix, arcs: Groups::default(), classes: Vec::new() }
    }

    pub fn of_frontier(
        frontier: &Frontier,
        goal: Goal<Symbol>,
        automaton: &mut Automaton,
    ) -> Result<Self> {
        let count = frontier.state_count();
        let mut places: Vec<_> = (0..count as StateId).map(|s| Some(Place::Settled(s))).collect();
        for &(state, subset) in frontier.border() {
            places[state as usize] = match goal {
                Goal::Prefix => automaton.without_look_ahead(subset)?.map(Place::Live),
                Goal::Next(_) | Goal::End => Some(Place::Live(subset)),
            };
        }
        let representatives = frontier.representatives();
        let place = |state: StateId| places[*representatives.get(state as usize)? as usize];
        let arcs = Groups::new(count, || {
            frontier.arcs().filter_map(|(from, symbol, to)| Some((from, (symbol, place(to)?))))
        });
        Ok(Self { start: place(0), goal, arcs, classes: vec![Class::Neither; count] })
    }

    /// Fails for a state of some other precover.
    pub fn check(&self, place: Place, automaton: &Automaton) -> Result<Place> {
        let is_known = match place {
            Place::Settled(state) => (state as usize) < self.classes.len(),
            Place::Live(subset) => (subset as usize) < automaton.len(),
        };
        is_known.then_some(place).ok_or_else(|| Error::invalid("the precover has no such state"))
    }

    #[inline]
    pub fn class(&self, place: Place, automaton: &mut Automaton) -> Result<Class> {
        let subset = match place {
            Place::Settled(state) => return Ok(self.classes[state as usize]),
            Place::Live(subset) => subset,
        };
        let (is_universal, ending) = match self.goal {
            Goal::Prefix => (automaton.is_universal(subset)?, Pending::DONE),
            Goal::Next(symbol) => (automaton.absorbs(subset, symbol)?, Pending::ahead(symbol)),
            Goal::End => (false, Pending::FRONTIER),
        };
        Ok(match is_universal {
            true => Class::Quotient,
            false if automaton.endings(subset)?.contains(&ending) => Class::Remainder,
            false => Class::Neither,
        })
    }

    /// Adds the arcs of `place` to `arcs`.
    #[inline]
    pub fn arcs(&self, place: Place, automaton: &mut Automaton, arcs: &mut Arcs) -> Result<()> {
        let live = |&(symbol, subset): &(Symbol, Subset)| (symbol, Place::Live(subset));
        let (subset, wanted) = match (place, self.goal) {
            (Place::Settled(state), _) => {
                arcs.extend_from_slice(self.arcs.get(state));
                return Ok(());
            }
            (Place::Live(subset), Goal::Prefix) => {
                arcs.extend(automaton.arcs(subset)?.iter().map(live));
                return Ok(());
            }
            (Place::Live(subset), Goal::Next(symbol)) => (subset, Some(symbol)),
            (Place::Live(subset), Goal::End) => (subset, None),
        };
        let fan = automaton.fan(subset)?;
        arcs.extend(fan.settled.iter().map(live));
        for (target, symbols) in &fan.open {
            if automaton.look_aheads(*target).any(|ahead| ahead.is_none() || ahead == wanted) {
                arcs.extend(symbols.iter().map(|&symbol| (symbol, Place::Live(*target))));
            }
        }
        arcs.sort_unstable_by_key(|arc| arc.0);
        Ok(())
    }
}
