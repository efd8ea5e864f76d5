//! Statements about closed terms and values.

use super::{FunctionId, Variables};
use crate::language::{Expr, Head, PredicateId, RelationId, Var};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    /// Of a source, a store, an action, the store after and a target.
    Step,
    /// Of a term and a store.
    Predicate(PredicateId),
    /// Of its inputs and an output.
    Relation(RelationId),
    /// Of its arguments and its result. There is exactly one result for any arguments.
    Function(FunctionId),
    /// Of a label and `()`, as a relation without an output is.
    Silent,
}

/// A bisimilarity. Each implies those after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    #[default]
    Strong,
    /// Steps are answered exactly, into branching bisimilar targets.
    Rooted,
    Branching,
}

impl Level {
    /// That of the targets of a step and its answer.
    pub fn of_targets(self) -> Level {
        if self == Level::Strong { Level::Strong } else { Level::Branching }
    }
}

#[derive(Clone)]
pub struct Atom {
    pub symbol: Symbol,
    pub args: Rc<[Expr]>,
    /// It is a call whose definition has been used. That says nothing of whether it is true.
    pub is_unfolded: bool,
    pub height: Height,
}

/// How the least derivation of an atom of a world compares with the one that an induction is on.
#[derive(Clone, Copy, PartialEq)]
pub enum Height {
    Unknown,
    Same,
    Less,
}

#[derive(Clone, PartialEq)]
pub enum Fact {
    Atom(Atom),
    Equal(Expr, Expr),
    Not(Rc<Query>),
    /// The two targets are related by the candidate bisimulation.
    Related(Expr, Expr),
}

/// For all values of its free variables that meet the conditions, the sides are bisimilar.
#[derive(Clone)]
pub struct Goal {
    pub variables: Variables,
    pub sides: [Expr; 2],
    pub conditions: Vec<Fact>,
    pub level: Level,
    /// At the branching level, the most silent steps that its proof takes before an answer.
    pub waits: usize,
    /// The variables whose values a failure should report.
    pub subject: Vec<Var>,
}

/// No values make all its facts true. An invariant is one: its premises, and that its conclusion fails.
pub struct Exclusion {
    pub variables: Variables,
    pub facts: Vec<Fact>,
    /// How many of the facts are premises.
    pub premises: usize,
    /// The free variables whose values a failure should report.
    pub subject: Vec<Var>,
}

/// "There are values of `vars` that make all the `facts` true."
///
/// No variable is bound twice on one path, or both bound and free, so substitution cannot capture.
#[derive(Clone, Default)]
pub struct Query {
    pub vars: Vec<Var>,
    pub facts: Vec<Fact>,
    /// Expressions that assert nothing and follow every substitution.
    pub notes: Vec<Expr>,
    /// Solving it again would change nothing.
    pub is_solved: bool,
}

impl Atom {
    pub fn new(symbol: Symbol, args: impl Into<Rc<[Expr]>>) -> Atom {
        Atom { symbol, args: args.into(), is_unfolded: false, height: Height::Unknown }
    }

    pub fn silent(label: Expr) -> Atom {
        Atom::new(Symbol::Silent, [label, Expr::constant(Head::Tuple)])
    }

    pub fn is_call(&self) -> bool {
        matches!(self.symbol, Symbol::Function(_))
    }

    pub fn inputs(&self) -> &[Expr] {
        &self.args[..if matches!(self.symbol, Symbol::Step | Symbol::Predicate(_)) {
            2
        } else {
            self.args.len() - 1
        }]
    }

    /// The result of a call, the output of a relation or the target of a step.
    pub fn last(&self) -> &Expr {
        &self.args[self.args.len() - 1]
    }
}

impl PartialEq for Atom {
    fn eq(&self, other: &Atom) -> bool {
        self.symbol == other.symbol && self.args == other.args
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Query) -> bool {
        self.vars == other.vars && self.facts == other.facts
    }
}

impl Fact {
    /// Whether `test` holds of an expression in it, at any depth.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        match self {
            Fact::Atom(atom) => Expr::any_of(&atom.args, test),
            Fact::Equal(a, b) | Fact::Related(a, b) => a.any(test) || b.any(test),
            Fact::Not(query) => query.facts.iter().any(|fact| fact.any(test)),
        }
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.any(&mut |expr| matches!(expr, Expr::Var(other) if other.0 == var.0))
    }

    pub fn free_vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        if let Fact::Not(query) = self {
            vars.extend(query.facts.iter().flat_map(Fact::free_vars).filter(|var| !query.vars.contains(var)));
        } else {
            self.any(&mut |expr| {
                vars.extend(expr.as_var());
                false
            });
        }
        vars
    }

    pub fn substitute(&self, values: &[(Var, Expr)]) -> Fact {
        let apply = |expr: &Expr| expr.substitute(values);
        match self {
            Fact::Atom(atom) => Fact::Atom(Atom { args: atom.args.iter().map(apply).collect(), ..*atom }),
            Fact::Equal(a, b) => Fact::Equal(apply(a), apply(b)),
            Fact::Related(a, b) => Fact::Related(apply(a), apply(b)),
            Fact::Not(query) => Fact::Not(Rc::new(query.substitute(values))),
        }
    }

    /// Whether one of its terms is. The count stops there, as copying can make a term very large.
    pub fn is_larger_than(&self, limit: usize) -> bool {
        match self {
            Fact::Atom(atom) => atom.args.iter().any(|arg| arg.is_larger_than(limit)),
            Fact::Equal(a, b) | Fact::Related(a, b) => a.is_larger_than(limit) || b.is_larger_than(limit),
            Fact::Not(query) => query.facts.iter().any(|fact| fact.is_larger_than(limit)),
        }
    }

    pub fn as_atom(&self) -> Option<&Atom> {
        if let Fact::Atom(atom) = self { Some(atom) } else { None }
    }

    pub fn as_call(&self) -> Option<&Atom> {
        self.as_atom().filter(|atom| atom.is_call())
    }

    /// A step, a predicate or a judgement: an atom that has a derivation.
    pub fn as_derived(&self) -> Option<&Atom> {
        self.as_atom().filter(|atom| !atom.is_call())
    }

    /// The same, in comparison with no derivation or with another.
    pub fn with_height(&self, height: Height) -> Fact {
        self.as_derived().map_or_else(|| self.clone(), |atom| Fact::Atom(Atom { height, ..atom.clone() }))
    }

    pub fn as_denial(&self) -> Option<&Rc<Query>> {
        if let Fact::Not(query) = self { Some(query) } else { None }
    }

    /// Whether it speaks of the candidate bisimulation.
    pub fn relates(&self) -> bool {
        matches!(self, Fact::Related(..))
            || self.as_denial().is_some_and(|it| it.facts.iter().any(Fact::relates))
    }
}

/// Whether an atom or an equation ties the variable to a type.
pub fn is_tied(var: Var, facts: &[Fact]) -> bool {
    facts.iter().any(|fact| !matches!(fact, Fact::Not(_)) && fact.mentions(var))
}

impl Query {
    pub fn new(vars: Vec<Var>, facts: Vec<Fact>) -> Query {
        Query { vars, facts, ..Query::default() }
    }

    /// Whether it asks nothing, not even that a sort has a value.
    pub fn is_true(&self) -> bool {
        self.facts.is_empty() && self.vars.is_empty()
    }

    /// Replaces variables all at once. A bound variable can only be renamed.
    pub fn substitute(&self, values: &[(Var, Expr)]) -> Query {
        Query {
            vars: self.vars.iter().filter_map(|&var| Expr::Var(var).substitute(values).as_var()).collect(),
            facts: self.facts.iter().map(|fact| fact.substitute(values)).collect(),
            notes: self.notes.iter().map(|note| note.substitute(values)).collect(),
            is_solved: false,
        }
    }

    /// Every variable bound in it, at any depth.
    pub fn binders(&self) -> Vec<Var> {
        let mut binders = self.vars.clone();
        for fact in &self.facts {
            if let Fact::Not(inner) = fact {
                binders.extend(inner.binders());
            }
        }
        binders
    }

    /// The bound variables of which only their sorts say what they range over.
    fn loose_binders(&self) -> Vec<Var> {
        let inner = self.facts.iter().filter_map(Fact::as_denial).map(|it| it.loose_binders());
        self.vars.iter().copied().filter(|&var| !is_tied(var, &self.facts)).chain(inner.flatten()).collect()
    }

    /// Whether the two differ at most in the names of their bound variables.
    pub fn same_as(&self, other: &Query, variables: &Variables) -> bool {
        // Copies of one variable have one type, even if the macro does not know it.
        let same_type = |a: Var, b: Var| {
            let (a, b) = (variables.binder(a), variables.binder(b));
            Rc::ptr_eq(a, b) || a.sort == b.sort && a.sort.is_complete()
        };
        if self.facts.len() != other.facts.len() || self.vars.len() != other.vars.len() {
            return false;
        }
        let (own, others) = (self.binders(), other.binders());
        if own == others || own.len() != others.len() {
            return self == other;
        }
        // Both go to the same unused names, place by place, so that nothing is captured.
        let canonical = |query: &Query, binders: Vec<Var>| {
            let names = (0..).map(|place| Expr::Var(Var(usize::MAX - binders.len() + place)));
            query.substitute(&binders.iter().copied().zip(names).collect::<Vec<_>>())
        };
        canonical(self, own) == canonical(other, others)
            && self.loose_binders().into_iter().zip(other.loose_binders()).all(|(a, b)| same_type(a, b))
    }
}
