//! Where `--dot`, `--aut`, `--save` and `--html` write, settled before the work so that none of it is wasted.

use super::args::{Command, Keep, Source};
use super::input::misuse;
use crate::base::error::{Result, failed};
use crate::base::files::{Destination, cannot_write, is_same_file, metadata_of};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Dot,
    Aut,
    Save,
    Html,
}

struct Export<'a> {
    format: Format,
    path: &'a Path,
    destination: Destination,
}

pub struct Exports<'a>(Vec<Export<'a>>);

/// A file that the command reads, which is `-` for standard input.
struct Input<'a> {
    path: &'a Path,
    noun: &'static str,
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

impl Format {
    fn flag(self) -> &'static str {
        match self {
            Format::Dot => "--dot",
            Format::Aut => "--aut",
            Format::Save => "--save",
            Format::Html => "--html",
        }
    }
}

impl Command {
    fn exports(&self) -> impl Iterator<Item = (Format, &Path)> {
        fn kept(Keep { save, page }: &Keep) -> Vec<(Format, &Option<PathBuf>)> {
            vec![(Format::Save, save), (Format::Html, &page.html)]
        }
        let flags = match self {
            Command::Explore(it) => {
                [vec![(Format::Dot, &it.dot), (Format::Aut, &it.aut)], kept(&it.keep)].concat()
            }
            Command::Run(options) => kept(&options.keep),
            Command::Check(options) => kept(&options.keep),
            Command::Compare(options) => kept(&options.keep),
            Command::Step(options) => vec![(Format::Save, &options.save)],
            Command::Laws { save, .. } => vec![(Format::Save, save)],
            Command::Replay(options) => vec![(Format::Html, &options.page.html)],
            _ => Vec::new(),
        };
        flags.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?)))
    }

    pub fn exports_to_stdout(&self) -> bool {
        self.exports().any(|(_, path)| is_dash(path))
    }

    /// Those of a command that has exports.
    fn inputs(&self) -> Vec<Input<'_>> {
        fn program(path: &Path) -> Input<'_> {
            Input { path, noun: "the program" }
        }
        fn source(source: &Source) -> Vec<Input<'_>> {
            let typed = source.is_stdin().then_some(Path::new("-"));
            typed.or(source.file.as_deref()).map(program).into_iter().collect()
        }
        match self {
            Command::Run(options) => source(&options.state.program),
            Command::Step(options) => source(&options.state.program),
            Command::Explore(options) => source(&options.state.program),
            Command::Check(options) => {
                let formula = options.formula_file().map(|path| Input { path, noun: "the formula" });
                source(&options.state.program).into_iter().chain(formula).collect()
            }
            Command::Compare(options) => options.files.iter().map(|path| program(path)).collect(),
            Command::Replay(options) => vec![Input { path: &options.file, noun: "the saved file" }],
            _ => Vec::new(),
        }
    }
}

impl<'a> Exports<'a> {
    pub fn new(command: &'a Command) -> Result<Self> {
        let mut list = Vec::<Export>::new();
        for (format, path) in command.exports() {
            let destination = if is_dash(path) { Ok(Destination::Stdout) } else { Destination::of(path) };
            let destination = destination.map_err(|error| cannot_write(path, failed(error)))?;
            let export = Export { format, path, destination };
            if let Some(Input { noun, .. }) =
                command.inputs().iter().find(|input| export.writes_to(input.path))
            {
                return Err(cannot_write(path, misuse(&format!("it is {noun}; choose another file"))));
            }
            if let Some(other) = list.iter().find(|other| other.clashes_with(&export)) {
                let (first, second) = (other.format.flag(), format.flag());
                return Err(misuse(&format!(
                    "`{first}` and `{second}` lead to the same place; give each its own"
                )));
            }
            list.push(export);
        }
        Ok(Exports(list))
    }

    pub fn wants(&self, format: Format) -> bool {
        self.0.iter().any(|export| export.format == format)
    }

    /// [`write`](Self::write), for a text that may take long to make, during which no file is open.
    pub fn write_text(&self, format: Format, make: impl FnOnce() -> Result<String>) -> Result<()> {
        let Some(text) = self.wants(format).then(make) else { return Ok(()) };
        self.write(format, |out| out.write_all(text?.as_bytes()).and_then(|()| out.flush()).map_err(failed))
    }

    /// Writes the export of this format, if it is wanted.
    pub fn write(&self, format: Format, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let Some(Export { path, destination, .. }) = self.0.iter().find(|export| export.format == format)
        else {
            return Ok(());
        };
        let mut is_unread = false;
        let written = destination.write(|out| content(&mut Watched { out, is_unread: &mut is_unread }));
        // Whoever was reading has seen enough.
        written.or_else(|error| if is_unread { Ok(()) } else { Err(cannot_write(path, error)) })
    }
}

impl Export<'_> {
    fn clashes_with(&self, other: &Export) -> bool {
        match (&self.destination, &other.destination) {
            (Destination::File(own), Destination::File(its)) => own == its,
            _ => is_dash(self.path) && is_dash(other.path) || self.replaces(other) || other.replaces(self),
        }
    }

    /// Whether it would replace the file that the other one appends to through an open descriptor.
    fn replaces(&self, other: &Export) -> bool {
        let (Destination::File(own), Destination::Stream(its)) = (&self.destination, &other.destination)
        else {
            return false;
        };
        fs::metadata(own).is_ok_and(|own| fs::metadata(its).is_ok_and(|its| is_same_file(&own, &its)))
    }

    /// Whether it would write to the file that an input is read from.
    fn writes_to(&self, input: &Path) -> bool {
        let file = Some(input).filter(|it| !is_dash(it));
        let source = file.map_or_else(|| metadata_of(io::stdin()), |it| fs::metadata(it).ok());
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
