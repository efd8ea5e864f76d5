//! Looks for values that make a query true in a world, by running the rules backwards from what it asks.
//!
//! Where that hangs on something that the world leaves open, it proposes a split.

use super::unfold::{Risk, guesses, is_about_variable};
use super::{Pair, Prover};
use crate::language::{Expr, Sort, Var};
use crate::prove::checker::{
    Attempt, Choice, Halt, Inference, Link, Move, Place, Reason, Split, Witness, World,
};
use crate::prove::logic::{Atom, Fact, Query, Symbol, clash};
use std::rc::Rc;

/// How many variables of one query may be tried with guessed values.
const MAX_GUESSES: usize = 4;
/// How often one witness may use rules that could be used for ever.
const LOOPS: usize = super::cases::LOOPS + 2;
/// A proof by induction unrolls a loop only a little, and nested ones would take all the work.
const LOOPS_BESIDE_INDUCTION: usize = 3;
/// How many negations deep a query may be looked into.
const MAX_LEVEL: usize = 6;

/// What a search met short of a witness.
#[derive(Default)]
pub struct Leads {
    /// The fact of the world that is being contradicted.
    pub denial: usize,
    /// How many negations the query stands in.
    pub level: usize,
    /// The query is the conditions of a goal, where no split of the world can be asked for.
    pub settles_calls: bool,
    /// The answer that the world denies is left alone.
    pub ignores_answer: bool,
    pub answers: Vec<Answer>,
    pub best: Option<Lead>,
}

/// A witness that lacks only links between terms: its targets, and before those where silent steps have led.
pub struct Answer {
    pub pairs: Vec<Pair>,
    denial: usize,
    witness: Witness,
    /// The places of the missing reasons.
    gaps: Vec<usize>,
}

pub struct Lead {
    /// Lower is better.
    rank: usize,
    pub split: Split,
    /// The variables that it asks about.
    pub about: Vec<Var>,
}

impl Answer {
    pub fn linked(mut self, links: Vec<Link>) -> Inference {
        self.gaps.iter().zip(links).for_each(|(&gap, link)| self.witness.reasons[gap] = Reason::Linked(link));
        Inference::Contradict { denial: self.denial, witness: self.witness }
    }
}

impl Leads {
    pub fn at(level: usize) -> Leads {
        Leads { level, ignores_answer: level > 0, ..Leads::default() }
    }

    fn propose(&mut self, rank: usize, about: Vec<Var>, split: impl FnOnce(usize) -> Split) {
        if self.level == 0 && self.best.as_ref().is_none_or(|best| rank < best.rank) {
            self.best = Some(Lead { rank, split: split(self.denial), about });
        }
    }
}

/// A query, and how it was reached.
struct Node {
    attempt: Attempt,
    earlier: Option<(Rc<Node>, Move, usize)>,
    loops: usize,
    guesses: usize,
}

impl Node {
    fn moves(&self) -> Vec<(Move, usize)> {
        let steps = std::iter::successors(self.earlier.as_ref(), |(node, ..)| node.earlier.as_ref());
        let mut moves: Vec<_> = steps.map(|(_, step, case)| (step.clone(), *case)).collect();
        moves.reverse();
        moves
    }

    fn place(&self, denial: usize, fact: usize) -> Place {
        Place { denial, moves: self.moves(), fact }
    }
}

enum Task {
    Visit(Rc<Node>),
    /// A move, and whether it uses a rule that may loop.
    Try(Rc<Node>, Move, bool),
}

/// What to do with a query.
enum Outcome {
    True(Witness),
    /// The moves worth trying, the best first.
    Moves(Vec<(Move, bool)>),
}

const DEAD_END: Outcome = Outcome::Moves(Vec::new());

impl Prover<'_> {
    pub(super) fn find(
        &mut self,
        world: &World,
        attempt: Attempt,
        leads: &mut Leads,
    ) -> Result<Option<Witness>, Halt> {
        let root = Rc::new(Node { attempt, earlier: None, loops: 0, guesses: 0 });
        let mut tasks = vec![if root.attempt.query.is_solved {
            Task::Visit(root)
        } else {
            Task::Try(root, Move::Solve, false)
        }];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Try(node, step, loops) => {
                    let (loops, guesses) = (
                        node.loops + usize::from(loops),
                        node.guesses + usize::from(matches!(step, Move::Choose(..) | Move::Equate(_))),
                    );
                    let cases =
                        self.calculus.advance(world, &node.attempt, &step)?.into_iter().enumerate().rev();
                    tasks.extend(cases.map(|(case, attempt)| {
                        let earlier = Some((node.clone(), step.clone(), case));
                        Task::Visit(Rc::new(Node { attempt, earlier, loops, guesses }))
                    }));
                }
                Task::Visit(node) => match self.visit(world, &node, leads)? {
                    Outcome::True(witness) => return Ok(Some(witness)),
                    Outcome::Moves(moves) => {
                        tasks.extend(
                            moves.into_iter().rev().map(|(step, loops)| Task::Try(node.clone(), step, loops)),
                        );
                    }
                },
            }
        }
        Ok(None)
    }

    fn visit(&mut self, world: &World, node: &Node, leads: &mut Leads) -> Result<Outcome, Halt> {
        self.calculus.budget.spend(1)?;
        let attempt = &node.attempt;
        if has_false_equation(world, attempt) {
            return Ok(DEAD_END);
        }
        // What can fail at once goes first, and what must be guessed last.
        let urgency = |atom: &Atom| match (atom.is_call(), atom.inputs().iter().any(|it| attempt.is_open(it)))
        {
            (true, false) if known(world, attempt, atom).next().is_some() => Some(1),
            (true, false) if self.can_compute(atom) => Some(1),
            (true, false) => None,
            (true, true) if awaits_equation(attempt, atom) => None,
            (false, _) if is_about_variable(atom) && !attempt.is_open(&atom.args[0]) => Some(0),
            (false, false) => Some(2),
            (false, true)
                if matches!(atom.symbol, Symbol::Step | Symbol::Predicate(_))
                    && atom.args[0].as_variant().is_some() =>
            {
                Some(3)
            }
            _ => Some(4),
        };
        let atoms =
            attempt.query.facts.iter().enumerate().filter_map(|(at, fact)| Some((at, fact.as_atom()?)));
        let atoms: Vec<_> = atoms.map(|(at, atom)| (urgency(atom), at, atom)).collect();
        let awaits_call = atoms.iter().any(|(urgency, ..)| urgency.is_none());
        let ready = atoms.iter().filter(|(urgency, ..)| urgency.is_some_and(|it| it < 3 || !awaits_call));
        let Some(&(_, fact, atom)) = ready.min_by_key(|(urgency, ..)| *urgency) else {
            return self.weigh(world, node, leads);
        };
        let mut moves = Vec::new();
        for (known, other) in known(world, attempt, atom) {
            let mut supplied = atom
                .inputs()
                .iter()
                .zip(other.inputs())
                .filter(|(own, _)| atom.is_call() && attempt.is_open(own));
            if supplied.all(|(_, value)| self.calculus.is_real(world, value)) {
                moves.push((Move::Known { fact, known }, false));
            }
        }
        if atom.is_call() {
            if atom.inputs().iter().any(|it| attempt.is_open(it)) {
                moves.extend(self.guesses(world, node));
            } else if moves.is_empty() {
                moves.extend(
                    self.theory()
                        .candidates(atom)
                        .iter()
                        .map(|&(clause, _)| (Move::Rule { fact, clause }, false)),
                );
            }
            return Ok(Outcome::Moves(moves));
        }
        let candidates = self.theory().candidates(atom);
        // Where one rule could guess for ever, the others would only ask for the same cases.
        let is_endless = candidates.iter().any(|(_, rule)| self.risk(rule, atom) == Risk::Narrowing);
        for (clause, rule) in candidates {
            let is_allowed =
                match if is_endless && guesses(rule, atom) { Risk::Narrowing } else { self.risk(rule, atom) }
                {
                    Risk::None | Risk::Branching => Some(false),
                    Risk::Narrowing if !self.effort.is_eager || is_about_variable(atom) => None,
                    Risk::Looping | Risk::Narrowing => (node.loops
                        < if self.effort.is_thorough { LOOPS_BESIDE_INDUCTION } else { LOOPS })
                    .then_some(true),
                };
            moves.extend(is_allowed.map(|loops| (Move::Rule { fact, clause }, loops)));
        }
        Ok(Outcome::Moves(moves))
    }

    /// Goes on with a query of which only conditions and a pair of targets are left, or that waits for a call.
    fn weigh(&mut self, world: &World, node: &Node, leads: &mut Leads) -> Result<Outcome, Halt> {
        let (attempt, mut reasons, mut undecided) = (&node.attempt, Vec::new(), Vec::new());
        let (mut pairs, mut gaps, mut call) = (Vec::new(), Vec::new(), None);
        for (at, fact) in attempt.query.facts.iter().enumerate() {
            let is_closed = attempt.own(fact).is_empty();
            match fact {
                Fact::Equal(a, b) => match world.facts.iter().position(|it| it == fact) {
                    Some(given) => reasons.push(Reason::Given(given)),
                    None => undecided.push((at, self.question(attempt, a, b))),
                },
                Fact::Atom(atom) if atom.is_call() && !atom.inputs().iter().any(|it| attempt.is_open(it)) => {
                    match self.settle_call(world, attempt, fact, leads.settles_calls && is_closed)? {
                        Some(reason) => reasons.push(reason),
                        None => call = call.or(Some(at)),
                    }
                }
                _ if !is_closed => {}
                Fact::Not(inner) => match self.negation(world, attempt, inner, leads.level + 1)? {
                    Some(Some(reason)) => reasons.push(reason),
                    Some(None) => return Ok(DEAD_END),
                    None => undecided.push((at, (1, None))),
                },
                Fact::Related(left, right) => {
                    // An induction hypothesis may have said so.
                    if let Some(given) = world.facts.iter().position(|it| it == fact) {
                        reasons.push(Reason::Given(given));
                        continue;
                    }
                    if left != right {
                        pairs.push([left.clone(), right.clone()]);
                        gaps.push(reasons.len());
                    }
                    reasons.push(Reason::Linked(Link::Same));
                }
                Fact::Atom(_) => return Ok(DEAD_END),
            }
        }
        let rank = undecided.iter().map(|(_, (rank, _))| rank).sum();
        if let Some(at) = call {
            leads.propose(0, Vec::new(), |denial| Split::Define(node.place(denial, at)));
        } else if let Some((at, (_, cases))) = undecided.into_iter().min_by_key(|(_, (rank, _))| *rank) {
            let decide = |denial| cases.map_or_else(|| Split::Decide(node.place(denial, at)), Split::Cases);
            leads.propose(rank, attempt.query.facts[at].free_vars(), decide);
        } else if !attempt.query.vars.is_empty() {
            return Ok(Outcome::Moves(self.guesses(world, node)));
        } else {
            let witness = Witness { moves: node.moves(), reasons };
            if pairs.is_empty() {
                return Ok(Outcome::True(witness));
            } else if leads.answers.iter().all(|known| known.pairs != pairs) {
                leads.answers.push(Answer { pairs, denial: leads.denial, witness, gaps });
            }
        }
        Ok(DEAD_END)
    }

    /// The rank of a split on an equation, and the variable whose cases would decide it.
    fn question(&self, attempt: &Attempt, a: &Expr, b: &Expr) -> (usize, Option<Var>) {
        let signature = &self.theory().language.signature;
        match (a, b) {
            (Expr::Var(var), Expr::App(..)) if signature.cases(attempt.variables.sort(*var)).is_some() => {
                (1, Some(*var))
            }
            // Asking for any element at all can be repeated for ever, so it comes last.
            (_, Expr::Bag { items, .. }) if items.iter().any(|it| attempt.is_open(it)) => (1000, None),
            _ => (2, None),
        }
    }

    /// Whether the world decides a negation: the reason if it holds, and none if it fails.
    fn negation(
        &mut self,
        world: &World,
        attempt: &Attempt,
        denied: &Rc<Query>,
        level: usize,
    ) -> Result<Option<Option<Reason>>, Halt> {
        if let Some(given) = denial_of(world, attempt, denied) {
            return Ok(Some(Some(Reason::Given(given))));
        }
        let inner = Attempt { variables: attempt.variables.clone(), query: Query::clone(denied) };
        if level > MAX_LEVEL {
            return Ok(None);
        }
        if self.find(world, inner.clone(), &mut Leads::at(level))?.is_some() {
            return Ok(Some(None));
        }
        let unfolds =
            denied.facts.iter().any(|fact| fact.as_call().is_none() && self.risk_of(fact).is_some());
        // Within a negation no split can be asked for, and elsewhere one is cheap.
        if !unfolds && level == 1 {
            return Ok(None);
        }
        let worlds = self.calculus.assume(world, inner)?;
        Ok(self.refute_at_once(worlds, level)?.map(|refutation| Some(Reason::Refuted(refutation))))
    }

    /// Shows by its definition that a call has the result that is asked of it.
    fn settle_call(
        &mut self,
        world: &World,
        attempt: &Attempt,
        call: &Fact,
        is_wanted: bool,
    ) -> Result<Option<Reason>, Halt> {
        let is_primitive = call.as_call().is_some_and(|it| self.theory().as_primitive(it.symbol).is_some());
        if !(is_wanted && self.effort.reads_code && (is_primitive || self.risk_of(call).is_some())) {
            return Ok(None);
        }
        let worlds = self.calculus.contrary(world, attempt.variables.clone(), call)?;
        Ok(self.refute(worlds, None)?.ok().map(Reason::Refuted))
    }

    /// Values to try for a variable of the query that nothing determines.
    fn guesses(&mut self, world: &World, node: &Node) -> Vec<(Move, bool)> {
        let Attempt { variables, query } = &node.attempt;
        let Some(&var) = query.vars.first().filter(|_| node.guesses < MAX_GUESSES) else { return Vec::new() };
        let sort = variables.sort(var);
        let mut known: Vec<Var> = world.facts.iter().flat_map(Fact::free_vars).collect();
        known.sort();
        known.dedup();
        known.retain(|&it| {
            variables.sort(it) == sort && sort.is_complete() && self.calculus.is_real(world, &Expr::Var(it))
        });
        let constructors = self.calculus.constructors(&mut variables.clone(), var).map_or(0, |all| all.len());
        let choices = (known.into_iter().map(Choice::Variable))
            .chain((0..constructors).map(Choice::Constructor))
            .chain((0..3).filter(|_| matches!(sort, Sort::Int(_))).map(Choice::Number));
        let targets =
            query.facts.iter().position(|fact| matches!(fact, Fact::Related(..)) && fact.mentions(var));
        targets
            .map(Move::Equate)
            .into_iter()
            .chain(choices.map(|it| Move::Choose(var, it)))
            .map(|it| (it, false))
            .collect()
    }
}

/// The atoms of the world that one of the query may be, with their places.
pub fn known<'w>(
    world: &'w World,
    attempt: &'w Attempt,
    wanted: &'w Atom,
) -> impl Iterator<Item = (usize, &'w Atom)> {
    let compared =
        if matches!(wanted.symbol, Symbol::Step | Symbol::Predicate(_)) { 1 } else { wanted.inputs().len() };
    let atoms = world.facts.iter().enumerate().filter_map(|(at, fact)| Some((at, fact.as_atom()?)));
    atoms.filter(move |(_, other)| {
        other.symbol == wanted.symbol
            && (0..compared).all(|at| wanted.args[at] == other.args[at] || attempt.is_open(&wanted.args[at]))
            && (wanted.is_call() || !clash(&wanted.args, &other.args))
    })
}

/// Whether an argument of a call is a part of some value of the world, which a split has yet to take apart.
fn awaits_equation(attempt: &Attempt, call: &Atom) -> bool {
    attempt.query.facts.iter().any(|fact| {
        matches!(fact, Fact::Equal(Expr::Var(_), Expr::App(..)))
            && attempt.own(fact).into_iter().any(|var| call.inputs().iter().any(|it| it.mentions(var)))
    })
}

/// The fact of the world that denies this very query.
pub fn denial_of(world: &World, attempt: &Attempt, query: &Query) -> Option<usize> {
    world
        .facts
        .iter()
        .position(|fact| fact.as_denial().is_some_and(|denied| denied.same_as(query, &attempt.variables)))
}

/// Whether an equation that is left is denied by the world, or by another.
fn has_false_equation(world: &World, attempt: &Attempt) -> bool {
    let facts = &attempt.query.facts;
    facts.iter().enumerate().any(|(at, fact)| {
        let Fact::Equal(a, b) = fact else { return false };
        let excludes = |other: &Fact| {
            matches!(other, Fact::Equal(c, d) if a == c && clash(std::slice::from_ref(b), std::slice::from_ref(d)))
        };
        facts[..at].iter().any(excludes)
            || denial_of(world, attempt, &Query::new(attempt.own(fact), vec![fact.clone()])).is_some()
    })
}
