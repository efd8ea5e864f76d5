//! The command-line tool of the language `bccsp`.

fn main() {
    tss::cli::main::<tss_examples::bccsp::Term>()
}
