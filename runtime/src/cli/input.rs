//! Programs and stores from files, arguments and standard input.

use super::args::{Source, State};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::files::read_up_to;
use crate::language::Language;
use crate::process::Process;
use crate::rules::Trace;
use crate::saved::trace::Run;
use crate::text::MAX_BYTES;
use crate::text::program::Program;
use std::io::{self, IsTerminal};
use std::path::Path;

pub fn misuse(message: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

pub fn file_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Enough of a file, or with `-` of standard input, to tell if it is longer than the limit.
pub fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let read = || match path == Path::new("-") {
        true => read_up_to(io::stdin(), limit),
        false => read_up_to(std::fs::File::open(path)?, limit),
    };
    read().map_err(|error| Error::new(ErrorKind::Io, format!("cannot read {}: {error}", file_name(path))))
}

/// A program, and what errors call the place that it came from.
#[derive(Clone)]
pub struct Loaded<P: Process> {
    pub program: Program<P>,
    origin: String,
}

/// A term, and the program whose definitions and store go with it.
pub struct Subject<P: Process> {
    pub term: P,
    pub program: Program<P>,
}

impl<P: Process> Loaded<P> {
    pub fn file(path: &Path) -> Result<Self> {
        let (bytes, origin) = (read_file(path, MAX_BYTES)?, format!("{}: ", file_name(path)));
        Ok(Loaded {
            program: Program::parse_bytes(&bytes).map_err(|error| error.within(&origin, ""))?,
            origin,
        })
    }

    pub fn text(text: &str) -> Result<Self> {
        Ok(Loaded { program: text.parse()?, origin: String::new() })
    }

    pub fn init(self) -> Result<Subject<P>> {
        let term = self.program.init().map_err(|error| error.within(&self.origin, ""))?;
        Ok(Subject { term, program: self.program })
    }

    /// A term with the definitions in scope, unless the text is a program of its own.
    pub fn term(self, text: &str) -> Result<Subject<P>> {
        if Program::<P>::has_items(text) {
            return Loaded::text(text)?.init();
        }
        Ok(Subject { term: self.program.term(text)?, program: self.program })
    }
}

impl<P: Process> Subject<P> {
    /// A trace of it, to be kept with its definitions.
    pub fn run(&self, trace: Trace<P>) -> Run<P> {
        Run::new(self.program.scope(), trace)
    }

    /// The same without steps.
    pub fn at_rest(&self, store: P::Store) -> Run<P> {
        self.run(Trace::new(self.term.clone(), store, false))
    }

    /// The store that a flag gives.
    pub fn store(&self, text: &str, flag: &str) -> Result<P::Store> {
        self.program.store(text).map_err(|error| error.within(&format!("{flag}: "), ""))
    }

    /// The store of `--store`, or else that of the program, or else the default.
    pub fn initial_store(&self, text: Option<&str>) -> Result<P::Store> {
        match (text, self.program.own_store()) {
            (Some(text), _) => self.store(text, "--store"),
            (None, Some(store)) => Ok(store.clone()),
            (None, None) => P::Language::store()
                .initial()
                .ok_or_else(|| misuse("the store has no default; give one with `--store`, or on a line that starts with `store`")),
        }
    }
}

impl Source {
    pub fn is_stdin(&self) -> bool {
        self.file.as_deref().map_or(self.text.is_none(), |path| path == Path::new("-"))
    }

    pub fn read<P: Process>(&self) -> Result<Subject<P>> {
        match (&self.text, &self.file) {
            (Some(text), Some(path)) => Loaded::file(path)?.term(text),
            (Some(text), None) => Loaded::text(text)?.init(),
            (None, Some(path)) => Loaded::file(path)?.init(),
            (None, None) if io::stdin().is_terminal() => {
                Err(misuse("give the program as a file, with `-e TEXT`, or as `-` to type it"))
            }
            (None, None) => Loaded::file(Path::new("-"))?.init(),
        }
    }
}

impl State {
    pub fn read<P: Process>(&self) -> Result<(Subject<P>, P::Store)> {
        let subject = self.program.read()?;
        let store = subject.initial_store(self.store.as_deref())?;
        Ok((subject, store))
    }
}
