//! The command-line tool of the language `linda`.

fn main() {
    tss::cli::main::<tss_examples::linda::Term>()
}
