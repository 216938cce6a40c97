//! Models of source strings: back-off n-grams, read from ARPA files or counted from text.

mod arpa;
mod count;
mod draft;
mod ngram;
mod words;

pub use ngram::{History, NGram};
