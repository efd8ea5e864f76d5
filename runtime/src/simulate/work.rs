//! The runs of an estimate, shared among threads.
//!
//! A run's seed follows from its number. Runs are summed up in batches whose size follows from their count, and the
//! batches in order, so that even the rounding is the same for any number of threads.

use super::simulator::Simulator;
use super::statistics::Sample;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::rng::Rng;
use crate::base::threads;
use crate::process::Process;
use crate::rules::Rounded;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;

const MAX_BATCHES: u64 = 4096;

/// Is told how many runs are done, and of how many.
pub type Report<'a> = Box<dyn FnMut(u64, u64) + 'a>;

/// The settings that the threads share.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub(super) runs: u64,
    pub(super) seed: u64,
    pub(super) threads: usize,
    pub(super) max_steps: u64,
    pub(super) cancel: Option<&'a AtomicBool>,
}

pub fn require(condition: bool, message: impl FnOnce() -> String) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::new(ErrorKind::OutOfRange, message())) }
}

impl Plan<'_> {
    /// One race up to `time`, within the limits. It gives the action, if there was a step.
    #[inline]
    pub fn race<'r, P: Process>(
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
    pub fn reaches<P: Process>(
        &self,
        run: &mut Simulator<P>,
        time: f64,
        mut rate: impl FnMut(&P::Label, &P::Store) -> f64,
        condition: impl Fn(&Simulator<P>) -> Result<bool>,
    ) -> Result<bool> {
        while !condition(run)? {
            if self.race(run, time, &mut rate)?.is_none() {
                // The clock has moved on.
                return condition(run);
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
pub type Runner<'a> = Box<dyn FnMut(Rng) -> Result<f64> + 'a>;

/// The runs that are to be made.
pub struct Work<'a> {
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
    pub fn new(plan: Plan<'a>) -> Self {
        Work { plan, next: 0.into(), end: plan.runs.into(), done: 0.into() }
    }

    /// The calling thread works too, so it does no harm if no other can be started.
    pub fn share<'r>(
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
