//! Runs in files, with the feature `json`, and values in any format, with the feature `serde`.
//!
//! Both write values as program text, with the definitions that their calls need. Whatever is written has been read back
//! first, so a value that its text would lose is an error then, and not when it is too late.

#[cfg(feature = "json")]
pub mod format;
#[cfg(feature = "serde")]
pub mod serialize;
#[cfg(feature = "json")]
mod snapshot;
#[cfg(feature = "json")]
mod spelling;
#[cfg(feature = "json")]
pub mod trace;

use crate::base::error::{Error, ErrorKind, Result};

/// Fails unless reading a text back gave what was written.
fn confirm(is_same: Result<bool>) -> Result<()> {
    let cause = match is_same {
        Ok(true) => return Ok(()),
        Ok(false) => "it would read back as something else; do two values print alike?".into(),
        Err(error) => format!("it would not read back: {error}"),
    };
    Err(Error::new(ErrorKind::Unsupported, cause))
}
