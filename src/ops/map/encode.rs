//! Hides an arc's labels, and perhaps its weight, in one label.

use super::each::map_stored;
use super::encoder::{CodeTable, Encoder, Meaning};
use super::super_final::add_final_state;
use crate::fst::{Context, Property};
use crate::{Arc, ArcOf, Flow, Fst, Id, Label, Result, Semiring, StoredOf};

/// A machine that reads codes, and writes labels `O`. See [`encode`](super::MapOps::encode).
///
/// Its state `None` is where the arcs end that stand for final weights.
#[derive(Clone, Debug)]
#[must_use]
pub struct Encode<F: Fst, O = Id> {
    inner: F,
    encoder: Encoder<F::In, F::Out, F::Weight>,
    rule: Rule<F::Out, O>,
    symbols_agree: Result<()>,
}

#[derive(Clone, Debug)]
struct Rule<Old, New> {
    takes_weights: bool,
    takes_output: bool,
    /// The new output label, from the code and the old one.
    output: fn(Option<Id>, Option<Old>) -> Option<New>,
}

impl<Old: Label, New> Rule<Old, New> {
    #[inline]
    fn encode<I: Label, W: Semiring, S>(
        &self,
        table: &mut CodeTable<I, Old, W>,
        arc: Arc<I, Old, W, S>,
        is_ending: bool,
    ) -> Arc<Id, New, W, S> {
        let Arc { input, output, weight, target } = arc;
        // An arc of weight zero is no way at all, and must not become one.
        let hides_weight = self.takes_weights && !weight.is_zero();
        let (hidden, weight) = if hides_weight { (weight, W::one()) } else { (W::one(), weight) };
        let hidden_output = output.filter(|_| self.takes_output);
        let code = table.code(Meaning { input, output: hidden_output, weight: hidden, is_ending });
        Arc { input: code, output: (self.output)(code, output), weight, target }
    }
}

impl<F: Fst, O> Encode<F, O> {
    pub(super) fn new(
        inner: F,
        encoder: &Encoder<F::In, F::Out, F::Weight>,
        takes_output: bool,
        output: fn(Option<Id>, Option<F::Out>) -> Option<O>,
    ) -> Self {
        let context = inner.context();
        let symbols_agree = encoder.table().remember_symbols(&context);
        let rule = Rule { takes_weights: encoder.takes_weights, takes_output, output };
        Self { inner, encoder: encoder.clone(), rule, symbols_agree }
    }
}

impl<F: Fst, O: Label> Fst for Encode<F, O> {
    type In = Id;
    type Out = O;
    type Weight = F::Weight;
    type State = Option<F::State>;

    fn start(&self) -> Result<Option<Self::State>> {
        self.symbols_agree.clone()?;
        Ok(self.inner.start()?.map(Some))
    }

    fn final_weight(&self, state: &Self::State) -> Result<F::Weight> {
        match state {
            None => Ok(F::Weight::one()),
            Some(_) if self.rule.takes_weights => Ok(F::Weight::zero()),
            Some(state) => self.inner.final_weight(state),
        }
    }

    fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let Some(state) = state else { return Ok(()) };
        let encode = |arc, is_ending| self.rule.encode(&mut self.encoder.table(), arc, is_ending);
        self.inner.arcs(state, |arc| visit(encode(arc.map_target(Some), false)))?;
        if self.rule.takes_weights {
            let ending = self.inner.final_weight(state)?;
            if !ending.is_zero() {
                visit(encode(Arc::new(None, None, ending, None), true))?;
            }
        }
        Ok(())
    }

    fn proves(&self, property: Property) -> bool {
        match property {
            Property::NoEpsilon | Property::NoInputEpsilon => true,
            Property::NoOutputEpsilon => self.rule.takes_output,
            _ => property.is_about_weights() && self.inner.proves(property),
        }
    }

    fn context(&self) -> Context {
        let Context { output_symbols, limits, .. } = self.inner.context();
        let output_symbols = output_symbols.filter(|_| !self.rule.takes_output);
        Context { output_symbols, limits, ..Context::default() }
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        let context = self.context();
        self.symbols_agree.clone()?;
        let mut fst = self.inner.to_stored()?;
        let added = fst.states().end;
        if self.rule.takes_weights {
            fst = add_final_state(&fst);
        }
        let mut table = self.encoder.table();
        let encode = |arc: Arc<_, _, _>| {
            let is_ending = arc.target == added;
            Ok(self.rule.encode(&mut table, arc, is_ending))
        };
        map_stored(fst, context, encode, Ok)
    }
}
