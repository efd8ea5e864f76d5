//! The bisimulation game on two closed terms.
//!
//! The attacker plays only certain steps and the defender every possible one, so a win stands
//! whatever the Rust escapes return.

use super::interpret::{Interpreter, Outcome};
use super::value::{Truth, Value};
use crate::language::PredicateId;
use crate::prove::budget::Within;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Why two terms are not stateless bisimilar.
pub struct Difference {
    /// The left term and the right one.
    pub terms: [Value; 2],
    /// Which of them has what the other lacks.
    pub side: usize,
    pub store: Value,
    pub evidence: Evidence,
}

pub enum Evidence {
    Predicate(PredicateId),
    /// A step, and for each step of the other term that may have its label, why the targets differ.
    Step(Outcome, Vec<Rc<Difference>>),
}

pub struct Game<'g, 'a> {
    interpreter: &'g mut Interpreter<'a>,
    stores: &'g [Value],
    /// The result for a pair, with the number of rounds that were allowed.
    played: FxHashMap<[Value; 2], (usize, Option<Rc<Difference>>)>,
}

impl<'g, 'a> Game<'g, 'a> {
    pub fn new(interpreter: &'g mut Interpreter<'a>, stores: &'g [Value]) -> Self {
        Game { interpreter, stores, played: FxHashMap::default() }
    }

    /// A difference within `rounds` steps. `reached` is the store that the last step left, tried first.
    pub fn play(
        &mut self,
        terms: [Value; 2],
        reached: Option<Value>,
        rounds: usize,
    ) -> Within<Option<Rc<Difference>>> {
        if rounds == 0 || terms[0] == terms[1] {
            return Ok(None);
        }
        if let Some((_, result)) =
            self.played.get(&terms).filter(|(allowed, result)| result.is_some() || *allowed >= rounds)
        {
            return Ok(result.clone());
        }
        let mut result = None;
        let reached = reached.filter(|&store| self.interpreter.values.is_known(store));
        for store in
            reached.into_iter().chain(self.stores.iter().copied().filter(|&store| Some(store) != reached))
        {
            if let Some((side, evidence)) = self.attack(terms, store, rounds)? {
                result = Some(Rc::new(Difference { terms, side, store, evidence }));
                break;
            }
        }
        self.played.insert(terms, (rounds, result.clone()));
        Ok(result)
    }

    fn attack(
        &mut self,
        terms: [Value; 2],
        store: Value,
        rounds: usize,
    ) -> Within<Option<(usize, Evidence)>> {
        let steps = [
            self.interpreter.outcomes(None, terms[0], store)?,
            self.interpreter.outcomes(None, terms[1], store)?,
        ];
        for side in 0..2 {
            'steps: for &step in steps[side].iter().filter(|step| step.certain) {
                self.interpreter.budget.spend(1 + steps[1 - side].len() / 2)?;
                let values = &self.interpreter.values;
                let may_answer = |other: &&Outcome| {
                    (0..2).all(|at| values.equal(step.parts[at], other.parts[at]) != Truth::No)
                };
                let answers: Vec<Value> =
                    steps[1 - side].iter().filter(may_answer).map(|answer| answer.parts[2]).collect();
                let mut replies = Vec::new();
                for answer in answers {
                    let targets = if side == 0 { [step.parts[2], answer] } else { [answer, step.parts[2]] };
                    let Some(reply) = self.play(targets, Some(step.parts[1]), rounds - 1)? else {
                        continue 'steps;
                    };
                    replies.push(reply);
                }
                return Ok(Some((side, Evidence::Step(step, replies))));
            }
        }
        for predicate in (0..self.interpreter.language.signature.predicates.len()).map(PredicateId) {
            match (
                self.interpreter.holds(predicate, terms[0], store)?,
                self.interpreter.holds(predicate, terms[1], store)?,
            ) {
                (Truth::Yes, Truth::No) => return Ok(Some((0, Evidence::Predicate(predicate)))),
                (Truth::No, Truth::Yes) => return Ok(Some((1, Evidence::Predicate(predicate)))),
                _ => {}
            }
        }
        Ok(None)
    }
}
