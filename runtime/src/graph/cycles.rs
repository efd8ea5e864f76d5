//! The cycles of a graph that is given by the successors of each node.

use crate::base::stack::grow;
use std::collections::VecDeque;

/// For each node, whether it can reach itself. This is Tarjan's search for strongly connected components.
pub fn on_cycles(successors: &[Vec<usize>]) -> Vec<bool> {
    let count = successors.len();
    let mut search =
        Search { successors, marks: vec![Mark::New; count], open: Vec::new(), on_cycle: vec![false; count] };
    (0..count).for_each(|node| _ = search.visit(node));
    search.on_cycle
}

#[derive(Clone, Copy)]
enum Mark {
    New,
    /// With its place in `Search::open`.
    Open(usize),
    Done,
}

struct Search<'a> {
    successors: &'a [Vec<usize>],
    marks: Vec<Mark>,
    /// The nodes whose components are not complete.
    open: Vec<usize>,
    on_cycle: Vec<bool>,
}

impl Search<'_> {
    /// The earliest open place that the node reaches.
    fn visit(&mut self, node: usize) -> Option<usize> {
        match self.marks[node] {
            Mark::Open(place) => return Some(place),
            Mark::Done => return None,
            Mark::New => {}
        }
        let place = self.open.len();
        self.marks[node] = Mark::Open(place);
        self.open.push(node);
        let earliest = self.successors[node].iter().filter_map(|&next| grow(|| self.visit(next))).min();
        self.on_cycle[node] = earliest.is_some();
        if earliest.is_some_and(|earliest| earliest < place) {
            return earliest;
        }
        self.open.drain(place..).for_each(|member| self.marks[member] = Mark::Done);
        None
    }
}

/// A shortest way from a node back to itself, with the node at both ends. It is just the node if there is none.
pub fn shortest_cycle(successors: &[Vec<usize>], start: usize) -> Vec<usize> {
    let (mut parents, mut queue) = (vec![None; successors.len()], VecDeque::from([start]));
    while let Some(node) = queue.pop_front() {
        for &next in &successors[node] {
            if parents[next].is_none() {
                parents[next] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let mut cycle = vec![start];
    cycle.extend(std::iter::successors(parents[start], |&node| parents[node].filter(|_| node != start)));
    cycle.reverse();
    cycle
}

#[test]
fn cycles_agree_with_a_search_from_each_node() {
    for seed in 0..500 {
        let mut rng = crate::base::rng::Rng(seed);
        let count = 1 + rng.below(9);
        let graph: Vec<Vec<_>> =
            (0..count).map(|_| (0..rng.below(3)).map(|_| rng.below(count)).collect()).collect();
        let cycles: Vec<_> = (0..count).map(|node| shortest_cycle(&graph, node)).collect();
        assert_eq!(
            on_cycles(&graph),
            cycles.iter().map(|it| it.len() > 1).collect::<Vec<_>>(),
            "seed {seed}"
        );
        assert!(
            cycles.iter().flat_map(|it| it.windows(2)).all(|step| graph[step[0]].contains(&step[1])),
            "seed {seed}"
        );
    }
}
