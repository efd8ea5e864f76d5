//! The choices behind a random value. Smaller choices give smaller values, so shrinking the list of
//! choices shrinks the value, whatever its type.

use super::Variant;
use crate::rng::Rng;

/// From this depth on only leaves are drawn.
const LEAF_DEPTH: usize = 3;
const MAX_DEPTH: usize = 12;

#[doc(hidden)]
pub struct Source {
    pub(crate) choices: Vec<usize>,
    /// A type that was wanted and has no text form to draw by.
    pub(crate) lacking: Option<String>,
    used: usize,
    /// Makes the choices past the end of the list. Without it they are zero.
    rng: Option<Rng>,
    depth: usize,
}

impl Source {
    pub fn random(seed: u64) -> Source {
        Source { rng: Some(Rng(seed)), ..Source::replay(Vec::new()) }
    }

    pub(crate) fn replay(choices: Vec<usize>) -> Source {
        Source { choices, lacking: None, used: 0, rng: None, depth: 0 }
    }

    /// The choices that were used.
    pub(crate) fn finish(mut self) -> Vec<usize> {
        self.choices.truncate(self.used);
        self.choices
    }

    /// A number below `bound`, which is positive.
    pub(crate) fn pick(&mut self, bound: usize) -> usize {
        if self.used == self.choices.len() {
            self.choices.push(self.rng.as_mut().map_or(0, |rng| rng.below(bound)));
        }
        self.choices[self.used] = self.choices[self.used].min(bound - 1);
        self.used += 1;
        self.choices[self.used - 1]
    }

    pub fn choose<T>(&mut self, mut items: Vec<T>) -> Option<T> {
        (!items.is_empty()).then(|| items.swap_remove(self.pick(items.len())))
    }

    /// Mostly very small, so that equal values meet.
    pub(super) fn integer(&mut self) -> i128 {
        match self.pick(13) {
            0..=7 => self.pick(3) as i128,
            8 => self.pick(12) as i128,
            9 => self.pick(128) as i128,
            10 => self.pick(2000) as i128,
            11 => (self.pick(1 << 16) as i128) << self.pick(16),
            _ => -(self.pick(4) as i128),
        }
    }

    pub(super) fn items<T, C: FromIterator<T>>(&mut self, draw: fn(&mut Source) -> Option<T>) -> Option<C> {
        let count = if self.depth > 2 * LEAF_DEPTH { 0 } else { self.pick(4) };
        (0..count).map(|_| draw(self)).collect()
    }

    /// Picks a variant, the leaves first, and lets `fields` draw it.
    pub fn variant<T>(&mut self, variants: &[Variant], fields: &[fn(&mut Source) -> Option<T>]) -> Option<T> {
        let (mut order, others): (Vec<_>, Vec<_>) = (0..variants.len()).partition(|&at| variants[at].is_leaf);
        if self.depth < LEAF_DEPTH || order.is_empty() {
            order.extend(others);
        }
        if order.is_empty() || self.depth > MAX_DEPTH {
            return None;
        }
        let chosen = order[self.pick(order.len())];
        self.depth += 1;
        let value = fields[chosen](self);
        self.depth -= 1;
        value
    }
}
