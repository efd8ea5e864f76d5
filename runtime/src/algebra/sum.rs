//! Summands and conditions as plain values, numbered in a way that depends only on their meaning.

use super::condition::{ALWAYS, NEVER};
use super::symbolic::{Summand, Symbolic};
use crate::base::error::Result;
use crate::base::stack::grow;
use crate::data::Multiset;
use crate::language::Language;
use crate::process::Process;
use crate::rules::machine::bag_store;
use crate::rules::step::{Curried, action_text};
use crate::rules::{Machine, Why};
use rustc_hash::FxHashMap;
use std::fmt::{self, Write};

/// Numbers the nodes that `roots` reach in a graph whose edges lead to lower numbers: by height, and
/// then by `describe`, which sees the new numbers of lower nodes. Returns the descriptions in order.
pub fn renumber<T: Ord>(
    roots: Vec<u32>,
    children: impl Fn(u32) -> Vec<u32>,
    mut describe: impl FnMut(u32, &FxHashMap<u32, usize>) -> Result<T>,
) -> Result<(Vec<T>, FxHashMap<u32, usize>)> {
    let (mut heights, mut pending) = (FxHashMap::default(), roots);
    while let Some(node) = pending.pop() {
        if heights.insert(node, 0_usize).is_none() {
            pending.extend(children(node));
        }
    }
    let mut nodes: Vec<u32> = heights.keys().copied().collect();
    nodes.sort_unstable();
    for &node in &nodes {
        heights.insert(node, children(node).iter().map(|child| heights[child] + 1).max().unwrap_or(0));
    }
    nodes.sort_by_key(|node| heights[node]);
    let (mut described, mut numbers) = (Vec::new(), FxHashMap::default());
    for level in nodes.chunk_by(|a, b| heights[a] == heights[b]) {
        let mut level =
            level.iter().map(|&node| Ok((describe(node, &numbers)?, node))).collect::<Result<Vec<_>>>()?;
        level.sort();
        for (description, node) in level {
            numbers.insert(node, described.len());
            described.push(description);
        }
    }
    Ok((described, numbers))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Guard {
    Always,
    Never,
    /// An index into [`Guards`].
    Test(usize),
}

/// The decision diagrams of some summands.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Guards<P: Process>(Vec<Test<P>>);

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Test<P: Process> {
    element: P::Element,
    at_least: usize,
    no: Guard,
    yes: Guard,
}

/// A summand. Over a multiset store, `before` is what the step takes away and `after` what it adds.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Part<P: Process> {
    pub before: P::Store,
    pub effect: Effect<P>,
    pub guard: Guard,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect<P: Process> {
    Holds(P::Predicate),
    Step { action: P::Label, after: P::Store, target: usize },
}

/// Takes summands out of a machine.
pub struct Exporter<'a, P: Process> {
    algebra: &'a Symbolic<P>,
    numbers: FxHashMap<u32, usize>,
    pub guards: Guards<P>,
}

fn guard(condition: Why, numbers: &FxHashMap<u32, usize>) -> Guard {
    match condition {
        ALWAYS => Guard::Always,
        NEVER => Guard::Never,
        Why(test) => Guard::Test(numbers[&test]),
    }
}

impl<'a, P: Process> Exporter<'a, P> {
    pub fn new<'s>(algebra: &'a Symbolic<P>, summands: impl Iterator<Item = &'s Summand>) -> Result<Self> {
        let conditions = &algebra.conditions;
        let tests = |list: Vec<Why>| {
            list.into_iter().filter(|&it| conditions.test(it).is_some()).map(|it| it.0).collect()
        };
        let children =
            |id| tests(conditions.test(Why(id)).map_or_else(Vec::new, |test| vec![test.no, test.yes]));
        let (described, numbers) =
            renumber(tests(summands.map(|it| it.found.why).collect()), children, |id, numbers| {
                Ok(conditions.test(Why(id)).map(|test| Test {
                    element: conditions.elements.get(test.element).clone(),
                    at_least: test.at_least as usize,
                    no: guard(test.no, numbers),
                    yes: guard(test.yes, numbers),
                }))
            })?;
        Ok(Exporter { algebra, numbers, guards: Guards(described.into_iter().flatten().collect()) })
    }

    /// `target` is called for a step only.
    pub fn part(
        &self,
        Summand { predicate, before, found }: Summand,
        target: impl FnOnce() -> usize,
    ) -> Result<Part<P>> {
        let algebra = self.algebra;
        let (before, after) = match algebra.is_counted {
            true => (algebra.counted_store(found.after.0, -1)?, algebra.counted_store(found.after.0, 1)?),
            false => (algebra.store(before)?.clone(), algebra.store(found.after)?.clone()),
        };
        let effect = match predicate {
            Some(index) => Effect::Holds(P::predicates()[index]),
            None => Effect::Step { action: algebra.label(found.action).clone(), after, target: target() },
        };
        Ok(Part { before, effect, guard: guard(found.why, &self.numbers) })
    }
}

impl<P: Process> Part<P> {
    pub fn target(&self) -> Option<usize> {
        if let Effect::Step { target, .. } = self.effect { Some(target) } else { None }
    }

    pub fn applies(&self, guards: &Guards<P>, store: &P::Store) -> bool {
        let Ok(bag) = bag_store::<P>() else { return self.before == *store };
        let mut guard = self.guard;
        while let Guard::Test(index) = guard {
            let test = &guards.0[index];
            guard = if (bag.view)(store).count(&test.element) >= test.at_least { test.yes } else { test.no };
        }
        guard == Guard::Always
    }

    /// The label of its step from a store that it applies to.
    pub fn label(&self, store: &P::Store) -> Option<Curried<P::Store, P::Label>> {
        let Effect::Step { action, after, .. } = &self.effect else { return None };
        let after = match bag_store::<P>() {
            Ok(bag) => {
                (bag.make)((bag.view)(store).checked_sub((bag.view)(&self.before))?.sum((bag.view)(after)))
            }
            Err(_) => after.clone(),
        };
        Some(Curried { before: store.clone(), action: action.clone(), after })
    }
}

/// Prints sums in the notation of BCCSP with `check` and `update`.
pub struct SumWriter<'a, P: Process> {
    guards: &'a Guards<P>,
    /// Which conditions are written once and referred to by name.
    named: Vec<bool>,
}

impl<'a, P: Process> SumWriter<'a, P> {
    pub fn new(guards: &'a Guards<P>) -> Self {
        let mut uses = vec![0; guards.0.len()];
        let branches = |test: &Test<P>| {
            [test.no, test.yes]
                .into_iter()
                .filter_map(|it| if let Guard::Test(at) = it { Some(at) } else { None })
        };
        guards.0.iter().flat_map(branches).for_each(|at| uses[at] += 1);
        SumWriter {
            guards,
            named: guards
                .0
                .iter()
                .zip(uses)
                .map(|(test, uses)| uses > 1 && branches(test).next().is_some())
                .collect(),
        }
    }

    pub fn sum(
        &self,
        out: &mut dyn Write,
        parts: &[Part<P>],
        target: &dyn Fn(&mut dyn Write, usize) -> fmt::Result,
    ) -> fmt::Result {
        out.write_str(if parts.is_empty() { "0" } else { "" })?;
        for (index, part) in parts.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { " + " })?;
            let brackets = self.open(out, part)?;
            match &part.effect {
                Effect::Holds(predicate) => write!(out, "{predicate}")?,
                Effect::Step { action, target: next, .. } => {
                    let action = action_text::<P>(action, "-");
                    let is_infix = P::Language::INFO.symbols.iter().any(|it| action.contains(it));
                    if is_infix { write!(out, "({action}).") } else { write!(out, "{action}.") }?;
                    grow(|| target(out, *next))?;
                }
            }
            out.write_str(&")".repeat(brackets))?;
        }
        Ok(())
    }

    /// Writes the `update(…, check(…, ` of a summand, and returns how many brackets that opened.
    fn open(&self, out: &mut dyn Write, part: &Part<P>) -> Result<usize, fmt::Error> {
        let after = if let Effect::Step { after, .. } = &part.effect { Some(after) } else { None };
        let Ok(bag) = bag_store::<P>() else {
            if !P::Language::INFO.has_store {
                return Ok(0);
            }
            after.iter().try_for_each(|after| write!(out, "update({}, ", P::display_store(after)))?;
            write!(out, "check({}, ", P::display_store(&part.before))?;
            return Ok(1 + usize::from(after.is_some()));
        };
        let changes = [("-", Some(&part.before)), ("+", after)]
            .into_iter()
            .filter_map(|(sign, store)| Some((sign, store?)));
        let changes = changes.filter(|(_, store)| !Multiset::is_empty((bag.view)(store)));
        let change: String =
            changes.map(|(sign, store)| format!(" {sign} {}", P::display_store(store))).collect();
        if !change.is_empty() {
            write!(out, "update(d{change}, ")?;
        }
        if part.guard != Guard::Always {
            out.write_str("check(")?;
            self.guard(out, part.guard, false)?;
            out.write_str(", ")?;
        }
        Ok(usize::from(!change.is_empty()) + usize::from(part.guard != Guard::Always))
    }

    fn guard(&self, out: &mut dyn Write, guard: Guard, in_conjunction: bool) -> fmt::Result {
        match guard {
            Guard::Test(index) if self.named[index] => write!(out, "C{index}"),
            Guard::Test(index) => grow(|| self.test(out, index, in_conjunction)),
            constant => write!(out, "{}", constant == Guard::Always),
        }
    }

    fn test(&self, out: &mut dyn Write, index: usize, in_conjunction: bool) -> fmt::Result {
        let Test { element, at_least, no, yes } = &self.guards.0[index];
        let ways = [(">=", *yes), ("<", *no)].into_iter().filter(|(_, branch)| *branch != Guard::Never);
        let mut ways: Vec<_> = ways.collect();
        ways.sort_by_key(|(_, branch)| *branch != Guard::Always);
        let bracketed = in_conjunction && ways.len() > 1;
        out.write_str(if bracketed { "(" } else { "" })?;
        for (position, &(relation, branch)) in ways.iter().enumerate() {
            out.write_str(if position == 0 { "" } else { " || " })?;
            if position == 1 && ways[0].1 == Guard::Always {
                self.guard(out, branch, false)?;
                continue;
            }
            write!(out, "count({}) {relation} {at_least}", P::Language::element().show(element))?;
            if branch != Guard::Always {
                out.write_str(" && ")?;
                self.guard(out, branch, true)?;
            }
        }
        out.write_str(if bracketed { ")" } else { "" })
    }

    /// One `where` line for each named condition.
    pub fn definitions(&self, out: &mut dyn Write) -> fmt::Result {
        (0..self.named.len()).rev().filter(|&index| self.named[index]).try_for_each(|index| {
            write!(out, "\n  where C{index} = ")?;
            self.test(out, index, false)
        })
    }
}
