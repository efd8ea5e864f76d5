//! Every reading of a list of tokens, by trying every way to divide it.

use super::Tree;
use crate::language::{Mixfix, Piece, Signature, Sort, VariantId};

#[derive(Clone)]
struct Reading {
    tree: Tree,
    /// The lowest level of an operator along its left edge, and the lowest floor along its right edge.
    level: u32,
    floor: u32,
    is_group: bool,
}

impl Reading {
    fn closed(tree: Tree) -> Reading {
        Reading { tree, level: u32::MAX, floor: u32::MAX, is_group: false }
    }
}

/// The tokens of a text in an error message.
pub fn tokens(text: &str) -> Vec<String> {
    let spaced: String =
        text.chars().map(|it| if "()[]{},".contains(it) { format!(" {it} ") } else { it.into() }).collect();
    spaced.split_whitespace().map(String::from).collect()
}

pub fn readings(signature: &Signature, sort: &Sort, tokens: &[String]) -> Vec<Tree> {
    let mut trees = Vec::new();
    for Reading { tree, .. } in Naive(signature).all(sort, tokens, 3) {
        trees.extend((!trees.contains(&tree)).then_some(tree));
    }
    trees
}

struct Naive<'a>(&'a Signature);

fn inside<'t>(tokens: &'t [String], open: &str, close: &str) -> Option<&'t [String]> {
    if let [first, inner @ .., last] = tokens {
        (first == open && last == close).then_some(inner)
    } else {
        None
    }
}

impl Naive<'_> {
    /// `wrappers` bounds the invisible constructors at the top.
    fn all(&self, sort: &Sort, tokens: &[String], wrappers: usize) -> Vec<Reading> {
        let grouped = inside(tokens, "(", ")").into_iter().flat_map(|inner| self.all(sort, inner, 3));
        let mut found: Vec<_> =
            grouped.map(|it| Reading { is_group: true, ..Reading::closed(it.tree) }).collect();
        match (sort, self.0.element_of(sort), tokens) {
            (_, _, []) => {}
            (Sort::Int(_), _, [digits]) => {
                found.extend(digits.parse().map(Tree::Integer).map(Reading::closed))
            }
            (_, Some(element), _) => {
                found.extend(inside(tokens, "[", "]").into_iter().flat_map(|it| self.lists(element, it)))
            }
            (Sort::Opaque(_), _, [name]) if name == "x" || name == "y" => {
                found.push(Reading::closed(Tree::Name(name.clone())))
            }
            (Sort::Process | Sort::Enum(_), ..) => {
                for &id in &self.0.enums[usize::from(*sort != Sort::Process)].variants {
                    found.extend(self.variant(id, tokens, wrappers));
                }
            }
            _ => {}
        }
        found
    }

    fn lists(&self, element: &Sort, tokens: &[String]) -> Vec<Reading> {
        let of_length = |length: usize| {
            let pieces = vec![vec![Piece::Field]; length].join(&Piece::Token(",".into()));
            self.divisions(&pieces, &vec![element.clone(); length], tokens)
        };
        let lists = (0..=tokens.len().div_ceil(2)).flat_map(of_length);
        lists
            .map(|items| Reading::closed(Tree::List(items.into_iter().map(|it| it.tree).collect())))
            .collect()
    }

    fn variant(&self, id: VariantId, tokens: &[String], wrappers: usize) -> Vec<Reading> {
        let (variant, token) = (self.0.variant(id), |text: &str| vec![Piece::Token(text.into())]);
        let sorts: Vec<_> = variant.fields.iter().map(|it| it.sort.clone()).collect();
        let tree = |fields: &[Reading]| Tree::Variant(id, fields.iter().map(|it| it.tree.clone()).collect());
        if variant.notations.is_empty() {
            let fields = vec![vec![Piece::Field]; sorts.len()].join(&token(",")[0]);
            let arguments =
                if sorts.is_empty() { Vec::new() } else { [token("("), fields, token(")")].concat() };
            let pieces = [token(&variant.name.to_string().to_lowercase()), arguments].concat();
            return self
                .divisions(&pieces, &sorts, tokens)
                .iter()
                .map(|it| Reading::closed(tree(it)))
                .collect();
        }
        let by_notation = |notation: &Mixfix| -> Vec<Reading> {
            if notation.is_invisible() {
                let inner =
                    wrappers.checked_sub(1).into_iter().flat_map(|left| self.all(&sorts[0], tokens, left));
                return inner
                    .filter(|it| !it.is_group)
                    .map(|it| Reading { tree: tree(std::slice::from_ref(&it)), ..it })
                    .collect();
            }
            let level = notation.precedence.map(u32::from);
            let floor = level.map(|level| level + u32::from(!notation.right));
            let joined = |fields: Vec<Reading>| {
                let mut whole = Reading::closed(tree(&fields));
                if let Some(first) = fields.first().filter(|_| notation.starts_with_field()) {
                    whole.level = first
                        .level
                        .min(level.map_or(Some(u32::MAX), |it| Some(it).filter(|&it| it < first.floor))?);
                }
                if let Some(last) = fields.last().filter(|_| notation.ends_with_field()) {
                    whole.floor = last
                        .floor
                        .min(floor.map_or(Some(u32::MAX), |it| Some(it).filter(|&it| it <= last.level))?);
                }
                Some(whole)
            };
            self.divisions(&notation.parts().cloned().collect::<Vec<_>>(), &sorts, tokens)
                .into_iter()
                .filter_map(joined)
                .collect()
        };
        variant.notations.iter().flat_map(by_notation).collect()
    }

    /// The fields of each way in which the tokens are these pieces.
    fn divisions(&self, pieces: &[Piece], sorts: &[Sort], tokens: &[String]) -> Vec<Vec<Reading>> {
        match pieces {
            [] => Vec::from_iter(tokens.is_empty().then(Vec::new)),
            [Piece::Token(text), rest @ ..] if tokens.first() == Some(text) => {
                self.divisions(rest, sorts, &tokens[1..])
            }
            [Piece::Token(_), ..] => Vec::new(),
            [piece, rest @ ..] => {
                let mut found = Vec::new();
                for length in usize::from(*piece == Piece::Field)..=tokens.len() {
                    let (own, after) = tokens.split_at(length);
                    let tails = self.divisions(rest, &sorts[1..], after);
                    let heads = match self.0.element_of(&sorts[0]) {
                        _ if tails.is_empty() => continue,
                        Some(element) if *piece == Piece::Spread => self.lists(element, own),
                        _ => self.all(&sorts[0], own, 3),
                    };
                    found.extend(heads.iter().flat_map(|head| {
                        tails.iter().map(|tail| [std::slice::from_ref(head), tail].concat())
                    }));
                }
                found
            }
        }
    }
}
