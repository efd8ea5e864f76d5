//! `cargo bench -p tss-tests [-- run | races | models | threads | growth | minimise | build]` prints the figures of `docs/performance.md`.

mod build_time;
mod measure;
mod minimise;
mod models;
mod races;
mod run_time;
mod subjects;

fn main() {
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--subject", "tss-minimise", semantics, file] => minimise::subject(semantics, file),
        ["--subject", "tss-race", model, size, events] => {
            races::subject(model, size.parse().unwrap(), events.parse().unwrap())
        }
        ["--subject", method, workload, ref sizes @ ..] => subjects::run(method, workload, sizes),
        ["run"] => run_time::report(),
        ["races"] => races::report(),
        ["models"] => models::report(),
        ["threads"] => models::report_threads(),
        ["growth"] => models::report_growth(),
        ["minimise"] => minimise::report(),
        ["build"] => build_time::report(),
        [] => {
            run_time::report();
            races::report();
            models::report();
            models::report_threads();
            models::report_growth();
            minimise::report();
            build_time::report();
        }
        _ => eprintln!(
            "usage: cargo bench -p tss-tests [-- run | races | models | threads | growth | minimise | build]"
        ),
    }
}
