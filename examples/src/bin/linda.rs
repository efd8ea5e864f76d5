//! The command-line tool of the language `linda`.

fn main() -> std::process::ExitCode {
    tss::cli::main::<tss_examples::linda::Term>()
}
