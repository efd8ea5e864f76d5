//! The procedural macros of `tss-lang`.
