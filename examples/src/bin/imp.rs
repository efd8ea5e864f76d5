//! The command-line tool of the language `imp`.

fn main() -> std::process::ExitCode {
    tss::cli::main::<tss_examples::imp::Term>()
}
