//! One thread's share of the states that have been seen.

use super::post::{Candidate, Mail};
use crate::base::index::Index;
use crate::explore::space::Arrival;
use std::collections::VecDeque;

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
pub struct Edge {
    pub source: StateId,
    pub action: u32,
    pub target: StateId,
}

/// Keys by their places.
#[derive(Default)]
struct Keys {
    words: Vec<u64>,
    len: usize,
    /// The length of the first key.
    length: usize,
    /// Where each key starts, and then where the last one ends. Empty as long as all have the same length.
    starts: Vec<u32>,
}

impl Keys {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&self, index: usize) -> usize {
        if self.starts.is_empty() { index * self.length } else { self.starts[index] as usize }
    }

    /// Keys with the same first word have the same length.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_at(&self, index: usize, key: &[u64]) -> bool {
        let start = self.start(index);
        self.words.get(start..start + key.len()).is_some_and(|own| own.iter().zip(key).all(|(a, b)| a == b))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, key: &[u64]) {
        if self.len == 0 {
            self.length = key.len();
        }
        self.words.extend_from_slice(key);
        if key.len() != self.length && self.starts.is_empty() {
            self.starts.extend((0..=self.len).map(|index| (index * self.length) as u32));
        }
        if !self.starts.is_empty() {
            self.starts.push(self.words.len() as u32);
        }
        self.len += 1;
    }
}

pub struct Shard {
    /// The place of each state, plus 1.
    index: Index,
    keys: Keys,
    /// The state that each was first reached from, if traces are wanted.
    pub parents: Option<Vec<StateId>>,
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
            index: Index::default(),
            keys: Keys::default(),
            parents: None,
            arrivals: VecDeque::new(),
            edges: None,
            own,
            shards,
        }
    }

    pub fn len(&self) -> usize {
        self.keys.len
    }

    #[inline]
    pub fn id(&self, index: usize) -> StateId {
        StateId::new(self.own, index, self.shards)
    }

    /// Whether its 32-bit offsets are close to running out.
    pub fn is_full(&self) -> bool {
        self.keys.words.len() > u32::MAX as usize / 4 * 3
    }

    pub fn bytes(&self) -> usize {
        // While the graph is put in order, an edge is held twice and a state gets three numbers.
        let graph =
            self.edges.as_ref().map_or(0, |edges| edges.len() * (size_of::<Edge>() + 8) + 12 * self.len());
        self.index.bytes() + 8 * (self.keys.words.len() + self.len()) + graph
    }

    #[inline]
    pub fn key(&self, index: usize) -> &[u64] {
        &self.keys.words[self.keys.start(index)..self.keys.start(index + 1)]
    }

    /// The search is over, and only the keys are needed.
    pub fn close(mut self) -> Shard {
        self.index = Index::default();
        self
    }

    /// Adds the candidates that are new.
    pub fn receive(&mut self, mail: &Mail) {
        let mut keys = &mail.words[..];
        for batch in mail.candidates.chunks(BATCH) {
            self.index.expect(batch.iter().map(|candidate| candidate.tag));
            for candidate in batch {
                let key;
                (key, keys) = keys.split_at(candidate.length as usize);
                let index = match *key {
                    [a] => self.insert(candidate, &[a]),
                    [a, b] => self.insert(candidate, &[a, b]),
                    [a, b, c] => self.insert(candidate, &[a, b, c]),
                    [a, b, c, d] => self.insert(candidate, &[a, b, c, d]),
                    _ => self.insert(candidate, key),
                };
                if let Some(edges) = &mut self.edges {
                    let target = StateId::new(self.own, index, self.shards);
                    edges.push(Edge { source: candidate.source, action: candidate.action, target });
                }
            }
        }
    }

    /// Returns the place of the key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn insert(&mut self, candidate: &Candidate, key: &[u64]) -> usize {
        match self.index.find(candidate.tag, |number| self.keys.is_at(number as usize - 1, key)) {
            Ok(number) => number as usize - 1,
            Err(vacancy) => {
                self.keys.push(key);
                self.index.insert(vacancy, candidate.tag, self.len() as u32);
                self.arrivals.push_back(candidate.arrival);
                self.parents.iter_mut().for_each(|parents| parents.push(candidate.source));
                self.len() - 1
            }
        }
    }
}
