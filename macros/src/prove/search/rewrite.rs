//! Rewrites a term by proved laws, and notes each change for the checker.

use super::Prover;
use crate::language::{Expr, VariantId};
use crate::prove::checker::{Change, Citation, Halt, Rewrite, Source, operands, rewritten};
use crate::prove::congruence::Preserves;
use crate::prove::equations::Oriented;

impl Prover<'_> {
    /// A bisimilar term that no shrinking equation applies to, with its operands flattened and sorted.
    /// A process in data stays as it is, since rules can read its syntax.
    pub(super) fn normalise(&mut self, term: &Expr, changes: &mut Vec<Rewrite>) -> Result<Expr, Halt> {
        self.normalise_at(term, &mut Vec::new(), changes)
    }

    fn normalise_at(
        &mut self,
        term: &Expr,
        path: &mut Vec<usize>,
        changes: &mut Vec<Rewrite>,
    ) -> Result<Expr, Halt> {
        let Some((operator, args)) = term.as_variant() else { return Ok(term.clone()) };
        self.calculus.budget.spend(1 + self.equations.shrinking(operator).count() / 2)?;
        let (mut args, preserves) =
            (args.to_vec(), self.theory().congruence.of(operator) != Preserves::Nothing);
        for at in self.theory().language.signature.variant(operator).arguments().filter(|_| preserves) {
            path.push(at);
            args[at] = self.normalise_at(&args[at], path, changes)?;
            path.pop();
        }
        let by = |Oriented { number, is_flipped }| {
            Change::By(Citation { source: Source::Theorem(number), is_flipped })
        };
        let swap = self
            .equations
            .commuting(operator)
            .map(|law| (Expr::apply(operator, [args[1].clone(), args[0].clone()]), by(law)));
        let term = Expr::apply(operator, args);
        let mut note = |change| changes.push(Rewrite { path: path.clone(), change });
        let shrunk = self.equations.shrinking(operator).find_map(|law| {
            let forms =
                [(&term, None)].into_iter().chain(swap.as_ref().map(|(term, change)| (term, Some(change))));
            let goal = self.checker.theorems()[law.number].goal();
            forms
                .into_iter()
                .find_map(|(form, swap)| Some((rewritten(form, goal, law.is_flipped)?, swap, law)))
        });
        if let Some((smaller, swap, law)) = shrunk {
            swap.cloned().into_iter().chain([by(law)]).for_each(note);
            return self.normalise_at(&smaller, path, changes);
        }
        if !(preserves && self.equations.is_associative(operator)) {
            let Some((swapped, change)) = swap.filter(|(swapped, _)| *swapped < term) else {
                return Ok(term);
            };
            note(change);
            return Ok(swapped);
        }
        let list = operands(operator, &term);
        // Two equal operands go first, where a law of idempotence finds them.
        let twins =
            (1..list.len()).find_map(|at| Some([list[..at].iter().position(|it| *it == list[at])?, at]));
        if let Some(twins) = twins.filter(|_| self.effort.is_thorough && swap.is_some()) {
            let pair = Expr::apply(operator, twins.map(|at| list[at].clone()));
            let merges =
                |law: Oriented| rewritten(&pair, self.checker.theorems()[law.number].goal(), law.is_flipped);
            let order: Vec<_> =
                twins.into_iter().chain((0..list.len()).filter(|at| !twins.contains(at))).collect();
            if self.equations.shrinking(operator).any(|law| merges(law).is_some())
                && let Some(nested) = nest(operator, order.iter().map(|&at| list[at].clone()).collect())
            {
                note(Change::Regroup(order));
                return self.normalise_at(&nested, path, changes);
            }
        }
        let mut order: Vec<usize> = (0..list.len()).collect();
        if swap.is_some() {
            order.sort_by_key(|&at| &list[at]);
        }
        let nested =
            nest(operator, order.iter().map(|&at| list[at].clone()).collect()).filter(|it| *it != term);
        Ok(nested.inspect(|_| note(Change::Regroup(order))).unwrap_or(term))
    }
}

pub fn nest(operator: VariantId, operands: Vec<Expr>) -> Option<Expr> {
    operands.into_iter().reduce(|left, right| Expr::apply(operator, [left, right]))
}
