//! Closed terms and values, as far as the macro can know them.

use crate::language::{Expr, Head, Notation, Scope, Signature, Sort};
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

#[derive(Clone)]
struct Entry {
    shape: Shape,
    clarity: Clarity,
    size: usize,
}

#[derive(Clone)]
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

    /// Whether the value is certain to be one of the sort. A failed proof may suggest a number for a type that only
    /// converts to one.
    pub fn fits(&self, value: Value, sort: &Sort, signature: &Signature) -> bool {
        let fits = |part: &Value, sort: &Sort| self.fits(*part, sort, signature);
        match (self.shape(value), sort) {
            (Shape::Any(_), _) | (_, Sort::Unknown) => true,
            (Shape::App(Head::Str(_), _), Sort::Opaque(_)) => {
                signature.type_name(sort).rsplit("::").next() == Some("Name")
            }
            (Shape::Bag(items), Sort::Opaque(_)) => signature.collection(sort).is_some_and(|collection| {
                let key = |item: &Value| match self.shape(*item) {
                    Shape::App(_, pair) if collection.is_map => pair[0],
                    _ => *item,
                };
                items.iter().all(|item| fits(item, &collection.element))
                    && (0..items.len()).all(|at| {
                        items[..at].iter().all(|it| self.equal(key(it), key(&items[at])) == Truth::No)
                    })
            }),
            (_, Sort::Opaque(_)) | (Shape::Unknown, _) => false,
            (Shape::App(Head::Int(number), _), Sort::Int(ty)) => ty.range().contains(number),
            (Shape::App(Head::Variant(id), args), _) => {
                args.iter().zip(&signature.variant(*id).fields).all(|(arg, field)| fits(arg, &field.sort))
            }
            (Shape::App(_, args), _) => args.iter().enumerate().all(|(at, arg)| fits(arg, &sort.part(at))),
            (Shape::Bag(items), _) => items.iter().all(|item| fits(item, &sort.part(0))),
        }
    }

    /// The value as a pattern that matches it alone, if all of it is known.
    pub fn exact(&self, value: Value) -> Option<Expr> {
        let all = |parts: &[Value]| parts.iter().map(|&part| self.exact(part)).collect::<Option<Vec<_>>>();
        match self.shape(value) {
            Shape::App(head, args) => Some(Expr::App(head.clone(), all(args)?.into())),
            Shape::Bag(items) => Some(Expr::bag(all(items)?, Vec::new())),
            Shape::Any(_) | Shape::Unknown => None,
        }
    }

    /// A value of this sort for printing. What rules have no notation for becomes a variable of `scope` that is named for it.
    pub fn to_expr(&self, value: Value, sort: &Sort, signature: &Signature, scope: &mut Scope) -> Expr {
        let name = match (self.shape(value), signature.collection(sort)) {
            (Shape::App(head, args), _) => {
                let sort = |at: usize| {
                    if let Head::Variant(id) = head {
                        signature.variant(*id).fields[at].sort.clone()
                    } else {
                        sort.part(at)
                    }
                };
                let args =
                    args.iter().enumerate().map(|(at, &arg)| self.to_expr(arg, &sort(at), signature, scope));
                return Expr::App(head.clone(), args.collect());
            }
            (Shape::Bag(items), collection) => {
                let element = collection.map_or_else(|| sort.part(0), |it| it.element.clone());
                let mut items: Vec<_> =
                    items.iter().map(|&item| self.to_expr(item, &element, signature, scope)).collect();
                let Some(collection) = collection.filter(|it| it.has_braces) else {
                    return Expr::bag(items, Vec::new());
                };
                items.sort();
                let notation = Notation::new(signature, scope);
                let entry = |item: &Expr| match item {
                    Expr::App(Head::Tuple, pair) if collection.is_map => {
                        format!("{}: {}", notation.expr(&pair[0]), notation.expr(&pair[1]))
                    }
                    _ => notation.expr(item),
                };
                format!("{{{}}}", items.iter().map(entry).collect::<Vec<_>>().join(", "))
            }
            (Shape::Any(sort), _) => format!("<some {}>", signature.type_name(sort)),
            (Shape::Unknown, _) => "<computed>".into(),
        };
        Expr::Var(scope.declare(name, Span::call_site(), Sort::Unknown))
    }
}
