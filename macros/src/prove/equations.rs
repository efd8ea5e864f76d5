//! Proved equations as a means to rewrite: which operators they make associative or commutative, and
//! which of them always shrink a term.

use super::checker::regrouping;
use super::congruence::{Congruence, Preserves};
use crate::language::{Expr, Signature, Sort, Var, VariantId};

/// How many commuted forms of one pattern are tried.
const MAX_VARIANTS: usize = 16;

/// An equation, by the order in which they were added, and a direction.
#[derive(Clone, Copy)]
pub struct Oriented {
    pub number: usize,
    /// It is read from right to left.
    pub is_flipped: bool,
}

#[derive(Default)]
pub struct Equations {
    associative: Vec<VariantId>,
    commutative: Vec<(VariantId, Oriented)>,
    /// Each from its larger side, which has this operator, to its smaller.
    shrinking: Vec<(VariantId, Oriented)>,
}

impl Equations {
    /// Takes in an equation that holds without conditions.
    pub fn add(
        &mut self,
        signature: &Signature,
        number: usize,
        left: &Expr,
        right: &Expr,
        is_process: &dyn Fn(Var) -> bool,
    ) {
        for (from, to, is_flipped) in [(left, right, false), (right, left, true)] {
            let (Some((operator, _)), oriented) = (from.as_variant(), Oriented { number, is_flipped }) else {
                continue;
            };
            if shrinks(signature, from, to, is_process) {
                self.shrinking.push((operator, oriented));
            }
            if !signature.variant(operator).is_binary() {
                continue;
            }
            let implies = |[a, b]: [Expr; 2]| {
                let mut values = Vec::new();
                from.matches(&a, &mut values) && to.matches(&b, &mut values)
            };
            let [is_associative, is_commutative] = regrouping(operator).map(implies);
            self.associative.extend(is_associative.then_some(operator));
            self.commutative.extend(is_commutative.then_some((operator, oriented)));
        }
    }

    pub fn is_associative(&self, operator: VariantId) -> bool {
        self.associative.contains(&operator)
    }

    pub fn is_commutative(&self, operator: VariantId) -> bool {
        self.commuting(operator).is_some()
    }

    pub fn commuting(&self, operator: VariantId) -> Option<Oriented> {
        self.commutative.iter().find(|(it, _)| *it == operator).map(|&(_, equation)| equation)
    }

    pub fn shrinking(&self, operator: VariantId) -> impl Iterator<Item = Oriented> {
        self.shrinking.iter().filter(move |(it, _)| *it == operator).map(|&(_, equation)| equation)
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
