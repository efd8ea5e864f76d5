//! Packed states, and their successors: the engine of `explore` and `Simulator`.
//!
//! A term is cut into a *frame* and *components*. The frame is its top, down to and including the
//! operators that let several arguments step in place, such as parallel composition; the macro derives
//! that from the rules. A state is the numbers of a frame, a store and the components.
//!
//! The steps of a component in a store are remembered while that pays. From them come those of the state:
//!
//! 1. If every operator of the frame merely interleaves, a successor is the state with one number changed.
//! 2. If they all synchronise, a `network` has learnt which labels pass and which combine.
//! 3. Otherwise the compiled rules run over the frame, on changes to components in place of terms. They use the
//!    first two ways for the parts of the frame that allow it.
//!
//! A step that changes the frame has its target cut afresh. A search first tries not to cut a small fork beside other
//! components, so that its steps are remembered and its forking and joining leave the frame as it is.
//!
//! The cut is a function of the term, so equal states have equal keys whichever way they were made. Modulo
//! laws the term is the simplified one. No result depends on the numbers, which vary with the threads.
//!
//! Most of this is compiled anew for each language, so inlining is forced only in optimised builds.

mod diamond;
mod distinct;
mod frame;
mod key;
mod machine;
mod memo;
mod network;
mod notes;
mod relay;
mod stepper;
mod terms;

pub use diamond::Arrival;
pub use key::{Key, hash, set_store, store as store_number};
pub use stepper::{Sink, Stepper};

use crate::base::interner::{Interner, tag};
use crate::base::memory::{Meter, OVERHEAD, STORE_OVERHEAD, weigh, weight};
use crate::data::Sub;
use crate::data::sub::args;
use crate::process::Process;
use frame::Frame;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The stack that dropping a term takes for each of its levels.
const STACK_PER_LEVEL: usize = 256;
/// A fork of up to so many components is one component.
const FOLDED: u32 = 3;
/// The most that one table of one thread takes, whatever the allowance.
const MAX_TABLE_BYTES: usize = 64 << 20;

/// The tables that keys refer to. Threads share them.
pub struct Space<P: Process> {
    frames: Interner<Frame<P>>,
    components: Interner<Sub<P>>,
    stores: Interner<P::Store>,
    labels: Interner<P::Label>,
    /// States are simplified by the proved laws.
    pub modulo_laws: bool,
    /// Successors come in a fixed order, on which seeded runs rest.
    keeps_order: bool,
    /// The most components of a fork that is not cut.
    folded: u32,
    /// About how many components are such forks.
    forks: AtomicUsize,
    pub meter: Arc<Meter>,
    /// The bytes that one thread's cache may take, and as many its buffers.
    pub allowance: usize,
    subterms: Mutex<Subterms>,
}

/// What the components hold, so that each part is paid for once.
#[derive(Default)]
struct Subterms {
    addresses: FxHashSet<usize>,
    height: u32,
}

impl<P: Process> Space<P> {
    pub fn new(modulo_laws: bool, threads: usize, meter: Meter) -> Self {
        let (frames, components, labels, subterms) = Default::default();
        let space = Space {
            frames,
            components,
            stores: Interner::for_threads(threads),
            labels,
            modulo_laws,
            keeps_order: false,
            folded: 0,
            forks: AtomicUsize::new(0),
            allowance: (meter.limit() / 8).max(2 << 20) / threads,
            meter: Arc::new(meter),
            subterms,
        };
        // It is the first, so its number is `key::NO_FRAME`.
        space.frames.intern_by(&Sub::<P>::HOLE, |_, _| false, |hole| Frame::new(hole.clone(), 0, false));
        space
    }

    /// For one thread, without a limit, and with successors in their fixed order.
    pub fn for_runs() -> Self {
        Space { keeps_order: true, ..Space::new(false, 1, Meter::unlimited()) }
    }

    /// The same, if it is new, with small forks as components.
    pub fn folding(self) -> Self {
        Space { folded: if self.modulo_laws { 0 } else { FOLDED }, ..self }
    }

    /// Whether the forks have too many states of their own, out of so many, to be kept as terms.
    pub fn folds_too_much(&self, states: usize) -> bool {
        self.forks.load(Ordering::Relaxed) > (states / 16).max(2048)
    }

    /// The bytes past which a thread forgets a table.
    #[inline]
    fn table_bytes(&self) -> usize {
        self.allowance.min(MAX_TABLE_BYTES)
    }

    /// `cost` gives the bytes that a new value adds.
    fn intern<T: Hash + Eq + Clone>(
        &self,
        table: &Interner<T>,
        value: &T,
        cost: impl FnOnce(&T) -> usize,
    ) -> u32 {
        table.intern_by(
            value,
            |value, other| *value == other,
            |value| {
                self.meter.hold(cost(value) + OVERHEAD);
                value.clone()
            },
        )
    }

    #[inline]
    pub fn component(&self, id: u32) -> &Sub<P> {
        self.components.get(id)
    }

    pub fn component_id(&self, term: &Sub<P>) -> u32 {
        self.intern(&self.components, term, |term| {
            let mut seen = self.subterms.lock().unwrap_or_else(PoisonError::into_inner);
            let mut bytes = term.height().saturating_sub(seen.height) as usize * STACK_PER_LEVEL;
            seen.height = seen.height.max(term.height());
            let mut pending = SmallVec::<[_; 8]>::from_elem(term, 1);
            while let Some(term) = pending.pop() {
                if seen.addresses.insert(term.address()) {
                    bytes += weight(&**term) + OVERHEAD;
                    pending.extend(args(&**term));
                }
            }
            bytes
        })
    }

    pub fn store_id(&self, store: &P::Store) -> u32 {
        let weighed = weigh(store);
        let keep = |store: &P::Store| {
            self.meter.hold(weighed.bytes + STORE_OVERHEAD + OVERHEAD);
            store.clone()
        };
        self.stores.intern_tagged(0, tag(weighed.hash), store, |store, other| *store == other, keep)
    }

    fn label_id(&self, label: &P::Label) -> u32 {
        self.intern(&self.labels, label, weight)
    }

    pub fn label(&self, id: u32) -> &P::Label {
        self.labels.get(id)
    }

    pub fn labels(&self) -> impl Iterator<Item = &P::Label> {
        (0..self.labels.len() as u32).map(|id| self.label(id))
    }

    /// In the order of their numbers, if there is one thread.
    pub fn stores(&self) -> impl Iterator<Item = &P::Store> + Clone {
        (0..self.stores.len() as u32).map(|id| self.stores.get(id))
    }

    /// Whether the numbers for stores are close to running out.
    pub fn is_full(&self) -> bool {
        self.stores.is_full()
    }

    /// Drops it sooner than one thread would.
    pub fn dissolve(self) {
        self.stores.dissolve();
    }

    pub fn store_by_number(&self, id: u32) -> &P::Store {
        self.stores.get(id)
    }

    pub fn store(&self, key: &[u64]) -> &P::Store {
        self.stores.get(key::store(key))
    }

    pub fn with_store(&self, key: &mut Key, store: &P::Store) {
        key::set_store(key, self.store_id(store));
    }

    pub fn term(&self, key: &[u64]) -> P {
        let frame = self.frames.get(key::frame(key));
        P::clone(&frame::fill(&frame.nodes, frame.root(), &|slot| {
            self.components.get(key::cell(key, slot)).clone()
        }))
    }

    fn frame_id(&self, context: &Sub<P>) -> u32 {
        self.frames.intern_by(
            context,
            |context, frame| *context == frame.context(),
            |context| {
                let frame = Frame::new(context.clone(), self.folded, self.modulo_laws);
                self.meter.hold(frame.bytes() + OVERHEAD);
                frame
            },
        )
    }
}
