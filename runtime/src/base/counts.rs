//! The size of a state space, which results and errors both report.

/// The size of a state space, or of the part that has been seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts {
    pub(crate) states: usize,
    pub(crate) transitions: usize,
    pub(crate) deadlocks: usize,
}

impl Counts {
    /// The number of distinct states.
    pub fn state_count(&self) -> usize {
        self.states
    }

    /// The number of distinct (state, action, state) triples.
    pub fn transition_count(&self) -> usize {
        self.transitions
    }

    /// The number of states with no step and no predicate.
    pub fn deadlock_count(&self) -> usize {
        self.deadlocks
    }
}
