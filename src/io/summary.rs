//! A machine's counts and properties, as `fstinfo` lists them.

use std::fmt::{self, Display};

use super::Notation;
use crate::fst::graph::{Components, Groups, reachable};
use crate::fst::{Key, sort_by_key};
use crate::{Arc, Fst, Label, Semiring, StateId, StoredFst, SymbolTable};

/// A table of facts about a machine, under the names that OpenFst's `fstinfo` gives them. All are
/// worked out from the arcs, in nearly linear time.
///
/// ```
/// use lazyfst::io::Summary;
/// use lazyfst::prelude::*;
///
/// let summary = Summary::new(&StoredFst::<_, _, Tropical>::string("abc".chars()));
/// assert_eq!((summary.get("# of arcs"), summary.get("cyclic")), (Some("3"), Some("n")));
/// println!("{summary}");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary(Vec<(&'static str, String)>);

impl Summary {
    /// The facts about `fst`.
    pub fn new<I: Label, O: Label, W: Semiring>(fst: &StoredFst<I, O, W>) -> Self {
        Self::along(fst, |_| true)
    }

    /// The same, where the counts of connected states and of components go by the arcs that
    /// `follow` passes.
    pub fn along<I: Label, O: Label, W: Semiring>(
        fst: &StoredFst<I, O, W>,
        follow: impl Fn(&Arc<I, O, W>) -> bool,
    ) -> Self {
        let (context, arcs) = (fst.context(), fst.all_arcs());
        let count = |test: fn(&Arc<I, O, W>) -> bool| arcs.iter().filter(|arc| test(arc)).count();
        let epsilons = [
            count(Arc::is_epsilon),
            count(|arc| arc.input.is_none()),
            count(|arc| arc.output.is_none()),
        ];
        let (inputs, outputs) =
            (Labels::of(fst, |arc| arc.input), Labels::of(fst, |arc| arc.output));
        let whole = Reach::of(fst, |_| true);
        let filtered = (!arcs.iter().all(&follow)).then(|| Reach::of(fst, follow));
        let reach = filtered.as_ref().unwrap_or(&whole);
        let finals = || fst.states().filter(|&state| !fst.final_of(state).is_zero());
        let table_name = |table: &Option<SymbolTable>| {
            table.as_ref().map_or("none", SymbolTable::name).to_owned()
        };
        let multiplicity =
            |pairs: u64| Notation::General(6).format(pairs as f64 / arcs.len().max(1) as f64);
        let mut rows = vec![
            ("input symbol table", table_name(&context.input_symbols)),
            ("output symbol table", table_name(&context.output_symbols)),
            ("# of states", fst.state_count().to_string()),
            ("# of arcs", arcs.len().to_string()),
            ("initial state", fst.start_state().map_or(-1, i64::from).to_string()),
            ("# of final states", finals().count().to_string()),
            ("# of input/output epsilons", epsilons[0].to_string()),
            ("# of input epsilons", epsilons[1].to_string()),
            ("# of output epsilons", epsilons[2].to_string()),
            ("input label multiplicity", multiplicity(inputs.equal_pairs)),
            ("output label multiplicity", multiplicity(outputs.equal_pairs)),
            ("# of accessible states", reach.accessible.to_string()),
            ("# of coaccessible states", reach.coaccessible.to_string()),
            ("# of connected states", reach.connected.to_string()),
            ("# of connected components", reach.islands.to_string()),
            ("# of strongly conn components", reach.components.states.len().to_string()),
        ];
        let edges = || {
            fst.states().flat_map(|state| fst.arcs_of(state).iter().map(move |arc| (state, arc)))
        };
        let component = |state: StateId| whole.components.of_state[state as usize];
        let on_cycles =
            || edges().filter(|(state, arc)| component(*state) == component(arc.target));
        let is_weighted = |weight: &W| !weight.is_one() && !weight.is_zero();
        let has_weighted_final = finals().any(|state| is_weighted(fst.final_of(state)));
        let properties = [
            ("acceptor", fst.is_acceptor()),
            ("input deterministic", inputs.equal_pairs == arcs.len() as u64),
            ("output deterministic", outputs.equal_pairs == arcs.len() as u64),
            ("input/output epsilons", epsilons[0] > 0),
            ("input epsilons", epsilons[1] > 0),
            ("output epsilons", epsilons[2] > 0),
            ("input label sorted", inputs.are_sorted),
            ("output label sorted", outputs.are_sorted),
            ("weighted", has_weighted_final || arcs.iter().any(|arc| is_weighted(&arc.weight))),
            ("cyclic", on_cycles().next().is_some()),
            (
                "cyclic at initial state",
                on_cycles().any(|(state, _)| Some(state) == fst.start_state()),
            ),
            ("top sorted", edges().all(|(state, arc)| arc.target > state)),
            ("accessible", whole.accessible == fst.state_count()),
            ("coaccessible", whole.coaccessible == fst.state_count()),
            ("string", is_string(fst)),
            ("weighted cycles", on_cycles().any(|(_, arc)| is_weighted(&arc.weight))),
        ];
        rows.extend(properties.map(|(name, holds)| (name, if holds { "y" } else { "n" }.into())));
        Self(rows)
    }

    /// Each fact's name and value. A property is `y` or `n`.
    pub fn rows(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (*name, value.as_str()))
    }

    /// The value of one fact.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.rows().find(|row| row.0 == name).map(|row| row.1)
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows().try_for_each(|(name, value)| writeln!(f, "{name:<50}{value}"))
    }
}

/// Whether the states are one chain, in the order of their numbers, with only the last one final.
fn is_string<I: Label, O: Label, W: Semiring>(fst: &StoredFst<I, O, W>) -> bool {
    let is_link = |state| match (fst.arcs_of(state), fst.final_of(state).is_zero()) {
        ([arc], true) => arc.target == state + 1,
        ([], false) => state as usize + 1 == fst.state_count(),
        _ => false,
    };
    fst.start_state().is_none_or(|start| start == 0) && fst.states().all(is_link)
}

/// The labels of one tape.
struct Labels {
    are_sorted: bool,
    /// Ordered pairs of arcs with one source and one label. Each arc pairs with itself.
    equal_pairs: u64,
}

impl Labels {
    fn of<I: Label, O: Label, W: Semiring, L: Key + Copy>(
        fst: &StoredFst<I, O, W>,
        label: impl Fn(&Arc<I, O, W>) -> L,
    ) -> Self {
        let (mut found, mut labels) = (Self { are_sorted: true, equal_pairs: 0 }, Vec::new());
        for state in fst.states() {
            labels.extend(fst.arcs_of(state).iter().map(&label));
            found.are_sorted &= labels.is_sorted();
            sort_by_key(&mut labels, |&label| label);
            found.equal_pairs +=
                labels.chunk_by(L::eq).map(|run| (run.len() as u64).pow(2)).sum::<u64>();
            labels.clear();
        }
        found
    }
}

/// How the states hang together. Arcs of weight zero count, as they do in OpenFst.
struct Reach {
    accessible: usize,
    coaccessible: usize,
    connected: usize,
    /// The components when arcs can be followed either way.
    islands: usize,
    components: Components,
}

impl Reach {
    fn of<I: Label, O: Label, W: Semiring>(
        fst: &StoredFst<I, O, W>,
        follow: impl Fn(&Arc<I, O, W>) -> bool,
    ) -> Self {
        let count = fst.state_count();
        let after =
            |state| fst.arcs_of(state).iter().filter(|arc| follow(arc)).map(|arc| arc.target);
        let edges =
            || fst.states().flat_map(|state| after(state).map(move |target| (target, state)));
        let sources = Groups::new(count, edges);
        let before = |state| sources.get(state).iter().copied();
        let forward = reachable(count, fst.start_state(), after);
        let finals = fst.states().filter(|&state| !fst.final_of(state).is_zero());
        let backward = reachable(count, finals, before);
        drop(sources);
        Self {
            accessible: forward.iter().filter(|&&is_reached| is_reached).count(),
            coaccessible: backward.iter().filter(|&&is_reached| is_reached).count(),
            connected: forward.iter().zip(&backward).filter(|&(&to, &from)| to && from).count(),
            islands: count_islands(count, edges()),
            components: Components::new(count, fst.states(), after),
        }
    }
}

/// Union-find, with path halving.
fn count_islands(states: usize, edges: impl Iterator<Item = (StateId, StateId)>) -> usize {
    let mut parents = Vec::from_iter(0..states as StateId);
    let mut islands = states;
    for ends in edges {
        let [a, b] = [ends.0, ends.1].map(|mut state| {
            while parents[state as usize] != state {
                parents[state as usize] = parents[parents[state as usize] as usize];
                state = parents[state as usize];
            }
            state
        });
        islands -= usize::from(a != b);
        parents[a.max(b) as usize] = a.min(b);
    }
    islands
}
