//! State spaces in the formats of other tools.

use super::escape::{AUT, DOT, Spelling};
use super::{Lts, Transition};
use crate::base::error::{Error, Result, brief, failed};
use crate::base::files::save;
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::{action_text, curried_text};
use rustc_hash::{FxHashMap, FxHashSet};
use std::io::{BufWriter, Write};
use std::path::Path;

/// What an exported transition is labelled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Labels {
    /// Its action alone, or `step` in a language without labels.
    Actions,
    /// Its store before, its action and its store after.
    Curried,
    /// Its action, and in the Aldebaran format each state has a loop labelled with its store, as in
    /// `store([lock])`. Strong bisimilarity on the file is then that of [`Lts::minimize`].
    Stores,
}

/// The tool that an Aldebaran file is for. They differ in how the silent action is spelt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AutReader {
    /// `tau`
    #[default]
    Mcrl2,
    /// `i`
    Cadp,
    /// `i`
    Merc,
}

/// What a label stands for.
#[derive(PartialEq, Eq, Hash)]
enum Observed<'a, P: Process> {
    Action(&'a P::Label),
    Curried(&'a P::Store, &'a P::Label, &'a P::Store),
    Predicate(P::Predicate),
    Store(&'a P::Store),
}

/// Gives each distinct label a text of its own, even if two of them print alike.
struct Namer<'a, P: Process> {
    labels: Labels,
    spelling: Spelling,
    texts: FxHashMap<Observed<'a, P>, String>,
    taken: FxHashSet<String>,
    clashes: usize,
}

impl<'a, P: Process> Namer<'a, P> {
    fn new(labels: Labels, spelling: Spelling) -> Self {
        Namer { labels, spelling, texts: FxHashMap::default(), taken: FxHashSet::default(), clashes: 1 }
    }

    fn transition(&mut self, &Transition { source, action, target, .. }: &Transition<'a, P>) -> &str {
        let has_stores = self.labels == Labels::Curried && P::Language::INFO.has_store;
        self.text(if has_stores {
            Observed::Curried(source.store(), action, target.store())
        } else {
            Observed::Action(action)
        })
    }

    fn text(&mut self, observed: Observed<'a, P>) -> &str {
        self.texts.entry(observed).or_insert_with_key(|observed| {
            let plain = self.spelling.spell(&match *observed {
                Observed::Action(action) => action_text::<P>(action, "step"),
                Observed::Curried(before, action, after) => curried_text::<P>(before, action, after),
                Observed::Predicate(predicate) => format!("holds_{predicate}"),
                Observed::Store(store) => format!("store({})", P::display_store(store)),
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

impl<P: Process> Lts<P> {
    /// Writes the Aldebaran format, which mCRL2, CADP and merc read.
    ///
    /// A predicate that holds of a state becomes a loop labelled `holds_done`, and the header counts it.
    /// In labels `"` becomes `'`, and what one of those readers would refuse or misread becomes `%XX`. A
    /// label is cut at 5,000 characters. If two different labels would read alike, the later gets ` #n` appended.
    ///
    /// Silent steps are labelled `tau`, as mCRL2 expects.
    pub fn write_aut(&self, out: impl Write, labels: Labels) -> Result<(), Error> {
        self.write_aut_for(out, labels, AutReader::default())
    }

    /// [`write_aut`](Self::write_aut), with the silent action as this reader spells it.
    pub fn write_aut_for(&self, out: impl Write, labels: Labels, reader: AutReader) -> Result<(), Error> {
        let mut holding = Vec::new();
        for state in self.states() {
            holding.extend(state.predicates()?.into_iter().map(|predicate| (state.number(), predicate)));
        }
        let (mut namer, silent) =
            (Namer::new(labels, AUT), if reader == AutReader::Mcrl2 { "tau" } else { "i" });
        // A visible step must not read as a silent one.
        namer.taken.extend(self.is_silent.contains(&true).then(|| silent.to_owned()));
        P::predicates().iter().for_each(|&predicate| _ = namer.text(Observed::Predicate(predicate)));
        let stores =
            if labels == Labels::Stores && P::Language::INFO.has_store { self.state_count() } else { 0 };
        let mut out = BufWriter::new(out);
        // Silent steps with different labels become one.
        let transitions = || {
            self.states().flat_map(|state| {
                let mut silent = FxHashSet::default();
                state.transitions().filter(move |it| !it.is_silent || silent.insert(it.target.number()))
            })
        };
        let lines = transitions().count() + holding.len() + stores;
        writeln!(out, "des (0, {lines}, {})", self.state_count()).map_err(failed)?;
        for transition in transitions() {
            let (source, target) = (transition.source.number(), transition.target.number());
            let text = if transition.is_silent { silent } else { namer.transition(&transition) };
            writeln!(out, "({source},\"{text}\",{target})").map_err(failed)?;
        }
        let holding = holding.into_iter().map(|(state, predicate)| (state, Observed::Predicate(predicate)));
        let stores = self.states().take(stores).map(|state| (state.number(), Observed::Store(state.store())));
        for (state, observed) in holding.chain(stores) {
            writeln!(out, "({state},\"{}\",{state})", namer.text(observed)).map_err(failed)?;
        }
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
            let text = lines.map(|line| DOT.spell(&line)).collect::<Vec<_>>().join("\\n");
            let marks = [
                (state.number() == 0, ", penwidth=2"),
                (!predicates.is_empty(), ", peripheries=2"),
                (predicates.is_empty() && state.transitions().len() == 0, ", color=red, fontcolor=red"),
            ];
            let marks: String =
                marks.into_iter().filter_map(|(applies, mark)| applies.then_some(mark)).collect();
            writeln!(out, "  {} [label=\"{text}\"{marks}];", state.number()).map_err(failed)?;
        }
        let mut namer = Namer::new(labels, DOT);
        for transition in self.transitions() {
            let text =
                if info.has_label || labels == Labels::Curried { namer.transition(&transition) } else { "" };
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
    ///
    /// Links are followed. A device, a pipe and a file that is open as standard output are written to, not replaced.
    pub fn save_aut(&self, path: impl AsRef<Path>, labels: Labels) -> Result<(), Error> {
        self.save_aut_for(path, labels, AutReader::default())
    }

    /// [`write_aut_for`](Self::write_aut_for) to a file, in the way of [`save_aut`](Self::save_aut).
    pub fn save_aut_for(
        &self,
        path: impl AsRef<Path>,
        labels: Labels,
        reader: AutReader,
    ) -> Result<(), Error> {
        save(path.as_ref(), |file| self.write_aut_for(file, labels, reader))
    }

    /// [`write_dot`](Self::write_dot) to a file, in the way of [`save_aut`](Self::save_aut).
    pub fn save_dot(&self, path: impl AsRef<Path>, labels: Labels) -> Result<(), Error> {
        save(path.as_ref(), |file| self.write_dot(file, labels))
    }
}
