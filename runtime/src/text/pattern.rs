//! Matching a value against a pattern, which is a value with `_` for any part and `..` for more elements.

use super::debugged;
use super::lexer::{is_name, is_word_letter};
use super::value::{Form, Value};
use super::write::Shown;
use crate::base::stack::grow;
use std::sync::Arc;

#[derive(Clone)]
pub struct Pattern(pub(super) Value);

impl Pattern {
    pub fn matches<T>(&self, shown: &Shown<'_, T>) -> bool {
        matches(&self.0, &Value::of(shown))
    }

    /// Whether no other value matches it.
    pub(super) fn is_definite(&self) -> bool {
        !self.0.has_wildcard()
    }

    /// The names in it, and the words of its `Debug` texts.
    pub(super) fn names(&self) -> Vec<Arc<str>> {
        let mut names = names(&self.0);
        names.retain(|name| is_name(name));
        names
    }
}

fn names(value: &Value) -> Vec<Arc<str>> {
    let (mut names, mut pending) = (Vec::new(), vec![value]);
    while let Some(value) = pending.pop() {
        pending.extend(value.parts());
        if let Form::Name(name) = value.form() {
            names.push(name.clone());
        }
    }
    names
}

/// Whether the value has this name in it, perhaps as a word of a `Debug` text.
pub(super) fn has_name<T>(shown: &Shown<'_, T>, name: &str) -> bool {
    names(&Value::of(shown))
        .iter()
        .any(|text| **text == *name || text.split(|it| !is_word_letter(it)).any(|word| word == name))
}

fn matches(pattern: &Value, value: &Value) -> bool {
    let (patterns, parts) = (pattern.parts(), value.parts());
    grow(|| match (pattern.form(), value.form()) {
        (Form::Any, _) => true,
        (Form::Debugged, Form::Name(text)) => matches(&patterns[0], &debugged::structure(text, false)),
        (Form::Collection(_), _) if patterns.len() != parts.len() => false,
        (Form::Collection(brackets) | Form::AtLeast(brackets), Form::Collection(_))
            if !brackets.is_ordered() =>
        {
            let [patterns, elements] =
                [patterns, parts].map(|it| it.chunks(brackets.width()).collect::<Vec<_>>());
            let mut assignment =
                Assignment { patterns: &patterns, elements: &elements, takers: vec![None; elements.len()] };
            (0..patterns.len()).all(|pattern| assignment.place(pattern, &mut vec![false; elements.len()]))
        }
        (Form::AtLeast(_), Form::Collection(_)) => all_match(patterns, parts),
        (form, other) => form == other && all_match(patterns, parts),
    })
}

/// Whether the values start with ones that match the patterns.
fn all_match(patterns: &[Value], values: &[Value]) -> bool {
    patterns.len() <= values.len()
        && patterns.iter().zip(values).all(|(pattern, value)| matches(pattern, value))
}

/// Gives each pattern an element of its own, by augmenting paths.
struct Assignment<'a> {
    patterns: &'a [&'a [Value]],
    elements: &'a [&'a [Value]],
    /// By element, the pattern that has it.
    takers: Vec<Option<usize>>,
}

impl Assignment<'_> {
    fn place(&mut self, pattern: usize, is_tried: &mut [bool]) -> bool {
        // Without this, equal elements would each move all the earlier ones along.
        let is_free =
            |&at: &usize| self.takers[at].is_none() && all_match(self.patterns[pattern], self.elements[at]);
        if let Some(at) = (0..self.elements.len()).find(is_free) {
            self.takers[at] = Some(pattern);
            return true;
        }
        for at in 0..self.elements.len() {
            if !is_tried[at] && all_match(self.patterns[pattern], self.elements[at]) {
                is_tried[at] = true;
                if self.takers[at].is_some_and(|other| grow(|| self.place(other, is_tried))) {
                    self.takers[at] = Some(pattern);
                    return true;
                }
            }
        }
        false
    }
}

#[test]
fn multisets_match_as_by_trying_every_assignment() {
    use super::Brackets;

    fn naive(patterns: &[Value], elements: &[Value]) -> bool {
        let Some((first, rest)) = patterns.split_first() else { return true };
        (0..elements.len()).any(|at| {
            matches(first, &elements[at]) && naive(rest, &[&elements[..at], &elements[at + 1..]].concat())
        })
    }

    for seed in 0..2000 {
        let mut rng = crate::base::rng::Rng(seed);
        let mut pairs = |kinds: usize| {
            let count = rng.below(5);
            let mut part = || {
                Value::new(
                    [Form::Char('a'), Form::Char('b'), Form::Any][rng.below(kinds)].clone(),
                    Vec::new(),
                )
            };
            (0..count)
                .map(|_| Value::new(Form::Collection(Brackets::Tuple), vec![part(), part()]))
                .collect::<Vec<_>>()
        };
        let (patterns, elements) = (pairs(3), pairs(2));
        let (whole, expected) =
            (Value::new(Form::Collection(Brackets::Multiset), elements.clone()), naive(&patterns, &elements));
        let found = [Form::AtLeast, Form::Collection]
            .map(|form| matches(&Value::new(form(Brackets::Multiset), patterns.clone()), &whole));
        assert_eq!(found, [expected, expected && patterns.len() == elements.len()], "seed {seed}");
    }
}
