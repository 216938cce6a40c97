//! The strings of a quotient or a remainder, one at a time.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::fmt;

use ordered_float::OrderedFloat;

use crate::fst::graph::Groups;
use crate::{Error, Fst, Label, Limit, Limits, Result, Semiring, StateId};

/// The strings of a [`Part`](super::Part). See [`Part::strings`](super::Part::strings).
///
/// An error is the last item.
///
/// ```
/// use lazyfst::prelude::*;
///
/// // Deletes each `b`.
/// let mut builder = Builder::new();
/// let one = Tropical::one();
/// builder.start(0).final_weight(0, one).arc(0, 'a', 'a', one, 0).arc(0, 'b', None, one, 0);
/// let fst: StoredFst<char, char, Tropical> = builder.build();
///
/// let quotient = fst.precover(['a']).quotient();
/// let shortest: Vec<_> = quotient.strings().take(3).collect::<Result<_, _>>()?;
/// assert_eq!(shortest, [vec!['a'], vec!['b', 'a'], vec!['b', 'b', 'a']]);
/// assert!(quotient.strings().max_steps(100).any(|string| string.is_err()));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Strings<'a, L> {
    language: Language<L>,
    failure: Option<Error>,
    limits: Limits,
    priority: Option<Priority<'a, L>>,
    /// Each prefix that was met, as the place here of the one before it and its last label.
    prefixes: Vec<Option<(usize, L)>>,
    /// The cost, the place in `prefixes`, the length and the state. Ties go to the newest, so
    /// that among many equal prefixes one is finished before the next is begun.
    queue: BinaryHeap<(Reverse<OrderedFloat<f64>>, usize, usize, StateId)>,
    steps: usize,
    max_steps: Option<usize>,
}

type Priority<'a, L> = Box<dyn FnMut(&[L]) -> f64 + 'a>;

/// A trimmed deterministic acceptor, with the length of each state's shortest way to the end.
struct Language<L> {
    start: Option<StateId>,
    arcs: Groups<(Option<L>, StateId)>,
    distances: Vec<usize>,
}

impl<L: Label> Language<L> {
    fn new(fst: impl Fst<In = L>) -> Result<Self> {
        let fst = fst.connect()?;
        let before = fst.predecessors();
        let mut distances = vec![usize::MAX; fst.state_count()];
        let finals = fst.states().filter(|&state| !fst.final_of(state).is_zero());
        let mut queue: VecDeque<_> = finals.map(|state| (state, 0)).collect();
        while let Some((state, distance)) = queue.pop_front() {
            if distances[state as usize] == usize::MAX {
                distances[state as usize] = distance;
                queue.extend(before.get(state).iter().map(|&state| (state, distance + 1)));
            }
        }
        let members = fst.all_arcs().iter().map(|arc| (arc.input, arc.target)).collect();
        let arcs = Groups { offsets: fst.parts().offsets.clone(), members };
        Ok(Self { start: fst.start_state(), arcs, distances })
    }
}

impl<L: Label> Strings<'_, L> {
    pub(super) fn new(fst: impl Fst<In = L>) -> Self {
        let limits = fst.context().limits;
        let (language, failure) = match Language::new(fst) {
            Ok(language) => (language, None),
            Err(error) => (
                Language { start: None, arcs: Groups::default(), distances: Vec::new() },
                Some(error),
            ),
        };
        let start = language.start.map(|start| (Reverse(OrderedFloat(0.0)), 0, 0, start));
        let (prefixes, queue) = (vec![None], start.into_iter().collect());
        Self {
            language,
            failure,
            limits,
            priority: None,
            prefixes,
            queue,
            steps: 0,
            max_steps: None,
        }
    }

    /// Goes on from the prefix of the lowest `cost` first. If no string costs less than its
    /// prefixes, as with negative log probabilities, the strings come cheapest first.
    pub fn by_priority<'b>(self, cost: impl FnMut(&[L]) -> f64 + 'b) -> Strings<'b, L> {
        let Self { language, failure, limits, prefixes, queue, steps, max_steps, .. } = self;
        let priority: Option<Priority<'b, L>> = Some(Box::new(cost));
        Strings { language, failure, limits, priority, prefixes, queue, steps, max_steps }
    }

    /// Ends with an error when strings are left after going on from this many prefixes.
    pub fn max_steps(self, steps: usize) -> Self {
        Self { max_steps: Some(steps), ..self }
    }

    fn spell(&self, prefix: usize) -> Vec<L> {
        let steps = std::iter::successors(self.prefixes[prefix], |step| self.prefixes[step.0]);
        let mut labels: Vec<L> = steps.map(|step| step.1).collect();
        labels.reverse();
        labels
    }

    fn search(&mut self) -> Result<Option<Vec<L>>> {
        while let Some((_, prefix, length, state)) = self.queue.pop() {
            if self.max_steps.is_some_and(|steps| self.steps >= steps) {
                let limit = Limits::new().with(Limit::States, self.steps);
                return Err(limit.exceeded(Limit::States).with_hint("raise `max_steps`"));
            }
            self.steps += 1;
            self.limits.tick(self.steps)?;
            self.limits.check(Limit::States, self.prefixes.len())?;
            let is_final = self.language.distances[state as usize] == 0;
            let is_needed = is_final || self.priority.is_some();
            let mut labels = if is_needed { self.spell(prefix) } else { Vec::new() };
            for &(label, target) in self.language.arcs.get(state).iter().rev() {
                labels.extend(label);
                let cost = match &mut self.priority {
                    Some(priority) => priority(&labels),
                    None => (length + 1 + self.language.distances[target as usize]) as f64,
                };
                labels.pop();
                self.queue.push((Reverse(cost.into()), self.prefixes.len(), length + 1, target));
                self.prefixes.push(label.map(|label| (prefix, label)));
            }
            if is_final {
                return Ok(Some(labels));
            }
        }
        Ok(None)
    }
}

impl<L: Label> Iterator for Strings<'_, L> {
    type Item = Result<Vec<L>>;

    fn next(&mut self) -> Option<Self::Item> {
        let result = self.failure.take().map_or_else(|| self.search(), Err);
        result.inspect_err(|_| self.queue.clear()).transpose()
    }
}

impl<L: Label> std::iter::FusedIterator for Strings<'_, L> {}

impl<L> fmt::Debug for Strings<'_, L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strings").field("steps", &self.steps).finish_non_exhaustive()
    }
}
