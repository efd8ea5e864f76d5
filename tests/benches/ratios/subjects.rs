//! One measurement of this crate, printed as the peers print theirs.

use rustc_hash::FxBuildHasher;
use std::time::Instant;
use tss::{Process, Simulator, explore};
use tss_tests::naive::{self, Size};
use tss_tests::{dining, models, workloads};

const WALK_STEPS: u64 = 5_000_000;

pub fn run(method: &str, workload: &str, sizes: &[&str]) {
    let size = |index: usize| sizes[index].parse::<usize>().unwrap();
    match workload {
        "philosophers" => measure(method, workloads::philosophers(size(0) as u32, size(1))),
        "workers" => measure(method, workloads::workers(size(0))),
        "scheduler" => measure(method, (workloads::scheduler::ring(size(0) as u8), ())),
        "dining" if method == "tss-definitions" => measure("tss-count", dining::start(size(0) as u8)),
        "dining" => measure(method, models::dining::start(size(0) as u8)),
        "bakery" => measure(method, models::bakery::start(size(0) as u8)),
        "commit" => measure(method, models::commit::start(size(0) as u8)),
        "filter" => measure(method, models::filter::start(size(0) as u8)),
        "puzzle" => measure(method, models::puzzle::start(size(0) as u8)),
        "relay" => measure(method, models::relay::start(size(0) as u8)),
        "workflow" => measure(method, models::workflow::start(size(0) as u8)),
        "cyclers" => measure(method, (workloads::cyclers(size(0)), ())),
        "counters" => measure(method, workloads::counters(size(0))),
        other => panic!("no workload {other}"),
    }
}

fn measure<P: Process>(method: &str, (term, store): (P, P::Store)) {
    let start = Instant::now();
    let size: Size = match method {
        "tss-count" => explore(&term, &store).max_states(usize::MAX).count().unwrap().into(),
        "tss-two-threads" => explore(&term, &store).threads(2).count().unwrap().into(),
        "tss-two-searches" => std::thread::scope(|scope| {
            scope.spawn(|| explore(&term, &store).count().unwrap());
            explore(&term, &store).count().unwrap().into()
        }),
        "tss-modulo-laws" => explore(&term, &store).modulo_laws().count().unwrap().into(),
        "tss-plain" => naive::search::<P, FxBuildHasher>(&term, &store, usize::MAX, |_, _, _| {}).unwrap(),
        "tss-walk" => {
            return println!(
                "steps_per_second={}",
                walk(&term, &store) as f64 / start.elapsed().as_secs_f64()
            );
        }
        other => panic!("no method {other}"),
    };
    println!(
        "states={} transitions={} seconds={} peak_mb={}",
        size.states,
        size.transitions,
        start.elapsed().as_secs_f64(),
        peak_megabytes()
    );
}

/// Random runs, each to its end if it has one, as the peer `walk` makes them.
fn walk<P: Process>(term: &P, store: &P::Store) -> u64 {
    let (mut run, mut made) = (Simulator::new(term.clone(), store.clone(), 1), 0);
    while made < WALK_STEPS {
        made += run.run(WALK_STEPS - made).unwrap();
        run.restart(term.clone(), store.clone());
    }
    made
}

/// The most memory that this process has held, where the system says.
fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
    kilobytes.map_or(f64::NAN, |kilobytes| kilobytes / 1024.0)
}
