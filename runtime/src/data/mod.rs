//! The types that terms and stores are made of.

mod multiset;
mod name;
pub mod sub;
#[cfg_attr(not(target_family = "wasm"), allow(dead_code))]
mod tall;

pub use multiset::Multiset;
pub use name::Name;
pub use sub::Sub;
