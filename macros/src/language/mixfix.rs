//! How a constructor is written in programs. The runtime's `text/notation.rs` says how precedence works.

use super::Infix;
use proc_macro2::Span;

/// One `#[notation]`, or the `#[infix]`, of a variant.
#[derive(Clone)]
pub struct Mixfix {
    pub pieces: Vec<Piece>,
    pub precedence: Option<u16>,
    pub right: bool,
    /// It comes from `#[infix]`.
    pub is_infix: bool,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum Piece {
    /// A word, a bracket, a comma or a run of other symbols.
    Token(String),
    Space,
    Field,
    /// A field that is marked `#[spread]`.
    Spread,
}

impl Mixfix {
    pub fn of_infix(Infix { symbol, precedence, right, span }: &Infix) -> Mixfix {
        let mut pieces =
            vec![Piece::Field, Piece::Space, Piece::Token(symbol.clone()), Piece::Space, Piece::Field];
        pieces.retain(|piece| *piece != Piece::Space || symbol != ".");
        Mixfix { pieces, precedence: Some(*precedence), right: *right, is_infix: true, span: *span }
    }

    /// The pieces that a program must have.
    pub fn parts(&self) -> impl Iterator<Item = &Piece> {
        self.pieces.iter().filter(|piece| **piece != Piece::Space)
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Token(text) = piece { Some(&**text) } else { None })
    }

    pub fn starts_with_field(&self) -> bool {
        self.pieces.first() == Some(&Piece::Field)
    }

    pub fn ends_with_field(&self) -> bool {
        self.pieces.last() == Some(&Piece::Field)
    }

    pub fn is_invisible(&self) -> bool {
        self.pieces == [Piece::Field]
    }

    /// Its text, with these for its fields.
    pub fn filled(&self, fields: impl IntoIterator<Item = String>) -> String {
        let mut fields = fields.into_iter();
        let text = |piece: &Piece| match piece {
            Piece::Token(text) => text.clone(),
            Piece::Space => " ".into(),
            Piece::Field | Piece::Spread => fields.next().unwrap_or_else(|| "_".into()),
        };
        self.pieces.iter().map(text).collect()
    }
}
