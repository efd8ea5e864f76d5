//! The part of a Markov chain that races have met: the steps of terms, with their numbers of derivations.
//!
//! Rules run only on [`Components`]. Their steps are remembered by what the rules read of the store, and those of a term
//! are put together from them. A population in a multiset is thus stepped without running a rule, whatever its counts are.
//!
//! The steps and their order depend on the state alone, never on what is remembered. Seeded runs rest on that.

use super::components::{Components, with_component};
use super::facts::{Facts, Stock};
use super::tree::Trees;
use crate::base::error::Result;
use crate::base::memory::weight;
use crate::explore::space::Space;
use crate::process::Process;
use crate::rules::tally::{self, After, Counted, CountedStep, Reading, Shift, Shifts};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

pub struct Chain<P: Process> {
    pub facts: Facts<P>,
    /// Its leaves are places in `jumps`.
    components: Trees,
    jumps: Vec<Jump<P>>,
    /// Its leaves are places in `edges`.
    terms: Trees,
    edges: Vec<Edge>,
}

/// A state of the chain.
#[derive(Clone)]
pub struct Point<S> {
    /// Its number among the components of the `Space`.
    pub term: u32,
    pub store: Stock<S>,
}

/// A step of a component.
struct Jump<P: Process> {
    action: P::Label,
    /// The number of its derivations is this times the `counts`.
    constant: f64,
    counts: Shifts,
    after: Change,
    target: u32,
}

#[derive(PartialEq)]
enum Change {
    Shifted(Shifts),
    /// By the store with this number.
    Replaced(u32),
}

/// A step of a term.
struct Edge {
    /// The place of the component that takes it.
    slot: u32,
    jump: u32,
    /// That of the jump, with those of equal steps of the next components.
    constant: f64,
    /// The number of the whole target, once it has been needed.
    target: Option<u32>,
}

/// A step of a state.
#[derive(Clone, Copy)]
pub struct Choice(u32);

impl<P: Process> Default for Chain<P> {
    fn default() -> Self {
        let (facts, components, jumps, terms, edges) = Default::default();
        Chain { facts, components, jumps, terms, edges }
    }
}

impl<P: Process> Chain<P> {
    /// Tells `visit` each step of the state, with its action, the store before and its number of derivations.
    #[inline]
    pub fn steps(
        &mut self,
        space: &Space<P>,
        state: &mut Point<P::Store>,
        mut visit: impl FnMut(Choice, &P::Label, &P::Store, f64) -> Result<()>,
    ) -> Result<()> {
        self.facts.focus_on(&state.store);
        let known = self.terms.find(state.term, |it| self.facts.answer(&space.meter, &mut state.store, it));
        let places = known.map_or_else(|| self.compose(space, state), Ok)?;
        for (edge, place) in self.edges[places.start as usize..places.end as usize].iter().zip(places) {
            let Jump { action, counts, .. } = &self.jumps[edge.jump as usize];
            let count = |&Shift { element, by }: &Shift| {
                (self.facts.count(&state.store, element) as i64 + i64::from(by)) as f64
            };
            let ways = counts.iter().map(count).fold(edge.constant, |all, count| all * count);
            visit(Choice(place), action, self.facts.store(&state.store), ways)?;
        }
        Ok(())
    }

    #[inline]
    pub fn action(&self, Choice(place): Choice) -> &P::Label {
        &self.jumps[self.edges[place as usize].jump as usize].action
    }

    /// The state that a step leads to.
    #[inline]
    pub fn after(
        &mut self,
        space: &Space<P>,
        state: &Point<P::Store>,
        Choice(place): Choice,
    ) -> Point<P::Store> {
        let Edge { slot, jump, target: whole, .. } = &mut self.edges[place as usize];
        let Jump { after, target, .. } = &self.jumps[*jump as usize];
        let term = *whole.get_or_insert_with(|| {
            let [source, target] = [state.term, *target].map(|number| space.component(number));
            space.component_id(&with_component(source, *slot as usize, target))
        });
        self.facts.focus_on(&state.store);
        let store = match after {
            Change::Replaced(number) => Stock::Numbered(*number),
            Change::Shifted(shifts) => self.facts.shifted(&state.store, shifts),
        };
        Point { term, store }
    }

    /// Puts the steps of a term together from those of its components.
    #[inline(never)]
    fn compose(&mut self, space: &Space<P>, state: &mut Point<P::Store>) -> Result<Range<u32>> {
        let (mut path, mut is_read, mut edges) = (Vec::new(), FxHashSet::default(), Vec::<Edge>::new());
        let mut met = FxHashMap::default();
        for (slot, component) in (0..).zip(Components::of(space.component(state.term))) {
            if !met.contains_key(component) {
                let (number, mut own) = (space.component_id(component), Vec::new());
                met.insert(component, (number, self.jumps_of(space, number, &mut state.store, &mut own)?));
                path.extend(own.into_iter().filter(|&(reading, _)| is_read.insert(reading)));
            }
            let (number, jumps) = met[component].clone();
            for jump in jumps {
                let step = &self.jumps[jump as usize];
                let target = (step.target == number).then_some(state.term);
                let is_equal = |last: &&mut Edge| {
                    target.is_some() && last.target == target && step.is_like(&self.jumps[last.jump as usize])
                };
                match edges.last_mut().filter(is_equal) {
                    Some(last) => last.constant += step.constant,
                    None => edges.push(Edge { slot, jump, constant: step.constant, target }),
                }
            }
        }
        let places = self.edges.len() as u32..(self.edges.len() + edges.len()) as u32;
        space.meter.hold(size_of_val(&edges[..]));
        self.edges.extend(edges);
        self.terms.add(&space.meter, state.term, &path, places.clone());
        Ok(places)
    }

    /// The steps of a component. `path` gets what they depend on.
    fn jumps_of(
        &mut self,
        space: &Space<P>,
        component: u32,
        stock: &mut Stock<P::Store>,
        path: &mut Vec<(Reading, u32)>,
    ) -> Result<Range<u32>> {
        let mut read = |facts: &mut Facts<P>, stock: &mut _, reading| {
            let answer = facts.answer(&space.meter, stock, reading);
            path.push((reading, answer));
            answer
        };
        if let Some(known) = self.components.find(component, |it| read(&mut self.facts, stock, it)) {
            return Ok(known);
        }
        let (start, store) = (self.jumps.len() as u32, self.facts.store(stock).clone());
        let readings = tally::count(space.component(component), &store, |found| self.keep(space, found))?;
        *path = readings.into_iter().map(|it| (it, self.facts.answer(&space.meter, stock, it))).collect();
        self.components.add(&space.meter, component, path, start..self.jumps.len() as u32);
        Ok(start..self.jumps.len() as u32)
    }

    /// Adds the steps that rules have found, and gives the readings. Both get the chain's numbers for elements.
    fn keep(
        &mut self,
        space: &Space<P>,
        Counted { steps, mut readings, elements }: Counted<'_, P>,
    ) -> Vec<Reading> {
        let numbers: Vec<_> =
            elements.into_iter().map(|it| self.facts.element_number(&space.meter, it)).collect();
        let renumbered = |shifts: Shifts| -> Shifts {
            shifts.into_iter().map(|it| Shift { element: numbers[it.element as usize], ..it }).collect()
        };
        for CountedStep { action, after, target, ways } in steps {
            space.meter.hold(size_of::<Jump<P>>() + weight(action));
            let after = match after {
                After::Shifted(shifts) => Change::Shifted(renumbered(shifts)),
                After::Replaced(store) => Change::Replaced(self.facts.store_number(&space.meter, store)),
            };
            let (counts, target) = (renumbered(ways.counts), space.component_id(target));
            self.jumps.push(Jump { action: action.clone(), constant: ways.constant, counts, after, target });
        }
        for reading in &mut readings {
            if let Reading::AtLeast { element, .. } = reading {
                *element = numbers[*element as usize];
            }
        }
        readings
    }
}

impl<P: Process> Jump<P> {
    /// Whether they differ at most in their constants and their targets.
    fn is_like(&self, other: &Self) -> bool {
        (&self.action, &self.counts, &self.after) == (&other.action, &other.counts, &other.after)
    }
}
