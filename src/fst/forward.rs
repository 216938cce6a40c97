//! Lets an adapter hand methods on to the machine that it wraps.

use super::Fst;

/// Implements the named methods of [`Fst`] by calling them on `inner`, which has the same states.
macro_rules! forward {
    (|$this:ident| $inner:expr => $($method:ident),+ $(,)?) => {
        $($crate::fst::forward!(@$method $this $inner);)+
    };
    (@start $this:ident $inner:expr) => {
        #[inline]
        fn start(&self) -> $crate::Result<Option<Self::State>> {
            let $this = self;
            $inner.start()
        }
    };
    (@final_weight $this:ident $inner:expr) => {
        #[inline]
        fn final_weight(&self, state: &Self::State) -> $crate::Result<Self::Weight> {
            let $this = self;
            $inner.final_weight(state)
        }
    };
    (@arcs $this:ident $inner:expr) => {
        $crate::fst::forward!(@visit arcs() |$this, state, visit| $inner, state, visit);
    };
    (@arcs_reading $this:ident $inner:expr) => {
        $crate::fst::forward!(@visit arcs_reading(label: In) |$this, state, visit| $inner, state, visit);
    };
    (@arcs_writing $this:ident $inner:expr) => {
        $crate::fst::forward!(@visit arcs_writing(label: Out) |$this, state, visit| $inner, state, visit);
    };
    (
        @visit $method:ident($($label:ident: $tape:ident)?)
        |$this:ident, $state:ident, $visit:ident| $inner:expr, $inner_state:expr, $visitor:expr
    ) => {
        #[inline]
        fn $method(
            &self,
            $state: &Self::State,
            $($label: Option<Self::$tape>,)?
            $visit: impl FnMut($crate::ArcOf<Self>) -> $crate::Flow,
        ) -> $crate::Flow {
            let $this = self;
            $inner.$method($inner_state, $($label,)? $visitor)
        }
    };
    (@fanout $this:ident $inner:expr) => {
        #[inline]
        fn fanout(&self, state: &Self::State, tape: $crate::fst::Tape) -> $crate::fst::Fanout {
            let $this = self;
            $inner.fanout(state, tape)
        }
    };
    (@state_index $this:ident $inner:expr) => {
        #[inline]
        fn state_index(&self, state: &Self::State) -> Option<usize> {
            let $this = self;
            $inner.state_index(state)
        }
    };
    (@proves $this:ident $inner:expr) => {
        fn proves(&self, property: $crate::fst::Property) -> bool {
            let $this = self;
            $inner.proves(property)
        }
    };
    (@context $this:ident $inner:expr) => {
        fn context(&self) -> $crate::fst::Context {
            let $this = self;
            $inner.context()
        }
    };
    (@to_stored $this:ident $inner:expr) => {
        fn to_stored(&self) -> $crate::Result<$crate::StoredOf<Self>> {
            let $this = self;
            $inner.to_stored()
        }
    };
    (@as_stored $this:ident $inner:expr) => {
        #[inline]
        fn as_stored(&self) -> Option<&$crate::StoredOf<Self>> {
            let $this = self;
            $inner.as_stored()
        }
    };
}
pub(crate) use forward;

/// Implements the three visits by the same ones on `inner`, with another state and another visitor.
macro_rules! forward_visits {
    ($($rule:tt)*) => {
        $crate::fst::forward!(@visit arcs() $($rule)*);
        $crate::fst::forward!(@visit arcs_reading(label: In) $($rule)*);
        $crate::fst::forward!(@visit arcs_writing(label: Out) $($rule)*);
    };
}
pub(crate) use forward_visits;

macro_rules! pointers_are_machines {
    ($($pointer:ty),*) => {$(
        impl<F: Fst> Fst for $pointer {
            type In = F::In;
            type Out = F::Out;
            type Weight = F::Weight;
            type State = F::State;

            forward!(|this| **this => start, final_weight, arcs, arcs_reading, arcs_writing);
            forward!(|this| **this => fanout, state_index, proves, context, as_stored, to_stored);
        }
    )*};
}

pointers_are_machines!(&F, Box<F>, std::rc::Rc<F>, std::sync::Arc<F>);
