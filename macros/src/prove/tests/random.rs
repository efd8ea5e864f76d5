//! Random languages and broken catalogue languages. `TSS_PROVER_CASES` sets how many of each.

use super::{Answer, checked_answers, invariants};
use std::collections::BTreeMap;
use tss_reference::{
    Language, Rng, catalogue, mutate, random_invariant, random_language, random_law, random_silent_language,
    random_silent_law, silent_calculi,
};

/// Runs cases of four laws each, and requires that proofs and refutations are both common.
fn tally(title: &str, case: impl Fn(&mut Rng) -> (String, Vec<String>)) {
    tally_by(title, checked_answers, case);
}

/// The same for whatever claims `checked_answers` decides.
fn tally_by(
    title: &str,
    checked_answers: fn(&str, &[&str], u64) -> Vec<Answer>,
    case: impl Fn(&mut Rng) -> (String, Vec<String>),
) {
    let cases: u64 = std::env::var("TSS_PROVER_CASES").map_or(240, |cases| cases.parse().unwrap());
    let mut counts = BTreeMap::new();
    for seed in 0..cases.div_ceil(4) {
        let (rules, laws) = case(&mut Rng::new(seed));
        for (answer, law) in
            checked_answers(&rules, &laws.iter().map(String::as_str).collect::<Vec<_>>(), seed)
                .into_iter()
                .zip(&laws)
        {
            *counts.entry(answer).or_insert(0) += 1;
            if answer == Answer::Undecided && std::env::var_os("TSS_SHOW_UNDECIDED").is_some() {
                println!("undecided at seed {seed}: {law}\n{rules}");
            }
        }
    }
    println!("{title}: {counts:?}");
    assert!(counts[&Answer::Proved] > cases / 5 && counts[&Answer::Refuted] > cases / 5, "{counts:?}");
    assert!(counts.get(&Answer::Undecided).is_none_or(|&undecided| undecided < cases / 10), "{counts:?}");
}

#[test]
fn random_languages() {
    tally("random languages", |rng| {
        let rules = random_language(rng);
        let language = Language::parse(&rules).unwrap();
        (rules, (0..4).map(|_| random_law(&language, rng)).collect())
    });
}

#[test]
fn broken_catalogue_rules() {
    let entries = catalogue();
    tally("broken catalogue rules", |rng| {
        let entry = &entries[rng.below(entries.len())];
        (
            mutate(entry.rules, rng),
            (0..4).map(|_| entry.laws[rng.below(entry.laws.len())].body.to_owned()).collect(),
        )
    });
}

#[test]
fn random_languages_with_silent_steps() {
    tally("random languages with silent steps", |rng| {
        let rules = random_silent_language(rng);
        let language = Language::parse(&rules).unwrap();
        (rules, (0..4).map(|_| random_silent_law(&language, rng)).collect())
    });
}

#[test]
fn broken_rules_with_silent_steps() {
    let entries = silent_calculi();
    tally("broken rules with silent steps", |rng| {
        let entry = &entries[rng.below(entries.len())];
        (
            mutate(entry.rules, rng),
            (0..4).map(|_| entry.laws[rng.below(entry.laws.len())].body.to_owned()).collect(),
        )
    });
}

#[test]
fn random_invariants() {
    let entries = catalogue();
    tally_by("random invariants", invariants::checked_answers, |rng| {
        let entry = &entries[rng.below(entries.len())];
        let rules = if rng.below(10) < 7 { random_language(rng) } else { mutate(entry.rules, rng) };
        let language = Language::parse(&rules).unwrap();
        (rules, (0..4).map(|_| random_invariant(&language, rng)).collect())
    });
}
