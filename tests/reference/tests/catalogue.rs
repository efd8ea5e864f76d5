//! The oracle agrees with the verdicts and counts that are known.

use std::collections::HashSet;
use tss_reference::{Language, Rng, catalogue};

fn language(name: &str) -> Language {
    Language::parse(catalogue().iter().find(|entry| entry.name == name).unwrap().rules).unwrap()
}

#[test]
fn exactly_the_false_laws_have_a_differing_instance() {
    for entry in catalogue() {
        let language = language(entry.name);
        let stores = language.stores();
        for known in entry.laws {
            let (law, mut rng) = (language.law(known.body).unwrap(), Rng::new(1));
            let refuted = (0..if known.holds { 150 } else { 20_000 }).any(|_| {
                let (p, q) = language.instance(&law, &mut rng).unwrap();
                assert!(language.is_instance(&law, &p, &q));
                language.differ(&p, &q, &stores, 4) == Some(true)
            });
            assert_eq!(refuted, !known.holds, "{}: {}", entry.name, known.name);
        }
    }
}

#[test]
fn five_philosophers() {
    let linda = language("linda");
    let philosopher = |i| format!("get({i}) ; get({j}) ; tell({i}) ; tell({j})", j = (i + 1) % 5);
    let term = linda.term(&(0..5).map(philosopher).collect::<Vec<_>>().join(" || ")).unwrap();
    let mut pending = vec![(term, linda.store("[0, 1, 2, 3, 4]").unwrap())];
    let (mut seen, mut transitions) = (HashSet::new(), 0);
    while let Some(state) = pending.pop() {
        if seen.insert(state.clone()) {
            let steps = linda.steps(&state.0, &state.1);
            transitions += steps.len();
            pending.extend(steps.into_iter().map(|step| (step.target, step.after)));
        }
    }
    assert_eq!((seen.len(), transitions), (1363, 3765));
}

#[test]
fn program_text() {
    let (ccs, linda) = (language("ccs"), language("linda"));
    for (language, written, shown) in [
        (&ccs, "LeftMerge(In(A).Nil,Nil)", "left_merge(in(a).nil, nil)"),
        (&ccs, "(tau.(tau.nil)) + (nil + (nil | nil)) // comment", "tau.tau.nil + (nil + nil | nil)"),
        (&linda, "((eps ; eps) ; (eps ; EPS) || eps) || eps", "(eps ; eps) ; eps ; eps || eps || eps"),
    ] {
        assert_eq!(language.show(&language.term(written).unwrap()), shown);
    }
    assert_eq!(linda.show(&linda.store("[10, 2, 2]").unwrap()), "[2, 2, 10]");
    assert_eq!(ccs.show(&ccs.store("()").unwrap()), "()");
    for wrong in ["", "x", "_", "nil nil", "a.nil", "comm(nil)", "1", "(nil"] {
        assert!(ccs.term(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn instances_meet_the_conditions() {
    let bccsp = language("bccsp_d");
    let law = bccsp.law("d != e --- Check(d, Check(e, x)) == x").unwrap();
    let is_instance = |p, q| bccsp.is_instance(&law, &bccsp.term(p).unwrap(), &bccsp.term(q).unwrap());
    assert!(is_instance("check(red, check(blue, nil))", "nil"));
    assert!(!is_instance("check(red, check(red, nil))", "nil"));
    assert!(!is_instance("check(red, check(blue, nil))", "a.nil"));
}
