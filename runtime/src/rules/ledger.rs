//! The answers that a machine has found, so that premises share them and a cycle is seen.
//!
//! Questions that ask each other are settled together, in passes, by the one that was asked first. See
//! [`Pending`] for what a pass learns.

use super::{Move, Pending, Proc, Shape, StoreRef};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack::descend;
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::ops::Range;

/// How deep premises about terms other than arguments may nest, beyond what the term's height explains.
/// It also bounds the passes over one cycle.
const MAX_RECURSION: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Question {
    /// `None` asks for the steps.
    predicate: Option<usize>,
    term: Proc,
    store: Option<StoreRef>,
    sought: Option<&'static Shape>,
}

#[derive(Clone, Copy, Default)]
enum Entry {
    #[default]
    Unasked,
    /// It is being derived, or in this pass waits for one that is. The number is that one's turn.
    Open(u32),
    Answered(u32, u32),
}

/// Whether rules that are still undecided could add to what was derived.
#[derive(PartialEq)]
pub enum Derived {
    SoFar,
    /// A predicate holds, whatever they come to.
    Enough,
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
    /// The labels that are asked for, unless all are. The answer may leave out steps with others.
    sought: Cell<Option<&'static Shape>>,
    /// How many questions have been opened.
    turns: Cell<u32>,
    /// Present if the rules can cope with a partial answer. Otherwise every cycle is an error.
    cycles: Option<RefCell<Cycles>>,
}

#[derive(Default)]
struct Cycles {
    /// What the last pass found for each question that it did not settle.
    partial: FxHashMap<Question, Partial>,
    /// The questions whose partial answers are those of the current pass.
    waiting: Vec<Question>,
    /// What the rules of the open questions have left pending, the innermost last.
    deferred: Vec<Pending>,
    /// The earliest turn that the innermost open question waits for.
    earliest: Option<u32>,
    /// How often something has ceased to be pending.
    progress: usize,
    /// Passes that run no Rust code behind an undecided premise have got no further.
    is_eager: bool,
}

#[derive(Clone)]
struct Partial {
    moves: Range<u32>,
    pending: Vec<Pending>,
    /// Later passes must be eager too, or what is pending would grow again.
    is_eager: bool,
}

/// One answer.
pub struct Moves<'a> {
    all: &'a RefCell<Vec<Move>>,
    range: Range<u32>,
    pending: Vec<Pending>,
}

impl<'a> Moves<'a> {
    /// A part of `all` to which nothing will be added.
    #[inline]
    pub(crate) fn complete(all: &'a RefCell<Vec<Move>>, range: Range<u32>) -> Self {
        Moves { all, range, pending: Vec::new() }
    }

    /// The labels that may yet be added. There are none unless the question is part of a cycle.
    #[inline]
    pub fn take_pending(&mut self) -> Vec<Pending> {
        std::mem::take(&mut self.pending)
    }

    /// For a predicate: each way in which it holds, and then with `true` the chance that it yet will.
    #[inline]
    pub fn or_doubt(self) -> impl Iterator<Item = (Move, bool)> {
        let doubt = (!self.pending.is_empty()).then(|| (Move::fact(super::Why::GIVEN), true));
        self.map(|found| (found, false)).chain(doubt)
    }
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
    pub fn new(allows_cycles: bool) -> Ledger {
        Ledger { cycles: allows_cycles.then(RefCell::default), ..Ledger::default() }
    }

    /// How many moves it holds.
    pub fn len(&self) -> usize {
        self.moves.borrow().len()
    }

    /// A `store` of `None` is the one that the machine mostly asks about.
    #[inline]
    pub fn question(&self, predicate: Option<usize>, term: Proc, store: Option<StoreRef>) -> Question {
        Question { predicate, term, store, sought: self.sought.get().filter(|_| predicate.is_none()) }
    }

    pub fn sought(&self) -> &'static Shape {
        self.sought.get().unwrap_or(&Shape::Any)
    }

    pub fn seek<T>(&self, labels: &'static Shape, ask: impl FnOnce() -> T) -> T {
        let outer = self.sought.replace(Some(labels).filter(|it| **it != Shape::Any));
        let answer = ask();
        self.sought.set(outer);
        answer
    }

    #[inline]
    fn entry<T>(&self, question: Question, access: impl FnOnce(&mut Entry) -> T) -> T {
        let (None, None, None | Some(0)) = (question.store, question.sought, question.predicate) else {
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

    /// Notes that the innermost open question may yet gain steps with such a label.
    pub fn defer(&self, pending: Pending) {
        self.cycles.iter().for_each(|cycles| cycles.borrow_mut().deferred.push(pending));
    }

    pub fn is_eager(&self) -> bool {
        self.cycles.as_ref().is_some_and(|cycles| cycles.borrow().is_eager)
    }

    /// The recorded answer, or else what `derive` finds. `state` names the state in an error.
    #[inline]
    pub fn answer(
        &self,
        question: Question,
        derive: impl Fn(&mut Vec<Move>) -> Result<Derived>,
        state: impl FnOnce() -> String,
    ) -> Result<Moves<'_>> {
        let answer = match (self.entry(question, |entry| *entry), &self.cycles) {
            (Entry::Answered(start, end), _) => Some(self.complete(start..end)),
            (Entry::Open(_), None) => None,
            (Entry::Open(turn), Some(cycles)) => Some(self.so_far(&mut cycles.borrow_mut(), question, turn)),
            (Entry::Unasked, None) => {
                self.entry(question, |entry| *entry = Entry::Open(0));
                Some(self.close(question, self.record(&derive)?.0))
            }
            (Entry::Unasked, Some(cycles)) => self.in_passes(cycles, question, &derive)?,
        };
        answer.ok_or_else(|| unguarded(&format!("what `{}` can do depends on itself", state())))
    }

    #[inline]
    fn complete(&self, range: Range<u32>) -> Moves<'_> {
        Moves::complete(&self.moves, range)
    }

    #[inline]
    fn close(&self, question: Question, range: Range<u32>) -> Moves<'_> {
        self.entry(question, |entry| *entry = Entry::Answered(range.start, range.end));
        self.complete(range)
    }

    #[inline]
    fn record(&self, derive: &impl Fn(&mut Vec<Move>) -> Result<Derived>) -> Result<(Range<u32>, Derived)> {
        let mut found = self.spare.borrow_mut().pop().unwrap_or_default();
        let derived = descend(|| derive(&mut found))?;
        let mut moves = self.moves.borrow_mut();
        let start = moves.len() as u32;
        moves.append(&mut found);
        self.spare.borrow_mut().push(found);
        Ok((start..moves.len() as u32, derived))
    }

    /// What is known of a question that waits for the one whose `turn` this is.
    fn so_far(&self, cycles: &mut Cycles, question: Question, turn: u32) -> Moves<'_> {
        cycles.earliest = Some(cycles.earliest.map_or(turn, |other| other.min(turn)));
        let unknown = || Partial { moves: 0..0, pending: vec![Pending::ANY], is_eager: false };
        let Partial { moves, pending, .. } = cycles.partial.get(&question).cloned().unwrap_or_else(unknown);
        Moves { all: &self.moves, range: moves, pending }
    }

    /// Derives until nothing is pending, or the rest is up to an earlier question. `None` if it gets no further.
    fn in_passes(
        &self,
        cycles: &RefCell<Cycles>,
        question: Question,
        derive: &impl Fn(&mut Vec<Move>) -> Result<Derived>,
    ) -> Result<Option<Moves<'_>>> {
        let turn = self.turns.replace(self.turns.get().saturating_add(1));
        self.entry(question, |entry| *entry = Entry::Open(turn));
        let outer = cycles.borrow_mut().earliest.take();
        let (waiting, deferred) = (cycles.borrow().waiting.len(), cycles.borrow().deferred.len());
        let mut is_eager =
            self.is_eager() || cycles.borrow().partial.get(&question).is_some_and(|it| it.is_eager);
        for _ in 0..MAX_RECURSION {
            let progress = cycles.borrow().progress;
            let was_eager = std::mem::replace(&mut cycles.borrow_mut().is_eager, is_eager);
            let found = self.record(derive);
            let cycles = &mut *cycles.borrow_mut();
            cycles.is_eager = was_eager;
            let (moves, derived) = found?;
            let mut pending = cycles.deferred.split_off(deferred);
            pending.retain(|_| derived == Derived::SoFar);
            let is_settled = pending.is_empty();
            cycles.note(question, Partial { moves: moves.clone(), pending, is_eager });
            if let Some(earlier) = cycles.earliest.take().filter(|&earliest| earliest < turn && !is_settled) {
                self.entry(question, |entry| *entry = Entry::Open(earlier));
                cycles.waiting.push(question);
                cycles.earliest = outer;
                return Ok(Some(self.so_far(cycles, question, earlier)));
            }
            cycles
                .waiting
                .drain(waiting..)
                .for_each(|other| self.entry(other, |entry| *entry = Entry::Unasked));
            if is_settled {
                cycles.earliest = outer;
                return Ok(Some(self.close(question, moves)));
            }
            if cycles.progress == progress && std::mem::replace(&mut is_eager, true) {
                break;
            }
        }
        Ok(None)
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

impl Cycles {
    /// Keeps what a pass found, and counts it as progress if something is no longer pending.
    fn note(&mut self, question: Question, mut found: Partial) {
        if found.pending.is_empty() {
            self.progress +=
                usize::from(!self.partial.is_empty() && self.partial.remove(&question).is_some());
            return;
        }
        found.pending.sort_unstable();
        found.pending.dedup();
        let before = self.partial.get(&question).map_or(&[Pending::ANY][..], |old| &old.pending);
        self.progress += usize::from(before.iter().any(|old| found.pending.binary_search(old).is_err()));
        self.partial.insert(question, found);
    }
}

#[cold]
fn unguarded(cause: &str) -> Error {
    Error::new(
        ErrorKind::UnguardedRecursion,
        format!("unguarded recursion: {cause}; put an action before the recursive call"),
    )
}
