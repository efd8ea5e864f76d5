//! Transitions with curried labels.

use crate::language::Language;
use crate::process::Process;
use std::fmt;

/// A curried label: the action of a step between the stores before and after it.
///
/// A language without a store or without labels has `()` in their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Curried<S, L> {
    /// The store that the step starts from.
    pub before: S,
    /// What the step does.
    pub action: L,
    /// The store that it leaves.
    pub after: S,
}

/// One transition of a term. It prints as the arrow and the state that it leads to.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Step<P: Process> {
    /// The action and the stores.
    pub label: Curried<P::Store, P::Label>,
    /// The term that is left.
    pub target: P,
}

impl<P: Process> fmt::Display for Step<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if P::Language::INFO.has_label {
            write!(f, "-[{}]-> ", P::display_label(&self.label.action))?;
        } else {
            f.write_str("--> ")?;
        }
        ShowState(&self.target, &self.label.after).fmt(f)
    }
}

/// Prints `(term, store)`, or the term alone in a language without a store.
pub(crate) struct ShowState<'a, P: Process>(pub &'a P, pub &'a P::Store);

impl<P: Process> fmt::Display for ShowState<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if P::Language::INFO.has_store {
            write!(f, "({}, {})", self.0, P::display_store(self.1))
        } else {
            write!(f, "{}", self.0)
        }
    }
}

/// An action as text, or `absent` in a language without labels.
pub(crate) fn action_text<P: Process>(action: &P::Label, absent: &str) -> String {
    if P::Language::INFO.has_label { P::display_label(action).to_string() } else { absent.into() }
}

/// A curried label as the paper writes it: `(before, action, after)`, with `-` for no action.
pub(crate) fn curried_text<P: Process>(before: &P::Store, action: &P::Label, after: &P::Store) -> String {
    let action = action_text::<P>(action, "-");
    if P::Language::INFO.has_store {
        format!("({}, {action}, {})", P::display_store(before), P::display_store(after))
    } else {
        action
    }
}
