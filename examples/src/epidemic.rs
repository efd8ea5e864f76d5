//! An epidemic in a population that is a multiset.
//!
//! A pattern matches once for each copy that it can take, so the rules give the mass-action rates of the SIR model.

use std::iter::repeat_n;
use tss::prelude::*;
use tss::{Error, Estimate, Estimator};

tss! {
    /// How one person is.
    pub enum Person { Susceptible, Infected, Recovered }

    /// The population.
    pub type Store = Multiset<Person>;

    /// What happens to one person.
    pub enum Event { Infect, Recover }

    pub type Label = Event;

    /// All that changes is in the store.
    pub enum Term { Sir }

    rule infect { (Sir, d + [Susceptible, Infected]) -[Infect]-> (Sir, d + [Infected, Infected]) }
    rule recover { (Sir, d + [Infected]) -[Recover]-> (Sir, d + [Recovered]) }
}

/// One infected person among others who are all susceptible.
#[derive(Clone, Copy, Debug)]
pub struct Outbreak {
    /// How many others there are.
    pub others: usize,
    /// How often one infected person infects one given susceptible person, a day.
    pub infection: f64,
    /// How often an infected person recovers, a day.
    pub recovery: f64,
}

impl Outbreak {
    /// The population at the start.
    pub fn population(self) -> Store {
        repeat_n(Person::Susceptible, self.others).chain([Person::Infected]).collect()
    }

    /// The rate of an event, for one person or one pair.
    pub fn rate(self) -> impl Fn(&Event, &Store) -> f64 + Copy {
        move |event, _| if *event == Event::Infect { self.infection } else { self.recovery }
    }

    fn estimator(self, runs: u64) -> Estimator<'static, Term> {
        tss::estimate(&Term::Sir, &self.population()).runs(runs).confidence(0.99).progress_bar()
    }

    /// The chance that within so many days the first case has recovered and infected nobody.
    pub fn fizzles(self, runs: u64, days: f64) -> Result<Estimate, Error> {
        self.estimator(runs).chance(self.rate(), days, |run| {
            run.store().count(&Person::Susceptible) == self.others && !run.store().contains(&Person::Infected)
        })
    }

    /// The same in closed form: the first event comes in time, and is a recovery.
    pub fn expected_fizzles(self, days: f64) -> f64 {
        let total = self.recovery + self.infection * self.others as f64;
        self.recovery / total * (1.0 - (-total * days).exp())
    }

    /// The mean number of those who are infected in the end, beside the first.
    pub fn size(self, runs: u64) -> Result<Estimate, Error> {
        self.estimator(runs).mean_at(self.rate(), f64::INFINITY, |run| {
            (self.others - run.store().count(&Person::Susceptible)) as f64
        })
    }

    /// The same exactly, as the sum of the chances that there is a first infection, a second, and so on.
    pub fn expected_size(self) -> f64 {
        // By the number of the infected, the chance of having that many just after the latest infection.
        let (mut chances, mut size) = (vec![0.0, 1.0], 0.0);
        for susceptible in (1..=self.others).rev() {
            let infects = 1.0 / (1.0 + self.recovery / (self.infection * susceptible as f64));
            chances.push(0.0);
            let mut passing = 0.0;
            for infected in (1..chances.len() - 1).rev() {
                passing = passing * (1.0 - infects) + std::mem::take(&mut chances[infected]);
                chances[infected + 1] = passing * infects;
            }
            size += chances.iter().sum::<f64>();
        }
        size
    }

    /// The mean number of days until all are infected, if nobody recovers.
    pub fn saturation(self, runs: u64) -> Result<Estimate, Error> {
        self.estimator(runs)
            .mean_at(Outbreak { recovery: 0.0, ..self }.rate(), f64::INFINITY, |run| run.clock())
    }

    /// The same in closed form.
    pub fn expected_saturation(self) -> f64 {
        let harmonic: f64 = (1..=self.others).map(|count| 1.0 / count as f64).sum();
        2.0 * harmonic / (self.infection * (self.others + 1) as f64)
    }
}

#[test]
fn agrees_with_the_closed_forms() {
    let outbreak = Outbreak { others: 30, infection: 0.02, recovery: 0.25 };
    for (estimate, exact) in [
        (outbreak.fizzles(4000, 2.0), outbreak.expected_fizzles(2.0)),
        (outbreak.size(2000), outbreak.expected_size()),
        (outbreak.saturation(1000), outbreak.expected_saturation()),
    ] {
        let estimate = estimate.unwrap();
        assert!(
            estimate.contains(exact) && estimate.high - estimate.low < exact / 5.0,
            "{estimate}, not {exact}"
        );
    }
}
