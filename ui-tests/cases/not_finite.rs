tss::tss! {
    type Label = std::time::Duration;
    enum Term { Any }

    rule any { Any -[l]-> Any }
}

fn main() {}
