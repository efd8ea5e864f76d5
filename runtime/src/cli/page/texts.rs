//! Terms, stores, actions and proofs as entries of an atlas.

use super::atlas::{Atlas, Inference};
use crate::base::error::shortened;
use crate::base::stack::grow;
use crate::cli::changes::store_changes;
use crate::data::Sub;
use crate::explore::space::Space;
use crate::process::Process;
use crate::rules::Derivation;
use crate::rules::relation::ProofTree;
use rustc_hash::FxHashMap;
use std::fmt::Display;

/// About the most bytes of one text.
pub const MAX_TEXT: usize = 4000;
/// The most inferences of one proof, counted as a tree.
const MAX_INFERENCES: usize = 2000;

pub struct Texts<P: Process> {
    pub atlas: Atlas,
    /// It numbers terms and stores, and knows what they take.
    pub space: Space<P>,
    /// About the size of the atlas.
    pub bytes: usize,
    /// How many times a text was longer than the limit.
    pub cuts: usize,
    /// By the number of a term or a store, the place of its text.
    terms: FxHashMap<u32, u32>,
    stores: FxHashMap<u32, u32>,
    /// By the numbers of two stores, the place of what makes the second of the first.
    changes: FxHashMap<[u32; 2], u32>,
}

impl<P: Process> Texts<P> {
    pub fn new(atlas: Atlas) -> Self {
        let (terms, stores, changes) = Default::default();
        Texts { atlas, space: Space::for_runs(), bytes: 0, cuts: 0, terms, stores, changes }
    }

    pub fn text(&mut self, value: impl Display) -> u32 {
        let text = shortened(value, MAX_TEXT);
        self.cuts += usize::from(text.len() > MAX_TEXT);
        self.atlas.texts.place(text, &mut self.bytes)
    }

    pub fn term_number(&self, term: &P) -> u32 {
        self.space.component_id(&Sub::from(term.clone()))
    }

    pub fn term(&mut self, term: &P) -> u32 {
        let number = self.term_number(term);
        self.terms.get(&number).copied().unwrap_or_else(|| {
            let place = self.text(term);
            *self.terms.entry(number).or_insert(place)
        })
    }

    pub fn store(&mut self, store: &P::Store) -> u32 {
        let number = self.space.store_id(store);
        self.stores.get(&number).copied().unwrap_or_else(|| {
            let place = self.text(P::display_store(store));
            *self.stores.entry(number).or_insert(place)
        })
    }

    pub fn changes(&mut self, stores: [u32; 2]) -> u32 {
        *self.changes.entry(stores).or_insert_with(|| {
            let [before, after] = stores.map(|number| self.space.store_by_number(number));
            self.atlas.changes.place(store_changes::<P>(before, after), &mut self.bytes)
        })
    }

    /// `None` if it is too large.
    pub fn proof(&mut self, proof: &Derivation<P>) -> Option<u32> {
        self.derivation(proof, &mut { MAX_INFERENCES })
    }

    fn derivation(&mut self, proof: &Derivation<P>, room: &mut usize) -> Option<u32> {
        *room = room.checked_sub(1)?;
        let mut premises: Vec<_> =
            proof.judgements().iter().map(|it| self.judgement(it, room)).collect::<Option<_>>()?;
        for premise in proof.premises() {
            premises.push(grow(|| self.derivation(premise, room))?);
        }
        let mut parts: Vec<_> = proof.predicate().map(|it| self.text(it)).into_iter().collect();
        parts.extend([self.term(proof.source()), self.store(proof.store())]);
        if let Some(step) = proof.step() {
            let action = self.text(P::display_label(&step.label.action));
            parts.extend([action, self.term(&step.target), self.store(&step.label.after)]);
        }
        Some(self.inference(proof.rule(), parts, premises))
    }

    fn judgement(&mut self, proof: &ProofTree, room: &mut usize) -> Option<u32> {
        *room = room.checked_sub(1)?;
        let premises =
            proof.premises().iter().map(|it| grow(|| self.judgement(it, room))).collect::<Option<_>>()?;
        let parts = vec![self.text(proof.conclusion())];
        Some(self.inference(proof.rule(), parts, premises))
    }

    fn inference(&mut self, rule: &str, parts: Vec<u32>, premises: Vec<u32>) -> u32 {
        let inference = Inference(self.text(rule), parts, premises);
        self.atlas.proofs.place(inference, &mut self.bytes)
    }
}
