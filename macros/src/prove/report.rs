//! The messages for claims that could not be proved.

use super::checker::{Argument, Blame, Halt, Tolerance, Tolerances, World, arguments};
use super::formats::{Departure, departures};
use super::logic::{Definition, Fact, FunctionId, Origin, Symbol, Theory};
use super::namer::Namer;
use super::search::{Case, OpenCase, Prover, Stuck};
use crate::curry::{ClosedRule, Language};
use crate::diagnostics::Diagnostic;
use crate::language::{Curried, Expr, Format, Inherited, Invariant, Law, MAX_BUDGET, Rule, Title, VariantId};
use proc_macro2::Span;

pub const SIDES: [&str; 2] = ["left", "right"];

/// A proof was found, and the checker did not accept it.
pub fn rejected(title: &Title, halt: Halt) -> String {
    let reason = if let Halt::Invalid(reason) = halt { reason } else { "it is too large" };
    format!(
        "{title} could not be proved, because of an internal error in `tss`\n\
         the checker rejected the proof that the search found: {reason}\n\
         please report this; until then `#[tested]` checks the {} by a generated test",
        title.kind()
    )
}

/// The error about a claim. That about an inherited one says how to drop it, and points at a new rule if one is to blame.
pub fn placed(
    language: &Language,
    mut span: Span,
    mut message: String,
    inherited: Option<&Inherited>,
    culprit: Option<usize>,
) -> Diagnostic {
    if let Some(Inherited { base, spelling }) = inherited {
        if let Some(rule) = culprit.and_then(|rule| language.bodies().nth(rule)) {
            span = rule.name.span();
            message += &format!("\nthe new rule `{}` has a part in this", rule.name);
        }
        message += &format!(
            "\nthe claim comes from `{base}`; if this language need not keep it, add `drop {spelling};`"
        );
    }
    Diagnostic::new(span, message)
}

/// The rules that break `assert disjoint;`, which stands at `span`.
pub fn overlaps(language: &Language, span: Span) -> Vec<(Span, String)> {
    let Some((extension, base)) = language.extension.as_ref().map(|it| (it, &it.ancestors[0].name)) else {
        return vec![(span, "`disjoint` is about an extension, and this language `extends` none".into())];
    };
    let rules = language
        .bodies()
        .enumerate()
        .filter(|&(rule, _)| language.is_new(rule) && language.is_about_old(rule));
    let complaints = rules.map(|(rule, body)| {
        let topic = match (rule.checked_sub(language.rules.len()), body.concluded[0].as_variant()) {
            (Some(at), _) => {
                let relation =
                    language.signature.relation(language.relation_rules[at].rule.conclusion.relation);
                format!("the relation `{}` on values", relation.declaration.name)
            }
            (_, Some((operator, _))) => {
                format!("`{}`, an operator", language.signature.variant(operator).name)
            }
            _ => "every operator".into(),
        };
        (
            body.name.span(),
            format!("this is no disjoint extension: rule `{}` is about {topic} of `{base}`", body.name),
        )
    });
    let replacing = extension.replacing.iter().map(|name| {
        (
            name.span(),
            format!(
                "this may be no disjoint extension: `{name}` replaces code that the rules of `{base}` can run"
            ),
        )
    });
    let widened = language.widened().map(|(rule, var)| {
        let (rule, name) = (rule.name, &rule.scope.variable(var).name);
        (
            span,
            format!(
                "this is no disjoint extension: `{name}` in rule `{rule}` of `{base}` takes new values too"
            ),
        )
    });
    complaints.chain(replacing).chain(widened).collect()
}

/// The rules that break `assert branching_congruence;`, less those that only use an operator that does.
pub fn intolerant(language: &Language, tolerances: &Tolerances) -> Vec<(Span, String)> {
    let broken = arguments(language).into_iter().filter(|&it| tolerances.of(it) == Tolerance::Nothing);
    // An operator may also hold its processes in data, and so have no argument to blame.
    let departure = |(rule, closed): (usize, &ClosedRule)| {
        let mut all = departures(&language.signature, &closed.rule).into_iter();
        let Departure { span, reason, .. } = all.find(|it| it.breaks(&Format::Congruence))?;
        Some(Blame { rule, span, reason, is_inherited: false })
    };
    let blames = broken.filter_map(|it| tolerances.blame(it).cloned());
    let mut blames: Vec<_> = blames.chain(language.rules.iter().enumerate().filter_map(departure)).collect();
    blames.sort_by_key(|blame| (blame.is_inherited, blame.rule));
    blames.dedup_by_key(|blame| blame.rule);
    let own = blames.iter().filter(|blame| !blame.is_inherited).count().max(1);
    let complaints = blames.into_iter().take(own).map(|blame| {
        let name = &language.rules[blame.rule].rule.name;
        (
            blame.span,
            format!("rule `{name}` may not preserve rooted branching bisimilarity: {}", blame.reason),
        )
    });
    complaints.collect()
}

pub fn undecided(prover: &Prover, law: &Law, stuck: Option<&Stuck>, cutoff: Option<Halt>) -> String {
    let theory = prover.theory();
    let mut lines = vec![format!("law `{}` could not be proved", law.name)];
    let (language, mut involved) = (theory.language, vec![law.left.clone(), law.right.clone()]);
    if let Some(stuck) = stuck {
        let mut namer = Namer::new(theory, &stuck.world.variables, &stuck.subject);
        lines.push(format!(
            "the {} side has this derived rule, and no rule of the {} side was found to match it:",
            SIDES[stuck.side],
            SIDES[1 - stuck.side]
        ));
        let rule = namer.inference(&stuck.world.facts, |namer| namer.atom(&stuck.conclusion()));
        lines.push(format!("    {rule}"));
        if let Some([own, other]) = &stuck.pair {
            lines.push(format!(
                "a step with that label leads to `{}`, which was not shown equal to `{}`",
                namer.show(other),
                namer.show(own)
            ));
            involved.extend([own.clone(), other.clone()]);
        }
    }
    lines.extend(
        obstacle(theory, &involved)
            .or_else(|| branching_obstacle(prover, &involved).filter(|_| law.branching)),
    );
    let reached = language.rules_reached(law);
    let rules: Vec<_> = reached.iter().filter_map(|&it| Some(&language.rules.get(it)?.rule)).collect();
    lines.extend(cutoff.map(|cutoff| unfinished(cutoff, &law.title(), law.budget, &rules, stuck.is_some())));
    let worlds: Vec<_> = std::iter::successors(stuck, |it| it.inner.as_deref()).map(|it| &it.world).collect();
    lines.extend(unrefuted(theory, theory.functions_reached(law), &worlds));
    lines.push("if the law is true, state a lemma as another law, or mark it `#[tested]` to check it by a generated test".into());
    lines.join("\n")
}

pub fn unproved(
    theory: &Theory,
    invariant: &Invariant,
    open: Option<&OpenCase>,
    cutoff: Option<Halt>,
) -> String {
    let mut lines = vec![format!("{} could not be proved", invariant.title())];
    if let Some(OpenCase { member, case, world }) = open {
        let subject = &member.exclusion.subject;
        let measure = Namer::new(theory, &member.exclusion.variables, subject).measure(member);
        let place = match *case {
            Case::Rule(rule) => {
                theory.language.bodies().nth(rule).map(|it| format!(" at rule `{}`", it.name))
            }
            Case::Constructor(id) => Some(format!(" at `{}`", theory.language.signature.variant(id).name)),
            Case::Only => None,
        };
        lines.push(measure.map_or("this was not shown to be impossible:".into(), |measure| {
            format!(
                "the induction on {measure} fails{}, where this was not shown to be impossible:",
                place.unwrap_or_default()
            )
        }));
        let mut namer = Namer::new(theory, &world.variables, subject);
        let values = subject
            .iter()
            .zip(&world.notes)
            .filter(|(var, value)| **value != Expr::Var(**var) && world.variables.binder(**var).name != "_");
        let values = values.map(|(&var, value)| Fact::Equal(Expr::Var(var), value.clone()));
        lines
            .push(format!("    {}", namer.facts(&Vec::from_iter(values.chain(world.facts.iter().cloned())))));
    }
    lines.extend(cutoff.map(|it| unfinished(it, &invariant.title(), invariant.budget, &[], false)));
    lines.extend(unrefuted(
        theory,
        theory.functions_behind(invariant),
        &Vec::from_iter(open.map(|it| &it.world)),
    ));
    lines.push(
        "if the invariant is true, state what the proof needs as another, or mark it `#[tested]` to check it by a generated test".into(),
    );
    lines.join("\n")
}

/// That there is no counterexample, and what of these functions was not read where the proof got stuck.
fn unrefuted(theory: &Theory, mut reached: Vec<FunctionId>, worlds: &[&World]) -> Vec<String> {
    reached.retain(|&id| matches!(theory.functions[id].definition, Definition::Unknown(_)));
    let blame = if reached.is_empty() { "" } else { ", and the values of Rust code are never guessed" };
    let mut lines = not_understood(theory, &reached, worlds);
    lines.push(format!("no counterexample was found either{blame}"));
    lines
}

/// Says what was not read of the code that the proof got stuck on. The derived rule shows an escape that is wholly so.
fn not_understood(theory: &Theory, unread: &[FunctionId], worlds: &[&World]) -> Vec<String> {
    let is_met = |id| {
        worlds
            .iter()
            .flat_map(|it| &it.facts)
            .filter_map(Fact::as_call)
            .any(|it| it.symbol == Symbol::Function(id))
    };
    let is_overflow = |id| matches!(&theory.functions[id].origin, Origin::Named(name) if name == "overflow");
    let mut lines = Vec::new();
    for &id in
        unread.iter().rev().filter(|&&id| if worlds.is_empty() { !is_overflow(id) } else { is_met(id) })
    {
        if let Definition::Unknown(Some(reason)) = &theory.functions[id].definition
            && !lines.contains(reason)
        {
            lines.push(reason.clone());
        }
    }
    lines.truncate(4);
    lines
}

/// Why the search did not end. More work is advised only where nothing else stands in the way.
fn unfinished(cutoff: Halt, title: &Title, budget: u64, rules: &[&Rule<Curried>], has_gap: bool) -> String {
    let (raised, kind) = ((budget * 10).min(MAX_BUDGET), title.kind());
    match (cutoff, rules.iter().find(|rule| recurses(rule))) {
        (Halt::Invalid(reason), _) => format!("the search made a mistake, which is an internal error in `tss`: {reason}"),
        _ if has_gap => "the search for lemmas that would close this gap did not end".into(),
        (_, Some(rule)) => format!(
            "rule `{}` has a premise about its own operator, so unfolding it does not end; a proof may need induction",
            rule.name
        ),
        (Halt::Collection, _) => {
            "a variable ranges over a type of collections, and the prover cannot tell which of them meet an `in`".into()
        }
        (Halt::Size, _) => "the derived rules grew larger than the prover can hold".into(),
        (Halt::Budget, _) if raised == budget => {
            format!("the most work that {} {kind} can be given was not enough", if kind == "law" { "a" } else { "an" })
        }
        (Halt::Budget, _) => format!(
            "the work budget ran out; raise it with `#[budget = {raised}]` on the {kind}, or `#![budget = {raised}]` for all"
        ),
    }
}

/// Whether a positive premise is about the rule's own operator, over arguments that are no smaller.
fn recurses(rule: &Rule<Curried>) -> bool {
    let (own, operator) =
        (rule.conclusion.source(), |term: &Expr| term.as_variant().map(|(operator, _)| operator));
    let mut asked =
        rule.premises.iter().filter(|it| !it.condition.is_negative()).filter_map(|it| it.condition.formula());
    asked.any(|it| it.source().size() >= own.size() && operator(it.source()) == operator(own))
}

fn operators(terms: &[Expr]) -> Vec<VariantId> {
    let mut operators = Vec::new();
    terms
        .iter()
        .for_each(|term| term.visit(&mut |part| operators.extend(part.as_variant().map(|(it, _)| it))));
    operators
}

/// Names a rule that keeps an operator in these terms from preserving rooted branching bisimilarity.
fn branching_obstacle(prover: &Prover, terms: &[Expr]) -> Option<String> {
    let (language, tolerances, used) =
        (prover.theory().language, prover.checker.tolerances(), operators(terms));
    let is_broken = |it: &Argument| used.contains(&it.operator) && tolerances.of(*it) == Tolerance::Nothing;
    let argument = arguments(language).into_iter().find(is_broken)?;
    let (name, blame) = (&language.signature.variant(argument.operator).name, tolerances.blame(argument)?);
    let rule = &language.rules[blame.rule].rule.name;
    Some(format!(
        "`{name}` may not preserve rooted branching bisimilarity, because of rule `{rule}`: {}",
        blame.reason
    ))
}

/// Names a rule that keeps an operator in these terms from preserving bisimilarity.
fn obstacle(theory: &Theory, terms: &[Expr]) -> Option<String> {
    let (language, congruence) = (theory.language, theory.congruence);
    let (operator, rule) = operators(terms)
        .into_iter()
        .find_map(|it| Some((it, &language.rules[congruence.culprit(it)?].rule)))?;
    let departure =
        departures(&language.signature, rule).into_iter().find(|it| it.breaks(&Format::Congruence))?;
    let name = &language.signature.variant(operator).name;
    Some(format!(
        "`{name}` may not preserve bisimilarity, because of rule `{}`: {}",
        rule.name, departure.reason
    ))
}
