//! The rules of a random operator.
//!
//! No step depends on itself. A premise is about an argument, or about an earlier operator applied to
//! arguments, which is smaller in the recursive path order. The exception is lookahead, which only the last
//! operator has. That operator is built only at the top of its own targets, so no step nests it deeper, and
//! the term that is looked at nests it less deeply than the source does.

use super::shape::{Label, Shape, Store, inference};
use crate::Rng;

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub name: &'static str,
    pub infix: Option<&'static str>,
    /// The type of its data argument, which comes first and is called `n` in its rules.
    pub datum: Option<&'static str>,
    pub arity: usize,
}

impl Operator {
    /// The operator applied to `a`, and to `b` if it is binary.
    fn apply(&self, datum: &str, a: &str, b: &str, mirrored: bool) -> String {
        let (a, b) = if mirrored && self.arity == 2 { (b, a) } else { (a, b) };
        if let Some(symbol) = self.infix {
            let wrap = |arg: &str| if arg.contains(' ') { format!("({arg})") } else { arg.to_owned() };
            return format!("{} {symbol} {}", wrap(a), wrap(b));
        }
        let args: Vec<_> =
            self.datum.map(|_| datum).into_iter().chain([a, b].into_iter().take(self.arity)).collect();
        format!("{}({})", self.name, args.join(", "))
    }
}

pub(super) struct Writer<'a> {
    pub shape: &'a Shape,
    pub operator: Operator,
    pub earlier: &'a [Operator],
    pub last: bool,
}

/// A transition rule in the making.
struct Draft {
    premises: Vec<String>,
    before: String,
    label: String,
    after: String,
}

impl Writer<'_> {
    pub fn rules(&self, rng: &mut Rng) -> Vec<String> {
        let binary = self.operator.arity == 2;
        let symmetric = binary && rng.percent(70);
        let mut rules = Vec::new();
        for _ in 0..rng.pick(&[1, 1, 2]) {
            // The same choices, made again, give the mirror image.
            if symmetric && rng.percent(92) {
                rules.push(self.transition(&mut rng.clone(), true));
            }
            rules.push(self.transition(rng, false));
        }
        for predicate in self.shape.predicates {
            let of = |term: &str| self.shape.holds(predicate, term, "d");
            let y = self.other();
            let alternatives = match rng.below(10) {
                0..=2 if binary => vec![vec![of("x"), of(y)]],
                3..=5 if binary => vec![vec![of("x")], vec![of(y)]],
                0..=6 => vec![vec![of("x")]],
                7 => vec![vec![rng.pick(&[format!("not {}", of("x")), self.shape.refusal(y, "d", "_")])]],
                _ => Vec::new(),
            };
            let conclusion = of(&self.operator.apply("n", "x", y, false));
            rules.extend(alternatives.iter().map(|premises| inference(premises, &conclusion)));
        }
        rules
    }

    /// The argument besides `x`, if there is one.
    fn other(&self) -> &'static str {
        if self.operator.arity == 2 { "y" } else { "x" }
    }

    fn earlier(&self, rng: &mut Rng, a: &str, b: &str, mirrored: bool) -> String {
        let operator = rng.pick(self.earlier);
        let datum = match operator.datum {
            sort if sort == self.operator.datum => "n",
            Some("Act") => self.shape.some_label(rng),
            _ => self.shape.some_datum(rng),
        };
        operator.apply(datum, a, b, mirrored)
    }

    fn transition(&self, rng: &mut Rng, mirrored: bool) -> String {
        let (shape, y) = (self.shape, self.other());
        let mut draft =
            Draft { premises: Vec::new(), before: "d".into(), label: "l".into(), after: "d1".into() };
        let moves = |term: &str, target| shape.step(term, "d", "l", target, "d1");
        // The first argument in the source, and what the target has in place of each argument.
        let (mut first, mut a, mut b) = ("x", "x1", y);
        match rng.below(100) {
            0..6 => {
                (a, draft.label, draft.after) = ("x", shape.some_label(rng).into(), "d".into());
            }
            6..9 => {
                first =
                    rng.pick(&["Nil", "x + z", if shape.label == Label::None { "Tick(x)" } else { "A.x" }]);
                let mover = if first == "Nil" && y == "x" { "Nil" } else { y };
                (a, b) = (if first == "Nil" { "Nil" } else { "x" }, "y1");
                draft.premises.push(moves(mover, "y1"));
            }
            9..11 => {
                let pattern = rng.pick(&["Nil", "x1 + z"]);
                a = if pattern == "Nil" { "Nil" } else { "x1" };
                draft.premises.push(moves("x", pattern));
            }
            11..14 => draft.premises.push(moves(&self.earlier(rng, "x", y, mirrored), "x1")),
            14..22 if self.last => {
                draft
                    .premises
                    .extend([moves("x", "z"), shape.step("z", "d1", rng.pick(&["l", "_"]), "x1", "d2")]);
                draft.after = "d2".into();
            }
            22..48 if y == "y" => {
                b = "y1";
                self.synchronise(&mut draft, rng);
            }
            _ => draft.premises.push(moves("x", "x1")),
        }
        // A unary operator over `Nil` has no process variable to speak about.
        let side = if first == "Nil" && y == "x" { "Nil" } else { y };
        for _ in 0..rng.pick(&[0, 0, 0, 1, 1, 2]) {
            self.add_premise(&mut draft, side, rng);
        }
        if self.operator.datum.is_some() && rng.percent(80) {
            self.use_argument(&mut draft, rng);
        }
        if shape.store != Store::None && rng.percent(25) {
            self.use_store(&mut draft, rng);
        }
        let a = if side == "Nil" { b } else { a };
        let target = match rng.below(20) {
            0..10 => self.operator.apply("n", a, b, mirrored),
            10..14 => a.to_owned(),
            14..17 => self.earlier(rng, a, b, mirrored),
            17 => self.operator.apply("n", b, a, mirrored),
            18 => self.operator.apply("n", &self.earlier(rng, a, b, mirrored), b, mirrored),
            _ => rng.pick(&["Nil", b]).to_owned(),
        };
        if rng.percent(30) {
            draft.premises.reverse();
        }
        let source = self.operator.apply("n", first, y, mirrored);
        inference(&draft.premises, &shape.step(&source, &draft.before, &draft.label, &target, &draft.after))
    }

    /// Both arguments move.
    fn synchronise(&self, draft: &mut Draft, rng: &mut Rng) {
        let shape = self.shape;
        let fields = matches!(shape.label, Label::Channels | Label::Numbers);
        let (left, right, label) = match rng.below(10) {
            0..5 if fields => ("Out(c)", "In(c)", "A"),
            0..8 => ("l", "l", "l"),
            8 => ("l", "_", "l"),
            _ => ("l", shape.some_label(rng), "l"),
        };
        // The stores agree, are threaded, are the left one's, or stay as they were.
        let (first, between, second, after) = rng.pick(&[
            ("d1", "d", "d1", "d1"),
            ("d1", "d", "d1", "d1"),
            ("d1", "d1", "d2", "d2"),
            ("d1", "d", "_", "d1"),
            ("_", "d", "_", "d"),
        ]);
        draft
            .premises
            .extend([shape.step("x", "d", left, "x1", first), shape.step("y", between, right, "y1", second)]);
        (draft.label, draft.after) = (label.into(), after.into());
    }

    /// A negative premise, a predicate or a condition on the label.
    fn add_premise(&self, draft: &mut Draft, term: &str, rng: &mut Rng) {
        let shape = self.shape;
        let constant = shape.some_label(rng);
        let mut options = vec![shape.refusal(term, "d", "_"), shape.refusal(term, "d", constant)];
        for predicate in shape.predicates {
            let holds = shape.holds(predicate, term, "d");
            options.extend([format!("not {holds}"), holds.clone(), holds]);
        }
        if matches!(shape.label, Label::Channels | Label::Numbers) {
            options.push(shape.refusal(term, "d", "In(_)"));
        }
        if shape.label != Label::None && draft.label == "l" {
            let local = format!("k{}", draft.premises.len());
            options.extend([
                shape.refusal(term, "d", "l"),
                format!(
                    "{} where {{ {local} {} l }}",
                    shape.refusal(term, "d", &local),
                    rng.pick(&[">", "<", "!="])
                ),
                format!("l {} {constant}", rng.pick(&["==", "!=", "!="])),
                rng.pick(&["if { *l != Act::A }", "l != A"]).to_owned(),
            ]);
        }
        let premise = rng.pick(&options);
        if !draft.premises.contains(&premise) {
            draft.premises.push(premise);
        }
    }

    /// Gives the data argument `n` a part in the rule.
    fn use_argument(&self, draft: &mut Draft, rng: &mut Rng) {
        let relation = rng.pick(&["==", "!="]);
        match (self.operator.datum, self.shape.store, rng.below(3)) {
            (Some("Act"), _, 0..2) if draft.label == "l" => draft.premises.push(format!("l {relation} n")),
            (Some("Act"), ..) => draft.label = "n".into(),
            (_, Store::None, _) => {
                draft.premises.push(format!("n {relation} {}", self.shape.some_datum(rng)))
            }
            (_, Store::Multiset, 0) => draft.premises.push(rng.pick(&["n in d", "n not in d"]).into()),
            (_, Store::Multiset, 1) => draft.before += " + [n]",
            (_, Store::Multiset, _) => draft.after += " + [n]",
            (.., 0) => draft.after = "n".into(),
            _ => draft.premises.push(format!("d {relation} n")),
        }
    }

    /// A test or a change of the store.
    fn use_store(&self, draft: &mut Draft, rng: &mut Rng) {
        let datum = self.shape.some_datum(rng);
        let (premise, after) = match (self.shape.store, rng.below(10)) {
            (_, 0) => (None, Some("d".to_owned())),
            (_, 1) if draft.after == "d1" => (Some(format!("d {} d1", rng.pick(&["==", "!="]))), None),
            (Store::Multiset, 1..4) => (Some(format!("{datum} {} d", rng.pick(&["in", "not in"]))), None),
            (Store::Multiset, 4) => (Some(rng.pick(&["d == []", "d != []", "d == [u, v]"]).to_owned()), None),
            (Store::Multiset, 5) => (Some("u in d".to_owned()), Some(format!("{} + [u]", draft.after))),
            (Store::Multiset, 6) => {
                (None, Some(rng.pick(&["[]".to_owned(), format!("{} + [{datum}]", draft.after)])))
            }
            (Store::Multiset, _) => {
                draft.before += &format!(" + [{}]", rng.pick(&["u", "u", "u, v", "u, u", datum]));
                (None, None)
            }
            (_, 1..4) => (Some(format!("d {} {datum}", rng.pick(&["==", "!="]))), None),
            (_, 4) => (None, Some(datum.to_owned())),
            (Store::Enum, 5..7) => (Some("v != d".to_owned()), Some("v".to_owned())),
            (Store::Enum, 7) => (None, Some("v".to_owned())),
            (Store::Enum, _) => (Some(format!("if {{ *d != Datum::{datum} }}")), None),
            (_, 5) => (Some("let v = { (*d % 3 + 1) % 3 }".to_owned()), Some("v".to_owned())),
            (_, 6) => (Some("for v in { 0..*d % 3 }".to_owned()), Some("v".to_owned())),
            (_, 7) => (None, Some("{ *d % 2 }".to_owned())),
            _ => (
                Some(format!("if {{ {} }}", rng.pick(&["*d > 0", "*d % 2 == 0", "!(*d == 1) && *d < 200"]))),
                None,
            ),
        };
        draft.premises.extend(premise);
        if let Some(after) = after {
            draft.after = after;
        }
    }
}
