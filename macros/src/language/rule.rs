//! Transition rules, before and after currying.

use super::{Escape, EscapeId, Expr, PredicateId, RelationId, Scope, Var};
use proc_macro2::{Ident, Span};

/// A rule over formulas of type `F`. That of a relation concludes a [`Judgement`].
#[derive(Clone)]
pub struct Rule<F, Conclusion = F> {
    pub docs: String,
    pub name: Ident,
    pub scope: Scope,
    pub premises: Vec<Premise<F>>,
    pub conclusion: Conclusion,
}

/// A pattern of silent labels. Its Rust code reads no variable.
pub struct Silent {
    pub scope: Scope,
    pub pattern: Expr,
}

#[derive(Clone)]
pub struct Premise<F> {
    pub span: Span,
    pub condition: Condition<F>,
}

#[derive(Clone, PartialEq)]
pub enum Condition<F> {
    Formula(F),
    Judgement(Judgement),
    Equal(Expr, Expr),
    Member(Expr, Expr),
    If(EscapeId),
    Let(Expr, EscapeId),
    For(Expr, EscapeId),
    /// No values of `locals` make both `denied` and `filter` true.
    Not {
        denied: Box<Condition<F>>,
        filter: Option<EscapeId>,
        locals: Vec<Var>,
    },
}

/// `name(inputs) -> output`. An absent output is `()`.
#[derive(Clone, PartialEq)]
pub struct Judgement {
    pub relation: RelationId,
    pub inputs: Vec<Expr>,
    pub output: Expr,
}

impl Judgement {
    pub fn parts(&self) -> Vec<&Expr> {
        self.inputs.iter().chain([&self.output]).collect()
    }
}

/// A formula with data in its states, as the user writes it.
#[derive(Clone)]
pub enum Written {
    Step { from: State, action: Option<Expr>, to: State },
    Holds { predicate: PredicateId, state: State },
}

#[derive(Clone)]
pub struct State {
    pub term: Expr,
    pub store: Option<Expr>,
}

/// A formula about process terms alone, with the data in its label.
///
/// A predicate keeps its store, which the paper drops: in general it depends on it.
#[derive(Clone, Debug, PartialEq)]
pub enum Curried {
    Step { source: Expr, label: Label, target: Expr },
    Holds { predicate: PredicateId, source: Expr, store: Expr },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub before: Expr,
    pub action: Expr,
    pub after: Expr,
}

impl Curried {
    pub fn source(&self) -> &Expr {
        let (Curried::Step { source, .. } | Curried::Holds { source, .. }) = self;
        source
    }

    /// The store that the source is paired with.
    pub fn store(&self) -> &Expr {
        let (Curried::Step { label: Label { before: store, .. }, .. } | Curried::Holds { store, .. }) = self;
        store
    }

    pub fn target(&self) -> Option<&Expr> {
        if let Curried::Step { target, .. } = self { Some(target) } else { None }
    }

    pub fn action(&self) -> Option<&Expr> {
        if let Curried::Step { label, .. } = self { Some(&label.action) } else { None }
    }

    /// `None` for a transition.
    pub fn predicate(&self) -> Option<PredicateId> {
        if let Curried::Holds { predicate, .. } = self { Some(*predicate) } else { None }
    }

    /// The source and its store, then for a transition the action, the store after and the target.
    pub fn parts(&self) -> Vec<&Expr> {
        match self {
            Curried::Step { source, label, target } => {
                vec![source, &label.before, &label.action, &label.after, target]
            }
            Curried::Holds { source, store, .. } => vec![source, store],
        }
    }

    /// Maps the [`parts`](Self::parts), in their order.
    pub fn map(&self, mut map: impl FnMut(&Expr) -> Expr) -> Curried {
        match self {
            Curried::Step { source, label, target } => Curried::Step {
                source: map(source),
                label: Label {
                    before: map(&label.before),
                    action: map(&label.action),
                    after: map(&label.after),
                },
                target: map(target),
            },
            Curried::Holds { predicate, source, store } => {
                Curried::Holds { predicate: *predicate, source: map(source), store: map(store) }
            }
        }
    }
}

impl Rule<Curried> {
    /// Whether `#[call]` wrote it. It stands for the rules of one constant for each call, which no format objects to.
    pub fn unfolds_call(&self) -> bool {
        self.scope.escapes.iter().any(Escape::is_body_of_call)
    }
}

impl<F> Condition<F> {
    /// Every expression in it, escapes included, given those of a formula.
    pub fn parts_by(&self, of_formula: &impl Fn(&F) -> Vec<Expr>) -> Vec<Expr> {
        match self {
            Condition::Formula(formula) => of_formula(formula),
            Condition::Judgement(judgement) => judgement.parts().into_iter().cloned().collect(),
            Condition::Equal(a, b) | Condition::Member(a, b) => vec![a.clone(), b.clone()],
            Condition::If(escape) => vec![Expr::Rust(*escape)],
            Condition::Let(pattern, escape) | Condition::For(pattern, escape) => {
                vec![pattern.clone(), Expr::Rust(*escape)]
            }
            Condition::Not { denied, filter, .. } => {
                denied.parts_by(of_formula).into_iter().chain(filter.map(Expr::Rust)).collect()
            }
        }
    }
}

impl<F> Premise<F> {
    pub fn map<G>(self, map: impl Fn(F) -> G) -> Premise<G> {
        fn convert<F, G>(condition: Condition<F>, map: &impl Fn(F) -> G) -> Condition<G> {
            match condition {
                Condition::Formula(formula) => Condition::Formula(map(formula)),
                Condition::Judgement(judgement) => Condition::Judgement(judgement),
                Condition::Equal(a, b) => Condition::Equal(a, b),
                Condition::Member(a, b) => Condition::Member(a, b),
                Condition::If(escape) => Condition::If(escape),
                Condition::Let(pattern, escape) => Condition::Let(pattern, escape),
                Condition::For(pattern, escape) => Condition::For(pattern, escape),
                Condition::Not { denied, filter, locals } => {
                    Condition::Not { denied: Box::new(convert(*denied, map)), filter, locals }
                }
            }
        }
        Premise { span: self.span, condition: convert(self.condition, &map) }
    }
}

impl Condition<Curried> {
    pub fn parts(&self) -> Vec<Expr> {
        self.parts_by(&|formula| formula.parts().into_iter().cloned().collect())
    }

    /// The same with values for its variables, but for those that code reads.
    pub fn substitute(&self, values: &[(Var, Expr)]) -> Self {
        let apply = |expr: &Expr| expr.substitute(values);
        match self {
            Condition::Formula(formula) => Condition::Formula(formula.map(apply)),
            Condition::Judgement(Judgement { relation, inputs, output }) => Condition::Judgement(Judgement {
                relation: *relation,
                inputs: inputs.iter().map(apply).collect(),
                output: apply(output),
            }),
            Condition::Equal(a, b) => Condition::Equal(apply(a), apply(b)),
            Condition::Member(a, b) => Condition::Member(apply(a), apply(b)),
            Condition::If(code) => Condition::If(*code),
            Condition::Let(pattern, code) => Condition::Let(apply(pattern), *code),
            Condition::For(pattern, code) => Condition::For(apply(pattern), *code),
            Condition::Not { denied, filter, locals } => Condition::Not {
                denied: denied.substitute(values).into(),
                filter: *filter,
                locals: locals.clone(),
            },
        }
    }

    /// The formula that it asserts or denies.
    pub fn formula(&self) -> Option<&Curried> {
        match self {
            Condition::Formula(formula) => Some(formula),
            Condition::Not { denied, .. } => denied.formula(),
            _ => None,
        }
    }

    /// The judgement that it asserts or denies.
    pub fn judgement(&self) -> Option<&Judgement> {
        match self {
            Condition::Judgement(judgement) => Some(judgement),
            Condition::Not { denied, .. } => denied.judgement(),
            _ => None,
        }
    }

    pub fn is_negative(&self) -> bool {
        matches!(self, Condition::Not { .. })
    }
}
