//! What a page knows. `web/atlas.js` reads it. Whatever repeats is kept once, in a table, and named by its place there.

use crate::cli::changes::{Change, Move};
use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};
use std::hash::Hash;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Atlas {
    pub about: String,
    /// What the page leaves out, or shows otherwise than one might think.
    pub notes: Vec<String>,
    pub has_store: bool,
    pub has_label: bool,
    pub runs: Vec<Run>,
    pub states: Vec<State>,
    pub steps: Vec<Step>,
    pub texts: Table<String>,
    pub moves: Table<Vec<Move>>,
    pub changes: Table<Vec<Change>>,
    pub proofs: Table<Inference>,
}

#[derive(Serialize)]
pub struct Run {
    pub name: String,
    /// The state that it starts from.
    pub start: u32,
    /// How many of its steps come before that state, and are not on the page.
    pub skipped: usize,
    pub steps: Vec<u32>,
    /// The clock after each of those. It is empty unless the run is in time.
    pub times: Vec<f64>,
    /// The place in `steps` from which they repeat for ever.
    pub cycle: Option<usize>,
}

#[derive(Default, Serialize)]
pub struct State {
    pub term: u32,
    pub store: u32,
    /// Whether all its steps are on the page.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub whole: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub predicates: Vec<u32>,
    /// What holds up a deadlock.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub obstacles: Vec<u32>,
    /// Why steps are missing, unless the page had no room left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<u32>,
}

#[derive(Serialize)]
pub struct Step {
    pub from: u32,
    pub to: u32,
    /// Absent where the store was changed from outside.
    pub action: Option<u32>,
    pub changes: u32,
    pub moves: u32,
    pub proof: Option<u32>,
}

/// The text of a rule's name, those of the parts of its conclusion, and its premises. There are many, so it is a JSON array.
///
/// A step has five parts: term, store, action, target and store after. A predicate has its name, the term and the store,
/// and a judgement is one text.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct Inference(pub u32, pub Vec<u32>, pub Vec<u32>);

/// Distinct values, in the order in which they first came.
pub struct Table<T>(FxHashMap<T, u32>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(FxHashMap::default())
    }
}

impl<T: Hash + Eq> Table<T> {
    /// The place of a value. If that is new, its `weight` is added to `bytes`.
    pub fn place(&mut self, value: T, bytes: &mut usize) -> u32 {
        let next = self.0.len() as u32;
        *self.0.entry(value).or_insert_with_key(|value| {
            *bytes += crate::base::memory::weight(value);
            next
        })
    }
}

impl<T: Serialize> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|(_, place)| **place);
        to.collect_seq(entries.into_iter().map(|(value, _)| value))
    }
}
