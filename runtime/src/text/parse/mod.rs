//! Program text to a typed tree.
//!
//! The parser is directed by types and follows every reading, so two types may share a symbol. To read a text of
//! some sort, it finds the operands that such a text can start with, and extends each by the rules that start with
//! a field, as far as precedence allows. A reading is kept only if what comes next can follow it in its place, and
//! no question is answered twice. That leaves one reading or a few at each point of an ordinary program, so the
//! time is linear.
//!
//! Where a text has several readings, the one of the lowest [`Cost`] counts. A tie is an error.

mod collection;
mod failure;
mod operand;
mod program;
mod reading;
mod sequence;
mod tree;

pub use failure::hint;
pub use reading::Cost;
pub use tree::{NodeForm, NodeId, Scope, Tree, Variable};

use super::grammar::{Grammar, SortId};
use super::lexer::Lexer;
use super::program::Definitions;
use super::rule::{Part, Rule};
use super::source::{Document, Offset, Span};
use crate::base::error::Error;
use crate::base::stack::{self, grow};
use failure::{Cause, Failure};
use reading::{CLOSED, Class, Item, Items, Partial, Partials, Progress};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

/// How deep brackets and operators may nest.
const MAX_DEPTH: u32 = if stack::IS_BOUNDED { stack::MAX_DEPTH } else { 500_000 };
/// The readings that are followed for each byte, and for any text.
const WORK_PER_BYTE: usize = 64;
const WORK: usize = 1 << 20;

/// What a text is parsed for.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// A term or a value on its own.
    Plain,
    /// A part of a program.
    Program,
    /// To learn if the body of a definition could be of a sort. The definitions in it are taken to fit.
    Trial,
    /// `_` stands for any part, and `..` for more elements.
    Pattern,
}

/// What ends the field that is being read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Closer {
    End,
    Token(&'static str),
    /// A comma or this token.
    List(&'static str),
    /// The next field of the same notation.
    Operand,
    Any,
}

/// A question to the parser, less its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    sort: SortId,
    /// The lowest level of an operator that it takes.
    floor: u32,
    /// Operators below this level may follow it, as the closer may.
    yields: u32,
    closer: Closer,
    scope: Scope,
}

impl Goal {
    fn enclosed(sort: SortId, closer: Closer, scope: Scope) -> Goal {
        Goal { sort, floor: 0, yields: 0, closer, scope }
    }
}

/// The reading of a whole text.
pub struct Reading {
    pub node: NodeId,
    pub cost: Cost,
}

pub struct Parser<'a> {
    definitions: &'a Definitions,
    grammar: &'a Grammar,
    document: &'a Document,
    lexer: Lexer<'a>,
    span: Span,
    /// The sort of the whole span.
    root: SortId,
    mode: Mode,
    tree: &'a mut Tree,
    /// Precedence does not count between operators of different types. That is the second attempt.
    is_lenient: bool,
    /// Where in `answers` those to each question are. The ones that needed no other question are left out.
    memo: FxHashMap<(Offset, Goal), Range<u32>>,
    answers: Vec<Item>,
    /// A child, and the link to the one before it.
    links: Vec<(NodeId, Option<u32>)>,
    failure: Failure,
    depth: u32,
    questions: usize,
    /// How many more readings may be followed. At zero the parser gives up.
    fuel: usize,
}

impl<'a> Parser<'a> {
    pub fn new(
        definitions: &'a Definitions,
        document: &'a Document,
        span: Span,
        mode: Mode,
        tree: &'a mut Tree,
    ) -> Self {
        let grammar = &definitions.grammar;
        let (memo, answers, links, failure) = Default::default();
        Parser {
            definitions,
            grammar,
            document,
            lexer: Lexer::new(document.text(), span.end, grammar),
            span,
            root: SortId::ANY,
            mode,
            tree,
            is_lenient: false,
            memo,
            answers,
            links,
            failure,
            depth: 0,
            questions: 0,
            fuel: WORK + WORK_PER_BYTE * (span.end - span.start) as usize,
        }
    }

    /// Reads all of the span. If it cannot, [`error`](Self::error) says why.
    pub fn read(&mut self, sort: SortId, scope: Scope) -> Option<Reading> {
        let (start, goal) = (self.lexer.skip(self.span.start), Goal::enclosed(sort, Closer::End, scope));
        self.root = sort;
        let mut items = self.parse(start, goal);
        if items.is_empty() && self.fuel > 0 {
            let strict = std::mem::take(&mut self.failure);
            (self.is_lenient, self.memo) = (true, FxHashMap::default());
            items = self.parse(start, goal);
            if self.fuel == 0 || self.failure.reach <= strict.reach {
                self.failure = strict;
            }
        }
        let better = |mut best: Item, item: Item| {
            if best.progress.loses_to(&item.progress, start, || self.tree.is_same(best.node, item.node)) {
                item
            } else {
                best
            }
        };
        let best = items.into_iter().reduce(better).filter(|_| self.fuel > 0)?;
        if let Some(offset) = best.progress.tie.filter(|_| self.mode != Mode::Trial) {
            self.give_up(offset, "the text from here can be read in two ways; add parentheses".into());
            return None;
        }
        Some(Reading { node: best.node, cost: best.progress.cost })
    }

    /// How far the best attempt came.
    pub fn reach(&self) -> Offset {
        self.failure.reach
    }

    pub fn error(&self) -> Error {
        self.describe(&self.failure)
    }

    fn give_up(&mut self, offset: Offset, message: String) {
        if self.fuel > 0 {
            (self.fuel, self.failure) = (0, Failure::default());
            self.fail(self.span.end, Cause::Stated { offset, message });
        }
    }

    fn check_depth(&mut self, depth: u32, offset: Offset) {
        if depth > MAX_DEPTH {
            self.give_up(offset, format!("the text nests deeper than the limit of {MAX_DEPTH}"));
        }
    }

    /// The readings of a goal from `start`, after which the text can go on.
    fn parse(&mut self, start: Offset, goal: Goal) -> Items {
        self.questions += 1;
        if let Some(known) = self.memo.get(&(start, goal)) {
            return self.answers[known.start as usize..known.end as usize].into();
        }
        let (questions, mut agenda) = (self.questions, Items::new());
        self.depth += 1;
        self.check_depth(self.depth, start);
        let found = grow(|| {
            for &sort in &self.grammar[goal.sort].corners {
                self.operands(start, Goal { sort, ..goal }, &mut agenda);
            }
            self.extend(start, goal, agenda)
        });
        self.depth -= 1;
        if self.questions > questions {
            let first = self.answers.len() as u32;
            self.answers.extend_from_slice(&found);
            self.memo.insert((start, goal), first..self.answers.len() as u32);
        }
        found
    }

    /// Goes on from each item by the rules that start with a field, and returns those that meet the goal.
    fn extend(&mut self, start: Offset, goal: Goal, mut agenda: Items) -> Items {
        let (grammar, mut found, mut is_met) = (self.grammar, Items::new(), false);
        while let Some(item) = self.next_item(start, &mut agenda) {
            if item.sort == goal.sort && (item.class != Class::Arithmetic || goal.floor == 0) {
                is_met = true;
                found.extend(self.may_end(&item, goal).then_some(item));
            }
            for rule in grammar[item.sort].continuations.iter().map(|&rule| &grammar.rules[rule]) {
                if grammar[goal.sort].corners.contains(&rule.sort) && self.takes(rule, &item, goal) {
                    self.continue_with(rule, item, goal, &mut agenda);
                }
            }
        }
        if !is_met {
            self.note_no_operand(start, goal);
        }
        found
    }

    /// Takes out an item that nothing on the agenda can still lead to, merged with its rivals.
    fn next_item(&mut self, start: Offset, agenda: &mut Items) -> Option<Item> {
        if self.fuel <= agenda.len() {
            self.give_up(start, "the text from here has too many readings; add parentheses".into());
            return None;
        }
        self.fuel -= agenda.len();
        let key = |it: &Item| (it.progress.end, self.grammar[it.sort].rank, it.sort, it.progress.floor);
        let mut best = agenda.swap_remove((0..agenda.len()).min_by_key(|&at| key(&agenda[at]))?);
        while let Some(at) = agenda.iter().position(|it| key(it) == key(&best)) {
            let rival = agenda.swap_remove(at);
            if best.progress.loses_to(&rival.progress, start, || self.tree.is_same(best.node, rival.node)) {
                best = rival;
            }
        }
        Some(best)
    }

    /// Whether precedence lets the item be the first field of the rule.
    fn takes(&self, rule: &Rule, item: &Item, goal: Goal) -> bool {
        if rule.notation.is_invisible() {
            return item.class != Class::Group;
        }
        let is_free = self.is_lenient && rule.sort != item.sort;
        let floor = if is_free || self.is_lenient && rule.sort != goal.sort { 0 } else { goal.floor };
        let fits = |level| level >= floor && (is_free || level < item.progress.floor);
        (is_free || item.class != Class::Arithmetic) && rule.notation.level().is_none_or(fits)
    }

    fn continue_with(&mut self, rule: &Rule, item: Item, goal: Goal, agenda: &mut Items) {
        let (start, is_invisible) = (item.progress.end, rule.notation.is_invisible());
        if let Some(&Part::Token { text, .. }) = rule.parts.get(1)
            && self.token(start, rule, rule.parts[1]).is_none()
        {
            // The operators of its own sort are expected by `may_end`.
            if rule.sort != item.sort && !self.is_reserved(&item, rule) {
                self.expect(start, Closer::Token(text));
            }
            return;
        }
        let first = self.with_field(Partial::at(start, Cost::NONE), &item, Some(rule));
        let offset = if is_invisible { self.tree[item.node].offset } else { start };
        let class = if is_invisible && item.class == Class::Arithmetic { item.class } else { Class::Plain };
        for partial in self.parts(rule, 1, first, goal) {
            agenda.push(Item {
                class,
                ..self.finish(partial, NodeForm::Variant(rule.variant), rule.sort, offset)
            });
        }
    }

    /// Whether what comes after the item can follow it, given its place.
    fn may_end(&mut self, item: &Item, goal: Goal) -> bool {
        let (grammar, end) = (self.grammar, item.progress.end);
        let rest = self.lexer.rest(end);
        let followers = || grammar[goal.sort].followers.iter().map(|&rule| &grammar.rules[rule]);
        let is_next = |rule: &Rule, at: usize| self.token(end, rule, rule.parts[at]).is_some();
        let is_constructor = |word| {
            grammar.sorts().any(|sort| grammar.named(sort, word).iter().any(|it| it.notations.is_empty()))
        };
        // An operator does not start an operand, unless its text is also that of one.
        let is_operand_next = || {
            !rest.is_empty()
                && (rest.starts_with(|next: char| next.is_ascii_digit() || "-([{\"'".contains(next))
                    || !followers().any(|rule| is_next(rule, 1))
                    || grammar.rules.iter().any(|rule| is_next(rule, 0))
                    || self.lexer.name(end).is_some_and(is_constructor))
        };
        let is_applicable = |rule: &&Rule| {
            if matches!(rule.parts[1], Part::Token { .. }) { is_next(rule, 1) } else { is_operand_next() }
        };
        let is_closed = match goal.closer {
            Closer::End => rest.is_empty(),
            Closer::Token(text) => rest.starts_with(text),
            Closer::List(text) => rest.starts_with(text) || rest.starts_with(','),
            Closer::Operand => is_operand_next(),
            Closer::Any => true,
        };
        if is_closed {
            return true;
        }
        let next: SmallVec<[_; 2]> = followers().filter(|_| goal.yields > 0).filter(is_applicable).collect();
        let operators = grammar
            .rules
            .iter()
            .filter(|it| it.sort != SortId::INTEGER && it.first_field().is_some() && it.parts.len() > 1);
        let is_shared = !next.is_empty() && operators.filter(is_applicable).nth(1).is_some();
        let may_end = next.iter().any(|rule| {
            let is_free =
                self.is_lenient && (rule.sort != goal.sort || rule.first_field() != Some(goal.sort));
            // Where rules share a symbol, one that cannot go on would keep a reading of all the text before it alive.
            (is_free || rule.notation.level().unwrap_or(0) < goal.yields.min(item.progress.floor))
                && (!is_shared || !self.parts(rule, 1, Partial::at(end, Cost::NONE), goal).is_empty())
        });
        if !may_end {
            self.expect(end, goal.closer);
        }
        may_end
    }
}
