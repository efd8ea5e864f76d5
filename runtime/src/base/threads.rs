//! How many threads to work on.

const MAX_THREADS: usize = 64;

/// As many as are wanted, within the limit. For 0 it is one for each core.
pub fn count(wanted: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if wanted == 0 { cores() } else { wanted }.min(MAX_THREADS)
}
