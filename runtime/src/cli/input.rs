//! Programs and stores from files, arguments and standard input.

use super::args::{Program, State};
use crate::base::error::{Error, ErrorKind, Result};
use crate::language::Language;
use crate::process::Process;
use crate::text::MAX_BYTES;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub fn misuse(message: &str) -> Error {
    Error::new(ErrorKind::Unsupported, message)
}

pub fn file<P: Process>(path: &Path) -> Result<P> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
    let read = || {
        let source: Box<dyn Read> =
            if is_stdin { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
        let mut bytes = Vec::new();
        source.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let bytes = read().map_err(|error| Error::new(ErrorKind::Io, format!("cannot read {name}: {error}")))?;
    P::parse_bytes(&bytes).map_err(|error| error.within(&format!("{name}: "), ""))
}

pub fn store<P: Process>(text: Option<&str>, flag: &str) -> Result<P::Store> {
    match text {
        Some(text) => P::parse_store(text).map_err(|error| error.within(&format!("{flag}: "), "")),
        None => P::Language::store()
            .initial()
            .ok_or_else(|| misuse("the store has no default; give one with `--store`")),
    }
}

impl Program {
    pub fn is_stdin(&self) -> bool {
        self.text.is_none() && self.file.as_deref().is_none_or(|path| path == Path::new("-"))
    }

    pub fn read<P: Process>(&self) -> Result<P> {
        match (&self.text, &self.file) {
            (Some(text), _) => text.parse(),
            (None, Some(path)) => file(path),
            (None, None) if io::stdin().is_terminal() => {
                Err(misuse("give the program as a file, with `-e TEXT`, or as `-` to type it"))
            }
            (None, None) => file(Path::new("-")),
        }
    }
}

impl State {
    pub fn read<P: Process>(&self) -> Result<(P, P::Store)> {
        Ok((self.program.read()?, store::<P>(self.store.as_deref(), "--store")?))
    }
}
