//! The steps of minimization, and its options.

use super::merge::Survey;
use crate::debug::debug_by_name;
use crate::fst::{Deferred, Property, deferred_fst};
use crate::ops::Toward;
use crate::ops::push::StringOutputFst;
use crate::semiring::Divisible;
use crate::semiring::rounding::check_delta;
use crate::{Error, ErrorKind, Fst, Label, Result, Semiring, StateId, StoredFst};

/// The smallest machine of its kind. See [`minimize`](super::MinimizeOps::minimize).
#[must_use]
pub struct Minimize<F: Fst> {
    inner: F,
    options: Options,
    result: Deferred<F>,
}

debug_by_name!(Minimize<F: Fst>);

#[derive(Clone, Copy)]
struct Options {
    pushes: bool,
    pushes_labels: bool,
    trims: bool,
    toward: Toward,
    allows_nondeterminism: bool,
    delta: f64,
}

impl<F: Fst<Weight: Divisible>> Minimize<F> {
    pub(super) fn new(inner: F) -> Self {
        let options = Options {
            pushes: true,
            pushes_labels: true,
            trims: true,
            toward: Toward::Start,
            allows_nondeterminism: false,
            delta: 1e-6,
        };
        Self { inner, options, result: Default::default() }
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        Self { result: Default::default(), ..self }
    }

    /// Whether to push weights and labels first, as it does by default. Without that they stay where
    /// they are, and the result is minimal only if they were pushed already.
    pub fn push(self, pushes: bool) -> Self {
        self.with(|options| options.pushes = pushes)
    }

    /// Whether output labels stay on their arcs, so that only weights are pushed and each path keeps its
    /// pairs of labels. By default they move.
    pub fn keep_labels(self, keeps: bool) -> Self {
        self.with(|options| options.pushes_labels = !keeps)
    }

    /// Whether to drop the states that lie on no accepting path first, as it does by default.
    pub fn trim(self, trims: bool) -> Self {
        self.with(|options| options.trims = trims)
    }

    /// Which end of its paths the result has its weights at: the start by default. The states are the
    /// same either way.
    pub fn toward(self, toward: Toward) -> Self {
        self.with(|options| options.toward = toward)
    }

    /// Takes a machine that is not deterministic too. The relation stays the same in every semiring,
    /// but a smaller machine may exist.
    pub fn allow_nondeterministic(self, allows: bool) -> Self {
        self.with(|options| options.allows_nondeterminism = allows)
    }

    /// How far apart two weights may be and still count as one: 10⁻⁶ by default. For costs in 32
    /// bits the rounding error of the push is added, up to 8 × 10⁻⁶. Zero asks for equality.
    pub fn delta(self, delta: f64) -> Self {
        self.with(|options| options.delta = delta)
    }
}

deferred_fst!(Minimize, Divisible, |this, fst| minimize(fst, this.options));

/// A machine without twin states. See [`merge_states`](super::MinimizeOps::merge_states).
#[must_use]
pub struct MergeStates<F: Fst> {
    inner: F,
    result: Deferred<F>,
}

debug_by_name!(MergeStates<F: Fst>);

impl<F: Fst> MergeStates<F> {
    pub(super) fn new(inner: F) -> Self {
        Self { inner, result: Default::default() }
    }
}

deferred_fst!(MergeStates, Semiring, |_this, fst| fst.trimmed().merged());

#[inline(never)]
fn minimize<I: Label, O: Label, W: Divisible>(
    fst: StoredFst<I, O, W>,
    options: Options,
) -> Result<StoredFst<I, O, W>> {
    check_delta(options.delta)?;
    let (fst, survey) = if options.trims { fst.trimmed() } else { fst }.sorted_by_labels();
    if !options.allows_nondeterminism && !survey.has_distinct_inputs {
        require_deterministic(&fst)?;
    }
    if !options.pushes {
        return fst.snapped(options.delta).merged_after(survey);
    }
    let is_weighted = !fst.proves(Property::Unweighted);
    let (fst, total) = if is_weighted { fst.canonical(options.delta)? } else { (fst, W::one()) };
    let pushes_labels = options.pushes_labels && !fst.is_acceptor();
    let fst =
        if pushes_labels { merge_transducer(fst, survey)? } else { fst.merged_after(survey)? };
    let fst = fst.with_total(&total)?;
    match options.toward {
        Toward::Finals if is_weighted => fst.pushed(Toward::Finals, false),
        _ => Ok(fst),
    }
}

fn merge_transducer<I: Label, O: Label, W: Semiring>(
    fst: StoredFst<I, O, W>,
    survey: Survey,
) -> Result<StoredFst<I, O, W>> {
    let Some(mut strings) = StringOutputFst::early(&fst, false)? else {
        return fst.merged_after(survey);
    };
    strings.machine = strings.machine.merged()?;
    let fewest = strings.machine.state_count();
    // Spreading strings over arcs copies states, and can cost more than pushing them gained. No
    // machine has fewer than `fewest`, so a second try is made only where it could save much.
    match strings.spread() {
        Ok(pushed) if pushed.state_count() <= fst.state_count().min(fewest + fewest / 32) => {
            Ok(pushed)
        }
        Ok(pushed) => Ok(std::cmp::min_by_key(pushed, fst.merged()?, StoredFst::state_count)),
        Err(error) if matches!(error.kind(), ErrorKind::LimitExceeded { .. }) => fst.merged(),
        Err(error) => Err(error),
    }
}

/// The arcs must be sorted by input. ε counts as a label.
fn require_deterministic<I: Label, O: Label, W: Semiring>(fst: &StoredFst<I, O, W>) -> Result<()> {
    let repeated = |state: StateId| {
        let twins = fst.arcs_of(state).windows(2).find(|pair| pair[0].input == pair[1].input);
        twins.map(|pair| pair[0].input)
    };
    let Some(label) = fst.states().find_map(repeated) else { return Ok(()) };
    let route = fst.start_state().and_then(|s| fst.route(s, &|_| true, &|s| repeated(s).is_some()));
    let route = route.unwrap_or_default();
    let nearest = route.last().map(|arc| arc.target).or(fst.start_state());
    let context = fst.context();
    let prefix = context.input_witness(route.iter().filter_map(|arc| arc.input));
    let label = context.input_witness(nearest.and_then(repeated).unwrap_or(label));
    let hint = "determinize it first, allow a nondeterministic machine, or use `optimize`";
    Err(Error::from(ErrorKind::NotDeterministic { prefix, label }).with_hint(hint))
}
