//! Case analysis: splits a world until every case is impossible.

use super::recall::Fit;
use super::relate::Reach;
use super::unfold::{Risk, is_about_variable};
use super::witness::Leads;
use super::{Pair, Prover};
use crate::language::{Expr, Sort, Var};
use crate::prove::checker::{Halt, Inference, Move, Refutation, Split, Witness, World};
use crate::prove::logic::{Fact, Height};

/// How many splits may lie on one branch, apart from unfolding.
const MAX_SPLITS: usize = 64;
/// How often one branch may unfold by rules that could do so for ever.
pub const LOOPS: usize = 6;
/// How often one branch may use an invariant, and how often it may get a new step from one before it splits.
const RECALLS: usize = 32;
const CREATIONS: usize = 3;
const MAX_OPEN_CASES: usize = 1 << 18;

/// A case that is not seen to be impossible.
pub struct Gap {
    pub world: World,
    /// Targets that would have closed it, had they been related.
    pub pair: Option<Pair>,
}

/// What a branch may still spend.
#[derive(Clone, Copy)]
struct Allowance {
    splits: usize,
    loops: usize,
    recalls: usize,
    creations: usize,
}

/// The next part of a refutation.
enum Task {
    Done(Inference),
    Case(World, Allowance),
}

/// Whether it is a call whose result has one of these variables.
fn gives(fact: &Fact, vars: &[Var]) -> bool {
    fact.as_call().is_some_and(|call| vars.iter().any(|&var| call.last().mentions(var)))
}

impl Prover<'_> {
    /// Without a `reach` it makes no use of the bisimulation.
    pub(super) fn refute(
        &mut self,
        worlds: Vec<World>,
        reach: Option<Reach>,
    ) -> Result<Result<Refutation, Gap>, Halt> {
        self.refute_by(worlds, |prover, world, allowance| prover.next(world, allowance, reach))
    }

    /// The same, with no splits but for unfolding, and with no use of the bisimulation.
    pub(super) fn refute_at_once(
        &mut self,
        worlds: Vec<World>,
        level: usize,
    ) -> Result<Option<Refutation>, Halt> {
        let next = |prover: &mut Self, world: &World, _: &mut Allowance| {
            Ok(prover.contradiction(world, &mut Leads::at(level))?.ok_or(None))
        };
        Ok(self.refute_by(worlds, next)?.ok())
    }

    fn refute_by(
        &mut self,
        worlds: Vec<World>,
        mut next: impl FnMut(&mut Self, &World, &mut Allowance) -> Result<Result<Inference, Option<Pair>>, Halt>,
    ) -> Result<Result<Refutation, Gap>, Halt> {
        let (mut pending, mut refutation) = (Vec::new(), Vec::new());
        self.derive(
            worlds,
            Allowance { splits: MAX_SPLITS, loops: LOOPS, recalls: RECALLS, creations: CREATIONS },
            &mut pending,
        )?;
        while let Some(task) = pending.pop() {
            let (world, mut allowance) = match task {
                Task::Done(inference) => {
                    refutation.push(inference);
                    continue;
                }
                Task::Case(world, allowance) => (world, allowance),
            };
            let inference = match next(self, &world, &mut allowance)? {
                Ok(inference) => inference,
                Err(pair) => return Ok(Err(Gap { world, pair })),
            };
            if let Inference::Split(split) = &inference {
                let cases = self.calculus.split(&world, split)?;
                self.derive(cases, allowance, &mut pending)?;
            }
            refutation.push(inference);
        }
        Ok(Ok(refutation))
    }

    /// Unfolds all that is safe to unfold, and adds the inferences and the cases that are left so that the first is last.
    fn derive(
        &mut self,
        mut open: Vec<World>,
        allowance: Allowance,
        pending: &mut Vec<Task>,
    ) -> Result<(), Halt> {
        let start = pending.len();
        while let Some(world) = open.pop() {
            pending.push(match world.facts.iter().position(|fact| self.risk_of(fact) == Some(Risk::None)) {
                None => Task::Case(world, allowance),
                Some(at) => Task::Done(match self.denied_outright(&world, at)? {
                    Some(contradiction) => contradiction,
                    None => {
                        open.extend(self.calculus.split(&world, &Split::Unfold(at))?);
                        Inference::Split(Split::Unfold(at))
                    }
                }),
            });
            if pending.len() > MAX_OPEN_CASES {
                return Err(Halt::Size);
            }
        }
        pending[start..].reverse();
        Ok(())
    }

    /// The inference that closes a world or looks best for it, or else a pair of targets to blame.
    fn next(
        &mut self,
        world: &World,
        allowance: &mut Allowance,
        reach: Option<Reach>,
    ) -> Result<Result<Inference, Option<Pair>>, Halt> {
        let mut leads = Leads { ignores_answer: reach.is_none(), ..Leads::default() };
        self.stuck.take_if(|_| reach.is_some());
        if let Some(closed) = self.contradiction(world, &mut leads)? {
            return Ok(Ok(closed));
        }
        let pairs: Vec<Pair> =
            leads.answers.iter().flat_map(|answer| answer.pairs.iter().rev()).cloned().collect();
        let mut link = |prover: &mut Self, new_goals| -> Result<Option<Inference>, Halt> {
            for (at, reach) in (0..leads.answers.len()).zip(reach.iter().cycle()) {
                let reach = Reach { new_goals, ..*reach };
                if let Some(links) =
                    prover.all_related(world, leads.answers[at].pairs.iter().map(|it| (it.clone(), reach)))?
                {
                    return Ok(Some(leads.answers.swap_remove(at).linked(links)));
                }
            }
            Ok(None)
        };
        if let Some(closed) = link(self, false)? {
            return Ok(Ok(closed));
        }
        if let Some(recall) = self.recall(world, allowance, Fit::Exactly)? {
            return Ok(Ok(recall));
        }
        if allowance.creations > 0
            && let Some(recall) = self.recall(world, allowance, Fit::Creating)?
        {
            allowance.creations -= 1;
            return Ok(Ok(recall));
        }
        if let Some(unfold) = self.decisive_loop(world, allowance)? {
            return Ok(Ok(unfold));
        }
        // What settles the data of the targets comes before any new goal about them.
        let data: Vec<Var> = pairs.iter().flatten().flat_map(Expr::vars).collect();
        // Beside an induction, a loop is unrolled further only when its tests are settled.
        let is_measure = |fact: &Fact| fact.as_atom().is_some_and(|atom| atom.height == Height::Same);
        let unrolls = !self.effort.is_thorough || world.facts.iter().any(is_measure);
        let unrolled = unrolls.then(|| self.looping(world, allowance, Risk::Looping)).flatten();
        if let Some(unfold) = unrolled.or_else(|| self.call_about(world, &data)) {
            return Ok(Ok(unfold));
        }
        if allowance.splits > 0
            && let Some(compare) = self.forced_comparison(world, &pairs)?
        {
            allowance.splits -= 1;
            return Ok(Ok(Inference::Split(compare)));
        }
        if let Some(closed) = link(self, true)? {
            return Ok(Ok(closed));
        }
        let Some(splits) = allowance.splits.checked_sub(1) else { return Ok(Err(pairs.into_iter().next())) };
        let lead = leads
            .best
            .map(|lead| self.call_about(world, &lead.about).unwrap_or(Inference::Split(lead.split)));
        let found = match lead.or_else(|| self.unfolding(world, Risk::Branching, |_| true)) {
            None => self.disequality(world, 2)?.map(Inference::Split),
            found => found,
        };
        let found = found.or_else(|| self.looping(world, allowance, Risk::Looping));
        if found.is_none()
            && let Some(recall) = self.recall(world, allowance, Fit::Perhaps)?
        {
            return Ok(Ok(recall));
        }
        let found = found.or_else(|| self.last_resort(world).map(|var| Inference::Split(Split::Cases(var))));
        let found = found.or_else(|| self.looping(world, allowance, Risk::Narrowing));
        if !matches!(found, Some(Inference::Split(Split::Unfold(_)))) {
            allowance.splits = splits;
        }
        Ok(found.ok_or(pairs.into_iter().next()))
    }

    fn recall(
        &mut self,
        world: &World,
        allowance: &mut Allowance,
        fit: Fit,
    ) -> Result<Option<Inference>, Halt> {
        let Some(left) = allowance.recalls.checked_sub(1).filter(|_| self.effort.is_thorough) else {
            return Ok(None);
        };
        Ok(self.recalling(world, fit)?.inspect(|_| allowance.recalls = left))
    }

    /// An atom that could be unfolded for ever, but of which what is known of a loop leaves only the way out.
    fn decisive_loop(&mut self, world: &World, allowance: &mut Allowance) -> Result<Option<Inference>, Halt> {
        let loops = |prover: &Self, world: &World| -> Vec<usize> {
            (0..world.facts.len())
                .filter(|&at| prover.risk_of(&world.facts[at]) == Some(Risk::Looping))
                .collect()
        };
        let all =
            if self.effort.is_thorough && allowance.loops > 0 { loops(self, world) } else { Vec::new() };
        'atoms: for &at in &all {
            for (_, case) in self.calculus.unfold(world, at)? {
                if loops(self, &case).len() >= all.len() && !self.is_impossible(&case)? {
                    continue 'atoms;
                }
            }
            allowance.loops -= 1;
            return Ok(Some(Inference::Split(Split::Unfold(at))));
        }
        Ok(None)
    }

    /// Something that the world denies and that is true in it, or inequalities that cannot all hold.
    fn contradiction(&mut self, world: &World, leads: &mut Leads) -> Result<Option<Inference>, Halt> {
        if let Some(summands) = self.impossible_sum(world)? {
            return Ok(Some(Inference::Sum(summands)));
        }
        // The answer comes last, as it is the most work.
        let with =
            |answer: bool| world.facts.iter().enumerate().filter(move |(_, fact)| fact.relates() == answer);
        for (denial, fact) in with(false).chain(with(true)) {
            if fact.as_denial().is_some() && !(leads.ignores_answer && fact.relates()) {
                leads.denial = denial;
                if let Some(witness) = self.find(world, world.denied(denial)?, leads)? {
                    return Ok(Some(Inference::Contradict { denial, witness }));
                }
            }
        }
        Ok(None)
    }

    /// A denial that is about the very term of an atom and fails, which saves unfolding that atom.
    fn denied_outright(&mut self, world: &World, at: usize) -> Result<Option<Inference>, Halt> {
        let Some(atom) = world.facts[at].as_atom().filter(|atom| !atom.is_call()) else { return Ok(None) };
        for (denial, fact) in world.facts.iter().enumerate() {
            if let Some([Fact::Atom(denied)]) = fact.as_denial().map(|it| &it.facts[..])
                && (denied.symbol, denied.inputs()) == (atom.symbol, atom.inputs())
            {
                let step = Move::Known { fact: 0, known: at };
                let cases = self.calculus.advance(world, &world.denied(denial)?, &step)?;
                if let Some(case) = cases.iter().position(|it| it.query.is_true()) {
                    let witness = Witness { moves: vec![(step, case)], reasons: Vec::new() };
                    return Ok(Some(Inference::Contradict { denial, witness }));
                }
            }
        }
        Ok(None)
    }

    /// Whether a world is seen at once to be impossible.
    pub fn is_impossible(&mut self, world: &World) -> Result<bool, Halt> {
        Ok(self.contradiction(world, &mut Leads::at(0))?.is_some())
    }

    fn unfolding(&self, world: &World, risk: Risk, is_wanted: impl Fn(&Fact) -> bool) -> Option<Inference> {
        let at = world.facts.iter().position(|fact| is_wanted(fact) && self.risk_of(fact) == Some(risk))?;
        Some(Inference::Split(Split::Unfold(at)))
    }

    /// A call with several cases whose result has one of these variables.
    fn call_about(&self, world: &World, vars: &[Var]) -> Option<Inference> {
        self.call_before_twins(world, vars)
            .or_else(|| self.unfolding(world, Risk::Branching, |fact| gives(fact, vars)))
    }

    /// Where two calls of one function give the variables, a call that gives their arguments, which may turn out equal.
    fn call_before_twins(&self, world: &World, vars: &[Var]) -> Option<Inference> {
        let calls = world.facts.iter().filter(|fact| gives(fact, vars)).filter_map(Fact::as_call);
        let [first, second] = Vec::from_iter(calls.filter(|it| !it.is_unfolded))[..] else { return None };
        if first.symbol != second.symbol {
            return None;
        }
        let differing = first.inputs().iter().zip(second.inputs()).filter(|(a, b)| a != b);
        let inputs: Vec<Var> = differing.flat_map(|(a, b)| [a.vars(), b.vars()].concat()).collect();
        let feeds = |fact: &Fact| !gives(fact, vars) && gives(fact, &inputs);
        // An argument that is a sum may depend on any other call.
        let mut feeding = world.facts.iter().filter(|fact| feeds(fact)).filter_map(Fact::as_call);
        let has_sum = feeding.any(|call| self.theory().as_primitive(call.symbol).is_some());
        self.unfolding(world, Risk::Branching, feeds)
            .or_else(|| self.unfolding(world, Risk::Branching, |fact| has_sum && !gives(fact, vars)))
    }

    fn looping(&self, world: &World, allowance: &mut Allowance, risk: Risk) -> Option<Inference> {
        let is_wanted = |fact: &Fact| {
            risk == Risk::Looping || self.effort.is_eager || fact.as_atom().is_some_and(is_about_variable)
        };
        let cost = if risk == Risk::Looping { 1 } else { 2 };
        let left = allowance.loops.checked_sub(cost)?;
        self.unfolding(world, risk, is_wanted).inspect(|_| allowance.loops = left)
    }

    pub fn has_few_cases(&self, sort: &Sort) -> bool {
        let signature = &self.theory().language.signature;
        !signature.is_infinite(sort) && signature.cases(sort).is_some()
    }

    /// The last resort for a split: a variable of a finite sort that something denied depends on, or a
    /// multiset that is denied to be exactly something.
    fn last_resort(&self, world: &World) -> Option<Var> {
        let denials = || world.facts.iter().filter(|fact| fact.as_denial().is_some());
        let exact = |fact: &Fact| match &fact.as_denial()?.facts[..] {
            [Fact::Equal(Expr::Var(var), Expr::Bag { parts, .. })] if parts.is_empty() => Some(*var),
            _ => None,
        };
        denials()
            .flat_map(Fact::free_vars)
            .find(|&var| self.has_few_cases(world.variables.sort(var)))
            .or_else(|| {
                denials().filter_map(exact).find(|&var| matches!(world.variables.sort(var), Sort::Bag(_)))
            })
    }
}
