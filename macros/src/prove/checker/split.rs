//! Worlds, and the splits that cover them.

use super::solve::{Eliminate, Solver};
use super::{Attempt, Halt, Induction, Premises, Split, nth, require, typed_numbers};
use crate::language::{Expr, Head, Sort, Var};
use crate::prove::budget::{Budget, MAX_COPIED};
use crate::prove::logic::{
    Atom, Clause, Exclusion, Fact, Goal, Height, Primitive, Query, Symbol, Theory, Variables,
};
use std::rc::Rc;

/// Facts that are taken to be true of fixed but unknown terms and values.
#[derive(Clone, Default)]
pub struct World {
    pub variables: Variables,
    pub facts: Vec<Fact>,
    /// Expressions that assert nothing and follow every substitution.
    pub notes: Vec<Expr>,
    pub induction: Induction,
}

impl World {
    /// The conditions of a goal.
    pub fn of(goal: &Goal) -> World {
        World { variables: goal.variables.clone(), facts: goal.conditions.clone(), ..World::default() }
    }

    /// The query that a fact denies.
    pub fn denied(&self, at: usize) -> Result<Attempt, Halt> {
        let query = nth(&self.facts, at)?.as_denial().ok_or(Halt::Invalid("that fact denies nothing"))?;
        Ok(Attempt { variables: self.variables.clone(), query: Query::clone(query) })
    }

    pub fn has(&self, var: Var) -> bool {
        self.facts.iter().any(|fact| fact.mentions(var) && fact.free_vars().contains(&var))
            || self.notes.iter().any(|note| note.mentions(var))
    }
}

/// The inferences. The search makes its moves with these too.
pub struct Calculus<'a> {
    pub theory: &'a Theory<'a>,
    pub budget: Budget,
    pub premises: Premises,
    /// Those that are proved.
    pub exclusions: Vec<Rc<Exclusion>>,
}

impl<'a> Calculus<'a> {
    pub fn new(theory: &'a Theory<'a>, budget: Budget) -> Self {
        Calculus { theory, budget, premises: Premises::default(), exclusions: Vec::new() }
    }

    pub(super) fn solver<'s>(&'s mut self, variables: &'s mut Variables) -> Solver<'s> {
        let (inhabited, witnessed) = (&self.theory.inhabited, &mut self.premises.inhabited);
        Solver { variables, budget: &mut self.budget, inhabited, witnessed }
    }

    /// The worlds in which the `more` facts are true as well. The first is the last in the list.
    pub fn with(&mut self, world: World, more: Vec<Fact>) -> Result<Vec<World>, Halt> {
        let World { mut variables, mut facts, mut notes, induction: Induction { hypotheses, term } } = world;
        let has_term = term.is_some();
        notes.extend(term);
        facts.extend(more);
        let solved =
            self.solver(&mut variables).solve(Query { facts, notes, ..Query::default() }, Eliminate::All)?;
        let world = |Query { facts, mut notes, .. }| {
            let induction = Induction { hypotheses: hypotheses.clone(), term: notes.pop_if(|_| has_term) };
            World { variables: variables.clone(), facts, notes, induction }
        };
        Ok(solved.into_iter().rev().map(world).collect())
    }

    /// The worlds in which a query is true as well. The values that it speaks of get new names.
    pub fn assume(
        &mut self,
        world: &World,
        Attempt { mut variables, query }: Attempt,
    ) -> Result<Vec<World>, Halt> {
        let renamed = query.substitute(&variables.copies(&query.binders()));
        self.with(World { variables, ..world.clone() }, renamed.facts)
    }

    /// Worlds such that values that fit `world` fit one of them.
    pub fn split(&mut self, world: &World, split: &Split) -> Result<Vec<World>, Halt> {
        match split {
            Split::Unfold(at) => Ok(self.unfold(world, *at)?.into_iter().map(|(_, case)| case).collect()),
            // A value starts with one of the constructors of its sort.
            Split::Cases(var) => {
                require(world.has(*var), "the variable is not one of the world")?;
                let (mut world, mut cases) = (world.clone(), Vec::new());
                let values = match world.variables.sort(*var) {
                    Sort::Process => {
                        self.built(&mut world.variables, &Sort::Enum(self.theory.language.signature.term))
                    }
                    _ => self.constructors(&mut world.variables, *var),
                };
                for value in values.ok_or(NO_CONSTRUCTORS)? {
                    cases.extend(self.with(world.clone(), vec![Fact::Equal(Expr::Var(*var), value)])?);
                }
                Ok(cases)
            }
            Split::Recall(recall) => self.recall(world, recall),
            // A statement is true or it is not.
            Split::Decide(place) => {
                let statement = self.reach(world, place)?.statement(place.fact)?;
                let mut denied = World { variables: statement.variables.clone(), ..world.clone() };
                denied.facts.push(Fact::Not(Rc::new(statement.query.clone())));
                Ok(self.assume(world, statement)?.into_iter().chain([denied]).collect())
            }
            Split::Define(place) => {
                let mut attempt = self.reach(world, place)?;
                let call = nth(&attempt.query.facts, place.fact)?
                    .as_atom()
                    .ok_or(Halt::Invalid("that is no atom"))?;
                require(!call.inputs().iter().any(|arg| attempt.is_open(arg)), "an argument is not known")?;
                let call = self.with_any_result(&mut attempt.variables, call)?;
                self.with(World { variables: attempt.variables, ..world.clone() }, vec![Fact::Atom(call)])
            }
            // Integers are totally ordered.
            Split::Compare(ty, [a, b]) => {
                let typed = typed_numbers(self.theory, world);
                let has_type = |number: &Expr| match number {
                    Expr::App(Head::Int(value), _) => ty.portable_range().contains(value),
                    Expr::Var(var) if world.has(*var) => {
                        *world.variables.sort(*var) == Sort::Int(*ty) || typed.contains(&(*ty, *var))
                    }
                    _ => false,
                };
                require(has_type(a) && has_type(b), "those are not two integers of that type")?;
                let less = self
                    .theory
                    .primitive(Primitive::Less(*ty))
                    .ok_or(Halt::Invalid("no code compares those"))?;
                let is_less = |a: &Expr, b: &Expr| {
                    Fact::Atom(Atom::new(less, [a.clone(), b.clone(), Expr::constant(Head::Bool(true))]))
                };
                let facts = [Fact::Equal(a.clone(), b.clone()), is_less(a, b), is_less(b, a)];
                Ok(facts
                    .into_iter()
                    .map(|fact| self.with(world.clone(), vec![fact]))
                    .collect::<Result<Vec<_>, _>>()?
                    .concat())
            }
        }
    }

    /// The call with a new variable for its result, which is true as a function is total. Code whose result has an
    /// empty type is not, and so `is_real` keeps such a variable from showing that anything exists.
    pub(super) fn with_any_result(&self, variables: &mut Variables, call: &Atom) -> Result<Atom, Halt> {
        let Symbol::Function(id) = call.symbol else { return Err(Halt::Invalid("that is no call")) };
        let result = Expr::Var(variables.fresh("v", self.theory.functions[id].result.clone()));
        Ok(Atom::new(call.symbol, [call.inputs(), &[result]].concat()))
    }

    /// An atom holds only if one of its clauses gives it. That is so for rules of any shape, so it needs no format.
    ///
    /// Each case comes with the number of its rule. A call stays in the world, so that an equal one has its result.
    pub fn unfold(&mut self, world: &World, at: usize) -> Result<Vec<(Option<usize>, World)>, Halt> {
        let atom = nth(&world.facts, at)?.as_atom().ok_or(Halt::Invalid("that is no atom"))?;
        let (mut rest, mut cases) = (world.clone(), Vec::new());
        self.premises.note(atom);
        if atom.is_call() {
            rest.facts[at] = Fact::Atom(Atom { is_unfolded: true, ..atom.clone() });
            if let Some(result) = self.theory.evaluate(atom) {
                let worlds = self.with(rest, vec![Fact::Equal(atom.last().clone(), result)])?;
                return Ok(worlds.into_iter().map(|case| (None, case)).collect());
            }
            require(self.theory.clauses(atom.symbol).is_some(), "it has no definition")?;
        } else {
            rest.facts.remove(at);
        }
        for (_, clause) in self.theory.candidates(atom).into_iter().rev() {
            let mut case = rest.clone();
            let mut body = self.body(&mut case.variables, clause, atom)?;
            if atom.height != Height::Unknown {
                body.facts.iter_mut().for_each(|fact| *fact = fact.with_height(Height::Less));
            }
            cases.extend(self.with(case, body.facts)?.into_iter().map(|case| (clause.rule, case)));
        }
        Ok(cases)
    }

    /// What must be true for a clause to give an atom, over new variables.
    pub(super) fn body(
        &mut self,
        variables: &mut Variables,
        clause: &Clause,
        atom: &Atom,
    ) -> Result<Query, Halt> {
        self.premises.rules.extend(clause.rule);
        self.premises.note(atom);
        // A variable of the head takes its value at once. That only saves solving for it.
        let (mut values, mut equations) = (Vec::new(), Vec::new());
        for (pattern, arg) in clause.head.iter().zip(atom.args.iter()) {
            let known = values.len();
            if pattern.any(&mut |expr| matches!(expr, Expr::Bag { .. })) || !pattern.matches(arg, &mut values)
            {
                values.truncate(known);
                equations.push((pattern, arg));
            }
        }
        let (given, first) = (values.len(), variables.extend(clause.binders.clone()));
        let mut body = Query::default();
        for var in clause.body.binders() {
            if !values[..given].iter().any(|(known, _)| *known == var) {
                values.push((var, Expr::Var(Var(first + var.0))));
                body.vars.extend(clause.body.vars.contains(&var).then_some(Var(first + var.0)));
            }
        }
        body.facts.extend(clause.body.facts.iter().map(|fact| fact.substitute(&values)));
        body.facts.extend(
            equations.into_iter().map(|(pattern, arg)| Fact::Equal(pattern.substitute(&values), arg.clone())),
        );
        let is_too_large = clause.copies && body.facts.iter().any(|fact| fact.is_larger_than(MAX_COPIED));
        if is_too_large { Err(Halt::Size) } else { Ok(body) }
    }

    /// Each constructor of the variable's sort over new variables, if they are all known.
    /// A multiset is empty or has an element.
    pub fn constructors(&self, variables: &mut Variables, var: Var) -> Option<Vec<Expr>> {
        if let Sort::Bag(element) = variables.sort(var).clone() {
            let (item, rest) =
                (Expr::Var(variables.fresh("v", *element)), variables.copies(&[var]).remove(0).1);
            return Some(vec![Expr::bag(Vec::new(), Vec::new()), Expr::bag(vec![item], vec![rest])]);
        }
        let sort = variables.sort(var).clone();
        self.built(variables, &sort)
    }

    fn built(&self, variables: &mut Variables, sort: &Sort) -> Option<Vec<Expr>> {
        let cases = self.theory.language.signature.cases(sort)?;
        let apply = |(head, sorts): (Head, Vec<Sort>)| {
            Expr::App(head, sorts.into_iter().map(|sort| Expr::Var(variables.fresh("v", sort))).collect())
        };
        Some(cases.into_iter().map(apply).collect())
    }
}

pub(super) const NO_CONSTRUCTORS: Halt = Halt::Invalid("the constructors of that sort are not known");
