//! The reasons why two terms differ.

use crate::base::error::{Error, ErrorKind, Result};
use crate::graph::decide::{Difference, Ending, Run};
use crate::graph::logic::{Clause, Evaluator, Model};
use crate::graph::system::Probe;
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::Step;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most states that the evaluation of a formula looks at.
const MAX_STATES: usize = crate::explore::DEFAULT_MAX_STATES / 4;

/// A formula that tells two terms apart. Its text can be given to [`Explorer::check`](crate::Explorer::check).
///
/// `<(d, l, e)>f` holds of a term that has a step with action `l` from store `d` to store `e` and to a
/// target of which `f` holds. `done(d)` holds of a term that has the predicate in store `d`. The
/// connectives are `!` and `&&`. Where silent steps are not seen, `<tau*.a>f` lets any number of them come first.
#[derive(Clone, PartialEq, Eq)]
pub struct Formula<P: Process>(pub(super) Arc<Parts<P>>);

#[derive(PartialEq, Eq)]
pub(super) struct Parts<P: Process> {
    /// Each refers only to earlier ones, and the last is the formula.
    pub clauses: Vec<Clause<Observation<P>>>,
    /// The labels of silent steps.
    pub silent: Vec<P::Label>,
    /// Where the steps start that name no store.
    pub start: P::Store,
    pub behaviour: Option<Behaviour<P>>,
}

/// A step or a predicate, as far as it is seen.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Observation<P: Process> {
    pub(super) before: Option<P::Store>,
    pub(super) what: Happening<P>,
    pub(super) after: Option<P::Store>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Happening<P: Process> {
    Action(P::Label),
    Predicate(P::Predicate),
    Silent,
}

/// A trace, a refusal or a divergence that only one of two terms has. No shorter trace leads to a difference.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour<P: Process> {
    pub(super) run: Run<Observation<P>>,
    is_of_first: bool,
}

impl<P: Process> Observation<P> {
    /// The action. It is `None` for a predicate, and for silent steps in a store that then changes by itself.
    pub fn action(&self) -> Option<&P::Label> {
        if let Happening::Action(action) = &self.what { Some(action) } else { None }
    }

    /// The predicate, if it is one.
    pub fn predicate(&self) -> Option<P::Predicate> {
        if let Happening::Predicate(predicate) = self.what { Some(predicate) } else { None }
    }

    /// The store before it, unless there is none or it is not seen.
    pub fn before(&self) -> Option<&P::Store> {
        self.before.as_ref()
    }

    /// The store after it, unless there is none or it is not seen.
    pub fn after(&self) -> Option<&P::Store> {
        self.after.as_ref()
    }
}

impl<P: Process> Behaviour<P> {
    /// Whether it is the first term that has it. For a refinement it always is.
    pub fn is_of_first(&self) -> bool {
        self.is_of_first
    }

    /// The trace, or the one that leads to the refusal or the divergence.
    pub fn trace(&self) -> &[Observation<P>] {
        &self.run.trace
    }

    /// If it is a refusal, what is all refused at once after the trace.
    pub fn refusal(&self) -> Option<&[Observation<P>]> {
        if let Ending::Refusal { refused, .. } = &self.run.ending { Some(refused) } else { None }
    }

    /// Whether it is that silent steps can go on for ever after the trace.
    pub fn diverges(&self) -> bool {
        matches!(self.run.ending, Ending::Divergence { .. })
    }
}

impl<P: Process> Formula<P> {
    pub(super) fn new(
        difference: Difference,
        observe: impl Fn(Probe) -> Result<Observation<P>>,
        silent: Vec<P::Label>,
        start: P::Store,
    ) -> Result<Self> {
        let clause = |clause| match clause {
            Clause::Not(part) => Ok(Clause::Not(part)),
            Clause::Can { step, times, then } => Ok(Clause::Can { step: observe(step)?, times, then }),
        };
        let all = |steps: Vec<Probe>| steps.into_iter().map(&observe).collect::<Result<Vec<_>>>();
        let behaviour = |(Run { trace, ending }, is_of_first)| {
            let ending = match ending {
                Ending::Nothing => Ending::Nothing,
                Ending::Refusal { silent, refused } => {
                    Ending::Refusal { silent: observe(silent)?, refused: all(refused)? }
                }
                Ending::Divergence { silent } => Ending::Divergence { silent: observe(silent)? },
            };
            Ok(Behaviour { run: Run { trace: all(trace)?, ending }, is_of_first })
        };
        let clauses = difference.clauses.into_iter().map(clause).collect::<Result<_>>()?;
        let behaviour = difference.run.map(behaviour).transpose()?;
        Ok(Formula(Arc::new(Parts { clauses, silent, start, behaviour })))
    }

    /// Evaluates the formula on a term, by its steps. The formula names the stores itself; if they were ignored, the
    /// term starts in the store in which the two differed.
    pub fn holds(&self, term: &P) -> Result<bool, Error> {
        let mut terms = Terms::new(&self.0.silent);
        let start = terms.number(term.clone(), self.0.start.clone());
        Evaluator::new(terms).all_hold(&self.0.clauses, &[self.0.clauses.len() - 1], start)
    }

    /// The store in which the terms differed, if they have one and the formula does not name it.
    pub fn store(&self) -> Option<&P::Store> {
        let is_nameless =
            |it: &Clause<Observation<P>>| matches!(it, Clause::Can { step, .. } if step.before.is_none());
        (P::Language::INFO.has_store && self.0.clauses.first().is_some_and(is_nameless))
            .then_some(&self.0.start)
    }

    /// The stores that its steps lead to.
    pub(super) fn stores(&self) -> impl Iterator<Item = &P::Store> {
        self.0
            .clauses
            .iter()
            .filter_map(|it| if let Clause::Can { step, .. } = it { step.after() } else { None })
    }
}

/// States by the plain semantics.
pub(super) struct Terms<'a, P: Process> {
    silent: &'a [P::Label],
    states: Vec<(P, P::Store)>,
    numbers: FxHashMap<(P, P::Store), u32>,
}

impl<'a, P: Process> Terms<'a, P> {
    pub fn new(silent: &'a [P::Label]) -> Self {
        Terms { silent, states: Vec::new(), numbers: FxHashMap::default() }
    }

    pub fn number(&mut self, term: P, store: P::Store) -> u32 {
        *self.numbers.entry((term, store)).or_insert_with_key(|state| {
            self.states.push(state.clone());
            self.states.len() as u32 - 1
        })
    }

    /// The steps that are seen as the one wanted, which is no predicate.
    pub fn steps(&self, state: u32, wanted: &Observation<P>) -> Result<Vec<Step<P>>> {
        if self.states.len() > MAX_STATES {
            return Err(Error::new(
                ErrorKind::Limit,
                format!("the formula is not decided within {MAX_STATES} states"),
            ));
        }
        let (term, own) = &self.states[state as usize];
        let mut steps = term.steps(wanted.before().unwrap_or(own))?;
        steps.retain(|step| {
            wanted
                .action()
                .map_or_else(|| self.silent.contains(&step.label.action), |it| *it == step.label.action)
                && wanted.after().is_none_or(|after| *after == step.label.after)
        });
        Ok(steps)
    }
}

impl<P: Process> Model<Observation<P>> for Terms<'_, P> {
    fn targets(&mut self, state: u32, wanted: &Observation<P>) -> Result<Vec<u32>> {
        if let (Some(predicate), (term, own)) = (wanted.predicate(), &self.states[state as usize]) {
            return Ok(term
                .holds(predicate, wanted.before().unwrap_or(own))?
                .then_some(state)
                .into_iter()
                .collect());
        }
        Ok(self
            .steps(state, wanted)?
            .into_iter()
            .map(|step| self.number(step.target, step.label.after))
            .collect())
    }
}
