//! The memory that some threads have really taken, where the system tells: on Linux.
//!
//! That is at most what the whole process has gained, and at most the pages that those threads were the
//! first to touch. The lesser of the two leaves out what the host's other threads take meanwhile.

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
    process: Counter,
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
        let process = Counter::open("/proc/self/statm", resident_heap)?;
        let counters = Mutex::new(Counters { process, threads: Vec::new() });
        let gauge = Gauge { start: Instant::now(), due: AtomicU64::new(INTERVAL), counters };
        gauge.add_thread();
        Some(gauge)
    }

    pub fn add_thread(&self) {
        // The minor faults come eighth after the thread's name, which may hold anything.
        let counter = Counter::open("/proc/thread-self/stat", |text| field(text.rsplit_once(')')?.1, 7));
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
        let gained = counters.process.gain()?;
        let touched: usize = counters.threads.iter_mut().filter_map(Counter::gain).sum();
        // Some sandboxes count no faults.
        Some(if touched == 0 { gained } else { gained.min(touched) }.saturating_mul(page_size()?))
    }
}
