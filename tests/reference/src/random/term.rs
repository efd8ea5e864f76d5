//! Random closed values.

use crate::signature::Sort;
use crate::value::{Head, Value};
use crate::{Language, Rng};

impl Language {
    /// A closed term that nests at most `depth` operators above its constants. Integers are below 3.
    ///
    /// # Panics
    /// If the language has no closed terms.
    pub fn random_term(&self, rng: &mut Rng, depth: usize) -> Value {
        self.random_value(&Sort::Term, rng, depth)
    }

    pub(crate) fn random_value(&self, sort: &Sort, rng: &mut Rng, depth: usize) -> Value {
        let (head, sorts) = match sort {
            Sort::Int(_) => (Head::Int(rng.below(3) as i64), Vec::new()),
            Sort::Bool => (Head::Bool(rng.percent(50)), Vec::new()),
            Sort::Tuple(sorts) => (Head::Tuple, sorts.iter().collect()),
            Sort::Multiset(element) => (Head::Multiset, vec![&**element; rng.below(3)]),
            Sort::Term | Sort::Enum(_) => {
                // Operators of one process argument are mostly prefixes, without which terms do nothing.
                let arity = if depth == 0 { 0..=0 } else { rng.pick(&[0..=usize::MAX, 1..=1]) };
                let variants = || self.signature.variants(sort);
                let choice = rng.choose(variants().filter(|(_, c)| arity.contains(&c.arity())));
                let choice = choice.or_else(|| rng.choose(variants().filter(|_| depth > 0)));
                let (index, constructor) = choice.expect("the sort has a constant");
                (Head::Variant(index), constructor.args.iter().collect())
            }
        };
        Value::new(
            head,
            sorts.into_iter().map(|sort| self.random_value(sort, rng, depth.saturating_sub(1))).collect(),
        )
    }
}
