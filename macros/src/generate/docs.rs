//! The rustdoc of the generated types.

use super::Context;
use super::info::method_name;
use crate::language::{Form, Medium, Notation, RelationId, Signature, Sort, Variant};
use crate::names::{plain, snake_case};
use syn::{Attribute, parse_quote};

/// A doc comment for an item that the user left without one.
pub fn unless_present(attrs: &[Attribute], text: &str) -> Option<Attribute> {
    (!attrs.iter().any(|attr| attr.path().is_ident("doc"))).then(|| parse_quote!(#[doc = #text]))
}

/// How a constructor is written in programs.
pub fn usage(signature: &Signature, variant: &Variant) -> String {
    if variant.is_call {
        return "A call of a recursive definition of a program. It behaves as its body.".into();
    }
    let fields: Vec<_> = variant.fields.iter().map(|field| signature.type_name(&field.sort)).collect();
    let text = match (variant.notations.first(), &fields[..]) {
        (Some(notation), _) => notation.filled(fields),
        (_, []) => snake_case(&plain(&variant.name)),
        _ => format!("{}({})", snake_case(&plain(&variant.name)), fields.join(", ")),
    };
    if text.contains('`') { format!("In programs, `` {text} ``.") } else { format!("In programs, `{text}`.") }
}

pub fn relation_rules(context: Context, id: RelationId) -> String {
    let rules = context.language.rules_of_relation(id).map(|(_, closed)| &closed.rule);
    let entries = rules.map(|rule| {
        format!(
            "\n`{}`\n\n{}\n```text\n{}\n```\n",
            rule.name,
            rule.docs,
            Notation::new(context.signature, &rule.scope).relation_rule(rule)
        )
    });
    entries.collect()
}

/// Each rule as written and curried, and each proved claim.
pub fn manual(context: Context) -> Attribute {
    let signature = context.signature;
    let mut text = String::from("\n\n# Rules\n");
    for rule in context.language.rules.iter().map(|closed| &closed.rule) {
        let notation = Notation::new(signature, &rule.scope);
        text += &format!("\n`{}`\n\n{}\n```text\nwritten: {}\n", rule.name, rule.docs, notation.rule(rule));
        text += &format!("curried: {}\n", notation.with(Form::Curried, Medium::Text).rule(rule));
        let data = rule.scope.variables.iter().filter(|it| it.sort != Sort::Process && it.name != "_");
        let data: Vec<_> = data.map(|it| format!("{}: {}", it.name, signature.type_name(&it.sort))).collect();
        if !data.is_empty() {
            text += &format!("closed over {}\n", data.join(", "));
        }
        text += "```\n";
    }
    for (index, relation) in signature.relations.iter().enumerate() {
        text += &format!(
            "\n# The relation `{}`\n{}",
            relation.declaration.name,
            relation_rules(context, RelationId(index))
        );
    }
    if !context.verdicts.theorems.is_empty() {
        text += "\n# Proved laws\n";
    }
    for theorem in &context.verdicts.theorems {
        let (law, method) = (&theorem.law, method_name(&theorem.law, theorem.method));
        text += &format!(
            "\n`{}`, by {method}\n\n{}\n```text\n{}\n```\n",
            law.name,
            law.docs,
            Notation::new(signature, &law.scope).law(law)
        );
    }
    if !context.verdicts.invariants.is_empty() {
        text += "\n# Proved invariants\n";
    }
    for proved in &context.verdicts.invariants {
        let invariant = &context.language.invariants[proved.number].invariant;
        let statement = Notation::new(signature, &invariant.scope).invariant(invariant);
        text += &format!("\n`{}`\n\n{}\n```text\n{statement}\n```\n", invariant.name, invariant.docs);
    }
    parse_quote!(#[doc = #text])
}
