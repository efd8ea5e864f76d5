//! The game of a formula on a state space, as far as it has been built. `Even` is the player who proves.

use super::matcher::{Matcher, entry};
use crate::base::counts::Counts;
use crate::base::error::Result;
use crate::base::stack::descend;
use crate::explore::walker::{Hop, Walker};
use crate::graph::game::{Game, Player};
use crate::process::Process;
use crate::rules::Trace;
use crate::rules::step::{Curried, Step};
use crate::text::property::{Atom, Claim, FALSE, Modality, Property, Start, TRUE};
use crate::verify::view::View;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// How many more states are stepped in search of an action that a pattern matches.
const SEARCHED_FOR_PATTERNS: usize = 10_000;
/// What a position and a move take, with their share in solving the game.
const POSITION_BYTES: usize = 64;
const MOVE_BYTES: usize = 12;
/// A row of positions is a plain list while it has at least one entry for so many states.
const DENSE: usize = 16;

/// A state and a node of the formula. The first two are `TRUE` and `FALSE`, in any state.
#[derive(Clone, Copy)]
pub struct Position {
    pub state: u32,
    pub node: u32,
}

/// The positions of one node, by state.
#[derive(Clone, Default)]
struct Row {
    dense: Vec<Option<u32>>,
    sparse: FxHashMap<u32, u32>,
    count: usize,
}

impl Row {
    #[inline]
    fn get(&self, state: u32) -> Option<u32> {
        self.dense.get(state as usize).copied().flatten().or_else(|| self.sparse.get(&state).copied())
    }

    fn set(&mut self, state: u32, position: u32) {
        self.count += 1;
        match (state as usize) < self.count * DENSE {
            true => *entry(&mut self.dense, state, None) = Some(position),
            false => _ = self.sparse.insert(state, position),
        }
    }
}

pub struct Product<'a, P: Process> {
    walker: Walker<P>,
    pub property: &'a Property<P>,
    matcher: Matcher<'a, P>,
    /// By state, where its steps are in `hops`.
    stepped: Vec<Option<Range<u32>>>,
    hops: Vec<Hop>,
    deadlocks: usize,
    rows: Vec<Row>,
    pub positions: Vec<Position>,
    /// The positions that have been expanded come first, and only they have moves.
    pub game: Game,
}

impl<'a, P: Process> Product<'a, P> {
    pub fn new(walker: Walker<P>, property: &'a Property<P>, view: &'a View<'a, P::Label>) -> Self {
        let (stepped, hops, positions, game) = Default::default();
        let (matcher, rows) = (Matcher::new(property, view), vec![Row::default(); property.nodes.len()]);
        let mut product =
            Product { walker, property, matcher, stepped, hops, deadlocks: 0, rows, positions, game };
        for node in [TRUE, FALSE] {
            product.add(Position { state: 0, node });
            product.game.moves.push([]);
        }
        product
    }

    pub fn start(&mut self, term: &P, store: &P::Store) -> Result<u32> {
        let state = self.walker.add(term, store)?;
        self.position(state, self.property.root)
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn expanded(&self) -> usize {
        self.game.moves.keys()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded() == self.len()
    }

    pub fn counts(&self) -> Counts {
        Counts { states: self.walker.len(), transitions: self.hops.len(), deadlocks: self.deadlocks }
    }

    fn add(&mut self, position: Position) -> u32 {
        let node = &self.property.nodes[position.node as usize];
        self.game.owners.push(node.owner);
        self.game.priorities.push(node.priority);
        self.positions.push(position);
        self.positions.len() as u32 - 1
    }

    /// A new position brings those of its parts with it, so that positions are in the order of the steps to them.
    fn position(&mut self, state: u32, node: u32) -> Result<u32> {
        if let Some(known) = (node <= FALSE).then_some(node).or_else(|| self.rows[node as usize].get(state)) {
            return Ok(known);
        }
        let nodes = &self.property.nodes;
        let (owner, claim) = (nodes[node as usize].owner, &nodes[node as usize].claim);
        let (win, mut settled) = (if owner == Player::Even { TRUE } else { FALSE }, None);
        if let Claim::Atom(atom) = claim {
            settled = Some(if self.holds(*atom, state)? { win } else { TRUE + FALSE - win });
        }
        let parts = if let Claim::Choice(parts) = claim { &parts[..] } else { &[] };
        for &part in parts
            .iter()
            .filter(|&&part| part <= FALSE || matches!(nodes[part as usize].claim, Claim::Atom(_)))
        {
            settled = settled.or((self.position(state, part)? == win).then_some(win));
        }
        let position = settled.unwrap_or_else(|| self.add(Position { state, node }));
        self.rows[node as usize].set(state, position);
        for &part in parts.iter().filter(|_| settled.is_none()) {
            descend(|| self.position(state, part))?;
        }
        Ok(position)
    }

    fn holds(&mut self, Atom { start, predicate }: Atom, state: u32) -> Result<bool> {
        match (self.store_at(start, state)?, predicate) {
            (Some(store), Some(predicate)) => self.walker.holds(state, store, predicate),
            (store, _) => Ok(store.is_some()),
        }
    }

    /// The store that a step or a predicate is tried in, if the state is fit for it.
    fn store_at(&mut self, start: Start, state: u32) -> Result<Option<u32>> {
        let (space, own) = (&self.walker.space, self.walker.store(state));
        Ok(match start {
            Start::Here => Some(own),
            Start::Matching(pattern) => self.matcher.has_store(space, pattern, own).then_some(own),
            Start::Given(store) => Some(space.store_id(&self.property.given[store])),
            Start::Known(pattern) => {
                let mut all = [own].into_iter().chain((0..).zip(space.stores()).map(|(store, _)| store));
                let found = all.find(|&store| self.matcher.has_store(space, pattern, store));
                Some(found.ok_or_else(|| self.property.unknown_store(pattern))?)
            }
        })
    }

    fn steps(&mut self, state: u32) -> Result<Range<u32>> {
        if let Some(known) = entry(&mut self.stepped, state, None) {
            return Ok(known.clone());
        }
        let (start, store) = (self.hops.len(), self.walker.store(state));
        self.hops.extend(self.walker.steps(state, store)?);
        self.hops[start..].iter().for_each(|hop| self.matcher.meet(&self.walker.space, hop.action));
        self.walker.space.meter.hold(size_of_val(&self.hops[start..]) + size_of::<Option<Range<u32>>>());
        let is_stuck = (0..P::predicates().len()).try_fold(start == self.hops.len(), |none, it| {
            Result::Ok(none && !self.walker.holds(state, store, it)?)
        })?;
        self.deadlocks += usize::from(is_stuck);
        Ok(self.stepped[state as usize].insert(start as u32..self.hops.len() as u32).clone())
    }

    /// Gives `visit` each step of the state that the modality takes, with the store before it and the position after.
    fn follow(
        &mut self,
        state: u32,
        step: Modality,
        then: u32,
        mut visit: impl FnMut(u32, Hop, u32),
    ) -> Result<()> {
        let Some(store) = self.store_at(step.start, state)? else { return Ok(()) };
        let source =
            if store == self.walker.store(state) { state } else { self.walker.moved(state, store)? };
        for at in self.steps(source)? {
            let hop = self.hops[at as usize];
            if self.matcher.has_action(step.actions, hop.action, hop.after == store)
                && step
                    .after
                    .is_none_or(|pattern| self.matcher.has_store(&self.walker.space, pattern, hop.after))
            {
                visit(store, hop, self.position(hop.target, then)?);
            }
        }
        Ok(())
    }

    /// Finds the moves of the next position.
    pub fn expand(&mut self) -> Result<()> {
        let (Position { state, node }, mut moves) =
            (self.positions[self.expanded()], smallvec::SmallVec::<[u32; 16]>::new());
        match &self.property.nodes[node as usize].claim {
            Claim::Choice(parts) => {
                parts.iter().try_for_each(|&it| self.position(state, it).map(|it| moves.push(it)))?
            }
            Claim::Step(step, then) => self.follow(state, *step, *then, |_, _, next| moves.push(next))?,
            Claim::Atom(_) => {}
        }
        moves.dedup();
        self.walker.space.meter.hold(POSITION_BYTES + MOVE_BYTES * moves.len());
        self.game.moves.push(moves);
        if self.expanded().is_multiple_of(256) { self.walker.space.meter.check(0) } else { Ok(()) }
    }

    /// Who wins from the root whatever is still to be explored, and from which positions that is so.
    pub fn solve(&self, root: u32) -> Option<(Player, Vec<bool>)> {
        let unexplored = self.expanded() as u32..self.len() as u32;
        [Player::Even, Player::Odd].into_iter().find_map(|favoured| {
            let winners = self.game.solve(favoured, unexplored.clone().collect());
            let winner = winners[root as usize];
            (winner != favoured || self.is_complete())
                .then(|| (winner, winners.iter().map(|&it| it == winner).collect()))
        })
    }

    /// The steps along a way through the game that starts in this state.
    pub fn trace(&mut self, start: u32, way: &[u32]) -> Result<(Trace<P>, u32)> {
        let store = |product: &Self, store| product.walker.space.store_by_number(store).clone();
        let modulo_laws = self.walker.space.modulo_laws;
        let (mut trace, mut end) =
            (Trace::new(self.walker.term(start), store(self, self.walker.store(start)), modulo_laws), start);
        for pair in way.windows(2) {
            let (Position { state, node }, mut taken) = (self.positions[pair[0] as usize], None);
            if let Claim::Step(step, then) = self.property.nodes[node as usize].claim {
                self.follow(state, step, then, |store, hop, next| {
                    taken = taken.or((next == pair[1]).then_some((store, hop)))
                })?;
            }
            if let Some((before, Hop { action, after, target })) = taken {
                let action = self.walker.space.label(action).clone();
                let label = Curried { before: store(self, before), action, after: store(self, after) };
                trace.push(Step { label, target: self.walker.term(target) });
                end = target;
            }
        }
        Ok((trace, end))
    }

    /// The patterns that no step matches, and the names that no store has. The formula may have been decided before the step that does.
    pub fn warnings(&mut self) -> Vec<String> {
        let (mut state, mut fuel) = (0, SEARCHED_FOR_PATTERNS);
        while (state as usize) < self.walker.len() && fuel > 0 && self.matcher.is_matched.contains(&false) {
            fuel -= usize::from(entry(&mut self.stepped, state, None).is_none());
            if self.steps(state).is_err() {
                break;
            }
            state += 1;
        }
        let is_whole =
            (0..self.walker.len()).all(|state| self.stepped.get(state).is_some_and(Option::is_some));
        let scope = if is_whole { "" } else { " that was looked at" };
        let unmatched = self.matcher.is_matched.iter().enumerate().filter(|(_, is_matched)| !**is_matched);
        let unmatched = unmatched.map(|(pattern, _)| self.property.unmatched(pattern, scope));
        unmatched.chain(self.property.misspelt(self.walker.space.stores(), scope)).collect()
    }
}
