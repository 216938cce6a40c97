//! OpenFst's ties, against a plain search of the whole lattice in its order.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use itertools::Itertools;
use lazyfst::prelude::*;
use lazyfst::rewrite::{Rewriter, Ties, TokenType};

use crate::cheapest::{explained, grammar, in_bytes, text};
use crate::common::*;

/// A position in the text, and a state of the grammar.
type Node = (usize, u32);
type Lattice = BTreeMap<Node, Vec<(Node, Option<char>, f32)>>;

fn lattice(grammar: &Machine<Tropical>, text: &[char], is_sorting: bool) -> Lattice {
    let (mut lattice, mut live) = (Lattice::new(), BTreeSet::new());
    // ε arcs lead to higher states, so each node comes after those that it leads to.
    for (position, state) in (0..=text.len()).rev().cartesian_product(grammar.states().rev()) {
        let mut arcs = grammar.arcs_of(state).to_vec();
        if is_sorting {
            arcs.sort_by_key(|arc| (arc.input, arc.output));
        }
        arcs.retain(|arc| arc.input.is_none() || arc.input.as_ref() == text.get(position));
        let arcs = arcs.iter().map(|arc| {
            ((position + arc.input.iter().len(), arc.target), arc.output, arc.weight.value())
        });
        let arcs = arcs.filter(|(target, ..)| live.contains(target)).collect_vec();
        if !arcs.is_empty() || position == text.len() && !grammar.final_of(state).is_zero() {
            live.insert((position, state));
            lattice.insert((position, state), arcs);
        }
    }
    lattice
}

fn finishing_order(lattice: &Lattice, start: Node) -> Vec<Node> {
    let (mut met, mut order) = (BTreeSet::from([start]), Vec::new());
    let mut stack = vec![(start, lattice[&start].iter())];
    while let Some((node, arcs)) = stack.last_mut() {
        match arcs.find(|arc| met.insert(arc.0)) {
            Some(&(target, ..)) => stack.push((target, lattice[&target].iter())),
            None => {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order
}

/// The output and the cost of OpenFst's path. The grammar has cycles, but none of ε arcs.
fn openfst(grammar: &Machine<Tropical>, text: &str, ties: Ties) -> Option<(String, f32)> {
    let is_sorted = |state| grammar.arcs_of(state).is_sorted_by_key(|arc| arc.input);
    let is_sorting = ties == Ties::Pynini && !grammar.states().all(is_sorted);
    let (text, start) = (text.chars().collect_vec(), (0, 0));
    let lattice = Some(lattice(grammar, &text, is_sorting)).filter(|l| l.contains_key(&start))?;
    let mut queue = finishing_order(&lattice, start);
    let is_stack = queue.iter().flat_map(|node| &lattice[node]).all(|arc| arc.2 == 0.0);
    if is_stack {
        queue = vec![start];
    }
    let (mut sums, mut parents) = (BTreeMap::from([(start, 0.0)]), BTreeMap::new());
    let mut best = (f32::INFINITY, start);
    while let Some(node) = queue.pop() {
        let total = sums[&node] + grammar.final_of(node.1).value();
        if node.0 == text.len() && total < best.0 {
            best = (total, node);
        }
        for &(target, output, weight) in &lattice[&node] {
            if sums.get(&target).is_none_or(|&old| sums[&node] + weight < old) {
                sums.insert(target, sums[&node] + weight);
                parents.insert(target, (node, output));
                queue.extend(is_stack.then_some(target));
            }
        }
    }
    let back = std::iter::successors(parents.get(&best.1), |(node, _)| parents.get(node));
    Some((back.filter_map(|step| step.1).collect_vec().into_iter().rev().collect(), best.0))
}

/// A grammar with many ties. Some change no output, and some only rounding decides.
fn tied_grammar(rng: &mut Rng) -> Machine<Tropical> {
    let palettes: [&[f32]; 6] = [
        &[0.0],
        &[0.0, 0.0, 0.0, 1.0],
        &[0.0, 0.1, 0.2, 0.3],
        &[0.0, 100.0, 100.0001, 0.0001, -0.0001],
        &[0.0, 1.1, 1.09, 0.01, 1000.0],
        &[0.0, 0.5, 0.7, 1.3, 2.9],
    ];
    let (palette, size) = (palettes[rng.usize(..palettes.len())], rng.u32(2..=6));
    let weight = |rng: &mut Rng| Tropical::new(palette[rng.usize(..palette.len())]);
    let outputs = &[None, Some('a'), Some('b'), Some('x')][..rng.usize(2..=4)];
    let mut builder = Builder::new();
    builder.start(0).final_weight(0, weight(rng)).arc(0, 'c', 'c', weight(rng), 0);
    for state in 0..size {
        if rng.bool() {
            builder.final_weight(state, weight(rng));
        }
        for _ in 0..rng.usize(1..=5) {
            let (target, output) = (rng.u32(..size), outputs[rng.usize(..outputs.len())]);
            let input = rng.choice(['a', 'a', 'b']).filter(|_| target <= state || rng.bool());
            builder.arc(state, input, output, weight(rng), target);
        }
    }
    let grammar = builder.build();
    if rng.u8(..4) == 0 { grammar.sort_arcs(lazyfst::fst::Tape::Input) } else { grammar }
}

#[test]
fn the_path_is_openfsts_whatever_the_cache() {
    for_seeds(200, |rng| {
        let grammar = tied_grammar(rng);
        let ties = if rng.bool() { Ties::OpenFst } else { Ties::Pynini };
        let roomy = Rewriter::new(&grammar).unwrap().ties(ties);
        let tiny = in_bytes(&grammar).cache_capacity(0).ties(ties);
        for steps in [0, 1, 2, 3, 5, 8, 25] {
            let text = text(rng, &grammar, steps);
            let (output, cost) = openfst(&grammar, &text, ties).unzip();
            for rewriter in [&roomy, &tiny] {
                assert_eq!(rewriter.rewrite(&text).ok(), output, "{text:?}");
                let path = rewriter.shortest_path(&text.chars().map_into().collect_vec()).ok();
                assert_eq!(path.map(|path| path.weight.value()), cost.map(f64::from));
            }
            let aligned = roomy.align(&text).ok();
            assert_eq!(aligned, tiny.align(&text).ok());
            assert_eq!(aligned.map(|aligned| aligned.output), output);
        }
    });
}

#[test]
fn arcs_that_no_text_can_take_leave_the_others_in_order() {
    for_seeds(200, |rng| {
        let grammar = tied_grammar(rng);
        let beyond_bytes = |letter| Some(if letter == 'b' { 'ж' } else { letter });
        let grammar = grammar.map_input(beyond_bytes).collect().unwrap();
        let rewriter = Rewriter::with_token_types(&grammar, TokenType::Byte, TokenType::Byte);
        let rewriter = rewriter.unwrap().ties(Ties::OpenFst);
        for text in ["", "a", "aa", "ca", "aaa", "acaa"] {
            let wanted = openfst(&grammar, text, Ties::OpenFst).map(|(output, _)| output);
            assert_eq!(rewriter.rewrite(text).ok(), wanted, "{text:?}");
        }
    });
}

#[test]
fn many_lines_at_once_take_the_same_paths() {
    for_seeds(100, |rng| {
        let grammar = tied_grammar(rng);
        let (mut lines, mut wanted) = (String::new(), String::new());
        for text in (0..40).map(|steps| text(rng, &grammar, steps % 13)) {
            if let Some((output, _)) = openfst(&grammar, &text, Ties::OpenFst) {
                lines += &(text + "\n");
                wanted += &(output + "\n");
            }
        }
        for rewriter in [in_bytes(&grammar), Rewriter::new(&grammar).unwrap()] {
            let output = explained(&rewriter.ties(Ties::OpenFst), lines.repeat(12).as_bytes());
            assert!(output == wanted.repeat(12).as_bytes());
        }
    });
}

#[test]
fn a_remembered_choice_yields_where_the_cost_so_far_swallows_its_gap() {
    // All paths go through the start after each `ad`. Beside 4000, `x` and `y` tie.
    let rows = "0 0 b b 1000; 0 0 c c; 0 1 a x; 0 2 a y 0.0001; 1 0 d _; 2 0 d _; 0";
    let (grammar, rng) = (machine(rows), &mut Rng::with_seed(0));
    let lines = (0..600)
        .map(|_| String::from_iter((0..24).map(|_| ["ad", "ad", "b", "c", "c"][rng.usize(..5)])));
    let (lines, wanted): (String, String) = lines
        .map(|line| {
            (line.clone() + "\n", openfst(&grammar, &line, Ties::OpenFst).unwrap().0 + "\n")
        })
        .unzip();
    assert!(wanted.contains('x') && wanted.contains('y'));
    let rewriter = in_bytes(&grammar).ties(Ties::OpenFst);
    assert!(explained(&rewriter, lines.as_bytes()) == wanted.as_bytes());
}

#[test]
fn a_long_text_is_rounded_as_by_openfst() {
    // Beside 1000, each small weight is lost in `f32`. Added exactly, they make 0.7.
    let rows = "0 1 _ x 1000; 0 2 _ y 1000.5; 1 1 a a 0.00001; 2 2 a a; 1; 2";
    let (rewriter, text) = (in_bytes(&machine(rows)), "a".repeat(70_000));
    assert!(rewriter.rewrite(&text).unwrap() == format!("y{text}"));
    assert!(rewriter.ties(Ties::OpenFst).rewrite(&text).unwrap() == format!("x{text}"));
}

#[test]
fn cycles_of_epsilon_arcs_still_give_a_cheapest_path() {
    for_seeds(300, |rng| {
        let grammar = grammar(rng, 0.0);
        let (exact, text) = (in_bytes(&grammar), text(rng, &grammar, 10));
        let labels = text.chars().map_into().collect_vec();
        let Ok(best) = exact.shortest_path(&labels) else { return };
        let path = exact.ties(Ties::OpenFst).shortest_path(&labels).unwrap();
        let output = path.output.iter().filter_map(|&label| char::from_u32(label));
        let paths = StoredFst::string(text.chars()).compose(&grammar);
        let cheapest = paths.compose(StoredFst::string(output)).shortest_path().unwrap().unwrap();
        assert_eq!(path.weight, best.weight);
        assert_eq!(f64::from(cheapest.weight.value()), best.weight.value());
    });
}

/// Pynini 2.1.7 gave these outputs, and kaldifst 1.8.3 those for OpenFst.
#[test]
fn the_order_depends_on_weights_cycles_and_sorting() {
    let output = |rows: &str, ties| in_bytes(&machine(rows)).ties(ties).rewrite("a").unwrap();
    let diamond = "0 1 a x; 0 2 a y; 2 1 _ z; 1 3 _ _; 2 3 _ w 1; 3";
    assert_eq!(output(diamond, Ties::OpenFst), "x");
    let ends = "0 1 a x; 0 2 a y; 1 2 _ z; 1; 2";
    assert_eq!(output(ends, Ties::OpenFst), "x");
    assert_eq!(output(&format!("{ends}; 0 0 b b"), Ties::OpenFst), "y");
    assert_eq!(output(&format!("{ends}; 0 0 b b; 0 1 a v 1"), Ties::OpenFst), "x");
    assert_eq!(output("0 1 a y; 0 1 a x; 1", Ties::Pynini), "y");
    assert_eq!(output("0 1 b b; 0 1 a y; 0 1 a x; 1", Ties::Pynini), "x");
    assert_eq!(output("0 1 b b; 0 1 a y; 0 1 a x; 1", Ties::OpenFst), "y");
}
