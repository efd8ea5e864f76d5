//! Equivalence and refinement of two terms: stateless, initially stateless or state-based.

mod counted;
mod formula;
mod graph;
mod initial;
mod print;
#[cfg(feature = "cli")]
pub(crate) mod runs;
mod verdict;

pub use formula::{Behaviour, Formula, Observation};
pub use verdict::Verdict;

use super::view::View;
use crate::algebra::all_stores;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::memory::Meter;
use crate::explore::{DEFAULT_MAX_MEMORY, DEFAULT_MAX_STATES};
use crate::graph::Semantics;
use crate::graph::decide::Relation;
use crate::language::Language;
use crate::process::Process;
use graph::{Graph, Scope};

/// How many subterms and steps the limit on states allows for each.
const WORK_PER_STATE: usize = 32;
/// The memory that one of them takes.
const WORK_BYTES: usize = 128;
/// The states of the first stage. Each stage has so many times as many as the one before.
const FIRST_STAGE: usize = 256;
const GROWTH: usize = 4;
/// How often the stores that a difference leads to are added to the samples.
const RESAMPLINGS: usize = 4;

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
        terms: [left.clone(), right.clone()],
        samples: Vec::new(),
        relation: Relation::default(),
        view: View::default(),
        max_states: DEFAULT_MAX_STATES,
        max_memory: DEFAULT_MAX_MEMORY,
        max_work: None,
    }
}

/// Two terms, what is asked of them, and how far to go in comparing them. Made by [`compare`].
///
/// The second parameter only carries the lifetime of what is given to [`hide`](Self::hide).
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison<P: Process, V = View<'static, <P as Process>::Label>> {
    terms: [P; 2],
    samples: Vec<P::Store>,
    relation: Relation,
    view: V,
    max_states: usize,
    max_memory: usize,
    /// For one of many small comparisons: the most subterms and steps, whatever `max_states` would allow.
    max_work: Option<usize>,
}

impl<'a, P: Process> Comparison<P, View<'a, P::Label>> {
    /// What is observed. The default is strong bisimilarity.
    pub fn semantics(mut self, semantics: Semantics) -> Self {
        self.relation.semantics = semantics;
        self
    }

    /// Asks only whether the first term has no behaviour that the second lacks. It is for traces, failures and
    /// failures-divergences; with a bisimilarity the comparison is an error.
    pub fn refines(mut self) -> Self {
        self.relation.refines = true;
        self
    }

    /// Makes more labels silent. Strong bisimilarity sees those too.
    pub fn hide<'b>(
        self,
        is_hidden: impl Fn(&P::Label) -> bool + Send + Sync + 'b,
    ) -> Comparison<P, View<'b, P::Label>>
    where
        'a: 'b,
    {
        let shorter: Comparison<P, View<'b, P::Label>> = self;
        Comparison { view: shorter.view.hiding(is_hidden), ..shorter }
    }

    /// Sees only actions and predicates, so that a step with a silent label is silent even if it changes the store.
    pub fn ignore_stores(mut self) -> Self {
        self.view.ignores_stores = true;
        self
    }

    /// Stores to try where no verdict over all stores is possible. They are ignored where one is.
    pub fn samples(mut self, stores: impl IntoIterator<Item = P::Store>) -> Self {
        self.samples.extend(stores);
        self
    }

    /// The most states to look at, of both terms together. The default is 20,000,000. Past it the result is an
    /// error, unless a difference has shown by then.
    pub fn max_states(self, max_states: usize) -> Self {
        Comparison { max_states, ..self }
    }

    /// The same for memory, in bytes, as in [`Explorer::max_memory`](crate::Explorer::max_memory).
    pub fn max_memory(self, max_memory: usize) -> Self {
        Comparison { max_memory, ..self }
    }

    pub(crate) fn max_work(self, max_work: usize) -> Self {
        Comparison { max_work: Some(max_work), ..self }
    }

    /// Rooted branching bisimilarity, which `#[branching]` laws are about.
    pub(crate) fn rooted(self) -> Self {
        Comparison {
            relation: Relation { semantics: Semantics::Branching, refines: false, is_rooted: true },
            ..self
        }
    }

    /// Stateless equivalence: the terms match each other's steps in every store, and so do their
    /// targets, again in every store. It is the equivalence that laws are about.
    pub fn stateless(&self) -> Result<Verdict<P>, Error> {
        self.validate()?;
        let exact = match P::Language::BAG {
            Some(_) => self.counted().and_then(|graph| self.decide(graph)),
            None => all_stores::<P>().and_then(|stores| self.over(&stores, Scope::EveryStore)),
        };
        self.or_sampled(exact, || self.sampled_stateless())
    }

    /// Tries the samples at every step, and then the stores that runs from them reach.
    pub(crate) fn sampled_stateless(&self) -> Result<Verdict<P>> {
        let mut stores = self.samples.clone();
        // These take silent steps after a visible one, so a difference stands only if its stores were all tried.
        let looks_past = self.relation.semantics == Semantics::Weak || self.relation.semantics.is_linear();
        for _ in 0..RESAMPLINGS {
            let verdict = self.over(&stores, Scope::EveryStore)?;
            let Some(formula) = verdict.formula() else { break };
            let untried: Vec<_> =
                formula.stores().filter(|it| looks_past && !stores.contains(it)).cloned().collect();
            if untried.is_empty() {
                return Ok(verdict);
            }
            stores.extend(untried);
        }
        // The stores that runs reach are then not the same for both terms.
        if self.view.ignores_stores {
            return Ok(Verdict::NoDifferenceFound);
        }
        match self.over(&self.samples, Scope::OwnStore) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(Verdict::NoDifferenceFound),
            verdict => verdict,
        }
    }

    /// Initially stateless equivalence: the terms are state-based equivalent in every store.
    pub fn initially_stateless(&self) -> Result<Verdict<P>, Error> {
        self.validate()?;
        let exact = match P::Language::BAG {
            Some(_) => initial::over_counts(self),
            None => all_stores::<P>().and_then(|stores| self.over(&stores, Scope::OwnStore)),
        };
        self.or_sampled(exact, || self.over(&self.samples, Scope::OwnStore))
    }

    /// State-based equivalence: started in `store` and left alone, the terms match each other's steps
    /// and stores. It is exact for every type of store.
    pub fn statebased(&self, store: &P::Store) -> Result<Verdict<P>, Error> {
        self.validate().and_then(|()| self.over(std::slice::from_ref(store), Scope::OwnStore))
    }

    fn validate(&self) -> Result<()> {
        let Relation { semantics, refines, .. } = self.relation;
        if refines && !semantics.is_linear() {
            let message = format!(
                "{semantics} has no refinement; `refines` needs traces, failures or failures-divergences as `semantics`"
            );
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    fn success(&self) -> Verdict<P> {
        if self.relation.refines { Verdict::Refines } else { Verdict::Equivalent }
    }

    fn work(&self) -> usize {
        self.max_states.max(1 << 15).saturating_mul(WORK_PER_STATE).min(self.max_work.unwrap_or(usize::MAX))
    }

    fn meter(&self) -> Meter {
        self.max_work
            .map_or_else(|| Meter::new(self.max_memory), |_| Meter::cumulative(self.work() * WORK_BYTES))
    }

    fn counted(&self) -> Result<Graph<P>> {
        let work = self.work().min(self.max_memory / WORK_BYTES).min(u32::MAX as usize / 2);
        Graph::counted(&self.terms, self.meter(), work).map_err(|error| self.explain(error))
    }

    fn over(&self, stores: &[P::Store], scope: Scope) -> Result<Verdict<P>> {
        let graph = Graph::listed(&self.terms, stores, scope, self.meter(), self.work());
        self.decide(graph.map_err(|error| self.explain(error))?)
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
            Err(error) if error.kind() == ErrorKind::Unsupported => sampled().map(Verdict::sampled),
            exact => exact,
        }
    }

    /// Explores in stages and looks for a difference after each, so that one is found even if there is
    /// no end to the states.
    fn decide(&self, mut graph: Graph<P>) -> Result<Verdict<P>> {
        let mut states = FIRST_STAGE;
        loop {
            let before = graph.explored();
            states = if states.saturating_mul(2) > self.max_states { self.max_states } else { states };
            // What was explored before a limit may still show a difference.
            let explored = match self.explore(&mut graph, states) {
                Err(error) if error.kind() != ErrorKind::Limit || graph.explored() == before => {
                    return Err(error);
                }
                explored => explored,
            };
            match (graph.difference(self.relation, &self.view), explored) {
                (Ok(Some(formula)), _) => return Ok(Verdict::Different(formula)),
                (_, Err(error)) => return Err(error),
                (Err(error), _) => return Err(self.explain(error)),
                (Ok(None), _) if graph.is_complete() => return Ok(self.success()),
                (Ok(None), _) => states = states.saturating_mul(GROWTH),
            }
        }
    }

    /// Explores up to so many states. It fails if the limit lets it explore none more.
    fn explore(&self, graph: &mut Graph<P>, states: usize) -> Result<()> {
        let (limit, depth) = (self.max_states, graph.horizon);
        if graph.explored() >= limit && !graph.is_complete() {
            let message = format!(
                "the terms have more than {limit} states, and no difference within {depth} steps; raise `max_states`"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        graph.explore(states.min(limit)).map_err(|error| self.explain(error))
    }

    fn explain(&self, error: Error) -> Error {
        if error == Meter::exceeded() {
            let message =
                format!("the comparison takes more than {} MiB; raise `max_memory`", self.max_memory >> 20);
            Error::new(ErrorKind::Limit, message)
        } else if error.kind() == ErrorKind::Limit {
            let is_memory = P::Language::BAG.is_some() && self.max_memory / WORK_BYTES < self.work();
            let remedy = if is_memory { "; raise `max_memory`" } else { "; raise `max_states`" };
            error.within("the terms are too large to compare: ", remedy)
        } else {
            error
        }
    }
}
