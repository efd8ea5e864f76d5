//! Successors on their way to the threads that own them.
//!
//! They travel in small lots while a round goes on. A state and its duplicates are made at about the same time, so
//! they then meet in their owner's cache.

use super::shard::StateId;
use crate::explore::space::{Arrival, Sink, hash, store_number};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The states of each later store all go to one shard. Where stores are this many, each is in few states, and
/// the steps of components in it are then computed by one thread only.
const SPREAD_STORES: u32 = 4096;

#[derive(Clone, Copy)]
pub struct Candidate {
    /// The upper half of its hash.
    pub tag: u32,
    pub length: u32,
    pub source: StateId,
    pub action: u32,
    pub arrival: Arrival,
}

/// Successors for one shard. Aligned, so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
pub struct Mail {
    pub candidates: Vec<Candidate>,
    /// Their keys, one after another.
    pub words: Vec<u64>,
}

impl Mail {
    pub fn clear(&mut self) {
        self.candidates.clear();
        self.words.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.candidates[..])
    }
}

/// Sorts the successors of `source` by shard.
pub struct Outbox<'a> {
    pub source: StateId,
    pub mail: &'a mut [Mail],
}

impl Sink for Outbox<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, action: u32, key: &[u64], arrival: Arrival) {
        let hash = hash(key);
        let (store, shards) = (store_number(key), self.mail.len() as u64);
        let lot = if store < SPREAD_STORES { hash as u32 } else { (store / 8).wrapping_mul(0x9e37_79b9) };
        let mail = &mut self.mail[((u64::from(lot) * shards) >> 32) as usize];
        mail.words.extend_from_slice(key);
        mail.candidates.push(Candidate {
            tag: (hash >> 32) as u32,
            length: key.len() as u32,
            source: self.source,
            action,
            arrival,
        });
    }
}

/// The mail that has been sent and not collected, by shard.
pub struct Post(Vec<Postbox>);

#[derive(Default)]
#[repr(align(128))]
struct Postbox(Mutex<Vec<Mail>>);

impl Post {
    pub fn new(shards: usize) -> Post {
        Post((0..shards).map(|_| Postbox::default()).collect())
    }

    fn open(&self, shard: usize) -> MutexGuard<'_, Vec<Mail>> {
        self.0[shard].0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn send(&self, shard: usize, mail: Mail) {
        self.open(shard).push(mail);
    }

    pub fn collect(&self, shard: usize, into: &mut Vec<Mail>) {
        into.append(&mut self.open(shard));
    }

    /// How many successors are waiting.
    pub fn len(&self) -> usize {
        let waiting = |shard| self.open(shard).iter().map(|mail| mail.candidates.len()).sum::<usize>();
        (0..self.0.len()).map(waiting).sum()
    }
}
