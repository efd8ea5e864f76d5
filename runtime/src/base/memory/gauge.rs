//! The memory that some threads have really taken, where the system tells: on Linux.
//!
//! It is what the whole process has gained, less the pages that the host's other threads were the first
//! to touch. So a busy host makes the reading too low, and never stops a search that is within its limit.

use std::fs::File;
use std::io::{Read, Seek};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Instant;

/// The microseconds between readings. One takes some ten, and in this time a thread can touch only a few MiB.
const INTERVAL: u64 = 1000;

pub struct Gauge {
    start: Instant,
    /// When the next reading is due, in microseconds from the start.
    due: AtomicU64,
    counters: Mutex<Counters>,
}

struct Counters {
    resident: Counter,
    /// The pages that any thread has touched, and then those of each measured one.
    touched: Counter,
    threads: Vec<Counter>,
}

/// A number of pages that a file under `/proc` keeps up to date.
struct Counter {
    file: File,
    parse: fn(&str) -> Option<usize>,
    start: usize,
}

impl Counter {
    fn open(path: &str, parse: fn(&str) -> Option<usize>) -> Option<Counter> {
        let mut counter = Counter { file: File::open(path).ok()?, parse, start: 0 };
        counter.start = counter.gain()?;
        Some(counter)
    }

    fn gain(&mut self) -> Option<usize> {
        let mut bytes = [0; 512];
        let length = self.file.rewind().and_then(|()| self.file.read(&mut bytes)).ok()?;
        Some((self.parse)(&String::from_utf8_lossy(&bytes[..length]))?.saturating_sub(self.start))
    }
}

fn field(text: &str, index: usize) -> Option<usize> {
    text.split_whitespace().nth(index)?.parse().ok()
}

/// The minor faults come eighth after the name, which may hold anything.
fn faults(stat: &str) -> Option<usize> {
    field(stat.rsplit_once(')')?.1, 7)
}

/// From the size of the process, which `status` gives in KiB and `statm` in pages.
fn page_size() -> Option<usize> {
    static SIZE: OnceLock<Option<usize>> = OnceLock::new();
    *SIZE.get_or_init(|| {
        let [status, statm] =
            ["status", "statm"].map(|name| std::fs::read_to_string(format!("/proc/self/{name}")).ok());
        let kib = field(status?.split_once("VmSize:")?.1, 0)?;
        // The size may change between the two reads.
        let measured = kib.checked_div(field(&statm?, 0)?)?;
        [4_usize, 16, 64].into_iter().min_by_key(|size| size.abs_diff(measured)).map(|size| size << 10)
    })
}

impl Gauge {
    pub fn start() -> Option<Gauge> {
        if !cfg!(target_os = "linux") {
            return None;
        }
        let resident_heap = |text: &str| field(text, 1)?.checked_sub(field(text, 2)?);
        let resident = Counter::open("/proc/self/statm", resident_heap)?;
        let touched = Counter::open("/proc/self/stat", faults)?;
        let counters = Mutex::new(Counters { resident, touched, threads: Vec::new() });
        let gauge = Gauge { start: Instant::now(), due: AtomicU64::new(INTERVAL), counters };
        gauge.add_thread();
        Some(gauge)
    }

    pub fn add_thread(&self) {
        let counter = Counter::open("/proc/thread-self/stat", faults);
        if let Ok(mut counters) = self.counters.lock() {
            counters.threads.extend(counter);
        }
    }

    /// The bytes taken since the start, unless that was read a moment ago.
    pub fn read(&self) -> Option<usize> {
        let now = self.start.elapsed().as_micros() as u64;
        if now < self.due.load(Ordering::Relaxed) {
            return None;
        }
        self.due.store(now + INTERVAL, Ordering::Relaxed);
        let counters = &mut *self.counters.try_lock().ok()?;
        let gained = counters.resident.gain()?;
        let own: usize = counters.threads.iter_mut().filter_map(Counter::gain).sum();
        let foreign = counters.touched.gain()?.saturating_sub(own);
        // Some sandboxes count no faults, and one fault of another thread may bring a huge page.
        let taken = gained.saturating_sub(foreign).min(if own == 0 { gained } else { own });
        Some(taken.saturating_mul(page_size()?))
    }
}
