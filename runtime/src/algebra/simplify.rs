//! Rewriting by the proved laws.
//!
//! Every change is an instance of a proved law, at the root or beneath operators that preserve
//! bisimilarity. Each either shrinks the term or only regroups and sorts operands, so it ends.

use crate::base::error::Result;
use crate::base::memory::{OVERHEAD, Tab};
use crate::base::stack::descend;
use crate::data::Sub;
use crate::data::sub::{args, with_args};
use crate::language::{Language, operator_of};
use crate::process::Process;
use rustc_hash::FxHashMap;

/// Up to so many operands of a commutative operator, a law is tried on every two and every three of
/// them. Beyond that it is tried on neighbours.
const MAX_FOR_PAIRS: usize = 200;
const MAX_FOR_TRIPLES: usize = 10;

pub fn simplify<P: Process>(term: &P) -> P {
    let simple =
        Simplifier { results: &mut Results::default(), tab: &Tab::default() }.simplify(&term.clone().into());
    // Only a limit can stop it, and the term is then as simple as it gets.
    P::clone(simple.as_deref().unwrap_or(term))
}

/// What terms simplify to: `None` for one that stays as it is. Giving back the very same term keeps its sharing.
pub type Results<P> = FxHashMap<Sub<P>, Option<Sub<P>>>;

pub struct Simplifier<'a, P> {
    pub results: &'a mut Results<P>,
    /// Flattening can make a term that shares its parts very large.
    pub tab: &'a Tab<'a>,
}

fn rewrite<P: Process>(term: &P) -> Option<Sub<P>> {
    P::Language::rewrite(term).map(Sub::from)
}

fn join<P: Process>(head: &P, left: &Sub<P>, right: &Sub<P>) -> P {
    with_args(head, [left.clone(), right.clone()])
}

/// Whether `operand` stays as it is in any nest of an operator that does not relate its operands.
pub fn is_inert<P: Process>(head: &P, operand: &Sub<P>) -> bool {
    P::Language::operator(head) != P::Language::operator(operand)
        && rewrite(&join(head, operand, operand)).is_none()
}

impl<P: Process> Simplifier<'_, P> {
    pub fn simplify(&mut self, term: &Sub<P>) -> Result<Sub<P>> {
        if let Some(known) = self.results.get(term) {
            return Ok(known.as_ref().unwrap_or(term).clone());
        }
        self.tab.add(2 * (Sub::<P>::BYTES + OVERHEAD));
        self.tab.check()?;
        let tidy = descend(|| self.tidy(term))?;
        let result = rewrite(&*tidy).map_or(Ok(tidy), |smaller| descend(|| self.simplify(&smaller)))?;
        self.results.insert(term.clone(), Some(result.clone()));
        self.results.insert(result.clone(), None);
        Ok(result)
    }

    /// Simplifies the arguments, where that is allowed, and puts them in order.
    fn tidy(&mut self, term: &Sub<P>) -> Result<Sub<P>> {
        let operator = operator_of(&**term);
        if operator.associative && operator.preserves_bisimilarity {
            let operands = self.operands(term, args(&**term).cloned().collect())?;
            // The nest is made anew, and the old one is kept as a key.
            self.tab.add(2 * operands.len() * Sub::<P>::BYTES);
            self.tab.check()?;
            return self.settle(term, operands);
        }
        let simplified =
            |arg: &Sub<P>| if operator.preserves_bisimilarity { self.simplify(arg) } else { Ok(arg.clone()) };
        let mut new = args(&**term).map(simplified).collect::<Result<Vec<_>>>()?;
        if operator.commutative {
            new.sort();
        }
        let is_same = new.iter().zip(args(&**term)).all(|(new, old)| new.is(old));
        Ok(if is_same { term.clone() } else { with_args(&**term, new).into() })
    }

    /// The simplified operands that `terms` have under the operator of `head`.
    pub fn operands(&mut self, head: &P, terms: Vec<Sub<P>>) -> Result<Vec<Sub<P>>> {
        let mut operands = Vec::new();
        let is_nest = |term: &P| P::Language::operator(term) == P::Language::operator(head);
        let mut pending: Vec<_> = terms.into_iter().rev().collect();
        while let Some(term) = pending.pop() {
            // Outside in, so that a nest which this uncovers is flattened only once, and a shared one not
            // at all. A law among several operands must wait until they are in order.
            if let Some(smaller) =
                (!is_nest(&term) || !operator_of(head).relates_operands).then(|| rewrite(&*term)).flatten()
            {
                pending.push(smaller);
            } else if is_nest(&term) {
                pending
                    .extend([1, 0].into_iter().filter_map(|index| P::Language::arg(&term, index).cloned()));
            } else {
                let simple = self.simplify(&term)?;
                if is_nest(&simple) {
                    pending.push(simple)
                } else {
                    operands.push(simple)
                }
                self.tab.add(2 * size_of::<Sub<P>>());
                self.tab.check()?;
            }
        }
        Ok(operands)
    }

    /// Applies laws among the operands until none applies, and nests them again.
    fn settle(&mut self, head: &P, mut operands: Vec<Sub<P>>) -> Result<Sub<P>> {
        let operator = operator_of(head);
        loop {
            if operator.commutative {
                operands.sort();
            }
            let changed = self.join_neighbours(head, &mut operands)?
                || operator.relates_operands && self.join_others(head, &mut operands)?;
            if !changed {
                break;
            }
        }
        let nested = if operator.nests_right {
            operands.into_iter().rev().reduce(|right, left| join(head, &left, &right).into())
        } else {
            operands.into_iter().reduce(|left, right| join(head, &left, &right).into())
        };
        Ok(nested.unwrap_or_else(|| head.clone().into()))
    }

    /// One pass that finds every unit, zero and duplicate. Says whether it changed anything.
    fn join_neighbours(&mut self, head: &P, operands: &mut Vec<Sub<P>>) -> Result<bool> {
        let mut pending: Vec<_> = operands.drain(..).rev().collect();
        let mut changed = false;
        while let Some(next) = pending.pop() {
            let Some(smaller) = operands.last().and_then(|last| rewrite(&join(head, last, &next))) else {
                operands.push(next);
                continue;
            };
            operands.pop();
            pending.extend(self.operands(head, vec![smaller])?.into_iter().rev());
            changed = true;
        }
        Ok(changed)
    }

    /// Applies one law to two operands that are apart, or to three.
    fn join_others(&mut self, head: &P, operands: &mut Vec<Sub<P>>) -> Result<bool> {
        let count = operands.len();
        let any_order = |limit| if operator_of(head).commutative && count <= limit { 0..count } else { 0..0 };
        let pairs = any_order(MAX_FOR_PAIRS).flat_map(|i| (i + 2..count).map(move |j| vec![i, j]));
        let mixed = any_order(MAX_FOR_TRIPLES)
            .flat_map(|i| (0..count * count).map(move |jk| vec![i, jk / count, jk % count]));
        let triples = (2..count)
            .map(|k| vec![k - 2, k - 1, k])
            .chain(mixed.filter(|it| it[0] != it[1] && !it[..2].contains(&it[2])));
        let apply = |places: &[usize]| match places.iter().map(|&at| &operands[at]).collect::<Vec<_>>()[..] {
            [a, b] => rewrite(&join(head, a, b)),
            [a, b, c] => rewrite(&join(head, &join(head, a, b).into(), c))
                .or_else(|| rewrite(&join(head, a, &join(head, b, c).into()))),
            _ => None,
        };
        let Some((smaller, mut places)) =
            pairs.chain(triples).find_map(|places| Some((apply(&places)?, places)))
        else {
            return Ok(false);
        };
        places.sort();
        places.iter().rev().for_each(|&at| drop(operands.remove(at)));
        operands.splice(places[0]..places[0], self.operands(head, vec![smaller])?);
        Ok(true)
    }
}
