use fastrand::Rng;
use lazyfst::io::EncoderFile;
use lazyfst::ops::Encoder;
use lazyfst::prelude::*;
use lazyfst::semiring::{GallicSet, LeftString, Log64, Reversible};
use lazyfst::{Id, SymbolTable};

use crate::assert_gives;
use crate::common::*;

type Pair = (Vec<char>, Vec<char>);

/// The relation of an acyclic machine with each pair changed, cut to short strings.
fn changed<W: Semiring>(
    fst: &Machine<W>,
    change: impl Fn(Pair) -> Pair,
) -> Relation<char, char, W> {
    let mut pairs = Relation::new();
    for (pair, weight) in relation(fst, 9, 9) {
        add(&mut pairs, change(pair), &weight);
    }
    pairs.retain(|(x, y), _| x.len() <= 3 && y.len() <= 3);
    pairs
}

fn backwards((x, y): Pair) -> Pair {
    (x.into_iter().rev().collect(), y.into_iter().rev().collect())
}

fn label_maps_change_each_pair<W: Semiring>(rng: &mut Rng, weight: fn(&mut Rng) -> W) {
    let fst = &random_machine(rng, ACYCLIC, weight);
    assert_gives(fst.invert(), &changed(fst, |(x, y)| (y, x)));
    assert_gives(fst.project_input(), &changed(fst, |(x, _)| (x.clone(), x)));
    assert_gives(fst.project_output(), &changed(fst, |(_, y)| (y.clone(), y)));
    let drop_a = |label| Some(label).filter(|&label| label != 'a');
    let wanted = changed(fst, |(x, y)| (x.into_iter().filter_map(drop_a).collect(), y));
    assert_gives(fst.map_input(drop_a), &wanted);
    assert_gives(fst.relabel().input([(Some('a'), None)]), &wanted);
}

fn rearrangements_keep_the_relation<W: Semiring>(rng: &mut Rng, weight: fn(&mut Rng) -> W) {
    let fst = &random_machine(rng, ANY, weight);
    let wanted = relation(fst, 3, 3);
    assert_gives(fst.super_final(), &wanted);
    assert_gives(fst.sum_arcs(), &wanted);
    assert_gives(fst.to_gallic().from_gallic(), &wanted);
    let encoder = Encoder::labels_and_weights();
    assert_gives(fst.encode(&encoder).decode(&encoder), &wanted);
    assert_eq!(fst.encode(&encoder).decode(&encoder).collect().unwrap(), *fst);
    assert_eq!(fst.encode_input(&encoder).decode_input(&encoder).collect().unwrap(), *fst);
}

mod in_each_semiring {
    in_each_semiring!(label_maps_change_each_pair, rearrangements_keep_the_relation);
}

#[test]
fn reversal_reverses_both_strings() {
    for_seeds(60, |rng| {
        let fst = &random_machine(rng, ANY, log::<Log64>);
        let wanted =
            relation(fst, 3, 3).into_iter().map(|(pair, w)| (backwards(pair), w)).collect();
        assert_gives(fst.reverse().reuse_final_state(rng.bool()), &wanted);
    });
}

#[test]
fn reversal_reverses_weights_that_do_not_commute() {
    for_seeds(60, |rng| {
        let letter = |rng: &mut Rng| {
            GallicSet::from_iter([lazyfst::semiring::Gallic::new(
                [rng.char('x'..='z')].into_iter().collect(),
                tropical(rng),
            )])
        };
        let fst = &random_machine(rng, ACYCLIC, letter);
        let wanted =
            changed(fst, backwards).into_iter().map(|(pair, w)| (pair, w.reverse())).collect();
        assert_gives(fst.reverse_noncommutative().reuse_final_state(rng.bool()), &wanted);
    });
}

#[test]
fn factoring_leaves_one_label_in_each_weight() {
    for_seeds(60, |rng| {
        let fst = &random_machine(rng, ACYCLIC, crate::word);
        let factored = fst.factor_weights().carry_forward(rng.bool());
        assert_gives(&factored, &relation(fst, 3, 3));
        let stored = factored.collect().unwrap();
        assert!(stored.all_arcs().iter().all(|arc| arc.weight.label_count() <= 1));
        assert!(stored.states().all(|state| stored.final_of(state).label_count() <= 1));
    });
}

#[test]
fn gallic_strings_are_spelled_out() {
    let mut builder = Builder::<char, char, _>::new();
    let writes = |text: &str| {
        lazyfst::semiring::Gallic::new(LeftString::from_iter(text.chars()), Tropical::new(1.0))
    };
    builder.start(0).arc(0, 'a', 'a', writes("xy"), 1).final_weight(1, writes("z"));
    assert_same(builder.build().from_gallic(), machine("0 1 a x 2; 1 2 _ y; 2 3 _ z; 3"));
}

#[test]
fn stored_machines_keep_their_numbers() {
    let fst: Machine<Tropical> = machine("2 0 a b 1; 3 0 c c; 0");
    let same = (&fst).invert().map_weights(|weight| weight).invert().collect().unwrap();
    assert_eq!(same, fst);
}

#[test]
fn relabelling_by_symbols_names_the_missing_one() {
    let table = |symbols: &[&str]| {
        let mut table = SymbolTable::new("table");
        symbols.iter().for_each(|symbol| _ = table.add(symbol).unwrap());
        table
    };
    let fst = StoredFst::<u32, u32, Tropical>::string([1, 2])
        .with_symbols(Some(table(&["a", "b"])), None);
    let inputs = |new: &[&str], unknown| {
        let fst = (&fst).relabel().input_symbols(table(new), unknown).collect();
        fst.map(|fst| Vec::from_iter(fst.all_arcs().iter().flat_map(|arc| arc.input)))
    };
    assert_eq!(inputs(&["b", "a"], None).unwrap(), [2, 1]);
    assert_eq!(inputs(&["?", "c", "a"], Some("?")).unwrap(), [3, 1]);
    assert!(inputs(&["a"], None).unwrap_err().to_string().contains("no label for \"b\""));
}

#[test]
fn an_encoder_file_reads_back_and_a_cut_one_is_refused() {
    let fst = machine::<Log>("0 1 a b 1; 1 2").convert_labels::<Id, Id>().collect().unwrap();
    let (encoder, mut bytes) = (Encoder::labels_and_weights(), Vec::new());
    let codes = (&fst).encode(&encoder).collect().unwrap();
    EncoderFile::new(encoder, true).write_to(&mut bytes).unwrap();
    let read = |bytes: &[u8]| EncoderFile::<Id, Id, Log>::read_from(bytes);
    assert_eq!(codes.decode(&read(&bytes).unwrap().encoder).collect().unwrap(), fst);
    assert!((0..bytes.len()).all(|length| read(&bytes[..length]).is_err()));
}
