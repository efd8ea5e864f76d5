//! One thread's part in a search.

use super::post::{Mail, Outbox, Post};
use super::search::Goal;
use super::shard::{Shard, StateId};
use crate::base::error::{Error, Result};
use crate::explore::space::{Space, Stepper};
use crate::process::{Process, has_predicate};
use std::ops::Range;
use std::time::{Duration, Instant};

/// The states that a lone worker steps in a round.
const ROUND: usize = 4096;
/// Several workers end a round by the clock, so that none waits for another. Results do not depend on it.
const ROUND_TIME: Duration = Duration::from_millis(30);
/// The states that it steps before it takes in its own successors: few, so that those stay in its cache.
const BURST: usize = 128;
/// A round ends early once its successors take so many bytes, or half the allowance of the space.
const ROUND_BYTES: usize = 16 << 20;
/// Mail is sent once it has so many bytes.
const LOT_BYTES: usize = 8 << 10;
/// The empty lots that it keeps, to fill again.
const SPARES: usize = 4;

/// Aligned, so that two threads never write to one cache line.
#[repr(align(128))]
pub struct Worker<P: Process> {
    pub shard: Shard,
    pub stepper: Stepper<P>,
    /// Its states of this level that are still to be stepped.
    pub pending: Range<usize>,
    /// The successors that it has made and not yet sent, by shard.
    mail: Vec<Mail>,
    spares: Vec<Mail>,
    pub report: Report,
    /// The bytes of the shard that the meter knows of.
    metered: usize,
}

/// What a worker saw in a round.
#[derive(Default)]
pub struct Report {
    pub transitions: usize,
    pub deadlocks: Vec<StateId>,
    pub terminated: Vec<StateId>,
    pub found: Option<StateId>,
    pub failure: Option<Error>,
}

pub fn mailboxes(shards: usize) -> Vec<Mail> {
    (0..shards).map(|_| Mail::default()).collect()
}

impl<P: Process> Worker<P> {
    pub fn new(own: usize, shards: usize) -> Self {
        Worker {
            shard: Shard::new(own, shards),
            stepper: Stepper::for_thread(own),
            pending: 0..0,
            mail: mailboxes(shards),
            spares: Vec::new(),
            report: Report::default(),
            metered: 0,
        }
    }

    /// Steps some more states, and takes in those that are sent to it meanwhile.
    pub fn round(&mut self, space: &Space<P>, post: &Post, goal: &Goal<'_, P>) {
        let (start, room) = (self.pending.start, ROUND_BYTES.min(space.allowance / 2));
        let (deadline, mut sent) = ((self.mail.len() > 1).then(|| Instant::now() + ROUND_TIME), 0);
        self.collect(post);
        while self.has_room(space) && !self.pending.is_empty() {
            self.report.failure = self.burst(space, goal, room).err();
            sent += self.deliver(post, LOT_BYTES);
            self.collect(post);
            let is_over =
                deadline.map_or(self.pending.start >= start + ROUND, |deadline| Instant::now() > deadline);
            if is_over || self.report.failure.is_some() || self.report.found.is_some() || sent > room {
                break;
            }
        }
        self.deliver(post, 0);
    }

    /// Takes in its own successors, and sends each lot of more than `least` bytes. Gives the bytes sent.
    fn deliver(&mut self, post: &Post, least: usize) -> usize {
        let mut sent = 0;
        for (shard, mail) in self.mail.iter_mut().enumerate() {
            if shard == self.shard.own {
                self.shard.receive(mail);
                mail.clear();
            } else if mail.bytes() > least {
                sent += mail.bytes();
                post.send(shard, std::mem::replace(mail, self.spares.pop().unwrap_or_default()));
            }
        }
        sent
    }

    fn collect(&mut self, post: &Post) {
        let kept = self.spares.len();
        post.collect(self.shard.own, &mut self.spares);
        for mail in &mut self.spares[kept..] {
            self.shard.receive(mail);
            mail.clear();
        }
        self.spares.truncate(SPARES * self.mail.len());
    }

    /// Tells the meter how the shard has grown, and says whether the search may go on.
    fn has_room(&mut self, space: &Space<P>) -> bool {
        let bytes = self.shard.bytes();
        space.meter.hold(bytes - std::mem::replace(&mut self.metered, bytes));
        space.meter.check(0).is_ok()
    }

    /// Steps a few states, or fewer if their successors take more than `room` bytes.
    fn burst(&mut self, space: &Space<P>, goal: &Goal<'_, P>, mut room: usize) -> Result<()> {
        // A state that is sought must not be stepped: it may be one that the rules cannot cope with.
        if !matches!(goal, Goal::State(_)) {
            self.stepper.expect(space, self.pending.clone().take(BURST).map(|index| self.shard.key(index)));
        }
        for index in self.pending.by_ref().take(BURST) {
            // The graph needs every transition, not just every state.
            let arrival =
                self.shard.arrivals.pop_front().filter(|_| self.shard.edges.is_none()).unwrap_or_default();
            let (key, source) = (self.shard.key(index), self.shard.id(index));
            if matches!(goal, Goal::State(wanted) if wanted(&space.term(key), space.store(key))) {
                self.report.found = Some(source);
                break;
            }
            let steps =
                self.stepper.successors(space, key, arrival, &mut Outbox { source, mail: &mut self.mail })?;
            self.report.transitions += steps;
            if steps == 0 {
                let is_done = has_predicate(&space.term(key), space.store(key))?;
                if is_done { &mut self.report.terminated } else { &mut self.report.deadlocks }.push(source);
            }
            room = room.saturating_sub(8 * steps * (key.len() + 3));
            if room == 0 {
                break;
            }
        }
        Ok(())
    }
}
