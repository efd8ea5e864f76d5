//! Terms 100,000 deep, on a stack of 2 MB. Quadratic time would keep these from finishing.

use std::hash::{BuildHasher, RandomState};
use tss::ErrorKind;
use tss::prelude::*;
use tss_tests::linda::{Predicate, Term};

const DEPTH: u32 = 100_000;

type Join = fn(Term, Term) -> Term;
type Operand = fn(u32) -> Term;

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// `first` and then `DEPTH` more operands, nested to the left and to the right.
fn nests(join: Join, first: &Term, other: Operand) -> [Term; 2] {
    let right =
        (0..DEPTH).rev().map(other).chain([first.clone()]).reduce(|rest, operand| join(operand, rest));
    [(0..DEPTH).map(other).fold(first.clone(), join), right.unwrap()]
}

#[test]
fn print_parse_compare_hash_and_drop() {
    on_a_small_stack(|| {
        let hasher = RandomState::new();
        for (term, other) in nests(Term::seq, &Term::Eps, Term::tell).into_iter().zip(nests(
            Term::seq,
            &Term::ask(0),
            Term::tell,
        )) {
            let copy: Term = term.to_string().parse().unwrap();
            assert!(copy == term && copy.cmp(&term).is_eq() && term < other);
            assert_eq!(hasher.hash_one(&copy), hasher.hash_one(&term));
            assert_eq!(
                [format!("{term:?}"), format!("{term:#?}")].map(|text| text.matches("Tell").count()),
                [DEPTH as usize; 2]
            );
        }
    });
}

#[test]
fn step_and_derive() {
    on_a_small_stack(|| {
        let store = Multiset::new();
        let cases: [(Join, Operand, usize); 4] = [
            (Term::seq, Term::tell, 1),
            (Term::seq, |_| Term::Eps, 1),
            (Term::par, Term::get, 1),
            (Term::choice, Term::nask, 2),
        ];
        for (join, other, count) in cases {
            for term in nests(join, &Term::tell(0), other) {
                assert_eq!(term.steps(&store).unwrap().len(), count);
                assert_eq!(term.holds(Predicate::Done, &store), Ok(false));
            }
        }
        for term in nests(Term::choice, &Term::Eps, Term::tell) {
            assert_eq!(term.steps(&store).unwrap().len(), DEPTH as usize);
        }
        for term in nests(Term::seq, &Term::Eps, |_| Term::Eps) {
            let term = Term::seq(term, Term::tell(1));
            assert_eq!(term.derivations(&store).unwrap()[0].premises().len(), 2);
        }
    });
}

#[test]
fn simplify_explore_and_simulate() {
    on_a_small_stack(|| {
        let store = Multiset::new();
        for term in nests(Term::par, &Term::tell(0), |_| Term::Eps) {
            assert_eq!(term.simplify(), Term::tell(0));
            assert_eq!(tss::explore(&term, &store).count().unwrap().state_count(), 2);
            assert_eq!(tss::Simulator::new(term, store.clone(), 0).run(5), Ok(1));
        }
        let [left, right] = nests(Term::choice, &Term::Eps, Term::tell);
        assert!(left.simplify() == right.simplify());
    });
}

#[test]
fn normalize_and_compare() {
    use tss_tests::ccs::{Act, Term};
    on_a_small_stack(|| {
        let chain = |length| (0..length).fold(Term::Nil, |next, _| Term::prefix(Act::Tau, next));
        let (long, longer) = (chain(DEPTH), chain(DEPTH + 1));
        assert_eq!(long.normalize().unwrap().to_string().len(), 4 * DEPTH as usize + 1);
        let verdict = tss::compare(&long, &longer).stateless().unwrap();
        assert_eq!(
            (verdict.formula().unwrap().holds(&long), verdict.formula().unwrap().holds(&longer)),
            (Ok(true), Ok(false))
        );
    });
}

#[test]
fn past_the_limits_is_an_error() {
    on_a_small_stack(|| {
        for text in ["(".repeat(600_000), "eps + ".repeat(600_000) + "eps"] {
            assert!(
                text.parse::<Term>().unwrap_err().to_string().contains("deeper than the limit of 500000")
            );
        }
        assert_eq!(" ".repeat(65 << 20).parse::<Term>().unwrap_err().kind(), ErrorKind::Limit);
        let [wide, _] = nests(Term::par, &Term::Eps, |_| Term::tell(0));
        assert_eq!(tss::explore(&wide, &Multiset::new()).count().unwrap_err().kind(), ErrorKind::Limit);
        let sum = format!("x := {}num(0)", "num(1) + ".repeat(5000));
        assert!(
            sum.parse::<tss_examples::imp::Term>()
                .unwrap_err()
                .to_string()
                .contains("data nests deeper than the limit of 1000")
        );
    });
}
