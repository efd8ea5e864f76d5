//! Each form of the rule language, on cases worked out by inspection.

use std::collections::BTreeMap;
use tss::prelude::*;
use tss::{ErrorKind, Text};
use tss_examples::imp;

#[path = "../../examples/tests/released/ccs.rs"]
mod ccs;
use tss_tests::steps;

#[test]
fn multiset_patterns_match_in_every_way() {
    tss! {
        enum Item { Job(u8), Stop }
        type Store = Multiset<Item>;
        type Label = u8;
        enum Term { Nil, Any, Pair, Twice(Item), Exactly, Idle, Share, Hold(Multiset<Item>), Grab(Multiset<Item>) }

        rule any { (Any, d + [Job(n)]) -[n]-> (Nil, d) }
        rule pair { if { a < b } --- (Pair, [Job(a), Job(b)] + d) -[{ a + b }]-> (Nil, d) }
        rule twice { (Twice(u), d + [u, u]) -[2]-> (Nil, d) }
        rule exactly { (Exactly, [Stop, Job(n)]) -[n]-> (Nil, []) }
        rule idle { Job(_) not in d, Stop in d --- (Idle, d) -[0]-> (Nil, d) }
        rule share { (Share, d + e) -[0]-> (Hold(d), e) }
        rule grab { (Grab(e), d + e) -[0]-> (Nil, d) }
        rule hold { u in e, u not in d --- (Hold(e), d) -[0]-> (Nil, d + [u]) }
    }
    assert_eq!(
        steps::<Term>("any", "[job(1), job(1), job(2), stop]"),
        ["-[1]-> (nil, [job(1), job(2), stop])", "-[2]-> (nil, [job(1), job(1), stop])"]
    );
    assert_eq!(steps::<Term>("pair", "[job(1), job(1), job(2)]"), ["-[3]-> (nil, [job(1)])"]);
    assert_eq!(
        [steps::<Term>("twice(stop)", "[stop]").len(), steps::<Term>("twice(stop)", "[stop, stop]").len()],
        [0, 1]
    );
    assert_eq!(
        [
            steps::<Term>("exactly", "[job(4), stop]").len(),
            steps::<Term>("exactly", "[job(4), stop, stop]").len()
        ],
        [1, 0]
    );
    assert_eq!(["[stop]", "[]", "[stop, job(9)]"].map(|store| steps::<Term>("idle", store).len()), [1, 0, 0]);
    assert_eq!(steps::<Term>("share", "[stop, stop, job(1)]").len(), 6);
    assert_eq!(steps::<Term>("grab([stop, stop])", "[stop, stop, job(1)]"), ["-[0]-> (nil, [job(1)])"]);
    assert_eq!(steps::<Term>("hold([stop, job(1)])", "[stop]"), ["-[0]-> (nil, [job(1), stop])"]);
}

#[test]
fn escapes_bind_guard_and_choose() {
    fn names() -> BTreeMap<u8, &'static str> {
        [(1, "one"), (2, "two")].into()
    }
    tss! {
        type Label = (u8, Option<bool>);
        enum Term { Nil, Count(u8), Odd(Vec<u8>), Say(String), Early(u8), Late, Spell, #[infix(".", 1, right)] After(i8, Term) }

        rule count { n != 2, let m = { n * 2 }, for n in { 0..*top } --- Count(top) -[(m, None)]-> Nil }
        rule odd { for v in { list.iter().filter(|v| *v % 2 == 1) } --- Odd(list) -[(v, Some(true))]-> Nil }
        rule say { Say("hi") -[(0, Some(b))]-> Say({ format!("{b}") }) }
        rule early { if { if *n == 0 { return false; } true } --- Early(n) -[(n, None)]-> -1.2.Nil }
        rule late { Count(3) -[({ k + 1 }, _)]-> _, Count(1) -[(j, _)]-> _, k == { j + 1 } --- Late -[(k, None)]-> Nil }
        rule spell { for (n, name) in { names() } --- Spell -[(n, None)]-> Say({ name.to_string() }) }
    }
    assert_eq!(
        steps::<Term>("count(4)", "()"),
        ["-[(0, none)]-> nil", "-[(2, none)]-> nil", "-[(6, none)]-> nil"]
    );
    assert_eq!(
        steps::<Term>("odd([1, 2, 3])", "()"),
        ["-[(1, some(true))]-> nil", "-[(3, some(true))]-> nil"]
    );
    assert_eq!(
        steps::<Term>("say(hi)", "()"),
        [r#"-[(0, some(false))]-> say("false")"#, r#"-[(0, some(true))]-> say("true")"#]
    );
    assert_eq!(
        [steps::<Term>("early(0)", "()"), steps::<Term>("early(1)", "()")].concat(),
        ["-[(1, none)]-> -1.2.nil"]
    );
    assert_eq!(steps::<Term>("late", "()"), ["-[(1, none)]-> nil"]);
    assert_eq!(
        steps::<Term>("spell", "()"),
        [r#"-[(1, none)]-> say("one")"#, r#"-[(2, none)]-> say("two")"#]
    );
}

#[test]
fn rules_outside_gsos_run() {
    tss! {
        type Label = u8;
        predicate stuck;
        enum Term {
            Nil,
            #[infix(".", 9, right)] Prefix(u8, Term),
            #[infix("+", 1)] Choice(Term, Term),
            #[infix(";", 2)] Seq(Term, Term),
            Twice(Term), Last(Term), Same(Term, Term), Highest(Term), Size(Term),
        }

        rule prefix { l.x -[l]-> x }
        rule left { x -[l]-> x1 --- x + y -[l]-> x1 }
        rule right { y -[l]-> y1 --- x + y -[l]-> y1 }
        rule nested { y -[l]-> y1 --- (Nil + _.Nil) ; y -[l]-> y1 }
        rule lookahead { y -[k]-> z, x -[l]-> y --- Twice(x) -[{ l + k }]-> z }
        rule target { x -[l]-> Nil --- Last(x) -[l]-> Nil }
        rule same { Same(x, x) -[0]-> x }
        rule highest { x -[l]-> x1, not x -[k]-> where { k > l } --- Highest(x) -[l]-> x1 }
        rule size { Size(x) -[{ x.to_string().len() as u8 }]-> Nil }
        rule stuck { not x -[_]-> --- stuck(x) }
    }
    assert_eq!(
        [steps::<Term>("(nil + 1.nil) ; 2.nil", "()"), steps::<Term>("nil ; 2.nil", "()")].concat(),
        ["-[2]-> nil"]
    );
    assert_eq!(steps::<Term>("twice(1.(2.nil + 3.4.nil))", "()"), ["-[3]-> nil", "-[4]-> 4.nil"]);
    assert_eq!(steps::<Term>("last(1.nil + 2.3.nil)", "()"), ["-[1]-> nil"]);
    assert_eq!(
        [steps::<Term>("same(1.nil, 1.nil)", "()").len(), steps::<Term>("same(1.nil, nil)", "()").len()],
        [1, 0]
    );
    assert_eq!(steps::<Term>("highest(1.nil + 7.nil + 3.nil)", "()"), ["-[7]-> nil"]);
    assert_eq!(steps::<Term>("size(1.nil)", "()"), ["-[5]-> nil"]);
    assert_eq!(
        ["nil ; nil", "1.nil"].map(|text| text.parse::<Term>().unwrap().holds(Predicate::Stuck, &())),
        [Ok(true), Ok(false)]
    );
}

#[test]
fn processes_can_be_data() {
    tss! {
        enum Act { Tau, Send(Term) }
        type Label = Act;
        enum Term { Nil, Out(Term), Run(Term), Pool { members: Vec<Term> } }

        rule out { Out(x) -[Send(x)]-> Nil }
        rule run { x -[Send(y)]-> _ --- Run(x) -[Tau]-> y }
        rule pool { for x in { all.clone() }, x -[l]-> x1 --- Pool(all) -[l]-> x1 }
    }
    assert_eq!(steps::<Term>("pool([nil, run(out(out(nil)))])", "()"), ["-[tau]-> out(nil)"]);
}

#[test]
fn the_order_of_premises_does_not_decide_whether_recursion_is_guarded() {
    tss! {
        predicate done;
        enum Term { Eps, Act, Loop, Seq(Term, Term) }

        rule eps { done(Eps) }
        rule act { Act --> Eps }
        rule first { x --> x1 --- Seq(x, y) --> Seq(x1, y) }
        rule second { y --> y1, done(x) --- Seq(x, y) --> y1 }
        rule unfold { Seq(Act, Loop) --> x --- Loop --> x }
    }
    assert_eq!(steps::<Term>("loop", "()"), ["--> seq(eps, loop)"]);
}

#[test]
fn unguarded_recursion_is_an_error() {
    let error = ccs::Term::call(ccs::Agent::Unguarded).steps(&()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnguardedRecursion);
    assert!(error.to_string().contains("`call(unguarded) + in(a).nil`"), "{error}");

    tss! {
        type Store = u32;
        enum Term { Up(u64), Wrap(Term), Bump, Liar }

        rule up { (Up({ n + 1 }), d) --> (x, e) --- (Up(n), d) --> (x, e) }
        rule wrap { (Wrap(Wrap(x)), d) --> (y, e) --- (Wrap(x), d) --> (y, e) }
        rule bump { (Bump, { d + 1 }) --> (x, e) --- (Bump, d) --> (x, e) }
        rule liar { not (Liar, d) --> --- (Liar, d) --> (Liar, d) }
    }
    for (text, named) in [("up(0)", "up("), ("wrap(liar)", "wrap(wrap("), ("bump", "bump"), ("liar", "liar")]
    {
        let term: Term = text.parse().unwrap();
        let errors = [
            term.steps(&0).err(),
            tss::explore(&term, &0).count().err(),
            tss::compare(&term, &Term::Bump).statebased(&0).err(),
        ];
        for error in errors.map(Option::unwrap) {
            assert!(
                error.kind() == ErrorKind::UnguardedRecursion && error.to_string().contains(named),
                "{error}"
            );
        }
    }
}

#[test]
fn duplicate_steps_do_not_multiply() {
    use tss_tests::priority::Term;
    let term: Term = vec!["(low.nil + low.nil)"; 60].join(" & ").parse().unwrap();
    assert_eq!(term.steps(&()).unwrap().len(), 1);
}

#[test]
fn data_without_a_text_form_steps_and_explores() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Secret(u8);
    tss! {
        type Store = Secret;
        enum Term { Set(Secret) }
        rule set { (Set(new), old) --> (Set(old), new) }
    }
    let term = Term::set(Secret(1));
    assert_eq!(term.steps(&Secret(2)).unwrap()[0].to_string(), "--> (set(Secret(2)), Secret(1))");
    assert_eq!(tss::explore(&term, &Secret(2)).count().unwrap().state_count(), 2);
    assert!("set(1)".parse::<Term>().unwrap_err().to_string().contains("Secret` has no text form"));
}

#[test]
fn derived_data_takes_part() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text, tss::Finite)]
    enum Either<T> {
        Left(T),
        Right { flag: bool },
    }
    tss! {
        enum Act { Pick(Either<bool>) }
        type Label = Act;
        enum Term { Any }
        rule any { Any -[l]-> Any }
    }
    assert_eq!(steps::<Term>("any", "()").len(), 4);
    assert_eq!(Either::<u8>::from_text("right(true)"), Ok(Either::Right { flag: true }));
}

#[test]
fn the_imperative_example_computes() {
    let term = include_str!("../../examples/programs/factorial.imp").parse::<imp::Term>().unwrap();
    let mut run = tss::Simulator::new(term, imp::Store::new(), 0);
    run.run(1000).unwrap();
    assert_eq!((run.store().to_text(), run.holds(imp::Predicate::Done)), ("{f: 120, n: 0}".into(), Ok(true)));
}

#[test]
fn a_pattern_variable_that_is_bound_elsewhere_can_be_read() {
    tss! {
        type Store = Vec<(u8, u8)>;
        enum Term { Get(u8) }
        rule get { for (k, v) in { d.iter().copied().filter(|pair| pair.0 == *k) } --- (Get(k), d) --> (Get(v), d) }
    }
    assert_eq!(steps::<Term>("get(1)", "[(1, 2), (2, 3)]"), ["--> (get(2), [(1, 2), (2, 3)])"]);
}
