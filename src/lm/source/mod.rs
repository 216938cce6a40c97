//! Models of source strings.
