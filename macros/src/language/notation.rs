//! Terms, rules and laws printed back in the user's notation, as plain text or LaTeX.

use super::{
    Condition, Curried, EscapeId, Expr, Head, Infix, Invariant, Judgement, Label, Law, Premise, Rule, Scope,
    Signature,
};
use super::{Mixfix, Piece, latex};

/// Rust code on one line.
pub fn code_text(code: proc_macro2::TokenStream) -> String {
    code.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Where a formula shows its data.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// In the states.
    Written,
    /// In the label.
    Curried,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Text,
    /// Mathematics mode, with `amsmath`.
    Latex,
}

#[derive(Clone, Copy)]
pub struct Notation<'a> {
    signature: &'a Signature,
    scope: &'a Scope,
    form: Form,
    medium: Medium,
    /// Bracket operators of equal precedence too, or associativity would read as saying nothing.
    shows_grouping: bool,
    /// Stands on both sides of each variable.
    mark: Option<char>,
}

/// How tightly an operator holds together.
#[derive(Clone, Copy)]
struct Binding {
    precedence: Option<u16>,
    right: bool,
    /// Whether it starts with a field, and whether it ends with one.
    is_open: [bool; 2],
}

impl<'a> Notation<'a> {
    /// Text that could be pasted into `tss!`.
    pub fn new(signature: &'a Signature, scope: &'a Scope) -> Self {
        Notation {
            signature,
            scope,
            form: Form::Written,
            medium: Medium::Text,
            shows_grouping: false,
            mark: None,
        }
    }

    pub fn with(self, form: Form, medium: Medium) -> Self {
        Notation { form, medium, ..self }
    }

    pub fn with_grouping(self) -> Self {
        Notation { shows_grouping: true, ..self }
    }

    pub fn with_marks(self, mark: char) -> Self {
        Notation { mark: Some(mark), ..self }
    }

    pub fn rule(self, rule: &Rule<Curried>) -> String {
        self.inference(&rule.premises, self.formula(&rule.conclusion, true))
    }

    pub fn relation_rule(self, rule: &Rule<Curried, Judgement>) -> String {
        self.inference(&rule.premises, self.judgement(&rule.conclusion))
    }

    pub fn judgement(self, judgement: &Judgement) -> String {
        let declaration = &self.signature.relation(judgement.relation).declaration;
        let inputs: Vec<_> = judgement.inputs.iter().map(|input| self.expr(input)).collect();
        let call = format!("{}({})", self.name("textit", &declaration.name.to_string()), inputs.join(", "));
        match declaration.output {
            Some(_) => format!("{call} {} {}", self.pick("->", r"\Rightarrow"), self.expr(&judgement.output)),
            None => call,
        }
    }

    pub fn law(self, law: &Law) -> String {
        let [left, right] = [&law.left, &law.right].map(|side| self.with_grouping().expr(side));
        let equation = format!("{left} {} {right}", self.pick("==", "="));
        match self.medium {
            Medium::Latex if law.conditions.is_empty() => latex::wrapped(&[equation]),
            _ => self.inference(&law.conditions, equation),
        }
    }

    pub fn invariant(self, invariant: &Invariant) -> String {
        self.inference(&invariant.premises, self.condition(&invariant.conclusion.condition))
    }

    fn inference(self, premises: &[Premise<Curried>], conclusion: String) -> String {
        let premises: Vec<_> = premises.iter().map(|premise| self.condition(&premise.condition)).collect();
        match self.medium {
            Medium::Latex => {
                format!(r"\dfrac{{{}}}{{{}}}", latex::wrapped(&premises), latex::wrapped(&[conclusion]))
            }
            Medium::Text if premises.is_empty() => conclusion,
            Medium::Text => format!("{} --- {conclusion}", premises.join(", ")),
        }
    }

    pub fn condition(self, condition: &Condition<Curried>) -> String {
        let relate =
            |a, text, latex, b| format!("{} {} {}", self.expr(a), self.pick(text, latex), self.expr(b));
        let word = |word: &str| {
            if self.medium == Medium::Text { word.into() } else { format!(r"\;\mathbf{{{word}}}\;") }
        };
        match condition {
            Condition::Formula(formula) => self.formula(formula, true),
            Condition::Judgement(judgement) => self.judgement(judgement),
            Condition::Equal(a, b) => relate(a, "==", "=", b),
            Condition::Member(a, b) => relate(a, "in", r"\in", b),
            Condition::If(code) => format!("{} {}", word("if"), self.code(*code)),
            Condition::Let(pattern, code) => {
                format!("{} {} = {}", word("let"), self.expr(pattern), self.code(*code))
            }
            Condition::For(pattern, code) => {
                format!("{} {} {} {}", word("for"), self.expr(pattern), word("in"), self.code(*code))
            }
            Condition::Not { denied, filter, .. } => {
                let denial = match &**denied {
                    Condition::Equal(a, b) => relate(a, "!=", r"\neq", b),
                    Condition::Member(a, b) => relate(a, "not in", r"\notin", b),
                    Condition::Formula(formula) => {
                        format!("{} {}", word("not"), self.formula(formula, false))
                    }
                    other => format!("{} {}", word("not"), self.condition(other)),
                };
                filter
                    .iter()
                    .fold(denial, |denial, code| format!("{denial} {} {}", word("where"), self.code(*code)))
            }
        }
    }

    pub fn formula(self, formula: &Curried, with_target: bool) -> String {
        let curried = self.form == Form::Curried && self.signature.store.is_some();
        match formula {
            Curried::Holds { predicate, source, store } => {
                let name = self.name("textit", &self.signature.predicates[predicate.0].name.to_string());
                let (source, store) = (self.expr(source), self.expr(store));
                match self.medium {
                    Medium::Text if curried => format!("{name}[{store}]({source})"),
                    Medium::Latex if curried => format!("{name}_{{{store}}}({source})"),
                    _ if self.signature.store.is_some() => format!("{name}({source}, {store})"),
                    _ => format!("{name}({source})"),
                }
            }
            Curried::Step { source, label: Label { before, action, after }, target } => {
                let mut label = self.signature.label.as_ref().map(|_| self.expr(action));
                if curried {
                    let action = label.as_deref().unwrap_or("-");
                    label = Some(format!("({}, {action}, {})", self.expr(before), self.expr(after)));
                }
                let arrow = match (self.medium, label) {
                    (Medium::Text, Some(label)) => format!("-[{label}]->"),
                    (Medium::Latex, Some(label)) => format!(r"\xrightarrow{{{}}}", latex::label(&label)),
                    (_, None) => self.pick("-->", r"\longrightarrow").into(),
                };
                let state = |term, store| if curried { self.expr(term) } else { self.state(term, store) };
                let start = format!("{} {arrow}", state(source, before));
                if with_target { format!("{start} {}", state(target, after)) } else { start }
            }
        }
    }

    pub fn state(self, term: &Expr, store: &Expr) -> String {
        let term = self.expr(term);
        if self.signature.store.is_some() { format!("({term}, {})", self.expr(store)) } else { term }
    }

    pub fn expr(self, expr: &Expr) -> String {
        let list = |items: &[Expr]| items.iter().map(|item| self.expr(item)).collect::<Vec<_>>().join(", ");
        match expr {
            Expr::Var(var) => self.variable(&self.scope.variable(*var).name),
            Expr::Rust(code) => self.code(*code),
            Expr::Bag { items, parts } => {
                let items = (!items.is_empty() || parts.is_empty()).then(|| format!("[{}]", list(items)));
                parts.iter().map(|part| self.expr(part)).chain(items).collect::<Vec<_>>().join(" + ")
            }
            Expr::App(Head::Tuple, args) => {
                format!("({}{})", list(args), if args.len() == 1 { "," } else { "" })
            }
            Expr::App(head, args) => match (self.mixfix(expr), self.infix(expr), &**args) {
                (Some(notation), ..) => self.filled(notation, args),
                (_, Some(infix), [left, right]) => self.operation(left, infix, right),
                (.., []) => self.head(head),
                _ => format!("{}({})", self.head(head), list(args)),
            },
        }
    }

    /// The `#[notation]` that LaTeX shows. Text keeps to what a rule can have.
    fn mixfix(self, expr: &Expr) -> Option<&'a Mixfix> {
        let first = self.signature.variant(expr.as_variant()?.0).notations.first();
        first.filter(|it| self.medium == Medium::Latex && !it.is_infix)
    }

    /// How the outermost operator that is shown binds, if there is one.
    fn binding(self, expr: &Expr) -> Option<Binding> {
        match (self.mixfix(expr), self.infix(expr)) {
            (Some(notation), _) if notation.is_invisible() => self.binding(&expr.as_variant()?.1[0]),
            (Some(it), _) => Some(Binding {
                precedence: it.precedence,
                right: it.right,
                is_open: [it.starts_with_field(), it.ends_with_field()],
            }),
            (_, it) => {
                it.map(|it| Binding { precedence: Some(it.precedence), right: it.right, is_open: [true; 2] })
            }
        }
        .filter(|it| it.is_open.contains(&true))
    }

    /// An operand at an edge of an operator of that precedence. At equal precedence, `ties` says if it needs parentheses.
    fn operand(self, expr: &Expr, outer: Option<u16>, ties: impl Fn(Binding) -> bool) -> String {
        let is_looser = |inner: Binding| match (inner.precedence, outer) {
            (Some(own), Some(outer)) => own < outer || own == outer && ties(inner),
            // Without a precedence, what matters is whether it could take in more.
            _ => expr.as_variant().is_some_and(|(_, args)| {
                inner.is_open == [true; 2] || args.iter().any(|it| self.binding(it).is_some())
            }),
        };
        let is_sum = matches!(expr, Expr::Bag { parts, .. } if !parts.is_empty());
        if is_sum || self.binding(expr).is_some_and(is_looser) {
            format!("({})", self.expr(expr))
        } else {
            self.expr(expr)
        }
    }

    fn filled(self, notation: &Mixfix, args: &[Expr]) -> String {
        let (mut args, last) = (args.iter(), notation.pieces.len() - 1);
        let piece = |(at, piece): (usize, &Piece)| match (
            piece,
            (!matches!(piece, Piece::Token(_) | Piece::Space)).then(|| args.next()).flatten(),
        ) {
            (Piece::Token(token), _) => latex::token(token),
            (_, None) => r"\; ".into(),
            (_, Some(arg)) if at == 0 && last > 0 => {
                self.operand(arg, notation.precedence, |inner| inner.right || self.shows_grouping)
            }
            (_, Some(arg)) if at == last && last > 0 => {
                self.operand(arg, notation.precedence, |_| !notation.right || self.shows_grouping)
            }
            (_, Some(arg)) => self.expr(arg),
        };
        notation.pieces.iter().enumerate().map(piece).collect()
    }

    fn infix(self, expr: &Expr) -> Option<&'a Infix> {
        self.signature.variant(expr.as_variant()?.0).infix.as_ref()
    }

    fn operation(self, left: &Expr, outer: &Infix, right: &Expr) -> String {
        let shows_grouping = self.shows_grouping && outer.symbol != ".";
        let left = self.operand(left, Some(outer.precedence), |inner| inner.right || shows_grouping);
        let right = self.operand(right, Some(outer.precedence), |_| !outer.right || shows_grouping);
        let symbol = match (self.medium, &*outer.symbol) {
            (_, ".") => ".".into(),
            (Medium::Latex, "||") => r" \parallel ".into(),
            (Medium::Latex, "|") => r" \mid ".into(),
            (Medium::Latex, other) if other != "+" => {
                format!(r" \mathbin{{{}}} ", self.name("texttt", other))
            }
            (_, other) => format!(" {other} "),
        };
        left + &symbol + &right
    }

    fn head(self, head: &Head) -> String {
        match head {
            Head::Variant(id) => self.name("textsf", &self.signature.variant(*id).name.to_string()),
            Head::Tuple => "()".into(),
            Head::None => self.name("textsf", "None"),
            Head::Some => self.name("textsf", "Some"),
            Head::Bool(value) => self.name("textsf", &value.to_string()),
            Head::Int(value) => value.to_string(),
            Head::Char(value) => self.name("texttt", &format!("{value:?}")),
            Head::Str(value) => self.name("texttt", &format!("{value:?}")),
        }
    }

    fn variable(self, name: &str) -> String {
        if let Some(mark) = self.mark {
            return format!("{mark}{name}{mark}");
        }
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        match (self.medium, &name[stem.len()..]) {
            (Medium::Text, _) | (_, "") => self.name("textit", name),
            (Medium::Latex, digits) => format!("{}_{{{digits}}}", self.name("textit", stem)),
        }
    }

    fn code(self, id: EscapeId) -> String {
        let escape = self.scope.escape(id);
        let code = if escape.is_body_of_call() {
            "call.body()".into()
        } else {
            code_text(escape.code.block.stream())
        };
        if self.medium == Medium::Latex {
            latex::code(&format!("{{ {code} }}"))
        } else {
            format!("{{ {code} }}")
        }
    }

    /// The user's text, which in LaTeX is set in `font` and never read as markup.
    pub fn name(self, font: &str, text: &str) -> String {
        if self.medium == Medium::Text {
            return text.into();
        }
        latex::text(font, text)
    }

    fn pick(self, text: &'static str, latex: &'static str) -> &'static str {
        if self.medium == Medium::Text { text } else { latex }
    }
}
