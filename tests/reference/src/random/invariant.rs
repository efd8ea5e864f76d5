//! Random invariants, most of them of the shapes that languages do have.

use super::law::random_open_term;
use crate::signature::Sort;
use crate::{Language, Rng};

/// The body of an invariant that [`Language::invariant`] accepts. It may be true or false.
pub fn random_invariant(language: &Language, rng: &mut Rng) -> String {
    let mut writer = Writer { language, rng };
    loop {
        if let Some(body) = writer.invariant().filter(|body| language.invariant(body).is_ok()) {
            return body;
        }
    }
}

struct Writer<'a> {
    language: &'a Language,
    rng: &'a mut Rng,
}

impl Writer<'_> {
    fn invariant(&mut self) -> Option<String> {
        let has_store = self.language.signature.store.is_some();
        let term = match self.rng.below(10) {
            0..5 => "x".to_owned(),
            depth => random_open_term(self.language, self.rng, 1 + depth / 9),
        };
        let store = if self.rng.percent(15) {
            self.constant(&self.language.signature.store_sort())
        } else {
            "s".into()
        };
        let (label, other) = (self.label("l"), self.label("k"));
        let (source, [first, second]) =
            (self.state(&term, &store), [self.state("x1", "s1"), self.state("x2", "s2")]);
        let (step, any) = (format!("{source} {label} {first}"), self.state("_", "_"));
        let predicate = self.rng.choose(self.language.predicates());
        let holds = |state: &str| Some(format!("{}({})", predicate.as_ref()?, unwrapped(state, has_store)));
        let not = self.rng.pick(&["", "not "]);
        let (premises, conclusion) = match self.rng.below(16) {
            0 | 1 => (format!("{step}, {source} {label} {second}"), "x1 == x2".into()),
            2 if has_store => (format!("{step}, {source} {label} {second}"), "s1 == s2".into()),
            3 => (step, format!("x1 {} {}", self.rng.pick(&["==", "!="]), self.constant(&Sort::Term))),
            4 if has_store => (step, format!("s1 {} {store}", self.rng.pick(&["==", "==", "!="]))),
            5 => (step, format!("not {} {other}", self.rng.pick(&[&source, &first]))),
            6 => (step, format!("{} {other} {any}", self.rng.pick(&[&source, &first]))),
            7 => (step, format!("{not}{}", holds(self.rng.pick(&[&source, &first]))?)),
            8 => (holds(&source)?, format!("not {source} {label}")),
            9 if has_store => (holds(&source)?, holds(&self.state(&term, "t"))?),
            10 => (format!("not {}", holds(&source)?), format!("{source} {} {any}", self.label("_"))),
            11 => {
                (format!("not {source} {}", self.label("_")), format!("{source} {} {any}", self.label("_")))
            }
            12 => (
                format!("{step}, {first} {other} {second}"),
                format!("x2 {} x1", self.rng.pick(&["==", "!="])),
            ),
            13 => (step, format!("x1 != {term}")),
            14 => {
                let (keeps_store, depth) = (self.rng.percent(50), 1 + self.rng.below(2));
                let other = random_open_term(self.language, self.rng, depth);
                let (from, to) =
                    (self.state(&other, &store), self.state("_", if keeps_store { "s1" } else { "_" }));
                (step, format!("{from} {label} {to}"))
            }
            15 => return Some(format!("{source} {} {any}", self.label("_"))),
            _ => return None,
        };
        Some(format!("{premises} --- {conclusion}"))
    }

    fn constant(&mut self, sort: &Sort) -> String {
        self.language.show_as_rule(&self.language.random_value(sort, self.rng, 0))
    }

    /// An arrow, with a constant or else this variable as its label.
    fn label(&mut self, variable: &str) -> String {
        match &self.language.signature.label {
            None => "-->".into(),
            Some(sort) if self.rng.percent(75) => format!("-[{}]->", self.constant(sort)),
            Some(_) => format!("-[{variable}]->"),
        }
    }

    fn state(&self, term: &str, store: &str) -> String {
        if self.language.signature.store.is_some() { format!("({term}, {store})") } else { term.into() }
    }
}

/// A state as the arguments of a predicate.
fn unwrapped(state: &str, has_store: bool) -> &str {
    if has_store { &state[1..state.len() - 1] } else { state }
}
