//! Stage 2: syntax to a checked language. Resolves names and infers sorts.
//!
//! A rule or claim with a mistake is reported and left out, so later stages see only sound input.

mod ambiguity;
mod claim;
mod escape;
mod expr;
mod hygiene;
mod meaning;
mod relation;
mod rule;
mod signature;
mod silent;

pub use claim::{Shorthand, short_law};
pub use escape::unique_place;
pub use hygiene::Hygiene;
pub use signature::is_usual_path;

use crate::diagnostics::Diagnostics;
use crate::language::{Checked, Condition, Rule};
use crate::parse::syntax::Input;
use proc_macro2::Span;
use rustc_hash::FxHashMap;

pub fn check(mut input: Input, errors: &mut Diagnostics) -> Checked {
    let signature = signature::check(&mut input, errors);
    ambiguity::check(&signature, errors);
    let context = expr::Context::new(&signature, input.damaged);
    report_duplicates(
        "rule",
        input.rules.iter().map(|rule| (rule.name.to_string(), rule.name.span())),
        errors,
    );
    let (mut rules, mut relation_rules) = (Vec::new(), Vec::new());
    for Rule { docs, name, scope, premises, conclusion } in
        input.rules.iter().filter_map(|rule| rule::check(&context, rule, errors))
    {
        match conclusion {
            Condition::Formula(conclusion) => rules.push(Rule { docs, name, scope, premises, conclusion }),
            Condition::Judgement(conclusion) => {
                relation_rules.push(Rule { docs, name, scope, premises, conclusion })
            }
            _ => {}
        }
    }
    relation::check_strata(&signature, &relation_rules, errors);
    let silent = input.silent.iter().filter_map(|it| silent::check(&context, it, errors)).collect();
    let claim::Claims { laws, invariants, formats } = claim::check(&context, &input, errors);
    Checked {
        signature,
        rules,
        relation_rules,
        silent,
        items: input.items,
        laws,
        invariants,
        formats,
        name: input.name,
        extension: input.extension,
    }
}

/// Reports each later use of a name, and returns for every name whether it is the first.
fn report_duplicates(
    kind: &str,
    names: impl Iterator<Item = (String, Span)>,
    errors: &mut Diagnostics,
) -> Vec<bool> {
    let mut seen = FxHashMap::default();
    let is_first = |(name, span): (String, Span)| {
        let first = seen.insert(name.clone(), span).is_none();
        if !first {
            errors.error(span, format!("there is already a {kind} named `{name}`; rename one of them"));
        }
        first
    };
    names.map(is_first).collect()
}
