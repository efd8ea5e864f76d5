//! Turning the terms of a language into those of an extension.

use crate::data::Sub;
use crate::process::Process;
use rustc_hash::FxHashMap;

/// The arguments that have been converted, by their addresses, so that what was shared stays shared.
pub struct Converted<P>(FxHashMap<usize, Sub<P>>);

impl<P> Default for Converted<P> {
    fn default() -> Self {
        Converted(FxHashMap::default())
    }
}

impl<P: Process> Converted<P> {
    pub fn argument<Base: Process>(&mut self, old: &Sub<Base>, convert: fn(&Base, &mut Self) -> P) -> Sub<P> {
        if let Some(known) = self.0.get(&old.address()) {
            return known.clone();
        }
        let new = Sub::from(convert(old, self));
        self.0.entry(old.address()).or_insert(new).clone()
    }
}
