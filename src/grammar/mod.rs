//! Writing grammars.
