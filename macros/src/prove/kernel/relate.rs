//! When two targets are related.
//!
//! The relation is the least equivalence that holds bisimilarity and the hypotheses and is closed under
//! the operators that allow proofs up to context. Under an operator that merely preserves
//! bisimilarity the hypotheses are hidden, so that only finished proofs count there.

use super::solve::cancel;
use super::world::Leads;
use super::{Fact, Goal, Prover, Query, World};
use crate::language::{Expr, Sort, Var, VariantId};
use crate::prove::budget::Within;
use crate::prove::congruence::Preserves;
use crate::prove::equations::{nest, operands};

/// How far the search for a relation may go.
#[derive(Clone, Copy)]
pub struct Reach {
    /// How many more new goals may be larger than their parent.
    pub depth: usize,
    /// The size of the current goal.
    pub size: usize,
    pub nesting: usize,
    /// The first hypothesis that may be used.
    pub visible: usize,
    pub new_goals: bool,
}

impl Prover<'_> {
    pub(super) fn related(&mut self, world: &World, left: &Expr, right: &Expr, reach: Reach) -> Within<bool> {
        self.budget.spend(1)?;
        if left == right
            || self.is_known(world, left, right, reach)?
            || self.related_inside(world, left, right, reach)?
        {
            return Ok(true);
        }
        let [a, b] = [left, right].map(|term| {
            self.equations.normalise(&self.language.signature, term, self.congruence, &mut self.budget)
        });
        let (a, b) = (a?, b?);
        let changed = a != *left || b != *right;
        if changed && (a == b || self.is_known(world, &a, &b, reach)?) {
            return Ok(true);
        }
        if self.related_operands(world, &a, &b, reach)?
            || changed && self.related_inside(world, &a, &b, reach)?
        {
            return Ok(true);
        }
        if !reach.new_goals {
            return Ok(false);
        }
        let is_smaller = a.size() + b.size() < left.size() + right.size();
        let (left, right) = if is_smaller { (&a, &b) } else { (left, right) };
        let (general_left, general_right) = self.generalise(left, right);
        Ok(general_left != *left && self.new_goal(world, &general_left, &general_right, reach)?
            || self.new_goal(world, left, right, reach)?)
    }

    /// Whether the pair, either way round, is an instance of a theorem or a hypothesis.
    fn is_known(&mut self, world: &World, left: &Expr, right: &Expr, reach: Reach) -> Within<bool> {
        let mut conditional = Vec::new();
        let has_bag = |term: &Expr| term.any(&mut |part| matches!(part, Expr::Bag { .. }));
        self.budget.spend((self.theorems.len() + self.hypotheses.len()) / 2)?;
        for goal in self.hypotheses[reach.visible..].iter().chain(&self.theorems) {
            for (a, b) in [(left, right), (right, left)] {
                let mut values = Vec::new();
                if goal.left.matches(a, &mut values) && goal.right.matches(b, &mut values) {
                    if goal.conditions.is_empty() {
                        return Ok(true);
                    }
                    conditional.push((goal.conditions.clone(), values));
                } else if has_bag(a) && has_bag(&goal.left) || has_bag(b) && has_bag(&goal.right) {
                    // Multisets match in many ways, so leave it to the solver.
                    let [own_a, own_b] = [Var(usize::MAX), Var(usize::MAX - 1)];
                    let sides = [(own_a, &goal.left), (own_b, &goal.right)]
                        .map(|(own, side)| Fact::Equal(Expr::Var(own), side.clone()));
                    conditional.push((
                        [&goal.conditions[..], &sides].concat(),
                        vec![(own_a, a.clone()), (own_b, b.clone())],
                    ));
                }
            }
        }
        for (conditions, mut values) in conditional {
            // Variables that only the conditions mention may take any values that meet them.
            let mut vars = Vec::new();
            for var in conditions.iter().flat_map(Fact::free_vars) {
                if !values.iter().any(|(known, _)| *known == var) {
                    vars.push(self.fresh_like(var));
                    values.extend(vars.last().map(|&new| (var, Expr::Var(new))));
                }
            }
            let conditions = Query::new(Vec::new(), conditions);
            values.extend(self.renaming(&conditions));
            if self.entails(
                world,
                Query { vars, ..conditions.substitute(&values) },
                &mut Leads::default(),
                0,
            )? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What may be used beneath an operator, if its arguments may be replaced at all.
    fn beneath(&self, operator: VariantId, reach: Reach) -> Option<Reach> {
        match self.congruence.of(operator) {
            Preserves::UpToContext => Some(reach),
            Preserves::Bisimilarity => Some(Reach { visible: self.hypotheses.len(), ..reach }),
            Preserves::Nothing => None,
        }
    }

    /// The same operator, over equal data and related arguments.
    pub(super) fn related_inside(
        &mut self,
        world: &World,
        left: &Expr,
        right: &Expr,
        reach: Reach,
    ) -> Within<bool> {
        let (Some((operator, args)), Some((other, its_args))) = (left.as_variant(), right.as_variant())
        else {
            return Ok(false);
        };
        let Some(reach) = self.beneath(operator, reach).filter(|_| operator == other) else {
            return Ok(false);
        };
        let fields = &self.language.signature.variant(operator).fields;
        if (0..args.len()).any(|i| fields[i].sort != Sort::Process && args[i] != its_args[i]) {
            return Ok(false);
        }
        for (a, b) in args.iter().zip(its_args) {
            if a != b && !self.related(world, a, b, reach)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Under an associative and commutative operator, operands that both sides have can be set aside.
    fn related_operands(&mut self, world: &World, left: &Expr, right: &Expr, reach: Reach) -> Within<bool> {
        let mut heads = [left, right].into_iter().filter_map(|term| Some(term.as_variant()?.0));
        let Some(operator) =
            heads.find(|&it| self.equations.is_associative(it) && self.equations.is_commutative(it))
        else {
            return Ok(false);
        };
        let Some(reach) = self.beneath(operator, reach) else { return Ok(false) };
        let (mut a, mut b) = (operands(operator, left), operands(operator, right));
        let common = cancel(&mut a, &mut b);
        // One of the common operands may be needed after all, as in `p | p` against `p`.
        let kept = [None]
            .into_iter()
            .filter(|_| !common.is_empty())
            .chain(common.iter().filter(|_| common.len() > 1).map(Some));
        for kept in kept {
            let with = |rest: &[Expr]| nest(operator, rest.iter().chain(kept).cloned().collect());
            if let (Some(a), Some(b)) = (with(&a), with(&b))
                && self.related(
                    world,
                    &a,
                    &b,
                    Reach { new_goals: reach.new_goals && kept.is_none(), ..reach },
                )?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Puts a new variable for each compound process that occurs in both. The pair is an instance of the result.
    fn generalise(&mut self, left: &Expr, right: &Expr) -> (Expr, Expr) {
        let signature = &self.language.signature;
        let mut shared: Vec<(Expr, Var)> = Vec::new();
        let general = left.replace(&mut |part| {
            let (operator, _) = part.as_variant()?;
            let is_compound =
                signature.is_operator(operator) && signature.variant(operator).arguments().next().is_some();
            if !is_compound || !right.any(&mut |other| other == part) {
                return None;
            }
            if !shared.iter().any(|(known, _)| known == part) {
                shared.push((part.clone(), self.fresh("p", Sort::Process)));
            }
            shared.iter().find(|(known, _)| known == part).map(|&(_, var)| Expr::Var(var))
        });
        (
            general,
            right.replace(&mut |part| {
                shared.iter().find(|(known, _)| known == part).map(|&(_, var)| Expr::Var(var))
            }),
        )
    }

    /// Proves the pair for all values of its variables that meet what the world says of their data.
    fn new_goal(&mut self, world: &World, left: &Expr, right: &Expr, reach: Reach) -> Within<bool> {
        let size = left.size() + right.size();
        let Some(depth) = reach.depth.checked_sub(usize::from(size > reach.size)) else { return Ok(false) };
        let mut vars: Vec<Var> = left.vars().into_iter().chain(right.vars()).collect();
        for fact in &world.facts {
            if let Fact::Call { args, result, .. } = fact
                && args.iter().flat_map(Expr::vars).all(|var| vars.contains(&var))
            {
                vars.extend(result.vars());
            }
        }
        let is_relevant =
            |fact: &&Fact| fact.is_about_data() && fact.free_vars().iter().all(|var| vars.contains(var));
        let conditions: Vec<Fact> = world.facts.iter().filter(is_relevant).cloned().collect();
        let reach = Reach { depth, size, nesting: reach.nesting + 1, ..reach };
        let goal =
            |conditions| Goal { left: left.clone(), right: right.clone(), conditions, subject: vars.clone() };
        Ok(self.establish(goal(Vec::new()), reach)?
            || !conditions.is_empty() && self.establish(goal(conditions), reach)?)
    }
}
