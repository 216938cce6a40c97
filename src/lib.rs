//! Lazy weighted finite-state transducers, over any labels and any semiring.
//!
//! An [`Fst`] is to an operation what `Iterator` is to `map`. Each operation wraps its operands and
//! is an `Fst` itself, so a chain builds only the states that a question needs.
//!
//! ```
//! use lazyfst::prelude::*;
//!
//! let mut spelling = Builder::<char, char, Tropical>::new();
//! spelling.start(0).final_weight(0, Tropical::one());
//! spelling.arc(0, 'c', 'k', Tropical::new(0.5), 0).arc(0, 'c', 's', Tropical::new(1.0), 0);
//! spelling.arc(0, 'a', 'a', Tropical::one(), 0);
//!
//! let best = StoredFst::string("ca".chars()).compose(spelling.build()).shortest_path()?.unwrap();
//! assert_eq!((best.output, best.weight), (vec!['k', 'a'], Tropical::new(0.5)));
//! # Ok::<(), lazyfst::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | build, store or define a machine | [`Builder`], [`StoredFst`], [`Fst`] |
//! | compose, determinize, minimize and so on | the traits in [`ops`] |
//! | find paths and distances, or compare machines | the traits in [`search`] |
//! | choose or define weights and labels | [`semiring`], [`Label`] |
//! | read and write OpenFst's files | [`io`] |
//! | write a grammar, and apply it to text | [`grammar`], [`rewrite`], [`normalize`] |
//! | find the inputs behind an output, and their probability | [`precover`], [`lm`] |
//! | bound, watch or cancel long work | [`Limits`] |
//!
//! | Feature | Adds |
//! |---|---|
//! | `cli`, the default | the `lazyfst` command, and `tokenize` |
//! | `tokenize` | the module `tokenize`: WordPiece and BPE |
//! | `quickcheck` | the module `semiring::laws`, which checks a semiring of your own |
//! | `petgraph` | petgraph's visit traits on [`StoredFst`] |
//! | `gpt2` | what the example of that name needs |
//! | `pynini` | what the Python package needs, which is no stable API |

#![warn(missing_debug_implementations)]

mod debug;
mod error;
pub mod fst;
pub mod grammar;
pub mod io;
mod label;
mod limits;
pub mod lm;
mod lock;
pub mod normalize;
pub mod ops;
pub mod precover;
mod prefetch;
#[cfg(feature = "pynini")]
#[doc(hidden)]
pub mod pynini;
pub mod rewrite;
pub mod search;
pub mod semiring;
#[cfg(feature = "tokenize")]
pub mod tokenize;

pub use error::{Error, ErrorKind, Place, Rejection, Result, Witness};
pub use fst::{Arc, ArcOf, Builder, Flow, Fst, StateId, Stop, StoredFst, StoredOf, SymbolTable};
pub use label::{Id, Label};
pub use limits::{Limit, Limits};
pub use semiring::Semiring;

/// The traits that carry the operations, and the types that most programs name.
pub mod prelude {
    pub use crate::ops::{
        ComposeOps, DeterminizeOps, EpsilonOps, MapOps, MinimizeOps, PushOps, RationalOps,
        SpecialOps, SynchronizeOps,
    };
    pub use crate::precover::PrecoverOps;
    pub use crate::search::{CompareOps, PathOps, ShortestOps};
    pub use crate::semiring::{Log, Semiring, Tropical};
    pub use crate::{Arc, ArcOf, Builder, Flow, Fst, Label, Stop, StoredFst};
}

/// Has `cargo test` run the README's listings.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
