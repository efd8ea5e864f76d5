//! A seeded fuzz of the whole macro. `TSS_FUZZ_CASES` makes it longer.

use proc_macro2::{Group, TokenStream, TokenTree};
use tss_reference::{Rng, catalogue, data_calculi, random_language};

const PIECES: [&str; 58] = [
    "#[call]",
    "#[spread]",
    "#[notation(\"_\")]",
    "#[notation(\"0\")]",
    "#[notation(\"_ _\", 3)]",
    "#[notation(\"[_]_\")]",
    "relation",
    "fn",
    "impl",
    "const",
    "->",
    "=>",
    "&",
    "match x {}",
    "x",
    "_",
    "Term",
    "Nil",
    "rule",
    "law",
    "assert",
    "enum",
    "type",
    "predicate",
    "not",
    "in",
    "if",
    "let",
    "for",
    "where",
    "-->",
    "---",
    "-[l]->",
    "==",
    "!=",
    "+",
    ",",
    ";",
    ".",
    "::",
    "#",
    "()",
    "[]",
    "{}",
    "{ x }",
    "(x, x)",
    "[x, _]",
    "1.2",
    "-1",
    "\"s\"",
    "'a",
    "r#fn",
    "Self",
    "Some(x)",
    "#[tested]",
    "#[infix(\"+\", 1)]",
    "Box<Term>",
    "340282366920938463463374607431768211455",
];

const WITH_NOTATION: &str = r#"
    enum Expr { #[notation("_")] Num(u8), #[notation("_ - _", 5)] Minus(Box<Expr>, Box<Expr>) }
    type Label = Expr;
    predicate done;
    enum Term {
        #[notation("δ")] Stop,
        #[notation("_ -> _", 2, right)] #[infix(".", 2, right)] Prefix(Expr, Term),
        #[notation("_[_]", 3)] Hide(Term, #[spread] Vec<Expr>),
        #[call] Named,
    }
    rule prefix { e.x -[e]-> x }
    rule hide { x -[e]-> x1, e not in s --- Hide(x, s) -[e]-> Hide(x1, s) }
    law stop { Hide(Stop, s) == Stop }
"#;

/// Deletes, repeats, swaps or inserts a token, or cuts the rest off, at a random depth.
fn damage(stream: TokenStream, rng: &mut Rng) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    let groups: Vec<_> = (0..tokens.len()).filter(|&at| matches!(tokens[at], TokenTree::Group(_))).collect();
    let (at, other) = (rng.below(tokens.len().max(1)), rng.below(tokens.len().max(1)));
    match rng.below(if groups.is_empty() { 8 } else { 20 }) {
        0 | 1 if !tokens.is_empty() => drop(tokens.remove(at)),
        2 if !tokens.is_empty() => tokens.swap(at, other),
        3 | 4 if !tokens.is_empty() => tokens[at] = tokens[other].clone(),
        5 => tokens.truncate(at),
        0..8 => drop(tokens.splice(
            at..tokens.len().min(at + rng.below(2)),
            PIECES[rng.below(PIECES.len())].parse::<TokenStream>().unwrap(),
        )),
        _ => {
            let chosen = &mut tokens[groups[rng.below(groups.len())]];
            if let TokenTree::Group(group) = chosen {
                *group = Group::new(group.delimiter(), damage(group.stream(), rng));
            }
        }
    }
    tokens.into_iter().collect()
}

#[test]
fn damaged_bodies_expand_or_are_refused() {
    let (entries, cases) =
        (catalogue(), std::env::var("TSS_FUZZ_CASES").map_or(1500, |cases| cases.parse().unwrap()));
    let (mut refused, with_data) = (0, data_calculi());
    for seed in 0..cases {
        let mut rng = Rng::new(seed);
        let entry = &entries[rng.below(entries.len())];
        let text = match rng.below(5) {
            4 => WITH_NOTATION.into(),
            3 => {
                let entry = &with_data[rng.below(with_data.len())];
                format!("{} law a {{ {} }}", entry.rules, entry.laws[rng.below(entry.laws.len())].body)
            }
            0 => random_language(&mut rng),
            1 => format!("{} law a {{ {} }}", entry.rules, entry.laws[rng.below(entry.laws.len())].body),
            _ => format!(
                "{} assert comm_form(Choice); assert gsos; #[tested] assert unit(Choice, Nil);",
                entry.rules
            ),
        };
        let tokens = (0..=rng.below(3)).fold(text.parse().unwrap(), |tokens, _| damage(tokens, &mut rng));
        let code = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            super::expand(tokens.clone()).to_string()
        }));
        let code = code.unwrap_or_else(|_| panic!("seed {seed}: {tokens}"));
        assert!(code.contains("enum Term") || code.contains("enum r#Term"), "seed {seed}: {tokens}");
        refused += u64::from(code.contains("compile_error"));
    }
    assert!(cases / 2 < refused && refused < cases);
}

#[test]
fn deep_and_long_bodies_are_refused() {
    let start = r#"enum Term { Nil, F(Term), #[infix("+", 1)] L(Term, Term), #[infix(".", 2, right)] R(Term, Term) }"#;
    let bodies = [
        format!("law a {{ {}Nil{} == Nil }}", "F(".repeat(300), ")".repeat(300)),
        format!("law a {{ {}Nil == Nil }}", "Nil + ".repeat(50_000)),
        format!("law a {{ {}Nil == Nil }}", "Nil . ".repeat(50_000)),
        format!("rule a {{ {} --- F(x) --> x }}", "x --> _, ".repeat(50_000)),
        format!("type Store = {}u8{};", "Vec<".repeat(50_000), ">".repeat(50_000)),
        "rule a { v == (v, v) --- Nil --> Nil }".to_owned(),
    ];
    for body in bodies {
        assert!(
            super::expand(format!("{start} {body}").parse().unwrap()).to_string().contains("compile_error"),
            "{body:.60}"
        );
    }
}

#[test]
fn long_escapes_do_not_overflow_the_stack() {
    for piece in ["n + ", "!", "|a, b| ", "&", "return ", "if n { 1 } else ", "n = "] {
        for count in [60, 95, 130, 195, 395, 50_000] {
            let code = format!(
                "enum Term {{ F(u8) }} rule f {{ F(n) --> F({{ {}{{ n }} }}) }}",
                piece.repeat(count)
            );
            // The compiler runs macros on a stack of this size.
            let expand = move || super::expand(code.parse().unwrap()).to_string().contains("compile_error");
            assert!(!std::thread::Builder::new().stack_size(8 << 20).spawn(expand).unwrap().join().unwrap());
        }
    }
}

#[test]
fn large_functions_are_read_or_left_alone() {
    let nested = ["!", "n == 1 || ", "if n == 1 { true } else ", "&"].map(|piece| (piece, "{ true }"));
    let statements = [
        "let n = n + 1; ",
        "let n = if n < 9 { n } else { 0 }; ",
        "let p = (p, p); ",
        "if n == 3 { return true; } ",
        "let (0 | 1 | _) = n; ",
    ];
    for (piece, end) in nested.into_iter().chain(statements.map(|piece| (piece, "true"))) {
        for count in [12, 45, 95, 395, 5_000] {
            let code = format!(
                "enum Term {{ Nil, F(u8) }} fn f(n: u8) -> bool {{ let p = n; {}{end} }}
                 rule f {{ if {{ f(*n) }} --- F(n) --> Nil }} law same {{ F(1) == F(2) }}",
                piece.repeat(count)
            );
            let expand = move || super::expand(code.parse().unwrap()).to_string().contains("internal error");
            assert!(!std::thread::Builder::new().stack_size(8 << 20).spawn(expand).unwrap().join().unwrap());
        }
    }
}

/// That is what an editor needs to complete a name there.
#[test]
fn an_edit_in_an_escape_changes_nothing_before_its_code() {
    let expanded = |name: &str| {
        let rules = format!(
            "type Store = u8; enum Term {{ A }} rule a {{ if {{ d.{name} }} --- (A, d) --> (A, d) }}"
        );
        let code = super::expand(rules.parse().unwrap()).to_string();
        code[..code.find(name).unwrap()].to_owned()
    };
    let start = expanded("cursor");
    assert!(start == expanded("cursor_and_marker") && start.ends_with("let _ = d ; d . "), "{start}");
}

#[test]
fn rustdoc_shows_each_rule_written_and_curried() {
    let rules = catalogue().into_iter().find(|entry| entry.name == "linda").unwrap().rules;
    let code = super::expand(rules.parse().unwrap()).to_string();
    assert!(code.contains(r"written: (Get(u), d + [u]) --> (Eps, d)\ncurried: Get(u) -[(d + [u], -, d)]-> Eps\nclosed over u: u32, d: Multiset<u32>"));
}
