//! The [`Fst`] trait, and the machines that hold or remember arcs.

mod arc;
mod boxed;
mod builder;
mod cached;
mod collect;
mod connect;
mod context;
mod deferred;
mod forward;
pub(crate) mod graph;
mod index;
mod machine;
mod numbered;
mod parts;
mod reach;
mod stored;
mod symbols;
pub(crate) mod table;
mod wanted;

pub use arc::{Arc, ArcOf, Flow, StateId, Stop, Tape};
pub use boxed::BoxedFst;
pub use builder::Builder;
pub use cached::{CacheStats, Cached};
pub use context::{Context, WithContext};
pub use machine::{Fanout, Fst, Property};
pub use stored::{StoredFst, StoredOf};
pub use symbols::SymbolTable;

pub(crate) use arc::{NO_STATE, finish, stopped_early};
pub(crate) use collect::{explore, stored};
pub(crate) use deferred::{Deferred, deferred_fst};
pub(crate) use forward::{forward, forward_visits};
pub(crate) use numbered::Numbered;
pub(crate) use parts::Parts;
pub(crate) use stored::no_such_state;
pub(crate) use wanted::{Visitor, VisitorOf, Wanted, visits_wanted_arcs};
