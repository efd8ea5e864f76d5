//! Proved equations as a means to rewrite: which operators they make associative or commutative, and
//! which of them always shrink a term.

use super::budget::{Budget, Exhausted, Within, is_too_large};
use super::congruence::{Congruence, Preserves};
use crate::language::{Expr, Signature, Sort, Var, VariantId};

/// How many commuted forms of one pattern are tried.
const MAX_VARIANTS: usize = 16;

#[derive(Default)]
pub struct Equations {
    associative: Vec<VariantId>,
    commutative: Vec<VariantId>,
    /// Each from its larger side to its smaller.
    shrinking: Vec<(Expr, Expr)>,
}

impl Equations {
    /// Takes in an equation that holds without conditions.
    pub fn add(
        &mut self,
        signature: &Signature,
        left: &Expr,
        right: &Expr,
        is_process: &dyn Fn(Var) -> bool,
    ) {
        for (from, to) in [(left, right), (right, left)] {
            if shrinks(signature, from, to, is_process) {
                self.shrinking.push((from.clone(), to.clone()));
            }
            let Some((operator, _)) = from.as_variant().filter(|(it, _)| signature.variant(*it).is_binary())
            else {
                continue;
            };
            let [x, y, z] = &[0, 1, 2].map(|index| Expr::Var(Var(index)));
            let f = |a: &Expr, b: &Expr| Expr::apply(operator, [a.clone(), b.clone()]);
            let implies = |a: Expr, b: Expr| {
                let mut values = Vec::new();
                from.matches(&a, &mut values) && to.matches(&b, &mut values)
            };
            if implies(f(x, y), f(y, x)) {
                self.commutative.push(operator);
            }
            if implies(f(x, &f(y, z)), f(&f(x, y), z)) {
                self.associative.push(operator);
            }
        }
    }

    pub fn is_associative(&self, operator: VariantId) -> bool {
        self.associative.contains(&operator)
    }

    pub fn is_commutative(&self, operator: VariantId) -> bool {
        self.commutative.contains(&operator)
    }

    /// Patterns bisimilar to `pattern` by commutativity, itself first.
    pub fn variants(&self, signature: &Signature, pattern: &Expr, congruence: &Congruence) -> Vec<Expr> {
        let Some((operator, args)) = pattern.as_variant() else { return vec![pattern.clone()] };
        let mut lists = vec![Vec::new()];
        for (arg, field) in args.iter().zip(&signature.variant(operator).fields) {
            let choices = if field.sort != Sort::Process || congruence.of(operator) == Preserves::Nothing {
                vec![arg.clone()]
            } else {
                self.variants(signature, arg, congruence)
            };
            let longer = lists.iter().flat_map(|list| {
                choices.iter().map(move |it| [&list[..], std::slice::from_ref(it)].concat())
            });
            lists = longer.take(MAX_VARIANTS).collect();
        }
        if self.is_commutative(operator) {
            lists.extend(
                lists
                    .clone()
                    .into_iter()
                    .filter(|it| it[0] != it[1])
                    .map(|it| it.into_iter().rev().collect()),
            );
        }
        lists.into_iter().take(MAX_VARIANTS).map(|args| Expr::apply(operator, args)).collect()
    }

    /// A bisimilar term that no shrinking equation applies to, with its operands flattened and sorted.
    /// A process in data stays as it is, since rules can read its syntax.
    pub fn normalise(
        &self,
        signature: &Signature,
        term: &Expr,
        congruence: &Congruence,
        budget: &mut Budget,
    ) -> Within<Expr> {
        let Some((operator, args)) = term.as_variant() else { return Ok(term.clone()) };
        budget.spend(1 + self.shrinking.len() / 4)?;
        let mut term = term.clone();
        let preserves = congruence.of(operator) != Preserves::Nothing;
        if preserves {
            let mut args = args.to_vec();
            for at in signature.variant(operator).arguments() {
                args[at] = self.normalise(signature, &args[at], congruence, budget)?;
            }
            term = Expr::apply(operator, args);
        }
        let swapped = term.as_variant().filter(|_| self.is_commutative(operator));
        let swapped = swapped.map(|(_, args)| Expr::apply(operator, [args[1].clone(), args[0].clone()]));
        for (from, to) in &self.shrinking {
            for form in [&term].into_iter().chain(&swapped) {
                let mut values = Vec::new();
                if from.matches(form, &mut values) && to.vars().iter().all(|&var| from.mentions(var)) {
                    let rewritten = to.substitute(&values);
                    if to.repeats_a_variable() && is_too_large(&rewritten) {
                        return Err(Exhausted);
                    }
                    return self.normalise(signature, &rewritten, congruence, budget);
                }
            }
        }
        if !(preserves && self.is_associative(operator)) {
            return Ok(swapped.into_iter().fold(term, Expr::min));
        }
        let mut list = operands(operator, &term);
        if self.is_commutative(operator) {
            list.sort();
        }
        Ok(nest(operator, list).unwrap_or(term))
    }
}

/// The operands of a nest of one binary operator, from left to right.
pub fn operands(operator: VariantId, term: &Expr) -> Vec<Expr> {
    match term.as_variant() {
        Some((head, args)) if head == operator => {
            args.iter().flat_map(|arg| operands(operator, arg)).collect()
        }
        _ => vec![term.clone()],
    }
}

pub fn nest(operator: VariantId, operands: Vec<Expr>) -> Option<Expr> {
    operands.into_iter().reduce(|left, right| Expr::apply(operator, [left, right]))
}

/// Whether every instance of `to` is smaller than that of `from`: it has fewer process constructors,
/// or as many and less data.
pub fn shrinks(signature: &Signature, from: &Expr, to: &Expr, is_process: &dyn Fn(Var) -> bool) -> bool {
    fn weight(signature: &Signature, term: &Expr) -> Option<usize> {
        match (term, term.as_variant()) {
            (Expr::Var(_), _) => Some(1),
            (_, Some((operator, args))) => signature
                .variant(operator)
                .arguments()
                .map(|at| weight(signature, &args[at]))
                .chain([Some(1)])
                .sum(),
            // Rust code can return a process of any size.
            _ => None,
        }
    }
    let (Some(before), Some(after)) = (weight(signature, from), weight(signature, to)) else { return false };
    let in_data = |term: &Expr| super::formats::process_in_data(signature, term, is_process);
    let (old, new) = (from.vars(), to.vars());
    let count = |vars: &[Var], var: Var| vars.iter().filter(|&&it| it == var).count();
    let no_more = |var: &Var| count(&new, *var) <= count(&old, *var);
    let is_plain = |term: &Expr| !term.any(&mut |it| matches!(it, Expr::Bag { .. } | Expr::Rust(_)));
    let less_data = new.iter().all(no_more) && to.size() < from.size() && is_plain(from) && is_plain(to);
    in_data(from).is_none()
        && new.iter().filter(|&&var| is_process(var)).all(no_more)
        && (after < before || after == before && less_data)
}
