// Terms that grow for ever stop near the limit on memory, modulo laws too.
use tss::prelude::*;
tss! {
    type Label = u8;
    enum Term { Nil, Bang(Term), Fork(Term), #[infix(".", 9, right)] Pre(u8, Term), #[infix("|", 2)] Par(Term, Term) }
    rule pre { l.x -[l]-> x }
    rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
    rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
    rule bang { x -[l]-> x1 --- Bang(x) -[l]-> x1 | Bang(x) }
    rule fork { Fork(x) -[0]-> Fork(x | x) }
    assert commutative(Par); assert associative(Par);
}
fn main() {
    for text in ["bang(1.2.nil)", "fork(1.nil)"] {
        let p: Term = text.parse().unwrap();
        tss::explore(&p, &()).max_memory(16 << 20).modulo_laws().count().unwrap_err();
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let peak = status.lines().find(|line| line.starts_with("VmHWM")).unwrap();
        assert!(peak.split_whitespace().nth(1).unwrap().parse::<u32>().unwrap() < 64 << 10, "{peak}");
    }
}
