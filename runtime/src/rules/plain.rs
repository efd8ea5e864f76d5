//! The machine for one question about one plain term.
//!
//! Subterms get handles as rules look at them, and a target is only described until it is known to be
//! wanted. Each question is answered once, so the time is linear in the part of the term that is seen.

use super::calls::Calls;
use super::derivation::Proofs;
use super::machine::{derived, relay};
use super::tally::Tally;
use super::{LabelRef, Ledger, Machine, Move, Moves, Pending, Proc, Question, StoreRef, Why};
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::memory::{OVERHEAD, STORE_OVERHEAD, Tab};
use crate::base::stack::{descend, grow};
use crate::data::Sub;
use crate::data::sub::{args, with_args};
use crate::language::Language;
use crate::process::Process;
use crate::rules::relation::{self, Relation, Solver};
use crate::rules::step::{Curried, ShowState, Step};
use crate::text::Write;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use typed_arena::Arena;

/// The most subterms and steps that one question may make.
pub const MAX_SIZE: usize = 1 << 24;
/// An answer this long is cleared of duplicates at once, lest they multiply further up.
const LONG_ANSWER: usize = 64;
pub(super) const ROOT: (Proc, StoreRef) = (Proc(0), StoreRef(0));
const UNLISTED: u32 = u32::MAX;

struct Node<'a, P> {
    head: &'a P,
    /// The term itself, once it has been made.
    whole: Option<&'a Sub<P>>,
    /// Where its arguments start in `Plain::args`.
    args: u32,
}

struct Arenas<P: Process> {
    terms: Arena<Sub<P>>,
    stores: Arena<P::Store>,
    labels: Arena<P::Label>,
}

pub(super) struct Plain<'a, P: Process> {
    arenas: &'a Arenas<P>,
    nodes: RefCell<Vec<Node<'a, P>>>,
    args: RefCell<Vec<Proc>>,
    stores: RefCell<Vec<&'a P::Store>>,
    labels: RefCell<Vec<&'a P::Label>>,
    /// The first handle for each term that was asked about anew, for each store asked about, and for each pending label.
    first_terms: RefCell<FxHashMap<Sub<P>, Proc>>,
    first_stores: RefCell<FxHashMap<&'a P::Store, StoreRef>>,
    first_labels: RefCell<FxHashMap<&'a P::Label, LabelRef>>,
    ledger: Ledger,
    calls: Calls<P>,
    tab: Tab<'a>,
    /// The length of the last answer that was cleared of duplicates.
    longest: Cell<usize>,
    /// Whether any rule has looked at a store or made one. What a `tally` has noted does not count.
    pub read_store: Cell<bool>,
    pub proofs: Option<RefCell<Proofs>>,
    /// It is set, before any question, if derivations are counted.
    pub tally: OnceCell<RefCell<Tally<P>>>,
    /// That of the relation whose premise this machine answers, or else its own.
    outer_solver: Option<&'a Solver<'a, P>>,
    own_solver: OnceCell<Box<Solver<'a, P>>>,
}

/// Runs `task` on a machine whose [`ROOT`] is this state.
pub(super) fn with_machine<P: Process, T>(
    term: &Sub<P>,
    store: &P::Store,
    proofs: Option<Proofs>,
    tab: Tab<'_>,
    outer_solver: Option<&Solver<'_, P>>,
    task: impl FnOnce(&Plain<'_, P>) -> T,
) -> T {
    let arenas = Arenas {
        terms: Arena::with_capacity(64),
        stores: Arena::with_capacity(8),
        labels: Arena::with_capacity(8),
    };
    let machine = Plain {
        arenas: &arenas,
        nodes: RefCell::new(Vec::with_capacity(40)),
        args: RefCell::new(Vec::with_capacity(128)),
        stores: RefCell::new(vec![store]),
        labels: RefCell::default(),
        first_terms: RefCell::default(),
        first_stores: RefCell::default(),
        first_labels: RefCell::default(),
        ledger: Ledger::new(P::Language::INFO.allows_cycles),
        calls: Calls::default(),
        tab,
        longest: Cell::new(0),
        read_store: Cell::new(false),
        proofs: proofs.map(RefCell::new),
        tally: OnceCell::new(),
        outer_solver,
        own_solver: OnceCell::new(),
    };
    machine.ledger.height.set(term.height());
    machine.add_whole(term);
    task(&machine)
}

/// The steps of a state, in their fixed order.
pub struct Answer<'a, P: Process> {
    /// The action, the store after and the target.
    pub steps: Vec<(&'a P::Label, &'a P::Store, &'a Sub<P>)>,
    /// No rule read or changed the store, so the steps are the same in every store.
    pub ignores_store: bool,
}

pub fn successors<P: Process, T>(
    term: &Sub<P>,
    store: &P::Store,
    tab: Tab<'_>,
    receive: impl FnOnce(Answer<'_, P>) -> T,
) -> Result<T> {
    with_machine(term, store, None, tab, None, |machine| {
        let resolve = |found| machine.tab.check().map(|()| machine.resolve(found));
        let mut steps = machine.ask(None, ROOT.0, ROOT.1)?.map(resolve).collect::<Result<Vec<_>>>()?;
        steps.sort();
        steps.dedup();
        Ok(receive(Answer { steps, ignores_store: !machine.read_store.get() }))
    })
}

pub fn steps<P: Process>(term: &P, store: &P::Store) -> Result<Vec<Step<P>>> {
    successors(&term.clone().into(), store, Tab::default(), |answer| {
        answer.steps.into_iter().map(|parts| step(store, parts)).collect()
    })
}

pub(super) fn step<P: Process>(
    before: &P::Store,
    (action, after, target): (&P::Label, &P::Store, &Sub<P>),
) -> Step<P> {
    Step {
        label: Curried { before: before.clone(), action: action.clone(), after: after.clone() },
        target: P::clone(target),
    }
}

/// Whether the predicate with this place in `PREDICATES` holds.
pub fn holds<P: Process>(
    term: &Sub<P>,
    predicate: Option<usize>,
    store: &P::Store,
    tab: Tab<'_>,
) -> Result<bool> {
    with_machine(term, store, None, tab, None, |machine| {
        Ok(machine.ask(predicate, ROOT.0, ROOT.1)?.next().is_some())
    })
}

#[cold]
pub fn too_large(state: &str) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the steps of `{state}` are too many or too large: they have over {MAX_SIZE} parts"),
    )
}

impl<'a, P: Process> Plain<'a, P> {
    fn add(&self, node: Node<'a, P>) -> Proc {
        self.tab.add(OVERHEAD);
        let mut nodes = self.nodes.borrow_mut();
        nodes.push(node);
        Proc(nodes.len() as u32 - 1)
    }

    fn add_whole(&self, term: &'a Sub<P>) -> Proc {
        self.add(Node { head: term, whole: Some(term), args: UNLISTED })
    }

    fn add_built(&self, head: &'a P, args: &[Proc]) -> Result<Proc> {
        let start = self.args.borrow().len();
        self.args.borrow_mut().extend(args);
        self.check_size(start)?;
        Ok(self.add(Node { head, whole: None, args: start as u32 }))
    }

    fn check_size(&self, size: usize) -> Result<()> {
        if size <= MAX_SIZE { self.tab.check() } else { Err(too_large(&self.describe(ROOT.0, ROOT.1))) }
    }

    fn head(&self, term: Proc) -> &'a P {
        self.nodes.borrow()[term.0 as usize].head
    }

    pub fn whole(&self, term: Proc) -> &'a Sub<P> {
        if let Some(whole) = self.nodes.borrow()[term.0 as usize].whole {
            return whole;
        }
        let head = self.head(term);
        let parts: SmallVec<[_; 2]> =
            (0..args(head).count()).map(|index| grow(|| self.whole(self.arg(term, index)).clone())).collect();
        self.tab.add_value(head);
        let whole = &*self.arenas.terms.alloc(with_args(head, parts).into());
        self.nodes.borrow_mut()[term.0 as usize].whole = Some(whole);
        whole
    }

    pub fn plain_store(&self, store: StoreRef) -> &'a P::Store {
        self.stores.borrow()[store.0 as usize]
    }

    pub fn resolve(&self, found: Move) -> (&'a P::Label, &'a P::Store, &'a Sub<P>) {
        (
            self.labels.borrow()[found.action.0 as usize],
            self.plain_store(found.after),
            self.whole(found.target),
        )
    }

    fn describe(&self, term: Proc, store: StoreRef) -> String {
        brief(ShowState::<P>(self.whole(term), self.plain_store(store)))
    }

    fn question(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Question {
        let first = |store| *self.first_stores.borrow_mut().entry(self.plain_store(store)).or_insert(store);
        self.ledger.question(predicate, term, (!self.same_store(store, ROOT.1)).then(|| first(store)))
    }

    /// Leaves the first of equal steps. If derivations are counted, it gets those of the others.
    pub fn merge_equal(&self, steps: &mut Vec<Move>) {
        if let Some(tally) = self.tally.get() {
            return tally.borrow_mut().merge(steps, |found| self.resolve(found));
        }
        let mut seen = FxHashSet::default();
        steps.retain(|&found| seen.insert(self.resolve(found)));
    }

    fn derive(
        &self,
        predicate: Option<usize>,
        term: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()> {
        let head = self.head(term);
        self.calls.within(head, || P::Language::derive(self, predicate, head, term, store, out))
    }
}

impl<P: Process> Machine<P> for Plain<'_, P> {
    const EXPLAINS: bool = true;

    fn operator(&self, term: Proc) -> usize {
        P::Language::operator(self.head(term))
    }

    fn arg(&self, term: Proc, index: usize) -> Proc {
        let mut start = self.nodes.borrow()[term.0 as usize].args;
        if start == UNLISTED {
            start = self.args.borrow().len() as u32;
            self.args.borrow_mut().extend(args(self.head(term)).map(|arg| self.add_whole(arg)));
            self.nodes.borrow_mut()[term.0 as usize].args = start;
        }
        self.args.borrow()[start as usize + index]
    }

    fn build(&self, head: P, args: &[Proc]) -> Result<Proc> {
        self.tab.add_value(&head);
        let head = &*self.arenas.terms.alloc(head.into());
        if args.is_empty() { Ok(self.add_whole(head)) } else { self.add_built(head, args) }
    }

    fn rebuild(&self, term: Proc, args: &[Proc]) -> Result<Proc> {
        self.add_built(self.head(term), args)
    }

    fn term(&self, term: Proc) -> Result<Sub<P>> {
        Ok(self.whole(term).clone())
    }

    fn import(&self, term: Sub<P>) -> Result<Proc> {
        self.tab.add_value(&*term);
        Ok(self.add_whole(self.arenas.terms.alloc(term)))
    }

    fn store(&self, store: StoreRef) -> Result<&P::Store> {
        self.read_store.set(true);
        Ok(self.plain_store(store))
    }

    fn keep_store(&self, store: P::Store) -> Result<StoreRef> {
        self.read_store.set(true);
        let mut stores = self.stores.borrow_mut();
        // Most questions make a store or two, and are not worth the weighing.
        if stores.len() > 2 {
            self.tab.add_value(&store);
            self.tab.add(STORE_OVERHEAD);
            self.tab.check()?;
        }
        stores.push(self.arenas.stores.alloc(store));
        Ok(StoreRef(stores.len() as u32 - 1))
    }

    fn label(&self, label: LabelRef) -> &P::Label {
        self.labels.borrow()[label.0 as usize]
    }

    fn keep_label(&self, label: P::Label) -> LabelRef {
        self.tab.add_value(&label);
        let mut labels = self.labels.borrow_mut();
        labels.push(self.arenas.labels.alloc(label));
        LabelRef(labels.len() as u32 - 1)
    }

    fn ask(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>> {
        self.proofs
            .iter()
            .filter(|_| term != ROOT.0)
            .for_each(|it| it.borrow_mut().attempts.ask(predicate, term, store));
        let derive = |out: &mut Vec<Move>| {
            self.derive(predicate, term, store, out)?;
            if out.len() > LONG_ANSWER && predicate.is_none() && out.len() > 2 * self.longest.get() {
                self.merge_equal(out);
                self.longest.set(out.len());
            }
            self.check_size(self.ledger.len() + out.len()).map(|()| derived(self, predicate, term, out))
        };
        let answer =
            self.ledger.answer(self.question(predicate, term, store), derive, || self.describe(term, store));
        answer.map_err(|error| self.calls.explain(error))
    }

    fn ask_anew(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>> {
        let first = *self.first_terms.borrow_mut().entry(self.whole(term).clone()).or_insert(term);
        let answer = self.ledger.recurse(|| self.ask(predicate, first, store), || self.describe(term, store));
        answer.map_err(|error| self.calls.explain(error))
    }

    fn relate<R: Relation<P>>(&self, input: R::Input) -> Result<Vec<relation::Answer<R::Output>>> {
        let own = || {
            &**self.own_solver.get_or_init(|| Solver::new(self.tab.another(), self.proofs.is_some()).into())
        };
        let solver = self.outer_solver.unwrap_or_else(own);
        let mut answers = solver.complete::<R>(input)?;
        for answer in &mut answers {
            let judged = self.proofs.as_ref().zip(solver.proof(answer.why));
            answer.why = judged.map_or(Why::GIVEN, |(proofs, proof)| proofs.borrow_mut().judge(proof));
        }
        Ok(answers)
    }

    fn defer(&self, mut pending: Pending) {
        if let Pending::Exactly(label) = &mut pending {
            *label = *self
                .first_labels
                .borrow_mut()
                .entry(self.labels.borrow()[label.0 as usize])
                .or_insert(*label);
        }
        self.ledger.defer(pending);
    }

    fn cycles(&self) -> Option<&Ledger> {
        Some(&self.ledger)
    }

    /// Derives straight into `out`, so that a long chain of choices does not copy its steps at each level.
    fn forward(
        &self,
        rule: usize,
        term: Proc,
        arg: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()> {
        if self.proofs.is_some() || self.ledger.is_asked(self.question(None, arg, store)) {
            return relay(self, rule, term, arg, store, out);
        }
        descend(|| self.derive(None, arg, store, out))?;
        self.check_size(out.len().max(self.nodes.borrow().len()))
    }

    fn conclude(&self, rule: usize, term: Proc, store: StoreRef, found: Move) -> Result<Move> {
        self.tab.add(2 * size_of::<Move>());
        self.tab.check()?;
        // A predicate just holds, however many derivations it has.
        if self.tally.get().is_some() && P::Language::INFO.rules[rule].predicate.is_some() {
            return Ok(Move::fact(Why::GIVEN));
        }
        Ok(self
            .proofs
            .as_ref()
            .map_or(found, |proofs| proofs.borrow_mut().conclude(rule, term, store, found)))
    }

    fn reach(&self, rule: usize, term: Proc, stages: usize) {
        if let (Some(proofs), true) = (&self.proofs, term == ROOT.0) {
            proofs.borrow_mut().reach(rule, stages);
        }
    }

    fn explains(&self, term: Proc) -> bool {
        term == ROOT.0 && self.proofs.as_ref().is_some_and(|it| it.borrow().attempts.is_wanted)
    }

    fn witness(&self, values: &[(&'static str, &dyn Write)]) {
        let store = P::Language::store().show(self.plain_store(ROOT.1));
        self.proofs
            .iter()
            .for_each(|it| it.borrow_mut().attempts.witness(P::Language::INFO.rules, values, &store));
    }

    fn is_settled(&self, term: Proc, found: &[Move]) -> bool {
        // To say which rules of the root fail, all of them must be tried.
        !found.is_empty() && (self.proofs.is_none() || term != ROOT.0)
    }

    fn both(&self, first: Why, second: Why) -> Option<Why> {
        Some(match (&self.proofs, self.tally.get()) {
            (Some(proofs), _) => proofs.borrow_mut().append(first, second),
            (None, Some(tally)) => tally.borrow_mut().product(first, second),
            (None, None) => Why::GIVEN,
        })
    }

    fn times(&self, ground: Why, ways: impl FnOnce() -> f64) -> Why {
        self.tally.get().map_or(ground, |tally| tally.borrow_mut().times(ground, ways()))
    }

    fn once(&self, earlier: Why, _later: Why) -> Why {
        earlier
    }

    fn same_store(&self, a: StoreRef, b: StoreRef) -> bool {
        a == b || self.plain_store(a) == self.plain_store(b)
    }

    fn put(&self, store: StoreRef, item: P::Element) -> Result<StoreRef> {
        self.put_noting(store, item)
    }

    fn take(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<(StoreRef, Why)>> {
        self.take_noting(store, item, why)
    }

    fn has(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<Why>> {
        self.has_noting(store, item, why)
    }

    fn elements(&self, store: StoreRef) -> Result<Vec<P::Element>> {
        self.elements_noting(store)
    }
}
