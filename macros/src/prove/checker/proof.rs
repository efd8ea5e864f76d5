//! Proof objects.
//!
//! A proof holds only choices: which fact, which clause, which case. The checker computes every statement from the
//! rules and the law, so none can be ill-typed or made up. Facts are named by their places in their lists.

use crate::language::{Expr, Integer, Var};
use crate::prove::logic::Level;

/// That each of some goals holds.
#[derive(Clone)]
pub enum Proof {
    /// The sides of the one goal are linked under its conditions.
    Link(Link),
    /// The goals may assume each other after a step.
    Together(Vec<Matching>),
}

/// For each observation and then each side of a goal: the side has it and the other has no answer, which cannot be.
pub type Matching = Vec<Refutation>;

/// That some worlds are impossible. Each inference is about the last world that is still open.
pub type Refutation = Vec<Inference>;

#[derive(Clone)]
pub enum Inference {
    /// Replaces the world by cases.
    Split(Split),
    /// What this fact denies is true.
    Contradict { denial: usize, witness: Witness },
    /// These inequalities add up to a false one.
    Sum(Vec<Summand>),
}

#[derive(Clone)]
pub enum Split {
    /// By the clause that gives this atom.
    Unfold(usize),
    /// By the constructor of a variable.
    Cases(Var),
    /// By whether the fact is true.
    Decide(Place),
    /// One case, in which the call has some result.
    Define(Place),
    /// Less, equal or greater.
    Compare(Integer, [Expr; 2]),
    /// An exclusion holds of some values.
    Recall(Recall),
}

#[derive(Clone)]
pub struct Recall {
    pub of: Recalled,
    /// They narrow the query that it has a counterexample.
    pub moves: Vec<(Move, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Recalled {
    Proved(usize),
    /// Of the current induction. `smaller` is a fact of the world, or one of the proper parts of the term.
    Hypothesis {
        number: usize,
        smaller: usize,
    },
}

/// A fact that is left of a denied query after some moves.
#[derive(Clone)]
pub struct Place {
    pub denial: usize,
    pub moves: Vec<(Move, usize)>,
    pub fact: usize,
}

/// That a query is true in a world.
#[derive(Clone, Default)]
pub struct Witness {
    /// Each narrows the query, and says with which of the solved forms to go on.
    pub moves: Vec<(Move, usize)>,
    /// One for each fact that is left.
    pub reasons: Vec<Reason>,
}

#[derive(Clone)]
pub enum Move {
    /// Changes nothing but to solve.
    Solve,
    /// An atom of the query is this one of the world.
    Known { fact: usize, known: usize },
    /// An atom of the query follows by this clause of its symbol.
    Rule { fact: usize, clause: usize },
    /// A variable of the query has this value.
    Choose(Var, Choice),
    /// The two targets of this fact are the same term.
    Equate(usize),
}

#[derive(Clone)]
pub enum Choice {
    Constructor(usize),
    Number(i128),
    /// One of the world.
    Variable(Var),
}

#[derive(Clone)]
pub enum Reason {
    /// It is this fact of the world.
    Given(usize),
    /// Its contrary is impossible.
    Refuted(Refutation),
    Linked(Link),
}

/// That two terms are related.
#[derive(Clone)]
pub enum Link {
    Same,
    /// They are an instance of a goal, and meet its conditions.
    Instance {
        of: Citation,
        witness: Witness,
    },
    /// They have the same operator and data. There is a link for each process argument.
    Inside(Vec<Link>),
    /// They are linked after these changes to each.
    Rewritten([Vec<Rewrite>; 2], Box<Link>),
    Lemma(Lemma),
}

/// A new goal, of which the two terms are an instance.
#[derive(Clone, Default)]
pub struct Lemma {
    /// The subterms that become variables.
    pub generalised: Vec<Expr>,
    /// The facts of the world that it keeps.
    pub conditions: Vec<usize>,
    pub level: Level,
    /// See `Goal::waits`.
    pub waits: usize,
    pub matching: Matching,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Citation {
    pub source: Source,
    /// It is read from right to left.
    pub is_flipped: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Theorem(usize),
    /// A goal of the current proof, by the order in which they were opened.
    Hypothesis(usize),
}

#[derive(Clone)]
pub struct Rewrite {
    /// The fields that lead to the subterm.
    pub path: Vec<usize>,
    pub change: Change,
}

#[derive(Clone)]
pub enum Change {
    /// By a goal without conditions.
    By(Citation),
    /// Nests the operands of an associative operator to the left, in this order.
    Regroup(Vec<usize>),
}

/// A multiple of one of the inequalities that a fact stands for.
#[derive(Clone)]
pub struct Summand {
    pub fact: usize,
    pub inequality: usize,
    pub times: i128,
}
