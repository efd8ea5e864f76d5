//! The answers that a machine has found, so that premises share them and a cycle is seen.

use super::{Move, Proc, StoreRef};
use crate::error::{Error, ErrorKind, Result};
use crate::stack::grow;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// How deep premises about terms other than arguments may nest, beyond what the term's height explains.
const MAX_RECURSION: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Question {
    /// `None` asks for the steps.
    pub predicate: Option<usize>,
    pub term: Proc,
    /// `None` is the store that the machine mostly asks about.
    pub store: Option<StoreRef>,
}

#[derive(Clone, Copy, Default)]
enum Entry {
    #[default]
    Unasked,
    Open,
    Answered(u32, u32),
}

#[derive(Default)]
pub struct Ledger {
    moves: RefCell<Vec<Move>>,
    /// By term: the steps and the first predicate, in the usual store.
    usual: RefCell<Vec<[Entry; 2]>>,
    others: RefCell<FxHashMap<Question, Entry>>,
    /// Empty lists to use again.
    spare: RefCell<Vec<Vec<Move>>>,
    recursion: Cell<usize>,
    /// The height of the tallest term given.
    pub height: Cell<u32>,
}

/// One answer.
pub struct Moves<'a> {
    all: &'a RefCell<Vec<Move>>,
    range: std::ops::Range<u32>,
}

impl Iterator for Moves<'_> {
    type Item = Move;

    #[inline]
    fn next(&mut self) -> Option<Move> {
        self.range.next().map(|index| self.all.borrow()[index as usize])
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.range.size_hint()
    }
}

impl Ledger {
    pub fn clear(&mut self) {
        self.moves.get_mut().clear();
        self.usual.get_mut().clear();
        self.others.get_mut().clear();
        self.recursion.set(0);
    }

    /// How many moves it holds.
    pub fn len(&self) -> usize {
        self.moves.borrow().len()
    }

    #[inline]
    fn entry<T>(&self, question: Question, access: impl FnOnce(&mut Entry) -> T) -> T {
        let (None, None | Some(0)) = (question.store, question.predicate) else {
            return access(self.others.borrow_mut().entry(question).or_default());
        };
        let (mut usual, row) = (self.usual.borrow_mut(), question.term.0 as usize);
        if usual.len() <= row {
            usual.resize((2 * row).max(32), Default::default());
        }
        access(&mut usual[row][usize::from(question.predicate.is_some())])
    }

    pub fn is_asked(&self, question: Question) -> bool {
        self.entry(question, |entry| !matches!(entry, Entry::Unasked))
    }

    /// The recorded answer, or else what `derive` finds. `state` names the state in an error.
    #[inline]
    pub fn answer(
        &self,
        question: Question,
        derive: impl FnOnce(&mut Vec<Move>) -> Result<()>,
        state: impl FnOnce() -> String,
    ) -> Result<Moves<'_>> {
        match self.entry(question, |entry| *entry) {
            Entry::Answered(start, end) => return Ok(Moves { all: &self.moves, range: start..end }),
            Entry::Open => return Err(unguarded(&format!("what `{}` can do depends on itself", state()))),
            Entry::Unasked => self.entry(question, |entry| *entry = Entry::Open),
        }
        let mut found = self.spare.borrow_mut().pop().unwrap_or_default();
        grow(|| derive(&mut found))?;
        let mut moves = self.moves.borrow_mut();
        let start = moves.len() as u32;
        moves.append(&mut found);
        self.spare.borrow_mut().push(found);
        self.entry(question, |entry| *entry = Entry::Answered(start, moves.len() as u32));
        Ok(Moves { all: &self.moves, range: start..moves.len() as u32 })
    }

    /// Asks a question that need not be smaller than the one that it serves.
    pub fn recurse<T>(&self, ask: impl FnOnce() -> Result<T>, state: impl FnOnce() -> String) -> Result<T> {
        let (depth, limit) = (self.recursion.get(), MAX_RECURSION + 4 * self.height.get() as usize);
        if depth >= limit {
            return Err(unguarded(&format!(
                "premises nest more than {limit} deep without a step, and have reached `{}`",
                state()
            )));
        }
        self.recursion.set(depth + 1);
        let answer = ask();
        self.recursion.set(depth);
        answer
    }
}

#[cold]
fn unguarded(cause: &str) -> Error {
    Error::new(
        ErrorKind::UnguardedRecursion,
        format!("unguarded recursion: {cause}; put an action before the recursive call"),
    )
}
