//! Program text: printing, parsing, and the text form of data.
//!
//! Parsing has two passes. `parser` needs only the infix symbols and builds a tree without types, and
//! `Text::read` turns that into a value of the wanted type.

mod decode;
mod draw;
mod impls;
mod lexer;
mod node;
mod parser;
mod print;
mod symbols;

pub use decode::decode;
pub use draw::Source;
pub use lexer::is_name;
pub use node::Node;
pub use parser::parse;
pub use print::{Filled, Printer, Shown, Write};
pub use symbols::Symbols;

#[cfg(feature = "cli")]
pub use lexer::MAX_BYTES;

use crate::base::error::Result;
use std::fmt;

/// A type with a text form, so that its values can stand in programs and stores.
///
/// Integers, `bool`, `char`, `String`, tuples, arrays, `Option`, `Vec`, [`Multiset`](crate::Multiset) and
/// the ordered maps and sets have one, and so does every enum declared in [`tss!`](crate::tss). Derive it
/// for others; it cannot be implemented by hand. A struct or a variant is written as its name in
/// snake_case with its fields in order.
///
/// ```
/// use tss::Text;
///
/// #[derive(Debug, PartialEq, tss::Text)]
/// struct JobTicket { id: u32, owner: Option<String> }
///
/// let ticket = JobTicket::from_text("job_ticket(7, some(\"ada\"))")?;
/// assert_eq!(ticket, JobTicket { id: 7, owner: Some("ada".into()) });
/// assert_eq!(ticket.to_text(), "job_ticket(7, some(\"ada\"))");
/// # Ok::<(), tss::Error>(())
/// ```
pub trait Text: Sized {
    /// Adds the infix notation that its text may use.
    #[doc(hidden)]
    fn symbols(_found: &mut Symbols) {}

    #[doc(hidden)]
    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result;
    #[doc(hidden)]
    fn read(node: Node<'_>) -> Result<Self>;
    /// A small random value, for `#[tested]` laws.
    #[doc(hidden)]
    fn draw(source: &mut Source) -> Option<Self>;

    /// The value's text.
    fn to_text(&self) -> String {
        Shown { value: self, write: Self::write }.to_string()
    }

    /// Reads a value from its text.
    fn from_text(text: &str) -> Result<Self, crate::base::error::Error> {
        Self::read(parse(text, Symbols::of(Self::symbols))?.root())
    }
}

#[derive(Clone, Copy, PartialEq)]
#[doc(hidden)]
pub struct Infix {
    pub symbol: &'static str,
    pub precedence: u16,
    pub right: bool,
}

/// A constructor of an enum or a struct.
#[doc(hidden)]
pub struct Variant {
    pub declared: &'static str,
    /// In snake_case.
    pub name: &'static str,
    pub arity: usize,
    pub infix: Option<Infix>,
    /// All the infix notation of its language.
    pub symbols: &'static [Infix],
    /// How many of its fields could lead back to its own type.
    pub recursive_fields: usize,
}
