//! Looks for an instance of a proved exclusion, or of an induction hypothesis, that tells a world something new.

use super::Prover;
use super::witness::{Leads, denial_of, known};
use crate::language::{Expr, Sort, Var};
use crate::prove::checker::{
    Attempt, Choice, Halt, Inference, Measure, Move, Recall, Recalled, Split, World, proper_parts,
};
use crate::prove::logic::{Fact, Height, Query, Symbol};
use std::rc::Rc;

/// How the atoms of an exclusion must fit those of the world.
#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    Exactly,
    /// The same, and it may say that a step or a judgement exists. That can go on for ever.
    Creating,
    /// If some values turn out to be equal.
    Perhaps,
}

/// A query on its way to an instance.
struct Partial {
    attempt: Attempt,
    moves: Vec<(Move, usize)>,
    /// How many of its first atoms are still to be found in the world.
    wanted: usize,
}

fn equations(query: &Query) -> usize {
    query.facts.iter().filter(|fact| matches!(fact, Fact::Equal(..))).count()
}

/// Whether to deny it is to assert an atom about a new value.
fn creates(query: &Query) -> bool {
    let mut asserted = query.facts.iter().filter_map(Fact::as_denial);
    asserted.any(|it| !it.vars.is_empty() && it.facts.iter().any(|fact| fact.as_derived().is_some()))
}

/// The variables whose steps or predicates some denials speak of, at any depth.
fn denied_of(facts: &[Fact]) -> Vec<Var> {
    let inside = |query: &Rc<Query>| {
        let atoms = query.facts.iter().filter_map(Fact::as_atom);
        let formulas = atoms.filter(|atom| matches!(atom.symbol, Symbol::Step | Symbol::Predicate(_)));
        let vars = formulas.filter_map(|atom| atom.args[0].as_var()).chain(denied_of(&query.facts));
        vars.filter(|var| !query.vars.contains(var)).collect::<Vec<_>>()
    };
    facts.iter().filter_map(Fact::as_denial).flat_map(inside).collect()
}

impl Prover<'_> {
    pub(super) fn recalling(&mut self, world: &World, fit: Fit) -> Result<Option<Inference>, Halt> {
        for of in self.sources(world) {
            match self.instance(world, of, fit) {
                Ok(None) | Err(Halt::Collection) => {}
                found => {
                    return found.map(|moves| {
                        moves.map(|moves| Inference::Split(Split::Recall(Recall { of, moves })))
                    });
                }
            }
        }
        Ok(None)
    }

    fn sources(&self, world: &World) -> Vec<Recalled> {
        let proved = &self.calculus.exclusions;
        let is_first = |&at: &usize| !proved[..at].iter().any(|earlier| Rc::ptr_eq(earlier, &proved[at]));
        let mut sources = Vec::new();
        for (number, hypothesis) in world.induction.hypotheses.iter().enumerate() {
            let smaller: Vec<usize> = match (hypothesis.measure, &world.induction.term) {
                (Measure::Derivation(at), _) => {
                    let symbol = hypothesis.exclusion.facts[at].as_atom().map(|atom| atom.symbol);
                    let is_smaller = |&at: &usize| {
                        world.facts[at]
                            .as_atom()
                            .is_some_and(|it| it.height == Height::Less && Some(it.symbol) == symbol)
                    };
                    (0..world.facts.len()).filter(is_smaller).collect()
                }
                (Measure::Size(var), Some(term)) => {
                    let sort = hypothesis.exclusion.variables.sort(var);
                    (0..proper_parts(&self.theory().language.signature, term, sort).len()).collect()
                }
                _ => Vec::new(),
            };
            sources.extend(smaller.into_iter().map(|smaller| Recalled::Hypothesis { number, smaller }));
        }
        let proved = (0..proved.len()).filter(is_first).filter(|_| !self.effort.ignores_invariants);
        sources.extend(proved.map(Recalled::Proved));
        sources
    }

    /// The atoms of the premises are looked for in the world, or else those of a negative conclusion.
    fn instance(
        &mut self,
        world: &World,
        of: Recalled,
        fit: Fit,
    ) -> Result<Option<Vec<(Move, usize)>>, Halt> {
        let exclusion = self.calculus.exclusion(world, of)?.clone();
        // That of a goal is for the very loop that the goal is about.
        if fit == Fit::Perhaps && exclusion.facts.iter().any(Fact::relates) {
            return Ok(None);
        }
        let atoms = |end: usize| exclusion.facts[..end].iter().filter_map(Fact::as_derived).count();
        let is_hypothesis = matches!(of, Recalled::Hypothesis { .. });
        let wanted = match (of, atoms(exclusion.premises)) {
            (Recalled::Hypothesis { number, .. }, count) => {
                match world.induction.hypotheses[number].measure {
                    Measure::Derivation(at) if at < exclusion.premises => count - 1,
                    _ => count,
                }
            }
            (_, 0) => atoms(exclusion.facts.len()),
            (_, count) => count,
        };
        let start = Partial { attempt: self.calculus.counterexample(world, of)?, moves: Vec::new(), wanted };
        let own = exclusion.facts.iter().filter(|fact| matches!(fact, Fact::Equal(..))).count();
        let mut pending = self.moved(world, &start, Move::Solve, wanted)?;
        pending.retain(|partial| fit == Fit::Perhaps || equations(&partial.attempt.query) <= own);
        if !is_hypothesis && wanted == 0 {
            pending = self.about_denied(world, pending, fit)?;
        }
        while let Some(partial) = pending.pop() {
            let (query, mut next) = (&partial.attempt.query, Vec::new());
            let first = query.facts.iter().enumerate().find_map(|(at, fact)| Some((at, fact.as_derived()?)));
            if let Some((fact, atom)) = first.filter(|_| partial.wanted > 0) {
                for (known, _) in known(world, &partial.attempt, atom) {
                    next.extend(self.moved(
                        world,
                        &partial,
                        Move::Known { fact, known },
                        partial.wanted - 1,
                    )?);
                }
                next.retain(|it| {
                    fit == Fit::Perhaps || equations(&it.attempt.query) <= equations(query).max(own)
                });
                // A hypothesis may be needed of an atom that only the rules give.
                if !(is_hypothesis && fit == Fit::Perhaps) {
                    pending.extend(next.into_iter().rev());
                    continue;
                }
            }
            if (fit != Fit::Exactly || is_hypothesis || !creates(query))
                && self.is_news(world, &partial.attempt)?
            {
                return Ok(Some(partial.moves));
            }
            pending.extend(next.into_iter().rev());
        }
        Ok(None)
    }

    fn moved(
        &mut self,
        world: &World,
        from: &Partial,
        step: Move,
        wanted: usize,
    ) -> Result<Vec<Partial>, Halt> {
        let cases = self.calculus.advance(world, &from.attempt, &step)?.into_iter().enumerate();
        let moves = |case| [&from.moves[..], &[(step.clone(), case)]].concat();
        Ok(cases.map(|(case, attempt)| Partial { attempt, moves: moves(case), wanted }).collect())
    }

    /// What has no atom to look for says that some exists. That is news of a process of which something is denied, and
    /// otherwise only if it contradicts the world.
    fn about_denied(&mut self, world: &World, starts: Vec<Partial>, fit: Fit) -> Result<Vec<Partial>, Halt> {
        let (mut instances, mut denied) = (Vec::new(), denied_of(&world.facts));
        denied.sort();
        denied.dedup();
        denied.retain(|&var| *world.variables.sort(var) == Sort::Process);
        for start in starts {
            let Attempt { query, variables } = &start.attempt;
            let is_process = |var: &Var| query.vars.contains(var) && *variables.sort(*var) == Sort::Process;
            if let Some(own) = denied_of(&query.facts).into_iter().find(is_process) {
                for &var in &denied {
                    if self.calculus.is_real(world, &Expr::Var(var)) {
                        instances.extend(self.moved(
                            world,
                            &start,
                            Move::Choose(own, Choice::Variable(var)),
                            0,
                        )?);
                    }
                }
            } else if fit == Fit::Perhaps {
                let leads = &mut Leads { settles_calls: true, ..Leads::at(1) };
                instances.extend(self.find(world, start.attempt.clone(), leads)?.map(|_| start));
            }
        }
        Ok(instances)
    }

    /// Whether the world neither denies the query yet, nor has what that would assert.
    fn is_news(&mut self, world: &World, attempt: &Attempt) -> Result<bool, Halt> {
        if denial_of(world, attempt, &attempt.query).is_some() {
            return Ok(false);
        }
        let ([], [Fact::Not(asserted)]) = (&attempt.query.vars[..], &attempt.query.facts[..]) else {
            return Ok(true);
        };
        let asserted = Attempt { variables: attempt.variables.clone(), query: Query::clone(asserted) };
        Ok(self.find(world, asserted, &mut Leads::at(1))?.is_none())
    }
}
