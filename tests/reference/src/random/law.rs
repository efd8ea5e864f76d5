//! Random laws, most of them of the shapes that languages do have.

use crate::signature::{Constructor, Sort};
use crate::{Language, Rng};

/// The body of a law that [`Language::law`] accepts. It may be true or false.
pub fn random_law(language: &Language, rng: &mut Rng) -> String {
    let mut writer = Writer { language, rng, data: Vec::new() };
    loop {
        writer.data.clear();
        let Some((mut left, mut right)) = writer.equation().filter(|(left, right)| left != right) else {
            continue;
        };
        if writer.rng.percent(15)
            && let Some(context) = writer.operator(1).or_else(|| writer.operator(2))
        {
            let (other, flipped) = (writer.term(0), writer.rng.percent(50));
            let wrap = |side: &str| {
                if flipped && context.binary { context.of(&other, side) } else { context.of(side, &other) }
            };
            (left, right) = (wrap(&left), wrap(&right));
        }
        let equation = format!("{} == {}", left.trim(), right.trim());
        let conditional = writer.condition().map(|condition| format!("{condition} --- {equation}"));
        // A condition may name a variable that the sides do not have.
        let mentioned =
            |(name, _): &(String, Sort)| equation.split(|c: char| !c.is_alphanumeric()).any(|w| w == name);
        return conditional.filter(|_| writer.data.iter().all(mentioned)).unwrap_or(equation);
    }
}

/// A law whose sides differ in silent steps, in a random context. The language is from `random_silent_language`.
pub fn random_silent_law(language: &Language, rng: &mut Rng) -> String {
    let mut writer = Writer { language, rng, data: Vec::new() };
    let has_labels = language.signature.label.is_some();
    let prefix = |label: &str| Template {
        text: if has_labels { format!(" {label}.$0") } else { "Tick($0)".into() },
        binary: false,
    };
    let (tau, plus) =
        (|term: &str| prefix("A").of(term, ""), Template { text: " $0 + $1".into(), binary: true });
    let (x, y) = (writer.term(0), "y");
    let mut sides = match writer.rng.below(10) {
        0..4 => [tau(&x), x],
        4 => [tau(&tau(&x)), writer.rng.pick(&[tau(&x), x])],
        5..7 => [plus.of(&tau(&plus.of(&x, y)), &x), plus.of(&x, y)],
        7 => [plus.of(&tau(&x), writer.rng.pick(&[&x, y])), tau(&x)],
        _ => [writer.operator(1).map_or_else(|| tau(&x), |it| it.of(&x, "")), x],
    };
    for layer in 0..1 + writer.rng.below(3) {
        let arity = 1 + writer.rng.below(2);
        let guard = writer.rng.percent(if layer == 1 { 70 } else { 35 });
        let context = writer.operator(arity).filter(|_| !guard).unwrap_or_else(|| prefix("l"));
        let (other, flipped) = (writer.term(0), context.binary && writer.rng.percent(50));
        sides = sides.map(|side| if flipped { context.of(&other, &side) } else { context.of(&side, &other) });
    }
    format!("{} == {}", sides[0].trim(), sides[1].trim())
}

/// A term over `x`, `y` and `z`, and some data variables.
pub(super) fn random_open_term(language: &Language, rng: &mut Rng, depth: usize) -> String {
    let mut writer = Writer { language, rng, data: Vec::new() };
    let term = writer.term(depth).trim().to_owned();
    // The oracle chooses the variables whose names end in no digit.
    (0..writer.data.len()).rev().fold(term, |term, at| term.replace(&format!("d{at}"), &format!("d{at}v")))
}

/// A constructor with its data filled in, and `$0` and `$1` for its processes.
struct Template {
    text: String,
    binary: bool,
}

impl Template {
    /// An infix term starts with a space, which tells an enclosing infix to put it in parentheses.
    fn of(&self, a: &str, b: &str) -> String {
        let operand = |arg: &str| match arg.strip_prefix(' ') {
            Some(infix) if self.text.starts_with(' ') => format!("({infix})"),
            _ => arg.trim().to_owned(),
        };
        self.text.replace("$0", &operand(a)).replace("$1", &operand(b))
    }
}

struct Writer<'a> {
    language: &'a Language,
    rng: &'a mut Rng,
    /// The data variables so far.
    data: Vec<(String, Sort)>,
}

impl Writer<'_> {
    fn equation(&mut self) -> Option<(String, String)> {
        let shape = self.rng.below(20);
        if shape >= 17 {
            let depth = self.rng.below(3);
            return Some((self.term(2), self.term(depth)));
        }
        if shape >= 13 {
            let u = self.operator(1)?;
            let once = u.of("x", "");
            return Some(match shape {
                13 => (u.of(&once, ""), once),
                14 => {
                    let v = self.operator(1)?;
                    (u.of(&v.of("x", ""), ""), self.rng.pick(&[v.of(&once, ""), v.of(&once, ""), once]))
                }
                15 => {
                    let f = self.operator(2)?;
                    (u.of(&f.of("x", "y"), ""), f.of(&once, &u.of("y", "")))
                }
                _ => {
                    let (c, v) = (self.operator(0)?.text, self.operator(1)?);
                    (u.of(&self.rng.pick(&[c.clone(), v.of("x", "")]), ""), c)
                }
            });
        }
        let f = self.operator(2)?;
        let flipped = self.rng.percent(50);
        let either = |a: &str, b: &str| if flipped { f.of(b, a) } else { f.of(a, b) };
        Some(match shape {
            0..4 => (f.of("x", "y"), f.of("y", "x")),
            4..6 => (f.of("x", &f.of("y", "z")), f.of(&f.of("x", "y"), "z")),
            6 => (f.of("x", "x"), "x".to_owned()),
            7..9 => (either("x", &self.operator(0)?.text), "x".to_owned()),
            9 => self.operator(0).map(|zero| (either("x", &zero.text), zero.text))?,
            10..12 => {
                let g = self.operator(2)?;
                (either("x", &g.of("y", "z")), g.of(&either("x", "y"), &either("x", "z")))
            }
            _ => {
                let (a, b) = (self.term(1), self.term(1));
                (f.of(&a, &b), f.of(&b, &a))
            }
        })
    }

    fn term(&mut self, depth: usize) -> String {
        let arity = if depth == 0 { 0 } else { 1 + self.rng.below(2) };
        match self.rng.percent(if depth == 0 { 25 } else { 85 }).then(|| self.operator(arity)).flatten() {
            Some(constant) if arity == 0 => constant.text,
            Some(f) if arity == 1 => f.of(&self.term(depth - 1), ""),
            Some(f) => f.of(&self.term(depth - 1), &self.term(depth - 1)),
            None => self.rng.pick(&["x", "x", "y", "z"]).to_owned(),
        }
    }

    fn operator(&mut self, arity: usize) -> Option<Template> {
        let variants = self.language.signature.variants(&Sort::Term).map(|(_, constructor)| constructor);
        let Constructor { name, args, infix, .. } =
            self.rng.choose(variants.filter(|c| c.arity() == arity))?;
        let mut holes = (0..).map(|hole| format!("${hole}"));
        let args: Vec<_> = args
            .iter()
            .filter_map(|sort| if *sort == Sort::Term { holes.next() } else { Some(self.datum(sort)) })
            .collect();
        let text = match infix {
            Some(infix) if infix.symbol == "." => format!(" {}.{}", args[0], args[1]),
            Some(infix) => format!(" {} {} {}", args[0], infix.symbol, args[1]),
            None if args.is_empty() => name.clone(),
            None => format!("{name}({})", args.join(", ")),
        };
        Some(Template { text, binary: arity == 2 })
    }

    fn datum(&mut self, sort: &Sort) -> String {
        if self.rng.percent(20) {
            return self.constant(sort);
        }
        match self.rng.choose(self.data.iter().filter(|(_, of)| of == sort)) {
            Some((name, _)) if self.rng.percent(35) => name.clone(),
            _ => {
                let name = format!("d{}", self.data.len());
                self.data.push((name.clone(), sort.clone()));
                name
            }
        }
    }

    fn constant(&mut self, sort: &Sort) -> String {
        self.language.show_as_rule(&self.language.random_value(sort, self.rng, 0))
    }

    fn condition(&mut self) -> Option<String> {
        let (name, sort) = self.rng.choose(self.data.clone()).filter(|_| self.rng.percent(40))?;
        let others = self.data.iter().filter(|(other, of)| *other != name && *of == sort);
        let other =
            self.rng.choose(others).map(|(other, _)| other.clone()).unwrap_or_else(|| self.constant(&sort));
        Some(format!("{name} {} {other}", self.rng.pick(&["!=", "!=", "=="])))
    }
}
