//! The types that terms and stores are made of.

mod multiset;
mod name;
pub mod sub;

pub use multiset::Multiset;
pub use name::Name;
pub use sub::Sub;
