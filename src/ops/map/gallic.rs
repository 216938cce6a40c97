//! Moves the output tape into the weights, and back.

use std::marker::PhantomData;

use super::each::map_each_arc;
use super::factor::FactorWeights;
use crate::debug::debug_by_name;
use crate::fst::{Fanout, Property, Tape, forward};
use crate::semiring::GallicWeight;
use crate::{Error, Fst, Result};

/// An acceptor whose weights `G` hold the outputs. See [`to_gallic`](super::MapOps::to_gallic).
#[derive(Clone, Debug)]
#[must_use]
pub struct ToGallic<F, G> {
    pub(super) inner: F,
    pub(super) weights: PhantomData<G>,
}

impl<F: Fst, G: GallicWeight<Label = F::Out, Weight = F::Weight>> Fst for ToGallic<F, G> {
    type In = F::In;
    type Out = F::In;
    type Weight = G;
    type State = F::State;

    map_each_arc!(
        |this, arc| {
            let (input, output) = (arc.input, arc.output);
            arc.labelled(input, input).reweighed(|weight| G::of_arc(output, weight))
        },
        |weight| G::of_arc(None, weight),
        lookup arcs_reading(In) = arcs_reading,
        lookup arcs_writing(Out) = arcs_reading,
    );
    forward!(|this| this.inner => context);

    fn fanout(&self, state: &F::State, _tape: Tape) -> Fanout {
        self.inner.fanout(state, Tape::Input)
    }

    fn proves(&self, property: Property) -> bool {
        property.is_about_epsilon() && self.inner.proves(Property::NoInputEpsilon)
    }
}

/// The transducer that Gallic weights stand for. See [`from_gallic`](super::MapOps::from_gallic).
#[must_use]
pub struct FromGallic<F: Fst> {
    inner: FactorWeights<F>,
}

debug_by_name!(FromGallic<F: Fst>);

impl<F: Fst<Weight: GallicWeight>> FromGallic<F> {
    pub(super) fn new(inner: F) -> Self {
        let writes_nothing = |weight: &F::Weight| matches!(weight.to_arc(), Some((None, _)));
        Self { inner: FactorWeights::new(inner, writes_nothing) }
    }
}

fn unpack<G: GallicWeight>(weight: &G) -> Result<(Option<G::Label>, G::Weight)> {
    weight.to_arc().ok_or_else(|| {
        Error::invalid(format!("the weight {weight:?} is a sum of outputs that differ"))
            .with_hint("a machine that is not functional needs `GallicSet` weights")
    })
}

impl<F: Fst<Weight = G>, G: GallicWeight> Fst for FromGallic<F> {
    type In = F::In;
    type Out = G::Label;
    type Weight = G::Weight;
    type State = <FactorWeights<F> as Fst>::State;

    map_each_arc!(
        |this, arc| {
            let (input, (output, weight)) = (arc.input, unpack(&arc.weight)?);
            arc.labelled(input, output).reweighed(|_| weight)
        },
        |weight| unpack(&weight)?.1,
        lookup arcs_reading(In) = arcs_reading,
    );
    forward!(|this| this.inner => fanout, context);
}
