//! The one error type of the runtime.

use crate::base::counts::Counts;
use std::fmt;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Its text names the cause and, where there is one, the way out.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    position: Option<Position>,
    counts: Option<Counts>,
}

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Program text, a store or a saved file could not be read, or a definition in it could not be expanded.
    Syntax,
    /// A step depends on itself, or on premises that never end.
    UnguardedRecursion,
    /// The term can take steps for ever, so it has no normal form.
    InfiniteBehaviour,
    /// A rule, a store or a saved file is outside the class that the call supports.
    Unsupported,
    /// A stated limit on size was passed.
    Limit,
    /// The caller stopped the search.
    Cancelled,
    /// A step was asked for that the rules do not allow.
    NotEnabled,
    /// A file could not be read or written.
    Io,
    /// A test found an instance of a proved law whose sides differ.
    FalseLaw,
    /// A rate, a deadline, a measure or a setting is not a number that it may be.
    OutOfRange,
}

/// A place in program text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// In characters, counted from 1.
    pub column: usize,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        Error(Box::new(Details { kind, message: message.into(), position: None, counts: None }))
    }

    pub(crate) fn at(mut self, position: Position) -> Error {
        self.0.position = Some(position);
        self
    }

    pub(crate) fn of_kind(mut self, kind: ErrorKind) -> Error {
        self.0.kind = kind;
        self
    }

    pub(crate) fn after(mut self, counts: Counts) -> Error {
        self.0.counts = Some(counts);
        self
    }

    /// Puts text before and after the message.
    pub(crate) fn within(mut self, before: &str, after: &str) -> Error {
        self.0.message = format!("{before}{}{after}", self.0.message);
        self
    }

    /// Adds to the first line of the message, above any caret.
    pub(crate) fn with_remark(mut self, remark: &str) -> Error {
        self.0.message.insert_str(self.0.message.find('\n').unwrap_or(self.0.message.len()), remark);
        self
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where in the program text the cause is.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }

    /// How far an exploration had come when it was stopped.
    pub fn counts_so_far(&self) -> Option<Counts> {
        self.0.counts
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
    }
}

/// Readable, because `unwrap` and a failing `main` print this.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.0.kind)
    }
}

impl std::error::Error for Error {}

pub(crate) fn failed(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, error.to_string())
}

/// The start of a value's text, for a message.
pub(crate) fn brief(value: impl fmt::Display) -> String {
    shortened(value, 160)
}

/// About so many bytes of a value's text. It takes the same short time however long the rest is.
pub(crate) fn shortened(value: impl fmt::Display, bytes: usize) -> String {
    /// The text so far, and the most that it may have.
    struct Start(String, usize);

    impl fmt::Write for Start {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            text.chars().try_for_each(|letter| {
                if self.0.len() < self.1 { self.0.write_char(letter) } else { Err(fmt::Error) }
            })
        }
    }

    let mut start = Start(String::new(), bytes);
    if fmt::write(&mut start, format_args!("{value}")).is_err() {
        start.0.push('…');
    }
    start.0
}

/// The name of a type as its user would write it, without module paths.
pub(crate) fn type_name<T>() -> String {
    let pieces = std::any::type_name::<T>().split_inclusive(['<', '(', '[', ' ', '&']);
    pieces.filter_map(|piece| piece.rsplit("::").next()).collect()
}

#[test]
fn type_names_have_no_paths() {
    assert_eq!(
        type_name::<std::collections::BTreeMap<crate::data::Name, (u8, Vec<String>)>>(),
        "BTreeMap<Name, (u8, Vec<String>)>"
    );
}
