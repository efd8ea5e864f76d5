//! Every call works or fails with an error in WebAssembly, however deep its input is. `run` runs this.
//!
//! It cannot print there, so it exits with the line of the first check that fails.

use std::panic::Location;
use std::process::ExitCode;
use std::sync::OnceLock;
use tss::prelude::*;
use tss::{Error, ErrorKind, Semantics, Simulator, Snapshot};

/// As `docs/limits.md` states it.
const LIMIT: u32 = 200;

tss! {
    type Store = Multiset<u32>;
    type Label = u32;
    predicate done;
    enum Term {
        Eps, Tell(u32), Get(u32), Even(u32), Hidden(Term),
        #[infix("+", 1)] Choice(Term, Term),
        #[infix("||", 2)] Par(Term, Term),
        #[infix("&", 3)] Both(Term, Term),
        #[infix(";", 4, right)] Seq(Term, Term),
        #[call] Named,
    }
    relation even(u32);

    rule eps { done(Eps, d) }
    rule tell { (Tell(u), d) -[u]-> (Eps, d + [u]) }
    rule get { (Get(u), d + [u]) -[u]-> (Eps, d) }
    rule zero { even(0) }
    rule next { if { *n > 0 }, even({ n - 1 }) --- even(n) }
    rule judged { even(n) --- (Even(n), d) -[0]-> (Eps, d) }
    rule hidden { (x, d) -[_]-> (x1, e) --- (Hidden(x), d) -[0]-> (Hidden(x1), e) }
    rule this { (x, d) -[l]-> (x1, e) --- (x + y, d) -[l]-> (x1, e) }
    rule that { (y, d) -[l]-> (y1, e) --- (x + y, d) -[l]-> (y1, e) }
    rule left { (x, d) -[l]-> (x1, e) --- (x || y, d) -[l]-> (x1 || y, e) }
    rule right { (y, d) -[l]-> (y1, e) --- (x || y, d) -[l]-> (x || y1, e) }
    rule all { done(x, d), done(y, d) --- done(x || y, d) }
    rule leads { (x, d) -[l]-> (x1, e), not (x & y, d) -[7]->, l != 7 --- (x & y, d) -[l]-> (x1 & y, e) }
    rule meet { (x, d) -[7]-> (x1, e), (y, e) -[7]-> (y1, f) --- (x & y, d) -[7]-> (x1 & y1, f) }
    rule first { (x, d) -[l]-> (x1, e) --- (x ; y, d) -[l]-> (x1 ; y, e) }
    rule second { done(x, d), (y, d) -[l]-> (y1, e) --- (x ; y, d) -[l]-> (y1, e) }
    rule over { done(x, d), done(y, d) --- done(x ; y, d) }
}

/// A term with one step, at the bottom of so many levels.
type Shape = fn(u32) -> Term;

fn left(join: fn(Term, Term) -> Term, depth: u32) -> Term {
    (0..depth).fold(Term::tell(1), |all, _| join(all, Term::Eps))
}

fn right(join: fn(Term, Term) -> Term, depth: u32) -> Term {
    (0..depth).fold(Term::tell(1), |all, _| join(Term::Eps, all))
}

const SHAPES: [Shape; 8] = [
    |depth| left(Term::seq, depth),
    |depth| right(Term::seq, depth),
    |depth| left(Term::par, depth),
    |depth| right(Term::par, depth),
    |depth| left(Term::choice, depth),
    |depth| right(Term::choice, depth),
    |depth| left(|x, _| Term::hidden(x), depth),
    Term::even,
];

static FAILED: OnceLock<u8> = OnceLock::new();

#[track_caller]
fn check(holds: bool) {
    if !holds {
        _ = FAILED.set(Location::caller().line().try_into().unwrap_or(u8::MAX));
    }
}

/// The result must be right, or else the depth must be one that may be refused.
#[track_caller]
fn require(depth: u32, result: Result<bool, Error>) {
    match result {
        Ok(is_right) => check(is_right),
        Err(error) => {
            let names_limit = error.to_string().contains(&format!("deeper than the limit of {LIMIT}"));
            check(
                depth > LIMIT - 10
                    && names_limit
                    && matches!(error.kind(), ErrorKind::Limit | ErrorKind::Syntax),
            );
        }
    }
}

#[inline(never)]
fn what_cannot_fail(shape: Shape, depth: u32) {
    let (term, copy, deeper) = (shape(depth), shape(depth), shape(depth + 1));
    check(term == copy && term != deeper && term.cmp(&copy).is_eq());
    check(term.cmp(&deeper) == deeper.cmp(&term).reverse());
    check(term.to_string() != deeper.to_string() && format!("{term:?}") != format!("{deeper:?}"));
    check(term.simplify() == copy);
}

#[inline(never)]
fn stepping(term: &Term, depth: u32) {
    let store = Multiset::new();
    // In text a parenthesis is a level too.
    require(2 * depth, term.to_string().parse().map(|copy: Term| copy == *term));
    require(depth, term.steps(&store).map(|steps| steps.len() == 1));
    require(depth, term.holds(Predicate::Done, &store).map(|holds| !holds));
    require(depth, term.derivations(&store).map(|proofs| proofs.len() == 1));
    require(depth, term.why_not(&store).map(|refusals| refusals.len() < 4));
}

#[inline(never)]
fn simulating(term: &Term, depth: u32) {
    let start = || Simulator::new(term.clone(), Multiset::new(), 0);
    require(depth, start().run(5).map(|steps| steps == 1));
    require(depth, start().race(|_, _| 1.0).map(|label| label.is_some()));
    let saved = start().snapshot().to_json().map_err(|_| term.to_string().parse::<Term>().unwrap_err());
    require(
        2 * depth,
        saved.and_then(|text| Snapshot::<Term>::from_json(&text)).map(|copy| copy.state().0 == term),
    );
}

#[inline(never)]
fn verifying(term: &Term, depth: u32) {
    let store = Multiset::new();
    require(depth, tss::explore(term, &store).count().map(|counts| counts.state_count() == 2));
    require(
        depth,
        tss::explore(term, &store)
            .modulo_laws()
            .find_deadlock()
            .map(|trace| trace.is_none_or(|it| it.len() == 1)),
    );
    require(depth, tss::explore(term, &store).check("<true>[true]false").map(|result| result.holds()));
    require(depth, tss::compare(term, &Term::Eps).statebased(&store).map(|verdict| verdict.is_different()));
    require(depth, tss::compare(term, &Term::Eps).stateless().map(|verdict| verdict.is_different()));
    require(depth, term.normalize().map(|form| !form.to_string().is_empty()));
}

/// Depth that comes from a short text, or from a long run.
#[inline(never)]
fn programs(depth: u32) {
    let (store, parse) = (Multiset::new(), |text: String| text.parse::<Term>());
    let has_step = |term: Term| term.steps(&store).map(|steps| steps.len() == 1);
    require(depth, parse(format!("init tell(1) ; (|| i in 0..{depth} : eps)")).and_then(has_step));
    require(
        depth,
        parse(format!("{}tell(1){}", "(".repeat(depth as usize), ")".repeat(depth as usize)))
            .and_then(has_step),
    );
    require(
        depth,
        parse(format!("def P(n) when n == 0 = tell(1)\ndef P(n) = P(n - 1)\ninit P({depth})"))
            .and_then(has_step),
    );
    let growing = parse("def P = tell(1) ; hidden(P)\ninit P".into()).unwrap();
    let length = u64::from(depth.min(LIMIT + 100));
    require(depth, Simulator::new(growing, store.clone(), 0).run(length).map(|steps| steps == length));
    let formula =
        format!("{}true{}", "!(".repeat(depth as usize / 2 * 2), ")".repeat(depth as usize / 2 * 2));
    require(2 * depth, tss::explore(&Term::Eps, &store).check(&formula).map(|result| result.holds()));
    let priority = (0..depth).fold(Term::tell(1), |all, _| Term::both(all, Term::Eps));
    require(depth, has_step(priority));

    let chain = |length| {
        parse(format!("def P(n) when n == 0 = eps\ndef P(n) = even(0) ; P(n - 1)\ninit P({length})")).unwrap()
    };
    for semantics in [Semantics::Strong, Semantics::Traces] {
        let verdict = tss::compare(&chain(depth), &chain(depth + 1)).semantics(semantics).statebased(&store);
        require(depth, verdict.map(|verdict| verdict.to_string().starts_with("different")));
    }
}

/// What never looks deep into a term works at any depth, and chance is as on other platforms.
#[inline(never)]
fn long_runs() {
    let mut run = Simulator::new(
        (0..5000).fold(Term::Eps, |rest, _| Term::seq(Term::tell(1), rest)),
        Multiset::new(),
        0,
    );
    check(run.run(2500) == Ok(2500));
    while run.race(|_, _| 1.0).unwrap().is_some() {}
    check((run.store().len(), run.clock()) == (5000, 2_499.120_972_039_259_4));
    let mean =
        tss::estimate(&Term::get(1), &[1, 1].into()).mean_at(|_, _| 1.0, f64::INFINITY, Simulator::clock);
    check(mean.unwrap().contains(0.5));
}

fn main() -> ExitCode {
    long_runs();
    for depth in [LIMIT / 2 - 10, LIMIT - 10, LIMIT + 1, 3000] {
        for shape in SHAPES {
            what_cannot_fail(shape, depth);
            stepping(&shape(depth), depth);
            simulating(&shape(depth), depth);
            verifying(&shape(depth), depth);
        }
        programs(depth);
    }
    FAILED.get().copied().unwrap_or(0).into()
}
