//! Rules that may ask about a term whose steps are still being found: what they leave pending.
//!
//! A negative premise or a predicate that hangs on a pending label puts the rule in *doubt*. It goes on,
//! to learn its label, and then defers that in place of a step. A positive step premise has no target to go
//! on with, so it runs only the later tests that need none. Rust code and further questions may be safe only
//! if the premise holds, so they wait until the machine can get no further without them. The runtime's `Pending` has the rest.

use super::body::{Body, Holding};
use super::local;
use crate::curry::{Action, Language};
use crate::language::{Condition, Curried, Expr, Head, Rule, Var};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Numbers for the constructors and literals in labels.
pub struct Strata(Vec<Head>);

impl Strata {
    /// `None` if every premise that could close a cycle merely passes each label on.
    pub fn of(language: &Language) -> Option<Strata> {
        language.signature.label.as_ref()?;
        let rules = || language.rules.iter().map(|closed| &closed.rule);
        let tells_labels_apart = |rule: &Rule<Curried>| {
            let is_argument = |term: &Expr| {
                term != rule.conclusion.source()
                    && term.as_var().is_some_and(|it| rule.conclusion.source().mentions(it))
            };
            let passes_on = |condition: &Condition<Curried>| {
                let asked =
                    condition.formula().and_then(Curried::action).filter(|_| !condition.is_negative());
                asked.is_some_and(|it| {
                    Some(it) == rule.conclusion.action() && pattern(rule, it).as_var().is_some()
                })
            };
            let mut conditions = rule.premises.iter().map(|premise| &premise.condition);
            conditions.any(|it| {
                it.formula().is_some_and(|formula| !is_argument(formula.source())) && !passes_on(it)
            })
        };
        if !rules().filter(|rule| !rule.unfolds_call()).any(tells_labels_apart) {
            return None;
        }
        let mut heads = Vec::new();
        for rule in rules() {
            for part in rule
                .premises
                .iter()
                .flat_map(|it| it.condition.parts())
                .chain(rule.conclusion.action().cloned())
            {
                part.visit(&mut |expr| {
                    heads.extend(if let Expr::App(head, _) = expr { Some(head.clone()) } else { None })
                });
            }
        }
        heads.sort();
        heads.dedup();
        Some(Strata(heads))
    }

    /// The test whether a `label` of the rule may have the `shape`.
    fn admits(&self, rule: &Rule<Curried>, label: &Expr, shape: &Ident) -> TokenStream {
        let own = self.shape(&pattern(rule, label));
        let excluded = excluded(rule, label).into_iter().map(|it| self.shape(&it));
        quote!((#shape.meets(&#own) #(&& !#excluded.covers(#shape))*))
    }

    fn shape(&self, pattern: &Expr) -> TokenStream {
        let Expr::App(head, args) = pattern else { return quote!(__tss::Shape::Any) };
        let (number, args) =
            (self.0.partition_point(|other| other < head) as u32, args.iter().map(|arg| self.shape(arg)));
        quote!(__tss::Shape::Is(#number, &[#(#args),*]))
    }
}

/// A label, with what the rule's equations say of its variables.
fn pattern(rule: &Rule<Curried>, label: &Expr) -> Expr {
    let equations = rule.premises.iter().filter_map(|premise| match &premise.condition {
        Condition::Equal(Expr::Var(var), value @ Expr::App(..))
        | Condition::Equal(value @ Expr::App(..), Expr::Var(var)) => Some((*var, value.clone())),
        _ => None,
    });
    label.substitute(&equations.collect::<Vec<_>>())
}

/// The patterns that `!=` rules out for a label, whatever the rule's variables are.
fn excluded(rule: &Rule<Curried>, label: &Expr) -> Vec<Expr> {
    let exclusion = |condition: &Condition<Curried>| {
        let Condition::Not { denied, locals, .. } = condition else { return None };
        let Condition::Equal(a, b) = &**denied else { return None };
        let other = if a == label { b } else { Some(a).filter(|_| b == label)? };
        let is_open = |part: &Expr| {
            !matches!(part, Expr::App(..)) && !part.as_var().is_some_and(|it| locals.contains(&it))
        };
        (!other.any(&mut |part| is_open(part))).then(|| other.clone())
    };
    rule.premises.iter().filter_map(|premise| exclusion(&premise.condition)).collect()
}

impl Body<'_> {
    /// Joins a new reason for doubt to those so far.
    pub fn doubt_if(&mut self, reason: TokenStream) {
        let earlier = self.doubt.clone().into_iter();
        self.doubt = Some(self.name(quote!(#reason #(|| #earlier)*)));
    }

    /// Gives up unless the rule's label may be one that is asked for.
    pub fn require_sought(&mut self) {
        let (Some(strata), Some(rule), machine) = (self.context.strata, self.rule, local("machine")) else {
            return;
        };
        let Some(label) = rule.conclusion.action() else { return };
        let sought = self.name(quote!(#machine.sought()));
        self.require(strata.admits(rule, label, &sought));
    }

    /// `moves`, the question of a step premise, narrowed to the labels that the rule can use.
    pub fn seek(&self, moves: TokenStream, formula: &Curried) -> TokenStream {
        let (Some(strata), Some(rule), Some(asked)) = (self.context.strata, self.rule, formula.action())
        else {
            return moves;
        };
        let (machine, shape) = (local("machine"), strata.shape(&pattern(rule, asked)));
        let passes_on = self.refusal_doubt.is_none() && rule.conclusion.action() == Some(asked);
        let outer = passes_on.then(|| quote!(.and(#machine.sought())));
        quote!(#machine.seek(const { &#shape } #outer, || #moves))
    }

    /// Handles each label that may yet be added to `moves`, the answer to a step premise.
    pub fn await_steps(&mut self, moves: &Ident, formula: &Curried, later: &[&Action]) {
        let (Some(strata), Some(rule), Some(asked)) = (self.context.strata, self.rule, formula.action())
        else {
            return;
        };
        let unknown = |body: &Body, parts: &[&Expr]| {
            let vars = parts.iter().flat_map(|part| part.vars());
            vars.filter(|&var| !body.is_known(&Expr::Var(var))).collect::<Vec<_>>()
        };
        self.aside(|body| {
            let pending = body.each(quote!(#moves.take_pending()));
            body.aside(|body| {
                let label = body.fresh();
                body.require_match(quote!(__tss::Pending::Exactly(#label)), quote!(#pending));
                body.match_label(asked, &label);
                body.go_on_without(unknown(body, &formula.parts()[3..]), later, None);
                body.defer(None);
            });
            let shape = body.fresh();
            body.require_match(quote!(__tss::Pending::Like(#shape)), quote!(#pending));
            body.require(strata.admits(rule, asked, &shape));
            let passed = Some(&shape).filter(|_| rule.conclusion.action() == Some(asked));
            body.go_on_without(unknown(body, &formula.parts()[2..]), later, passed);
            body.defer(passed);
        });
    }

    /// Carries out the actions that ask nothing and need none of the `missing` variables.
    fn go_on_without(&mut self, mut missing: Vec<Var>, actions: &[&Action], passed: Option<&Ident>) {
        for action in actions {
            let vars: Vec<Var> = action.parts().iter().flat_map(|part| self.scope.needs(part)).collect();
            if action.asks() || vars.iter().any(|var| missing.contains(var)) {
                missing.extend(vars.into_iter().filter(|&var| !self.is_known(&Expr::Var(var))));
            } else {
                if action.runs_code() {
                    self.hesitate(quote!(true), passed);
                }
                self.act(action, &[]);
            }
        }
    }

    /// Where `doubt` holds and the machine is not yet eager, defers what is known without code and gives up.
    pub fn hesitate(&mut self, doubt: TokenStream, passed: Option<&Ident>) {
        let machine = local("machine");
        let stops = self.name(quote!(#doubt && !#machine.is_eager()));
        self.aside(|body| {
            body.require(quote!(#stops));
            body.leave_pending(passed, false);
        });
        self.require(quote!((!#stops)));
    }

    /// Leaves the negative premise that is being searched in doubt, or else the conclusion pending. The
    /// label of the conclusion has the shape `passed`, if that is given.
    fn defer(&mut self, passed: Option<&Ident>) {
        let label = self.rule.and_then(|rule| rule.conclusion.action());
        if self.refusal_doubt.is_none() && label.is_some_and(Expr::has_code) {
            self.hesitate(quote!(true), passed);
        }
        self.leave_pending(passed, true);
    }

    fn leave_pending(&mut self, passed: Option<&Ident>, may_run_code: bool) {
        let (Some(strata), Some(rule), machine) = (self.context.strata, self.rule, local("machine")) else {
            return;
        };
        if let Some(refusal) = self.refusal_doubt.clone() {
            return self.emit(quote!(#refusal = true;));
        }
        let is_at_hand = |label: &Expr| {
            self.held(label, Holding::Label).is_some()
                || (may_run_code || !label.has_code())
                    && self.scope.needs(label).into_iter().all(|var| self.is_known(&Expr::Var(var)))
        };
        let pending = match rule.conclusion.action() {
            None => quote!(__tss::Pending::ANY),
            Some(label) if is_at_hand(label) => {
                let label = self.label(label);
                quote!(__tss::Pending::Exactly(#label))
            }
            Some(label) => {
                let (own, passed) = (strata.shape(&pattern(rule, label)), passed.into_iter());
                quote!(__tss::Pending::Like(const { &#own } #(.and(#passed))*))
            }
        };
        self.emit(quote!(#machine.defer(#pending);));
    }

    /// Where the rule is in doubt, defers what it would conclude and gives up.
    pub fn unless_in_doubt(&mut self) {
        let Some(doubt) = self.doubt.clone() else { return };
        self.aside(|body| {
            body.require(quote!(#doubt));
            body.defer(None);
        });
        self.require(quote!((!#doubt)));
    }
}
