//! What only generated code uses. Nothing here is part of the API.
#![allow(missing_docs)]

mod bag;
mod collection;
mod convert;
mod literal;
pub mod read;

pub use crate::base::stack::grow;
pub use crate::data::Sub;
pub use crate::finite::list;
pub use crate::language::kind::{Kind, Probe};
pub use crate::language::{BagStore, Info, Language, OperatorInfo, RuleInfo};
pub use crate::rules::relation::{Question, Relation, RelationRule, Solver, outputs, proofs, refusals};
pub use crate::rules::{LabelRef, Machine, Move, Pending, Proc, Shape, StoreRef, Why};
pub use crate::text::program::parse_term;
pub use crate::text::{
    Describe, Grammar, NO_SYNTAX, Notation, Piece, Sink, Slot, Source, Syntax, Value, Variant, Write,
};
pub use crate::verify::tested::{Sides, Trial, test_branching_law, test_invariant, test_law};
pub use bag::{copies, divisions, selections};
pub use collection::{Collection, Operand, OtherOperand};
pub use convert::Converted;
pub use literal::{Literal, fits};
pub use std::{boxed::Box, string::String, sync::Arc, vec::Vec};
pub use tss_macros::tss;
#[cfg(feature = "serde")]
pub use {
    crate::saved::serialize::{as_text, from_text},
    serde,
};

use crate::language::ProvedLaw;
use crate::process::{Data, Process};
use crate::text::program::Call;
use std::fmt::Display;
use std::marker::PhantomData;

pub type Result<T> = crate::base::error::Result<T>;

/// Does nothing without the feature `serde`.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __tss_with_serde {
    ($($request:tt)*) => {};
}

/// The traits whose methods a `Probe` answers to.
pub mod probes {
    pub use crate::language::kind::{
        NoDefault as _, NoText as _, NoValues as _, WithDefault as _, WithText as _, WithValues as _,
    };
}

/// Imported with `*` into escapes that a proof takes for one function. A macro of the same name that is not
/// the one here is then ambiguous, and so an error.
pub mod macros {
    pub use std::{format, matches /* a proof takes this for the standard macro */, vec};

    // A proof takes an escape to give the same result wherever it stands.
    pub use std::{compile_error as column, compile_error as file, compile_error as line};
}

pub type Rule<P, M> = fn(&M, &P, Proc, StoreRef, &mut Vec<Move>) -> Result<()>;

/// Runs rules in turn. Those for a predicate stop once it is settled.
#[inline]
pub fn apply<P: Process, M: Machine<P>>(
    rules: &[Rule<P, M>],
    machine: &M,
    for_predicate: bool,
    head: &P,
    term: Proc,
    store: StoreRef,
    out: &mut Vec<Move>,
) -> Result<()> {
    for rule in rules {
        rule(machine, head, term, store, out)?;
        if for_predicate && machine.is_settled(term, out) {
            break;
        }
    }
    Ok(())
}

pub const fn law(
    name: &'static str,
    equation: &'static str,
    method: &'static str,
    latex: &'static str,
    proof: &'static str,
    is_branching: bool,
) -> ProvedLaw {
    ProvedLaw { name, equation, method, latex, proof, is_branching, is_invariant: false }
}

pub const fn invariant(
    name: &'static str,
    statement: &'static str,
    method: &'static str,
    latex: &'static str,
    proof: &'static str,
) -> ProvedLaw {
    ProvedLaw { is_invariant: true, ..law(name, statement, method, latex, proof, false) }
}

/// A line `name = value` for each variable.
pub fn values(named: &[(&str, &dyn Display)]) -> String {
    named.iter().map(|(name, value)| format!("    {name} = {value}")).collect::<Vec<_>>().join("\n")
}

/// `name(inputs) -> output`.
pub fn judgement(name: &str, inputs: &[&dyn Display], output: Option<impl Display>) -> String {
    let inputs: Vec<_> = inputs.iter().map(ToString::to_string).collect();
    format!("{name}({}){}", inputs.join(", "), output.map(|it| format!(" -> {it}")).unwrap_or_default())
}

/// The code of the rules that `#[call]` writes.
pub fn body<P: Process>(call: &Call<P>) -> Result<P> {
    call.body()
}

/// A call of a base, as one of an extension. Its definitions know constructors by their places, which stay.
pub fn retyped<Base, P>(call: &Call<Base>) -> Call<P> {
    call.retyped()
}

/// Stands for an argument that a machine will supply.
pub const fn hole<T>() -> Sub<T> {
    Sub::HOLE
}

/// Runs an escape. As a closure, it cannot `return` or `continue` out of the rule around it.
#[inline(always)]
pub fn escape<T>(code: impl FnOnce() -> T) -> T {
    code()
}

#[inline(always)]
pub fn same<T: PartialEq>(a: &T, b: &T) -> bool {
    a == b
}

/// A value of any type, for code that is only there to be type-checked.
pub fn never<T>() -> T {
    unreachable!("this call stands under `if false`")
}

pub fn type_of<T: ?Sized>(_: &T) -> PhantomData<T> {
    PhantomData
}

/// A type that no rule has a value of.
pub struct Decoy<T: ?Sized>(PhantomData<T>);

pub const fn is_data<T: Data>() {}
