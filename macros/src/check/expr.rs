//! Names and sorts within one rule or law.

use crate::diagnostics::{Diagnostics, counted, did_you_mean};
use crate::language::{Escape, EscapeId, Expr, Head, Scope, Signature, Sort, Var, VariantId};
use crate::names::{plain, snake_case};
use crate::parse::syntax::{self, Code, ExprKind};
use proc_macro2::{Ident, Span};
use rustc_hash::FxHashMap;

/// Sorts stop growing at this size, which only a cyclic one such as that of `v == (v, v)` reaches.
const MAX_SORT_SIZE: usize = 128;

pub struct Context<'a> {
    pub signature: &'a Signature,
    /// Unknown names go unreported, since their declaration may be the one that was unreadable.
    pub damaged: bool,
    by_name: FxHashMap<String, Vec<VariantId>>,
}

impl<'a> Context<'a> {
    pub fn new(signature: &'a Signature, damaged: bool) -> Self {
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for (index, variant) in signature.variants.iter().enumerate() {
            by_name.entry(plain(&variant.name)).or_default().push(VariantId(index));
        }
        Context { signature, damaged, by_name }
    }

    pub fn is_variable(&self, name: &Ident) -> bool {
        let name = plain(name);
        !name.starts_with(char::is_uppercase) && !self.by_name.contains_key(&name)
    }

    /// Runs `lower` until the sorts of the variables settle, and reports the mistakes of the last run.
    pub fn infer<T>(&self, errors: &mut Diagnostics, lower: impl Fn(&mut Sorter) -> T) -> Option<(T, Scope)> {
        let mut known = FxHashMap::default();
        loop {
            let mut sorter = Sorter {
                context: self,
                scope: Scope::default(),
                errors: Diagnostics::default(),
                known,
                reported: Vec::new(),
                changed: false,
                failed: false,
            };
            let lowered = lower(&mut sorter);
            if !sorter.changed {
                errors.list.append(&mut sorter.errors.list);
                return (!sorter.failed).then_some((lowered, sorter.scope));
            }
            known = sorter.known;
        }
    }
}

pub struct Sorter<'a> {
    pub context: &'a Context<'a>,
    pub scope: Scope,
    errors: Diagnostics,
    /// The sorts of the named variables, kept from run to run.
    known: FxHashMap<String, Sort>,
    /// Names that already have their error.
    reported: Vec<String>,
    changed: bool,
    failed: bool,
}

impl Sorter<'_> {
    /// Notes a mistake and returns a stand-in.
    pub fn fail(&mut self, span: Span, message: impl Into<String>) -> Expr {
        self.errors.error(span, message);
        self.failed = true;
        Expr::constant(Head::Tuple)
    }

    /// Like `fail`, but only the first time that `topic` comes up in this rule.
    pub fn fail_once(&mut self, topic: &str, span: Span, message: String) -> Expr {
        if self.reported.iter().any(|it| it == topic) {
            return Expr::constant(Head::Tuple);
        }
        self.reported.push(topic.into());
        self.fail(span, message)
    }

    /// Like `fail_once`, for what a damaged declaration may explain.
    pub fn undeclared(&mut self, topic: &str, span: Span, message: String) -> Expr {
        self.failed = true;
        if self.context.damaged { Expr::constant(Head::Tuple) } else { self.fail_once(topic, span, message) }
    }

    pub fn wildcard(&mut self, span: Span, sort: Sort) -> Expr {
        Expr::Var(self.scope.declare("_", span, sort))
    }

    /// What it reads and means is filled in once the variables are known.
    pub fn escape(&mut self, code: &Code, sort: Sort) -> EscapeId {
        let (reads, renamed, calls_macro, spelling, meaning, entangled) = Default::default();
        self.scope.escapes.push(Escape {
            code: code.clone(),
            reads,
            renamed,
            calls_macro,
            sort,
            spelling,
            meaning,
            entangled,
        });
        EscapeId(self.scope.escapes.len() - 1)
    }

    pub fn lower(&mut self, expr: &syntax::Expr, expected: &Sort) -> Expr {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Wildcard => self.wildcard(span, expected.clone()),
            ExprKind::Rust(block) => Expr::Rust(self.escape(block, expected.clone())),
            ExprKind::Name(name) if self.context.is_variable(name) => self.variable(name, expected),
            ExprKind::Name(name) => self.call(None, name, &[], expected),
            ExprKind::Call { owner, name, args } => self.call(owner.as_ref(), name, args, expected),
            ExprKind::Literal(head, suffix) => {
                self.scope.has_suffix |= suffix.is_some();
                self.literal(head, span, expected)
            }
            ExprKind::Tuple(items) => {
                let sort =
                    self.require(span, "a tuple", &Sort::Tuple(vec![Sort::Unknown; items.len()]), expected);
                Expr::App(
                    Head::Tuple,
                    items.iter().enumerate().map(|(i, it)| self.lower(it, &sort.part(i))).collect(),
                )
            }
            ExprKind::Bag(items) => {
                let sort = self.require(span, "a multiset", &Sort::Bag(Sort::Unknown.into()), expected);
                Expr::bag(items.iter().map(|item| self.lower(item, &sort.part(0))).collect(), Vec::new())
            }
            ExprKind::Infix { symbol, operands } => match self.operator(symbol, operands, expected) {
                Some(id) => self.apply(id, span, operands, expected),
                None if symbol == "+" && *expected != Sort::Process => {
                    let what = "a sum of multisets (arithmetic goes in `{ … }`)";
                    let sort = self.require(span, what, &Sort::Bag(Sort::Unknown.into()), expected);
                    if self.failed {
                        return Expr::constant(Head::Tuple);
                    }
                    let sort =
                        operands.iter().fold(sort, |sort, it| sort.merge(&self.guess(it)).unwrap_or(sort));
                    Expr::bag(Vec::new(), operands.iter().map(|operand| self.lower(operand, &sort)).collect())
                }
                None => {
                    let message = format!("no constructor is declared `#[infix(\"{symbol}\", …)]`");
                    self.undeclared(symbol, span, message)
                }
            },
        }
    }

    /// What the expression itself says of its sort.
    pub fn guess(&self, expr: &syntax::Expr) -> Sort {
        let signature = self.context.signature;
        let first = |items: &[syntax::Expr]| {
            items.iter().map(|it| self.guess(it)).find(|sort| *sort != Sort::Unknown).unwrap_or(Sort::Unknown)
        };
        let constructed = |owner: Option<&Ident>, name: &Ident, args| match self.candidates(owner, name)[..] {
            [only] => signature.sort_of(signature.variant(only).owner),
            [] if name == "Some" || name == "None" => Sort::Option(first(args).into()),
            _ => Sort::Unknown,
        };
        match &expr.kind {
            ExprKind::Name(name) if self.context.is_variable(name) => {
                self.known.get(&plain(name)).cloned().unwrap_or(Sort::Unknown)
            }
            ExprKind::Name(name) => constructed(None, name, &[]),
            ExprKind::Call { owner, name, args } => constructed(owner.as_ref(), name, args),
            ExprKind::Literal(Head::Bool(_), _) => Sort::Bool,
            ExprKind::Literal(Head::Char(_), _) => Sort::Char,
            ExprKind::Literal(_, Some(suffix)) => Sort::Int(*suffix),
            ExprKind::Tuple(items) => Sort::Tuple(items.iter().map(|item| self.guess(item)).collect()),
            ExprKind::Bag(items) => Sort::Bag(
                items.iter().fold(Sort::Unknown, |all, it| all.merge(&self.guess(it)).unwrap_or(all)).into(),
            ),
            ExprKind::Infix { symbol, operands } => match self.operator(symbol, operands, &Sort::Unknown) {
                Some(id) => signature.sort_of(signature.variant(id).owner),
                None => first(operands),
            },
            ExprKind::Wildcard | ExprKind::Rust(_) | ExprKind::Literal(..) => Sort::Unknown,
        }
    }

    fn variable(&mut self, ident: &Ident, expected: &Sort) -> Expr {
        let name = plain(ident);
        let old = self.known.get(&name).cloned().unwrap_or(Sort::Unknown);
        let Some(sort) = old.merge(expected) else {
            let (old, expected) = (self.describe(&old), self.describe(expected));
            return self.fail_once(
                &name,
                ident.span(),
                format!("`{name}` is {old} elsewhere, but {expected} is expected here"),
            );
        };
        if sort.size() > MAX_SORT_SIZE {
            return self.fail_once(
                &name,
                ident.span(),
                format!("the type of `{name}` would have to contain itself"),
            );
        }
        self.changed |= sort != old;
        self.known.insert(name.clone(), sort.clone());
        let declared = self.scope.variables.iter().position(|variable| variable.name == name);
        Expr::Var(declared.map_or_else(|| self.scope.declare(name, ident.span(), sort), Var))
    }

    fn candidates(&self, owner: Option<&Ident>, name: &Ident) -> Vec<VariantId> {
        let signature = self.context.signature;
        let owned = |id: &VariantId| {
            owner.is_none_or(|it| signature.enums[signature.variant(*id).owner.0].item.ident == *it)
        };
        self.context.by_name.get(&plain(name)).into_iter().flatten().copied().filter(owned).collect()
    }

    /// The constructor that a symbol stands for, unless it is a `+` between multisets.
    fn operator(&self, symbol: &str, operands: &[syntax::Expr], expected: &Sort) -> Option<VariantId> {
        let signature = self.context.signature;
        let index = signature
            .variants
            .iter()
            .position(|it| it.infix.as_ref().is_some_and(|it| it.symbol == symbol))?;
        let joins_bags = symbol == "+"
            && match expected {
                Sort::Bag(_) | Sort::Opaque(_) | Sort::Int(_) => true,
                Sort::Unknown => {
                    operands.iter().any(|it| matches!(self.guess(it), Sort::Bag(_) | Sort::Opaque(_)))
                }
                _ => false,
            };
        (!joins_bags).then_some(VariantId(index))
    }

    fn call(&mut self, owner: Option<&Ident>, name: &Ident, args: &[syntax::Expr], expected: &Sort) -> Expr {
        let signature = self.context.signature;
        let candidates = self.candidates(owner, name);
        let fitting =
            candidates.iter().find(|&&id| signature.sort_of(signature.variant(id).owner) == *expected);
        let is_option = (name == "Some" && args.len() == 1 || name == "None" && args.is_empty())
            && (candidates.is_empty() || matches!(expected, Sort::Option(_)));
        match (fitting, &candidates[..]) {
            _ if is_option => {
                let sort =
                    self.require(name.span(), "an `Option`", &Sort::Option(Sort::Unknown.into()), expected);
                let head = if args.is_empty() { Head::None } else { Head::Some };
                Expr::App(head, args.iter().map(|arg| self.lower(arg, &sort.part(0))).collect())
            }
            (Some(&id), _) | (None, &[id]) => self.apply(id, name.span(), args, expected),
            (None, []) => {
                let text = plain(name);
                let exact = signature.variants.iter().find(|it| snake_case(&plain(&it.name)) == text);
                let names = signature.variants.iter().map(|it| it.name.to_string());
                let mut hint = did_you_mean(&exact.map_or(text.clone(), |it| it.name.to_string()), names);
                if owner.is_some() || hint.is_empty() && *expected != Sort::Process {
                    hint = "; a value declared outside `tss!` goes in `{ … }`".into();
                }
                self.ignore(args);
                self.undeclared(&text, name.span(), format!("unknown constructor `{name}`{hint}"))
            }
            (None, &[first, ..]) => {
                let owner = &signature.enums[signature.variant(first).owner.0].item.ident;
                self.fail(
                    name.span(),
                    format!("several enums have a `{name}`; say which, as in `{owner}::{name}`"),
                )
            }
        }
    }

    /// Looks for further mistakes in expressions whose sort is not known.
    pub fn ignore(&mut self, exprs: &[syntax::Expr]) {
        for expr in exprs {
            self.lower(expr, &Sort::Unknown);
        }
    }

    fn apply(&mut self, id: VariantId, span: Span, args: &[syntax::Expr], expected: &Sort) -> Expr {
        let signature = self.context.signature;
        let variant = signature.variant(id);
        let sort = signature.sort_of(variant.owner);
        self.require(
            span,
            &format!("`{}`, which is {}", variant.name, self.describe(&sort)),
            &sort,
            expected,
        );
        if args.len() != variant.fields.len() {
            self.ignore(args);
            if variant.infix.is_some() && variant.fields.len() != 2 {
                // Already reported at the declaration.
                self.failed = true;
                return Expr::constant(Head::Tuple);
            }
            let takes = counted(variant.fields.len(), "argument");
            return self.fail(span, format!("`{}` takes {takes}, but has {} here", variant.name, args.len()));
        }
        Expr::apply(
            id,
            args.iter()
                .zip(&variant.fields)
                .map(|(arg, field)| self.lower(arg, &field.sort))
                .collect::<Vec<_>>(),
        )
    }

    fn literal(&mut self, head: &Head, span: Span, expected: &Sort) -> Expr {
        if let Head::Int(value) = head {
            self.scope.integers.push((*value, span));
        }
        match (head, expected) {
            (Head::Int(value), Sort::Int(integer)) if !integer.range().contains(value) => {
                self.fail(span, format!("{value} does not fit in `{}`", integer.0));
            }
            (Head::Int(_), Sort::Int(_) | Sort::Opaque(_) | Sort::Unknown)
            | (Head::Str(_), Sort::String | Sort::Str | Sort::Opaque(_) | Sort::Unknown) => {}
            (Head::Bool(_), _) => drop(self.require(span, "a `bool`", &Sort::Bool, expected)),
            (Head::Char(_), _) => drop(self.require(span, "a `char`", &Sort::Char, expected)),
            (Head::Int(_), _) => self.mismatch(span, "an integer", expected),
            _ => self.mismatch(span, "a string", expected),
        }
        Expr::constant(head.clone())
    }

    fn require(&mut self, span: Span, found: &str, sort: &Sort, expected: &Sort) -> Sort {
        expected.merge(sort).unwrap_or_else(|| {
            self.mismatch(span, found, expected);
            sort.clone()
        })
    }

    fn mismatch(&mut self, span: Span, found: &str, expected: &Sort) {
        self.fail(span, format!("expected {}, found {found}", self.describe(expected)));
    }

    fn describe(&self, sort: &Sort) -> String {
        match (sort, self.context.signature.type_name(sort)) {
            (Sort::Process, _) => "a process".into(),
            (_, name) if name == "Box<Term>" => {
                "data of type `Box<Term>` (a process argument is plain `Term`)".into()
            }
            (_, name) => format!("data of type `{name}`"),
        }
    }
}
