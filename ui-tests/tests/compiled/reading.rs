//! Random functions in the Rust that the prover reads. What the prover makes of a call must be what the compiled
//! function returns. `TSS_RUST_FUNCTIONS` sets how many there are.
//!
//! A first program prints the results. A second has a law for each, that the call is that value. All must be proved,
//! and since a proof covers every clause that could apply, no clause may give another value.

use crate::compiler::compile;
use tss_reference::Rng;

const BATCH: u64 = 40;
const CALLS: usize = 5;

const DECLARATIONS: &str = "
    enum Level { Low = 3, High = 9, Mid = 5 }
    enum Shape { Dot, Line(u8), Pair { near: Level, far: i8 }, Maybe(Option<bool>) }
    enum Tree { Leaf(u8), Fork(Box<Tree>, Box<Tree>) }
    enum Said { Bool(bool), U8(u8), I8(i8), I64(i64), Level(Level), Shape(Shape), Option(Option<u8>), Tuple((u8, bool)) }
    const LIMIT: u8 = 100 + 100;
    impl Tree {
        const SEED: u8 = 7;
        fn weight(&self) -> u8 { match self { Self::Leaf(n) => *n, Self::Fork(a, b) => a.weight().saturating_add(b.weight()) } }
        fn first(&self) -> &u8 { use Tree::*; match self { Leaf(n) => n, Fork(a, _) => a.first() } }
    }
    fn half_way(n: Option<u8>, k: &u8) -> Option<u8> { let m = n?.checked_sub(*k)?; (m < LIMIT).then_some(m) }
    type Label = Said;
    enum Term { Nil, Say(Said) }
    rule say { Say(l) -[l]-> Nil }";

const PRELUDE: &str = "use std::collections::{BTreeMap, BTreeSet}; use tss::im::{OrdMap, OrdSet}; use std::cmp::Ordering; use Level::*; use Shape::*;";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Ty {
    Bool,
    U8,
    I8,
    I64,
    Level,
    Shape,
    Option,
    Tuple,
    Tree,
}

/// The last has no text that is also Rust, and so is no result.
const TYPES: [Ty; 9] =
    [Ty::Bool, Ty::U8, Ty::I8, Ty::I64, Ty::Level, Ty::Shape, Ty::Option, Ty::Tuple, Ty::Tree];

impl Ty {
    fn name(self) -> &'static str {
        ["bool", "u8", "i8", "i64", "Level", "Shape", "Option<u8>", "(u8, bool)", "Tree"][self as usize]
    }
}

/// A pattern, and the variables that it binds.
type Pattern = (&'static str, &'static [(&'static str, Ty)]);

fn patterns(ty: Ty) -> &'static [Pattern] {
    match ty {
        Ty::Bool => &[("true", &[]), ("false", &[])],
        Ty::U8 => &[
            ("0 | 1", &[]),
            ("x @ 2..=100", &[("x", Ty::U8)]),
            ("LIMIT", &[]),
            ("..7", &[]),
            ("Tree::SEED..", &[]),
            ("u8::MAX", &[]),
        ],
        Ty::I8 | Ty::I64 => &[("-1", &[]), ("-128..0", &[]), ("1..", &[])],
        Ty::Level => &[("Low", &[]), ("Level::Mid | High", &[])],
        Ty::Shape => &[
            ("Shape::Dot", &[]),
            ("Line(x)", &[("x", Ty::U8)]),
            ("Line(0) | Maybe(None)", &[]),
            ("Pair { far: y, .. }", &[("y", Ty::I8)]),
            ("Shape::Pair { near, far: 0..=9 }", &[("near", Ty::Level)]),
            ("Maybe(Some(y))", &[("y", Ty::Bool)]),
            ("z @ (Dot | Line(..))", &[("z", Ty::Shape)]),
        ],
        Ty::Option => &[("None", &[]), ("Some(x)", &[("x", Ty::U8)]), ("Option::Some(0..=3)", &[])],
        Ty::Tuple => {
            &[("(x, true)", &[("x", Ty::U8)]), ("(.., y)", &[("y", Ty::Bool)]), ("(0, _) | (_, false)", &[])]
        }
        Ty::Tree => &[("Tree::Leaf(x)", &[("x", Ty::U8)]), ("Tree::Fork(..)", &[])],
    }
}

struct Function {
    parameters: Vec<(Ty, bool)>,
    result: Ty,
}

struct Writer<'w> {
    rng: Rng,
    /// Each variable, and whether it is a reference.
    scope: Vec<(String, Ty, bool)>,
    earlier: &'w [Function],
    result: Ty,
}

impl Writer<'_> {
    fn among<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.below(items.len())]
    }

    fn literal(&mut self, ty: Ty) -> String {
        let forms: &[&str] = match ty {
            Ty::Bool => &["true", "false"],
            Ty::U8 => &["0u8", "1u8", "2u8", "7u8", "100u8", "LIMIT", "254u8", "u8::MAX", "Tree::SEED"],
            Ty::I8 => &["0i8", "1i8", "(-1i8)", "9i8", "i8::MIN", "127i8", "(-100i8)"],
            Ty::I64 => &["0i64", "(-1i64)", "300i64", "i64::MAX", "i64::MIN"],
            Ty::Level => &["Low", "Level::Mid", "High"],
            _ => return self.constructed(ty, 0),
        };
        self.among(forms).into()
    }

    fn constructed(&mut self, ty: Ty, depth: usize) -> String {
        let forms: &[&str] = match ty {
            Ty::Shape => &[
                "Dot",
                "Shape::Line(#U8)",
                "(Pair { far: #I8, near: #Level })",
                "Maybe(Some(#Bool))",
                "Maybe(None)",
            ],
            Ty::Option => &["{ let none: Option<u8> = None; none }", "Some(#U8)", "Some(#U8)"],
            Ty::Tuple => &["(#U8, #Bool)"],
            _ => &["Tree::Leaf(#U8)", "Tree::Fork(Box::new(Tree::Leaf(#U8)), Box::new(Tree::Leaf(#U8)))"],
        };
        let form = self.among(forms);
        self.filled(form, depth)
    }

    /// The form with an expression for each `#Type`.
    fn filled(&mut self, form: &str, depth: usize) -> String {
        let mut pieces = form.split('#');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let ty = *TYPES.iter().find(|ty| piece.starts_with(&format!("{ty:?}"))).unwrap();
            text += &(self.expr(ty, depth) + &piece[format!("{ty:?}").len()..]);
        }
        text
    }

    /// Code with these variables in scope.
    fn with(
        &mut self,
        names: &[(&str, Ty)],
        by_reference: bool,
        write: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let outer = self.scope.clone();
        self.scope.retain(|(name, ..)| names.iter().all(|(other, _)| other != name));
        self.scope.extend(names.iter().map(|&(name, ty)| (name.into(), ty, by_reference)));
        let text = write(self);
        self.scope = outer;
        text
    }

    /// An owned value of the type, as code that may stand before a `.`.
    fn expr(&mut self, ty: Ty, depth: usize) -> String {
        let variables: Vec<_> = self.scope.iter().filter(|(_, other, _)| *other == ty).cloned().collect();
        let Some(below) = depth.checked_sub(1).filter(|_| self.rng.below(6) > 0) else {
            let Some((name, _, is_reference)) = variables.get(self.rng.below(variables.len() + 1)) else {
                return self.literal(ty);
            };
            let is_copy = !matches!(ty, Ty::Level | Ty::Shape | Ty::Tree) && self.rng.below(3) > 0;
            return if is_copy {
                format!("({}{name})", if *is_reference { "*" } else { "" })
            } else {
                format!("{name}.clone()")
            };
        };
        if self.rng.below(5) < 2 {
            return self.control(ty, below);
        }
        let (any, number) = (self.among(&TYPES), format!("#{ty:?}"));
        let forms: &[&str] = match ty {
            Ty::Bool => &[
                "(#Bool && #Bool)",
                "(#Bool || #Bool)",
                "(!#Bool)",
                "(#Bool ^ #Bool)",
                "(#Bool & #Bool)",
                "($ == $)",
                "(&$ != &$)",
                "($ < $)",
                "($ <= $)",
                "($ > $)",
                "($ >= $)",
                "#Option.is_some()",
                "$.cmp(&$).is_le()",
                "$.cmp(&$).is_gt()",
                "(#I8..#I8).contains(&#I8)",
                "(#U8..=#U8).contains(&#U8)",
                "[$, $].contains(&$)",
                "#Option.is_none_or(|n| n > 7)",
                "#Option.as_ref().is_some_and(|n| *n == 1)",
                "#Tuple.1",
                "{ let mut set: BTreeSet<Level> = BTreeSet::new(); set.insert(#Level); set.insert(#Level); set.remove(&#Level); set.contains(&#Level) }",
                "{ let set: OrdSet<bool> = OrdSet::new(); set.update(#Bool).update(#Bool).without(&#Bool).is_empty() }",
            ],
            Ty::U8 => &[
                "(~ + ~)",
                "(~ - &~)",
                "(~ * ~)",
                "~.wrapping_mul(~)",
                "~.saturating_mul(~)",
                "~.clamp(~, LIMIT)",
                "~.wrapping_neg()",
                "{ let k = ~; let least = |a, b| if a < b {{ a }} else {{ b }}; let next = |n: &u8, m: u8| least(n.wrapping_add(k), m); next(&~, ~) }",
                "(match #Shape.cmp(&#Shape) { Ordering::Less => ~, Ordering::Equal => 1u8, Ordering::Greater => 2 })",
                "{ let mut map: BTreeMap<bool, u8> = BTreeMap::new(); *map.entry(#Bool).or_insert(~) += 1; *map.entry(true).or_default() = ~; map[&#Bool] }",
                "~.wrapping_add(~)",
                "~.wrapping_sub(~)",
                "~.saturating_add(~)",
                "~.saturating_sub(~)",
                "~.min(~)",
                "std::cmp::max(~, ~)",
                "u8::from(#Bool)",
                "(#Level as u8)",
                "#Option.unwrap_or(~)",
                "#Option.unwrap_or_default()",
                "#Option.map_or(3, |n| n.wrapping_add(1))",
                "#Tuple.0",
                "#Tree.weight()",
                "(*#Tree.first())",
                "{ let mut sum = ~; if #Bool { sum = sum.wrapping_add(~); } sum -= 1; sum }",
                "#Option.unwrap()",
            ],
            Ty::I8 => &[
                "(~ + ~)",
                "(~ - ~)",
                "(-~)",
                "~.wrapping_mul(~)",
                "~.saturating_mul(~)",
                "~.checked_mul(~).unwrap_or(1)",
                "~.wrapping_add(~)",
                "~.wrapping_sub(~)",
                "~.saturating_add(~)",
                "~.saturating_sub(~)",
                "~.checked_add(~).unwrap_or(-1)",
            ],
            Ty::I64 => &[
                "(#U8 as i64)",
                "i64::from(#I8)",
                "~.wrapping_mul(~)",
                "~.saturating_mul(~)",
                "(~ - ~)",
                "~.wrapping_add(~)",
                "~.max(~)",
            ],
            Ty::Level | Ty::Shape => &["~.max(~)", "~.min(~)"],
            Ty::Option => &[
                "#U8.checked_add(#U8)",
                "#U8.checked_sub(#U8)",
                "half_way(~, &#U8)",
                "~.or(~)",
                "~.filter(|n| *n > 1)",
                "~.and_then(|n| n.checked_add(100))",
                "#Bool.then(|| 5u8)",
                "~.map(|n| n.saturating_sub(2))",
                "{ let mut map: BTreeMap<bool, u8> = BTreeMap::new(); map.insert(#Bool, #U8); map.insert(#Bool, #U8); map.remove(&#Bool); map.get(&#Bool).copied() }",
                "{ let map: OrdMap<Level, u8> = OrdMap::new(); map.update(#Level, #U8).update(#Level, #U8).without(&#Level).get(&#Level).cloned() }",
            ],
            Ty::Tuple | Ty::Tree => &[],
        };
        if forms.is_empty() || matches!(ty, Ty::Shape) && self.rng.below(2) == 0 {
            return self.constructed(ty, below);
        }
        let form = self.among(forms).replace('$', &format!("#{any:?}")).replace('~', &number);
        format!("({})", self.filled(&form, below))
    }

    fn control(&mut self, ty: Ty, depth: usize) -> String {
        let (other, by_reference) = (self.among(&TYPES), self.rng.below(2) == 0);
        let (pattern, names) = self.among(patterns(other));
        // A constant pattern does not see through a reference.
        let by_reference = by_reference && other != Ty::U8;
        let value = format!("{}{}", if by_reference { "&" } else { "" }, self.expr(other, depth));
        let inside = |writer: &mut Self, ty| writer.with(names, by_reference, |it| it.expr(ty, depth));
        match self.rng.below(9) {
            0 => format!(
                "(if {} {{ {} }} else {{ {} }})",
                self.expr(Ty::Bool, depth),
                self.expr(ty, depth),
                self.expr(ty, depth)
            ),
            1 => format!(
                "(if let {pattern} = {value} {{ {} }} else {{ {} }})",
                inside(self, ty),
                self.expr(ty, depth)
            ),
            2 => format!(
                "(if let {pattern} = {value} && {} {{ {} }} else {{ {} }})",
                inside(self, Ty::Bool),
                inside(self, ty),
                self.expr(ty, depth)
            ),
            3 => format!(
                "({{ let x = {value}; {} }})",
                self.with(&[("x", other)], by_reference, |it| it.expr(ty, depth))
            ),
            4 => format!(
                "({{ let ({pattern}) = ({value}) else {{ return {} }}; {} }})",
                self.expr(self.result, 0),
                inside(self, ty)
            ),
            5 if ty == Ty::Bool => format!("(matches!({value}, {pattern} if {}))", inside(self, Ty::Bool)),
            6 if self.earlier.iter().any(|it| it.result == ty) => {
                let fitting: Vec<_> =
                    (0..self.earlier.len()).filter(|&at| self.earlier[at].result == ty).collect();
                let at = self.among(&fitting);
                self.call(at, depth.min(1))
            }
            _ => {
                let mut arms = String::new();
                for _ in 0..=self.rng.below(3) {
                    let (pattern, names) = self.among(patterns(other));
                    arms += &self.with(names, by_reference, |it| {
                        let guard = if it.rng.below(3) == 0 {
                            format!(" if {}", it.expr(Ty::Bool, depth.min(1)))
                        } else {
                            String::new()
                        };
                        format!("{pattern}{guard} => {}, ", it.expr(ty, depth))
                    });
                }
                format!("(match {value} {{ {arms}_ => {} }})", self.expr(ty, depth))
            }
        }
    }

    fn call(&mut self, at: usize, depth: usize) -> String {
        let parameters = self.earlier[at].parameters.iter();
        let args: Vec<_> = parameters
            .map(|&(ty, by_reference)| {
                format!("{}{}", if by_reference { "&" } else { "" }, self.expr(ty, depth))
            })
            .collect();
        format!("f{at}({})", args.join(", "))
    }
}

/// The text of some functions, and calls of them, each with the type of its result.
fn functions(seeds: std::ops::Range<u64>) -> (String, Vec<(String, Ty)>) {
    let (mut all, mut text, mut calls) = (Vec::new(), String::new(), Vec::new());
    for (at, seed) in seeds.enumerate() {
        let mut writer = Writer { rng: Rng::new(seed), scope: Vec::new(), earlier: &all, result: Ty::Bool };
        writer.result = writer.among(&TYPES[..8]);
        let parameters: Vec<_> = (0..3).map(|_| (writer.among(&TYPES), writer.rng.below(2) == 0)).collect();
        writer.scope = ["a", "b", "c"]
            .iter()
            .zip(&parameters)
            .map(|(&name, &(ty, by_reference))| (name.into(), ty, by_reference))
            .collect();
        let declared = writer.scope.iter().map(|(name, ty, by_reference)| {
            format!("{name}: {}{}", if *by_reference { "&" } else { "" }, ty.name())
        });
        let (declared, result) = (declared.collect::<Vec<_>>().join(", "), writer.result);
        text +=
            &format!("fn f{at}({declared}) -> {} {{ {} }}\n", result.name(), writer.expr(result, 2 + at % 2));
        let rng = writer.rng;
        all.push(Function { parameters, result });
        let mut caller = Writer { rng, scope: Vec::new(), earlier: &all, result };
        calls.extend((0..CALLS).map(|_| (caller.call(at, 0), result)));
    }
    (text, calls)
}

#[test]
fn the_prover_reads_what_the_compiler_runs() {
    let count: u64 = std::env::var("TSS_RUST_FUNCTIONS").map_or(2 * BATCH, |count| count.parse().unwrap());
    let (mut proved, mut panicked, mut too_large) = (0, 0, 0);
    for first in (0..count).step_by(BATCH as usize) {
        let (items, calls) = functions(first..first + BATCH);
        let start = format!(
            "#![allow(arithmetic_overflow, unconditional_panic)] {PRELUDE} tss::tss! {{ {DECLARATIONS}\n{items}"
        );
        let prints: String = calls.iter().map(|(call, _)| format!("show(|| {call});\n")).collect();
        let show = "fn show<T: std::fmt::Debug>(call: fn() -> T) { println!(\"{}\", std::panic::catch_unwind(call).map_or(String::new(), |it| format!(\"{it:?}\"))); }";
        let program =
            format!("{start} }} {show} fn main() {{ std::panic::set_hook(Box::new(|_| {{}})); {prints} }}");
        let results = compile(&program).unwrap_or_else(|errors| panic!("{errors:#?}\n{items}")).run();
        let mut laws = Vec::new();
        for (at, ((call, ty), result)) in calls.iter().zip(results.lines()).enumerate() {
            panicked += usize::from(result.is_empty());
            laws.extend((!result.is_empty()).then(|| {
                format!(
                    "law l{at} {{ Say(Said::{ty:?}({{ {call} }})) == Say(Said::{ty:?}({{ {result} }})) }}\n"
                )
            }));
        }
        let program = format!("{start}\n{} }} fn main() {{}}", laws.concat());
        let errors = compile(&program).err().unwrap_or_default();
        let is_excused = |message: &str| {
            message.contains("could not be proved\n")
                && (message.contains("too many paths") || message.contains("budget ran out"))
        };
        if let Some(error) = errors.iter().find(|it| !is_excused(&it.message)) {
            panic!(
                "seeds from {first}: {}\n{}\n{items}",
                error.message,
                program.lines().nth(error.lines[0] - 1).unwrap()
            );
        }
        (proved, too_large) = (proved + laws.len() - errors.len(), too_large + errors.len());
    }
    println!("{proved} calls read rightly, {too_large} too large to read, {panicked} panicked");
    assert!(proved > 5 * too_large && proved > 2 * panicked, "{proved} {too_large} {panicked}");
}
