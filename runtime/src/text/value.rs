//! A closed value of any type with a text form: what a text means, and what a definition takes as an argument.

use super::notation::{Notation, Variant};
use super::program::Callee;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack::grow;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// A value of any of Rust's integer types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Integer {
    Signed(i128),
    /// Above `i128::MAX`.
    Huge(u128),
}

/// The kinds of collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Brackets {
    Tuple,
    List,
    Multiset,
    Set,
    /// Its parts are keys and values in turn.
    Map,
}

/// What a value is, apart from its parts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    Integer(Integer),
    Char(char),
    Name(Arc<str>),
    Variant(&'static Variant),
    Collection(Brackets),
    /// A call of a recursive definition. The parts are its arguments.
    Call(Callee),
    /// In a pattern, `_`.
    Any,
    /// In a pattern, a collection that ends in `..`.
    AtLeast(Brackets),
    /// In a pattern, a value without a text form. Its part is the structure of its `Debug` text.
    Debugged,
}

/// Cloning and hashing take constant time, and no operation overflows the stack.
#[derive(Clone)]
pub struct Value(Arc<Node>);

struct Node {
    form: Form,
    parts: Vec<Value>,
    hash: u64,
    /// The number of its parts at all levels, with itself. A part that is shared counts each time.
    size: usize,
    /// How deep its constructors nest, down to the next process.
    data_depth: usize,
    /// How deep its parts nest.
    height: u32,
    /// It is a pattern that more than one value matches.
    has_wildcard: bool,
}

impl Integer {
    pub(super) fn of<T: TryInto<i128> + TryInto<u128> + Copy>(value: T) -> Integer {
        value
            .try_into()
            .map_or_else(|_| Integer::Huge(value.try_into().unwrap_or(u128::MAX)), Integer::Signed)
    }

    pub(super) fn to<T: TryFrom<i128> + TryFrom<u128>>(self) -> Option<T> {
        match self {
            Integer::Signed(value) => value.try_into().ok(),
            Integer::Huge(value) => value.try_into().ok(),
        }
    }

    /// From an optional sign, and digits with any underscores.
    pub(super) fn parse(text: &str) -> Option<Integer> {
        let digits = text.replace('_', "");
        digits.parse().map(Integer::Signed).or_else(|_| digits.parse().map(Integer::Huge)).ok()
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Integer::Signed(value) => write!(f, "{value}"),
            Integer::Huge(value) => write!(f, "{value}"),
        }
    }
}

impl Brackets {
    pub(super) fn pair(self) -> [&'static str; 2] {
        match self {
            Brackets::Tuple => ["(", ")"],
            Brackets::List | Brackets::Multiset => ["[", "]"],
            Brackets::Set | Brackets::Map => ["{", "}"],
        }
    }

    /// How many parts make one element.
    pub(crate) fn width(self) -> usize {
        if self == Brackets::Map { 2 } else { 1 }
    }

    pub(crate) fn is_ordered(self) -> bool {
        matches!(self, Brackets::Tuple | Brackets::List)
    }
}

impl Value {
    pub fn new(form: Form, parts: Vec<Value>) -> Value {
        Value::nested(form, parts, 0)
    }

    pub(super) fn nested(form: Form, parts: Vec<Value>, data_depth: usize) -> Value {
        let size = parts.iter().fold(1, |size: usize, part| size.saturating_add(part.size()));
        let hash = FxBuildHasher.hash_one((&form, &parts));
        let has_wildcard =
            matches!(form, Form::Any | Form::AtLeast(_)) || parts.iter().any(Value::has_wildcard);
        let height = parts.iter().map(|part| part.0.height.saturating_add(1)).max().unwrap_or(0);
        Value(Arc::new(Node { form, parts, hash, size, data_depth, height, has_wildcard }))
    }

    pub(super) fn integer(value: Integer) -> Value {
        Value::new(Form::Integer(value), Vec::new())
    }

    pub(crate) fn form(&self) -> &Form {
        &self.0.form
    }

    pub(crate) fn parts(&self) -> &[Value] {
        &self.0.parts
    }

    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    pub(super) fn height(&self) -> usize {
        self.0.height as usize
    }

    pub(super) fn data_depth(&self) -> usize {
        self.0.data_depth
    }

    pub(super) fn has_wildcard(&self) -> bool {
        self.0.has_wildcard
    }

    /// What is left without the invisible constructors around it.
    pub(super) fn visible(&self) -> &Value {
        match (self.form(), self.parts()) {
            (Form::Variant(variant), [inner]) if variant.notations.iter().any(Notation::is_invisible) => {
                inner.visible()
            }
            _ => self,
        }
    }

    pub fn part(&self, index: usize) -> Option<&Value> {
        self.parts().get(index)
    }

    /// The place of its constructor in its type.
    pub fn variant(&self) -> Option<usize> {
        if let Form::Variant(variant) = self.form() { Some(variant.index) } else { None }
    }

    pub(super) fn as_integer(&self) -> Option<Integer> {
        if let Form::Integer(value) = self.form() { Some(*value) } else { None }
    }

    /// The Rust value, by the `Text::read` of the type that it was parsed as.
    pub(crate) fn read<T>(&self, read: fn(&Value) -> Option<T>) -> Result<T> {
        read(self).ok_or_else(|| {
            Error::new(ErrorKind::Syntax, "a map has two keys that their type takes for the same")
        })
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.parts.is_empty() {
            grow(|| self.parts.clear());
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.0.hash == other.0.hash && self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.form().cmp(other.form()).then_with(|| grow(|| self.parts().cmp(other.parts())))
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// The address decides only between types, so the order of the values of one type is the same in every run.
impl Ord for Variant {
    fn cmp(&self, other: &Variant) -> Ordering {
        let identity = |it: &Variant| (it.name, it.index, it.lineage.ok_or(std::ptr::from_ref(it)));
        identity(self).cmp(&identity(other))
    }
}

impl PartialOrd for Variant {
    fn partial_cmp(&self, other: &Variant) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Variant {
    fn eq(&self, other: &Variant) -> bool {
        std::ptr::eq(self, other) || self.lineage.is_some() && self.cmp(other).is_eq()
    }
}

impl Eq for Variant {}

impl Hash for Variant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
