//! The successors of a packed state.

use super::Space;
use super::frame::Frame;
use super::key::{self, Key, Patch};
use super::machine::{FrameMachine, Scratch};
use super::memo::Memo;
use crate::error::Result;
use crate::simplify::is_inert;
use crate::{Process, Sub};
use rustc_hash::FxHashSet;

/// Up to so many successors, duplicates are found by comparing each with the earlier ones.
const FEW: usize = 24;

/// Where successors go.
pub trait Sink {
    /// Takes the action's number, and the key that `edit` makes of a copy of `base`.
    fn push(&mut self, action: u32, base: &[u64], edit: impl FnOnce(&mut [u64]));
}

/// One thread's means to step states.
pub struct Stepper<P: Process> {
    memo: Memo<P>,
    scratch: Scratch<P>,
    cells: Vec<u32>,
    changed: Vec<u32>,
    /// Successors that may have duplicates, with their actions.
    doubtful: Vec<(u32, Key)>,
    /// Modulo laws: targets that are still to be simplified.
    unsettled: Vec<(u32, Key)>,
}

impl<P: Process> Default for Stepper<P> {
    fn default() -> Self {
        let (memo, scratch, cells, changed, doubtful, unsettled) = Default::default();
        Stepper { memo, scratch, cells, changed, doubtful, unsettled }
    }
}

impl<P: Process> Stepper<P> {
    pub fn pack(&mut self, space: &Space<P>, term: &P, store: &P::Store) -> Result<Key> {
        space.pack(&self.memo.canonical(space, term.clone().into()), space.store_id(store))
    }

    /// Gives `sink` each distinct action and successor, in an order that depends only on the state, and
    /// returns their number.
    #[inline]
    pub fn successors(&mut self, space: &Space<P>, state: &[u64], sink: &mut impl Sink) -> Result<usize> {
        self.memo.trim();
        let (frame, store) = (space.frames.get(key::frame(state)), key::store(state));
        let mut count = 0;
        self.doubtful.clear();
        if frame.top().interleaves && !space.modulo_laws {
            for slot in frame.top().slots.clone() {
                let old = key::cell(state, slot);
                for index in self.memo.steps(space, old, store)? {
                    let local = self.memo.moves[index];
                    // Steps of different components lead to different states, unless they change nothing.
                    match Patch::new(state, slot, old, local.target, local.after)
                        .filter(|_| !local.reshapes && local.target != old)
                    {
                        Some(patch) => {
                            sink.push(local.action, state, |copy| patch.apply(copy));
                            count += 1;
                        }
                        None if local.reshapes || local.target == old => {
                            let successor = replaced(space, frame, state, slot, index, &self.memo)?;
                            self.doubtful.push((local.action, successor));
                        }
                        None => {
                            sink.push(
                                local.action,
                                &replaced(space, frame, state, slot, index, &self.memo)?,
                                |_| {},
                            );
                            count += 1;
                        }
                    }
                }
            }
            if self.doubtful.is_empty() {
                return Ok(count);
            }
        } else {
            self.by_rules(space, frame, state)?;
        }
        keep_first(&mut self.doubtful);
        self.doubtful.iter().for_each(|(action, successor)| sink.push(*action, successor, |_| {}));
        Ok(count + self.doubtful.len())
    }

    #[inline(never)]
    fn by_rules(&mut self, space: &Space<P>, frame: &Frame<P>, state: &[u64]) -> Result<()> {
        self.cells.clear();
        self.cells.extend(frame.top().slots.clone().map(|slot| key::cell(state, slot)));
        let machine = FrameMachine::new(
            space,
            frame,
            &self.cells,
            key::store(state),
            &mut self.memo,
            &mut self.scratch,
        );
        let mut reshaped: Vec<(u32, u32, Sub<P>)> = Vec::new();
        for found in machine.steps()? {
            self.changed.clone_from(&self.cells);
            if machine.in_place(found.target, &mut self.changed) {
                self.doubtful
                    .push((found.action.0, key::pack(key::frame(state), found.after.0, &self.changed)));
            } else {
                reshaped.push((found.action.0, found.after.0, machine.whole(found.target)));
            }
        }
        if space.modulo_laws {
            self.settle(space, frame, &mut reshaped);
        }
        for (action, after, target) in reshaped {
            self.doubtful.push((action, space.pack(&self.memo.canonical(space, target), after)?));
        }
        Ok(())
    }

    /// Brings the successors that kept the frame into canonical form where sorting does that, and moves
    /// the others to `reshaped`, once each.
    fn settle(&mut self, space: &Space<P>, frame: &Frame<P>, reshaped: &mut Vec<(u32, u32, Sub<P>)>) {
        self.unsettled.clear();
        for (action, successor) in std::mem::take(&mut self.doubtful) {
            let mut is_settled = frame.is_one_group;
            self.changed.clone_from(&self.cells);
            for (slot, cell) in self
                .changed
                .iter_mut()
                .enumerate()
                .filter(|(slot, cell)| **cell != key::cell(&successor, *slot))
            {
                *cell = key::cell(&successor, slot);
                if is_settled {
                    let simple = self.memo.canonical(space, space.components.get(*cell).clone());
                    is_settled = is_inert(&**frame.context(), &simple)
                        && !super::frame::has_frame(&simple, &mut Default::default());
                    *cell = space.component_id(&simple, 1);
                }
            }
            frame.sort_groups(&mut self.changed);
            let sorted = key::pack(key::frame(&successor), key::store(&successor), &self.changed);
            if is_settled { &mut self.doubtful } else { &mut self.unsettled }.push((action, sorted));
        }
        keep_first(&mut self.unsettled);
        reshaped.extend(
            self.unsettled.iter().map(|(action, it)| (*action, key::store(it), space.term(it).into())),
        );
    }
}

/// The state after one step of one component, where a patch will not do.
#[inline(never)]
fn replaced<P: Process>(
    space: &Space<P>,
    frame: &Frame<P>,
    state: &[u64],
    slot: usize,
    index: usize,
    memo: &Memo<P>,
) -> Result<Key> {
    let local = memo.moves[index];
    let cell = |at| if at == slot { local.target } else { key::cell(state, at) };
    if local.reshapes {
        return space
            .pack(&frame.fill(frame.root(), &mut |at| space.components.get(cell(at)).clone()), local.after);
    }
    Ok(key::pack(key::frame(state), local.after, &frame.top().slots.clone().map(cell).collect::<Vec<_>>()))
}

fn keep_first(list: &mut Vec<(u32, Key)>) {
    if list.len() > FEW {
        let mut seen = FxHashSet::default();
        return list.retain(|entry| seen.insert(entry.clone()));
    }
    for at in (1..list.len()).rev() {
        if list[..at].iter().any(|(action, key)| *action == list[at].0 && key.iter().eq(&list[at].1)) {
            list.remove(at);
        }
    }
}
