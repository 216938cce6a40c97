//! Decides whether two machines are equivalent, by the first method that fits them.

use std::cell::RefCell;

use super::counterexample::Counterexample;
use super::isomorphism::are_isomorphic;
use super::walk::{Deterministic, differ, difference};
use crate::fst::Context;
use crate::fst::table::Interner;
use crate::ops::determinize::two_outputs;
use crate::ops::{ComposeOps, DeterminizeOps, MapOps, RationalOps, SynchronizeOps};
use crate::search::{Path, PathOps, Samples};
use crate::semiring::Divisible;
use crate::{Arc, Error, ErrorKind, Fst, Id, Label, Result, Semiring, StoredFst};

/// The machines of a comparison, stored.
pub(super) struct Compared<'f, I, O, W> {
    pub machines: [&'f StoredFst<I, O, W>; 2],
    pub delta: f64,
    pub context: Context,
}

/// How random paths are drawn.
pub(super) struct Walks<W> {
    pub cost: Option<fn(&W) -> f64>,
    pub max_length: usize,
}

impl<W> Default for Walks<W> {
    fn default() -> Self {
        Self { cost: None, max_length: usize::MAX }
    }
}

/// How many random paths of each machine are tried when no method decides.
const LAST_RESORT: usize = 500;

/// What one method found.
enum Verdict<I, O, W> {
    Same,
    Different(Counterexample<I, O, W>),
    Unknown,
}

type Method<'f, I, O, W> = fn(&Compared<'f, I, O, W>) -> Result<Verdict<I, O, W>>;

impl<I: Label, O: Label, W: Semiring> Compared<'_, I, O, W> {
    pub fn try_random_paths(
        &self,
        paths: usize,
        seed: u64,
        walks: &Walks<W>,
    ) -> Result<Option<Counterexample<I, O, W>>> {
        let mut samplers = Vec::new();
        for fst in self.machines {
            let sampler = fst.connect()?.sample(seed).max_length(walks.max_length);
            samplers.push(walks.cost.into_iter().fold(sampler, Samples::by_cost).take(paths));
        }
        for path in samplers.into_iter().flatten() {
            let Path { input, output, .. } = path?;
            if let Some(found) = self.test(input, output)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// These strings, if the machines weigh them differently.
    fn test(&self, input: Vec<I>, output: Vec<O>) -> Result<Option<Counterexample<I, O, W>>> {
        let (reads, writes) = (StoredFst::string(input.clone()), StoredFst::string(output.clone()));
        let weigh = |fst: &StoredFst<I, O, W>| {
            let outputs = (&reads).compose_noncommutative(fst).collect()?;
            (&outputs).compose_noncommutative(&writes).collect()?.total()
        };
        let weights = [weigh(self.machines[0])?, weigh(self.machines[1])?];
        let context = &self.context;
        let names = [context.input_witness(input.clone()), context.output_witness(output.clone())];
        Ok(differ(&weights, self.delta).then_some(Counterexample { input, output, weights, names }))
    }
}

impl<'f, I: Label, O: Label, W: Divisible> Compared<'f, I, O, W> {
    pub fn counterexample(&self) -> Result<Option<Counterexample<I, O, W>>> {
        let methods: [Method<'f, I, O, W>; 4] =
            [Self::as_pairs, Self::as_functions, Self::in_step, Self::as_graphs];
        let mut obstacle = None;
        for method in methods {
            match method(self) {
                Ok(Verdict::Same) => return Ok(None),
                Ok(Verdict::Different(found)) => return Ok(Some(found)),
                Ok(Verdict::Unknown) => {}
                Err(error) if error.is_growth() => obstacle = obstacle.or(Some(error)),
                Err(error) => return Err(error),
            }
        }
        match self.try_random_paths(LAST_RESORT, 0, &Walks::default()) {
            Err(error) if error.is_growth() => {}
            Ok(None) => {}
            outcome => return outcome,
        }
        let obstacle = obstacle.unwrap_or_else(|| Error::invalid("weights differ by about delta"));
        Err(ErrorKind::Undecided { obstacle }.into())
    }

    fn verdict(&self, input: Vec<I>, output: Vec<O>) -> Result<Verdict<I, O, W>> {
        Ok(self.test(input, output)?.map_or(Verdict::Unknown, Verdict::Different))
    }

    /// A string of the labels that `label` gives the arcs, which the two `machines` weigh differently.
    fn walk<L: Label>(
        &self,
        machines: [&StoredFst<I, O, W>; 2],
        label: fn(Option<I>, Option<O>) -> Option<L>,
    ) -> Result<Option<Vec<L>>> {
        let (limits, labels) = (&self.context.limits, RefCell::new(Interner::default()));
        let code = |label| Id::new(labels.borrow_mut().intern(label) + 1);
        let encode = |Arc { input, output, weight, target }| Arc {
            input: label(input, output).and_then(code),
            output: None,
            weight,
            target,
        };
        let deterministic = |fst: &StoredFst<I, O, W>| -> Result<Deterministic<W>> {
            let mut codes = fst.map_arcs(encode).collect()?;
            codes.context_mut().limits = limits.clone();
            codes.determinize().delta((self.delta / 64.0).min(1e-5)).connect()
        };
        let [first, second] = [deterministic(machines[0])?, deterministic(machines[1])?];
        let decode = |code: Id| labels.borrow().values()[code.get() as usize - 1];
        let codes = difference([&first, &second], self.delta, limits)?;
        Ok(codes.map(|codes| codes.into_iter().map(decode).collect()))
    }

    /// Machines with the same strings of label pairs are the same. Others may only time their
    /// outputs differently.
    fn as_pairs(&self) -> Result<Verdict<I, O, W>> {
        self.by_pairs(self.machines)
    }

    fn by_pairs(&self, machines: [&StoredFst<I, O, W>; 2]) -> Result<Verdict<I, O, W>> {
        let pair = |input, output| Some((input, output)).filter(|&pair| pair != (None, None));
        let Some(pairs) = self.walk(machines, pair)? else { return Ok(Verdict::Same) };
        let input = pairs.iter().flat_map(|pair| pair.0).collect();
        self.verdict(input, pairs.iter().flat_map(|pair| pair.1).collect())
    }

    /// Two functions are the same when they weigh each input alike, and their union is a function.
    fn as_functions(&self) -> Result<Verdict<I, O, W>> {
        let [first, second] = self.machines;
        let input = match two_outputs(&first.union(second).collect()?)? {
            Some(input) => input,
            None => match self.walk(self.machines, |input, _| input)? {
                Some(input) => input,
                None => return Ok(Verdict::Same),
            },
        };
        for fst in self.machines {
            let paths =
                (&StoredFst::string(input.clone())).compose_noncommutative(fst).connect()?;
            let is_final = |state| !paths.final_of(state).is_zero();
            let Some(path) =
                paths.start_state().and_then(|start| paths.route(start, &|_| true, &is_final))
            else {
                continue;
            };
            let output = path.iter().flat_map(|arc| arc.output).collect();
            if let Some(found) = self.test(input.clone(), output)? {
                return Ok(Verdict::Different(found));
            }
        }
        Ok(Verdict::Unknown)
    }

    /// With the tapes in step, each pair of strings has one string of label pairs.
    fn in_step(&self) -> Result<Verdict<I, O, W>> {
        for fst in self.machines {
            fst.max_delay()?;
        }
        let [first, second] = self.machines.map(|fst| fst.connect()?.synchronize().collect());
        self.by_pairs([&first?, &second?])
    }

    fn as_graphs(&self) -> Result<Verdict<I, O, W>> {
        let is_same = are_isomorphic(self.machines, self.delta, &self.context.limits)?;
        Ok(if is_same { Verdict::Same } else { Verdict::Unknown })
    }
}
