//! Where `--dot` and `--aut` write, settled before the search so that none of it is wasted.

use super::args::{Explore, LabelChoice, ReaderChoice};
use super::input::misuse;
use crate::base::error::{Result, failed};
use crate::base::files::{Destination, cannot_write, is_same_file, metadata_of};
use crate::explore::{AutReader, Labels, Lts};
use crate::process::Process;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy)]
enum Format {
    Dot,
    Aut,
}

struct Export<'a> {
    format: Format,
    path: &'a Path,
    destination: Destination,
}

pub struct Exports<'a> {
    list: Vec<Export<'a>>,
    labels: Labels,
    reader: AutReader,
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl<'a> Exports<'a> {
    pub fn new(options: &'a Explore) -> Result<Self> {
        let mut list = Vec::new();
        for (format, path) in [(Format::Dot, &options.dot), (Format::Aut, &options.aut)] {
            let Some(path) = path.as_deref() else { continue };
            let destination = if is_dash(path) { Ok(Destination::Stdout) } else { Destination::of(path) };
            let destination = destination.map_err(|error| cannot_write(path, failed(error)))?;
            list.push(Export { format, path, destination });
        }
        if let Some(export) = list.iter().find(|export| export.is_program(options)) {
            return Err(cannot_write(export.path, misuse("it is the program; choose another file")));
        }
        let clash = match &list[..] {
            [
                Export { destination: Destination::File(a), .. },
                Export { destination: Destination::File(b), .. },
            ] => a == b,
            [a, b] => is_dash(a.path) && is_dash(b.path) || a.replaces(b) || b.replaces(a),
            _ => false,
        };
        if clash {
            return Err(misuse("`--dot` and `--aut` lead to the same place; give each its own"));
        }
        let labels = match options.labels {
            LabelChoice::Actions => Labels::Actions,
            LabelChoice::Curried => Labels::Curried,
            LabelChoice::Stores => Labels::Stores,
        };
        let reader = match options.aut_reader {
            ReaderChoice::Mcrl2 => AutReader::Mcrl2,
            ReaderChoice::Cadp => AutReader::Cadp,
            ReaderChoice::Merc => AutReader::Merc,
        };
        Ok(Exports { list, labels, reader })
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn write<P: Process>(&self, graph: &Lts<P>) -> Result<()> {
        for Export { format, path, destination } in &self.list {
            let mut is_unread = false;
            let written = destination.write(|out| {
                let out = Watched { out, is_unread: &mut is_unread };
                match format {
                    Format::Dot => graph.write_dot(out, self.labels),
                    Format::Aut => graph.write_aut_for(out, self.labels, self.reader),
                }
            });
            // Whoever was reading has seen enough.
            written.or_else(|error| if is_unread { Ok(()) } else { Err(cannot_write(path, error)) })?;
        }
        Ok(())
    }
}

impl Explore {
    pub fn exports_to_stdout(&self) -> bool {
        self.dot.iter().chain(&self.aut).any(|path| is_dash(path))
    }
}

impl Export<'_> {
    /// Whether it would replace the file that the other one appends to through an open descriptor.
    fn replaces(&self, other: &Export) -> bool {
        let (Destination::File(own), Destination::Stream(its)) = (&self.destination, &other.destination)
        else {
            return false;
        };
        fs::metadata(own).is_ok_and(|own| fs::metadata(its).is_ok_and(|its| is_same_file(&own, &its)))
    }

    /// Whether it would write to the file that the program is read from.
    fn is_program(&self, options: &Explore) -> bool {
        let program = &options.state.program;
        let file = program.file.as_deref().filter(|_| !program.is_stdin());
        let source = if program.is_stdin() {
            metadata_of(io::stdin())
        } else {
            file.and_then(|it| fs::metadata(it).ok())
        };
        let target =
            if is_dash(self.path) { metadata_of(io::stdout()) } else { fs::metadata(self.path).ok() };
        let has_its_name = matches!(&self.destination, Destination::File(path) if file.and_then(|it| fs::canonicalize(it).ok()).as_ref() == Some(path));
        has_its_name
            || source
                .zip(target)
                .is_some_and(|(source, target)| source.is_file() && is_same_file(&source, &target))
    }
}

/// Notes a closed pipe.
struct Watched<'a> {
    out: &'a mut dyn Write,
    is_unread: &'a mut bool,
}

impl Watched<'_> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| *self.is_unread |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.out.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.out.flush();
        self.watch(result)
    }
}
