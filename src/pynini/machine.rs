//! A shared machine that may not have been written out yet.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc as Shared, Mutex, OnceLock, PoisonError};

use super::flatten::{Operand, Rational, flatten};
use super::look_ahead::{LabelSet, next_labels};
use super::properties::{self, HEREDITARY, OF_EMPTY, STRING, TRIM, UNWEIGHTED_CYCLES, both};
use super::{Stored, Transition};
use crate::fst::{Context, Parts, Tape};
use crate::lock::lock;
use crate::semiring::Cost;
use crate::{Fst, Id, Limit, Limits, Result, StateId};

/// An immutable machine, with what is known of it. A clone is a pointer copy.
///
/// Unions, concatenations and closures only note their operands. The arcs of a whole pile of them
/// are written once, when another operation first needs them.
pub struct Machine<W>(Shared<Node<W>>);

struct Node<W> {
    known: AtomicU64,
    start: Option<StateId>,
    states: usize,
    limits: Limits,
    stored: OnceLock<Stored<W>>,
    /// Taken when `stored` is filled, which frees the operands.
    pending: Mutex<Option<Rational<Machine<W>>>>,
    input_sorted: OnceLock<Machine<W>>,
    /// For the input tape and the output tape.
    next_labels: [OnceLock<Vec<LabelSet>>; 2],
}

impl<W> Clone for Machine<W> {
    fn clone(&self) -> Self {
        Self(Shared::clone(&self.0))
    }
}

impl<W> fmt::Debug for Machine<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine").field("states", &self.0.states).finish_non_exhaustive()
    }
}

/// A loop of `|=` makes a pile as deep as it is long, so dropping must not recurse.
impl<W> Drop for Node<W> {
    fn drop(&mut self) {
        let take = |node: &mut Self| {
            let pending = node.pending.get_mut().unwrap_or_else(PoisonError::into_inner).take();
            pending.into_iter().flat_map(Rational::into_operands)
        };
        let mut operands: Vec<_> = take(self).collect();
        while let Some(operand) = operands.pop() {
            if let Some(mut node) = Shared::into_inner(operand.0) {
                operands.extend(take(&mut node));
            }
        }
    }
}

pub(super) fn context(limits: &Limits) -> Context {
    Context { limits: limits.clone(), ..Context::default() }
}

impl<W: Cost> Machine<W> {
    /// `known` must hold of `fst`. Operations take their limits from its context.
    pub fn new(fst: Stored<W>, known: u64) -> Self {
        Self(Shared::new(Node {
            known: known.into(),
            start: fst.start_state(),
            states: fst.state_count(),
            limits: fst.context().limits,
            stored: fst.into(),
            pending: None.into(),
            input_sorted: OnceLock::new(),
            next_labels: Default::default(),
        }))
    }

    /// The machine without states.
    pub fn empty(limits: &Limits) -> Self {
        Self::new(Parts::new(None).into_fst(context(limits)), OF_EMPTY)
    }

    /// The acceptor of one string, whose weight comes at its end.
    pub fn string(labels: &[Option<Id>], weight: W, limits: &Limits) -> Self {
        let mut parts = Parts::with_capacity(Some(0), labels.len() + 1, labels.len());
        for (&label, target) in labels.iter().zip(1..) {
            parts.arcs.push(Transition::new(label, label, W::one(), target));
            parts.end_state(W::zero());
        }
        parts.end_state(weight);
        let fst = parts.into_fst(context(limits));
        let certain = properties::DETERMINISTIC | STRING | UNWEIGHTED_CYCLES;
        let known = properties::as_built(&fst) | certain | if weight.is_zero() { 0 } else { TRIM };
        Self::new(fst, known)
    }

    pub(super) fn pending(
        &self,
        rational: Rational<Machine<W>>,
        start: Option<StateId>,
        states: usize,
        known: u64,
    ) -> Result<Self> {
        self.limits().check(Limit::States, states)?;
        Ok(Self(Shared::new(Node {
            known: known.into(),
            start,
            states,
            limits: self.limits().clone(),
            stored: OnceLock::new(),
            pending: Some(rational).into(),
            input_sorted: OnceLock::new(),
            next_labels: Default::default(),
        })))
    }

    /// A machine with this one's limits.
    pub(super) fn derive(&self, parts: Parts<Id, Id, W>, known: u64) -> Self {
        Self::new(parts.into_fst(context(self.limits())), known)
    }

    /// The start state, if there is one.
    pub fn start(&self) -> Option<StateId> {
        self.0.start
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.0.states
    }

    /// The limits of operations on it.
    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    /// Its arcs, written out if they were not.
    pub fn stored(&self) -> Result<&Stored<W>> {
        if let Some(stored) = self.0.stored.get() {
            return Ok(stored);
        }
        let flat = flatten(self, self.start(), self.limits())?.into_fst(context(self.limits()));
        let stored = self.0.stored.get_or_init(|| flat);
        let operands = lock(&self.0.pending).take();
        drop(operands);
        Ok(stored)
    }

    /// Its arcs, without a copy if nothing else shares them.
    pub fn into_stored(mut self) -> Result<Stored<W>> {
        self.stored()?;
        match Shared::get_mut(&mut self.0).and_then(|node| node.stored.take()) {
            Some(stored) => Ok(stored),
            None => self.stored().cloned(),
        }
    }

    pub(super) fn input_sorted(&self) -> &OnceLock<Self> {
        &self.0.input_sorted
    }

    pub(super) fn next_labels(&self, tape: Tape) -> Result<&[LabelSet]> {
        let fst = self.stored()?;
        Ok(self.0.next_labels[usize::from(tape == Tape::Output)]
            .get_or_init(|| next_labels(fst, tape)))
    }

    /// The [property bits](properties) that are known.
    pub fn known(&self) -> u64 {
        self.0.known.load(Ordering::Relaxed)
    }

    pub(super) fn knows(&self, bits: u64) -> bool {
        self.known() & bits == bits
    }

    /// Those of `bits` that hold. What this finds out stays known, to every clone.
    pub fn test(&self, bits: u64) -> Result<u64> {
        if bits & properties::ALL & !both(self.known()) != 0 {
            let found = properties::compute(self.stored()?, bits);
            self.0.known.store(self.known() & !both(found) | found, Ordering::Relaxed);
        }
        Ok(self.known() & bits)
    }

    /// Without the states that lie on no accepting path.
    pub fn connect(self) -> Result<Self> {
        let known = self.known() & HEREDITARY | TRIM;
        Ok(Self::new(self.into_stored()?.trimmed(), known))
    }
}

impl<W: Cost> Operand<W> for Machine<W> {
    fn rational(&self) -> Option<Rational<Self>> {
        lock(&self.0.pending).clone()
    }

    fn leaf(&self) -> Result<&Stored<W>> {
        self.stored()
    }
}
