//! A discrete-event simulation of a counter with several clerks.
//!
//! The rules say what can happen. The host owns the clock: it lets customers arrive by changing the
//! store, starts service at once, and takes each `Finish` step when its calendar says so.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use tss::prelude::*;
use tss::{Error, Simulator};

tss! {
    /// The number of customers waiting.
    pub type Store = u32;

    /// What a clerk does.
    pub enum Event { Start(u8), Finish(u8) }

    pub type Label = Event;

    /// The clerks.
    pub enum Term { Idle(u8), Busy(u8), #[infix("||", 1)] Par(Term, Term) }

    rule start { waiting != 0 --- (Idle(clerk), waiting) -[Start(clerk)]-> (Busy(clerk), { waiting - 1 }) }
    rule finish { (Busy(clerk), waiting) -[Finish(clerk)]-> (Idle(clerk), waiting) }
    rule left { (x, d) -[l]-> (x1, d1) --- (x || y, d) -[l]-> (x1 || y, d1) }
    rule right { (y, d) -[l]-> (y1, d1) --- (x || y, d) -[l]-> (x || y1, d1) }

    assert commutative(Par);
}

/// A counter with exponential times between arrivals and of service: an M/M/c queue.
#[derive(Clone, Copy, Debug)]
pub struct Counter {
    /// How many clerks there are; at least one.
    pub clerks: u8,
    /// The mean time between arrivals, in seconds.
    pub arrival: f64,
    /// The mean time of service, in seconds.
    pub service: f64,
}

/// What a run measured.
#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// The time on the clock at the end, in seconds.
    pub clock: f64,
    /// The mean time from arrival to the start of service, in seconds.
    pub mean_wait: f64,
    /// The mean length of the queue over time.
    pub mean_queue: f64,
    /// The greatest length of the queue.
    pub longest_queue: u32,
    /// The share of their time that clerks were busy.
    pub utilisation: f64,
}

const MICROSECONDS: f64 = 1e6;

/// Future events by time in microseconds. `None` is an arrival.
struct Calendar {
    events: BinaryHeap<Reverse<(u64, Option<Event>)>>,
    now: u64,
    chance: u64,
}

impl Calendar {
    /// Plans the event after an exponential delay with this mean, and returns the delay.
    fn plan(&mut self, event: Option<Event>, mean: f64) -> u64 {
        self.chance = self.chance.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(1);
        let uniform = ((self.chance >> 11) + 1) as f64 / (1_u64 << 53) as f64;
        let delay = (-uniform.ln() * mean * MICROSECONDS) as u64;
        self.events.push(Reverse((self.now + delay, event)));
        delay
    }
}

impl Counter {
    /// Simulates until so many customers have come to a clerk.
    pub fn simulate(self, customers: u32, seed: u64) -> Result<Statistics, Error> {
        let clerks = (1..self.clerks).map(Term::idle).fold(Term::idle(0), Term::par);
        let mut run = Simulator::new(clerks, 0, seed);
        let mut calendar = Calendar { events: BinaryHeap::new(), now: 0, chance: seed };
        let mut arrivals = VecDeque::new();
        let (mut served, mut waited, mut queued, mut worked, mut longest_queue) = (0, 0, 0, 0, 0);
        calendar.plan(None, self.arrival);
        while let Some(Reverse((time, event))) = calendar.events.pop().filter(|_| served < customers) {
            queued += (time - calendar.now) * u64::from(*run.store());
            calendar.now = time;
            if let Some(due) = event {
                run.step_with(|steps| steps.iter().position(|step| step.label.action == due))?;
            } else {
                run.update_store(|waiting| *waiting += 1);
                arrivals.push_back(time);
                calendar.plan(None, self.arrival);
            }
            let starts = |steps: &[tss::Step<Term>]| {
                steps.iter().position(|step| matches!(step.label.action, Event::Start(_)))
            };
            while let Some(Event::Start(clerk)) = run.step_with(starts)?.map(|step| step.label.action) {
                waited += arrivals.pop_front().map_or(0, |arrived| time - arrived);
                worked += calendar.plan(Some(Event::Finish(clerk)), self.service);
                served += 1;
            }
            longest_queue = longest_queue.max(*run.store());
        }
        let end = calendar.now as f64;
        Ok(Statistics {
            clock: end / MICROSECONDS,
            mean_wait: waited as f64 / MICROSECONDS / f64::from(served),
            mean_queue: queued as f64 / end,
            longest_queue,
            utilisation: worked as f64 / end / f64::from(self.clerks),
        })
    }

    /// The mean wait that Erlang's C formula predicts.
    pub fn expected_wait(self) -> f64 {
        let (load, clerks) = (self.service / self.arrival, f64::from(self.clerks));
        let blocking = (1..=self.clerks)
            .fold(1.0, |blocking, count| load * blocking / (f64::from(count) + load * blocking));
        let waits = blocking / (1.0 - load / clerks * (1.0 - blocking));
        waits * self.service / (clerks - load)
    }
}

#[test]
fn agrees_with_queueing_theory() {
    let counter = Counter { clerks: 2, arrival: 1.0, service: 1.0 };
    let measured = counter.simulate(40_000, 1).unwrap();
    assert!((counter.expected_wait() - 1.0 / 3.0).abs() < 1e-12);
    assert!((measured.mean_wait - 1.0 / 3.0).abs() < 0.03, "{measured:?}");
    assert!((measured.mean_queue - 1.0 / 3.0).abs() < 0.03, "{measured:?}");
    assert!((measured.utilisation - 0.5).abs() < 0.02, "{measured:?}");
}
