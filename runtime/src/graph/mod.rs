//! Algorithms on numbered graphs. They know nothing of terms.

pub mod refine;
