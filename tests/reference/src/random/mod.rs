//! Random terms, languages, laws and mutants.

mod concurrent;
mod invariant;
mod language;
mod law;
mod mutate;
mod operator;
mod rng;
mod shape;
mod term;

pub use concurrent::{concurrent_language, concurrent_program};
pub use invariant::random_invariant;
pub use language::{random_language, random_silent_language};
pub use law::{random_law, random_silent_law};
pub use mutate::mutate;
pub use rng::Rng;
