//! Stateless, initially stateless and state-based bisimilarity.

mod distinguish;
mod formula;
mod graph;
mod initial;

pub use formula::Formula;

use crate::algebra::Symbolic;
use crate::base::error::{Error, ErrorKind, Result};
use crate::data::Sub;
use crate::process::Process;
use graph::{Graph, Scope};

const DEFAULT_MAX_STATES: usize = 500_000;
/// How many subterms and steps the limit on states allows for each.
const WORK_PER_STATE: usize = 32;

/// Starts a comparison of two terms.
///
/// ```
/// # tss::tss! {
/// #     type Store = tss::Multiset<u32>;
/// #     enum Term { Eps, Ask(u32), Nask(u32), #[infix("+", 1)] Choice(Term, Term) }
/// #     rule ask { u in d --- (Ask(u), d) --> (Eps, d) }
/// #     rule nask { u not in d --- (Nask(u), d) --> (Eps, d) }
/// #     rule left { (x, d) --> (x1, d1) --- (x + y, d) --> (x1, d1) }
/// #     rule right { (y, d) --> (y1, d1) --- (x + y, d) --> (y1, d1) }
/// # }
/// let p: Term = "ask(1) + nask(1)".parse()?;
/// assert!(tss::compare(&p, &"ask(2) + nask(2)".parse()?).stateless()?.is_equivalent());
///
/// let verdict = tss::compare(&p, &"ask(1)".parse()?).stateless()?;
/// assert_eq!(verdict.formula().unwrap().to_string(), "<([], -, [])>true");
/// # Ok::<(), tss::Error>(())
/// ```
pub fn compare<P: Process>(left: &P, right: &P) -> Comparison<P> {
    Comparison {
        terms: [left.clone().into(), right.clone().into()],
        samples: Vec::new(),
        max_states: DEFAULT_MAX_STATES,
        max_work: u32::MAX as usize / 2,
    }
}

/// Two terms, and how far to go in comparing them. Made by [`compare`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison<P: Process> {
    terms: [Sub<P>; 2],
    samples: Vec<P::Store>,
    max_states: usize,
    /// The most subterms and steps, whatever `max_states` would allow.
    max_work: usize,
}

/// The result of a comparison.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict<P: Process> {
    /// The terms are equivalent. This is never said on the strength of samples.
    Equivalent,
    /// The formula holds of the first term and not of the second.
    Different(Formula<P>),
    /// Not every store could be tried, and those that were show no difference.
    NoDifferenceFound,
}

impl<P: Process> Verdict<P> {
    /// Whether the terms are certainly equivalent.
    pub fn is_equivalent(&self) -> bool {
        matches!(self, Verdict::Equivalent)
    }

    /// Whether the terms are certainly different.
    pub fn is_different(&self) -> bool {
        self.formula().is_some()
    }

    /// A formula that holds of the first term and not of the second, if they differ.
    pub fn formula(&self) -> Option<&Formula<P>> {
        if let Verdict::Different(formula) = self { Some(formula) } else { None }
    }
}

impl<P: Process> std::fmt::Display for Verdict<P> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Verdict::Equivalent => f.write_str("equivalent"),
            Verdict::Different(formula) => write!(f, "different: only the first satisfies {formula}"),
            Verdict::NoDifferenceFound => f.write_str("no difference found"),
        }
    }
}

impl<P: Process> Comparison<P> {
    /// Stores to try where no verdict over all stores is possible. They are ignored where one is.
    pub fn samples(mut self, stores: impl IntoIterator<Item = P::Store>) -> Self {
        self.samples.extend(stores);
        self
    }

    /// The most states to look at. The default is 500,000. Past it the result is an error, unless a
    /// difference has shown by then.
    pub fn max_states(self, max_states: usize) -> Self {
        Comparison { max_states, ..self }
    }

    pub(crate) fn max_work(self, max_work: usize) -> Self {
        Comparison { max_work, ..self }
    }

    /// Stateless bisimilarity: the terms match each other's steps in every store, and so do their
    /// targets, again in every store. It is the equivalence that laws are about.
    pub fn stateless(&self) -> Result<Verdict<P>, Error> {
        let exact = Symbolic::exact(self.work()).and_then(|algebra| self.decide(algebra, Scope::EveryStore));
        self.or_sampled(exact, || self.sampled_stateless())
    }

    /// Tries the samples at every step, and then the stores that runs from them reach.
    pub(crate) fn sampled_stateless(&self) -> Result<Verdict<P>> {
        match self.decide(Symbolic::over(self.samples.clone(), self.work()), Scope::EveryStore)? {
            Verdict::Equivalent => match self.started_in(self.samples.clone()) {
                Err(error) if error.kind() == ErrorKind::Limit => Ok(Verdict::NoDifferenceFound),
                verdict => verdict,
            },
            different => Ok(different),
        }
    }

    /// Initially stateless bisimilarity: the terms are state-based bisimilar in every store.
    pub fn initially_stateless(&self) -> Result<Verdict<P>, Error> {
        let exact = Symbolic::exact(self.work()).and_then(|algebra| match algebra.is_counted {
            true => initial::over_counts(self, algebra),
            false => self.decide(algebra, Scope::OwnStore),
        });
        self.or_sampled(exact, || self.started_in(self.samples.clone()))
    }

    /// State-based bisimilarity: started in `store` and left alone, the terms match each other's steps
    /// and stores. It is exact for every type of store.
    pub fn statebased(&self, store: &P::Store) -> Result<Verdict<P>, Error> {
        self.started_in(vec![store.clone()])
    }

    fn work(&self) -> usize {
        self.max_states.max(1 << 15).saturating_mul(WORK_PER_STATE).min(self.max_work)
    }

    fn started_in(&self, stores: Vec<P::Store>) -> Result<Verdict<P>> {
        self.decide(Symbolic::over(stores, self.work()), Scope::OwnStore)
    }

    fn or_sampled(
        &self,
        exact: Result<Verdict<P>>,
        sampled: impl FnOnce() -> Result<Verdict<P>>,
    ) -> Result<Verdict<P>> {
        match exact {
            Err(error) if error.kind() == ErrorKind::Unsupported && self.samples.is_empty() => Err(error
                .within(
                    "no verdict over all stores is possible: ",
                    "; give stores to try with `samples`, or use `statebased`",
                )),
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                Ok(Some(sampled()?).filter(Verdict::is_different).unwrap_or(Verdict::NoDifferenceFound))
            }
            exact => exact,
        }
    }

    /// Explores in stages and looks for a difference after each, so that one is found even if there is
    /// no end to the states.
    fn decide(&self, algebra: Symbolic<P>, scope: Scope) -> Result<Verdict<P>> {
        let mut graph = Graph::new(algebra, scope, &self.terms)?;
        let mut states = 256;
        loop {
            if let Some(formula) =
                graph.explore(states, self.max_states).and_then(|()| distinguish::difference(&graph))?
            {
                return Ok(Verdict::Different(formula));
            }
            if graph.is_complete() {
                return Ok(Verdict::Equivalent);
            }
            states *= 4;
        }
    }
}
