//! Steps for people: what moved, by which rule, and what changed in the store.
#![expect(clippy::mutable_key_type, reason = "the caches inside a `Value` play no part in its hash")]

use crate::base::error::{Result, shortened};
use crate::base::stack::grow;
use crate::data::sub::{args, with_args};
use crate::language::Language;
use crate::process::Process;
use crate::rules::Derivation;
use crate::rules::step::{Step, action_text};
use crate::text::{Brackets, Filled, Form, Value};
use clap::builder::styling::{AnsiColor, Style};
use rustc_hash::FxHashMap;
use serde_json::json;

/// About how many characters of a term or a value are shown.
const WIDTH: usize = 48;
/// How many moves, and how many changes, of one step are shown.
const MAX_LISTED: usize = 8;

/// One step, less all that stays as it was.
pub struct Changes {
    /// Absent in a language without labels.
    action: Option<String>,
    moves: Vec<Move>,
    store: Vec<Change>,
}

/// A leaf of the proof of a step.
#[derive(Clone, PartialEq, Eq, Hash, serde::Serialize)]
pub struct Move {
    /// The call whose body the part is in.
    call: Option<String>,
    rule: &'static str,
    source: String,
    target: String,
}

#[derive(Clone, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(tag = "kind", content = "text", rename_all = "snake_case")]
pub enum Change {
    Added(String),
    Removed(String),
    Replaced(String),
}

impl Changes {
    /// Those of a step of `source`.
    pub fn of<P: Process>(source: &P, step: &Step<P>) -> Result<Changes> {
        Ok(Changes::proved_by(proof_of(&source.derivations(&step.label.before)?, step), step))
    }

    pub fn proved_by<P: Process>(proof: Option<&Derivation<P>>, Step { label, .. }: &Step<P>) -> Changes {
        let store = store_changes::<P>(&label.before, &label.after);
        let action =
            P::Language::INFO.has_label.then(|| shortened(action_text::<P>(&label.action, ""), WIDTH));
        Changes { action, moves: proof.map(leaves).unwrap_or_default(), store }
    }

    pub fn text(&self, has_colour: bool) -> String {
        let paint = |style: Style, text: &str| {
            if has_colour { format!("{style}{text}{style:#}") } else { text.into() }
        };
        let moves = self.moves.iter().map(|Move { call, rule, source, target }| {
            let place = call.as_ref().map(|call| format!(" in {call}")).unwrap_or_default();
            format!("{source} --> {target}  {}", paint(Style::new().dimmed(), &format!("[{rule}{place}]")))
        });
        let changes = self.store.iter().map(|change| {
            let colour = match change {
                Change::Added(_) => AnsiColor::Green,
                Change::Removed(_) => AnsiColor::Red,
                Change::Replaced(_) => AnsiColor::Yellow,
            };
            paint(colour.on_default(), &change.text())
        });
        let action = self.action.as_ref().map(|action| paint(AnsiColor::Cyan.on_default().bold(), action));
        let columns = [action.unwrap_or_default(), listed(moves, "  and  "), listed(changes, ", ")];
        columns.into_iter().filter(|column| !column.is_empty()).collect::<Vec<_>>().join("  ")
    }

    /// Adds its keys to the object for the step.
    pub fn add_to(&self, step: &mut serde_json::Value) {
        step["moves"] = json!(self.moves);
        step["changes"] = self.store.iter().map(Change::text).collect();
    }
}

/// The proof of a step, among those of its source. In a trace modulo laws the target of the step has been simplified.
pub fn proof_of<'a, P: Process>(proofs: &'a [Derivation<P>], step: &Step<P>) -> Option<&'a Derivation<P>> {
    let concludes = |proof: &&Derivation<P>, is_target: &dyn Fn(&P) -> bool| {
        proof.step().is_some_and(|it| it.label == step.label && is_target(&it.target))
    };
    let exact = proofs.iter().find(|proof| concludes(proof, &|it| *it == step.target));
    exact.or_else(|| proofs.iter().find(|proof| concludes(proof, &|it| it.simplify() == step.target)))
}

impl Change {
    fn text(&self) -> String {
        match self {
            Change::Added(text) => format!("+ {text}"),
            Change::Removed(text) => format!("- {text}"),
            Change::Replaced(text) => text.clone(),
        }
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = (items.len() > MAX_LISTED).then(|| format!("{} more", items.len() - MAX_LISTED));
    items.take(MAX_LISTED).chain(more).collect::<Vec<_>>().join(separator)
}

/// The inferences that conclude a step and rest on none, from left to right.
pub fn leaves<P: Process>(proof: &Derivation<P>) -> Vec<Move> {
    /// A proof that shares its parts can have more leaves than there is time for.
    const MAX_LEAVES: usize = 1000;
    let (mut pending, mut found) = (vec![(proof, None)], Vec::new());
    while let Some((proof, outer)) = pending.pop().filter(|_| found.len() < MAX_LEAVES) {
        let (call, count) = (P::Language::call(proof.source()).or(outer), pending.len());
        pending.extend(proof.premises().iter().rev().filter(|it| it.step().is_some()).map(|it| (it, call)));
        if let Some(step) = proof.step().filter(|_| pending.len() == count) {
            let [source, target] = [proof.source(), &step.target].map(outline);
            found.push(Move {
                call: call.map(|call| shortened(call, WIDTH)),
                rule: proof.rule(),
                source,
                target,
            });
        }
    }
    found
}

/// A term, or just its operator if it is long.
fn outline<P: Process>(term: &P) -> String {
    let text = shortened(term, WIDTH * 2 / 3);
    if !text.ends_with('…') {
        return text;
    }
    let holes = vec!["…".to_owned(); args(term).count()];
    shortened(Filled(&P::Language::term().show(&with_args(term, [])), &holes), WIDTH)
}

pub fn store_changes<P: Process>(before: &P::Store, after: &P::Store) -> Vec<Change> {
    let mut changes = Vec::new();
    if before != after {
        let [old, new] = [before, after].map(|it| Value::of(&P::Language::store().show(it)));
        compare("", &old, &new, &mut changes);
    }
    changes
}

/// Adds what makes `new` of `old`. `path` says where in the store they are.
fn compare(path: &str, old: &Value, new: &Value, changes: &mut Vec<Change>) {
    let (olds, news, short) = (old.parts(), new.parts(), |value: &Value| shortened(value, WIDTH));
    let at = |text: String| if path.is_empty() { text } else { format!("{path}: {text}") };
    let is_alike = old.form() == new.form() && olds.len() == news.len() && !olds.is_empty();
    match old.form() {
        _ if old == new => {}
        Form::Collection(Brackets::Multiset | Brackets::Set) => {
            changes.extend(lacking(olds, news).map(|it| Change::Removed(at(short(it)))));
            changes.extend(lacking(news, olds).map(|it| Change::Added(at(short(it)))));
        }
        Form::Collection(Brackets::Map) => {
            let place = |key| if path.is_empty() { short(key) } else { format!("{path}[{}]", short(key)) };
            let mut earlier: FxHashMap<_, _> = olds.chunks(2).map(|entry| (&entry[0], &entry[1])).collect();
            for entry in news.chunks(2) {
                match earlier.remove(&entry[0]) {
                    Some(value) => grow(|| compare(&place(&entry[0]), value, &entry[1], changes)),
                    None => {
                        changes.push(Change::Added(format!("{}: {}", place(&entry[0]), short(&entry[1]))))
                    }
                }
            }
            let gone = olds.chunks(2).filter(|entry| earlier.contains_key(&entry[0]));
            changes.extend(
                gone.map(|entry| Change::Removed(format!("{}: {}", place(&entry[0]), short(&entry[1])))),
            );
        }
        Form::Collection(_) | Form::Variant(_) if is_alike && path.len() < WIDTH => {
            for (index, (old_part, new_part)) in olds.iter().zip(news).enumerate() {
                let place = match old.form() {
                    Form::Collection(Brackets::List) => format!("{path}[{index}]"),
                    _ if olds.len() == 1 => path.into(),
                    _ => format!("{path}.{index}"),
                };
                grow(|| compare(&place, old_part, new_part, changes));
            }
        }
        _ => changes.push(Change::Replaced(at(format!("{} -> {}", short(old), short(new))))),
    }
}

/// The values that are left once each of the `others` has taken one that is equal to it.
fn lacking<'a>(values: &'a [Value], others: &'a [Value]) -> impl Iterator<Item = &'a Value> {
    let mut counts = FxHashMap::<_, usize>::default();
    others.iter().for_each(|it| *counts.entry(it).or_default() += 1);
    values
        .iter()
        .filter(move |it| counts.get_mut(it).filter(|count| **count > 0).map(|count| *count -= 1).is_none())
}
