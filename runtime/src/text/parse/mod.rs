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
mod tree;

pub use failure::hint;
pub use tree::{NodeForm, NodeId, Scope, Tree, Variable};

use super::grammar::{Grammar, Part, Rule, SortId};
use super::lexer::{Lexer, is_word_letter};
use super::notation::ends_before;
use super::program::Definitions;
use super::source::{Document, Offset, Span};
use crate::base::error::Error;
use crate::base::stack::grow;
use failure::{Cause, Failure};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::ops::{Add, Range};
use tree::Node;

/// How deep brackets and operators may nest.
const MAX_DEPTH: u32 = 500_000;
/// The readings that are followed for each byte, and for any text.
const WORK_PER_BYTE: usize = 64;
const WORK: usize = 1 << 20;
/// The floor of a text that any operator may follow.
const CLOSED: u32 = u32::MAX;

/// How much speaks against a reading. No number of lesser costs outweighs a greater one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u64);

impl Cost {
    const NONE: Cost = Cost(0);
    /// The less likely of two forms, such as a constructor's name where it has a notation, or a trailing comma.
    const UNLIKELY: Cost = Cost(1);
    /// What is read only if nothing else can be: a word of the language as a name, or its operators as arithmetic.
    pub const FALLBACK: Cost = Cost(1 << 20);
    /// A definition or an index as a sort that it does not have. That is read only for the sake of the error.
    pub const MISFIT: Cost = Cost(1 << 40);

    fn when(self, applies: bool) -> Cost {
        if applies { self } else { Cost::NONE }
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        Cost(self.0.saturating_add(other.0))
    }
}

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

/// How far a reading has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The start of the next word.
    end: Offset,
    /// The lowest floor along its right edge. No operator of that level or above may follow.
    floor: u32,
    cost: Cost,
    /// Where a part of it starts that has another reading of the same cost.
    tie: Option<Offset>,
}

impl Progress {
    /// Keeps the better of two readings of the text from `start`, and says whether that is the other.
    fn loses_to(&mut self, other: &Progress, start: Offset, is_same: impl FnOnce() -> bool) -> bool {
        if other.cost == self.cost {
            self.tie = self.tie.or(other.tie).or_else(|| (!is_same()).then_some(start));
        }
        other.cost < self.cost
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Plain,
    /// A name without quotes.
    Word,
    /// Parentheses, a variable or a definition. These are offered as every sort, so no invisible constructor takes them.
    Group,
    /// Its operators bind less tightly than any of the language's.
    Arithmetic,
}

/// A reading of a whole operand.
#[derive(Clone, Copy)]
struct Item {
    sort: SortId,
    node: NodeId,
    class: Class,
    progress: Progress,
}

/// A reading of the start of a notation or a collection.
#[derive(Clone, Copy)]
struct Partial {
    /// The last of its children so far, in `Parser::links`.
    last: Option<u32>,
    progress: Progress,
}

impl Partial {
    fn at(end: Offset, cost: Cost) -> Partial {
        Partial { last: None, progress: Progress { end, floor: CLOSED, cost, tie: None } }
    }

    fn moved_to(self, end: Offset) -> Partial {
        Partial { progress: Progress { end, floor: CLOSED, ..self.progress }, ..self }
    }

    fn charged(self, cost: Cost) -> Partial {
        Partial { progress: Progress { cost: self.progress.cost + cost, ..self.progress }, ..self }
    }
}

type Partials = SmallVec<[Partial; 1]>;
type Items = SmallVec<[Item; 2]>;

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
            if self.fuel > 0 && self.failure.reach <= strict.reach {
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
            if item.sort == goal.sort {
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
        let floor = if self.is_lenient && rule.sort != goal.sort { 0 } else { goal.floor };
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

    /// Reads the parts of a rule from the one at `first`.
    fn parts(&mut self, rule: &Rule, first: usize, start: Partial, goal: Goal) -> Partials {
        let mut partials: Partials = smallvec![start];
        for (at, &part) in rule.parts.iter().enumerate().skip(first) {
            partials = match (part, rule.parts.get(at + 1)) {
                (Part::Token { text, .. }, _) => {
                    self.advance(partials, Closer::Token(text), |parser, end| parser.token(end, rule, part))
                }
                (Part::Spread(sort), Some(Part::Token { text, .. })) => {
                    self.spread(partials, sort, text, goal.scope)
                }
                (Part::Field(sort) | Part::Spread(sort), Some(next)) => {
                    let closer = if let Part::Token { text, .. } = next {
                        Closer::Token(text)
                    } else {
                        Closer::Operand
                    };
                    self.field(partials, Goal::enclosed(sort, closer, goal.scope), Some(rule))
                }
                (Part::Field(sort) | Part::Spread(sort), None) => {
                    self.last_field(partials, rule, Goal { sort, ..goal })
                }
            };
        }
        partials
    }

    fn last_field(&mut self, partials: Partials, rule: &Rule, goal: Goal) -> Partials {
        let (own, is_free) = (rule.notation.floor(), self.is_lenient && goal.sort != rule.sort);
        let inner = own.filter(|_| !is_free);
        let goal = Goal { floor: inner.unwrap_or(0), yields: inner.unwrap_or(CLOSED), ..goal };
        let mut partials = self.field(partials, goal, Some(rule));
        for Partial { progress, .. } in &mut partials {
            progress.floor = own.unwrap_or(CLOSED).min(if is_free { CLOSED } else { progress.floor });
        }
        partials
    }

    /// Where the next word starts, if this token of a rule is at `at`, and what it costs.
    fn token(&self, at: Offset, rule: &Rule, part: Part) -> Option<(Offset, Cost)> {
        let Part::Token { text, is_prefix } = part else { return None };
        let rest = self.lexer.rest(at).strip_prefix(text)?;
        let runs_on = if text.starts_with(is_word_letter) {
            rest.starts_with(|next| is_word_letter(next) && !(is_prefix && ends_before(text, next)))
        } else {
            rule.variant.syntax.continuations(text).any(|more| rest.starts_with(more))
        };
        let is_sign = text == "-" && rest.starts_with(|next: char| next.is_ascii_digit());
        (!runs_on).then(|| (self.lexer.after(at, text), Cost::UNLIKELY.when(is_sign)))
    }

    /// Moves each reading past what `step` finds, or notes that `expected` was.
    fn advance(
        &mut self,
        partials: Partials,
        expected: Closer,
        step: impl Fn(&Self, Offset) -> Option<(Offset, Cost)>,
    ) -> Partials {
        let mut moved = Partials::new();
        for partial in partials {
            match step(self, partial.progress.end) {
                Some((end, cost)) => moved.push(partial.moved_to(end).charged(cost)),
                None => self.expect(partial.progress.end, expected),
            }
        }
        moved
    }

    /// Moves past a symbol that belongs to no notation.
    fn symbol(&mut self, partials: Partials, text: &'static str) -> Partials {
        self.advance(partials, Closer::Token(text), |parser, end| {
            Some((parser.lexer.eat(end, text)?, Cost::NONE))
        })
    }

    /// Extends each reading by a field, of the notation `rule` if it is in one.
    fn field(&mut self, partials: Partials, goal: Goal, rule: Option<&Rule>) -> Partials {
        let (mut extended, start) = (Partials::new(), partials.first().map_or(0, |it| it.progress.end));
        for partial in partials {
            for item in self.parse(partial.progress.end, goal) {
                extended.push(self.with_field(partial, &item, rule));
            }
        }
        self.merged(extended, start)
    }

    /// Whether the item is a name without quotes that the language of the rule has a use for.
    fn is_reserved(&self, item: &Item, rule: &Rule) -> bool {
        let word = || self.lexer.name(self.tree[item.node].offset).unwrap_or_default();
        item.class == Class::Word
            && rule.variant.syntax.reserves(word(), self.lexer.rest(item.progress.end).starts_with('('))
    }

    fn with_field(&mut self, partial: Partial, item: &Item, rule: Option<&Rule>) -> Partial {
        let is_reserved = rule.is_some_and(|rule| self.is_reserved(item, rule));
        self.links.push((item.node, partial.last));
        let Progress { cost, tie, .. } = partial.progress;
        let progress = Progress { tie: tie.or(item.progress.tie), ..item.progress };
        Partial { last: Some(self.links.len() as u32 - 1), progress }
            .charged(cost + Cost::FALLBACK.when(is_reserved))
    }

    /// One reading for each way to go on. They all start at `start`.
    fn merged(&self, mut partials: Partials, start: Offset) -> Partials {
        partials.sort_by_key(|it| (it.progress.end, it.progress.floor));
        partials.dedup_by(|next, kept| {
            let is_rival =
                (next.progress.end, next.progress.floor) == (kept.progress.end, kept.progress.floor);
            let children = [kept.last, next.last].map(|last| self.children(last));
            let is_same = || {
                let [own, its] = children.map(Vec::from_iter);
                own.len() == its.len()
                    && own.into_iter().zip(its).all(|(own, its)| self.tree.is_same(own, its))
            };
            if is_rival && kept.progress.loses_to(&next.progress, start, is_same) {
                *kept = *next;
            }
            is_rival
        });
        partials
    }

    /// The children of a reading, the last first.
    fn children(&self, last: Option<u32>) -> impl Iterator<Item = NodeId> {
        std::iter::successors(last, |&link| self.links[link as usize].1)
            .map(|link| self.links[link as usize].0)
    }

    /// Makes a node over the children of a reading.
    fn finish(&mut self, partial: Partial, form: NodeForm, sort: SortId, offset: Offset) -> Item {
        let mut children: SmallVec<[_; 2]> = self.children(partial.last).collect();
        children.reverse();
        let height = 1 + children.iter().map(|&child| self.tree[child].height).max().unwrap_or(0);
        self.check_depth(height, offset);
        let node = self.tree.add(Node { form, sort, offset, height, children });
        Item { sort, node, class: Class::Plain, progress: partial.progress }
    }

    /// Whether what comes after the item can follow it, given its place.
    fn may_end(&mut self, item: &Item, goal: Goal) -> bool {
        let (grammar, end) = (self.grammar, item.progress.end);
        let rest = self.lexer.rest(end);
        let followers = || grammar[goal.sort].followers.iter().map(|&rule| &grammar.rules[rule]);
        let is_next = |rule: &Rule, at: usize| self.token(end, rule, rule.parts[at]).is_some();
        let is_operand_next = || {
            !rest.is_empty()
                && (rest.starts_with(['-', '(', '[', '{', '"', '\''])
                    || !followers().any(|rule| is_next(rule, 1))
                    || grammar.rules.iter().any(|rule| is_next(rule, 0)))
        };
        let may_follow = |rule: &Rule| {
            let is_free =
                self.is_lenient && (rule.sort != goal.sort || rule.first_field() != Some(goal.sort));
            (is_free || rule.notation.level().unwrap_or(0) < goal.yields.min(item.progress.floor))
                && if matches!(rule.parts[1], Part::Token { .. }) {
                    is_next(rule, 1)
                } else {
                    is_operand_next()
                }
        };
        let is_closed = match goal.closer {
            Closer::End => rest.is_empty(),
            Closer::Token(text) => rest.starts_with(text),
            Closer::List(text) => rest.starts_with(text) || rest.starts_with(','),
            Closer::Operand => is_operand_next(),
            Closer::Any => true,
        };
        let may_end = is_closed || goal.yields > 0 && followers().any(may_follow);
        if !may_end {
            self.expect(end, goal.closer);
        }
        may_end
    }
}
