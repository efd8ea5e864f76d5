//! Which clauses can be unfolded without end, and so when an atom is worth unfolding.

use super::Prover;
use crate::language::{Expr, RelationId, VariantId};
use crate::prove::checker::{Halt, World};
use crate::prove::logic::{Atom, Clause, Definition, Fact, Primitive, Query, Symbol, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

const FEW_CASES: usize = 3;

/// What unfolding by a clause risks, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Risk {
    None,
    /// A call has several cases.
    Branching,
    /// It may lead back to the same atom.
    Looping,
    /// It guesses the shape of a variable, and could go on guessing for ever.
    Narrowing,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// No premise can lead back to it, but through an argument of its source.
    Structural,
    /// Those that can are about parts of its inputs.
    Shrinking,
    Looping,
}

/// The kind of each rule, by number.
pub struct Recursion(Vec<Kind>);

/// What some rules are about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Topic {
    Operator(VariantId),
    Relation(RelationId),
    AnyTerm,
}

fn atoms<'q>(query: &'q Query, found: &mut Vec<&'q Atom>) {
    for fact in &query.facts {
        found.extend(fact.as_atom().filter(|atom| !atom.is_call()));
        fact.as_denial().into_iter().for_each(|inner| atoms(inner, found));
    }
}

fn topic(symbol: Symbol, args: &[Expr]) -> Topic {
    match symbol {
        Symbol::Relation(id) => Topic::Relation(id),
        _ => args[0].as_variant().map_or(Topic::AnyTerm, |(operator, _)| Topic::Operator(operator)),
    }
}

/// What a premise of a clause may ask about next.
fn topics(theory: &Theory, own: Topic, clause: &Clause, premise: &Atom) -> Vec<Topic> {
    let is_relation = matches!(premise.symbol, Symbol::Relation(_));
    let mut found = Vec::from_iter(is_relation.then(|| topic(premise.symbol, &premise.args)));
    let given = &clause.head[..if matches!(own, Topic::Relation(_)) { clause.head.len() - 1 } else { 1 }];
    for term in &premise.inputs()[..if is_relation { premise.inputs().len() } else { 1 }] {
        term.visit(&mut |part| match (part, part.as_variant()) {
            (_, Some((id, _))) if theory.language.signature.is_operator(id) => {
                found.push(Topic::Operator(id))
            }
            (Expr::Var(var), _) if clause.binders[var.0].sort == crate::language::Sort::Process => {
                let is_argument = own != Topic::AnyTerm && given.iter().any(|it| it.mentions(*var));
                found.extend((!is_argument).then_some(Topic::AnyTerm));
            }
            _ => {}
        });
    }
    found
}

impl Recursion {
    pub fn new(theory: &Theory) -> Recursion {
        let relations =
            (0..theory.language.signature.relations.len()).map(|it| Symbol::Relation(RelationId(it)));
        let mut rules = Vec::new();
        for symbol in theory.observations().into_iter().chain(relations) {
            for clause in theory.clauses(symbol).unwrap_or_default() {
                let (own, mut premises) = (topic(symbol, &clause.head), Vec::new());
                atoms(&clause.body, &mut premises);
                let premises: Vec<_> =
                    premises.into_iter().map(|it| (it, topics(theory, own, clause, it))).collect();
                rules.push((symbol, clause, own, premises));
            }
        }
        let mut next = FxHashMap::<Topic, Vec<Topic>>::default();
        for (_, _, own, premises) in &rules {
            next.entry(*own).or_default().extend(premises.iter().flat_map(|(_, topics)| topics));
        }
        let leads_to = |start: &[Topic], end: Topic| {
            let (mut pending, mut seen) = (start.to_vec(), FxHashSet::default());
            while let Some(topic) = pending.pop() {
                if topic == end || topic == Topic::AnyTerm || end == Topic::AnyTerm {
                    return true;
                }
                pending.extend(next.get(&topic).filter(|_| seen.insert(topic)).into_iter().flatten());
            }
            false
        };
        let mut kinds = vec![Kind::Structural; rules.len()];
        for (symbol, clause, own, premises) in &rules {
            let head = Atom::new(*symbol, clause.head.clone());
            let mut recursive = premises.iter().filter(|(_, topics)| leads_to(topics, *own)).peekable();
            if let (Some(number), true) = (clause.rule, recursive.peek().is_some()) {
                let shrinks = recursive.all(|(premise, _)| is_smaller(premise, &head));
                kinds[number] = if shrinks { Kind::Shrinking } else { Kind::Looping };
            }
        }
        Recursion(kinds)
    }
}

/// Whether every instance of a premise has a smaller input than the conclusion has at the same place.
fn is_smaller(premise: &Atom, head: &Atom) -> bool {
    let count = |term: &Expr, var| term.vars().into_iter().filter(|&it| it == var).count();
    let shrinks = |(small, large): (&Expr, &Expr)| {
        small.size() < large.size()
            && small.vars().into_iter().all(|var| count(small, var) <= count(large, var))
    };
    let mut inputs = premise.inputs().iter().zip(head.inputs());
    match (premise.symbol, head.symbol) {
        (Symbol::Relation(_), _) | (_, Symbol::Relation(_)) => inputs.any(shrinks),
        _ => inputs.next().is_some_and(shrinks),
    }
}

/// Whether a rule asks more of the shape of an atom's source, or else of its inputs, than is known.
pub fn guesses(clause: &Clause, atom: &Atom) -> bool {
    let count = if matches!(atom.symbol, Symbol::Step | Symbol::Predicate(_)) { 1 } else { usize::MAX };
    clause.head.iter().zip(atom.inputs()).take(count).any(|(pattern, input)| narrows(pattern, input))
}

/// Whether matching would have to guess the shape of a variable of `term`.
fn narrows(pattern: &Expr, term: &Expr) -> bool {
    match (pattern, term) {
        (Expr::App(head, patterns), Expr::App(other, terms)) => {
            head == other && patterns.iter().zip(terms.iter()).any(|(pattern, term)| narrows(pattern, term))
        }
        (Expr::App(..), Expr::Var(_)) => true,
        _ => false,
    }
}

impl Prover<'_> {
    /// Whether the rule with this number can lead back to an atom that is no smaller.
    pub fn loops(&self, rule: usize) -> bool {
        self.recursion.0[rule] == Kind::Looping
    }

    /// Whether a step might depend on its own absence. The rules then contradict each other.
    pub fn may_be_contradictory(&self) -> bool {
        let mut premises =
            self.theory().language.bodies().flat_map(|body| body.premises).map(|it| &it.condition);
        self.recursion.0.contains(&Kind::Looping)
            && premises.any(|it| it.is_negative() && (it.formula().is_some() || it.judgement().is_some()))
    }

    /// What it risks to use a rule for an atom.
    pub(super) fn risk(&self, clause: &Clause, atom: &Atom) -> Risk {
        let is_relation = matches!(atom.symbol, Symbol::Relation(_) | Symbol::Silent);
        match clause.rule.map_or(Kind::Structural, |number| self.recursion.0[number]) {
            Kind::Structural if is_relation || atom.args[0].as_var().is_none() => Risk::None,
            _ if guesses(clause, atom) => Risk::Narrowing,
            Kind::Structural | Kind::Shrinking => Risk::None,
            Kind::Looping => Risk::Looping,
        }
    }

    /// Whether the arguments of a call are known well enough to choose among its clauses.
    pub(super) fn can_compute(&self, call: &Atom) -> bool {
        let has_bag = |clause: &Clause| Expr::any_of(&clause.head, &mut |it| matches!(it, Expr::Bag { .. }));
        // Only unfolding shows that a carry is one of those in the clauses.
        let has_carry = |clause: &Clause| {
            let mut calls = clause.body.facts.iter().filter_map(Fact::as_call);
            calls.any(|it| matches!(self.theory().as_primitive(it.symbol), Some(Primitive::Arithmetic(..))))
        };
        self.theory().clauses(call.symbol).is_some()
            && self.risk_of(&Fact::Atom(call.clone())).is_some_and(|risk| risk != Risk::Narrowing)
            && self
                .theory()
                .candidates(call)
                .iter()
                .all(|(_, clause)| !guesses(clause, call) && !has_bag(clause) && !has_carry(clause))
    }

    /// What it risks to unfold a fact of a world, if it can be unfolded at all.
    pub(super) fn risk_of(&self, fact: &Fact) -> Option<Risk> {
        let (atom, theory) = (fact.as_atom().filter(|atom| !atom.is_unfolded)?, self.theory());
        let Symbol::Function(id) = atom.symbol else {
            if is_about_variable(atom)
                && !theory.clauses(atom.symbol)?.iter().any(|it| it.head[0].as_var().is_some())
            {
                return None;
            }
            let risks = theory.candidates(atom).into_iter().map(|(_, clause)| self.risk(clause, atom));
            return Some(risks.max().unwrap_or(Risk::None));
        };
        match &theory.functions[id].definition {
            _ if !self.effort.reads_code => None,
            Definition::Unknown(_) => None,
            Definition::Primitive(_) => theory.evaluate(atom).map(|_| Risk::None),
            Definition::Clauses { decreasing: Some(at), .. } if atom.args[*at].as_var().is_some() => {
                Some(Risk::Narrowing)
            }
            Definition::Clauses { .. } => {
                // A call with a given result is a premise like any other.
                let few = if atom.last().as_var().is_some() { 1 } else { FEW_CASES };
                Some(if theory.candidates(atom).len() > few { Risk::Branching } else { Risk::None })
            }
        }
    }

    /// The cases of a world once all that is safe to unfold is unfolded, and a few rules that may loop.
    pub fn unfold_all(&mut self, worlds: Vec<World>) -> Result<Vec<World>, Halt> {
        let mut pending: Vec<_> = worlds.into_iter().map(|world| (world, super::cases::LOOPS)).collect();
        let mut finished = Vec::new();
        while let Some((world, fuel)) = pending.pop() {
            let is_wanted = |(at, fact): (usize, &Fact)| match self.risk_of(fact)? {
                Risk::None => Some((at, 0)),
                Risk::Narrowing if fact.as_atom().is_some_and(is_about_variable) => None,
                _ => (fuel > 0).then_some((at, 1)),
            };
            match world.facts.iter().enumerate().filter_map(is_wanted).min_by_key(|&(_, cost)| cost) {
                Some((at, cost)) => {
                    pending.extend(
                        self.calculus.unfold(&world, at)?.into_iter().map(|(_, case)| (case, fuel - cost)),
                    );
                }
                None => finished.push(world),
            }
        }
        Ok(finished)
    }
}

/// Whether it is a step or a predicate of a process variable.
pub fn is_about_variable(atom: &Atom) -> bool {
    matches!(atom.symbol, Symbol::Step | Symbol::Predicate(_)) && atom.args[0].as_var().is_some()
}
