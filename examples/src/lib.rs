//! Whole languages defined with `tss!`. Each has a command-line tool of the same name.

pub mod bccsp;
pub mod ccs;
pub mod epidemic;
pub mod imp;
pub mod lambda;
pub mod linda;
pub mod queue;
