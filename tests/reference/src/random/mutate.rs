//! Breaks one rule of a language by editing its text.

use super::shape::inference;
use crate::rule::{Premise, Rule};
use crate::signature::Sort;
use crate::{Language, Rng};
use std::ops::Range;

/// The same body with one rule broken: dropped, a premise dropped or negated, two variables swapped, or the
/// target, label or store changed. The result is valid and its text differs, but its meaning need not.
///
/// # Panics
/// If `rules` is not a valid body.
pub fn mutate(rules: &str, rng: &mut Rng) -> String {
    mutate_from(rules, 0, rng)
}

/// Breaks a rule that has at least this index. With no such rule, nothing changes.
pub(super) fn mutate_from(body: &str, first: usize, rng: &mut Rng) -> String {
    let language = Language::parse(body).expect("the body to mutate is valid");
    while let Some((index, rule)) = rng.choose(language.rules.iter().enumerate().skip(first)) {
        if rng.percent(6) {
            return splice(body, rule.text.whole.clone(), "");
        }
        let Some(inside) = break_rule(&language, body, rule, rng) else { continue };
        let start = rule.text.premises.first().unwrap_or(&rule.text.conclusion).start;
        let mutant = splice(body, start..rule.text.conclusion.end, &inside);
        let valid = |mutant: Language| branches_little(&mutant.rules[index].premises);
        if Language::parse(&mutant).is_ok_and(valid) {
            return mutant;
        }
    }
    body.to_owned()
}

/// Whether no variable was left to range over a large type.
fn branches_little(premises: &[Premise]) -> bool {
    premises.iter().all(|premise| match premise {
        Premise::Each(values, _) => values.len() <= 16,
        Premise::Not(inner, _) => branches_little(inner),
        _ => true,
    })
}

/// The new inside of the rule, which may be invalid.
fn break_rule(language: &Language, body: &str, rule: &Rule, rng: &mut Rng) -> Option<String> {
    let mut premises: Vec<String> =
        rule.text.premises.iter().map(|span| body[span.clone()].to_owned()).collect();
    let conclusion = &body[rule.text.conclusion.clone()];
    let arrow = conclusion.find("-[").or(conclusion.find("-->")).unwrap_or(conclusion.len());
    let (source, result) = conclusion.split_at(arrow);
    let mut result = result.to_owned();
    let sort_of = |name: &str| rule.variables.iter().find(|v| v.name == name && name != "_")?.sort.as_ref();
    let peers = |name: &str| {
        let names = rule.variables.iter().map(|variable| variable.name.as_str());
        let is_peer =
            |other: &&str| *other != name && sort_of(name).is_some() && sort_of(other) == sort_of(name);
        names.filter(is_peer).collect::<Vec<_>>()
    };

    if rng.percent(45) {
        let index = rng.choose(0..premises.len())?;
        let old = premises.remove(index);
        if rng.percent(50) {
            premises.insert(index, negate(&old, language.signature.store.is_some())?);
        }
        // What the premise bound is replaced by something that the source binds.
        let in_source = |name: &str| words(source).any(|span| source[span] == *name);
        let target =
            old.split_once("->").filter(|_| !old.starts_with("not ")).map_or("", |(_, target)| target);
        for lost in words(target).map(|span| &target[span]).filter(|name| !in_source(name)) {
            if let Some(heir) = rng.choose(peers(lost).into_iter().filter(|name| in_source(name))) {
                for text in premises.iter_mut().chain([&mut result]) {
                    *text = rename(text, &[(lost, heir)]);
                }
            }
        }
    } else {
        let in_escape = |at: usize| result[..at].matches('{').count() > result[..at].matches('}').count();
        let span = rng.choose(words(&result).filter(|span| !in_escape(span.start)))?;
        let word = &result[span.clone()];
        let peer = rng.choose(peers(word));
        result = match (peer, sort_of(word)) {
            (Some(peer), _) if rng.percent(40) => rename(&result, &[(word, peer), (peer, word)]),
            (Some(peer), _) if rng.percent(60) => splice(&result, span, peer),
            (_, Some(sort)) => {
                splice(&result, span, &language.show_as_rule(&language.random_value(sort, rng, 0)))
            }
            _ => splice(&result, span, &other_constant(language, word, rng)?),
        };
    }
    let changed = format!("{source}{result}");
    let same_premises = premises.iter().eq(rule.text.premises.iter().map(|span| &body[span.clone()]));
    (!same_premises || changed != conclusion).then(|| inference(&premises, &changed))
}

/// Another integer, or another constructor of the same type. An operator is only replaced by an earlier one,
/// which keeps the steps of a random language from depending on themselves.
fn other_constant(language: &Language, word: &str, rng: &mut Rng) -> Option<String> {
    if let Ok(n) = word.parse::<usize>() {
        return Some(((n % 3 + 1 + rng.below(2)) % 3).to_string());
    }
    let constructors = &language.signature.constructors;
    let index = constructors.iter().position(|constructor| constructor.name == word)?;
    let old = &constructors[index];
    let allowed = |other: usize| other < index || (other > index && !old.args.contains(&Sort::Term));
    let others =
        language.signature.variants(&old.sort).filter(|(i, new)| allowed(*i) && new.args == old.args);
    rng.choose(others).map(|(_, new)| new.name.clone())
}

fn negate(premise: &str, has_store: bool) -> Option<String> {
    let departure = premise.find("->").map(|arrow| &premise[..arrow + 2]);
    Some(match (premise.strip_prefix("not "), departure) {
        (Some(_), Some(departure)) => {
            format!("{} {}", &departure[4..], if has_store { "(_, _)" } else { "_" })
        }
        (Some(predicate), None) => predicate.to_owned(),
        _ if premise.starts_with("if ") => {
            format!("if {{ !({}) }}", premise.split_once('{')?.1.strip_suffix('}')?.trim())
        }
        _ if premise.starts_with("let ") || premise.starts_with("for ") => return None,
        (None, Some(departure)) => format!("not {departure}"),
        (None, None) => {
            let opposites = [("==", "!="), ("!=", "=="), (" not in ", " in "), (" in ", " not in ")];
            let found = opposites.into_iter().find(|(relation, _)| premise.contains(relation));
            found.map_or_else(
                || format!("not {premise}"),
                |(relation, opposite)| premise.replacen(relation, opposite, 1),
            )
        }
    })
}

/// The spans of the names and numbers in a text.
fn words(text: &str) -> impl Iterator<Item = Range<usize>> {
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty());
    words.scan(0, |end, word| {
        let start = *end + text[*end..].find(word)?;
        *end = start + word.len();
        Some(start..*end)
    })
}

fn rename(text: &str, renaming: &[(&str, &str)]) -> String {
    let spans: Vec<_> = words(text).collect();
    spans.into_iter().rev().fold(text.to_owned(), |renamed, span| {
        match renaming.iter().find(|(from, _)| **from == text[span.clone()]) {
            Some((_, to)) => splice(&renamed, span, to),
            None => renamed,
        }
    })
}

fn splice(text: &str, span: Range<usize>, replacement: &str) -> String {
    [&text[..span.start], replacement, &text[span.end..]].concat()
}
