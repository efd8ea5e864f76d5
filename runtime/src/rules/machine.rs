//! The trait that the macro compiles each rule against.

use super::{Derived, Ledger, Moves, Pending, Shape};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::memory::Tab;
use crate::data::{Multiset, Sub};
use crate::language::{BagStore, Language};
use crate::process::Process;
use crate::rules::relation::{Answer, Relation, Solver};
use crate::text::Write;

/// A term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Proc(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct StoreRef(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct LabelRef(pub(crate) u32);

/// The ground on which something holds: nothing at all, a list of proofs, a number of derivations, or a condition on
/// the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct Why(pub(crate) u32);

impl Why {
    pub const GIVEN: Why = Why(0);
}

/// A step. For a predicate only `why` has a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct Move {
    pub action: LabelRef,
    pub after: StoreRef,
    pub target: Proc,
    pub why: Why,
}

impl Move {
    #[inline]
    pub fn fact(why: Why) -> Move {
        Move { action: LabelRef(0), after: StoreRef(0), target: Proc(0), why }
    }
}

/// The provided methods suit a machine whose stores are plain values and that keeps no grounds.
#[doc(hidden)]
pub trait Machine<P: Process>: Sized {
    /// Whether [`explains`](Self::explains) can ever be true.
    const EXPLAINS: bool = false;

    fn operator(&self, term: Proc) -> usize;
    /// A process argument of the term that rules are being applied to.
    fn arg(&self, term: Proc, index: usize) -> Proc;
    fn build(&self, head: P, args: &[Proc]) -> Result<Proc>;
    /// The operator and data of the term that rules are being applied to, over other arguments.
    fn rebuild(&self, term: Proc, args: &[Proc]) -> Result<Proc>;
    fn term(&self, term: Proc) -> Result<Sub<P>>;
    fn import(&self, term: Sub<P>) -> Result<Proc>;

    fn store(&self, store: StoreRef) -> Result<&P::Store>;
    fn keep_store(&self, store: P::Store) -> Result<StoreRef>;
    fn label(&self, label: LabelRef) -> &P::Label;
    fn keep_label(&self, label: P::Label) -> LabelRef;

    /// The steps of an argument, or the ways in which a predicate holds of it.
    fn ask(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>>;
    /// The same for any term, which may lead back to a question that is still open.
    fn ask_anew(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>>;

    /// The answers of a relation, sorted.
    fn relate<R: Relation<P>>(&self, input: R::Input) -> Result<Vec<Answer<R::Output>>> {
        Solver::new(self.new_tab(), false).complete::<R>(input)
    }

    /// For work that counts against the machine's limit on memory.
    fn new_tab(&self) -> Tab<'_> {
        Tab::default()
    }

    /// The ledger that settles cycles, unless the machine leaves them to another.
    #[inline]
    fn cycles(&self) -> Option<&Ledger> {
        None
    }

    /// The labels that the question being answered is about. Rules for others need not run.
    #[inline]
    fn sought(&self) -> &'static Shape {
        self.cycles().map_or(&Shape::Any, Ledger::sought)
    }

    /// Runs `ask`, of whose steps only those with such labels are needed.
    #[inline]
    fn seek<T>(&self, labels: &'static Shape, ask: impl FnOnce() -> T) -> T {
        match self.cycles() {
            Some(ledger) => ledger.seek(labels, ask),
            None => ask(),
        }
    }

    /// Notes that the question being answered may yet gain steps with such a label.
    fn defer(&self, pending: Pending);

    /// Whether a rule should run Rust code and ask further questions although a premise is undecided.
    fn is_eager(&self) -> bool {
        self.cycles().is_some_and(Ledger::is_eager)
    }

    /// Adds every step of `arg` as a step that `rule` gives to `term`.
    fn forward(
        &self,
        rule: usize,
        term: Proc,
        arg: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()> {
        relay(self, rule, term, arg, store, out)
    }

    #[inline]
    fn conclude(&self, _rule: usize, _term: Proc, _store: StoreRef, found: Move) -> Result<Move> {
        Ok(found)
    }

    /// Notes that a rule has passed so many of its stages.
    #[inline]
    fn reach(&self, _rule: usize, _term: Proc, _stages: usize) {}

    /// Whether it wants to be told the values that rules have for this term.
    fn explains(&self, _term: Proc) -> bool {
        false
    }

    /// Notes the values of a rule's variables, by their names, at the stage that it has just reached.
    fn witness(&self, _values: &[(&'static str, &dyn Write)]) {}

    /// Whether a predicate needs no further proof than these.
    #[inline]
    fn is_settled(&self, _term: Proc, found: &[Move]) -> bool {
        !found.is_empty()
    }

    /// The ground for both, unless they exclude each other.
    #[inline]
    fn both(&self, _first: Why, _second: Why) -> Option<Why> {
        Some(Why::GIVEN)
    }

    /// What is left of `ground` where `exception` does not hold.
    #[inline]
    fn unless(&self, _ground: Why, _exception: Why) -> Option<Why> {
        None
    }

    /// `ground`, for a choice that could be made in so many ways.
    #[inline]
    fn times(&self, ground: Why, _ways: impl FnOnce() -> f64) -> Why {
        ground
    }

    /// The `later` ground, where what came after the `earlier` one counts as done in one way.
    #[inline]
    fn once(&self, _earlier: Why, later: Why) -> Why {
        later
    }

    #[inline]
    fn same_store(&self, a: StoreRef, b: StoreRef) -> bool {
        a == b
    }

    fn put(&self, store: StoreRef, item: P::Element) -> Result<StoreRef> {
        put_plainly(self, store, item)
    }

    fn take(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<(StoreRef, Why)>> {
        take_plainly(self, store, item, why)
    }

    fn has(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<Why>> {
        has_plainly(self, store, item, why)
    }

    /// The distinct elements that the store may have.
    fn elements(&self, store: StoreRef) -> Result<Vec<P::Element>> {
        elements_plainly(self, store)
    }
}

/// How far the rules have answered a question.
pub(crate) fn derived<P: Process>(
    machine: &impl Machine<P>,
    predicate: Option<usize>,
    term: Proc,
    found: &[Move],
) -> Derived {
    if predicate.is_some() && machine.is_settled(term, found) { Derived::Enough } else { Derived::SoFar }
}

pub(crate) fn relay<P: Process>(
    machine: &impl Machine<P>,
    rule: usize,
    term: Proc,
    arg: Proc,
    store: StoreRef,
    out: &mut Vec<Move>,
) -> Result<()> {
    let mut moves = machine.ask(None, arg, store)?;
    moves.take_pending().into_iter().for_each(|pending| machine.defer(pending));
    for found in moves {
        let grounded = machine.both(Why::GIVEN, found.why).map(|why| Move { why, ..found });
        out.extend(grounded.map(|found| machine.conclude(rule, term, store, found)).transpose()?);
    }
    Ok(())
}

pub(crate) fn bag_store<P: Process>() -> Result<BagStore<P>> {
    P::Language::BAG.ok_or_else(|| Error::new(ErrorKind::Unsupported, "the store is not a `Multiset`"))
}

pub(super) fn bag<P: Process>(machine: &impl Machine<P>, store: StoreRef) -> Result<&Multiset<P::Element>> {
    Ok((bag_store::<P>()?.view)(machine.store(store)?))
}

pub(crate) fn put_plainly<P: Process>(
    machine: &impl Machine<P>,
    store: StoreRef,
    item: P::Element,
) -> Result<StoreRef> {
    machine.keep_store((bag_store::<P>()?.make)(bag(machine, store)?.with(item)))
}

pub(crate) fn take_plainly<P: Process>(
    machine: &impl Machine<P>,
    store: StoreRef,
    item: &P::Element,
    why: Why,
) -> Result<Option<(StoreRef, Why)>> {
    let Some(rest) = bag(machine, store)?.without(item) else { return Ok(None) };
    Ok(Some((machine.keep_store((bag_store::<P>()?.make)(rest))?, why)))
}

pub(crate) fn has_plainly<P: Process>(
    machine: &impl Machine<P>,
    store: StoreRef,
    item: &P::Element,
    why: Why,
) -> Result<Option<Why>> {
    Ok(bag(machine, store)?.contains(item).then_some(why))
}

pub(crate) fn elements_plainly<P: Process>(
    machine: &impl Machine<P>,
    store: StoreRef,
) -> Result<Vec<P::Element>> {
    Ok(bag(machine, store)?.counts().map(|(item, _)| item.clone()).collect())
}
