//! Chances and means, from many seeded runs.

use super::moment::{Progress, Snapshot};
use super::simulator::Simulator;
use super::statistics::{Estimate, Sample};
use super::work::{Plan, Report, Runner, Work, require};
use crate::base::error::{Error, Result};
use crate::base::rng::Rng;
use crate::process::Process;
use std::fmt;
use std::sync::atomic::AtomicBool;

/// Starts an estimate from many runs of `term` in `store`.
///
/// ```
/// # use tss::prelude::*;
/// tss! {
///     type Store = Multiset<char>;
///     enum Term { Lamps }
///     rule fail { (Lamps, d + ['L']) --> (Lamps, d) }
/// }
///
/// let (three, rate) = (Multiset::from(['L'; 3]), |_: &(), _: &Multiset<char>| 0.5);
/// let dark = tss::estimate(&Term::Lamps, &three).chance(rate, 2.0, |run| run.store().is_empty())?;
/// assert!(dark.contains((1.0 - (-1_f64).exp()).powi(3)));
///
/// let lit = tss::estimate(&Term::Lamps, &three).mean_at(rate, 2.0, |run| run.store().len() as f64)?;
/// assert!(lit.contains(3.0 * (-1_f64).exp()));
/// # Ok::<(), tss::Error>(())
/// ```
pub fn estimate<'a, P: Process>(term: &P, store: &P::Store) -> Estimator<'a, P> {
    let plan = Plan { runs: 1000, seed: 0, threads: 0, max_steps: 10_000_000, cancel: None };
    Estimator { term: term.clone(), store: store.clone(), plan, confidence: 0.95, progress: None }
}

/// The settings of an estimate. Made by [`estimate`].
#[must_use]
pub struct Estimator<'a, P: Process> {
    term: P,
    store: P::Store,
    plan: Plan<'a>,
    confidence: f64,
    progress: Option<Report<'a>>,
}

impl<'a, P: Process> Estimator<'a, P> {
    /// Makes so many runs, at least two. The default is 1000, and four times as many halve the interval.
    pub fn runs(mut self, runs: u64) -> Self {
        self.plan.runs = runs;
        self
    }

    /// The same seed gives the same estimate. The default is 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// Uses so many threads, at most 64. The default is 0, which is one for each core. No result depends on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.plan.threads = threads;
        self
    }

    /// The level of the interval, between 0 and 1. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Estimator { confidence, ..self }
    }

    /// Makes [`chance`](Self::chance) and [`mean_at`](Self::mean_at) fail if one run takes more steps. The default is
    /// 10,000,000.
    pub fn max_steps(mut self, max_steps: u64) -> Self {
        self.plan.max_steps = max_steps;
        self
    }

    /// Stops with an error soon after `flag` is set. A measure given to [`mean`](Self::mean) is let finish.
    pub fn cancel_on(mut self, flag: &'a AtomicBool) -> Self {
        self.plan.cancel = Some(flag);
        self
    }

    /// Calls `report` with the runs that are done and the number of all, on the calling thread, and once more at the end.
    pub fn progress(self, report: impl FnMut(u64, u64) + 'a) -> Self {
        Estimator { progress: Some(Box::new(report)), ..self }
    }

    /// Shows the progress as a bar on standard error, if that is a terminal. It needs the feature `cli`.
    #[cfg(feature = "cli")]
    pub fn progress_bar(self) -> Self {
        use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
        let style = ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} runs, {eta} left");
        let bar = ProgressBar::no_length()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        self.progress(move |done, all| {
            bar.set_length(all);
            bar.set_position(done);
        })
    }

    /// The chance that [races](Simulator::race) at these rates come to a state that meets the condition by `time`, which
    /// may be infinite. The condition is tested at the start, after each step, and at that time.
    pub fn chance(
        self,
        rate: impl Fn(&P::Label, &P::Store) -> f64 + Sync,
        time: f64,
        condition: impl Fn(&Simulator<P>) -> bool + Sync,
    ) -> Result<Estimate, Error> {
        self.chance_of(|run, plan| plan.reaches(run, time, &rate, |run| Ok(condition(run))))
    }

    /// The mean of a measure, taken after [races](Simulator::race) at these rates up to `time`. If that is infinite, it is
    /// taken when no step is left.
    pub fn mean_at(
        self,
        rate: impl Fn(&P::Label, &P::Store) -> f64 + Sync,
        time: f64,
        measure: impl Fn(&Simulator<P>) -> f64 + Sync,
    ) -> Result<Estimate, Error> {
        self.mean_of(|run, plan| {
            while plan.race(run, time, &rate)?.is_some() {}
            Ok(measure(run))
        })
    }

    /// The mean of a measure that drives each run itself. The run keeps nothing to undo, unless the measure asks for that.
    pub fn mean(
        self,
        measure: impl Fn(&mut Simulator<P>) -> Result<f64, Error> + Sync,
    ) -> Result<Estimate, Error> {
        self.mean_of(|run, _| measure(run))
    }

    pub(crate) fn chance_of(
        self,
        event: impl Fn(&mut Simulator<P>, &Plan) -> Result<bool> + Sync,
    ) -> Result<Estimate> {
        let confidence = self.confidence;
        self.sample(&|run, plan| event(run, plan).map(f64::from)).map(|sample| sample.chance(confidence))
    }

    pub(crate) fn mean_of(
        self,
        measure: impl Fn(&mut Simulator<P>, &Plan) -> Result<f64> + Sync,
    ) -> Result<Estimate> {
        let confidence = self.confidence;
        let estimate = self.sample(&measure)?.mean(confidence);
        require((estimate.high - estimate.low).is_finite(), || {
            "the measures are too large to add up".into()
        })?;
        Ok(estimate)
    }

    fn sample(self, measure: &(dyn Fn(&mut Simulator<P>, &Plan) -> Result<f64> + Sync)) -> Result<Sample> {
        let Estimator { term, store, plan, confidence, progress } = self;
        require(plan.runs >= 2, || format!("an interval needs at least 2 runs, not {}", plan.runs))?;
        require(confidence > 0.0 && confidence < 1.0 - 1e-12, || {
            format!("the confidence must be between 0 and 1, as 0.95 is, not {confidence}")
        })?;
        let start = Snapshot { term, store, progress: Progress::start(Rng(0)) };
        let new_runner = || -> Runner {
            let (mut run, mut start) =
                (Simulator::new(start.term.clone(), start.store.clone(), 0), start.clone());
            Box::new(move |rng| {
                start.progress.rng = rng;
                run.start_afresh(&start);
                measure(&mut run, &plan)
            })
        };
        Work::new(plan).share(&new_runner, progress)
    }
}

impl<P: Process> fmt::Debug for Estimator<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Estimator")
            .field("term", &self.term)
            .field("store", &self.store)
            .field("runs", &self.plan.runs)
            .finish_non_exhaustive()
    }
}
