//! Refuses a notation under which some text has two readings.
//!
//! Whether a grammar is ambiguous cannot be decided, so this is a bounded search that tries shallow texts first.
//! It reports only what it has found. The parser refuses a text with two readings that the search did not reach.

mod grammar;
mod search;
#[cfg(test)]
mod tests;

use crate::diagnostics::Diagnostics;
use crate::language::{EnumId, Mixfix, Signature};
use grammar::Grammar;
use search::Reading;

pub fn check(signature: &Signature, errors: &mut Diagnostics) {
    // With `#[infix]` alone every symbol has one meaning, and precedence settles the rest.
    if !signature.has_notation() {
        return;
    }
    let grammar = Grammar::new(signature);
    let roots = (0..signature.enums.len()).map(|at| grammar.kind(&signature.sort_of(EnumId(at))));
    let Some(found) = search::two_readings(&grammar, roots) else { return };
    let [first, second] = &found.readings;
    let used = |reading: &Reading| {
        reading.productions.iter().filter_map(|&it| grammar.productions[it].notation).collect::<Vec<_>>()
    };
    let notations = [used(first), used(second)].concat();
    let is_operator = |it: &Mixfix| !it.is_invisible() && (it.starts_with_field() || it.ends_with_field());
    let has_rivals = used(first).into_iter().filter(|it| is_operator(it)).count() > 1;
    let is_unranked = |it: &&&Mixfix| it.precedence.is_none() && is_operator(it);
    let (culprit, advice) = match notations.iter().find(is_unranked).filter(|_| has_rivals) {
        Some(unranked) => (
            Some(unranked),
            format!("give \"{}\" a precedence, or change one of the notations", unranked.filled([])),
        ),
        None => (
            notations.iter().rfind(|it| !it.is_infix),
            "give one of them another word or symbol, or close it with a word such as `end`".into(),
        ),
    };
    let message = format!(
        "this notation is ambiguous: the text `{}` has two readings\n    {}\n    {}\n{advice}",
        found.text, first.tree, second.tree
    );
    errors.error(
        culprit.or(notations.first()).map_or_else(proc_macro2::Span::call_site, |it| it.span),
        message,
    );
}
