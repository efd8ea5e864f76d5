//! Equal code that is not read, in rules that could infer different types for its result.
//!
//! It is one function if it needs no help to find its type, which the compiler can confirm.

use super::{Assumption, Reader, Ty, is_for};
use crate::language::{Condition, Curried, Escape, Expr, Premise, Scope, Sort, Var};
use crate::prove::logic::{Atom, Binder, Clause, Definition, Fact, FunctionId, Query, Symbol};
use std::rc::Rc;

/// Escapes with the same code over variables of the same sorts.
struct Group<'e> {
    reads: Vec<Sort>,
    members: Vec<(FunctionId, &'e Escape)>,
}

impl Reader<'_> {
    pub(super) fn share_identical_code(&mut self, bodies: &[(&Scope, &[Premise<Curried>])]) {
        let mut groups: Vec<Group> = Vec::new();
        for &(scope, premises) in bodies {
            for (index, escape) in scope.escapes.iter().enumerate().filter(|&(at, _)| !is_for(premises, at)) {
                let id = self.reading.functions.of_escapes[&(escape.meaning.clone(), false)];
                let reads: Vec<_> =
                    escape.reads.iter().map(|read| scope.variable(read.var).sort.clone()).collect();
                // Elsewhere Rust may convert the result, and a number takes the type that is wanted of it.
                let is_let = premises
                    .iter()
                    .any(|it| matches!(it.condition, Condition::Let(_, code) if code.0 == index));
                if (is_let || escape.sort.is_complete())
                    && !escape.code.may_have_number()
                    && reads.iter().all(Sort::is_complete)
                    && matches!(self.reading.functions[id].definition, Definition::Unknown(_))
                {
                    let is_like = |other: &Escape| {
                        other.spelling == escape.spelling && other.sort.merge(&escape.sort).is_some()
                    };
                    match groups
                        .iter_mut()
                        .find(|it| it.reads == reads && it.members.iter().all(|(_, other)| is_like(other)))
                    {
                        Some(group) => group.members.push((id, escape)),
                        None => groups.push(Group { reads, members: vec![(id, escape)] }),
                    }
                }
            }
        }
        groups.retain(|group| group.members.iter().any(|(id, _)| *id != group.members[0].0));
        groups.into_iter().for_each(|group| self.share(group));
    }

    /// Defines each member as a call of one new unknown function.
    fn share(&mut self, Group { reads, members }: Group) {
        let functions = &mut self.reading.functions;
        let shared =
            functions.add(functions[members[0].0].origin.clone(), Sort::Unknown, Definition::Unknown(None));
        let binders: Rc<[_]> =
            reads.iter().cloned().chain([Sort::Unknown]).map(|sort| Binder::new("v", sort)).collect();
        let vars: Vec<Var> = (0..binders.len()).map(Var).collect();
        let head: Vec<Expr> = vars.iter().copied().map(Expr::Var).collect();
        for (id, escape) in members {
            let body =
                Query::new(vars.clone(), vec![Fact::Atom(Atom::new(Symbol::Function(shared), head.clone()))]);
            let clauses = vec![Clause::new(None, binders.clone(), head.clone(), body)];
            self.reading.functions[id].definition = Definition::Clauses { clauses, decreasing: None };
            let alone = Assumption::StandsAlone { escape: escape.clone(), reads: reads.clone() };
            self.reading.assumptions.entry(id).or_default().push(alone);
            self.reading.variables.insert(id, reads.iter().cloned().map(Ty::Other).collect());
        }
    }
}
