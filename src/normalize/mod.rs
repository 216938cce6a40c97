//! The English normalizer.
