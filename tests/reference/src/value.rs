//! Closed terms and data, as one kind of tree.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// What a node of a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Head {
    Int(i64),
    Bool(bool),
    Tuple,
    /// The arguments are the elements, sorted.
    Multiset,
    /// An index into the constructors of the signature, which are in declaration order.
    Variant(usize),
}

/// A closed term or datum. Values of one type are ordered as `#[derive(Ord)]` would order them.
#[derive(Clone, PartialEq, Eq)]
pub struct Value(Arc<Node>);

#[derive(PartialEq, Eq)]
struct Node {
    hash: u64,
    size: usize,
    head: Head,
    args: Vec<Value>,
}

impl Value {
    pub(crate) fn new(head: Head, mut args: Vec<Value>) -> Self {
        if head == Head::Multiset {
            args.sort();
        }
        let mut hasher = DefaultHasher::new();
        (head, &args).hash(&mut hasher);
        let size = args.iter().map(Value::size).fold(1, usize::saturating_add);
        Value(Arc::new(Node { hash: hasher.finish(), size, head, args }))
    }

    pub(crate) fn leaf(head: Head) -> Self {
        Value::new(head, Vec::new())
    }

    pub(crate) fn head(&self) -> Head {
        self.0.head
    }

    pub(crate) fn args(&self) -> &[Value] {
        &self.0.args
    }

    /// The number of nodes.
    pub(crate) fn size(&self) -> usize {
        self.0.size
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            (self.head(), self.args()).cmp(&(other.head(), other.args()))
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?}", self.head())?;
        if self.args().is_empty() { Ok(()) } else { write!(f, "{:?}", self.args()) }
    }
}
