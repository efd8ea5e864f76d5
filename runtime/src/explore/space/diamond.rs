//! Successors that need not be looked up, because another state leads to them too.
//!
//! Say `s` was first reached from `p` by a step of component `j`, and component `i < j` can step from `s`
//! to `t`. If the two steps can be taken from `p` in the other order and also end in `t`, then `t` is a
//! successor, by `j`, of a state no deeper than `s`. That step may be left out in its turn, but only for
//! one of a still later component, so the last of them is taken. Every state is thus found, at its depth.

use super::key;
use super::memo::{Local, Memo};
use crate::process::Process;

/// The step by which a state was reached: its slot, and the component and the store before it.
/// The default, with no slot below its own, leaves nothing out.
#[derive(Clone, Copy, Default)]
pub struct Arrival {
    slot: u16,
    component: u16,
    store: u32,
}

impl Arrival {
    #[inline]
    pub fn new(slot: usize, component: u32, store: u32) -> Arrival {
        match (u16::try_from(slot), u16::try_from(component)) {
            (Ok(slot), Ok(component)) => Arrival { slot, component, store },
            _ => Arrival::default(),
        }
    }

    /// Whether `step`, of the `component` in `slot` of `state`, could have come before the arrival.
    /// It looks only at first steps, which is quick and finds most diamonds.
    #[inline(always)]
    pub(super) fn closes_diamond<P: Process>(
        self,
        memo: &Memo<P>,
        state: &[u64],
        slot: usize,
        component: u32,
        step: &Local,
    ) -> bool {
        slot < usize::from(self.slot)
            && memo.first(component, self.store).is_some_and(|(target, between)| {
                let arrived = key::cell(state, self.slot.into());
                target == step.target
                    && memo.first(self.component.into(), between) == Some((arrived, step.after))
            })
    }
}
