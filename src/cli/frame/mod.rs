//! What every command shares. A group's file imports all of it.

mod arguments;
mod env;
mod places;
mod progress;
mod pruning;
mod system;

pub use lazyfst::io::{AnyFst, FileWeight};
pub use lazyfst::prelude::*;
pub use lazyfst::{Error, Id, Result};

pub use arguments::{
    GlobalFlags, InOut, Select, Tokens, Tolerance, Tuning, TwoIn, TwoInOut, WeightFlag, parse_label,
};
pub use env::{Env, binary_stdin};
pub use places::{Input, Output, unbuffered_stdout};
pub use pruning::{Pruning, tropical};

/// A machine as files hold it.
pub type Machine<W> = StoredFst<Id, Id, W>;

/// How a command ends.
pub type Outcome = Result<Status>;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    /// Something went wrong, and the command has said so itself.
    Failed = 1,
    /// The answer to a question is no.
    No = 2,
}

impl From<bool> for Status {
    fn from(answer: bool) -> Self {
        if answer { Self::Done } else { Self::No }
    }
}

/// An error in how the command was called.
pub fn refuse(cause: impl Into<String>) -> Error {
    lazyfst::ErrorKind::InvalidArgument(cause.into()).into()
}

/// Runs the body with the `Machine<W>` inside an [`AnyFst`].
macro_rules! with_fst {
    ($any:expr, |$fst:pat_param| $body:expr) => {
        match $any {
            lazyfst::io::AnyFst::Standard($fst) => $body,
            lazyfst::io::AnyFst::Log($fst) => $body,
            lazyfst::io::AnyFst::Log64($fst) => $body,
            _ => unreachable!("the command knows each arc type of its library"),
        }
    };
}
pub(crate) use with_fst;

/// Reads both machines of a [`TwoIn`], which must be of one arc type, and runs the body with them.
macro_rules! with_pair {
    ($env:expr, $inputs:expr, |$first:pat_param, $second:pat_param| $body:expr) => {{
        let (first, second) = $env.read_pair(&$inputs)?;
        $crate::cli::frame::with_fst!(first, |first| {
            let ($first, $second) = $crate::cli::frame::alike(first, second)?;
            $body
        })
    }};
}
pub(crate) use with_pair;

/// Gives the second machine the type of the first.
pub fn alike<W: FileWeight>(first: Machine<W>, second: AnyFst) -> Result<(Machine<W>, Machine<W>)> {
    Ok((first, second.into_typed()?))
}
