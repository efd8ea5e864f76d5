//! Estimates: their intervals, their errors, and that threads do not matter.

use crate::races::{Store, Term, rate};
use std::sync::atomic::AtomicBool;
use tss::{ErrorKind, Estimator, Simulator};

/// Three things that are each eaten at the rate 1.
fn meal<'a>() -> Estimator<'a, Term> {
    tss::estimate(&Term::eat('a'), &['a'; 3].into())
}

fn is_over(run: &Simulator<Term>) -> bool {
    run.store().is_empty()
}

#[test]
fn intervals_cover_the_truth_as_often_as_they_say() {
    let (mut chances, mut means) = (0, 0);
    for seed in 0..400 {
        let settings = || meal().seed(seed).runs(60).threads(1).confidence(0.8);
        let chance = settings().chance(rate, 1.5, is_over).unwrap();
        chances += u32::from(chance.contains((1.0 - (-1.5_f64).exp()).powi(3)));
        let mean = settings().mean_at(rate, f64::INFINITY, Simulator::clock).unwrap();
        means += u32::from(mean.contains(1.0 + 1.0 / 2.0 + 1.0 / 3.0));
    }
    assert!([chances, means].iter().all(|count| (296..=344).contains(count)), "{chances} {means}");
}

#[test]
fn no_result_depends_on_the_threads() {
    let results = [1, 2, 3, 8].map(|threads| {
        let settings = || meal().runs(9001).threads(threads);
        let mean = settings().mean_at(rate, 1.0, |run| run.store().len() as f64 / 7.0);
        let sometimes_nan = |run: &Simulator<Term>| (5.0 - run.clock()).sqrt();
        (mean.unwrap(), settings().mean_at(rate, f64::INFINITY, sometimes_nan).unwrap_err())
    });
    assert!(results.iter().all(|it| *it == results[0]), "{results:?}");
    assert_ne!(meal().seed(1).chance(rate, 1.5, is_over), meal().seed(2).chance(rate, 1.5, is_over));

    // The error names a seed from which the run can be had again.
    let text = results[0].1.to_string();
    let seed = text.split_once("seed ").unwrap().1.strip_suffix(": its measure is NaN").unwrap();
    let mut run = Simulator::new(Term::eat('a'), ['a'; 3].into(), seed.parse().unwrap());
    while run.race(rate).unwrap().is_some() {}
    assert!(run.clock() > 5.0);
}

#[test]
fn the_first_state_counts_and_nothing_after_the_time_does() {
    let chance = |time, left| meal().chance(rate, time, |run| run.store().len() == left).unwrap().value;
    assert_eq!(
        [chance(0.0, 3), chance(0.0, 2), chance(f64::INFINITY, 1), chance(9.0, 4)],
        [1.0, 0.0, 1.0, 0.0]
    );
}

#[test]
fn a_condition_may_come_true_by_the_clock_alone() {
    assert_eq!(meal().chance(rate, 100.0, |run| run.clock() >= 50.0).unwrap().value, 1.0);
}

#[test]
fn progress_is_reported_and_failures_are_errors() {
    let mut reports = Vec::new();
    meal()
        .runs(50)
        .progress(|done, all| reports.push((done, all)))
        .mean(|run| Ok(run.run(9)? as f64))
        .unwrap();
    assert!(reports.is_sorted() && reports.last() == Some(&(50, 50)));

    let kind = |settings: Estimator<Term>, time| settings.chance(rate, time, is_over).unwrap_err().kind();
    for settings in [meal().runs(1), meal().confidence(95.0), meal().confidence(f64::NAN)] {
        assert_eq!(kind(settings, 1.0), ErrorKind::OutOfRange);
    }
    assert_eq!([kind(meal(), -1.0), kind(meal(), f64::NAN)], [ErrorKind::OutOfRange; 2]);
    assert_eq!(kind(meal().runs(u64::MAX).cancel_on(&AtomicBool::new(true)), 1.0), ErrorKind::Cancelled);
    let endless = tss::estimate(&Term::again('a'), &Store::from(['b'])).max_steps(1000);
    assert_eq!(kind(endless, f64::INFINITY), ErrorKind::Limit);
    let huge = meal().mean_at(rate, f64::INFINITY, |run| run.clock() * 1e300);
    assert!(huge.unwrap_err().to_string().contains("too large"));
}
