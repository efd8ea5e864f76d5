//! Matches patterns in every possible way.

use super::{Env, Then};
use crate::rule::{Expr, vars_of};
use crate::value::{Head, Value};
use std::collections::BTreeSet;

pub(super) fn match_one(pattern: &Expr, value: &Value, env: &mut Env, then: Then) {
    match pattern {
        Expr::Var(var) if env[*var].is_none() => {
            env[*var] = Some(value.clone());
            then(env);
            env[*var] = None;
        }
        Expr::Var(var) if env[*var].as_ref() == Some(value) => then(env),
        Expr::Value(constant) if constant == value => then(env),
        Expr::Node(head, args) if *head == value.head() => match_all(args, value.args(), env, then),
        Expr::Multiset(elements, parts) => {
            // If the parts are known, only different values for the variables are different matches.
            let is_fixed = (0..env.len()).all(|var| vars_of(parts) >> var & 1 == 0 || env[var].is_some());
            let mut seen = BTreeSet::new();
            match_multiset(elements, parts, value.args(), env, &mut |env| {
                if !is_fixed || seen.insert(env.to_vec()) {
                    then(env);
                }
            });
        }
        _ => {}
    }
}

pub(crate) fn match_all(patterns: &[Expr], values: &[Value], env: &mut Env, then: Then) {
    match patterns.split_first() {
        None => then(env),
        Some((first, rest)) => {
            match_one(first, &values[0], env, &mut |env| match_all(rest, &values[1..], env, then))
        }
    }
}

/// Gives one of `values` to each element, and shares the others among the parts.
fn match_multiset(elements: &[Expr], parts: &[Expr], values: &[Value], env: &mut Env, then: Then) {
    match (elements, parts) {
        ([element, elements @ ..], _) => {
            for (i, value) in values.iter().enumerate() {
                match_one(element, value, env, &mut |env| {
                    match_multiset(elements, parts, &[&values[..i], &values[i + 1..]].concat(), env, then);
                });
            }
        }
        ([], []) if values.is_empty() => then(env),
        ([], []) => {}
        ([], [part]) => match_one(part, &Value::new(Head::Multiset, values.to_vec()), env, then),
        ([], [part, parts @ ..]) => {
            for subset in 0..1u64 << values.len() {
                let side = |bit| {
                    (0..values.len()).filter(move |i| subset >> i & 1 == bit).map(|i| values[i].clone())
                };
                match_one(part, &Value::new(Head::Multiset, side(1).collect()), env, &mut |env| {
                    match_multiset(&[], parts, &side(0).collect::<Vec<_>>(), env, then);
                });
            }
        }
    }
}
