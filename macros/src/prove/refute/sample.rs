//! Small values of each sort, and seeded random ones.

use super::value::{Shape, Value, Values};
use crate::curry::Language;
use crate::language::{Expr, Head, Sort};
use crate::prove::logic::{Definition, Theory};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many values of one sort are listed.
const MAX_LISTED: usize = 48;

pub struct Sampler<'a> {
    language: &'a Language,
    /// A few of each kind, and all that the rules and laws mention.
    literals: Vec<Head>,
    listed: FxHashMap<(Sort, usize), Rc<[Value]>>,
    state: u64,
}

impl<'a> Sampler<'a> {
    pub fn new(theory: &Theory<'a>) -> Self {
        let language = theory.language;
        let mut literals = vec![
            Head::Int(0),
            Head::Int(1),
            Head::Char('a'),
            Head::Char('b'),
            Head::Str("a".into()),
            Head::Str("b".into()),
        ];
        let mut note = |expr: &Expr| {
            if let Expr::App(head @ (Head::Int(_) | Head::Char(_) | Head::Str(_)), _) = expr
                && !literals.contains(head)
            {
                literals.push(head.clone());
            }
            false
        };
        let claims: Vec<_> = language.claims().collect();
        let claims = claims.iter().map(|claim| (&claim.conditions[..], claim.sides.clone()));
        for (premises, rest) in language.bodies().map(|it| (it.premises, it.concluded)).chain(claims) {
            for part in premises.iter().flat_map(|it| it.condition.parts()).chain(rest.into_iter().cloned()) {
                part.any(&mut note);
            }
        }
        language.silent.iter().for_each(|silent| _ = silent.pattern.any(&mut note));
        let mut reads_code = false;
        for id in theory.functions.ids() {
            let Definition::Clauses { clauses, .. } = &theory.functions[id].definition else { continue };
            reads_code = true;
            for clause in clauses {
                Expr::any_of(&clause.head, &mut note);
                clause.body.facts.iter().for_each(|fact| _ = fact.any(&mut note));
            }
        }
        // Code compares numbers, so their neighbours matter too.
        let numbers =
            literals.iter().filter_map(|head| if let Head::Int(n) = head { Some(*n) } else { None });
        let near: Vec<_> =
            numbers.filter(|_| reads_code).flat_map(|n| [n.saturating_add(1), n.saturating_sub(1)]).collect();
        literals.extend((2..).map(Head::Int).find(|other| !literals.contains(other)));
        for number in near.into_iter().map(Head::Int) {
            literals.extend((!literals.contains(&number)).then_some(number));
        }
        Sampler { language, literals, listed: FxHashMap::default(), state: 0 }
    }

    pub fn reseed(&mut self) {
        self.state = 0;
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(0xd134_2543_de82_ef95).wrapping_add(0x9e37_79b9_7f4a_7c15);
        (((self.state >> 32) * bound as u64) >> 32) as usize
    }

    /// Values of the sort, the smallest first.
    pub fn list(&mut self, sort: &Sort, values: &mut Values) -> Rc<[Value]> {
        self.list_within(sort, 4, values)
    }

    fn list_within(&mut self, sort: &Sort, depth: usize, values: &mut Values) -> Rc<[Value]> {
        let key = (sort.clone(), depth);
        if let Some(known) = self.listed.get(&key) {
            return known.clone();
        }
        let element = self.language.signature.element_of(sort);
        let entry = self.language.signature.collection(sort).filter(|it| it.is_map).map(|it| &it.element);
        let mut list: Vec<Value> = match (sort, self.cases(sort)) {
            (Sort::Bag(element), _) => {
                let elements = self.list_within(element, depth, values);
                let picks: [&[usize]; 10] =
                    [&[], &[0], &[1], &[0, 1], &[0, 0], &[2], &[0, 1, 2], &[1, 1], &[3], &[0, 0, 0]];
                bags(&picks, &elements, values)
            }
            // In one order and without repeats, sets and lists are equal exactly when their multisets are.
            (Sort::Opaque(_), _) if element.is_some() => {
                let elements = self.list_within(element.unwrap_or(sort), depth.saturating_sub(1), values);
                let picks: [&[usize]; 7] = [&[], &[0], &[1], &[0, 1], &[2], &[0, 1, 2], &[3]];
                bags(&picks, &elements, values)
            }
            (Sort::Opaque(_), _) if entry.is_some() => {
                let [keys, held] = [0, 1].map(|at| {
                    self.list_within(&entry.unwrap_or(sort).part(at), depth.saturating_sub(1), values)
                });
                let picks: [&[(usize, usize)]; 10] = [
                    &[],
                    &[(0, 1)],
                    &[(1, 1)],
                    &[(0, 0)],
                    &[(0, 1), (1, 2)],
                    &[(0, 2)],
                    &[(0, 1), (1, 1)],
                    &[(0, 0), (1, 1)],
                    &[(2, 1)],
                    &[(0, 3), (1, 0), (2, 2)],
                ];
                let mut map = |pick: &[(usize, usize)]| {
                    let pairs: Vec<_> = pick
                        .iter()
                        .map(|&(key, value)| Some([*keys.get(key)?, *held.get(value)?]))
                        .collect::<Option<_>>()?;
                    let entries = pairs
                        .into_iter()
                        .map(|pair| values.make(Shape::App(Head::Tuple, pair.into())))
                        .collect();
                    Some(values.bag(entries))
                };
                picks.into_iter().filter_map(&mut map).collect()
            }
            (Sort::Opaque(_) | Sort::Unknown, _) => vec![values.make(Shape::Any(sort.clone()))],
            (_, Some(cases)) => self.constructed(cases, depth, values),
            _ => {
                let fitting = self.literals.iter().filter(|head| match (head, sort) {
                    (Head::Int(value), Sort::Int(integer)) => integer.portable_range().contains(value),
                    _ => matches!(
                        (head, sort),
                        (Head::Char(_), Sort::Char) | (Head::Str(_), Sort::String | Sort::Str)
                    ),
                });
                fitting.map(|head| values.make(Shape::App(head.clone(), Rc::new([])))).collect()
            }
        };
        list.truncate(MAX_LISTED);
        self.listed.entry(key).or_insert(list.into()).clone()
    }

    fn cases(&self, sort: &Sort) -> Option<Vec<(Head, Vec<Sort>)>> {
        let signature = &self.language.signature;
        let mut cases = signature.cases(&if *sort == Sort::Process {
            Sort::Enum(signature.term)
        } else {
            sort.clone()
        })?;
        // A call shows nothing that its body does not.
        cases.retain(|(head, _)| !matches!(head, Head::Variant(id) if signature.variant(*id).is_call));
        Some(cases)
    }

    /// Takes the constructors in turn, so that each shows up early.
    fn constructed(
        &mut self,
        cases: Vec<(Head, Vec<Sort>)>,
        depth: usize,
        values: &mut Values,
    ) -> Vec<Value> {
        let mut ranked = Vec::new();
        for (head, sorts) in cases.into_iter().filter(|(_, sorts)| depth > 0 || sorts.is_empty()) {
            let lists: Vec<_> = sorts.iter().map(|sort| self.list_within(sort, depth - 1, values)).collect();
            // A process that only combines others shows less than one that acts.
            let delay = match sorts.iter().filter(|sort| **sort == Sort::Process).count() {
                0 => 0,
                count => 3 * count - 2,
            };
            for (turn, args) in Tuples::new(lists).take(MAX_LISTED / 4).enumerate() {
                ranked.push((turn + delay, values.make(Shape::App(head.clone(), args.into()))));
            }
        }
        ranked.sort_by_key(|&(rank, value)| (rank, values.size(value)));
        ranked.into_iter().map(|(_, value)| value).collect()
    }

    pub fn random(&mut self, sort: &Sort, depth: usize, values: &mut Values) -> Option<Value> {
        if let Some(cases) = self.cases(sort).filter(|cases| depth > 0 && !cases.is_empty()) {
            let (head, sorts) = &cases[self.below(cases.len())];
            let args =
                sorts.iter().map(|sort| self.random(sort, depth - 1, values)).collect::<Option<_>>()?;
            return Some(values.make(Shape::App(head.clone(), args)));
        }
        let list = self.list(sort, values);
        let among = 1 + self.below(list.len());
        list.get(self.below(among)).copied()
    }
}

/// A multiset of the `elements` at each list of places, as far as there are so many.
fn bags(picks: &[&[usize]], elements: &[Value], values: &mut Values) -> Vec<Value> {
    let lists = picks.iter().filter_map(|pick| pick.iter().map(|&at| elements.get(at).copied()).collect());
    lists.map(|items| values.bag(items)).collect()
}

/// Every choice of one value from each list, by increasing sum of their positions.
pub struct Tuples {
    lists: Vec<Rc<[Value]>>,
    /// The positions to yield next, each with the first place that may still move.
    queue: std::collections::VecDeque<(Vec<usize>, usize)>,
}

impl Tuples {
    pub fn new(lists: Vec<Rc<[Value]>>) -> Tuples {
        let first = lists.iter().all(|list| !list.is_empty()).then(|| (vec![0; lists.len()], 0));
        Tuples { lists, queue: first.into_iter().collect() }
    }
}

impl Iterator for Tuples {
    type Item = Vec<Value>;

    fn next(&mut self) -> Option<Vec<Value>> {
        let (positions, first) = self.queue.pop_front()?;
        for place in
            (first..positions.len()).rev().filter(|&place| positions[place] + 1 < self.lists[place].len())
        {
            let mut next = positions.clone();
            next[place] += 1;
            self.queue.push_back((next, place));
        }
        Some(positions.iter().zip(&self.lists).map(|(&at, list)| list[at]).collect())
    }
}
