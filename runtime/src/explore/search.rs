//! The search itself, level by level.
//!
//! Each thread owns the states whose hash falls to it. A round has two halves: every thread steps some of
//! its own states and sorts the successors by owner, then every thread takes in what was sent to it.
//! Nothing is written by two threads, so there are no locks on the way.

use super::shard::{Mail, Outbox, Shard, StateId};
use super::states::States;
use super::{Counts, Explorer};
use crate::Process;
use crate::error::{Error, ErrorKind, Result};
use crate::process::has_predicate;
use crate::space::{Sink, Space, Stepper};
use rayon_core::{ThreadPool, ThreadPoolBuilder};
use std::ops::Range;
use std::sync::atomic::Ordering;

const MAX_THREADS: usize = 64;
/// The states that a lone thread steps in a round: few, so that their successors stay in its cache.
const ROUND_ALONE: usize = 256;
/// The same for each of several threads: more, so that they seldom wait for each other.
const ROUND_SHARED: usize = 4096;
/// A round ends early once its successors take so many words.
const ROUND_WORDS: usize = 1 << 20;
/// A level with fewer states is not worth waking other threads for.
const SMALL_LEVEL: usize = 128;
const REPORT_EVERY: usize = 4096;

pub enum Goal<'a, P: Process> {
    Count,
    Graph,
    Deadlock,
    State(&'a (dyn Fn(&P, &P::Store) -> bool + Sync)),
}

pub struct Outcome<P: Process> {
    pub states: States<P>,
    pub counts: Counts,
    /// Nearest first. Only the graph has them all; otherwise there is at least the first.
    pub deadlocks: Vec<StateId>,
    pub found: Option<StateId>,
    /// For the graph: the states in breadth-first order.
    pub order: Vec<StateId>,
}

#[repr(align(128))]
struct Worker<P: Process> {
    stepper: Stepper<P>,
    /// Its states of this level that are still to be stepped.
    pending: Range<usize>,
    mail: Vec<Mail>,
    buffer: Vec<u64>,
    transitions: usize,
    deadlocks: Vec<StateId>,
    found: Option<StateId>,
    failure: Option<Error>,
}

impl<P: Process> Worker<P> {
    fn expand(&mut self, own: usize, states: &States<P>, goal: &Goal<'_, P>) -> Result<()> {
        let (space, shards) = (&states.space, states.shards.len());
        self.mail.iter_mut().for_each(Mail::clear);
        let bytes = space.bytes();
        for index in self.pending.by_ref().take(if shards == 1 { ROUND_ALONE } else { ROUND_SHARED }) {
            let (key, source) = (states.shards[own].key(index), StateId::new(own, index, shards));
            if matches!(goal, Goal::State(wanted) if wanted(&space.term(key), space.store(key))) {
                self.found = Some(source);
                break;
            }
            let steps = self.stepper.successors(
                space,
                key,
                &mut Outbox { source, mail: &mut self.mail, buffer: &mut self.buffer },
            )?;
            self.transitions += steps;
            if steps == 0 && !has_predicate(&space.term(key), space.store(key))? {
                self.deadlocks.push(source);
            }
            if self.mail[own].words() > ROUND_WORDS
                || index % 64 == 0 && space.bytes() - bytes > 64 * ROUND_WORDS
            {
                break;
            }
        }
        Ok(())
    }
}

/// Calls `task` on every item, at the same time if there is a pool. The caller takes the first.
fn each<T: Send>(pool: Option<&ThreadPool>, items: &mut [T], task: impl Fn(usize, &mut T) + Sync) {
    let (Some(pool), [first, rest @ ..]) = (pool, &mut *items) else {
        return items.iter_mut().enumerate().for_each(|(index, item)| task(index, item));
    };
    pool.in_place_scope(|scope| {
        let task = &task;
        rest.iter_mut().enumerate().for_each(|(index, item)| scope.spawn(move |_| task(index + 1, item)));
        task(0, first);
    });
}

pub fn search<P: Process>(mut settings: Explorer<'_, P>, goal: Goal<'_, P>) -> Result<Outcome<P>> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if settings.threads == 0 { cores() } else { settings.threads }.min(MAX_THREADS);
    let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build()).transpose();
    let pool = pool
        .map_err(|error| Error::new(ErrorKind::Io, format!("the threads could not be started: {error}")))?;
    let (mut outcome, mut workers) = start(&settings, threads, matches!(goal, Goal::Graph))?;
    let mut reported = 0;
    loop {
        let mut waiting: usize = workers.iter().map(|worker| worker.pending.len()).sum();
        if waiting == 0 {
            waiting = next_level(&mut workers, &mut outcome, matches!(goal, Goal::Graph));
        }
        let Counts { states, transitions, .. } = outcome.counts;
        if let Some(report) = settings
            .progress
            .as_mut()
            .filter(|_| waiting == 0 || states + transitions / 8 >= reported + REPORT_EVERY)
        {
            report(outcome.counts);
            reported = states + transitions / 8;
        }
        check_limits(&settings, &outcome, waiting > 0)?;
        if waiting == 0 {
            break;
        }
        let pool = pool.as_ref().filter(|_| waiting >= SMALL_LEVEL);
        each(pool, &mut workers, |own, worker| {
            worker.failure = worker.expand(own, &outcome.states, &goal).err()
        });
        collect(&mut workers, &mut outcome, &goal)?;
        if outcome.found.is_some() {
            break;
        }
        let mail: Vec<&[Mail]> = workers.iter().map(|worker| &worker.mail[..]).collect();
        each(pool, &mut outcome.states.shards, |own, shard| {
            mail.iter().for_each(|from| shard.receive(&from[own], own, threads))
        });
        outcome.counts.states = outcome.states.shards.iter().map(Shard::len).sum();
    }
    outcome.states.shards.iter_mut().for_each(Shard::close);
    Ok(outcome)
}

fn start<P: Process>(
    settings: &Explorer<'_, P>,
    threads: usize,
    keeps_graph: bool,
) -> Result<(Outcome<P>, Vec<Worker<P>>)> {
    let worker = |_| Worker {
        stepper: Stepper::default(),
        pending: 0..0,
        mail: (0..threads).map(|_| Mail::default()).collect(),
        buffer: Vec::with_capacity(32),
        transitions: 0,
        deadlocks: Vec::new(),
        found: None,
        failure: None,
    };
    let mut workers: Vec<Worker<P>> = (0..threads).map(worker).collect();
    let (space, first) = (Space::new(settings.modulo_laws), &mut workers[0]);
    let key = first.stepper.pack(&space, &settings.term, &settings.store)?;
    Outbox { source: StateId::default(), mail: &mut first.mail, buffer: &mut first.buffer }.push(
        0,
        &key,
        |_| {},
    );
    let mut shards: Vec<Shard> = (0..threads).map(|_| Shard::new(false)).collect();
    for (own, shard) in shards.iter_mut().enumerate() {
        shard.receive(&first.mail[own], own, threads);
        shard.edges = keeps_graph.then(Vec::new);
    }
    let initial = StateId::new(shards.iter().position(|shard| shard.len() > 0).unwrap_or(0), 0, threads);
    let (states, counts) = (States { space, shards, initial }, Counts { states: 1, ..Counts::default() });
    Ok((Outcome { states, counts, deadlocks: Vec::new(), found: None, order: Vec::new() }, workers))
}

/// Hands the workers the states found during the last level, and returns their number.
fn next_level<P: Process>(workers: &mut [Worker<P>], outcome: &mut Outcome<P>, keeps_order: bool) -> usize {
    let shards = &outcome.states.shards;
    for (own, worker) in workers.iter_mut().enumerate() {
        worker.pending.end = shards[own].len();
        if keeps_order {
            outcome.order.extend(worker.pending.clone().map(|index| StateId::new(own, index, shards.len())));
        }
    }
    workers.iter().map(|worker| worker.pending.len()).sum()
}

/// Gathers what the workers saw in a round.
fn collect<P: Process>(
    workers: &mut [Worker<P>],
    outcome: &mut Outcome<P>,
    goal: &Goal<'_, P>,
) -> Result<()> {
    for worker in &mut *workers {
        outcome.counts.transitions += std::mem::take(&mut worker.transitions);
        outcome.counts.deadlocks += worker.deadlocks.len();
        if matches!(goal, Goal::Graph) || outcome.deadlocks.is_empty() {
            outcome.deadlocks.append(&mut worker.deadlocks);
        }
        worker.deadlocks.clear();
        let deadlock = outcome.deadlocks.first().copied().filter(|_| matches!(goal, Goal::Deadlock));
        outcome.found = outcome.found.or(worker.found).or(deadlock);
    }
    let failure =
        workers.iter_mut().find_map(|worker| worker.failure.take()).filter(|_| outcome.found.is_none());
    failure.map_or(Ok(()), |error| Err(error.after(outcome.counts)))
}

fn check_limits<P: Process>(settings: &Explorer<'_, P>, outcome: &Outcome<P>, goes_on: bool) -> Result<()> {
    let (counts, shards) = (outcome.counts, &outcome.states.shards);
    let bytes = outcome.states.space.bytes() + shards.iter().map(Shard::bytes).sum::<usize>();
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
    } else if counts.states > 1 << 31 || shards.iter().any(Shard::is_full) {
        (ErrorKind::Limit, "that is the most that can be numbered".into())
    } else {
        return Ok(());
    };
    let message = format!(
        "the exploration is incomplete after {} states and {} transitions: {cause}",
        counts.states, counts.transitions
    );
    Err(Error::new(kind, message).after(counts))
}
