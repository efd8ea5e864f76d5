//! One thread's share of the states that have been seen.

use crate::explore::space::{Arrival, Sink, hash};
use std::collections::VecDeque;
use std::hint::black_box;

/// How many table slots are touched ahead of their use, so that the cache misses overlap.
const BATCH: usize = 64;

/// A state, as its shard and its place there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateId(u32);

impl StateId {
    #[inline]
    fn new(shard: usize, index: usize, shards: usize) -> StateId {
        StateId((index * shards + shard) as u32)
    }

    pub fn split(self, shards: usize) -> (usize, usize) {
        (self.0 as usize % shards, self.0 as usize / shards)
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    /// The upper half of its hash.
    tag: u32,
    length: u32,
    source: StateId,
    action: u32,
    arrival: Arrival,
}

/// Successors on their way to a shard. Aligned, so that two threads never write to one cache line.
#[derive(Default)]
#[repr(align(128))]
pub struct Mail {
    candidates: Vec<Candidate>,
    words: Vec<u64>,
}

impl Mail {
    pub fn clear(&mut self) {
        self.candidates.clear();
        self.words.clear();
    }

    pub fn len(&self) -> usize {
        self.candidates.len()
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
    #[inline(always)]
    fn push(&mut self, action: u32, key: &[u64], arrival: Arrival) {
        let hash = hash(key);
        let mail = &mut self.mail[((u64::from(hash as u32) * self.mail.len() as u64) >> 32) as usize];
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

#[derive(Clone, Copy)]
pub struct Edge {
    pub source: StateId,
    pub action: u32,
    pub target: StateId,
}

pub struct Shard {
    /// Open addressing. A slot is 0, or a tag above the offset of a key in `words`. The tag's top bits
    /// are the home slot, so that growing reads no keys and writes in order.
    table: Vec<u64>,
    /// For each state, one word with its index above its parent, and then its key.
    words: Vec<u64>,
    /// Where each state starts in `words`, and then where the last one ends.
    starts: Vec<u32>,
    /// How each state that has not been stepped yet was first reached.
    pub arrivals: VecDeque<Arrival>,
    /// The transitions into its states, if they are kept.
    pub edges: Option<Vec<Edge>>,
    /// This is shard `own` of `shards`.
    pub own: usize,
    shards: usize,
}

impl Shard {
    pub fn new(own: usize, shards: usize) -> Shard {
        Shard {
            table: vec![0; 256],
            words: Vec::new(),
            starts: vec![0],
            arrivals: VecDeque::new(),
            edges: None,
            own,
            shards,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn id(&self, index: usize) -> StateId {
        StateId::new(self.own, index, self.shards)
    }

    /// Whether its 32-bit offsets are close to running out.
    pub fn is_full(&self) -> bool {
        self.words.len() > u32::MAX as usize / 4 * 3
    }

    pub fn bytes(&self) -> usize {
        // While the graph is put in order, an edge is held twice and a state gets three numbers.
        let graph =
            self.edges.as_ref().map_or(0, |edges| edges.len() * (size_of::<Edge>() + 8) + 12 * self.len());
        8 * (self.table.len() + self.words.len()) + 4 * self.len() + graph
    }

    #[inline]
    pub fn key(&self, index: usize) -> &[u64] {
        &self.words[self.starts[index] as usize + 1..self.starts[index + 1] as usize]
    }

    /// The state that this one was first reached from.
    pub fn parent(&self, index: usize) -> StateId {
        StateId(self.words[self.starts[index] as usize] as u32)
    }

    /// The search is over, and only the keys are needed.
    pub fn close(mut self) -> Shard {
        self.table = Vec::new();
        self
    }

    /// Adds the candidates that are new.
    pub fn receive(&mut self, mail: &Mail) {
        let mut keys = &mail.words[..];
        for batch in mail.candidates.chunks(BATCH) {
            if (self.len() + BATCH) * 8 > self.table.len() * 5 {
                self.grow();
            }
            black_box(
                batch.iter().fold(0, |any, candidate| any | self.table[home(candidate.tag, &self.table)]),
            );
            for candidate in batch {
                let key;
                (key, keys) = keys.split_at(candidate.length as usize);
                let offset = match *key {
                    [a, b] => self.insert(candidate, &[a, b]),
                    [a, b, c] => self.insert(candidate, &[a, b, c]),
                    _ => self.insert(candidate, key),
                };
                if let Some(edges) = &mut self.edges {
                    let target = StateId::new(self.own, (self.words[offset - 1] >> 32) as usize, self.shards);
                    edges.push(Edge { source: candidate.source, action: candidate.action, target });
                }
            }
        }
    }

    /// Returns the offset of the key. Keys with the same first word have the same length.
    #[inline(always)]
    fn insert(&mut self, candidate: &Candidate, key: &[u64]) -> usize {
        let mut slot = home(candidate.tag, &self.table);
        while let entry @ 1.. = self.table[slot] {
            let offset = entry as u32 as usize;
            if (entry >> 32) as u32 == candidate.tag
                && self.words.get(offset..offset + key.len()) == Some(key)
            {
                return offset;
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
        self.words.push((self.len() as u64) << 32 | u64::from(candidate.source.0));
        let offset = self.words.len();
        self.words.extend_from_slice(key);
        self.starts.push(self.words.len() as u32);
        self.arrivals.push_back(candidate.arrival);
        self.table[slot] = u64::from(candidate.tag) << 32 | offset as u64;
        offset
    }

    #[cold]
    fn grow(&mut self) {
        // Written, not just asked for as zeros: a fresh page that is read first faults twice, and the
        // second fault interrupts every other thread.
        let mut table = Vec::new();
        table.resize(self.table.len() * 2, black_box(0));
        for &entry in self.table.iter().filter(|&&entry| entry != 0) {
            let mut slot = home((entry >> 32) as u32, &table);
            while table[slot] != 0 {
                slot = (slot + 1) & (table.len() - 1);
            }
            table[slot] = entry;
        }
        self.table = table;
    }
}

#[inline]
fn home(tag: u32, table: &[u64]) -> usize {
    ((u64::from(tag) * table.len() as u64) >> 32) as usize
}
