//! Names that programs choose.

use crate::text::{Grammar, Literal, Sink, Slot, Source, Text, Value};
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
    fn describe(grammar: &mut Grammar) -> Slot {
        String::describe(grammar)
    }

    fn write(&self, out: &mut dyn Sink) -> fmt::Result {
        out.literal(Literal::Name(&self.0))
    }

    fn read(value: &Value) -> Option<Self> {
        Text::read(value).map(Name)
    }

    fn draw(source: &mut Source) -> Option<Self> {
        Text::draw(source).map(Name)
    }
}
