//! For each term, a decision tree over what its rules read of the store.
//!
//! Rules are pure, so in every store that gives the same answers they find the same steps. Those are at the leaves.

use crate::base::memory::{Meter, OVERHEAD};
use crate::rules::tally::Reading;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// The node for all that is not yet known.
const UNKNOWN: u32 = 0;

pub struct Trees {
    /// By the number of a term.
    roots: Vec<u32>,
    nodes: Vec<Node>,
    /// By a fork whose reading has many answers, and one of them, the next node.
    branches: FxHashMap<u64, u32>,
}

#[derive(Clone)]
enum Node {
    /// `next` is for no and for yes, if those are the answers.
    Fork {
        reading: Reading,
        next: [u32; 2],
    },
    Leaf(Option<Range<u32>>),
}

impl Default for Trees {
    fn default() -> Self {
        Trees { roots: Vec::new(), nodes: vec![Node::Leaf(None)], branches: FxHashMap::default() }
    }
}

fn branch(node: u32, answer: u32) -> u64 {
    u64::from(node) << 32 | u64::from(answer)
}

impl Trees {
    /// The leaf that the answers lead to, if it is known.
    #[inline]
    pub fn find(&self, term: u32, mut answer: impl FnMut(Reading) -> u32) -> Option<Range<u32>> {
        let mut node = *self.roots.get(term as usize)?;
        loop {
            node = match self.nodes[node as usize] {
                Node::Leaf(ref leaf) => return leaf.clone(),
                Node::Fork { reading: reading @ Reading::AtLeast { .. }, next } => {
                    next[answer(reading) as usize]
                }
                Node::Fork { reading, .. } => *self.branches.get(&branch(node, answer(reading)))?,
            }
        }
    }

    /// Adds a leaf at the end of a path of readings and their answers.
    pub fn add(&mut self, meter: &Meter, term: u32, path: &[(Reading, u32)], leaf: Range<u32>) {
        let Trees { roots, nodes, branches } = self;
        let new_node = |nodes: &mut Vec<Node>| {
            meter.hold(OVERHEAD);
            nodes.push(Node::Leaf(None));
            nodes.len() as u32 - 1
        };
        roots.resize(roots.len().max(term as usize + 1), UNKNOWN);
        if roots[term as usize] == UNKNOWN {
            roots[term as usize] = new_node(nodes);
        }
        let mut node = roots[term as usize];
        for &(reading, answer) in path {
            // A fork has another reading only if the code of a rule is not pure.
            let mut next = match nodes[node as usize] {
                Node::Fork { reading: its, next } if its == reading => next,
                _ => [UNKNOWN; 2],
            };
            let child = match reading {
                Reading::AtLeast { .. } => &mut next[answer as usize],
                _ => branches.entry(branch(node, answer)).or_insert(UNKNOWN),
            };
            if *child == UNKNOWN {
                *child = new_node(nodes);
            }
            let child = *child;
            nodes[node as usize] = Node::Fork { reading, next };
            node = child;
        }
        nodes[node as usize] = Node::Leaf(Some(leaf));
    }
}
