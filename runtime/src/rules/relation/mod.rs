//! Relations: judgements that rules define, as the least ones that those rules allow.

mod fixpoint;
mod proof;
mod solver;

pub use proof::ProofTree;
pub(crate) use proof::write_line;
pub use solver::{Answer, Question, Solver};

use crate::base::error::Result;
use crate::base::memory::Tab;
use crate::process::{Data, Process};
use crate::rules::Refusal;

/// The compiled rules of one relation.
#[doc(hidden)]
pub trait Relation<P: Process>: Sized + 'static {
    /// The inputs, as nested pairs.
    type Input: Data;
    type Output: Data;
    /// Its place among the relations of the language.
    const NUMBER: usize;
    const RULES: &'static [RelationRule];

    /// Applies each rule, and tells the solver what it concludes.
    fn derive(solver: &Solver<'_, P>, question: &Question<Self::Input, Self::Output>) -> Result<()>;
    /// `name(inputs)`, and the output if it is given and the relation has one.
    fn show(input: &Self::Input, output: Option<&Self::Output>) -> String;
}

#[doc(hidden)]
pub struct RelationRule {
    pub name: &'static str,
    /// What fails if the rule passes exactly this many of its stages.
    pub stages: &'static [&'static str],
}

/// The outputs for these inputs, sorted.
pub fn outputs<P: Process, R: Relation<P>>(input: R::Input) -> Result<Vec<R::Output>> {
    let answers = Solver::new(Tab::default(), false).complete::<R>(input)?;
    Ok(answers.iter().map(|answer| R::Output::clone(&answer.output)).collect())
}

/// A proof for each of the [`outputs`].
pub fn proofs<P: Process, R: Relation<P>>(input: R::Input) -> Result<Vec<ProofTree>> {
    let solver = Solver::new(Tab::default(), true);
    Ok(solver.complete::<R>(input)?.iter().filter_map(|answer| solver.proof(answer.why)).collect())
}

/// For each rule that gives nothing for these inputs, the premise that fails.
pub fn refusals<P: Process, R: Relation<P>>(input: R::Input) -> Result<Vec<Refusal>> {
    let solver = Solver::new(Tab::default(), true);
    solver.complete::<R>(input)?;
    let refusal =
        |(index, rule): (usize, &RelationRule)| Refusal::of(rule.name, rule.stages, solver.reached(index));
    Ok(R::RULES.iter().enumerate().filter_map(refusal).collect())
}
