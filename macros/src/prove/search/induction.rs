//! Looks for proofs of exclusions, case by case.

use super::Prover;
use crate::language::{Expr, Sort, VariantId};
use crate::prove::checker::{Halt, Inductive, Inference, Measure, Refutation, Split, World};
use crate::prove::logic::{Exclusion, Fact, Height};
use std::rc::Rc;

/// The first split of an induction that a world comes from.
#[derive(Clone, Copy)]
pub enum Case {
    Only,
    Rule(usize),
    Constructor(VariantId),
}

impl Case {
    pub fn rule(self) -> Option<usize> {
        if let Case::Rule(rule) = self { Some(rule) } else { None }
    }
}

/// A case that was not seen to be impossible.
pub struct OpenCase {
    pub member: Inductive,
    pub case: Case,
    /// Its notes are the subject.
    pub world: World,
}

impl Prover<'_> {
    /// What an induction could be on: the derivation of each atom, and then each term.
    pub fn measures(&self, exclusion: &Exclusion) -> Vec<Measure> {
        let signature = &self.theory().language.signature;
        let atoms = exclusion.facts.iter().filter_map(Fact::as_derived);
        let is_found =
            |var| atoms.clone().any(|it| it.args[it.inputs().len()..].iter().any(|out| out.mentions(var)));
        let recurses = |sort: &Sort| match sort {
            _ if self.theory().inhabited.needs(sort).is_none() => false,
            Sort::Enum(_) => signature.is_infinite(sort),
            other => *other == Sort::Process,
        };
        let terms = exclusion
            .subject
            .iter()
            .filter(|&&var| recurses(exclusion.variables.sort(var)) && !is_found(var));
        let derived = (0..exclusion.facts.len()).filter(|&at| exclusion.facts[at].as_derived().is_some());
        let measures: Vec<_> =
            derived.map(Measure::Derivation).chain(terms.copied().map(Measure::Size)).collect();
        if measures.is_empty() { vec![Measure::None] } else { measures }
    }

    /// Refutes a least counterexample to one member of a group.
    pub fn induct(
        &mut self,
        group: &Rc<[Inductive]>,
        member: usize,
    ) -> Result<Result<Refutation, OpenCase>, Halt> {
        self.start(0);
        let mut refutation = Vec::new();
        for world in self.calculus.least(group, member, &[])?.into_iter().rev() {
            let (split, cases) = self.first_split(world)?;
            refutation.extend(split.map(Inference::Split));
            for (case, world) in cases.into_iter().rev() {
                match self.refute(vec![world], None)? {
                    Ok(rest) => refutation.extend(rest),
                    Err(gap) => {
                        return Ok(Err(OpenCase { member: group[member].clone(), case, world: gap.world }));
                    }
                }
            }
        }
        Ok(Ok(refutation))
    }

    #[allow(clippy::type_complexity, reason = "it is a split and its cases")]
    fn first_split(&mut self, world: World) -> Result<(Option<Split>, Vec<(Case, World)>), Halt> {
        let is_measure = |fact: &Fact| fact.as_atom().is_some_and(|atom| atom.height == Height::Same);
        if let Some(at) = world.facts.iter().position(is_measure) {
            let cases = self.calculus.unfold(&world, at)?.into_iter();
            let cases = cases.map(|(rule, world)| (rule.map_or(Case::Only, Case::Rule), world));
            return Ok((Some(Split::Unfold(at)), cases.collect()));
        }
        let Some(Expr::Var(var)) = world.induction.term else { return Ok((None, vec![(Case::Only, world)])) };
        let case = |world: World| {
            let head = world.induction.term.as_ref().and_then(Expr::as_variant);
            (head.map_or(Case::Only, |(id, _)| Case::Constructor(id)), world)
        };
        Ok((
            Some(Split::Cases(var)),
            self.calculus.split(&world, &Split::Cases(var))?.into_iter().map(case).collect(),
        ))
    }

    /// Has the checker replay the proofs of a group, within so much `work`. Later proofs may then use it.
    pub fn submit_induction(
        &mut self,
        group: &Rc<[Inductive]>,
        proofs: &[Refutation],
        work: u64,
    ) -> Result<(), Halt> {
        self.checker.check_induction(group, proofs, work)?;
        self.calculus.exclusions.extend(group.iter().map(|member| member.exclusion.clone()));
        Ok(())
    }
}
