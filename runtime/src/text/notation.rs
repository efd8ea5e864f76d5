//! How constructors are written: the tables that the macro emits.
//!
//! Precedence works as in Pratt's method, across all the types of a language. An operator has a *level*. The field
//! that ends its text takes every operator whose level is at least its *floor*, and leaves the others to follow it.

use super::grammar::{Grammar, Shape};
use super::lexer::is_word_letter;
use rustc_hash::FxHashSet;
use std::sync::OnceLock;
use unicode_normalization::UnicodeNormalization;

/// A part of a notation.
#[derive(Clone, Copy, PartialEq)]
pub enum Piece {
    /// A word, a bracket, a comma or a run of other symbols.
    Token(&'static str),
    /// Printed, and optional in programs.
    Space,
    Field,
    /// A collection without its own brackets.
    Spread,
}

/// One way to write a constructor, from `#[notation]` or `#[infix]`.
#[derive(PartialEq)]
pub struct Notation {
    pub pieces: &'static [Piece],
    pub precedence: Option<u16>,
    pub right: bool,
}

/// A constructor of an enum or a struct.
pub struct Variant {
    /// Its place in its type.
    pub index: usize,
    pub declared: &'static str,
    /// In snake_case.
    pub name: &'static str,
    /// The first is printed.
    pub notations: &'static [Notation],
    pub syntax: &'static Syntax,
    /// If its language is extended or extends, the first base and its type. It is the same constructor in all of those.
    pub lineage: Option<&'static str>,
    /// How many of its fields could lead back to its own type.
    pub recursive_fields: usize,
    /// It is marked `#[call]`.
    pub is_call: bool,
}

/// What the types of one `tss!` have in common.
pub struct Syntax {
    /// Some variant has a `#[notation]`, so a name can stand where a word of the language could.
    pub(super) has_notation: bool,
    describe: fn(&mut Grammar),
    vocabulary: OnceLock<Vocabulary>,
}

#[derive(Default)]
struct Vocabulary {
    notations: Vec<&'static Notation>,
    tokens: Vec<&'static str>,
    /// The words that a field may follow without a space.
    prefixes: Vec<&'static str>,
    /// The folded names of the constructors that can stand in a notation: those without fields, and those with.
    constants: FxHashSet<String>,
    functions: FxHashSet<String>,
}

impl Notation {
    pub(super) fn level(&self) -> Option<u32> {
        self.precedence.map(|precedence| u32::from(precedence) + 1)
    }

    pub(super) fn floor(&self) -> Option<u32> {
        self.level().map(|level| level + u32::from(!self.right))
    }

    pub(super) fn starts_with_field(&self) -> bool {
        self.pieces.first() == Some(&Piece::Field)
    }

    pub(super) fn ends_with_field(&self) -> bool {
        self.pieces.last() == Some(&Piece::Field)
    }

    pub(super) fn is_invisible(&self) -> bool {
        self.pieces == [Piece::Field]
    }

    pub(super) fn tokens(&self) -> impl Iterator<Item = &'static str> {
        self.pieces.iter().filter_map(|piece| if let Piece::Token(text) = piece { Some(*text) } else { None })
    }

    /// Each piece with the number of brackets that are open after it.
    pub(super) fn nesting(&self) -> impl Iterator<Item = (Piece, i32)> {
        self.pieces.iter().scan(0, |depth, &piece| {
            *depth += match piece {
                Piece::Token("(" | "[" | "{") => 1,
                Piece::Token(")" | "]" | "}") => -1,
                _ => 0,
            };
            Some((piece, *depth))
        })
    }

    /// Whether it has a comma outside brackets.
    pub(super) fn has_comma(&self) -> bool {
        self.nesting().any(|it| matches!(it, (Piece::Token(",") | Piece::Spread, 0)))
    }

    /// Whether the piece is a word that a field may follow without a space, as in `λx` and `r1`.
    pub(super) fn is_prefix(&self, piece: usize) -> bool {
        match self.pieces[piece..] {
            [Piece::Token(word), Piece::Field, ..] => word.starts_with(char::is_alphabetic),
            [Piece::Token(word), Piece::Space, Piece::Field, ..] => is_binder(word),
            _ => false,
        }
    }
}

/// A single letter such as `λ` or `ν`.
fn is_binder(word: &str) -> bool {
    word.chars().count() == 1 && word.starts_with(|letter: char| letter.is_alphabetic() && !letter.is_ascii())
}

/// Whether a prefix is still a word of its own directly before this letter.
pub(super) fn ends_before(prefix: &str, next: char) -> bool {
    is_binder(prefix) || next.is_ascii_digit() && !prefix.ends_with(|last: char| last.is_ascii_digit())
}

/// A name without what typists and systems vary: letter case, underscores, the encoding of accents.
pub(super) fn folded(name: &str) -> String {
    if name.is_ascii() {
        return name.replace('_', "").to_ascii_lowercase();
    }
    name.nfkc().filter(|&it| it != '_').flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

/// That of the types that belong to no language.
pub static NO_SYNTAX: Syntax = Syntax::new(false, |_| {});

impl Variant {
    /// One that is only written by its name.
    pub const fn named(index: usize, name: &'static str) -> Variant {
        let (notations, syntax) = (&[], &NO_SYNTAX);
        Variant {
            index,
            declared: name,
            name,
            notations,
            syntax,
            lineage: None,
            recursive_fields: 0,
            is_call: false,
        }
    }
}

impl Syntax {
    /// `describe` adds all its types to a grammar.
    pub const fn new(has_notation: bool, describe: fn(&mut Grammar)) -> Syntax {
        Syntax { has_notation, describe, vocabulary: OnceLock::new() }
    }

    fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary.get_or_init(|| {
            let (grammar, ()) = Grammar::new(self.describe);
            let mut found = Vocabulary::default();
            for notation in grammar.rules.iter().filter(|it| it.variant.syntax.is(self)).map(|it| it.notation)
            {
                found.notations.push(notation);
                found.tokens.extend(notation.tokens());
                let prefixes = notation.pieces.iter().enumerate().filter(|&(at, _)| notation.is_prefix(at));
                found.prefixes.extend(
                    prefixes
                        .filter_map(|(_, it)| if let Piece::Token(word) = it { Some(word) } else { None }),
                );
            }
            for sort in grammar.sorts_in_notations() {
                let Shape::Enum { variants, fields, .. } = &grammar[sort].shape else { continue };
                for (variant, fields) in variants.iter().zip(fields).filter(|(it, _)| !it.is_call) {
                    let names = if fields.is_empty() { &mut found.constants } else { &mut found.functions };
                    names.insert(folded(variant.name));
                }
            }
            found
        })
    }

    pub(super) fn is(&self, other: &Syntax) -> bool {
        std::ptr::eq(self, other)
    }

    /// Whether its operators mean beside those of the `outer` language what they mean alone.
    pub(super) fn agrees_with(&self, outer: &Syntax) -> bool {
        let is_shared = |notation| outer.vocabulary().notations.contains(notation);
        self.is(outer)
            || !self.has_notation && !outer.has_notation && self.vocabulary().notations.iter().all(is_shared)
    }

    /// How the longer symbols that start with this one go on.
    pub(super) fn continuations(&self, symbol: &str) -> impl Iterator<Item = &'static str> {
        let rests = self.vocabulary().tokens.iter().filter_map(move |token| token.strip_prefix(symbol));
        rests.filter(|rest| rest.starts_with(|letter| !is_word_letter(letter)))
    }

    /// Whether a name in one of its notations could be taken for something else, and so is written in quotes.
    pub(super) fn reserves(&self, name: &str, is_before_parenthesis: bool) -> bool {
        if !self.has_notation {
            return false;
        }
        let Vocabulary { tokens, prefixes, constants, functions, .. } = self.vocabulary();
        let has_prefix = |prefix: &&str| {
            name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(|next| ends_before(prefix, next)))
        };
        let folded = folded(name);
        name == "init"
            || tokens.contains(&name)
            || prefixes.iter().any(has_prefix)
            || constants.contains(&folded)
            || is_before_parenthesis && functions.contains(&folded)
    }
}
