//! Rewriting by the proved laws.
//!
//! Every change is an instance of a proved law, at the root or beneath operators that preserve
//! bisimilarity. Each either shrinks the term or only regroups and sorts operands, so it ends.

use crate::private::{Language, operator_of};
use crate::stack::grow;
use crate::sub::{args, with_args};
use crate::{Process, Sub};
use rustc_hash::FxHashMap;

/// Up to so many operands of a commutative operator, a law is tried on every two and every three of
/// them. Beyond that it is tried on neighbours.
const MAX_FOR_PAIRS: usize = 200;
const MAX_FOR_TRIPLES: usize = 10;

pub fn simplify<P: Process>(term: &P) -> P {
    P::clone(&Simplifier::default().simplify(&term.clone().into()))
}

pub struct Simplifier<P> {
    /// `None` for a term that stays as it is. Giving back the very same term keeps its sharing.
    results: FxHashMap<Sub<P>, Option<Sub<P>>>,
}

impl<P> Default for Simplifier<P> {
    fn default() -> Self {
        Simplifier { results: FxHashMap::default() }
    }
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

impl<P: Process> Simplifier<P> {
    pub fn len(&self) -> usize {
        self.results.len()
    }

    pub fn simplify(&mut self, term: &Sub<P>) -> Sub<P> {
        if let Some(known) = self.results.get(term) {
            return known.as_ref().unwrap_or(term).clone();
        }
        let tidy = grow(|| self.tidy(term));
        let result = rewrite(&*tidy).map_or(tidy, |smaller| grow(|| self.simplify(&smaller)));
        self.results.insert(term.clone(), Some(result.clone()));
        self.results.insert(result.clone(), None);
        result
    }

    /// Simplifies the arguments, where that is allowed, and puts them in order.
    fn tidy(&mut self, term: &Sub<P>) -> Sub<P> {
        let operator = operator_of(&**term);
        if operator.associative && operator.preserves_bisimilarity {
            let mut operands = Vec::new();
            self.gather(term, args(&**term).cloned().collect(), &mut operands);
            return self.settle(term, operands);
        }
        let simplified =
            |arg: &Sub<P>| if operator.preserves_bisimilarity { self.simplify(arg) } else { arg.clone() };
        let mut new: Vec<_> = args(&**term).map(simplified).collect();
        if operator.commutative {
            new.sort();
        }
        if new.iter().zip(args(&**term)).all(|(new, old)| new.is(old)) {
            term.clone()
        } else {
            with_args(&**term, new).into()
        }
    }

    /// Appends the simplified operands that `terms` have under the operator of `head`.
    fn gather(&mut self, head: &P, terms: Vec<Sub<P>>, operands: &mut Vec<Sub<P>>) {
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
                let simple = self.simplify(&term);
                if is_nest(&simple) { pending.push(simple) } else { operands.push(simple) }
            }
        }
    }

    /// Applies laws among the operands until none applies, and nests them again.
    fn settle(&mut self, head: &P, mut operands: Vec<Sub<P>>) -> Sub<P> {
        let operator = operator_of(head);
        loop {
            if operator.commutative {
                operands.sort();
            }
            let changed = self.join_neighbours(head, &mut operands)
                || operator.relates_operands && self.join_others(head, &mut operands);
            if !changed {
                break;
            }
        }
        let nested = if operator.nests_right {
            operands.into_iter().rev().reduce(|right, left| join(head, &left, &right).into())
        } else {
            operands.into_iter().reduce(|left, right| join(head, &left, &right).into())
        };
        nested.unwrap_or_else(|| head.clone().into())
    }

    /// One pass that finds every unit, zero and duplicate. Says whether it changed anything.
    fn join_neighbours(&mut self, head: &P, operands: &mut Vec<Sub<P>>) -> bool {
        let mut pending: Vec<_> = operands.drain(..).rev().collect();
        let mut changed = false;
        while let Some(next) = pending.pop() {
            let Some(smaller) = operands.last().and_then(|last| rewrite(&join(head, last, &next))) else {
                operands.push(next);
                continue;
            };
            operands.pop();
            let mut pieces = Vec::new();
            self.gather(head, vec![smaller], &mut pieces);
            pending.extend(pieces.into_iter().rev());
            changed = true;
        }
        changed
    }

    /// Applies one law to two operands that are apart, or to three.
    fn join_others(&mut self, head: &P, operands: &mut Vec<Sub<P>>) -> bool {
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
            return false;
        };
        places.sort();
        places.iter().rev().for_each(|&at| drop(operands.remove(at)));
        let mut pieces = Vec::new();
        self.gather(head, vec![smaller], &mut pieces);
        operands.splice(places[0]..places[0], pieces);
        true
    }
}
