//! Work is counted in steps, never timed, so that a verdict is the same on every machine.

/// The size past which a term is given up where copying makes it. Each copy costs one step, and can double it.
pub const MAX_COPIED: usize = 20_000;

/// The budget ran out, or the attempt met something else that it cannot go past.
#[derive(Debug)]
pub struct Exhausted;

pub type Within<T> = Result<T, Exhausted>;

#[derive(Default)]
pub struct Budget {
    pub left: u64,
}

impl Budget {
    pub fn spend(&mut self, work: usize) -> Within<()> {
        self.left = self.left.saturating_sub(work as u64);
        if self.left == 0 { Err(Exhausted) } else { Ok(()) }
    }
}
