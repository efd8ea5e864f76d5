//! Printing with only the parentheses, spaces and quotes that are needed.

use super::lexer::{is_name, is_word_letter};
use super::notation::{Notation, Piece, Syntax, Variant, ends_before};
use super::value::{Brackets, Value};
use super::write::{Literal, Sink, Write};
use std::fmt;

/// A context, with these names in its holes from left to right.
pub struct Filled<'a>(pub &'a dyn Write, pub &'a [String]);

impl fmt::Display for Filled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_beside(&|_| false, f)
    }
}

impl Filled<'_> {
    /// Writes it so that it reads back where some words are defined, which would hide names and constructors.
    pub(crate) fn write_beside(
        &self,
        is_defined: &dyn Fn(&str) -> bool,
        f: &mut fmt::Formatter<'_>,
    ) -> fmt::Result {
        let mut printer = Printer {
            f,
            place: Place::default(),
            holes: self.1.iter(),
            is_defined,
            last: Last::Gap,
            waiting: None,
            has_notation: false,
        };
        self.0.write_to(&mut printer)?;
        printer.emit("", Last::Gap)
    }
}

/// Where the next value stands.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The lowest level of an operator that can stand here without parentheses.
    floor: u32,
    /// The level of the operator that comes directly after.
    before: Option<u32>,
    /// The language of the operator beside it.
    beside: Option<&'static Syntax>,
    /// The language of the notation that it stands in.
    within: Option<&'static Syntax>,
    is_spread: bool,
    /// It is in the argument of a call, which ends at a comma.
    is_argument: bool,
}

/// What was printed last, as far as it could run together with what comes next.
#[derive(Clone, Copy)]
enum Last {
    Gap,
    Word,
    /// A word that some letters may follow directly.
    Prefix(&'static str),
    Integer,
    Symbol(&'static str, &'static Syntax),
    /// A closing bracket or quote.
    Close,
}

/// A name that is not yet written, because it needs quotes if a parenthesis comes next.
struct Waiting {
    name: String,
    has_space: bool,
}

struct Printer<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    place: Place,
    holes: std::slice::Iter<'a, String>,
    is_defined: &'a dyn Fn(&str) -> bool,
    last: Last,
    waiting: Option<Waiting>,
    /// Some language so far has a `#[notation]`.
    has_notation: bool,
}

impl Printer<'_, '_> {
    /// Writes the text of one token, which is of the class `last`.
    fn emit(&mut self, text: &str, last: Last) -> fmt::Result {
        if let Some(Waiting { name, has_space }) = self.waiting.take() {
            match text {
                "(" => self.emit(&format!("{name:?}"), Last::Close)?,
                _ => self.emit(&name, Last::Word)?,
            }
            if has_space {
                self.emit(" ", Last::Gap)?;
            }
        }
        if self.has_notation && text.starts_with(|next| self.runs_into(next, last)) {
            self.f.write_str(" ")?;
        }
        self.last = last;
        self.f.write_str(text)
    }

    fn runs_into(&self, next: char, class: Last) -> bool {
        let is_negative = next == '-' && matches!(class, Last::Integer);
        match self.last {
            Last::Gap => false,
            Last::Word => is_negative || is_word_letter(next),
            Last::Prefix(word) => is_negative || is_word_letter(next) && !ends_before(word, next),
            Last::Integer => is_negative || next.is_ascii_digit() || next == '_',
            Last::Close => is_negative,
            Last::Symbol(symbol, syntax) => {
                symbol.ends_with('/') && next == '/'
                    || symbol.ends_with('-') && next.is_ascii_digit()
                    || syntax.continuations(symbol).any(|rest| rest.starts_with(next))
            }
        }
    }

    fn at(&mut self, place: Place, value: &dyn Write) -> fmt::Result {
        self.place = place;
        value.write_to(self)
    }

    fn arguments<'w>(
        &mut self,
        name: &str,
        place: Place,
        values: impl Iterator<Item = &'w dyn Write>,
    ) -> fmt::Result {
        self.emit(name, Last::Word)?;
        let mut separator = "(";
        for value in values {
            self.emit(std::mem::replace(&mut separator, ", "), Last::Gap)?;
            self.at(place, value)?;
        }
        if separator == "(" { Ok(()) } else { self.emit(")", Last::Close) }
    }

    fn needs_parentheses(&self, notation: &Notation, syntax: &Syntax) -> bool {
        let Place { floor, before, beside, is_argument, .. } = self.place;
        let (starts_open, ends_open) = (notation.starts_with_field(), notation.ends_with_field());
        starts_open && notation.level().is_some_and(|level| level < floor)
            || ends_open && notation.floor().zip(before).is_some_and(|(floor, next)| next >= floor)
            || (starts_open || ends_open) && beside.is_some_and(|outer| !syntax.agrees_with(outer))
            || is_argument && notation.has_comma()
    }

    fn notation(
        &mut self,
        notation: &Notation,
        syntax: &'static Syntax,
        fields: &[&dyn Write],
    ) -> fmt::Result {
        let (outer, mut fields) = (self.place, fields.iter());
        let inner = Place { within: Some(syntax), is_argument: outer.is_argument, ..Place::default() };
        let edge = Place { beside: Some(syntax), ..inner };
        for (at, piece) in notation.pieces.iter().enumerate() {
            let place = match piece {
                Piece::Token(text) => {
                    let class = match *text {
                        ")" | "]" | "}" => Last::Close,
                        _ if notation.is_prefix(at) => Last::Prefix(text),
                        _ if text.starts_with(is_word_letter) => Last::Word,
                        _ => Last::Symbol(text, syntax),
                    };
                    self.emit(text, class)?;
                    continue;
                }
                Piece::Space => {
                    self.space()?;
                    continue;
                }
                Piece::Spread => Place { is_spread: true, ..inner },
                Piece::Field if at == 0 => Place { floor: outer.floor, before: notation.level(), ..edge },
                Piece::Field if at + 1 == notation.pieces.len() => {
                    Place { floor: notation.floor().unwrap_or(0), before: outer.before, ..edge }
                }
                Piece::Field => inner,
            };
            self.at(place, *fields.next().ok_or(fmt::Error)?)?;
        }
        Ok(())
    }

    fn space(&mut self) -> fmt::Result {
        match &mut self.waiting {
            Some(waiting) => waiting.has_space = true,
            None => self.emit(" ", Last::Gap)?,
        }
        Ok(())
    }

    fn name(&mut self, name: &str) -> fmt::Result {
        let is_reserved =
            |before_parenthesis| self.place.within.is_some_and(|it| it.reserves(name, before_parenthesis));
        if !is_name(name)
            || self.has_notation && name.contains('·')
            || is_reserved(false)
            || (self.is_defined)(name)
        {
            self.literal(Literal::String(name))
        } else if is_reserved(true) {
            if self.waiting.is_some() {
                self.emit("", Last::Gap)?;
            }
            self.waiting = Some(Waiting { name: name.into(), has_space: false });
            Ok(())
        } else {
            self.emit(name, Last::Word)
        }
    }
}

impl Sink for Printer<'_, '_> {
    fn literal(&mut self, literal: Literal<'_>) -> fmt::Result {
        match literal {
            Literal::Integer(value) => self.emit(&value.to_string(), Last::Integer),
            Literal::Char(letter) => self.emit(&format!("{letter:?}"), Last::Close),
            Literal::String(text) => self.emit(&format!("{text:?}"), Last::Close),
            Literal::Name(name) => self.name(name),
            Literal::Other(value) => self.emit("", Last::Word).and_then(|()| write!(self.f, "{value:?}")),
            Literal::Hole => {
                let name = self.holes.next().map_or("_", String::as_str);
                self.emit(name, Last::Word)
            }
        }
    }

    fn variant(&mut self, variant: &'static Variant, fields: &[&dyn Write]) -> fmt::Result {
        let syntax = variant.syntax;
        self.has_notation |= syntax.has_notation;
        match (variant.notations.first(), fields) {
            (_, [call]) if variant.is_call => call.write_to(self),
            (None, _) if (self.is_defined)(variant.name) => {
                let is_taken = (self.is_defined)(variant.declared);
                let name = if is_taken { variant.name.to_uppercase() } else { variant.declared.into() };
                self.arguments(&name, Place::default(), fields.iter().copied())
            }
            (None, _) => self.arguments(variant.name, Place::default(), fields.iter().copied()),
            (Some(notation), [field]) if notation.is_invisible() => {
                self.at(Place { within: Some(syntax), ..self.place }, *field)
            }
            (Some(notation), _) if self.needs_parentheses(notation, syntax) => {
                self.emit("(", Last::Gap)?;
                self.place = Place::default();
                self.notation(notation, syntax, fields)?;
                self.emit(")", Last::Close)
            }
            (Some(notation), _) => self.notation(notation, syntax, fields),
        }
    }

    fn collection(&mut self, brackets: Brackets, parts: &mut dyn Iterator<Item = &dyn Write>) -> fmt::Result {
        let ([open, close], outer, mut count) = (brackets.pair(), self.place, 0);
        let free = if outer.is_spread { Place { is_spread: false, ..outer } } else { Place::default() };
        if !outer.is_spread {
            self.emit(open, Last::Gap)?;
        }
        for part in parts {
            let is_value = brackets == Brackets::Map && count % 2 == 1;
            if count > 0 {
                self.emit(if is_value { ": " } else { ", " }, Last::Gap)?;
            }
            let place = match brackets {
                Brackets::Map if !is_value => Place { floor: u32::MAX, before: Some(u32::MAX), ..free },
                Brackets::Set if !outer.is_spread => Place { floor: u32::MAX, ..free },
                _ => free,
            };
            self.at(place, part)?;
            count += 1;
        }
        match brackets {
            _ if outer.is_spread => Ok(()),
            Brackets::Tuple if count == 1 => self.emit(",)", Last::Close),
            _ => self.emit(close, Last::Close),
        }
    }

    fn call(&mut self, name: &str, call: &Value) -> fmt::Result {
        let place = Place { is_argument: call.parts().len() > 1, ..Place::default() };
        self.arguments(name, place, call.parts().iter().map(|part| part as &dyn Write))
    }
}
