//! The answers that the machine has found, so that premises share them.

use super::super::relay::Sight;
use crate::base::error::Result;
use crate::base::stack::descend;
use crate::rules::{Move, Moves, Proc, StoreRef, Why};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// So many answers are kept in a list.
const FEW: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Question(u64, u32);

impl Question {
    /// `None` asks for the steps.
    #[inline]
    pub fn new(predicate: Option<usize>, term: Proc, store: StoreRef) -> Question {
        Question(u64::from(term.0) << 32 | u64::from(store.0), predicate.map_or(0, |it| it as u32 + 1))
    }
}

#[derive(Clone, Copy)]
pub struct Answer {
    start: u32,
    end: u32,
    pub sight: Sight,
}

impl Answer {
    /// That to a predicate, in any store.
    #[inline]
    pub fn fact(holds: bool) -> Answer {
        Answer { start: 0, end: holds.into(), sight: Sight::Blind }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

pub struct Answers {
    /// The first says that a predicate holds.
    moves: RefCell<Vec<Move>>,
    few: RefCell<Vec<(Question, Answer)>>,
    more: RefCell<FxHashMap<Question, Answer>>,
    /// Empty lists to use again.
    #[allow(clippy::vec_box, reason = "they are taken and put back all the time")]
    spare: RefCell<Vec<Box<Vec<Move>>>>,
}

impl Default for Answers {
    fn default() -> Self {
        let (few, more, spare) = Default::default();
        Answers { moves: vec![Move::fact(Why::GIVEN)].into(), few, more, spare }
    }
}

impl Answers {
    #[inline]
    pub fn clear(&mut self) {
        self.moves.get_mut().truncate(1);
        if self.few.get_mut().len() == FEW {
            let more = self.more.get_mut();
            // Clearing takes time for all the room that one large question has left.
            if more.capacity() > 1024 + 16 * more.len() { *more = FxHashMap::default() } else { more.clear() }
        }
        self.few.get_mut().clear();
    }

    /// How many moves it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.moves.borrow().len()
    }

    #[inline]
    pub fn moves(&self, answer: Answer) -> Moves<'_> {
        Moves::complete(&self.moves, answer.start..answer.end)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, question: Question) -> Option<Answer> {
        let few = self.few.borrow();
        let listed = few.iter().find(|(other, _)| *other == question).map(|(_, answer)| *answer);
        listed.or_else(|| if few.len() == FEW { self.more.borrow().get(&question).copied() } else { None })
    }

    /// Keeps what `derive` finds. That also says how it has seen the store.
    #[inline]
    pub fn record(
        &self,
        question: Question,
        derive: impl FnOnce(&mut Vec<Move>) -> Result<Sight>,
    ) -> Result<Answer> {
        let mut found = self.spare.borrow_mut().pop().unwrap_or_default();
        let sight = descend(|| derive(&mut found))?;
        let (mut moves, mut few) = (self.moves.borrow_mut(), self.few.borrow_mut());
        let answer = Answer { start: moves.len() as u32, end: (moves.len() + found.len()) as u32, sight };
        match found[..] {
            [] => {}
            [only] => moves.push(only),
            _ => moves.extend_from_slice(&found),
        }
        found.clear();
        self.spare.borrow_mut().push(found);
        if few.len() < FEW {
            few.push((question, answer))
        } else {
            _ = self.more.borrow_mut().insert(question, answer)
        }
        Ok(answer)
    }
}
