//! Snapshots in files.

use super::confirm;
use super::format::{self, Kind, SnapshotFile};
use super::spelling::{Spelling, cover};
use crate::base::error::{Error, Result};
use crate::base::rng::Rng;
use crate::process::Process;
use crate::simulate::moment::{Progress, Snapshot};
use crate::text::program::Scope;
use std::path::Path;

/// These need the feature `json`.
impl<P: Process> Snapshot<P> {
    /// The text of a file with the state, the definitions of its calls, the chance, the clock and the count of steps.
    ///
    /// It fails if that would not read back, as when the term has data without a [text form](trait@crate::Text).
    pub fn to_json(&self) -> Result<String, Error> {
        let (Progress { rng, steps, clock }, mut scope) = (self.progress, Scope::default());
        cover(&mut scope, &self.term, &self.store)?;
        let state = Spelling::<P>::new(scope.text())?.state_text(&self.term, &self.store, clock);
        let file = SnapshotFile::new(scope.text().map(Into::into), state, steps, format!("{:016x}", rng.0));
        confirm(Self::read(&file).map(|copy| copy == *self))?;
        format::to_json(&file)
    }

    /// Reads what [`to_json`](Self::to_json) wrote, in this release or an earlier one. A run that is
    /// [restored](crate::Simulator::restore) to it goes on as the saved one would have.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        Self::read(&Kind::Snapshot.read(text)?)
    }

    /// Writes [`to_json`](Self::to_json) to a file. If it fails, an existing file stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        format::save(path.as_ref(), self.to_json())
    }

    /// [`from_json`](Self::from_json), from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        format::load(path.as_ref(), Self::from_json)
    }

    fn read(file: &SnapshotFile) -> Result<Self> {
        let chance = u64::from_str_radix(&file.chance, 16).ok().filter(|_| file.chance.len() == 16);
        let rng = Rng(chance.ok_or_else(|| format::damaged("its `chance` is not 16 hexadecimal digits"))?);
        let (term, store) = Spelling::new(file.program.as_deref())?.state(&file.state)?;
        Ok(Snapshot {
            term,
            store,
            progress: Progress { rng, steps: file.steps_taken, clock: file.state.time },
        })
    }
}
