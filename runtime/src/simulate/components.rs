//! The largest parts of a term whose operator does not merely interleave. The derivations of its steps are just theirs.

use crate::data::Sub;
use crate::data::sub::{args, with_args};
use crate::language::{Language, operator_of};
use crate::process::Process;

/// From left to right.
pub struct Components<'a, P> {
    /// The whole term, until the first is asked for.
    root: Option<&'a Sub<P>>,
    /// The operators above the latest, each with the place of the argument that leads to it.
    above: Vec<(&'a Sub<P>, usize)>,
}

impl<'a, P: Process> Components<'a, P> {
    pub fn of(term: &'a Sub<P>) -> Self {
        Components { root: Some(term), above: Vec::new() }
    }

    fn next_argument(&mut self) -> Option<&'a Sub<P>> {
        loop {
            let (parent, place) = self.above.pop()?;
            if let Some(next) = P::Language::arg(parent, place + 1) {
                self.above.push((parent, place + 1));
                return Some(next);
            }
        }
    }
}

impl<'a, P: Process> Iterator for Components<'a, P> {
    type Item = &'a Sub<P>;

    fn next(&mut self) -> Option<&'a Sub<P>> {
        let mut term = self.root.take().or_else(|| self.next_argument())?;
        while operator_of(&**term).interleaves {
            self.above.push((term, 0));
            term = P::Language::arg(term, 0)?;
        }
        Some(term)
    }
}

/// The term with another component in one place.
pub fn with_component<P: Process>(term: &Sub<P>, slot: usize, component: &Sub<P>) -> Sub<P> {
    let mut components = Components::of(term);
    components.nth(slot);
    components.above.into_iter().rev().fold(component.clone(), |inner, (parent, place)| {
        let parts =
            args(&**parent).enumerate().map(|(at, old)| if at == place { &inner } else { old }.clone());
        with_args(&**parent, parts).into()
    })
}
