//! A notation together with the sorts of its fields.

use super::grammar::{Slot, SortId};
use super::notation::{Notation, Piece, Variant};

/// One notation of one variant.
pub struct Rule {
    pub sort: SortId,
    pub variant: &'static Variant,
    pub notation: &'static Notation,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Token { text: &'static str, is_prefix: bool },
    Field(SortId),
    Spread(SortId),
}

impl Rule {
    pub(super) fn new(
        sort: SortId,
        variant: &'static Variant,
        notation: &'static Notation,
        fields: &[Slot],
    ) -> Rule {
        let mut fields = fields.iter().map(|field| field.sort);
        let parts = notation.pieces.iter().enumerate().filter_map(|(at, piece)| match piece {
            Piece::Token(text) => Some(Part::Token { text, is_prefix: notation.is_prefix(at) }),
            Piece::Space => None,
            Piece::Field => fields.next().map(Part::Field),
            Piece::Spread => fields.next().map(Part::Spread),
        });
        Rule { sort, variant, notation, parts: parts.collect() }
    }

    pub(super) fn first_field(&self) -> Option<SortId> {
        if let Some(Part::Field(sort)) = self.parts.first() { Some(*sort) } else { None }
    }

    pub(super) fn last_field(&self) -> Option<SortId> {
        if let Some(Part::Field(sort)) = self.parts.last() { Some(*sort) } else { None }
    }

    /// The tokens between its operands, if it joins two values of its own sort.
    pub(super) fn joiner(&self) -> Option<&[Part]> {
        let [Part::Field(left), tokens @ .., Part::Field(right)] = &self.parts[..] else { return None };
        let is_plain = !tokens.is_empty() && tokens.iter().all(|part| matches!(part, Part::Token { .. }));
        (is_plain && (*left, *right) == (self.sort, self.sort)).then_some(tokens)
    }

    /// The runs of its tokens that have a bracket, if its brackets do not pair up.
    pub(super) fn unpaired_tokens(&self) -> Vec<String> {
        let depths = || self.notation.nesting().map(|(_, depth)| depth);
        if depths().all(|depth| depth >= 0) && depths().last().unwrap_or(0) == 0 {
            return Vec::new();
        }
        let runs = self.notation.pieces.split(|piece| !matches!(piece, Piece::Token(_)));
        let runs = runs
            .map(|pieces| Notation { pieces, precedence: None, right: false }.tokens().collect::<String>());
        runs.filter(|run| run.len() > 1 && run.contains(['(', ')', '[', ']', '{', '}'])).collect()
    }
}
