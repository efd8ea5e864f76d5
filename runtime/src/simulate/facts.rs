//! What rules read of a store, as numbers: its counts, its set of distinct elements, or all of it.

use crate::base::interner::Interner;
use crate::base::memory::{Meter, OVERHEAD, STORE_OVERHEAD, weight};
use crate::data::Multiset;
use crate::language::Language;
use crate::process::Process;
use crate::rules::tally::{Reading, Shift};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The store of a state, which is in the table only if a rule has needed all of it.
#[derive(Clone)]
pub enum Stock<S> {
    Numbered(u32),
    /// With a mark that no other store has, or else 0.
    Own(S, u64),
}

pub struct Facts<P: Process> {
    stores: Vec<P::Store>,
    /// Places in `stores`.
    store_numbers: HashTable<u32>,
    elements: Vec<Element<P::Element>>,
    element_numbers: FxHashMap<P::Element, u32>,
    /// The sets of distinct elements that stores have had.
    supports: Interner<Vec<P::Element>>,
    /// The mark of the store in focus, which counts and `support` are about.
    focus: u64,
    /// Counts that were noted under an earlier mark than this are out of date.
    since: u64,
    support: Option<u32>,
}

struct Element<E> {
    value: E,
    count: usize,
    /// The mark under which the count was noted.
    noted: u64,
}

impl<P: Process> Default for Facts<P> {
    fn default() -> Self {
        let (stores, store_numbers, elements, element_numbers, supports) = Default::default();
        Facts {
            stores,
            store_numbers,
            elements,
            element_numbers,
            supports,
            focus: 1,
            since: 1,
            support: None,
        }
    }
}

/// Only the rules of a language with a multiset store read or shift counts.
#[inline]
fn bag<P: Process>(store: &P::Store) -> &Multiset<P::Element> {
    (P::Language::BAG.expect("the store is a multiset").view)(store)
}

impl<S> Stock<S> {
    pub fn new(store: S) -> Self {
        Stock::Own(store, 0)
    }

    #[inline]
    fn within<'a>(&'a self, stores: &'a [S]) -> &'a S {
        match self {
            Stock::Numbered(number) => &stores[*number as usize],
            Stock::Own(store, _) => store,
        }
    }
}

impl<P: Process> Facts<P> {
    #[inline]
    pub fn store<'a>(&'a self, stock: &'a Stock<P::Store>) -> &'a P::Store {
        stock.within(&self.stores)
    }

    pub fn store_number(&mut self, meter: &Meter, store: &P::Store) -> u32 {
        let Facts { stores, store_numbers, .. } = self;
        let hash = |store: &P::Store| FxBuildHasher.hash_one(store);
        let entry = store_numbers.entry(
            hash(store),
            |&it| stores[it as usize] == *store,
            |&it| hash(&stores[it as usize]),
        );
        let add = || {
            meter.hold(weight(store) + STORE_OVERHEAD + OVERHEAD);
            stores.push(store.clone());
            stores.len() as u32 - 1
        };
        *entry.or_insert_with(add).get()
    }

    pub fn element_number(&mut self, meter: &Meter, value: P::Element) -> u32 {
        *self.element_numbers.entry(value).or_insert_with_key(|value| {
            meter.hold(2 * weight(value) + OVERHEAD);
            self.elements.push(Element { value: value.clone(), count: 0, noted: 0 });
            self.elements.len() as u32 - 1
        })
    }

    /// Says which store the next questions are about.
    #[inline]
    pub fn focus_on(&mut self, stock: &Stock<P::Store>) {
        if P::Language::BAG.is_some() && !matches!(stock, Stock::Own(_, mark) if *mark == self.focus) {
            self.focus += 1;
            (self.since, self.support) = (self.focus, None);
        }
    }

    /// The store must be in focus.
    #[inline]
    pub fn count(&mut self, stock: &Stock<P::Store>, element: u32) -> usize {
        let element = &mut self.elements[element as usize];
        if element.noted < self.since {
            element.count = bag::<P>(stock.within(&self.stores)).count(&element.value);
            element.noted = self.focus;
        }
        element.count
    }

    /// What a reading gives for the store in focus. A whole store goes into the table.
    #[inline]
    pub fn answer(&mut self, meter: &Meter, stock: &mut Stock<P::Store>, reading: Reading) -> u32 {
        match (reading, &*stock) {
            (Reading::Whole, Stock::Numbered(number)) => *number,
            (Reading::Whole, Stock::Own(store, _)) => {
                let number = self.store_number(meter, store);
                *stock = Stock::Numbered(number);
                number
            }
            (Reading::AtLeast { element, copies }, _) => {
                (self.count(stock, element) >= copies as usize).into()
            }
            (Reading::Elements, _) => self.support.unwrap_or_else(|| self.find_support(meter, stock)),
        }
    }

    fn find_support(&mut self, meter: &Meter, stock: &Stock<P::Store>) -> u32 {
        let items: Vec<_> = bag::<P>(stock.within(&self.stores)).counts().map(|(item, _)| item).collect();
        let keep = |items: Vec<&P::Element>| {
            meter.hold(items.iter().map(|&item| weight(item)).sum::<usize>() + OVERHEAD);
            items.into_iter().cloned().collect()
        };
        *self.support.insert(self.supports.intern_by(
            items,
            |items, known| items.iter().copied().eq(known),
            keep,
        ))
    }

    /// The store in focus with some counts changed. The focus moves on to it.
    #[inline]
    pub fn shifted(&mut self, stock: &Stock<P::Store>, shifts: &[Shift]) -> Stock<P::Store> {
        let Some(kind) = P::Language::BAG.filter(|_| !shifts.is_empty()) else { return stock.clone() };
        let mut store = (kind.view)(stock.within(&self.stores)).clone();
        self.focus += 1;
        for &Shift { element, by } in shifts {
            let element = &mut self.elements[element as usize];
            let before = store.shift(&element.value, by as isize);
            (element.count, element.noted) = (before.wrapping_add_signed(by as isize), self.focus);
            if before == 0 || element.count == 0 {
                self.support = None;
            }
        }
        Stock::Own((kind.make)(store), self.focus)
    }
}
