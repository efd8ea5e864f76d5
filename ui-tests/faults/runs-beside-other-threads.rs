// What another thread allocates is not held against a search, even one that takes and frees much itself.
tss::tss! {
    type Store = u32;
    enum Term { Count }
    rule count { if { *d < 50_000 } --- (Count, d) --> (Count, { d + u32::from(vec![1_u8; if d % 5000 == 0 { 40 << 20 } else { 1 }][0]) }) }
}
fn main() {
    let other = std::thread::spawn(|| (0..300).map(|_| vec![1_u8; 1 << 20]).collect::<Vec<_>>());
    assert_eq!(tss::explore(&Term::Count, &0).max_memory(96 << 20).count().unwrap().state_count(), 50_001);
    assert_eq!(other.join().unwrap().len(), 300);
}
