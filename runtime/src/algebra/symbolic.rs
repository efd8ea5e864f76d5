//! The machine for all stores at once.
//!
//! Its terms are operators over terms or over normal forms, and asking for their steps applies the
//! paper's axiom schema: premises are matched against the summands of the arguments.
//!
//! Stores are either listed, or counted. A counted store is "the unknown store, with this change", and
//! the ground of a step is then the condition on the unknown store under which it exists.

use super::condition::{Conditions, NEVER};
use crate::base::error::{Error, ErrorKind, Result, brief, type_name};
use crate::base::interner::Interner;
use crate::base::stack::{IS_BOUNDED, check_depth, descend};
use crate::data::sub::{args, with_args};
use crate::data::{Multiset, Sub};
use crate::language::{Language, operator_of};
use crate::process::Process;
use crate::rules::{
    Calls, LabelRef, Ledger, Machine, Move, Moves, Pending, Proc, Question, StoreRef, Why, machine,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, RefCell};

/// `update(after, check(before, action.target))`, or a predicate, under the condition `found.why`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Summand {
    pub predicate: Option<usize>,
    pub before: StoreRef,
    pub found: Move,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Node {
    Apply {
        head: u32,
        args: SmallVec<[Proc; 2]>,
    },
    /// Sorted summands whose targets are normal forms.
    Normal(Vec<Summand>),
}

pub struct Symbolic<P: Process> {
    pub nodes: Interner<Node>,
    /// Operators with their data, and holes for their arguments.
    pub heads: Interner<P>,
    labels: Interner<P::Label>,
    stores: Interner<P::Store>,
    /// The stores that every term is asked about.
    pub all_stores: Vec<StoreRef>,
    pub is_counted: bool,
    pub conditions: Conditions<P::Element>,
    /// Refuse operators whose rules are not GSOS.
    pub requires_gsos: bool,
    /// For each normal form, a term that has it.
    pub examples: RefCell<FxHashMap<Proc, Proc>>,
    imported: RefCell<FxHashMap<Sub<P>, Proc>>,
    exported: RefCell<FxHashMap<Proc, Sub<P>>>,
    ledger: Ledger,
    calls: Calls<P>,
    work: Cell<usize>,
    limit: usize,
    /// The rule that last made progress, to name it if it turns out to be unsupported.
    rule: Cell<usize>,
}

/// Every store, if they can be listed.
pub fn all_stores<P: Process>() -> Result<Vec<P::Store>> {
    let message = || format!("the store `{}` is neither `Finite` nor a `Multiset`", type_name::<P::Store>());
    let values = P::Language::store().values.ok_or_else(|| Error::new(ErrorKind::Unsupported, message()))?;
    values().map_err(|error| Error::new(ErrorKind::Unsupported, error.to_string()))
}

impl<P: Process> Symbolic<P> {
    fn over(stores: impl IntoIterator<Item = P::Store>, limit: usize) -> Self {
        let mut algebra = Symbolic {
            nodes: Interner::default(),
            heads: Interner::default(),
            labels: Interner::default(),
            stores: Interner::default(),
            all_stores: Vec::new(),
            is_counted: false,
            conditions: Conditions::new(limit),
            requires_gsos: false,
            examples: RefCell::default(),
            imported: RefCell::default(),
            exported: RefCell::default(),
            ledger: Ledger::new(P::Language::INFO.allows_cycles),
            calls: Calls::default(),
            work: Cell::new(0),
            limit,
            rule: Cell::new(0),
        };
        stores.into_iter().for_each(|store| _ = algebra.stores.intern(store));
        algebra.all_stores = (0..algebra.stores.len() as u32).map(StoreRef).collect();
        algebra
    }

    /// A machine that covers every store, if the type of the store allows one.
    pub fn exact(limit: usize) -> Result<Self> {
        if P::Language::BAG.is_some() {
            return Ok(Symbolic {
                is_counted: true,
                all_stores: vec![StoreRef(0)],
                ..Symbolic::over([], limit)
            });
        }
        Ok(Symbolic::over(all_stores::<P>()?, limit))
    }

    /// Counts work, and fails past the limit. Every result that rests on conditions must pass here.
    pub fn charge(&self, work: usize) -> Result<()> {
        self.work.set(self.work.get() + work);
        if self.work.get() + self.conditions.work() > self.limit {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the work passed the limit of {} subterms and summands", self.limit),
            ));
        }
        // A condition may have a level for each element.
        if IS_BOUNDED { check_depth(self.conditions.elements.len()) } else { Ok(()) }
    }

    pub fn node(&self, term: Proc) -> &Node {
        self.nodes.get(term.0)
    }

    pub fn apply(&self, head: u32, args: &[Proc]) -> Result<Proc> {
        self.charge(1)?;
        Ok(Proc(self.nodes.intern(Node::Apply { head, args: args.into() })))
    }

    /// The head normal form of a term, as far as it concerns these stores.
    pub fn summands(&self, term: Proc, stores: &[StoreRef]) -> Result<Vec<Summand>> {
        let mut summands = Vec::new();
        for &before in stores {
            for predicate in [None].into_iter().chain((0..P::predicates().len()).map(Some)) {
                summands.extend(self.ask(predicate, term, before)?.map(|found| Summand {
                    predicate,
                    before,
                    found,
                }));
            }
        }
        self.charge(0)?;
        Ok(summands)
    }

    /// Sorts, and joins those that differ only in their conditions.
    pub fn merge<T: Ord>(&self, list: &mut Vec<T>, found: impl Fn(&mut T) -> &mut Why) {
        list.sort_unstable();
        list.dedup_by(|next, kept| {
            let (extra, old) = (*found(next), *found(kept));
            *found(next) = old;
            let is_same = next == kept;
            *found(next) = extra;
            if is_same {
                *found(kept) = self.conditions.or(old, extra);
            }
            is_same
        });
    }

    /// The store that a handle makes of the empty one, by what it adds or, with `sign` -1, takes away.
    pub fn counted_store(&self, change: u32, sign: i64) -> Result<P::Store> {
        let copies = |&(element, amount): &(u32, i64)| {
            std::iter::repeat_n(self.conditions.elements.get(element), (amount * sign).max(0) as usize)
        };
        let items: Multiset<P::Element> =
            self.conditions.changes.get(change).iter().flat_map(copies).cloned().collect();
        Ok((machine::bag_store::<P>()?.make)(items))
    }

    fn describe(&self, term: Proc) -> String {
        self.term(term).map(brief).unwrap_or_default()
    }

    fn derive(
        &self,
        predicate: Option<usize>,
        term: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()> {
        match self.node(term) {
            _ if self.is_counted && store.0 != 0 => {
                // With the store unknown, a recursion that uses it up looks endless.
                let answer = self.ask(predicate, term, StoreRef(0)).map_err(|error| match error.kind() {
                    ErrorKind::UnguardedRecursion => self.uncountable("recurses on a changed store"),
                    _ => error,
                });
                let mut answer = answer?;
                answer.take_pending().into_iter().for_each(|pending| self.defer(pending));
                for found in answer {
                    let after = self.conditions.then(store.0, self.conditions.changes.get(found.after.0));
                    let why = self.conditions.after(store.0, found.why);
                    out.extend((why != NEVER).then_some(Move { after: StoreRef(after), why, ..found }));
                }
            }
            Node::Normal(summands) => {
                let start = summands.partition_point(|it| (it.predicate, it.before) < (predicate, store));
                out.extend(
                    summands[start..]
                        .iter()
                        .take_while(|it| (it.predicate, it.before) == (predicate, store))
                        .map(|it| it.found),
                );
            }
            Node::Apply { head, .. } => {
                let head = self.heads.get(*head);
                if let Some(reason) = operator_of(head).outside_gsos.filter(|_| self.requires_gsos) {
                    return Err(Error::new(ErrorKind::Unsupported, reason));
                }
                self.calls.within(head, || P::Language::derive(self, predicate, head, term, store, out))?;
            }
        }
        Ok(())
    }

    fn uncountable(&self, what: &str) -> Error {
        let rule = P::Language::INFO.rules[self.rule.get()].name;
        Error::new(
            ErrorKind::Unsupported,
            format!("rule `{rule}` {what}, so its steps are not a fixed change under a condition on counts"),
        )
    }

    fn question(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Question {
        self.ledger.question(predicate, term, Some(store).filter(|store| store.0 != 0))
    }

    fn add(&self, store: StoreRef, item: P::Element, amount: i64) -> StoreRef {
        StoreRef(self.conditions.then(store.0, &[(self.conditions.elements.intern(item), amount)]))
    }
}

impl<P: Process> Machine<P> for Symbolic<P> {
    fn operator(&self, term: Proc) -> usize {
        // Only rules outside GSOS ask, and those never meet a normal form.
        if let Node::Apply { head, .. } = self.node(term) {
            P::Language::operator(self.heads.get(*head))
        } else {
            usize::MAX
        }
    }

    fn arg(&self, term: Proc, index: usize) -> Proc {
        if let Node::Apply { args, .. } = self.node(term) { args[index] } else { term }
    }

    fn build(&self, head: P, args: &[Proc]) -> Result<Proc> {
        self.apply(self.heads.intern(head), args)
    }

    fn rebuild(&self, term: Proc, args: &[Proc]) -> Result<Proc> {
        if let Node::Apply { head, .. } = self.node(term) { self.apply(*head, args) } else { Ok(term) }
    }

    fn term(&self, term: Proc) -> Result<Sub<P>> {
        if let Some(known) = self.exported.borrow().get(&term) {
            return Ok(known.clone());
        }
        let whole = descend(|| match self.node(term) {
            Node::Normal(_) => self.term(self.examples.borrow()[&term]),
            Node::Apply { head, args } => {
                let args = args.iter().map(|&arg| self.term(arg)).collect::<Result<Vec<_>>>()?;
                Ok(with_args(self.heads.get(*head), args).into())
            }
        })?;
        Ok(self.exported.borrow_mut().entry(term).or_insert(whole).clone())
    }

    fn import(&self, term: Sub<P>) -> Result<Proc> {
        if let Some(&known) = self.imported.borrow().get(&term) {
            return Ok(known);
        }
        let parts = args(&*term)
            .map(|arg| descend(|| self.import(arg.clone())))
            .collect::<Result<SmallVec<[_; 2]>>>()?;
        let handle = self.build(with_args(&*term, []), &parts)?;
        self.ledger.height.set(self.ledger.height.get().max(if self.ledger.len() == 0 {
            term.height()
        } else {
            0
        }));
        self.imported.borrow_mut().insert(term, handle);
        Ok(handle)
    }

    fn store(&self, store: StoreRef) -> Result<&P::Store> {
        if self.is_counted {
            Err(self.uncountable("reads the whole store"))
        } else {
            Ok(self.stores.get(store.0))
        }
    }

    fn keep_store(&self, store: P::Store) -> Result<StoreRef> {
        if self.is_counted {
            Err(self.uncountable("makes a whole new store"))
        } else {
            Ok(StoreRef(self.stores.intern(store)))
        }
    }

    fn label(&self, label: LabelRef) -> &P::Label {
        self.labels.get(label.0)
    }

    fn keep_label(&self, label: P::Label) -> LabelRef {
        LabelRef(self.labels.intern(label))
    }

    fn ask(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>> {
        let caller = self.rule.get();
        let derive = |out: &mut Vec<Move>| {
            self.derive(predicate, term, store, out)?;
            self.charge(1 + out.len())?;
            if predicate.is_some() {
                out.iter_mut().for_each(|found| *found = Move::fact(found.why));
            }
            self.merge(out, |found| &mut found.why);
            Ok(machine::derived(self, predicate, term, out))
        };
        let answer =
            self.ledger.answer(self.question(predicate, term, store), derive, || self.describe(term));
        self.rule.set(caller);
        answer.map_err(|error| self.calls.explain(error))
    }

    fn ask_anew(&self, predicate: Option<usize>, term: Proc, store: StoreRef) -> Result<Moves<'_>> {
        let answer = self.ledger.recurse(|| self.ask(predicate, term, store), || self.describe(term));
        answer.map_err(|error| self.calls.explain(error))
    }

    fn defer(&self, pending: Pending) {
        self.ledger.defer(pending);
    }

    fn cycles(&self) -> Option<&Ledger> {
        Some(&self.ledger)
    }

    fn forward(
        &self,
        rule: usize,
        term: Proc,
        arg: Proc,
        store: StoreRef,
        out: &mut Vec<Move>,
    ) -> Result<()> {
        if self.ledger.is_asked(self.question(None, arg, store)) {
            return machine::relay(self, rule, term, arg, store, out);
        }
        self.charge(1)?;
        descend(|| self.derive(None, arg, store, out))
    }

    fn reach(&self, rule: usize, _: Proc, _: usize) {
        self.rule.set(rule);
    }

    fn is_settled(&self, _: Proc, found: &[Move]) -> bool {
        found.last().is_some_and(|found| found.why == Why::GIVEN)
    }

    fn both(&self, first: Why, second: Why) -> Option<Why> {
        Some(self.conditions.and(first, second)).filter(|&why| why != NEVER)
    }

    fn unless(&self, ground: Why, exception: Why) -> Option<Why> {
        Some(self.conditions.and_not(ground, exception)).filter(|&why| why != NEVER)
    }

    fn put(&self, store: StoreRef, item: P::Element) -> Result<StoreRef> {
        if self.is_counted { Ok(self.add(store, item, 1)) } else { machine::put_plainly(self, store, item) }
    }

    fn take(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<(StoreRef, Why)>> {
        if !self.is_counted {
            return machine::take_plainly(self, store, item, why);
        }
        Ok(self.has(store, item, why)?.map(|why| (self.add(store, item.clone(), -1), why)))
    }

    fn has(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<Why>> {
        if !self.is_counted {
            return machine::has_plainly(self, store, item, why);
        }
        let element = self.conditions.elements.intern(item.clone());
        Ok(self.both(why, self.conditions.at_least(element, 1 - self.conditions.added(store.0, element))))
    }

    fn elements(&self, store: StoreRef) -> Result<Vec<P::Element>> {
        if !self.is_counted {
            return machine::elements_plainly(self, store);
        }
        P::Language::element()
            .values
            .ok_or_else(|| self.uncountable("matches any element of a type that is not `Finite`"))?()
    }
}
