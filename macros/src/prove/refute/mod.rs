//! The search for a counterexample to a law or an invariant.

mod blame;
mod breach;
mod evaluate;
mod game;
mod interpret;
mod sample;
mod template;
mod value;

pub use breach::Breach;
pub use game::{Challenge, Difference, Reply};
pub use template::{Template, from_failure, from_open_case};
pub use value::{Value, Values};

use super::budget::Within;
use super::logic::{Level, Theory};
use crate::curry::{Plan, close};
use crate::diagnostics::Diagnostics;
use crate::language::{Expr, Head, Law, Scope, Sort, Var};
use game::Game;
use interpret::Interpreter;
use sample::{Sampler, Tuples};
use std::rc::Rc;
use value::Shape;

/// How many stores each round of a game tries.
const STORES: usize = 10;
/// No one instance may use more than this share of the budget.
const INSTANCE_SHARE: u64 = 8;

pub struct Counterexample {
    /// The value of each variable that the law quantifies over.
    pub instance: Vec<(Var, Value)>,
    pub difference: Rc<Difference>,
    /// The law is a strong one, and this instance would not refute it if it were `#[branching]`.
    pub is_about_silence: bool,
}

pub struct Refuter<'a> {
    interpreter: Interpreter<'a>,
    sampler: Sampler<'a>,
}

/// Variables to find values for.
struct Trial<'t, Evidence> {
    scope: &'t Scope,
    vars: &'t [Var],
    stores: Vec<Value>,
    /// The work that one instance may take.
    allowance: u64,
    /// What shows that an instance refutes the claim, given the stores to try.
    judge: &'t Judge<'t, Evidence>,
}

type Judge<'t, Evidence> = dyn Fn(&mut Refuter, &[Value], &[Value]) -> Option<Evidence> + 't;

impl<'a> Refuter<'a> {
    pub fn new(theory: &'a Theory<'a>) -> Self {
        Refuter { interpreter: Interpreter::new(theory), sampler: Sampler::new(theory) }
    }

    pub fn values(&self) -> &Values {
        &self.interpreter.values
    }

    pub fn refute(&mut self, law: &Law, templates: &[Template], budget: u64) -> Option<Counterexample> {
        let signature = &self.interpreter.language.signature;
        let (mut scope, vars) = (law.scope.clone(), law.quantified());
        let inputs: Vec<_> = vars.iter().map(|&var| Expr::Var(var)).collect();
        let conditions = close(
            signature,
            &mut scope,
            &Vec::from_iter(&inputs),
            &law.conditions,
            &[],
            &mut Diagnostics::default(),
        )?;
        let judge = |refuter: &mut Refuter, instance: &[Value], stores: &[Value]| {
            refuter.difference(law, &conditions, &scope, instance, stores)
        };
        let mut trial = self.trial(&law.scope, &vars, budget, &judge);
        let (instance, difference) = self.hunt(&mut trial, templates, budget)?;
        self.interpreter.budget.left = trial.allowance;
        let is_about_silence = !law.branching
            && !self.interpreter.language.silent.is_empty()
            && matches!(self.play(difference.terms, Level::Rooted, &trial.stores), Ok(None));
        Some(Counterexample {
            instance: vars.iter().copied().zip(instance).collect(),
            difference,
            is_about_silence,
        })
    }

    fn trial<'t, E>(
        &mut self,
        scope: &'t Scope,
        vars: &'t [Var],
        budget: u64,
        judge: &'t Judge<'t, E>,
    ) -> Trial<'t, E> {
        let sort = self.interpreter.language.signature.store_sort();
        let stores =
            self.sampler.list(&sort, &mut self.interpreter.values).iter().copied().take(STORES).collect();
        Trial { scope, vars, stores, allowance: budget / INSTANCE_SHARE, judge }
    }

    /// Tries small instances in order and then random ones, of each template and of the claim itself.
    fn hunt<E>(
        &mut self,
        trial: &mut Trial<E>,
        templates: &[Template],
        budget: u64,
    ) -> Option<(Vec<Value>, E)> {
        // Only the entries of quantified variables are read.
        let mut values = vec![Expr::constant(Head::Tuple); trial.scope.variables.len()];
        trial.vars.iter().enumerate().for_each(|(hole, var)| values[var.0] = Expr::Var(Var(hole)));
        let holes = trial.vars.iter().map(|&var| trial.scope.variable(var).sort.clone()).collect();
        let plain = Template { holes, values, stores: Vec::new() };
        let share = budget / 2 / templates.len().max(1) as u64;
        let mut searches = templates.iter().map(|template| (template, share)).chain([(&plain, budget / 2)]);
        let (instance, evidence) =
            searches.find_map(|(template, budget)| self.search(trial, template, budget))?;
        Some(self.shrink(trial, instance, evidence, budget / 4))
    }

    fn search<E>(
        &mut self,
        trial: &mut Trial<E>,
        template: &Template,
        budget: u64,
    ) -> Option<(Vec<Value>, E)> {
        self.sampler.reseed();
        let lists: Vec<_> =
            template.holes.iter().map(|sort| self.sampler.list(sort, &mut self.interpreter.values)).collect();
        // A failed proof tends to need its unknown data distinct.
        let nth = |at: usize| template.holes[..at].iter().filter(|sort| **sort == template.holes[at]).count();
        let distinct = (0..lists.len())
            .map(|at| lists[at].get(nth(at) % lists[at].len().max(1)).copied())
            .collect::<Option<Vec<_>>>();
        let mut ordered =
            distinct.filter(|_| !template.stores.is_empty()).into_iter().chain(Tuples::new(lists));
        let (mut left, mut round) = (budget, 0);
        while left > 0 {
            round += 1;
            let next = if round < 24 || round % 2 == 0 { ordered.next() } else { None };
            let random = || {
                template
                    .holes
                    .iter()
                    .map(|sort| self.sampler.random(sort, round % 3 + 1, &mut self.interpreter.values))
                    .collect()
            };
            let holes: Vec<Value> = next.or_else(random)?;
            self.interpreter.budget.left = trial.allowance;
            let mut fill = |expr: &Expr| {
                self.interpreter.evaluate(expr, None, &|hole| holes[hole]).unwrap_or(Value::UNKNOWN)
            };
            let instance: Vec<_> = trial.vars.iter().map(|var| fill(&template.values[var.0])).collect();
            let mut stores: Vec<_> = template.stores.iter().map(fill).collect();
            let signature = &self.interpreter.language.signature;
            stores.retain(|&store| {
                self.values().fits(store, &signature.store_sort(), signature)
                    && !trial.stores.contains(&store)
            });
            let listed = trial.stores.len();
            trial.stores.extend(stores);
            if let Some(evidence) = self.judge(trial, &instance, &mut left) {
                return Some((instance, evidence));
            }
            trial.stores.truncate(listed);
        }
        None
    }

    /// Tries one instance, and charges `left` for it.
    fn judge<E>(&mut self, trial: &Trial<E>, instance: &[Value], left: &mut u64) -> Option<E> {
        self.interpreter.budget.left = trial.allowance;
        let signature = &self.interpreter.language.signature;
        let fits = |(&var, &value)| self.values().fits(value, &trial.scope.variable(var).sort, signature);
        let found =
            trial.vars.iter().zip(instance).all(fits).then(|| (trial.judge)(self, instance, &trial.stores));
        *left = left.saturating_sub(trial.allowance - self.interpreter.budget.left + 20);
        found?
    }

    /// Plays the game on one instance of a law, if it certainly meets the conditions.
    fn difference(
        &mut self,
        law: &Law,
        conditions: &Plan,
        scope: &Scope,
        instance: &[Value],
        stores: &[Value],
    ) -> Option<Rc<Difference>> {
        let interpreter = &mut self.interpreter;
        let branches = interpreter.instances(conditions, scope, instance).ok()?;
        let branch = branches.iter().find(|branch| branch.certain)?;
        let terms = [
            interpreter.build(&law.left, scope, branch).ok()?,
            interpreter.build(&law.right, scope, branch).ok()?,
        ];
        if !instance.iter().chain(&terms).all(|&value| interpreter.values.is_known(value)) {
            return None;
        }
        self.play(terms, if law.branching { Level::Rooted } else { Level::Strong }, stores).ok()?
    }

    fn play(&mut self, terms: [Value; 2], level: Level, stores: &[Value]) -> Within<Option<Rc<Difference>>> {
        let most = 8 + self.values().size(terms[0]).max(self.values().size(terms[1])).min(56);
        let mut game = Game::new(&mut self.interpreter, stores);
        [1, 2, 3, 5, most]
            .into_iter()
            .find_map(|rounds| game.play(terms, level, None, rounds).transpose())
            .transpose()
    }

    /// Replaces values by smaller ones while the instance still refutes the claim.
    fn shrink<E>(
        &mut self,
        trial: &Trial<E>,
        mut instance: Vec<Value>,
        mut evidence: E,
        mut left: u64,
    ) -> (Vec<Value>, E) {
        for at in (0..instance.len()).chain(0..instance.len()) {
            for value in self.smaller(instance[at], &trial.scope.variable(trial.vars[at]).sort) {
                let mut tried = instance.clone();
                tried[at] = value;
                if let Some(found) = (left > 0).then(|| self.judge(trial, &tried, &mut left)).flatten() {
                    (instance, evidence) = (tried, found);
                    break;
                }
            }
        }
        (instance, evidence)
    }

    /// Values to try in place of one, the smallest first.
    fn smaller(&mut self, whole: Value, sort: &Sort) -> Vec<Value> {
        let mut smaller = self.sampler.list(sort, &mut self.interpreter.values).to_vec();
        if let Shape::App(Head::Variant(id), args) = self.values().shape(whole) {
            let fields = &self.interpreter.language.signature.variant(*id).fields;
            smaller.extend(
                args.iter().zip(fields).filter(|(_, field)| field.sort == *sort).map(|(&arg, _)| arg),
            );
        }
        smaller.retain(|&value| self.values().size(value) < self.values().size(whole));
        smaller.sort_by_key(|&value| self.values().size(value));
        smaller
    }
}
