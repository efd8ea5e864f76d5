//! The curried transition system of two terms, explored breadth first.

use crate::algebra::{Summand, Symbolic};
use crate::base::error::{Error, ErrorKind, Result};
use crate::data::Sub;
use crate::graph::refine::Partition;
use crate::process::Process;
use crate::rules::{Machine, Proc, StoreRef};
use rustc_hash::FxHashMap;

/// Which stores a state is asked about.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// A state is a term.
    EveryStore,
    /// A state is a term with the store that the last step left.
    OwnStore,
}

type State = (Proc, Option<StoreRef>);

pub struct Graph<P: Process> {
    pub algebra: Symbolic<P>,
    scope: Scope,
    states: Vec<State>,
    numbers: FxHashMap<State, u32>,
    /// For each state explored so far, its summands, with the numbers of states as their targets.
    edges: Vec<Vec<Summand>>,
    /// The pairs of states to compare.
    pub roots: Vec<[u32; 2]>,
    /// Every state fewer than so many steps from a root has been explored.
    depth: usize,
    /// The first state that is more than `depth` steps away.
    next_level: usize,
}

impl<P: Process> Graph<P> {
    pub fn new(algebra: Symbolic<P>, scope: Scope, terms: &[Sub<P>; 2]) -> Result<Self> {
        let terms = [algebra.import(terms[0].clone())?, algebra.import(terms[1].clone())?];
        let stores = if scope == Scope::OwnStore {
            algebra.all_stores.iter().copied().map(Some).collect()
        } else {
            vec![None]
        };
        let (states, numbers, edges, roots) = Default::default();
        let mut graph = Graph { algebra, scope, states, numbers, edges, roots, depth: 0, next_level: 0 };
        graph.roots = stores.into_iter().map(|store| terms.map(|term| graph.number((term, store)))).collect();
        graph.next_level = graph.states.len();
        Ok(graph)
    }

    fn number(&mut self, state: State) -> u32 {
        *self.numbers.entry(state).or_insert_with(|| {
            self.states.push(state);
            self.states.len() as u32 - 1
        })
    }

    pub fn is_complete(&self) -> bool {
        self.edges.len() == self.states.len()
    }

    pub fn edges(&self, state: u32) -> &[Summand] {
        self.edges.get(state as usize).map_or(&[], Vec::as_slice)
    }

    /// Explores up to `wanted` states. It fails if `limit` lets it explore none more.
    pub fn explore(&mut self, wanted: usize, limit: usize) -> Result<()> {
        if self.edges.len() >= limit && !self.is_complete() {
            let message = format!(
                "the terms have more than {limit} states, and no difference within {} steps; raise `max_states`",
                self.depth
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        while let Some(&(term, store)) =
            self.states.get(self.edges.len()).filter(|_| self.edges.len() < wanted.min(limit))
        {
            let stores = store.as_ref().map_or(&self.algebra.all_stores[..], std::slice::from_ref);
            let mut summands = self.algebra.summands(term, stores).map_err(|error| match error.kind() {
                ErrorKind::Limit => {
                    error.within("the terms are too large to compare: ", "; raise `max_states`")
                }
                _ => error,
            })?;
            for found in summands.iter_mut().filter(|it| it.predicate.is_none()).map(|it| &mut it.found) {
                found.target =
                    Proc(self.number((found.target, (self.scope == Scope::OwnStore).then_some(found.after))));
            }
            self.edges.push(summands);
            if self.edges.len() == self.next_level {
                (self.depth, self.next_level) = (self.depth + 1, self.states.len());
            }
        }
        Ok(())
    }

    /// What a state can do, with each target replaced by its block.
    pub fn signature(&self, state: u32, block: impl Fn(u32) -> u32) -> Vec<Summand> {
        let mut signature = self.edges(state).to_vec();
        signature
            .iter_mut()
            .filter(|it| it.predicate.is_none())
            .for_each(|it| it.found.target.0 = block(it.found.target.0));
        self.algebra.merge(&mut signature, |summand| &mut summand.found.why);
        signature
    }

    /// Refines for as many rounds as the explored part can answer for the roots.
    pub fn partition(&self) -> Result<Partition> {
        let arrows = (0..self.edges.len() as u32).flat_map(|state| {
            self.edges(state)
                .iter()
                .filter(|it| it.predicate.is_none())
                .map(move |it| (state, it.found.target.0))
        });
        let rounds = if self.is_complete() { usize::MAX } else { self.depth };
        let partition = Partition::refine(self.states.len(), arrows, rounds, |state, blocks| {
            self.signature(state, |target| blocks[target as usize])
        });
        self.algebra.charge(0)?;
        Ok(partition)
    }
}
