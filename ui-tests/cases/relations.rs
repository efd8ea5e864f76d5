tss::tss! {
    enum Term { Nil }
    predicate done;
    relation wins(u8);
    relation loses(u8);
    relation next(u8) -> u8;

    rule wins { next(n) -> m, loses(m) --- wins(n) }
    rule loses { not wins(n) --- loses(n) }
    rule arity { next(n, n) -> n }
    rule lacks_output { next(n) --- wins(n) }
    rule has_output { wins(n) -> m --- next(n) -> m }
    rule predicate { done(Nil) -> m --- next(0) -> m }
    rule misspelt { nxet(n) -> m --- next(n) -> m }
}

fn main() {}
