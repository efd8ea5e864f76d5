//! Case analysis over what is assumed.
//!
//! A world is a set of facts about fixed but unknown terms and values. It is impossible once a query
//! that it denies is found true in it. "Found" is the trusted part: it means that some values for the
//! query's variables make each of its facts literally one of the world's. Where that hangs on
//! something the world leaves open, the search proposes a [`Split`]. Any split is sound, because its
//! cases cover the world.

use super::solve::Eliminate;
use super::{Fact, Prover, Query};
use crate::language::{Expr, Head, Sort, Var};
use crate::prove::budget::Within;
use std::rc::Rc;

/// A solved query that is taken to be true, its variables fixed.
pub type World = Query;

/// How many variables of one query may be tried with guessed values.
const MAX_GUESSES: usize = 4;

pub enum Split {
    /// The query is true or it is false.
    Decide(Query),
    /// The variable starts with one of the constructors of its sort.
    Cases(Var),
    /// The call has some result.
    Define(Query),
}

/// What a search met short of a witness.
#[derive(Default)]
pub struct Leads {
    /// Pairs of targets, any one of which would complete a witness by being related.
    pub pairs: Vec<(Expr, Expr)>,
    /// The split that looks best, with a rank that is lower for better.
    pub split: Option<(usize, Split)>,
}

impl Leads {
    fn propose(&mut self, rank: usize, split: Split) {
        if self.split.as_ref().is_none_or(|(best, _)| rank < *best) {
            self.split = Some((rank, split));
        }
    }
}

impl Prover<'_> {
    /// The worlds in which both `world` and `query` are true.
    pub fn assume(&mut self, world: &World, query: &Query) -> Within<Vec<World>> {
        let renaming = self.renaming(query);
        let mut extended = world.clone();
        extended.facts.extend(query.substitute(&renaming).facts);
        self.solve(extended, Eliminate::All)
    }

    pub(super) fn split(&mut self, world: &World, split: Split) -> Within<Vec<World>> {
        match split {
            Split::Define(call) => self.assume(world, &call),
            Split::Decide(query) => {
                let mut cases = self.assume(world, &query)?;
                let mut denied = world.clone();
                denied.facts.push(Fact::Not(Rc::new(query)));
                cases.push(denied);
                Ok(cases)
            }
            Split::Cases(var) => {
                let Some(constructors) = self.constructors(var) else { return Ok(vec![world.clone()]) };
                let mut cases = Vec::new();
                for value in constructors {
                    // Formulas that waited for this variable can now be unfolded.
                    let mut case = world.clone();
                    case.facts.push(Fact::Equal(Expr::Var(var), value));
                    cases.extend(self.unfold(case, Eliminate::All)?);
                }
                Ok(cases)
            }
        }
    }

    /// Each constructor of the variable's sort over new variables, if they are all known.
    /// A multiset is empty or has an element.
    fn constructors(&mut self, var: Var) -> Option<Vec<Expr>> {
        if let Sort::Bag(element) = self.sort(var).clone() {
            let (item, rest) = (Expr::Var(self.fresh("v", *element)), Expr::Var(self.fresh_like(var)));
            return Some(vec![Expr::bag(Vec::new(), Vec::new()), Expr::bag(vec![item], vec![rest])]);
        }
        let cases = self.language.signature.cases(self.sort(var))?;
        let apply = |(head, sorts): (Head, Vec<Sort>)| {
            Expr::App(head, sorts.into_iter().map(|sort| Expr::Var(self.fresh("v", sort))).collect())
        };
        Some(cases.into_iter().map(apply).collect())
    }

    /// Whether a query that the world denies is true in it.
    pub fn is_impossible(&mut self, world: &World, leads: &mut Leads) -> Within<bool> {
        for fact in &world.facts {
            if let Fact::Not(denied) = fact
                && self.find(world, denied, leads, 0)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether `query`, which need not be solved, is true in `world`.
    pub(super) fn entails(
        &mut self,
        world: &World,
        query: Query,
        leads: &mut Leads,
        guesses: usize,
    ) -> Within<bool> {
        for case in self.solve(query, Eliminate::Own)? {
            if self.find(world, &case, leads, guesses)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn find(&mut self, world: &World, query: &Query, leads: &mut Leads, guesses: usize) -> Within<bool> {
        self.budget.spend(1)?;
        let is_open = |expr: &Expr| query.vars.iter().any(|&var| expr.mentions(var));
        let next =
            query.facts.iter().position(|fact| matches!(fact, Fact::Formula(it) if !is_open(it.source())));
        let next = next.or_else(|| {
            query
                .facts
                .iter()
                .position(|fact| matches!(fact, Fact::Call { args, .. } if !args.iter().any(is_open)))
        });
        let next = next.or_else(|| {
            query.facts.iter().position(|fact| matches!(fact, Fact::Formula(_) | Fact::Call { .. }))
        });
        let Some(at) = next else { return self.weigh(world, query, leads, guesses) };
        let wanted = &query.facts[at];
        let mut is_defined = false;
        for known in &world.facts {
            let pairs: Vec<(&Expr, &Expr)> = match (wanted, known) {
                (Fact::Formula(wanted), Fact::Formula(known))
                    if wanted.predicate() == known.predicate()
                        && (wanted.source() == known.source() || is_open(wanted.source())) =>
                {
                    wanted.parts().into_iter().zip(known.parts()).collect()
                }
                (Fact::Call { function, args, result }, Fact::Call { function: f, args: a, result: r })
                    if function == f && (args == a || args.iter().any(is_open)) =>
                {
                    let mut supplied = args.iter().zip(a).filter(|(own, _)| is_open(own));
                    if !supplied
                        .all(|(_, value)| value.vars().into_iter().all(|var| self.is_real(world, var)))
                    {
                        continue;
                    }
                    is_defined = true;
                    args.iter().zip(a).chain([(result, r)]).collect()
                }
                _ => continue,
            };
            let mut rest = query.clone();
            rest.facts.remove(at);
            rest.facts.extend(
                pairs.into_iter().filter(|(a, b)| a != b).map(|(a, b)| Fact::Equal(a.clone(), b.clone())),
            );
            if self.entails(world, rest, leads, guesses)? {
                return Ok(true);
            }
        }
        if let (Fact::Call { function, args, result }, false) = (wanted, is_defined) {
            if args.iter().any(is_open) {
                return self.guess(world, query, leads, guesses);
            }
            let sort = match result {
                Expr::Var(var) => self.sort(*var).clone(),
                Expr::App(Head::Bool(_), _) => Sort::Bool,
                _ => Sort::Unknown,
            };
            let value = self.fresh("v", sort);
            let call =
                Fact::Call { function: function.clone(), args: args.clone(), result: Expr::Var(value) };
            leads.propose(0, Split::Define(Query::new(vec![value], vec![call])));
        }
        Ok(false)
    }

    /// Goes on with a query that has only equations, negations and a pair of targets left.
    fn weigh(&mut self, world: &World, query: &Query, leads: &mut Leads, guesses: usize) -> Within<bool> {
        let (mut undecided, mut pair) = (Vec::new(), None);
        for fact in &query.facts {
            let own: Vec<Var> = query.vars.iter().copied().filter(|&var| fact.mentions(var)).collect();
            match fact {
                Fact::Equal(..) if world.facts.contains(fact) => {}
                Fact::Equal(a, b) => {
                    let equation = Query::new(own, vec![fact.clone()]);
                    if self.denies(world, &equation) {
                        return Ok(false);
                    }
                    undecided.push(match (a, b) {
                        (Expr::Var(var), Expr::App(..))
                            if self.language.signature.cases(self.sort(*var)).is_some() =>
                        {
                            (1, Split::Cases(*var))
                        }
                        // Asking for any element at all can be repeated for ever, so it comes last.
                        (_, Expr::Bag { items, .. })
                            if items.iter().any(|it| equation.vars.iter().any(|&var| it.mentions(var))) =>
                        {
                            (1000, Split::Decide(equation))
                        }
                        _ => (2, Split::Decide(equation)),
                    });
                }
                _ if !own.is_empty() => {}
                Fact::Not(inner) if self.denies(world, inner) => {}
                Fact::Not(inner) => {
                    if self.find(world, inner, &mut Leads::default(), guesses)? {
                        return Ok(false);
                    }
                    undecided.push((1, Split::Decide((**inner).clone())));
                }
                Fact::Related(left, right) => pair = Some((left.clone(), right.clone())),
                Fact::Formula(_) | Fact::Call { .. } => return Ok(false),
            }
        }
        let rank = undecided.iter().map(|(rank, _)| rank).sum();
        if let Some((_, split)) = undecided.into_iter().min_by_key(|(rank, _)| *rank) {
            leads.propose(rank, split);
            return Ok(false);
        }
        if !query.vars.is_empty() {
            return self.guess(world, query, leads, guesses);
        }
        match pair {
            Some((left, right)) if left != right => {
                leads.pairs.push((left, right));
                Ok(false)
            }
            _ => Ok(true),
        }
    }

    /// Tries values for a variable of the query that nothing determines.
    fn guess(&mut self, world: &World, query: &Query, leads: &mut Leads, guesses: usize) -> Within<bool> {
        let Some(&var) = query.vars.first().filter(|_| guesses < MAX_GUESSES) else { return Ok(false) };
        let sort = self.sort(var).clone();
        // Two sorts that are not fully known may be different types.
        let is_alike = |&other: &Var| *self.sort(other) == sort && sort.is_complete();
        let mut known: Vec<Var> = world.facts.iter().flat_map(Fact::free_vars).filter(is_alike).collect();
        known.sort();
        known.dedup();
        known.retain(|&value| self.is_real(world, value));
        let mut equations: Vec<_> =
            known.into_iter().map(|value| (Vec::new(), Expr::Var(var), Expr::Var(value))).collect();
        if let Some(Fact::Related(left, right)) =
            query.facts.iter().find(|fact| matches!(fact, Fact::Related(..)) && fact.mentions(var))
        {
            equations.insert(0, (Vec::new(), left.clone(), right.clone()));
        }
        let numbers = (0..3).filter(|_| matches!(sort, Sort::Int(_))).map(|n| Expr::constant(Head::Int(n)));
        let values = self.constructors(var).into_iter().flatten().chain(numbers);
        equations.extend(values.map(|value| (value.vars(), Expr::Var(var), value)));
        for (vars, a, b) in equations {
            let mut narrowed = query.clone();
            narrowed.vars.extend(vars);
            narrowed.facts.push(Fact::Equal(a, b));
            if self.entails(world, narrowed, leads, guesses + 1)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a variable of the world may serve as a witness. The result of a call may not, unless its sort
    /// has a value: the code may be of an empty type, and never run.
    fn is_real(&mut self, world: &World, var: Var) -> bool {
        !world.facts.iter().any(|fact| matches!(fact, Fact::Call { result, .. } if result.mentions(var)))
            || self.has_value(var)
    }

    fn denies(&self, world: &World, query: &Query) -> bool {
        // Copies of one variable have one type, even if the macro does not know it.
        let same_type = |a: Var, b: Var| {
            Rc::ptr_eq(&self.variables[a.0], &self.variables[b.0])
                || self.sort(a) == self.sort(b) && self.sort(a).is_complete()
        };
        world.facts.iter().any(|fact| matches!(fact, Fact::Not(denied) if denied.same_as(query, same_type)))
    }
}
