//! From the history of a refinement to a formula that tells two states apart.
//!
//! If round `r` separates two states, one has a step that the other cannot match into the same block
//! of round `r - 1`. The formula takes that step and then tells its target from each answer's.

use super::formula::{Clause, Formula};
use super::graph::Graph;
use crate::algebra::{NEVER, Summand};
use crate::base::error::Result;
use crate::base::stack::descend;
use crate::graph::refine::Partition;
use crate::process::Process;
use crate::rules::step::Curried;
use crate::rules::{Machine, Move, Why};
use rustc_hash::FxHashMap;

/// A formula for the pair of roots that differs soonest, if any differs.
pub fn difference<P: Process>(graph: &Graph<P>) -> Result<Option<Formula<P>>> {
    let partition = graph.partition()?;
    let differing = graph.roots.iter().filter_map(|&[a, b]| Some((partition.separation(a, b)?, a, b)));
    let Some((_, a, b)) = differing.min() else { return Ok(None) };
    let mut builder = Builder { graph, partition, clauses: Vec::new(), made: FxHashMap::default() };
    builder.clause(a, b)?;
    graph.algebra.charge(0)?;
    Ok(Some(Formula::new(builder.clauses)))
}

struct Builder<'a, P: Process> {
    graph: &'a Graph<P>,
    partition: Partition,
    clauses: Vec<Clause<P>>,
    /// By the states that they tell apart.
    made: FxHashMap<(u32, u32), usize>,
}

/// The summand without its condition.
fn bare(summand: &Summand) -> Summand {
    Summand { found: Move { why: Why::GIVEN, ..summand.found }, ..*summand }
}

impl<P: Process> Builder<'_, P> {
    /// The index of a clause that holds of `yes` and not of `no`.
    fn clause(&mut self, yes: u32, no: u32) -> Result<usize> {
        let round = self.partition.separation(yes, no).unwrap_or(1);
        let key = (yes, no);
        if let Some(&known) = self.made.get(&key) {
            return Ok(known);
        }
        let clause = match self.unmatched(yes, no, round - 1) {
            Some((summand, counts)) => descend(|| self.modality(summand, counts, [yes, no], round - 1))?,
            None => {
                self.graph.algebra.charge(1)?;
                Clause::Not(descend(|| self.clause(no, yes))?)
            }
        };
        self.clauses.push(clause);
        Ok(*self.made.entry(key).or_insert(self.clauses.len() - 1))
    }

    /// A summand of `yes` over the blocks of `round`, and a store in which `no` lacks it.
    fn unmatched(&self, yes: u32, no: u32, round: usize) -> Option<(Summand, u32)> {
        let conditions = &self.graph.algebra.conditions;
        let [own, other] = [yes, no]
            .map(|state| self.graph.signature(state, |target| self.partition.block_after(target, round)));
        own.into_iter().find_map(|summand| {
            let matched =
                other.binary_search_by_key(&bare(&summand), bare).map_or(NEVER, |at| other[at].found.why);
            let unmatched = conditions.and_not(summand.found.why, matched);
            (unmatched != NEVER).then(|| (summand, conditions.witness(unmatched)))
        })
    }

    fn modality(
        &mut self,
        summand: Summand,
        counts: u32,
        states: [u32; 2],
        round: usize,
    ) -> Result<Clause<P>> {
        let (algebra, Summand { predicate, before, found }) = (&self.graph.algebra, summand);
        let conditions = &algebra.conditions;
        let (before, after) = if algebra.is_counted {
            let changed = conditions.then(counts, conditions.changes.get(found.after.0));
            (algebra.counted_store(counts, 1)?, algebra.counted_store(changed, 1)?)
        } else {
            (algebra.store(before)?.clone(), algebra.store(found.after)?.clone())
        };
        if let Some(index) = predicate {
            return Ok(Clause::Holds(P::predicates()[index], before));
        }
        let [own, answers] = states.map(|state| {
            let has_label = |it: &&Summand| {
                (it.predicate, it.before, it.found.action, it.found.after)
                    == (None, summand.before, found.action, found.after)
            };
            let edges = self
                .graph
                .edges(state)
                .iter()
                .filter(has_label)
                .filter(|it| conditions.holds(it.found.why, counts));
            edges.map(|it| it.found.target.0).collect::<Vec<_>>()
        });
        let block = |state| self.partition.block_after(state, round);
        let target = own.into_iter().find(|&target| block(target) == found.target.0);
        // A clause of at most `round` steps that fails for one state fails for its whole block.
        let answers: std::collections::BTreeMap<u32, u32> =
            answers.into_iter().map(|answer| (block(answer), answer)).collect();
        let pairs =
            target.into_iter().flat_map(|target| answers.values().map(move |&answer| (target, answer)));
        let then = pairs.map(|(target, answer)| self.clause(target, answer)).collect::<Result<_>>()?;
        Ok(Clause::Can(Curried { before, action: algebra.label(found.action).clone(), after }, then))
    }
}
