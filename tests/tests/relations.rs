//! Relations: least fixed points, proofs, limits, and their use by the other algorithms.

use std::collections::BTreeSet;
use tss::prelude::*;
use tss::{ErrorKind, Verdict};
use tss_examples::lambda;
use tss_reference::Rng;

mod graphs {
    use std::collections::BTreeSet;

    tss::tss! {
        pub type Edges = BTreeSet<(u8, u8)>;
        pub enum Term { Nil }

        relation edge(Edges, u8) -> u8;
        relation left(Edges, u8) -> u8;
        relation right(Edges, u8) -> u8;
        relation halves(Edges, u8) -> u8;
        relation odd(Edges, u8) -> u8;
        relation even(Edges, u8) -> u8;
        relation cyclic(Edges, u8);
        relation safe(Edges, u8) -> u8;

        rule edge { (a, b) in g --- edge(g, a) -> b }
        rule left_more { left(g, a) -> b, edge(g, b) -> c --- left(g, a) -> c }
        rule left_one { edge(g, a) -> b --- left(g, a) -> b }
        rule right_more { edge(g, a) -> b, right(g, b) -> c --- right(g, a) -> c }
        rule right_one { edge(g, a) -> b --- right(g, a) -> b }
        rule halves_more { halves(g, a) -> b, halves(g, b) -> c --- halves(g, a) -> c }
        rule halves_one { edge(g, a) -> b --- halves(g, a) -> b }
        rule odd { edge(g, a) -> b, even(g, b) -> c --- odd(g, a) -> c }
        rule even_more { odd(g, a) -> b, edge(g, b) -> c --- even(g, a) -> c }
        rule even_none { even(g, a) -> a }
        rule cyclic { halves(g, a) -> a --- cyclic(g, a) }
        rule safe_none { not cyclic(g, a) --- safe(g, a) -> a }
        rule safe_more { safe(g, a) -> b, edge(g, b) -> c, not cyclic(g, c) --- safe(g, a) -> c }
    }
}

/// All that `next` leads to from `start`, which is included.
fn closure<T: Ord + Copy>(start: impl IntoIterator<Item = T>, next: impl Fn(T) -> Vec<T>) -> BTreeSet<T> {
    let mut all = BTreeSet::from_iter(start);
    while let Some(new) = all.iter().flat_map(|&it| next(it)).find(|it| !all.contains(it)) {
        all.insert(new);
    }
    all
}

#[test]
fn relations_are_least_fixed_points() {
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let nodes = 1 + rng.below(9);
        let edges: BTreeSet<_> =
            (0..rng.below(2 * nodes + 1)).map(|_| (rng.below(nodes) as u8, rng.below(nodes) as u8)).collect();
        let next =
            |from: u8| edges.iter().filter(|edge| edge.0 == from).map(|edge| edge.1).collect::<Vec<_>>();
        let reached = |from| closure(next(from), next);
        for node in 0..nodes as u8 {
            for relation in [graphs::left, graphs::right, graphs::halves] {
                assert_eq!(relation(&edges, &node).unwrap(), Vec::from_iter(reached(node)), "seed {seed}");
            }
            let walks = closure([(node, false)], |(at, is_odd)| {
                next(at).into_iter().map(|it| (it, !is_odd)).collect()
            });
            let ends = |wanted| walks.iter().filter(|it| it.1 == wanted).map(|it| it.0).collect::<Vec<_>>();
            assert_eq!(
                [graphs::even(&edges, &node).unwrap(), graphs::odd(&edges, &node).unwrap()],
                [ends(false), ends(true)],
                "seed {seed}"
            );
            let is_safe = |it: &u8| !reached(*it).contains(it);
            assert_eq!(graphs::cyclic(&edges, &node), Ok(!is_safe(&node)));
            let safe = closure([node].into_iter().filter(is_safe), |at| {
                next(at).into_iter().filter(is_safe).collect()
            });
            assert_eq!(graphs::safe(&edges, &node).unwrap(), Vec::from_iter(safe), "seed {seed}");
            assert_eq!(graphs::halves::proofs(&edges, &node).unwrap().len(), reached(node).len());
        }
    }
}

#[test]
fn a_judgement_has_a_proof_and_a_reason_why_not() {
    let (context, parse) = (lambda::Context::Empty, |text: &str| text.parse::<lambda::Expr>().unwrap());
    let proofs = lambda::typed::proofs(&context, &parse("fun(x, bool, var(x)) @ no")).unwrap();
    let expected = "application: typed(empty, fun(x, bool, var(x)) @ no) -> bool
  abstraction: typed(empty, fun(x, bool, var(x))) -> bool => bool
    nearest_type: typed(has(x, bool, empty), var(x)) -> bool
  false_type: typed(empty, no) -> bool";
    assert_eq!((proofs.len(), &*proofs[0].to_string()), (1, expected));
    let reasons = lambda::typed::why_not(&context, &parse("if(yes, no, fun(x, bool, no))")).unwrap();
    let reasons: Vec<_> = reasons.iter().map(ToString::to_string).collect();
    assert_eq!(
        reasons[1..3],
        ["false_type: needs inputs of the form (g, No)", "if_type: needs typed(g, b) -> t"]
    );

    let session: lambda::Term = "yes ; quit".parse().unwrap();
    let expected = "run: yes ; quit -[gives(truth(true), bool)]-> quit\n  true_type: typed(empty, yes) -> bool\n  yes: evaluates(top, yes) -> truth(true)";
    assert_eq!(session.derivations(&()).unwrap()[0].to_string(), expected);
    assert_eq!(session.why_not(&()).unwrap()[0].to_string(), "reject: needs not typed(Empty, e) -> _");
    assert!(
        lambda::Term::latex().contains(r"\textit{typed}(\textit{g}, \textsf{Yes}) \Rightarrow \textsf{Bool}")
    );
}

mod running {
    tss::tss! {
        pub enum Act { A, B }
        pub enum Nat { Z, S(Box<Nat>) }
        pub type Label = Act;
        pub type Store = u32;
        predicate done;
        pub enum Term { Nil, Loop, Up, Seq(Term, Term), Atomic(Term), Unless(Act, Term), Vain }

        relation ends(Term, Store) -> Store;
        relation offers(Term, Store, Act);
        relation count(u32) -> u32;
        relation number() -> u64;
        relation unary() -> Nat;
        relation climb(Nat);

        rule nil { done(Nil, d) }
        rule again { (Loop, d) -[B]-> (Loop, d) }
        rule up { (Up, d) -[A]-> (Nil, { d + 1 }) }
        rule first { (x, d) -[l]-> (x1, e) --- (Seq(x, y), d) -[l]-> (Seq(x1, y), e) }
        rule second { done(x, d), (y, d) -[l]-> (y1, e) --- (Seq(x, y), d) -[l]-> (y1, e) }
        rule atomic { ends(x, d) -> e --- (Atomic(x), d) -[A]-> (Nil, e) }
        rule unless { not offers(x, d, a) --- (Unless(a, x), d) -[B]-> (Nil, d) }
        rule vain { offers(Vain, d, A) --- (Vain, d) -[A]-> (Nil, d) }

        rule ended { done(x, d) --- ends(x, d) -> d }
        rule goes_on { (x, d) -[_]-> (x1, e), ends(x1, e) -> f --- ends(x, d) -> f }
        rule offer { (x, d) -[a]-> (_, _) --- offers(x, d, a) }
        rule none { count(0) -> 0 }
        rule more { n != 0, count({ n - 1 }) -> m --- count(n) -> { m + 1 } }
        rule zero { number() -> 0 }
        rule next { number() -> n --- number() -> { n + 1 } }
        rule nought { unary() -> Z }
        rule successor { unary() -> n --- unary() -> S(n) }
        rule climb { climb(S(n)) --- climb(n) }
    }
}

#[test]
fn relations_and_steps_use_each_other() {
    let steps = |text: &str| {
        let steps = text.parse::<running::Term>().unwrap().steps(&0)?;
        Ok::<_, tss::Error>(steps.iter().map(ToString::to_string).collect::<Vec<_>>())
    };
    assert_eq!(steps("atomic(seq(up, atomic(seq(up, up))))").unwrap(), ["-[a]-> (nil, 3)"]);
    // A cycle gives no answer and no error.
    assert_eq!(steps("atomic(seq(up, loop))").unwrap(), [""; 0]);
    assert_eq!([steps("unless(a, loop)").unwrap().len(), steps("unless(b, loop)").unwrap().len()], [1, 0]);
    assert_eq!(steps("vain").unwrap_err().kind(), ErrorKind::UnguardedRecursion);

    let term: running::Term = "seq(atomic(up), atomic(seq(up, up)))".parse().unwrap();
    let proof = "first: (seq(atomic(up), atomic(seq(up, up))), 0) -[a]-> (seq(nil, atomic(seq(up, up))), 1)
  atomic: (atomic(up), 0) -[a]-> (nil, 1)
    goes_on: ends(up, 0) -> 1
      up: (up, 0) -[a]-> (nil, 1)
      ended: ends(nil, 1) -> 1
        nil: done(nil, 1)";
    assert_eq!(term.derivations(&0).unwrap()[0].to_string(), proof);
    assert_eq!(tss::explore(&term, &0).count().unwrap().state_count(), 3);
    let mut run = tss::Simulator::new(term, 0, 0);
    run.run(10).unwrap();
    assert_eq!(*run.store(), 3);
}

#[test]
fn a_relation_without_end_is_an_error() {
    assert_eq!(running::count(&90_000), Ok(vec![90_000]));
    let errors = [
        running::count(&u32::MAX).err(),
        running::number().err(),
        running::unary().err(),
        running::climb(&running::Nat::Z).err(),
    ];
    for error in errors {
        let error = error.unwrap();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("a relation may have no end"),
            "{error}"
        );
    }
    let deep = (0..50_000).fold(running::Term::Up, |term, _| running::Term::atomic(term));
    assert_eq!(deep.steps(&0).unwrap_err().kind(), ErrorKind::Limit);
}

mod talking {
    tss::tss! {
        pub enum Act { Tau, In(bool), Out(bool) }
        pub type Label = Act;
        pub type Store = tss::Multiset<bool>;
        pub enum Term { Nil, #[infix(".", 9, right)] Pre(Act, Term), #[infix("+", 1)] Alt(Term, Term), #[infix("|", 2)] Par(Term, Term), Flip(Term) }
        relation meets(Act, Act) -> Act;
        fn flipped(a: &Act) -> Act { match a { Act::In(c) => Act::Out(*c), Act::Out(c) => Act::In(*c), Act::Tau => Act::Tau } }

        rule meets { a != Tau, b == { flipped(a) } --- meets(a, b) -> Tau }
        rule pre { (l.x, d) -[l]-> (x, d) }
        rule alt1 { (x, d) -[l]-> (z, e) --- (x + y, d) -[l]-> (z, e) }
        rule alt2 { (y, d) -[l]-> (z, e) --- (x + y, d) -[l]-> (z, e) }
        rule par1 { (x, d) -[l]-> (z, e) --- (x | y, d) -[l]-> (z | y, e) }
        rule par2 { (y, d) -[l]-> (z, e) --- (x | y, d) -[l]-> (x | z, e) }
        rule par3 { (x, d) -[a]-> (x1, d), (y, d) -[b]-> (y1, d), meets(a, b) -> c --- (x | y, d) -[c]-> (x1 | y1, d) }
        rule flip { (x, d) -[l]-> (z, e) --- (Flip(x), d) -[{ flipped(l) }]-> (Flip(z), e) }

        assert gsos;
        assert commutative(Par);
        law twice { Flip(Flip(x)) == x }
        law meeting { meets(a, b) -> c --- a.Nil | b.Nil == a.b.Nil + b.a.Nil + c.Nil }
    }
}

#[test]
fn normal_forms_and_exact_comparison_take_relations_and_functions() {
    let parse = |text: &str| text.parse::<talking::Term>().unwrap();
    let (both, expanded) = (
        parse("in(true).nil | flip(in(true).nil)"),
        parse("in(true).out(true).nil + out(true).in(true).nil + tau.nil"),
    );
    assert_eq!(both.normalize().unwrap(), expanded.normalize().unwrap());
    assert!(matches!(tss::compare(&both, &expanded).stateless(), Ok(Verdict::Equivalent)));
    assert!(matches!(
        tss::compare(&both, &parse("in(true).nil | out(false).nil")).stateless(),
        Ok(Verdict::Different(_))
    ));
    assert!(talking::Term::test_laws().unwrap().iter().all(|law| law.instance_count() > 0));
}
