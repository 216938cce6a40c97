//! The precover and its parts as machines.

use std::fmt;
use std::sync::{Arc as Shared, OnceLock};

use super::decomposer::EngineOf;
use super::split::Table;
use super::view::{Arcs, Goal, Graph, Origin, Place};
use super::{Decomposer, Split, Strings};
use crate::debug::debug_by_name;
use crate::fst::{Context, Property};
use crate::semiring::indicator;
use crate::{Arc, ArcOf, Flow, Fst, Result, Semiring};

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

/// A state of a [`Precover`] and of its [`Part`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PrecoverState(Place);

/// The source strings whose output begins with a target, as a deterministic acceptor.
/// See [`PrecoverOps::precover`](super::PrecoverOps::precover). It is cheap to clone.
#[must_use]
pub struct Precover<F: Fst>(Shared<Inner<F>>);

debug_by_name!(Precover<F: Fst>);

struct Inner<F: Fst> {
    decomposer: Decomposer<F>,
    origin: Origin<F::Out>,
    goal: Goal<F::Out>,
    graph: OnceLock<Result<Graph>>,
}

impl<F: Fst> Precover<F> {
    pub(super) fn new(of: Decomposer<F>, origin: Origin<F::Out>, goal: Goal<F::Out>) -> Self {
        Self(Shared::new(Inner { decomposer: of, origin, goal, graph: OnceLock::new() }))
    }

    pub(super) fn with_graph(decomposer: Decomposer<F>, graph: Graph) -> Self {
        let precover = Self::new(decomposer, Origin::Target(Vec::new()), Goal::Prefix);
        precover.0.graph.get_or_init(|| Ok(graph));
        precover
    }

    /// The class of `state`.
    pub fn class(&self, state: &PrecoverState) -> Result<Class> {
        let (engine, graph) = self.parts()?;
        let automaton = &mut engine.lock();
        graph.class(graph.check(state.0, automaton)?, automaton)
    }

    /// The shortest strings after which every continuation is in the precover.
    pub fn quotient(&self) -> Part<F> {
        Part { precover: self.clone(), class: Class::Quotient }
    }

    /// The strings of the precover that do not begin with a string of the quotient.
    pub fn remainder(&self) -> Part<F> {
        Part { precover: self.clone(), class: Class::Remainder }
    }

    /// Stores the quotient and the remainder in one pass, without states that lead nowhere.
    pub fn split(&self) -> Result<Split<F::In, F::Weight>> {
        let (engine, graph) = self.parts()?;
        let table = Table::new(graph, &mut engine.lock())?;
        Ok(table.split(&engine.inputs, &self.context()))
    }

    fn parts(&self) -> Result<(&EngineOf<F>, &Graph)> {
        let Inner { decomposer, origin, goal, graph } = &*self.0;
        let engine = decomposer.engine()?;
        let graph = graph.get_or_init(|| match origin {
            Origin::Target(target) => decomposer.start(target),
            Origin::Frontier(frontier) => {
                let goal = match *goal {
                    Goal::Prefix => Some(Goal::Prefix),
                    Goal::Next(label) => engine.outputs.find(label).map(Goal::Next),
                    Goal::End => Some(Goal::End),
                };
                goal.map_or(Ok(Graph::starting_at(None)), |goal| {
                    Graph::of_frontier(frontier, goal, &mut engine.lock())
                })
            }
        });
        Ok((engine, graph.as_ref().map_err(Clone::clone)?))
    }
}

impl<F: Fst> Fst for Precover<F> {
    type In = F::In;
    type Out = F::In;
    type Weight = F::Weight;
    type State = PrecoverState;

    fn start(&self) -> Result<Option<PrecoverState>> {
        Ok(self.parts()?.1.start.map(PrecoverState))
    }

    fn final_weight(&self, state: &PrecoverState) -> Result<F::Weight> {
        Ok(indicator(self.class(state)? != Class::Neither))
    }

    fn arcs(&self, state: &PrecoverState, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let (engine, graph) = self.parts()?;
        let mut arcs = Arcs::new();
        {
            let automaton = &mut engine.lock();
            graph.arcs(graph.check(state.0, automaton)?, automaton, &mut arcs)?;
        }
        arcs.into_iter().try_for_each(|(symbol, place)| {
            let label = engine.inputs.label(symbol);
            visit(Arc::new(label, label, F::Weight::one(), PrecoverState(place)))
        })
    }

    #[inline]
    fn state_index(&self, state: &PrecoverState) -> Option<usize> {
        Some(state.0.index())
    }

    fn proves(&self, property: Property) -> bool {
        property.is_about_epsilon() || property == Property::Unweighted
    }

    fn context(&self) -> Context {
        let mut context = self.0.decomposer.fst.context();
        context.output_symbols.clone_from(&context.input_symbols);
        context
    }
}

/// The quotient or the remainder of a [`Precover`]: a deterministic acceptor on the same states.
///
/// Some of its states may lead to no final one. [`Fst::connect`] drops them.
#[must_use]
pub struct Part<F: Fst> {
    precover: Precover<F>,
    class: Class,
}

impl<F: Fst> Part<F> {
    /// Its strings, shortest first. There may be infinitely many.
    pub fn strings(&self) -> Strings<'static, F::In> {
        Strings::new(self)
    }
}

impl<F: Fst> Fst for Part<F> {
    type In = F::In;
    type Out = F::In;
    type Weight = F::Weight;
    type State = PrecoverState;

    crate::fst::forward!(|this| this.precover => start, state_index, proves, context);

    fn final_weight(&self, state: &PrecoverState) -> Result<F::Weight> {
        Ok(indicator(self.precover.class(state)? == self.class))
    }

    fn arcs(&self, state: &PrecoverState, visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        match self.precover.class(state)? {
            Class::Quotient => Ok(()),
            Class::Remainder | Class::Neither => self.precover.arcs(state, visit),
        }
    }
}

impl<F: Fst> Clone for Precover<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: Fst> Clone for Part<F> {
    fn clone(&self) -> Self {
        Self { precover: self.precover.clone(), class: self.class }
    }
}

impl<F: Fst> fmt::Debug for Part<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Part").field("class", &self.class).finish_non_exhaustive()
    }
}
