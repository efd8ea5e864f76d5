//! Normal forms, `simplify` and `compare`, against each other and against the oracle.

use tss::prelude::*;
use tss::{Bccsp, ErrorKind, Verdict, compare};
use tss_examples::{ccs as recursive, imp};
use tss_reference::{Rng, catalogue};
use tss_tests::{Pair, Subject, bccsp_d, ccs, linda, peek, priority, test_all, test_catalogue, test_each};

fn parse<P: Process>(text: &str) -> P {
    text.parse().unwrap()
}

/// Unrelated terms, the sides of true and false laws, and a term beside itself with one word changed.
fn pairs<P: Subject>(pair: &Pair<P>, count: u64) -> Vec<(P, P)> {
    let laws = catalogue().into_iter().filter(|entry| entry.rules == P::RULES).flat_map(|entry| entry.laws);
    let laws: Vec<_> = laws.map(|law| pair.oracle.law(law.body).unwrap()).collect();
    let one = |seed: u64| {
        let (mut rng, term) = (Rng::new(seed), pair.term(seed, 3));
        let drawn;
        let law = match seed % 4 {
            0 => return Some((pair.term(seed, 2), pair.term(seed + count, 2))),
            1 => {
                let (text, other) = (term.to_string(), pair.term(seed + count, 2).to_string());
                let words = |text: &str| {
                    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                        .map(String::from)
                        .collect::<Vec<_>>()
                };
                let old = words(&text).into_iter().rfind(|word| !word.is_empty() && rng.below(3) == 0)?;
                let at = text.rfind(&old)?;
                let changed = words(&other)
                    .into_iter()
                    .filter(|new| *new != old)
                    .find_map(|new| [&text[..at], &new, &text[at + old.len()..]].concat().parse().ok());
                return Some((term, changed?));
            }
            _ if laws.is_empty() => {
                drawn = pair.oracle.law(&tss_reference::random_law(&pair.oracle, &mut rng)).unwrap();
                &drawn
            }
            _ => &laws[rng.below(laws.len())],
        };
        pair.oracle.instance(law, &mut rng).map(|(left, right)| (pair.compiled(&left), pair.compiled(&right)))
    };
    (0..count).filter_map(one).filter(|(left, right)| left != right && left.to_string().len() < 120).collect()
}

fn check_formula<P: Process>(verdict: &Verdict<P>, left: &P, right: &P) {
    if let Some(formula) = verdict.formula() {
        assert_eq!(
            (formula.holds(left), formula.holds(right)),
            (Ok(true), Ok(false)),
            "{left} and {right} by {formula}"
        );
    }
}

/// Returns how many pairs were equivalent, and how many agreed on their first steps and yet differed.
fn verdicts_agree<P: Subject>(count: u64) -> (usize, usize) {
    let pair = Pair::<P>::default();
    let (mut equivalent, mut late) = (0, 0);
    for (left, right) in pairs(&pair, count) {
        let Some(expected) = pair.bisimilar(&left, &right) else { continue };
        let comparison = compare(&left, &right)
            .samples(pair.stores.iter().map(|(store, _)| store.clone()))
            .max_states(2000);
        let Ok(verdict) = comparison.stateless() else { continue };
        // Where the oracle samples its stores it can miss a difference, which the formula then proves.
        assert!(expected || verdict.is_different(), "{left} and {right}");
        check_formula(&verdict, &left, &right);
        if let (Ok(a), Ok(b)) = (left.normalize(), right.normalize()) {
            assert_eq!(
                (a == b, a.to_string() == b.to_string()),
                (verdict.is_equivalent(), verdict.is_equivalent()),
                "{left} and {right}"
            );
        }
        let labels = |term: &P, store| {
            term.steps(store)
                .unwrap()
                .into_iter()
                .map(|step| step.label)
                .collect::<std::collections::BTreeSet<_>>()
        };
        equivalent += usize::from(verdict.is_equivalent());
        late += usize::from(
            verdict.is_different()
                && pair.stores.iter().all(|(store, _)| labels(&left, store) == labels(&right, store)),
        );

        let Ok(initially) = comparison.initially_stateless() else { continue };
        check_formula(&initially, &left, &right);
        assert!(!verdict.is_equivalent() || initially.is_equivalent(), "{left} and {right}");
        for (store, _) in pair.stores.iter().take(4) {
            let graphs = [&left, &right].map(|term| tss::explore(term, store).max_states(60).run());
            let [Ok(a), Ok(b)] = graphs else { continue };
            let verdict = comparison.statebased(store).unwrap();
            check_formula(&verdict, &left, &right);
            assert_eq!(
                verdict.is_equivalent(),
                tss_tests::naive::bisimulation(&a, &b).contains(&(0, 0)),
                "{left} and {right}"
            );
            assert!(verdict.is_equivalent() || initially.is_different(), "{left} and {right}");
        }
    }
    (equivalent, late)
}

fn many_equivalent_and_late<P: Subject>() {
    let (equivalent, late) = verdicts_agree::<P>(2400);
    assert!(equivalent >= 400 && late >= 25, "{equivalent} equivalent, {late} late");
}

test_each!(many_equivalent_and_late: bccsp_d ccs linda priority);

fn a_few_verdicts_agree<P: Subject>() {
    verdicts_agree::<P>(24);
}

test_all!(a_few_verdicts_agree);

fn simplify_keeps_behaviour_and_is_idempotent<P: Subject>() {
    let pair = Pair::<P>::default();
    for seed in 0..150 {
        let term = pair.term(seed, 3);
        let simple = term.simplify();
        assert_eq!(simple.simplify(), simple, "{term}");
        assert!(simple == term || pair.bisimilar(&term, &simple) != Some(false), "{term} became {simple}");
    }
}

test_catalogue!(simplify_keeps_behaviour_and_is_idempotent);

fn each_line_of_a_derivation_is_sound<P: Subject>() {
    let pair = Pair::<P>::default();
    let lines: Vec<_> =
        (0..30).filter_map(|seed| pair.term(seed, 2).explain_normalize().ok()).flatten().collect();
    assert!(lines.len() > 100);
    for (line, (store, _)) in lines.iter().flat_map(|line| pair.stores.iter().map(move |store| (line, store)))
    {
        let (left, right) = (line.left().steps(store).unwrap(), line.right_steps(store));
        for (from, to) in [(&left, &right), (&right, &left)] {
            let answers = |a: &tss::Step<P>, b: &tss::Step<P>| {
                a.label == b.label
                    && (a.target == b.target || pair.bisimilar(&a.target, &b.target) != Some(false))
            };
            assert!(from.iter().all(|a| to.iter().any(|b| answers(a, b))), "{line} in {store:?}");
        }
        assert!(
            P::predicates().iter().all(|&it| line.left().holds(it, store) == Ok(line.right_holds(it, store))),
            "{line}"
        );
    }
}

test_each!(each_line_of_a_derivation_is_sound: bccsp_d ccs linda priority);

#[test]
fn simplify_uses_the_laws() {
    let simplify = |text| parse::<linda::Term>(text).simplify().to_string();
    assert_eq!(simplify("(tell(2) || eps) || (eps ; tell(1) || get(1))"), "tell(1) || tell(2) || get(1)");
    assert_eq!(simplify("tell(1) + (ask(1) + tell(1))"), "ask(1) + tell(1)");
    assert_eq!(
        simplify("ask(1) ; get(9) + ask(2) ; get(8) + ask(3) ; get(9)"),
        "ask(2) ; get(8) + (ask(1) + ask(3)) ; get(9)"
    );
    assert_eq!(
        parse::<bccsp_d::Term>("a.nil + check(red, check(blue, b.nil))").simplify().to_string(),
        "a.nil"
    );
    assert_eq!(
        parse::<priority::Term>("urgent(high.nil + low.nil) & run").simplify().to_string(),
        "high.urgent(nil)"
    );
    assert_eq!(
        parse::<peek::Term>("a.nil + peek(a.nil + nil) + nil").simplify().to_string(),
        "nil + (a.nil + peek(a.nil + nil))"
    );
}

#[test]
fn normal_forms_cover_every_multiset() {
    let form = |text: &str| parse::<linda::Term>(text).normalize().unwrap();
    assert_eq!(form("ask(1) + nask(1)"), form("ask(2) + nask(2)"));
    assert_ne!(form("ask(1)"), form("get(1) ; tell(1)"));
    assert_eq!(
        form("get(1) ; tell(2)").to_string(),
        "update(d - [1], check(count(1) >= 1, -.update(d + [2], -.done)))"
    );
    assert_eq!(form("ask(1) + nask(2)").to_string(), "check(count(1) >= 1 || count(2) < 1, -.done)");
    assert_eq!(
        form(&(0..200).map(|tuple| format!("get({tuple})")).collect::<Vec<_>>().join(" ; ")).node_count(),
        201
    );
}

#[test]
fn conditions_follow_a_store_that_is_threaded_through_premises() {
    tss! {
        type Store = Multiset<bool>;
        enum Term { Nil, Get(bool), Tell(bool), Two(bool), Any, Clear, Atomic(Term, Term), Else(Term, Term) }
        rule get { (Get(u), d + [u]) --> (Nil, d) }
        rule tell { (Tell(u), d) --> (Nil, d + [u]) }
        rule two { (Two(u), d + [u, u]) --> (Nil, d) }
        rule any { (Any, d + [_]) --> (Nil, d) }
        rule clear { (Clear, _) --> (Nil, []) }
        rule atomic { (x, d) --> (_, e), (y, e) --> (z, f) --- (Atomic(x, y), d) --> (z, f) }
        rule first { (x, d) --> (z, e) --- (Else(x, y), d) --> (z, e) }
        rule second { not (x, d) -->, (y, d) --> (z, e) --- (Else(x, y), d) --> (z, e) }
    }
    let same = |a, b| parse::<Term>(a).normalize().unwrap() == parse::<Term>(b).normalize().unwrap();
    assert!(same("atomic(get(true), get(true))", "two(true)"));
    assert!(same("atomic(tell(true), two(true))", "get(true)"));
    assert!(same("else(any, get(true))", "any"));
    assert!(!same("else(two(true), get(true))", "two(true)"));
    let error = Term::Clear.normalize().unwrap_err();
    assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains("rule `clear`"), "{error}");
}

#[test]
fn normal_forms_share_structure() {
    let parallel = |action: fn(u32) -> u32, count| {
        (0..count).map(|index| linda::Term::tell(action(index))).reduce(linda::Term::par).unwrap()
    };
    assert_eq!(parallel(|index| index, 12).normalize().unwrap().node_count(), 1 << 12);
    assert_eq!(parallel(|_| 0, 60).normalize().unwrap().node_count(), 61);
}

#[test]
fn what_has_no_normal_form_says_why() {
    let error = parse::<priority::Term>("low.run").normalize().unwrap_err();
    assert!(
        error.kind() == ErrorKind::InfiniteBehaviour && error.to_string().contains("`compare`"),
        "{error}"
    );
    assert_eq!(
        parse::<priority::Term>("low.nil & run").normalize(),
        parse::<priority::Term>("low.nil").normalize()
    );
    assert!(
        parse::<peek::Term>("wrap(nil, nil)")
            .normalize()
            .unwrap_err()
            .to_string()
            .contains("rule `peek` is not GSOS")
    );
    assert!(
        imp::Term::Skip.normalize().unwrap_err().to_string().contains("neither `Finite` nor a `Multiset`")
    );
}

#[test]
fn the_three_equivalences_differ() {
    fn verdicts<P: Process>(left: &str, right: &str, store: &str) -> [bool; 3] {
        let comparison = compare(&parse::<P>(left), &parse(right));
        let verdicts = [
            comparison.stateless(),
            comparison.initially_stateless(),
            comparison.statebased(&P::parse_store(store).unwrap()),
        ]
        .map(Result::unwrap);
        assert!(verdicts.iter().all(|verdict| verdict.is_equivalent() != verdict.is_different()));
        verdicts.map(|verdict| verdict.is_equivalent())
    }
    assert_eq!(
        verdicts::<bccsp_d::Term>("update(red, a.b.nil)", "update(red, a.check(red, b.nil))", "blue"),
        [false, true, true]
    );
    assert_eq!(verdicts::<bccsp_d::Term>("a.nil", "check(red, a.nil)", "red"), [false, false, true]);
    assert_eq!(
        verdicts::<linda::Term>("tell(1) ; ask(1)", "tell(1) ; (ask(1) + nask(1))", "[]"),
        [false, true, true]
    );
    assert_eq!(
        verdicts::<linda::Term>(
            "get(1) ; get(1) ; nask(1)",
            "get(1) ; get(1) ; (ask(1) + nask(1))",
            "[1, 1]"
        ),
        [false, false, true]
    );
    assert_eq!(verdicts::<ccs::Term>("tau.nil | tau.nil", "tau.tau.nil", "()"), [true; 3]);
}

#[test]
fn loops_and_endless_growth_are_compared() {
    let stateless = |a, b| compare(&parse::<recursive::Term>(a), &parse(b)).max_states(300).stateless();
    assert!(stateless("call(clock)", "rec(x, out(tick).out(tick).var(x))").unwrap().is_equivalent());
    let growing = "rec(x, in(a).(var(x) | out(b).nil))";
    assert!(stateless(growing, "rec(x, in(a).rec(y, in(a).var(y) + out(b).var(x)))").unwrap().is_different());
    assert_eq!(
        stateless(growing, "rec(y, in(a).(out(b).nil | var(y)))").unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn samples_never_prove_equivalence() {
    let [a, b, c] =
        ["x := var(y) + var(y)", "x := var(y) * num(2)", "x := var(y) * var(y)"].map(parse::<imp::Term>);
    let stores = ["{}", "{y: 3}"].map(|text| imp::Term::parse_store(text).unwrap());
    assert!(compare(&a, &b).stateless().unwrap_err().to_string().contains("`samples`"));
    assert!(matches!(compare(&a, &b).samples(stores.clone()).stateless(), Ok(Verdict::NoDifferenceFound)));
    assert!(matches!(
        compare(&a, &b).samples(stores.clone()).initially_stateless(),
        Ok(Verdict::NoDifferenceFound)
    ));
    assert!(compare(&a, &c).samples(stores).stateless().unwrap().is_different());
}

#[test]
fn bccsp_rewrites_to_its_head_normal_form() {
    fn random(rng: &mut Rng, depth: usize) -> Bccsp<u8, bool> {
        match if depth == 0 { 0 } else { rng.below(6) } {
            0 => Bccsp::nil(),
            1 | 2 => Bccsp::prefix(rng.below(2) as u8, random(rng, depth - 1)),
            3 => Bccsp::check(rng.below(2) == 0, random(rng, depth - 1)),
            4 => Bccsp::update(rng.below(2) == 0, random(rng, depth - 1)),
            _ => Bccsp::choice(random(rng, depth - 1), random(rng, depth - 1)),
        }
    }
    let mut used = std::collections::HashSet::new();
    for seed in 0..1000 {
        let start = random(&mut Rng::new(seed), 6);
        let mut term = start.clone();
        while let Some((axiom, next)) = term.rewrite().unwrap() {
            assert_eq!(
                [false, true].map(|store| next.steps(&store)),
                [false, true].map(|store| term.steps(&store)),
                "{term} by {axiom:?}"
            );
            used.insert(axiom);
            term = next;
        }
        assert_eq!(start.head_normal_form(), Ok(term), "seed {seed}");
    }
    assert_eq!(used.len(), 13);
}

#[test]
fn a_false_tested_law_fails_with_a_small_counterexample() {
    use tss::__private::{Kind, Source, test_law};
    use tss_tests::traps::Term;
    let idempotent = |source: &mut Source| {
        Kind::<Term>::of_text().draw(source).map(|x| (Term::guarded(x.clone(), x.clone()), x))
    };
    let message = test_law("guarded_idem", idempotent).unwrap_err();
    assert!(
        message.starts_with("law `guarded_idem` is false\n    left:  guarded(eps, eps)\n    right: eps\n"),
        "{message}"
    );
    assert!(test_law::<Term>("vacuous", |_| None).unwrap_err().contains("could not be tested"));
}

#[test]
fn recursion_that_uses_up_the_store_falls_back_on_samples() {
    tss! {
        type Store = Multiset<u8>;
        enum Term { Nil, Flush(u8) }
        rule none { u not in d --- (Flush(u), d) --> (Nil, d) }
        rule some { (Flush(u), d) --> (x, e) --- (Flush(u), d + [u]) --> (x, e) }
    }
    let comparison = compare(&Term::flush(1), &Term::flush(2));
    assert_eq!(comparison.stateless().unwrap_err().kind(), ErrorKind::Unsupported);
    assert!(comparison.samples([[1].into()]).stateless().unwrap().is_different());
}

#[test]
fn simplify_keeps_sharing() {
    use priority::Term;
    let doubled = |join: fn(Term, Term) -> Term| (0..60).fold(Term::Run, |half, _| join(half.clone(), half));
    assert_eq!(doubled(Term::or_else).simplify(), Term::Run);
    let large = doubled(Term::choice);
    assert!(large.simplify() == large);
}

#[test]
fn a_tested_law_does_not_pass_on_a_default_value_alone() {
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Memory(u8);
    tss! {
        type Store = Memory;
        enum Term { Always, AtZero }
        rule always { (Always, d) --> (Always, d) }
        rule at_zero { if { d.0 == 0 } --- (AtZero, d) --> (Always, d) }
    }
    let message = tss::__private::test_law("same", |_| Some((Term::Always, Term::AtZero))).unwrap_err();
    assert!(message.contains("could not be tested: no values of `Memory` can be drawn"), "{message}");
}
