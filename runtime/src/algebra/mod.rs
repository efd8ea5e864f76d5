//! The paper's axiomatisation, and its extension to multiset stores.

mod axioms;
mod bccsp;
mod condition;
mod explain;
mod form;
mod machine;
mod normalize;
mod sum;

pub use axioms::axioms;
pub use bccsp::{Axiom, Bccsp};
pub use condition::NEVER;
pub use explain::{Equation, explain};
pub use form::NormalForm;
pub use machine::{Algebra, Summand};
pub use normalize::normalize;
