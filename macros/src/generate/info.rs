//! The table of facts about the rules, for the runtime's messages and its choice of algorithm.

use super::rewrites::Rewrites;
use super::{Context, optional};
use crate::curry::{Action, ClosedRule, Movement, Plan};
use crate::language::{
    Condition, Curried, Expr, Form, Format, Law, Medium, Notation, Premise, Signature, VariantId,
};
use crate::names::plain;
use crate::prove::{Method, Preserves, ProvedInvariant, Theorem, departures};
use proc_macro2::TokenStream;
use quote::quote;

pub fn table(context: Context, rewrites: &Rewrites) -> TokenStream {
    let signature = context.signature;
    let (has_store, has_label) = (signature.store.is_some(), signature.label.is_some());
    let operators = signature.operators().iter().map(|&id| operator(context, rewrites, id));
    let rules = context.language.rules.iter().map(|closed| rule(signature, closed));
    let laws = context.verdicts.theorems.iter().map(|Theorem { law, method, proof }| {
        let notation = Notation::new(signature, &law.scope);
        let (name, text, method) = (&law.name, notation.law(law), method_name(law, *method));
        let latex = notation.with(Form::Written, Medium::Latex);
        let (branching, title) =
            (law.branching, if law.branching { format!("{name}, branching") } else { name.clone() });
        let latex = titled(latex, &title, &latex.law(law));
        quote!(__tss::law(#name, #text, #method, #latex, #proof, #branching))
    });
    let invariants = context.verdicts.invariants.iter().map(|ProvedInvariant { number, method, proof }| {
        let invariant = &context.language.invariants[*number].invariant;
        let (name, notation) = (&invariant.name, Notation::new(signature, &invariant.scope));
        let (text, latex) = (notation.invariant(invariant), notation.with(Form::Written, Medium::Latex));
        let latex = titled(latex, name, &latex.invariant(invariant));
        quote!(__tss::invariant(#name, #text, #method, #latex, #proof))
    });
    let relation_rules = context.language.relation_rules.iter().map(|ClosedRule { rule, .. }| {
        let latex = Notation::new(signature, &rule.scope).with(Form::Written, Medium::Latex);
        titled(latex, &plain(&rule.name), &latex.relation_rule(rule))
    });
    let (integers, allows_cycles) = (super::instances::integers(context), context.strata.is_some());
    let notations = signature.variants.iter().flat_map(|variant| &variant.notations);
    let symbols = notations
        .filter(|it| it.starts_with_field() && it.ends_with_field())
        .filter_map(|it| it.tokens().next());
    quote!(__tss::Info {
        version: ::core::option_env!("CARGO_PKG_VERSION"),
        integers: &[#(#integers),*],
        allows_cycles: #allows_cycles,
        has_store: #has_store,
        has_label: #has_label,
        symbols: &[#(#symbols),*],
        operators: &[#(#operators),*],
        rules: &[#(#rules),*],
        relation_rules: &[#(#relation_rules),*],
        laws: &[#(#laws),*],
        invariants: &[#(#invariants),*],
    })
}

pub fn method_name(law: &Law, method: Method) -> String {
    let name = match method {
        Method::RuleMatching { lemmas: 0 } => "rule matching".into(),
        Method::RuleMatching { lemmas } => {
            format!("rule matching with {}", crate::diagnostics::counted(lemmas, "lemma"))
        }
        Method::OtherLaws => "equational reasoning".into(),
        Method::CommForm => "the commutativity format".into(),
    };
    if law.branching { name + ", for rooted branching bisimilarity" } else { name }
}

fn titled(notation: Notation, name: &str, formula: &str) -> String {
    format!(r"({})\;{formula}", notation.name("textrm", name))
}

fn operator(context: Context, rewrites: &Rewrites, id: VariantId) -> TokenStream {
    let Context { language, signature, .. } = context;
    let variant = signature.variant(id);
    let (name, rules) = (plain(&variant.name), language.rules_of(id).map(|(index, _)| index));
    let outside_gsos = optional(language.rules_of(id).find_map(|(_, ClosedRule { rule, .. })| {
        let departure = departures(signature, rule).into_iter().find(|it| it.breaks(&Format::Gsos))?;
        Some(format!("rule `{}` is not GSOS, as {}", rule.name, departure.reason))
    }));
    let preserves = context.verdicts.congruence.of(id) != Preserves::Nothing;
    let (associative, commutative) =
        (rewrites.equations.is_associative(id), rewrites.equations.is_commutative(id));
    let (nests_right, relates_operands) =
        (variant.notations.first().is_some_and(|it| it.right), rewrites.relates_operands(id));
    let Movement { in_place, interleaves, synchronises } = Movement::of(language, id);
    quote!(__tss::OperatorInfo {
        name: #name,
        rules: &[#(#rules),*],
        outside_gsos: #outside_gsos,
        preserves_bisimilarity: #preserves,
        associative: #associative,
        commutative: #commutative,
        nests_right: #nests_right,
        relates_operands: #relates_operands,
        in_place: &[#(#in_place),*],
        interleaves: #interleaves,
        synchronises: #synchronises,
    })
}

/// What a rule needs at each of its stages, of which the first are to match its `inputs`.
pub fn stages(
    notation: Notation,
    inputs: &[String],
    premises: &[Premise<Curried>],
    plan: &Plan,
) -> Vec<String> {
    let later = plan.stages.iter().map(|stage| match (stage.premise, &stage.action) {
        (Some(index), _) => notation.condition(&premises[index].condition),
        (None, Action::Range(var)) => format!("a value for {}", notation.expr(&Expr::Var(*var))),
        (None, _) => inputs.join(" and "),
    });
    inputs.iter().cloned().chain(later).collect()
}

fn rule(signature: &Signature, closed: &ClosedRule) -> TokenStream {
    let (rule, notation) = (&closed.rule, Notation::new(signature, &closed.rule.scope));
    let (name, predicate) = (plain(&rule.name), optional(rule.conclusion.predicate().map(|id| id.0)));
    let inputs = [("term", rule.conclusion.source()), ("store", rule.conclusion.store())];
    let inputs = inputs.map(|(what, pattern)| format!("a {what} of the form {}", notation.expr(pattern)));
    let stages = stages(notation, &inputs, &rule.premises, &closed.plan);
    let [latex, curried] = [Form::Written, Form::Curried]
        .map(|form| notation.with(form, Medium::Latex))
        .map(|it| titled(it, &name, &it.rule(rule)));
    let (summand, templates) = (schema(signature, closed), super::witness::templates(signature, closed));
    quote!(__tss::RuleInfo { name: #name, predicate: #predicate, stages: &[#(#stages),*], templates: &[#(#templates),*], summand: #summand, latex: #latex, curried_latex: #curried })
}

/// The summands that a rule adds to its operator, in the notation of BCCSP.
fn schema(signature: &Signature, ClosedRule { rule, .. }: &ClosedRule) -> String {
    let notation = Notation::new(signature, &rule.scope);
    let summand = |formula: &Curried| {
        let (core, after) = match formula {
            Curried::Holds { predicate, .. } => (signature.predicates[predicate.0].name.to_string(), None),
            Curried::Step { label, target, .. } => {
                let action =
                    if signature.label.is_some() { notation.expr(&label.action) } else { "-".into() };
                let is_infix =
                    target.as_variant().is_some_and(|(id, _)| signature.variant(id).infix.is_some());
                let target = notation.expr(target);
                (
                    if is_infix { format!("{action}.({target})") } else { format!("{action}.{target}") },
                    Some(&label.after),
                )
            }
        };
        let checked = format!("check({}, {core})", notation.expr(formula.store()));
        match after {
            _ if signature.store.is_none() => core,
            Some(after) => format!("update({}, {checked})", notation.expr(after)),
            None => checked,
        }
    };
    let conditions =
        rule.premises.iter().map(|premise| match (&premise.condition, premise.condition.formula()) {
            (Condition::Not { filter, .. }, Some(formula)) => {
                let narrowed = filter
                    .map(|code| format!(" where {}", notation.expr(&Expr::Rust(code))))
                    .unwrap_or_default();
                format!("{} has no {}{narrowed}", notation.expr(formula.source()), summand(formula))
            }
            (_, Some(formula)) => format!("{} has {}", notation.expr(formula.source()), summand(formula)),
            (other, None) => notation.condition(other),
        });
    let conditions = conditions.collect::<Vec<_>>().join(" and ");
    let whenever = if conditions.is_empty() { "" } else { " whenever " };
    format!(
        "{} has {}{whenever}{conditions}",
        notation.expr(rule.conclusion.source()),
        summand(&rule.conclusion)
    )
}
