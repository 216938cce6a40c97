//! The search for an input whose best outputs tie.
//!
//! It walks all inputs breadth first. After each, it keeps for every state the cheapest cost and up
//! to two outputs that have it. Inputs that leave the same states, costs and outputs have the same
//! future, so only the first of them goes on.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::{self, Display};

use itertools::Itertools;

use super::{Expr, Machine, Transition, shown};
use crate::fst::table::Interner;
use crate::semiring::Tropical;
use crate::{Error, Fst, Id, Limit, Limits, Result, Semiring, StateId};

/// An input with two cheapest outputs. See [`Expr::find_tie`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tie {
    /// The input.
    pub input: String,
    /// Two of its cheapest outputs.
    pub outputs: [String; 2],
}

impl Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { input, outputs: [one, other] } = self;
        write!(f, "{input:?} gives {one:?} and {other:?} at the same cost")
    }
}

impl Expr {
    /// A shortest input, of at most `max_length` bytes, whose two best outputs cost the same.
    ///
    /// A tie is broken the same way on every run, but by the order of arcs and not by your intent.
    /// `None` proves that no input up to that length has one. Costs that agree to a millionth count
    /// as the same.
    ///
    /// ```
    /// use lazyfst::grammar::*;
    ///
    /// let saint = cross("St", "Saint");
    /// let tie = rule(&saint | cross("St", "Street")).build().find_tie(8)?.unwrap();
    /// assert_eq!(tie.to_string(), r#""St" gives "Saint" and "Street" at the same cost"#);
    /// assert_eq!((saint | cross("St", "Street").weight(1.0)).find_tie(8)?, None);
    /// # Ok::<(), lazyfst::Error>(())
    /// ```
    ///
    /// # Errors
    /// Any that the expression holds, a cycle that gets cheaper without reading, or the limit on
    /// states, since a large grammar can have exponentially many inputs to tell apart.
    #[track_caller]
    pub fn find_tie(&self, max_length: usize) -> Result<Option<Tie>> {
        let machine = self.closed().compile()?.trimmed();
        let search = Search { machine: &machine, limits: machine.context().limits };
        let Some(input) = search.tied_input(max_length)? else { return Ok(None) };
        let mut reach = search.start()?;
        for &label in &input {
            reach = search.step(&reach, label)?;
        }
        let outputs = search.ending(&reach).outputs.into_iter();
        let outputs = outputs.map(|output| shown(output.into_iter().filter_map(Id::new)));
        Ok(outputs.collect_array().map(|outputs| Tie { input: shown(input), outputs }))
    }
}

/// Costs are whole numbers of this, so that their sums do not depend on the order.
const COST_STEP: f64 = 1e-6;

/// The cheapest way to a state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Best {
    cost: i64,
    /// Two are enough, since a shared continuation keeps them different.
    outputs: Vec<Vec<u32>>,
}

impl Best {
    const NONE: Self = Self { cost: i64::MAX, outputs: Vec::new() };

    /// Takes in the paths of `from` after one more step, and tells whether anything changed.
    fn relax(&mut self, from: &Self, written: Option<Id>, weight: Tropical) -> bool {
        let cost = from.cost.saturating_add((f64::from(weight.value()) / COST_STEP).round() as i64);
        if cost < self.cost {
            *self = Self { cost, outputs: Vec::new() };
        }
        let known = self.outputs.len();
        for output in from.outputs.iter().filter(|_| cost == self.cost) {
            let output = output.iter().copied().chain(written.map(Id::get)).collect();
            if self.outputs.len() < 2 && !self.outputs.contains(&output) {
                self.outputs.push(output);
            }
        }
        self.outputs.len() > known
    }
}

type Reach = BTreeMap<StateId, Best>;

struct Search<'m> {
    machine: &'m Machine,
    limits: Limits,
}

impl Search<'_> {
    fn tied_input(&self, max_length: usize) -> Result<Option<Vec<Id>>> {
        let (mut seen, mut size) = (Interner::default(), 0);
        seen.intern(abstracted(self.start()?));
        // How each was first reached, and the length of that input.
        let mut origins: Vec<(Option<(usize, Id)>, usize)> = vec![(None, 0)];
        let mut current = 0;
        while let Some(reach) = seen.values().get(current).cloned() {
            if self.ending(&reach).outputs.len() > 1 {
                let back = std::iter::successors(origins[current].0, |&(at, _)| origins[at].0);
                return Ok(Some(
                    back.map(|(_, label)| label).collect_vec().into_iter().rev().collect(),
                ));
            }
            let length = origins[current].1;
            let arcs = reach.keys().flat_map(|&state| self.machine.arcs_of(state));
            let labels = arcs.filter(|_| length < max_length).filter_map(|arc| arc.input);
            for label in labels.sorted_unstable().dedup() {
                let next = abstracted(self.step(&reach, label)?);
                let states = next.len();
                if seen.intern(next) as usize == origins.len() {
                    origins.push((Some((current, label)), length + 1));
                    // One of these takes the memory of many plain states.
                    size += 8 * states;
                }
            }
            current += 1;
            self.limits.check(Limit::States, size)?;
            self.limits.tick(current)?;
        }
        Ok(None)
    }

    fn start(&self) -> Result<Reach> {
        let begun = |start| (start, Best { cost: 0, outputs: vec![Vec::new()] });
        self.closed(self.machine.start_state().map(begun).into_iter().collect())
    }

    fn step(&self, reach: &Reach, label: Id) -> Result<Reach> {
        let mut next = Reach::new();
        for (&state, best) in reach {
            self.reading(state, Some(label)).for_each(|arc| _ = relax(&mut next, best, arc));
        }
        self.closed(next)
    }

    /// Follows the arcs that read nothing, and then drops the states that have only such arcs.
    fn closed(&self, mut reach: Reach) -> Result<Reach> {
        let mut queue: VecDeque<_> = reach.keys().map(|&state| (state, 0)).collect();
        while let Some((state, depth)) = queue.pop_front() {
            // A best path visits no state twice, and the second best goes round one more cycle.
            if depth > 3 * reach.len() {
                return Err(Error::invalid("a cycle that reads nothing makes a path ever cheaper"));
            }
            let best = reach[&state].clone();
            let changed = self.reading(state, None).filter(|arc| relax(&mut reach, &best, arc));
            queue.extend(changed.map(|arc| (arc.target, depth + 1)));
        }
        reach.retain(|&state, _| {
            let reads = self.machine.arcs_of(state).iter().any(|arc| arc.input.is_some());
            reads || !self.machine.final_of(state).is_zero()
        });
        Ok(reach)
    }

    fn reading(&self, state: StateId, label: Option<Id>) -> impl Iterator<Item = &Transition> {
        self.machine.arcs_of(state).iter().filter(move |arc| arc.input == label)
    }

    fn ending(&self, reach: &Reach) -> Best {
        let mut end = Best::NONE;
        for (&state, best) in reach {
            if !self.machine.final_of(state).is_zero() {
                end.relax(best, None, *self.machine.final_of(state));
            }
        }
        end
    }
}

fn relax(reach: &mut Reach, from: &Best, arc: &Transition) -> bool {
    reach.entry(arc.target).or_insert(Best::NONE).relax(from, arc.output, arc.weight)
}

/// Forgets what cannot matter. Costs count only against each other. Two outputs can come to agree
/// only if one begins with the other, so each that begins with no other shrinks to a mere number.
fn abstracted(mut reach: Reach) -> Reach {
    let cheapest = reach.values().map(|best| best.cost).min().unwrap_or(0);
    let mut stems =
        reach.values().flat_map(|best| best.outputs.clone()).sorted_unstable().collect_vec();
    stems.dedup_by(|later, stem| later.starts_with(stem));
    let mut numbers = Interner::default();
    for best in reach.values_mut() {
        best.cost = best.cost.saturating_sub(cheapest);
        for output in &mut best.outputs {
            let stem = stems.partition_point(|stem| stem <= output) - 1;
            output.splice(..stems[stem].len(), [numbers.intern(stem)]);
        }
    }
    reach
}
