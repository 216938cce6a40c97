//! Turns an expression into a machine, in one pass that writes each arc once.

use std::borrow::Cow;

use super::expr::{ENTRY, EXIT, Link, Node};
use super::{Expr, Machine, Transition, label};
use crate::fst::Tape;
use crate::semiring::Tropical;
use crate::{Builder, Fst, Id, Limit, Limits, Result, Semiring, StateId};

/// Which tape of an expression each tape of the result shows. `None` is a blank tape.
#[derive(Clone, Copy)]
pub(super) struct Tapes {
    pub reads: Option<Tape>,
    pub writes: Option<Tape>,
}

impl Tapes {
    const UNCHANGED: Self = Self { reads: Some(Tape::Input), writes: Some(Tape::Output) };

    fn select<T: Copy>(self, input: Option<T>, output: Option<T>) -> (Option<T>, Option<T>) {
        let shown = |tape: Option<Tape>| if tape? == Tape::Input { input } else { output };
        (shown(self.reads), shown(self.writes))
    }
}

/// An expression to lay between two states. It may add no arc into `from`, and none out of `to`.
#[derive(Clone, Copy)]
struct Task<'e> {
    expr: &'e Expr,
    from: StateId,
    to: StateId,
    tapes: Tapes,
}

#[derive(Default)]
struct Flattener<'e> {
    builder: Builder<Id, Id, Tropical>,
    tasks: Vec<Task<'e>>,
    /// The result's number for each state of the machine that is being copied.
    numbers: Vec<StateId>,
    arcs: usize,
    limits: Limits,
}

impl Expr {
    /// The machine of this expression, to run with a [`Rewriter`](crate::rewrite::Rewriter), to
    /// write to a file, or to hand to any operation.
    ///
    /// Its labels are UTF-8 bytes, as Pynini's are. It is not [optimized](Self::optimize), and the
    /// time is linear in its size.
    ///
    /// # Errors
    /// The first error of any step that went into the expression, or a limit on states or arcs.
    pub fn compile(&self) -> Result<Machine> {
        self.machine().map(Cow::into_owned)
    }

    pub(super) fn machine(&self) -> Result<Cow<'_, Machine>> {
        if let Node::Machine(machine) = &self.0.node {
            return Ok(Cow::Borrowed(machine));
        }
        let mut flattener = Flattener::default();
        flattener.builder.start(ENTRY).final_weight(EXIT, Tropical::one());
        flattener.tasks.push(Task { expr: self, from: ENTRY, to: EXIT, tapes: Tapes::UNCHANGED });
        flattener.run().map(Cow::Owned)
    }
}

impl<'e> Flattener<'e> {
    fn run(mut self) -> Result<Machine> {
        let mut steps = 0;
        while let Some(task) = self.tasks.pop() {
            match &task.expr.0.node {
                Node::Text(text) => self.text(task, text),
                Node::Machine(machine) => self.machine(task, machine),
                Node::Network(links) => self.network(task, links),
                Node::Retaped(expr, inner) => {
                    let (reads, writes) = task.tapes.select(inner.reads, inner.writes);
                    self.tasks.push(Task { expr, tapes: Tapes { reads, writes }, ..task });
                }
                Node::Cost(cost) => self.skip(task.from, *cost, task.to),
                Node::Limits(limits) => {
                    self.limits = self.limits.or(limits);
                    self.skip(task.from, Tropical::one(), task.to);
                }
                Node::Failed(error) => return Err(error.clone()),
            }
            // Sharing can make a few nodes stand for endless work that adds no arc.
            steps += 1;
            self.limits.check(Limit::States, self.builder.state_count())?;
            self.limits.check(Limit::Arcs, self.arcs.max(steps / 8))?;
            self.limits.tick(steps)?;
        }
        self.builder.context_mut().limits = self.limits;
        Ok(self.builder.build())
    }

    fn push(&mut self, source: StateId, arc: Transition) {
        self.arcs += 1;
        self.builder.push_arc(source, arc);
    }

    fn skip(&mut self, from: StateId, weight: Tropical, to: StateId) {
        self.push(from, Transition::new(None, None, weight, to));
    }

    fn text(&mut self, task: Task<'e>, text: &str) {
        if text.is_empty() {
            return self.skip(task.from, Tropical::one(), task.to);
        }
        let mut source = task.from;
        for (place, byte) in (1..).zip(text.bytes()) {
            let target = if place == text.len() { task.to } else { self.builder.add_state() };
            let (input, output) = task.tapes.select(label(byte), label(byte));
            self.push(source, Transition::new(input, output, Tropical::one(), target));
            source = target;
        }
    }

    fn network(&mut self, task: Task<'e>, links: &'e [Link]) {
        self.numbers.clear();
        self.numbers.extend([task.from, task.to]);
        let last = links.iter().map(|link| link.from.max(link.to)).max().unwrap_or(EXIT);
        self.numbers.extend((EXIT..last).map(|_| self.builder.add_state()));
        self.tasks.extend(links.iter().rev().map(|link| Task {
            expr: &link.by,
            from: self.numbers[link.from as usize],
            to: self.numbers[link.to as usize],
            tapes: task.tapes,
        }));
    }

    /// Copies a machine. Where it can, it makes the task's states its ends, and so saves ε arcs.
    fn machine(&mut self, task: Task<'e>, machine: &Machine) {
        self.limits = self.limits.or(&machine.context().limits);
        let Some(start) = machine.start_state() else { return };
        let is_reentered = machine.all_arcs().iter().any(|arc| arc.target == start);
        self.numbers.clear();
        self.numbers.extend(machine.states().map(|state| {
            if machine.final_of(state).is_one() && machine.arcs_of(state).is_empty() {
                task.to
            } else if state == start && !is_reentered {
                task.from
            } else {
                self.builder.add_state()
            }
        }));
        if self.numbers[start as usize] != task.from {
            self.skip(task.from, Tropical::one(), self.numbers[start as usize]);
        }
        for state in machine.states() {
            let source = self.numbers[state as usize];
            for arc in machine.arcs_of(state) {
                let (input, output) = task.tapes.select(arc.input, arc.output);
                let target = self.numbers[arc.target as usize];
                self.push(source, Transition::new(input, output, arc.weight, target));
            }
            if source != task.to && !machine.final_of(state).is_zero() {
                self.skip(source, *machine.final_of(state), task.to);
            }
        }
    }
}
