//! The claims of `tests/calculi`: the true ones of a language together, and each false law alone beside the true invariants.

use super::invariants::{outcomes, with_invariants};
use super::{Answer, answers_with};
use tss_reference::{Entry, calculi, data_calculi};

/// The laws that are not decided, as `language.law`. None may be decided wrongly.
fn undecided(entries: &[Entry]) -> Vec<String> {
    let mut names = Vec::new();
    for entry in entries {
        let invariants: Vec<_> = entry.invariants.iter().map(|it| it.body).collect();
        for (invariant, outcome) in entry.invariants.iter().zip(outcomes(entry.rules, &invariants)) {
            assert_eq!(
                outcome.answer,
                if invariant.holds { Answer::Proved } else { Answer::Refuted },
                "{}",
                outcome.text
            );
        }
        let invariants: Vec<_> = entry.invariants.iter().filter(|it| it.holds).map(|it| it.body).collect();
        let rules = with_invariants(entry.rules, &invariants);
        let (true_laws, false_laws): (Vec<_>, Vec<_>) = entry.laws.iter().partition(|law| law.holds);
        for group in [true_laws].into_iter().chain(false_laws.into_iter().map(|law| vec![law])) {
            let bodies: Vec<_> = group.iter().map(|law| law.body).collect();
            for (law, answer) in group.iter().zip(answers_with(&rules, &bodies, |_, _, _| {})) {
                let name = format!("{}.{}", entry.name, law.name);
                assert_ne!(answer, if law.holds { Answer::Refuted } else { Answer::Proved }, "{name}");
                names.extend((answer == Answer::Undecided).then_some(name));
            }
        }
    }
    names
}

#[test]
fn published_calculi() {
    let expected =
        "acp.pr_seq acp.pr_merge bigstep.diverge ccs_static.bang_par hoare.io_seq_or imp3.add_comm";
    assert_eq!(undecided(&calculi()).join(" "), expected);
}

#[test]
fn calculi_about_data() {
    // These are false only where a sum overflows.
    assert_eq!(undecided(&data_calculi()), ["counters.up_down_id", "counters.grows"]);
}

#[test]
fn the_usual_invariants_are_found_unasked() {
    let laws = [
        ("csp", "Hide([], x) == x"),
        ("drt", "x + x == x"),
        ("tpl", "x | Nil == x"),
        ("acp", "Ren(a, a, x) == x"),
    ];
    for (name, law) in laws {
        let entry = calculi().into_iter().find(|entry| entry.name == name).unwrap();
        assert_eq!(answers_with(entry.rules, &[law], |_, _, _| {}), [Answer::Proved], "{law}");
    }
}
