//! The names and sorts of the variables of a proof.
//!
//! Each branch of a proof has its own list and numbers new variables from its end. So the same inferences make
//! the same variables, whatever else was tried in between, and a proof need not spell them out.

use crate::language::{Expr, Sort, Var};
use std::rc::Rc;

pub struct Binder {
    pub name: String,
    pub sort: Sort,
    /// It is the other elements of a collection that may be no multiset.
    pub is_rest_of_list: bool,
}

impl Binder {
    pub fn new(name: &str, sort: Sort) -> Rc<Binder> {
        Rc::new(Binder { name: name.into(), sort, is_rest_of_list: false })
    }
}

/// A list that shares its start with those that it was copied from.
#[derive(Clone, Default)]
pub struct Variables(Option<Rc<Block>>);

struct Block {
    /// The number of the variable of `binders[0]`.
    first: usize,
    binders: Rc<[Rc<Binder>]>,
    earlier: Variables,
}

impl Variables {
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |block| block.first + block.binders.len())
    }

    /// Adds a variable for each binder, and returns the number of the first.
    pub fn extend(&mut self, binders: Rc<[Rc<Binder>]>) -> usize {
        let first = self.len();
        self.0 = Some(Rc::new(Block { first, binders, earlier: self.clone() }));
        first
    }

    pub fn fresh(&mut self, name: &str, sort: Sort) -> Var {
        Var(self.extend(Rc::new([Binder::new(name, sort)])))
    }

    /// A new variable like each of these, as a substitution.
    pub fn copies(&mut self, vars: &[Var]) -> Vec<(Var, Expr)> {
        let first = self.extend(vars.iter().map(|&var| self.binder(var).clone()).collect());
        vars.iter().enumerate().map(|(at, &var)| (var, Expr::Var(Var(first + at)))).collect()
    }

    pub fn binder(&self, var: Var) -> &Rc<Binder> {
        let mut list = self;
        while let Some(block) = &list.0 {
            if var.0 >= block.first {
                return &block.binders[var.0 - block.first];
            }
            list = &block.earlier;
        }
        unreachable!("the first block starts at 0")
    }

    pub fn all(&self) -> Vec<Rc<Binder>> {
        let blocks: Vec<_> =
            std::iter::successors(self.0.as_ref(), |block| block.earlier.0.as_ref()).collect();
        blocks.into_iter().rev().flat_map(|block| block.binders.iter().cloned()).collect()
    }

    pub fn sort(&self, var: Var) -> &Sort {
        &self.binder(var).sort
    }
}

impl Drop for Block {
    /// Without recursion, as a list can be long.
    fn drop(&mut self) {
        let mut next = self.earlier.0.take();
        while let Some(mut block) = next.and_then(Rc::into_inner) {
            next = block.earlier.0.take();
        }
    }
}
