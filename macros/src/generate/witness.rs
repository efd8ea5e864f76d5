//! The values at each stage of a rule, for the runtime to say why the rule gives nothing.

use super::body::Body;
use super::{data, local};
use crate::curry::{Action, ClosedRule, Plan, Stage};
use crate::language::{Condition, Curried, Expr, Notation, Rule, Signature, Sort, Var, Variable};
use quote::quote;

/// See the runtime's `RuleInfo::templates`.
const MARK: char = '\u{1}';

/// For each stage of a rule, what it needs, or nothing if the stage has no witness.
pub fn templates(signature: &Signature, ClosedRule { rule, plan }: &ClosedRule) -> Vec<String> {
    let notation = Notation::new(signature, &rule.scope).with_marks(MARK);
    let store = match &plan.inputs[1] {
        _ if signature.store.is_none() => String::new(),
        Expr::Bag { items, parts } if parts.len() == 1 && !plan.inputs[0].any(&mut |it| *it == parts[0]) => {
            format!(
                "{} in {MARK}{MARK}",
                items.iter().map(|item| notation.expr(item)).collect::<Vec<_>>().join(" and ")
            )
        }
        pattern => format!("the store {}, not {MARK}{MARK}", notation.expr(pattern)),
    };
    let later = plan
        .stages
        .iter()
        .map(|stage| condition(rule, stage).map(|it| notation.condition(it)).unwrap_or_default());
    [String::new(), store].into_iter().chain(later).collect()
}

/// The premise of a stage, unless it asks about a term, which the machine sees for itself.
fn condition<'a>(rule: &'a Rule<Curried>, stage: &Stage) -> Option<&'a Condition<Curried>> {
    stage.premise.filter(|_| !matches!(stage.action, Action::Ask(_))).map(|at| &rule.premises[at].condition)
}

impl Body<'_> {
    pub fn witness_store(&mut self, plan: &Plan) {
        if !self.is_unbound(&plan.inputs[1]) && self.context.signature.store.is_some() {
            self.witness(plan, &plan.inputs[1..]);
        }
    }

    pub fn witness_stage(&mut self, rule: &Rule<Curried>, plan: &Plan, stage: &Stage) {
        condition(rule, stage).into_iter().for_each(|condition| self.witness(plan, &condition.parts()));
    }

    fn witness(&mut self, plan: &Plan, parts: &[Expr]) {
        let [machine, term] = ["machine", "term"].map(local);
        let mut vars: Vec<_> = parts.iter().flat_map(|part| self.scope.needs(part)).collect();
        vars.sort();
        vars.dedup();
        vars.retain(|&var| self.is_known(&Expr::Var(var)) && self.can_show(plan, var));
        self.aside(|body| {
            body.require(quote!((__Machine::EXPLAINS && #machine.explains(#term))));
            let values = vars.into_iter().map(|var| {
                let (name, value) = (&body.scope.variable(var).name, body.reference(&Expr::Var(var)));
                let shown = data::shown(&value);
                quote!((#name, #shown))
            });
            let values: Vec<_> = values.collect();
            body.emit(quote!(#machine.witness(&[#(#values),*]);));
        });
    }

    /// Whether Rust is sure to know by now that the variable is data. That goes for integers, and for the parts of what
    /// the machine gives. Any other may be of any type, or of one that is only inferred later.
    fn can_show(&self, plan: &Plan, var: Var) -> bool {
        let Variable { name, sort, .. } = self.scope.variable(var);
        let binder = plan.stages.iter().find(|stage| stage.action.parts().iter().any(|it| it.mentions(var)));
        let is_given = plan.inputs.iter().any(|it| it.mentions(var))
            || binder.is_some_and(|it| matches!(it.action, Action::Ask(_)));
        name != "_" && (is_given || matches!(sort, Sort::Int(_)))
    }
}
