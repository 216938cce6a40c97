//! Lazy weighted finite-state transducers.

mod error;
pub mod fst;
pub mod grammar;
pub mod io;
mod label;
mod limits;
pub mod lm;
pub mod normalize;
pub mod ops;
pub mod precover;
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
