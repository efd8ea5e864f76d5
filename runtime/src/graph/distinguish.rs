//! From the history of a refinement to a formula that tells two states apart.
//!
//! If two states were separated, one has a step, perhaps after silent ones, that the other can answer only through
//! or into states that were separated earlier. The formula takes that step, and tells its two ends from those of each
//! answer that the parts so far let through.

use super::logic::{Clause, Clauses, Evaluator, Times};
use super::partition::{Partition, Separation};
use super::system::{Event, NEVER, Probe, System};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack::descend;
use rustc_hash::{FxHashMap, FxHashSet};

/// A formula that holds of the first root and not of the second. If they are `rooted`, it starts with no silent steps.
pub fn formula(
    system: &System,
    partition: &Partition,
    roots: [u32; 2],
    rooted: bool,
) -> Result<Vec<Clause<Probe>>> {
    let (clauses, made) = Default::default();
    let mut builder = Builder { system, partition, clauses, made, evaluator: Evaluator::new(system) };
    let root = builder.tell(roots[0], roots[1], system.has_silent && !rooted)?;
    system.stores.check().map(|()| builder.clauses.finish(root))
}

struct Builder<'a> {
    system: &'a System,
    partition: &'a Partition,
    clauses: Clauses<Probe>,
    evaluator: Evaluator<&'a System>,
    /// By the states that they tell apart.
    made: FxHashMap<[u32; 2], usize>,
}

/// A step that has no good answer.
struct Attack {
    source: u32,
    step: Probe,
    target: u32,
    /// Where the other state can be after silent steps.
    waits: Vec<u32>,
    /// The targets of its answers from those of them that were not separated earlier.
    answers: Vec<u32>,
}

impl Builder<'_> {
    /// The place of a clause that holds of `yes` and not of `no`.
    fn clause(&mut self, yes: u32, no: u32) -> Result<usize> {
        if let Some(&known) = self.made.get(&[yes, no]) {
            return Ok(known);
        }
        let clause = descend(|| self.tell(yes, no, self.system.has_silent))?;
        Ok(*self.made.entry([yes, no]).or_insert(clause))
    }

    fn tell(&mut self, yes: u32, no: u32, may_wait: bool) -> Result<usize> {
        if let Some(attack) = self.attack(yes, no)? {
            return self.modality(attack, may_wait);
        }
        let lost = || Error::new(ErrorKind::Unsupported, "a difference has no reason, which is a bug in tss");
        let attack = self.attack(no, yes)?.ok_or_else(lost)?;
        self.modality(attack, may_wait).map(|clause| self.clauses.not(clause))
    }

    /// Only inductive signatures order the groups of a round.
    fn separation(&self, a: u32, b: u32) -> Separation {
        match self.partition.separation(a, b) {
            Some(found) if self.system.is_inductive() && self.system.has_silent => found,
            found => Separation { round: found.map_or(u32::MAX, |it| it.round), groups: [0; 2] },
        }
    }

    /// A store in which `yes` can do something that `no` cannot, over the blocks before `round`.
    fn store(&self, yes: u32, no: u32, round: u32) -> Result<Option<u32>> {
        let system = self.system;
        if system.stores.is_single() {
            return Ok(Some(system.kind(yes)));
        }
        let block = |state| self.partition.block_after(state, round - 1);
        let other = system.abilities(no, block)?;
        Ok(system.abilities(yes, block)?.into_iter().find_map(|(ability, guard)| {
            let matched = other.binary_search_by_key(&ability, |it| it.0).map_or(NEVER, |at| other[at].1);
            let unmatched = system.stores.and_not(guard, matched);
            (unmatched != NEVER).then(|| system.witness(yes, ability.0.before, unmatched))
        }))
    }

    /// The state and all that silent steps lead to in a store, nearest first.
    fn waits(&self, start: u32, store: u32) -> Vec<u32> {
        let (mut states, mut seen, mut next) = (vec![start], FxHashSet::from_iter([start]), 0);
        while let Some(&state) = states.get(next).filter(|_| self.system.has_silent) {
            let silent = self.system.steps(state, store).filter(|(step, _)| step.event == Event::Silent);
            states.extend(silent.map(|(_, target)| target).filter(|&target| seen.insert(target)));
            next += 1;
        }
        states
    }

    /// Of the steps that have no good answer, one with the fewest answers.
    fn attack(&self, yes: u32, no: u32) -> Result<Option<Attack>> {
        let bound = self.separation(yes, no);
        let Some(store) = self.store(yes, no, bound.round)? else { return Ok(None) };
        let block = |state| self.partition.block_after(state, bound.round);
        let (waits, mut seen) = (self.waits(no, store), FxHashSet::default());
        let mut answers: FxHashMap<Probe, Vec<u32>> = FxHashMap::default();
        for &source in waits.iter().filter(|&&source| self.separation(yes, source) >= bound) {
            for (step, target) in self.system.steps(source, store).chain([(Probe::silent(store), source)]) {
                answers.entry(step).or_default().push(target);
            }
        }
        let is_alike = |&source: &u32| match self.system.is_inductive() {
            true => block(source) == block(yes),
            false => self.separation(yes, source).round >= bound.round,
        };
        let mut steps = Vec::new();
        for source in self.waits(yes, store).into_iter().filter(is_alike) {
            let own =
                self.system.steps(source, store).filter(|&(step, target)| seen.insert((step, block(target))));
            steps.extend(own.map(|(step, target)| (source, step, target)));
        }
        let answers_to = |step: Probe| answers.get(&step).map_or(&[][..], Vec::as_slice);
        steps.sort_by_key(|&(_, step, _)| (answers_to(step).len(), step));
        let found = steps.into_iter().find(|&(_, step, target)| {
            let bound =
                if step.event == Event::Silent { bound } else { Separation { groups: [0; 2], ..bound } };
            answers_to(step).iter().all(|&answer| self.separation(target, answer) < bound)
        });
        Ok(found.map(|(source, step, target)| Attack {
            source,
            step,
            target,
            waits,
            answers: answers_to(step).to_vec(),
        }))
    }

    /// Adds to `parts`, which hold of `yes`, until none of the `others` satisfies them all.
    fn exclude(&mut self, parts: &mut Vec<usize>, yes: u32, others: &[u32]) -> Result<()> {
        for &other in others {
            if self.evaluator.all_hold(&self.clauses.list, parts, other)? {
                parts.push(self.clause(yes, other)?);
            }
        }
        Ok(())
    }

    fn modality(&mut self, attack: Attack, may_wait: bool) -> Result<usize> {
        let (Attack { source, step, target, waits, answers }, mut then) = (attack, Vec::new());
        self.exclude(&mut then, target, &answers)?;
        let times = if step.event == Event::Silent { Times::AtMostOnce } else { Times::Once };
        let last = self.clauses.can(step, times, then);
        if !may_wait {
            return Ok(last);
        }
        let mut parts = vec![last];
        self.exclude(&mut parts, source, &waits)?;
        Ok(match step.event {
            Event::Divergence => {
                self.clauses.can(Probe::silent(step.before), Times::ForEver, parts.split_off(1))
            }
            _ => self.clauses.can(Probe::silent(step.before), Times::Any, parts),
        })
    }
}
