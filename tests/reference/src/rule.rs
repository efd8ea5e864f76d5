//! Checked rules. Every premise of the rule language is reduced to one of six forms.

use crate::signature::Sort;
use crate::value::{Head, Value};
use std::ops::Range;

/// A set of variables, one bit each.
pub(crate) type Vars = u128;

/// An open term or datum: a pattern when matched, a template when built.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Var(usize),
    Value(Value),
    Node(Head, Vec<Expr>),
    /// Some elements plus some multisets.
    Multiset(Vec<Expr>, Vec<Expr>),
    /// A Rust operator. It is never matched, and never occurs inside a pattern.
    Rust(&'static str, Vec<Expr>),
}

impl Expr {
    pub fn vars(&self) -> Vars {
        match self {
            Expr::Var(var) => 1 << var,
            Expr::Value(_) => 0,
            Expr::Node(_, args) | Expr::Rust(_, args) => vars_of(args),
            Expr::Multiset(elements, parts) => vars_of(elements) | vars_of(parts),
        }
    }
}

pub(crate) fn vars_of<'a>(exprs: impl IntoIterator<Item = &'a Expr>) -> Vars {
    exprs.into_iter().fold(0, |vars, expr| vars | expr.vars())
}

/// A premise. Once scheduled, its first half is built and its second half is matched.
#[derive(Clone, Debug)]
pub(crate) enum Premise {
    /// `[term, store]` has the step `[action, after, target]`.
    Step([Expr; 2], [Expr; 3]),
    /// `[term, store]` meets the predicate with this index.
    Holds([Expr; 2], usize),
    Equal(Expr, Expr),
    Contains(Expr, Expr),
    /// The premises have no solution. Those of `Vars` that occur nowhere else are local to them.
    Not(Vec<Premise>, Vars),
    /// The variable ranges over the values.
    Each(Vec<Value>, usize),
}

impl Premise {
    pub fn vars(&self) -> Vars {
        match self {
            Premise::Step(state, step) => vars_of(state) | vars_of(step),
            Premise::Holds(state, _) => vars_of(state),
            Premise::Equal(a, b) | Premise::Contains(a, b) => a.vars() | b.vars(),
            Premise::Not(premises, _) => premises.iter().fold(0, |vars, premise| vars | premise.vars()),
            Premise::Each(_, var) => 1 << var,
        }
    }
}

/// What a rule derives for its source.
#[derive(Clone, Debug)]
pub(crate) enum Conclusion {
    /// `[action, after, target]`.
    Step([Expr; 3]),
    Holds(usize),
}

/// A variable. Wildcards and the results of escapes have names that start with `_`.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub sort: Option<Sort>,
}

/// A rule, with its premises in an order in which they can run.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub variables: Vec<Variable>,
    /// `[term, store]`.
    pub source: [Expr; 2],
    pub premises: Vec<Premise>,
    pub conclusion: Conclusion,
    pub text: RuleText,
}

/// Where the parts of a rule are in the body.
#[derive(Clone, Debug)]
pub(crate) struct RuleText {
    pub whole: Range<usize>,
    pub premises: Vec<Range<usize>>,
    pub conclusion: Range<usize>,
}
