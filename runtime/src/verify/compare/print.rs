//! Formulas in the syntax that `check` reads, and behaviours in words.

use super::formula::{Behaviour, Formula, Happening, Observation, Parts};
use crate::base::stack::{MAX_DEPTH, grow};
use crate::graph::decide::Ending;
use crate::graph::logic::{Clause, Times};
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::action_text;
use crate::text::property::{SILENT_SET, Speller};
use std::fmt::{self, Display};

struct Printer<'a, P: Process> {
    parts: &'a Parts<P>,
    /// By clause, whether it is printed once, under a name.
    is_named: Vec<bool>,
    speller: Speller<P>,
    has_used_silent: bool,
}

/// A step or a predicate, given the texts of its parts.
fn observation<P: Process>(
    step: &Observation<P>,
    action: &str,
    mut store: impl FnMut(&P::Store) -> String,
) -> String {
    match (step.predicate(), step.before().map(&mut store)) {
        (Some(predicate), Some(before)) => format!("{predicate}({before})"),
        (Some(predicate), None) => predicate.to_string(),
        (None, Some(before)) => format!("({before}, {action}, {})", step.after().map_or("_".into(), store)),
        (None, None) => action.into(),
    }
}

impl<P: Process> Printer<'_, P> {
    fn step(&mut self, step: &Observation<P>) -> String {
        let action = match (&step.what, &self.parts.silent[..]) {
            (Happening::Action(label), _) | (Happening::Silent, [label]) => self.speller.label(label),
            (Happening::Silent, _) => {
                self.has_used_silent = true;
                SILENT_SET.into()
            }
            (Happening::Predicate(_), _) => String::new(),
        };
        observation(step, &action, |store| self.speller.store(store))
    }

    fn write(&mut self, f: &mut fmt::Formatter<'_>, mut clause: usize) -> fmt::Result {
        let (parts, mut path) = (self.parts, Vec::new());
        // Under strong bisimilarity each step has its own modality.
        let joins_steps = !parts.silent.is_empty() || parts.behaviour.is_some();
        while let Clause::Can { step, times: times @ (Times::Once | Times::Any), then } =
            &parts.clauses[clause]
            && step.predicate().is_none()
        {
            match times {
                Times::Once => path.push(self.step(step)),
                _ => path.extend((!parts.silent.is_empty()).then(|| self.step(step) + "*")),
            }
            match then[..] {
                [only] if joins_steps && !self.is_named[only] => clause = only,
                _ => return Self::modality(f, &path).and_then(|()| self.conjunction(f, then, None)),
            }
        }
        Self::modality(f, &path)?;
        match &parts.clauses[clause] {
            Clause::Not(part) => f.write_str("!").and_then(|()| self.conjunction(f, &[*part], None)),
            Clause::Can { step, times: Times::AtMostOnce, then } => {
                write!(f, "<{} + false*>", self.step(step)).and_then(|()| self.conjunction(f, then, None))
            }
            Clause::Can { step, times: Times::ForEver, then } => {
                let silent = self.step(step);
                if then.is_empty() {
                    write!(f, "(nu X. <{silent}>")
                } else {
                    write!(f, "(nu X. <{silent}*.{silent}>")
                }?;
                self.conjunction(f, then, Some("X")).and_then(|()| f.write_str(")"))
            }
            Clause::Can { step, .. } => f.write_str(&self.step(step)),
        }
    }

    fn modality(f: &mut fmt::Formatter<'_>, path: &[String]) -> fmt::Result {
        if path.is_empty() { Ok(()) } else { write!(f, "<{}>", path.join(".")) }
    }

    fn conjunction(
        &mut self,
        f: &mut fmt::Formatter<'_>,
        parts: &[usize],
        last: Option<&str>,
    ) -> fmt::Result {
        if parts.is_empty() {
            return f.write_str(last.unwrap_or("true"));
        }
        let (open, close) = if parts.len() > 1 || last.is_some() { ("(", ")") } else { ("", "") };
        for (index, &part) in parts.iter().enumerate() {
            f.write_str(if index == 0 { open } else { " && " })?;
            if self.is_named[part] { write!(f, "F{part}") } else { grow(|| self.write(f, part)) }?;
        }
        last.iter().try_for_each(|last| write!(f, " && {last}"))?;
        f.write_str(close)
    }
}

/// A part that occurs more than once is printed once, under a name. So are the silent labels, if there are several.
impl<P: Process> Display for Formula<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (clauses, mut uses) = (&self.0.clauses, vec![0; self.0.clauses.len()]);
        clauses.iter().flat_map(Clause::parts).for_each(|&part| uses[part] += 1);
        // A part that is too deep to print by recursion gets a name too.
        let (mut is_named, mut depths) = (Vec::new(), Vec::<u32>::new());
        for (clause, uses) in clauses.iter().zip(uses) {
            let depth = clause.parts().iter().map(|&part| depths[part] + 1).max().unwrap_or(0);
            let has_name = uses > 1 && depth > 0 || uses > 0 && depth == MAX_DEPTH;
            is_named.push(has_name);
            depths.push(if has_name { 0 } else { depth });
        }
        let mut printer =
            Printer { parts: &self.0, is_named, speller: Speller::default(), has_used_silent: false };
        printer.write(f, clauses.len() - 1)?;
        for clause in (0..clauses.len()).rev() {
            if printer.is_named[clause] {
                write!(f, " where F{clause} = ").and_then(|()| printer.write(f, clause))?;
            }
        }
        let silent: Vec<_> = self.0.silent.iter().map(|label| printer.speller.label(label)).collect();
        if printer.has_used_silent {
            write!(f, " where {SILENT_SET} = {}", silent.join(" || "))
        } else {
            Ok(())
        }
    }
}

impl<P: Process> Display for Observation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let absent = if P::Language::INFO.has_store && self.before.is_some() { "-" } else { "step" };
        let action = self.action().map_or("silent".into(), |action| action_text::<P>(action, absent));
        f.write_str(&observation(self, &action, |store| P::display_store(store).to_string()))
    }
}

impl<P: Process> Display for Behaviour<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list =
            |steps: &[Observation<P>]| steps.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        write!(f, "only the {} ", if self.is_of_first() { "first" } else { "second" })?;
        let silent = match &self.run.ending {
            Ending::Nothing => return write!(f, "has the trace {}", list(self.trace())),
            Ending::Refusal { silent, refused } if refused.is_empty() => {
                f.write_str("can come to rest").map(|()| silent)
            }
            Ending::Refusal { silent, refused } => {
                write!(f, "can refuse {{{}}}", list(refused)).map(|()| silent)
            }
            Ending::Divergence { silent } => f.write_str("can diverge").map(|()| silent),
        }?;
        silent
            .before()
            .iter()
            .try_for_each(|store| write!(f, " in the store {}", P::display_store(store)))?;
        if self.trace().is_empty() {
            f.write_str(" at the start")
        } else {
            write!(f, " after {}", list(self.trace()))
        }
    }
}

macro_rules! debug_as_display {
    ($($name:ident)*) => {$(
        impl<P: Process> fmt::Debug for $name<P> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_display!(Formula Observation Behaviour);
