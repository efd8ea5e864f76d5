//! The order in which invariants are tried: alone, together, and with the usual ones.

use super::{FIRST_SEARCH, LAST_SEARCH, SECOND_OPINION, Scheduler, TEMPLATES, usual};
use crate::curry::ClosedInvariant;
use crate::language::Title;
use crate::prove::checker::{Halt, Inductive, Refutation};
use crate::prove::logic::Exclusion;
use crate::prove::refute::{Breach, from_open_case};
use crate::prove::search::{Effort, OpenCase};
use std::rc::Rc;

/// The work of one attempt at a stated invariant, for each rule of the language and at least.
const PER_RULE: u64 = 4000;
const STATED: u64 = 120_000;
/// The work of all attempts at the usual invariants, in multiples of that.
const ALL_USUAL: u64 = 3;
/// An attempt at one of them gets this fraction of it.
const USUAL_SHARE: u64 = 4;

pub enum Finding {
    /// With its number among the checker's exclusions.
    Proved(usize),
    False(Breach),
    /// With the case in which the first induction failed, or else what ended it early.
    Undecided {
        open: Option<Box<OpenCase>>,
        cutoff: Option<Halt>,
    },
    /// The checker did not accept the proof that was found.
    Rejected(Halt),
}

/// Where an exclusion of the checker comes from.
pub struct Origin {
    /// The invariant that it is, or if nobody stated it the claim that it was meant for.
    pub title: Title,
    pub is_stated: bool,
    /// Those that were proved together with it, and its place among them.
    pub group: Rc<[Inductive]>,
    pub member: usize,
    pub proof: Refutation,
}

struct Candidate {
    exclusion: Rc<Exclusion>,
    title: Title,
    is_stated: bool,
    /// That of one attempt.
    work: u64,
    finding: Finding,
}

impl Candidate {
    fn new(exclusion: Exclusion, title: Title, is_stated: bool, work: u64) -> Candidate {
        let finding = Finding::Undecided { open: None, cutoff: None };
        Candidate { exclusion: exclusion.into(), title, is_stated, work, finding }
    }

    fn is_open(&self) -> bool {
        matches!(self.finding, Finding::Undecided { .. })
    }
}

impl Scheduler<'_> {
    pub fn decide_invariants(&mut self, stated: &[&ClosedInvariant]) -> Vec<Finding> {
        let (theory, work) = (self.prover.theory(), self.work_of_induction());
        let candidate = |ClosedInvariant { invariant, .. }: &&ClosedInvariant| {
            Candidate::new(theory.exclusion(invariant), invariant.title(), true, work * invariant.budget)
        };
        let mut candidates: Vec<_> = stated.iter().map(candidate).collect();
        self.alone(&mut candidates, &mut 0);
        self.look_for_breaches(stated, &mut candidates, FIRST_SEARCH);
        self.together(&mut candidates, &mut 0);
        self.look_for_breaches(stated, &mut candidates, LAST_SEARCH);
        let open = stated.iter().zip(&candidates).filter(|(_, candidate)| candidate.is_open());
        if let Some(served) = open.map(|(it, _)| &it.invariant).max_by_key(|invariant| invariant.budget) {
            self.guess_beside(&mut candidates, served.title(), served.budget);
        }
        if self.prover.may_be_contradictory() {
            for (closed, candidate) in stated.iter().zip(&mut candidates).filter(|(_, it)| !it.is_open()) {
                let breach = matches!(candidate.finding, Finding::Proved(_))
                    .then(|| self.refuter.breach(closed, &[], SECOND_OPINION));
                breach.flatten().into_iter().for_each(|breach| candidate.finding = Finding::False(breach));
            }
        }
        candidates.into_iter().take(stated.len()).map(|candidate| candidate.finding).collect()
    }

    /// Tries the usual invariants for the sake of a claim, unless that has been done.
    pub(super) fn guess_invariants(&mut self, served: Title, budget: u64) {
        self.guess_beside(&mut Vec::new(), served, budget);
    }

    fn guess_beside(&mut self, candidates: &mut Vec<Candidate>, served: Title, budget: u64) {
        if std::mem::replace(&mut self.has_guessed, true) {
            return;
        }
        let work = self.work_of_induction() * budget;
        let guess = |exclusion| Candidate::new(exclusion, served.clone(), false, work / USUAL_SHARE);
        candidates.extend(usual::guesses(&self.prover).into_iter().map(guess));
        let mut credit = work * ALL_USUAL;
        self.alone(candidates, &mut credit);
        self.together(candidates, &mut credit);
    }

    fn work_of_induction(&self) -> u64 {
        STATED.max(PER_RULE * self.prover.theory().language.bodies().count() as u64)
    }

    fn look_for_breaches(&mut self, stated: &[&ClosedInvariant], candidates: &mut [Candidate], work: u64) {
        for (closed, candidate) in stated.iter().zip(candidates) {
            let Finding::Undecided { open, .. } = &candidate.finding else { continue };
            self.prover.calculus.budget.left = TEMPLATES * closed.invariant.budget;
            let open = open.as_ref().filter(|_| work > FIRST_SEARCH);
            let templates = open.map_or_else(Vec::new, |open| from_open_case(&mut self.prover, open));
            if let Some(breach) = self.refuter.breach(closed, &templates, work * closed.invariant.budget) {
                candidate.finding = Finding::False(breach);
            }
        }
    }

    /// Each by an induction of its own, for as long as one proof may help another. The usual ones draw on `credit`.
    fn alone(&mut self, candidates: &mut [Candidate], credit: &mut u64) {
        let mut tried = vec![None; candidates.len()];
        let is_due = |at: usize, candidates: &[Candidate], tried: &[Option<usize>], known: usize| {
            // A guess that failed has its second chance among the others.
            candidates[at].is_open() && tried[at].is_none_or(|then| then < known && candidates[at].is_stated)
        };
        loop {
            let due = (0..candidates.len()).filter(|&at| is_due(at, candidates, &tried, self.origins.len()));
            let Some(at) = due.min_by_key(|&at| tried[at]) else { return };
            tried[at] = Some(self.origins.len());
            candidates[at].finding = Finding::Undecided { open: None, cutoff: None };
            for member in self.members(&candidates[at]) {
                let group = Rc::from([member]);
                if let Some(proof) = self.attempt_member(&group, 0, &mut candidates[at], credit) {
                    self.conclude(&group, vec![proof], &[at], candidates);
                    break;
                }
            }
        }
    }

    /// Assumes all the open ones by each of their measures, and gives up those that fail until none does.
    fn together(&mut self, candidates: &mut [Candidate], credit: &mut u64) {
        let open = (0..candidates.len()).filter(|&at| candidates[at].is_open());
        let members = |at: usize| self.members(&candidates[at]).into_iter().map(move |member| (at, member));
        let mut members: Vec<(usize, Inductive)> = open.flat_map(members).collect();
        let mut is_first = true;
        while members.len() > usize::from(std::mem::take(&mut is_first)) {
            let (owners, group): (Vec<_>, Vec<_>) = members.iter().cloned().unzip();
            let group = Rc::from(group);
            let attempt = |(member, &at): (usize, &usize)| {
                self.attempt_member(&group, member, &mut candidates[at], credit)
            };
            let proofs: Vec<_> = owners.iter().enumerate().map(attempt).collect();
            if proofs.iter().all(Option::is_some) {
                self.conclude(&group, proofs.into_iter().flatten().collect(), &owners, candidates);
                return self.alone(candidates, &mut 0);
            }
            members =
                members.into_iter().zip(proofs).filter_map(|(member, proof)| proof.map(|_| member)).collect();
        }
    }

    fn members(&self, candidate: &Candidate) -> Vec<Inductive> {
        let member = |measure| Inductive { exclusion: candidate.exclusion.clone(), measure };
        let measures = self.prover.measures(&candidate.exclusion).into_iter();
        measures.take(if candidate.is_stated { usize::MAX } else { 1 }).map(member).collect()
    }

    /// A proof that reads no code assumes less of it, and other invariants can lead the search astray.
    fn attempt_member(
        &mut self,
        group: &Rc<[Inductive]>,
        member: usize,
        candidate: &mut Candidate,
        credit: &mut u64,
    ) -> Option<Refutation> {
        let fullest = Effort { reads_code: self.reads_code(), is_thorough: true, ..Effort::default() };
        let ignores_invariants = candidate.is_stated && !self.origins.is_empty();
        let mut efforts =
            vec![Effort { reads_code: false, ..fullest }, fullest, Effort { ignores_invariants, ..fullest }];
        efforts.dedup();
        for effort in efforts {
            let granted = if candidate.is_stated { candidate.work } else { candidate.work.min(*credit) };
            (self.prover.effort, self.prover.calculus.budget.left) = (effort, granted);
            let result = self.prover.induct(group, member);
            *credit -= if candidate.is_stated { 0 } else { granted - self.prover.calculus.budget.left };
            match (result, &mut candidate.finding) {
                (Ok(Ok(proof)), _) => return Some(proof),
                (result, Finding::Undecided { open: open @ None, cutoff: cutoff @ None })
                    if effort == fullest =>
                {
                    (*cutoff, *open) =
                        (result.as_ref().err().copied(), result.ok().and_then(Result::err).map(Box::new));
                }
                _ => {}
            }
        }
        None
    }

    /// Has the checker replay the proofs of a group, whose members come from the candidates at these places.
    fn conclude(
        &mut self,
        group: &Rc<[Inductive]>,
        proofs: Vec<Refutation>,
        owners: &[usize],
        all: &mut [Candidate],
    ) {
        // The search has been through every step of the proofs, so the replay ends.
        let checked = self.prover.submit_induction(group, &proofs, u64::MAX);
        for (member, (&at, proof)) in owners.iter().zip(proofs).enumerate() {
            let Candidate { title, is_stated, finding, .. } = &mut all[at];
            self.have_guesses_helped |= self.has_guessed && *is_stated;
            if let Finding::Undecided { .. } = finding {
                *finding = checked.map_or_else(Finding::Rejected, |()| Finding::Proved(self.origins.len()));
            }
            let origin =
                Origin { title: title.clone(), is_stated: *is_stated, group: group.clone(), member, proof };
            self.origins.extend(checked.is_ok().then_some(origin));
        }
    }
}
