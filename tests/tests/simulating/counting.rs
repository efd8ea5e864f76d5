//! The numbers of derivations that a race goes by, against the oracle, which lists them one by one.

use std::collections::BTreeMap;
use tss::prelude::*;
use tss::{ErrorKind, Simulator};
use tss_reference::Rng;
use tss_tests::{Pair, Subject, test_all};

/// Declares a language that the oracle can read too.
macro_rules! subject {
    ($($body:tt)*) => {
        tss! { $($body)* }

        impl Subject for Term {
            const RULES: &'static str = stringify!($($body)*);
        }
    };
}

/// Each step as text, with its number of derivations.
fn counts<P: Process>(term: &str, store: &str) -> Vec<String> {
    let mut run = Simulator::new(term.parse::<P>().unwrap(), P::parse_store(store).unwrap(), 0);
    run.rates(|_, _| 1.0).unwrap().iter().map(|(step, count)| format!("{count} {step}")).collect()
}

/// Races one simulator through many states, so that most of what it says is remembered from other ones. Gives the number
/// of steps with several derivations.
fn check_races<P: Subject>(rounds: u64, store: impl Fn(&Pair<P>, &mut Rng) -> P::Store) -> usize {
    let (pair, mut several) = (Pair::<P>::default(), 0);
    let mut run = Simulator::new(pair.term(0, 1), pair.store(0).clone(), 1);
    for seed in 0..rounds {
        let mut rng = Rng::new(seed);
        run.restart(pair.term(seed / 3, 1 + (seed / 3 % 3) as usize), store(&pair, &mut rng));
        for _ in 0..6 {
            let (term, before) = (run.term(), P::display_store(run.store()).to_string());
            if term.to_string().len() > 300 {
                break;
            }
            let show = |value| pair.oracle.show(&value);
            let expected =
                pair.oracle.derivation_counts(&pair.value(&term), &pair.oracle.store(&before).unwrap());
            let expected = expected.into_iter().map(|(step, count)| {
                let action = P::parse_label(&show(step.action)).unwrap();
                (
                    (action, P::parse_store(&show(step.after)).unwrap(), pair.compiled(&step.target)),
                    count as f64,
                )
            });
            let found = run.rates(|_, _| 1.0).unwrap().into_iter();
            let found: BTreeMap<_, _> = found
                .map(|(step, count)| ((step.label.action, step.label.after, step.target), count))
                .collect();
            assert_eq!(found, expected.collect(), "seed {seed}: {term} in {before}");
            several += found.values().filter(|&&count| count > 1.0).count();

            let mut fresh = run.clone();
            let [own, other] = [&mut run, &mut fresh].map(|run| {
                let action = run.race(|_, _| 0.3).unwrap().map(|label| label.action.clone());
                action.map(|action| (action, run.store().clone(), run.term()))
            });
            assert_eq!((&own, run.clock()), (&other, fresh.clock()), "seed {seed}: {term} in {before}");
            assert!(own.map_or(found.is_empty(), |step| found.contains_key(&step)));
            match rng.below(6) {
                0 => run.set_store(store(&pair, &mut rng)),
                1 => _ = run.undo(),
                _ => {}
            }
        }
    }
    several
}

fn rounds(default: u64) -> u64 {
    std::env::var("TSS_RACE_CASES").map_or(default, |count| count.parse().unwrap())
}

fn derivations_are_the_oracles<P: Subject>() {
    check_races::<P>(rounds(45), |pair, rng| pair.store(rng.below(1000) as u64).clone());
}

test_all!(derivations_are_the_oracles);

mod bags {
    use super::*;

    subject! {
        type Store = Multiset<u8>;
        type Label = u8;
        predicate ready;
        enum Term {
            Nil, Put(u8), One(u8), Two(u8, u8), Any, Pair, Peek(u8), Other, Lack(u8), Rest(u8), Part, Exact(u8), Same(u8),
            Wipe, Own(Multiset<u8>), Need(Multiset<u8>), Lend(u8, Term), Keep(u8, Term), Adds(Term), Whole, Twice(Term), When(Term, Term),
            #[infix("+", 1)] Alt(Term, Term),
            #[infix("|", 2)] Par(Term, Term),
            #[infix("&", 3)] Both(Term, Term),
            #[infix(">>", 4)] Else(Term, Term),
        }
        rule put { (Put(u), d) -[u]-> (One(u), d + [u]) }
        rule one { (One(u), d + [u]) -[u]-> (Put(u), d) }
        rule two { (Two(u, v), d + [u, v]) -[0]-> (Two(u, v), d + [v]) }
        rule any { (Any, d + [u]) -[1]-> (Any, d + [0]) }
        rule pair { (Pair, d + [u, v]) -[u]-> (Pair | Put(v), d + [u]) }
        rule peek { u in d --- (Peek(u), d) -[u]-> (Peek(u), d) }
        rule some { u in d --- (Other, d + [v]) -[u]-> (Other, d + [v]) }
        rule lack { u not in d --- (Lack(u), d + [u]) -[u]-> (Nil, d) }
        rule rest { d == e + [u] --- (Rest(u), d) -[u]-> (Own(e), d) }
        rule part { (Part, d + e) -[2]-> (Nil, d) }
        rule exact { d == [u, u] --- (Exact(u), d) -[u]-> (Nil, d) }
        rule same { [u, u] == d --- (Same(u), d) -[u]-> (Nil, d) }
        rule wipe { (Wipe, d + [u]) -[u]-> (Wipe, [u, u]) }
        rule own { (Own(m + [u]), d) -[u]-> (Own(m), d + [u]) }
        rule need { (Need(m), d + m) -[0]-> (Need(m), d) }
        rule lend { (x, d + [u]) -[l]-> (x1, e) --- (Lend(u, x), d) -[l]-> (Lend(u, x1), e) }
        rule keep { (x, d) -[l]-> (x1, e + [u]) --- (Keep(u, x), d) -[l]-> (x1, e) }
        rule adds { (x, d) -[l]-> (x1, d + [u]) --- (Adds(x), d) -[u]-> (Adds(x1), d + [u]) }
        rule whole { (Whole, [u, v]) -[u]-> (Whole, [v]) }
        rule twice { (x, d) -[k]-> (x1, e), (x1, e) -[l]-> (x2, f) --- (Twice(x), d) -[l]-> (x2, f) }
        rule ready { (x, d) -[l]-> (x1, e) --- ready(x, d) }
        rule when { ready(x, d), (y, d) -[l]-> (y1, e) --- (When(x, y), d) -[l]-> (When(x, y1), e) }
        rule first { (x, d) -[l]-> (x1, e) --- (x + y, d) -[l]-> (x1, e) }
        rule second { (y, d) -[l]-> (y1, e) --- (x + y, d) -[l]-> (y1, e) }
        rule left { (x, d) -[l]-> (x1, e) --- (x | y, d) -[l]-> (x1 | y, e) }
        rule right { (y, d) -[l]-> (y1, e) --- (x | y, d) -[l]-> (x | y1, e) }
        rule both { (x, d) -[l]-> (x1, e), (y, d) -[k]-> (y1, e) --- (x & y, d) -[l]-> (x1 & y1, e) }
        rule before { (x, d) -[l]-> (x1, e) --- (x >> y, d) -[l]-> (x1, e) }
        rule instead { not (x, d) -[_]->, (y, d) -[l]-> (y1, e) --- (x >> y, d) -[l]-> (y1, e) }
    }

    #[test]
    fn every_use_of_a_multiset_agrees_with_the_oracle() {
        let store = |_: &Pair<Term>, rng: &mut Rng| (0..rng.below(6)).map(|_| rng.below(3) as u8).collect();
        assert!(check_races(rounds(600), store) > 500);
    }

    #[test]
    fn copies_give_mass_action() {
        let counts = |term| counts::<Term>(term, "[1, 1, 1, 2, 2]");
        assert_eq!(counts("two(1, 2)"), ["6 -[0]-> (two(1, 2), [1, 1, 2, 2])"]);
        assert_eq!(counts("two(1, 1)"), ["6 -[0]-> (two(1, 1), [1, 1, 2, 2])"]);
        assert_eq!(counts("need([1, 1])"), ["3 -[0]-> (need([1, 1]), [1, 2, 2])"]);
        // This pattern only sees what was added.
        assert_eq!(counts("adds(put(1))"), ["1 -[1]-> (adds(one(1)), [1, 1, 1, 1, 2, 2])"]);
        assert_eq!(counts("peek(1)"), ["1 -[1]-> (peek(1), [1, 1, 1, 2, 2])"]);
        assert_eq!(counts("peek(1) + peek(1) | peek(1)").len(), 2);
        assert_eq!(counts("when(any + any, put(0))")[0][..2], *"1 ");
    }

    /// Equal steps are merged on the way, or there would be 2^40 of them.
    #[test]
    fn many_derivations_are_counted_and_not_listed() {
        let peek = || Term::alt(Term::peek(1), Term::peek(1));
        let term = (1..40).fold(peek(), |all, _| Term::both(all, peek()));
        let rates = Simulator::new(term, [1].into(), 0).rates(|_, _| 1.0).unwrap();
        assert_eq!((rates.len(), rates[0].1), (1, 2_f64.powi(40)));
    }
}

#[test]
fn choices_relations_calls_and_cycles() {
    tss! {
        enum Act { Tau, Tick, Say(u8) }
        type Label = Act;
        enum Term {
            Nil, Listed(Vec<u8>), Each(Vec<u8>), Judged, Calm(Term),
            #[infix(".", 9, right)] Pre(Act, Term),
            #[infix("+", 1)] Alt(Term, Term),
            #[call] Named,
        }
        relation small(u8);
        rule below { if { *n < 5 } --- small(n) }
        rule even { if { n % 2 == 0 } --- small(n) }

        rule pre { a.x -[a]-> x }
        rule first { x -[l]-> x1 --- x + y -[l]-> x1 }
        rule second { y -[l]-> y1 --- x + y -[l]-> y1 }
        rule listed { n in all --- Listed(all) -[Say(n)]-> Nil }
        rule each { for n in { all.clone() } --- Each(all) -[Say(n)]-> Nil }
        rule judged { small(2) --- Judged -[Tau]-> Nil }
        rule acts { x -[Tau]-> x1 --- Calm(x) -[Tau]-> x1 }
        rule waits { x -[Tick]-> x1, not Calm(x) -[Tau]-> --- Calm(x) -[Tick]-> x1 }
        rule echoes { Calm(x) -[Tau]-> x1 --- Calm(x) -[Say(0)]-> x1 }
    }
    let counts = |term| counts::<Term>(term, "()");
    assert_eq!(counts("tau.nil + tau.nil + tick.nil"), ["2 -[tau]-> nil", "1 -[tick]-> nil"]);
    assert_eq!(counts("listed([1, 2, 1])"), ["1 -[say(1)]-> nil", "1 -[say(2)]-> nil"]);
    assert_eq!(counts("each([1, 2, 1])"), ["2 -[say(1)]-> nil", "1 -[say(2)]-> nil"]);
    assert_eq!(counts("judged"), ["1 -[tau]-> nil"]);
    assert_eq!(counts("calm(tick.nil + tick.nil)"), ["2 -[tick]-> nil"]);
    assert_eq!(counts("calm(tick.nil + tau.nil + tau.nil)"), ["2 -[tau]-> nil", "2 -[say(0)]-> nil"]);
    assert_eq!(counts("def P = tau.P + tau.P\ninit P + P"), ["4 -[tau]-> P"]);
    let mut run = Simulator::new("def P = P + tau.nil\ninit P".parse::<Term>().unwrap(), (), 0);
    assert_eq!(run.race(|_, _| 1.0).unwrap_err().kind(), ErrorKind::UnguardedRecursion);
}
