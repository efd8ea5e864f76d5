//! The normal form that users hold.

use super::sum::{Exporter, Guards, Part, SumWriter, renumber};
use super::symbolic::{Node, Summand, Symbolic};
use crate::base::error::Result;
use crate::process::Process;
use crate::rules::Proc;
use std::fmt::{self, Write};
use std::sync::Arc;

/// The behaviour of a term in every store. Two are equal exactly when the terms are stateless bisimilar.
///
/// It prints as a term of BCCSP with `check` and `update`. Parts that occur more than once are stored
/// once, and printed once under a name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NormalForm<P: Process> {
    /// Targets come before the sums that lead to them, and the root last.
    sums: Arc<[Vec<Part<P>>]>,
    guards: Arc<Guards<P>>,
}

impl<P: Process> NormalForm<P> {
    pub(super) fn new(algebra: &Symbolic<P>, root: Proc) -> Result<Self> {
        let summands = |form: u32| -> &[Summand] {
            if let Node::Normal(summands) = algebra.node(Proc(form)) { summands } else { &[] }
        };
        let targets = |form| {
            summands(form).iter().filter(|it| it.predicate.is_none()).map(|it| it.found.target.0).collect()
        };
        let (reached, _) = renumber(vec![root.0], targets, |form, _| Ok(form))?;
        let exporter = Exporter::new(algebra, reached.iter().flat_map(|&form| summands(form)))?;
        let (sums, _) = renumber(vec![root.0], targets, |form, numbers| {
            let parts = summands(form)
                .iter()
                .map(|&summand| exporter.part(summand, || numbers[&summand.found.target.0]));
            let mut parts = parts.collect::<Result<Vec<_>>>()?;
            parts.sort();
            Ok(parts)
        })?;
        Ok(NormalForm { sums: sums.into(), guards: exporter.guards.into() })
    }

    /// The number of distinct sums in it: of the terms that it can reach, up to bisimilarity.
    pub fn node_count(&self) -> usize {
        self.sums.len()
    }

    fn write_target(
        &self,
        out: &mut dyn Write,
        sum: usize,
        named: &[bool],
        writer: &SumWriter<'_, P>,
    ) -> fmt::Result {
        if named[sum] {
            return write!(out, "N{sum}");
        }
        let (open, close) = if self.sums[sum].len() > 1 { ("(", ")") } else { ("", "") };
        out.write_str(open)?;
        writer.sum(out, &self.sums[sum], &|out, next| self.write_target(out, next, named, writer))?;
        out.write_str(close)
    }
}

impl<P: Process> fmt::Display for NormalForm<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut uses = vec![0; self.sums.len()];
        self.sums.iter().flatten().filter_map(Part::target).for_each(|target| uses[target] += 1);
        let is_short = |sum: &[Part<P>]| sum.len() <= 1 && sum.iter().all(|part| part.target().is_none());
        let named: Vec<bool> =
            self.sums.iter().zip(uses).map(|(sum, uses)| uses > 1 && !is_short(sum)).collect();
        let writer = SumWriter::new(&self.guards);
        for (index, sum) in
            self.sums.iter().enumerate().rev().filter(|&(index, _)| named[index] || index + 1 == named.len())
        {
            if named[index] {
                write!(f, "\n  where N{index} = ")?;
            }
            writer.sum(f, sum, &|out, next| self.write_target(out, next, &named, &writer))?;
        }
        writer.definitions(f)
    }
}

impl<P: Process> fmt::Debug for NormalForm<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
