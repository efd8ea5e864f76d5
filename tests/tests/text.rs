//! Program text: round trips, files as people save them, errors, and a seeded fuzz.

use std::collections::{BTreeMap, BTreeSet};
use tss::__private::Source;
use tss::prelude::*;
use tss::{ErrorKind, Name, Text};
use tss_examples::{bccsp, imp, queue};
use tss_reference::Rng;

tss! {
    enum Term {
        Ä,
        Größe(Name),
        送信(char, String),
        NoOp,
        Noop,
        #[infix("<", 1)] Low(Term, Term),
        #[infix("<<", 2)] Left(Term, Term),
        #[infix(":", 2, right)] Right(Term, Term),
        Data((i8, bool), Option<Vec<u8>>, BTreeMap<Term, BTreeSet<Term>>, [(u8,); 2]),
    }
}

/// CCS and Linda with `#[infix]` alone, as the first release had them. Their text must not change.
mod ccs {
    tss::tss! {
        pub enum Act { Tau, In(tss::Name), Out(tss::Name) }
        pub enum Term {
            Nil,
            #[infix(".", 9, right)] Prefix(Act, Term),
            #[infix("+", 1)] Choice(Term, Term),
            #[infix("|", 2)] Par(Term, Term),
            Restrict(tss::Name, Term),
        }
    }
}
mod linda {
    tss::tss! {
        pub enum Tuple { Job(u32), Slot, Lock, Other(tss::Name, Vec<i64>) }
        pub enum Term {
            Eps, Ask(Tuple), Nask(Tuple), Tell(Tuple), Get(Tuple),
            #[infix("+", 1)] Choice(Term, Term),
            #[infix("||", 2)] Par(Term, Term),
            #[infix(";", 3, right)] Seq(Term, Term),
        }
    }
}

fn random<T: Text>(seed: u64) -> T {
    T::draw(&mut Source::random(seed)).or_else(|| Some(random(seed + 1_000_000))).unwrap()
}

fn round_trips<P: Process + Text>() {
    for seed in 0..1000 {
        let term: P = random(seed);
        assert_eq!(term.to_string().parse(), Ok(term), "seed {seed}");
    }
}

#[test]
fn printing_then_parsing_gives_the_same_term() {
    round_trips::<linda::Term>();
    round_trips::<ccs::Term>();
    round_trips::<tss_examples::linda::Term>();
    round_trips::<tss_examples::ccs::Term>();
    round_trips::<imp::Term>();
    round_trips::<bccsp::Term>();
    round_trips::<queue::Term>();
    round_trips::<Term>();
}

#[test]
fn no_parenthesis_is_spare() {
    for seed in 0..500 {
        let text = random::<Term>(seed).to_string();
        for (open, _) in text.match_indices(" (").filter(|_| !text.contains("data")) {
            let mut depth = 0;
            let closes = |&(_, letter): &(usize, char)| {
                depth += i32::from(letter == '(') - i32::from(letter == ')');
                letter == ')' && depth == 0
            };
            let close = open + text[open..].char_indices().find(closes).unwrap().0;
            let without = [&text[..=open], &text[open + 2..close], &text[close + 1..]].concat();
            assert_ne!(without.parse::<Term>(), text.parse(), "{text}");
        }
    }
    assert_eq!(
        "((in(a) . (nil)) + restrict(b, (tau.nil)))".parse::<ccs::Term>().unwrap().to_string(),
        "in(a).nil + restrict(b, tau.nil)"
    );
}

#[test]
fn strings_keep_every_character() {
    let term = Term::送信('\'', "\"\\\n\r\t\0 // é\u{301}\u{7f}\u{feff}".into());
    assert_eq!(term.to_string().parse(), Ok(term));
    assert_eq!(Term::größe("e\u{301}".into()).to_string().parse(), Ok(Term::größe("e\u{301}".into())));
}

#[test]
fn files_as_people_save_them() {
    let clean = "// größe\nä << größe(é)\n  : 送信('x', \"y\")\n";
    let expected: Term = clean.parse().unwrap();
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{clean}");
    let texts = [
        marked.clone(),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace(' ', "\t"),
        clean.replace(' ', "\u{a0}"),
        clean.trim_end().into(),
        clean.replace("größe(", "GRÖSSE(").replace('ä', "Ä"),
        clean.replace('ä', "a\u{308}").replace('é', "e\u{301}"),
    ];
    let wide = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(wide) {
        assert_eq!(Term::parse_bytes(&bytes), Ok(expected.clone()), "{bytes:?}");
    }
}

#[test]
fn what_is_ambiguous_is_named() {
    assert!(Term::parse_bytes(b"gr\xf6\xdfe(x)").unwrap_err().to_string().contains("0xF6 is not UTF-8"));
    assert_eq!(Term::parse_bytes(b"// it's gr\xf6\xdfer\nnoop"), Ok(Term::Noop));
    assert!(
        Term::parse_bytes(b"noop < \"\\\"// \xf6\"").unwrap_err().to_string().contains("0xF6 is not UTF-8")
    );
    assert!(Term::parse_bytes(b"\xff\xfea\0b").unwrap_err().to_string().contains("UTF-16"));
    assert!("NOOP".parse::<Term>().unwrap_err().to_string().contains("could be `no_op` or `noop`"));
    assert_eq!(["NoOp", "NO_OP", "noop"].map(str::parse), [Ok(Term::NoOp), Ok(Term::NoOp), Ok(Term::Noop)]);
    assert!(imp::Term::parse_store("{x: 1, x: 2}").unwrap_err().to_string().contains("twice"));
}

#[test]
fn errors_point_at_the_place() {
    let error = |text: &str| text.parse::<linda::Term>().unwrap_err().to_string();
    assert_eq!(
        error("eps ;\r\n\ttel(lock)"),
        "line 2, column 2: expected `tell` or another term, found `tel`\n     tel(lock)\n     ^"
    );
    assert_eq!(
        error("tell(lock) ; // more"),
        "line 1, column 13: expected a term or a value, found the end of the text\n    tell(lock) ; // more\n                ^"
    );
    assert!(
        error("tell(job(-1))")
            .starts_with("line 1, column 10: expected an integer from 0 to 4294967295, found `-1`")
    );
    assert!(error("eps | eps").starts_with(
        "line 1, column 5: expected an operator (`+`, `||`, `;`) or the end of the text, found `|`"
    ));
    assert!(error("tell").starts_with("line 1, column 1: expected 1 argument for `tell`, found 0"));
    assert!(error("tell(lock").starts_with("line 1, column 10: expected `,` or `)`"));
}

/// `TSS_FUZZ_CASES` makes it longer.
#[test]
fn damaged_text_is_read_or_refused() {
    const PIECES: [&str; 24] = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ":",
        "\"",
        "'",
        "\\",
        "\\u{",
        "-",
        "//",
        "\r",
        "\n",
        "\0",
        "<<",
        "é",
        "\u{feff}",
        "9999999999999999999999999999999999999999",
        "data",
        "_",
        "💥",
    ];
    for seed in 0..std::env::var("TSS_FUZZ_CASES").map_or(20_000, |cases| cases.parse().unwrap()) {
        let (mut rng, mut bytes) = (Rng::new(seed), random::<Term>(seed).to_string().into_bytes());
        for _ in 0..=rng.below(3) {
            let start = rng.below(bytes.len() + 1);
            let end = bytes.len().min(start + [0, 0, 1, 3, 1000][rng.below(5)]);
            let piece = if rng.below(8) == 0 {
                vec![rng.below(256) as u8]
            } else {
                PIECES[rng.below(PIECES.len())].into()
            };
            bytes.splice(start..end, piece.into_iter().take(rng.below(3) * 99));
        }
        match Term::parse_bytes(&bytes) {
            Ok(term) => assert_eq!(term.to_string().parse(), Ok(term), "seed {seed}"),
            Err(error) => assert!(
                error.kind() == ErrorKind::Syntax
                    && error.position().is_some()
                    && error.to_string().ends_with('^'),
                "seed {seed}"
            ),
        }
    }
}

mod sums {
    tss::tss! {
        pub enum Term { Nil, One, #[infix("+", 1)] Add(Term, Term), #[infix("*", 5)] Mul(Term, Term), #[infix("||", 3, right)] Or(Term, Term) }
    }
}
mod middle {
    tss::tss! {
        pub enum Term { Leaf(super::sums::Term), #[infix("*", 2, right)] Pair(Term, Term), #[infix("|", 7)] Tag(super::sums::Term, Term) }
    }
}

/// Languages inside a language, which give `+`, `*` and `|` other precedences than it does.
#[test]
fn embedded_languages_read_their_own_text() {
    #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, tss::Text)]
    struct Both(sums::Term, Option<middle::Term>);
    tss! {
        type Store = Vec<sums::Term>;
        type Label = Both;
        enum Term {
            Stop, Old(sums::Term), Held(Both), Set(std::collections::BTreeSet<middle::Term>),
            #[infix("+", 4)] Alt(Term, Term), #[infix("|", 0)] Par(Term, Term),
            #[infix(":=", 2)] Assign(sums::Term, middle::Term),
        }
    }
    fn round_trip<T: Text + PartialEq + std::fmt::Debug>(read: impl Fn(&str) -> Result<T, tss::Error>) {
        for seed in 0..3000 {
            let value: T =
                tss::__private::Kind::of_text().draw(&mut tss::__private::Source::random(seed)).unwrap();
            assert_eq!(read(&value.to_text()).as_ref(), Ok(&value), "{}", value.to_text());
        }
    }
    round_trip::<Term>(str::parse);
    round_trip(Term::parse_store);
    round_trip(Term::parse_label);
    round_trip(<(middle::Term, sums::Term, Term)>::from_text);
    let inner: sums::Term = "one + nil * one".parse().unwrap();
    assert_eq!(Term::old(inner).to_string(), "old(one + nil * one)");
    assert_eq!(
        "stop + old(one +\n nil * two)"
            .parse::<Term>()
            .unwrap_err()
            .position()
            .map(|it| (it.line, it.column)),
        Some((2, 8))
    );
}
