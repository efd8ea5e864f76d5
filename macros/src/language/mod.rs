//! The checked language: every name resolved and every variable sorted.

mod claim;
mod expr;
mod latex;
mod mixfix;
mod notation;
mod rule;
mod signature;
mod sort;

pub use claim::{Format, FormatClaim, Inherited, Invariant, Law, MAX_BUDGET, Title, quantified};
pub use expr::{Escape, EscapeId, Expr, Head, Read, Scope, Var, Variable};
pub use mixfix::{Mixfix, Piece};
pub use notation::{Form, Medium, Notation, code_text};
pub use rule::{Condition, Curried, Judgement, Label, Premise, Rule, Silent, State, Written};
pub use signature::{
    CollectionType, Enum, EnumId, Field, Infix, PredicateId, Relation, RelationId, Signature, Variant,
    VariantId,
};
pub use sort::{Integer, Sort};

/// A transition system specification with data, and what is claimed about it.
pub struct Checked {
    pub signature: Signature,
    pub rules: Vec<Rule<Written>>,
    pub relation_rules: Vec<Rule<Written, Judgement>>,
    pub silent: Vec<Silent>,
    pub items: Vec<crate::parse::syntax::Item>,
    pub laws: Vec<Law>,
    pub invariants: Vec<Invariant>,
    pub formats: Vec<FormatClaim>,
    pub name: Option<proc_macro2::Ident>,
    pub extension: Option<crate::parse::syntax::Extension>,
}
