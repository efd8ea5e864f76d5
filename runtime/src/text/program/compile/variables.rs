//! The sorts of variables, and the arguments that give them values.
//!
//! A variable has the narrowest sort that all its uses accept: one that stands for an `Expr` and for an integer is an
//! integer, if an invisible constructor makes an `Expr` of one. Its arguments are parsed as that sort, which may
//! tell of further variables.
//!
//! The sides of `==` are the arguments of a variable without a name, so they have one sort. A variable that no use gives
//! a sort takes the one that suits what flows into it.

use super::{Code, Compiler, Task};
use crate::base::error::{Position, Result};
use crate::text::grammar::{Shape, SortId};
use crate::text::lexer::Lexer;
use crate::text::parse::{Cost, NodeForm, NodeId, Variable};
use crate::text::program::condition::Condition;
use crate::text::source::Offset;
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

#[derive(Default)]
pub struct Uses {
    /// The sorts that it stands for.
    needs: Vec<SortId>,
    pub sort: Option<SortId>,
    /// The use that gave it that sort, unless that was a guess.
    offset: Option<Offset>,
    /// Its arguments are the sides of `==` or `!=`.
    is_comparison: bool,
    /// What gives it values.
    pub arguments: Vec<Supply>,
}

/// A place in `Tree::arguments`, and the instance whose text it is in.
#[derive(Clone, Copy)]
pub struct Supply {
    argument: usize,
    pub owner: Option<usize>,
}

/// What flows into a variable, directly or through other variables.
#[derive(Default)]
struct Inflow {
    /// The sorts of the nearest variables that have one.
    sorts: Vec<SortId>,
    /// The arguments that are more than a variable.
    texts: Vec<Supply>,
}

/// What speaks against reading some texts as a sort, the gravest first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Misgivings {
    failures: usize,
    /// How far the failures come, for the sake of the error.
    reach: Reverse<u64>,
    /// How many of the texts it takes a word of for a name.
    names: usize,
    loses_order: bool,
}

impl Compiler {
    pub(super) fn link_condition(&mut self, condition: &Condition, owner: usize) -> Result<()> {
        let supply = |argument| Supply { argument, owner: Some(owner) };
        match *condition {
            Condition::Any(ref parts) | Condition::All(ref parts) => {
                parts.iter().try_for_each(|it| self.link_condition(it, owner))
            }
            Condition::Not(ref inner) => self.link_condition(inner, owner),
            Condition::Flag(argument) => self.read_as(supply(argument), self.code.definitions.grammar.truth),
            Condition::Compare(left, comparison, right) if comparison.needs_order() => {
                [left, right].into_iter().try_for_each(|side| self.read_as(supply(side), SortId::INTEGER))
            }
            Condition::Compare(left, _, right) => {
                let unnamed = self.code.tree.new_variable();
                self.code.variables.insert(
                    unnamed,
                    Uses {
                        arguments: vec![supply(left), supply(right)],
                        is_comparison: true,
                        ..Uses::default()
                    },
                );
                // A comparison tells more of a variable than its arguments alone do.
                self.loose.push_front(unnamed);
                Ok(())
            }
        }
    }

    pub(super) fn supply(&mut self, variable: Variable, argument: usize, owner: Option<usize>) {
        let (supply, uses) = (Supply { argument, owner }, self.code.variables.entry(variable).or_default());
        uses.arguments.push(supply);
        match uses.sort {
            Some(_) => self.tasks.push_back(Task::Argument(supply, variable)),
            None => self.loose.push_back(variable),
        }
    }

    /// Notes that a variable stands for a sort at `offset`.
    pub(super) fn need(&mut self, variable: Variable, sort: SortId, offset: Offset) -> Result<()> {
        let Code { definitions, variables, document, .. } = &mut self.code;
        let (grammar, uses) = (&definitions.grammar, variables.entry(variable).or_default());
        let sort = grammar.widened(sort);
        if uses.needs.contains(&sort) {
            return Ok(());
        }
        uses.needs.push(sort);
        let suits = |&own: &SortId| uses.needs.iter().all(|&need| grammar.wrappers(own, need).is_some());
        let Some(narrowest) = uses.needs.iter().copied().chain(grammar.sorts()).find(suits) else {
            let name = Lexer::new(document.text(), document.last_text().end, grammar).lexeme(offset);
            let [here, elsewhere] = [sort, uses.sort.unwrap_or(sort)].map(|it| grammar.noun(it));
            return Err(document
                .error(offset, &format!("`{name}` stands for {here} here, but for {elsewhere} elsewhere")));
        };
        if uses.sort.replace(narrowest) != Some(narrowest) {
            uses.offset = Some(offset);
            self.tasks.extend(uses.arguments.iter().map(|&supply| Task::Argument(supply, variable)));
        }
        Ok(())
    }

    /// Reads an argument as the sort of its variable.
    pub(super) fn read_for(&mut self, supply: Supply, variable: Variable) -> Result<()> {
        let Uses { sort, offset, .. } = self.code.variables[&variable];
        self.read_as(supply, sort.unwrap_or(SortId::ANY)).map_err(|error| {
            let Some(offset) = offset else { return error };
            let Position { line, column } = self.code.document.position(offset);
            let noun = self.code.definitions.grammar.noun(sort.unwrap_or(SortId::ANY));
            error.with_remark(&format!(
                "; this is for a variable that stands for {noun} at line {line}, column {column}"
            ))
        })
    }

    fn read_as(&mut self, supply: Supply, sort: SortId) -> Result<()> {
        let argument = &self.code.tree.arguments[supply.argument];
        if argument.reading.is_some_and(|known| self.code.tree[known].sort == sort) {
            return Ok(());
        }
        let (node, _) = self.parse(argument.span, sort, argument.scope)?;
        self.code.tree.arguments[supply.argument].reading = Some(node);
        self.link(node, supply.owner)
    }

    /// What it costs to read an argument as a sort, or else how far the attempt comes.
    fn try_as(&mut self, argument: usize, sort: SortId) -> std::result::Result<(Cost, NodeId), Offset> {
        let argument = &self.code.tree.arguments[argument];
        let (span, scope) = (argument.span, argument.scope);
        let mut parser = self.parser(span);
        parser.read(sort, scope).map(|reading| (reading.cost, reading.node)).ok_or_else(|| parser.reach())
    }

    /// The variable that an argument is nothing but.
    fn as_variable(&mut self, argument: usize) -> Option<Variable> {
        let (_, node) = self.try_as(argument, SortId::ANY).ok()?;
        if let NodeForm::Variable(variable) = self.code.tree[node].form { Some(variable) } else { None }
    }

    /// What flows into a variable. Unless it looks `through` them, the search ends at variables that have a sort.
    fn inflow(&mut self, variable: Variable, through: bool) -> Inflow {
        let (mut pending, mut seen, mut found) = (vec![variable], FxHashSet::default(), Inflow::default());
        while let Some(variable) = pending.pop() {
            let Some(uses) = self.code.variables.get(&variable).filter(|_| seen.insert(variable)) else {
                continue;
            };
            found.sorts.extend(uses.sort);
            for supply in if through || uses.sort.is_none() { uses.arguments.clone() } else { Vec::new() } {
                match self.as_variable(supply.argument) {
                    Some(other) => pending.push(other),
                    None => found.texts.push(supply),
                }
            }
        }
        found
    }

    fn is_integer(&mut self, argument: usize) -> bool {
        self.try_as(argument, SortId::INTEGER).is_ok_and(|(cost, _)| cost < Cost::MISFIT)
    }

    /// Whether a reading takes some word for a name.
    fn has_name(&self, root: NodeId) -> bool {
        let mut pending = vec![root];
        let mut nodes = std::iter::from_fn(|| {
            pending.pop().map(|id| &self.code.tree[id]).inspect(|it| pending.extend(&it.children))
        });
        nodes.any(|node| node.sort == SortId::NAME && matches!(node.form, NodeForm::Literal(_)))
    }

    /// Fails if a comparison has a name on one side and only ever integers on the other, as that is a slip.
    fn check_sides(&mut self, comparison: Variable) -> Result<()> {
        for side in self.code.variables[&comparison].arguments.clone() {
            if self.try_as(side.argument, SortId::NAME).is_ok_and(|(_, node)| self.has_name(node)) {
                let Inflow { sorts, mut texts } = self.inflow(comparison, true);
                texts.retain(|it| it.argument != side.argument);
                if (!texts.is_empty() || sorts.contains(&SortId::INTEGER))
                    && texts.iter().all(|it| self.is_integer(it.argument))
                {
                    return self.read_as(side, SortId::INTEGER);
                }
            }
        }
        Ok(())
    }

    /// Gives a sort to a variable that no use has given one, if anything flows into it.
    pub(super) fn guess(&mut self, variable: Variable) -> Result<()> {
        if self.code.variables[&variable].is_comparison {
            self.check_sides(variable)?;
        }
        let (Inflow { sorts, texts }, definitions) =
            (self.inflow(variable, false), self.code.definitions.clone());
        let takes_all =
            |&wide: &SortId| sorts.iter().all(|&it| definitions.grammar.wrappers(it, wide).is_some());
        let candidates: Vec<_> = match sorts.iter().copied().find(takes_all) {
            Some(known) => vec![known],
            None => self.candidates().filter(takes_all).chain(sorts.first().copied()).collect(),
        };
        if sorts.is_empty() && texts.is_empty() {
            self.dormant.push(variable);
            return Ok(());
        }
        let sort = candidates
            .into_iter()
            .min_by_key(|&sort| self.misgivings(&texts, sort))
            .unwrap_or(SortId::INTEGER);
        let uses = self.code.variables.entry(variable).or_default();
        (uses.needs, uses.sort) = (vec![sort], Some(sort));
        self.tasks.extend(uses.arguments.iter().map(|&supply| Task::Argument(supply, variable)));
        Ok(())
    }

    fn misgivings(&mut self, texts: &[Supply], sort: SortId) -> Misgivings {
        let mut found = Misgivings::default();
        for text in texts {
            match self.try_as(text.argument, sort) {
                Ok((cost, node)) if cost < Cost::MISFIT => found.names += usize::from(self.has_name(node)),
                Ok(_) => found.failures += 1,
                Err(reach) => {
                    found.failures += 1;
                    found.reach.0 += u64::from(reach);
                }
            }
        }
        let shape = &self.code.definitions.grammar[sort].shape;
        Misgivings {
            loses_order: matches!(shape, Shape::Collection { brackets, .. } if !brackets.is_ordered()),
            ..found
        }
    }
}
