//! The oracle of the tests: a naive interpreter of `tss!` bodies, and generators of random ones.
//!
//! It shares no code with the macro or the runtime. Text is checked against the signature (`read`), rules
//! are run by backtracking (`run`), and bisimilarity is computed from its definition.
//!
//! ```
//! use tss_reference::{Language, catalogue};
//!
//! let entry = catalogue().into_iter().find(|entry| entry.name == "linda").unwrap();
//! let linda = Language::parse(entry.rules)?;
//! let steps = linda.steps(&linda.term("get(1) ; tell(2)")?, &linda.store("[1, 1]")?);
//! let step = steps.first().unwrap();
//! assert_eq!(linda.show(&step.target), "eps ; tell(2)");
//! assert_eq!(linda.show(&step.after), "[1]");
//! # Ok::<(), String>(())
//! ```

mod catalogue;
mod invariant;
mod language;
mod law;
mod random;
mod read;
mod rule;
mod run;
mod show;
mod signature;
mod value;

pub use catalogue::{CatalogueLaw, Entry, calculi, catalogue, data_calculi, silent_calculi};
pub use invariant::Invariant;
pub use language::Language;
pub use law::Law;
pub use random::{
    Rng, concurrent_language, concurrent_program, mutate, random_invariant, random_language, random_law,
    random_silent_language, random_silent_law,
};
pub use run::Step;
pub use value::Value;
