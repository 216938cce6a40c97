//! The composition of two machines, state pair by state pair.
//!
//! A state's arcs are found by listing those of the side that has fewer, and looking each label up
//! on the other side. Nothing is numbered or remembered here, so the adapter can be shared between
//! threads. A search or a `collect` runs this same code on [numbered](Compose::numbered) operands.
//!
//! Between two matched labels, both sides may take ε arcs, and every interleaving would be a path
//! of its own. The sequence filter allows one: the left side moves first, and then waits.
//!
//! A chain often begins with a query, such as a sentence, whose composition with the next machine
//! is small and full of dead ends. A search [stores that part](Fst::store_query) if it stays in
//! proportion to the query, and is then guided by its distances.

use super::next_labels::LookAheadSets;
use super::side::{LARGEST_QUERY, QUERY_GROWTH, Side, side, stored_size, telling_distances};
use crate::fst::{
    Context, Fanout, Guide, Property, Tape, VisitorOf, checked_times, explore_pruned, hints,
    sort_by_key, stopped_early,
};
use crate::{
    Arc, ArcOf, Flow, Fst, Limit, Limits, Result, Semiring, StateId, Stop, StoredOf, SymbolTable,
};

/// One machine run on another's output. See [`compose`](super::ComposeOps::compose).
#[derive(Clone, Debug)]
#[must_use]
pub struct Compose<A, B> {
    pub(super) left: A,
    pub(super) right: B,
    pub(super) keeps_dead_ends: bool,
}

/// A state of a [`Compose`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ComposeState<A, B> {
    /// The first machine's state.
    pub left: A,
    /// The second machine's state.
    pub right: B,
    turn: Turn,
}

/// Who may take an ε arc. It is as wide as a state's number, so copying a pair reads no padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
enum Turn {
    Either,
    /// The left machine waits for the next matched label.
    RightOnly,
}

type Pair<A, B> = ComposeState<<A as Fst>::State, <B as Fst>::State>;

/// Whose turn it is after an ε arc of the right machine. `None` rules the arc out, because the left
/// machine would wait in a state that it can leave only over ε.
type Filter = Option<Turn>;

impl<A, B> Compose<A, B> {
    /// Whether storing it keeps every state that the start reaches. By default it leaves out plain
    /// dead ends, as [`look_ahead`](Self::look_ahead) does, once it has outgrown its stored operands.
    pub fn keep_dead_ends(self, keeps: bool) -> Self {
        Self { keeps_dead_ends: keeps, ..self }
    }
}

impl<A: Fst, B: Fst<In = A::Out, Weight = A::Weight>> Compose<A, B> {
    pub(super) fn new(left: A, right: B) -> Self {
        Self { left, right, keeps_dead_ends: false }
    }

    /// The same composition for one pass. A lazy operand's state meets many of the other's, so it
    /// is worked out once. For a search, the side that holds the smallest machine may be stored.
    fn numbered(&self, is_search: bool) -> Compose<Side<'_, A>, Side<'_, B>> {
        let below = |other: Option<usize>| if is_search { other.unwrap_or(usize::MAX) } else { 0 };
        let left = side(&self.left, below(stored_size(&self.right)));
        let right = side(&self.right, below(stored_size(&left)));
        Compose::new(left, right)
    }

    #[inline(always)]
    fn move_both(
        left: &ArcOf<A>,
        right: &ArcOf<B>,
        visit: &mut impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let weight = checked_times(&left.weight, &right.weight)?;
        let (input, output) = (left.input, right.output);
        let (left, right) = (left.target.clone(), right.target.clone());
        visit(Arc {
            input,
            output,
            weight,
            target: ComposeState { left, right, turn: Turn::Either },
        })
    }

    /// Visits the arcs that begin with this arc of the left machine.
    #[inline(always)]
    fn follow_left(
        &self,
        state: &Pair<A, B>,
        arc: ArcOf<A>,
        visit: &mut impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if arc.output.is_some() {
            return self.right.arcs_reading(
                &state.right,
                arc.output,
                #[inline(always)]
                |right| Self::move_both(&arc, &right, visit),
            );
        }
        if state.turn == Turn::RightOnly {
            return Ok(());
        }
        let target =
            ComposeState { left: arc.target, right: state.right.clone(), turn: Turn::Either };
        visit(Arc { input: arc.input, output: None, weight: arc.weight, target })
    }

    /// Visits the arcs that end with this arc of the right machine. `filter` is worked out at the
    /// first need.
    #[inline(always)]
    fn follow_right(
        &self,
        state: &Pair<A, B>,
        filter: &mut Option<Filter>,
        arc: ArcOf<B>,
        visit: &mut impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if arc.input.is_some() {
            return self.left.arcs_writing(
                &state.left,
                arc.input,
                #[inline(always)]
                |left| Self::move_both(&left, &arc, visit),
            );
        }
        let known = filter.map_or_else(|| self.filter(state, None), Ok)?;
        let Some(turn) = *filter.insert(known) else { return Ok(()) };
        let target = ComposeState { left: state.left.clone(), right: arc.target, turn };
        visit(Arc { input: None, output: arc.output, weight: arc.weight, target })
    }

    /// `writes` tells whether the left state has an arc that writes ε, and one that writes a label,
    /// if that is known.
    #[inline]
    fn filter(&self, state: &Pair<A, B>, writes: Option<[bool; 2]>) -> Result<Filter> {
        let (left, at) = (&self.left, &state.left);
        let is_matched = |tape| left.fanout(at, tape) == Fanout::Matched;
        if state.turn == Turn::RightOnly || is_matched(Tape::Input) {
            return Ok(Some(Turn::RightOnly));
        }
        let find_epsilon = || stopped_early(left.arcs_writing(at, None, |_| Err(Stop::Early)));
        if !writes.map_or_else(find_epsilon, |writes| Ok(writes[0]))? {
            return Ok(Some(Turn::Either));
        }
        let stop_at_label = |arc: ArcOf<A>| arc.output.map_or(Ok(()), |_| Err(Stop::Early));
        let find_label =
            || Ok(is_matched(Tape::Output) || stopped_early(left.arcs(at, stop_at_label))?);
        let writes_label: Result<bool> = writes.map_or_else(find_label, |writes| Ok(writes[1]));
        let can_wait = writes_label? || !left.final_weight(at)?.is_zero();
        Ok(can_wait.then_some(Turn::RightOnly))
    }

    fn right_epsilons(
        &self,
        state: &Pair<A, B>,
        mut filter: Option<Filter>,
        visit: &mut impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        self.right.arcs_reading(&state.right, None, |arc| match arc.input {
            None => self.follow_right(state, &mut filter, arc, visit),
            Some(_) => Ok(()),
        })
    }

    fn left_epsilons(
        &self,
        state: &Pair<A, B>,
        visit: &mut impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if state.turn == Turn::RightOnly {
            return Ok(());
        }
        self.left.arcs_writing(&state.left, None, |arc| match arc.output {
            None => self.follow_left(state, arc, visit),
            Some(_) => Ok(()),
        })
    }

    fn list_left(&self, state: &Pair<A, B>, visit: &mut impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let mut writes = [false; 2];
        self.left.arcs(
            &state.left,
            #[inline(always)]
            |arc| {
                writes[usize::from(arc.output.is_some())] = true;
                self.follow_left(state, arc, visit)
            },
        )?;
        match self.filter(state, Some(writes))? {
            None => Ok(()),
            allowed => self.right_epsilons(state, Some(allowed), visit),
        }
    }

    fn list_right(&self, state: &Pair<A, B>, visit: &mut impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        self.left_epsilons(state, visit)?;
        let mut filter = None;
        self.right.arcs(
            &state.right,
            #[inline(always)]
            |arc| self.follow_right(state, &mut filter, arc, visit),
        )
    }

    /// Lists each side once, where a look-up on either would be a scan.
    fn list_both(&self, state: &Pair<A, B>, visit: &mut impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        let (mut lefts, mut filter) = (self.left.arc_list(&state.left)?, None);
        sort_by_key(&mut lefts, |arc| arc.output);
        let writing = |label| {
            let first = lefts.partition_point(|arc| arc.output < label);
            lefts[first..].iter().take_while(move |arc| arc.output == label)
        };
        writing(None).try_for_each(|arc| self.follow_left(state, arc.clone(), visit))?;
        self.right.arcs(&state.right, |right| match right.input {
            None => self.follow_right(state, &mut filter, right, visit),
            label => writing(label).try_for_each(|left| Self::move_both(left, &right, visit)),
        })
    }

    /// The look-ups in a huge state miss the cache, and would do so one after another.
    #[inline(never)]
    fn prefetch_matches(&self, state: &Pair<A, B>) -> Option<()> {
        let (left, at_left) = (self.left.stored_arcs()?, self.left.state_index(&state.left)?);
        let (right, at_right) = (self.right.stored_arcs()?, self.right.state_index(&state.right)?);
        let (lefts, rights) =
            (left.arcs_of(at_left as StateId), right.arcs_of(at_right as StateId));
        if lefts.len() <= rights.len() {
            right.prefetch_arcs((at_right, Tape::Input), lefts.iter().map(|arc| arc.output));
        } else {
            left.prefetch_arcs((at_left, Tape::Output), rights.iter().map(|arc| arc.input));
        }
        Some(())
    }

    fn list(&self, state: &Pair<A, B>, visit: &mut impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        use Fanout::{Indexed, Matched, Scanned};
        let left = self.left.fanout(&state.left, Tape::Output);
        if let Indexed(..=1) = left {
            return self.list_left(state, visit);
        }
        let right = self.right.fanout(&state.right, Tape::Input);
        if let (Indexed(4096..), _) | (_, Indexed(4096..)) = (left, right) {
            self.prefetch_matches(state);
        }
        match (left, right) {
            (Indexed(left), Indexed(right)) if left <= right => self.list_left(state, visit),
            (_, Matched) | (Scanned, Indexed(_)) => self.list_left(state, visit),
            (Matched | Indexed(_), _) => self.list_right(state, visit),
            (Scanned, Scanned) => self.list_both(state, visit),
        }
    }

    /// Stores it, and leaves out dead ends once it has `prune_from` states.
    pub(super) fn store(&self, prune_from: usize) -> Result<StoredOf<Self>> {
        self.numbered(false).store_numbered(self.context(), prune_from)
    }

    #[inline(never)]
    fn store_numbered(&self, context: Context, prune_from: usize) -> Result<StoredOf<Self>>
    where
        A: Fst<State = StateId>,
        B: Fst<State = StateId>,
    {
        let mut sets = LookAheadSets::new(&context.limits);
        explore_pruned(self, context, prune_from, &mut |to| {
            sets.may_go_on((&self.left, to.left), (&self.right, to.right))
        })
    }
}

impl<A: Fst, B: Fst<In = A::Out, Weight = A::Weight>> Fst for Compose<A, B> {
    type In = A::In;
    type Out = B::Out;
    type Weight = A::Weight;
    type State = Pair<A, B>;

    hints!(|this| this => context: own, fanout: own, numbering: own, proves: own, storage: own,
        guide: own, search: own);

    fn start(&self) -> Result<Option<Self::State>> {
        let (left, right) = (self.left.context(), self.right.context());
        SymbolTable::merge(&left.output_symbols, &right.input_symbols)?;
        let starts = self.left.start()?.zip(self.right.start()?);
        Ok(starts.map(|(left, right)| ComposeState { left, right, turn: Turn::Either }))
    }

    #[inline]
    fn final_weight(&self, state: &Self::State) -> Result<A::Weight> {
        match self.left.final_weight(&state.left)? {
            left if left.is_zero() => Ok(left),
            left => checked_times(&left, &self.right.final_weight(&state.right)?),
        }
    }

    #[inline]
    fn arcs(&self, state: &Self::State, mut visit: impl FnMut(ArcOf<Self>) -> Flow) -> Flow {
        // In a longer chain the visitor's type is hidden, or the code would multiply at each link.
        if const { size_of::<Self::State>() <= 12 } {
            self.list(state, &mut visit)
        } else {
            self.list(state, &mut (&mut visit as VisitorOf<'_, Self>))
        }
    }

    fn arcs_reading(
        &self,
        state: &Self::State,
        label: Option<A::In>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        let visit = &mut (&mut visit as VisitorOf<'_, Self>);
        self.left.arcs_reading(&state.left, label, |arc| self.follow_left(state, arc, visit))?;
        if label.is_none() { self.right_epsilons(state, None, visit) } else { Ok(()) }
    }

    fn arcs_writing(
        &self,
        state: &Self::State,
        label: Option<B::Out>,
        mut visit: impl FnMut(ArcOf<Self>) -> Flow,
    ) -> Flow {
        if self.right.fanout(&state.right, Tape::Input) == Fanout::Matched {
            let keep =
                &mut |arc: ArcOf<Self>| if arc.output == label { visit(arc) } else { Ok(()) };
            return self.list(state, &mut (keep as VisitorOf<'_, Self>));
        }
        let (visit, mut filter) = (&mut (&mut visit as VisitorOf<'_, Self>), None);
        if label.is_none() {
            self.left_epsilons(state, visit)?;
        }
        let follow = |arc| self.follow_right(state, &mut filter, arc, visit);
        self.right.arcs_writing(&state.right, label, follow)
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

    /// The larger machine's states have the fewest partners, so they come first.
    #[inline(always)]
    fn state_pair(&self, state: &Self::State) -> Option<[u32; 2]> {
        let (left, right) =
            (self.left.state_index(&state.left)?, self.right.state_index(&state.right)?);
        let is_left_larger = self.left.stored_arcs().map(|fst| fst.state_count())
            >= self.right.stored_arcs().map(|fst| fst.state_count());
        let (major, minor) = if is_left_larger { (left, right) } else { (right, left) };
        let minor = u32::try_from(minor).ok().filter(|&minor| minor < u32::MAX / 2)?;
        Some([u32::try_from(major).ok()?, 2 * minor + state.turn as u32])
    }

    #[inline(always)]
    fn prefetch_state(&self, state: &Self::State) {
        self.left.prefetch_state(&state.left);
        self.right.prefetch_state(&state.right);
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
        let limits = left.limits.or(&right.limits);
        Context { output_symbols: right.output_symbols, limits, ..left }
    }

    fn to_stored(&self) -> Result<StoredOf<Self>> {
        // A composition that stays within the size of its machines has few dead ends to spare.
        self.store(match (self.left.stored_arcs(), self.right.stored_arcs()) {
            (Some(left), Some(right)) if !self.keeps_dead_ends => {
                2 * (left.state_count() + right.state_count()) + 4096
            }
            _ => usize::MAX,
        })
    }

    fn for_search(&self) -> impl Fst<In = A::In, Out = B::Out, Weight = A::Weight> {
        self.numbered(true)
    }

    fn store_query(&self, most: usize) -> Option<StoredOf<Self>> {
        if most == 0 {
            return None;
        }
        let both = Compose::new(side(&self.left, most), side(&self.right, most));
        // An operand that had to be stored has passed for a query already.
        let size = |side: Option<usize>, is_given: bool| {
            side.map(|size| if size < most || !is_given { size } else { usize::MAX })
        };
        let left = size(stored_size(&both.left), self.left.stored_arcs().is_some())?;
        let right = size(stored_size(&both.right), self.right.stored_arcs().is_some())?;
        let query = Some(left.min(right)).filter(|&size| size <= LARGEST_QUERY)?;
        // The work is bounded, and a watcher's request to stop would be lost with the error.
        let limits = self.context().limits;
        let arcs =
            limits.get(Limit::Arcs).min(limits.get(Limit::States)).min(QUERY_GROWTH * (query + 1));
        let brief = Context { limits: Limits::new().with(Limit::Arcs, arcs), ..Context::default() };
        // A search meets any error itself, if it gets that far.
        let stored = explore_pruned(&both, brief, usize::MAX, &mut |_| Ok(true)).ok()?;
        let (is_live, (mut parts, _)) = (stored.coaccessible(), stored.into_parts());
        parts.retain_arcs_from(0, |arc| is_live[arc.target as usize]);
        Some(parts.into_fst(self.context()))
    }

    /// The guide of the smaller stored machine, which gets to its end no cheaper than it would alone.
    fn search_guide(&self, work: usize) -> Result<Option<Guide<'_, Self>>> {
        let [left, right] = [stored_size(&self.left), stored_size(&self.right)]
            .map(|size| size.unwrap_or(usize::MAX));
        let distances = match (self.left.stored_arcs(), self.right.stored_arcs()) {
            _ if left.min(right) > LARGEST_QUERY.max(work) => None,
            (Some(fst), _) if left <= right => telling_distances(fst)?,
            (_, Some(fst)) => telling_distances(fst)?,
            _ => None,
        };
        let Some(distances) = distances else { return Ok(None) };
        Ok(Some(Box::new(move |state| {
            let index = if left <= right {
                self.left.state_index(&state.left)
            } else {
                self.right.state_index(&state.right)
            };
            index.map_or_else(A::Weight::one, |index| distances[index].clone())
        })))
    }
}
