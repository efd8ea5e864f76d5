//! That two terms are related.
//!
//! The relation is the least equivalence that holds bisimilarity and the hypotheses and is closed under
//! the operators that allow proofs up to context. Under an operator that merely preserves
//! bisimilarity the open goals are hidden, so that only finished proofs count there.
//!
//! That is so for strong goals. Any other can only be the whole pair, or stand in an argument that tolerates it; terms
//! are rewritten by strong goals alone.

use super::{
    Argument, Attempt, Change, Citation, Halt, Lemma, Link, Replay, Source, Theorem, World, nth, require,
};
use crate::language::{Expr, Sort, Var, VariantId};
use crate::prove::budget::MAX_COPIED;
use crate::prove::congruence::Preserves;
use crate::prove::logic::{Fact, Goal, Height, Level, Query, Theory};

impl Replay<'_> {
    pub(super) fn link(&mut self, world: &World, pair: &[Expr; 2], link: &Link) -> Result<(), Halt> {
        self.calculus.budget.spend(1)?;
        let theory = self.calculus.theory;
        match link {
            Link::Same => require(pair[0] == pair[1], "the terms differ"),
            Link::Instance { of, witness } => {
                let attempt =
                    instance(world, self.cited(*of, self.first_visible, self.level)?, of.is_flipped, pair);
                self.witness(world, attempt, witness)
            }
            Link::Inside(links) => {
                let [Some((operator, these)), Some((other, those))] = pair.each_ref().map(Expr::as_variant)
                else {
                    return Err(Halt::Invalid("a term has no operator"));
                };
                let arguments: Vec<_> = theory.language.signature.variant(operator).arguments().collect();
                require(operator == other && arguments.len() == links.len(), "the operators differ")?;
                require(
                    (0..these.len()).all(|at| arguments.contains(&at) || these[at] == those[at]),
                    "the data differ",
                )?;
                let outside = self.first_visible;
                self.first_visible = self.beneath(operator, outside)?;
                for (at, link) in arguments.into_iter().zip(links) {
                    let level = self.tolerances.inside(Argument { operator, field: at }, self.level);
                    self.at(level, |it| it.link(world, &[these[at].clone(), those[at].clone()], link))?;
                }
                self.first_visible = outside;
                Ok(())
            }
            Link::Rewritten(rewrites, link) => {
                let mut pair = pair.clone();
                for (term, rewrites) in pair.iter_mut().zip(rewrites) {
                    for rewrite in rewrites {
                        *term = self.rewrite(term, &rewrite.path, &rewrite.change, self.first_visible)?;
                    }
                }
                self.link(world, &pair, link)
            }
            // The goal is assumed while it is checked, but `matching` asks for links only between targets.
            Link::Lemma(lemma) => {
                require(lemma.level <= self.level, "the lemma claims too little")?;
                let goal = lemma_goal(theory, world, pair, lemma)?;
                self.hypotheses.push(goal.clone());
                self.matching(&goal, &lemma.matching)
            }
        }
    }

    fn cited(&self, citation: Citation, first_visible: usize, level: Level) -> Result<&Goal, Halt> {
        let goal = match citation.source {
            Source::Theorem(at) => nth(self.theorems, at).map(Theorem::goal),
            Source::Hypothesis(at) => {
                require(at >= first_visible, "that goal is hidden here").and(nth(&self.hypotheses, at))
            }
        }?;
        require(goal.level <= level, "that goal claims too little").map(|()| goal)
    }

    /// The first hypothesis that may be used in an argument of the operator.
    fn beneath(&self, operator: VariantId, first_visible: usize) -> Result<usize, Halt> {
        match self.calculus.theory.congruence.of(operator) {
            Preserves::UpToContext => Ok(first_visible),
            Preserves::Bisimilarity => Ok(self.hypotheses.len()),
            Preserves::Nothing => Err(Halt::Invalid("the operator may not preserve bisimilarity")),
        }
    }

    fn rewrite(
        &self,
        term: &Expr,
        path: &[usize],
        change: &Change,
        first_visible: usize,
    ) -> Result<Expr, Halt> {
        let variant = term.as_variant().ok_or(Halt::Invalid("the term has no operator"));
        match (path, change) {
            ([at, rest @ ..], _) => {
                let (operator, args) = variant?;
                let fields = &self.calculus.theory.language.signature.variant(operator).fields;
                require(nth(fields, *at)?.sort == Sort::Process, "data must stay as it is")?;
                let mut args = args.to_vec();
                args[*at] = self.rewrite(&args[*at], rest, change, self.beneath(operator, first_visible)?)?;
                Ok(Expr::apply(operator, args))
            }
            ([], Change::By(citation)) => {
                rewritten(term, self.cited(*citation, first_visible, Level::Strong)?, citation.is_flipped)
                    .ok_or(Halt::Invalid("the law does not apply there"))
            }
            // With associativity any grouping follows, and with commutativity any order.
            ([], Change::Regroup(order)) => {
                let (operator, _) = variant?;
                self.beneath(operator, first_visible)?;
                let is_proved = |pair| self.theorems.iter().any(|it| shows(it.goal(), &pair));
                let [is_associative, is_commutative] = regrouping(operator).map(is_proved);
                let is_binary = self.calculus.theory.language.signature.variant(operator).is_binary();
                require(is_binary && is_associative, "it is not known to be associative")?;
                require(order.is_sorted() || is_commutative, "it is not known to be commutative")?;
                let list = operands(operator, term);
                let is_permutation =
                    order.len() == list.len() && (0..list.len()).all(|at| order.contains(&at));
                require(is_permutation, "an operand is lost")?;
                Ok(order[1..].iter().fold(list[order[0]].clone(), |nest, &at| {
                    Expr::apply(operator, [nest, list[at].clone()])
                }))
            }
        }
    }
}

/// The query whether the pair is an instance of the goal that meets its conditions.
pub fn instance(world: &World, goal: &Goal, is_flipped: bool, pair: &[Expr; 2]) -> Attempt {
    let (mut variables, mut query) =
        (world.variables.clone(), Query::new(Vec::new(), goal.conditions.clone()));
    query.vars = goal
        .sides
        .iter()
        .flat_map(Expr::vars)
        .chain(goal.conditions.iter().flat_map(Fact::free_vars))
        .collect();
    query.vars.sort();
    query.vars.dedup();
    let mut bound = query.binders();
    bound.sort();
    bound.dedup();
    let first = variables.extend(bound.iter().map(|&var| goal.variables.binder(var).clone()).collect());
    let renaming: Vec<_> = (first..).zip(bound).map(|(new, var)| (var, Expr::Var(Var(new)))).collect();
    let mut query = query.substitute(&renaming);
    let equation = |at: usize| {
        Fact::Equal(goal.sides[at].substitute(&renaming), pair[at ^ usize::from(is_flipped)].clone())
    };
    query.facts.extend([0, 1].map(equation));
    Attempt { variables, query }
}

/// What a goal without conditions makes of a term that is an instance of one of its sides.
pub fn rewritten(term: &Expr, goal: &Goal, is_flipped: bool) -> Option<Expr> {
    let (from, to, mut values) =
        (&goal.sides[usize::from(is_flipped)], &goal.sides[usize::from(!is_flipped)], Vec::new());
    let applies = goal.conditions.is_empty()
        && from.matches(term, &mut values)
        && to.vars().iter().all(|&var| from.mentions(var));
    applies
        .then(|| to.substitute(&values))
        .filter(|it| !to.repeats_a_variable() || !it.is_larger_than(MAX_COPIED))
}

/// The associativity and the commutativity of a binary operator.
pub fn regrouping(operator: VariantId) -> [[Expr; 2]; 2] {
    let [x, y, z] = &[0, 1, 2].map(|index| Expr::Var(Var(index)));
    let f = |a: &Expr, b: &Expr| Expr::apply(operator, [a.clone(), b.clone()]);
    [[f(x, &f(y, z)), f(&f(x, y), z)], [f(x, y), f(y, x)]]
}

/// Whether the pair, either way round, is an instance of a strong goal without conditions.
pub fn shows(goal: &Goal, pair: &[Expr; 2]) -> bool {
    let matches = |first: usize| {
        let mut values = Vec::new();
        goal.sides[0].matches(&pair[first], &mut values)
            && goal.sides[1].matches(&pair[1 - first], &mut values)
    };
    goal.level == Level::Strong && goal.conditions.is_empty() && (matches(0) || matches(1))
}

/// A goal of which the pair is an instance in this world: it has variables for some processes, and fewer conditions.
pub fn lemma_goal(theory: &Theory, world: &World, pair: &[Expr; 2], lemma: &Lemma) -> Result<Goal, Halt> {
    let (mut variables, signature) = (world.variables.clone(), &theory.language.signature);
    let is_process =
        |term: &Expr| term.as_variant().is_some_and(|(operator, _)| signature.is_operator(operator));
    require(lemma.generalised.iter().all(is_process), "only a process can be generalised")?;
    let holes: Vec<_> =
        lemma.generalised.iter().map(|_| Expr::Var(variables.fresh("p", Sort::Process))).collect();
    let hole = |part: &Expr| lemma.generalised.iter().position(|it| it == part).map(|at| holes[at].clone());
    let sides = pair.each_ref().map(|side| side.replace(&mut |part| hole(part)));
    let conditions = lemma
        .conditions
        .iter()
        .map(|&at| Ok(nth(&world.facts, at)?.with_height(Height::Unknown)))
        .collect::<Result<Vec<_>, Halt>>()?;
    require(!conditions.iter().any(Fact::relates), "a goal cannot assume anything of the bisimulation")?;
    // The result of a call must stay one, or the goal could take it for a witness.
    let mut subject: Vec<Var> = sides.iter().flat_map(Expr::vars).collect();
    let is_result =
        |facts: &[Fact], var| facts.iter().filter_map(Fact::as_call).any(|call| call.last().mentions(var));
    for var in conditions.iter().flat_map(Fact::free_vars) {
        if !subject.contains(&var) {
            require(
                is_result(&conditions, var) || !is_result(&world.facts, var),
                "a condition has lost its call",
            )?;
            subject.push(var);
        }
    }
    Ok(Goal { variables, sides, conditions, level: lemma.level, waits: lemma.waits, subject })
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
