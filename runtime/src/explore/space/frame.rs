//! The top of a term that stays while its components step.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::memory::{Tab, weight};
use crate::base::stack::grow;
use crate::data::Sub;
use crate::data::sub::{args, with_args};
use crate::language::{Language, operator_of};
use crate::process::Process;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

const MAX_COMPONENTS: usize = 1 << 20;
/// Terms up to this height are searched again in preference to being remembered.
const SHORT: u32 = 16;

pub struct Frame<P> {
    /// Arguments come before their operator, and the root last.
    pub nodes: Vec<Node<P>>,
    /// Modulo laws: the runs of slots under one associative and commutative operator.
    pub groups: Vec<Range<usize>>,
    /// Modulo laws: the whole frame is one such run, under an operator whose laws concern single operands.
    pub is_one_group: bool,
}

pub struct Node<P> {
    /// A hole for a component.
    pub context: Sub<P>,
    pub args: SmallVec<[u32; 2]>,
    pub slots: Range<usize>,
    /// Its steps are exactly those of its components, in place.
    pub interleaves: bool,
}

/// Whether a term has a frame: an operator with several arguments that step in place, at the top or
/// beneath such arguments. `known` remembers tall terms.
pub fn has_frame<P: Process>(term: &Sub<P>, known: &mut FxHashMap<Sub<P>, bool>) -> bool {
    let mut moving = args(&**term).zip(operator_of(&**term).in_place).filter(|(_, in_place)| **in_place);
    let (Some((only, _)), None) = (moving.next(), moving.next()) else {
        return operator_of(&**term).in_place.contains(&true);
    };
    if term.height() <= SHORT || only.height() <= SHORT {
        return has_frame(only, known);
    }
    if let Some(&answer) = known.get(term) {
        return answer;
    }
    let answer = grow(|| has_frame(only, known));
    *known.entry(term.clone()).or_insert(answer)
}

/// The term's frame, with holes for the components, which go to `parts`.
pub fn cut<P: Process>(
    term: &Sub<P>,
    parts: &mut Vec<Sub<P>>,
    known: &mut FxHashMap<Sub<P>, bool>,
    tab: &Tab<'_>,
) -> Result<Sub<P>> {
    if !has_frame(term, known) {
        return component(term, parts);
    }
    tab.add(Sub::<P>::BYTES + 2 * size_of::<Node<P>>());
    tab.check()?;
    let inner = args(&**term).zip(operator_of(&**term).in_place);
    let inner =
        inner.map(
            |(arg, &in_place)| {
                if in_place { grow(|| cut(arg, parts, known, tab)) } else { component(arg, parts) }
            },
        );
    Ok(with_args(&**term, inner.collect::<Result<SmallVec<[_; 2]>>>()?).into())
}

fn component<P: Process>(term: &Sub<P>, parts: &mut Vec<Sub<P>>) -> Result<Sub<P>> {
    parts.push(term.clone());
    if parts.len() > MAX_COMPONENTS {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("a state has more than {MAX_COMPONENTS} parallel components"),
        ));
    }
    Ok(Sub::HOLE)
}

impl<P: Process> Frame<P> {
    pub fn new(context: Sub<P>, modulo_laws: bool) -> Self {
        let mut frame = Frame { nodes: Vec::new(), groups: Vec::new(), is_one_group: false };
        let root = frame.add(context, &mut 0);
        if modulo_laws {
            frame.find_groups(root);
            let is_whole = frame.groups.first() == Some(&frame.nodes[root as usize].slots)
                && frame.is_nest(root, frame.context());
            frame.is_one_group = is_whole && !operator_of(&**frame.context()).relates_operands;
        }
        frame
    }

    fn add(&mut self, context: Sub<P>, slots: &mut usize) -> u32 {
        let first = *slots;
        let (mut inner, mut interleaves) = (SmallVec::new(), true);
        if context.is_hole() {
            *slots += 1;
        } else {
            inner.extend(args(&*context).map(|arg| grow(|| self.add(arg.clone(), slots))));
            interleaves = operator_of(&*context).interleaves
                && inner.iter().all(|&arg: &u32| self.nodes[arg as usize].interleaves);
        }
        self.nodes.push(Node { context, args: inner, slots: first..*slots, interleaves });
        self.root()
    }

    /// Whether a node holds nothing but the operator of `head` and holes.
    fn is_nest(&self, node: u32, head: &P) -> bool {
        let Node { context, args, .. } = &self.nodes[node as usize];
        context.is_hole()
            || P::Language::operator(context) == P::Language::operator(head)
                && args.iter().all(|&arg| grow(|| self.is_nest(arg, head)))
    }

    fn find_groups(&mut self, root: u32) {
        let mut pending = vec![(root, None)];
        while let Some((index, outer)) = pending.pop() {
            let node = &self.nodes[index as usize];
            if node.context.is_hole() || !operator_of(&*node.context).preserves_bisimilarity {
                continue;
            }
            let (operator, own) = (operator_of(&*node.context), Some(P::Language::operator(&*node.context)));
            if operator.associative
                && operator.commutative
                && outer != own
                && self.is_nest(index, &node.context)
            {
                self.groups.push(node.slots.clone());
            } else {
                pending.extend(node.args.iter().map(|&arg| (arg, own)));
            }
        }
    }

    pub fn root(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    pub fn top(&self) -> &Node<P> {
        &self.nodes[self.nodes.len() - 1]
    }

    pub fn context(&self) -> &Sub<P> {
        &self.top().context
    }

    pub fn bytes(&self) -> usize {
        let contexts = self.nodes.iter().map(|node| &node.context).filter(|context| !context.is_hole());
        self.nodes.capacity() * size_of::<Node<P>>()
            + contexts.map(|context| Sub::<P>::BYTES + weight(&**context)).sum::<usize>()
    }

    /// Whether the slot has the same component as the one before it in its group, and so the same steps.
    #[inline]
    pub fn repeats(&self, slot: usize, cell: impl Fn(usize) -> u32) -> bool {
        self.groups.iter().any(|group| group.start < slot && slot < group.end && cell(slot) == cell(slot - 1))
    }

    /// The subterm at a node, given the component in each slot.
    pub fn fill(&self, node: u32, component: &mut impl FnMut(usize) -> Sub<P>) -> Sub<P> {
        let Node { context, args, slots, .. } = &self.nodes[node as usize];
        if context.is_hole() {
            return component(slots.start);
        }
        with_args(&**context, args.iter().map(|&arg| grow(|| self.fill(arg, component)))).into()
    }
}
