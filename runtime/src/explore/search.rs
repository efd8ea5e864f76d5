//! The search itself, level by level.
//!
//! Each thread owns the states that fall to it. In a round it takes in the states that were sent
//! to it, steps some of its own, and sorts their successors by owner. Only new stores, labels and
//! components go to shared tables, so there are no other locks on the way.

use super::Explorer;
use super::crew::Crew;
use super::post::{Outbox, Post};
use super::shard::StateId;
use super::states::States;
use super::worker::{Report, Worker, mailboxes};
use crate::base::counts::Counts;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::memory::Meter;
use crate::explore::space::{Arrival, Sink, Space};
use crate::process::Process;
use std::sync::atomic::Ordering;

/// A round with less work is not worth waking other threads for.
const SMALL_ROUND: usize = 48;
const REPORT_EVERY: usize = 4096;

pub enum Goal<'a, P: Process> {
    Count,
    Graph,
    Deadlock,
    State(&'a (dyn Fn(&P, &P::Store) -> bool + Sync)),
}

#[derive(Default)]
pub struct Findings {
    pub counts: Counts,
    /// Nearest first. Unless the graph or the final states are kept, there may be only the first few.
    pub deadlocks: Vec<StateId>,
    /// The states with a predicate and no step, if the final states are kept.
    pub terminated: Vec<StateId>,
    /// There are states beyond the greatest depth.
    pub is_partial: bool,
    pub found: Option<StateId>,
    /// For the graph: the states in breadth-first order.
    pub order: Vec<StateId>,
}

struct Search<'a, P: Process> {
    goal: &'a Goal<'a, P>,
    space: &'a Space<P>,
    post: &'a Post,
    workers: Vec<Worker<P>>,
    findings: Findings,
    keeps_finals: bool,
    /// The progress that was last reported, perhaps by an earlier search.
    reported: &'a mut usize,
}

#[derive(PartialEq)]
enum Outcome {
    Ended,
    Abandoned,
}

/// A search that has ended, with all that it found.
pub struct Ended<P: Process> {
    pub states: States<P>,
    pub findings: Findings,
    /// Why it is incomplete.
    pub failure: Option<Error>,
}

impl<P: Process> Ended<P> {
    pub fn complete(mut self) -> Result<Self> {
        self.failure.take().map_or(Ok(self), Err)
    }
}

pub fn search<P: Process>(mut settings: Explorer<'_, P>, goal: Goal<'_, P>) -> Result<Ended<P>> {
    let threads = crate::base::threads::count(settings.threads);
    let (mut reported, mut folds) = (0, true);
    loop {
        let space = Space::new(settings.modulo_laws, threads, Meter::new(settings.max_memory));
        let space = if std::mem::take(&mut folds) { space.folding() } else { space };
        if let Some(ended) = search_in(space, threads, &mut settings, &goal, &mut reported)? {
            return Ok(ended);
        }
    }
}

/// `None` if it should start again without folding forks.
fn search_in<P: Process>(
    space: Space<P>,
    threads: usize,
    settings: &mut Explorer<'_, P>,
    goal: &Goal<'_, P>,
    reported: &mut usize,
) -> Result<Option<Ended<P>>> {
    let post = Post::new(threads);
    let mut search = Search {
        goal,
        space: &space,
        post: &post,
        workers: (0..threads).map(|own| Worker::new(own, threads)).collect(),
        findings: Findings::default(),
        keeps_finals: settings.keeps_finals,
        reported,
    };
    let initial = search.start(settings).map_err(|error| search.explain(settings, error))?;
    let (begin, work) =
        (|| space.meter.add_thread(), |worker: &mut Worker<P>| worker.round(&space, &post, goal));
    let result = std::thread::scope(|scope| {
        Crew::hire(scope, threads - 1, &begin, &work).map(|crew| search.run(settings, &crew))
    })?;
    if result == Ok(Outcome::Abandoned) {
        return Ok(None);
    }
    let failure = result.err().map(|error| search.explain(settings, error));
    let (shards, findings) =
        (search.workers.into_iter().map(|worker| worker.shard.close()).collect(), search.findings);
    Ok(Some(Ended { states: States { space, shards, initial }, findings, failure }))
}

impl<P: Process> Search<'_, P> {
    /// Takes in the initial state.
    fn start(&mut self, settings: &Explorer<'_, P>) -> Result<StateId> {
        let mut mail = mailboxes(self.workers.len());
        let key = self.workers[0].stepper.pack(self.space, &settings.term, &settings.store)?;
        Outbox { source: StateId::default(), mail: &mut mail }.push(0, &key, Arrival::default());
        for (worker, mail) in self.workers.iter_mut().zip(&mail) {
            worker.shard.parents = (self.keeps_finals || !matches!(self.goal, Goal::Count)).then(Vec::new);
            worker.shard.receive(mail);
            worker.shard.edges = matches!(self.goal, Goal::Graph).then(Vec::new);
        }
        self.findings.counts.states = 1;
        let owner = self.workers.iter().find(|worker| worker.shard.len() > 0);
        Ok(owner.map(|worker| worker.shard.id(0)).unwrap_or_default())
    }

    fn run(&mut self, settings: &mut Explorer<'_, P>, crew: &Crew<Worker<P>>) -> Result<Outcome> {
        let (mut levels, mut within_depth) = (0, Counts::default());
        while self.findings.found.is_none() {
            let mut work = self.work();
            if work == 0 {
                work = self.next_level();
                // The last level is stepped too, to find its deadlocks and to learn if anything lies beyond.
                if levels > settings.max_depth && work > 0 {
                    self.findings.counts =
                        Counts { deadlocks: self.findings.counts.deadlocks, ..within_depth };
                    self.findings.is_partial = true;
                    break;
                }
                (levels, within_depth) = (levels + 1, self.findings.counts);
            }
            let counts = self.findings.counts;
            let progress = counts.states + counts.transitions / 8;
            if let Some(report) =
                settings.progress.as_mut().filter(|_| work == 0 || progress >= *self.reported + REPORT_EVERY)
            {
                report(counts);
                *self.reported = progress;
            }
            self.check_limits(settings, work > 0)?;
            if work == 0 {
                break;
            }
            if self.space.folds_too_much(counts.states) {
                return Ok(Outcome::Abandoned);
            }
            self.round((work >= SMALL_ROUND).then_some(crew))?;
        }
        Ok(Outcome::Ended)
    }

    /// The states of this level that are still to be stepped, and the successors still to be taken in.
    fn work(&self) -> usize {
        self.workers.iter().map(|worker| worker.pending.len()).sum::<usize>() + self.post.len()
    }

    /// Hands the workers the states found during the last level, and returns their number.
    fn next_level(&mut self) -> usize {
        for Worker { pending, shard, .. } in &mut self.workers {
            pending.end = shard.len();
            if matches!(self.goal, Goal::Graph) {
                self.findings.order.extend(pending.clone().map(|index| shard.id(index)));
            }
        }
        self.work()
    }

    fn round(&mut self, crew: Option<&Crew<Worker<P>>>) -> Result<()> {
        let work = |worker: &mut Worker<P>| worker.round(self.space, self.post, self.goal);
        match crew {
            Some(crew) => crew.share(&mut self.workers, work),
            None => self.workers.iter_mut().for_each(work),
        }
        let (findings, mut failure) = (&mut self.findings, None);
        findings.counts.states = self.workers.iter().map(|worker| worker.shard.len()).sum();
        for worker in &mut self.workers {
            let Report { transitions, deadlocks, terminated, found, failure: own } =
                std::mem::take(&mut worker.report);
            findings.counts.transitions += transitions;
            findings.counts.deadlocks += deadlocks.len();
            findings.found = findings
                .found
                .or(found)
                .or(deadlocks.first().copied().filter(|_| matches!(self.goal, Goal::Deadlock)));
            if self.keeps_finals || matches!(self.goal, Goal::Graph) || findings.deadlocks.is_empty() {
                findings.deadlocks.extend(deadlocks);
            }
            findings.terminated.extend(terminated.into_iter().filter(|_| self.keeps_finals));
            failure = failure.or(own);
        }
        failure.filter(|_| findings.found.is_none()).map_or(Ok(()), Err)
    }

    fn check_limits(&self, settings: &Explorer<'_, P>, goes_on: bool) -> Result<()> {
        let states = self.findings.counts.states;
        if states > settings.max_states {
            let cause = format!(
                "there are more than {} states; raise `max_states`{}",
                settings.max_states,
                self.remedy()
            );
            Err(self.incomplete(ErrorKind::Limit, &cause))
        } else if !goes_on {
            Ok(())
        } else if settings.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            Err(self.incomplete(ErrorKind::Cancelled, "it was cancelled"))
        } else if states > 1 << 31
            || self.space.is_full()
            || self.workers.iter().any(|worker| worker.shard.is_full())
        {
            Err(self.incomplete(ErrorKind::Limit, "that is the most that can be numbered"))
        } else {
            self.space.meter.check(0)
        }
    }

    /// The error with the counts so far. The meter fails deep inside a step, and cannot word its own.
    fn explain(&self, settings: &Explorer<'_, P>, error: Error) -> Error {
        let cause = || {
            format!(
                "they take more than {} MiB; raise `max_memory`{}",
                settings.max_memory >> 20,
                self.remedy()
            )
        };
        if error == Meter::exceeded() { self.incomplete(ErrorKind::Limit, &cause()) } else { error }
            .after(self.findings.counts)
    }

    fn remedy(&self) -> &'static str {
        if self.space.modulo_laws { "" } else { ", or try `modulo_laws`" }
    }

    fn incomplete(&self, kind: ErrorKind, cause: &str) -> Error {
        let Counts { states, transitions, deadlocks } = self.findings.counts;
        let message = format!(
            "the exploration is incomplete after {states} states, {transitions} transitions and {deadlocks} deadlocks: {cause}"
        );
        Error::new(kind, message)
    }
}
