//! Writes out unions, concatenations and closures that were only noted.
//!
//! Each of them lays its operands' states side by side and adds a few ε arcs. So any number of them is
//! written out in two passes: one places the leaves and lists the new arcs, and the other copies each
//! leaf once.

use super::{Stored, Transition};
use crate::fst::Parts;
use crate::semiring::Cost;
use crate::{Id, Limit, Limits, Result, StateId};

/// A machine that is an operation on others, or else has its arcs.
pub(super) trait Operand<W>: Clone {
    /// The operation that is still to be done, if any.
    fn rational(&self) -> Option<Rational<Self>>;

    fn leaf(&self) -> Result<&Stored<W>>;
}

/// An operation that has not been done yet. States are numbered operand by operand.
#[derive(Clone)]
pub(super) struct Rational<M> {
    pub kind: Kind,
    pub first: M,
    pub second: Option<M>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// By an arc from the first operand's start.
    Union,
    UnionFromNewStart,
    Concat,
    /// The second operand is read first. Its new arcs come before those that their states have.
    Prepend,
    Plus,
    Star,
}

impl<M> Rational<M> {
    pub fn into_operands(self) -> impl Iterator<Item = M> {
        std::iter::once(self.first).chain(self.second)
    }
}

/// What the operations above a part of the pile need of it.
struct Fragment<W> {
    start: Option<StateId>,
    finals: Vec<(StateId, W)>,
}

/// Where everything goes.
struct Plan<M, W> {
    /// In order. `None` is a new start state.
    leaves: Vec<Option<M>>,
    states: StateId,
    arcs: usize,
    /// The source of each new arc, whether it comes after the old ones, its weight and its target.
    links: Vec<((StateId, bool), W, StateId)>,
}

impl<M: Operand<W>, W: Cost> Plan<M, W> {
    fn place(&mut self, leaf: M, limits: &Limits) -> Result<Fragment<W>> {
        let (fst, base) = (leaf.leaf()?, self.states);
        let finals = fst.states().map(|state| (base + state, *fst.final_of(state)));
        let finals = finals.filter(|(_, weight)| !weight.is_zero()).collect();
        let start = fst.start_state().map(|start| base + start);
        self.states += fst.states().end;
        self.arcs += fst.arc_count();
        limits.check(Limit::Arcs, self.arcs + self.links.len())?;
        self.leaves.push(Some(leaf));
        Ok(Fragment { start, finals })
    }

    fn new_start(&mut self) -> StateId {
        self.leaves.push(None);
        self.states += 1;
        self.states - 1
    }

    fn link(&mut self, sources: &[(StateId, W)], target: Option<StateId>, is_last: bool) {
        if let Some(target) = target {
            self.links.extend(
                sources.iter().map(|&(source, weight)| ((source, is_last), weight, target)),
            );
        }
    }

    fn close(&mut self, kind: Kind, mut inner: Fragment<W>) -> Fragment<W> {
        self.link(&inner.finals, inner.start, true);
        if kind == Kind::Star {
            let start = (self.new_start(), W::one());
            self.link(&[start], inner.start.replace(start.0), true);
            inner.finals.push(start);
        }
        inner
    }

    fn join(&mut self, kind: Kind, mut a: Fragment<W>, mut b: Fragment<W>) -> Fragment<W> {
        if matches!(kind, Kind::Concat | Kind::Prepend) {
            let (before, after) = if kind == Kind::Concat { (a, b) } else { (b, a) };
            self.link(&before.finals, after.start, kind == Kind::Concat);
            return Fragment { start: before.start, finals: after.finals };
        }
        if kind == Kind::UnionFromNewStart {
            let start = self.new_start();
            self.link(&[(start, W::one())], a.start.replace(start), true);
        }
        self.link(a.start.map(|start| (start, W::one())).as_slice(), b.start, true);
        if a.finals.len() < b.finals.len() {
            std::mem::swap(&mut a.finals, &mut b.finals);
        }
        a.finals.append(&mut b.finals);
        a
    }
}

pub(super) fn flatten<M: Operand<W>, W: Cost>(
    root: &M,
    start: Option<StateId>,
    limits: &Limits,
) -> Result<Parts<Id, Id, W>> {
    enum Step<M> {
        Visit(M),
        Apply(Kind),
    }
    let mut plan = Plan { leaves: Vec::new(), states: 0, arcs: 0, links: Vec::new() };
    let (mut steps, mut fragments) = (vec![Step::Visit(root.clone())], Vec::new());
    while let Some(step) = steps.pop() {
        let fragment = match step {
            Step::Visit(machine) => match machine.rational() {
                Some(Rational { kind, first, second }) => {
                    steps.push(Step::Apply(kind));
                    steps.extend(second.into_iter().chain([first]).map(Step::Visit));
                    None
                }
                None => Some(plan.place(machine, limits)?),
            },
            Step::Apply(kind @ (Kind::Plus | Kind::Star)) => {
                fragments.pop().map(|inner| plan.close(kind, inner))
            }
            Step::Apply(kind) => {
                fragments.pop().zip(fragments.pop()).map(|(b, a)| plan.join(kind, a, b))
            }
        };
        fragments.extend(fragment);
    }

    let Plan { leaves, states, arcs, mut links } = plan;
    limits.check(Limit::Arcs, arcs + links.len())?;
    links.sort_by_key(|link| link.0);
    let mut parts = Parts::with_capacity(start, states as usize, arcs + links.len());
    let mut links = links.into_iter().peekable();
    let mut add_state = |parts: &mut Parts<Id, Id, W>, arcs: &[Transition<W>], base: StateId| {
        let state = parts.state_count() as StateId;
        for is_last in [false, true] {
            while let Some((_, weight, target)) = links.next_if(|link| link.0 == (state, is_last)) {
                parts.arcs.push(Transition::new(None, None, weight, target));
            }
            if !is_last {
                parts.arcs.extend(arcs.iter().map(|arc| arc.map_target(|target| base + target)));
            }
        }
        parts.end_state(W::zero());
    };
    for leaf in &leaves {
        let base = parts.state_count() as StateId;
        let Some(leaf) = leaf else {
            add_state(&mut parts, &[], base);
            continue;
        };
        let fst = leaf.leaf()?;
        fst.states().for_each(|state| add_state(&mut parts, fst.arcs_of(state), base));
    }
    for (state, weight) in fragments.into_iter().flat_map(|root| root.finals) {
        parts.finals[state as usize] = weight;
    }
    Ok(parts)
}
