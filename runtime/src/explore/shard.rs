//! One thread's share of the states that have been seen.

use crate::space::{Sink, hash};
use std::hint::black_box;

/// How many table slots are touched ahead of their use, so that the cache misses overlap.
const BATCH: usize = 32;

/// A state, as its shard and its place there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateId(u32);

impl StateId {
    #[inline]
    pub fn new(shard: usize, index: usize, shards: usize) -> StateId {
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

    pub fn words(&self) -> usize {
        self.words.len()
    }
}

/// Sorts the successors of `source` by shard.
pub struct Outbox<'a> {
    pub source: StateId,
    pub mail: &'a mut [Mail],
    pub buffer: &'a mut Vec<u64>,
}

impl Sink for Outbox<'_> {
    #[inline]
    fn push(&mut self, action: u32, base: &[u64], edit: impl FnOnce(&mut [u64])) {
        let key = &mut *self.buffer;
        key.clear();
        key.extend(base.iter().copied());
        edit(key);
        let hash = hash(key);
        let mail = &mut self.mail[((u64::from(hash as u32) * self.mail.len() as u64) >> 32) as usize];
        mail.words.extend(key.iter().copied());
        mail.candidates.push(Candidate {
            tag: (hash >> 32) as u32,
            length: key.len() as u32,
            source: self.source,
            action,
        });
    }
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub source: StateId,
    pub action: u32,
    pub target: StateId,
}

#[repr(align(128))]
pub struct Shard {
    /// Open addressing. A slot is 0, or a tag above one more than a state's index. The tag's top bits
    /// are the home slot, so that growing reads no keys and writes in order.
    table: Vec<u64>,
    words: Vec<u64>,
    /// Where each key starts in `words`, and then where the last one ends.
    starts: Vec<u32>,
    /// For each state, the one that it was first reached from.
    pub parents: Vec<StateId>,
    /// The transitions into its states, if they are kept.
    pub edges: Option<Vec<Edge>>,
}

impl Shard {
    pub fn new(keeps_edges: bool) -> Shard {
        Shard {
            table: vec![0; 256],
            words: Vec::new(),
            starts: vec![0],
            parents: Vec::new(),
            edges: keeps_edges.then(Vec::new),
        }
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    /// Whether its 32-bit offsets are close to running out.
    pub fn is_full(&self) -> bool {
        self.words.len() > u32::MAX as usize / 4 * 3
    }

    pub fn bytes(&self) -> usize {
        // An edge is held twice while the graph is put in order.
        let edges = self.edges.as_ref().map_or(0, Vec::len) * (size_of::<Edge>() + 8);
        8 * (self.table.len() + self.words.len() + self.len()) + edges
    }

    #[inline]
    pub fn key(&self, index: usize) -> &[u64] {
        &self.words[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// The search is over, and only the keys are needed.
    pub fn close(&mut self) {
        self.table = Vec::new();
    }

    #[inline]
    fn home(tag: u32, slots: usize) -> usize {
        ((u64::from(tag) * slots as u64) >> 32) as usize
    }

    /// Adds the candidates that are new. This is shard `own` of `shards`.
    pub fn receive(&mut self, mail: &Mail, own: usize, shards: usize) {
        let mut words = &mail.words[..];
        for batch in mail.candidates.chunks(BATCH) {
            if (self.len() + BATCH) * 4 > self.table.len() * 3 {
                self.grow();
            }
            black_box(
                batch
                    .iter()
                    .fold(0, |any, candidate| any | self.table[Shard::home(candidate.tag, self.table.len())]),
            );
            for candidate in batch {
                let key;
                (key, words) = words.split_at(candidate.length as usize);
                let index = self.insert(candidate, key);
                if let Some(edges) = &mut self.edges {
                    edges.push(Edge {
                        source: candidate.source,
                        action: candidate.action,
                        target: StateId::new(own, index, shards),
                    });
                }
            }
        }
    }

    #[inline]
    fn insert(&mut self, candidate: &Candidate, key: &[u64]) -> usize {
        let mut slot = Shard::home(candidate.tag, self.table.len());
        while let entry @ 1.. = self.table[slot] {
            let index = entry as u32 as usize - 1;
            if (entry >> 32) as u32 == candidate.tag && self.key(index).iter().eq(key) {
                return index;
            }
            slot = (slot + 1) & (self.table.len() - 1);
        }
        self.words.extend(key.iter().copied());
        self.starts.push(self.words.len() as u32);
        self.parents.push(candidate.source);
        self.table[slot] = u64::from(candidate.tag) << 32 | self.len() as u64;
        self.len() - 1
    }

    #[cold]
    fn grow(&mut self) {
        let mut table = vec![0; self.table.len() * 2];
        for &entry in self.table.iter().filter(|&&entry| entry != 0) {
            let mut slot = Shard::home((entry >> 32) as u32, table.len());
            while table[slot] != 0 {
                slot = (slot + 1) & (table.len() - 1);
            }
            table[slot] = entry;
        }
        self.table = table;
    }
}
