//! Dense numbers for values.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};
use std::sync::{Mutex, PoisonError};

/// Numbers values in the order that they first come. It can be shared between threads, and a
/// reference to a value stays valid while more are added.
pub struct Interner<T> {
    values: boxcar::Vec<T>,
    /// Half of each value's hash, and its number.
    index: Mutex<HashTable<(u32, u32)>>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: boxcar::Vec::new(), index: Mutex::default() }
    }
}

impl<T> Interner<T> {
    #[inline]
    pub fn get(&self, id: u32) -> &T {
        &self.values[id as usize]
    }

    pub fn len(&self) -> usize {
        self.values.count()
    }

    /// The number of the value that `key` stands for. `make` is called only if it is new.
    pub fn intern_by<K: Hash>(&self, key: K, is: impl Fn(&K, &T) -> bool, make: impl FnOnce(K) -> T) -> u32 {
        let spread = |half: u32| u64::from(half).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let hash = FxBuildHasher.hash_one(&key);
        let half = (hash ^ hash >> 32) as u32;
        let mut index = self.index.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, id)) =
            index.find(spread(half), |&(other, id)| other == half && is(&key, self.get(id)))
        {
            return id;
        }
        let id = self.values.push(make(key)) as u32;
        index.insert_unique(spread(half), (half, id), |&(half, _)| spread(half));
        id
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub fn intern(&self, value: T) -> u32 {
        self.intern_by(value, T::eq, |value| value)
    }
}
