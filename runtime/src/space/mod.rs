//! Packed states, and their successors: the engine of `explore` and `Simulator`.
//!
//! A term is cut into a *frame* and *components*. The frame is its top, down to and including the
//! operators that let several arguments step in place, such as parallel composition; the macro derives
//! that from the rules. A state is the numbers of a frame, a store and the components.
//!
//! The steps of a component in a store are computed once. Then there are three ways on:
//!
//! 1. If every operator of the frame merely interleaves, a successor is the state with one number changed.
//! 2. Otherwise the compiled rules run over the frame, on changes to components in place of terms.
//! 3. A step that changes the frame builds its target and cuts it afresh.
//!
//! The cut is a function of the term, so equal states have equal keys whichever way they were made.

mod diamond;
mod frame;
mod key;
mod machine;
mod memo;
mod stepper;

pub use diamond::Arrival;
pub use key::{Key, hash};
pub use stepper::{Sink, Stepper};

use crate::error::Result;
use crate::interner::Interner;
use crate::{Process, Sub};
use frame::Frame;
use rustc_hash::FxHashMap;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicUsize, Ordering};

/// What a table entry and an allocation cost beyond their contents, for the estimate of memory.
const OVERHEAD: usize = 64;

/// The tables that keys refer to. Threads share them.
pub struct Space<P: Process> {
    frames: Interner<Frame<P>>,
    components: Interner<Sub<P>>,
    stores: Interner<P::Store>,
    labels: Interner<P::Label>,
    /// States are simplified by the proved laws.
    pub modulo_laws: bool,
    /// Present if there are several threads.
    shared: Option<memo::Shared>,
    bytes: AtomicUsize,
}

impl<P: Process> Space<P> {
    pub fn new(modulo_laws: bool) -> Self {
        let (frames, components, stores, labels, bytes) = Default::default();
        Space { frames, components, stores, labels, modulo_laws, shared: None, bytes }
    }

    pub fn for_threads(self, threads: usize) -> Self {
        Space { shared: (threads > 1).then(memo::Shared::default), ..self }
    }

    /// An estimate of the memory that the tables hold.
    pub fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    fn account(&self, bytes: usize) {
        self.bytes.fetch_add(bytes + OVERHEAD, Ordering::Relaxed);
    }

    fn intern<T: Hash + Eq + Clone>(&self, table: &Interner<T>, value: &T, extra: usize) -> u32 {
        table.intern_by(
            value,
            |value, other| *value == other,
            |value| {
                self.account(size_of::<T>() + weight(value) + extra);
                value.clone()
            },
        )
    }

    /// `fresh` is about how many of the term's nodes it shares with no other.
    fn component_id(&self, term: &Sub<P>, fresh: usize) -> u32 {
        self.intern(&self.components, term, fresh * (size_of::<P>() + OVERHEAD))
    }

    pub fn store_id(&self, store: &P::Store) -> u32 {
        self.intern(&self.stores, store, 8 * OVERHEAD)
    }

    fn label_id(&self, label: &P::Label) -> u32 {
        self.intern(&self.labels, label, 0)
    }

    pub fn label(&self, id: u32) -> &P::Label {
        self.labels.get(id)
    }

    pub fn store(&self, key: &[u64]) -> &P::Store {
        self.stores.get(key::store(key))
    }

    pub fn store_number(key: &[u64]) -> u32 {
        key::store(key)
    }

    pub fn with_store(&self, key: &mut Key, store: &P::Store) {
        key::set_store(key, self.store_id(store));
    }

    pub fn term(&self, key: &[u64]) -> P {
        let frame = self.frames.get(key::frame(key));
        P::clone(&frame.fill(frame.root(), &mut |slot| self.components.get(key::cell(key, slot)).clone()))
    }

    /// Cuts a term, which modulo laws must have been simplified.
    fn pack(&self, term: &Sub<P>, store: u32) -> Result<Key> {
        let mut parts = Vec::new();
        let context = frame::cut(term, &mut parts, &mut FxHashMap::default())?;
        let id = self.frames.intern_by(
            context,
            |context, frame| context == frame.context(),
            |context| {
                self.account(parts.len() * 2 * (size_of::<P>() + 2 * OVERHEAD));
                Frame::new(context, self.modulo_laws)
            },
        );
        let mut cells: Vec<u32> = parts.iter().map(|part| self.component_id(part, 1)).collect();
        self.frames.get(id).sort_groups(&mut cells);
        Ok(key::pack(id, store, &cells))
    }
}

/// The number of bytes that a value feeds to a hasher: a fair measure of its heap.
fn weight<T: Hash>(value: &T) -> usize {
    struct Scales(usize);

    impl Hasher for Scales {
        fn write(&mut self, bytes: &[u8]) {
            self.0 += bytes.len();
        }

        fn finish(&self) -> u64 {
            self.0 as u64
        }
    }

    let mut scales = Scales(0);
    value.hash(&mut scales);
    scales.0
}
