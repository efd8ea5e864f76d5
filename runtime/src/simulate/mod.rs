//! Running a term inside a host program.

mod simulator;

pub use simulator::{Simulator, Snapshot};
