//! Operations on machines. Each is a method of a trait in the [prelude](crate::prelude), and
//! returns an adapter that wraps its operands and is itself an [`Fst`](crate::Fst).

pub(crate) mod compose;
pub(crate) mod determinize;
pub(crate) mod epsilon;
pub(crate) mod map;
pub(crate) mod minimize;
pub(crate) mod push;
pub(crate) mod rational;
pub(crate) mod special;
pub(crate) mod synchronize;

pub use compose::*;
pub use determinize::*;
pub use epsilon::*;
pub use map::*;
pub use minimize::*;
pub use push::*;
pub use rational::*;
pub use special::*;
pub use synchronize::*;
