//! The data of a random language, and how its formulas are written.

use crate::Rng;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Store {
    None,
    Enum,
    Byte,
    Multiset,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Label {
    None,
    Plain,
    /// Labels with an enum field.
    Channels,
    /// Labels with an integer field.
    Numbers,
}

pub(super) struct Shape {
    pub store: Store,
    pub label: Label,
    pub predicates: &'static [&'static str],
    /// The type of the store or of its elements.
    pub datum: &'static str,
}

impl Shape {
    pub fn random(rng: &mut Rng) -> Self {
        let store = rng.pick(&[Store::None, Store::Enum, Store::Byte, Store::Multiset]);
        let label = rng.pick(&[
            Label::None,
            Label::Plain,
            Label::Plain,
            Label::Plain,
            Label::Channels,
            Label::Numbers,
        ]);
        let datum = match store {
            Store::None => rng.pick(&["Datum", "u8", "bool"]),
            Store::Enum => "Datum",
            Store::Byte => "u8",
            Store::Multiset => rng.pick(&["Datum", "u8", "u32"]),
        };
        Shape { store, label, predicates: &["done", "ready"][..rng.pick(&[0, 0, 1, 1, 2])], datum }
    }

    pub fn declarations(&self, rng: &mut Rng) -> Vec<String> {
        let mut lines = Vec::new();
        if self.datum == "Datum" {
            lines.push(format!("enum Datum {{ Red, Green{} }}", rng.pick(&["", ", Blue"])));
        }
        match self.store {
            Store::None => {}
            Store::Multiset => lines.push(format!("type Store = Multiset<{}>;", self.datum)),
            Store::Enum | Store::Byte => lines.push(format!("type Store = {};", self.datum)),
        }
        let acts = match self.label {
            Label::None => None,
            Label::Plain => Some(rng.pick(&["enum Act { A, B }", "enum Act { A, B, C }"])),
            Label::Channels => Some("enum Chan { P, Q }\nenum Act { A, In(Chan), Out(Chan) }"),
            Label::Numbers => Some("enum Act { A, In(u8), Out(u8) }"),
        };
        lines.extend(acts.map(|acts| format!("{acts}\ntype Label = Act;")));
        lines.extend(self.predicates.iter().map(|name| format!("predicate {name};")));
        lines
    }

    pub fn some_label(&self, rng: &mut Rng) -> &'static str {
        rng.pick(match self.label {
            Label::None | Label::Plain => &["A", "B"],
            Label::Channels => &["A", "A", "In(P)", "Out(Q)"],
            Label::Numbers => &["A", "A", "In(0)", "Out(1)"],
        })
    }

    pub fn some_datum(&self, rng: &mut Rng) -> &'static str {
        rng.pick(match self.datum {
            "Datum" => &["Red", "Green"],
            "bool" => &["false", "true"],
            _ => &["0", "1", "2"],
        })
    }

    // The formulas below leave out the store and the label where the language has none.

    fn state(&self, term: &str, store: &str) -> String {
        if self.store == Store::None { term.to_owned() } else { format!("({term}, {store})") }
    }

    fn departure(&self, term: &str, store: &str, label: &str) -> String {
        let arrow = if self.label == Label::None { "-->".to_owned() } else { format!("-[{label}]->") };
        format!("{} {arrow}", self.state(term, store))
    }

    pub fn step(&self, term: &str, store: &str, label: &str, target: &str, after: &str) -> String {
        format!("{} {}", self.departure(term, store, label), self.state(target, after))
    }

    pub fn refusal(&self, term: &str, store: &str, label: &str) -> String {
        format!("not {}", self.departure(term, store, label))
    }

    pub fn holds(&self, predicate: &str, term: &str, store: &str) -> String {
        if self.store == Store::None {
            format!("{predicate}({term})")
        } else {
            format!("{predicate}({term}, {store})")
        }
    }
}

/// The inside of a rule.
pub(super) fn inference(premises: &[String], conclusion: &str) -> String {
    if premises.is_empty() {
        conclusion.to_owned()
    } else {
        format!("{} --- {conclusion}", premises.join(", "))
    }
}
