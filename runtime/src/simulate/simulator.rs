//! Running one term step by step inside a host program.

use super::facts::Stock;
use super::moment::{Held, Moment, Progress, Snapshot, Tables};
use super::race::Field;
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::rng::Rng;
use crate::explore::space::{Arrival, Key, Sink, Stepper};
use crate::process::Process;
use crate::rules::Trace;
use crate::rules::step::{Curried, ShowState, Step};
use std::collections::VecDeque;
use std::fmt;

const DEFAULT_UNDO: usize = 1000;
/// The tables are started afresh once they have grown by this much, which keeps memory flat.
const TABLE_BYTES: usize = 8 << 20;

/// One run of a term, driven by its host: by equal chances with [`step`](Self::step), in time with [`race`](Self::race),
/// or by the host's own choice with [`step_with`](Self::step_with).
///
/// The same seed gives the same run on every platform. Memory does not grow with the length of the run,
/// unless the state does or [`record`](Self::record) is on.
///
/// ```
/// # tss::tss! {
/// #     type Store = u32;
/// #     enum Term { Count }
/// #     rule count { (Count, n) --> (Count, { n + 1 }) }
/// # }
/// let mut run = tss::Simulator::new(Term::Count, 0, 42);
/// run.run(10)?;
/// run.set_store(100);
/// run.step()?;
/// assert_eq!(*run.store(), 101);
/// assert!(run.undo());
/// assert_eq!((*run.store(), run.steps_taken()), (100, 10));
/// # Ok::<(), tss::Error>(())
/// ```
pub struct Simulator<P: Process> {
    pub(super) tables: Tables<P>,
    stepper: Stepper<P>,
    choices: Choices,
    pub(super) field: Field,
    pub(super) now: Moment<P>,
    /// The moments before the latest steps, oldest first. The last is kept even if it cannot be undone to, since the label
    /// of a step borrows its store.
    history: VecDeque<Moment<P>>,
    undo_limit: usize,
    recording: Option<Trace<P>>,
    /// The size of the tables at which to start them afresh.
    table_limit: usize,
}

/// The successors of a state: each action, and where its key is in `words`.
#[derive(Default)]
struct Choices {
    actions: Vec<(u32, std::ops::Range<usize>)>,
    words: Vec<u64>,
}

impl Sink for Choices {
    #[inline]
    fn push(&mut self, action: u32, key: &[u64], _: Arrival) {
        let start = self.words.len();
        self.words.extend_from_slice(key);
        self.actions.push((action, start..self.words.len()));
    }
}

impl<P: Process> Simulator<P> {
    /// Starts a run.
    pub fn new(term: P, store: P::Store, seed: u64) -> Self {
        Simulator {
            tables: Tables::default(),
            stepper: Stepper::default(),
            choices: Choices::default(),
            field: Field::default(),
            now: Moment { state: Held::plain(term, store), progress: Progress::start(Rng(seed)) },
            history: VecDeque::new(),
            undo_limit: DEFAULT_UNDO,
            recording: None,
            table_limit: TABLE_BYTES,
        }
    }

    /// The current term, which is built on each call.
    pub fn term(&self) -> P {
        self.now.state.term(&self.tables)
    }

    /// The current store.
    pub fn store(&self) -> &P::Store {
        self.now.state.store(&self.tables)
    }

    /// Whether the predicate holds now.
    pub fn holds(&self, predicate: P::Predicate) -> Result<bool, Error> {
        self.term().holds(predicate, self.store())
    }

    /// The number of steps taken and not undone.
    pub fn steps_taken(&self) -> u64 {
        self.now.progress.steps
    }

    /// The time that the races have taken. Other steps take none.
    pub fn clock(&self) -> f64 {
        self.now.progress.clock
    }

    /// The steps that can be taken now, as [`Process::steps`] lists them.
    pub fn enabled(&self) -> Result<Vec<Step<P>>, Error> {
        self.term().steps(self.store())
    }

    /// Takes the step with this index in [`enabled`](Self::enabled).
    pub fn take(&mut self, index: usize) -> Result<Step<P>, Error> {
        let steps = self.enabled()?;
        self.take_from(steps, index)
    }

    /// Lets the host's scheduler pick among the enabled steps. Gives `None` if there are none or it declines.
    pub fn step_with(
        &mut self,
        scheduler: impl FnOnce(&[Step<P>]) -> Option<usize>,
    ) -> Result<Option<Step<P>>, Error> {
        let steps = self.enabled()?;
        let choice = if steps.is_empty() { None } else { scheduler(&steps) };
        choice.map(|index| self.take_from(steps, index)).transpose()
    }

    /// Takes one of the enabled steps, each with the same chance, and gives its label. Gives `None` if
    /// there is no step.
    #[allow(clippy::type_complexity, reason = "an alias would hide that this is a borrowed `Curried`")]
    pub fn step(&mut self) -> Result<Option<Curried<&P::Store, &P::Label>>, Error> {
        self.bound_tables();
        let state = match &self.now.state {
            Held::Packed(key) => Key::from_slice(key),
            _ => self.pack()?,
        };
        self.choices.actions.clear();
        self.choices.words.clear();
        let count =
            self.stepper.successors(&self.tables.space, &state, Arrival::default(), &mut self.choices)?;
        if count == 0 {
            return Ok(None);
        }
        let mut rng = self.now.progress.rng;
        let (action, words) = self.choices.actions[rng.below(count)].clone();
        self.advance(Held::Packed(Key::from_slice(&self.choices.words[words])), rng, self.clock());
        Ok(Some(self.conclude(|tables| tables.space.label(action))))
    }

    /// Takes up to `limit` steps by chance, and says how many there were.
    pub fn run(&mut self, limit: u64) -> Result<u64, Error> {
        for taken in 0..limit {
            if self.step()?.is_none() {
                return Ok(taken);
            }
        }
        Ok(limit)
    }

    /// Replaces the store, as the world outside the program might.
    pub fn set_store(&mut self, store: P::Store) {
        match &mut self.now.state {
            Held::Packed(key) if self.tables.space.meter.held() <= self.table_limit => {
                self.tables.space.with_store(key, &store)
            }
            Held::Racing(state) => state.store = Stock::new(store),
            _ => self.now.state = Held::plain(self.term(), store),
        }
    }

    /// Changes the store in place.
    pub fn update_store(&mut self, change: impl FnOnce(&mut P::Store)) {
        let mut store = self.store().clone();
        change(&mut store);
        self.set_store(store);
    }

    /// Goes back to just before the latest step, and says whether there was one to undo. Chance and the clock
    /// go back too, so [`step`](Self::step) or [`race`](Self::race) would make the same choice again.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.history.pop_back().filter(|_| self.undo_limit > 0) else { return false };
        self.now = earlier;
        if self.recording.as_mut().is_some_and(|trace| !trace.pop()) {
            self.record();
        }
        true
    }

    /// Sets how many steps can be undone. The default is 1000.
    pub fn set_undo_limit(&mut self, steps: usize) {
        let kept = steps.min(std::mem::replace(&mut self.undo_limit, steps));
        self.history.drain(..self.history.len().saturating_sub(kept));
    }

    /// The current moment.
    pub fn snapshot(&self) -> Snapshot<P> {
        Snapshot { term: self.term(), store: self.store().clone(), progress: self.now.progress }
    }

    /// Goes to a snapshot, of this or another run. Nothing before it can be undone, and a recording starts anew.
    pub fn restore(&mut self, snapshot: &Snapshot<P>) {
        let Snapshot { term, store, progress } = snapshot.clone();
        self.now = Moment { state: Held::plain(term, store), progress };
        self.history.clear();
        if self.recording.is_some() {
            self.record();
        }
    }

    /// Becomes a new run from a snapshot, with nothing to undo, but keeps what its tables have learnt.
    pub(super) fn start_afresh(&mut self, snapshot: &Snapshot<P>) {
        (self.recording, self.undo_limit) = (None, 0);
        self.restore(snapshot);
    }

    /// Starts the run again from a state and at the time 0, with chance going on from where it is.
    pub fn restart(&mut self, term: P, store: P::Store) {
        self.restore(&Snapshot { term, store, progress: Progress::start(self.now.progress.rng) });
    }

    /// Records every step from now on, for [`trace`](Self::trace).
    pub fn record(&mut self) {
        self.recording = Some(Trace::new(self.term(), self.store().clone(), false).starting_at(self.clock()));
    }

    /// What has happened since [`record`](Self::record), if that was called.
    pub fn trace(&self) -> Option<Trace<P>> {
        self.recording.clone().map(|trace| trace.ending_in(self.store().clone(), self.clock()))
    }

    /// Restarts at the start of a trace and takes its steps at their times, which can then be undone. If the rules do not
    /// allow them all, it fails and nothing changes.
    ///
    /// A trace does not keep the deadlines between its steps, so an undo then goes to the time of the step before.
    pub fn replay(&mut self, trace: &Trace<P>) -> Result<(), Error> {
        let (_, last_store) = trace.replay()?;
        let ((term, store), rng) = (trace.start.clone(), self.now.progress.rng);
        self.restore(&Snapshot {
            term,
            store,
            progress: Progress { rng, steps: 0, clock: trace.start_time() },
        });
        for (step, time) in trace.steps().iter().zip(trace.times()) {
            self.set_store(step.label.before.clone());
            self.follow(step, time);
        }
        self.set_store(last_store);
        self.now.progress.clock = trace.end_time();
        Ok(())
    }

    fn take_from(&mut self, mut steps: Vec<Step<P>>, index: usize) -> Result<Step<P>> {
        if index >= steps.len() {
            let state = brief(ShowState(&self.term(), self.store()));
            return Err(Error::new(
                ErrorKind::NotEnabled,
                format!("there is no step {index}: `{state}` has {}, counted from 0", steps.len()),
            ));
        }
        let step = steps.swap_remove(index);
        self.follow(&step, self.clock());
        Ok(step)
    }

    fn follow(&mut self, step: &Step<P>, clock: f64) {
        self.advance(
            Held::plain(step.target.clone(), step.label.after.clone()),
            self.now.progress.rng,
            clock,
        );
        if let Some(trace) = &mut self.recording {
            trace.push_at(step.clone(), clock);
        }
    }

    #[inline]
    pub(super) fn advance(&mut self, state: Held<P>, rng: Rng, clock: f64) {
        let next =
            Moment { state, progress: Progress { rng, steps: self.steps_taken().saturating_add(1), clock } };
        if self.history.len() >= self.undo_limit {
            self.history.pop_front();
        }
        self.history.push_back(std::mem::replace(&mut self.now, next));
    }

    /// Records the step that has just been taken, and gives its label.
    #[inline]
    pub(super) fn conclude<'a>(
        &'a mut self,
        action: impl FnOnce(&'a Tables<P>) -> &'a P::Label,
    ) -> Curried<&'a P::Store, &'a P::Label> {
        let Simulator { tables, now, history, recording, .. } = self;
        let before = history.back().unwrap_or(now).state.store(tables);
        let (action, after) = (action(tables), now.state.store(tables));
        if let Some(trace) = recording {
            let label = Curried { before: before.clone(), action: action.clone(), after: after.clone() };
            trace.push_at(Step { label, target: now.state.term(tables) }, now.progress.clock);
        }
        Curried { before, action, after }
    }

    #[cold]
    fn pack(&mut self) -> Result<Key> {
        let (held, state) = (self.tables.space.meter.held(), &self.now.state);
        let key =
            self.stepper.pack(&self.tables.space, &state.term(&self.tables), state.store(&self.tables))?;
        self.allow_first_state(held);
        Ok(key)
    }

    /// If the tables held nothing before the current state went into them, that state does not count against their limit.
    pub(super) fn allow_first_state(&mut self, held_before: usize) {
        if held_before == 0 {
            self.table_limit = TABLE_BYTES + self.tables.space.meter.held();
        }
    }

    #[inline]
    pub(super) fn bound_tables(&mut self) {
        if self.tables.space.meter.held() > self.table_limit {
            self.renew_tables();
        }
    }

    #[cold]
    fn renew_tables(&mut self) {
        self.history
            .iter_mut()
            .chain([&mut self.now])
            .for_each(|moment| *moment = moment.unpacked(&self.tables));
        (self.tables, self.stepper) = Default::default();
    }
}

/// The copy has the same state, chance, clock, history and recording, and goes its own way.
impl<P: Process> Clone for Simulator<P> {
    fn clone(&self) -> Self {
        Simulator {
            now: self.now.unpacked(&self.tables),
            history: self.history.iter().map(|moment| moment.unpacked(&self.tables)).collect(),
            undo_limit: self.undo_limit,
            recording: self.recording.clone(),
            ..Simulator::new(self.term(), self.store().clone(), 0)
        }
    }
}

impl<P: Process> fmt::Debug for Simulator<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulator")
            .field("term", &self.term())
            .field("store", self.store())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::tss! {
        type Store = u64;
        enum Term { Count }
        rule count { (Count, n) --> (Count, { n + 1 }) }
    }

    #[test]
    fn tables_stay_bounded_and_history_survives_their_renewal() {
        let mut run = Simulator::new(Term::Count, 0, 0);
        let mut renewals = 0;
        for turn in 0..100_000 {
            let before = run.tables.space.meter.held();
            if turn < 50_000 { run.step() } else { run.race(|_, _| 1.0) }.unwrap();
            assert!(run.tables.space.meter.held() < 2 * TABLE_BYTES && run.history.len() <= DEFAULT_UNDO);
            if run.tables.space.meter.held() < before {
                renewals += 1;
                let now = *run.store();
                assert!(run.undo() && run.undo() && *run.store() == now - 2);
            }
        }
        assert!(renewals >= 3);
    }
}
