//! Many seeded runs, on several threads.
//!
//! A run's seed follows from its number. Runs are summed up in batches whose size follows from their count, and the
//! batches in order, so that even the rounding is the same for any number of threads.

use super::moment::{Progress, Snapshot};
use super::simulator::Simulator;
use super::statistics::{Estimate, Sample};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::rng::Rng;
use crate::base::threads;
use crate::process::Process;
use crate::rules::Rounded;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;

const MAX_BATCHES: u64 = 4096;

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

/// Is told how many runs are done, and of how many.
type Report<'a> = Box<dyn FnMut(u64, u64) + 'a>;

/// The settings that the threads share.
#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    runs: u64,
    seed: u64,
    threads: usize,
    max_steps: u64,
    cancel: Option<&'a AtomicBool>,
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
    /// may be infinite. The first state counts.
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

fn require(condition: bool, message: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(ErrorKind::OutOfRange, message())) }
}

impl Plan<'_> {
    /// One race up to `time`, within the limits. It gives the action, if there was a step.
    #[inline]
    pub(crate) fn race<'r, P: Process>(
        &self,
        run: &'r mut Simulator<P>,
        time: f64,
        rate: impl FnMut(&P::Label, &P::Store) -> f64,
    ) -> Result<Option<&'r P::Label>> {
        require(time >= 0.0, || format!("the time must not be negative or NaN, and is {time}"))?;
        self.check_cancelled()?;
        let (taken, clock) = (run.steps_taken(), Rounded(run.clock()));
        match run.race_until(time, rate)? {
            Some(_) if taken >= self.max_steps => Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "it has taken {taken} steps by the time {clock}; stop it earlier, or raise `max_steps`"
                ),
            )),
            label => Ok(label.map(|it| it.action)),
        }
    }

    /// Races until the condition holds, and says whether it did by `time`.
    pub(crate) fn reaches<P: Process>(
        &self,
        run: &mut Simulator<P>,
        time: f64,
        mut rate: impl FnMut(&P::Label, &P::Store) -> f64,
        condition: impl Fn(&Simulator<P>) -> Result<bool>,
    ) -> Result<bool> {
        while !condition(run)? {
            if self.race(run, time, &mut rate)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline]
    fn check_cancelled(&self) -> Result<()> {
        match self.cancel {
            Some(flag) if flag.load(Ordering::Relaxed) => {
                Err(Error::new(ErrorKind::Cancelled, "the estimate was cancelled"))
            }
            _ => Ok(()),
        }
    }
}

/// Makes one thread's runs, each from its own chance, and measures them.
type Runner<'a> = Box<dyn FnMut(Rng) -> Result<f64> + 'a>;

/// The runs that are to be made.
struct Work<'a> {
    plan: Plan<'a>,
    /// The number of the next batch that no thread has taken.
    next: AtomicU64,
    /// The runs from this number on are not needed, since an earlier one has failed.
    end: AtomicU64,
    done: AtomicU64,
}

/// What came of the runs with these numbers.
struct Batch {
    runs: Range<u64>,
    sample: Result<Sample>,
}

impl<'a> Work<'a> {
    fn new(plan: Plan<'a>) -> Self {
        Work { plan, next: 0.into(), end: plan.runs.into(), done: 0.into() }
    }

    /// The calling thread works too, so it does no harm if no other can be started.
    fn share<'r>(
        &self,
        new_runner: &(dyn Fn() -> Runner<'r> + Sync),
        mut progress: Option<Report>,
    ) -> Result<Sample> {
        let mut report =
            || progress.iter_mut().for_each(|it| it(self.done.load(Ordering::Relaxed), self.plan.runs));
        let mut batches = thread::scope(|scope| {
            let spawn =
                |_| thread::Builder::new().spawn_scoped(scope, || self.work(new_runner(), &mut || {})).ok();
            let helpers: Vec<_> = (1..threads::count(self.plan.threads)).map_while(spawn).collect();
            let mut batches = self.work(new_runner(), &mut report);
            for helper in helpers {
                batches.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            batches
        });
        report();
        batches.sort_unstable_by_key(|batch| batch.runs.start);
        batches.into_iter().try_fold(Sample::default(), |all, batch| Ok(all.join(batch.sample?)))
    }

    fn work(&self, mut runner: Runner, report: &mut dyn FnMut()) -> Vec<Batch> {
        /// Spares the other threads the rest of the work if this one panics.
        struct Alarm<'a>(&'a AtomicU64);

        impl Drop for Alarm<'_> {
            fn drop(&mut self) {
                if thread::panicking() {
                    self.0.store(0, Ordering::Relaxed);
                }
            }
        }

        let (_alarm, size, mut batches) =
            (Alarm(&self.end), self.plan.runs.div_ceil(MAX_BATCHES), Vec::new());
        loop {
            let first = self.next.fetch_add(1, Ordering::Relaxed).saturating_mul(size);
            let runs = first..first.saturating_add(size).min(self.plan.runs);
            let is_needed = |number: &u64| *number < self.end.load(Ordering::Relaxed);
            if !is_needed(&first) {
                return batches;
            }
            let sample = runs.clone().take_while(is_needed).try_fold(Sample::default(), |all, number| {
                let value = self.run(&mut runner, number);
                self.done.fetch_add(1, Ordering::Relaxed);
                report();
                value.map(|value| all.join(Sample::of(value)))
            });
            batches.push(Batch { runs, sample });
        }
    }

    fn run(&self, runner: &mut Runner, number: u64) -> Result<f64> {
        let rng = Rng(Rng(self.plan.seed).after(number));
        let finite =
            |value: f64| require(value.is_finite(), || format!("its measure is {value}")).map(|()| value);
        self.plan.check_cancelled().and_then(|()| runner(rng)).and_then(finite).map_err(|error| {
            self.end.fetch_min(number, Ordering::Relaxed);
            match error.kind() {
                ErrorKind::Cancelled => error,
                _ => error.within(&format!("run {}, which has the seed {}: ", number + 1, rng.0), ""),
            }
        })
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
