//! Position sets: when the places that a subset has reached in the target tell all about it.

use hashbrown::HashMap;
use itertools::{EitherOrBoth, Itertools};

use super::engine::{Alphabet, Automaton, Pending, Subset, Symbol};
use super::split::Table;
use super::view::{Class, Graph, Place};
use crate::fst::graph::Groups;
use crate::fst::table::{Interner, SliceInterner};
use crate::fst::{Context, Parts};
use crate::ops::MinimizeOps;
use crate::semiring::Tropical;
use crate::{Arc, Fst, Id, Label, Result, Semiring, StateId};

/// Two source strings with one position set and different futures, which shows that a machine is not
/// token-decomposable. See [`PrecoverOps::position_conflict`](super::PrecoverOps::position_conflict).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PositionConflict<L> {
    /// The two strings.
    pub sources: [Vec<L>; 2],
    /// A label after which their position sets differ. For `None`, just one of the two is in the
    /// precover.
    pub next: Option<L>,
}

/// Numbers the position sets of subsets. The empty one is number zero.
struct PositionSets {
    sets: SliceInterner<Pending>,
    of_subset: Vec<Option<u32>>,
}

impl PositionSets {
    fn new() -> Self {
        let mut sets = SliceInterner::default();
        sets.intern(&[]);
        Self { sets, of_subset: Vec::new() }
    }

    fn of(&mut self, subset: Subset, automaton: &mut Automaton) -> u32 {
        self.of_subset.resize(automaton.len(), None);
        let known = &mut self.of_subset[subset as usize];
        *known.get_or_insert_with(|| self.sets.intern(&automaton.positions(subset)))
    }

    /// The position set after each symbol, where it is not empty.
    fn after(&mut self, subset: Subset, automaton: &mut Automaton) -> Result<Vec<(Symbol, u32)>> {
        let mut arcs = automaton.arcs(subset)?.to_vec();
        arcs.iter_mut().for_each(|arc| arc.1 = self.of(arc.1, automaton));
        arcs.retain(|arc| arc.1 != 0);
        Ok(arcs)
    }
}

/// Compares each subset with the first that had its position set, breadth first.
pub(super) struct Conflicts {
    /// It is fresh, so it numbers the subsets in the order in which this meets them.
    automaton: Automaton,
    sets: PositionSets,
    first_with: HashMap<u32, Subset>,
    came_by: Vec<Option<(Subset, Symbol)>>,
    done: Subset,
}

/// Two subsets with one position set, and the symbol or end that tells them apart.
type Conflict = ([Subset; 2], Option<Symbol>);

impl Conflicts {
    pub fn new(target: &[Symbol], mut automaton: Automaton) -> Result<Self> {
        let came_by = Vec::from_iter(automaton.start(target, Pending::DONE)?.map(|_| None));
        Ok(Self {
            automaton,
            sets: PositionSets::new(),
            first_with: HashMap::new(),
            came_by,
            done: 0,
        })
    }

    fn next(&mut self) -> Result<Option<Conflict>> {
        let Self { automaton, sets, first_with, came_by, done } = self;
        while (*done as usize) < came_by.len() {
            let subset = *done;
            *done += 1;
            for &(symbol, next) in automaton.arcs(subset)? {
                came_by.extend((next as usize == came_by.len()).then_some(Some((subset, symbol))));
            }
            let first = *first_with.entry(sets.of(subset, automaton)).or_insert(subset);
            if let Some(next) = difference([first, subset], sets, automaton)? {
                return Ok(Some(([first, subset], next)));
            }
        }
        Ok(None)
    }

    pub fn first<L: Label>(mut self, labels: &Alphabet<L>) -> Result<Option<PositionConflict<L>>> {
        let Some((subsets, next)) = self.next()? else { return Ok(None) };
        let sources = subsets.map(|end| {
            let back = |step: &(Subset, Symbol)| self.came_by[step.0 as usize];
            let steps = std::iter::successors(self.came_by[end as usize], back).collect_vec();
            steps.iter().rev().map(|step| labels.label(step.1)).collect()
        });
        Ok(Some(PositionConflict { sources, next: next.map(|symbol| labels.label(symbol)) }))
    }

    pub fn count(mut self) -> Result<usize> {
        std::iter::from_fn(|| self.next().transpose()).process_results(|all| all.count())
    }
}

/// What tells two subsets apart in one step: a symbol, or for `None` the end.
fn difference(
    [a, b]: [Subset; 2],
    sets: &mut PositionSets,
    automaton: &mut Automaton,
) -> Result<Option<Option<Symbol>>> {
    if a == b {
        return Ok(None);
    }
    if automaton.endings(a)?.is_empty() != automaton.endings(b)?.is_empty() {
        return Ok(Some(None));
    }
    let (a, b) = (sets.after(a, automaton)?, sets.after(b, automaton)?);
    Ok(a.into_iter().merge_join_by(b, Ord::cmp).find_map(|pair| match pair {
        EitherOrBoth::Both(..) => None,
        EitherOrBoth::Left(arc) | EitherOrBoth::Right(arc) => Some(Some(arc.0)),
    }))
}

/// The coarsest bisimulation that respects position sets. Each state gets a loop that names its
/// position set and its class, and then minimization finds it.
pub(super) fn merge(target: &[Symbol], automaton: &mut Automaton) -> Result<Graph> {
    let start = automaton.start(target, Pending::DONE)?.map(Place::Live);
    let table = Table::new(&mut Graph::starting_at(start).over(automaton))?;
    let (mut sets, mut colors) = (PositionSets::new(), Interner::default());
    let first_color = automaton.source_count() as u32;
    let arc = |label: u32, target| {
        Arc::new(Id::new(label + 1), Id::new(label + 1), Tropical::one(), target)
    };
    let mut parts = Parts::<Id, Id, _>::new(start.map(|_| 0));
    for (state, (&place, &class)) in table.states().zip(table.places.iter().zip(&table.classes)) {
        let set = match place {
            Place::Live(subset) if class != Class::Quotient => sets.of(subset, automaton),
            _ => 0,
        };
        parts.arcs.extend(table.arcs.get(state).iter().map(|&(symbol, to)| arc(symbol, to)));
        parts.arcs.push(arc(first_color + colors.intern((set, class)), state));
        parts.end_state(Tropical::one());
    }
    let context = Context { limits: automaton.limits.clone(), ..Context::default() };
    let merged = parts.into_fst(context).minimize().collect()?;

    let arcs =
        |state| merged.arcs_of(state).iter().flat_map(|a| Some((a.input?.get() - 1, a.target)));
    let color = |state| arcs(state).filter_map(|arc| arc.0.checked_sub(first_color));
    let classes: Vec<Class> =
        merged.states().flat_map(color).map(|color| colors.values()[color as usize].1).collect();
    let everything = automaton.everything()?.map(Place::Live);
    let place = |state: StateId| match classes[state as usize] {
        Class::Quotient => everything,
        _ => Some(Place::Settled(state)),
    };
    let arcs = Groups::new(classes.len(), || {
        merged.states().flat_map(|from| {
            let moves = arcs(from).filter(|arc| arc.0 < first_color);
            moves.filter_map(move |(symbol, to)| Some((from, (symbol, place(to)?))))
        })
    });
    let start = merged.start_state().and_then(place);
    Ok(Graph { arcs, classes, ..Graph::starting_at(start) })
}
