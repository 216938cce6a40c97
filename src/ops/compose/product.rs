//! The composition of two machines, state pair by state pair.

use crate::fst::{Context, Fanout, Property, Tape, VisitorOf, explore, stopped_early};
use crate::{Arc, ArcOf, Flow, Fst, Result, Semiring, Stop, StoredOf, SymbolTable};

/// One machine run on another's output. See [`compose`](super::ComposeOps::compose).
#[derive(Clone, Debug)]
#[must_use]
pub struct Compose<A, B> {
    pub(super) left: A,
    pub(super) right: B,
}

/// A state of a [`Compose`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ComposeState<A, B> {
    /// The first machine's state.
    pub left: A,
    /// The second machine's state.
    pub right: B,
    /// Between two matched labels, the left machine takes its ε arcs first and the right one
    /// second, so that each pair of paths is built once. This says that the left's turn is over.
    pub(super) left_waits: bool,
}

type Pair<A, B> = ComposeState<<A as Fst>::State, <B as Fst>::State>;

impl<A: Fst, B: Fst<In = A::Out, Weight = A::Weight>> Compose<A, B> {
    pub(super) fn new(left: A, right: B) -> Self {
        Self { left, right }
    }

    #[inline]
    fn both_move(left: &ArcOf<A>, right: &ArcOf<B>) -> ArcOf<Self> {
        let target = ComposeState {
            left: left.target.clone(),
            right: right.target.clone(),
            left_waits: false,
        };
        Arc {
            input: left.input,
            output: right.output,
            weight: left.weight.times(&right.weight),
            target,
        }
    }

    /// Visits the arcs that begin with this arc of the left machine.
    #[inline]
    fn follow_left(&self, state: &Pair<A, B>, arc: ArcOf<A>, visit: VisitorOf<'_, Self>) -> Flow {
        if arc.output.is_some() {
            return self.right.arcs_reading(&state.right, arc.output, |right| {
                visit(Self::both_move(&arc, &right))
            });
        }
        if state.left_waits {
            return Ok(());
        }
        let target =
            ComposeState { left: arc.target, right: state.right.clone(), left_waits: false };
        visit(Arc { input: arc.input, output: None, weight: arc.weight, target })
    }

    /// Visits the arcs that end with this arc of the right machine.
    #[inline]
    fn follow_right(&self, state: &Pair<A, B>, arc: ArcOf<B>, visit: VisitorOf<'_, Self>) -> Flow {
        if arc.input.is_some() {
            return self
                .left
                .arcs_writing(&state.left, arc.input, |left| visit(Self::both_move(&left, &arc)));
        }
        let left_waits = state.left_waits || self.left_can_move_alone(&state.left)?;
        if left_waits && !state.left_waits && self.left_must_move_alone(&state.left)? {
            return Ok(());
        }
        let target = ComposeState { left: state.left.clone(), right: arc.target, left_waits };
        visit(Arc { input: None, output: arc.output, weight: arc.weight, target })
    }

    fn left_can_move_alone(&self, state: &A::State) -> Result<bool> {
        if self.left.fanout(state, Tape::Input) == Fanout::Matched {
            return Ok(true);
        }
        stopped_early(self.left.arcs_writing(state, None, |_| Err(Stop::Early)))
    }

    /// Whether waiting would be a dead end, because the state is not final and writes nothing.
    fn left_must_move_alone(&self, state: &A::State) -> Result<bool> {
        let is_listed = |tape| self.left.fanout(state, tape) != Fanout::Matched;
        let stop_at_label = |arc: ArcOf<A>| arc.output.map_or(Ok(()), |_| Err(Stop::Early));
        Ok(is_listed(Tape::Input)
            && is_listed(Tape::Output)
            && self.left.final_weight(state)?.is_zero()
            && !stopped_early(self.left.arcs(state, stop_at_label))?)
    }

    fn list_left(&self, state: &Pair<A, B>, visit: VisitorOf<'_, Self>) -> Flow {
        self.left.arcs(&state.left, |arc| self.follow_left(state, arc, visit))?;
        self.right.arcs_reading(&state.right, None, |arc| self.follow_right(state, arc, visit))
    }

    fn list_right(&self, state: &Pair<A, B>, visit: VisitorOf<'_, Self>) -> Flow {
        self.left.arcs_writing(&state.left, None, |arc| self.follow_left(state, arc, visit))?;
        self.right.arcs(&state.right, |arc| self.follow_right(state, arc, visit))
    }

    /// Lists each side once, where a look-up on either would be a scan.
    fn list_both(&self, state: &Pair<A, B>, visit: VisitorOf<'_, Self>) -> Flow {
        let mut lefts = self.left.arc_list(&state.left)?;
        lefts.sort_by_key(|arc| arc.output);
        let writing = |label| {
            let first = lefts.partition_point(|arc| arc.output < label);
            lefts[first..].iter().take_while(move |arc| arc.output == label)
        };
        writing(None).try_for_each(|arc| self.follow_left(state, arc.clone(), visit))?;
        self.right.arcs(&state.right, |right| match right.input {
            None => self.follow_right(state, right, visit),
            label => writing(label).try_for_each(|left| visit(Self::both_move(left, &right))),
        })
    }
}

impl<A: Fst, B: Fst<In = A::Out, Weight = A::Weight>> Fst for Compose<A, B> {
    type In = A::In;
    type Out = B::Out;
    type Weight = A::Weight;
    type State = Pair<A, B>;

    fn start(&self) -> Result<Option<Self::State>> {
        SymbolTable::merge(
            &self.left.context().output_symbols,
            &self.right.context().input_symbols,
        )?;
        let starts = self.left.start()?.zip(self.right.start()?);
        Ok(starts.map(|(left, right)| ComposeState { left, right, left_waits: false }))
    }

    #[inline]
    fn final_weight(&self, state: &Self::State) -> Result<A::Weight> {
        let left = self.left.final_weight(&state.left)?;
        if left.is_zero() {
            Ok(left)
        } else {
            Ok(left.times(&self.right.final_weight(&state.right)?))
        }
    }

    fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        use Fanout::{Indexed, Matched, Scanned};
        let left = self.left.fanout(&state.left, Tape::Output);
        match (left, self.right.fanout(&state.right, Tape::Input)) {
            (Indexed(left), Indexed(right)) if left <= right => self.list_left(state, &mut visit),
            (_, Matched) | (Scanned, Indexed(_)) => self.list_left(state, &mut visit),
            (Matched | Indexed(_), _) => self.list_right(state, &mut visit),
            (Scanned, Scanned) => self.list_both(state, &mut visit),
        }
    }

    fn arcs_reading(
        &self,
        state: &Self::State,
        label: Option<A::In>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.left
            .arcs_reading(&state.left, label, |arc| self.follow_left(state, arc, &mut visit))?;
        if label.is_some() {
            return Ok(());
        }
        self.right.arcs_reading(&state.right, None, |arc| self.follow_right(state, arc, &mut visit))
    }

    fn arcs_writing(
        &self,
        state: &Self::State,
        label: Option<B::Out>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if self.right.fanout(&state.right, Tape::Input) == Fanout::Matched {
            return self.arcs(state, |arc| if arc.output == label { visit(arc) } else { Ok(()) });
        }
        if label.is_none() {
            self.left
                .arcs_writing(&state.left, None, |arc| self.follow_left(state, arc, &mut visit))?;
        }
        self.right
            .arcs_writing(&state.right, label, |arc| self.follow_right(state, arc, &mut visit))
    }

    fn fanout(&self, state: &Self::State, tape: Tape) -> Fanout {
        use Fanout::{Indexed, Matched, Scanned};
        let (left, right) =
            (self.left.fanout(&state.left, tape), self.right.fanout(&state.right, tape));
        // A look-up begins on the machine that owns the tape, and goes on in the other.
        let (outer, inner) = if tape == Tape::Input { (left, right) } else { (right, left) };
        match (outer, inner) {
            (Matched, _) => Matched,
            (Indexed(outer), Indexed(inner)) => Indexed(outer.max(inner)),
            (Indexed(outer), Matched) => Indexed(outer),
            (Indexed(_) | Scanned, _) => Scanned,
        }
    }

    fn proves(&self, property: Property) -> bool {
        let both = |property| self.left.proves(property) && self.right.proves(property);
        match property {
            Property::NoEpsilon => {
                both(Property::NoInputEpsilon) || both(Property::NoOutputEpsilon)
            }
            _ => both(property),
        }
    }

    fn context(&self) -> Context {
        let (left, right) = (self.left.context(), self.right.context());
        Context {
            output_symbols: right.output_symbols,
            limits: left.limits.or(&right.limits),
            ..left
        }
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        let (Some(left), Some(right)) = (self.left.as_stored(), self.right.as_stored()) else {
            return explore(self);
        };
        self.start()?;
        // A composition that stays within the size of its machines has few dead ends to spare.
        let look_ahead_from = 2 * (left.state_count() + right.state_count()) + 4096;
        super::eager::composed(left, right, self.context(), look_ahead_from)
    }
}
