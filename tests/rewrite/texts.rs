//! Token types, ties, refusals and spans, by example.

use lazyfst::prelude::*;
use lazyfst::rewrite::{Rewriter, Ties, TokenType};
use lazyfst::{ErrorKind, SymbolTable};

use crate::cheapest::explained;
use crate::common::*;

fn rewriter(rows: &str) -> Rewriter {
    Rewriter::new(machine::<Tropical>(rows)).unwrap()
}

fn refusal(rewriter: &Rewriter, text: &[u8]) -> String {
    rewriter.rewrite_bytes(text).unwrap_err().to_string()
}

/// Copies each byte of `copied`, and turns `from` into `to`.
fn replacing(copied: &str, from: &str, to: &str) -> Rewriter {
    let mut grammar = Builder::<u8, u8, Tropical>::new();
    grammar.start(0).final_weight(0, Tropical::one());
    for byte in copied.bytes() {
        grammar.arc(0, byte, byte, Tropical::new(1.0), 0);
    }
    let mut state = 0;
    for (input, output) in
        from.bytes().map(|b| (Some(b), None)).chain(to.bytes().map(|b| (None, Some(b))))
    {
        let next = grammar.add_state();
        grammar.arc(std::mem::replace(&mut state, next), input, output, Tropical::one(), next);
    }
    grammar.arc(state, None, None, Tropical::one(), 0);
    Rewriter::new(grammar.build()).unwrap()
}

#[test]
fn a_tie_goes_to_fewer_epsilon_arcs_and_then_to_the_first_arc() {
    assert_eq!(rewriter("0 1 a y; 0 1 a x; 1").rewrite("a").unwrap(), "y");
    assert_eq!(rewriter("0 2 _ z; 2 1 a z; 0 1 a x; 1").rewrite("a").unwrap(), "x");
    assert_eq!(rewriter("0 0 _ z; 0 1 a x; 1 1 _ z; 1").rewrite("a").unwrap(), "x");
}

#[test]
fn a_small_weight_counts_beside_large_ones() {
    let rewriter = rewriter("0 0 a _ 1000000000; 0 0 z x 0.00002; 0 0 z y 0.00001; 0");
    assert_eq!(rewriter.rewrite(&("a".repeat(5000) + "z")).unwrap(), "y");
    let too_wide = Rewriter::new(machine::<Tropical>("0 0 a a 1e30; 0 0 b b 0.001; 0"));
    assert!(too_wide.unwrap_err().to_string().contains("64 bits"));
}

#[test]
fn a_negative_cycle_fails_only_the_texts_that_can_take_it() {
    let rewriter = rewriter("0 1 a a; 1 2 _ x -1; 2 1 _ y; 1 3 b b; 1 3 c c; 0 4 a a; 4 3 d d; 3");
    assert_eq!(rewriter.rewrite("ad").unwrap(), "ad");
    let error = rewriter.rewrite("ab").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NegativeCycle { .. }));
    assert!(["\"xy\"", "\"yx\""].iter().any(|turn| error.to_string().contains(turn)), "{error}");
}

#[test]
fn a_refusal_names_the_whole_character_and_the_stage() {
    let bytes = replacing("abé", "c", "d");
    assert_eq!(refusal(&bytes, "aè".as_bytes()), "no path reads 'è' at byte offset 1");
    assert_eq!(refusal(&bytes, b"a\xFF"), "no path reads '\\xFF' at byte offset 1");
    assert_eq!(
        refusal(&rewriter("0 0 é é; 0"), b"\xC3\xA9\xE9"),
        "no path reads '\\xE9' at byte offset 2"
    );
    assert_eq!(
        refusal(&rewriter("0 1 a a; 1 2 b b; 2"), b"a"),
        "no path ends where the text does, at byte offset 1"
    );
    let cascade = bytes.clone().chain(bytes.clone());
    assert_eq!(refusal(&cascade, b"ac"), "no path of grammar 2 of 2 reads 'd' at byte offset 1");
    let nothing = Rewriter::new(Machine::<Tropical>::empty()).unwrap();
    assert!(nothing.rewrite("").is_err());
}

#[test]
fn the_wrong_token_type_is_named() {
    let as_bytes = |rows| {
        Rewriter::with_token_types(machine::<Tropical>(rows), TokenType::Byte, TokenType::Byte)
    };
    assert!(as_bytes("0 0 a ж; 0").unwrap_err().to_string().contains("utf8"));
    assert!(refusal(&as_bytes("0 0 ж a; 0").unwrap(), "ж".as_bytes()).contains("utf8"));
}

#[test]
fn the_first_label_beyond_a_token_type_is_refused() {
    use TokenType::{Byte, Numbers, Utf8};
    for (tokens, beyond) in [(Byte, 0x100), (Utf8, 0xD800), (Numbers, u32::MAX - 3)] {
        let writing = |label: u32| {
            let grammar = machine::<Tropical>("0 0 a a; 0").map_output(|_| Some(label));
            Rewriter::with_token_types(grammar, Numbers, tokens.clone())
        };
        assert!(writing(beyond - 1).is_ok());
        assert!(writing(beyond).unwrap_err().to_string().contains(&beyond.to_string()));
    }
}

/// A byte grammar in which `N` and `E` stand for two generated labels.
fn marking(rows: &str) -> Rewriter {
    let label = |letter| match letter {
        'N' => Some(0xF_000A),
        'E' => Some(0xF8FF),
        _ => Some(u32::from(letter)),
    };
    Rewriter::new(machine::<Tropical>(rows).map_input(label).map_output(label)).unwrap()
}

#[test]
fn a_generated_label_costs_only_the_lines_that_write_it() {
    let rewriter = marking("0 0 y z; 0 0 x N; 0 0 E y; 0");
    let refusal = "the path writes the generated label [983050] at byte offset 1; \
                   add a grammar that rewrites or deletes it";
    for count in [1, 2000] {
        let output = explained(&rewriter, format!("{}yx\ny\n", "yy\n".repeat(count)).as_bytes());
        let wanted = format!("{}line {}: {refusal}\nz\n", "zz\n".repeat(count), count + 1);
        assert_eq!(String::from_utf8(output).unwrap(), wanted);
    }
    assert_eq!(rewriter.align("yx").unwrap_err().to_string(), refusal);
    assert_eq!(rewriter.n_best("yx", 2).unwrap_err().to_string(), refusal);
}

#[test]
fn a_cascade_hands_generated_labels_on() {
    let mark = marking("0 0 x N; 0 0 e E; 0 0 y y; 0 0 ? ?; 0");
    let copy = marking("0 0 N N; 0 0 E E; 0 0 y y; 0 0 ? ?; 0");
    let cascade = mark.chain(copy).chain(marking("0 0 N z; 0 0 y y; 0 0 ? ?; 0"));
    assert_eq!(explained(&cascade, &b"xy?x\ny\n".repeat(900)), b"zy?z\ny\n".repeat(900));
    assert_eq!(cascade.align("yxy").unwrap().spans[1].input, 1..2);
    let error = "no path of grammar 3 of 3 reads '[63743]' at byte offset 1";
    assert_eq!(refusal(&cascade, b"ye"), error);
}

#[test]
fn numbers_stand_for_any_labels() {
    let grammar = machine::<Tropical>("0 0 ж 中 0.5; 0 0 a a; 0 0.25");
    let rewriter = Rewriter::with_token_types(grammar, TokenType::Numbers, TokenType::Numbers);
    let rewriter = rewriter.unwrap();
    assert_eq!(rewriter.rewrite("1078  0 97").unwrap(), "20013 97");
    let path = rewriter.shortest_path(&[97, 1078]).unwrap();
    assert_eq!((path.output, path.weight.value()), (vec![97, 20013], 0.75));
    for label in [98, u32::MAX - 1] {
        let error = rewriter.shortest_path(&[97, label]).unwrap_err();
        assert_eq!(error.to_string(), format!("no path reads '{label}' at byte offset 1"));
    }
}

#[test]
fn symbols_are_parted_by_white_space() {
    let mut table = SymbolTable::new("words");
    for (symbol, label) in [("<eps>", '\0'), ("the", 'a'), ("cat", 'b'), ("dog", 'c')] {
        table.insert(symbol, label.into()).unwrap();
    }
    let words = TokenType::Symbols(table);
    let grammar = machine::<Tropical>("0 0 a a; 0 0 b c; 0");
    let rewriter = Rewriter::with_token_types(grammar, words.clone(), words).unwrap();
    assert_eq!(rewriter.rewrite(" the  cat\t<eps> the ").unwrap(), "the dog the");
    assert_eq!(rewriter.rewrite("").unwrap(), "");
    assert_eq!(refusal(&rewriter, b"the cow"), "no path reads 'cow' at byte offset 4");
}

#[test]
fn newlines_and_long_outputs_are_written_as_they_are() {
    let long = "a long replacement, of more bytes than one step usually writes";
    for to in ["x\ny", long] {
        let (rewriter, mut output) = (replacing("a\n", "b", to), Vec::new());
        assert_eq!(rewriter.rewrite("a\nb").unwrap(), format!("a\n{to}"));
        rewriter.rewrite_lines(b"aba\nb\n", &mut output, |_, error, _| Err(error)).unwrap();
        assert_eq!(String::from_utf8(output).unwrap(), format!("a{to}a\n{to}\n"));
    }
}

#[test]
fn spans_lead_through_a_cascade() {
    let cascade = replacing("é x", "5", "five")
        .chain(replacing("é fiv", "e", "").chain(replacing("é fiv", "q", "")));
    let aligned = cascade.align("é 5 é").unwrap();
    let pairs = aligned
        .spans
        .iter()
        .map(|span| (&"é 5 é"[span.input.clone()], &aligned.output[span.output.clone()]));
    assert_eq!(pairs.collect::<Vec<_>>(), [("é ", "é "), ("5", "fiv"), (" é", " é")]);
}

#[test]
fn threads_share_one_rewriter() {
    let rewriter = replacing("a", "b", "cc");
    std::thread::scope(|scope| {
        for count in 1..5 {
            let rewriter = &rewriter;
            scope.spawn(move || {
                assert_eq!(rewriter.rewrite(&"ab".repeat(count)).unwrap(), "acc".repeat(count))
            });
        }
    });
}

#[test]
fn lines_come_out_the_same_once_the_tables_are_large() {
    for_seeds(2, |rng| {
        // Two random automata run side by side, so nearly each step is a new one.
        let mut grammar = Builder::<u8, u8, Tropical>::new();
        for part in [1..200, 200..400] {
            grammar.start(0).arc(0, None, None, Tropical::one(), part.start);
            for state in part.clone() {
                grammar.final_weight(state, tropical(rng));
                for input in *b"abc" {
                    let target = rng.u32(part.clone());
                    grammar.arc(state, input, rng.u8(b'p'..=b'z'), tropical(rng), target);
                }
            }
        }
        let ties = if rng.bool() { Ties::OpenFst } else { Ties::FewestEpsilons };
        let rewriter = Rewriter::new(grammar.build()).unwrap().ties(ties);
        let letters = [&b"abc".repeat(30)[..], b"\n\n?"].concat();
        let mut lines = |length| {
            Vec::from_iter((0..length).map(|_| letters[rng.usize(..letters.len())]).chain(*b"\n"))
        };
        let (first, second) = (lines(120_000), lines(5000));
        explained(&rewriter, &first);
        assert_eq!(explained(&rewriter, &second), explained(&rewriter.clone(), &second));
    });
}

#[test]
fn threads_that_learn_together_give_the_same_outputs() {
    for_seeds(4, |rng| {
        let mut grammar = Builder::<u8, u8, Tropical>::new();
        for state in 0..12 {
            grammar.start(0).final_weight(state, tropical(rng));
            for input in (0..6).map(|number| b"abcab".get(number).copied()) {
                let target = rng.u32(if input.is_none() { state + 1..24 } else { 0..12 });
                grammar.arc(state, input, rng.u8(b'p'..=b'z'), tropical(rng), target);
            }
        }
        let ties = if rng.bool() { Ties::OpenFst } else { Ties::FewestEpsilons };
        let rewriter = Rewriter::new(grammar.build()).unwrap().ties(ties);
        let letters = [&b"abc\n".repeat(20)[..], b"?"].concat();
        // The longest is passed between the threads in several parts.
        let texts = [20_000, 20_000, 80_000].map(|length| {
            Vec::from_iter((0..length).map(|_| letters[rng.usize(..letters.len())]).chain(*b"\n"))
        });
        let wanted = texts.each_ref().map(|text| explained(&rewriter, text));
        // The second fills while it is shared. Neither has room for the single pass.
        for capacity in [4 << 20, 1 << 18] {
            let rewriter = &rewriter.clone().cache_capacity(capacity);
            // A call within a call gets a cache of its own, as another thread does.
            let inner = |_: &[u8], _, _: &mut _| {
                assert!(explained(rewriter, &texts[0]) == wanted[0]);
                Ok(())
            };
            rewriter.rewrite_lines(b"?\n", &mut Vec::new(), inner).unwrap();
            std::thread::scope(|scope| {
                for first in 0..3 {
                    let (texts, wanted) = (&texts, &wanted);
                    scope.spawn(move || {
                        for number in (first..first + 4).map(|turn| turn % 3) {
                            assert!(explained(rewriter, &texts[number]) == wanted[number]);
                        }
                    });
                }
            });
        }
    });
}
