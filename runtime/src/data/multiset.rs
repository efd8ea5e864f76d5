//! A persistent multiset.

use crate::base::rng::Rng;
use im::OrdMap;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

/// A finite multiset, kept in order. Cloning and hashing take constant time and a change logarithmic time.
///
/// ```
/// use tss::Multiset;
///
/// let mut tuples = Multiset::from([2, 1, 2]);
/// assert!(tuples.remove(&2));
/// tuples.insert(1);
/// assert_eq!((tuples.count(&1), tuples.to_string()), (2, "[1, 1, 2]".to_owned()));
/// ```
#[derive(Clone)]
pub struct Multiset<T> {
    /// No count is zero.
    counts: OrdMap<T, usize>,
    len: usize,
    /// The sum of the hashes of the elements, so that hashing a large store takes constant time.
    digest: u64,
}

impl<T> Multiset<T> {
    /// The empty multiset.
    pub fn new() -> Self {
        Multiset { counts: OrdMap::new(), len: 0, digest: 0 }
    }

    /// The number of elements, with repeats.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no element.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl<T: Ord> Multiset<T> {
    /// How many copies of `item` it has.
    pub fn count(&self, item: &T) -> usize {
        self.counts.get(item).copied().unwrap_or(0)
    }

    /// Whether it has a copy of `item`.
    pub fn contains(&self, item: &T) -> bool {
        self.counts.contains_key(item)
    }

    /// The elements in order, with repeats.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.counts().flat_map(|(item, count)| std::iter::repeat_n(item, count))
    }

    /// Each distinct element in order, with its number of copies.
    pub fn counts(&self) -> impl DoubleEndedIterator<Item = (&T, usize)> {
        self.counts.iter().map(|(item, &count)| (item, count))
    }
}

impl<T: Ord + Clone + Hash> Multiset<T> {
    /// Adds one copy of `item`.
    pub fn insert(&mut self, item: T) {
        let count = self.count(&item);
        self.digest = self.digest.wrapping_add(digest(&item));
        self.counts.insert(item, count + 1);
        self.len += 1;
    }

    /// Takes one copy of `item` away, and says whether there was one.
    pub fn remove(&mut self, item: &T) -> bool {
        match self.count(item) {
            0 => return false,
            1 => self.counts.remove(item),
            count => self.counts.insert(item.clone(), count - 1),
        };
        self.len -= 1;
        self.digest = self.digest.wrapping_sub(digest(item));
        true
    }

    /// Adds so many copies of `item`, or takes them away, and gives its count before. There must be enough.
    pub(crate) fn shift(&mut self, item: &T, by: isize) -> usize {
        self.len = self.len.wrapping_add_signed(by);
        self.digest = self.digest.wrapping_add(digest(item).wrapping_mul(by as i64 as u64));
        let Some(count) = self.counts.get_mut(item) else {
            self.counts.insert(item.clone(), by.unsigned_abs());
            return 0;
        };
        let before = std::mem::replace(count, count.wrapping_add_signed(by));
        if *count == 0 {
            self.counts.remove(item);
        }
        before
    }

    /// A copy with one more `item`.
    #[must_use]
    pub fn with(&self, item: T) -> Self {
        let mut larger = self.clone();
        larger.insert(item);
        larger
    }

    /// A copy with one `item` fewer, if there is one to take.
    pub fn without(&self, item: &T) -> Option<Self> {
        let mut smaller = self.clone();
        smaller.remove(item).then_some(smaller)
    }

    /// The elements of both.
    #[must_use]
    pub fn sum(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.extend(other.iter().cloned());
        sum
    }

    /// What is left when all of `part` is taken away, if it is all there.
    pub fn checked_sub(&self, part: &Self) -> Option<Self> {
        let mut rest = self.clone();
        part.iter().all(|item| rest.remove(item)).then_some(rest)
    }
}

impl<T> Default for Multiset<T> {
    fn default() -> Self {
        Multiset::new()
    }
}

impl<T: Ord + Clone + Hash> Extend<T> for Multiset<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.insert(item));
    }
}

impl<T: Ord + Clone + Hash> FromIterator<T> for Multiset<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut multiset = Multiset::new();
        multiset.extend(items);
        multiset
    }
}

impl<T: Ord + Clone + Hash, const N: usize> From<[T; N]> for Multiset<T> {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<'a, T: Ord> IntoIterator for &'a Multiset<T> {
    type Item = &'a T;
    type IntoIter = Box<dyn Iterator<Item = &'a T> + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl<T: Ord> PartialEq for Multiset<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.len, self.digest) == (other.len, other.digest) && self.cmp(other).is_eq()
    }
}

impl<T: Ord> Eq for Multiset<T> {}

/// As the sorted lists of their elements compare.
impl<T: Ord> Ord for Multiset<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.counts.ptr_eq(&other.counts) {
            return Ordering::Equal;
        }
        let mut passed = 0;
        for ((a, many), (b, as_many)) in self.counts().zip(other.counts()) {
            passed += many.min(as_many);
            match (a.cmp(b), many.cmp(&as_many)) {
                (Ordering::Equal, Ordering::Equal) => {}
                // The one with fewer copies either ends here or goes on with a greater element.
                (Ordering::Equal, order)
                    if passed == self.len.min(other.len) && order == self.len.cmp(&other.len) =>
                {
                    return order;
                }
                (Ordering::Equal, order) => return order.reverse(),
                (order, _) => return order,
            }
        }
        self.len.cmp(&other.len)
    }
}

impl<T: Ord> PartialOrd for Multiset<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Hash for Multiset<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest);
    }
}

/// Mixed well, since sums of merely linear hashes would collide.
fn digest<T: Hash>(item: &T) -> u64 {
    Rng(FxBuildHasher.hash_one(item)).next()
}

impl<T: Ord + fmt::Debug> fmt::Debug for Multiset<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[test]
fn behaves_as_a_sorted_list() {
    let mut rng = Rng(1);
    let mut draw = || {
        let mut list: Vec<usize> = (0..rng.below(6)).map(|_| rng.below(3)).collect();
        let multiset: Multiset<_> = list.iter().copied().collect();
        list.sort();
        (list, multiset)
    };
    for _ in 0..5000 {
        let ((a, left), (b, right)) = (draw(), draw());
        assert!(left.iter().eq(&a) && left.len() == a.len());
        assert_eq!((left.cmp(&right), left == right), (a.cmp(&b), a == b), "{a:?} {b:?}");
        assert_eq!(left.sum(&right).checked_sub(&right), Some(left.clone()));
        assert_eq!(
            left.checked_sub(&right).is_some(),
            (0..3).all(|item| left.count(&item) >= right.count(&item))
        );
    }
}
