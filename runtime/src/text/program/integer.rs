//! The arithmetic of programs.

use crate::base::stack::grow;
use crate::text::grammar::{Grammar, Part, Shape, SortId};
use crate::text::value::{Form, Integer, Value};
use std::ops::RangeInclusive;

/// An operation by its symbol, or what is wrong with it. A remainder is never negative.
pub fn compute(symbol: &str, operands: &[Integer]) -> Result<Integer, String> {
    let text = || match operands {
        [left, right] => format!("{left} {symbol} {right}"),
        _ => format!("{symbol}({})", operands[0]),
    };
    let result = match (symbol, operands) {
        ("/" | "%", [_, Integer::Signed(0)]) => return Err(format!("division by zero: this is {}", text())),
        (_, &[Integer::Signed(only)]) => only.checked_neg(),
        (_, &[Integer::Signed(left), Integer::Signed(right)]) => match symbol {
            "+" => left.checked_add(right),
            "-" => left.checked_sub(right),
            "*" => left.checked_mul(right),
            "/" => left.checked_div_euclid(right),
            _ => left.checked_rem_euclid(right),
        },
        _ => None,
    };
    result.map(Integer::Signed).ok_or_else(|| format!("overflow: {} does not fit in an `i128`", text()))
}

/// A value such as `Minus(Num(3), Num(1))` as `Num(2)`, if it is data made of integers and the five symbols alone.
///
/// Languages differ on overflow and on the division of negative numbers, so those are left as they are.
pub fn folded(grammar: &Grammar, value: &Value, sort: SortId) -> Option<Value> {
    let wrappers = grammar.wrappers(SortId::INTEGER, sort).filter(|_| !grammar[sort].is_process)?;
    let Shape::Integer(range) = &grammar[wrappers.first()?.first_field()?].shape else { return None };
    let integer = Value::integer(integer_of(grammar, value, sort, range)?);
    Some(wrappers.iter().fold(integer, |inner, rule| Value::new(Form::Variant(rule.variant), vec![inner])))
}

fn integer_of(
    grammar: &Grammar,
    value: &Value,
    sort: SortId,
    range: &RangeInclusive<Integer>,
) -> Option<Integer> {
    let Form::Variant(variant) = value.form() else { return value.as_integer() };
    let mut rules = grammar[sort]
        .rules
        .iter()
        .map(|&it| &grammar.rules[it])
        .filter(|it| it.variant.index == variant.index);
    let operand = |at: usize, sort| grow(|| integer_of(grammar, value.part(at)?, sort, range));
    let result = rules.find_map(|rule| match rule.parts[..] {
        [Part::Field(inner)] => Some(operand(0, inner)),
        [
            Part::Field(left),
            Part::Token { text: text @ ("+" | "-" | "*" | "/" | "%"), .. },
            Part::Field(right),
        ] => {
            let operands = operand(0, left).zip(operand(1, right)).map(<[_; 2]>::from);
            let is_agreed = |operands: &[Integer; 2]| {
                !matches!(text, "/" | "%") || operands.iter().all(|it| *it >= Integer::Signed(0))
            };
            Some(operands.filter(is_agreed).and_then(|operands| compute(text, &operands).ok()))
        }
        _ => None,
    });
    result?.filter(|it| range.contains(it))
}
