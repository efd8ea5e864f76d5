//! Rust code as functions of values.

use super::{Clause, Fact, Symbol};
use crate::language::{Expr, Head, Integer, Scope, Sort};
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub usize);

/// A total function. Where the code would panic, it has some value of which nothing is known.
pub struct Function {
    pub origin: Origin,
    pub result: Sort,
    pub definition: Definition,
}

impl Function {
    pub fn callees(&self) -> Vec<FunctionId> {
        let Definition::Clauses { clauses, .. } = &self.definition else { return Vec::new() };
        let atoms = clauses.iter().flat_map(|clause| &clause.body.facts).filter_map(Fact::as_atom);
        atoms
            .filter_map(|atom| if let Symbol::Function(id) = atom.symbol { Some(id) } else { None })
            .collect()
    }
}

/// What the user knows a function as.
#[derive(Clone)]
pub enum Origin {
    /// Code in braces, or a part of it, with the names that it gives to the arguments.
    Code { text: String, parameters: Vec<String> },
    /// `for v in { … }`. The function says whether its last argument is among the items.
    Items { text: String, parameters: Vec<String> },
    /// Code from outside the macro, over `a0`, `a1` and so on.
    Template { text: String, arity: usize },
    /// A `fn`, a method or a `const`, of the user's or of Rust's.
    Named(String),
}

pub enum Definition {
    /// With a sentence on what was not read, unless that is a whole escape.
    Unknown(Option<String>),
    /// A call is true exactly when a clause gives it. If it recurses, the argument at `decreasing` shrinks.
    Clauses {
        clauses: Vec<Clause>,
        decreasing: Option<usize>,
    },
    Primitive(Primitive),
}

/// An operation on integers of one type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    /// `a < b`.
    Less(Integer),
    /// `(carry, r)`: 1 if the exact result is too great for the type, -1 if it is too small and else 0, and what it wraps to.
    Arithmetic(Integer, Operation),
    /// The same number, from a type whose values it all has.
    Widen { from: Integer, to: Integer },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Add,
    Sub,
    Mul,
}

impl Primitive {
    /// Its result on literals, unless that depends on the width of `usize`.
    pub fn evaluate(self, args: &[i128]) -> Option<Expr> {
        let number = |value| Expr::constant(Head::Int(value));
        match (self, args) {
            (Primitive::Less(_), [a, b]) => Some(Expr::constant(Head::Bool(a < b))),
            (Primitive::Widen { .. }, [a]) => Some(number(*a)),
            (Primitive::Arithmetic(ty, operation), &[a, b]) => {
                // Only a product of two `u64`s can wrap here, and the number of values of a type divides 2^128.
                let (wrapped, bounded) = match operation {
                    Operation::Add => (a + b, a + b),
                    Operation::Sub => (a - b, a - b),
                    Operation::Mul => (a.wrapping_mul(b), a.saturating_mul(b)),
                };
                let (least, most) = ty.portable_range().into_inner();
                let carry = i128::from(bounded > most) - i128::from(bounded < least);
                let rest = wrapped.wrapping_sub(least).rem_euclid(most - least + 1) + least;
                (carry == 0 || !ty.is_pointer_sized())
                    .then(|| Expr::App(Head::Tuple, Rc::new([number(carry), number(rest)])))
            }
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Functions {
    list: Vec<Function>,
    /// By the meaning of an escape, and whether it stands in a `for`.
    pub of_escapes: FxHashMap<(Rc<str>, bool), FunctionId>,
    /// For an escape that is a range, a function that gives its two ends and whether it includes the second.
    pub ends: FxHashMap<Rc<str>, FunctionId>,
}

impl Functions {
    pub fn add(&mut self, origin: Origin, result: Sort, definition: Definition) -> FunctionId {
        self.list.push(Function { origin, result, definition });
        FunctionId(self.list.len() - 1)
    }

    /// These, and the functions that they call in turn, as far as those are `followed`.
    pub fn reached(&self, start: &[FunctionId], is_followed: impl Fn(FunctionId) -> bool) -> Vec<FunctionId> {
        let (mut pending, mut seen) = (start.to_vec(), Vec::new());
        while let Some(id) = pending.pop() {
            if !seen.contains(&id) {
                seen.push(id);
                pending.extend(self[id].callees().into_iter().filter(|&it| is_followed(it)));
            }
        }
        seen
    }

    /// The functions of the escapes of a rule or law.
    pub fn of_scope<'s>(&'s self, scope: &'s Scope) -> impl Iterator<Item = FunctionId> + 's {
        let keys =
            scope.escapes.iter().flat_map(|it| [false, true].map(|is_for| (it.meaning.clone(), is_for)));
        keys.filter_map(|key| self.of_escapes.get(&key).copied())
    }

    pub fn ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.list.len()).map(FunctionId)
    }
}

impl std::ops::Index<FunctionId> for Functions {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.list[id.0]
    }
}

impl std::ops::IndexMut<FunctionId> for Functions {
    fn index_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.list[id.0]
    }
}
