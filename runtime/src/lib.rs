//! Process languages from structural operational semantics, with laws proved at compile time.
//!
//! Write rules in [`tss!`], and get a term type that implements [`Process`]: it parses, prints and steps.
//! A law written next to the rules compiles only if it is proved.
//!
//! ```
//! use tss::prelude::*;
//!
//! tss! {
//!     type Store = Multiset<u32>;
//!
//!     enum Term { Eps, Tell(u32), Get(u32), #[infix("||", 1)] Par(Term, Term) }
//!
//!     rule tell { (Tell(u), d) --> (Eps, d + [u]) }
//!     rule get { (Get(u), d + [u]) --> (Eps, d) }
//!     rule left { (x, d) --> (x1, d1) --- (x || y, d) --> (x1 || y, d1) }
//!     rule right { (y, d) --> (y1, d1) --- (x || y, d) --> (x || y1, d1) }
//!
//!     assert commutative(Par);
//! }
//!
//! let p: Term = "get(1) || tell(1)".parse()?;
//! let steps = p.steps(&Multiset::new())?;
//! assert_eq!(steps[0].to_string(), "--> (get(1) || eps, [1])");
//! # Ok::<(), tss::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | read a program with definitions | [`Program`] |
//! | step, explain, simplify or normalise a term | [`Process`] |
//! | test the proved laws against the compiled rules | [`Process::test_laws`] |
//! | decide whether two terms are equivalent, or one refines the other | [`compare`], [`Semantics`] |
//! | search or minimise a state space | [`explore`] |
//! | check a temporal property | [`Explorer::check`] |
//! | run a term inside a host program, step by step or in time | [`Simulator`] |
//! | estimate a chance or a mean from many runs | [`estimate`] |
//! | save a [`Trace`] or a [`Snapshot`] | their `save` and `load`, with the feature `json` |
//! | serialise terms, multisets and names | the feature `serde` |
//! | use your own types as data | [`Text`](trait@Text), [`Finite`](trait@Finite) |
//! | get a command-line tool | `cli::main`, with the feature `cli` |
//!
//! The theory is that of Gebler, Goriac and Mousavi, *Algebraic Meta-Theory of Processes with Data* (2013).

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;
mod algebra;
mod base;
#[cfg(feature = "cli")]
pub mod cli;
mod data;
mod explore;
mod finite;
mod graph;
mod language;
mod process;
mod rules;
#[cfg(any(feature = "json", feature = "serde"))]
mod saved;
mod simulate;
mod text;
mod verify;

pub use algebra::{Axiom, Bccsp, Equation, NormalForm};
pub use base::counts::Counts;
pub use base::error::{Error, ErrorKind, Position};
pub use data::{Multiset, Name, Sub};
pub use explore::{AutReader, Check, Explorer, Labels, Lts, State, Transition, explore};
pub use finite::Finite;
pub use graph::Semantics;
pub use language::ProvedLaw;
pub use process::{Data, Process};
pub use rules::relation::ProofTree;
pub use rules::step::{Curried, Step};
pub use rules::{Derivation, Obstacle, Refusal, Trace};
pub use simulate::{Estimate, Estimator, Simulator, Snapshot, estimate};
pub use text::Text;
pub use text::program::{Call, Program};
pub use tss_macros::{Finite, Text};
pub use verify::compare::{Behaviour, Comparison, Formula, Observation, Verdict, compare};
pub use verify::tested::TestedLaw;

/// The persistent ordered collections that have a text form. They make cheap stores.
pub mod im {
    pub use ::im::{OrdMap, OrdSet};
}

/// What nearly every user needs.
pub mod prelude {
    pub use crate::{Curried, Multiset, Process, tss};
}

/// Defines a process language by its rules, and proves the claims made about it.
///
#[doc = include_str!("../language.md")]
#[macro_export]
macro_rules! tss {
    ($($body:tt)*) => {
        $crate::__private::tss! { #![crate = $crate] $($body)* }
    };
}
