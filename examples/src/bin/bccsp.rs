//! The command-line tool of the language `bccsp`.

fn main() -> std::process::ExitCode {
    tss::cli::main::<tss_examples::bccsp::Term>()
}
