//! What each component does in each store, computed once by the general machine.

use super::Space;
use super::frame::has_frame;
use crate::algebra::simplify::{Results, Simplifier};
use crate::base::error::Result;
use crate::data::Sub;
use crate::process::Process;
use crate::rules::{holds, successors};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Mutex;

/// Past so many bytes, or the allowance of the space, everything is forgotten.
const MAX_BYTES: usize = 64 << 20;
/// What an entry of a hash table takes, with its share of the empty ones.
const ENTRY: usize = 40;
/// Components and stores with numbers below these are also looked up in a dense table.
const DENSE_COMPONENTS: u32 = 256;
const DENSE_STORES: u32 = 1 << 15;
/// The store of a component whose steps are the same in all of them.
const ANY_STORE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Local {
    pub action: u32,
    pub after: u32,
    pub target: u32,
    /// The target has a frame of its own, so the state must be cut afresh.
    pub reshapes: bool,
}

/// Where the steps of a component are in `Memo::moves`.
#[derive(Clone, Copy, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

/// A span in the dense table, with a copy of its first step.
#[derive(Clone, Copy)]
pub struct Dense {
    start: u32,
    length: u8,
    target: u8,
    after: u16,
}

impl Dense {
    const UNKNOWN: Dense = Dense { start: 0, length: u8::MAX, target: 0, after: u16::MAX };

    fn new(span: Span, first: Option<&Local>) -> Dense {
        let copy =
            first.and_then(|first| Some((first.target.try_into().ok()?, first.after.try_into().ok()?)));
        let (target, after) = copy.unwrap_or((0, u16::MAX));
        Dense { start: span.start, length: span.len().try_into().unwrap_or(u8::MAX), target, after }
    }

    #[inline]
    pub fn span(self) -> Option<Span> {
        (self.length != u8::MAX)
            .then_some(Span { start: self.start, end: self.start + u32::from(self.length) })
    }
}

impl Span {
    pub fn len(self) -> usize {
        (self.end - self.start) as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// One thread's record.
pub struct Memo<P> {
    spans: FxHashMap<u64, Span>,
    /// By store and then by component.
    rows: Vec<Vec<Dense>>,
    moves: Vec<Local>,
    facts: FxHashMap<(usize, u32, u32), bool>,
    /// An estimate of all the above.
    bytes: usize,
    simplified: Results<P>,
    simplified_bytes: usize,
}

impl<P> Default for Memo<P> {
    fn default() -> Self {
        Memo {
            spans: FxHashMap::default(),
            rows: Vec::new(),
            moves: Vec::new(),
            facts: FxHashMap::default(),
            simplified: Results::default(),
            bytes: 0,
            simplified_bytes: 0,
        }
    }
}

/// Steps that one thread has computed, for the others to copy. No thread ever waits for it.
#[derive(Default)]
pub struct Shared(Mutex<Offers>);

#[derive(Default)]
struct Offers {
    ranges: FxHashMap<u64, Range<usize>>,
    moves: Vec<Local>,
}

impl Shared {
    fn copy(&self, pair: u64, out: &mut Vec<Local>) -> bool {
        let Ok(offers) = self.0.try_lock() else { return false };
        offers.ranges.get(&pair).map(|range| out.extend_from_slice(&offers.moves[range.clone()])).is_some()
    }

    fn offer(&self, pair: u64, steps: &[Local], allowance: usize) {
        let Ok(mut offers) = self.0.try_lock() else { return };
        let Offers { ranges, moves } = &mut *offers;
        if ranges.len() * ENTRY + (moves.len() + steps.len()) * size_of::<Local>() < allowance.min(MAX_BYTES)
        {
            ranges.insert(pair, moves.len()..moves.len() + steps.len());
            moves.extend_from_slice(steps);
        }
    }
}

fn pair(component: u32, store: u32) -> u64 {
    u64::from(component) << 32 | u64::from(store)
}

impl<P: Process> Memo<P> {
    /// To be called between states, as it invalidates the spans handed out.
    #[inline]
    pub fn trim(&mut self, space: &Space<P>) {
        if self.bytes > space.allowance.min(MAX_BYTES) {
            *self = Memo::default();
        }
    }

    /// What the dense table has for a store, by component.
    #[inline]
    pub fn row(&self, store: u32) -> &[Dense] {
        self.rows.get(store as usize).map_or(&[], Vec::as_slice)
    }

    #[inline]
    pub fn moves(&self, span: Span) -> &[Local] {
        &self.moves[span.start as usize..span.end as usize]
    }

    /// The first step of a component in a store, as its target and the store after, if the dense table has it.
    #[inline]
    pub fn first(&self, component: u32, store: u32) -> Option<(u32, u32)> {
        let entry =
            self.row(store).get(component as usize).filter(|entry| entry.after < DENSE_STORES as u16)?;
        Some((entry.target.into(), entry.after.into()))
    }

    #[inline]
    pub fn span(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<Span> {
        match self.spans.get(&pair(component, store)) {
            Some(&span) => Ok(span),
            None => self.compute(space, component, store),
        }
    }

    #[inline(never)]
    fn compute(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<Span> {
        let (start, own) = (self.moves.len(), pair(component, store));
        let mut ignores_store = false;
        if let Some(any) = self.spans.get(&pair(component, ANY_STORE)) {
            self.moves.extend_from_within(any.start as usize..any.end as usize);
            self.moves[start..].iter_mut().for_each(|local| local.after = store);
        } else if !space.shared.as_ref().is_some_and(|shared| shared.copy(own, &mut self.moves)) {
            ignores_store = self.derive(space, component, store)?;
            if let (Some(shared), false) = (&space.shared, ignores_store) {
                shared.offer(own, &self.moves[start..], space.allowance);
            }
        }
        let span = Span { start: start as u32, end: self.moves.len() as u32 };
        self.spans.insert(own, span);
        if ignores_store {
            self.spans.insert(pair(component, ANY_STORE), span);
        }
        if component < DENSE_COMPONENTS && store < DENSE_STORES {
            self.rows.resize_with(self.rows.len().max(store as usize + 1), Vec::new);
            let row = &mut self.rows[store as usize];
            let capacity = row.capacity();
            row.resize(row.len().max(component as usize + 1), Dense::UNKNOWN);
            self.bytes += (row.capacity() - capacity) * size_of::<Dense>();
            row[component as usize] = Dense::new(span, self.moves.get(start));
        }
        self.bytes += ENTRY + span.len() * size_of::<Local>();
        space.meter.check(self.bytes.saturating_sub(space.allowance)).map(|()| span)
    }

    /// Appends the steps, and says whether they ignore the store.
    fn derive(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<bool> {
        let before = space.stores.get(store);
        successors(space.components.get(component), before, space.meter.tab(), |answer| {
            for &(action, after, target) in &answer.steps {
                self.moves.push(Local {
                    action: space.label_id(action),
                    after: if std::ptr::eq(after, before) { store } else { space.store_id(after) },
                    target: space.component_id(target),
                    reshapes: has_frame(target, &mut FxHashMap::default()),
                });
                if self.moves.len().is_multiple_of(64) {
                    space.meter.check(0)?;
                }
            }
            Ok(answer.ignores_store)
        })?
    }

    pub fn holds(&mut self, space: &Space<P>, predicate: usize, component: u32, store: u32) -> Result<bool> {
        if let Some(&known) = self.facts.get(&(predicate, component, store)) {
            return Ok(known);
        }
        let holds = holds(
            space.components.get(component),
            Some(predicate),
            space.stores.get(store),
            space.meter.tab(),
        )?;
        self.facts.insert((predicate, component, store), holds);
        self.bytes += ENTRY;
        Ok(holds)
    }

    /// Runs `task` on a simplifier that remembers the earlier ones' results.
    pub fn simplifying<T>(
        &mut self,
        space: &Space<P>,
        task: impl FnOnce(&mut Simplifier<'_, P>) -> Result<T>,
    ) -> Result<T> {
        if self.simplified_bytes > space.allowance.min(MAX_BYTES) {
            (self.simplified, self.simplified_bytes) = Default::default();
        }
        let tab = space.meter.tab();
        let result = task(&mut Simplifier { results: &mut self.simplified, tab: &tab });
        self.simplified_bytes += tab.total();
        result
    }

    /// The term as states hold it.
    pub fn canonical(&mut self, space: &Space<P>, term: Sub<P>) -> Result<Sub<P>> {
        if space.modulo_laws {
            self.simplifying(space, |simplifier| simplifier.simplify(&term))
        } else {
            Ok(term)
        }
    }
}
