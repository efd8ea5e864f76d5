//! Running a term inside a host program, by equal chances or as a continuous-time Markov chain.

mod chain;
mod components;
mod estimate;
mod facts;
pub mod moment;
mod race;
mod simulator;
mod statistics;
mod tree;
mod work;

pub use estimate::{Estimator, estimate};
pub use moment::Snapshot;
pub use simulator::Simulator;
pub use statistics::Estimate;
