//! Closed terms and values, as far as the macro can know them.

use crate::language::{Expr, Head, Scope, Signature, Sort};
use proc_macro2::Span;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An index into [`Values`]. Equal shapes have equal indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    App(Head, Rc<[Value]>),
    /// Sorted by index.
    Bag(Rc<[Value]>),
    /// Some value of a type that the macro cannot see into, the same one wherever it stands.
    Any(Sort),
    /// Whatever Rust code returned. Two of these need not be equal.
    Unknown,
}

/// Three-valued truth, ordered so that `min` is "and".
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

/// The least known part of a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Clarity {
    Unknown,
    Any,
    Exact,
}

struct Entry {
    shape: Shape,
    clarity: Clarity,
    size: usize,
}

pub struct Values {
    entries: Vec<Entry>,
    index: FxHashMap<Shape, Value>,
}

impl Value {
    pub const UNKNOWN: Value = Value(0);
}

impl Values {
    pub fn new() -> Values {
        let mut values = Values { entries: Vec::new(), index: FxHashMap::default() };
        values.make(Shape::Unknown);
        values
    }

    pub fn make(&mut self, shape: Shape) -> Value {
        if let Some(&known) = self.index.get(&shape) {
            return known;
        }
        let (mut clarity, mut size) = (Clarity::Exact, 1_usize);
        match &shape {
            Shape::App(_, parts) | Shape::Bag(parts) => {
                for part in parts.iter().map(|part| &self.entries[part.0 as usize]) {
                    (clarity, size) = (clarity.min(part.clarity), size.saturating_add(part.size));
                }
            }
            Shape::Any(_) => clarity = Clarity::Any,
            Shape::Unknown => clarity = Clarity::Unknown,
        }
        let value = Value(self.entries.len() as u32);
        self.index.insert(shape.clone(), value);
        self.entries.push(Entry { shape, clarity, size });
        value
    }

    pub fn bag(&mut self, mut items: Vec<Value>) -> Value {
        items.sort();
        self.make(Shape::Bag(items.into()))
    }

    pub fn shape(&self, value: Value) -> &Shape {
        &self.entries[value.0 as usize].shape
    }

    pub fn size(&self, value: Value) -> usize {
        self.entries[value.0 as usize].size
    }

    /// Whether no part of it came from Rust code.
    pub fn is_known(&self, value: Value) -> bool {
        self.entries[value.0 as usize].clarity != Clarity::Unknown
    }

    pub fn equal(&self, a: Value, b: Value) -> Truth {
        let (left, right) = (&self.entries[a.0 as usize], &self.entries[b.0 as usize]);
        if a.0 == b.0 {
            return if self.is_known(a) { Truth::Yes } else { Truth::Maybe };
        }
        match (&left.shape, &right.shape) {
            _ if matches!((left.clarity, right.clarity), (Clarity::Exact, Clarity::Exact)) => Truth::No,
            (Shape::App(head, _), Shape::App(other, _)) if head != other => Truth::No,
            (Shape::App(_, args), Shape::App(_, others)) => {
                args.iter().zip(others.iter()).map(|(&a, &b)| self.equal(a, b)).fold(Truth::Maybe, Truth::min)
            }
            (Shape::Bag(items), Shape::Bag(others)) if items.len() != others.len() => Truth::No,
            _ => Truth::Maybe,
        }
    }

    /// The value for printing. What is not known becomes a variable of `scope` that is named for it.
    pub fn to_expr(&self, value: Value, signature: &Signature, scope: &mut Scope) -> Expr {
        let mut all = |parts: &[Value]| {
            parts.iter().map(|&part| self.to_expr(part, signature, scope)).collect::<Vec<_>>()
        };
        let name = match self.shape(value) {
            Shape::App(head, args) => return Expr::App(head.clone(), all(args).into()),
            Shape::Bag(items) => return Expr::bag(all(items), Vec::new()),
            Shape::Any(sort) => format!("<some {}>", signature.type_name(sort)),
            Shape::Unknown => "<computed>".into(),
        };
        Expr::Var(scope.declare(name, Span::call_site(), Sort::Unknown))
    }
}
