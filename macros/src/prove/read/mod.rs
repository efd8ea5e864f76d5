//! Reads Rust code as functions with clauses, where its meaning is certain.
//!
//! | File | Job |
//! |---|---|
//! | `types` | the exact Rust types that code is read at |
//! | `items`, this one | the macro's own functions, and escapes |
//! | `walk`, `expression`, `block`, `pattern`, `operator`, `call`, `foreign`, `method`, `closure`, `collection`, `mutation` | syntax to [`Code`](code::Code), with types checked and names resolved |
//! | `library` | what integers, orders, maps and sets do |
//! | `lower` | `Code` to clauses, one for each path through it |
//! | `shared` | one function for equal code that is not read |
//! | `termination` | that recursion ends, or the clauses could contradict each other |
//!
//! A macro cannot resolve names. So each time the reader takes one for what it usually is, it notes an
//! [`Assumption`], which generated code has the compiler confirm. On a path that comes to something that is not read,
//! the result is an unknown function of all the arguments.

mod assumption;
mod block;
mod call;
mod closure;
mod code;
mod collection;
mod expression;
mod foreign;
mod items;
mod library;
mod lower;
mod method;
mod mutation;
mod operator;
mod pattern;
mod shared;
mod termination;
mod types;
mod walk;

pub use assumption::{Assumption, Expected, Receiver};
pub use types::{Collection, Ty};

use super::logic::{Definition, FunctionId, Functions, Inhabited, Origin};
use crate::curry::Language;
use crate::language::{
    Condition, Curried, EscapeId, Expr, Head, Notation, Premise, Scope, Signature, Sort, Var,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use walk::{Expect, Walk};

#[derive(Default)]
pub struct Reading {
    pub functions: Functions,
    assumptions: FxHashMap<FunctionId, Vec<Assumption>>,
    /// For an escape that was read, the types that its variables were taken to have.
    variables: FxHashMap<FunctionId, Vec<Ty>>,
}

/// What the compiler must confirm of the code that verdicts rest on.
#[derive(Default)]
pub struct Confirmations {
    pub assumptions: Vec<Assumption>,
    /// By the meaning of an escape, the types of the variables that it reads.
    pub variables: FxHashMap<Rc<str>, Vec<Ty>>,
}

impl Reading {
    /// For functions whose clauses were `used` in a proof, and for those that a counterexample may have `run`.
    pub fn confirmations(
        &self,
        signature: &Signature,
        used: &[FunctionId],
        run: Option<&[FunctionId]>,
    ) -> Confirmations {
        let recurses = |id: FunctionId| {
            matches!(self.functions[id].definition, Definition::Clauses { decreasing: Some(_), .. })
        };
        let mut all = self.functions.reached(used, recurses);
        let mut confirmations = Confirmations::default();
        for ((meaning, _), id) in self.functions.of_escapes.iter().filter(|(_, id)| all.contains(id)) {
            confirmations
                .variables
                .extend(self.variables.get(id).map(|types| (meaning.clone(), types.clone())));
        }
        if let Some(run) = run {
            all.extend(self.functions.reached(run, |_| true));
            types::of_collections(signature, &mut confirmations.assumptions);
        }
        all.sort_by_key(|id| id.0);
        all.dedup();
        confirmations
            .assumptions
            .extend(all.iter().filter_map(|id| self.assumptions.get(id)).flatten().cloned());
        confirmations
    }
}

struct Reader<'a> {
    signature: &'a Signature,
    inhabited: Inhabited,
    reading: Reading,
    items: Vec<items::Own<'a>>,
    /// The functions of Rust's own and those from outside the macro, by name and types.
    library: FxHashMap<String, FunctionId>,
    /// The types of what the escapes so far return.
    results: FxHashMap<FunctionId, Ty>,
}

pub fn read(language: &Language) -> Reading {
    let (signature, items) = (&language.signature, items::collect(language));
    let (reading, library, results) = Default::default();
    let mut reader =
        Reader { signature, inhabited: Inhabited::at_best(signature), reading, items, library, results };
    let claims: Vec<_> = language.claims().filter(|claim| !claim.tested).collect();
    let claims = claims.iter().map(|claim| (claim.scope, &claim.conditions[..]));
    let silent = language.silent.iter().map(|silent| (&silent.scope, &[][..]));
    let bodies: Vec<_> =
        language.bodies().map(|it| (it.scope, it.premises)).chain(claims).chain(silent).collect();
    bodies.iter().for_each(|&(scope, premises)| reader.escapes(scope, premises));
    reader.read_called_items();
    termination::check(&mut reader.reading.functions);
    reader.share_identical_code(&bodies);
    reader.reading
}

fn is_for(premises: &[Premise<Curried>], index: usize) -> bool {
    premises.iter().any(|it| matches!(it.condition, Condition::For(_, id) if id.0 == index))
}

impl Reader<'_> {
    /// Gives each escape of a rule or law its function. One that gives a variable its type goes before those that read it.
    fn escapes(&mut self, scope: &Scope, premises: &[Premise<Curried>]) {
        let mut inferred: FxHashMap<Var, Ty> = FxHashMap::default();
        let mut pending: Vec<usize> = (0..scope.escapes.len()).collect();
        while !pending.is_empty() {
            let is_typed = |var: Var| scope.variable(var).sort.is_complete() || inferred.contains_key(&var);
            let next =
                pending.iter().position(|&at| scope.escapes[at].reads.iter().all(|read| is_typed(read.var)));
            let index = pending.remove(next.unwrap_or(0));
            let id = self.escape(scope, EscapeId(index), is_for(premises, index), &inferred);
            let Some(result) = self.results.get(&id) else { continue };
            for premise in premises {
                match &premise.condition {
                    Condition::Let(pattern, code) | Condition::For(pattern, code) if code.0 == index => {
                        infer(pattern, result, &mut inferred);
                    }
                    _ => {}
                }
            }
            for premise in premises {
                if let Condition::Equal(Expr::Var(var), pattern) | Condition::Equal(pattern, Expr::Var(var)) =
                    &premise.condition
                    && let Some(ty) = inferred.get(var).cloned()
                {
                    infer(pattern, &ty, &mut inferred);
                }
            }
        }
    }

    fn escape(
        &mut self,
        scope: &Scope,
        at: EscapeId,
        is_for: bool,
        inferred: &FxHashMap<Var, Ty>,
    ) -> FunctionId {
        let (escape, functions) = (scope.escape(at), &mut self.reading.functions);
        if let Some(&known) = functions.of_escapes.get(&(escape.meaning.clone(), is_for)) {
            return known;
        }
        let text = Notation::new(self.signature, scope).expr(&Expr::Rust(at));
        let parameters = escape.reads.iter().map(|read| scope.variable(read.var).name.clone()).collect();
        let (origin, result) = match is_for {
            true => (Origin::Items { text: text.clone(), parameters }, Sort::Bool),
            false => (Origin::Code { text: text.clone(), parameters }, escape.sort.clone()),
        };
        let id = functions.add(origin, result, Definition::Unknown(None));
        functions.of_escapes.insert((escape.meaning.clone(), is_for), id);
        if escape.is_body_of_call() {
            return id;
        }

        let mut walk = Walk::new(self, id, None, format!("`{text}`"));
        let typed = |walk: &mut Walk, var: Var| {
            Some(&scope.variable(var).sort)
                .filter(|it| it.is_complete())
                .map_or(inferred.get(&var).cloned(), |it| walk.ty_of_sort(it))
        };
        let types: Option<Vec<Ty>> = escape.reads.iter().map(|read| typed(&mut walk, read.var)).collect();
        let (Some(types), Some(statements)) =
            (types, escape.code.tree.as_deref().filter(|_| !escape.code.has_attribute()))
        else {
            return id;
        };
        for (read, ty) in escape.reads.iter().zip(&types) {
            walk.parameter(&read.ident, Ty::Ref(ty.clone().into()));
        }
        let declared = walk.ty_of_sort(&escape.sort);
        walk.returns = declared.clone();
        let read = match is_for {
            true => walk.range(statements, declared, &escape.meaning),
            false => walk
                .block(statements, &declared.map_or(Expect::Any, Expect::Exactly))
                .and_then(|it| walk.result(it)),
        };
        match read {
            Ok(body) => {
                walk.define(id, &body.code);
                self.reading.variables.insert(id, types);
                self.results.extend(Some((id, body.ty)).filter(|(_, ty)| ty.is_exact()));
            }
            // What is most of the escape needs no word beside the escape itself.
            Err(unread) => {
                let reason = (2 * unread.text.len() + 4 < text.len()).then(|| unread.sentence(&walk.place));
                self.reading.functions[id].definition = Definition::Unknown(reason);
            }
        }
        id
    }
}

/// Gives the variables of a rule's pattern their types.
fn infer(pattern: &Expr, ty: &Ty, inferred: &mut FxHashMap<Var, Ty>) {
    match (pattern, ty) {
        (Expr::Var(var), _) => _ = inferred.entry(*var).or_insert_with(|| ty.clone()),
        (Expr::App(Head::Some, parts), Ty::Option(inner)) => infer(&parts[0], inner, inferred),
        (Expr::App(Head::Tuple, parts), Ty::Tuple(types)) => {
            parts.iter().zip(types).for_each(|(part, ty)| infer(part, ty, inferred))
        }
        _ => {}
    }
}
