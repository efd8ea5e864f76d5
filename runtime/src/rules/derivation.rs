//! Why a step exists, and why a rule gave none.

use super::obstacle::Attempts;
use super::plain::{Plain, ROOT, step, with_machine};
use super::{Machine, Move, Proc, StoreRef, Why};
use crate::base::error::Result;
use crate::base::memory::Tab;
use crate::base::stack::grow;
use crate::language::{Language, operator_of};
use crate::process::Process;
use crate::rules::relation::{ProofTree, Solver, write_line};
use crate::rules::step::{ShowState, Step};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// A proof tree: a rule, what it concludes, and the proofs of its positive premises.
///
/// It prints one conclusion to a line, with premises indented below it.
#[derive(Clone)]
pub struct Derivation<P: Process>(Arc<Inference<P>>);

struct Inference<P: Process> {
    rule: &'static str,
    source: P,
    store: P::Store,
    step: Option<Step<P>>,
    predicate: Option<P::Predicate>,
    premises: Vec<Derivation<P>>,
    judgements: Vec<ProofTree>,
}

impl<P: Process> Drop for Inference<P> {
    fn drop(&mut self) {
        grow(|| self.premises.clear());
    }
}

impl<P: Process> Derivation<P> {
    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.0.rule
    }

    /// The term that the conclusion is about.
    pub fn source(&self) -> &P {
        &self.0.source
    }

    /// The store that the conclusion is about.
    pub fn store(&self) -> &P::Store {
        &self.0.store
    }

    /// The step that it concludes. The root of a tree always has one.
    pub fn step(&self) -> Option<&Step<P>> {
        self.0.step.as_ref()
    }

    /// The predicate that it concludes, if it is not a step.
    pub fn predicate(&self) -> Option<P::Predicate> {
        self.0.predicate
    }

    /// The proofs of the rule's transition and predicate premises.
    pub fn premises(&self) -> &[Derivation<P>] {
        &self.0.premises
    }

    /// The proofs of the rule's premises about relations.
    pub fn judgements(&self) -> &[ProofTree] {
        &self.0.judgements
    }

    fn conclusion(&self) -> String {
        let state = ShowState(self.source(), self.store());
        match (self.step(), self.predicate()) {
            (Some(step), _) => format!("{state} {step}"),
            (_, Some(predicate)) if P::Language::INFO.has_store => format!("{predicate}{state}"),
            (_, predicate) => format!("{}({state})", predicate.map(|it| it.to_string()).unwrap_or_default()),
        }
    }

    /// Every inference in the order of printing.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line> {
        let mut pending = vec![(0, self)];
        let inferences = std::iter::from_fn(move || {
            let (depth, next) = pending.pop()?;
            pending.extend(next.premises().iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, next))
        });
        inferences.flat_map(|(depth, it)| {
            let judgements = it.judgements().iter().flat_map(ProofTree::walk).map(move |(below, it)| Line {
                depth: depth + 1 + below,
                rule: it.rule(),
                conclusion: it.conclusion().into(),
            });
            [Line { depth, rule: it.rule(), conclusion: it.conclusion() }].into_iter().chain(judgements)
        })
    }

    /// The same tree as text. `made` shares the subtrees.
    fn as_text(&self, made: &mut FxHashMap<*const Inference<P>, ProofTree>) -> ProofTree {
        if let Some(known) = made.get(&Arc::as_ptr(&self.0)) {
            return known.clone();
        }
        let premises = self.premises().iter().map(|it| grow(|| it.as_text(made)));
        let tree = ProofTree::new(
            self.rule(),
            self.conclusion(),
            self.judgements().iter().cloned().chain(premises).collect(),
        );
        made.entry(Arc::as_ptr(&self.0)).or_insert(tree).clone()
    }
}

pub(crate) struct Line {
    pub depth: usize,
    pub rule: &'static str,
    pub conclusion: String,
}

impl<P: Process> fmt::Display for Derivation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines().try_for_each(|line| write_line(f, line.depth, line.rule, &line.conclusion))
    }
}

impl<P: Process> fmt::Debug for Derivation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A rule that gave nothing, and the premise at which its last chance ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    rule: &'static str,
    premise: &'static str,
}

impl Refusal {
    /// `None` if the rule has passed all its stages.
    pub(crate) fn of(rule: &'static str, stages: &[&'static str], passed: usize) -> Option<Refusal> {
        Some(Refusal { rule, premise: stages.get(passed)? })
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The premise as the rule has it, or the pattern that the term or the store does not match.
    pub fn premise(&self) -> &'static str {
        self.premise
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: needs {}", self.rule, self.premise)
    }
}

/// What a machine records of its reasoning. A `Why` is one more than an index into `grounds`.
#[derive(Default)]
pub(crate) struct Proofs {
    grounds: Vec<Ground>,
    trees: Vec<ProofTree>,
    /// For the rules of the root, the most stages passed. `usize::MAX` if the rule fired.
    reached: FxHashMap<usize, usize>,
    pub attempts: Attempts,
}

#[derive(Clone, Copy)]
enum Ground {
    /// A list of proofs, and one more.
    Appended(Why, Why),
    /// The proof at this place in `trees`.
    Judged(usize),
    Concluded {
        rule: usize,
        term: Proc,
        store: StoreRef,
        found: Move,
    },
}

impl Proofs {
    fn add(&mut self, ground: Ground) -> Why {
        self.grounds.push(ground);
        Why(self.grounds.len() as u32)
    }

    fn get(&self, why: Why) -> Option<Ground> {
        Some(self.grounds[(why.0 as usize).checked_sub(1)?])
    }

    pub fn append(&mut self, list: Why, proof: Why) -> Why {
        self.add(Ground::Appended(list, proof))
    }

    pub fn judge(&mut self, proof: ProofTree) -> Why {
        self.trees.push(proof);
        self.add(Ground::Judged(self.trees.len() - 1))
    }

    pub fn judgement(&self, why: Why) -> Option<ProofTree> {
        if let Ground::Judged(at) = self.get(why)? { Some(self.trees[at].clone()) } else { None }
    }

    /// The proofs in a list, in order.
    fn listed(&self, mut list: Why) -> Vec<Why> {
        let mut all = Vec::new();
        while let Some(Ground::Appended(rest, last)) = self.get(list) {
            all.push(last);
            list = rest;
        }
        all.reverse();
        all
    }

    pub fn judgements(&self, list: Why) -> Vec<ProofTree> {
        self.listed(list).into_iter().filter_map(|why| self.judgement(why)).collect()
    }

    pub fn reached(&self, rule: usize) -> usize {
        self.reached.get(&rule).copied().unwrap_or(0)
    }

    pub fn conclude(&mut self, rule: usize, term: Proc, store: StoreRef, found: Move) -> Move {
        if term == ROOT.0 {
            self.reach(rule, usize::MAX);
        }
        Move { why: self.add(Ground::Concluded { rule, term, store, found }), ..found }
    }

    pub fn reach(&mut self, rule: usize, stages: usize) {
        let reached = self.reached.entry(rule).or_default();
        *reached = stages.max(*reached);
        self.attempts.reach(rule, stages);
    }
}

/// Turns a recorded proof into a tree. `made` shares the subtrees.
fn tree<P: Process>(
    machine: &Plain<'_, P>,
    proofs: &Proofs,
    why: Why,
    made: &mut FxHashMap<Why, Derivation<P>>,
) -> Option<Derivation<P>> {
    let Ground::Concluded { rule, term, store, found } = proofs.get(why)? else { return None };
    if let Some(known) = made.get(&why) {
        return Some(known.clone());
    }
    let premises = proofs
        .listed(found.why)
        .into_iter()
        .filter_map(|why| grow(|| tree(machine, proofs, why, made)))
        .collect();
    let (info, store) = (&P::Language::INFO.rules[rule], machine.plain_store(store));
    let predicate = info.predicate.map(|index| P::predicates()[index]);
    let step = predicate.is_none().then(|| step(store, machine.resolve(found)));
    let inference = Inference {
        rule: info.name,
        source: P::clone(machine.whole(term)),
        store: store.clone(),
        step,
        predicate,
        premises,
        judgements: proofs.judgements(found.why),
    };
    Some(made.entry(why).or_insert(Derivation(Arc::new(inference))).clone())
}

pub fn derivations<P: Process>(term: &P, store: &P::Store) -> Result<Vec<Derivation<P>>> {
    with_machine(&term.clone().into(), store, Some(Proofs::default()), Tab::default(), None, |machine| {
        let mut found: Vec<Move> = machine.ask(None, ROOT.0, ROOT.1)?.collect();
        found.sort_by_key(|&found| machine.resolve(found));
        found.dedup_by_key(|found| machine.resolve(*found));
        let proofs = machine.proofs.as_ref().map(|proofs| proofs.take()).unwrap_or_default();
        let mut made = FxHashMap::default();
        Ok(found.iter().filter_map(|found| tree(machine, &proofs, found.why, &mut made)).collect())
    })
}

/// A step, or the mere fact that a predicate holds, with its proof if one is wanted.
type Found<P> = (Option<Step<P>>, Option<ProofTree>);

/// The answers to a premise of a relation.
pub(crate) fn for_relation<P: Process>(
    solver: &Solver<'_, P>,
    predicate: Option<usize>,
    term: &P,
    store: &P::Store,
) -> Result<Vec<Found<P>>> {
    with_machine(
        &term.clone().into(),
        store,
        solver.keeps_proofs().then(Proofs::default),
        solver.tab(),
        Some(solver),
        |machine| {
            let found: Vec<Move> = machine.ask(predicate, ROOT.0, ROOT.1)?.collect();
            let proofs = machine.proofs.as_ref().map(|proofs| proofs.take()).unwrap_or_default();
            let (mut trees, mut texts) = Default::default();
            let described = |found: Move| {
                let proof = tree(machine, &proofs, found.why, &mut trees).map(|it| it.as_text(&mut texts));
                (predicate.is_none().then(|| step(store, machine.resolve(found))), proof)
            };
            Ok(found.into_iter().map(described).collect())
        },
    )
}

pub fn refusals<P: Process>(term: &P, store: &P::Store) -> Result<Vec<Refusal>> {
    with_machine(&term.clone().into(), store, Some(Proofs::default()), Tab::default(), None, |machine| {
        for predicate in (0..P::predicates().len()).map(Some).chain([None]) {
            machine.ask(predicate, ROOT.0, ROOT.1)?;
        }
        let proofs = machine.proofs.as_ref().map(|proofs| proofs.take()).unwrap_or_default();
        let refusal = |index: &usize| {
            let rule = &P::Language::INFO.rules[*index];
            Refusal::of(rule.name, rule.stages, proofs.reached(*index))
        };
        Ok(operator_of(term).rules.iter().filter_map(refusal).collect())
    })
}
