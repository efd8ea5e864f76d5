//! Initially stateless bisimilarity over a multiset store.
//!
//! For each pair of terms it keeps the condition on the store under which they are state-based
//! bisimilar. All start as "always" and are narrowed until none changes, which is the greatest fixpoint.

use super::graph::{Graph, Scope};
use super::{Comparison, Verdict};
use crate::algebra::{NEVER, Summand, Symbolic};
use crate::base::error::Result;
use crate::process::Process;
use crate::rules::Why;
use std::collections::BTreeMap;

/// Loops that count can narrow a condition for ever, so the sweeps are bounded.
const MAX_SWEEPS: usize = 200;

pub fn over_counts<P: Process>(comparison: &Comparison<P>, algebra: Symbolic<P>) -> Result<Verdict<P>> {
    let mut graph = Graph::new(algebra, Scope::EveryStore, &comparison.terms)?;
    while !graph.is_complete() {
        graph.explore(usize::MAX, comparison.max_states)?;
    }
    let (partition, root, conditions) = (graph.partition()?, graph.roots[0], &graph.algebra.conditions);
    let answers = |summand: Summand, state: u32| {
        let label = |it: &Summand| (it.predicate, it.found.action, it.found.after);
        graph.edges(state).iter().filter(move |it| label(it) == label(&summand)).map(|it| it.found)
    };
    let mut agreement = BTreeMap::from([(root, Why::GIVEN)]);
    let mut pairs = vec![root];
    for _ in 0..MAX_SWEEPS {
        let (mut changed, mut pending) = (false, pairs.clone());
        while let Some(pair) = pending.pop() {
            let mut agrees = agreement[&pair];
            for (side, &summand) in
                (0..2).flat_map(|side| graph.edges(pair[side]).iter().map(move |it| (side, it)))
            {
                let mut answered = NEVER;
                for answer in answers(summand, pair[1 - side]) {
                    let mut targets = [summand.found.target.0, answer.target.0];
                    targets.rotate_left(side);
                    let is_settled =
                        summand.predicate.is_some() || partition.separation(targets[0], targets[1]).is_none();
                    let then = if is_settled {
                        Why::GIVEN
                    } else {
                        *agreement.entry(targets).or_insert_with(|| {
                            pairs.push(targets);
                            pending.push(targets);
                            changed = true;
                            Why::GIVEN
                        })
                    };
                    answered = conditions
                        .or(answered, conditions.and(answer.why, conditions.after(answer.after.0, then)));
                    graph.algebra.charge(1)?;
                }
                agrees = conditions.and_not(agrees, conditions.and_not(summand.found.why, answered));
            }
            changed |= agreement.insert(pair, agrees) != Some(agrees);
        }
        let differs = conditions.and_not(Why::GIVEN, agreement[&root]);
        graph.algebra.charge(0)?;
        if differs != NEVER {
            let verdict =
                comparison.statebased(&graph.algebra.counted_store(conditions.witness(differs), 1)?)?;
            return Ok(Some(verdict).filter(Verdict::is_different).unwrap_or(Verdict::NoDifferenceFound));
        }
        if !changed {
            return Ok(Verdict::Equivalent);
        }
    }
    Ok(Verdict::NoDifferenceFound)
}
