//! The search itself, level by level.
//!
//! Each thread owns the states whose hash falls to it. In a round it takes in the states that were sent
//! to it, steps some of its own, and sorts their successors by owner. Nothing is written by two threads,
//! so there are no locks on the way.

use super::shard::{Mail, Outbox, StateId};
use super::states::States;
use super::worker::{Report, Worker, mailboxes};
use super::{Counts, Explorer};
use crate::Process;
use crate::error::{Error, ErrorKind, Result};
use crate::space::{Arrival, Sink, Space};
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::Ordering;

const MAX_THREADS: usize = 64;
/// A round with less work is not worth waking other threads for.
const SMALL_ROUND: usize = 128;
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
    /// Nearest first. Only the graph has them all; otherwise there is at least the first.
    pub deadlocks: Vec<StateId>,
    pub found: Option<StateId>,
    /// For the graph: the states in breadth-first order.
    pub order: Vec<StateId>,
}

struct Search<'a, P: Process> {
    goal: Goal<'a, P>,
    space: Space<P>,
    workers: Vec<Worker<P>>,
    /// What each worker sent in the last round.
    sent: Vec<Vec<Mail>>,
    findings: Findings,
}

pub fn search<P: Process>(mut settings: Explorer<'_, P>, goal: Goal<'_, P>) -> Result<(States<P>, Findings)> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if settings.threads == 0 { cores() } else { settings.threads }.min(MAX_THREADS);
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build()).transpose();
    let pool = pool
        .map_err(|error| Error::new(ErrorKind::Io, format!("the threads could not be started: {error}")))?;
    let (mut search, initial) = Search::start(&settings, threads, goal)?;
    let mut reported = 0;
    while search.findings.found.is_none() {
        let work = Some(search.work()).filter(|&work| work > 0).unwrap_or_else(|| search.next_level());
        let counts = search.findings.counts;
        let progress = counts.states + counts.transitions / 8;
        if let Some(report) =
            settings.progress.as_mut().filter(|_| work == 0 || progress >= reported + REPORT_EVERY)
        {
            report(counts);
            reported = progress;
        }
        search.check_limits(&settings, work > 0)?;
        if work == 0 {
            break;
        }
        search.round(pool.as_ref().filter(|_| work >= SMALL_ROUND))?;
    }
    let shards = search.workers.into_iter().map(|worker| worker.shard.close()).collect();
    Ok((States { space: search.space, shards, initial }, search.findings))
}

impl<'a, P: Process> Search<'a, P> {
    fn start(settings: &Explorer<'_, P>, threads: usize, goal: Goal<'a, P>) -> Result<(Self, StateId)> {
        let mut workers: Vec<_> = (0..threads).map(|own| Worker::new(own, threads)).collect();
        let (space, mut mail) = (Space::new(settings.modulo_laws).for_threads(threads), mailboxes(threads));
        let key = workers[0].stepper.pack(&space, &settings.term, &settings.store)?;
        Outbox { source: StateId::default(), mail: &mut mail }.push(0, &key, Arrival::default());
        for (worker, mail) in workers.iter_mut().zip(&mail) {
            worker.shard.receive(mail);
            worker.shard.edges = matches!(goal, Goal::Graph).then(Vec::new);
        }
        let initial = workers
            .iter()
            .find(|worker| worker.shard.len() > 0)
            .map(|worker| worker.shard.id(0))
            .unwrap_or_default();
        let findings = Findings { counts: Counts { states: 1, ..Counts::default() }, ..Findings::default() };
        Ok((
            Search {
                goal,
                space,
                workers,
                sent: (0..threads).map(|_| mailboxes(threads)).collect(),
                findings,
            },
            initial,
        ))
    }

    /// The states of this level that are still to be stepped, and the successors still to be taken in.
    fn work(&self) -> usize {
        self.workers
            .iter()
            .map(|worker| worker.pending.len())
            .chain(self.sent.iter().flatten().map(Mail::len))
            .sum()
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

    fn round(&mut self, pool: Option<&ThreadPool>) -> Result<()> {
        let work = &|worker: &mut Worker<P>| worker.round(&self.space, &self.sent, &self.goal);
        match (pool, &mut self.workers[..]) {
            (Some(pool), [first, rest @ ..]) => pool.in_place_scope(|scope| {
                rest.iter_mut().for_each(|worker| scope.spawn(move |_| work(worker)));
                work(first);
            }),
            (_, all) => all.iter_mut().for_each(work),
        }
        let (findings, mut failure) = (&mut self.findings, None);
        findings.counts.states = self.workers.iter().map(|worker| worker.shard.len()).sum();
        for (worker, sent) in self.workers.iter_mut().zip(&mut self.sent) {
            std::mem::swap(&mut worker.mail, sent);
            let Report { transitions, deadlocks, found, failure: own } = std::mem::take(&mut worker.report);
            findings.counts.transitions += transitions;
            findings.counts.deadlocks += deadlocks.len();
            findings.found = findings
                .found
                .or(found)
                .or(deadlocks.first().copied().filter(|_| matches!(self.goal, Goal::Deadlock)));
            if matches!(self.goal, Goal::Graph) || findings.deadlocks.is_empty() {
                findings.deadlocks.extend(deadlocks);
            }
            failure = failure.or(own);
        }
        failure.filter(|_| findings.found.is_none()).map_or(Ok(()), |error| Err(error.after(findings.counts)))
    }

    fn check_limits(&self, settings: &Explorer<'_, P>, goes_on: bool) -> Result<()> {
        let (counts, shards) = (self.findings.counts, || self.workers.iter().map(|worker| &worker.shard));
        let bytes = self.space.bytes() + shards().map(|shard| shard.bytes()).sum::<usize>();
        let (kind, cause) = if counts.states > settings.max_states {
            (
                ErrorKind::Limit,
                format!(
                    "there are more than {} states; raise `max_states`, or try `modulo_laws`",
                    settings.max_states
                ),
            )
        } else if !goes_on {
            return Ok(());
        } else if settings.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            (ErrorKind::Cancelled, "it was cancelled".into())
        } else if bytes > settings.max_memory {
            (
                ErrorKind::Limit,
                format!(
                    "they take more than {} MiB; raise `max_memory`, or try `modulo_laws`",
                    settings.max_memory >> 20
                ),
            )
        } else if counts.states > 1 << 31 || shards().any(|shard| shard.is_full()) {
            (ErrorKind::Limit, "that is the most that can be numbered".into())
        } else {
            return Ok(());
        };
        let message = format!(
            "the exploration is incomplete after {} states, {} transitions and {} deadlocks: {cause}",
            counts.states, counts.transitions, counts.deadlocks
        );
        Err(Error::new(kind, message).after(counts))
    }
}
