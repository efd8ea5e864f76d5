//! That a query is true in a world.
//!
//! Its variables get their values only from equations with what the rules and the world say, or from a choice that
//! is checked against their sorts. So they have the right types, even where the macro does not know those.

use super::solve::Eliminate;
use super::split::NO_CONSTRUCTORS;
use super::{Calculus, Choice, Halt, Move, Place, Reason, Replay, Witness, World, nth, require};
use crate::language::{Expr, Head, Sort, Var};
use crate::prove::logic::{Fact, Query, Variables};

/// A query about a world, with the world's variables and its own.
#[derive(Clone)]
pub struct Attempt {
    pub variables: Variables,
    pub query: Query,
}

impl Attempt {
    /// Whether the value of `expr` still hangs on the query's own variables.
    pub fn is_open(&self, expr: &Expr) -> bool {
        expr.any(&mut |part| matches!(part, Expr::Var(var) if self.query.vars.contains(var)))
    }

    /// The query's own variables in one of its facts.
    pub fn own(&self, fact: &Fact) -> Vec<Var> {
        self.query.vars.iter().copied().filter(|&var| fact.mentions(var)).collect()
    }

    /// One fact as a statement about the world alone, or for a negation what it denies.
    pub fn statement(&self, at: usize) -> Result<Attempt, Halt> {
        let fact = nth(&self.query.facts, at)?;
        let query = match (fact, self.own(fact)) {
            (Fact::Not(denied), own) if own.is_empty() => Query::clone(denied),
            (Fact::Equal(..) | Fact::Atom(_), own) if fact.as_call().is_none() => {
                Query::new(own, vec![fact.clone()])
            }
            _ => return Err(Halt::Invalid("that fact is not about the world alone")),
        };
        Ok(Attempt { variables: self.variables.clone(), query })
    }
}

impl Calculus<'_> {
    /// Queries each of which implies that of `attempt` in `world`.
    pub fn advance(&mut self, world: &World, attempt: &Attempt, step: &Move) -> Result<Vec<Attempt>, Halt> {
        let Attempt { mut variables, mut query } = attempt.clone();
        let atom = |at| nth(&attempt.query.facts, at)?.as_atom().ok_or(Halt::Invalid("that is no atom"));
        match step {
            Move::Solve => {}
            // An atom is true if its arguments equal those of a true one.
            Move::Known { fact, known } => {
                let (wanted, known) = (atom(*fact)?, nth(&world.facts, *known)?.as_atom());
                let known =
                    known.filter(|it| it.symbol == wanted.symbol).ok_or(Halt::Invalid("the atoms differ"))?;
                for (own, value) in wanted.inputs().iter().zip(known.inputs()) {
                    let is_supplied = wanted.is_call() && attempt.is_open(own);
                    require(!is_supplied || self.is_real(world, value), "an argument may not exist")?;
                }
                query.facts.remove(*fact);
                let pairs = wanted.args.iter().zip(known.args.iter()).filter(|(a, b)| a != b);
                query.facts.extend(pairs.map(|(a, b)| Fact::Equal(a.clone(), b.clone())));
            }
            // The body of a clause gives its head.
            Move::Rule { fact, clause } => {
                let wanted = atom(*fact)?;
                let is_open = wanted.inputs().iter().any(|input| attempt.is_open(input));
                require(!(wanted.is_call() && is_open), "an argument is not known")?;
                let clause = nth(self.theory.clauses(wanted.symbol).unwrap_or_default(), *clause)?;
                let body = self.body(&mut variables, clause, wanted)?;
                query.facts.remove(*fact);
                query.facts.extend(body.facts);
                query.vars.extend(body.vars);
            }
            // Any value of the right sort may be tried.
            Move::Choose(var, choice) => {
                require(query.vars.contains(var), "the variable is not the query's own")?;
                let value = self.chosen(world, &mut variables, *var, choice)?;
                query.vars.extend(value.vars().into_iter().filter(|var| var.0 >= attempt.variables.len()));
                query.facts.push(Fact::Equal(Expr::Var(*var), value));
            }
            // Asking for more does no harm.
            Move::Equate(fact) => match nth(&query.facts, *fact)?.clone() {
                Fact::Related(a, b) => query.facts.push(Fact::Equal(a, b)),
                _ => return Err(Halt::Invalid("that fact has no targets")),
            },
        }
        let solved = self.solver(&mut variables).solve(query, Eliminate::Own)?;
        Ok(solved.into_iter().map(|query| Attempt { variables: variables.clone(), query }).collect())
    }

    fn chosen(
        &mut self,
        world: &World,
        variables: &mut Variables,
        var: Var,
        choice: &Choice,
    ) -> Result<Expr, Halt> {
        let sort = variables.sort(var).clone();
        match *choice {
            Choice::Constructor(at) => {
                nth(&self.constructors(variables, var).ok_or(NO_CONSTRUCTORS)?, at).cloned()
            }
            Choice::Number(value) => {
                require(
                    matches!(sort, Sort::Int(ty) if ty.portable_range().contains(&value)),
                    "the number does not fit",
                )?;
                Ok(Expr::constant(Head::Int(value)))
            }
            // Two sorts that are not fully known may be different types.
            Choice::Variable(other) => {
                require(
                    world.has(other) && *variables.sort(other) == sort && sort.is_complete(),
                    "the sorts differ",
                )?;
                require(self.is_real(world, &Expr::Var(other)), "the value may not exist")?;
                Ok(Expr::Var(other))
            }
        }
    }

    /// Whether a value of the world may serve as a witness. The result of a call may not, unless its sort
    /// has a value: the code may be of an empty type, and never run.
    pub fn is_real(&mut self, world: &World, value: &Expr) -> bool {
        value.vars().into_iter().all(|var| {
            !world.facts.iter().filter_map(Fact::as_call).any(|call| call.last().mentions(var))
                || self.solver(&mut Variables::default()).has_value(world.variables.sort(var))
        })
    }

    /// The worlds in which a fact about `world` is false.
    pub fn contrary(
        &mut self,
        world: &World,
        mut variables: Variables,
        fact: &Fact,
    ) -> Result<Vec<World>, Halt> {
        let denial = |fact| Fact::Not(Query::new(Vec::new(), vec![fact]).into());
        let query = match fact {
            Fact::Not(denied) => Query::clone(denied),
            // The call has another result.
            Fact::Atom(call) if call.is_call() => {
                let other = self.with_any_result(&mut variables, call)?;
                let differs = denial(Fact::Equal(other.last().clone(), call.last().clone()));
                Query::new(Vec::new(), vec![Fact::Atom(other), differs])
            }
            Fact::Atom(_) | Fact::Equal(..) => Query::new(Vec::new(), vec![denial(fact.clone())]),
            Fact::Related(..) => return Err(Halt::Invalid("targets can only be linked")),
        };
        self.assume(world, Attempt { variables, query })
    }

    pub fn follow(
        &mut self,
        world: &World,
        start: Attempt,
        moves: &[(Move, usize)],
    ) -> Result<Attempt, Halt> {
        moves.iter().try_fold(start, |attempt, (step, case)| {
            nth(&self.advance(world, &attempt, step)?, *case).cloned()
        })
    }

    pub fn reach(&mut self, world: &World, place: &Place) -> Result<Attempt, Halt> {
        self.follow(world, world.denied(place.denial)?, &place.moves)
    }
}

impl Replay<'_> {
    pub(super) fn witness(&mut self, world: &World, start: Attempt, witness: &Witness) -> Result<(), Halt> {
        let Attempt { variables, query } = self.calculus.follow(world, start, &witness.moves)?;
        require(query.vars.is_empty(), "a variable has no value")?;
        require(query.facts.len() == witness.reasons.len(), "a fact has no reason")?;
        for (fact, reason) in query.facts.iter().zip(&witness.reasons) {
            match (fact, reason) {
                (_, Reason::Given(at)) => {
                    let is_same = match (fact, nth(&world.facts, *at)?) {
                        (Fact::Not(own), Fact::Not(given)) => own.same_as(given, &variables),
                        (_, given) => fact == given,
                    };
                    require(is_same, "the world says something else")?;
                }
                (_, Reason::Refuted(refutation)) => {
                    let worlds = self.calculus.contrary(world, variables.clone(), fact)?;
                    self.refutation(worlds, refutation)?;
                }
                (Fact::Related(a, b), Reason::Linked(link)) => {
                    self.link(world, &[a.clone(), b.clone()], link)?
                }
                _ => return Err(Halt::Invalid("that is no reason for such a fact")),
            }
        }
        Ok(())
    }
}
