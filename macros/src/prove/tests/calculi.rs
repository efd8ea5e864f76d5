//! The laws of `tests/calculi`: the true ones of a language together, and each false one alone.

use super::{Answer, answers_with};
use tss_reference::{Entry, calculi, data_calculi};

/// The laws that are not decided, as `language.law`. None may be decided wrongly.
fn undecided(entries: &[Entry]) -> Vec<String> {
    let mut names = Vec::new();
    for entry in entries {
        let (true_laws, false_laws): (Vec<_>, Vec<_>) = entry.laws.iter().partition(|law| law.holds);
        for group in [true_laws].into_iter().chain(false_laws.into_iter().map(|law| vec![law])) {
            let bodies: Vec<_> = group.iter().map(|law| law.body).collect();
            for (law, answer) in group.iter().zip(answers_with(entry.rules, &bodies, |_, _, _| {})) {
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
    let expected = "acp.encap_empty acp.hide_empty acp.rn_id acp.pr_seq acp.pr_merge \
        bigstep.while_body bigstep.while_exit bigstep.while_twice bigstep.while_nested bigstep.diverge \
        ccs_static.bang_par csp.inter_unit csp.hide_null csp.interrupt_unit_r drt.a3 drt.a4 drt.a5 \
        hoare.io_seq_or imp3.add_comm tpl.alt_idem tpl.par_unit tpl.timeout_par";
    assert_eq!(undecided(&calculi()).join(" "), expected);
}

#[test]
fn calculi_about_data() {
    // These are false only where a sum overflows.
    assert_eq!(undecided(&data_calculi()), ["counters.up_down_id", "counters.grows"]);
}
