//! Recursion that follows the depth of a term without overflowing.

/// Room for one level of our own recursion, and for what the user's code and data need at its end.
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 8 << 20;

/// Runs `call`, on a new piece of stack if this one is nearly used up.
#[inline]
pub fn grow<T>(call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, call)
}

/// The same, with so many more bytes for the recursion over a user's value.
#[inline]
pub fn with_room<T>(bytes: usize, call: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE + bytes, SEGMENT + 2 * bytes, call)
}
