//! The command-line tool of the language `imp`.

fn main() {
    tss::cli::main::<tss_examples::imp::Term>()
}
