//! Applies a grammar to text, fast.
//!
//! Rewriting a text means composing it with the grammar and taking the cheapest path. Real text
//! meets the same few thousand situations again and again, so a [`Rewriter`] remembers them, as a
//! lazy DFA does for a regular expression. It is a weighted bimachine, built on demand:
//!
//! 1. A forward pass finds the grammar states that each prefix of the text can reach.
//! 2. A backward pass finds what it costs each of them to finish, and its best move.
//! 3. A last pass follows those moves from the start, and writes their output.
//!
//! A step that was seen before is one table look-up in each pass. A new one is one Viterbi step,
//! so the time is linear in the text whatever the grammar.
//!
//! Where the text often leaves the grammar just one state, as with most rewrite rules, the stretches
//! between such places are remembered whole, and one pass does the work of the three.
//!
//! Of equally cheap paths it takes one by a rule of its own, or [OpenFst's](Ties).

// The passes are in `forward`, `backward` with `viterbi`, and `pieces`. `cache` holds one thread's
// tables for one grammar, and `shared_tables` those of two threads. `line`, `lanes` and `sweep` take
// texts through them, with the loops of `scan` and `interleave`.

mod align;
mod backward;
mod batch;
mod cache;
mod cascade;
mod conversion;
mod cost_model;
mod edges;
mod fixed_point;
mod forward;
mod grammar;
mod interleave;
mod label_filter;
mod label_table;
mod lanes;
mod learning;
mod line;
mod links;
mod memo;
mod one_pass;
mod paths;
mod pieces;
mod ranked;
mod recognizer;
mod rewriter;
mod scan;
mod shared_tables;
mod sharing;
mod stage;
mod sweep;
mod texts;
mod ties;
mod tokens;
mod viterbi;

pub use align::{Alignment, Span};
pub(crate) use align::{Cut, chain_cuts};
pub(crate) use cascade::{OnFailure, batch_length, lines};
pub use ranked::Candidate;
pub(crate) use recognizer::{Prefix, Recognizer};
pub use rewriter::Rewriter;
pub(crate) use rewriter::into_string;
pub(crate) use texts::Texts;
pub use ties::Ties;
pub use tokens::TokenType;
