//! What the user claims about the language.

use super::{Condition, Curried, Expr, Premise, Scope, Var, VariantId};
use proc_macro2::Span;
use std::fmt;

/// The largest multiple of the default work that a law can be given.
pub const MAX_BUDGET: u64 = 10_000;

/// What messages call a claim.
#[derive(Clone)]
pub enum Title {
    Law(String),
    Invariant(String),
}

impl Title {
    pub fn kind(&self) -> &'static str {
        if let Title::Law(_) = self { "law" } else { "invariant" }
    }

    pub fn name(&self) -> &str {
        let (Title::Law(name) | Title::Invariant(name)) = self;
        name
    }
}

impl fmt::Display for Title {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} `{}`", self.kind(), self.name())
    }
}

/// A claim that an extension has from its base.
#[derive(Clone)]
pub struct Inherited {
    /// The language that states it.
    pub base: String,
    /// What `drop` calls it.
    pub spelling: String,
}

/// Every closed instance that meets the conditions has stateless bisimilar sides.
#[derive(Clone)]
pub struct Law {
    pub docs: String,
    /// A short form is named by its text, such as `commutative(Par)`.
    pub name: String,
    pub span: Span,
    pub scope: Scope,
    /// They hold no transition or predicate, so currying has nothing to do to them.
    pub conditions: Vec<Premise<Curried>>,
    pub left: Expr,
    pub right: Expr,
    pub tested: bool,
    /// It claims only rooted branching bisimilarity.
    pub branching: bool,
    /// A multiple of the default work budget.
    pub budget: u64,
    pub inherited: Option<Inherited>,
}

impl Law {
    pub fn unconditional(name: String, span: Span, scope: Scope, [left, right]: [Expr; 2]) -> Law {
        let (docs, conditions, tested, branching, inherited) = Default::default();
        Law { docs, name, span, scope, conditions, left, right, tested, branching, budget: 1, inherited }
    }

    pub fn title(&self) -> Title {
        Title::Law(self.name.clone())
    }

    pub fn quantified(&self) -> Vec<Var> {
        quantified(&self.scope, &self.conditions, &[&self.left, &self.right])
    }
}

/// For all closed terms and values, the premises imply the conclusion.
#[derive(Clone)]
pub struct Invariant {
    pub docs: String,
    pub name: String,
    pub span: Span,
    pub scope: Scope,
    pub premises: Vec<Premise<Curried>>,
    pub conclusion: Premise<Curried>,
    pub tested: bool,
    pub budget: u64,
    pub inherited: Option<Inherited>,
}

impl Invariant {
    pub fn title(&self) -> Title {
        Title::Invariant(self.name.clone())
    }

    /// The premises, and then the conclusion.
    pub fn conditions(&self) -> Vec<Premise<Curried>> {
        [&self.premises[..], std::slice::from_ref(&self.conclusion)].concat()
    }

    /// Conditions that are met exactly when the conclusion is not. A wildcard in what it finds means "some value".
    pub fn failure(&self) -> Vec<Premise<Curried>> {
        let found = match &self.conclusion.condition {
            Condition::Not { denied, filter, .. } => {
                let conditions = [(**denied).clone()].into_iter().chain(filter.map(Condition::If));
                return conditions
                    .map(|condition| Premise { span: self.conclusion.span, condition })
                    .collect();
            }
            Condition::Formula(formula) => formula.parts().split_off(2),
            Condition::Judgement(judgement) => vec![&judgement.output],
            Condition::Equal(a, b) => vec![a, b],
            Condition::Member(pattern, _) | Condition::Let(pattern, _) | Condition::For(pattern, _) => {
                vec![pattern]
            }
            Condition::If(_) => Vec::new(),
        };
        let locals =
            found.into_iter().flat_map(Expr::vars).filter(|&var| self.scope.variable(var).name == "_");
        let denied = self.conclusion.condition.clone().into();
        let condition = Condition::Not { denied, filter: None, locals: locals.collect() };
        vec![Premise { span: self.conclusion.span, condition }]
    }

    /// What a counterexample meets.
    pub fn breach(&self) -> Vec<Premise<Curried>> {
        [self.premises.clone(), self.failure()].concat()
    }

    pub fn quantified(&self) -> Vec<Var> {
        quantified(&self.scope, &self.breach(), &[])
    }
}

/// The variables that a claim is about: all but those that belong to one negative condition.
pub fn quantified(scope: &Scope, conditions: &[Premise<Curried>], terms: &[&Expr]) -> Vec<Var> {
    let is_local = |var: &Var| {
        conditions
            .iter()
            .any(|it| matches!(&it.condition, Condition::Not { locals, .. } if locals.contains(var)))
    };
    let parts = conditions.iter().flat_map(|it| it.condition.parts()).chain(terms.iter().copied().cloned());
    let mut vars: Vec<Var> = parts.flat_map(|part| scope.needs(&part)).filter(|var| !is_local(var)).collect();
    vars.sort();
    vars.dedup();
    vars
}

pub struct FormatClaim {
    pub span: Span,
    pub format: Format,
    pub inherited: Option<Inherited>,
}

pub enum Format {
    Gsos,
    PositiveGsos,
    Congruence,
    BranchingCongruence,
    CommForm(Vec<VariantId>),
    Disjoint,
}
