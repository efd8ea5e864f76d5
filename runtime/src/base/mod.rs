//! What every other module may use: errors, files, and the means to stay within the stack and memory.

pub mod counts;
pub mod error;
pub mod files;
pub mod index;
pub mod interner;
pub mod memory;
pub mod rng;
pub mod stack;
pub mod threads;
