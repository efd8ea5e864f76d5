//! What the generators make can be read and run.

use tss_reference::{Language, Rng, catalogue, mutate, random_language, random_law};

fn exercise(body: &str, rng: &mut Rng) {
    let language = Language::parse(body).unwrap_or_else(|error| panic!("{error}\n{body}"));
    let term = language.random_term(rng, 3);
    assert_eq!(language.term(&language.show(&term)).as_ref(), Ok(&term));
    assert_eq!(language.term(&language.show_as_rule(&term)), Ok(term));

    let text = random_law(&language, rng);
    let law = language.law(&text).unwrap_or_else(|error| panic!("{error}\n{text}\n{body}"));
    let (p, q) = language.instance(&law, rng).unwrap_or_else(|| panic!("no instance of {text}\n{body}"));
    assert!(language.is_instance(&law, &p, &q), "{text}\n{body}");
    let stores = language.stores();
    if let (Some(bisimilar), Some(differ)) =
        (language.bisimilar(&p, &q, &stores), language.differ(&p, &q, &stores, 20))
    {
        assert_ne!(bisimilar, differ, "{} against {}\n{body}", language.show(&p), language.show(&q));
    }
}

#[test]
fn random_languages_laws_and_mutants() {
    for seed in 0..500 {
        let rng = &mut Rng::new(seed);
        let body = random_language(rng);
        exercise(&body, rng);
        let mutant = mutate(&body, rng);
        assert_ne!(mutant, body);
        exercise(&mutant, rng);
    }
}

#[test]
fn mutants_of_the_catalogue() {
    let rng = &mut Rng::new(0);
    for entry in catalogue() {
        for _ in 0..50 {
            exercise(&mutate(entry.rules, rng), rng);
        }
    }
}
