//! The look-ahead types: a `const` machine, followed by tables for OpenFst's composition.
//!
//! For each state, the tables of a label type hold the labels that can come next on one tape, after
//! any number of ε, as a set of intervals. Labels are renumbered in the order in which a depth-first
//! search over the ε arcs meets them, which makes most sets a single interval. The end of a path
//! counts as one more label. See Allauzen, Riley and Schalkwyk 2009, *A generalized composition
//! algorithm for weighted finite-state transducers*.

use std::ops::Range;

use hashbrown::HashMap;

use super::{Header, Sink, Source, unsigned};
use crate::fst::graph::{Components, Groups};
use crate::fst::{Tape, sort_by_key};
use crate::semiring::Log64;
use crate::{Arc, Fst, Id, Limit, Result, Semiring, StateId, StoredFst};

type Machine = StoredFst<Id, Id, Log64>;

const MAGIC: i32 = 446_681_434;

/// What follows an `arc_lookahead` machine: a pair of tables, both missing.
pub(super) const NO_TABLES: [u8; 3] = [1, 0, 0];

/// The header of the machine inside.
pub(super) fn inner_header(source: &mut Source, outer: &Header) -> Result<Header> {
    if source.i32()? != MAGIC {
        return Err(source.damaged(4, "a look-ahead machine should begin here, and does not"));
    }
    let mut inner = Header::read(source)?;
    if inner.fst_type != "const" {
        return Err(source.damaged(0, "a look-ahead machine should hold one of the type const"));
    }
    inner.context.limits = outer.context.limits.clone();
    Ok(inner)
}

/// Writes what comes before the machine inside, which alone has the counts and the symbols.
pub(super) fn write_outer_header(header: Header, sink: &mut Sink) -> Result<()> {
    Header { start: None, states: Some(0), context: Default::default(), ..header }.write(sink)?;
    sink.i32(MAGIC)
}

/// The bytes of the tables, which are only ever written again.
pub(super) fn read_tables(source: &mut Source, tape: Option<Tape>) -> Result<Vec<u8>> {
    let mut copy = Copier { source, bytes: Vec::new() };
    let sides = if copy.number(1)? == 0 { 0 } else { 2 };
    for _ in 0..sides {
        if copy.number(1)? == 0 || tape.is_none() {
            continue;
        }
        let (_is_for_input, has_renumbering) = (copy.number(1)?, copy.number(1)? != 0);
        if has_renumbering {
            copy.pairs()?;
        }
        let _final_label = copy.number(4)?;
        for _state in 0..copy.number(8)? {
            copy.pairs()?;
            let _label_count = copy.number(4)?;
        }
    }
    Ok(copy.bytes)
}

struct Copier<'s, 'r> {
    source: &'s mut Source<'r>,
    bytes: Vec<u8>,
}

impl Copier<'_, '_> {
    fn number(&mut self, size: usize) -> Result<u64> {
        let number = self.source.take(size)?;
        self.bytes.extend(number);
        Ok(unsigned(number))
    }

    fn pairs(&mut self) -> Result<()> {
        let count = self.number(8)?;
        self.source.bytes(count.saturating_mul(8), |piece| self.bytes.extend(piece))
    }
}

/// A machine as a label look-ahead type holds it.
pub(super) struct Renumbered {
    pub fst: Machine,
    pub tables: Vec<u8>,
    /// Old and new labels, for the machine that this one is to be composed with.
    pub pairs: Vec<(u32, u32)>,
}

pub(super) fn renumber(fst: Machine, tape: Tape) -> Result<Renumbered> {
    let graph = LabelGraph::new(&fst, tape);
    let components = graph.components();
    let limits = fst.context().limits;

    // A component comes after all that it leads to, and a label's comes when it is first met.
    let mut numbers = HashMap::new();
    let (mut sets, mut set) = (Groups::<Range<u32>>::default(), Vec::new());
    for component in 0..components.states.len() as u32 {
        for &node in components.states.get(component) {
            if let Some(place) = (node as usize).checked_sub(fst.state_count()) {
                let number = numbers.len() as u32 + 1;
                numbers.insert(graph.labels[place], number);
                set.push(number..number + 1);
            }
            let next = graph.edges.get(node).iter().map(|&next| components.of_state[next as usize]);
            set.extend(
                next.filter(|&next| next != component).flat_map(|next| sets.get(next)).cloned(),
            );
        }
        sort_by_key(&mut set, |interval| interval.start);
        set.dedup_by(|later, kept| {
            let touches = later.start <= kept.end;
            kept.end = if touches { kept.end.max(later.end) } else { kept.end };
            touches
        });
        sets.members.append(&mut set);
        sets.end_group();
        limits.check(Limit::Arcs, sets.members.len())?;
        limits.tick(component as usize)?;
    }

    let is_input = u8::from(tape == Tape::Input);
    let mut tables = if tape == Tape::Input { vec![1, 1] } else { vec![1, 0, 1] };
    tables.extend([is_input, 0]);
    tables.extend(numbers.get(&END).map_or(-1, |&end| end as i32).to_le_bytes());
    tables.extend((fst.state_count() as u64).to_le_bytes());
    for state in fst.states() {
        let set = sets.get(components.of_state[state as usize]);
        tables.extend((set.len() as u64).to_le_bytes());
        tables.extend(set.iter().flat_map(|it| [it.start, it.end]).flat_map(u32::to_le_bytes));
        tables.extend(set.iter().map(|it| it.end - it.start).sum::<u32>().to_le_bytes());
    }
    tables.extend((tape == Tape::Input).then_some(0));

    // The other machine's own labels must move out of the way of the new numbers.
    let count = numbers.len() as u32;
    let displaced = (1..=count).filter(|&label| !numbers.contains_key(&Id::new(label)));
    let used = numbers.iter().filter_map(|(label, &number)| Some(((*label)?.get(), number)));
    let mut pairs = Vec::from_iter(used.chain(displaced.map(|label| (label, count + 1))));
    sort_by_key(&mut pairs, |&pair| pair);

    let (mut parts, mut context) = fst.into_parts();
    for arc in &mut parts.arcs {
        let label = if tape == Tape::Input { &mut arc.input } else { &mut arc.output };
        *label = label.and_then(|old| Id::new(numbers[&Some(old)]));
    }
    *if tape == Tape::Input { &mut context.input_symbols } else { &mut context.output_symbols } =
        None;
    Ok(Renumbered { fst: parts.into_fst(context).sort_arcs(tape), tables, pairs })
}

/// Stands for the end of a path among the labels.
const END: Option<Id> = None;

/// A node for each state and then for each label. An arc leads to its label, or with ε to its target.
struct LabelGraph {
    edges: Groups<StateId>,
    labels: Vec<Option<Id>>,
}

impl LabelGraph {
    fn new(fst: &Machine, tape: Tape) -> Self {
        let (mut edges, mut labels, mut nodes) = (Groups::default(), Vec::new(), HashMap::new());
        let mut node_of = |label| {
            *nodes.entry(label).or_insert_with(|| {
                labels.push(label);
                (fst.state_count() + labels.len() - 1) as StateId
            })
        };
        for state in fst.states() {
            for &Arc { input, output, target, .. } in fst.arcs_of(state) {
                let label = if tape == Tape::Input { input } else { output };
                edges.members.push(if label.is_some() { node_of(label) } else { target });
            }
            edges.members.extend((!fst.final_of(state).is_zero()).then(|| node_of(END)));
            edges.end_group();
        }
        labels.iter().for_each(|_| edges.end_group());
        Self { edges, labels }
    }

    /// The search begins at the nodes that nothing leads to, as OpenFst's does.
    fn components(&self) -> Components {
        let mut is_entered = vec![false; self.edges.len()];
        self.edges.members.iter().for_each(|&node| is_entered[node as usize] = true);
        let nodes = 0..self.edges.len() as StateId;
        let roots = nodes.clone().filter(|&node| !is_entered[node as usize]).chain(nodes);
        Components::new(self.edges.len(), roots, |node| self.edges.get(node).iter().copied())
    }
}
