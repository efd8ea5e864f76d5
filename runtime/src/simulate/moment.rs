//! Where a run is.

use super::chain::{Chain, Point};
use crate::base::rng::Rng;
use crate::explore::space::{Key, Space};
use crate::process::Process;

/// What the numbers in a state refer to.
pub struct Tables<P: Process> {
    pub space: Space<P>,
    pub chain: Chain<P>,
}

#[derive(Clone)]
pub struct Moment<P: Process> {
    pub state: Held<P>,
    pub progress: Progress,
}

/// All that a moment has beside its state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    pub rng: Rng,
    pub steps: u64,
    pub clock: f64,
}

/// A state, in the form that the latest way of stepping needed.
#[derive(Clone)]
pub enum Held<P: Process> {
    Packed(Key),
    Racing(Point<P::Store>),
    Plain(Box<(P, P::Store)>),
}

/// A moment of a [`Simulator`](crate::Simulator) to come back to: its state, its chance, its clock and its count of steps.
#[derive(Clone, Debug, PartialEq)]
pub struct Snapshot<P: Process> {
    pub(crate) term: P,
    pub(crate) store: P::Store,
    pub(crate) progress: Progress,
}

impl<P: Process> Default for Tables<P> {
    fn default() -> Self {
        Tables { space: Space::for_runs(), chain: Chain::default() }
    }
}

impl Progress {
    pub fn start(rng: Rng) -> Progress {
        Progress { rng, steps: 0, clock: 0.0 }
    }
}

impl<P: Process> Moment<P> {
    /// The same moment, independent of the tables.
    pub fn unpacked(&self, tables: &Tables<P>) -> Self {
        Moment { state: Held::plain(self.state.term(tables), self.state.store(tables).clone()), ..*self }
    }
}

impl<P: Process> Held<P> {
    pub fn plain(term: P, store: P::Store) -> Self {
        Held::Plain(Box::new((term, store)))
    }

    pub fn term(&self, Tables { space, .. }: &Tables<P>) -> P {
        match self {
            Held::Packed(key) => space.term(key),
            Held::Racing(state) => P::clone(space.component(state.term)),
            Held::Plain(state) => state.0.clone(),
        }
    }

    #[inline]
    pub fn store<'a>(&'a self, Tables { space, chain }: &'a Tables<P>) -> &'a P::Store {
        match self {
            Held::Packed(key) => space.store(key),
            Held::Racing(state) => chain.facts.store(&state.store),
            Held::Plain(state) => &state.1,
        }
    }
}

impl<P: Process> Snapshot<P> {
    /// The term and the store.
    pub fn state(&self) -> (&P, &P::Store) {
        (&self.term, &self.store)
    }

    /// The number of steps that the run had taken.
    pub fn steps_taken(&self) -> u64 {
        self.progress.steps
    }

    /// The time on its clock.
    pub fn clock(&self) -> f64 {
        self.progress.clock
    }
}
