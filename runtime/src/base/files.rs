//! Writing a file without destroying anything, and reading one that may have no end.

use crate::base::error::{Error, Result, failed};
use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// What a path leads to.
pub enum Destination {
    /// What this process has open as its standard output, under whatever name.
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor: written to, never replaced or cut short.
    Stream(PathBuf),
    /// A file that need not exist, at the end of any links.
    File(PathBuf),
}

/// Whether two sets of metadata are of one file.
#[cfg(unix)]
pub fn is_same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(unix)]
pub fn metadata_of(stream: impl std::os::fd::AsFd) -> Option<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
}

/// Only a privileged user can give a file away, so failure is no error.
#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}

#[cfg(not(unix))]
pub fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
    false
}

#[cfg(not(unix))]
pub fn metadata_of<S>(_: S) -> Option<Metadata> {
    None
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Destination> {
        if let Ok(existing) = fs::metadata(path) {
            let is = |stream: Option<Metadata>| stream.is_some_and(|it| is_same_file(&it, &existing));
            if is(metadata_of(io::stdout())) {
                return Ok(Destination::Stdout);
            } else if is(metadata_of(io::stderr())) {
                return Ok(Destination::Stderr);
            } else if !existing.is_file() {
                return Ok(Destination::Stream(path.into()));
            }
        }
        let mut place = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            let names_file = !place.as_os_str().to_string_lossy().ends_with(std::path::is_separator);
            let (Some(folder), Some(name), true) = (place.parent(), place.file_name(), names_file) else {
                return Err(io::ErrorKind::IsADirectory.into());
            };
            let folder = fs::canonicalize(folder)?;
            if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
                return Ok(Destination::Stream(path.into()));
            }
            match fs::read_link(folder.join(name)) {
                Ok(target) => place = folder.join(target),
                Err(_) => return Ok(Destination::File(folder.join(name))),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }

    pub fn write(&self, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        match self {
            Destination::Stdout => content(&mut io::stdout().lock()),
            Destination::Stderr => content(&mut io::stderr().lock()),
            Destination::Stream(path) => {
                content(&mut File::options().append(true).open(path).map_err(failed)?)
            }
            Destination::File(path) => replace(path, content),
        }
    }
}

/// Enough of what a source has to tell if it is longer than the limit.
#[cfg(feature = "json")]
pub fn read_up_to(source: impl io::Read, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut source.take(limit as u64 + 1), &mut bytes).map(|_| bytes)
}

pub fn cannot_write(path: &Path, error: Error) -> Error {
    error.within(&format!("cannot write {}: ", path.display()), "")
}

pub fn save(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let written = Destination::of(path).map_err(failed).and_then(|it| it.write(content));
    written.map_err(|error| cannot_write(path, error))
}

/// Writes beside the file and then renames.
fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    static SAVES: AtomicU64 = AtomicU64::new(0);
    let existing = fs::metadata(path).ok();
    if existing.is_some() {
        // A rename would replace a file that its owner has made read-only.
        File::options().write(true).open(path).map_err(failed)?;
    }
    let partial = path.with_file_name(format!(
        ".tss-{}-{}.part",
        std::process::id(),
        SAVES.fetch_add(1, Ordering::Relaxed)
    ));
    let file = File::create_new(&partial).map_err(failed)?;
    let finish = || {
        if let Some(old) = existing {
            keep_owner(&file, &old);
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()?;
        fs::rename(&partial, path)
    };
    content(&mut &file).and_then(|()| finish().map_err(failed)).inspect_err(|_| _ = fs::remove_file(&partial))
}
