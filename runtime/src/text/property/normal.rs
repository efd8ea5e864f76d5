//! A tree to a graph of claims: negation goes inwards, and repetition becomes a fixed point.

use super::parse::{Formula, Tree};
use super::paths::Path;
use super::{Claim, FALSE, Node, Property, TRUE};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::stack::descend;
use crate::graph::game::Player;
use crate::process::Process;
use rustc_hash::FxHashMap;

/// Paths that are named and used twice can double the size again and again.
const MAX_NODES: usize = 1 << 22;

#[derive(Clone, Copy)]
struct Context {
    is_negated: bool,
    priority: u32,
}

impl Context {
    fn player(self, player: Player) -> Player {
        if self.is_negated { player.other() } else { player }
    }

    /// Inside a fixed point whose endless plays this player wins.
    fn inside(self, winner: Player) -> Context {
        Context { priority: self.priority + u32::from(Player::of(self.priority) != winner), ..self }
    }
}

struct Builder<'a, P: Process> {
    formulas: &'a [Formula],
    paths: &'a [Path],
    property: Property<P>,
    /// The nodes of the named formulas, by their places and whether they are negated.
    known: FxHashMap<(usize, bool), u32>,
    /// By the place of each fixed point around this place, its node and whether it is negated.
    open: FxHashMap<usize, (u32, bool)>,
}

pub fn normalise<P: Process>(
    Tree { formulas, paths, property }: Tree<P>,
    root: usize,
) -> Result<Property<P>> {
    let (known, open) = Default::default();
    let mut builder = Builder { formulas: &formulas, paths: &paths, property, known, open };
    let top = Context { is_negated: false, priority: 0 };
    for owner in [Player::Odd, Player::Even] {
        builder.add(owner, top, Claim::Choice(Vec::new()))?;
    }
    let root = builder.formula(root, top)?;
    Ok(Property { root, ..builder.property })
}

impl<P: Process> Builder<'_, P> {
    fn add(&mut self, owner: Player, context: Context, claim: Claim) -> Result<u32> {
        if self.property.nodes.len() == MAX_NODES {
            return Err(Error::new(ErrorKind::Limit, format!("the formula has more than {MAX_NODES} parts")));
        }
        self.property.nodes.push(Node { owner, priority: context.priority, claim });
        Ok(self.property.nodes.len() as u32 - 1)
    }

    fn formula(&mut self, place: usize, context: Context) -> Result<u32> {
        descend(|| match &self.formulas[place] {
            Formula::Junction(owner, parts) if parts.is_empty() => {
                Ok(if context.player(*owner) == Player::Odd { TRUE } else { FALSE })
            }
            Formula::Junction(owner, parts) => {
                let parts = parts.iter().map(|&part| self.formula(part, context)).collect::<Result<_>>()?;
                self.add(context.player(*owner), context, Claim::Choice(parts))
            }
            Formula::Not(part) => self.formula(*part, Context { is_negated: !context.is_negated, ..context }),
            Formula::Modal(owner, path, then) => {
                let then = self.formula(*then, context)?;
                self.path(context.player(*owner), *path, then, context)
            }
            Formula::Fixed(winner, body) => {
                let inside = context.inside(context.player(*winner));
                let node = self.add(Player::Even, inside, Claim::Choice(Vec::new()))?;
                self.open.insert(place, (node, context.is_negated));
                self.property.nodes[node as usize].claim = Claim::Choice(vec![self.formula(*body, inside)?]);
                Ok(node)
            }
            Formula::Variable(binder, span) => match self.open[binder] {
                (node, is_negated) if is_negated == context.is_negated => Ok(node),
                _ => {
                    let (document, name) = (&self.property.document, self.property.document.slice(*span));
                    let message = format!(
                        "the formula is not monotone: `{name}` is negated within its fixed point, by a `!` or by standing before `=>`"
                    );
                    Err(document.error(span.start, &message))
                }
            },
            Formula::Atom(atom) => self.add(context.player(Player::Even), context, Claim::Atom(*atom)),
            Formula::Named(named) => {
                if let Some(&known) = self.known.get(&(*named, context.is_negated)) {
                    return Ok(known);
                }
                let node = self.formula(*named, context)?;
                Ok(*self.known.entry((*named, context.is_negated)).or_insert(node))
            }
        })
    }

    /// The claim that the owner can follow the path to where the owner wins `then`.
    fn path(&mut self, owner: Player, place: usize, then: u32, context: Context) -> Result<u32> {
        descend(|| match &self.paths[place] {
            Path::Step(step) => self.add(owner, context, Claim::Step(*step, then)),
            Path::Sequence(parts) => {
                parts.iter().rev().try_fold(then, |then, &part| self.path(owner, part, then, context))
            }
            Path::Either(parts) => {
                let parts =
                    parts.iter().map(|&part| self.path(owner, part, then, context)).collect::<Result<_>>()?;
                self.add(owner, context, Claim::Choice(parts))
            }
            Path::Repeat { path, may_skip } => {
                let inside = context.inside(owner.other());
                let node = self.add(owner, inside, Claim::Choice(Vec::new()))?;
                let again = self.path(owner, *path, node, inside)?;
                self.property.nodes[node as usize].claim = Claim::Choice(vec![then, again]);
                Ok(if *may_skip { node } else { again })
            }
        })
    }
}
