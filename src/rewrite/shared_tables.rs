//! One set of tables, at work for two threads.
//!
//! A step takes about as long to work out as to pass from one core to another. So the threads do not
//! exchange steps, but text: they are the two stages of a pipeline. Each puts the parts of its batch in
//! a queue. One thread takes all parts through the forward tables, the other takes them through the
//! rest, and each writes its own. The tables then stay in one core's cache, and a look-up takes no lock.
//!
//! A thread whose stage has nothing to do, or soon will not, takes the other's tables if they are free.
//! So a batch gets done even while the other thread is away.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::edges::{Added, Edges};
use super::forward::Forward;
use super::grammar::Grammar;
use super::lanes::{Batch, Lanes, parts};
use super::learning::{Halt, Learning};
use super::paths::Paths;
use super::pieces::Pieces;
use super::sweep::Skip;
use crate::lock::lock;

/// How long a thread waits awake: about what a part takes while its steps are new. In a virtual
/// machine, waking a core can take longer than that.
const LONGEST_SPIN: Duration = Duration::from_millis(2);

pub(super) struct SharedTables {
    queues: Mutex<Queues>,
    changed: Condvar,
}

/// The parts that wait for each stage, in the order in which they came.
struct Queues {
    /// A thread takes a stage's tables away while it works with them.
    forward: Option<Box<Forward>>,
    backward: Option<Box<(Edges, Paths)>>,
    forward_thread: ThreadId,
    to_forward: VecDeque<Part>,
    to_backward: VecDeque<Part>,
    /// One for each [`Writer`].
    to_write: [VecDeque<Part>; 2],
    /// A copy, from which the writers catch up while the backward tables are away.
    pieces: Pieces,
    /// Whether a thread has stopped in the middle of a batch, so that parts or tables are lost.
    has_halted: bool,
}

enum Task {
    Forward(Box<Forward>, Part),
    Backward(Box<(Edges, Paths)>, Part),
    Write(Part),
}

/// Some lines of a batch, and what the stages have made of them so far.
#[derive(Default)]
struct Part {
    writer: usize,
    /// Where the lines begin in the batch.
    start: usize,
    lines: Vec<u8>,
    lanes: Lanes,
    /// The edges that they were the first to need.
    added: Added,
    skipped: Vec<(Skip, usize)>,
    new_steps: usize,
}

/// What each of the two threads keeps to itself.
pub(super) struct Writer {
    number: usize,
    pieces: Pieces,
    /// Written parts, whose memory is used again.
    spare: Vec<Part>,
}

impl Writer {
    pub fn new(grammar: &Grammar, is_second: bool) -> Self {
        let pieces = Pieces::new(grammar.output.clone());
        Self { number: is_second.into(), pieces, spare: Vec::new() }
    }
}

/// What a batch took.
#[derive(Default)]
pub(super) struct Effort {
    pub new_steps: usize,
    pub waited: Duration,
}

impl SharedTables {
    /// The calling thread will be the forward stage.
    pub fn new(forward: Forward, paths: Paths) -> Self {
        let (to_forward, to_backward, to_write, has_halted) = Default::default();
        let queues = Queues {
            pieces: paths.pieces.clone(),
            backward: Some(Box::new((forward.edges.clone(), paths))),
            forward: Some(Box::new(forward)),
            forward_thread: thread::current().id(),
            to_forward,
            to_backward,
            to_write,
            has_halted,
        };
        Self { queues: Mutex::new(queues), changed: Condvar::new() }
    }

    /// Works for both threads until the batch is written. Each stage may grow to `room` bytes. After
    /// an error the tables are of no more use.
    pub fn solve(
        &self,
        batch: Batch<'_>,
        writer: &mut Writer,
        room: usize,
    ) -> Result<Effort, Halt> {
        let Batch { grammar, lines, output, on_skip } = batch;
        let (halt, mut effort) = (HaltOnDrop(self), Effort::default());
        let parts = Vec::from_iter(parts(lines).map(|range| {
            let mut part = writer.spare.pop().unwrap_or_default();
            (part.writer, part.start) = (writer.number, range.start);
            lines[range].clone_into(&mut part.lines);
            part
        }));
        let mut unwritten = parts.len();
        self.change(|queues| queues.to_forward.extend(parts));
        while unwritten > 0 {
            match self.await_task(writer, &mut effort.waited)? {
                Task::Forward(mut tables, mut part) => {
                    part.find_edges(grammar, &mut tables, room)?;
                    self.change(|queues| {
                        queues.forward = Some(tables);
                        queues.to_backward.push_back(part);
                    });
                }
                Task::Backward(mut tables, mut part) => {
                    part.find_pieces(grammar, &mut tables, room)?;
                    self.change(|queues| {
                        queues.pieces.catch_up(&tables.1.pieces);
                        queues.backward = Some(tables);
                        queues.to_write[part.writer].push_back(part);
                    });
                }
                Task::Write(mut part) => {
                    part.skipped.drain(..).for_each(|(skip, offset)| on_skip(skip, offset));
                    part.lanes.write(grammar, &writer.pieces, &part.lines, output);
                    effort.new_steps += part.new_steps;
                    unwritten -= 1;
                    writer.spare.push(part);
                }
            }
        }
        std::mem::forget(halt);
        Ok(effort)
    }

    /// A copy of the tables, each made when it is next free.
    pub fn copy(&self) -> Option<(Forward, Paths)> {
        // The forward tables may be ahead, so they are copied last.
        let paths = self.await_copy(|queues| Some(queues.backward.as_ref()?.1.clone()))?;
        Some((self.await_copy(|queues| queues.forward.as_deref().cloned())?, paths))
    }

    pub fn into_tables(self) -> Option<(Forward, Paths)> {
        let queues = self.queues.into_inner().ok()?;
        Some((*queues.forward?, queues.backward?.1))
    }

    fn change(&self, change: impl FnOnce(&mut Queues)) {
        change(&mut lock(&self.queues));
        self.changed.notify_all();
    }

    /// Takes the next task, and adds the time for which there was none to `waited`.
    fn await_task(&self, writer: &mut Writer, waited: &mut Duration) -> Result<Task, Halt> {
        let (began, thread) = (Instant::now(), thread::current().id());
        let mut queues = lock(&self.queues);
        while !queues.has_halted {
            if let Some(task) = queues.take_task(writer, thread) {
                *waited += began.elapsed();
                return Ok(task);
            }
            if began.elapsed() < LONGEST_SPIN {
                drop(queues);
                thread::yield_now();
                queues = lock(&self.queues);
            } else {
                queues = self.sleep(queues);
            }
        }
        Err(Halt::Full)
    }

    fn await_copy<T>(&self, copy: impl Fn(&Queues) -> Option<T>) -> Option<T> {
        let mut queues = lock(&self.queues);
        loop {
            match copy(&queues) {
                None if !queues.has_halted => queues = self.sleep(queues),
                copy => return copy,
            }
        }
    }

    fn sleep<'a>(&self, queues: MutexGuard<'a, Queues>) -> MutexGuard<'a, Queues> {
        self.changed.wait(queues).unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queues {
    /// Writing comes first, since it frees the thread to bring more text.
    fn take_task(&mut self, writer: &mut Writer, thread: ThreadId) -> Option<Task> {
        if let Some(part) = self.to_write[writer.number].pop_front() {
            writer.pieces.catch_up(&self.pieces);
            return Some(Task::Write(part));
        }
        let can_go_forward = self.forward.is_some() && !self.to_forward.is_empty();
        let can_go_back = self.backward.is_some() && !self.to_backward.is_empty();
        // The backward stage is about to run dry, unless the forward one goes on.
        let is_urgent = self.to_backward.len() <= 1;
        if can_go_forward && (thread == self.forward_thread || is_urgent || !can_go_back) {
            Some(Task::Forward(self.forward.take()?, self.to_forward.pop_front()?))
        } else if can_go_back {
            Some(Task::Backward(self.backward.take()?, self.to_backward.pop_front()?))
        } else {
            None
        }
    }
}

impl Part {
    fn find_edges(
        &mut self,
        grammar: &Grammar,
        tables: &mut Forward,
        room: usize,
    ) -> Result<(), Halt> {
        let (known, lengths) = (tables.memo.len(), tables.edges.lengths());
        self.lanes.load(grammar, &self.lines);
        self.lanes.find_edges(Learning { grammar, tables, room })?;
        tables.edges.copy_added(lengths, &mut self.added);
        self.new_steps = tables.memo.len() - known;
        Ok(())
    }

    fn find_pieces(
        &mut self,
        grammar: &Grammar,
        (edges, paths): &mut (Edges, Paths),
        room: usize,
    ) -> Result<(), Halt> {
        edges.catch_up(&self.added);
        let known = paths.backward.memo.len();
        let backward = Learning { grammar, tables: (&*edges, &mut *paths), room };
        self.lanes.find_pieces(backward, &self.lines, &mut |skip, offset| {
            self.skipped.push((skip, self.start + offset));
        })?;
        self.new_steps += paths.backward.memo.len() - known;
        Ok(())
    }
}

/// Keeps the other thread from waiting for ever, if this one fails or panics with its parts.
struct HaltOnDrop<'a>(&'a SharedTables);

impl Drop for HaltOnDrop<'_> {
    fn drop(&mut self) {
        self.0.change(|queues| queues.has_halted = true);
    }
}
