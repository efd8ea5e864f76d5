//! Runs two left-corner parsers in step, on any tokens that both take, until they accept by different ways.

use super::grammar::{CLOSED, FIELD, Grammar, Kind, Symbol, spaced};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// How many moves are made, of one parser or of a pair, before the search gives up.
const MAX_WORK: usize = 60_000;
/// The token after the text.
const END: Token = Token(0);

pub struct Ambiguity {
    pub text: String,
    pub readings: [Reading; 2],
}

pub struct Reading {
    /// With constructors by their names.
    pub tree: String,
    pub productions: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Token(usize);

/// A field that is being read, and the lowest level of an operator that it takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal(Kind, u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Token(Token),
    Field(Goal),
    /// A production is complete, on the way to a goal.
    Reduce(usize, Goal),
}

/// The state of a parser: what it still has to do. Equal stacks have one number, and 0 is the empty one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Stack(usize);

struct Cell {
    top: Entry,
    rest: Stack,
    /// The number of productions that are open, and of all entries.
    depth: usize,
    length: usize,
}

/// The taking of a token, after some productions have been completed.
struct Move {
    token: Token,
    target: Stack,
    completed: Vec<usize>,
}

/// A complete operand.
#[derive(Clone, Copy)]
struct Operand {
    kind: Kind,
    floor: u32,
    is_group: bool,
    /// How many invisible constructors are around it.
    wrappers: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    stacks: [Stack; 2],
    have_differed: bool,
}

/// A pair, and the pair and the moves that it came from.
struct Visit {
    pair: Pair,
    origin: Option<(usize, [usize; 2])>,
}

struct Search<'a> {
    grammar: &'a Grammar<'a>,
    tokens: Vec<Rc<str>>,
    /// By production.
    entries: Vec<Vec<Entry>>,
    /// By kind: the kinds that its text can start with, the productions of those that start with a token, and the
    /// productions that start with a field of it.
    corners: Vec<Vec<Kind>>,
    heads: Vec<Rc<[usize]>>,
    continuations: Vec<Rc<[usize]>>,
    cells: Vec<Cell>,
    numbers: FxHashMap<(Entry, Stack), Stack>,
    /// Sorted by token.
    moves: FxHashMap<Stack, Rc<[Move]>>,
    work: usize,
}

pub fn two_readings(grammar: &Grammar, roots: impl Iterator<Item = Kind>) -> Option<Ambiguity> {
    let mut search = Search::new(grammar);
    let end = search.push(Entry::Token(END), Stack(0));
    let starts = roots.map(|root| search.push(Entry::Field(Goal(root, 0)), end));
    let mut visits: Vec<_> = starts
        .map(|it| Visit { pair: Pair { stacks: [it; 2], have_differed: false }, origin: None })
        .collect();
    // One queue for the pairs that still agree and one for the others, so that neither starves.
    let mut queues = [(0..visits.len()).map(|at| Reverse(((0, 0), at))).collect(), BinaryHeap::new()];
    let (mut seen, mut spent) = (FxHashSet::default(), [0; 2]);
    loop {
        // Once the two have come together again, they have only to finish.
        let is_sure = queues[1].peek().is_some_and(|Reverse(((depth, _), _))| *depth == 0);
        let side =
            usize::from(is_sure || queues[0].is_empty() || !queues[1].is_empty() && spent[1] <= 2 * spent[0]);
        let Reverse((_, at)) =
            queues[side].pop().filter(|_| search.work < MAX_WORK * (1 + usize::from(is_sure)))?;
        let (Pair { stacks, have_differed }, before) = (visits[at].pair, search.work);
        let [lefts, rights] = stacks.map(|stack| search.moves_of(stack));
        for (left, own) in lefts.iter().enumerate() {
            let first = if have_differed { rights.partition_point(|it| it.token < own.token) } else { left };
            for (right, other) in
                rights.iter().enumerate().skip(first).take_while(|(_, it)| it.token == own.token)
            {
                search.work += 1;
                let pair = Pair {
                    stacks: [own.target, other.target],
                    have_differed: have_differed || left != right,
                };
                if own.token != END && !seen.insert(pair) {
                    continue;
                }
                visits.push(Visit { pair, origin: Some((at, [left, right])) });
                if own.token != END {
                    queues[usize::from(pair.have_differed)]
                        .push(Reverse((search.rank(pair), visits.len() - 1)));
                } else if let Some(found) = pair.have_differed.then(|| search.replay(&visits)).flatten() {
                    return Some(found);
                }
            }
        }
        spent[side] += search.work - before;
    }
}

impl<'a> Search<'a> {
    fn new(grammar: &'a Grammar<'a>) -> Self {
        let (productions, mut tokens) = (&grammar.productions, vec![Rc::from("")]);
        let mut entry = |symbol: &Symbol| match symbol {
            Symbol::Field(kind, floor) => Entry::Field(Goal(*kind, *floor)),
            Symbol::Token(text) => {
                Entry::Token(Token(tokens.iter().position(|it| it == text).unwrap_or_else(|| {
                    tokens.push(text.clone());
                    tokens.len() - 1
                })))
            }
        };
        let entries: Vec<Vec<_>> =
            productions.iter().map(|it| it.symbols.iter().map(&mut entry).collect()).collect();
        let first_field =
            |at: usize| if let Entry::Field(Goal(kind, _)) = entries[at][0] { Some(kind) } else { None };
        let (kinds, all) = (|| (0..grammar.kind_count()).map(Kind), || 0..productions.len());
        let corners_of = |kind: Kind| {
            let mut found = vec![kind];
            while let Some(more) = all()
                .filter(|&at| found.contains(&productions[at].kind))
                .filter_map(first_field)
                .find(|it| !found.contains(it))
            {
                found.push(more);
            }
            found
        };
        let corners: Vec<_> = kinds().map(corners_of).collect();
        let heads_of = |corners: &Vec<Kind>| {
            all().filter(|&at| first_field(at).is_none() && corners.contains(&productions[at].kind)).collect()
        };
        let heads = corners.iter().map(heads_of).collect();
        let continuations =
            kinds().map(|kind| all().filter(|&at| first_field(at) == Some(kind)).collect()).collect();
        let (cells, numbers, moves) = Default::default();
        Search { grammar, tokens, entries, corners, heads, continuations, cells, numbers, moves, work: 0 }
    }

    fn cell(&self, stack: Stack) -> Option<&Cell> {
        self.cells.get(stack.0.checked_sub(1)?)
    }

    fn push(&mut self, top: Entry, rest: Stack) -> Stack {
        let (depth, length) = self.cell(rest).map_or((0, 0), |it| (it.depth, it.length));
        *self.numbers.entry((top, rest)).or_insert_with(|| {
            self.cells.push(Cell {
                top,
                rest,
                depth: depth + usize::from(matches!(top, Entry::Reduce(..))),
                length: length + 1,
            });
            Stack(self.cells.len())
        })
    }

    /// The stack that has the rest of a production to read, after its first symbol.
    fn open(&mut self, production: usize, goal: Goal, rest: Stack) -> Stack {
        let mut stack = self.push(Entry::Reduce(production, goal), rest);
        for at in (1..self.entries[production].len()).rev() {
            stack = self.push(self.entries[production][at], stack);
        }
        stack
    }

    /// Lower is tried first.
    fn rank(&self, Pair { stacks: [left, right], have_differed }: Pair) -> (usize, usize) {
        let [(depth, length), (its_depth, its_length)] =
            [left, right].map(|it| self.cell(it).map_or((0, 0), |it| (it.depth, it.length)));
        let length = length + its_length;
        (if have_differed && left == right { 0 } else { depth + its_depth + length }, length)
    }

    fn moves_of(&mut self, stack: Stack) -> Rc<[Move]> {
        if let Some(known) = self.moves.get(&stack) {
            return known.clone();
        }
        let mut moves = Vec::new();
        self.advance(stack, CLOSED, &mut Vec::new(), &mut moves);
        moves.sort_by_key(|it| it.token);
        self.work += moves.len();
        self.moves.entry(stack).or_insert(moves.into()).clone()
    }

    /// Adds the moves of a stack. `floor` is that of the field which has just ended, if one has.
    fn advance(&mut self, stack: Stack, floor: u32, completed: &mut Vec<usize>, moves: &mut Vec<Move>) {
        let Some(&Cell { top, rest, .. }) = self.cell(stack) else { return };
        match top {
            Entry::Token(token) => moves.push(Move { token, target: rest, completed: completed.clone() }),
            Entry::Field(goal) => {
                for &production in &*self.heads[goal.0.0].clone() {
                    let Entry::Token(token) = self.entries[production][0] else { continue };
                    moves.push(Move {
                        token,
                        target: self.open(production, goal, rest),
                        completed: completed.clone(),
                    });
                }
            }
            Entry::Reduce(number, goal) => {
                let production = &self.grammar.productions[number];
                let operand = Operand {
                    kind: production.kind,
                    floor: floor.min(production.floor()),
                    is_group: production.is_group,
                    wrappers: 0,
                };
                completed.push(number);
                self.go_on(operand, goal, rest, completed, moves);
                completed.pop();
            }
        }
    }

    /// Adds the moves after an operand, which either is the goal or starts a longer text.
    fn go_on(
        &mut self,
        operand: Operand,
        goal: Goal,
        rest: Stack,
        completed: &mut Vec<usize>,
        moves: &mut Vec<Move>,
    ) {
        self.work += 1;
        if self.work > 2 * MAX_WORK {
            return;
        }
        if operand.kind == goal.0 {
            self.advance(rest, operand.floor, completed, moves);
        }
        for &number in &*self.continuations[operand.kind.0].clone() {
            let production = &self.grammar.productions[number];
            if !self.corners[goal.0.0].contains(&production.kind) {
                continue;
            }
            if production.symbols.len() > 1 {
                if production.level.is_none_or(|level| goal.1 <= level && level < operand.floor) {
                    let stack = self.open(number, goal, rest);
                    self.advance(stack, CLOSED, completed, moves);
                }
            } else if !operand.is_group && operand.wrappers < self.corners[goal.0.0].len() {
                completed.push(number);
                self.go_on(
                    Operand { kind: production.kind, wrappers: operand.wrappers + 1, ..operand },
                    goal,
                    rest,
                    completed,
                    moves,
                );
                completed.pop();
            }
        }
    }

    /// The text and the readings that led to the last visit, unless they come to the same value.
    fn replay(&self, visits: &[Visit]) -> Option<Ambiguity> {
        let mut path: Vec<_> =
            std::iter::successors(visits.last()?.origin, |&(from, _)| visits[from].origin).collect();
        path.reverse();
        let taken = |side: usize| {
            path.iter().map(move |&(from, moves)| &self.moves[&visits[from].pair.stacks[side]][moves[side]])
        };
        let reading = |side: usize| {
            let productions: Vec<_> = taken(side).flat_map(|it| &it.completed).copied().collect();
            let mut trees: Vec<String> = Vec::new();
            for production in productions.iter().map(|&it| &self.grammar.productions[it]) {
                let fields = trees.split_off(trees.len() - production.fields().count());
                trees.push(
                    fields.iter().fold(production.tree.clone(), |tree, field| tree.replacen(FIELD, field, 1)),
                );
            }
            Reading { tree: trees.concat(), productions }
        };
        let (text, readings) = (
            spaced(taken(0).filter(|it| it.token != END).map(|it| &*self.tokens[it.token.0])),
            [0, 1].map(reading),
        );
        (readings[0].tree != readings[1].tree).then_some(Ambiguity { text, readings })
    }
}
