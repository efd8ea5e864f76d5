//! Generated code against the naive reading of the same rules.

use std::collections::BTreeSet;
use std::hash::RandomState;
use tss::prelude::*;
use tss_reference::Rng;
use tss_tests::{Pair, Subject, bccsp_d, linda, naive, test_all, workloads};

fn steps_and_predicates_match_the_oracle<P: Subject>() {
    let Pair { oracle, stores } = Pair::<P>::default();
    let mut total = 0;
    for seed in 0..300 {
        let value = oracle.random_term(&mut Rng::new(seed), 1 + seed as usize % 4);
        let text = oracle.show(&value);
        let term: P = text.parse().unwrap();
        assert_eq!(term.to_string(), text, "seed {seed}");
        assert_eq!(oracle.show_as_rule(&value).parse(), Ok(term.clone()), "seed {seed}");
        for (store, its_store) in &stores {
            let steps = term.steps(store).unwrap();
            assert!(steps.is_sorted_by(|a, b| a < b), "seed {seed}");
            assert!(steps.iter().all(|step| step.label.before == *store));
            let shown = |step: &tss::Step<P>| {
                [
                    P::display_label(&step.label.action).to_string(),
                    P::display_store(&step.label.after).to_string(),
                    step.target.to_string(),
                ]
            };
            let expected = oracle
                .steps(&value, its_store)
                .into_iter()
                .map(|step| [step.action, step.after, step.target].map(|part| oracle.show(&part)));
            assert_eq!(
                steps.iter().map(shown).collect::<BTreeSet<_>>(),
                expected.collect(),
                "seed {seed}: {text} in {store:?}"
            );
            for &predicate in P::predicates() {
                assert_eq!(
                    term.holds(predicate, store),
                    Ok(oracle.holds(&predicate.to_string(), &value, its_store)),
                    "seed {seed}"
                );
            }
            total += steps.len();
        }
    }
    assert!(total > 50, "only {total} steps were compared");
}

test_all!(steps_and_predicates_match_the_oracle);

fn every_inference_of_a_derivation_is_true<P: Subject>() {
    let pair = Pair::<P>::default();
    for seed in 0..100 {
        let (term, store) = (pair.term(seed, 3), pair.store(seed));
        let mut pending = term.derivations(store).unwrap();
        assert!(
            pending.iter().map(|proof| proof.step()).eq(term.steps(store).unwrap().iter().map(Some)),
            "seed {seed}"
        );
        let refused = term.why_not(store).unwrap();
        assert!(
            pending.iter().all(|proof| refused.iter().all(|refusal| refusal.rule() != proof.rule())),
            "seed {seed}"
        );
        while let Some(proof) = pending.pop() {
            match proof.step() {
                Some(step) => {
                    assert!(proof.source().steps(proof.store()).unwrap().contains(step), "seed {seed}")
                }
                None => assert_eq!(
                    proof.source().holds(proof.predicate().unwrap(), proof.store()),
                    Ok(true),
                    "seed {seed}"
                ),
            }
            pending.extend_from_slice(proof.premises());
        }
    }
}

test_all!(every_inference_of_a_derivation_is_true);

#[test]
fn five_philosophers() {
    let (term, store) = workloads::philosophers(5, 1);
    let size = naive::search::<_, RandomState>(&term, &store, usize::MAX, |_, _, _| {});
    assert_eq!(size, Some(naive::Size { states: 1363, transitions: 3765, deadlocks: 1 }));
}

#[test]
fn a_derivation_names_its_rules() {
    let term: linda::Term = "eps ; tell(1) || get(2)".parse().unwrap();
    let expected = "\
par_left: (eps ; tell(1) || get(2), []) --> (eps || get(2), [1])
  seq_second: (eps ; tell(1), []) --> (eps, [1])
    eps: done(eps, [])
    tell: (tell(1), []) --> (eps, [1])";
    assert_eq!(term.derivations(&Multiset::new()).unwrap()[0].to_string(), expected);
}

#[test]
fn a_refusal_names_the_premise() {
    let why = |text: &str| {
        text.parse::<linda::Term>()
            .unwrap()
            .why_not(&[1].into())
            .unwrap()
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
    };
    assert_eq!(why("nask(1)"), ["nask: needs u not in d"]);
    assert_eq!(why("get(2)"), ["get: needs a store of the form d + [u]"]);
    assert_eq!(
        why("eps ; get(2)"),
        [
            "seq_first: needs (x, d) --> (x1, d1)",
            "seq_second: needs (y, d) --> (y1, d1)",
            "seq_done: needs done(y, d)"
        ]
    );
}

#[test]
fn curried_steps_cover_every_store() {
    use bccsp_d::{Act, Datum, Term};
    let steps = Term::update(Datum::Blue, Term::prefix(Act::A, Term::nil())).curried_steps().unwrap();
    let labels = [Datum::Red, Datum::Green, Datum::Blue].map(|before| Curried {
        before,
        action: Act::A,
        after: Datum::Blue,
    });
    assert!(steps.into_iter().map(|step| step.label).eq(labels));
}

#[test]
fn terms_can_be_matched_and_sent() {
    let term: linda::Term = "tell(1) || get(1) ; ask(2)".parse().unwrap();
    let linda::Term::Par(left, right) = std::thread::spawn(move || term).join().unwrap() else {
        panic!("not parallel")
    };
    assert_eq!(*left, linda::Term::Tell(1));
    assert_eq!(format!("{right:?}"), "Seq(Get(1), Ask(2))");
}
