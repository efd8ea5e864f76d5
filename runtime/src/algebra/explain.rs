//! The derivation of a normal form.

use super::normalize::{Expansion, Normalised, run};
use super::sum::{Effect, Exporter, Guards, Part, SumWriter};
use super::symbolic::{Node, Summand, Symbolic};
use crate::base::error::Result;
use crate::base::stack::grow;
use crate::data::Sub;
use crate::data::sub::with_args;
use crate::language::{Kind, operator_of};
use crate::process::Process;
use crate::rules::step::Step;
use crate::rules::{Machine, Proc};
use crate::text::Filled;
use rustc_hash::FxHashMap;
use std::fmt;

/// A derivation is meant to be read, so it may take less work than a normal form.
const MAX_WORK: usize = 1 << 19;
const MAX_TEXT: usize = 64 << 20;

/// One line of a derivation: a term equals a sum of summands, by a named axiom.
///
/// `N0`, `N1` and so on name the normal forms that earlier lines defined.
#[derive(Clone)]
pub struct Equation<P: Process> {
    axiom: String,
    text: String,
    term: P,
    parts: Vec<Part<P>>,
    guards: Guards<P>,
    targets: Vec<P>,
}

impl<P: Process> Equation<P> {
    /// The axiom or the rule of equational logic that gives this line.
    pub fn axiom(&self) -> &str {
        &self.axiom
    }

    /// The left side, with each named normal form replaced by a term that has it.
    pub fn left(&self) -> &P {
        &self.term
    }

    /// The steps that the summands on the right stand for in `store`, with names replaced likewise.
    pub fn right_steps(&self, store: &P::Store) -> Vec<Step<P>> {
        let step = |part: &Part<P>| {
            Some(Step { label: part.label(store)?, target: self.targets[part.target()?].clone() })
        };
        self.parts.iter().filter(|part| part.applies(&self.guards, store)).filter_map(step).collect()
    }

    /// Whether a summand on the right makes the predicate hold in `store`.
    pub fn right_holds(&self, predicate: P::Predicate, store: &P::Store) -> bool {
        self.parts
            .iter()
            .any(|part| part.effect == Effect::Holds(predicate) && part.applies(&self.guards, store))
    }
}

impl<P: Process> fmt::Display for Equation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}    ({})", self.text, self.axiom)
    }
}

impl<P: Process> fmt::Debug for Equation<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

pub fn explain<P: Process>(term: &P) -> Result<Vec<Equation<P>>> {
    let Normalised { algebra, form, expansions } = run(term, MAX_WORK, true)?;
    let mut writer = Writer { algebra: &algebra, names: FxHashMap::default(), lines: Vec::new(), length: 0 };
    let sum_of = |form| if let Node::Normal(sum) = algebra.node(form) { &sum[..] } else { &[] };
    for Expansion { term, summands, substituted, form } in &expansions {
        let (left, whole) = (writer.show(*term), algebra.term(*term)?);
        writer.line(&left, &whole, summands, None, format!("schema for {}", operator_of(&*whole).name))?;
        if substituted != summands {
            writer.line(&left, &whole, substituted, None, "substitution".into())?;
        }
        if sum_of(*form).len() < substituted.len() {
            writer.line(
                &left,
                &whole,
                sum_of(*form),
                None,
                if algebra.is_counted { "or" } else { "n-idem" }.into(),
            )?;
        }
        let fresh = writer.names.len();
        let name = *writer.names.entry(*form).or_insert(fresh);
        let axiom = if name == fresh { "definition" } else { "n-comm" };
        writer.line(&left, &whole, sum_of(*form), Some(name), axiom.into())?;
    }
    writer.line(
        &term.to_string(),
        term,
        sum_of(form),
        writer.names.get(&form).copied(),
        "substitution".into(),
    )?;
    Ok(writer.lines)
}

struct Writer<'a, P: Process> {
    algebra: &'a Symbolic<P>,
    names: FxHashMap<Proc, usize>,
    lines: Vec<Equation<P>>,
    length: usize,
}

impl<P: Process> Writer<'_, P> {
    /// The term with a hole for each normal form in it, whose name goes to `names`.
    fn context(&self, term: Proc, names: &mut Vec<String>) -> Sub<P> {
        let Node::Apply { head, args } = self.algebra.node(term) else {
            names.push(format!("N{}", self.names[&term]));
            return Sub::HOLE;
        };
        with_args(
            self.algebra.heads.get(*head),
            args.iter().map(|&arg| grow(|| self.context(arg, names))).collect::<Vec<_>>(),
        )
        .into()
    }

    fn show(&self, term: Proc) -> String {
        let mut names = Vec::new();
        let context = self.context(term, &mut names);
        Filled(&Kind::of_text().show(&context), &names).to_string()
    }

    /// Adds `left = summands`, whose right side is written as `name` if there is one.
    fn line(
        &mut self,
        left: &str,
        term: &P,
        summands: &[Summand],
        name: Option<usize>,
        axiom: String,
    ) -> Result<()> {
        let exporter = Exporter::new(self.algebra, summands.iter())?;
        let mut targets = Vec::new();
        let mut part = |summand: &Summand| {
            exporter.part(*summand, || {
                targets.push(summand.found.target);
                targets.len() - 1
            })
        };
        let parts = summands.iter().map(&mut part).collect::<Result<Vec<_>>>()?;
        let mut text = format!("{left} = {}", name.map(|name| format!("N{name}")).unwrap_or_default());
        if name.is_none() {
            let sums = SumWriter::new(&exporter.guards);
            let target = |out: &mut dyn fmt::Write, at: usize| match self.show(targets[at]) {
                shown if shown.contains(' ') => write!(out, "({shown})"),
                shown => out.write_str(&shown),
            };
            // Writing to a string cannot fail.
            let _ = sums.sum(&mut text, &parts, &target).and_then(|()| sums.definitions(&mut text));
        }
        self.length += text.len();
        if self.length > MAX_TEXT {
            let message = format!(
                "the derivation is longer than the limit of {} MiB; `normalize` gives its result alone",
                MAX_TEXT >> 20
            );
            return Err(crate::Error::new(crate::base::error::ErrorKind::Limit, message));
        }
        let targets = targets
            .iter()
            .map(|&target| Ok(P::clone(&*self.algebra.term(target)?)))
            .collect::<Result<_>>()?;
        self.lines.push(Equation {
            axiom,
            text: text.replace("\n ", ""),
            term: term.clone(),
            parts,
            guards: exporter.guards,
            targets,
        });
        Ok(())
    }
}
