//! Random languages with real Rust in them: escapes, aliases, user types and macro fragments.
//!
//! Each language has two rules that are alike, or nearly so, and the law that they agree. The compiler
//! refuses some of the laws, and `test_laws` then runs the others against the compiled rules.
//! `TSS_RUST_LANGUAGES` sets how many languages there are.

use crate::compiler::compile;
use tss_reference::Rng;

const BATCH: u64 = 60;

const PRELUDE: &str = r#"
use tss::prelude::*;
use std::collections::BTreeSet;
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)] pub struct Point { x: u32, y: u32 }
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)] pub struct Located(u32, u32);
impl std::ops::Deref for Located { type Target = u32; fn deref(&self) -> &u32 { &self.0 } }
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Finite)] pub enum Never {}
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Finite)] pub struct Cause(bool);
type Word = u32; type Byte = u8; type Pair = (u32, u32); type Short = (u8, u8); type Set = BTreeSet<u32>;
#[allow(non_camel_case_types)] type x = u8;
#[allow(non_camel_case_types)] type y = u16;
trait Number { fn number(&self) -> u32; }
impl Number for u32 { fn number(&self) -> u32 { *self } }
impl Number for u8 { fn number(&self) -> u32 { u32::from(self.wrapping_mul(201)) } }
impl Number for Box<u32> { fn number(&self) -> u32 { 1 ^ **self } }
impl Number for Located { fn number(&self) -> u32 { self.0 ^ self.1 } }
macro_rules! length { ($name:ident) => { stringify!($name).len() as u32 }; }
macro_rules! twice { ($e:expr) => { $e ^ 2 }; }
"#;

/// Names that are also fields, types, and names that the code binds itself.
const NAMES: [&str; 6] = ["x", "y", "k", "u8", "u16", "long"];

/// The choices behind one rule. Its twin makes the same ones, but for a few.
struct Choices {
    common: Rng,
    own: Rng,
    /// One in so many choices is its own; 0 for none.
    rarity: usize,
}

impl Choices {
    fn below(&mut self, bound: usize) -> usize {
        let common = self.common.below(bound);
        if self.rarity > 0 && self.own.below(self.rarity) == 0 { self.own.below(bound) } else { common }
    }

    fn among<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }
}

/// Writes a rule over two variables. `$v` is the caller's `k`, and `$e` an expression of two operands.
struct Writer {
    choices: Choices,
    /// The two variables of the rule.
    names: [&'static str; 2],
}

impl Writer {
    /// One of the rule's variables, or a name that stays the same when they are renamed.
    fn binder(&mut self) -> &'static str {
        let ([first, second], fixed) = (self.names, self.choices.among(&["k", "$v", "x", "y"]));
        self.choices.among(&[first, second, fixed, fixed])
    }

    /// An expression of type `u32`. Each name in `scope` has a method `number`.
    fn number(&mut self, scope: &[&'static str], depth: usize) -> String {
        let (name, binder) = (self.choices.among(scope), self.binder());
        let (field, ty) =
            (self.choices.among(&["x", "y"]), self.choices.among(&["u8", "u16", "x", "y", "Byte"]));
        if depth == 0 {
            return match self.choices.below(8) {
                0 => format!("length!({name})"),
                1 => format!("{}_u32", self.choices.below(300)),
                _ => format!("{name}.number()"),
            };
        }
        let inner = [scope, &[binder]].concat();
        let (a, b, c) =
            (self.number(scope, depth - 1), self.number(scope, depth - 1), self.number(&inner, depth - 1));
        let other = if field == "x" { "y" } else { "x" };
        // Shorthand names a field by the variable, which only `x` and `y` can be.
        let is_field = ["x", "y"].contains(&binder);
        match self.choices.below(14) {
            0 => format!("({a} & $e)"),
            1 => format!("({a} & 1 | 6)"),
            2 => format!("({a}.wrapping_mul(259) as {ty} as u32)"),
            3 => format!("Some({a}).map_or(0, |{binder}: u32| {c})"),
            4 => format!("({{ let {binder}: u32 = {a}; {c} }})"),
            5 => format!("(match {a}.checked_sub(1) {{ Some({binder}) if {binder} > 0 => {c}, _ => {b} }})"),
            6 => format!("(if let Some({binder}) = {a}.checked_sub(1) {{ {c} }} else {{ {b} }})"),
            7 => format!("(Point {{ {field}: {a}, {other}: {b} }}).x"),
            8 if is_field => {
                format!("({{ let Point {{ {binder}, .. }} = Point {{ x: {a}, y: {b} }}; {c} }})")
            }
            9 => format!("u32::from(matches!({a}, {binder} if {c} > 1))"),
            10 => format!("vec![{a}, {b}][{}]", self.choices.below(2)),
            11 => format!("twice!({a})"),
            12 => format!("(format!(\"{{:?}}{{}}\", {name}, {a}).len() as u32)"),
            _ => format!("{a}.wrapping_sub({b})"),
        }
    }

    /// A constructor's declaration and its rule.
    fn operator(&mut self, name: &str, holder: &str) -> (String, String) {
        let [m, n] = self.names;
        let (fields, source) = match holder {
            "Pair" | "Short" => (holder.to_owned(), format!("{name}(({m}, {n}))")),
            _ => (format!("{holder}, {holder}"), format!("{name}({m}, {n})")),
        };
        let depth = self.choices.common.below(3);
        let code = self.number(&self.names.clone(), depth);
        let either = self.choices.among(&[m, n]);
        let converts = !matches!(holder, "Short" | "Byte");
        let (premises, label) = match self.choices.common.below(9) {
            0 => (format!("if {{ {code} % 2 == 0 }}"), "1".into()),
            1 => (format!("let value = {{ {code} }}, value != 1"), "value".into()),
            2 => (format!("for value in {{ [{code}, 1] }}"), "value".into()),
            3 if converts => {
                (format!("Say({m}) -[l]-> _, Say({n}) -[l]-> _"), format!("{{ {either}.number() }}"))
            }
            4 => {
                let float = format!(
                    "{{ ({code} % 2) as {0} / 0 as {0} }}",
                    ["f32", "f64"][self.choices.common.below(2)]
                );
                (self.choices.among(&["let r = @, let r = @", "let r = @"]).replace('@', &float), "1".into())
            }
            5 => (self.choices.among(&["r != Fine", "r == Fine, r != Failed(_)"]).into(), "1".into()),
            6 => (
                format!("{{ {code} }} {} {{ Set::from([0, 1]) }}", self.choices.among(&["in", "not in"])),
                "1".into(),
            ),
            7 => {
                let [a, b] = if self.choices.own.below(2) == 0 { ["x", "y"] } else { ["y", "x"] };
                ("1 == 1".into(), format!("{{ $point {{ {a}: {m}.number(), {b}: {n}.number() }}.x }}"))
            }
            _ => ("1 == 1".into(), format!("{{ {code} }}")),
        };
        (
            format!("{name}({fields})"),
            format!("rule {} {{ {premises} --- {source} -[{label}]-> Nil }}", name.to_lowercase()),
        )
    }
}

/// One line: a module with a language, whose law is where `LAW` stands.
fn language(seed: u64) -> (String, String) {
    let mut rng = Rng::new(seed);
    let holder = ["u32", "Word", "Byte", "Located", "Box<u32>", "Pair", "Short"][rng.below(7)];
    let twin_holder = match (holder, rng.below(3)) {
        ("Pair", 0) => "Short",
        ("u32" | "Located" | "Box<u32>", 0) => "Word",
        _ => holder,
    };
    let cause = ["Never", "Cause", "Void", "bool"][rng.below(4)];
    let [a, b] =
        [("A", holder, 0), ("B", twin_holder, [0, 0, 12][rng.below(3)])].map(|(name, holder, rarity)| {
            let first = rng.below(NAMES.len());
            let names = [NAMES[first], NAMES[(first + 1 + rng.below(NAMES.len() - 1)) % NAMES.len()]];
            let choices = Choices {
                common: Rng::new(seed + (1 << 32)),
                own: Rng::new(rng.below(1 << 30) as u64),
                rarity,
            };
            Writer { choices, names }.operator(name, holder)
        });
    let text = format!(
        "mod m{seed} {{ use super::*; macro_rules! language {{ ($v:ident, $e:expr, $point:path) => {{ tss! {{ \
         type Label = u32; pub enum Void {{}} pub enum Outcome {{ Fine, Failed({cause}) }} pub enum Term {{ Nil, Say(u32), {}, {} }} \
         rule say {{ Say(n) -[n]-> Nil }} {} {} LAW }} }} }} language!(k, 1 | 6, crate::Point); }}",
        a.0, b.0, a.1, b.1
    );
    let arguments = match (holder, twin_holder) {
        ("Pair", "Short") => "((200, 100))",
        ("Pair" | "Short", _) => "((m, n))",
        _ => "(m, n)",
    };
    (text, format!("law agree {{ A{arguments} == B{arguments} }}"))
}

#[test]
fn proved_laws_hold_of_the_compiled_rules() {
    let count: u64 = std::env::var("TSS_RUST_LANGUAGES").map_or(BATCH, |count| count.parse().unwrap());
    let (mut proved, mut refused) = (0, 0);
    for first in (0..count).step_by(BATCH as usize) {
        let mut languages: Vec<_> =
            (first..count.min(first + BATCH)).map(|seed| (seed, language(seed))).collect();
        let source = |languages: &[(u64, (String, String))], with_laws: bool| {
            let modules = languages
                .iter()
                .map(|(_, (text, law))| text.replace("LAW", if with_laws { law } else { "" }) + "\n");
            let tests = languages.iter().map(|(seed, _)| {
                format!("assert!(m{seed}::Term::test_laws().expect(\"seed {seed}\").iter().all(|law| law.instance_count() > 0));\n")
            });
            format!(
                "{}\n{}fn main() {{\n{}}}",
                PRELUDE.replace('\n', " "),
                modules.collect::<String>(),
                tests.collect::<String>()
            )
        };
        // Every rule runs, whatever becomes of its law.
        if let Err(errors) = compile(&source(&languages, false)) {
            panic!("{:?}\n{:?}", errors[0], languages[errors[0].lines[0] - 2]);
        }
        let program = loop {
            let errors = match compile(&source(&languages, true)) {
                Ok(program) => break program,
                Err(errors) => errors,
            };
            let mut lines: Vec<_> = errors.iter().map(|error| error.lines[0] - 2).collect();
            lines.sort_unstable();
            lines.dedup();
            for error in &errors {
                assert!(
                    error.message.contains("law `agree`"),
                    "{error:?}\n{:?}",
                    languages[error.lines[0] - 2]
                );
            }
            refused += lines.len() as u64;
            lines.iter().rev().for_each(|line| drop(languages.remove(*line)));
        };
        program.run();
        proved += languages.len() as u64;
    }
    println!("{proved} proved and tested, {refused} refused");
    assert!(proved > count / 5 && refused > count / 5, "{proved} proved, {refused} refused");
}
