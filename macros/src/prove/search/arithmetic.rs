//! Looks for inequalities that contradict each other, by eliminating one unknown after another (Fourier and Motzkin).

use super::{Pair, Prover};
use crate::language::{Expr, Head, Integer, Sort};
use crate::prove::checker::{Halt, Linear, Split, Summand, World, inequalities, typed_numbers};
use crate::prove::logic::{Atom, Fact, Primitive};

/// The search gives up once it has so many inequalities.
const MAX_ROWS: usize = 400;

/// An inequality, and those of the world that it is a sum of.
#[derive(Clone)]
struct Row {
    sum: Linear,
    summands: Vec<Summand>,
}

impl Row {
    /// A sum of multiples of the two in which `unknown` cancels.
    fn joined(&self, other: &Row, unknown: Option<crate::language::Var>) -> Option<Row> {
        let (own, its) = (self.sum.terms[&unknown], -other.sum.terms[&unknown]);
        let sum = Linear::default().plus(its, &self.sum)?.plus(own, &other.sum)?;
        let scaled =
            |it: &Summand, factor: i128| Some(Summand { times: it.times.checked_mul(factor)?, ..*it });
        let summands = self
            .summands
            .iter()
            .map(|it| scaled(it, its))
            .chain(other.summands.iter().map(|it| scaled(it, own)));
        Some(Row { sum, summands: summands.collect::<Option<_>>()? })
    }
}

/// Adds a row, unless it is trivial or one with the same unknowns is as tight.
fn keep(rows: &mut Vec<Row>, row: Row) {
    match rows.iter_mut().find(|other| other.sum.terms == row.sum.terms) {
        _ if row.sum.terms.is_empty() && !row.sum.is_false() => {}
        Some(other) if row.sum.constant < other.sum.constant => *other = row,
        Some(_) => {}
        None => rows.push(row),
    }
}

impl Prover<'_> {
    pub(super) fn impossible_sum(&mut self, world: &World) -> Result<Option<Vec<Summand>>, Halt> {
        self.sum_of(&world.facts)
    }

    fn sum_of(&mut self, facts: &[Fact]) -> Result<Option<Vec<Summand>>, Halt> {
        let mut rows = Vec::new();
        for (fact, stated) in facts.iter().enumerate().filter(|_| self.effort.reads_code) {
            for (inequality, sum) in inequalities(self.theory(), stated).into_iter().flatten().enumerate() {
                keep(&mut rows, Row { sum, summands: vec![Summand { fact, inequality, times: 1 }] });
            }
        }
        while rows.len() <= MAX_ROWS {
            self.calculus.budget.spend(rows.len())?;
            if let Some(row) = rows.iter().find(|row| row.sum.is_false()) {
                return Ok(Some(row.summands.clone()));
            }
            let mut signs = std::collections::BTreeMap::<_, [usize; 2]>::new();
            for (&unknown, &factor) in rows.iter().flat_map(|row| &row.sum.terms) {
                signs.entry(unknown).or_default()[usize::from(factor < 0)] += 1;
            }
            let Some((&unknown, _)) = signs.iter().min_by_key(|(_, [above, below])| above * below) else {
                break;
            };
            let bounds: Vec<Row> = rows.extract_if(.., |row| row.sum.terms.contains_key(&unknown)).collect();
            let (lower, upper): (Vec<_>, Vec<_>) = bounds.iter().partition(|row| row.sum.terms[&unknown] > 0);
            self.calculus.budget.spend(lower.len() * upper.len())?;
            for row in lower.iter().flat_map(|a| upper.iter().filter_map(|b| a.joined(b, unknown))) {
                keep(&mut rows, row);
            }
        }
        Ok(None)
    }

    /// Whether `a < b` may be so, or with `false` may not be so, for each of some pairs.
    fn may_be(
        &mut self,
        world: &World,
        ty: Integer,
        comparisons: &[(&Expr, &Expr, bool)],
    ) -> Result<bool, Halt> {
        let Some(less) = self.theory().primitive(Primitive::Less(ty)) else { return Ok(true) };
        let atom = |&(a, b, truth): &(&Expr, &Expr, bool)| {
            Fact::Atom(Atom::new(less, [a.clone(), b.clone(), Expr::constant(Head::Bool(truth))]))
        };
        let facts: Vec<_> = world.facts.iter().cloned().chain(comparisons.iter().map(atom)).collect();
        Ok(self.sum_of(&facts)?.is_none())
    }

    /// The type of two integers, if arithmetic says something of them.
    fn type_of(&self, world: &World, pair: &Pair) -> Option<Integer> {
        let typed = typed_numbers(self.theory(), world);
        let &(ty, _) = typed.iter().find(|(_, var)| pair.contains(&Expr::Var(*var)))?;
        let has_type = |number: &Expr| match number {
            Expr::Var(var) => typed.contains(&(ty, *var)) || *world.variables.sort(*var) == Sort::Int(ty),
            Expr::App(Head::Int(value), _) => ty.portable_range().contains(value),
            _ => false,
        };
        pair.iter().all(has_type).then_some(ty)
    }

    /// How many of `a < b` and `b < a` the inequalities of the world allow.
    fn orders(&mut self, world: &World, ty: Integer, [a, b]: &Pair) -> Result<usize, Halt> {
        Ok(usize::from(self.may_be(world, ty, &[(a, b, true)])?)
            + usize::from(self.may_be(world, ty, &[(b, a, true)])?))
    }

    /// A comparison whose outcome the world nearly settles, and that it does not state yet.
    pub(super) fn forced_comparison(
        &mut self,
        world: &World,
        targets: &[Pair],
    ) -> Result<Option<Split>, Halt> {
        if !self.effort.reads_code || typed_numbers(self.theory(), world).is_empty() {
            return Ok(None);
        }
        // Integers that must be equal make two targets or two atoms more alike.
        let mut pairs = Vec::new();
        targets.iter().for_each(|[a, b]| differences(a, b, &mut pairs));
        let (theory, atoms) = (self.theory(), world.facts.iter().filter_map(Fact::as_atom));
        let (primitives, atoms): (Vec<_>, Vec<_>) =
            atoms.partition(|it| theory.as_primitive(it.symbol).is_some());
        for (at, atom) in atoms.iter().enumerate().filter(|(_, it)| !it.is_unfolded) {
            for other in atoms[..at].iter().filter(|it| it.symbol == atom.symbol) {
                atom.inputs().iter().zip(other.inputs()).for_each(|(a, b)| differences(a, b, &mut pairs));
            }
        }
        // The order of the counters in two targets may be what a goal about them needs.
        let mut counters: Vec<_> = targets.iter().flatten().flat_map(Expr::vars).map(Expr::Var).collect();
        counters.sort();
        counters.dedup();
        let is_stated = |pair: &Pair| {
            primitives
                .iter()
                .any(|it| it.inputs().len() == 2 && pair.iter().all(|side| it.inputs().contains(side)))
        };
        let ordered = (0..counters.len())
            .flat_map(|a| (0..a).map(move |b| [a, b]))
            .map(|pair| pair.map(|at| counters[at].clone()));
        let wanted = pairs
            .into_iter()
            .map(|pair| (pair, 0))
            .chain(ordered.filter(|pair| !is_stated(pair)).map(|pair| (pair, 1)));
        for (pair, most) in wanted {
            if let Some(ty) = self.type_of(world, &pair)
                && self.orders(world, ty, &pair)? <= most
            {
                return Ok(Some(Split::Compare(ty, pair)));
            }
        }
        self.disequality(world, 1)
    }

    /// A comparison of two integers that the world denies to be equal, while its inequalities allow that and at
    /// `most` so many other outcomes.
    pub(super) fn disequality(&mut self, world: &World, most: usize) -> Result<Option<Split>, Halt> {
        let denials = world.facts.iter().filter_map(Fact::as_denial).filter(|it| it.vars.is_empty());
        for fact in denials.flat_map(|it| &it.facts) {
            if let (Fact::Equal(a, b), true) = (fact, self.effort.reads_code)
                && let pair = [a.clone(), b.clone()]
                && let Some(ty) = self.type_of(world, &pair)
                && self.may_be(world, ty, &[(a, b, false), (b, a, false)])?
                && self.orders(world, ty, &pair)? <= most
            {
                return Ok(Some(Split::Compare(ty, pair)));
            }
        }
        Ok(None)
    }
}

/// Adds the outermost places at which two terms differ.
fn differences(a: &Expr, b: &Expr, found: &mut Vec<Pair>) {
    match (a, b) {
        _ if a == b => {}
        (Expr::App(head, args), Expr::App(other, its)) if head == other => {
            args.iter().zip(its.iter()).for_each(|(a, b)| differences(a, b, found));
        }
        _ => found.push([a.clone(), b.clone()]),
    }
}
