//! A machine whose arc type is known only at run time.

use super::ArcType;
use super::weight::Encoded;
use crate::fst::{Context, Parts};
use crate::semiring::{Cost, Log, Log64, Tropical};
use crate::{Arc, Fst, Id, Label, Result, StoredFst};

/// A stored machine of any [`ArcType`], for a program that takes whatever a file holds.
///
/// ```
/// use lazyfst::io::AnyFst;
/// use lazyfst::prelude::*;
///
/// let bytes = StoredFst::<u8, u8, Log>::string(*b"ab").to_bytes()?;
/// let any = AnyFst::<u8>::from_bytes(&bytes)?;
/// assert_eq!(any.arc_type().name(), "log");
/// assert_eq!(any.convert::<Tropical>(), StoredFst::string(*b"ab"));
/// # Ok::<(), lazyfst::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyFst<I = Id, O = I> {
    /// The arc type `standard`.
    Standard(StoredFst<I, O, Tropical>),
    /// The arc type `log`.
    Log(StoredFst<I, O, Log>),
    /// The arc type `log64`.
    Log64(StoredFst<I, O, Log64>),
}

impl<I: Label, O: Label> AnyFst<I, O> {
    /// Which of the three it is.
    pub fn arc_type(&self) -> ArcType {
        match self {
            Self::Standard(_) => ArcType::Standard,
            Self::Log(_) => ArcType::Log,
            Self::Log64(_) => ArcType::Log64,
        }
    }

    /// The symbol tables and the limits.
    pub fn context(&self) -> Context {
        match self {
            Self::Standard(fst) => fst.context(),
            Self::Log(fst) => fst.context(),
            Self::Log64(fst) => fst.context(),
        }
    }

    /// The symbol tables and the limits, to change.
    pub fn context_mut(&mut self) -> &mut Context {
        match self {
            Self::Standard(fst) => fst.context_mut(),
            Self::Log(fst) => fst.context_mut(),
            Self::Log64(fst) => fst.context_mut(),
        }
    }

    /// The machine, if its weights are `W`.
    ///
    /// # Errors
    /// When they are not.
    pub fn into_typed<W: FileWeight>(self) -> Result<StoredFst<I, O, W>> {
        let found = self.arc_type();
        W::unwrap(self).ok_or_else(|| found.mismatch(W::ARC_TYPE))
    }

    /// [`convert`](Self::convert), to weights that are chosen at run time.
    #[must_use]
    pub fn with_arc_type(self, arc_type: ArcType) -> Self {
        match arc_type {
            _ if arc_type == self.arc_type() => self,
            ArcType::Standard => Self::Standard(self.convert()),
            ArcType::Log => Self::Log(self.convert()),
            ArcType::Log64 => Self::Log64(self.convert()),
        }
    }

    /// The machine with the same costs as weights of type `W`.
    pub fn convert<W: Cost>(self) -> StoredFst<I, O, W> {
        match self {
            Self::Standard(fst) => with_costs(fst),
            Self::Log(fst) => with_costs(fst),
            Self::Log64(fst) => with_costs(fst),
        }
    }
}

impl<I, O, W: FileWeight> From<StoredFst<I, O, W>> for AnyFst<I, O> {
    fn from(fst: StoredFst<I, O, W>) -> Self {
        W::wrap(fst)
    }
}

/// A weight of one of OpenFst's arc types: [`Tropical`], [`Log`] or [`Log64`].
pub trait FileWeight: Cost + Encoded + Variant {
    /// The arc type with this weight.
    const ARC_TYPE: ArcType;
}

/// Puts a machine into its variant of [`AnyFst`], and takes it out. Other crates cannot name this.
pub trait Variant: Sized {
    fn wrap<I, O>(fst: StoredFst<I, O, Self>) -> AnyFst<I, O>;

    fn unwrap<I, O>(fst: AnyFst<I, O>) -> Option<StoredFst<I, O, Self>>;
}

macro_rules! file_weights {
    ($($weight:ident => $variant:ident),*) => {$(
        impl FileWeight for $weight {
            const ARC_TYPE: ArcType = ArcType::$variant;
        }

        impl Variant for $weight {
            fn wrap<I, O>(fst: StoredFst<I, O, Self>) -> AnyFst<I, O> {
                AnyFst::$variant(fst)
            }

            fn unwrap<I, O>(fst: AnyFst<I, O>) -> Option<StoredFst<I, O, Self>> {
                if let AnyFst::$variant(fst) = fst { Some(fst) } else { None }
            }
        }
    )*};
}

file_weights!(Tropical => Standard, Log => Log, Log64 => Log64);

#[inline(never)]
fn with_costs<I: Label, O: Label, V: Cost, W: Cost>(fst: StoredFst<I, O, V>) -> StoredFst<I, O, W> {
    let (Parts { start, finals, offsets, arcs }, context) = fst.into_parts();
    let cast = |weight: V| W::from_cost(weight.cost());
    let arcs = arcs.into_iter().map(|Arc { input, output, weight, target }| Arc {
        input,
        output,
        weight: cast(weight),
        target,
    });
    let finals = finals.into_iter().map(cast).collect();
    Parts { start, finals, offsets, arcs: arcs.collect() }.into_fst(context)
}
