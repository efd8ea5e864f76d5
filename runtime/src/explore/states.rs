//! The states that a search found, and the way to each.

use super::shard::{Shard, StateId};
use crate::error::{Error, ErrorKind, Result};
use crate::space::{Space, Stepper};
use crate::{Process, Step, Trace};

pub struct States<P: Process> {
    pub space: Space<P>,
    pub shards: Vec<Shard>,
    pub initial: StateId,
}

impl<P: Process> States<P> {
    pub fn key(&self, state: StateId) -> &[u64] {
        let (shard, index) = state.split(self.shards.len());
        self.shards[shard].key(index)
    }

    /// A shortest trace from the initial state. Its steps are found again by the rules, from the states.
    pub fn trace(&self, state: StateId) -> Result<Trace<P>> {
        let parent = |&state: &StateId| {
            let (shard, index) = state.split(self.shards.len());
            (state != self.initial).then(|| self.shards[shard].parent(index))
        };
        let path: Vec<_> = std::iter::successors(Some(state), parent).collect();
        let space = &self.space;
        let term = |key| if space.modulo_laws { space.term(key).simplify() } else { space.term(key) };
        let start = self.key(self.initial);
        let (mut trace, mut stepper) =
            (Trace::new(term(start), space.store(start).clone(), space.modulo_laws), Stepper::default());
        for key in path.iter().rev().skip(1).map(|&state| self.key(state)) {
            let (source, store) = trace.end();
            let mut steps =
                source.steps(store)?.into_iter().filter(|step| step.label.after == *space.store(key));
            let step = steps.find(|step| {
                stepper.pack(space, &step.target, &step.label.after).is_ok_and(|packed| *packed == *key)
            });
            let impure = || {
                Error::new(
                    ErrorKind::NotEnabled,
                    "a step could not be found again; is the Rust code in the rules pure?",
                )
            };
            trace.push(Step { target: term(key), ..step.ok_or_else(impure)? });
        }
        Ok(trace)
    }
}
