//! The command-line tool of the language `lambda`.

fn main() {
    tss::cli::main::<tss_examples::lambda::Term>()
}
