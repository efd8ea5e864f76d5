//! The argument of a process constructor.

use super::tall::Walks;
use crate::base::stack::grow;
use crate::language::Language;
use crate::process::Process;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// A shared subterm: what an argument declared as `Term` is in the generated enum.
///
/// It dereferences to the term, so a `&Sub<Term>` from a `match` can be used as a `&Term`. Cloning and
/// hashing take constant time, and no operation overflows the stack however deep the term is.
#[derive(Clone)]
pub struct Sub<T>(
    /// `None` is a hole. The runtime uses terms with holes as contexts and never hands one out.
    Option<Arc<Node<T>>>,
);

struct Node<T> {
    term: T,
    hash: u64,
    height: u32,
    #[cfg(target_family = "wasm")]
    walks: Walks<T>,
}

impl<T> Node<T> {
    /// The ways to walk it, if recursion will not do.
    #[inline]
    fn tall(&self) -> Option<&Walks<T>> {
        #[cfg(target_family = "wasm")]
        if self.height > crate::base::stack::MAX_DEPTH {
            return Some(&self.walks);
        }
        None
    }
}

impl<P: Process> From<P> for Sub<P> {
    fn from(term: P) -> Sub<P> {
        Sub::with_digest(digest(&term), term)
    }
}

/// The hash that a `Sub` keeps of its term.
#[inline]
pub(crate) fn digest<P: Process>(term: &P) -> u64 {
    FxBuildHasher.hash_one(term)
}

impl<P: Process> Sub<P> {
    pub(crate) fn with_digest(hash: u64, term: P) -> Sub<P> {
        let height = args(&term).map(Sub::height).max().unwrap_or(0).saturating_add(1);
        Sub(Some(Arc::new(Node {
            hash,
            height,
            term,
            #[cfg(target_family = "wasm")]
            walks: Walks::new(),
        })))
    }

    /// The term, if nothing else shares it.
    pub(super) fn into_unshared(mut self) -> Option<P> {
        self.0.take().and_then(Arc::into_inner).map(|node| node.term)
    }
}

/// The process arguments of a term, from left to right.
pub(crate) fn args<P: Process>(term: &P) -> impl Iterator<Item = &Sub<P>> {
    (0..).map_while(|index| P::Language::arg(term, index))
}

/// A term with the operator and data of `head` over other arguments. Those that are missing are holes.
pub(crate) fn with_args<P: Process>(head: &P, args: impl IntoIterator<Item = Sub<P>>) -> P {
    let mut args = args.into_iter();
    P::Language::with_args(head, &mut || args.next().unwrap_or(Sub::HOLE))
}

impl<T> Sub<T> {
    pub(crate) const HOLE: Sub<T> = Sub(None);

    pub(crate) fn is_hole(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn height(&self) -> u32 {
        self.0.as_ref().map_or(0, |node| node.height)
    }

    #[inline]
    pub(crate) fn digest(&self) -> u64 {
        self.0.as_ref().map_or(0, |node| node.hash)
    }

    /// Whether it is too tall to walk by recursion.
    #[inline]
    pub(crate) fn is_tall(&self) -> bool {
        self.0.as_ref().is_some_and(|node| node.tall().is_some())
    }

    /// What one node takes, without its arguments and without the heap of its data.
    pub(crate) const BYTES: usize = size_of::<Node<T>>() + 32;

    /// The same for the same allocation.
    pub(crate) fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |node| Arc::as_ptr(node).addr())
    }

    /// Whether both are the same allocation.
    pub(crate) fn is(&self, other: &Sub<T>) -> bool {
        self.address() == other.address()
    }
}

impl<T> Deref for Sub<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.as_ref().expect("a context is never read through its hole").term
    }
}

impl<T> AsRef<T> for Sub<T> {
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T> Drop for Sub<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(node) = self.0.take().and_then(Arc::into_inner) {
            match node.tall() {
                Some(walks) => (walks.release)(node.term),
                None => grow(|| drop(node)),
            }
        }
    }
}

impl<T: PartialEq> PartialEq for Sub<T> {
    #[inline]
    fn eq(&self, other: &Sub<T>) -> bool {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => {
                let by_parts = || match a.tall() {
                    Some(walks) => (walks.compare)(&a.term, &b.term).is_eq(),
                    None => grow(|| a.term == b.term),
                };
                Arc::ptr_eq(a, b) || a.hash == b.hash && by_parts()
            }
            (a, b) => a.is_none() && b.is_none(),
        }
    }
}

impl<T: Eq> Eq for Sub<T> {}

impl<T: Ord> Ord for Sub<T> {
    fn cmp(&self, other: &Sub<T>) -> Ordering {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => match a.tall() {
                Some(walks) => (walks.compare)(&a.term, &b.term),
                None => grow(|| a.term.cmp(&b.term)),
            },
            (a, b) => a.is_some().cmp(&b.is_some()),
        }
    }
}

impl<T: Ord> PartialOrd for Sub<T> {
    fn partial_cmp(&self, other: &Sub<T>) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Hash for Sub<T> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest());
    }
}

impl<T: fmt::Debug> fmt::Debug for Sub<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(walks) = self.0.as_ref().and_then(|node| node.tall()) {
            return (walks.print)(self, f);
        }
        // Indenting takes time and stack for every level, so `{:#?}` prints a tall term on one line.
        grow(|| if f.alternate() && self.height() > 32 { write!(f, "{:?}", **self) } else { (**self).fmt(f) })
    }
}

impl<T: fmt::Display> fmt::Display for Sub<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
