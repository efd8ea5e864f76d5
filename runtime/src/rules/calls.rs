//! The calls whose bodies a machine is looking into, so that unguarded recursion can be put in the program's terms.

use crate::base::error::{Error, ErrorKind, Result, brief};
use crate::language::Language;
use crate::process::Process;
use crate::text::program::Call;
use std::cell::RefCell;

/// With more open calls than this, and none repeated, they are taken to have no end.
const LONG_CHAIN: usize = 1000;

pub struct Calls<P> {
    /// The innermost last.
    open: RefCell<Vec<Call<P>>>,
    /// The last cycle that was met, in a language whose cycles are only found to be endless afterwards.
    met: RefCell<Vec<Call<P>>>,
}

impl<P> Default for Calls<P> {
    fn default() -> Self {
        Calls { open: RefCell::default(), met: RefCell::default() }
    }
}

impl<P: Process> Calls<P> {
    /// Runs `derive`, which applies the rules to a term with this head.
    #[inline]
    pub fn within(&self, head: &P, derive: impl FnOnce() -> Result<()>) -> Result<()> {
        let Some(call) = P::Language::call(head) else { return derive() };
        self.open.borrow_mut().push(call.clone());
        if P::Language::INFO.allows_cycles {
            let open = self.open.borrow();
            let recent = &open[open.len().saturating_sub(LONG_CHAIN)..];
            if let Some(start) = recent[..recent.len() - 1].iter().rposition(|other| other == call) {
                self.met.replace(recent[start..].to_vec());
            }
        }
        let result = derive();
        self.open.borrow_mut().pop();
        result
    }

    /// The error with the cycle of calls that caused it, if one did.
    #[cold]
    pub fn explain(&self, error: Error) -> Error {
        if error.kind() != ErrorKind::UnguardedRecursion || error.position().is_some() {
            return error;
        }
        let open = self.open.borrow();
        let names =
            |calls: &[Call<P>]| brief(calls.iter().take(50).map(brief).collect::<Vec<_>>().join(" -> "));
        let (first, cause) = match self.cycle() {
            Some(cycle) => (cycle[0].clone(), names(&cycle)),
            None if open.len() > LONG_CHAIN => (
                open[0].clone(),
                format!("{} -> … is still going after {} calls", names(&open[..3]), open.len()),
            ),
            None => return error,
        };
        first.error(
            error.kind(),
            &format!("unguarded recursion: {cause}; put an action before the recursive call"),
        )
    }

    /// With its first call again at its end. The question that is asked twice is about the body of the innermost call.
    fn cycle(&self) -> Option<Vec<Call<P>>> {
        let open = self.open.borrow();
        let by_body = open.split_last().and_then(|(last, outer)| {
            let body = last.body().ok()?;
            let start = outer
                .iter()
                .rposition(|call| call == last || call.body().is_ok_and(|other| other == body))?;
            Some(if outer[start] == *last {
                open[start..].to_vec()
            } else {
                [&open[start + 1..], &open[start + 1..=start + 1]].concat()
            })
        });
        by_body.or_else(|| Some(self.met.borrow().clone()).filter(|met| !met.is_empty()))
    }
}
