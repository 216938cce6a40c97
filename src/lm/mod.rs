//! Language models.

mod distribution;
mod model;
pub mod source;

pub use distribution::Distribution;
pub use model::LanguageModel;
