//! The JSON of saved files, as `docs/saving.md` describes it. A file that a release has written must stay readable.

use crate::base::error::{Error, ErrorKind, Position, Result, brief, failed};
use crate::base::files;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u64 = 1;
pub const MAX_BYTES: usize = 1 << 30;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    #[serde(rename = "tss-trace")]
    Trace,
    #[serde(rename = "tss-snapshot")]
    Snapshot,
}

/// What every version has.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
struct Header {
    format: Option<serde_json::Value>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TraceFile {
    format: Kind,
    version: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    pub about: String,
    pub runs: Vec<RunText>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a run")]
pub struct RunText {
    #[serde(skip_serializing_if = "is_default")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "is_default")]
    pub program: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub modulo_laws: bool,
    pub start: StateText,
    pub steps: Vec<StepText>,
    /// The store at the end, unless the last step left it.
    #[serde(skip_serializing_if = "is_default")]
    pub end_store: Option<String>,
    /// The clock at the end, unless it is as after the last step.
    #[serde(skip_serializing_if = "is_default")]
    pub end_time: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub ending: Option<Ending>,
}

/// What is claimed of the end of a run.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Deadlock,
    /// The steps after so many repeat for ever.
    CycleAfter(usize),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a state")]
pub struct StateText {
    pub term: String,
    pub store: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub time: f64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step")]
pub struct StepText {
    /// Absent if it is the store that the run had come to.
    #[serde(skip_serializing_if = "is_default")]
    pub before: Option<String>,
    pub action: String,
    pub after: String,
    pub target: String,
    /// Absent if the clock did not move.
    #[serde(skip_serializing_if = "is_default")]
    pub time: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SnapshotFile {
    format: Kind,
    version: u64,
    #[serde(skip_serializing_if = "is_default")]
    pub program: Option<String>,
    pub state: StateText,
    pub steps_taken: u64,
    /// The state of the generator in hexadecimal, since many readers of JSON would round a number.
    pub chance: String,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl TraceFile {
    pub fn new(about: String, runs: Vec<RunText>) -> Self {
        TraceFile { format: Kind::Trace, version: VERSION, about, runs }
    }
}

impl SnapshotFile {
    pub fn new(program: Option<String>, state: StateText, steps_taken: u64, chance: String) -> Self {
        SnapshotFile { format: Kind::Snapshot, version: VERSION, program, state, steps_taken, chance }
    }
}

impl Kind {
    /// That of a file which this release can read.
    pub fn of(text: &str) -> Result<Kind> {
        let foreign = |cause: &str| {
            Error::new(ErrorKind::Syntax, format!("it is not a saved trace or snapshot: {cause}"))
        };
        if !without_mark(text).trim_start().starts_with('{') {
            return Err(foreign(if text.trim().is_empty() {
                "it is empty"
            } else {
                "it is not a JSON object"
            }));
        }
        let Header { format, version } = parse(text)?;
        let format = format.ok_or_else(|| foreign("it has no `format`"))?;
        let kind = Kind::deserialize(&format)
            .map_err(|_| foreign(&format!("its `format` is {}", brief(&format))))?;
        match version {
            Some(VERSION) => Ok(kind),
            Some(version @ VERSION..) => Err(Error::new(
                ErrorKind::Unsupported,
                format!(
                    "it has version {version} of the format, and this tss reads up to version {VERSION}; use a newer tss"
                ),
            )),
            _ => Err(damaged("its `version` is missing or 0")),
        }
    }

    /// Reads a file that must be of this kind.
    pub fn read<T: DeserializeOwned>(self, text: &str) -> Result<T> {
        match Kind::of(text)? {
            kind if kind == self => parse(text),
            Kind::Trace => Err(Error::new(ErrorKind::Unsupported, "it holds a trace, not a snapshot")),
            Kind::Snapshot => Err(Error::new(ErrorKind::Unsupported, "it holds a snapshot, not a trace")),
        }
    }
}

fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(without_mark(text)).map_err(|error| {
        let position = Position { line: error.line(), column: error.column().max(1) };
        let cause =
            if error.is_eof() { format!("it is cut off at line {}", position.line) } else { brief(&error) };
        damaged(&cause).at(position)
    })
}

pub fn damaged(cause: &str) -> Error {
    Error::new(ErrorKind::Syntax, format!("the file is damaged: {cause}"))
}

/// A time, unless it is before the one that the clock has come to.
pub fn not_before(earlier: f64, time: f64) -> Result<f64> {
    if time >= earlier {
        Ok(time)
    } else {
        Err(damaged(&format!("the clock goes back from {earlier} to {time}")))
    }
}

fn check_size(bytes: usize) -> Result<()> {
    let message = || format!("it is longer than the limit of {} MiB for a saved file", MAX_BYTES >> 20);
    if bytes > MAX_BYTES { Err(Error::new(ErrorKind::Limit, message())) } else { Ok(()) }
}

pub fn to_json(file: &impl Serialize) -> Result<String> {
    let text = serde_json::to_string_pretty(file).map_err(|error| failed(error.into()))? + "\n";
    check_size(text.len()).map(|()| text)
}

pub fn decode(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>> {
    check_size(bytes.len())?;
    crate::text::decode_any(bytes)
}

pub fn save(path: &Path, text: Result<String>) -> Result<()> {
    let text = text.map_err(|error| files::cannot_write(path, error))?;
    files::save(path, |out| out.write_all(text.as_bytes()).map_err(failed))
}

pub fn load<T>(path: &Path, from_json: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let bytes = std::fs::File::open(path).and_then(|file| files::read_up_to(file, MAX_BYTES)).map_err(failed);
    let loaded = bytes.and_then(|bytes| from_json(&decode(&bytes)?));
    loaded.map_err(|error| error.within(&format!("cannot read {}: ", path.display()), ""))
}
