//! Programs: definitions, arithmetic, big operators and calls, their errors, and a seeded fuzz.

use tss::prelude::*;
use tss::{ErrorKind, Program, Text, compare, explore};
use tss_examples::{bccsp, ccs, imp, linda};
use tss_reference::Rng;
use tss_tests::{dining, models};

fn program<P: Process>(text: &str) -> Program<P> {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn init<P: Process>(text: &str) -> String {
    program::<P>(text).start().unwrap().0.to_string()
}

/// The first line of the error that reading the program gives, or else exploring it.
fn error<P: Process>(text: &str) -> String {
    let explored = text
        .parse::<Program<P>>()
        .and_then(|it| it.start())
        .and_then(|(term, store)| explore(&term, &store).count());
    let error = explored.expect_err(text);
    assert!(error.position().is_some() && error.to_string().ends_with('^'), "{error}");
    error.to_string().lines().next().unwrap().into()
}

const PHILOSOPHERS: &str = "// größe\ndef n = 3
def Phil(i) = get(fork(i)) ; get(fork((i + 1) % n)) ; tell(fork(i)) ; tell(fork((i + 1) % n)) ; Phil(i)
def Zähler(k) when k == 0 = eps
def Zähler(k) = tell(job(k, \"é\")) ; Zähler(k - 1)
store [fork(0), fork(1), fork(2)]
init Zähler(2) || || i in 0..n : Phil(i)
";

#[test]
fn a_call_is_a_state_that_behaves_as_its_body() {
    let program = program::<linda::Term>(PHILOSOPHERS);
    let (term, store) = program.start().unwrap();
    assert_eq!(term.to_string(), "Zähler(2) || (Phil(0) || Phil(1) || Phil(2))");
    assert_eq!(PHILOSOPHERS.parse(), Ok(term.clone()));
    let last = program.term("Phil(n - 1)").unwrap();
    let linda::Term::Named(call) = &last else { panic!("{last:?}") };
    assert_eq!((call.name(), last.steps(&store)), ("Phil", call.body().unwrap().steps(&store)));
    assert_eq!(program.term("Zähler(0)").unwrap().holds(linda::Predicate::Done, &store), Ok(true));
    assert_eq!(program.store("[fork(n)]").unwrap().to_string(), "[fork(3)]");
    for step in term.steps(&store).unwrap() {
        assert_eq!(program.term(&step.target.to_string()), Ok(step.target));
    }
    let unrolled = program.term("tell(job(2, é)) ; tell(job(1, é))").unwrap();
    assert_eq!(program.term("Zähler(2)").unwrap().normalize(), unrolled.normalize());
    assert!(compare(&last, &call.body().unwrap()).stateless().unwrap().is_equivalent());
}

#[test]
fn calls_of_different_programs_differ() {
    let [one, other] = ["a", "b"]
        .map(|action| format!("def P = tau.Q\ndef Q = {action}.P\ninit P").parse::<ccs::Term>().unwrap());
    assert_eq!(std::collections::HashSet::from([one.clone(), other.clone(), one.clone()]).len(), 2);
    assert!(one != other && compare(&one, &other).stateless().unwrap().is_different());
    assert_eq!("init P // the same\ndef Q =\n  a . P\ndef P = tau.Q".parse(), Ok(one));
}

#[test]
fn parameters_stand_for_processes_and_data() {
    assert_eq!(
        init::<bccsp::Term>(
            "def Twice(p) = p || p\ndef On(c, l) = check(c, l.nil)\ninit Twice(On(red, b) + nil)"
        ),
        "(check(red, b.nil) + nil) || (check(red, b.nil) + nil)"
    );
    assert_eq!(
        init::<imp::Term>("def Scale(v, e) = v := v * e\ninit Scale(x, y + 1) ; Scale(y, 1 + 2)"),
        "x := x * (y + 1) ; y := y * (1 + 2)"
    );
    assert_eq!(
        init::<ccs::Term>("def Link(c, d) = c.'d.c(1).0\ndef Both(c) = Link(c, c)\ninit Both(a)"),
        "a.'a.a(1).0"
    );
    assert_eq!(init::<ccs::Term>("def Apply(p) = a.p\ndef P = Apply(Apply(P))\ninit Apply(P)"), "a.P");
    assert_eq!(
        init::<linda::Term>(
            "def fact(n) when n <= 1 = 1\ndef fact(n) = n * fact(n - 1)\ninit tell(a(fact(5), -7 / 2, -7 % 2, 2 + 3 * -4))"
        ),
        "tell(a(120, -4, 1, -10))"
    );
    let conditions = "def F(c, b) when c == red && !(b || 1 > 2) = a.nil\ndef F(c, _) when c != blue = b.nil\ndef F(c, b) = nil";
    let program = program::<bccsp::Term>(conditions);
    let terms = ["F(red, false)", "F(red, true)", "F(blue, false)"]
        .map(|text| program.term(text).unwrap().to_string());
    assert_eq!(terms, ["a.nil", "b.nil", "nil"]);
    assert_eq!(init::<ccs::Term>("def F(c) when c == Clock = a.0\ndef F(c) = 0\ninit F(clock)"), "a.0");
}

#[test]
fn equal_arguments_make_one_state() {
    let count = |(term, store): (imp::Term, _)| explore(&term, &store).count().unwrap().state_count();
    assert_eq!(count(program("def Flip(b) = x := b ; Flip(1 - b)\ninit Flip(0)").start().unwrap()), 3);
    for (next, states) in [("-k", 3), ("(k - 1) % 3", 4)] {
        assert_eq!(
            count(program(&format!("def P(k) = x := k ; P({next})\ninit P(1)")).start().unwrap()),
            states
        );
    }
    let program = program::<ccs::Term>("def P(s) = a.P(s) \\ s");
    assert_eq!(program.term("P({b, a, b})"), program.term("P({a, b})"));
}

#[test]
fn the_sides_of_a_comparison_have_one_type() {
    use std::collections::BTreeSet;
    use tss::Name;
    tss! {
        enum Way { #[notation("up")] Positive }
        enum Sign { #[notation("plus")] Positive }
        enum Act { Tau, #[notation("_")] In(Name) }
        enum Nest { Leaf, Inner(BTreeSet<Nest>) }
        enum Expr {
            #[notation("_")] Num(i64),
            #[notation("_")] Var(Name),
            #[notation("_ _", 7)] Apply(Box<Expr>, Box<Expr>),
            #[notation("_ - _", 5)] Minus(Box<Expr>, Box<Expr>),
            #[notation("_ / _", 6)] Ratio(Box<Expr>, Box<Expr>),
        }
        enum Term {
            Yes, No, Hide(BTreeSet<Name>, Nest), List(Vec<u8>, Term), Say(Expr, Term), Do(Act, Term), Go(Way, Sign),
            #[call] Named,
        }
    }
    let test = |condition: &str, rest: &str| {
        init::<Term>(&format!("def Is(x) when {condition} = yes\ndef Is(x) = no\n{rest}"))
    };
    assert_eq!(test("x == []", "def P(s) = list(s, Is(s))\ninit P([])"), "list([], yes)");
    let library = program::<Term>("def Is(x) when x == 0 = yes\ndef Is(x) = no\ndef P(e) = say(e, Is(e))");
    assert_eq!(library.term("P(y)").unwrap().to_string(), "say(y, no)");
    assert_eq!(test("x == [1, 2]", "init Is([2, 1, 1])"), "no");
    assert_eq!(test("x == 0", "def P(e) = say(e, Is(e))\ninit P(1 - 1)"), "say(1 - 1, yes)");
    assert_eq!(test("x == tau", "def P(l) = do(l, Is(l))\ninit P(\"tau\")"), "do(\"tau\", no)");
    assert_eq!(test("x == 1 / 3", "def P(e) = say(e, Is(e))\ninit P(1 / 2)"), "say(1 / 2, no)");
    assert_eq!(test("x == up", "init Is(plus)"), "no");
    let same =
        program::<Term>("def Same(a, b) when a == b = yes\ndef Same(a, b) = no\ndef P(k) = do(tau, P(k))");
    assert_eq!(["Same(1, 2 - 1)", "Same(up, plus)"].map(|it| same.term(it).unwrap()), [Term::Yes, Term::No]);
    assert_ne!(same.term("P(up)").unwrap(), same.term("P(plus)").unwrap());
    assert_ne!(
        "def P = say(f -1, P)\ninit P".parse::<Term>().unwrap(),
        "def P = say(f-1, P)\ninit P".parse().unwrap()
    );
    assert_eq!(init::<Term>("def P(e) = say(e, P(e))\ninit P(1 / 2)"), "P(1 / 2)");
}

#[test]
fn a_type_that_is_inferred_late_needs_no_text_form() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Secret;
    tss! {
        type Label = Option<Secret>;
        enum Term { Nil, Quiet(Term) }
        rule quiet { l == None, if { l.is_none() }, x -[l]-> y --- Quiet(x) -[l]-> y }
    }
    assert_eq!(Term::quiet(Term::Nil).steps(&()), Ok(Vec::new()));
}

#[test]
fn big_operators_join_as_their_associativity_says() {
    let linda = init::<linda::Term>;
    assert_eq!(linda("; i in 0..3 : tell(a(i))"), "tell(a(0)) ; tell(a(1)) ; tell(a(2))");
    assert_eq!(linda("+ i in 1..=3 : tell(a(i))"), "tell(a(1)) + tell(a(2)) + tell(a(3))");
    assert_eq!(
        linda("eps ; || t in [a, b(1)] : get(t) + eps"),
        "eps ; ((get(a) + eps) || (get(b(1)) + eps))"
    );
    assert_eq!(linda("tell(a(+ i in 0..4 : * j in 1..=i + 1 : j))"), "tell(a(33))");
    assert_eq!(
        init::<ccs::Term>("def D = [1, 2]\ninit (+ d in D : c(d).0) \\ {d in D : i in 0..d : c(i)}"),
        "(c(1).0 + c(2).0) \\ {c(0), c(1)}"
    );
    assert_eq!(
        <std::collections::BTreeMap<u8, u8>>::from_text("{i in 1..3 : i: i * i}").unwrap().to_text(),
        "{1: 1, 2: 4}"
    );
}

#[test]
fn each_error_is_at_its_place() {
    let (linda, ccs, imp) = (error::<linda::Term>, error::<ccs::Term>, error::<imp::Term>);
    let cases = [
        (
            linda("def Phil(i) = eps ; Phill(i)"),
            "line 1, column 21: `Phill` is not defined; did you mean `Phil`?",
        ),
        (
            ccs("def Buffer = a.Bufer\ninit Buffer"),
            "line 1, column 16: `Bufer` is not defined; did you mean `Buffer`?",
        ),
        (linda("def P = tel(a)\ninit P"), "line 1, column 9: expected `tell` or another term, found `tel`"),
        (linda("def P(i) = tell(a(i + j))"), "line 1, column 23: `j` is not defined; did you mean `i`?"),
        (ccs("def P(i) = a.0\ninit P(1, 2)"), "line 2, column 6: expected 1 argument for `P`, found 2"),
        (ccs("def P = 0\n\ndef P = a.0"), "line 3, column 5: `P` is already defined on line 1;"),
        (
            ccs("def P(i) when i > 0 = 0\ndef P = 0"),
            "line 2, column 5: `P` is already defined with 1 parameter on line 1",
        ),
        (ccs("def P(i, i) = 0"), "line 1, column 10: there is already a parameter `i`"),
        (ccs("init 0\ninit 0"), "line 2, column 1: there is another `init` on line 1"),
        (linda("def get(t) = eps"), "line 1, column 5: `get` is a word of the language"),
        (
            ccs("def P(k) when k > 0 = a.P(k - 1)\ninit P(2)"),
            "line 1, column 5: no clause of `P` applies to `P(0)`",
        ),
        (ccs("def P(k) when k > 0 = 0\ninit a.P(0)"), "line 2, column 8: no clause of `P` applies to `P(0)`"),
        (ccs("def P(k) when k = 0 = 0"), "line 1, column 17: this `=` ends the condition; compare with `==`"),
        (
            ccs("def n = 200\ninit call(buffer(n + n, 1))"),
            "line 2, column 18: overflow: expected an integer from 0 to 255, but this is 400",
        ),
        (ccs("def sq(n) = n * n\ninit a(sq(sq(sq(99999)))).0"), "line 1, column 15: overflow: "),
        (
            ccs("def P(k) = a(6 / k).P(k - 1)\ninit P(2)"),
            "line 1, column 16: division by zero: this is 6 / 0, in `P(0)`",
        ),
        (ccs("def n = 0\ninit + i in 0..n : 0"), "line 2, column 13: the range 0..0 is empty"),
        (
            error::<bccsp::Term>("def P = a.Q\ndef Q = b.P"),
            "line 1, column 5: `P` is recursive (P -> Q -> P), but the language has no calls; add the variant `#[call]",
        ),
        (
            ccs("| i in 0..1000000000000 : 0"),
            "line 1, column 8: the expansion is larger than the limit of 4194304 parts",
        ),
        (
            ccs("def f(n) = f(n + 1)\ninit a(f(0)).0"),
            "line 1, column 12: the expansion of `f` nests deeper than the limit of 10000",
        ),
        (
            ccs("def P = Q + a.0\ndef Q = R\ndef R = b.0 | P\ninit P"),
            "line 1, column 5: unguarded recursion: P -> Q -> R -> P;",
        ),
        (ccs("def P = Q\ndef Q = Q\ninit a.P"), "line 2, column 5: unguarded recursion: Q -> Q;"),
        (
            ccs("def P(k) = P(k + 1)\ninit P(0)"),
            "line 1, column 5: unguarded recursion: P(0) -> P(1) -> P(2) -> …",
        ),
        (
            linda("def P(x) = x ; tell(x)"),
            "line 1, column 21: `x` stands for a value of `Tuple` here, but for a term elsewhere",
        ),
        (
            imp("def n = 5\ninit n := 1"),
            "line 2, column 6: expected a name or a string in \"…\", but `n` is defined as an integer",
        ),
        (imp("while x do skip"), "line 1, column 16: expected `end`, found the end of the text"),
        (ccs("store [1]\ninit 0"), "line 1, column 1: the language has no store"),
        (
            ccs("def Max = 2\ndef P(i) when i == Maxx = 0\ndef P(i) = a.P(i + 1)\ninit P(0)"),
            "line 2, column 20: `Maxx` is not defined; did you mean `Max`?",
        ),
        (
            imp("def P(k) when k == M = skip\ndef P(k) = x := k ; P(k + 1)\ninit P(0)"),
            "line 1, column 20: `M` is not defined",
        ),
        (ccs("def P(i) when j == 2 = 0"), "line 1, column 15: `j` is not defined"),
        (
            imp("def P(k) when k == 0 = skip\ndef P(k) = x := k ; P(k - 1)\ninit P(y)"),
            "line 1, column 15: `y - 1` cannot be computed",
        ),
        (
            ccs("def P(p) = a.p\ninit P(1)"),
            "line 2, column 8: expected a term (0, _._, _ + _, _ | _, _ \\ _, _[_], restrict(_, _), rec(_, _), var(_), call(_)), found `1`; this is for a variable that stands for a term at line 1, column 14",
        ),
        (
            ccs("def D = [+ d in D : d]\ninit + d in D : 0"),
            "line 2, column 13: expected a range `a..b`, a list",
        ),
        (ccs("def P(s) = + c in s : c.0"), "line 1, column 19: expected a range `a..b`, a list"),
        (ccs("def P = 0"), "line 1, column 10: expected a line `init …`"),
    ];
    for (found, expected) in cases {
        assert!(found.starts_with(expected), "{found}");
    }
    let doubling: String =
        (1..60).map(|level| format!("def P{level} = P{} | P{}\n", level - 1, level - 1)).collect();
    assert_eq!(
        format!("def P0 = 0\n{doubling}init P59").parse::<ccs::Term>().unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn habits_from_other_languages_get_a_hint() {
    let cases = [
        ("# about\ninit skip", "a comment starts with `//`"),
        ("skip # about", "a comment starts with `//`"),
        ("skip ; /* about */ skip", "a comment starts with `//`"),
        ("x := 1 /* about */", "a comment starts with `//`"),
        ("“x” := 1", "use straight quotes"),
        ("x := 1 ;", "remove the `;`"),
        ("while x do skip ; end", "remove the `;`"),
        ("def P = skip ;\ninit P", "remove the `;`"),
        ("store {} ;\ninit skip", "nothing ends with `;`"),
    ];
    for (text, hint) in cases {
        assert!(error::<imp::Term>(text).contains(hint), "{}", error::<imp::Term>(text));
    }
}

#[test]
fn unguarded_recursion_is_named_where_premises_may_cycle() {
    tss! {
        enum Act { Tau, Tick }
        type Label = Act;
        enum Term { Nil, #[infix(".", 9, right)] Prefix(Act, Term), #[infix("+", 1)] Choice(Term, Term), #[call] Named }
        rule prefix { l.x -[l]-> x }
        rule left { x -[Tau]-> x1 --- x + y -[Tau]-> x1 }
        rule wait { not x + y -[Tau]->, y -[Tick]-> y1 --- x + y -[Tick]-> y1 }
    }
    assert!(error::<Term>("def P = Q + tick.nil\ndef Q = P\ninit P").contains("unguarded recursion: "));
    assert!(error::<Term>("def P = Q + tick.nil\ndef Q = P\ninit P").contains("Q -> P"));
    let clock: Term = "def P = nil + tick.P\ninit P".parse().unwrap();
    assert_eq!(clock.steps(&()).unwrap()[0].to_string(), "-[tick]-> P");
}

#[test]
fn files_with_definitions_as_people_save_them() {
    let expected = program::<linda::Term>(PHILOSOPHERS).start();
    let wide = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", " \n\n\t"),
        (" ", "\u{a0}"),
        ("ä", "a\u{308}"),
        ("// g", "\u{feff}// g"),
        (" ; ", ";\n"),
    ];
    let texts = changes.map(|(old, new)| PHILOSOPHERS.replace(old, new));
    for bytes in texts.iter().flat_map(|text| [text.clone().into_bytes(), wide(text)]) {
        assert_eq!(
            Program::parse_bytes(&bytes).and_then(|it| it.start()),
            expected,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    assert!(ccs::Term::parse_bytes(b"def P = 'a.P // gr\xf6\xdfer\ninit P").is_ok());
}

#[test]
fn many_definitions_and_deep_arguments() {
    let chain: String = (0..5_000).map(|at| format!("def P{} = a.P{at}\n", at + 1)).collect();
    assert_eq!(
        program::<ccs::Term>(&format!("def P0 = 0\n{chain}")).term("P5000").unwrap().to_string().len(),
        10_001
    );
    let nested = format!("def F(p) = a.p\ninit {}0{}", "F(".repeat(10_000), ")".repeat(10_000));
    assert_eq!(init::<ccs::Term>(&nested).len(), 20_001);
}

#[test]
fn philosophers_as_definitions_are_those_as_rules() {
    let size = |counts: tss::Counts| (counts.state_count(), counts.transition_count());
    let [rules, definitions] =
        [explore(&models::dining::start(8).0, &()).count(), explore(&dining::start(8).0, &()).count()];
    assert_eq!([rules, definitions].map(|it| size(it.unwrap())), [(14_158, 72_336); 2]);
}

#[test]
fn obstacles_are_the_stuck_subterms_with_their_values() {
    fn obstacles<P: Process>(text: &str) -> Vec<String> {
        let (term, store) = program::<P>(text).start().unwrap();
        term.obstacles(&store).unwrap().iter().map(ToString::to_string).collect()
    }
    assert_eq!(
        obstacles::<linda::Term>("def P = (get(lock) + nask(slot)) ; P\nstore [slot]\ninit P || tell(a)"),
        ["get(lock): needs lock in [slot]", "nask(slot): needs slot not in [slot]"]
    );
    assert_eq!(
        obstacles::<imp::Term>("await x > 0"),
        ["await x > 0: needs if { e.value(s) != 0 }, where e is x > 0 and s is {}"]
    );
    assert_eq!(
        obstacles::<bccsp::Term>("check(green, a.nil) + nil"),
        ["check(green, a.nil): needs the store green, not red"]
    );
    assert!(obstacles::<ccs::Term>("(a.0) \\ {a}").contains(&"(a.0) \\ {a}: needs a not in {a}".into()));
}

/// Cuts, copies and inserts words. Whatever is read must step, and print as what reads the same.
fn fuzz<P: Process>(texts: &[&str], seed: u64) -> bool {
    const PIECES: &str = "\ndef |\ninit |\nstore | when | in |..|..=|:|=|==|&&|!|<|(|)|[|]|{|}|,|-|+|*|/|%|;|'|\"|_|0|1|n|i|P|\\|//|é|💥|99999999999999999999";
    let (mut rng, pieces) = (Rng::new(seed), PIECES.split('|').chain(["|", "||"]).collect::<Vec<_>>());
    let mut words: Vec<_> = texts[rng.below(texts.len())]
        .split_inclusive(|it: char| !it.is_alphanumeric())
        .flat_map(|it| {
            <[_; 2]>::from(it.split_at(it.trim_end_matches(|it: char| !it.is_alphanumeric()).len()))
        })
        .collect();
    for _ in 0..=rng.below(3) {
        let (at, from) = (rng.below(words.len()), rng.below(words.len()));
        let new = match rng.below(3) {
            0 => Vec::new(),
            1 => vec![pieces[rng.below(pieces.len())]],
            _ => words[from..words.len().min(from + 1 + rng.below(12))].to_vec(),
        };
        words.splice(at..words.len().min(at + rng.below(4)), new);
    }
    let text = words.concat();
    let stepped = text.parse::<Program<P>>().and_then(|program| {
        let (term, store) = program.start()?;
        for term in term.steps(&store)?.into_iter().take(2).map(|step| step.target).chain([term]) {
            // A definition may hide a name that another part of the program made.
            if let Ok(read) = program.term(&term.to_string()) {
                assert_eq!(read.to_string(), term.to_string(), "seed {seed}: {text}");
            }
        }
        Ok(())
    });
    stepped.inspect_err(|error| assert!(error.position().is_some(), "seed {seed}: {error}\n{text}")).is_ok()
}

/// `TSS_FUZZ_CASES` makes it longer.
#[test]
fn damaged_programs_are_read_or_refused() {
    macro_rules! examples {
        ($($name:literal),*) => { [$(include_str!(concat!("../../examples/programs/", $name))),*] };
    }
    let cases: u64 = std::env::var("TSS_FUZZ_CASES").map_or(900, |cases| cases.parse().unwrap());
    let read = (0..cases).filter(|&seed| match seed % 3 {
        0 => fuzz::<ccs::Term>(&examples!("scheduler.ccs", "alternating_bit.ccs", "buffers.ccs"), seed),
        1 => fuzz::<imp::Term>(&examples!("peterson.imp", "factorial.imp", "lost_update.imp"), seed),
        _ => fuzz::<linda::Term>(
            &[&examples!("mutex.linda", "producer_consumer.linda")[..], &[PHILOSOPHERS]].concat(),
            seed,
        ),
    });
    let read = read.count() as u64;
    assert!(cases / 20 < read && read < cases * 3 / 4, "{read}");
}
