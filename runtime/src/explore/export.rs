//! State spaces in the formats of other tools.

use super::{Lts, Transition};
use crate::Process;
use crate::error::{Error, ErrorKind, Result, brief};
use crate::private::Language;
use crate::step::{action_text, curried_text};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

/// What an exported transition is labelled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Labels {
    /// Its action alone, or `step` in a language without labels.
    Actions,
    /// Its store before, its action and its store after.
    Curried,
}

/// An action, and the stores around it if they are shown.
type Observed<'a, P> = (&'a <P as Process>::Label, Option<[&'a <P as Process>::Store; 2]>);

/// Gives each distinct label a text of its own, even if two of them print alike.
struct Namer<'a, P: Process> {
    labels: Labels,
    escape: fn(&str) -> String,
    texts: FxHashMap<Observed<'a, P>, String>,
    taken: FxHashSet<String>,
    clashes: usize,
}

impl<'a, P: Process> Namer<'a, P> {
    fn new(labels: Labels, escape: fn(&str) -> String, reserved: &[String]) -> Self {
        Namer {
            labels,
            escape,
            texts: FxHashMap::default(),
            taken: reserved.iter().cloned().collect(),
            clashes: 1,
        }
    }

    fn text(&mut self, transition: &Transition<'a, P>) -> &str {
        let has_stores = self.labels == Labels::Curried && P::Language::INFO.has_store;
        let stores = has_stores.then(|| [transition.source.store(), transition.target.store()]);
        self.texts.entry((transition.action, stores)).or_insert_with(|| {
            let plain = (self.escape)(&match stores {
                Some([before, after]) => curried_text::<P>(before, transition.action, after),
                None => action_text::<P>(transition.action, "step"),
            });
            let mut text = plain.clone();
            while !self.taken.insert(text.clone()) {
                self.clashes += 1;
                text = format!("{plain} #{}", self.clashes);
            }
            text
        })
    }
}

/// The format has no escapes, so a double quote becomes a single one and other awkward bytes `%XX`.
fn escape_aut(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' => "'".to_owned(),
        _ if letter.is_control() || matches!(letter, '\\' | '%' | '\u{2028}' | '\u{2029}') => {
            letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect()
        }
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

fn escape_dot(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '&' => "&amp;".to_owned(),
        _ if letter.is_control() => letter.escape_default().to_string().replace('\\', "\\\\"),
        _ => letter.to_string(),
    };
    text.chars().map(escape).collect()
}

fn failed(error: io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}

impl<P: Process> Lts<P> {
    /// Writes the Aldebaran format, which mCRL2, CADP and merc read.
    ///
    /// A predicate that holds of a state becomes a loop labelled `holds_done`, and the header counts it.
    /// In labels `"` becomes `'`, and `\`, `%` and control characters become `%XX`. If two different
    /// labels would read alike, the later gets ` #n` appended.
    pub fn write_aut(&self, out: impl Write, labels: Labels) -> Result<(), Error> {
        let name = |predicate: &P::Predicate| format!("holds_{predicate}");
        let mut loops = Vec::new();
        for state in self.states() {
            loops.extend(state.predicates()?.into_iter().map(|predicate| (state.number(), predicate)));
        }
        let mut namer = Namer::new(labels, escape_aut, &P::predicates().iter().map(name).collect::<Vec<_>>());
        let mut out = BufWriter::new(out);
        writeln!(out, "des (0, {}, {})", self.transition_count() + loops.len(), self.state_count())
            .map_err(failed)?;
        for transition in self.transitions() {
            writeln!(
                out,
                "({},\"{}\",{})",
                transition.source.number(),
                namer.text(&transition),
                transition.target.number()
            )
            .map_err(failed)?;
        }
        loops
            .iter()
            .try_for_each(|(state, predicate)| writeln!(out, "({state},\"{}\",{state})", name(predicate)))
            .map_err(failed)?;
        out.flush().map_err(failed)
    }

    /// Writes a Graphviz graph. A state shows the start of its term, its store and its predicates. The
    /// initial state is bold, one with a predicate has a double border, and a deadlock is red.
    pub fn write_dot(&self, out: impl Write, labels: Labels) -> Result<(), Error> {
        let info = P::Language::INFO;
        let mut out = BufWriter::new(out);
        let font = "fontname=\"Helvetica\", fontsize=11";
        writeln!(out, "digraph {{\n  node [shape=box, style=rounded, {font}];\n  edge [{font}];")
            .map_err(failed)?;
        for state in self.states() {
            let predicates = state.predicates()?;
            let store = info.has_store.then(|| brief(P::display_store(state.store())));
            let lines = [brief(state.term())]
                .into_iter()
                .chain(store)
                .chain(predicates.iter().map(ToString::to_string));
            let text = lines.map(|line| escape_dot(&line)).collect::<Vec<_>>().join("\\n");
            let marks = [
                (state.number() == 0, ", penwidth=2"),
                (!predicates.is_empty(), ", peripheries=2"),
                (predicates.is_empty() && state.transitions().len() == 0, ", color=red, fontcolor=red"),
            ];
            let marks: String =
                marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect();
            writeln!(out, "  {} [label=\"{text}\"{marks}];", state.number()).map_err(failed)?;
        }
        let mut namer = Namer::new(labels, escape_dot, &[]);
        for transition in self.transitions() {
            let text = if info.has_label || labels == Labels::Curried { namer.text(&transition) } else { "" };
            writeln!(
                out,
                "  {} -> {} [label=\"{text}\"];",
                transition.source.number(),
                transition.target.number()
            )
            .map_err(failed)?;
        }
        writeln!(out, "}}").and_then(|()| out.flush()).map_err(failed)
    }

    /// [`write_aut`](Self::write_aut) to a file. If it fails, an existing file stays as it was.
    pub fn save_aut(&self, path: impl AsRef<Path>, labels: Labels) -> Result<(), Error> {
        save(path.as_ref(), |file| self.write_aut(file, labels))
    }

    /// [`write_dot`](Self::write_dot) to a file. If it fails, an existing file stays as it was.
    pub fn save_dot(&self, path: impl AsRef<Path>, labels: Labels) -> Result<(), Error> {
        save(path.as_ref(), |file| self.write_dot(file, labels))
    }
}

/// Writes beside the file and then renames. A link is followed, and a device or a pipe is written to directly.
fn save(path: &Path, write: impl FnOnce(&File) -> Result<()>) -> Result<()> {
    static SAVES: AtomicU64 = AtomicU64::new(0);
    let attempt = || {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|it| !it.is_file()) {
            return write(&File::create(path).map_err(failed)?);
        }
        if existing.is_some() {
            // A rename would replace a file that its owner has made read-only.
            File::options().write(true).open(path).map_err(failed)?;
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let partial = target.with_file_name(format!(
            ".tss-{}-{}.part",
            std::process::id(),
            SAVES.fetch_add(1, Ordering::Relaxed)
        ));
        let file = File::create_new(&partial).map_err(failed)?;
        let finish = || {
            existing.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
            file.sync_all()?;
            fs::rename(&partial, &target)
        };
        write(&file).and_then(|()| finish().map_err(failed)).inspect_err(|_| _ = fs::remove_file(&partial))
    };
    attempt().map_err(|error| error.within(&format!("cannot write {}: ", path.display()), ""))
}
