//! The causes of failure.

use std::io;
use std::sync::Arc;

use super::{Error, Rejection, Witness};
use crate::Limit;

/// The cause of an [`Error`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    #[error("{0}")]
    Io(Arc<io::Error>),
    /// A file or a string is not in the format that it should have.
    #[error("{0}")]
    Malformed(String),
    /// An argument is outside what the operation takes.
    #[error("{0}")]
    InvalidArgument(String),
    /// Two symbol tables give one symbol two numbers, or one number two symbols.
    #[error("the symbol tables disagree: {0}")]
    SymbolsDisagree(String),
    /// The work grew past one of the [`Limits`](crate::Limits).
    #[error("past the limit of {value} {}", limit.unit())]
    #[non_exhaustive]
    LimitExceeded {
        /// Which limit.
        limit: Limit,
        /// Its value.
        value: usize,
    },
    /// The [watcher](crate::Limits::watch) asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// Each turn of a cycle makes a path cheaper, so no path is the cheapest.
    #[error("negative cycle: each turn over {cycle} makes the path cheaper")]
    #[non_exhaustive]
    NegativeCycle {
        /// The input labels of the cycle.
        cycle: Witness,
    },
    /// The weights of a cycle's turns have no finite sum.
    #[error("the sum of the weights diverges on the cycle over {cycle}")]
    #[non_exhaustive]
    Divergent {
        /// The input labels of the cycle.
        cycle: Witness,
    },
    /// One input has two outputs.
    #[error("not functional: the input {input} gives both {} and {}", outputs[0], outputs[1])]
    #[non_exhaustive]
    NotFunctional {
        /// The input.
        input: Witness,
        /// Two of its outputs.
        outputs: [Witness; 2],
    },
    /// Two paths with one input drift apart without bound, so no deterministic machine is equal.
    #[error(
        "not determinizable, for lack of the twins property: \
         {}, two paths drift further apart on each turn over {cycle}",
 prefix.as_place()
    )]
    #[non_exhaustive]
    NoTwins {
        /// The input that leads to both cycles.
        prefix: Witness,
        /// The input that both cycles read.
        cycle: Witness,
    },
    /// A cycle reads more than it writes, or the reverse.
    #[error("unbounded delay: a cycle reads {input} and writes {output}")]
    #[non_exhaustive]
    UnboundedDelay {
        /// What one turn reads.
        input: Witness,
        /// What one turn writes.
        output: Witness,
    },
    /// A state has two ways to read one label.
    #[error("not deterministic: {} there is more than one way to read {label}", prefix.as_place())]
    #[non_exhaustive]
    NotDeterministic {
        /// An input that leads to the state.
        prefix: Witness,
        /// The label.
        label: Witness,
    },
    /// An arc writes another label than it reads.
    #[error("not an acceptor: an arc reads {input} and writes {output}")]
    #[non_exhaustive]
    NotAcceptor {
        /// What the arc reads.
        input: Witness,
        /// What it writes.
        output: Witness,
    },
    /// The operation needs a machine without cycles.
    #[error("the machine has a cycle over {cycle}")]
    #[non_exhaustive]
    Cyclic {
        /// The input labels of the cycle.
        cycle: Witness,
    },
    /// Failure arcs lead round in a circle without reading anything.
    #[error("a cycle of {length} failure arcs never reads a symbol")]
    #[non_exhaustive]
    FailureCycle {
        /// How many arcs the cycle has.
        length: usize,
    },
    /// The arcs of a state stand for any symbol, so they can be matched but not listed.
    #[error("arcs that match any symbol cannot be listed")]
    Unlistable,
    /// One weight has no quotient by another.
    #[error("the weight {dividend} cannot be divided by {divisor}")]
    #[non_exhaustive]
    NotDivisible {
        /// The weight to divide.
        dividend: String,
        /// What it was to be divided by.
        divisor: String,
    },
    /// A comparison found neither a proof nor a counterexample.
    #[error("equivalence cannot be decided, and no random path tells against it: {obstacle}")]
    #[non_exhaustive]
    Undecided {
        /// What stood in the way of a proof.
        obstacle: Error,
    },

    /// A grammar has no path for a text.
    #[error("{0}")]
    Rejected(Rejection),
    /// A beam search dropped every hypothesis that could have gone on.
    #[error("the beam lost every source string that gives {target}")]
    #[non_exhaustive]
    BeamExhausted {
        /// The output so far.
        target: Witness,
    },
    /// A failure in a machine or a model of your own.
    #[error("{0}")]
    Custom(Arc<dyn std::error::Error + Send + Sync>),
}
