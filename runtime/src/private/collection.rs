//! What `in` and `not in` can look into.

use crate::data::Multiset;
use im::OrdSet;
use std::collections::{BTreeSet, VecDeque};

pub trait Collection {
    type Item;

    /// Generated code calls this as a method, which looks through pointers. For any other
    /// type the compiler's error shows the name.
    fn as_multiset_or_set_or_list(&self) -> &Self {
        self
    }

    fn has(&self, item: &Self::Item) -> bool;
    fn items(&self) -> impl Iterator<Item = &Self::Item>;
}

/// Makes a collection a multiset if nothing has told its type, as with `….collect()`. The compiler tries
/// the type's own method before that of [`OtherOperand`].
pub struct Operand<'a, C: ?Sized>(pub &'a C);

impl<T: Ord> Operand<'_, Multiset<T>> {
    pub fn prefer_multiset(self) {}
}

pub trait OtherOperand: Sized {
    fn prefer_multiset(self) {}
}

impl<C: ?Sized> OtherOperand for Operand<'_, C> {}

impl<T: Ord> Collection for Multiset<T> {
    type Item = T;

    fn has(&self, item: &T) -> bool {
        self.contains(item)
    }

    fn items(&self) -> impl Iterator<Item = &T> {
        self.counts().map(|(item, _)| item)
    }
}

macro_rules! collections {
    ($($collection:ty),*) => {$(
        impl<T: Ord> Collection for $collection {
            type Item = T;

            fn has(&self, item: &T) -> bool {
                self.contains(item)
            }

            fn items(&self) -> impl Iterator<Item = &T> {
                self.iter()
            }
        }
    )*};
}

collections!(BTreeSet<T>, OrdSet<T>, VecDeque<T>, Vec<T>, [T]);

impl<T: Ord, const N: usize> Collection for [T; N] {
    type Item = T;

    fn has(&self, item: &T) -> bool {
        self.contains(item)
    }

    fn items(&self) -> impl Iterator<Item = &T> {
        self.iter()
    }
}
