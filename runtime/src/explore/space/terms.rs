//! The terms that one thread has met, by number, so that building one again is a lookup.

use super::Space;
use super::frame::Extent;
use super::memo::Local;
use super::relay::Relay;
use crate::base::memory::{OVERHEAD, weight};
use crate::data::Sub;
use crate::data::sub::{args, digest, with_args};
use crate::language::operator_of;
use crate::process::Process;
use hashbrown::HashTable;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::atomic::Ordering;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TermId(pub u32);

impl TermId {
    pub const HOLE: TermId = TermId(0);
}

pub struct Terms<P> {
    entries: boxcar::Vec<Entry<P>>,
    index: RefCell<HashTable<TermId>>,
    /// A term's operator and data over one or two other arguments.
    applied: RefCell<FxHashMap<(TermId, [TermId; 2]), TermId>>,
    components: RefCell<FxHashMap<u32, TermId>>,
    bytes: Cell<usize>,
}

/// All but the term is worked out when it is first wanted.
struct Entry<P> {
    term: Sub<P>,
    args: OnceCell<SmallVec<[TermId; 2]>>,
    extent: OnceCell<Extent>,
    /// Its number in the space: as a frame if it has holes, and else as a component.
    number: OnceCell<u32>,
    /// For each of the first predicates: whether it holds, if that is known to be the same in every store.
    facts: [Cell<Option<bool>>; 4],
    relay: OnceCell<Box<RefCell<Relay>>>,
}

impl<P: Process> Default for Terms<P> {
    fn default() -> Self {
        let (entries, index, applied, components, bytes) = Default::default();
        let terms = Terms { entries, index, applied, components, bytes };
        terms.push(Sub::HOLE);
        terms
    }
}

impl<P: Process> Terms<P> {
    /// An estimate of all that it holds.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    fn add_bytes(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() + bytes);
    }

    #[inline]
    fn entry(&self, id: TermId) -> &Entry<P> {
        &self.entries[id.0 as usize]
    }

    #[inline]
    pub fn get(&self, id: TermId) -> &Sub<P> {
        &self.entry(id).term
    }

    fn push(&self, term: Sub<P>) -> TermId {
        let (args, extent, number, facts, relay) = Default::default();
        TermId(self.entries.push(Entry { term, args, extent, number, facts, relay }) as u32)
    }

    #[cold]
    fn add(&self, term: Sub<P>) -> TermId {
        self.add_bytes(size_of::<Entry<P>>() + Sub::<P>::BYTES + weight(&*term));
        let (hash, id) = (term.digest(), self.push(term));
        self.index.borrow_mut().insert_unique(hash, id, |&other| self.get(other).digest());
        id
    }

    pub fn import(&self, term: &Sub<P>) -> TermId {
        let found = self.index.borrow().find(term.digest(), |&id| self.get(id) == term).copied();
        found.unwrap_or_else(|| if term.is_hole() { TermId::HOLE } else { self.add(term.clone()) })
    }

    /// The same, with no allocation unless the term is new.
    #[inline]
    pub fn adopt(&self, term: P) -> TermId {
        let hash = digest(&term);
        let found = self.index.borrow().find(hash, |&id| **self.get(id) == term).copied();
        found.unwrap_or_else(|| self.add(Sub::with_digest(hash, term)))
    }

    #[inline]
    pub fn args(&self, id: TermId) -> &[TermId] {
        self.entry(id).args.get_or_init(|| args(&**self.get(id)).map(|arg| self.import(arg)).collect())
    }

    /// The operator and data of `head` over these arguments.
    #[inline]
    pub fn apply(&self, head: TermId, args: &[TermId]) -> TermId {
        let build =
            || self.adopt(with_args(&**self.get(head), args.iter().map(|&arg| self.get(arg).clone())));
        let key = match *args {
            [] => return head,
            [only] => (head, [only, TermId::HOLE]),
            [first, second] => (head, [first, second]),
            _ => return build(),
        };
        *self.applied.borrow_mut().entry(key).or_insert_with(|| {
            self.add_bytes(OVERHEAD / 2);
            build()
        })
    }

    #[inline]
    pub fn extent(&self, space: &Space<P>, id: TermId) -> Extent {
        self.entry(id).extent.get().copied().unwrap_or_else(|| self.find_extent(space, id))
    }

    /// That of the arguments first, without recursion.
    fn find_extent(&self, space: &Space<P>, root: TermId) -> Extent {
        let mut pending = SmallVec::<[_; 8]>::from_elem(root, 1);
        while let Some(&id) = pending.last() {
            let operator = operator_of(&**self.get(id));
            let mut moving =
                (0..operator.in_place.len()).filter(|&at| operator.in_place[at]).map(|at| self.args(id)[at]);
            if let Some(arg) = moving.find(|&arg| self.entry(arg).extent.get().is_none()) {
                pending.push(arg);
            } else {
                _ = self
                    .entry(id)
                    .extent
                    .set(Extent::of(operator, space.folded, |at| self.extent(space, self.args(id)[at])));
                pending.pop();
            }
        }
        self.extent(space, root)
    }

    #[inline]
    pub fn fact(&self, id: TermId, predicate: usize) -> Option<bool> {
        self.entry(id).facts.get(predicate)?.get()
    }

    pub fn keep_fact(&self, id: TermId, predicate: usize, holds: bool) {
        self.entry(id).facts.get(predicate).iter().for_each(|fact| fact.set(Some(holds)));
    }

    #[inline]
    pub fn relay(&self, id: TermId) -> Option<&RefCell<Relay>> {
        self.entry(id).relay.get().map(Box::as_ref)
    }

    /// `teach` gives the bytes that it adds to the term's relay.
    pub fn teach_relay(&self, id: TermId, inner: TermId, teach: impl FnOnce(&mut Relay) -> usize) {
        let relay = self.entry(id).relay.get_or_init(|| RefCell::new(Relay::new(inner)).into());
        let mut relay = relay.borrow_mut();
        if relay.inner == inner {
            self.add_bytes(teach(&mut relay));
        }
    }

    /// The term's number as a component, if it is known to have one.
    #[inline]
    pub fn known_component(&self, id: TermId) -> Option<u32> {
        self.entry(id).number.get().copied()
    }

    #[inline]
    pub fn component(&self, space: &Space<P>, id: TermId) -> u32 {
        *self.entry(id).number.get_or_init(|| space.component_id(self.get(id)))
    }

    /// A step of a component. `after` is `None` if the store stays.
    #[inline]
    pub fn step_to(&self, space: &Space<P>, action: u32, after: Option<u32>, target: TermId) -> Local {
        let extent = self.extent(space, target);
        if extent.has_frame && !extent.is_cut(true) && self.known_component(target).is_none() {
            space.forks.fetch_add(1, Ordering::Relaxed);
        }
        Local::new(action, after, self.component(space, target), extent)
    }

    /// The number of the frame that a context is.
    pub fn frame(&self, space: &Space<P>, context: TermId) -> u32 {
        *self.entry(context).number.get_or_init(|| space.frame_id(self.get(context)))
    }

    #[inline]
    pub fn of_component(&self, space: &Space<P>, component: u32) -> TermId {
        let known = self.components.borrow().get(&component).copied();
        known.unwrap_or_else(|| self.meet(space, component))
    }

    #[cold]
    fn meet(&self, space: &Space<P>, component: u32) -> TermId {
        let id = self.import(space.components.get(component));
        self.entry(id).number.get_or_init(|| component);
        self.components.borrow_mut().insert(component, id);
        id
    }
}
