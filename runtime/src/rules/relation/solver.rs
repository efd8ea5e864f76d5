//! What the rules of relations run on: a table of questions and their answers.

use super::fixpoint::{Fenced, Fixpoint};
use super::{ProofTree, Relation};
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::memory::{OVERHEAD, Tab, weight};
use crate::base::stack::{Level, with_room};
use crate::process::Process;
use crate::rules::step::Step;
use crate::rules::{self, MAX_SIZE, Proofs, Why};
use rustc_hash::{FxHashMap, FxHashSet};
use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// How deep judgements may nest. A premise about a step counts as [`STEP_DEPTH`] of them.
const MAX_DEPTH: usize = 100_000;
const STEP_DEPTH: usize = 9;
/// About how many bytes the questions and answers may take.
const MAX_MEMORY: usize = 512 << 20;
/// The most stack that a level of judgements takes, and that cloning a byte of a recursive value does.
const FRAME: usize = 1 << 10;
const STACK_PER_BYTE: usize = 64;
/// How much more than it was promised a rule may use.
const SPARE_ROOM: usize = 64 << 10;

#[doc(hidden)]
pub struct Answer<O> {
    pub output: Rc<O>,
    pub why: Why,
}

impl<O> Clone for Answer<O> {
    fn clone(&self) -> Self {
        Answer { output: self.output.clone(), why: self.why }
    }
}

#[doc(hidden)]
pub struct Question<I, O> {
    pub input: Rc<I>,
    /// Its number in the fixpoint.
    number: usize,
    /// The stack that its largest answer may need.
    room: Cell<usize>,
    answers: RefCell<Vec<Answer<O>>>,
    outputs: RefCell<FxHashSet<Rc<O>>>,
}

type Table<I, O> = RefCell<FxHashMap<Rc<I>, Rc<Question<I, O>>>>;

#[doc(hidden)]
pub struct Solver<'m, P> {
    /// A `Table` for each relation that has been asked.
    tables: RefCell<FxHashMap<usize, Rc<dyn Any>>>,
    fixpoint: Fixpoint,
    proofs: Option<RefCell<Proofs>>,
    tab: Tab<'m>,
    depth: Cell<usize>,
    /// How often a rule has been tried or has concluded something.
    work: Cell<usize>,
    /// The stack that the largest value so far may need.
    room: Cell<usize>,
    language: std::marker::PhantomData<P>,
}

impl<P> Drop for Solver<'_, P> {
    fn drop(&mut self) {
        with_room(self.room.get(), || self.tables.get_mut().clear());
    }
}

impl<'m, P: Process> Solver<'m, P> {
    pub(crate) fn new(tab: Tab<'m>, keeps_proofs: bool) -> Self {
        let (tables, fixpoint, depth, work, room, language) = Default::default();
        Solver {
            tables,
            fixpoint,
            proofs: keeps_proofs.then(RefCell::default),
            tab,
            depth,
            work,
            room,
            language,
        }
    }

    fn question<R: Relation<P>>(&self, input: R::Input) -> Rc<Question<R::Input, R::Output>> {
        let new_table = || Rc::new(Table::<R::Input, R::Output>::default()) as Rc<dyn Any>;
        let table = self.tables.borrow_mut().entry(R::NUMBER).or_insert_with(new_table).clone();
        let table =
            table.downcast::<Table<R::Input, R::Output>>().expect("each relation has a number of its own");
        let mut table = table.borrow_mut();
        let question = table.entry(Rc::new(input)).or_insert_with_key(|input| {
            self.hold(weight(&**input));
            let (room, answers, outputs) = Default::default();
            Rc::new(Question { input: input.clone(), number: self.fixpoint.add(), room, answers, outputs })
        });
        question.clone()
    }

    /// Counts a new question or answer. A boxed part takes several times the bytes that it is hashed by.
    fn hold(&self, weight: usize) {
        self.tab.add(4 * (OVERHEAD + weight));
        self.room.set(self.room.get().max(weight.min(1 << 20) * STACK_PER_BYTE));
    }

    fn check<R: Relation<P>>(&self, input: &R::Input) -> Result<()> {
        self.work.set(self.work.get() + 1);
        let excess = match () {
            () if self.depth.get() > MAX_DEPTH => format!("its premises nest more than {MAX_DEPTH} deep"),
            () if self.tab.total() > MAX_MEMORY => {
                format!("its questions and answers take over {} MiB", MAX_MEMORY >> 20)
            }
            () if self.work.get() > MAX_SIZE => format!("its rules were applied over {MAX_SIZE} times"),
            () => return self.tab.check(),
        };
        let message = format!("a relation may have no end: {excess}, at `{}`", brief(R::show(input, None)));
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Runs `task` so many levels further down.
    fn deeper<T>(&self, levels: usize, task: impl FnOnce() -> Result<T>) -> Result<T> {
        let _level = Level::enter()?;
        self.depth.set(self.depth.get() + levels);
        self.tab.add(levels * FRAME);
        let result = with_room(self.room.get(), task);
        self.tab.subtract(levels * FRAME);
        self.depth.set(self.depth.get() - levels);
        result
    }

    /// The answers to a premise. In a cycle they are those so far, and then those that are found on the way.
    pub fn relate<R: Relation<P>>(
        &self,
        input: R::Input,
    ) -> Result<impl Iterator<Item = Answer<R::Output>> + use<P, R>> {
        let question = self.question::<R>(input);
        let derive =
            || self.deeper(1, || self.check::<R>(&question.input).and_then(|()| R::derive(self, &question)));
        if let Err(Fenced) = self.fixpoint.settle(question.number, &derive)? {
            let text = brief(R::show(&question.input, None));
            let message =
                format!("unguarded recursion: `{text}` depends on a step or a predicate that depends on it");
            return Err(Error::new(ErrorKind::UnguardedRecursion, message));
        }
        let known = question.answers.borrow().len();
        // An answer that outgrows the caller's stack waits for the next pass, which gets more.
        let (room, heaviest) = (self.room.get(), question.clone());
        let fits = move |at: &usize| *at < known || heaviest.room.get() <= room + SPARE_ROOM;
        Ok((0..).take_while(fits).map_while(move |at| question.answers.borrow().get(at).cloned()))
    }

    /// All the answers to a question from outside the rules of relations, sorted.
    pub(crate) fn complete<R: Relation<P>>(&self, input: R::Input) -> Result<Vec<Answer<R::Output>>> {
        let mut answers: Vec<_> = self.fixpoint.fenced(|| self.relate::<R>(input))?.collect();
        with_room(self.room.get(), || answers.sort_by(|a, b| a.output.cmp(&b.output)));
        Ok(answers)
    }

    pub fn conclude<R: Relation<P>>(
        &self,
        question: &Question<R::Input, R::Output>,
        rule: usize,
        output: R::Output,
        why: Why,
    ) -> Result<()> {
        self.reach(rule, question, usize::MAX);
        let (weight, output) = (weight(&output), Rc::new(output));
        if question.outputs.borrow_mut().insert(output.clone()) {
            self.hold(weight);
            question.room.set(self.room.get());
            let why = self.proofs.as_ref().map_or(why, |proofs| {
                let (conclusion, premises) =
                    (R::show(&question.input, Some(&output)), proofs.borrow().judgements(why));
                self.tab.add(conclusion.len());
                proofs.borrow_mut().judge(ProofTree::new(R::RULES[rule].name, conclusion, premises))
            });
            question.answers.borrow_mut().push(Answer { output, why });
            self.fixpoint.answers.set(self.fixpoint.answers.get() + 1);
        } else {
            // Deriving a large value again and again is work too.
            self.work.set(self.work.get() + weight / OVERHEAD);
        }
        self.check::<R>(&question.input)
    }

    /// The steps of a state, each with its ground.
    pub fn steps(&self, term: &P, store: &P::Store) -> Result<Vec<(Step<P>, Why)>> {
        let found = self.deeper(STEP_DEPTH, || rules::for_relation(self, None, term, store))?;
        Ok(found.into_iter().filter_map(|(step, proof)| Some((step?, self.ground(proof)))).collect())
    }

    /// The ground on which a predicate holds, if it does.
    pub fn holds(&self, predicate: usize, term: &P, store: &P::Store) -> Result<Option<Why>> {
        let found = self.deeper(STEP_DEPTH, || rules::for_relation(self, Some(predicate), term, store))?;
        Ok(found.into_iter().next().map(|(_, proof)| self.ground(proof)))
    }

    fn ground(&self, proof: Option<ProofTree>) -> Why {
        self.proofs.as_ref().zip(proof).map_or(Why::GIVEN, |(proofs, proof)| proofs.borrow_mut().judge(proof))
    }

    pub fn both(&self, first: Why, second: Why) -> Option<Why> {
        Some(self.proofs.as_ref().map_or(Why::GIVEN, |proofs| proofs.borrow_mut().append(first, second)))
    }

    /// What is left of a ground where a negative premise has found something: nothing.
    pub fn unless(&self, _ground: Why, _exception: Why) -> Option<Why> {
        None
    }

    /// Notes that a rule has passed so many of its stages.
    pub fn reach<I, O>(&self, rule: usize, question: &Question<I, O>, stages: usize) {
        if let (Some(proofs), 0) = (&self.proofs, question.number) {
            proofs.borrow_mut().reach(rule, stages);
        }
    }

    /// How many stages a rule has passed for the first question.
    pub(super) fn reached(&self, rule: usize) -> usize {
        self.proofs.as_ref().map_or(0, |proofs| proofs.borrow().reached(rule))
    }

    pub(crate) fn proof(&self, why: Why) -> Option<ProofTree> {
        self.proofs.as_ref()?.borrow().judgement(why)
    }

    pub(crate) fn keeps_proofs(&self) -> bool {
        self.proofs.is_some()
    }

    pub(crate) fn tab(&self) -> Tab<'m> {
        self.tab.another()
    }
}
