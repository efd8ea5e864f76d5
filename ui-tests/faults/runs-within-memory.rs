// Whatever it is that grows, the real peak stays within twice the limit and a constant.
// Each search runs in a process of its own.
//@ optimised
use std::collections::BTreeMap;
use tss::prelude::*;
/// Its `Hash` shows nothing of its heap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sly(u32, Vec<u8>);
impl std::hash::Hash for Sly { fn hash<H: std::hash::Hasher>(&self, state: &mut H) { self.0.hash(state) } }
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Memory { sly: Sly, sparse: BTreeMap<u32, [u64; 32]>, words: Multiset<String> }
tss! {
    type Label = u32;
    type Store = Memory;
    enum Term {
        Nil, Bang(Term), Fork(Term), Split(Term), Count(u32), Wide, Stores, Hidden, Sparse, Words, Long(String), Nested(Vec<Term>), Pairs(Term), Many(u32),
        #[infix(".", 9, right)] Pre(u32, Term), #[infix("|", 2)] Par(Term, Term), #[infix("&", 2)] Both(Term, Term),
    }
    rule pre { (l.x, d) -[l]-> (x, d) }
    rule left { (x, d) -[l]-> (x1, e) --- (x | y, d) -[l]-> (x1 | y, e) }
    rule right { (y, d) -[l]-> (y1, e) --- (x | y, d) -[l]-> (x | y1, e) }
    rule both { (x, d) -[l]-> (x1, _), (y, d) -[_]-> (y1, _) --- (x & y, d) -[l]-> (x1 & y1, d) }
    rule bang { (x, d) -[l]-> (x1, e) --- (Bang(x), d) -[l]-> (x1 | Bang(x), e) }
    rule fork { (Fork(x), d) -[0]-> (Fork(x | x), d) }
    rule split { (x, d) -[l]-> (_, e) --- (Split(x), d) -[l]-> (Split(x | x) | x, e) }
    rule count { (Count(n), d) -[0]-> (Count({ n + 1 }), d) }
    rule wide { for n in { 0..u32::MAX } --- (Wide, d) -[n]-> (Wide, d) }
    rule many { for n in { 0..*most } --- (Many(most), d) -[n]-> (n.Nil, d) }
    rule pairs { (x, d) -[l]-> (x1, _), (x, d) -[_]-> (_, _) --- (Pairs(x), d) -[l]-> (x1, d) }
    rule stores { for n in { 0..100_000 } --- (Stores, d) -[0]-> (Nil, { Memory { sly: Sly(*n, vec![1; 20_000]), ..d.clone() } }) }
    rule hidden { (Hidden, d) -[0]-> (Hidden, { Memory { sly: Sly(d.sly.0 + 1, vec![1; 50_000]), ..d.clone() } }) }
    rule sparse { (Sparse, d) -[0]-> (Sparse, { Memory { sparse: [(d.sparse.keys().sum::<u32>() + 1, [1; 32])].into(), ..d.clone() } }) }
    rule words { (Words, d) -[0]-> (Words, { Memory { words: d.words.with(format!("{:300}", d.words.len())), ..d.clone() } }) }
    rule long { (Long(text), d) -[0]-> (Long({ format!("{text}{:100}", "") }), d) }
    rule nested { (Nested(all), d) -[0]-> (Nested({ vec![Term::count(all.len() as u32); all.len() + 1] }), d) }
    assert commutative(Par); assert associative(Par);
}
const LIMIT: usize = 16 << 20;
fn peak() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status.split_once("VmHWM:").unwrap().1.split_whitespace().next().unwrap().parse::<usize>().unwrap() << 10
}
fn search(text: &str, mode: &str) {
    let (term, before) = (text.parse::<Term>().unwrap(), peak());
    let explorer = tss::explore(&term, &Memory::default()).max_memory(LIMIT);
    let error = match mode {
        "count" => explorer.count().unwrap_err(),
        "graph" => explorer.threads(3).run().unwrap_err(),
        _ => explorer.modulo_laws().threads(2).find(|_, _| false).unwrap_err(),
    };
    println!("{mode} {text:.40}: {} MiB, {} states", (peak() - before) >> 20, error.counts_so_far().unwrap().state_count());
    assert!(error.to_string().contains("more than 16 MiB"), "{text}, {mode}: {error}");
    assert!(peak() - before < 2 * LIMIT + (16 << 20), "{text}, {mode}: {} MiB", (peak() - before) >> 20);
}
fn main() {
    if let [_, text, mode] = &std::env::args().collect::<Vec<_>>()[..] {
        return search(text, mode);
    }
    let programs = [
        "bang(1.2.nil)", "fork(1.nil)", "split(1.nil)", "count(0)", "count(0) | count(0) | count(0) | 1.count(0)", "wide", "stores", "hidden",
        "sparse", "words", "long(a)", "nested([])", "pairs(many(9000))", "many(3000) & many(3000) & many(3000)",
    ];
    for text in programs {
        for mode in ["count", "graph", "laws"] {
            assert!(std::process::Command::new(std::env::current_exe().unwrap()).args([text, mode]).status().unwrap().success());
        }
    }
}
