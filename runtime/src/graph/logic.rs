//! The formulas that tell states apart: Hennessy-Milner logic, with modalities for runs of silent steps.

use super::components::Components;
use super::system::{Event, Probe, System};
use crate::base::error::Result;
use crate::base::stack::descend;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// How often the step of a modality is taken.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Times {
    Once,
    AtMostOnce,
    Any,
    /// Without end, and what follows the modality holds again and again.
    ForEver,
}

/// A part of a formula over steps of the type `S`. It refers to earlier clauses by their places.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Clause<S> {
    Not(usize),
    /// The steps can lead to a state of which all of `then` hold.
    Can {
        step: S,
        times: Times,
        then: Vec<usize>,
    },
}

impl<S> Clause<S> {
    pub fn parts(&self) -> &[usize] {
        match self {
            Clause::Not(part) => std::slice::from_ref(part),
            Clause::Can { then, .. } => then,
        }
    }
}

/// Clauses without duplicates.
pub struct Clauses<S> {
    pub list: Vec<Clause<S>>,
    places: FxHashMap<Clause<S>, usize>,
}

impl<S> Default for Clauses<S> {
    fn default() -> Self {
        Clauses { list: Vec::new(), places: FxHashMap::default() }
    }
}

impl<S: Clone + Eq + Hash> Clauses<S> {
    fn add(&mut self, clause: Clause<S>) -> usize {
        *self.places.entry(clause).or_insert_with_key(|clause| {
            self.list.push(clause.clone());
            self.list.len() - 1
        })
    }

    pub fn not(&mut self, part: usize) -> usize {
        self.add(Clause::Not(part))
    }

    pub fn can(&mut self, step: S, times: Times, mut then: Vec<usize>) -> usize {
        then.sort_unstable();
        then.dedup();
        if let (Times::Any, &[only]) = (times, &then[..])
            && let Clause::Can { step: next, times: again, then: after } = &self.list[only]
            && *next == step
        {
            match again {
                Times::Any | Times::ForEver => return only,
                Times::AtMostOnce => then = after.clone(),
                Times::Once => {}
            }
        }
        self.add(Clause::Can { step, times, then })
    }

    /// The clauses that `root` needs, with it last.
    pub fn finish(self, root: usize) -> Vec<Clause<S>> {
        let mut is_needed = vec![false; root + 1];
        is_needed[root] = true;
        for at in (0..=root).rev() {
            if is_needed[at] {
                self.list[at].parts().iter().for_each(|&part| is_needed[part] = true);
            }
        }
        let (mut kept, mut places) = (Vec::new(), Vec::new());
        for (mut clause, is_needed) in self.list.into_iter().zip(is_needed) {
            places.push(kept.len());
            match &mut clause {
                Clause::Not(part) => *part = places[*part],
                Clause::Can { then, .. } => then.iter_mut().for_each(|part| *part = places[*part]),
            }
            kept.extend(is_needed.then_some(clause));
        }
        kept
    }
}

impl Clauses<Probe> {
    /// The step, with any silent steps before and after it. An `Idle` or silent one is just those.
    pub fn can_weakly(&mut self, step: Probe, mut then: Vec<usize>) -> usize {
        if !matches!(step.event, Event::Idle | Event::Silent) {
            if !then.is_empty() {
                then = vec![self.can(Probe::silent(step.after), Times::Any, then)];
            }
            then = vec![self.can(step, Times::Once, then)];
        }
        self.can(Probe::silent(step.before), Times::Any, then)
    }
}

/// Numbered states and their steps.
pub trait Model<S> {
    fn targets(&mut self, state: u32, step: &S) -> Result<Vec<u32>>;
}

impl Model<Probe> for &System {
    fn targets(&mut self, state: u32, step: &Probe) -> Result<Vec<u32>> {
        let target = |(probe, target): (Probe, u32)| match probe.event {
            // A silent cycle may have been made one state.
            Event::Divergence if step.event == Event::Silent => Some(state),
            _ => (probe == *step).then_some(target),
        };
        Ok(self.steps(state, step.before).filter_map(target).collect())
    }
}

pub struct Evaluator<M> {
    pub model: M,
    known: FxHashMap<(usize, u32), bool>,
}

impl<M> Evaluator<M> {
    pub fn new(model: M) -> Self {
        Evaluator { model, known: FxHashMap::default() }
    }

    pub fn all_hold<S>(&mut self, clauses: &[Clause<S>], parts: &[usize], state: u32) -> Result<bool>
    where
        M: Model<S>,
    {
        parts.iter().try_fold(true, |all, &part| Ok(all && descend(|| self.holds(clauses, part, state))?))
    }

    fn holds<S>(&mut self, clauses: &[Clause<S>], clause: usize, state: u32) -> Result<bool>
    where
        M: Model<S>,
    {
        if let Some(&known) = self.known.get(&(clause, state)) {
            return Ok(known);
        }
        let holds = match &clauses[clause] {
            Clause::Not(part) => !self.all_hold(clauses, &[*part], state)?,
            Clause::Can { step, times: times @ (Times::Once | Times::AtMostOnce), then } => {
                let mut targets = self.model.targets(state, step)?;
                targets.extend((*times == Times::AtMostOnce).then_some(state));
                targets.into_iter().try_fold(false, |any, it| Ok(any || self.all_hold(clauses, then, it)?))?
            }
            Clause::Can { step, times, then } => {
                let ends = |this: &mut Self, state| this.all_hold(clauses, then, state);
                self.search(clause, state, step, *times == Times::ForEver, ends)?
            }
        };
        self.known.insert((clause, state), holds);
        Ok(holds)
    }

    /// Whether steps lead to a state that `ends` accepts, and that is on a cycle of them if the clause `recurs`.
    fn search<S>(
        &mut self,
        clause: usize,
        start: u32,
        step: &S,
        recurs: bool,
        ends: impl Fn(&mut Self, u32) -> Result<bool>,
    ) -> Result<bool>
    where
        M: Model<S>,
    {
        let (mut states, mut places) = (vec![start], FxHashMap::from_iter([(start, 0)]));
        let mut successors: Vec<Vec<u32>> = Vec::new();
        while let Some(&state) = states.get(successors.len()) {
            let known = self.known.get(&(clause, state)).copied();
            if known == Some(true) || known.is_none() && !recurs && ends(self, state)? {
                return Ok(true);
            }
            let targets = if known.is_none() { self.model.targets(state, step)? } else { Vec::new() };
            let place = |target| {
                *places.entry(target).or_insert_with(|| {
                    states.push(target);
                    states.len() as u32 - 1
                })
            };
            successors.push(targets.into_iter().map(place).collect());
        }
        if recurs {
            let components = Components::new(states.len(), |at| successors[at as usize].iter().copied());
            for (&state, at) in states.iter().zip(0..) {
                if components.is_on_cycle(at) && ends(self, state)? {
                    return Ok(true);
                }
            }
        }
        self.known.extend(states.into_iter().map(|state| ((clause, state), false)));
        Ok(false)
    }
}
