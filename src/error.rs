//! Why an operation stopped, and where.

use std::fmt::{self, Display};
use std::io;
use std::sync::Arc;

use crate::Limit;

/// The result of anything that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure: its [kind](Self::kind), the [place](Self::place) in the input, and a hint at the cure.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    place: Place,
    hint: Option<String>,
}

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
         after {prefix}, two paths drift further apart on each turn over {cycle}"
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
    #[error("not deterministic: after {prefix} there is more than one way to read {label}")]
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

impl Error {
    /// Wraps any error or message, for a machine or a model of your own.
    pub fn custom(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        ErrorKind::Custom(cause.into().into()).into()
    }

    pub(crate) fn malformed(cause: impl Into<String>) -> Self {
        ErrorKind::Malformed(cause.into()).into()
    }

    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        ErrorKind::InvalidArgument(cause.into()).into()
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Where in the input it happened, as far as that is known.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// What might cure it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, name: impl Display) -> Self {
        self.0.place.file.get_or_insert_with(|| name.to_string());
        self
    }

    /// Names the line, counted from one, unless one is named already.
    #[must_use]
    pub fn at_line(mut self, line: u64) -> Self {
        self.0.place.line.get_or_insert(line);
        self
    }

    /// Moves the place down, for an error in a part of a text that has `lines` before it.
    pub(crate) fn after_lines(mut self, lines: u64) -> Self {
        self.0.place.line = self.0.place.line.map(|line| line + lines);
        self
    }

    /// Names the offset in a binary file, unless one is named already.
    #[must_use]
    pub fn at_byte(mut self, offset: u64) -> Self {
        self.0.place.byte.get_or_insert(offset);
        self
    }

    /// Adds a hint at the cure, after any that it has.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Display) -> Self {
        self.0.hint = Some(match self.0.hint.take() {
            Some(earlier) => format!("{earlier}; {hint}"),
            None => hint.to_string(),
        });
        self
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, place: Place::default(), hint: None }))
    }
}

impl From<io::Error> for Error {
    #[cold]
    fn from(error: io::Error) -> Self {
        ErrorKind::Io(Arc::new(error)).into()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { kind, place, hint } = &*self.0;
        if *place != Place::default() {
            write!(f, "{place}: ")?;
        }
        write!(f, "{kind}")?;
        hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

// `main` and `unwrap` print this form, so it is the message too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A position in the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file's name.
    pub file: Option<String>,
    /// The line of a text, counted from one.
    pub line: Option<u64>,
    /// The offset in a binary file.
    pub byte: Option<u64>,
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!("line {line}"));
        let byte = self.byte.map(|byte| format!("byte {byte}"));
        let parts = [&self.file, &line, &byte].into_iter().flatten();
        f.write_str(&itertools::join(parts, ", "))
    }
}

/// Where a grammar refused a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// Which grammar of a cascade refused, counted from zero.
    pub stage: usize,
    /// How many grammars the cascade has.
    pub stages: usize,
    /// The byte offset, in that stage's input, of the first character that no path reads.
    pub offset: usize,
    /// That character or symbol. `None` when all was read, and no path ends there.
    pub found: Option<String>,
}

impl Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("no path")?;
        if self.stages > 1 {
            write!(f, " of grammar {} of {}", self.stage + 1, self.stages)?;
        }
        match &self.found {
            Some(found) => write!(f, " reads '{found}' at byte offset {}", self.offset),
            None => write!(f, " ends where the text does, at byte offset {}", self.offset),
        }
    }
}

/// A string of labels that shows why an operation failed, by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness(Vec<String>);

impl Witness {
    /// The name of each label, in order.
    pub fn labels(&self) -> &[String] {
        &self.0
    }
}

impl FromIterator<String> for Witness {
    fn from_iter<T: IntoIterator<Item = String>>(names: T) -> Self {
        Self(names.into_iter().collect())
    }
}

impl Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_AT_EACH_END: usize = 24;
        match self.0.len() {
            0 => f.write_str("ε"),
            length if length <= 2 * SHOWN_AT_EACH_END => write!(f, "[{}]", self.0.join(" ")),
            length => {
                let head = self.0[..SHOWN_AT_EACH_END].join(" ");
                let tail = self.0[length - SHOWN_AT_EACH_END..].join(" ");
                write!(f, "[{head} … {tail}] ({length} labels)")
            }
        }
    }
}
