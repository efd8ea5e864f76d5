//! Names that programs choose.

use crate::base::error::Result;
use crate::text::{Node, Printer, Source, Text, is_name};
use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

/// A variable, a channel or any other name that programs choose: a string that is cheap to clone and is
/// printed without quotes where it can be. Its letter case matters.
///
/// ```
/// use tss::{Name, Text};
///
/// assert_eq!(Name::from_text("größe")?.as_ref(), "größe");
/// assert_eq!(Name::from("two words").to_text(), "\"two words\"");
/// # Ok::<(), tss::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<str>);

impl From<&str> for Name {
    fn from(text: &str) -> Name {
        Name(text.into())
    }
}

impl From<String> for Name {
    fn from(text: String) -> Name {
        Name(text.into())
    }
}

impl AsRef<str> for Name {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Text for Name {
    fn write(&self, out: &mut Printer<'_, '_>) -> fmt::Result {
        if is_name(&self.0) { out.atom(format_args!("{self}")) } else { self.0.write(out) }
    }

    fn read(node: Node<'_>) -> Result<Self> {
        Text::read(node).map(Name)
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Text::draw(source).map(Name)
    }
}
