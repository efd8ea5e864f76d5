//! The steps of a plain term with the numbers of their derivations, and what they depend on in the store.
//!
//! While rules only put, take and look for elements of a multiset store, every store is the first one with some counts
//! shifted, and a number of derivations is a product of counts. The answer then holds in all the stores that agree on
//! what was looked up.

use super::machine::{bag, elements_plainly, has_plainly, put_plainly, take_plainly};
use super::plain::{Plain, ROOT, with_machine};
use super::{Machine, Move, StoreRef, Why};
use crate::base::error::Result;
use crate::base::memory::Tab;
use crate::data::Sub;
use crate::process::Process;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::hash::Hash;

/// The count of an element in the first store, plus an amount.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shift {
    /// Its place in [`Counted::elements`].
    pub element: u32,
    pub by: i32,
}

pub type Shifts = SmallVec<[Shift; 3]>;

/// A number of derivations: a constant, times some counts.
#[derive(Clone)]
pub struct Ways {
    pub constant: f64,
    /// Sorted.
    pub counts: Shifts,
}

/// Something that the rules found out about the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reading {
    /// Whether it has so many copies.
    AtLeast { element: u32, copies: u32 },
    /// Which distinct elements it has.
    Elements,
    /// Anything at all.
    Whole,
}

pub enum After<'a, S> {
    /// The store before, with these counts changed.
    Shifted(Shifts),
    Replaced(&'a S),
}

pub struct CountedStep<'a, P: Process> {
    pub action: &'a P::Label,
    pub after: After<'a, P::Store>,
    pub target: &'a Sub<P>,
    pub ways: Ways,
}

pub struct Counted<'a, P: Process> {
    /// In the order in which the rules find them. One may be there twice, with different counts in its ways.
    pub steps: Vec<CountedStep<'a, P>>,
    /// In order, so that each depends only on the outcomes of those before it.
    pub readings: Vec<Reading>,
    pub elements: Vec<P::Element>,
}

/// What a machine records for the count. A `Why` is an index into `ways`.
pub(super) struct Tally<P: Process> {
    ways: Vec<Ways>,
    /// By store, until a rule reads a whole one.
    shifts: Vec<Shifts>,
    readings: Vec<Reading>,
    is_read: FxHashSet<Reading>,
    elements: Vec<P::Element>,
    places: FxHashMap<P::Element, u32>,
}

pub fn count<P: Process, T>(
    term: &Sub<P>,
    store: &P::Store,
    receive: impl FnOnce(Counted<'_, P>) -> T,
) -> Result<T> {
    with_machine(term, store, None, Tab::default(), None, |machine| {
        let tally = machine.tally.get_or_init(|| RefCell::new(Tally::new()));
        let mut found: Vec<Move> = machine.ask(None, ROOT.0, ROOT.1)?.collect();
        machine.merge_equal(&mut found);
        let Tally { ways, shifts, mut readings, elements, .. } = tally.replace(Tally::new());
        let is_whole = machine.read_store.get();
        readings.extend(is_whole.then_some(Reading::Whole));
        found.retain(|it| ways[it.why.0 as usize].constant > 0.0);
        let step = |found: Move| {
            let (action, store, target) = machine.resolve(found);
            let after = match shifts.get(found.after.0 as usize) {
                Some(shifts) if !is_whole || shifts.is_empty() => After::Shifted(shifts.clone()),
                _ => After::Replaced(store),
            };
            CountedStep { action, after, target, ways: ways[found.why.0 as usize].clone() }
        };
        Ok(receive(Counted { steps: found.into_iter().map(step).collect(), readings, elements }))
    })
}

impl<P: Process> Tally<P> {
    fn new() -> Self {
        let (readings, is_read, elements, places) = Default::default();
        let ways = vec![Ways { constant: 1.0, counts: Shifts::new() }];
        Tally { ways, shifts: vec![Shifts::new()], readings, is_read, elements, places }
    }

    /// A copy of a ground, changed.
    fn derive(&mut self, ground: Why, change: impl FnOnce(&mut Ways)) -> Why {
        let mut ways = self.ways[ground.0 as usize].clone();
        change(&mut ways);
        ways.counts.sort_unstable();
        self.ways.push(ways);
        Why(self.ways.len() as u32 - 1)
    }

    pub fn times(&mut self, ground: Why, factor: f64) -> Why {
        if factor == 1.0 {
            ground
        } else {
            self.derive(ground, |ways| ways.constant = times(ways.constant, factor))
        }
    }

    pub fn product(&mut self, first: Why, second: Why) -> Why {
        if first == Why::GIVEN || second == Why::GIVEN {
            return first.max(second);
        }
        let Ways { constant, counts } = self.ways[second.0 as usize].clone();
        self.derive(first, |ways| {
            ways.constant = times(ways.constant, constant);
            ways.counts.extend(counts);
        })
    }

    /// Adds up the steps that have the same `value` and the same counts in their ways.
    pub fn merge<V: Hash + Eq>(&mut self, steps: &mut Vec<Move>, value: impl Fn(Move) -> V) {
        let mut places = FxHashMap::<_, usize>::default();
        for found in std::mem::take(steps) {
            let Ways { constant, counts } = self.ways[found.why.0 as usize].clone();
            match places.entry((value(found), counts)) {
                Entry::Occupied(place) => {
                    let why = &mut steps[*place.get()].why;
                    *why = self.derive(*why, |ways| ways.constant += constant);
                }
                Entry::Vacant(place) => {
                    place.insert(steps.len());
                    steps.push(found);
                }
            }
        }
    }

    /// How the count of `item` in a store follows from that in the first.
    fn shift_of(&mut self, store: StoreRef, item: &P::Element) -> Shift {
        let element = self.places.get(item).copied().unwrap_or_else(|| {
            self.elements.push(item.clone());
            *self.places.entry(item.clone()).or_insert(self.elements.len() as u32 - 1)
        });
        let shifted = self.shifts[store.0 as usize].iter().find(|it| it.element == element);
        shifted.copied().unwrap_or(Shift { element, by: 0 })
    }

    /// Notes that the newest store is `store`, but for the count of one element.
    fn add_store(&mut self, store: StoreRef, shift: Shift) {
        let mut shifts = self.shifts[store.0 as usize].clone();
        shifts.retain(|it| it.element != shift.element);
        shifts.extend(Some(shift).filter(|it| it.by != 0));
        self.shifts.push(shifts);
    }

    fn read(&mut self, reading: Reading) {
        self.readings.extend(self.is_read.insert(reading).then_some(reading));
    }

    /// Notes that a rule has seen whether this count is positive.
    fn read_presence(&mut self, Shift { element, by }: Shift) {
        if by <= 0 {
            self.read(Reading::AtLeast { element, copies: by.unsigned_abs() + 1 });
        }
    }
}

/// A choice that counts for nothing does so even beside a number that has overflowed.
fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

impl<P: Process> Plain<'_, P> {
    /// The tally, if every store so far is the first with some counts shifted.
    fn relative(&self) -> Option<&RefCell<Tally<P>>> {
        self.tally.get().filter(|_| !self.read_store.get())
    }

    pub(super) fn put_noting(&self, store: StoreRef, item: P::Element) -> Result<StoreRef> {
        let Some(tally) = self.relative() else { return put_plainly(self, store, item) };
        let shift = tally.borrow_mut().shift_of(store, &item);
        tally.borrow_mut().add_store(store, Shift { by: shift.by + 1, ..shift });
        self.as_noted(put_plainly(self, store, item))
    }

    pub(super) fn take_noting(
        &self,
        store: StoreRef,
        item: &P::Element,
        why: Why,
    ) -> Result<Option<(StoreRef, Why)>> {
        let Some(mut tally) = self.relative().map(RefCell::borrow_mut) else {
            let whole = bag(self, store)?;
            return take_plainly(self, store, item, self.times(why, || whole.count(item) as f64));
        };
        let shift = tally.shift_of(store, item);
        tally.read_presence(shift);
        let Some((rest, _)) = self.as_noted(take_plainly(self, store, item, why))? else { return Ok(None) };
        tally.add_store(store, Shift { by: shift.by - 1, ..shift });
        Ok(Some((rest, tally.derive(why, |ways| ways.counts.push(shift)))))
    }

    pub(super) fn has_noting(&self, store: StoreRef, item: &P::Element, why: Why) -> Result<Option<Why>> {
        let Some(tally) = self.relative() else { return has_plainly(self, store, item, why) };
        let shift = tally.borrow_mut().shift_of(store, item);
        tally.borrow_mut().read_presence(shift);
        self.as_noted(has_plainly(self, store, item, why))
    }

    pub(super) fn elements_noting(&self, store: StoreRef) -> Result<Vec<P::Element>> {
        let Some(mut tally) = self.relative().map(RefCell::borrow_mut) else {
            return elements_plainly(self, store);
        };
        tally.read(Reading::Elements);
        tally.shifts[store.0 as usize].clone().into_iter().for_each(|shift| tally.read_presence(shift));
        self.as_noted(elements_plainly(self, store))
    }

    /// Passes on the result of a use of the store that the tally knows of, and that so is no reading of all of it.
    fn as_noted<T>(&self, result: T) -> T {
        self.read_store.set(false);
        result
    }
}
