//! The checker against proofs that are wrong: good ones, damaged at random and offered for false laws.

use super::invariants::{outcomes, with_invariants};
use super::{Answer, answers_with, language, with_laws};
use crate::curry::Language;
use crate::language::{Expr, Head, Var};
use crate::prove::checker::*;
use crate::prove::congruence::Congruence;
use crate::prove::logic::{Level, Theory};
use crate::prove::read::read;
use crate::prove::schedule::{Scheduler, Verdict};
use crate::prove::search::{Effort, Prover};
use std::rc::Rc;
use tss_reference::{Rng, calculi, catalogue, data_calculi, mutate, silent_calculi};

/// Makes one change, at the place that a walk over the proof comes to after so many others.
struct Vandal<'r> {
    rng: &'r mut Rng,
    countdown: usize,
    /// How many places the walk has passed.
    places: usize,
}

impl Vandal<'_> {
    fn strikes(&mut self) -> bool {
        self.places += 1;
        self.places == self.countdown + 1
    }

    fn number(&mut self, number: &mut usize) {
        if self.strikes() {
            *number = [*number + 1, number.saturating_sub(1), self.rng.below(8)][self.rng.below(3)];
        }
    }

    fn list<T: Clone>(&mut self, list: &mut Vec<T>, mut each: impl FnMut(&mut Self, &mut T)) {
        if !list.is_empty() && self.strikes() {
            let [at, other] = [self.rng.below(list.len()), self.rng.below(list.len())];
            match self.rng.below(5) {
                0 => drop(list.remove(at)),
                1 => list.truncate(at),
                2 => list.swap(at, other),
                3 => list.insert(at, list[other].clone()),
                _ => list[at] = list[other].clone(),
            }
        }
        list.iter_mut().for_each(|item| each(self, item));
    }

    fn refutation(&mut self, refutation: &mut Refutation) {
        self.list(refutation, |vandal, inference| match inference {
            Inference::Split(Split::Unfold(at) | Split::Cases(Var(at))) => vandal.number(at),
            Inference::Split(Split::Decide(place) | Split::Define(place)) => {
                vandal.number(&mut place.denial);
                vandal.number(&mut place.fact);
                vandal.moves(&mut place.moves);
            }
            Inference::Split(Split::Compare(_, numbers)) => {
                if vandal.strikes() {
                    numbers[vandal.rng.below(2)] = Expr::constant(Head::Int(vandal.rng.below(300) as i128));
                }
            }
            Inference::Split(Split::Recall(Recall { of, moves })) => {
                if vandal.strikes() {
                    *of = Recalled::Hypothesis { number: vandal.rng.below(2), smaller: vandal.rng.below(4) };
                }
                let (Recalled::Proved(at) | Recalled::Hypothesis { smaller: at, .. }) = of;
                vandal.number(at);
                vandal.moves(moves);
            }
            Inference::Contradict { denial, witness } => {
                vandal.number(denial);
                vandal.witness(witness);
            }
            Inference::Sum(summands) => vandal.list(summands, |vandal, summand| {
                vandal.number(&mut summand.fact);
                vandal.number(&mut summand.inequality);
                if vandal.strikes() {
                    summand.times = vandal.rng.below(5) as i128 - 2;
                }
            }),
        });
    }

    fn moves(&mut self, moves: &mut Vec<(Move, usize)>) {
        self.list(moves, |vandal, (step, case)| {
            vandal.number(case);
            match step {
                _ if vandal.strikes() => {
                    let [a, b] = [vandal.rng.below(4), vandal.rng.below(20)];
                    let choice =
                        [Choice::Constructor(a), Choice::Number(a as i128), Choice::Variable(Var(a))];
                    let others = [
                        Move::Equate(a),
                        Move::Rule { fact: a, clause: b },
                        Move::Known { fact: a, known: b / 4 },
                    ];
                    let all = [choice.map(|it| Move::Choose(Var(b), it)), others].concat();
                    *step = all[vandal.rng.below(all.len())].clone();
                }
                Move::Known { fact, known: other } | Move::Rule { fact, clause: other } => {
                    vandal.number(fact);
                    vandal.number(other);
                }
                Move::Choose(Var(at), _) | Move::Equate(at) => vandal.number(at),
                Move::Solve => {}
            }
        });
    }

    fn witness(&mut self, witness: &mut Witness) {
        self.moves(&mut witness.moves);
        self.list(&mut witness.reasons, |vandal, reason| match reason {
            _ if vandal.strikes() => {
                let all = [
                    Reason::Given(vandal.rng.below(6)),
                    Reason::Refuted(Vec::new()),
                    Reason::Linked(Link::Same),
                ];
                *reason = all[vandal.rng.below(3)].clone();
            }
            Reason::Given(at) => vandal.number(at),
            Reason::Refuted(refutation) => vandal.refutation(refutation),
            Reason::Linked(link) => vandal.link(link),
        });
    }

    fn citation(&mut self, citation: &mut Citation) {
        citation.is_flipped ^= self.strikes();
        let (Source::Theorem(at) | Source::Hypothesis(at)) = &mut citation.source;
        self.number(at);
    }

    fn link(&mut self, link: &mut Link) {
        match link {
            _ if self.strikes() => {
                let of = Citation {
                    source: Source::Hypothesis(self.rng.below(2)),
                    is_flipped: self.rng.below(2) == 0,
                };
                let witness = Witness { moves: vec![(Move::Solve, 0)], reasons: Vec::new() };
                let empty = Lemma { matching: vec![Vec::new(); self.rng.below(5)], ..Lemma::default() };
                let all = [
                    Link::Same,
                    Link::Instance { of, witness },
                    Link::Inside(vec![link.clone(); self.rng.below(3)]),
                    Link::Lemma(empty),
                ];
                *link = all[self.rng.below(4)].clone();
            }
            Link::Same => {}
            Link::Instance { of, witness } => {
                self.citation(of);
                self.witness(witness);
            }
            Link::Inside(links) => self.list(links, Self::link),
            Link::Rewritten(sides, link) => {
                for rewrites in sides {
                    self.list(rewrites, |vandal, rewrite| {
                        vandal.list(&mut rewrite.path, Self::number);
                        match &mut rewrite.change {
                            Change::By(citation) => vandal.citation(citation),
                            Change::Regroup(order) => vandal.list(order, Self::number),
                        }
                    });
                }
                self.link(link);
            }
            Link::Lemma(lemma) => {
                if self.strikes() {
                    lemma.level = [Level::Strong, Level::Rooted, Level::Branching][self.rng.below(3)];
                }
                self.number(&mut lemma.waits);
                self.list(&mut lemma.generalised, |_, _| {});
                self.list(&mut lemma.conditions, Self::number);
                self.list(&mut lemma.matching, Self::refutation);
            }
        }
    }
}

fn damaged(proof: &Proof, times: usize, rng: &mut Rng) -> Proof {
    let Proof::Link(mut link) = proof.clone() else { unreachable!("only `comm_form` has other proofs") };
    for _ in 0..times {
        let mut counter = Vandal { rng, countdown: usize::MAX - 1, places: 0 };
        counter.link(&mut link);
        let countdown = counter.rng.below(counter.places);
        Vandal { rng, countdown, places: 0 }.link(&mut link);
    }
    Proof::Link(link)
}

/// Runs `task` on the theory of a language.
fn with_theory<T>(language: &Language, congruence: &Congruence, task: impl FnOnce(&Theory) -> T) -> T {
    task(&Theory::new(language, congruence, &read(language).functions))
}

/// The proof of each theorem on the way to a law, and last its own.
fn proofs(rules: &str, law: &str) -> Option<Vec<(crate::prove::logic::Goal, Proof)>> {
    let language = with_laws(rules, &[law]);
    with_theory(&language, &Congruence::new(&language), |theory| {
        let mut scheduler = Scheduler::new(theory);
        let is_proved = matches!(scheduler.decide(&[&language.laws[0]])[0], Verdict::Proved(..));
        is_proved.then(|| {
            scheduler.records.iter().map(|it| (it.goals[0].clone(), Proof::clone(&it.proof))).collect()
        })
    })
}

/// The text with one word or sign changed for one that can stand in its place.
fn misprinted(text: &str, rng: &mut Rng) -> String {
    let pairs = [
        (" < ", " <= "),
        (" <= ", " < "),
        (" > ", " >= "),
        (" >= ", " > "),
        (" - 1", " - 2"),
        (" && ", " || "),
        (" != ", " == "),
        (" not in ", " in "),
        ("true", "false"),
        ("x1", "x"),
        ("y1", "y"),
        ("(x, ", "(y, "),
        ("y)", "x)"),
        ("(m", "(n"),
        ("n)", "m)"),
        ("!holds", "holds"),
    ];
    replaced(text, &pairs, rng)
}

/// The text with the second of one pair in one place of the first.
fn replaced(text: &str, pairs: &[(&str, &str)], rng: &mut Rng) -> String {
    let places: Vec<_> = pairs
        .iter()
        .flat_map(|(old, new)| text.match_indices(old).map(move |(at, _)| (at, old, new)))
        .collect();
    let Some((at, old, new)) = places.get(rng.below(places.len().max(1))) else { return text.into() };
    format!("{}{new}{}", &text[..*at], &text[at + old.len()..])
}

fn is_well_formed(text: &str) -> bool {
    let mut errors = crate::diagnostics::Diagnostics::default();
    let syntax = crate::parse::parse(text.parse().unwrap(), &mut errors).unwrap();
    crate::curry::curry(crate::check::check(syntax, &mut errors), &mut errors);
    errors.is_empty()
}

/// A true law and its proof, with the rules or the law changed a little so that it has a counterexample.
#[test]
fn no_damaged_proof_of_a_false_law_passes() {
    let (plain, with_data) =
        ([catalogue(), silent_calculi()].concat(), [data_calculi(), data_calculi(), calculi()].concat());
    let (mut false_laws, mut harmless, mut complaints) = (0, 0, std::collections::BTreeSet::new());
    let cases: u64 =
        std::env::var("TSS_PROVER_CASES").map_or(260, |cases| cases.parse::<u64>().unwrap() / 10);
    for seed in 0..cases {
        let rng = &mut Rng::new(seed);
        let entries = if seed % 2 == 0 { &plain } else { &with_data };
        let entry = &entries[rng.below(entries.len())];
        let true_laws: Vec<_> = entry.laws.iter().filter(|it| it.holds).collect();
        let law = true_laws[rng.below(true_laws.len())].body;
        let Some(mut good) = proofs(entry.rules, law) else { continue };
        let Some((_, proof)) = good.pop() else { continue };
        let (rules, changed) = match rng.below(3) {
            0 => (entry.rules.to_owned(), misprinted(law, rng)),
            1 if seed % 2 == 0 => (mutate(entry.rules, rng), law.to_owned()),
            1 => (misprinted(entry.rules, rng), law.to_owned()),
            _ => (entry.rules.to_owned(), entry.laws[rng.below(entry.laws.len())].body.to_owned()),
        };
        if !is_well_formed(&format!("{rules}\nlaw a {{ {changed} }}")) {
            continue;
        }
        let is_false = answers_with(&rules, &[&changed], |_, _, _| {}) == [Answer::Refuted];
        let language = with_laws(&rules, &[&changed]);
        with_theory(&language, &Congruence::new(&language), |theory| {
            let (mut prover, goal) = (Prover::new(theory), [theory.goal(&language.laws[0])]);
            if language.laws[0].branching {
                prover.settle_tolerances(1).unwrap();
            }
            let checker = &mut prover.checker;
            good.iter()
                .for_each(|(goal, proof)| _ = checker.check(std::slice::from_ref(goal), proof, 100_000));
            for round in 0..if is_false { 120 } else { 10 } {
                match checker.check(
                    &goal,
                    &damaged(&proof, if round == 0 { 0 } else { 1 + round % 3 }, rng),
                    100_000,
                ) {
                    Ok(()) if is_false => panic!("seed {seed}, round {round}: {changed}\n{rules}"),
                    Ok(()) => harmless += 1,
                    Err(halt) => _ = complaints.insert(format!("{halt:?}")),
                }
            }
        });
        false_laws += u64::from(is_false);
    }
    println!(
        "{false_laws} false laws; {harmless} proofs of others passed; {} kinds of complaint",
        complaints.len()
    );
    assert!(
        false_laws > cases / 8 && harmless > 0 && complaints.len() > 20,
        "{false_laws} {harmless} {complaints:#?}"
    );
}

/// The proof of a true invariant, with the rules changed a little so that it has a counterexample.
#[test]
fn no_damaged_induction_for_a_false_invariant_passes() {
    let entries = calculi();
    let mut claims: Vec<_> = entries
        .iter()
        .flat_map(|entry| entry.invariants.iter().map(move |it| (entry.rules, it)))
        .filter(|(_, it)| it.holds)
        .map(|(rules, it)| (rules, it.body))
        .collect();
    claims.push((claims[claims.len() - 1].0, "not x -[Do(Tau)]-> --- x -[Sigma]-> _"));
    let cases: u64 = std::env::var("TSS_PROVER_CASES").map_or(60, |cases| cases.parse::<u64>().unwrap() / 10);
    let (mut false_ones, mut harmless) = (0, 0);
    for (seed, &(rules, body)) in (0..cases).zip(claims.iter().cycle()) {
        let (rng, good) = (&mut Rng::new(seed), language(&with_invariants(rules, &[body])));
        let (measure, proof) = with_theory(&good, &Congruence::new(&good), |theory| {
            let mut scheduler = Scheduler::new(theory);
            scheduler.decide_invariants(&[&good.invariants[0]]);
            scheduler.origins.pop().map(|it| (it.group[it.member].measure, it.proof)).unwrap()
        });
        let slips = [
            ("Sigma", "l"),
            ("Tick", "l"),
            ("-> Stop", "-> Skip"),
            ("-> Delta", "-> Do(Tau)"),
            (", not ", ", "),
            ("Do(a)", "Sigma"),
            ("Do(Tau)", "Do(a)"),
        ];
        let rules = if rng.below(5) == 0 { misprinted(rules, rng) } else { replaced(rules, &slips, rng) };
        if !is_well_formed(&with_invariants(&rules, &[body])) {
            continue;
        }
        let (is_false, changed) = (
            outcomes(&rules, &[body])[0].answer == Answer::Refuted,
            language(&with_invariants(&rules, &[body])),
        );
        with_theory(&changed, &Congruence::new(&changed), |theory| {
            let group = Rc::from([Inductive {
                exclusion: theory.exclusion(&changed.invariants[0].invariant).into(),
                measure,
            }]);
            for round in 0..if is_false { 60 } else { 1 } {
                let (mut proof, countdown) =
                    (proof.clone(), if round == 0 { usize::MAX - 1 } else { rng.below(4 * proof.len()) });
                Vandal { rng, countdown, places: 0 }.refutation(&mut proof);
                let passes = Checker::new(theory).check_induction(&group, &[proof], 100_000).is_ok();
                assert!(!(passes && is_false), "seed {seed}, round {round}: {body}\n{rules}");
                harmless += u64::from(passes);
            }
        });
        false_ones += u64::from(is_false);
    }
    println!("{false_ones} false invariants; {harmless} proofs of others passed");
    assert!(false_ones > cases / 8 && harmless > 0, "{false_ones} {harmless}");
}

#[test]
fn a_hypothesis_is_only_about_what_is_smaller() {
    let language =
        language("enum Term { Nil, Go(Term) } rule go { Go(x) --> x } invariant still { not x --> }");
    with_theory(&language, &Congruence::new(&language), |theory| {
        let exclusion = Rc::new(theory.exclusion(&language.invariants[0].invariant));
        let recall = |moves| {
            Inference::Split(Split::Recall(Recall {
                of: Recalled::Hypothesis { number: 0, smaller: 0 },
                moves,
            }))
        };
        for (measure, complaint) in [
            (Measure::Derivation(0), "that derivation may be no smaller"),
            (Measure::Size(Var(0)), "it names something that does not exist"),
            (Measure::None, "that goal is not proved by induction"),
        ] {
            let group = Rc::from([Inductive { exclusion: exclusion.clone(), measure }]);
            let proof = vec![recall(vec![(Move::Solve, 0)])];
            assert_eq!(
                Checker::new(theory).check_induction(&group, &[proof], 1000),
                Err(Halt::Invalid(complaint))
            );
        }
    });
}

/// A search that takes every operator to allow everything proves these, and the checker must say why not.
#[test]
fn a_careless_search_is_caught() {
    let rules = r#"enum Act { A, B } type Label = Act;
        enum Term { Nil, #[infix(".", 9, right)] Prefix(Act, Term), #[infix("+", 1)] Choice(Term, Term), Skip(Term), First(Term), Once, Ever }
        rule prefix { l.x -[l]-> x } rule left { x -[l]-> z --- x + y -[l]-> z } rule right { y -[l]-> z --- x + y -[l]-> z }
        rule skip { x -[_]-> y, y -[l]-> z --- Skip(x) -[l]-> z } rule first { x -[l]-> z --- First(x + y) -[l]-> z }
        rule once { Once -[A]-> Skip(Once + A.A.Nil) } rule ever { Ever -[A]-> Skip(Ever + A.A.Nil) }"#;
    let cases = [
        (["x + y == y + x", "First(x + y) == First(y + x)"], "the operator may not preserve bisimilarity"),
        (["x + y == y + x", "Once == Ever"], "that goal is hidden here"),
    ];
    for (laws, complaint) in cases {
        let language = with_laws(rules, &laws);
        let found = with_theory(&language, &Congruence::careless(&language), |theory| {
            let mut prover = Prover::new(theory);
            prover.effort = Effort { depth: 1, ..Effort::default() };
            let prove = |law| {
                prover.calculus.budget.left = 100_000;
                let (goal, Ok(Ok(found))) = (theory.goal(law), prover.search(&theory.goal(law))) else {
                    panic!("{laws:?}")
                };
                prover.submit(&[goal], &found.proof, 100_000).unwrap();
                found.proof
            };
            language.laws.iter().map(prove).collect::<Vec<_>>()
        });
        with_theory(&language, &Congruence::new(&language), |theory| {
            let mut checker = Checker::new(theory);
            let results: Vec<_> = language
                .laws
                .iter()
                .zip(&found)
                .map(|(law, proof)| checker.check(&[theory.goal(law)], proof, 100_000))
                .collect();
            assert_eq!(results, [Ok(()), Err(Halt::Invalid(complaint))]);
        });
    }
}
