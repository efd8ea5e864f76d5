//! A state space that has been explored in full.

use super::search::Findings;
use super::shard::StateId;
use super::states::States;
use crate::base::error::{Error, Result};
use crate::explore::space::Space;
use crate::graph::refine::{Grouped, Partition};
use crate::process::{Process, predicates_of};
use crate::rules::Trace;
use crate::rules::step::ShowState;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::fmt;
use std::sync::Arc;

/// A labelled transition system. States are numbered breadth first, from 0 for the initial one.
pub struct Lts<P: Process> {
    states: Arc<States<P>>,
    /// By number.
    ids: Vec<StateId>,
    /// By source: the number of the action and that of the target.
    edges: Grouped<(u32, u32)>,
    deadlocks: Vec<u32>,
}

/// One state of an [`Lts`].
pub struct State<'a, P: Process> {
    lts: &'a Lts<P>,
    number: u32,
}

/// One transition of an [`Lts`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Transition<'a, P: Process> {
    /// Where it starts.
    pub source: State<'a, P>,
    /// What it does. The rest of its curried label is the stores of the two states.
    pub action: &'a P::Label,
    /// Where it ends.
    pub target: State<'a, P>,
}

impl<P: Process> Lts<P> {
    pub(super) fn new(mut states: States<P>, Findings { deadlocks, order, .. }: Findings) -> Self {
        let count = states.shards.len();
        let mut numbers: Vec<Vec<u32>> = states.shards.iter().map(|shard| vec![0; shard.len()]).collect();
        for (number, id) in order.iter().enumerate() {
            let (shard, index) = id.split(count);
            numbers[shard][index] = number as u32;
        }
        let number = |id: StateId| {
            let (shard, index) = id.split(count);
            numbers[shard][index]
        };
        let edges: Vec<_> = states.shards.iter_mut().filter_map(|shard| shard.edges.take()).collect();
        let edges = Grouped::new(
            order.len(),
            edges.iter().flatten().map(|edge| (number(edge.source), (edge.action, number(edge.target)))),
        );
        let mut deadlocks: Vec<u32> = deadlocks.into_iter().map(number).collect();
        deadlocks.sort_unstable();
        Lts { states: Arc::new(states), ids: order, edges, deadlocks }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.ids.len()
    }

    /// The number of distinct (state, action, state) triples.
    pub fn transition_count(&self) -> usize {
        self.edges.len()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn counts(&self) -> crate::base::counts::Counts {
        crate::base::counts::Counts {
            states: self.state_count(),
            transitions: self.transition_count(),
            deadlocks: self.deadlocks.len(),
        }
    }

    /// The state that the exploration started from.
    pub fn initial(&self) -> State<'_, P> {
        State { lts: self, number: 0 }
    }

    /// The state with this number.
    pub fn state(&self, number: usize) -> Option<State<'_, P>> {
        (number < self.ids.len()).then_some(State { lts: self, number: number as u32 })
    }

    /// Every state, by number.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State<'_, P>> {
        (0..self.ids.len() as u32).map(|number| State { lts: self, number })
    }

    /// Every transition, by the number of its source.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_, P>> {
        self.states().flat_map(State::transitions)
    }

    /// The states with no step and no predicate, nearest first.
    pub fn deadlocks(&self) -> Vec<State<'_, P>> {
        self.deadlocks.iter().map(|&number| State { lts: self, number }).collect()
    }

    /// The quotient by strong bisimilarity, where actions, predicates and stores are all observed.
    ///
    /// Each class is shown by its state nearest to the initial one.
    pub fn minimize(&self) -> Result<Lts<P>, Error> {
        let mut kinds = FxHashMap::default();
        let mut kind_of = |state: State<'_, P>| {
            let fresh = kinds.len() as u32;
            Ok(*kinds.entry((Space::<P>::store_number(state.key()), state.predicates()?)).or_insert(fresh))
        };
        let kinds = self.states().map(&mut kind_of).collect::<Result<Vec<u32>>>()?;
        let moves = |state: u32, class: &dyn Fn(u32) -> u32| {
            let mut moves: SmallVec<[_; 6]> =
                self.edges.of(state).iter().map(|&(action, target)| (action, class(target))).collect();
            moves.sort_unstable();
            moves.dedup();
            moves
        };
        let arrows = (0..self.ids.len() as u32)
            .flat_map(|state| self.edges.of(state).iter().map(move |&(_, target)| (state, target)));
        let partition = Partition::refine(self.ids.len(), arrows, usize::MAX, |state, blocks| {
            (kinds[state as usize], moves(state, &|target| blocks[target as usize]))
        });
        let (mut classes, mut firsts) = (FxHashMap::default(), Vec::new());
        for state in 0..self.ids.len() as u32 {
            classes.entry(partition.block(state)).or_insert_with(|| {
                firsts.push(state);
                firsts.len() as u32 - 1
            });
        }
        let class = |state| classes[&partition.block(state)];
        let edges = firsts
            .iter()
            .flat_map(|&first| moves(first, &class).into_iter().map(move |edge| (class(first), edge)));
        Ok(Lts {
            states: self.states.clone(),
            ids: firsts.iter().map(|&first| self.ids[first as usize]).collect(),
            edges: Grouped::new(firsts.len(), edges),
            deadlocks: self
                .deadlocks
                .iter()
                .filter(|&&state| firsts[class(state) as usize] == state)
                .map(|&state| class(state))
                .collect(),
        })
    }
}

impl<'a, P: Process> State<'a, P> {
    fn key(self) -> &'a [u64] {
        self.lts.states.key(self.lts.ids[self.number as usize])
    }

    /// Its number.
    pub fn number(self) -> usize {
        self.number as usize
    }

    /// Its term, which is built on each call.
    pub fn term(self) -> P {
        self.lts.states.space.term(self.key())
    }

    /// Its store.
    pub fn store(self) -> &'a P::Store {
        self.lts.states.space.store(self.key())
    }

    /// The predicates that hold of it.
    pub fn predicates(self) -> Result<Vec<P::Predicate>, Error> {
        if P::predicates().is_empty() {
            Ok(Vec::new())
        } else {
            predicates_of(&self.lts.states.space.term(self.key()), self.store())
        }
    }

    /// The transitions that leave it.
    pub fn transitions(self) -> impl ExactSizeIterator<Item = Transition<'a, P>> {
        self.lts.edges.of(self.number).iter().map(move |&(action, number)| Transition {
            source: self,
            action: self.lts.states.space.label(action),
            target: State { number, ..self },
        })
    }

    /// A shortest trace to it from the initial state.
    pub fn trace(self) -> Result<Trace<P>, Error> {
        self.lts.states.trace(self.lts.ids[self.number as usize])
    }
}

impl<P: Process> Clone for State<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Process> Copy for State<'_, P> {}

impl<P: Process> fmt::Display for State<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ShowState(&self.term(), self.store()).fmt(f)
    }
}

impl<P: Process> fmt::Debug for State<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {self}", self.number)
    }
}

impl<P: Process> fmt::Debug for Lts<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lts")
            .field("states", &self.state_count())
            .field("transitions", &self.transition_count())
            .finish_non_exhaustive()
    }
}
