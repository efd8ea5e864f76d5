//! Looks for a link between two targets.

use super::rewrite::nest;
use super::witness::Leads;
use super::{Pair, Prover, size};
use crate::language::{Expr, Sort, Var, VariantId};
use crate::prove::checker::{
    Argument, Change, Citation, Halt, Lemma, Link, Rewrite, Source, World, cancel, instance, lemma_goal,
    operands, rewritten,
};
use crate::prove::congruence::Preserves;
use crate::prove::equations::Oriented;
use crate::prove::logic::{Fact, Goal, Level};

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
    /// What a link must show.
    pub level: Level,
}

impl Prover<'_> {
    pub(super) fn related(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        self.calculus.budget.spend(1)?;
        if let Some(link) = self.known(world, pair, reach)? {
            return Ok(Some(link));
        }
        if let Some(link) = self.related_inside(world, pair, reach)? {
            return Ok(Some(link));
        }
        if let Some(link) = self.related_swapped(world, pair, reach)? {
            return Ok(Some(link));
        }
        let mut rewrites = [Vec::new(), Vec::new()];
        let normal =
            [self.normalise(&pair[0], &mut rewrites[0])?, self.normalise(&pair[1], &mut rewrites[1])?];
        let mut link = if normal != *pair { self.known(world, &normal, reach)? } else { None };
        if link.is_none() {
            link = self.related_operands(world, &normal, reach)?;
        }
        if link.is_none() && normal != *pair {
            link = self.related_inside(world, &normal, reach)?;
        }
        if link.is_none()
            && self.effort.is_thorough
            && let Some(link) = self.related_expanded(world, pair, reach)?
        {
            return Ok(Some(link));
        }
        if link.is_none() && reach.new_goals {
            if size(&normal) >= size(pair) {
                return self.lemma(world, pair, reach);
            }
            link = self.lemma(world, &normal, reach)?;
        }
        Ok(link.map(|link| Link::Rewritten(rewrites, link.into())))
    }

    fn cited(&self, source: Source) -> &Goal {
        match source {
            Source::Theorem(at) => self.checker.theorems()[at].goal(),
            Source::Hypothesis(at) => &self.hypotheses[at],
        }
    }

    /// The terms are the same, or either way round an instance of a theorem or a hypothesis.
    fn known(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        if pair[0] == pair[1] {
            return Ok(Some(Link::Same));
        }
        let (hypotheses, theorems) = (reach.visible..self.hypotheses.len(), 0..self.checker.theorems().len());
        self.calculus.budget.spend((theorems.len() + hypotheses.end) / 2)?;
        let has_bag = |term: &Expr| term.any(&mut |part| matches!(part, Expr::Bag { .. }));
        let (bags, mut candidates) = (pair.each_ref().map(has_bag), Vec::new());
        for source in hypotheses.map(Source::Hypothesis).chain(theorems.map(Source::Theorem)) {
            let goal = self.cited(source);
            for is_flipped in [false, true].into_iter().filter(|_| goal.level <= reach.level) {
                let (mut values, side) = (Vec::new(), |at: usize| at ^ usize::from(is_flipped));
                let matches = (0..2).all(|at| goal.sides[at].matches(&pair[side(at)], &mut values));
                // Multisets match in many ways, so leave it to the solver.
                if matches || (0..2).any(|at| bags[side(at)] && has_bag(&goal.sides[at])) {
                    candidates
                        .push((!(matches && goal.conditions.is_empty()), Citation { source, is_flipped }));
                }
            }
        }
        candidates.sort_by_key(|(is_doubtful, _)| *is_doubtful);
        for (_, of) in candidates {
            let attempt = instance(world, self.cited(of.source), of.is_flipped, pair);
            if let Some(witness) =
                self.find(world, attempt, &mut Leads { settles_calls: true, ..Leads::at(1) })?
            {
                return Ok(Some(Link::Instance { of, witness }));
            }
        }
        Ok(None)
    }

    /// What may be used beneath an operator, if its arguments may be replaced at all.
    fn beneath(&self, operator: VariantId, reach: Reach) -> Option<Reach> {
        match self.theory().congruence.of(operator) {
            Preserves::UpToContext => Some(reach),
            Preserves::Bisimilarity => Some(Reach { visible: self.hypotheses.len(), ..reach }),
            Preserves::Nothing => None,
        }
    }

    /// The same operator, over equal data and related arguments.
    pub(super) fn related_inside(
        &mut self,
        world: &World,
        pair: &Pair,
        reach: Reach,
    ) -> Result<Option<Link>, Halt> {
        let [Some((operator, these)), Some((other, those))] = pair.each_ref().map(Expr::as_variant) else {
            return Ok(None);
        };
        let Some(reach) = self.beneath(operator, reach).filter(|_| operator == other) else {
            return Ok(None);
        };
        let variant = self.theory().language.signature.variant(operator);
        if (0..these.len()).any(|at| variant.fields[at].sort != Sort::Process && these[at] != those[at]) {
            return Ok(None);
        }
        let pair = |at: usize| ([these[at].clone(), those[at].clone()], self.inside(operator, at, reach));
        let pairs: Vec<_> = variant.arguments().map(pair).collect();
        Ok(self.all_related(world, pairs)?.map(Link::Inside))
    }

    /// What is asked of one argument of an operator.
    fn inside(&self, operator: VariantId, field: usize, reach: Reach) -> Reach {
        Reach { level: self.checker.tolerances().inside(Argument { operator, field }, reach.level), ..reach }
    }

    pub(super) fn all_related(
        &mut self,
        world: &World,
        pairs: impl IntoIterator<Item = (Pair, Reach)>,
    ) -> Result<Option<Vec<Link>>, Halt> {
        let (before, mut links) = (self.hypotheses.len(), Vec::new());
        for (pair, reach) in pairs {
            let Some(link) = self.related(world, &pair, reach)? else {
                // The lemmas for earlier pairs are in no proof.
                self.hypotheses.truncate(before);
                return Ok(None);
            };
            links.push(link);
        }
        Ok(Some(links))
    }

    /// The same, once an operator that is being proved commutative has its arguments swapped.
    fn related_swapped(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        for at in reach.visible..self.commuting {
            let Some(swapped) = rewritten(&pair[0], &self.hypotheses[at], false) else { continue };
            if let Some(link) = self.related_inside(world, &[swapped, pair[1].clone()], reach)? {
                let change = Change::By(Citation { source: Source::Hypothesis(at), is_flipped: false });
                return Ok(Some(Link::Rewritten(
                    [vec![Rewrite { path: Vec::new(), change }], Vec::new()],
                    link.into(),
                )));
            }
        }
        Ok(None)
    }

    /// The same, once a law that makes a term larger, as distributivity does, has given one term the operator of the other.
    fn related_expanded(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        for side in 0..2 {
            let [Some((own, _)), Some((wanted, _))] = [side, 1 - side].map(|at| pair[at].as_variant()) else {
                break;
            };
            let laws: Vec<_> = self.equations.shrinking(wanted).filter(|_| own != wanted).collect();
            self.calculus.budget.spend(laws.len() / 2)?;
            for Oriented { number, is_flipped } in laws {
                let expansion = Oriented { number, is_flipped: !is_flipped };
                // A law such as that of a unit would expand any term, and for ever.
                if self.cited(Source::Theorem(number)).sides[usize::from(!is_flipped)].as_var().is_some() {
                    continue;
                }
                let (mut expanded, mut rewrites) = (pair.clone(), [Vec::new(), Vec::new()]);
                // If the operator is commutative, the other order gets a try too.
                for Oriented { number, is_flipped } in
                    [expansion].into_iter().chain(self.equations.commuting(wanted))
                {
                    let source = Source::Theorem(number);
                    let Some(term) = rewritten(&expanded[side], self.cited(source), is_flipped) else {
                        break;
                    };
                    expanded[side] = term;
                    rewrites[side].push(Rewrite {
                        path: Vec::new(),
                        change: Change::By(Citation { source, is_flipped }),
                    });
                    if let Some(link) =
                        self.related_inside(world, &expanded, Reach { new_goals: false, ..reach })?
                    {
                        return Ok(Some(Link::Rewritten(rewrites, link.into())));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Under an associative and commutative operator, operands that both sides have can be set aside.
    fn related_operands(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        let mut heads = pair.iter().filter_map(|term| Some(term.as_variant()?.0));
        let operator =
            heads.find(|&it| self.equations.is_associative(it) && self.equations.is_commutative(it));
        let Some((operator, inner)) = operator.and_then(|it| Some((it, self.beneath(it, reach)?))) else {
            return Ok(None);
        };
        let all = pair.each_ref().map(|term| operands(operator, term));
        let [mut a, mut b] = all.clone();
        let common = cancel(&mut a, &mut b);
        // One of the common operands may be needed after all, as in `p | p` against `p`.
        let kept = [None].into_iter().filter(|_| !common.is_empty());
        for kept in kept.chain((0..common.len()).filter(|_| common.len() > 1).map(Some)) {
            let mut aside = common.clone();
            let kept = kept.map(|at| aside.remove(at));
            let rests = [&a, &b].map(|rest| rest.iter().chain(&kept).cloned().collect::<Vec<_>>());
            let [Some(left), Some(right)] = rests.clone().map(|rest| nest(operator, rest)) else { continue };
            let inner =
                Reach { new_goals: reach.new_goals && kept.is_none(), ..self.inside(operator, 0, inner) };
            if let Some(link) = self.related(world, &[left, right], inner)? {
                let regroup = |side: usize| {
                    let change = Change::Regroup(places(&all[side], rests[side].iter().chain(&aside)));
                    vec![Rewrite { path: Vec::new(), change }]
                };
                let link = aside.iter().fold(link, |link, _| Link::Inside(vec![link, Link::Same]));
                return Ok(Some(Link::Rewritten([0, 1].map(regroup), link.into())));
            }
        }
        Ok(None)
    }

    /// A new goal: first with a variable for each compound process that both terms have, and then as they are.
    fn lemma(&mut self, world: &World, pair: &Pair, reach: Reach) -> Result<Option<Link>, Halt> {
        let (signature, mut shared) = (&self.theory().language.signature, Vec::new());
        pair[0].replace(&mut |part| {
            let (operator, _) = part.as_variant()?;
            let is_compound =
                signature.is_operator(operator) && signature.variant(operator).arguments().next().is_some();
            let is_shared = is_compound && pair[1].any(&mut |other| other == part);
            shared.extend((is_shared && !shared.contains(part)).then(|| part.clone()));
            is_shared.then(|| part.clone())
        });
        let waits = 2 + 2 * self.effort.depth;
        for generalised in [shared].into_iter().filter(|it| !it.is_empty()).chain([Vec::new()]) {
            let mut lemma = Lemma { generalised, level: reach.level, waits, ..Lemma::default() };
            let bare = lemma_goal(self.theory(), world, pair, &lemma)?;
            let size = size(&bare.sides);
            let Some(depth) = reach.depth.checked_sub(usize::from(size > reach.size)) else { continue };
            let reach = Reach { depth, size, nesting: reach.nesting + 1, ..reach };
            let relevant = conditions(world, &bare);
            for conditions in [Vec::new()].into_iter().chain((!relevant.is_empty()).then_some(relevant)) {
                lemma.conditions = conditions;
                let Ok(goal) = lemma_goal(self.theory(), world, pair, &lemma) else { continue };
                if let Some(matching) = self.establish(goal, reach)? {
                    return Ok(Some(Link::Lemma(Lemma { matching, ..lemma })));
                }
            }
        }
        Ok(None)
    }
}

/// The facts of a world that are about the data of a goal alone, and about what code makes of it.
fn conditions(world: &World, goal: &Goal) -> Vec<usize> {
    let mut vars: Vec<Var> = goal.subject.clone();
    for call in world.facts.iter().filter_map(Fact::as_call) {
        if call.inputs().iter().flat_map(Expr::vars).all(|var| vars.contains(&var)) {
            vars.extend(call.last().vars());
        }
    }
    let is_relevant = |fact: &Fact| {
        !fact.relates()
            && fact.free_vars().iter().all(|var| vars.contains(var))
            && !asks_about_process(world, fact)
    };
    // Other facts say what an unfolded call does, so it stays only to show where a variable comes from.
    let gives =
        |fact: &Fact, var| fact.as_call().is_some_and(|call| !call.is_unfolded && call.last().mentions(var));
    let is_known = |var: Var| {
        goal.subject.contains(&var) || world.facts.iter().any(|it| gives(it, var) && is_relevant(it))
    };
    let is_spent = |fact: &Fact| {
        fact.as_call().is_some_and(|call| call.is_unfolded && call.last().vars().into_iter().all(is_known))
    };
    (0..world.facts.len())
        .filter(|&at| is_relevant(&world.facts[at]) && !is_spent(&world.facts[at]))
        .collect()
}

/// Whether a fact hangs on the steps or predicates of a process variable.
fn asks_about_process(world: &World, fact: &Fact) -> bool {
    match fact {
        Fact::Atom(atom) => {
            !atom.is_call()
                && atom
                    .inputs()
                    .iter()
                    .flat_map(Expr::vars)
                    .any(|var| *world.variables.sort(var) == Sort::Process)
        }
        Fact::Not(denied) => denied.facts.iter().any(|fact| asks_about_process(world, fact)),
        _ => false,
    }
}

/// For each wanted operand, a place of its own in `list`.
fn places<'e>(list: &[Expr], wanted: impl Iterator<Item = &'e Expr>) -> Vec<usize> {
    let mut order = Vec::new();
    for operand in wanted {
        order.extend((0..list.len()).find(|at| list[*at] == *operand && !order.contains(at)));
    }
    order
}
