//! What the macro tells the runtime about a language.

#[allow(missing_docs)]
mod compiled;
#[allow(missing_docs)]
pub mod kind;
pub mod manual;

pub(crate) use compiled::operator_of;
pub use compiled::{BagStore, Info, Language, OperatorInfo, RuleInfo};
pub use kind::Kind;
pub use manual::ProvedLaw;
