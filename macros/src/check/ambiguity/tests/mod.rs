//! Random notations, by which this search, the runtime's printer and parser, and a naive parser must agree.
//! `TSS_NOTATIONS` makes it longer.

mod naive;
mod runtime;

use crate::diagnostics::Diagnostics;
use crate::language::{Piece, Signature, Sort, VariantId};
use std::collections::BTreeMap;
use tss_reference::Rng;

/// A value of a random language.
#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Variant(VariantId, Vec<Tree>),
    Integer(i64),
    Name(String),
    List(Vec<Tree>),
}

const SYMBOLS: [&str; 34] = [
    "+", "-", "*", "|", "||", "<", ">", "<<", "<-", "!", "?", ".", ";", ":", ":=", "'", "\\\\", "/", ",",
    "=", "->", "→", "⊕", "·", "if", "then", "else", "in", "do", "end", "λ", "r", "0", "1",
];
const NAMES: [&str; 14] =
    ["x", "y", "if", "end", "λx", "r1", "r", "init", "t0", "t1", "E0", "e1", "two words", "a·b"];

fn pick<T: Copy>(rng: &mut Rng, all: &[T]) -> T {
    all[rng.below(all.len())]
}

fn random_notation(rng: &mut Rng, own: &str, fields: &[&str], symbols: &[&str]) -> Option<String> {
    let (count, [open, close]) = (
        fields.len(),
        pick(rng, &[["[", "]"], ["(", ")"], ["{", "}"], ["<", ">"], ["|[", "]|"], ["[", ">"]]),
    );
    if count == 1 && fields[0] != own && !fields[0].starts_with('#') && rng.below(3) == 0 {
        return Some(r#"#[notation("_")]"#.into());
    }
    let mut parts = Vec::new();
    for gap in 0..=count {
        let [before, after] =
            [gap.wrapping_sub(1), gap].map(|at| fields.get(at).is_some_and(|it| it.starts_with('#')));
        let is_edge = gap == 0 || gap == count;
        parts.extend(before.then_some(close));
        if !before && !after && (count == 0 || rng.below(12) >= if is_edge { 7 } else { 1 }) {
            parts.push(if rng.below(12) == 0 { pick(rng, &[open, close]) } else { pick(rng, symbols) });
        }
        parts.extend(after.then_some(open));
        parts.extend((gap < count).then_some("_"));
    }
    let text = parts.join(pick(rng, &[" ", " ", ""]));
    let rank = if rng.below(8) == 0 {
        String::new()
    } else {
        format!(", {}{}", rng.below(4), pick(rng, &["", ", right"]))
    };
    (!text.contains("//") && (text != "_" || fields[0] != own))
        .then(|| format!("#[notation(\"{text}\"{rank})]"))
}

fn random_language(rng: &mut Rng) -> String {
    let symbols: Vec<_> = (0..4 + rng.below(20)).map(|_| pick(rng, &SYMBOLS)).collect();
    let types: [(&str, &str, &[&str]); 2] = [
        (
            "Term",
            "T",
            &["Term", "Term", "Term", "Term", "Expr", "Expr", "Name", "i64", "#[spread] Vec<Expr>"],
        ),
        ("Expr", "E", &["Expr", "Expr", "Expr", "Expr", "Expr", "Name", "i64", "Vec<Expr>", "Term"]),
    ];
    let enums = types.map(|(own, stem, sorts)| {
        let variants = (0..2 + rng.below(4)).map(|index| {
            let count = if index == 0 { 0 } else { pick(rng, &[0, 1, 1, 1, 2, 2, 2, 3]) };
            let fields: Vec<_> = (0..count).map(|_| pick(rng, sorts)).collect();
            let notations: String = (0..pick(rng, &[0, 1, 1, 1, 1, 1, 2]))
                .filter_map(|_| random_notation(rng, own, &fields, &symbols))
                .collect();
            let fields = fields.join(", ").replace(if notations.is_empty() { "#[spread]" } else { "\0" }, "");
            format!(
                "    {notations} {stem}{index}{},\n",
                if count == 0 { String::new() } else { format!("({fields})") }
            )
        });
        format!("enum {own} {{\n{}}}\n", variants.collect::<String>())
    });
    enums.concat()
}

fn random_tree(signature: &Signature, sort: &Sort, depth: usize, names: &[&str], rng: &mut Rng) -> Tree {
    match (sort, signature.element_of(sort)) {
        (Sort::Int(_), _) => Tree::Integer(pick(rng, &[0, 1, 7, 12, -1, -7])),
        (_, Some(element)) => Tree::List(
            (0..rng.below(3))
                .map(|_| random_tree(signature, element, depth.saturating_sub(1), names, rng))
                .collect(),
        ),
        (Sort::Opaque(_), _) => Tree::Name(pick(rng, names).into()),
        _ => {
            let variants = &signature.enums[usize::from(*sort != Sort::Process)].variants;
            let id = if depth == 0 { variants[0] } else { pick(rng, variants) };
            let fields = signature
                .variant(id)
                .fields
                .iter()
                .map(|it| random_tree(signature, &it.sort, depth - 1, names, rng));
            Tree::Variant(id, fields.collect())
        }
    }
}

/// The tokens of a tree by any of its notations, with parentheses at random whether they are needed or not.
fn careless_tokens(signature: &Signature, tree: &Tree, is_spread: bool, rng: &mut Rng) -> Vec<String> {
    let word = |text: &str| vec![text.to_owned()];
    let listed = |items: &[Tree], rng: &mut Rng| {
        items
            .iter()
            .map(|it| careless_tokens(signature, it, false, rng))
            .collect::<Vec<_>>()
            .join(&",".to_owned())
    };
    let tokens = match tree {
        Tree::Integer(value) => word(&value.abs().to_string()),
        Tree::Name(name) => word(name),
        Tree::List(items) if is_spread => return listed(items, rng),
        Tree::List(items) => [word("["), listed(items, rng), word("]")].concat(),
        Tree::Variant(id, fields) => match &signature.variant(*id).notations[..] {
            [] if fields.is_empty() => word(&signature.variant(*id).name.to_string().to_lowercase()),
            [] => [
                word(&signature.variant(*id).name.to_string().to_lowercase()),
                word("("),
                listed(fields, rng),
                word(")"),
            ]
            .concat(),
            notations => {
                let (notation, mut fields) = (&notations[rng.below(notations.len())], fields.iter());
                let piece = |piece: &Piece| match piece {
                    Piece::Token(text) => word(text),
                    _ => careless_tokens(signature, fields.next().unwrap(), *piece == Piece::Spread, rng),
                };
                notation.parts().flat_map(piece).collect()
            }
        },
    };
    if rng.below(8) == 0 { [word("("), tokens, word(")")].concat() } else { tokens }
}

#[test]
fn random_notations_are_refused_or_read_back() {
    let cases: u64 = std::env::var("TSS_NOTATIONS").map_or(120, |cases| cases.parse().unwrap());
    let (mut refused, mut missed, mut compared) = (0, BTreeMap::new(), 0);
    for seed in 0..cases {
        let rng = &mut Rng::new(seed);
        let (source, mut errors) = (random_language(rng), Diagnostics::default());
        let signature = &crate::check::check(
            crate::parse::parse(source.parse().unwrap(), &mut errors).unwrap(),
            &mut errors,
        )
        .signature;
        if let Some(error) = errors.list.first() {
            let text = error.message.split('`').nth(1).filter(|_| error.message.contains("is ambiguous"));
            let tokens = naive::tokens(text.unwrap_or_else(|| panic!("{}\n{source}", error.message)));
            let has_two = |sort: &Sort| naive::readings(signature, sort, &tokens).len() > 1;
            assert!(
                [Sort::Process, signature.sort_of(crate::language::EnumId(1))].iter().any(has_two),
                "seed {seed}: {}\n{source}",
                error.message
            );
            refused += 1;
            continue;
        }
        let language = runtime::Language::new(signature);
        for round in 0..60 {
            let tree = random_tree(signature, &Sort::Process, 1 + round % 4, &NAMES, rng);
            let text = language.print(&tree);
            match language.parse(&text) {
                Err(error) if error.to_string().contains("in two ways") => {
                    _ = missed.insert(seed, format!("{text}\n{source}"))
                }
                read => assert_eq!(read.as_ref(), Ok(&tree), "seed {seed}: {text}\n{source}"),
            }
            let tree = random_tree(signature, &Sort::Process, 1 + round % 3, &["x", "y"], rng);
            let tokens = careless_tokens(signature, &tree, false, rng);
            if tokens.len() <= 12 {
                let (text, readings) =
                    (tokens.join(" "), naive::readings(signature, &Sort::Process, &tokens));
                compared += 1;
                match (&readings[..], language.parse(&text)) {
                    ([only], read) => assert_eq!(read.as_ref(), Ok(only), "seed {seed}: {text}\n{source}"),
                    ([_, _, ..], read) => {
                        assert!(read.is_err(), "seed {seed}: {text}\n{source}");
                        _ = missed.insert(seed, format!("{text}\n{source}"));
                    }
                    // The parser is lenient about precedence between types.
                    ([], _) => {}
                }
            }
        }
    }
    println!(
        "{refused} of {cases} notations refused; {compared} texts compared; {} ambiguous ones accepted",
        missed.len()
    );
    assert!(cases / 8 < refused && refused < cases * 3 / 4 && compared > 5 * cases);
    // The search is bounded. What it misses, the parser has refused above.
    assert!(missed.len() as u64 <= cases / 400, "{missed:#?}");
}
