//! Applying a grammar to text.
