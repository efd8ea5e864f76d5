//! Readings of a part of the text, finished or not, and what decides between them.

use super::tree::NodeId;
use crate::text::grammar::SortId;
use crate::text::source::Offset;
use smallvec::SmallVec;
use std::ops::Add;

/// The floor of a text that any operator may follow.
pub const CLOSED: u32 = u32::MAX;

/// How much speaks against a reading. No number of lesser costs outweighs a greater one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u64);

impl Cost {
    pub const NONE: Cost = Cost(0);
    /// The less likely of two forms, such as a constructor's name where it has a notation, or a trailing comma.
    pub const UNLIKELY: Cost = Cost(1);
    /// What is read only if nothing else can be: a word of the language as a name, or its operators as arithmetic.
    pub const FALLBACK: Cost = Cost(1 << 20);
    /// A definition or an index as a sort that it does not have. That is read only for the sake of the error.
    pub const MISFIT: Cost = Cost(1 << 40);

    pub fn when(self, applies: bool) -> Cost {
        if applies { self } else { Cost::NONE }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}

/// How far a reading has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The start of the next word.
    pub end: Offset,
    /// The lowest floor along its right edge. No operator of that level or above may follow.
    pub floor: u32,
    pub cost: Cost,
    /// Where a part of it starts that has another reading of the same cost.
    pub tie: Option<Offset>,
}

impl Progress {
    /// Keeps the better of two readings of the text from `start`, and says whether that is the other.
    pub fn loses_to(&mut self, other: &Progress, start: Offset, is_same: impl FnOnce() -> bool) -> bool {
        if other.cost == self.cost {
            self.tie = self.tie.or(other.tie).or_else(|| (!is_same()).then_some(start));
        }
        other.cost < self.cost
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Plain,
    /// Parentheses, a variable or a definition. These are offered as every sort, so no invisible constructor takes them.
    Group,
    /// Its operators bind less tightly than any of the language's.
    Arithmetic,
}

/// A reading of a whole operand.
#[derive(Clone, Copy)]
pub struct Item {
    pub sort: SortId,
    pub node: NodeId,
    pub class: Class,
    pub progress: Progress,
}

/// A reading of the start of a notation or a collection.
#[derive(Clone, Copy)]
pub struct Partial {
    /// The last of its children so far, in `Parser::links`.
    pub last: Option<u32>,
    pub progress: Progress,
}

impl Partial {
    pub fn at(end: Offset, cost: Cost) -> Partial {
        Partial { last: None, progress: Progress { end, floor: CLOSED, cost, tie: None } }
    }

    pub fn moved_to(self, end: Offset) -> Partial {
        Partial { progress: Progress { end, floor: CLOSED, ..self.progress }, ..self }
    }

    pub fn charged(self, cost: Cost) -> Partial {
        Partial { progress: Progress { cost: self.progress.cost + cost, ..self.progress }, ..self }
    }
}

pub type Partials = SmallVec<[Partial; 1]>;
pub type Items = SmallVec<[Item; 2]>;
