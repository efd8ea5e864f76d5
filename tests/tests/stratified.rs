//! Premises about other labels of the term that is being stepped.

use std::collections::BTreeSet;
use tss::prelude::*;
use tss::{ErrorKind, compare, explore};
use tss_reference::Rng;
use tss_tests::{naive, steps};

/// The labels of the steps, which exploring and comparing must agree with.
fn labels<P: Process>(text: &str, store: &str) -> String {
    let (term, store) = (text.parse::<P>().unwrap(), P::parse_store(store).unwrap());
    let size = naive::search::<P, std::hash::RandomState>(&term, &store, 1000, |_, _, _| {});
    assert_eq!(explore(&term, &store).count().map(naive::Size::from).ok(), size);
    assert!(compare(&term, &term).statebased(&store).unwrap().is_equivalent());
    let found = term.steps(&store).unwrap();
    assert!(term.derivations(&store).unwrap().iter().map(|proof| proof.step().unwrap()).eq(&found));
    found.iter().map(|step| P::display_label(&step.label.action).to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn maximal_progress() {
    tss! {
        enum Act { Tau, In(tss::Name), Out(tss::Name) }
        enum Lab { Do(Act), Sigma }
        type Label = Lab;
        type Store = Multiset<u8>;
        predicate urgent;
        enum Term {
            Nil, Take(u8), Loop, Calm(Term), Sealed(Term), Shown(Term),
            #[infix(".", 9, right)] Pre(Act, Term),
            #[infix("|", 2)] Par(Term, Term),
            #[infix("+", 1)] Alt(Term, Term),
        }
        rule nil { (Nil, d) -[Sigma]-> (Nil, d) }
        rule pre { (a.x, d) -[Do(a)]-> (x, d) }
        rule wait { a != Tau --- (a.x, d) -[Sigma]-> (a.x, d) }
        rule take { (Take(u), d + [u]) -[Do(Tau)]-> (Nil, d) }
        rule patient { (Take(u), d) -[Sigma]-> (Take(u), d) }
        rule left { (x, d) -[Do(a)]-> (x1, e) --- (x | y, d) -[Do(a)]-> (x1 | y, e) }
        rule right { (y, d) -[Do(a)]-> (y1, e) --- (x | y, d) -[Do(a)]-> (x | y1, e) }
        rule send { (x, d) -[Do(Out(c))]-> (x1, d), (y, d) -[Do(In(c))]-> (y1, d) --- (x | y, d) -[Do(Tau)]-> (x1 | y1, d) }
        rule time {
            (x, d) -[Sigma]-> (x1, d), (y, d) -[Sigma]-> (y1, d), not (x | y, d) -[Do(Tau)]->
            --- (x | y, d) -[Sigma]-> (x1 | y1, d)
        }
        rule first { (x, d) -[l]-> (x1, e) --- (x + y, d) -[l]-> (x1, e) }
        rule second { (y, d) -[l]-> (y1, e) --- (x + y, d) -[l]-> (y1, e) }
        // The same through a predicate, and through other operators.
        rule urgent { (x, d) -[Do(Tau)]-> (_, _) --- urgent(x, d) }
        rule calm_acts { (x, d) -[Do(a)]-> (x1, e) --- (Calm(x), d) -[Do(a)]-> (x1, e) }
        rule calm_waits { not urgent(Calm(x), d) --- (Calm(x), d) -[Sigma]-> (x, d) }
        rule shown { (x, d) -[l]-> (x1, e) --- (Shown(x), d) -[l]-> (Shown(x1), e) }
        rule sealed_acts { (x, d) -[Do(a)]-> (x1, e) --- (Sealed(x), d) -[Do(a)]-> (x1, e) }
        rule sealed_waits {
            (Shown(Nil), d) -[l]-> (_, _), l != Do(_), not (Shown(Sealed(x) + Nil), d) -[Do(_)]->
            --- (Sealed(x), d) -[l]-> (x, d)
        }
        rule unguarded { (Loop | Nil, d) -[l]-> (x, e) --- (Loop, d) -[l]-> (x, e) }
        law idle { Nil | Nil == Nil }
    }
    let labels = labels::<Term>;
    assert_eq!(labels("out(a).nil | in(b).nil | nil", "[]"), "do(in(b)) do(out(a)) sigma");
    assert_eq!(labels("out(a).nil | in(a).nil | nil", "[]"), "do(tau) do(in(a)) do(out(a))");
    assert_eq!(["[]", "[1]"].map(|store| labels("take(1) | nil", store)), ["sigma", "do(tau)"]);
    assert_eq!(
        ["calm(tau.nil)", "calm(in(a).nil)"].map(|term| labels(term, "[]")),
        ["do(tau)", "do(in(a)) sigma"]
    );
    assert_eq!(["sealed(in(a).nil)", "sealed(nil)"].map(|term| labels(term, "[]")), ["do(in(a))", "sigma"]);
    assert_eq!(Term::Loop.steps(&Multiset::new()).unwrap_err().kind(), ErrorKind::UnguardedRecursion);

    // Over all stores at once, time passes exactly where the tuple is absent.
    let verdict = |left: &str, right: &str| {
        compare(&left.parse::<Term>().unwrap(), &right.parse().unwrap()).stateless().unwrap()
    };
    assert!(
        verdict("take(1) | nil", "nil | take(1)").is_equivalent()
            && verdict("take(1) | nil", "take(1)").is_different()
    );
    let refusals = Term::par(Term::take(1), Term::Nil).why_not(&[1].into()).unwrap();
    assert!(
        refusals.iter().any(|it| it.to_string() == "time: needs not (x | y, d) -[Do(Tau)]->"),
        "{refusals:?}"
    );
    assert!(Term::test_laws().unwrap()[0].instance_count() > 0);
}

#[test]
fn strata_that_rust_code_orders() {
    tss! {
        type Label = u8;
        enum Term { Nil, Say(Vec<u8>), Highest(Term), Sparse(Term) }
        rule say { n in all --- Say(all) -[n]-> Nil }
        rule highest { x -[l]-> x1, not Highest(x) -[k]-> where { k > l } --- Highest(x) -[l]-> x1 }
        rule sparse { x -[l]-> x1, not Sparse(x) -[{ l + 1 }]-> --- Sparse(x) -[l]-> x1 }
    }
    assert_eq!(labels::<Term>("highest(say([3, 9, 1]))", "()"), "9");
    assert_eq!(labels::<Term>("sparse(say([1, 2, 3, 4, 7]))", "()"), "2 4 7");
}

#[test]
fn positive_premises_about_other_labels() {
    tss! {
        enum Act { Do(u32), Seen(u32), Twice(u32), Echo(bool) }
        type Label = Act;
        enum Term { Nil, Act(u32), Loud(Term) }
        rule act { Act(n) -[Do(n)]-> Nil }
        rule seen { x -[l]-> y, l == Do(n) --- x -[Seen(n)]-> y }
        rule twice { x -[Seen(n)]-> y --- x -[Twice({ n * 2 })]-> y }
        rule loud { x -[Do(n)]-> y --- Loud(x) -[Do(n)]-> y }
        rule echo { Loud(x) -[l]-> y, l != Echo(_) --- Loud(x) -[Echo({ matches!(l, Act::Do(_)) })]-> y }
    }
    assert_eq!(labels::<Term>("loud(act(4))", "()"), "do(4) seen(4) twice(8) echo(false) echo(true)");
    assert_eq!(steps::<Term>("nil", "()"), [""; 0]);
}

/// An atom is a label of one of three terms. A clause is its head, an atom that it needs, and one that it denies.
type Atom = (u8, Option<u8>);
type Clause = (Atom, Option<Atom>, Option<Atom>);

/// The atoms that are true, and those that are neither true nor false, by three-valued iteration.
fn solve(clauses: &[Clause]) -> (BTreeSet<Atom>, BTreeSet<Atom>) {
    let (mut certain, mut possible) =
        (BTreeSet::new(), clauses.iter().map(|it| it.0).collect::<BTreeSet<_>>());
    for _ in 0..=2 * clauses.len() {
        let heads = |given: &BTreeSet<Atom>, barring: &BTreeSet<Atom>| {
            let applies = |(_, needs, denies): &&Clause| {
                needs.is_none_or(|it| given.contains(&it)) && denies.is_none_or(|it| !barring.contains(&it))
            };
            clauses.iter().filter(applies).map(|it| it.0).collect::<BTreeSet<_>>()
        };
        (certain, possible) = (heads(&certain, &possible), heads(&possible, &certain));
    }
    let undecided = &possible - &certain;
    (certain, undecided)
}

/// Whether some atom depends on itself.
fn has_cycle(clauses: &[Clause]) -> bool {
    let mut left = clauses.to_vec();
    for _ in clauses {
        let heads: Vec<_> = left.iter().map(|it| it.0).collect();
        left.retain(|(_, needs, denies)| needs.iter().chain(denies).any(|atom| heads.contains(atom)));
    }
    !left.is_empty()
}

#[test]
fn random_programs_agree_with_three_valued_iteration() {
    tss! {
        type Label = Option<u8>;
        type Store = Vec<Clause>;
        enum Term { Nil, At(u8), Via(Term) }
        rule fact { ((t, l), None, None) in d --- (At(t), d) -[l]-> (Nil, d) }
        rule needs { ((t, l), Some((u, k)), None) in d, (At(u), d) -[k]-> (x, _) --- (At(t), d) -[l]-> (x, d) }
        rule denies { ((t, l), None, Some((v, j))) in d, not (Via(At(v)), d) -[j]-> --- (At(t), d) -[l]-> (Nil, d) }
        rule both {
            ((t, l), Some((u, k)), Some((v, j))) in d, (Via(At(u)), d) -[k]-> (_, _), not (At(v), d) -[j]->
            --- (At(t), d) -[l]-> (Nil, d)
        }
        rule via { (x, d) -[l]-> (y, e) --- (Via(x), d) -[l]-> (y, e) }
    }
    agrees_with_iteration(Term::at, Term::via);
}

#[test]
fn so_do_they_with_labels_that_are_patterns_or_computed() {
    tss! {
        type Label = Option<u8>;
        type Store = Vec<Clause>;
        enum Term { Nil, At(u8), Via(Term) }
        rule none { ((t, None), None, None) in d --- (At(t), d) -[None]-> (Nil, d) }
        rule some { ((t, Some(n)), None, None) in d --- (At(t), d) -[Some(n)]-> (Nil, d) }
        rule needs_none { ((t, l), Some((u, None)), None) in d, (At(u), d) -[None]-> (x, _) --- (At(t), d) -[{ *l }]-> (x, d) }
        rule needs_some {
            ((t, l), Some((u, Some(k))), None) in d, (Via(At(u)), d) -[Some(k)]-> (_, _) --- (At(t), d) -[l]-> (Nil, d)
        }
        rule none_denies {
            ((t, None), None, Some((v, j))) in d, not (At(v), d) -[k]-> where { k == j } --- (At(t), d) -[None]-> (Nil, d)
        }
        rule some_denies {
            ((t, Some(n)), None, Some((v, j))) in d, not (Via(At(v)), d) -[j]-> --- (At(t), d) -[Some({ *n })]-> (Nil, d)
        }
        rule none_but_some {
            ((t, l), Some((u, None)), Some((v, Some(j)))) in d, (At(u), d) -[None]-> (_, _), not (At(v), d) -[Some(j)]->
            --- (At(t), d) -[{ *l }]-> (Nil, d)
        }
        rule some_but_some {
            ((t, l), Some((u, k)), Some((v, Some(j)))) in d, k != None, (At(u), d) -[k]-> (_, _), not (At(v), d) -[Some(j)]->
            --- (At(t), d) -[{ *l }]-> (Nil, d)
        }
        rule any_but_none {
            ((t, l), Some((u, k)), Some((v, None))) in d, (Via(At(u)), d) -[k]-> (_, _), not (At(v), d) -[None]->
            --- (At(t), d) -[{ *l }]-> (Nil, d)
        }
        rule via { (x, d) -[l]-> (y, e), l != None --- (Via(x), d) -[l]-> (y, e) }
        rule via_none { (x, d) -[None]-> (y, e) --- (Via(x), d) -[None]-> (y, e) }
    }
    agrees_with_iteration(Term::at, Term::via);
}

fn agrees_with_iteration<P: Process<Store = Vec<Clause>, Label = Option<u8>>>(
    at: fn(u8) -> P,
    via: fn(P) -> P,
) {
    let (mut ran, mut refused) = (0, 0);
    for seed in 0..4000 {
        let mut rng = Rng::new(seed);
        let (count, is_ordered) = (1 + rng.below(12), rng.below(2) == 0);
        let mut atom = || (rng.below(3) as u8, (rng.below(5) as u8).checked_sub(1));
        let clauses = (0..count).map(|_| {
            let (head, body) = (atom(), [atom(), atom()]);
            let [needs, denies] =
                body.map(|it| Some(it).filter(|it| if is_ordered { it.1 < head.1 } else { it.1 < Some(2) }));
            (head, needs, denies)
        });
        let clauses: Vec<Clause> = clauses.collect();
        let (certain, undecided) = solve(&clauses);
        for term in 0..3 {
            let is_own = |atom: &&Atom| atom.0 == term;
            match at(term).steps(&clauses) {
                Ok(steps) => {
                    ran += 1;
                    let labels = steps.iter().map(|step| step.label.action);
                    assert!(labels.eq(certain.iter().filter(is_own).map(|atom| atom.1)), "seed {seed}");
                    assert!(!undecided.iter().any(|atom| is_own(&atom)), "seed {seed}");
                    let verdict = compare(&at(term), &via(at(term))).statebased(&clauses);
                    assert!(verdict.map_or(has_cycle(&clauses), |it| it.is_equivalent()), "seed {seed}");
                }
                Err(error) => {
                    refused += 1;
                    assert!(
                        error.kind() == ErrorKind::UnguardedRecursion && has_cycle(&clauses),
                        "seed {seed}: {error}"
                    );
                }
            }
        }
    }
    assert!(ran > 6000 && refused > 500, "{ran} {refused}");
}

#[test]
fn rust_code_waits_for_the_premise_that_guards_it() {
    tss! {
        enum Act { Go, Idle, Say(u8), Tell(u8) }
        type Label = Act;
        enum Term { Nil, Me(u8) }
        rule go { n != 0 --- Me(n) -[Go]-> Nil }
        rule idle { Me(0) -[Idle]-> Nil }
        rule say { Me(n) -[Go]-> y --- Me(n) -[Say({ 10 / n })]-> y }
        rule tell { not Me(n) -[Idle]-> --- Me(n) -[Tell({ 20 / n })]-> Me({ n - 1 }) }
    }
    assert_eq!(["me(2)", "me(0)"].map(|term| labels::<Term>(term, "()")), ["go say(5) tell(10)", "idle"]);
}

#[test]
fn a_lower_stratum_may_be_asked_of_a_larger_state() {
    tss! {
        enum Act { A, B, C }
        type Label = Act;
        type Store = u32;
        predicate ready;
        enum Term { Nil, Go, Wrap(Term), Count, Peek }
        rule go { (Go, d) -[A]-> (Nil, d) }
        rule wrap { (x, d) -[l]-> (y, e), l != B --- (Wrap(x), d) -[l]-> (y, e) }
        rule idle { not (Wrap(x), d) -[A]-> --- (x, d) -[B]-> (x, d) }
        rule count { d == 1 --- (Count, d) -[A]-> (Nil, d) }
        rule ahead { (Count, { d + 1 }) -[A]-> (x, _) --- (Count, d) -[C]-> (x, d) }
        rule ready { (x, d) -[A]-> (_, _) --- ready(Wrap(x), d) }
        rule peek { not ready(Wrap(Peek), { d + 1 }) --- (Peek, d) -[C]-> (Nil, d) }
    }
    let found = ["go", "nil", "wrap(go)", "count", "peek"].map(|term| labels::<Term>(term, "0"));
    assert_eq!(found, ["a", "b", "a", "b c", "b c"]);
}
