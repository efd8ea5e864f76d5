//! What is still undecided of an answer that depends on itself.
//!
//! A rule may ask about the very term that it is finding steps for, as long as it asks about other
//! labels. Only the rules that could give a label of the [`Shape`] that it asks for are run. If that still
//! leads back to an open question, it gets the steps that are certain so far, and the labels that may yet come. If it cares
//! about one of those, the label of its own conclusion is pending in turn. The ledger asks again until
//! nothing is pending. If that never happens, some label depends on itself.

use super::LabelRef;

/// Labels that a question may still gain steps for. For a predicate it is any label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[doc(hidden)]
pub enum Pending {
    Exactly(LabelRef),
    Like(&'static Shape),
}

/// A pattern of labels, less its variables.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub enum Shape {
    Any,
    /// A constructor or a literal, by a number that the macro gives it, and its arguments.
    Is(u32, &'static [Shape]),
}

impl Pending {
    pub const ANY: Pending = Pending::Like(&Shape::Any);
}

impl Shape {
    /// Whether a label may have both shapes.
    pub fn meets(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Is(head, parts), Shape::Is(its, others)) => {
                head == its && parts.iter().zip(*others).all(|(part, other)| part.meets(other))
            }
            _ => true,
        }
    }

    /// Whether every label of the other shape has this one.
    pub fn covers(&self, other: &Shape) -> bool {
        match (self, other) {
            (Shape::Is(head, parts), Shape::Is(its, others)) => {
                head == its && parts.iter().zip(*others).all(|(part, other)| part.covers(other))
            }
            _ => *self == Shape::Any,
        }
    }

    /// The narrower of two shapes that a label is known to have.
    pub fn and(&'static self, other: &'static Shape) -> &'static Shape {
        if self.covers(other) { other } else { self }
    }
}
