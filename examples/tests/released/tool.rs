//! The command-line tool for the CCS of the first release.

mod ccs;

fn main() {
    tss::cli::main::<ccs::Term>()
}
