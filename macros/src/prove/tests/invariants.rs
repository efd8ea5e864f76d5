//! Verdicts on invariants: labelled ones, and random ones against the oracle.

use super::{Answer, Replay, language};
use crate::prove::narrate::{Proved, proof};
use crate::prove::schedule::{Finding, Scheduler};
use crate::prove::{Congruence, Theory, read::read, report, story};
use tss_reference::{self as oracle, Rng};

/// The rules with these invariants, which are named by their places.
pub fn with_invariants(rules: &str, invariants: &[&str]) -> String {
    let stated =
        invariants.iter().enumerate().map(|(at, body)| format!("\ninvariant invariant{at} {{ {body} }}"));
    rules.to_owned() + &stated.collect::<String>()
}

/// What became of one invariant.
pub struct Outcome {
    pub answer: Answer,
    /// The proof or the error.
    pub text: String,
    /// In a counterexample, each variable by name with its value.
    values: Vec<(String, String)>,
}

pub fn outcomes(rules: &str, invariants: &[&str]) -> Vec<Outcome> {
    let language = language(&with_invariants(rules, invariants));
    let (congruence, reading) = (Congruence::new(&language), read(&language));
    let theory = Theory::new(&language, &congruence, &reading.functions);
    let mut scheduler = Scheduler::new(&theory);
    let findings = scheduler.decide_invariants(&Vec::from_iter(&language.invariants));
    let replay = Replay { language: &language, values: scheduler.refuter.values() };
    let outcome = |(finding, closed): (Finding, &crate::curry::ClosedInvariant)| {
        let (invariant, mut values) = (&closed.invariant, Vec::new());
        let (answer, text) = match finding {
            Finding::Proved(at) => (Answer::Proved, proof(&scheduler, Proved::Exclusion(at))),
            Finding::False(breach) => {
                let named = breach
                    .instance
                    .iter()
                    .map(|&(var, it)| (invariant.scope.variable(var).name.clone(), replay.show(it)));
                values.extend(named);
                (Answer::Refuted, story::breach(&language.signature, replay.values, invariant, &breach))
            }
            Finding::Undecided { open, cutoff } => {
                (Answer::Undecided, report::unproved(&theory, invariant, open.as_deref(), cutoff))
            }
            Finding::Rejected(halt) => panic!("{halt:?}: {invariants:?}\n{rules}"),
        };
        assert!(
            !text.contains("internal error") && !text.contains("too long"),
            "{text}\n{invariants:?}\n{rules}"
        );
        Outcome { answer, text, values }
    };
    findings.into_iter().zip(&language.invariants).map(outcome).collect()
}

/// The answers, with every proof checked on random instances and every counterexample replayed, by the oracle.
pub fn checked_answers(rules: &str, invariants: &[&str], seed: u64) -> Vec<Answer> {
    let oracle = oracle::Language::parse(rules).unwrap();
    let check = |(Outcome { answer, text, values }, body): (Outcome, &&str)| {
        let (invariant, mut rng) = (oracle.invariant(body).unwrap(), Rng::new(seed));
        let case = format!("seed {seed}, invariant {body}, of {invariants:?} in\n{rules}\n{text}");
        if answer == Answer::Proved {
            assert_eq!((0..100).find_map(|_| oracle.random_breach(&invariant, &mut rng)), None, "{case}");
        } else if answer == Answer::Refuted {
            let text_of = |name: &str| values.iter().find(|(it, _)| it == name).expect(&case).1.clone();
            assert_ne!(oracle.is_breach(&invariant, text_of), Some(false), "{case}");
        }
        answer
    };
    outcomes(rules, invariants).into_iter().zip(invariants).map(check).collect()
}

fn assert_answers(rules: &str, expected: &[(Answer, &str)]) -> Vec<String> {
    let bodies: Vec<_> = expected.iter().map(|(_, body)| *body).collect();
    let texts = outcomes(rules, &bodies).into_iter().zip(expected).map(|(outcome, (answer, body))| {
        assert_eq!(outcome.answer, *answer, "{body}\n{}", outcome.text);
        outcome.text
    });
    texts.collect()
}

fn calculus(name: &str) -> &'static str {
    oracle::calculi().into_iter().find(|entry| entry.name == name).unwrap().rules
}

#[test]
fn induction_on_terms_shows_that_steps_exist() {
    use Answer::*;
    let texts = assert_answers(
        calculus("tpl"),
        &[
            (Proved, "not x -[Do(Tau)]-> --- x -[Sigma]-> _"),
            (Proved, "x -[_]-> _"),
            (Proved, "x -[Do(a)]-> x1 --- x + y -[Do(a)]-> x1"),
            (Refuted, "x -[Sigma]-> _"),
            (Refuted, "x -[Do(a)]-> x1 --- x -[Do(a)]-> y"),
            (Refuted, "x -[Do(a)]-> _ --- not x -[Sigma]->"),
            (Refuted, "x | y -[Sigma]-> z --- z == x | y"),
        ],
    );
    assert!(texts[0].starts_with("there is no counterexample, by induction on `x`"), "{}", texts[0]);
    assert!(texts[4].ends_with("write `_` for some value"), "{}", texts[4]);
}

#[test]
fn invariants_that_need_each_other() {
    let rules = "
        enum Act { Ping, Pong, Other } type Label = Act;
        enum Term { Stop, A, B, Swap(Term), Any(Term, Term) }
        rule a { A -[Ping]-> Stop }
        rule b { B -[Pong]-> Stop }
        rule other { Any(x, y) -[Other]-> x }
        rule ping { x -[Pong]-> y --- Swap(x) -[Ping]-> Swap(y) }
        rule pong { x -[Ping]-> y --- Swap(x) -[Pong]-> Swap(y) }";
    let [ping, pong] = ["x -[Ping]-> y --- not y -[_]->", "x -[Pong]-> y --- not y -[_]->"];
    let texts = assert_answers(
        rules,
        &[(Answer::Proved, ping), (Answer::Refuted, "x -[l]-> y --- not y -[_]->"), (Answer::Proved, pong)],
    );
    assert!(texts[0].contains("the hypothesis of invariant invariant2"), "{}", texts[0]);
    let alone = &assert_answers(rules, &[(Answer::Undecided, ping)])[0];
    assert!(
        alone.contains("the induction on the derivation of `x -[Ping]-> y` fails at rule `ping`"),
        "{alone}"
    );
    // Determinism of the other label is one of the usual invariants.
    assert_answers(rules, &[(Answer::Proved, "x -[Ping]-> y, x -[Ping]-> z --- y == z")]);
}

#[test]
fn loops_and_stores() {
    use Answer::*;
    assert_answers(
        calculus("bigstep"),
        &[
            (Proved, "(x, s) --> (_, t), (x, s) --> (_, u) --- t == u"),
            (Proved, "(While(b, x), s) --> (_, t) --- not holds(Test(b), t)"),
            (Proved, "not (While(Const(true), x), s) -->"),
            (Proved, "(x, s) --> (y, _) --- y == Done"),
            (Refuted, "(x, s) --> (_, t) --- s == t"),
            (Refuted, "(While(b, x), s) --> (_, t) --- holds(Test(b), t)"),
        ],
    );
}

#[test]
fn types_are_sound() {
    use Answer::*;
    let rules = "
        enum Ty { Bool, Nat }
        enum E { True, False, Zero, Succ(Box<E>), IsZero(Box<E>), If(Box<E>, Box<E>, Box<E>) }
        enum Term { Run(E) }
        relation typed(E) -> Ty; relation step(E) -> E; relation number(E);
        rule t1 { typed(True) -> Bool } rule t2 { typed(False) -> Bool } rule t3 { typed(Zero) -> Nat }
        rule t4 { typed(e) -> Nat --- typed(Succ(e)) -> Nat }
        rule t5 { typed(e) -> Nat --- typed(IsZero(e)) -> Bool }
        rule t6 { typed(c) -> Bool, typed(a) -> t, typed(b) -> t --- typed(If(c, a, b)) -> t }
        rule n1 { number(Zero) } rule n2 { number(e) --- number(Succ(e)) }
        rule s1 { step(If(True, a, _)) -> a } rule s2 { step(If(False, _, b)) -> b }
        rule s3 { step(c) -> d --- step(If(c, a, b)) -> If(d, a, b) }
        rule s4 { step(e) -> f --- step(Succ(e)) -> Succ(f) }
        rule s5 { step(IsZero(Zero)) -> True } rule s6 { number(e) --- step(IsZero(Succ(e))) -> False }
        rule s7 { step(e) -> f --- step(IsZero(e)) -> IsZero(f) }
        rule run { step(e) -> f --- Run(e) --> Run(f) }";
    assert_answers(
        rules,
        &[
            (Proved, "typed(e) -> t, typed(e) -> u --- t == u"),
            (Proved, "typed(e) -> t, step(e) -> f --- typed(f) -> t"),
            (Proved, "number(e) --- not step(e) -> _"),
            (Proved, "step(e) -> f, step(e) -> g --- f == g"),
            (Proved, "number(e) --- typed(e) -> Nat"),
            (Proved, "typed(e) -> t, not number(e), e != True, e != False --- step(e) -> _"),
            (Refuted, "not number(e), e != True, e != False --- step(e) -> _"),
            (Refuted, "step(e) -> f, typed(f) -> t --- typed(e) -> t"),
        ],
    );
}

#[test]
fn code_and_multisets() {
    use Answer::*;
    let rules = "
        enum Act { Tick, Put(u8), Take(u8) } type Label = Act; type Store = Multiset<u8>;
        enum Term { Nil, Wait(u8), Out(u8), In(u8), Par(Term, Term), #[call] Named }
        fn is_timed(a: &Act) -> bool { matches!(a, Act::Tick) }
        rule nil { (Nil, d) -[Tick]-> (Nil, d) }
        rule wait { if { *n > 0 } --- (Wait(n), d) -[Tick]-> (Wait({ n - 1 }), d) }
        rule out { if { *n < 10 } --- (Out(n), d) -[Put(n)]-> (Nil, d + [n]) }
        rule take { (In(n), d + [n]) -[Take(n)]-> (Nil, d) }
        rule left { (x, d) -[l]-> (x1, e), if { !is_timed(l) } --- (Par(x, y), d) -[l]-> (Par(x1, y), e) }
        rule both { (x, d) -[Tick]-> (x1, e), (y, e) -[Tick]-> (y1, f) --- (Par(x, y), d) -[Tick]-> (Par(x1, y1), f) }";
    assert_answers(
        rules,
        &[
            (Proved, "(x, d) -[Tick]-> (y, e), (x, d) -[Tick]-> (z, f) --- (y, e) == (z, f)"),
            (Proved, "(x, d) -[Put(n)]-> (_, e) --- n in e"),
            (Proved, "(x, d) -[Take(n)]-> (_, e) --- d == e + [n]"),
            (Proved, "(x, d) -[Put(n)]-> (_, _) --- if { *n < 11 }"),
            (Proved, "(x, d) -[l]-> (_, e), if { is_timed(l) } --- d == e"),
            (Refuted, "(x, d) -[Put(n)]-> (_, _) --- if { *n < 9 }"),
            (Refuted, "(x, d) -[Take(n)]-> (_, e) --- n not in e"),
        ],
    );
}
