//! A counter with several clerks, as a continuous-time Markov chain.
//!
//! The rules say what can happen, and the host gives the rates. Every busy clerk has a derivation of the same step, so
//! customers leave as many times faster as there are clerks at work.

use tss::prelude::*;
use tss::{Error, Estimate, Simulator};

tss! {
    /// The number of customers, waiting or being served.
    pub type Store = u32;

    /// What a customer does.
    pub enum Event { Arrive, Leave }

    pub type Label = Event;

    /// A clerk's number says how many others get a customer first.
    pub enum Term { Door, Clerk(u32), #[infix("||", 1)] Par(Term, Term) }

    rule arrive { (Door, present) -[Arrive]-> (Door, { present + 1 }) }
    rule serve { if { present > k } --- (Clerk(k), present) -[Leave]-> (Clerk(k), { present - 1 }) }
    rule left { (x, d) -[l]-> (x1, d1) --- (x || y, d) -[l]-> (x1 || y, d1) }
    rule right { (y, d) -[l]-> (y1, d1) --- (x || y, d) -[l]-> (x || y1, d1) }
}

/// A counter with exponential times between arrivals and of service: an M/M/c queue.
#[derive(Clone, Copy, Debug)]
pub struct Counter {
    /// How many clerks there are; at least one.
    pub clerks: u32,
    /// The mean time between arrivals, in seconds.
    pub arrival: f64,
    /// The mean time of service, in seconds.
    pub service: f64,
}

impl Counter {
    /// The door and the clerks.
    pub fn term(self) -> Term {
        (0..self.clerks).map(Term::clerk).fold(Term::Door, Term::par)
    }

    /// The rate of an event, for one clerk.
    pub fn rate(self) -> impl Fn(&Event, &u32) -> f64 + Copy {
        let (arrive, leave) = (1.0 / self.arrival, 1.0 / self.service);
        move |event, _| if *event == Event::Arrive { arrive } else { leave }
    }

    /// The seconds that customers spend waiting, all together, between now and `end`.
    fn waiting(self, run: &mut Simulator<Term>, end: f64) -> Result<f64, Error> {
        let mut total = 0.0;
        while run.clock() < end {
            let (queue, since) = (run.store().saturating_sub(self.clerks), run.clock());
            run.race_until(end, self.rate())?;
            total += f64::from(queue) * (run.clock() - since);
        }
        Ok(total)
    }

    /// The mean wait of a customer, from runs that settle for so many seconds and are then watched for as long.
    pub fn mean_wait(self, runs: u64, seconds: f64) -> Result<Estimate, Error> {
        tss::estimate(&self.term(), &0).runs(runs).confidence(0.99).progress_bar().mean(|run| {
            self.waiting(run, seconds)?;
            Ok(self.waiting(run, 2.0 * seconds)? / (seconds / self.arrival))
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
    let wait = counter.mean_wait(400, 200.0).unwrap();
    assert!((counter.expected_wait() - 1.0 / 3.0).abs() < 1e-12);
    assert!(wait.contains(1.0 / 3.0) && wait.high - wait.low < 0.06, "{wait}");
}
