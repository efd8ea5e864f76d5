//! Hennessy-Milner logic over curried labels.

use crate::base::error::{Error, Result};
use crate::base::stack::grow;
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::{Curried, curried_text};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// A Hennessy-Milner formula over curried labels, which tells two terms apart.
///
/// `<(d, l, e)>f` holds of a term that has a step with action `l` from store `d` to store `e` and to a
/// target of which `f` holds. `done(d)` holds of a term that has the predicate in store `d`. The
/// connectives are `!` and `&&`.
#[derive(Clone, PartialEq, Eq)]
pub struct Formula<P: Process> {
    /// Each refers only to earlier ones, and the last is the formula.
    clauses: Arc<[Clause<P>]>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Clause<P: Process> {
    Holds(P::Predicate, P::Store),
    Not(usize),
    /// A step to a target of which all of these hold.
    Can(Curried<P::Store, P::Label>, Vec<usize>),
}

impl<P: Process> Clause<P> {
    fn parts(&self) -> &[usize] {
        match self {
            Clause::Holds(..) => &[],
            Clause::Not(part) => std::slice::from_ref(part),
            Clause::Can(_, parts) => parts,
        }
    }
}

impl<P: Process> Formula<P> {
    /// Keeps one copy of equal clauses.
    pub(super) fn new(all: Vec<Clause<P>>) -> Self {
        let (mut clauses, mut numbers, mut places) = (Vec::new(), FxHashMap::default(), Vec::new());
        for mut clause in all {
            match &mut clause {
                Clause::Holds(..) => {}
                Clause::Not(part) => *part = places[*part],
                Clause::Can(_, parts) => {
                    parts.iter_mut().for_each(|part| *part = places[*part]);
                    parts.sort_unstable();
                    parts.dedup();
                }
            }
            places.push(*numbers.entry(clause).or_insert_with_key(|clause| {
                clauses.push(clause.clone());
                clauses.len() - 1
            }));
        }
        Formula { clauses: clauses.into() }
    }

    /// Evaluates the formula on a term, by its steps. The formula names the stores itself.
    pub fn holds(&self, term: &P) -> Result<bool, Error> {
        self.evaluate(self.clauses.len() - 1, term, &mut FxHashMap::default())
    }

    fn evaluate(&self, clause: usize, term: &P, known: &mut FxHashMap<(usize, P), bool>) -> Result<bool> {
        if let Some(&result) = known.get(&(clause, term.clone())) {
            return Ok(result);
        }
        let result = match &self.clauses[clause] {
            Clause::Holds(predicate, store) => term.holds(*predicate, store)?,
            Clause::Not(part) => !grow(|| self.evaluate(*part, term, known))?,
            Clause::Can(label, parts) => {
                let mut found = false;
                for step in term.steps(&label.before)?.iter().filter(|step| step.label == *label) {
                    let all = |all, part: &usize| {
                        Ok::<_, Error>(all && grow(|| self.evaluate(*part, &step.target, known))?)
                    };
                    found = found || parts.iter().try_fold(true, all)?;
                }
                found
            }
        };
        known.insert((clause, term.clone()), result);
        Ok(result)
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, clause: usize, named: &[bool]) -> fmt::Result {
        match &self.clauses[clause] {
            Clause::Holds(predicate, store) if P::Language::INFO.has_store => {
                write!(f, "{predicate}({})", P::display_store(store))?
            }
            Clause::Holds(predicate, _) => write!(f, "{predicate}")?,
            Clause::Not(_) => f.write_str("!")?,
            Clause::Can(label, parts) => {
                let end = if parts.is_empty() { "true" } else { "" };
                write!(f, "<{}>{end}", curried_text::<P>(&label.before, &label.action, &label.after))?;
            }
        }
        let parts = self.clauses[clause].parts();
        let (open, close) = if parts.len() > 1 { ("(", ")") } else { ("", "") };
        for (index, &part) in parts.iter().enumerate() {
            f.write_str(if index == 0 { open } else { " && " })?;
            if named[part] { write!(f, "F{part}") } else { grow(|| self.write(f, part, named)) }?;
        }
        f.write_str(close)
    }
}

/// A part that occurs more than once is printed once, under a name.
impl<P: Process> fmt::Display for Formula<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut uses = vec![0; self.clauses.len()];
        self.clauses.iter().flat_map(Clause::parts).for_each(|&part| uses[part] += 1);
        let named: Vec<bool> = self
            .clauses
            .iter()
            .zip(uses)
            .map(|(clause, uses)| uses > 1 && !clause.parts().is_empty())
            .collect();
        self.write(f, named.len() - 1, &named)?;
        (0..named.len()).rev().filter(|&clause| named[clause]).try_for_each(|clause| {
            write!(f, " where F{clause} = ")?;
            self.write(f, clause, &named)
        })
    }
}

impl<P: Process> fmt::Debug for Formula<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
