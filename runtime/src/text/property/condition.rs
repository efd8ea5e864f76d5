//! A formula that one state and its own steps decide, for a run to test on its way.

use super::{Atom, Claim, FALSE, Modality, Property, Start};
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::graph::game::Player;
use crate::process::Process;
use crate::text::program::Program;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct Condition<P: Process> {
    property: Property<P>,
    /// By pattern of stores, whether one has matched it.
    is_matched: Vec<AtomicBool>,
    /// The same for actions.
    is_met: Vec<AtomicBool>,
}

impl<P: Process> Program<P> {
    pub(crate) fn condition(&self, text: &str) -> Result<Condition<P>> {
        let property = self.property(text)?;
        let is_local = |(place, node): (u32, &super::Node)| match &node.claim {
            Claim::Choice(parts) => parts.iter().all(|&part| part < place),
            Claim::Step(_, then) => *then <= FALSE,
            Claim::Atom(_) => true,
        };
        if !(0..).zip(&property.nodes).all(is_local) {
            let message = "a condition is about one state: it may have predicates, `store(…)`, `<A>true` and `[A]false`, \
                           but no paths and no fixed points";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        // A store that the formula goes to is matched against none.
        let is_given = |pattern| property.given.iter().any(|store| property.matches_store(pattern, store));
        let is_matched = (0..property.stores.len()).map(|it| is_given(it).into()).collect();
        Ok(Condition { is_matched, is_met: property.labels.iter().map(|_| false.into()).collect(), property })
    }
}

/// Threads share the flag, so it is written only once.
fn note(flag: &AtomicBool, matches: bool) -> bool {
    if matches && !flag.load(Ordering::Relaxed) {
        flag.store(true, Ordering::Relaxed);
    }
    matches
}

impl<P: Process> Condition<P> {
    pub fn holds(&self, term: &P, store: &P::Store) -> Result<bool> {
        let mut truths: Vec<bool> = Vec::new();
        for node in &self.property.nodes {
            let wanted = node.owner == Player::Even;
            let owner_wins = match &node.claim {
                Claim::Choice(parts) => parts.iter().any(|&part| truths[part as usize] == wanted),
                Claim::Step(step, then) => truths[*then as usize] == wanted && self.can(step, term, store)?,
                Claim::Atom(Atom { start, predicate }) => match (self.store_at(*start, store)?, predicate) {
                    (Some(store), Some(index)) => term.holds(P::predicates()[*index], store)?,
                    (store, _) => store.is_some(),
                },
            };
            truths.push(owner_wins == wanted);
        }
        Ok(truths[self.property.root as usize])
    }

    fn can(&self, Modality { start, actions, after }: &Modality, term: &P, store: &P::Store) -> Result<bool> {
        let Some(store) = self.store_at(*start, store)? else { return Ok(false) };
        Ok(term.steps(store)?.iter().map(|step| &step.label).any(|label| {
            let is_silent = P::is_silent(&label.action) && label.before == label.after;
            let matches = self.property.matching_labels(&label.action);
            self.is_met.iter().zip(&matches).for_each(|(flag, &matches)| _ = note(flag, matches));
            self.property.containing_sets(&matches, is_silent)[*actions]
                && after.is_none_or(|pattern| self.matches(pattern, &label.after))
        }))
    }

    fn store_at<'a>(&'a self, start: Start, own: &'a P::Store) -> Result<Option<&'a P::Store>> {
        match start {
            Start::Here => Ok(Some(own)),
            Start::Matching(pattern) => Ok(self.matches(pattern, own).then_some(own)),
            Start::Given(place) => Ok(Some(&self.property.given[place])),
            Start::Known(pattern) => Err(self.property.unknown_store(pattern)),
        }
    }

    fn matches(&self, pattern: usize, store: &P::Store) -> bool {
        note(&self.is_matched[pattern], self.property.matches_store(pattern, store))
    }

    /// A warning for each pattern that has matched nothing.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let unmatched =
            self.property.stores.iter().zip(&self.is_matched).filter(|(_, is)| !is.load(Ordering::Relaxed));
        let stores = unmatched.map(|((_, span), _)| {
            let message = format!(
                "no store that was looked at matches `{}`",
                brief(self.property.document.slice(*span))
            );
            self.property.document.error(span.start, &message).to_string()
        });
        let unmet = (0..self.is_met.len()).filter(|&at| !self.is_met[at].load(Ordering::Relaxed));
        stores.chain(unmet.map(|at| self.property.unmatched(at, " that was looked at")))
    }
}
