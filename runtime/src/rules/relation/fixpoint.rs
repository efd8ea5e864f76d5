//! The order in which questions that ask each other are settled.
//!
//! A question that is asked while it is open gets the answers so far. The one of such a cycle that was asked first
//! derives again until no answer is new, and then all are settled. Answers only grow, because the macro refuses
//! negation through a cycle, so that is the least fixed point.

use crate::base::error::Result;
use std::cell::{Cell, RefCell};

#[derive(Clone, Copy)]
enum Status {
    Unasked,
    /// It is being derived, or in this pass waits for one that is. The number is that one's turn.
    Open(u64),
    Settled,
}

/// Questions, by number.
#[derive(Default)]
pub struct Fixpoint {
    statuses: RefCell<Vec<Status>>,
    /// Those that were derived in the current pass, and wait for an earlier one.
    waiting: RefCell<Vec<usize>>,
    turns: Cell<u64>,
    /// The earliest turn that the innermost open question waits for.
    earliest: Cell<Option<u64>>,
    /// No question may wait for a turn before this one.
    fence: Cell<u64>,
    /// How many answers have been found.
    pub answers: Cell<usize>,
}

/// A question that depends on itself across a fence.
pub struct Fenced;

impl Fixpoint {
    pub fn add(&self) -> usize {
        let mut statuses = self.statuses.borrow_mut();
        statuses.push(Status::Unasked);
        statuses.len() - 1
    }

    /// Runs `task`, which cannot cope with partial answers to the questions that are open now.
    pub fn fenced<T>(&self, task: impl FnOnce() -> T) -> T {
        let outer = self.fence.replace(self.turns.get());
        let result = task();
        self.fence.set(outer);
        result
    }

    fn wait_for(&self, turn: u64) {
        self.earliest.set(Some(self.earliest.get().map_or(turn, |earliest| earliest.min(turn))));
    }

    fn mark(&self, question: usize, status: Status) {
        self.statuses.borrow_mut()[question] = status;
    }

    /// Calls `derive` as often as this question needs.
    pub fn settle(&self, question: usize, derive: &dyn Fn() -> Result<()>) -> Result<Result<(), Fenced>> {
        let status = self.statuses.borrow()[question];
        match status {
            Status::Unasked => {}
            Status::Open(turn) if turn < self.fence.get() => return Ok(Err(Fenced)),
            Status::Open(turn) => {
                self.wait_for(turn);
                return Ok(Ok(()));
            }
            Status::Settled => return Ok(Ok(())),
        }
        let (turn, outer, first) =
            (self.turns.replace(self.turns.get() + 1), self.earliest.take(), self.waiting.borrow().len());
        self.mark(question, Status::Open(turn));
        loop {
            let known = self.answers.get();
            derive()?;
            let awaited = self.earliest.take();
            if let Some(earlier) = awaited.filter(|&it| it < turn) {
                self.mark(question, Status::Open(earlier));
                self.waiting.borrow_mut().push(question);
                self.earliest.set(outer);
                self.wait_for(earlier);
                return Ok(Ok(()));
            }
            let is_settled = awaited.is_none() || self.answers.get() == known;
            for member in self.waiting.borrow_mut().drain(first..) {
                self.mark(member, if is_settled { Status::Settled } else { Status::Unasked });
            }
            if is_settled {
                self.mark(question, Status::Settled);
                self.earliest.set(outer);
                return Ok(Ok(()));
            }
        }
    }
}
