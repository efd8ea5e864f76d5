//! Printing with only the parentheses that are needed.

use super::symbols::agrees;
use super::{Infix, Variant};
use std::fmt;

/// A value together with its way to print.
#[doc(hidden)]
pub trait Write {
    fn write_to(&self, out: &mut Printer<'_, '_>) -> fmt::Result;
}

pub struct Shown<'a, T> {
    pub(crate) value: &'a T,
    pub(crate) write: fn(&T, &mut Printer<'_, '_>) -> fmt::Result,
}

/// A context, with these names in its holes from left to right.
pub struct Filled<'a>(pub &'a dyn Write, pub &'a [String]);

impl fmt::Display for Filled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_to(&mut Printer { f, place: Place::Free, holes: self.1.iter() })
    }
}

impl<T> fmt::Display for Shown<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = Filled(self, &[]);
        if f.width().is_some() { f.pad(&plain.to_string()) } else { plain.fmt(f) }
    }
}

/// Where the next value stands.
#[derive(Clone, Copy)]
enum Place {
    Free,
    /// Beside an operator, of the language with these symbols.
    LeftOf(Infix, &'static [Infix]),
    RightOf(Infix, &'static [Infix]),
    /// The key of a map or an element of a set, which no operator may follow.
    Key,
}

#[doc(hidden)]
pub struct Printer<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    place: Place,
    holes: std::slice::Iter<'a, String>,
}

impl Printer<'_, '_> {
    pub(crate) fn atom(&mut self, text: fmt::Arguments<'_>) -> fmt::Result {
        self.f.write_fmt(text)
    }

    pub(crate) fn hole(&mut self) -> fmt::Result {
        self.f.write_str(self.holes.next().map_or("_", String::as_str))
    }

    fn at(&mut self, place: Place, value: &dyn Write) -> fmt::Result {
        self.place = place;
        value.write_to(self)
    }

    pub(crate) fn list<W: Write>(
        &mut self,
        open: &str,
        items: impl IntoIterator<Item = W>,
        close: &str,
    ) -> fmt::Result {
        self.f.write_str(open)?;
        for (index, item) in items.into_iter().enumerate() {
            self.f.write_str(if index == 0 { "" } else { ", " })?;
            self.at(Place::Free, &item)?;
        }
        self.f.write_str(close)
    }

    pub(crate) fn brackets<W: Write>(&mut self, items: impl Iterator<Item = W>) -> fmt::Result {
        self.list("[", items, "]")
    }

    pub(crate) fn set<W: Write>(&mut self, items: impl Iterator<Item = W>) -> fmt::Result {
        self.list("{", items.map(Key), "}")
    }

    pub fn variant(&mut self, variant: &Variant, fields: &[&dyn Write]) -> fmt::Result {
        let (Some(infix), [left, right]) = (variant.infix, fields) else {
            self.f.write_str(variant.name)?;
            return if fields.is_empty() { Ok(()) } else { self.list("(", fields.iter().copied(), ")") };
        };
        let needs_parentheses = match self.place {
            Place::Free => false,
            Place::LeftOf(_, outer) | Place::RightOf(_, outer) if !agrees(variant.symbols, outer) => true,
            Place::LeftOf(outer, _) => (infix.precedence, !infix.right) < (outer.precedence, true),
            Place::RightOf(outer, _) => (infix.precedence, outer.right) < (outer.precedence, true),
            Place::Key => true,
        };
        let (open, close) = if needs_parentheses { ("(", ")") } else { ("", "") };
        let space = if infix.symbol == "." { "" } else { " " };
        self.f.write_str(open)?;
        self.at(Place::LeftOf(infix, variant.symbols), *left)?;
        write!(self.f, "{space}{}{space}", infix.symbol)?;
        self.at(Place::RightOf(infix, variant.symbols), *right)?;
        self.f.write_str(close)
    }
}

impl Write for &dyn Write {
    fn write_to(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        (**self).write_to(out)
    }
}

struct Key<W>(W);

impl<W: Write> Write for Key<W> {
    fn write_to(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.at(Place::Key, &self.0)
    }
}

/// An entry of a map.
impl<K: Write, V: Write> Write for (K, V) {
    fn write_to(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        out.at(Place::Key, &self.0)?;
        out.f.write_str(": ")?;
        out.at(Place::Free, &self.1)
    }
}
