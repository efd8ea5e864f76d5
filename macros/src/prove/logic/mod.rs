//! What proofs are about: statements on closed terms and values, and the clauses that define them.
//!
//! Steps, predicates, relations and Rust functions are all [`Atom`]s, defined by [`Clause`]s.

mod fact;
mod function;
mod inhabited;
mod theory;
mod variables;

pub use fact::{Atom, Exclusion, Fact, Goal, Height, Level, Query, Symbol, is_tied};
pub use function::{Definition, FunctionId, Functions, Operation, Origin, Primitive};
pub use inhabited::Inhabited;
pub use theory::{Clause, Theory, clash};
pub use variables::{Binder, Variables};
