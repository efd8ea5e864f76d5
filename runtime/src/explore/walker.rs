//! Packed states that are stepped one at a time, in whatever order and store the caller needs.

use super::post::{Mail, Outbox};
use super::shard::{Shard, StateId};
use super::space::{Arrival, Key, Sink, Space, Stepper, set_store, store_number};
use crate::base::error::{Error, ErrorKind, Result};
use crate::process::Process;

/// States are numbered from 0 as they are found. Stores and actions have the numbers of the space.
pub struct Walker<P: Process> {
    pub space: Space<P>,
    stepper: Stepper<P>,
    shard: Shard,
    batch: Batch,
    /// The bytes of the shard that the meter knows of.
    metered: usize,
}

#[derive(Clone, Copy)]
pub struct Hop {
    pub action: u32,
    pub after: u32,
    pub target: u32,
}

/// Successors on their way to the shard.
#[derive(Default)]
struct Batch {
    mail: [Mail; 1],
    hops: Vec<Hop>,
    /// A state is a term alone, and its key has the store 0.
    forgets_stores: bool,
}

impl Sink for Batch {
    #[inline]
    fn push(&mut self, action: u32, key: &[u64], _: Arrival) {
        let mut outbox = Outbox { source: StateId::default(), mail: &mut self.mail };
        self.hops.push(Hop { action, after: store_number(key), target: 0 });
        match self.forgets_stores {
            true => outbox.push(action, &in_store(key, 0), Arrival::default()),
            false => outbox.push(action, key, Arrival::default()),
        }
    }
}

#[inline]
fn in_store(key: &[u64], store: u32) -> Key {
    let mut key = Key::from_slice(key);
    set_store(&mut key, store);
    key
}

impl<P: Process> Walker<P> {
    /// If it `forgets_stores`, a state is a term alone.
    pub fn new(space: Space<P>, forgets_stores: bool) -> Self {
        let (mut shard, batch) = (Shard::new(0, 1), Batch { forgets_stores, ..Batch::default() });
        shard.edges = Some(Vec::new());
        Walker { space, stepper: Stepper::default(), shard, batch, metered: 0 }
    }

    pub fn len(&self) -> usize {
        self.shard.len()
    }

    pub fn add(&mut self, term: &P, store: &P::Store) -> Result<u32> {
        let key = self.stepper.pack(&self.space, term, store)?;
        self.number(&key)
    }

    /// The state with the same term and another store.
    pub fn moved(&mut self, state: u32, store: u32) -> Result<u32> {
        self.number(&self.key(state, store))
    }

    fn key(&self, state: u32, store: u32) -> Key {
        in_store(self.shard.key(state as usize), store)
    }

    fn number(&mut self, key: &[u64]) -> Result<u32> {
        self.batch.clear();
        self.batch.push(0, key, Arrival::default());
        self.receive().map(|hops| hops[0].target)
    }

    pub fn term(&self, state: u32) -> P {
        self.space.term(self.shard.key(state as usize))
    }

    pub fn store(&self, state: u32) -> u32 {
        store_number(self.shard.key(state as usize))
    }

    /// The steps of the state's term in a store.
    pub fn steps(&mut self, state: u32, store: u32) -> Result<&[Hop]> {
        self.batch.clear();
        let key = self.key(state, store);
        self.stepper.successors(&self.space, &key, Arrival::default(), &mut self.batch)?;
        self.receive()
    }

    pub fn holds(&mut self, state: u32, store: u32, predicate: usize) -> Result<bool> {
        let key = self.key(state, store);
        self.stepper.holds(&self.space, &key, predicate)
    }

    /// Gives the hops of the batch their targets.
    fn receive(&mut self) -> Result<&[Hop]> {
        self.shard.receive(&self.batch.mail[0]);
        self.shard.arrivals.clear();
        let edges = self.shard.edges.iter_mut().flat_map(|edges| edges.drain(..));
        edges.zip(&mut self.batch.hops).for_each(|(edge, hop)| hop.target = edge.target.split(1).1 as u32);
        let bytes = self.shard.bytes();
        if bytes > self.metered + (1 << 16) {
            self.space.meter.hold(bytes - std::mem::replace(&mut self.metered, bytes));
            self.space.meter.check(0)?;
        }
        if self.shard.is_full() || self.len() > 1 << 30 || self.space.is_full() {
            return Err(Error::new(ErrorKind::Limit, "there are more states than can be numbered"));
        }
        Ok(&self.batch.hops)
    }
}

impl Batch {
    fn clear(&mut self) {
        self.mail[0].clear();
        self.hops.clear();
    }
}
