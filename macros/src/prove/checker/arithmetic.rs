//! Linear arithmetic. Inequalities that hold still do when they are multiplied by positive numbers and added.

use super::{Halt, Summand, World, nth, require};
use crate::language::{Expr, Head, Integer, Var};
use crate::prove::logic::{Atom, Fact, Operation, Primitive, Theory};
use std::collections::BTreeMap;

/// A sum of multiples of unknowns, and a constant. As an inequality it says that the sum is at least 0.
#[derive(Clone, Default, PartialEq)]
pub struct Linear {
    /// `None` is `usize::MAX`, which depends on the target.
    pub terms: BTreeMap<Option<Var>, i128>,
    pub constant: i128,
}

impl Linear {
    fn number(constant: i128) -> Linear {
        Linear { terms: BTreeMap::new(), constant }
    }

    fn of(expr: &Expr) -> Option<Linear> {
        match expr {
            Expr::Var(var) => Some(Linear { terms: [(Some(*var), 1)].into(), constant: 0 }),
            Expr::App(Head::Int(value), _) => Some(Linear::number(*value)),
            _ => None,
        }
    }

    fn greatest(ty: Integer) -> Linear {
        if ty.is_pointer_sized() {
            Linear { terms: [(None, 1)].into(), constant: 0 }
        } else {
            Linear::number(*ty.range().end())
        }
    }

    /// `self + times * other`, unless that overflows.
    pub fn plus(mut self, times: i128, other: &Linear) -> Option<Linear> {
        for (unknown, factor) in &other.terms {
            let own = self.terms.entry(*unknown).or_default();
            *own = own.checked_add(factor.checked_mul(times)?)?;
        }
        self.terms.retain(|_, factor| *factor != 0);
        self.constant = self.constant.checked_add(other.constant.checked_mul(times)?)?;
        Some(self)
    }

    pub fn is_false(&self) -> bool {
        self.terms.is_empty() && self.constant < 0
    }
}

/// The integers that a call of a primitive is about, each with its type.
fn numbers(primitive: Primitive, call: &Atom) -> Vec<(Integer, &Expr)> {
    match (primitive, &*call.args) {
        (Primitive::Arithmetic(ty, _), [a, b, Expr::App(Head::Tuple, result)]) => {
            vec![(ty, a), (ty, b), (ty, &result[1])]
        }
        (Primitive::Arithmetic(ty, _) | Primitive::Less(ty), [a, b, _]) => vec![(ty, a), (ty, b)],
        (Primitive::Widen { from, to }, [a, result]) => vec![(from, a), (to, result)],
        _ => Vec::new(),
    }
}

/// The variables that the primitives of a world show to be integers, each with its type.
pub fn typed_numbers(theory: &Theory, world: &World) -> Vec<(Integer, Var)> {
    let calls = world.facts.iter().filter_map(Fact::as_call);
    let all = calls.filter_map(|call| Some(numbers(theory.as_primitive(call.symbol)?, call))).flatten();
    all.filter_map(|(ty, number)| Some((ty, number.as_var()?))).collect()
}

/// What a fact implies: each number lies within its type, and the primitive means what it says.
pub fn inequalities(theory: &Theory, fact: &Fact) -> Option<Vec<Linear>> {
    let call = fact.as_call()?;
    let (primitive, mut all, mut values) = (theory.as_primitive(call.symbol)?, Vec::new(), Vec::new());
    for (ty, number) in numbers(primitive, call) {
        let (value, least) = (Linear::of(number)?, Linear::number(*ty.range().start()));
        all.extend([value.clone().plus(-1, &least)?, Linear::greatest(ty).plus(-1, &value)?]);
        if ty.is_pointer_sized() {
            all.push(Linear::greatest(ty).plus(-1, &Linear::number(*ty.portable_range().end()))?);
            all.push(Linear::number(*ty.range().end()).plus(-1, &Linear::greatest(ty))?);
        }
        values.push(value);
    }
    let one = Linear::number(1);
    let is_zero = |sum: Linear| Some([Linear::default().plus(-1, &sum)?, sum]);
    match (primitive, &values[..], call.last()) {
        (Primitive::Less(_), [a, b], Expr::App(Head::Bool(true), _)) => {
            all.push(b.clone().plus(-1, a)?.plus(-1, &one)?)
        }
        (Primitive::Less(_), [a, b], Expr::App(Head::Bool(false), _)) => all.push(a.clone().plus(-1, b)?),
        (Primitive::Widen { .. }, [a, result], _) => all.extend(is_zero(a.clone().plus(-1, result)?)?),
        (Primitive::Arithmetic(ty, operation), [a, b, rest], Expr::App(_, result)) => {
            let exact = match operation {
                Operation::Add => a.clone().plus(1, b),
                Operation::Sub => a.clone().plus(-1, b),
                // A product is linear if a factor is a literal.
                Operation::Mul => Linear::default().plus(a.constant, b).filter(|_| a.terms.is_empty()),
            };
            let (least, greatest) = (Linear::number(*ty.range().start()), Linear::greatest(ty));
            match (exact, &result[0], operation) {
                (Some(exact), Expr::App(Head::Int(1), _), Operation::Mul) => {
                    all.push(exact.plus(-1, &greatest)?.plus(-1, &one)?)
                }
                (Some(exact), Expr::App(Head::Int(-1), _), Operation::Mul) => {
                    all.push(least.plus(-1, &exact)?.plus(-1, &one)?)
                }
                // A sum wraps at most once.
                (Some(exact), Expr::App(Head::Int(carry), _), _) => {
                    let count = greatest.plus(-1, &least)?.plus(1, &one)?;
                    all.extend(is_zero(exact.plus(-1, rest)?.plus(-carry, &count)?)?);
                }
                _ => {}
            }
        }
        _ => {}
    }
    Some(all)
}

pub(super) fn check(theory: &Theory, world: &World, summands: &[Summand]) -> Result<(), Halt> {
    let mut sum = Linear::default();
    for Summand { fact, inequality, times } in summands {
        let implied = inequalities(theory, nth(&world.facts, *fact)?).unwrap_or_default();
        require(*times > 0, "a factor is not positive")?;
        sum = sum.plus(*times, nth(&implied, *inequality)?).ok_or(Halt::Invalid("the sum overflows"))?;
    }
    require(sum.is_false(), "the sum is not false")
}
