//! Recursion that follows the depth of a term without overflowing.
//!
//! The stack grows on demand. WebAssembly has a second one, that of its engine, which a program can neither see nor grow.
//! There, recursion that can fail stops at [`MAX_DEPTH`], and the rest never gets much deeper.

use crate::base::error::{Error, ErrorKind, Result};
use std::cell::Cell;

/// Room for one level of our own recursion, and for what the user's code and data need at its end.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 8 << 20;

pub const IS_BOUNDED: bool = cfg!(target_family = "wasm");
/// A level takes up to 2 KiB in V8, with or without optimisation, so these fit in half of its usual stack.
pub const MAX_DEPTH: u32 = if IS_BOUNDED { 200 } else { u32::MAX };

/// Runs `call`, on a new piece of stack if this one is nearly used up. Something else must bound the depth.
#[inline]
pub fn grow<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, call)
}

/// The same, with so many more bytes for the recursion over a user's value.
#[inline]
pub fn with_room<T>(bytes: usize, call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE + bytes, SEGMENT + 2 * bytes, call)
}

/// [`grow`], for one more level of a recursion that may go to any depth.
#[inline]
pub fn descend<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    let _level = if IS_BOUNDED { Some(Level::enter()?) } else { None };
    stacker::maybe_grow(RED_ZONE, SEGMENT, call)
}

/// Fails if something so deep could not be walked by recursion.
#[inline]
pub fn check_depth(depth: usize) -> Result<()> {
    if IS_BOUNDED && depth > MAX_DEPTH as usize { Err(too_deep()) } else { Ok(()) }
}

#[cold]
fn too_deep() -> Error {
    let message = format!(
        "terms, premises or formulas nest deeper than the limit of {MAX_DEPTH} for WebAssembly; balance long chains of an \
         operator, or use recursive definitions"
    );
    Error::new(ErrorKind::Limit, message)
}

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// A level of recursion, which counts against the limit until this is dropped.
pub struct Level(());

impl Level {
    #[inline]
    pub fn enter() -> Result<Level> {
        if IS_BOUNDED {
            check_depth(DEPTH.get() + 1)?;
            DEPTH.set(DEPTH.get() + 1);
        }
        Ok(Level(()))
    }
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        if IS_BOUNDED {
            DEPTH.set(DEPTH.get() - 1);
        }
    }
}
