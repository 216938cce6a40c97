//! One precover, read off the shared automaton.

use std::sync::Arc;

use smallvec::SmallVec;

use super::engine::{Automaton, Frontier, Pending, Subset, Symbol};
use crate::fst::graph::Groups;
use crate::fst::sort_by_key;
use crate::{Error, Limits, Result, StateId};

/// What the source strings that lead to a state are to the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// They are in the precover, and so is every continuation.
    Quotient,
    /// They are in the precover, and some continuation is not.
    Remainder,
    /// They are not in the precover.
    Neither,
}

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

/// The states of one precover, however they are built.
pub(crate) trait States {
    fn start(&mut self) -> Result<Option<Place>>;

    /// Whether its class is other than [`Class::Neither`], which takes no test of universality.
    fn is_final(&mut self, place: Place) -> Result<bool>;

    fn class(&mut self, place: Place) -> Result<Class>;

    /// Adds the arcs of `place` to `arcs`, sorted by symbol.
    fn arcs(&mut self, place: Place, arcs: &mut Arcs) -> Result<()>;

    fn limits(&self) -> &Limits;
}

pub(super) fn no_such_state() -> Error {
    Error::invalid("the precover has no such state")
}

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

    /// Its states, of which `automaton` works out those that are not settled.
    pub fn over<'a>(&'a self, automaton: &'a mut Automaton) -> View<'a> {
        View { graph: self, automaton }
    }
}

/// A [`Graph`] with its automaton.
pub(crate) struct View<'a> {
    graph: &'a Graph,
    automaton: &'a mut Automaton,
}

impl View<'_> {
    /// Fails for a state of some other precover.
    #[inline]
    fn check(&self, place: Place) -> Result<Place> {
        let is_known = match place {
            Place::Settled(state) => (state as usize) < self.graph.classes.len(),
            Place::Live(subset) => (subset as usize) < self.automaton.len(),
        };
        is_known.then_some(place).ok_or_else(no_such_state)
    }
}

impl States for View<'_> {
    fn start(&mut self) -> Result<Option<Place>> {
        Ok(self.graph.start)
    }

    fn is_final(&mut self, place: Place) -> Result<bool> {
        let ending = match self.graph.goal {
            Goal::Prefix => Pending::DONE,
            Goal::Next(symbol) => Pending::ahead(symbol),
            Goal::End => Pending::FRONTIER,
        };
        Ok(match self.check(place)? {
            Place::Settled(state) => self.graph.classes[state as usize] != Class::Neither,
            Place::Live(subset) => self.automaton.endings(subset)?.contains(&ending),
        })
    }

    fn class(&mut self, place: Place) -> Result<Class> {
        let is_universal = match (self.check(place)?, self.graph.goal) {
            (Place::Settled(state), _) => return Ok(self.graph.classes[state as usize]),
            (Place::Live(subset), Goal::Prefix) => self.automaton.is_universal(subset)?,
            (Place::Live(subset), Goal::Next(symbol)) => self.automaton.absorbs(subset, symbol)?,
            (Place::Live(_), Goal::End) => false,
        };
        Ok(match is_universal {
            true => Class::Quotient,
            false if self.is_final(place)? => Class::Remainder,
            false => Class::Neither,
        })
    }

    fn limits(&self) -> &Limits {
        &self.automaton.limits
    }

    fn arcs(&mut self, place: Place, arcs: &mut Arcs) -> Result<()> {
        let place = self.check(place)?;
        let Self { graph, automaton } = self;
        let live = |&(symbol, subset): &(Symbol, Subset)| (symbol, Place::Live(subset));
        let (subset, wanted) = match (place, graph.goal) {
            (Place::Settled(state), _) => {
                arcs.extend_from_slice(graph.arcs.get(state));
                return Ok(());
            }
            (Place::Live(subset), Goal::Prefix) => {
                arcs.extend(automaton.arcs(subset)?.iter().map(live));
                return Ok(());
            }
            (Place::Live(subset), Goal::Next(symbol)) => (subset, Some(symbol)),
            (Place::Live(subset), Goal::End) => (subset, None),
        };
        let split = automaton.split_arcs(subset)?;
        arcs.extend(split.settled.iter().map(live));
        for (target, symbols) in &split.open {
            if automaton.look_aheads(*target).any(|ahead| ahead.is_none() || ahead == wanted) {
                arcs.extend(symbols.iter().map(|&symbol| (symbol, Place::Live(*target))));
            }
        }
        sort_by_key(arcs, |arc| arc.0);
        Ok(())
    }
}
