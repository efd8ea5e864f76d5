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

    /// How many derivations one of the `items` counts for: none if an earlier one is equal to it.
    fn ways(&self, _item: &Self::Item) -> f64 {
        1.0
    }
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
    ($($collection:ty $(, $length:ident)?: $may_repeat:literal;)*) => {$(
        impl<T: Ord $(, const $length: usize)?> Collection for $collection {
            type Item = T;

            fn has(&self, item: &T) -> bool {
                self.contains(item)
            }

            fn items(&self) -> impl Iterator<Item = &T> {
                self.iter()
            }

            fn ways(&self, item: &T) -> f64 {
                let mut earlier = self.iter().take_while(|&other| !std::ptr::eq(other, item));
                if $may_repeat && earlier.any(|other| other == item) { 0.0 } else { 1.0 }
            }
        }
    )*};
}

collections! {
    BTreeSet<T>: false;
    OrdSet<T>: false;
    VecDeque<T>: true;
    Vec<T>: true;
    [T]: true;
    [T; N], N: true;
}
