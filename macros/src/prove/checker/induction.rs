//! Induction, and the use of what it has shown.
//!
//! Some exclusions are proved together. If one were false, it would have a counterexample that is least by its
//! measure, among those of all that have that kind of measure. The proof shows that this is impossible, and may take
//! any of them to hold of what is smaller.

use super::{Attempt, Calculus, Halt, Recall, Recalled, World, nth, require};
use crate::language::{Expr, Signature, Sort, Var};
use crate::prove::logic::{Exclusion, Fact, Height, Query, Variables};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    /// Nothing is smaller.
    None,
    /// The height of the least derivation of this fact. Its last rule has premises with lower ones.
    Derivation(usize),
    /// The size of the value of this variable.
    Size(Var),
}

/// An exclusion, with what its induction is on.
#[derive(Clone)]
pub struct Inductive {
    pub exclusion: Rc<Exclusion>,
    pub measure: Measure,
}

/// What a world knows of the induction that it is a case of. The rest is in the heights of its atoms.
#[derive(Clone, Default)]
pub struct Induction {
    pub hypotheses: Rc<[Inductive]>,
    /// The value whose size it is on. It follows every substitution.
    pub term: Option<Expr>,
}

/// The parts of a value, other than itself, that are certain to have the sort.
pub fn proper_parts(signature: &Signature, value: &Expr, sort: &Sort) -> Vec<Expr> {
    let mut parts = Vec::new();
    value.visit(&mut |whole| {
        let Some((id, args)) = whole.as_variant() else { return };
        let fitting = args.iter().zip(&signature.variant(id).fields).filter(|(_, field)| field.sort == *sort);
        parts.extend(fitting.filter(|_| sort.is_complete()).map(|(arg, _)| arg.clone()));
    });
    parts
}

impl Calculus<'_> {
    /// The worlds of a least counterexample to one of a group. Their notes are these, and then its subject.
    pub fn least(
        &mut self,
        group: &Rc<[Inductive]>,
        member: usize,
        notes: &[Expr],
    ) -> Result<Vec<World>, Halt> {
        let Inductive { exclusion, measure } = nth(group, member)?;
        let mut facts: Vec<_> =
            exclusion.facts.iter().map(|fact| fact.with_height(Height::Unknown)).collect();
        let mut induction = Induction { hypotheses: group.clone(), term: None };
        match *measure {
            Measure::None => {}
            Measure::Derivation(at) => facts[at] = nth(&facts, at)?.with_height(Height::Same),
            Measure::Size(var) => {
                require(
                    facts.iter().any(|fact| fact.free_vars().contains(&var)),
                    "the variable is not free",
                )?;
                // It would show that the sort is empty, and yet a call that should return a value of it has a result.
                let has_value =
                    self.solver(&mut Variables::default()).has_value(exclusion.variables.sort(var));
                require(has_value, "the sort may have no value")?;
                induction.term = Some(Expr::Var(var));
            }
        }
        let notes = notes.iter().cloned().chain(exclusion.subject.iter().copied().map(Expr::Var)).collect();
        self.with(
            World { variables: exclusion.variables.clone(), facts: Vec::new(), notes, induction },
            facts,
        )
    }

    pub fn exclusion<'w>(&'w self, world: &'w World, of: Recalled) -> Result<&'w Rc<Exclusion>, Halt> {
        match of {
            Recalled::Proved(number) => nth(&self.exclusions, number),
            Recalled::Hypothesis { number, .. } => Ok(&nth(&world.induction.hypotheses, number)?.exclusion),
        }
    }

    /// A query that is false: that there is a counterexample, or for a hypothesis a smaller one.
    pub fn counterexample(&self, world: &World, of: Recalled) -> Result<Attempt, Halt> {
        let (exclusion, mut variables) = (self.exclusion(world, of)?, world.variables.clone());
        let mut vars: Vec<Var> = exclusion.facts.iter().flat_map(Fact::free_vars).collect();
        vars.sort();
        vars.dedup();
        let query =
            Query::new(vars, exclusion.facts.iter().map(|it| it.with_height(Height::Unknown)).collect());
        let mut bound = query.binders();
        bound.sort();
        bound.dedup();
        let first =
            variables.extend(bound.iter().map(|&var| exclusion.variables.binder(var).clone()).collect());
        let renaming: Vec<_> = (first..).zip(bound).map(|(new, var)| (var, Expr::Var(Var(new)))).collect();
        let mut query = query.substitute(&renaming);
        let Recalled::Hypothesis { number, smaller } = of else { return Ok(Attempt { variables, query }) };
        match world.induction.hypotheses[number].measure {
            Measure::None => return Err(Halt::Invalid("that goal is not proved by induction")),
            Measure::Derivation(at) => {
                let (own, known) =
                    (nth(&query.facts, at)?.as_derived(), nth(&world.facts, smaller)?.as_derived());
                let pair =
                    own.zip(known).filter(|(own, it)| it.symbol == own.symbol && it.height == Height::Less);
                let (own, known) = pair.ok_or(Halt::Invalid("that derivation may be no smaller"))?;
                let equations =
                    own.args.iter().zip(known.args.iter()).map(|(a, b)| Fact::Equal(a.clone(), b.clone()));
                let equations: Vec<_> = equations.collect();
                query.facts.splice(at..=at, equations);
            }
            Measure::Size(var) => {
                let term =
                    world.induction.term.as_ref().ok_or(Halt::Invalid("the induction is not on a term"))?;
                let parts =
                    proper_parts(&self.theory.language.signature, term, exclusion.variables.sort(var));
                query
                    .facts
                    .push(Fact::Equal(Expr::Var(var).substitute(&renaming), nth(&parts, smaller)?.clone()));
            }
        }
        Ok(Attempt { variables, query })
    }

    /// The world, in which what implies a false query is false too. If that is a denial, what it denies is true.
    pub(super) fn recall(&mut self, world: &World, recall: &Recall) -> Result<Vec<World>, Halt> {
        let Attempt { variables, query } =
            self.follow(world, self.counterexample(world, recall.of)?, &recall.moves)?;
        let mut world = World { variables: variables.clone(), ..world.clone() };
        world.facts.push(Fact::Not(Rc::new(Query { is_solved: false, ..query.clone() })));
        match (&query.vars[..], &query.facts[..]) {
            ([], [Fact::Not(denied)]) => {
                self.assume(&world, Attempt { variables, query: Query::clone(denied) })
            }
            _ => self.with(world, Vec::new()),
        }
    }
}
