//! The expression type.

use std::panic::Location;
use std::sync::{Arc, OnceLock};

use super::edges::has_edges;
use super::unresolved::Unresolved;
use crate::fst::Tape;
use crate::rewrite::Rewriter;
use crate::semiring::Tropical;
use crate::{Error, Limits, Result};

/// A weighted relation between strings: a piece of a grammar, or all of it.
///
/// A clone is a pointer copy, and a `&str` or a `char` serves wherever an expression is wanted.
/// No step returns a `Result`. A step that fails gives an expression that holds the error, with
/// the file and line of that step, and the error comes out when the grammar is
/// [compiled](Self::compile) or [run](Self::rewrite). The [module](super) has a tour.
#[derive(Clone)]
#[must_use]
pub struct Expr(pub(super) Arc<Shared>);

pub(super) struct Shared {
    pub node: Node,
    /// Whether some part is a context, such as [`followed_by`](super::followed_by).
    pub has_contexts: bool,
    /// Whether some part is [`start`](super::start) or [`end`](super::end).
    pub has_edges: bool,
    pub rewriter: OnceLock<Result<Box<Rewriter>>>,
}

pub(super) enum Node {
    Text(Box<str>),
    Machine(Box<Unresolved>),
    /// Junctions with expressions between them. Unions, sequences and loops are all networks.
    Network(Vec<Link>),
    Retaped(Expr, Tapes),
    Cost(Tropical),
    Limits(Box<Limits>),
    Failed(Error),
}

/// Which tape of an expression each tape of the result shows. `None` is a blank tape.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Tapes {
    pub reads: Option<Tape>,
    pub writes: Option<Tape>,
}

impl Tapes {
    pub const UNCHANGED: Self = Self { reads: Some(Tape::Input), writes: Some(Tape::Output) };

    pub fn select<T: Copy>(self, input: Option<T>, output: Option<T>) -> (Option<T>, Option<T>) {
        let shown = |tape: Option<Tape>| if tape? == Tape::Input { input } else { output };
        (shown(self.reads), shown(self.writes))
    }
}

/// A way through a network. None leads to [`ENTRY`], and none leaves [`EXIT`].
pub(super) struct Link {
    pub from: u32,
    pub by: Expr,
    pub to: u32,
}

pub(super) const ENTRY: u32 = 0;
pub(super) const EXIT: u32 = 1;
/// The lowest number of a junction inside a network.
pub(super) const INNER: u32 = 2;

// A fold over a long list nests as deep as the list is long, so dropping must not recurse.
impl Drop for Shared {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let mut node = std::mem::replace(&mut self.node, Node::Network(Vec::new()));
        loop {
            match node {
                Node::Network(links) => orphans.extend(links.into_iter().map(|link| link.by)),
                Node::Retaped(inner, _) => orphans.push(inner),
                _ => {}
            }
            let mut last_owners = std::iter::from_fn(|| orphans.pop());
            let Some(mut next) = last_owners.find_map(|Expr(shared)| Arc::into_inner(shared))
            else {
                return;
            };
            node = std::mem::replace(&mut next.node, Node::Network(Vec::new()));
        }
    }
}

impl Expr {
    #[inline(never)]
    pub(super) fn new(node: Node) -> Self {
        let holds = |part: &Expr| (part.0.has_contexts, part.0.has_edges);
        let (has_contexts, has_edges) = match &node {
            Node::Machine(it) => (!it.contexts.is_empty(), has_edges(&it.machine)),
            Node::Network(links) => (links.iter().map(|link| holds(&link.by)))
                .fold((false, false), |all, part| (all.0 | part.0, all.1 | part.1)),
            Node::Retaped(inner, _) => holds(inner),
            _ => (false, false),
        };
        Self(Arc::new(Shared { node, has_contexts, has_edges, rewriter: OnceLock::new() }))
    }

    #[inline(never)]
    pub(super) fn network(links: impl IntoIterator<Item = (u32, Expr, u32)>) -> Self {
        Self::new(Node::Network(
            links.into_iter().map(|(from, by, to)| Link { from, by, to }).collect(),
        ))
    }

    /// Holds an error, and blames the grammar's line unless the error has a place already.
    #[track_caller]
    #[inline(never)]
    pub(super) fn failed(error: Error) -> Self {
        let caller = Location::caller();
        Self::new(Node::Failed(match error.place().file {
            Some(_) => error,
            None => error.in_file(caller.file()).at_line(caller.line().into()),
        }))
    }

    #[track_caller]
    #[inline(never)]
    pub(super) fn attempt<T: Into<Self>>(step: impl FnOnce() -> Result<T>) -> Self {
        match step() {
            Ok(built) => built.into(),
            Err(error) => Self::failed(error),
        }
    }
}

pub(super) fn checked_cost(cost: f32) -> Result<Tropical> {
    if cost > f32::NEG_INFINITY {
        Ok(Tropical::new(cost))
    } else {
        Err(Error::invalid(format!("{cost} is not a cost")))
    }
}
