//! What it is for one side of a goal to answer the other.

use super::{Calculus, Halt, Inductive, Measure, World};
use crate::language::{Expr, Sort, Var};
use crate::prove::logic::{Atom, Exclusion, Fact, Goal, Level, Query, Symbol, Variables};
use std::rc::Rc;

/// No proof takes more silent steps before an answer.
pub const MAX_WAITS: usize = 12;

/// A step or a predicate that wants an answer.
struct Challenge<'a> {
    atom: &'a Atom,
    /// The side that is to answer.
    other: &'a Expr,
    label: Sort,
}

impl Challenge<'_> {
    /// That the step is silent.
    fn silence(&self) -> [Fact; 2] {
        let [_, before, action, after] = std::array::from_fn(|at| self.atom.args[at].clone());
        [Fact::Atom(Atom::silent(action)), Fact::Equal(after, before)]
    }

    /// A silent step needs no step in answer, if its target is related to the other side as it is.
    fn staying(&self) -> Query {
        let related = Fact::Related(self.atom.last().clone(), self.other.clone());
        Query::new(Vec::new(), self.silence().into_iter().chain([related]).collect())
    }

    /// Adds to the query a silent step from a term, and gives its target.
    fn wait(&self, source: Expr, query: &mut Query, variables: &mut Variables) -> Expr {
        let own = [variables.fresh("l", self.label.clone()), variables.fresh("t", Sort::Process)];
        let (store, [action, target]) = (&self.atom.args[1], own.map(Expr::Var));
        let step =
            Atom::new(Symbol::Step, [source, store.clone(), action.clone(), store.clone(), target.clone()]);
        query.vars.extend(own);
        query.facts.extend([step, Atom::silent(action)].map(Fact::Atom));
        target
    }

    /// The other side takes so many silent steps, to a term that is related to the challenger. That has the same
    /// predicate, or a step to a related target: one with the same label, or if `both_are_silent` any silent one.
    fn answer(&self, waits: usize, both_are_silent: bool, variables: &mut Variables) -> Query {
        let (mut query, args) = (Query::default(), &self.atom.args);
        let source =
            (0..waits).fold(self.other.clone(), |source, _| self.wait(source, &mut query, variables));
        let mut related = Vec::from_iter((waits > 0).then(|| Fact::Related(args[0].clone(), source.clone())));
        if self.atom.symbol != Symbol::Step {
            query.facts.push(Fact::Atom(Atom::new(self.atom.symbol, [source, args[1].clone()])));
        } else if both_are_silent {
            query.facts.splice(..0, self.silence());
            related.push(Fact::Related(self.atom.last().clone(), self.wait(source, &mut query, variables)));
        } else {
            let reply = variables.fresh("t", Sort::Process);
            query.vars.push(reply);
            query.facts.push(Fact::Atom(Atom::new(
                Symbol::Step,
                [&[source], &args[1..4], &[Expr::Var(reply)]].concat(),
            )));
            related.push(Fact::Related(self.atom.last().clone(), Expr::Var(reply)));
        }
        query.facts.extend(related);
        query
    }
}

impl Calculus<'_> {
    /// The worlds in which one `side` of a goal has a step or a predicate, and the other has no answer. At the
    /// branching level they deny only some answers, which asks more of a proof.
    ///
    /// The derivation of that atom is a least one. Their notes are the arguments of that atom, and then the subject of the goal.
    pub fn unanswered(&mut self, goal: &Goal, symbol: Symbol, side: usize) -> Result<Vec<World>, Halt> {
        let (mut world, language) = (World::of(goal), self.theory.language);
        let (store, label) = (language.signature.store_sort(), language.signature.label_sort());
        let [before, after, action, target]: [Var; 4] =
            [("d", store.clone()), ("d", store), ("l", label.clone()), ("t", Sort::Process)]
                .map(|(name, sort)| world.variables.fresh(name, sort));
        let rest = if symbol == Symbol::Step { &[before, action, after, target][..] } else { &[before] };
        let args: Vec<_> =
            [goal.sides[side].clone()].into_iter().chain(rest.iter().copied().map(Expr::Var)).collect();
        let atom = Atom::new(symbol, args);
        let challenge = Challenge { atom: &atom, other: &goal.sides[1 - side], label };
        let mut answers = vec![challenge.answer(0, false, &mut world.variables)];
        if goal.level == Level::Branching {
            let waits = goal.waits.min(MAX_WAITS);
            answers.extend((symbol == Symbol::Step).then(|| challenge.staying()));
            answers.extend((1..=waits).map(|waits| challenge.answer(waits, false, &mut world.variables)));
            if symbol == Symbol::Step
                && !matches!(&language.silent[..], [only] if only.pattern.vars().is_empty())
            {
                answers.extend((0..=waits).map(|waits| challenge.answer(waits, true, &mut world.variables)));
            }
        }
        let (notes, measure) = (atom.args.clone(), Measure::Derivation(world.facts.len()));
        world.facts.push(Fact::Atom(atom));
        let premises = world.facts.len();
        world.facts.extend(answers.into_iter().map(|answer| Fact::Not(Rc::new(answer))));
        let exclusion = Exclusion {
            variables: world.variables,
            facts: world.facts,
            premises,
            subject: goal.subject.clone(),
        };
        self.least(&Rc::from([Inductive { exclusion: exclusion.into(), measure }]), 0, &notes)
    }
}
