//! The engine behind `explore` and `Simulator`, against `steps`, where it remembers and learns the most.

use std::hash::RandomState;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tss::prelude::*;
use tss::{ErrorKind, Simulator, explore};
use tss_reference::{Rng, concurrent_program};
use tss_tests::models::{bakery, commit, dining, filter, puzzle, relay, workflow};
use tss_tests::naive::{self, Size, check_graph};
use tss_tests::workloads;

include!(concat!(env!("OUT_DIR"), "/concurrent.rs"));

fn check<P: Process<Store = u8>>(seed: u64) {
    let programs = std::env::var("TSS_CONCURRENT_PROGRAMS").map_or(50, |count| count.parse().unwrap());
    let (mut rng, mut explored) = (Rng::new(seed), 0);
    for round in 0..programs {
        let (term, store) = (concurrent_program(&mut rng).parse::<P>().unwrap(), rng.below(3) as u8);
        explored += usize::from(check_graph(&term, &store, 1 + round % 2, 400));
        check_run(&term, &store, 40);
    }
    assert!(explored > programs / 3, "only {explored} programs were small enough");
}

/// Each step is one of those that are enabled, and the one that a copy takes which has learnt nothing yet.
fn check_run<P: Process>(term: &P, store: &P::Store, length: usize) {
    let mut run = Simulator::new(term.clone(), store.clone(), 5);
    run.set_undo_limit(0);
    for taken in 1..=length {
        let (enabled, mut copy) = (run.enabled().unwrap(), run.clone());
        let [own, copied] = [&mut run, &mut copy].map(|run| {
            let action = run.step().unwrap().map(|label| label.action.clone());
            action.map(|action| (action, run.store().clone(), run.term()))
        });
        assert_eq!(own, copied, "{term}");
        let mut enabled = enabled.into_iter().map(|step| (step.label.action, step.label.after, step.target));
        assert!(own.as_ref().map_or(enabled.len() == 0, |own| enabled.any(|step| step == *own)), "{term}");
        if own.is_none() || taken % 50 == 0 {
            run.restart(term.clone(), store.clone());
        }
    }
}

fn check_model<P: Process>((term, store): (P, P::Store), states: usize) {
    let expected = naive::search::<P, RandomState>(&term, &store, usize::MAX, |_, _, _| {}).unwrap();
    assert_eq!(expected.states, states);
    for threads in 1..=3 {
        assert_eq!(Size::from(explore(&term, &store).threads(threads).count().unwrap()), expected);
    }
    check_run(&term, &store, 100);
}

/// The numbers of states are Spin's.
#[test]
fn the_models_of_the_benchmark() {
    check_model(bakery::start(2), 4867);
    check_model(commit::start(5), 8832);
    check_model(dining::start(6), 1297);
    check_model(filter::start(3), 1609);
    check_model(puzzle::start(4), 20_160);
    check_model(relay::start(2), 11_025);
    check_model(workflow::start(3), 972);
    check_model((workloads::cyclers(6), ()), 577);
}

/// A seed gives the same run in every release.
#[test]
fn seeded_runs_stay_as_they_are() {
    fn end<P: Process>((term, store): (P, P::Store), steps: u64) -> String {
        let mut run = Simulator::new(term, store, 3);
        assert_eq!(run.run(steps), Ok(steps));
        format!("{} {}", run.term(), P::display_store(run.store()))
    }
    assert_eq!(
        end(relay::start(3), 500),
        "restrict(sender | queue(0, 3, [3, 2]) | queue(1, 3, []) | receiver) ()"
    );
    assert_eq!(
        end(workflow::start(2), 500),
        "(lock(0) ; add) ; loop((work ; work || work) ; lock(0) ; add) || ((skip || work) ; lock(1) ; add) ; loop((work ; work || work) ; lock(1) ; add) Shared { owner: None, sum: 0 }"
    );
    assert_eq!(
        end((workloads::scheduler::ring(3), ()), 500),
        "restrict(token(2), restrict(token(1), restrict(token(0), nil | cycler(0, 3) | (in(finish(1)).out(token(2)).cycler(1, 3) + out(token(2)).in(finish(1)).cycler(1, 3)) | cycler(2, 3)))) ()"
    );
}

#[test]
fn tables_that_are_forgotten_lose_nothing() {
    tss! {
        type Label = (bool, u16);
        enum Term { Send(u16, u16), Receive(u16, u16), #[infix("|", 1)] Par(Term, Term), Closed(Term) }
        rule skip { Send(i, n) -[(false, 0)]-> Send({ (i + 1) % n }, n) }
        rule send { for k in { 0..8 } --- Send(i, n) -[(true, { 1 + i + k })]-> Send(i, n) }
        rule drift { Receive(i, n) -[(false, 0)]-> Receive({ (i + 1) % n }, n) }
        rule receive { for k in { 0..8 } --- Receive(i, n) -[(true, { 1 + i + 7 * k })]-> Receive(0, n) }
        rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
        rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
        rule meet { x -[(true, c)]-> x1, y -[(true, c)]-> y1 --- x | y -[(false, c)]-> x1 | y1 }
        rule closed { x -[(false, c)]-> x1 --- Closed(x) -[(false, c)]-> Closed(x1) }
    }
    let term = Term::closed(Term::par(Term::send(0, 150), Term::receive(0, 150)));
    let meetings = |i: usize, j: usize| (0..8).filter(|k| (i..i + 8).contains(&(j + 7 * k))).count();
    let transitions = (0..150).flat_map(|i| (0..150).map(move |j| 2 + meetings(i, j))).sum();
    // Each of many threads has room for little.
    for threads in [1, 8] {
        let counts = explore(&term, &()).max_memory(32 << 20).threads(threads).count().unwrap();
        assert_eq!(Size::from(counts), Size { states: 150 * 150, transitions, deadlocks: 0 });
    }
}

#[test]
fn a_fork_with_many_states_stays_packed() {
    tss! {
        enum Term { Stop, Count(u8), Both(Term, Term), Then(Term, Term), Twice(Term) }
        rule count { Count(n) --> Count({ (n + 1) % 30 }) }
        rule left { x --> x1 --- Both(x, y) --> Both(x1, y) }
        rule right { y --> y1 --- Both(x, y) --> Both(x, y1) }
        rule first { x --> x1 --- Then(x, y) --> Then(x1, y) }
        rule second { Then(Stop, y) --> y }
        rule once { x --> x1 --- Twice(x) --> Twice(x1) }
        rule again { x --> x1 --- Twice(x) --> Twice(x1) }
    }
    let fork = Term::then(Term::both(Term::count(0), Term::both(Term::count(0), Term::count(0))), Term::Stop);
    let mut reported = Vec::new();
    let explorer = explore(&Term::both(fork, Term::Stop), &()).max_memory(6 << 20);
    let counts = explorer.progress(|counts| reported.push(counts.state_count())).count().unwrap();
    assert!(counts.state_count() == 27_000 && reported.is_sorted(), "{reported:?}");

    // It has 2^40 derivations of each step.
    let doubled = (0..40).fold(Term::count(0), |term, _| Term::twice(term));
    assert_eq!(explore(&doubled, &()).count().unwrap().transition_count(), 30);
}

#[test]
fn rules_run_only_on_what_a_state_offers() {
    tss! {
        /// Only one of two players has the ball at a time.
        type Label = Option<u8>;
        enum Term { Player(bool, u8), Frozen(bool, Term), Broken, #[infix("|", 1)] Par(Term, Term), Closed(Term) }
        rule throw { Player(true, n) -[Some(1)]-> Player(false, { (n + 1) % 40 }) }
        rule catch { Player(false, n) -[Some(0)]-> Player(true, n) }
        rule broken { if { unreachable!("it is frozen") } --- Broken -[None]-> Broken }
        rule thawed { x -[l]-> x1 --- Frozen(false, x) -[l]-> Frozen(false, x1) }
        rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
        rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
        rule pass { x -[Some(a)]-> x1, y -[Some(b)]-> y1, if { assert_ne!(a, b); true } --- x | y -[None]-> x1 | y1 }
        rule closed { x -[None]-> x1 --- Closed(x) -[None]-> Closed(x1) }
    }
    let game = Term::closed(Term::par(Term::player(true, 0), Term::player(false, 0)));
    let frozen = Term::frozen(true, Term::par(Term::Broken, Term::Broken));
    for term in [game.clone(), Term::par(game, frozen)] {
        assert_eq!(explore(&term, &()).count().unwrap().state_count(), 80);
    }
}

#[test]
fn faults_deep_in_a_search_reach_the_caller() {
    tss! {
        type Store = u32;
        enum Term { Grow, Stall, Stuck }
        rule grow { for k in { 1..3 }, if { assert!(*s < 20_000, "too far"); true } --- (Grow, s) --> (Grow, { 2 * s + k }) }
        rule stall { for k in { 1..3 } --- (Stall, s) --> ({ if *s == 9999 { Term::Stuck } else { Term::Stall } }, { 2 * s + k }) }
        rule stuck { (Stuck, s) --> (x, s1) --- (Stuck, s) --> (x, s1) }
    }
    for threads in [1, 3] {
        let panic =
            catch_unwind(AssertUnwindSafe(|| explore(&Term::Grow, &0).threads(threads).count())).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"too far"));
        let found = explore(&Term::Grow, &0).threads(threads).find(|_, store| *store >= 20_000);
        assert_eq!(found.unwrap().unwrap().len(), 14);
        let error = explore(&Term::Stall, &0).threads(threads).count().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnguardedRecursion, "{error}");
    }
}

#[test]
fn meetings_of_meetings_that_look_alike() {
    tss! {
        type Label = u8;
        enum Term { Offer(u8, bool), #[infix("|", 1)] Par(Term, Term), Closed(Term) }
        rule offer { Offer(a, b) -[a]-> Offer(a, { !b }) }
        rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
        rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
        rule meet { x -[a]-> x1, y -[b]-> y1, if { a + 1 == *b && a % 2 == 0 } --- x | y -[{ 10 + a / 2 }]-> x1 | y1 }
        rule closed { x -[15]-> x1 --- Closed(x) -[15]-> Closed(x1) }
    }
    // Any 0 meets 1 as 10, any 2 meets 3 as 11, and only those two together get out.
    let wide = |a| (0..3).fold(Term::offer(a, false), |term, _| Term::par(term, Term::offer(a, false)));
    let side = |a| Term::par(wide(a), Term::offer(a + 1, false));
    assert!(check_graph(&Term::closed(Term::par(side(0), side(2))), &(), 1, 400));
}

#[test]
fn steps_whose_stores_agree_only_at_first() {
    tss! {
        type Store = u8;
        enum Term { Stop, Again, Either, Then(Term, Term) }
        rule one { (Either, s) --> (Stop, { (s + 1) % 9 }) }
        rule other { (Either, s) --> (Again, { (2 * s + 1) % 9 }) }
        rule again { (Again, s) --> (Either, s) }
        rule first { (x, s) --> (x1, t) --- (Then(x, y), s) --> (Then(x1, y), t) }
    }
    assert!(check_graph(&Term::then(Term::Either, Term::Stop), &0, 1, 400));
}
