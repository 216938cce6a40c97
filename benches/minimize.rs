//! Minimization, pushing, ε-removal and the searches, each at two sizes that are ten times apart.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use lazyfst::fst::Tape;
use lazyfst::ops::Toward;
use lazyfst::prelude::*;
use lazyfst::search::Distance;
use lazyfst::semiring::Cost;

type Machine<W = Tropical> = StoredFst<u32, u32, W>;

const SIZES: [u32; 2] = [10_000, 100_000];

/// A random tree, as a word list makes.
fn trie(size: u32) -> Machine {
    let (rng, mut builder) = (&mut Rng::with_seed(1), Builder::new());
    let mut children = vec![0; size as usize];
    for state in 1..size {
        let parent = if rng.u8(..4) == 0 { rng.u32(..state) } else { state - 1 };
        children[parent as usize] += 1;
        let label = children[parent as usize];
        builder.arc(parent, label, label, Tropical::one(), state);
    }
    for leaf in (0..size).filter(|&state| children[state as usize] == 0) {
        builder.final_weight(leaf, Tropical::one());
    }
    builder.start(0);
    builder.build()
}

/// A deterministic transducer that is one large component. Each state has a twin, and with
/// `epsilons` every eighth has an ε arc too.
fn tangle<W: Cost>(size: u32, epsilons: bool) -> Machine<W> {
    let (rng, mut builder) = (&mut Rng::with_seed(2), Builder::new());
    for pair in 0..size / 2 {
        let targets = [(pair + 1) % (size / 2), rng.u32(..size / 2), rng.u32(..size / 2)];
        for (target, input) in targets.into_iter().zip(1..) {
            let (output, weight) =
                (rng.bool().then(|| rng.u32(1..4)), W::from_cost(1.0 + rng.f64()));
            let is_blank = epsilons && input == 3 && pair % 8 == 0;
            let (input, output) = if is_blank { (None, None) } else { (Some(input), output) };
            for source in [2 * pair, 2 * pair + 1] {
                builder.arc(source, input, output, weight, 2 * target + rng.u32(..2));
            }
        }
        if pair % 50 == 49 {
            builder.final_weight(2 * pair, W::one()).final_weight(2 * pair + 1, W::one());
        }
    }
    builder.start(0);
    builder.build()
}

/// A chain whose arcs read and write by turns.
fn chain(size: u32) -> Machine {
    let mut builder = Builder::new();
    for state in 0..size {
        let (input, output) =
            if state % 2 == 0 { (None, Some(state)) } else { (Some(state), None) };
        builder.arc(state, input, output, Tropical::new(1.0), state + 1);
    }
    builder.start(0).final_weight(size, Tropical::one());
    builder.build()
}

fn measure<W: Semiring, T>(
    criterion: &mut Criterion,
    name: &str,
    make: impl Fn(u32) -> Machine<W>,
    run: impl Fn(&Machine<W>) -> lazyfst::Result<T>,
) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10);
    for size in SIZES {
        let fst = make(size);
        group.throughput(Throughput::Elements(fst.arc_count() as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter(|| run(black_box(&fst)).unwrap());
        });
    }
    group.finish();
}

fn operations(c: &mut Criterion) {
    let plain = |size| tangle::<Tropical>(size, false);
    measure(c, "minimize a trie", trie, |fst| fst.minimize().collect());
    measure(c, "minimize a cyclic transducer", plain, |fst| fst.minimize().collect());
    measure(c, "push weights", plain, |fst| fst.push_weights(Toward::Start).collect());
    measure(c, "push labels on a chain", chain, |fst| fst.push_labels(Toward::Start).collect());
    measure(c, "remove ε", |size| tangle::<Log>(size, true), |fst| fst.rm_epsilon().collect());
    measure(c, "normalize ε", chain, |fst| fst.eps_normalize(Tape::Input).collect());
    measure(c, "tropical distances", plain, |fst| fst.shortest_distance(Distance::FromStart));
    measure(c, "log distances", |size| tangle::<Log>(size, false), ShortestOps::total_weight);
    measure(c, "best path of a chain", chain, ShortestOps::shortest_path);
    measure(c, "1000 best paths", plain, |fst| fst.shortest_paths(1000).collect());
    measure(c, "prune", plain, |fst| fst.prune(Tropical::new(5.0)).collect());
}

criterion_group!(benches, operations);
criterion_main!(benches);
