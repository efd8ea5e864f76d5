//! What compiled rules run on, and the steps, derivations and traces of plain terms.
//!
//! The macro compiles each rule once, against the trait [`Machine`]. Terms, stores and actions reach
//! it as handles, so the same code steps plain terms (`plain`), packed states (`explore::space::machine`) and
//! normal forms over symbolic stores (`algebra::symbolic`).

mod calls;
mod derivation;
mod ledger;
pub mod machine;
mod obstacle;
mod pending;
mod plain;
pub mod relation;
pub mod step;
pub mod tally;
pub mod trace;

pub use calls::Calls;
pub use derivation::{Derivation, Refusal, derivations, refusals};
pub(crate) use derivation::{Proofs, for_relation};
pub use ledger::{Derived, Ledger, Moves, Question};
pub use machine::{LabelRef, Machine, Move, Proc, StoreRef, Why};
pub use obstacle::{Obstacle, obstacles};
pub use pending::{Pending, Shape};
pub use plain::{MAX_SIZE, holds, steps, successors, too_large};
pub(crate) use trace::Rounded;
pub use trace::Trace;
