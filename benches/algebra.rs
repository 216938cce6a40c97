//! The maps, the rational operations, synchronization and paths, at two sizes ten times apart.
//! Each is linear, so its throughput should be about the same at both.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use lazyfst::ops::Encoder;
use lazyfst::prelude::*;
use lazyfst::semiring::LeftString;

type Machine = StoredFst<u32, u32, Tropical>;

/// Two arcs between each pair of neighbouring states. The output lags by one label.
fn ladder(length: u32) -> Machine {
    let (mut rng, mut builder) = (Rng::with_seed(0), Builder::new());
    builder.start(0).arc(0, 1, None, Tropical::one(), 1).final_weight(length, Tropical::one());
    for state in 1..length {
        for _ in 0..2 {
            let weight = Tropical::new(rng.u8(..8).into());
            builder.arc(state, rng.u32(1..50), rng.u32(1..50), weight, state + 1);
        }
    }
    builder.build()
}

fn operations(criterion: &mut Criterion) {
    let machines = [10_000, 100_000].map(ladder);
    let mut measure = |name: &str, run: fn(&Machine) -> usize| {
        let mut group = criterion.benchmark_group(name);
        for fst in &machines {
            group.throughput(Throughput::Elements(fst.arc_count() as u64));
            let size = BenchmarkId::from_parameter(fst.state_count() - 1);
            group.bench_with_input(size, fst, |bencher, fst| bencher.iter(|| run(fst)));
        }
    };
    measure("invert", |fst| size(fst.invert()));
    measure("reverse", |fst| size(fst.reverse()));
    measure("encode", |fst| size(fst.encode(&Encoder::labels_and_weights())));
    measure("gallic and back", |fst| size(fst.to_gallic().from_gallic()));
    measure("union", |fst| size(fst.union(fst)));
    measure("concat", |fst| size(fst.concat(fst)));
    measure("closure", |fst| size(fst.closure()));
    measure("replace", |fst| size(fst.replace([(7, &StoredFst::string([100, 101]))])));
    measure("synchronize", |fst| size(fst.synchronize()));
    measure("max delay", |fst| fst.max_delay().unwrap());
    measure("topsort", |fst| fst.topsort().unwrap().state_count());
    measure("ten paths", |fst| fst.paths().unwrap().take(10).count());
    measure("ten samples", |fst| fst.sample(0).take(10).count());
    measure("string weights", |fst| {
        let labels = fst.all_arcs().iter().map(|arc| LeftString::from_iter(arc.output));
        labels.fold(LeftString::one(), |string, label| string.times(&label)).label_count()
    });
}

fn size(fst: impl Fst) -> usize {
    fst.collect().unwrap().arc_count()
}

criterion_group!(benches, operations);
criterion_main!(benches);
