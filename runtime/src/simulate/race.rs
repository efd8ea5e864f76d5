//! Steps by rates and by weights.

use super::chain::{Choice, Point};
use super::facts::Stock;
use super::moment::{Held, Progress};
use super::simulator::Simulator;
use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::base::rng::Rng;
use crate::language::Language;
use crate::process::Process;
use crate::rules::step::{Curried, Step, action_text};
use std::collections::BTreeMap;

/// The steps with a positive rate, each with the sum of the rates up to its own.
#[derive(Default)]
pub struct Field(Vec<(Choice, f64)>);

impl Field {
    #[inline]
    fn total(&self) -> f64 {
        self.0.last().map_or(0.0, |&(_, sum)| sum)
    }

    /// There must be a step.
    #[inline]
    fn draw(&self, rng: &mut Rng) -> Choice {
        let mark = rng.fraction() * self.total();
        self.0[self.0[..self.0.len() - 1].partition_point(|&(_, sum)| sum <= mark)].0
    }
}

#[allow(clippy::type_complexity, reason = "an alias would hide that this is a borrowed `Curried`")]
impl<P: Process> Simulator<P> {
    /// Takes one step of a continuous-time Markov chain, moves the [`clock`](Self::clock) on, and gives the label of the
    /// step. Gives `None` if no step has a positive rate.
    ///
    /// `rate` gets an action and the current store, and gives the rate of one derivation. Every derivation races, so
    /// `a + a` is twice as fast as `a`, and so does each copy of an element that a multiset pattern can take. The proved
    /// laws ignore rates, and a race never uses them.
    ///
    /// It fails, and nothing changes, if a rate is negative, infinite or NaN.
    ///
    /// ```
    /// # use tss::prelude::*;
    /// tss! {
    ///     type Store = Multiset<char>;
    ///     enum Term { Sample }
    ///     rule decay { (Sample, d + ['U']) --> (Sample, d + ['P']) }
    /// }
    ///
    /// let mut run = tss::Simulator::new(Term::Sample, ['U'; 1000].into(), 7);
    /// while run.store().count(&'U') > 500 {
    ///     run.race(|_, _| 0.1)?;
    /// }
    /// let half_life = 2_f64.ln() / 0.1;
    /// assert!((run.clock() - half_life).abs() < 1.0);
    /// # Ok::<(), tss::Error>(())
    /// ```
    #[inline]
    pub fn race(
        &mut self,
        rate: impl FnMut(&P::Label, &P::Store) -> f64,
    ) -> Result<Option<Curried<&P::Store, &P::Label>>, Error> {
        self.race_until(f64::INFINITY, rate)
    }

    /// A [`race`](Self::race) that ends when the clock reaches `deadline`. If no step comes by then, it gives `None` and
    /// the clock shows the deadline, unless that is infinite or already past.
    ///
    /// The host can then change the store or the rates, and race on. Delays have no memory, so stopping biases nothing.
    #[inline]
    pub fn race_until(
        &mut self,
        deadline: f64,
        rate: impl FnMut(&P::Label, &P::Store) -> f64,
    ) -> Result<Option<Curried<&P::Store, &P::Label>>, Error> {
        if deadline.is_nan() {
            return Err(Error::new(ErrorKind::OutOfRange, "the deadline of a race is NaN"));
        }
        let (total, Progress { mut rng, clock, .. }) = (self.line_up("rate", rate)?, self.now.progress);
        if deadline <= clock {
            return Ok(None);
        }
        let time = if total > 0.0 { clock + rng.delay(total) } else { f64::INFINITY };
        if time > deadline {
            (self.now.progress.rng, self.now.progress.clock) = (rng, deadline);
            Ok(None)
        } else if time.is_finite() {
            Ok(Some(self.take_drawn(rng, time)))
        } else if total > 0.0 {
            let message = format!("the rates add up to only {total:e}, so the clock would overflow");
            Err(Error::new(ErrorKind::OutOfRange, message))
        } else {
            Ok(None)
        }
    }

    /// Takes a step with a chance in proportion to its weight, and leaves the clock alone. Weights count as the rates of
    /// a [`race`](Self::race) do.
    pub fn step_weighted(
        &mut self,
        weight: impl FnMut(&P::Label, &P::Store) -> f64,
    ) -> Result<Option<Curried<&P::Store, &P::Label>>, Error> {
        let (total, Progress { rng, clock, .. }) = (self.line_up("weight", weight)?, self.now.progress);
        Ok((total > 0.0).then(|| self.take_drawn(rng, clock)))
    }

    /// Each [`enabled`](Self::enabled) step, with the rate that a [`race`](Self::race) would give it. Where every rate is 1,
    /// that is the number of its derivations.
    pub fn rates(
        &mut self,
        mut rate: impl FnMut(&P::Label, &P::Store) -> f64,
    ) -> Result<Vec<(Step<P>, f64)>, Error> {
        let mut found = Vec::new();
        self.visit_steps(|choice, action, store, ways| {
            checked::<P>("rate", rate(action, store), action, store, ways).map(|it| found.push((choice, it)))
        })?;
        finite_sum("rate", found.iter().map(|&(_, rate)| rate).sum())?;
        let mut rates = BTreeMap::new();
        for (choice, rate) in found {
            let (next, before) = (self.after(choice), self.store().clone());
            let (action, after) =
                (self.tables.chain.action(choice).clone(), next.store(&self.tables).clone());
            let step = Step { label: Curried { before, action, after }, target: next.term(&self.tables) };
            *rates.entry(step).or_default() += rate;
        }
        Ok(rates.into_iter().collect())
    }

    #[inline]
    fn visit_steps(
        &mut self,
        visit: impl FnMut(Choice, &P::Label, &P::Store, f64) -> Result<()>,
    ) -> Result<()> {
        self.bound_tables();
        if !matches!(self.now.state, Held::Racing(_)) {
            self.enter_chain();
        }
        let Held::Racing(state) = &mut self.now.state else { unreachable!("it has just entered the chain") };
        self.tables.chain.steps(&self.tables.space, state, visit)
    }

    #[cold]
    fn enter_chain(&mut self) {
        let (held, store) = (self.tables.space.meter.held(), Stock::new(self.store().clone()));
        self.now.state =
            Held::Racing(Point { term: self.tables.space.component_id(&self.term().into()), store });
        self.allow_first_state(held);
    }

    /// Fills the field, and gives the sum of its rates. `noun` is what errors call one.
    #[inline]
    fn line_up(&mut self, noun: &str, mut rate: impl FnMut(&P::Label, &P::Store) -> f64) -> Result<f64> {
        let (mut field, mut total) = (std::mem::take(&mut self.field), 0.0);
        field.0.clear();
        let visited = self.visit_steps(|choice, action, store, ways| {
            let rate = checked::<P>(noun, rate(action, store), action, store, ways)?;
            if rate > 0.0 {
                total += rate;
                field.0.push((choice, total));
            }
            Ok(())
        });
        self.field = field;
        visited?;
        finite_sum(noun, total)
    }

    /// The state that one of the steps just visited leads to.
    #[inline]
    fn after(&mut self, choice: Choice) -> Held<P> {
        let Held::Racing(state) = &self.now.state else { unreachable!("visiting steps enters the chain") };
        Held::Racing(self.tables.chain.after(&self.tables.space, state, choice))
    }

    #[inline]
    fn take_drawn(&mut self, mut rng: Rng, clock: f64) -> Curried<&P::Store, &P::Label> {
        let choice = self.field.draw(&mut rng);
        let next = self.after(choice);
        self.advance(next, rng, clock);
        self.conclude(|tables| tables.chain.action(choice))
    }
}

/// The rate of so many derivations, each of which has this one.
#[inline]
fn checked<P: Process>(noun: &str, rate: f64, action: &P::Label, store: &P::Store, ways: f64) -> Result<f64> {
    match rate {
        0.0 => Ok(0.0),
        0.0..f64::INFINITY => Ok(rate * ways),
        _ => Err(out_of_range::<P>(noun, rate, action, store)),
    }
}

#[inline]
fn finite_sum(noun: &str, sum: f64) -> Result<f64> {
    let message = || format!("the {noun}s of all the derivations add up to more than an `f64` can hold");
    if sum.is_finite() { Ok(sum) } else { Err(Error::new(ErrorKind::OutOfRange, message())) }
}

#[cold]
fn out_of_range<P: Process>(noun: &str, rate: f64, action: &P::Label, store: &P::Store) -> Error {
    let info = P::Language::INFO;
    let step =
        if info.has_label { format!("`{}`", brief(action_text::<P>(action, ""))) } else { "a step".into() };
    let place = info.has_store.then(|| format!(" in the store `{}`", brief(P::display_store(store))));
    let message = format!(
        "the {noun} of {step}{} is {rate}; it must be finite and not negative",
        place.unwrap_or_default()
    );
    Error::new(ErrorKind::OutOfRange, message)
}
