tss::tss! {
    type Label = u8;
    enum Term { Nil, Any, #[infix("|", 1)] Par(Term, Term) }

    rule left { x -[l]-> x1 --- x | y -[l]-> x1 | y }
    rule right { y -[l]-> y1 --- x | y -[l]-> x | y1 }
    rule both { x -[l]-> x1, y -[k]-> y1 --- x | y -[{ l ^ k }]-> x1 | y1 }

    law huge { a | b | c | d | e | f | g | h | i | j | k | m == m | k | j | i | h | g | f | e | d | c | b | a }
}

fn main() {}
