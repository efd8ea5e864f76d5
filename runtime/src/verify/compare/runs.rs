//! A run of each of two terms that shows how they differ.
//!
//! The term that satisfies a part of the formula takes the steps that this names. The other answers for as long as it can,
//! and the runs go on with a part that its answer fails. They show one such play; the formula covers all of them.

use super::formula::{Formula, Observation, Terms};
use crate::base::error::Result;
use crate::graph::logic::{Clause, Evaluator, Model, Times};
use crate::process::Process;
use crate::rules::Trace;
use crate::rules::step::Step;
use rustc_hash::{FxHashMap, FxHashSet};

/// How many states are looked at for the best of the answers, any of which would do.
const MAX_ANSWERS: usize = 10_000;

struct Play<'a, P: Process> {
    evaluator: Evaluator<Terms<'a, P>>,
    traces: [Trace<P>; 2],
}

/// The run of one term.
pub(crate) struct Side<P: Process> {
    pub trace: Trace<P>,
    /// If it diverges, the steps after so many repeat for ever.
    pub cycle: Option<usize>,
}

/// A state that a search has come to.
struct Visit<P: Process> {
    state: u32,
    /// The place of the visit before it, and the step from there.
    from: Option<(usize, Step<P>)>,
}

impl<P: Process> Formula<P> {
    /// The formula must hold of the first term and not of the second.
    pub(crate) fn runs(&self, terms: [&P; 2]) -> Result<[Side<P>; 2]> {
        let (clauses, evaluator) = (&self.0.clauses, Evaluator::new(Terms::new(&self.0.silent)));
        let mut play =
            Play { evaluator, traces: terms.map(|it| Trace::new(it.clone(), self.0.start.clone(), false)) };
        let (mut next, mut leader, mut is_answered) = (clauses.len().checked_sub(1), 0, true);
        let mut cycles = [None; 2];
        while let Some(clause) = next.take() {
            let (step, times, then) = match &clauses[clause] {
                Clause::Not(part) => {
                    (next, leader) = (Some(*part).filter(|_| is_answered), 1 - leader);
                    continue;
                }
                Clause::Can { step, times, then } => (step, *times, then),
            };
            let playing = [Some(leader), Some(1 - leader).filter(|_| is_answered)];
            playing.into_iter().flatten().for_each(|side| play.enter_store(side, step.before()));
            if step.predicate().is_some() {
                break;
            }
            play.walk(leader, step, times, usize::MAX, |it, state| it.all_hold(clauses, then, state))?;
            if times == Times::ForEver {
                cycles[leader] =
                    play.circle(leader, step, |it, state| it.all_hold(clauses, &[clause], state))?;
                break;
            }
            is_answered =
                is_answered && play.answer(1 - leader, step, times, then.first().map(|&it| &clauses[it]))?;
            for &part in then {
                let other = play.state(1 - leader);
                if next.is_none() && !(is_answered && play.evaluator.all_hold(clauses, &[part], other)?) {
                    next = Some(part);
                }
            }
        }
        let [first, second] = play.traces;
        Ok([Side { trace: first, cycle: cycles[0] }, Side { trace: second, cycle: cycles[1] }])
    }
}

impl<'a, P: Process> Play<'a, P> {
    fn state(&mut self, side: usize) -> u32 {
        let (term, store) = self.traces[side].end();
        self.evaluator.model.number(term.clone(), store.clone())
    }

    /// Goes to the store that the formula names, if it names one.
    fn enter_store(&mut self, side: usize, store: Option<&P::Store>) {
        let (Some(store), trace) = (store, &mut self.traces[side]) else { return };
        if trace.is_empty() {
            trace.start.1 = store.clone();
        }
        trace.last_store = store.clone();
    }

    /// Takes such steps, among the states that are wanted, until one comes again. Gives the number of steps before that one.
    fn circle(
        &mut self,
        side: usize,
        step: &Observation<P>,
        mut is_wanted: impl FnMut(&mut Evaluator<Terms<'a, P>>, u32) -> Result<bool>,
    ) -> Result<Option<usize>> {
        let mut places = FxHashMap::default();
        loop {
            if let Some(earlier) = places.insert(self.state(side), self.traces[side].len()) {
                return Ok(Some(earlier));
            }
            if !self.walk(side, step, Times::Once, usize::MAX, &mut is_wanted)? {
                return Ok(None);
            }
        }
    }

    /// Takes the steps as well as it can, if possible to where the `next` clause can be begun. Says whether it could at all.
    fn answer(
        &mut self,
        side: usize,
        step: &Observation<P>,
        times: Times,
        next: Option<&Clause<Observation<P>>>,
    ) -> Result<bool> {
        let goes_on = |it: &mut Evaluator<Terms<'a, P>>, state| match next {
            Some(Clause::Can { step, .. }) => Ok(!it.model.targets(state, step)?.is_empty()),
            _ => Ok(true),
        };
        Ok(self.walk(side, step, times, MAX_ANSWERS, goes_on)?
            || self.walk(side, step, times, 2, |_, _| Ok(true))?)
    }

    /// Takes the fewest such steps to a state that is wanted, and says whether there is one among the first `limit`.
    fn walk(
        &mut self,
        side: usize,
        wanted: &Observation<P>,
        times: Times,
        limit: usize,
        mut is_wanted: impl FnMut(&mut Evaluator<Terms<'a, P>>, u32) -> Result<bool>,
    ) -> Result<bool> {
        let (mut visits, mut seen) =
            (vec![Visit { state: self.state(side), from: None }], FxHashSet::default());
        for at in 0..limit {
            let Some(&Visit { state, .. }) = visits.get(at) else { break };
            if (at > 0 || times != Times::Once) && is_wanted(&mut self.evaluator, state)? {
                let back = std::iter::successors(visits[at].from.as_ref(), |(earlier, _)| {
                    visits[*earlier].from.as_ref()
                });
                let steps: Vec<_> = back.map(|(_, step)| step.clone()).collect();
                steps.into_iter().rev().for_each(|step| self.traces[side].push(step));
                return Ok(true);
            }
            if at == 0 || matches!(times, Times::Any | Times::ForEver) {
                for step in self.evaluator.model.steps(state, wanted)? {
                    let state = self.evaluator.model.number(step.target.clone(), step.label.after.clone());
                    visits.extend(seen.insert(state).then_some(Visit { state, from: Some((at, step)) }));
                }
            }
        }
        Ok(false)
    }
}
