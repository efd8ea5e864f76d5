//! The choices behind a random value. Smaller choices give smaller values, so shrinking the list of
//! choices shrinks the value, whatever its type.
//!
//! A value is bushy and shallow, or has a long *spine* of one or two constructors. A deep term of all
//! constructors at random seldom takes more than a step or two, and a spine of prefixes or sequences does.

use super::Variant;
use crate::base::rng::Rng;
use crate::base::stack::grow;
use crate::language::Info;

/// From this depth on only leaves are drawn, except along a spine.
const LEAF_DEPTH: usize = 3;
const MAX_DEPTH: usize = 12;
const MAX_SPINE: usize = 260;
/// Data goes to the user's code, which no limit stops and which may well be exponential in its depth.
const MAX_DATA_SPINE: usize = 10;

#[doc(hidden)]
pub struct Source {
    choices: Vec<usize>,
    /// A type that was wanted and has no text form to draw by.
    pub(crate) lacking: Option<String>,
    used: usize,
    /// Makes the choices past the end of the list. Without it they are zero.
    rng: Option<Rng>,
    depth: usize,
    /// The integers that the language mentions.
    landmarks: &'static [i128],
    /// The type of the language's processes.
    term: Option<Owner>,
    /// Whether a value may have a spine.
    pub(crate) goes_deep: bool,
    spine: Option<Spine>,
}

/// A type, by its first constructor and their number.
type Owner = (&'static str, usize);

/// The rest of a spine that is being drawn.
#[derive(Clone, Copy)]
struct Spine {
    owner: Owner,
    links: [usize; 2],
    leaves: [usize; 2],
    length: usize,
    /// How many values of its type come before the one that continues it.
    skipped: usize,
}

impl Source {
    pub fn random(seed: u64) -> Source {
        Source { rng: Some(Rng(seed)), ..Source::replay(Vec::new()) }
    }

    pub(crate) fn replay(choices: Vec<usize>) -> Source {
        Source {
            choices,
            lacking: None,
            used: 0,
            rng: None,
            depth: 0,
            landmarks: &[],
            term: None,
            goes_deep: false,
            spine: None,
        }
    }

    pub(crate) fn with(self, language: &Info, goes_deep: bool) -> Source {
        let term = language.operators.first().map(|first| (first.name, language.operators.len()));
        Source { landmarks: language.integers, term, goes_deep, ..self }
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

    /// One of the language's own integers up to `most`, or a neighbour of it.
    fn near_landmark(&mut self, most: i128) -> i128 {
        let landmarks = self.landmarks.iter().copied().filter(|it| (-most..=most).contains(it)).collect();
        self.choose(landmarks).unwrap_or(0) + [0, 1, 0, -1][self.pick(4)]
    }

    /// Mostly very small, so that equal values meet.
    pub(super) fn integer(&mut self) -> i128 {
        match self.pick(17) {
            0..=7 => self.pick(3) as i128,
            8 => self.pick(12) as i128,
            9 => self.pick(128) as i128,
            10..=12 => self.near_landmark(1 << 31),
            13 => self.pick(2000) as i128,
            14 => [127, 128, 255, 256, 32_767, 65_535, -128][self.pick(7)],
            15 => (self.pick(1 << 16) as i128) << self.pick(16),
            _ => -(self.pick(4) as i128),
        }
    }

    pub(super) fn items<T, C: FromIterator<T>>(&mut self, draw: fn(&mut Source) -> Option<T>) -> Option<C> {
        let most = if self.goes_deep && self.depth < 2 && self.spine.is_none() { 10 } else { 4 };
        let count = if self.depth > 2 * LEAF_DEPTH { 0 } else { self.pick(most) };
        self.depth += 1;
        let items = (0..count).map(|_| draw(self)).collect();
        self.depth -= 1;
        items
    }

    /// Picks a variant, and lets `fields` draw it.
    pub fn variant<T>(&mut self, variants: &[Variant], fields: &[fn(&mut Source) -> Option<T>]) -> Option<T> {
        let (leaves, links): (Vec<_>, Vec<_>) = (0..variants.len())
            .filter(|&at| !variants[at].is_call)
            .partition(|&at| variants[at].recursive_fields == 0);
        let owner = (variants.first()?.declared, variants.len());
        let (outer, depth) = (self.spine, self.depth);
        let may_start =
            self.goes_deep && depth < 2 && outer.is_none() && !leaves.is_empty() && !links.is_empty();
        let spine = if may_start && self.pick(3) > 0 {
            Some(self.start_spine(owner, &links, &leaves))
        } else {
            outer
        };
        let chosen = match spine.filter(|spine| spine.owner == owner) {
            Some(spine @ Spine { length: 1.., skipped: 0, .. }) => {
                let link = spine.links[self.pick(2)];
                let skipped = self.pick(variants.get(link)?.recursive_fields.max(1));
                self.spine = Some(Spine { length: spine.length - 1, skipped, ..spine });
                self.depth = LEAF_DEPTH - 1;
                link
            }
            Some(spine) => {
                (self.spine, self.depth) = (None, LEAF_DEPTH - 1);
                spine.leaves[self.pick(2)]
            }
            None if depth > MAX_DEPTH => return None,
            None => {
                self.depth += 1;
                self.choose(if depth < LEAF_DEPTH || leaves.is_empty() {
                    [leaves, links].concat()
                } else {
                    leaves
                })?
            }
        };
        let draw = fields.get(chosen)?;
        let value = grow(|| draw(self));
        self.depth = depth;
        match outer {
            Some(spine) if spine.owner != owner => {}
            // Those after the one that continues the spine are leaves, like those before it.
            _ => self.spine = outer.map(|spine| Spine { skipped: spine.skipped.wrapping_sub(1), ..spine }),
        }
        value
    }

    fn start_spine(&mut self, owner: Owner, links: &[usize], leaves: &[usize]) -> Spine {
        let mut one_or_two = |all: &[usize]| {
            let first = all[self.pick(all.len())];
            [first, if self.pick(3) < 2 { first } else { all[self.pick(all.len())] }]
        };
        let (links, leaves) = (one_or_two(links), one_or_two(leaves));
        let length = match self.pick(4) {
            0 | 1 => 1 + self.pick(12),
            2 => 1 + self.pick(40),
            _ => (self.near_landmark(MAX_SPINE as i128).unsigned_abs() + 2) as usize,
        };
        let length = if self.term == Some(owner) { length } else { length.min(MAX_DATA_SPINE) };
        Spine { owner, links, leaves, length, skipped: 0 }
    }
}
