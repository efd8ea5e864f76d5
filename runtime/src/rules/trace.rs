//! A run that can be printed and replayed.

use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::process::Process;
use crate::rules::step::{ShowState, Step};
use std::fmt;

/// A state and steps from it. It prints as that state and then one step to a line.
///
/// A step's `before` differs from the store that the previous step left only where the host of a
/// [`Simulator`](crate::Simulator) changed the store in between.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<P: Process> {
    pub(crate) start: (P, P::Store),
    pub(crate) steps: Vec<Step<P>>,
    pub(crate) last_store: P::Store,
    /// Each target was simplified by the proved laws.
    pub(crate) modulo_laws: bool,
}

impl<P: Process> Trace<P> {
    pub(crate) fn new(term: P, store: P::Store, modulo_laws: bool) -> Self {
        Trace { start: (term, store.clone()), steps: Vec::new(), last_store: store, modulo_laws }
    }

    pub(crate) fn push(&mut self, step: Step<P>) {
        self.last_store = step.label.after.clone();
        self.steps.push(step);
    }

    /// The state that it starts from.
    pub fn start(&self) -> (&P, &P::Store) {
        (&self.start.0, &self.start.1)
    }

    /// The state that it ends in.
    pub fn end(&self) -> (&P, &P::Store) {
        (self.steps.last().map_or(&self.start.0, |step| &step.target), &self.last_store)
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[Step<P>] {
        &self.steps
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// Whether it has no step.
    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    /// Takes every step again by the rules, and returns the state that it ends in.
    pub fn replay(&self) -> Result<(P, P::Store), Error> {
        let mut term = &self.start.0;
        for (index, step) in self.steps.iter().enumerate() {
            let agrees = |real: &Step<P>| {
                real.label == step.label
                    && (real.target == step.target
                        || self.modulo_laws && real.target.simplify() == step.target)
            };
            if !term.steps(&step.label.before)?.iter().any(agrees) {
                let state = brief(ShowState(term, &step.label.before));
                return Err(Error::new(
                    ErrorKind::NotEnabled,
                    format!("step {} of the trace is not a step of `{state}`", index + 1),
                ));
            }
            term = &step.target;
        }
        Ok((term.clone(), self.last_store.clone()))
    }
}

impl<P: Process> fmt::Display for Trace<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ShowState(&self.start.0, &self.start.1).fmt(f)?;
        let mut store = &self.start.1;
        let change = |f: &mut fmt::Formatter<'_>, old, new| {
            if old == new { Ok(()) } else { write!(f, "\nthe store becomes {}", P::display_store(new)) }
        };
        for step in &self.steps {
            change(f, store, &step.label.before)?;
            write!(f, "\n{step}")?;
            store = &step.label.after;
        }
        change(f, store, &self.last_store)
    }
}
