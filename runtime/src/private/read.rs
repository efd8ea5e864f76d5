//! How generated code has the compiler confirm what the prover took Rust code to mean.

pub use crate::data::Multiset;
pub use im::{OrdMap, OrdSet};
pub use std::collections::{BTreeMap, BTreeSet, VecDeque};
pub use std::vec::Vec;

#[diagnostic::on_unimplemented(
    message = "a law could not be proved: the prover read `{T}` here, but it is `{Self}`",
    label = "a verdict rests on what this means",
    note = "give the type another name, or mark the law `#[tested]`"
)]
pub trait Is<T: ?Sized> {}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Is<T> for T {}

pub fn same<A: Is<B> + ?Sized, B: ?Sized>() {}

pub fn has_type<A: Is<B>, B>(_: &A) {}

/// Each function has a type of its own.
pub fn same_item<TheFunctionThatTheProverRead>(
    _: &TheFunctionThatTheProverRead,
    _: &TheFunctionThatTheProverRead,
) {
}

pub struct NoOtherMethod;

#[diagnostic::on_unimplemented(
    message = "a law could not be proved: this call finds another method than the one that the prover read",
    label = "a verdict rests on what this means",
    note = "rename the other method, or mark the law `#[tested]`"
)]
pub trait IsNoOtherMethod {}

#[diagnostic::do_not_recommend]
impl IsNoOtherMethod for NoOtherMethod {}

pub fn no_other_method(_: impl IsNoOtherMethod) {}

pub trait HasItsOwnType {
    fn the_prover_needs_its_type(&self) {}
}

impl<T: ?Sized> HasItsOwnType for T {}

#[diagnostic::on_unimplemented(
    message = "a law could not be proved: the prover needs the rule to give this code its type, `{Self}`",
    label = "a verdict takes this for the same function as equal code in another rule",
    note = "move the code into a function, or mark the law `#[tested]`"
)]
pub trait HasNoParameters {}

macro_rules! without_parameters {
    ($($ty:ty)*) => { $(#[diagnostic::do_not_recommend] impl HasNoParameters for $ty {})* };
}

without_parameters!(bool char String u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

pub fn has_no_parameters(_: &impl HasNoParameters) {}
