//! The values at each stage of a rule, for the runtime to say why the rule gives nothing.

use super::body::Body;
use super::{data, local};
use crate::curry::{Action, ClosedRule, Stage};
use crate::language::{Condition, Curried, Expr, Notation, Rule, Signature, Sort, Var};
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
    pub fn witness_store(&mut self, rule: &Rule<Curried>, pattern: &Expr) {
        if !self.is_unbound(pattern) && self.context.signature.store.is_some() {
            self.witness(rule, std::slice::from_ref(pattern));
        }
    }

    pub fn witness_stage(&mut self, rule: &Rule<Curried>, stage: &Stage) {
        condition(rule, stage).into_iter().for_each(|condition| self.witness(rule, &condition.parts()));
    }

    fn witness(&mut self, rule: &Rule<Curried>, parts: &[Expr]) {
        let [machine, term] = ["machine", "term"].map(local);
        let mut vars: Vec<_> = parts.iter().flat_map(|part| self.scope.needs(part)).collect();
        vars.sort();
        vars.dedup();
        vars.retain(|&var| self.is_known(&Expr::Var(var)) && self.can_show(rule, var));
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

    /// Whether the variable is sure to be data. One that Rust code binds may be of any type.
    fn can_show(&self, rule: &Rule<Curried>, var: Var) -> bool {
        let positive = rule
            .premises
            .iter()
            .filter(|it| !it.condition.is_negative())
            .filter_map(|it| it.condition.formula());
        let mut patterns = positive
            .flat_map(|it| it.parts().split_off(2))
            .chain([rule.conclusion.source(), rule.conclusion.store()]);
        let is_bound_by_code = rule.premises.iter().any(|premise| {
            premise.condition.formula().is_none()
                && premise.condition.parts().iter().any(Expr::has_code)
                && premise.condition.parts().iter().any(|part| part.mentions(var))
        });
        let is_primitive =
            matches!(self.scope.variable(var).sort, Sort::Int(_) | Sort::Bool | Sort::Char | Sort::Enum(_));
        let is_input = rule.conclusion.source().mentions(var);
        self.scope.variable(var).name != "_"
            && (is_input || is_primitive || !is_bound_by_code && patterns.any(|it| it.mentions(var)))
    }
}
