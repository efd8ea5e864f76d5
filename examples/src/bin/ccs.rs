//! The command-line tool of the language `ccs`.

fn main() {
    tss::cli::main::<tss_examples::ccs::Term>()
}
