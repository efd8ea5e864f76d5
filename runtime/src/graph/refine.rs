//! Partition refinement by signatures.
//!
//! After round `r`, two states share a block exactly when no `r` steps tell them apart. A round looks
//! only at the predecessors of states that moved in the one before, so a long chain takes linear time.

use rustc_hash::FxHashMap;
use std::hash::Hash;

struct Block {
    /// The block that it was split from.
    parent: u32,
    /// The round in which that happened.
    round: usize,
    size: usize,
}

pub struct Partition {
    block_of: Vec<u32>,
    blocks: Vec<Block>,
}

impl Partition {
    /// Refines for at most `rounds` rounds. `signature` gives what a state can do, in terms of the blocks.
    pub fn refine<S: Hash + Eq>(
        states: usize,
        edges: impl Iterator<Item = (u32, u32)> + Clone,
        rounds: usize,
        mut signature: impl FnMut(u32, &[u32]) -> S,
    ) -> Partition {
        let predecessors = Grouped::new(states, edges.map(|(source, target)| (target, source)));
        let mut partition = Partition {
            block_of: vec![0; states],
            blocks: vec![Block { parent: 0, round: 0, size: states }],
        };
        let mut dirty: Vec<u32> = (0..states as u32).collect();
        for round in 1..=rounds {
            let mut index = FxHashMap::default();
            let mut groups: Vec<Vec<u32>> = Vec::new();
            for &state in &dirty {
                let key = (partition.block_of[state as usize], signature(state, &partition.block_of));
                let at = *index.entry(key).or_insert(groups.len());
                groups.resize_with(groups.len().max(at + 1), Vec::new);
                groups[at].push(state);
            }
            dirty = partition
                .split(groups, round)
                .iter()
                .flat_map(|&moved| predecessors.of(moved))
                .copied()
                .collect();
            dirty.sort_unstable();
            dirty.dedup();
            if dirty.is_empty() {
                break;
            }
        }
        partition
    }

    /// Gives each group a block of its own, and returns the states whose number changed. A block keeps
    /// its number for the states that were not looked at, or if there are none for its largest group.
    fn split(&mut self, mut groups: Vec<Vec<u32>>, round: usize) -> Vec<u32> {
        groups.sort_by_key(Vec::len);
        groups.retain(|group| {
            let parent = self.block_of[group[0] as usize];
            if self.blocks[parent as usize].size == group.len() {
                return false;
            }
            self.blocks[parent as usize].size -= group.len();
            group.iter().for_each(|&state| self.block_of[state as usize] = self.blocks.len() as u32);
            self.blocks.push(Block { parent, round, size: group.len() });
            true
        });
        groups.concat()
    }

    pub fn block(&self, state: u32) -> u32 {
        self.block_of[state as usize]
    }

    /// The state's block as it was after `round`.
    pub fn block_after(&self, state: u32, round: usize) -> u32 {
        let mut block = self.block(state);
        while self.blocks[block as usize].round > round {
            block = self.blocks[block as usize].parent;
        }
        block
    }

    /// The round that first told two states apart.
    pub fn separation(&self, a: u32, b: u32) -> Option<usize> {
        let (mut a, mut b, mut round) = (self.block(a), self.block(b), None);
        while a != b {
            let later = &self.blocks[a.max(b) as usize];
            (a, b, round) = (a.min(b), later.parent, Some(later.round));
        }
        round
    }
}

/// Values grouped by a dense key, in one allocation.
pub struct Grouped<T> {
    starts: Vec<usize>,
    values: Vec<T>,
}

impl<T: Copy + Default> Grouped<T> {
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut values = vec![T::default(); starts[keys + 1]];
        pairs.for_each(|(key, value)| {
            values[starts[key as usize + 1]] = value;
            starts[key as usize + 1] += 1;
        });
        Grouped { starts, values }
    }

    pub fn of(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize]..self.starts[key as usize + 1]]
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }
}

#[test]
fn agrees_with_the_definition_round_by_round() {
    use std::collections::BTreeSet;
    for seed in 0..500 {
        let mut rng = crate::base::rng::Rng(seed);
        let states = 1 + rng.below(14);
        let edges: Vec<_> = (0..rng.below(2 * states))
            .map(|_| (rng.below(states), rng.below(2), rng.below(states)))
            .collect();
        let from = |state: usize| edges.iter().filter(move |edge| edge.0 == state);
        let signature = |state, blocks: &[u32]| {
            from(state as usize).map(|edge| (edge.1, blocks[edge.2])).collect::<BTreeSet<_>>()
        };
        let partition = Partition::refine(
            states,
            edges.iter().map(|edge| (edge.0 as u32, edge.2 as u32)),
            usize::MAX,
            signature,
        );
        let mut related = vec![vec![true; states]; states];
        for round in 1..=states + 1 {
            let answers =
                |p, q| from(p).all(|step| from(q).any(|reply| step.1 == reply.1 && related[step.2][reply.2]));
            related =
                (0..states).map(|p| (0..states).map(|q| answers(p, q) && answers(q, p)).collect()).collect();
            for (p, q) in (0..states as u32).flat_map(|p| (0..states as u32).map(move |q| (p, q))) {
                let expected = related[p as usize][q as usize];
                assert_eq!(
                    partition.block_after(p, round) == partition.block_after(q, round),
                    expected,
                    "seed {seed}"
                );
                assert_eq!(
                    partition.separation(p, q).is_none_or(|first| first > round),
                    expected,
                    "seed {seed}"
                );
            }
        }
    }
}
