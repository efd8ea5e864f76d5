//! The paper's commutativity format: every rule of the operators has a commutative mirror.
//!
//! Whenever a rule gives `f(p, q)` a step, its mirror gives `f(q, p)` the same one, to a target that
//! differs by swaps. Swaps are allowed only beneath operators that allow proofs up to context.

use super::budget::{Budget, Exhausted, Within};
use super::congruence::{Congruence, Preserves};
use super::formats::departures;
use crate::curry::Language;
use crate::diagnostics::Diagnostics;
use crate::language::{Condition, Curried, Expr, Notation, Rule, Var, VariantId};
use crate::names::{plain, unused_name};

const BUDGET: u64 = 100_000;

/// Reports each rule that keeps the operators out of the format, and says whether there was none.
pub fn check(
    language: &Language,
    congruence: &Congruence,
    operators: &[VariantId],
    errors: &mut Diagnostics,
) -> bool {
    let signature = &language.signature;
    let before = errors.list.len();
    for &operator in operators {
        let name = &signature.variant(operator).name;
        let advice = format!("`assert commutative({name});` is not bound to this format");
        for (_, closed) in language.rules_of(operator) {
            let rule = &closed.rule;
            let start = format!("`{name}` is not in comm-form: rule `{}`", rule.name);
            if let Some(departure) = departures(signature, rule).first() {
                errors.error(
                    departure.span,
                    format!("{start} has the wrong shape, as {}\n{advice}", departure.reason),
                );
                continue;
            }
            let mut search =
                Search { congruence, operators, rule, mirror: rule, budget: Budget { left: BUDGET } };
            let found = language
                .rules_of(operator)
                .try_fold(false, |found, (_, other)| Ok(found || search.mirrors(&other.rule)?));
            match found {
                Ok(true) => {}
                Ok(false) => {
                    let mirror = mirrored(rule, operators, congruence);
                    let text = Notation::new(signature, &mirror.scope).rule(&mirror);
                    let is_taken = |name: &str| language.rules.iter().any(|it| it.rule.name == name);
                    let fresh = unused_name(&format!("{}_mirror", plain(&rule.name)), is_taken);
                    let message = format!(
                        "{start} has no commutative mirror; this would be one:\n\n    rule {fresh} {{ {text} }}\n"
                    );
                    errors.error(rule.name.span(), message);
                }
                Err(Exhausted) => errors.error(
                    rule.name.span(),
                    format!("{start} is too large to search for its mirror\n{advice}"),
                ),
            }
        }
    }
    errors.list.len() == before
}

/// The paper's bijection so far, from the mirror's variables to the rule's.
type Renaming = Vec<(Var, Var)>;

struct Search<'a> {
    congruence: &'a Congruence,
    operators: &'a [VariantId],
    rule: &'a Rule<Curried>,
    mirror: &'a Rule<Curried>,
    budget: Budget,
}

impl<'a> Search<'a> {
    fn mirrors(&mut self, mirror: &'a Rule<Curried>) -> Within<bool> {
        self.mirror = mirror;
        let (own, its) = (&self.rule.conclusion, &mirror.conclusion);
        let (Some((_, [x0, x1])), Some((_, [y0, y1]))) =
            (own.source().as_variant(), its.source().as_variant())
        else {
            return Ok(false);
        };
        if own.predicate() != its.predicate() {
            return Ok(false);
        }
        let data = its.parts().into_iter().zip(own.parts()).skip(1).take(3);
        let mut ways = self.all([(y0, x1), (y1, x0)].into_iter().chain(data), vec![Vec::new()], false)?;
        ways = self.all(its.target().into_iter().zip(own.target()), ways, true)?;
        for premise in &mirror.premises {
            let mut next = Vec::new();
            for candidate in &self.rule.premises {
                next.extend(self.condition(&premise.condition, &candidate.condition, ways.clone())?);
            }
            ways = next;
        }
        Ok(!ways.is_empty())
    }

    fn condition(
        &mut self,
        its: &Condition<Curried>,
        own: &Condition<Curried>,
        ways: Vec<Renaming>,
    ) -> Within<Vec<Renaming>> {
        let comparable = match (its, own) {
            (Condition::Formula(a), Condition::Formula(b)) => a.predicate() == b.predicate(),
            (Condition::Judgement(a), Condition::Judgement(b)) => a.relation == b.relation,
            (Condition::Equal(a, b), Condition::Equal(c, d)) => {
                return self.either_way([a, b], [c, d], ways, false);
            }
            (
                Condition::Not { denied, filter: None, locals },
                Condition::Not { denied: other, filter: None, locals: own_locals },
            ) => {
                let mut ways = self.condition(denied, other, ways)?;
                ways.retain(|way| {
                    way.iter().all(|(from, to)| locals.contains(from) == own_locals.contains(to))
                });
                return Ok(ways);
            }
            (Condition::Not { .. }, _) => false,
            _ => std::mem::discriminant(its) == std::mem::discriminant(own),
        };
        if comparable { self.all(its.parts().iter().zip(&own.parts()), ways, false) } else { Ok(Vec::new()) }
    }

    fn all<'e>(
        &mut self,
        mut pairs: impl Iterator<Item = (&'e Expr, &'e Expr)>,
        ways: Vec<Renaming>,
        swaps: bool,
    ) -> Within<Vec<Renaming>> {
        pairs.try_fold(ways, |ways, (its, own)| self.expr(its, own, ways, swaps))
    }

    fn either_way(
        &mut self,
        [a, b]: [&Expr; 2],
        [c, d]: [&Expr; 2],
        ways: Vec<Renaming>,
        swaps: bool,
    ) -> Within<Vec<Renaming>> {
        let mut found = self.all([(a, c), (b, d)].into_iter(), ways.clone(), swaps)?;
        found.extend(self.all([(a, d), (b, c)].into_iter(), ways, swaps)?);
        Ok(found)
    }

    fn any_order(&mut self, its: &[Expr], own: &[Expr], ways: Vec<Renaming>) -> Within<Vec<Renaming>> {
        let Some((first, rest)) = its.split_first().filter(|_| !ways.is_empty()) else {
            return Ok(if own.is_empty() { ways } else { Vec::new() });
        };
        let mut found = Vec::new();
        for at in 0..own.len() {
            let ways = self.expr(first, &own[at], ways.clone(), false)?;
            found.extend(self.any_order(rest, &[&own[..at], &own[at + 1..]].concat(), ways)?);
        }
        Ok(found)
    }

    /// Every extension of `ways` that turns `its` into `own`.
    fn expr(
        &mut self,
        its: &Expr,
        own: &Expr,
        mut ways: Vec<Renaming>,
        swaps: bool,
    ) -> Within<Vec<Renaming>> {
        self.budget.spend(1 + ways.len())?;
        match (its, own) {
            _ if ways.is_empty() => {}
            (Expr::Var(from), Expr::Var(to))
                if self.mirror.scope.variable(*from).sort == self.rule.scope.variable(*to).sort =>
            {
                ways.retain(|way| way.iter().all(|(a, b)| (a == from) == (b == to)));
                ways.iter_mut().for_each(|way| way.push((*from, *to)));
            }
            (Expr::App(head, args), Expr::App(other, own_args))
                if head == other && args.len() == own_args.len() =>
            {
                let operator = its.as_variant().map(|(operator, _)| operator).filter(|_| swaps);
                let beneath = operator.is_some_and(|it| self.congruence.of(it) == Preserves::UpToContext);
                return match (&**args, &**own_args) {
                    ([a, b], [c, d]) if operator.is_some_and(|it| self.operators.contains(&it)) => {
                        self.either_way([a, b], [c, d], ways, beneath)
                    }
                    _ => self.all(args.iter().zip(own_args.iter()), ways, beneath),
                };
            }
            (Expr::Bag { items, parts }, Expr::Bag { items: own_items, parts: own_parts }) => {
                let ways = self.any_order(items, own_items, ways)?;
                return self.any_order(parts, own_parts, ways);
            }
            (Expr::Rust(a), Expr::Rust(b))
                if self.mirror.scope.escape(*a).meaning == self.rule.scope.escape(*b).meaning =>
            {
                let reads = |rule: &Rule<Curried>, code| {
                    rule.scope.needs(code).into_iter().map(Expr::Var).collect::<Vec<_>>()
                };
                return self.all(reads(self.mirror, its).iter().zip(&reads(self.rule, own)), ways, false);
            }
            _ => ways.clear(),
        }
        Ok(ways)
    }
}

/// The rule with its arguments swapped, and their names swapped back so that it reads like the original.
fn mirrored(rule: &Rule<Curried>, operators: &[VariantId], congruence: &Congruence) -> Rule<Curried> {
    fn swap(term: &Expr, operators: &[VariantId], congruence: &Congruence) -> Expr {
        match term.as_variant() {
            Some((operator, [a, b])) if operators.contains(&operator) => {
                Expr::apply(operator, [b.clone(), a.clone()])
            }
            Some((operator, args)) if congruence.of(operator) == Preserves::UpToContext => Expr::apply(
                operator,
                args.iter().map(|arg| swap(arg, operators, congruence)).collect::<Vec<_>>(),
            ),
            _ => term.clone(),
        }
    }
    let mut mirror = rule.clone();
    let (Curried::Step { source, .. } | Curried::Holds { source, .. }) = &mut mirror.conclusion;
    *source = swap(source, operators, congruence);
    let names: Vec<_> = source.vars().iter().map(|&var| rule.scope.variable(var).name.clone()).collect();
    if let Curried::Step { target, .. } = &mut mirror.conclusion {
        *target = swap(target, operators, congruence);
    }
    let mut renamed = mirror.scope.clone();
    for (index, variable) in renamed.variables.iter_mut().enumerate() {
        let mut swaps = names.iter().zip(names.iter().rev());
        let new = swaps.find_map(|(from, to)| Some(format!("{to}{}", variable.name.strip_prefix(from)?)));
        if let Some(new) = new.filter(|_| rule.scope.is_process(Var(index))) {
            variable.name = new;
        }
    }
    let named: Vec<_> = renamed.variables.iter().map(|it| &it.name).filter(|name| *name != "_").collect();
    if !names.iter().any(|name| name == "_") && (0..named.len()).all(|i| !named[..i].contains(&named[i])) {
        mirror.scope = renamed;
    }
    mirror
}
