//! Breadth-first exploration of a state space.

mod check;
mod crew;
mod escape;
mod export;
mod lts;
mod minimize;
mod post;
mod search;
mod shard;
pub(crate) mod space;
mod states;
#[cfg(feature = "cli")]
mod survey;
pub(crate) mod walker;
mod worker;

pub use check::Check;
pub use export::{AutReader, Labels};
pub use lts::{Lts, State, Transition};
pub(crate) use search::Goal;
#[cfg(feature = "cli")]
pub(crate) use survey::{Finals, Survey};

use crate::base::counts::Counts;
use crate::base::error::{Error, Result};
use crate::process::Process;
use crate::rules::Trace;
use crate::text::program::Program;
use crate::verify::view::View;
use search::{Ended, search};
use std::fmt;
use std::sync::atomic::AtomicBool;

pub(crate) const DEFAULT_MAX_STATES: usize = 20_000_000;
pub(crate) const DEFAULT_MAX_MEMORY: usize = if usize::BITS > 32 { 4 } else { 1 } << 30;

/// Starts an exploration of everything that `term` can reach from `store`.
///
/// The search is breadth first and exact: states are compared in full, never by a hash alone.
///
/// ```
/// # tss::tss! {
/// #     type Label = char;
/// #     enum Term { Nil, #[infix(".", 9, right)] Prefix(char, Term), #[infix("|", 1)] Par(Term, Term) }
/// #     rule prefix { l.x -[l]-> x }
/// #     rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
/// #     rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
/// # }
/// let p: Term = "'a'.nil | 'b'.nil".parse()?;
/// let lts = tss::explore(&p, &()).run()?;
/// assert_eq!((lts.state_count(), lts.transition_count()), (4, 4));
/// assert_eq!(lts.deadlocks()[0].trace()?.len(), 2);
/// # Ok::<(), tss::Error>(())
/// ```
pub fn explore<'a, P: Process>(term: &P, store: &P::Store) -> Explorer<'a, P> {
    Explorer {
        term: term.clone(),
        store: store.clone(),
        max_states: DEFAULT_MAX_STATES,
        max_memory: DEFAULT_MAX_MEMORY,
        max_depth: usize::MAX,
        keeps_finals: false,
        modulo_laws: false,
        threads: 1,
        progress: None,
        cancel: None,
        view: View::default(),
    }
}

/// The settings of an exploration. Made by [`explore`].
#[must_use]
pub struct Explorer<'a, P: Process> {
    term: P,
    store: P::Store,
    max_states: usize,
    max_memory: usize,
    max_depth: usize,
    /// Whether to note every state that has no step.
    keeps_finals: bool,
    modulo_laws: bool,
    threads: usize,
    progress: Option<Box<dyn FnMut(Counts) + 'a>>,
    cancel: Option<&'a AtomicBool>,
    view: View<'a, P::Label>,
}

impl<'a, P: Process> Explorer<'a, P> {
    /// Fails past so many states. The default is 20,000,000.
    pub fn max_states(self, max_states: usize) -> Self {
        Explorer { max_states, ..self }
    }

    /// Fails once the memory held is estimated to pass so many bytes, which stops a search whose states
    /// keep growing. The default is 4 GiB, or 1 GiB on a 32-bit platform.
    ///
    /// The real peak stays within twice the limit and some 16 MiB. Outside Linux that holds only if the
    /// heap of your data is about as large as what its `Hash` reads.
    pub fn max_memory(self, max_memory: usize) -> Self {
        Explorer { max_memory, ..self }
    }

    /// Identifies states that [`simplify`](Process::simplify) makes equal. The result is bisimilar to the
    /// full state space, and its terms are simplified ones.
    pub fn modulo_laws(self) -> Self {
        Explorer { modulo_laws: true, ..self }
    }

    /// Uses so many threads, at most 64; 0 is one for each core. The default is 1. The counts and the lengths
    /// of traces do not depend on it, but with several threads the numbering of states varies from run to run.
    pub fn threads(self, threads: usize) -> Self {
        Explorer { threads, ..self }
    }

    /// Calls `report` every few thousand states, on the calling thread, and once more at the end.
    pub fn progress(self, report: impl FnMut(Counts) + 'a) -> Self {
        Explorer { progress: Some(Box::new(report)), ..self }
    }

    /// Stops with an error soon after `flag` is set.
    pub fn cancel_on(self, flag: &'a AtomicBool) -> Self {
        Explorer { cancel: Some(flag), ..self }
    }

    /// Makes more labels silent, for [`check`](Self::check) and for the [`Lts`].
    pub fn hide(self, is_hidden: impl Fn(&P::Label) -> bool + Send + Sync + 'a) -> Self {
        Explorer { view: self.view.hiding(is_hidden), ..self }
    }

    /// Sees only actions and predicates, so that a step with a silent label is silent even if it changes the store.
    pub fn ignore_stores(mut self) -> Self {
        self.view.ignores_stores = true;
        self
    }

    /// Explores everything and keeps the graph.
    pub fn run(self) -> Result<Lts<P>, Error> {
        let view = self.view.clone();
        search(self, Goal::Graph)?.complete().map(|ended| Lts::new(ended.states, ended.findings, &view))
    }

    /// Decides a formula of the modal mu-calculus, exploring only as far as it must, on one thread.
    ///
    /// ```
    /// # tss::tss! {
    /// #     type Label = tss::Name;
    /// #     enum Term { Nil, #[infix(".", 9, right)] Prefix(tss::Name, Term), #[infix("+", 1)] Choice(Term, Term) }
    /// #     rule prefix { l.x -[l]-> x }
    /// #     rule left { x -[l]-> x1 --- x + y -[l]-> x1 }
    /// #     rule right { y -[l]-> y1 --- x + y -[l]-> y1 }
    /// # }
    /// let p: Term = "coin.(tea.nil + kick.tea.nil + kick.nil)".parse()?;
    /// assert!(tss::explore(&p, &()).check("[coin]<tea>true")?.holds());
    ///
    /// let served = tss::explore(&p, &()).check("[coin.(!tea)*] possibly <tea>true")?;
    /// assert_eq!(served.trace().map(|trace| trace.len()), Some(2));
    /// # Ok::<(), tss::Error>(())
    /// ```
    ///
    /// | Formula | Holds if |
    /// |---|---|
    /// | `true`, `false`, `!f`, `f && g`, `f \|\| g`, `f => g` | as usual |
    /// | `<R>f`, `[R]f` | some, or every, run that matches `R` ends where `f` holds |
    /// | `mu X. f`, `nu X. f` | the least, or the greatest, fixed point does |
    /// | `always f`, `possibly f`, `inevitably f` | `f` holds in every reachable state, in some, or somewhere on every run |
    /// | `done`, `store({x: 2, ..})` | the predicate does, or the store matches |
    ///
    /// `R` joins sets of actions with `.`, `+` and `*`. A set is `true`, `silent`, a label with `_` for any part, or
    /// `!`, `&&` and `||` of sets. A label goes in double quotes if its notation has one of these symbols.
    pub fn check(self, formula: &str) -> Result<Check<P>, Error> {
        self.decide(&Program::empty()?.property(formula)?)
    }

    /// Explores everything and keeps no transitions.
    pub fn count(self) -> Result<Counts, Error> {
        let Ended { states, findings, .. } = search(self, Goal::Count)?.complete()?;
        states.space.dissolve();
        Ok(findings.counts)
    }

    /// A shortest trace to a state that meets the condition, or `None` if no reachable state does.
    ///
    /// Modulo laws the condition sees simplified terms.
    pub fn find(self, condition: impl Fn(&P, &P::Store) -> bool + Sync) -> Result<Option<Trace<P>>, Error> {
        self.trace_to(Goal::State(&condition))
    }

    /// A shortest trace to a state with no step and no predicate, or `None` if there is no such state.
    pub fn find_deadlock(self) -> Result<Option<Trace<P>>, Error> {
        self.trace_to(Goal::Deadlock)
    }

    fn trace_to(self, goal: Goal<'_, P>) -> Result<Option<Trace<P>>> {
        let Ended { states, findings, .. } = search(self, goal)?.complete()?;
        findings.found.map(|state| states.trace(state)).transpose()
    }
}

impl<P: Process> fmt::Debug for Explorer<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explorer")
            .field("term", &self.term)
            .field("store", &self.store)
            .finish_non_exhaustive()
    }
}
