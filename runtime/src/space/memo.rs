//! What each component does in each store, computed once by the general machine.

use super::Space;
use super::frame::has_frame;
use crate::error::Result;
use crate::machine::successors;
use crate::simplify::Simplifier;
use crate::{Process, Sub};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Past so many entries everything is forgotten, which bounds the memory.
const MAX_ENTRIES: usize = 1 << 20;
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

/// One thread's record.
pub struct Memo<P> {
    spans: FxHashMap<u64, (u32, u32)>,
    pub moves: Vec<Local>,
    facts: FxHashMap<(usize, u32, u32), bool>,
    simplifier: Simplifier<P>,
}

impl<P> Default for Memo<P> {
    fn default() -> Self {
        Memo {
            spans: FxHashMap::default(),
            moves: Vec::new(),
            facts: FxHashMap::default(),
            simplifier: Simplifier::default(),
        }
    }
}

fn pair(component: u32, store: u32) -> u64 {
    u64::from(component) << 32 | u64::from(store)
}

impl<P: Process> Memo<P> {
    /// To be called between states, as it invalidates the ranges handed out.
    #[inline]
    pub fn trim(&mut self) {
        if self.spans.len() + self.moves.len() + self.facts.len() + self.simplifier.len() > MAX_ENTRIES {
            *self = Memo::default();
        }
    }

    /// Where the component's steps are in `moves`.
    #[inline]
    pub fn steps(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<Range<usize>> {
        match self.spans.get(&pair(component, store)) {
            Some(&(start, end)) => Ok(start as usize..end as usize),
            None => self.compute(space, component, store),
        }
    }

    #[inline(never)]
    fn compute(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<Range<usize>> {
        let start = self.moves.len();
        if let Some(&(first, end)) = self.spans.get(&pair(component, ANY_STORE)) {
            self.moves.extend_from_within(first as usize..end as usize);
            self.moves[start..].iter_mut().for_each(|local| local.after = store);
        } else if self.derive(space, component, store)? {
            self.spans.insert(pair(component, ANY_STORE), (start as u32, self.moves.len() as u32));
        }
        self.spans.insert(pair(component, store), (start as u32, self.moves.len() as u32));
        Ok(start..self.moves.len())
    }

    /// Appends the steps, and says whether they ignore the store.
    fn derive(&mut self, space: &Space<P>, component: u32, store: u32) -> Result<bool> {
        let before = space.stores.get(store);
        successors(space.components.get(component), before, |answer| {
            for &(action, after, target) in &answer.steps {
                self.moves.push(Local {
                    action: space.label_id(action),
                    after: if std::ptr::eq(after, before) { store } else { space.store_id(after) },
                    target: space.component_id(target, answer.made / answer.steps.len()),
                    reshapes: has_frame(target, &mut FxHashMap::default()),
                });
            }
            answer.ignores_store
        })
    }

    pub fn holds(&mut self, space: &Space<P>, predicate: usize, component: u32, store: u32) -> Result<bool> {
        if let Some(&known) = self.facts.get(&(predicate, component, store)) {
            return Ok(known);
        }
        let holds =
            space.components.get(component).holds(P::predicates()[predicate], space.stores.get(store))?;
        self.facts.insert((predicate, component, store), holds);
        Ok(holds)
    }

    /// The term as states hold it.
    pub fn canonical(&mut self, space: &Space<P>, term: Sub<P>) -> Sub<P> {
        if space.modulo_laws { self.simplifier.simplify(&term) } else { term }
    }
}
