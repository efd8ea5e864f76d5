//! Why a judgement holds.

use std::fmt;
use std::sync::Arc;

/// Past this depth a printed tree shows the level as a number.
const MAX_INDENT: usize = 40;

/// A proof of a judgement: a rule, what it concludes, and the proofs of its positive premises.
///
/// It prints one conclusion to a line, with premises indented below it.
#[derive(Clone)]
pub struct ProofTree(Arc<Inference>);

struct Inference {
    rule: &'static str,
    conclusion: String,
    premises: Vec<ProofTree>,
}

impl Drop for Inference {
    fn drop(&mut self) {
        while let Some(ProofTree(premise)) = self.premises.pop() {
            self.premises.extend(
                Arc::into_inner(premise).into_iter().flat_map(|mut it| std::mem::take(&mut it.premises)),
            );
        }
    }
}

impl ProofTree {
    pub(crate) fn new(rule: &'static str, conclusion: String, premises: Vec<ProofTree>) -> ProofTree {
        ProofTree(Arc::new(Inference { rule, conclusion, premises }))
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        self.0.rule
    }

    /// What it concludes, with its values as program text.
    pub fn conclusion(&self) -> &str {
        &self.0.conclusion
    }

    /// The proofs of the rule's judgements, transitions and predicates.
    pub fn premises(&self) -> &[ProofTree] {
        &self.0.premises
    }

    /// Every inference in the order of printing, with its depth.
    pub(crate) fn walk(&self) -> impl Iterator<Item = (usize, &ProofTree)> {
        let mut pending = vec![(0, self)];
        std::iter::from_fn(move || {
            let (depth, next) = pending.pop()?;
            pending.extend(next.premises().iter().rev().map(|premise| (depth + 1, premise)));
            Some((depth, next))
        })
    }
}

/// One line of a printed tree, after the line break that it needs.
pub(crate) fn write_line(
    f: &mut fmt::Formatter<'_>,
    depth: usize,
    rule: &str,
    conclusion: &str,
) -> fmt::Result {
    write!(f, "{}{}", if depth == 0 { "" } else { "\n" }, "  ".repeat(depth.min(MAX_INDENT)))?;
    if depth > MAX_INDENT {
        write!(f, "({depth}) ")?;
    }
    write!(f, "{rule}: {conclusion}")
}

impl fmt::Display for ProofTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.walk().try_for_each(|(depth, it)| write_line(f, depth, it.rule(), it.conclusion()))
    }
}

impl fmt::Debug for ProofTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
