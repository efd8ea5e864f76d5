//! Statements about closed terms and values.

use crate::language::{Curried, Expr, Var};
use std::rc::Rc;

#[derive(Clone, PartialEq)]
pub enum Fact {
    Formula(Curried),
    Equal(Expr, Expr),
    /// `function(args) = result`. The function is total, and nothing else is known of it.
    Call {
        function: Rc<Function>,
        args: Vec<Expr>,
        result: Expr,
    },
    Not(Rc<Query>),
    /// The two targets are related by the candidate bisimulation.
    Related(Expr, Expr),
}

/// A Rust escape.
pub struct Function {
    pub meaning: Rc<str>,
    /// For `for v in { … }`: the function says whether its last argument is among the items.
    pub is_membership: bool,
    /// The code and the names that it gives to the arguments, for messages.
    pub text: String,
    pub parameters: Vec<String>,
}

impl PartialEq for Function {
    fn eq(&self, other: &Function) -> bool {
        self.is_membership == other.is_membership && self.meaning == other.meaning
    }
}

/// "There are values of `vars` that make all the `facts` true."
///
/// No variable is bound twice on one path, or both bound and free, so substitution cannot capture.
#[derive(Clone, Default, PartialEq)]
pub struct Query {
    pub vars: Vec<Var>,
    pub facts: Vec<Fact>,
    /// Expressions that assert nothing and follow every substitution.
    pub notes: Vec<Expr>,
}

impl Fact {
    /// Whether `test` holds of one of its expressions, at any depth of negation.
    pub fn any(&self, test: &mut impl FnMut(&Expr) -> bool) -> bool {
        match self {
            Fact::Formula(Curried::Step { source, label, target }) => {
                test(source)
                    || test(&label.before)
                    || test(&label.action)
                    || test(&label.after)
                    || test(target)
            }
            Fact::Formula(Curried::Holds { source: a, store: b, .. })
            | Fact::Equal(a, b)
            | Fact::Related(a, b) => test(a) || test(b),
            Fact::Call { args, result, .. } => test(result) || args.iter().any(test),
            Fact::Not(query) => query.facts.iter().any(|fact| fact.any(test)),
        }
    }

    pub fn mentions(&self, var: Var) -> bool {
        self.any(&mut |expr| expr.mentions(var))
    }

    pub fn free_vars(&self) -> Vec<Var> {
        let mut vars = Vec::new();
        if let Fact::Not(query) = self {
            vars.extend(query.facts.iter().flat_map(Fact::free_vars).filter(|var| !query.vars.contains(var)));
        } else {
            self.any(&mut |expr| {
                vars.extend(expr.vars());
                false
            });
        }
        vars
    }

    pub fn substitute(&self, values: &[(Var, Expr)]) -> Fact {
        let apply = |expr: &Expr| expr.substitute(values);
        match self {
            Fact::Formula(formula) => Fact::Formula(formula.map(apply)),
            Fact::Equal(a, b) => Fact::Equal(apply(a), apply(b)),
            Fact::Related(a, b) => Fact::Related(apply(a), apply(b)),
            Fact::Call { function, args, result } => Fact::Call {
                function: function.clone(),
                args: args.iter().map(apply).collect(),
                result: apply(result),
            },
            Fact::Not(query) => Fact::Not(Rc::new(query.substitute(values))),
        }
    }

    /// Whether it speaks of data alone.
    pub fn is_about_data(&self) -> bool {
        match self {
            Fact::Equal(..) | Fact::Call { .. } => true,
            Fact::Not(query) => query.facts.iter().all(Fact::is_about_data),
            Fact::Formula(_) | Fact::Related(..) => false,
        }
    }
}

/// Whether a formula, a call or an equation ties the variable to a type.
pub fn is_tied(var: Var, facts: &[Fact]) -> bool {
    facts.iter().any(|fact| !matches!(fact, Fact::Not(_)) && fact.mentions(var))
}

impl Query {
    pub fn new(vars: Vec<Var>, facts: Vec<Fact>) -> Query {
        Query { vars, facts, notes: Vec::new() }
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
        let inner = self
            .facts
            .iter()
            .filter_map(|fact| if let Fact::Not(it) = fact { Some(it.loose_binders()) } else { None });
        self.vars.iter().copied().filter(|&var| !is_tied(var, &self.facts)).chain(inner.flatten()).collect()
    }

    /// Whether the two differ at most in the names of their bound variables. `same_type` compares two of those.
    pub fn same_as(&self, other: &Query, same_type: impl Fn(Var, Var) -> bool) -> bool {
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
