//! Open terms of any sort, with their variables and Rust escapes.

use super::{Sort, VariantId};
use crate::parse::syntax::Code;
use proc_macro2::{Ident, Span};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EscapeId(pub usize);

/// A free constructor: two values with different heads are different.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Head {
    Variant(VariantId),
    Tuple,
    None,
    Some,
    Bool(bool),
    Int(i128),
    Char(char),
    Str(Rc<str>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expr {
    Var(Var),
    App(Head, Rc<[Expr]>),
    /// The multiset `parts[0] + parts[1] + … + [items]`. No part is itself a `Bag`.
    Bag {
        items: Rc<[Expr]>,
        parts: Rc<[Expr]>,
    },
    Rust(EscapeId),
}

impl Expr {
    pub fn constant(head: Head) -> Expr {
        Expr::App(head, Rc::new([]))
    }

    pub fn apply(variant: VariantId, args: impl Into<Rc<[Expr]>>) -> Expr {
        Expr::App(Head::Variant(variant), args.into())
    }

    /// A multiset in canonical form, so that sums that differ only in order and grouping are equal.
    pub fn bag(mut items: Vec<Expr>, summands: Vec<Expr>) -> Expr {
        let mut parts = Vec::new();
        for summand in summands {
            if let Expr::Bag { items: more, parts: inner } = &summand {
                items.extend_from_slice(more);
                parts.extend_from_slice(inner);
            } else {
                parts.push(summand);
            }
        }
        if items.is_empty() && parts.len() == 1 {
            return parts.remove(0);
        }
        items.sort();
        parts.sort();
        Expr::Bag { items: items.into(), parts: parts.into() }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Expr::Var(var) = self { Some(*var) } else { None }
    }

    pub fn as_variant(&self) -> Option<(VariantId, &[Expr])> {
        if let Expr::App(Head::Variant(id), args) = self { Some((*id, args)) } else { None }
    }

    /// Whether `test` holds of this expression or of any inside it, tried outside in.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        test(self)
            || match self {
                Expr::App(_, args) => Expr::any_of(args, test),
                Expr::Bag { items, parts } => Expr::any_of(items, test) || Expr::any_of(parts, test),
                Expr::Var(_) | Expr::Rust(_) => false,
            }
    }

    pub fn any_of(list: &[Expr], test: &mut impl FnMut(&Expr) -> bool) -> bool {
        // An index loop, because the prover lives here and runs unoptimised.
        let mut i = 0;
        while i < list.len() && !list[i].any(test) {
            i += 1;
        }
        i < list.len()
    }

    pub fn visit(&self, visitor: &mut impl FnMut(&Expr)) {
        self.any(&mut |expr| {
            visitor(expr);
            false
        });
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.any(&mut |expr| matches!(expr, Expr::Var(other) if other.0 == var.0))
    }

    /// Every occurrence of a variable outside escapes.
    pub fn vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.visit(&mut |expr| vars.extend(expr.as_var()));
        vars
    }

    pub fn has_code(&self) -> bool {
        self.any(&mut |expr| matches!(expr, Expr::Rust(_)))
    }

    pub fn repeats_a_variable(&self) -> bool {
        let vars = self.vars();
        (1..vars.len()).any(|at| vars[..at].contains(&vars[at]))
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.visit(&mut |_| size += 1);
        size
    }

    pub fn is_larger_than(&self, limit: usize) -> bool {
        let mut size = 0;
        self.any(&mut |_| {
            size += 1;
            size > limit
        })
    }

    /// Replaces each outermost expression for which `replace` has an answer.
    pub fn replace(&self, replace: &mut impl FnMut(&Expr) -> Option<Expr>) -> Expr {
        self.replaced(replace).unwrap_or_else(|| self.clone())
    }

    /// Replaces the listed variables, all at once.
    pub fn substitute(&self, values: &[(Var, Expr)]) -> Expr {
        self.replace(&mut |expr| {
            let Expr::Var(var) = expr else { return None };
            let mut i = 0;
            while i < values.len() && values[i].0.0 != var.0 {
                i += 1;
            }
            if i < values.len() { Some(values[i].1.clone()) } else { None }
        })
    }

    /// Extends `values` so that substituting them turns this pattern into `term`, if that can be done.
    pub fn matches(&self, term: &Expr, values: &mut Vec<(Var, Expr)>) -> bool {
        let mut all = |patterns: &[Expr], terms: &[Expr]| {
            patterns.len() == terms.len()
                && patterns.iter().zip(terms).all(|(it, term)| it.matches(term, values))
        };
        match (self, term) {
            (Expr::App(head, patterns), Expr::App(other, terms)) => head == other && all(patterns, terms),
            (Expr::Bag { items, parts }, Expr::Bag { items: its_items, parts: its_parts }) => {
                all(items, its_items) && all(parts, its_parts)
            }
            (Expr::Var(var), _) => match values.iter().find(|(known, _)| known == var) {
                Some((_, value)) => value == term,
                None => {
                    values.push((*var, term.clone()));
                    true
                }
            },
            _ => false,
        }
    }

    fn replaced(&self, replace: &mut impl FnMut(&Expr) -> Option<Expr>) -> Option<Expr> {
        if let Some(new) = replace(self) {
            return Some(new);
        }
        match self {
            Expr::App(head, args) => Some(Expr::App(head.clone(), Expr::replaced_in(args, replace)?.into())),
            Expr::Bag { items, parts } => {
                match (Expr::replaced_in(items, replace), Expr::replaced_in(parts, replace)) {
                    (None, None) => None,
                    (new_items, new_parts) => Some(Expr::bag(
                        new_items.unwrap_or_else(|| items.to_vec()),
                        new_parts.unwrap_or_else(|| parts.to_vec()),
                    )),
                }
            }
            Expr::Var(_) | Expr::Rust(_) => None,
        }
    }

    fn replaced_in(list: &[Expr], replace: &mut impl FnMut(&Expr) -> Option<Expr>) -> Option<Vec<Expr>> {
        let mut changed: Option<Vec<Expr>> = None;
        let mut i = 0;
        while i < list.len() {
            if let Some(new) = list[i].replaced(replace) {
                changed.get_or_insert_with(|| list.to_vec())[i] = new;
            }
            i += 1;
        }
        changed
    }
}

/// The variables and escapes of one rule or law.
#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    pub escapes: Vec<Escape>,
    /// Where each integer literal stands.
    pub integers: Vec<(i128, Span)>,
    /// Some literal has a type suffix.
    pub has_suffix: bool,
    /// What `in` says of the elements of collections whose sorts do not.
    pub elements: Vec<(Expr, Sort)>,
}

#[derive(Clone)]
pub struct Variable {
    /// `_` for a wildcard.
    pub name: String,
    pub span: Span,
    pub sort: Sort,
}

/// Rust code, taken as a pure function of the variables that it reads.
#[derive(Clone)]
pub struct Escape {
    pub code: Code,
    pub reads: Vec<Read>,
    /// The names that it binds itself and that `meaning` leaves out. None of them may be a constant.
    pub renamed: Vec<Ident>,
    pub calls_macro: bool,
    pub sort: Sort,
    /// The part of `meaning` that is its code.
    pub spelling: Rc<str>,
    /// Two escapes with the same meaning are the same function of their `reads`, in order.
    pub meaning: Rc<str>,
    /// The variables and escapes whose types Rust infers together with its own, in the order of `meaning`.
    pub entangled: Vec<Expr>,
}

impl Escape {
    /// Whether it is the code that `#[call]` writes for the body of a call.
    pub fn is_body_of_call(&self) -> bool {
        self.reads.len() == 1
            && super::code_text(self.code.block.stream()).replace(' ', "") == "__tss::body(call)"
    }
}

#[derive(Clone)]
pub struct Read {
    pub var: Var,
    /// The name as the escape spells it, with its hygiene.
    pub ident: Ident,
}

impl Scope {
    pub fn variable(&self, var: Var) -> &Variable {
        &self.variables[var.0]
    }

    pub fn escape(&self, id: EscapeId) -> &Escape {
        &self.escapes[id.0]
    }

    pub fn declare(&mut self, name: impl Into<String>, span: Span, sort: Sort) -> Var {
        self.variables.push(Variable { name: name.into(), span, sort });
        Var(self.variables.len() - 1)
    }

    pub fn span_of_integer(&self, value: i128) -> Option<Span> {
        self.integers.iter().find(|(other, _)| *other == value).map(|(_, span)| *span)
    }

    pub fn elements_of(&self, collection: &Expr) -> impl Iterator<Item = &Sort> {
        self.elements.iter().filter(move |(it, _)| it == collection).map(|(_, sort)| sort)
    }

    pub fn is_process(&self, var: Var) -> bool {
        self.variable(var).sort == Sort::Process
    }

    /// The variables needed to build `expr`: its own and those that its escapes read.
    pub fn needs(&self, expr: &Expr) -> Vec<Var> {
        let mut vars = Vec::new();
        expr.visit(&mut |expr| match expr {
            Expr::Var(var) => vars.push(*var),
            Expr::Rust(id) => vars.extend(self.escape(*id).reads.iter().map(|read| read.var)),
            _ => {}
        });
        vars
    }
}
