//! The clock, the chances and the errors of races.

use tss::prelude::*;
use tss::{ErrorKind, Simulator};

tss! {
    pub type Store = Multiset<char>;
    pub type Label = char;
    pub enum Term {
        Nil, Again(char), Eat(char),
        #[infix("+", 1)] Alt(Term, Term),
        #[infix("|", 2)] Par(Term, Term),
    }
    rule again { (Again(c), d) -[c]-> (Again(c), d) }
    rule eat { (Eat(c), d + [c]) -[c]-> (Eat(c), d) }
    rule first { (x, d) -[l]-> (x1, e) --- (x + y, d) -[l]-> (x1, e) }
    rule second { (y, d) -[l]-> (y1, e) --- (x + y, d) -[l]-> (y1, e) }
    rule left { (x, d) -[l]-> (x1, e) --- (x | y, d) -[l]-> (x1 | y, e) }
    rule right { (y, d) -[l]-> (y1, e) --- (x | y, d) -[l]-> (x | y1, e) }
    assert idempotent(Alt);
}

pub fn start(term: &str, store: &str, seed: u64) -> Simulator<Term> {
    Simulator::new(term.parse().unwrap(), store.chars().collect(), seed)
}

pub fn rate(label: &char, _: &Store) -> f64 {
    if *label == 'a' { 1.0 } else { 3.0 }
}

#[test]
fn delays_are_exponential_and_choices_in_proportion() {
    let (mut run, mut delays, mut firsts) =
        (start("again('a') | again('b') | again('a')", "", 1), Vec::new(), 0);
    for _ in 0..20_000 {
        let since = run.clock();
        firsts += u32::from(*run.race(rate).unwrap().unwrap().action == 'a');
        delays.push(run.clock() - since);
    }
    assert!((f64::from(firsts) / 20_000.0 - 0.4).abs() < 0.012, "{firsts}");
    // Kolmogorov and Smirnov's test, at the level of one in a thousand.
    delays.sort_by(f64::total_cmp);
    let gaps =
        (1..).zip(&delays).map(|(rank, delay)| f64::from(rank) / 20_000.0 - 1.0 + (-5.0 * delay).exp());
    assert!(gaps.fold(0.0, |widest, gap| gap.abs().max(widest)) < 1.95 / 20_000_f64.sqrt());
}

#[test]
fn a_choice_of_equals_is_twice_as_fast_although_a_law_merges_them() {
    let [one, two] = ["again('a')", "again('a') + again('a')"].map(|term| {
        let mut run = start(term, "", 5);
        assert_eq!(run.term().simplify().to_string(), "again('a')");
        run.race(rate).unwrap();
        run.clock()
    });
    assert_eq!(one, 2.0 * two);
}

#[test]
fn weights_take_no_time() {
    let mut run = start("again('a') | again('b') | again('c')", "", 2);
    let weight = |label: &char, store: &Store| if *label == 'c' { 0.0 } else { rate(label, store) };
    let taken: String = (0..8000).map(|_| *run.step_weighted(weight).unwrap().unwrap().action).collect();
    assert!((1880..2120).contains(&taken.matches('a').count()) && !taken.contains('c'));
    assert!(run.step_weighted(|_, _| 0.0).unwrap().is_none() && run.race(|_, _| -0.0).unwrap().is_none());
    assert_eq!((run.clock(), run.steps_taken()), (0.0, 8000));
}

#[test]
fn a_deadline_stops_the_clock_and_biases_nothing() {
    let mut run = start("again('a')", "", 3);
    for tick in 1..=40_000 {
        while run.race_until(f64::from(tick) / 4.0, rate).unwrap().is_some() {
            assert!(run.clock() <= f64::from(tick) / 4.0);
        }
        assert_eq!(run.clock(), f64::from(tick) / 4.0);
    }
    assert!((9700..10_300).contains(&run.steps_taken()), "{}", run.steps_taken());

    let mut idle = start("eat('a')", "", 0);
    let mut after = |deadline| (idle.race_until(deadline, rate).unwrap().is_none(), idle.clock());
    assert_eq!([2.5, 1.0, f64::INFINITY, f64::NEG_INFINITY].map(&mut after), [(true, 2.5); 4]);
    idle.update_store(|store| store.insert('a'));
    let label = idle.race(rate).unwrap().unwrap();
    assert_eq!((label.before.len(), label.after.len()), (1, 0));
    assert!(idle.clock() > 2.5);
}

#[test]
fn a_bad_number_is_an_error_and_changes_nothing() {
    let mut run = start("again('a') | eat('b')", "bb", 4);
    run.race(rate).unwrap();
    let before = run.snapshot();
    for bad in [-1.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN] {
        let rate = |label: &char, _: &Store| if *label == 'b' { bad } else { 1.0 };
        let (error, store) = (run.race(rate).unwrap_err(), run.store().to_string());
        let text =
            format!("the rate of `'b'` in the store `{store}` is {bad}; it must be finite and not negative");
        assert_eq!((error.kind(), error.to_string()), (ErrorKind::OutOfRange, text));
        assert!(run.step_weighted(rate).unwrap_err().to_string().starts_with("the weight of `'b'`"));
        assert!(run.race_until(0.0, rate).is_err() && run.rates(rate).is_err());
    }
    assert!(run.race_until(f64::NAN, rate).unwrap_err().to_string().contains("deadline"));
    assert!(run.race(|_, _| f64::MAX).unwrap_err().to_string().contains("add up to more"));
    assert!(run.rates(|_, _| f64::MAX).is_err());
    assert!(run.race(|_, _| 5e-324).unwrap_err().to_string().contains("the clock would overflow"));
    assert_eq!(run.snapshot(), before);
}

#[test]
fn snapshots_undo_and_traces_cover_the_clock() {
    let mut run = start("eat('a') | eat('b') | again('c')", "aaabbbb", 6);
    run.race(rate).unwrap();
    run.record();
    let mut moments = Vec::new();
    for turn in 0..12 {
        moments.push(run.snapshot());
        if turn % 4 == 3 { run.step() } else { run.race(rate) }.unwrap().unwrap();
    }
    let (end, trace) = (run.snapshot(), run.trace().unwrap());
    assert!(trace.times().eq(moments[1..].iter().chain([&end]).map(|it| it.clock())));
    assert_eq!((trace.start_time(), trace.end_time()), (moments[0].clock(), end.clock()));

    let mut other = start("nil", "", 0);
    other.replay(&trace).unwrap();
    assert_eq!((other.clock(), other.store()), (end.clock(), end.state().1));
    other.restore(&moments[4]);
    other.race(rate).unwrap();
    assert_eq!(other.snapshot(), moments[5]);
    other.restart(Term::Nil, Multiset::new());
    assert_eq!(other.clock(), 0.0);

    for moment in moments.iter().rev() {
        assert!(run.undo() && run.snapshot() == *moment);
    }
    assert!(run.trace().unwrap().is_empty());
    run.set_undo_limit(0);
    run.race(rate).unwrap();
    assert!(!run.undo());
    run.set_undo_limit(5);
    assert!(!run.undo());
}

/// A seed gives the same run in every release, and on every platform.
#[test]
fn seeded_races_stay_as_they_are() {
    let mut run = start("eat('a') | (eat('b') + again('c'))", "aab", 7);
    run.record();
    (0..3).for_each(|_| _ = run.race(rate).unwrap());
    let lines = [
        "(eat('a') | (eat('b') + again('c')), ['a', 'a', 'b'])",
        "-['a']-> (eat('a') | (eat('b') + again('c')), ['a', 'b']) at 0.0617522",
        "-['c']-> (eat('a') | again('c'), ['a', 'b']) at 0.391784",
        "-['a']-> (eat('a') | again('c'), ['b']) at 0.542355",
    ];
    assert_eq!(run.trace().unwrap().to_string(), lines.join("\n"));
    assert_eq!(run.clock(), 0.542_355_399_581_234_7);
}

#[test]
fn wide_and_deep_terms_race() {
    let term = (0..50_000).fold(Term::eat('a'), |all, _| Term::par(all, Term::Nil));
    let mut run = Simulator::new(term.clone(), ['a'; 3].into(), 0);
    while run.race(rate).unwrap().is_some() {}
    assert!(run.steps_taken() == 3 && run.term() == term);
}
