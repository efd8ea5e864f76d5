//! The command-line tool of the language `ccs`.

fn main() -> std::process::ExitCode {
    tss::cli::main::<tss_examples::ccs::Term>()
}
