//! Races against a hand-written Gillespie loop.

use crate::measure::race;
use std::time::Instant;
use tss::{Process, Simulator};
use tss_examples::epidemic::{self, Outbreak};
use tss_examples::queue::Counter;

const EVENTS: u32 = 20_000_000;

pub fn report() {
    println!(
        "| Model | Events a second | Hand-written | Time over the hand-written loop's | Best over best |"
    );
    println!("|---|---|---|---|---|");
    for model in ["queue 3", "queue 20", "epidemic 1000", "epidemic 1000000"] {
        let [own, peer] = race(["tss-race", "gillespie"], &format!("{model} {EVENTS}"));
        // Both draw from the same generator in the same way, so only rounding can part their runs.
        let clocks = [&own, &peer].map(|it| it.get("clock"));
        assert!((clocks[0] / clocks[1] - 1.0).abs() < 0.01, "{model}: the clocks differ: {clocks:?}");
        let [ours, theirs] = [&own, &peer].map(|it| f64::from(EVENTS) / it.seconds() / 1e6);
        let best = own.best() / peer.best();
        println!(
            "| `{model}` | {ours:.1} million | {theirs:.1} million | {:.1} | {best:.1} |",
            theirs / ours
        );
    }
}

pub fn subject(model: &str, size: u32, events: u32) {
    if model == "queue" {
        let counter = Counter { clerks: size, arrival: 180.0 / f64::from(size), service: 150.0 };
        measure(counter.term(), 0, counter.rate(), events);
    } else {
        let outbreak =
            Outbreak { others: size as usize - 1, infection: 0.5 / f64::from(size), recovery: 0.25 };
        measure(epidemic::Term::Sir, outbreak.population(), outbreak.rate(), events);
    }
}

/// With the simulator's defaults, so that 1000 steps can be undone.
fn measure<P: Process>(term: P, store: P::Store, rate: impl Fn(&P::Label, &P::Store) -> f64, events: u32) {
    let start = Instant::now();
    let (mut run, mut clock) = (Simulator::new(term.clone(), store.clone(), 1), 0.0);
    for _ in 0..events {
        while run.race(&rate).unwrap().is_none() {
            clock += run.clock();
            run.restart(term.clone(), store.clone());
        }
    }
    println!("clock={} seconds={}", clock + run.clock(), start.elapsed().as_secs_f64());
}
