//! Formulas of the modal mu-calculus: from text to a graph of claims without negation.

#[cfg(feature = "cli")]
mod actions;
#[cfg(feature = "cli")]
mod condition;
mod normal;
mod parse;
mod paths;
mod spell;

#[cfg(feature = "cli")]
pub use actions::ActionSet;
#[cfg(feature = "cli")]
pub use condition::Condition;
pub use spell::{SILENT_SET, Speller};

use super::pattern::{Pattern, has_name};
use super::program::Program;
use super::source::{Document, Span};
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::graph::game::Player;
use crate::language::Language;
use crate::process::Process;
use parse::Parser;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The first two nodes of every property: choices among nothing.
pub const TRUE: u32 = 0;
pub const FALSE: u32 = 1;

pub struct Property<P: Process> {
    /// A fixed point is a cycle among them.
    pub nodes: Vec<Node>,
    pub root: u32,
    /// Each refers only to earlier ones.
    pub sets: Vec<Actions>,
    /// Both with the places where they first stand.
    pub labels: Vec<(Pattern, Span)>,
    pub stores: Vec<(Pattern, Span)>,
    /// The stores that steps and predicates are tried in.
    pub given: Vec<P::Store>,
    document: Document,
}

pub struct Node {
    /// `Even` claims that some part holds, and `Odd` that some part fails.
    pub owner: Player,
    /// That of the nearest fixed point around it. It is odd for a least one, and never lower further in.
    pub priority: u32,
    pub claim: Claim,
}

pub enum Claim {
    Choice(Vec<u32>),
    /// A step, and the node that is then claimed.
    Step(Modality, u32),
    /// The owner wins if it holds.
    Atom(Atom),
}

/// Which store a step or a predicate is tried in.
#[derive(Clone, Copy)]
pub enum Start {
    Here,
    /// That of the state, which must match this pattern.
    Matching(usize),
    /// This one, whatever the state has.
    Given(usize),
    /// The same for the store that this pattern names, which has no text form and so must have been met.
    Known(usize),
}

#[derive(Clone, Copy)]
pub struct Modality {
    pub start: Start,
    pub actions: usize,
    /// A pattern for the store after the step.
    pub after: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Atom {
    pub start: Start,
    pub predicate: Option<usize>,
}

/// A set of actions.
pub enum Actions {
    Silent,
    Label(usize),
    Not(usize),
    All(Vec<usize>),
    Any(Vec<usize>),
}

impl Claim {
    pub fn parts(&self) -> &[u32] {
        match self {
            Claim::Choice(parts) => parts,
            Claim::Step(_, then) => std::slice::from_ref(then),
            Claim::Atom(_) => &[],
        }
    }
}

impl<P: Process> Program<P> {
    /// Reads a formula, with the definitions in scope of its patterns.
    pub(crate) fn property(&self, text: &str) -> Result<Property<P>> {
        let document = self.document_with(text)?;
        let (tree, root) = parse::parse(self, &document, Parser::formula)?;
        normal::normalise(tree, root)
    }
}

impl<P: Process> Property<P> {
    /// For each of `labels`, whether it matches.
    pub fn matching_labels(&self, label: &P::Label) -> Vec<bool> {
        self.labels.iter().map(|(pattern, _)| pattern.matches(&P::Language::label().show(label))).collect()
    }

    /// For each of `sets`, whether it has a step, given which of `labels` match that.
    pub fn containing_sets(&self, matches: &[bool], is_silent: bool) -> Vec<bool> {
        let mut sets: Vec<bool> = Vec::new();
        for set in &self.sets {
            sets.push(match set {
                Actions::Silent => is_silent,
                Actions::Label(pattern) => matches[*pattern],
                Actions::Not(part) => !sets[*part],
                Actions::All(parts) => parts.iter().all(|&part| sets[part]),
                Actions::Any(parts) => parts.iter().any(|&part| sets[part]),
            });
        }
        sets
    }

    pub fn matches_store(&self, pattern: usize, store: &P::Store) -> bool {
        self.stores[pattern].0.matches(&P::Language::store().show(store))
    }

    /// The error for a store of `Start::Known` that has not been met.
    pub fn unknown_store(&self, pattern: usize) -> Error {
        let message = "no state so far has this store, and it cannot be made from its text; derive `tss::Text` for its types";
        self.document.error(self.stores[pattern].1.start, message).of_kind(ErrorKind::Unsupported)
    }

    /// A warning for each `store(…)` with a name that none of these stores has.
    pub fn misspelt<'s>(
        &self,
        stores: impl Iterator<Item = &'s P::Store> + Clone,
        scope: &str,
    ) -> Vec<String> {
        let tested = |node: &Node| match node.claim {
            Claim::Atom(Atom { start: Start::Matching(pattern), predicate: None }) => Some(pattern),
            _ => None,
        };
        let is_absent =
            |name: &Arc<str>| !stores.clone().any(|store| has_name(&P::Language::store().show(store), name));
        let warning = |pattern: usize| {
            let (pattern, span) = &self.stores[pattern];
            let name = pattern.names().into_iter().find(is_absent)?;
            Some(self.document.error(span.start, &format!("no store{scope} has `{name}` in it")).to_string())
        };
        self.nodes
            .iter()
            .filter_map(tested)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .filter_map(warning)
            .collect()
    }

    /// The warning for one of `labels`.
    pub fn unmatched(&self, pattern: usize, scope: &str) -> String {
        let span = self.labels[pattern].1;
        let message =
            format!("no step{scope} has an action that matches `{}`", brief(self.document.slice(span)));
        self.document.error(span.start, &message).to_string()
    }
}
