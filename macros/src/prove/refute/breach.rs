//! Values that certainly meet the premises of an invariant, and certainly not its conclusion.

use super::interpret::{Interpreter, Outcome};
use super::value::Shape;
use super::{Refuter, Template, Value};
use crate::curry::ClosedInvariant;
use crate::language::{Condition, Head, Var};

/// How many ways to meet the premises are tried for one instance.
const MAX_WAYS: usize = 256;

pub struct Breach {
    /// The value of each variable that the invariant quantifies over.
    pub instance: Vec<(Var, Value)>,
    /// If the conclusion is a step, its source and its store with the steps that they do have.
    pub instead: Option<([Value; 2], Vec<Outcome>)>,
}

impl Refuter<'_> {
    pub fn breach(
        &mut self,
        closed: &ClosedInvariant,
        templates: &[Template],
        budget: u64,
    ) -> Option<Breach> {
        let judge =
            |refuter: &mut Refuter, drawn: &[Value], _: &[Value]| refuter.interpreter.breach(closed, drawn);
        let mut trial = self.trial(&closed.invariant.scope, &closed.probe.drawn, budget, &judge);
        let ((mut instance, mut breach), mut left) = (self.hunt(&mut trial, templates, budget)?, budget / 2);
        // The parts that matter are often deep inside, as beneath a choice of two prefixes.
        'shrinking: while left > 0 {
            for at in 0..instance.len() {
                for value in self.pruned(instance[at]) {
                    let mut tried = instance.clone();
                    tried[at] = value;
                    if let Some(found) = (left > 0).then(|| self.judge(&trial, &tried, &mut left)).flatten() {
                        (instance, breach) = (tried, found);
                        continue 'shrinking;
                    }
                }
            }
            break;
        }
        Some(breach)
    }

    /// The value with one of its parts, at any depth, made smaller.
    fn pruned(&mut self, value: Value) -> Vec<Value> {
        let Shape::App(Head::Variant(id), args) = self.values().shape(value).clone() else {
            return Vec::new();
        };
        let (fields, mut all) = (&self.interpreter.language.signature.variant(id).fields, Vec::new());
        for (at, field) in fields.iter().enumerate() {
            let mut parts = self.smaller(args[at], &field.sort);
            parts.extend(self.pruned(args[at]));
            for part in parts {
                let args = [&args[..at], &[part], &args[at + 1..]].concat();
                all.push(self.interpreter.values.make(Shape::App(Head::Variant(id), args.into())));
            }
        }
        all
    }
}

impl Interpreter<'_> {
    pub fn breach(&mut self, closed: &ClosedInvariant, drawn: &[Value]) -> Option<Breach> {
        let ClosedInvariant { invariant, probe } = closed;
        let ways = self.instances(&probe.premises, &probe.scope, drawn).ok()?;
        for way in ways.iter().filter(|way| way.certain).take(MAX_WAYS) {
            let known: Vec<_> =
                probe.known.iter().map(|var| way.values[var.0].unwrap_or(Value::UNKNOWN)).collect();
            let failures = self.instances(&probe.failure, &probe.scope, &known).ok()?;
            let Some(failure) = failures.iter().find(|failure| failure.certain) else { continue };
            let value = |var: Var| (var, failure.values[var.0].unwrap_or(Value::UNKNOWN));
            let instance = invariant.quantified().into_iter().map(value).collect();
            let mut instead = None;
            if let Condition::Formula(formula) = &invariant.conclusion.condition
                && formula.target().is_some()
            {
                let [term, store] =
                    [formula.source(), formula.store()].map(|it| self.build(it, &probe.scope, failure));
                let state = [term.ok()?, store.ok()?];
                instead = Some((state, self.outcomes(None, state[0], state[1]).ok()?.to_vec()));
            }
            return drawn
                .iter()
                .all(|&value| self.values.is_known(value))
                .then_some(Breach { instance, instead });
        }
        None
    }
}
