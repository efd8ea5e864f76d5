//! A run that can be printed and replayed.

use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::process::Process;
use crate::rules::step::{ShowState, Step};
use std::fmt;

/// A state and steps from it. It prints as that state and then one step to a line, with its time if the
/// clock has moved.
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
    times: Times,
}

/// What the clock showed.
#[derive(Clone, Debug, Default, PartialEq)]
struct Times {
    start: f64,
    /// After each step.
    steps: Vec<f64>,
    end: f64,
}

/// A clock is never NaN.
impl Eq for Times {}

impl<P: Process> Trace<P> {
    pub(crate) fn new(term: P, store: P::Store, modulo_laws: bool) -> Self {
        Trace {
            start: (term, store.clone()),
            steps: Vec::new(),
            last_store: store,
            modulo_laws,
            times: Times::default(),
        }
    }

    /// It must have no steps yet.
    pub(crate) fn starting_at(self, time: f64) -> Self {
        Trace { times: Times { start: time, steps: Vec::new(), end: time }, ..self }
    }

    /// With what the host has done since the last step.
    pub(crate) fn ending_in(self, last_store: P::Store, time: f64) -> Self {
        Trace { last_store, times: Times { end: time, ..self.times }, ..self }
    }

    pub(crate) fn push(&mut self, step: Step<P>) {
        self.push_at(step, self.times.end);
    }

    pub(crate) fn push_at(&mut self, step: Step<P>, time: f64) {
        (self.last_store, self.times.end) = (step.label.after.clone(), time);
        self.steps.push(step);
        self.times.steps.push(time);
    }

    /// Drops the last step, if there is one, and leaves the end to [`ending_in`](Self::ending_in).
    pub(crate) fn pop(&mut self) -> bool {
        self.times.steps.pop();
        self.steps.pop().is_some()
    }

    /// Leaves at most so many steps. If that drops any, it ends where the last one does.
    #[cfg(feature = "cli")]
    pub(crate) fn truncate(&mut self, steps: usize) {
        if steps < self.len() {
            self.last_store = self.steps[..steps].last().map_or(&self.start.1, |it| &it.label.after).clone();
            self.times.end = self.times.steps[..steps].last().copied().unwrap_or(self.times.start);
            self.steps.truncate(steps);
            self.times.steps.truncate(steps);
        }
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

    /// For each step, the [clock](crate::Simulator::clock) just after it. All are 0 unless there were races.
    pub fn times(&self) -> impl ExactSizeIterator<Item = f64> {
        self.times.steps.iter().copied()
    }

    /// The clock at the start.
    pub fn start_time(&self) -> f64 {
        self.times.start
    }

    /// The clock at the end, which a deadline may have taken past the last step.
    pub fn end_time(&self) -> f64 {
        self.times.end
    }

    /// Whether the clock has moved.
    pub(crate) fn is_timed(&self) -> bool {
        self.times.end > 0.0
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
        self.first_failure()
            .map_or_else(|| Ok((self.end().0.clone(), self.last_store.clone())), |it| Err(it.error))
    }

    /// The term before each step, and then the last.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &P> {
        [&self.start.0].into_iter().chain(self.steps.iter().map(|step| &step.target))
    }

    pub(crate) fn first_failure(&self) -> Option<Failure> {
        self.sources().zip(&self.steps).enumerate().find_map(|(index, (term, step))| {
            let agrees = |real: &Step<P>| {
                real.label == step.label
                    && (real.target == step.target
                        || self.modulo_laws && real.target.simplify() == step.target)
            };
            let error = match term.steps(&step.label.before) {
                Ok(steps) if steps.iter().any(agrees) => return None,
                Ok(_) => not_a_step(index, term, &step.label.before),
                Err(error) => error.within(&format!("step {} of the trace: ", index + 1), ""),
            };
            Some(Failure { index, error })
        })
    }
}

/// A step of a trace that the rules do not allow.
pub(crate) struct Failure {
    /// How many steps come before it.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub index: usize,
    pub error: Error,
}

pub(crate) fn not_a_step<P: Process>(index: usize, term: &P, store: &P::Store) -> Error {
    let state = brief(ShowState(term, store));
    Error::new(ErrorKind::NotEnabled, format!("step {} of the trace is not a step of `{state}`", index + 1))
}

impl<P: Process> fmt::Display for Trace<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ShowState(&self.start.0, &self.start.1).fmt(f)?;
        let mut store = &self.start.1;
        let change = |f: &mut fmt::Formatter<'_>, old, new| {
            if old == new { Ok(()) } else { write!(f, "\nthe store becomes {}", P::display_store(new)) }
        };
        for (step, time) in self.steps.iter().zip(self.times()) {
            change(f, store, &step.label.before)?;
            write!(f, "\n{step}")?;
            if self.is_timed() {
                write!(f, " at {}", Rounded(time))?;
            }
            store = &step.label.after;
        }
        change(f, store, &self.last_store)
    }
}

/// Prints a number to six significant digits, or as a whole number if it has more.
pub(crate) struct Rounded(pub f64);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            size @ 1e-4..1e15 => write!(f, "{:.*}", (5.0 - size.log10().floor()).max(0.0) as usize, self.0),
            _ => write!(f, "{:.5e}", self.0),
        }
    }
}
