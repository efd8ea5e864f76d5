//! Program text: printing, parsing, and the text form of data.
//!
//! Each type describes itself to a [`Grammar`], by which `parse` reads a text as a tree. `program` expands the
//! definitions and the arithmetic in that tree to a [`Value`], and `Text::read` makes the Rust value of that.

mod arithmetic;
mod debugged;
mod decode;
mod draw;
#[allow(missing_docs)]
mod grammar;
mod impls;
mod lexer;
#[allow(missing_docs)]
mod notation;
mod parse;
pub mod pattern;
mod print;
pub mod program;
pub mod property;
mod rule;
mod source;
#[allow(missing_docs)]
mod value;
#[allow(missing_docs)]
mod write;

pub use decode::decode;
#[cfg(feature = "json")]
pub use decode::decode_any;
pub use draw::Source;
pub use grammar::{Describe, Grammar, Shape, Slot};
pub use notation::{NO_SYNTAX, Notation, Piece, Syntax, Variant};
pub use print::Filled;
pub use value::{Brackets, Form, Value};
pub use write::{Literal, Shown, Sink, Write};

#[cfg(feature = "cli")]
pub use source::MAX_BYTES;

use crate::base::error::{Error, Result};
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
    /// Adds the type to a grammar, with all the types inside it.
    #[doc(hidden)]
    fn describe(grammar: &mut Grammar) -> Slot;
    #[doc(hidden)]
    fn write(&self, out: &mut dyn Sink) -> fmt::Result;
    /// `None` if the value is not of this type.
    #[doc(hidden)]
    fn read(value: &Value) -> Option<Self>;
    /// A small random value, for `#[tested]` laws.
    #[doc(hidden)]
    fn draw(source: &mut Source) -> Option<Self>;

    /// The value's text.
    fn to_text(&self) -> String {
        Filled(self, &[]).to_string()
    }

    /// Reads a value from its text.
    fn from_text(text: &str) -> Result<Self, Error> {
        program::value_of(text, Self::describe)?.read(Self::read)
    }
}
