//! The declarations of a language, and the values of its sorts.

use crate::value::{Head, Value};

/// A type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Sort {
    /// The integers from zero to this maximum.
    Int(i64),
    Bool,
    Tuple(Vec<Sort>),
    Multiset(Box<Sort>),
    /// The declared enum `Term`.
    Term,
    /// Any other declared enum.
    Enum(String),
}

impl Sort {
    pub const UNIT: Sort = Sort::Tuple(Vec::new());

    pub fn declared(name: &str) -> Sort {
        if name == "Term" { Sort::Term } else { Sort::Enum(name.to_owned()) }
    }
}

/// The contents of `#[infix(..)]`.
#[derive(Clone, Debug)]
pub(crate) struct Infix {
    pub symbol: String,
    pub precedence: i64,
    pub right: bool,
}

/// A variant of a declared enum.
#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub name: String,
    pub sort: Sort,
    pub args: Vec<Sort>,
    pub infix: Option<Infix>,
}

impl Constructor {
    /// How many arguments are processes.
    pub fn arity(&self) -> usize {
        self.args.iter().filter(|sort| **sort == Sort::Term).count()
    }
}

/// Everything in a body but its rules and claims.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub constructors: Vec<Constructor>,
    pub store: Option<Sort>,
    pub label: Option<Sort>,
    pub predicates: Vec<String>,
}

impl Signature {
    pub fn store_sort(&self) -> Sort {
        self.store.clone().unwrap_or(Sort::UNIT)
    }

    pub fn label_sort(&self) -> Sort {
        self.label.clone().unwrap_or(Sort::UNIT)
    }

    pub fn variants<'a>(&'a self, sort: &'a Sort) -> impl Iterator<Item = (usize, &'a Constructor)> {
        self.constructors.iter().enumerate().filter(move |(_, constructor)| constructor.sort == *sort)
    }

    /// Every value of a sort, if it is finite.
    pub fn all(&self, sort: &Sort) -> Option<Vec<Value>> {
        self.values(sort, true)
    }

    /// Every value of a sort, with integers up to 2, multisets of up to two elements or of the first three,
    /// and processes without process arguments.
    pub fn sample(&self, sort: &Sort) -> Vec<Value> {
        self.values(sort, false).expect("every sort has a sample")
    }

    fn values(&self, sort: &Sort, all: bool) -> Option<Vec<Value>> {
        let mut values = Vec::new();
        match sort {
            Sort::Int(256..) | Sort::Multiset(_) | Sort::Term if all => return None,
            Sort::Int(max) => {
                values.extend((0..=if all { *max } else { 2 }).map(|n| Value::leaf(Head::Int(n))))
            }
            Sort::Bool => values.extend([false, true].map(|b| Value::leaf(Head::Bool(b)))),
            Sort::Tuple(sorts) => values = self.product(Head::Tuple, sorts, all)?,
            Sort::Multiset(element) => {
                let elements: Vec<_> = self.sample(element).into_iter().take(3).collect();
                let pair = |a: &Value, b: &Value| Value::new(Head::Multiset, vec![a.clone(), b.clone()]);
                values.push(Value::leaf(Head::Multiset));
                for a in &elements {
                    values.push(Value::new(Head::Multiset, vec![a.clone()]));
                    values.extend(elements.iter().map(|b| pair(a, b)));
                }
                values.push(Value::new(Head::Multiset, elements));
                values.sort();
                values.dedup();
            }
            Sort::Term | Sort::Enum(_) => {
                for (index, constructor) in self.variants(sort) {
                    if all || constructor.arity() == 0 {
                        values.extend(self.product(Head::Variant(index), &constructor.args, all)?);
                    }
                }
            }
        }
        Some(values)
    }

    fn product(&self, head: Head, sorts: &[Sort], all: bool) -> Option<Vec<Value>> {
        let mut rows = vec![Vec::new()];
        for sort in sorts {
            let column = self.values(sort, all)?;
            let extend = |row: &[Value], value: &Value| [row, std::slice::from_ref(value)].concat();
            rows = rows.iter().flat_map(|row| column.iter().map(|value| extend(row, value))).collect();
        }
        Some(rows.into_iter().map(|row| Value::new(head, row)).collect())
    }
}
