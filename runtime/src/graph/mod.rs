//! Algorithms on numbered graphs. They know nothing of terms.

pub mod cycles;
pub mod refine;
