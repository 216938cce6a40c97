//! Walks two deterministic acceptors side by side.

use itertools::{EitherOrBoth, Itertools};

use crate::fst::table::Interner;
use crate::ops::determinize::normalize_pair;
use crate::semiring::Divisible;
use crate::{Id, Limit, Limits, Result, Semiring, StateId, StoredFst};

/// A trim acceptor without ε, whose states each have their labels in rising order.
pub(super) type Deterministic<W> = StoredFst<Id, Id, W>;

/// How a pair of states was first reached.
struct Arrival<W> {
    parent: usize,
    label: Option<Id>,
    /// The weights of both paths, with what they have in common taken out.
    balance: [W; 2],
}

/// A string whose two weights are further apart than `delta`.
///
/// Equal machines reach a pair of states with one balance, whatever the way there. So no weight
/// needs pushing, and a cycle whose sum diverges does no harm.
pub(super) fn difference<W: Divisible>(
    machines: [&Deterministic<W>; 2],
    delta: f64,
    limits: &Limits,
) -> Result<Option<Vec<Id>>> {
    let ending = |side: usize, state: StateId| {
        let fst = machines[side];
        let route = fst.route(state, &|_| true, &|state| !fst.final_of(state).is_zero());
        route.into_iter().flatten().flat_map(|arc| arc.input).collect_vec()
    };
    let starts = match machines.map(StoredFst::start_state) {
        [Some(first), Some(second)] => [first, second],
        [Some(start), None] => return Ok(Some(ending(0, start))),
        [None, start] => return Ok(start.map(|start| ending(1, start))),
    };
    let mut pairs = Interner::default();
    pairs.intern(starts);
    let mut arrivals = vec![Arrival { parent: 0, label: None, balance: [W::one(), W::one()] }];
    let way_to = |arrivals: &[Arrival<W>], pair: usize| {
        let back = std::iter::successors(Some(pair), |&pair| Some(arrivals[pair].parent));
        let mut labels = back.map_while(|pair| arrivals[pair].label).collect_vec();
        labels.reverse();
        labels
    };
    for pair in 0.. {
        let Some(&states) = pairs.values().get(pair) else { break };
        limits.check(Limit::States, arrivals.len())?;
        limits.tick(pair)?;
        let balance = arrivals[pair].balance.clone();
        let ends = [0, 1].map(|side| balance[side].times(machines[side].final_of(states[side])));
        if differ(&ends, delta) {
            return Ok(Some(way_to(&arrivals, pair)));
        }
        let [firsts, seconds] = [0, 1].map(|side| machines[side].arcs_of(states[side]).iter());
        for arcs in firsts.merge_join_by(seconds, |a, b| a.input.cmp(&b.input)) {
            let EitherOrBoth::Both(first, second) = arcs else {
                let (side, arc) = (usize::from(arcs.is_right()), arcs.into_left());
                let label = Vec::from_iter(arc.input);
                return Ok(Some(
                    [way_to(&arrivals, pair), label, ending(side, arc.target)].concat(),
                ));
            };
            let balance =
                normalize_pair([balance[0].times(&first.weight), balance[1].times(&second.weight)]);
            let next = pairs.intern([first.target, second.target]) as usize;
            let Some(known) = arrivals.get(next) else {
                arrivals.push(Arrival { parent: pair, label: first.input, balance });
                continue;
            };
            if (0..2).all(|side| known.balance[side].is_close(&balance[side], delta)) {
                continue;
            }
            // One ending cannot make up for both balances.
            let this_way = [way_to(&arrivals, pair), Vec::from_iter(first.input)].concat();
            for prefix in [way_to(&arrivals, next), this_way] {
                let string = [prefix, ending(0, first.target)].concat();
                if differ(&machines.map(|fst| weight_of(fst, &string)), delta) {
                    return Ok(Some(string));
                }
            }
        }
    }
    Ok(None)
}

/// A string that one machine alone accepts differs, however small its weight.
pub(super) fn differ<W: Semiring>([first, second]: &[W; 2], delta: f64) -> bool {
    first.is_zero() != second.is_zero() || !first.is_close(second, delta)
}

fn weight_of<W: Divisible>(fst: &Deterministic<W>, string: &[Id]) -> W {
    let walk = fst.start_state().and_then(|start| {
        string.iter().try_fold((start, W::one()), |(state, weight), &label| {
            let arcs = fst.arcs_of(state);
            let arc = &arcs[arcs.binary_search_by_key(&Some(label), |arc| arc.input).ok()?];
            Some((arc.target, weight.times(&arc.weight)))
        })
    });
    walk.map_or_else(W::zero, |(state, weight)| weight.times(fst.final_of(state)))
}
