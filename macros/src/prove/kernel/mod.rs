//! The part that says "proved": rule-matching bisimilarity, extended to data.
//!
//! Every variable here stands for a closed term or a value, and every [`Fact`] is a statement about
//! the real transition relation. Nothing is sampled.
//!
//! | File | Its claim |
//! |---|---|
//! | `inhabited` | a sort that is said to have a value has one |
//! | `solve` | a query is equivalent to the disjunction of its solved forms |
//! | `unfold` | a formula about `f(…)` holds exactly when some rule for `f` derives it |
//! | `world` | the cases of a split cover their world; a query that is found true is true in it |
//! | `relate` | related terms are in the congruence made of bisimilarity and the open goals |
//! | `goal` | each step of one side is answered by the other in every world |
//!
//! Together they show that the goals form a bisimulation up to that congruence, which is a
//! bisimulation because the congruence uses only operators that `Congruence` allows. Which split to
//! make and which goal to try are guesses, and a bad guess can only fail a proof.

mod fact;
mod goal;
mod inhabited;
mod relate;
mod solve;
mod unfold;
mod world;

pub use fact::{Fact, Query};
pub use goal::{Goal, Stuck};
pub use solve::Eliminate;
pub use world::{Leads, World};

use super::budget::Budget;
use super::congruence::Congruence;
use super::equations::Equations;
use crate::curry::Language;
use crate::language::{Sort, Var};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// What is known of a variable.
struct Binder {
    name: String,
    sort: Sort,
    /// It is the other elements of a collection that may be no multiset.
    is_rest_of_list: bool,
}

pub struct Prover<'a> {
    pub language: &'a Language,
    congruence: &'a Congruence,
    pub budget: Budget,
    /// Unfold recursive rules even where that guesses the shape of a variable.
    pub is_eager: bool,
    /// The last attempt ended on the question whether some value of a collection type has certain elements.
    pub asked_for_collection: bool,
    /// Every variable made so far.
    variables: Vec<Rc<Binder>>,
    /// Each rule as facts, over variables that are renamed at every use.
    schemas: Vec<unfold::Schema>,
    inhabited: inhabited::Inhabited,
    possibly_inhabited: inhabited::Inhabited,
    /// The opaque types that the current attempt takes to have a value.
    witnessed: Vec<usize>,
    /// The same for all finished proofs. Generated code must assert it.
    pub assumed_inhabited: Vec<usize>,
    theorems: Vec<Goal>,
    /// The theorems without conditions, as a means to rewrite.
    equations: Equations,
    /// The goals being proved, and those already proved with their help.
    hypotheses: Vec<Goal>,
    /// Goals that failed in this attempt, each with the depth that it was allowed.
    failures: FxHashSet<(goal::Shape, usize)>,
    /// Where the first goal that failed in the current case got stuck. It only serves the report.
    stuck: Option<Stuck>,
}

impl<'a> Prover<'a> {
    pub fn new(language: &'a Language, congruence: &'a Congruence) -> Self {
        let mut prover = Prover {
            language,
            congruence,
            budget: Budget::default(),
            is_eager: false,
            asked_for_collection: false,
            variables: Vec::new(),
            schemas: Vec::new(),
            inhabited: inhabited::Inhabited::new(language),
            possibly_inhabited: inhabited::Inhabited::at_best(&language.signature),
            witnessed: Vec::new(),
            assumed_inhabited: Vec::new(),
            theorems: Vec::new(),
            equations: Equations::default(),
            hypotheses: Vec::new(),
            failures: FxHashSet::default(),
            stuck: None,
        };
        prover.schemas = language.rules.iter().map(|closed| prover.schema(&closed.rule)).collect();
        prover
    }

    pub fn fresh(&mut self, name: &str, sort: Sort) -> Var {
        self.declare(Binder { name: name.into(), sort, is_rest_of_list: false })
    }

    fn declare(&mut self, binder: Binder) -> Var {
        self.variables.push(Rc::new(binder));
        Var(self.variables.len() - 1)
    }

    fn fresh_like(&mut self, var: Var) -> Var {
        self.variables.push(self.variables[var.0].clone());
        Var(self.variables.len() - 1)
    }

    pub fn name(&self, var: Var) -> &str {
        &self.variables[var.0].name
    }

    pub fn sort(&self, var: Var) -> &Sort {
        &self.variables[var.0].sort
    }

    fn is_empty(&self, sort: &Sort) -> bool {
        sort.is_complete() && self.possibly_inhabited.needs(sort).is_none()
    }

    pub fn theorem_count(&self) -> usize {
        self.theorems.len()
    }
}
