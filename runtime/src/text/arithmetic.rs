//! The arithmetic of programs.

use super::grammar::{Grammar, Shape, SortId};
use super::notation::{Notation, Piece, Syntax, Variant};
use super::value::{Form, Integer, Value};
use crate::base::stack::grow;

const fn variant(index: usize, name: &'static str, notations: &'static [Notation]) -> Variant {
    Variant { notations, syntax: &ARITHMETIC_SYNTAX, ..Variant::named(index, name) }
}

macro_rules! binary {
    ($index:literal, $symbol:literal, $precedence:literal) => {{
        const PIECES: &[Piece] = &[Piece::Field, Piece::Token($symbol), Piece::Field];
        variant($index, $symbol, &[Notation { pieces: PIECES, precedence: Some($precedence), right: false }])
    }};
}

static ARITHMETIC_SYNTAX: Syntax = Syntax::new(false, |_| {});

/// The operations on integers, each named by its symbol.
pub static ARITHMETIC: [Variant; 6] = [
    binary!(0, "+", 1),
    binary!(1, "-", 1),
    binary!(2, "*", 2),
    binary!(3, "/", 2),
    binary!(4, "%", 2),
    variant(
        5,
        "-",
        &[Notation { pieces: &[Piece::Token("-"), Piece::Field], precedence: Some(3), right: true }],
    ),
];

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

/// A value such as `Minus(Num(3), Num(1))` as `Num(2)`, if it is data made of integers and the symbols of arithmetic
/// alone, and its type can hold the result.
pub fn folded(grammar: &Grammar, value: &Value, sort: SortId) -> Option<Value> {
    let wrappers = grammar.wrappers(SortId::INTEGER, sort).filter(|_| !grammar[sort].is_process)?;
    let Shape::Integer(range) = &grammar[wrappers.first()?.first_field()?].shape else { return None };
    // Without remainders, `1 / 2` may well be a fraction.
    let rounds = grammar.rules.iter().any(|rule| rule.sort == sort && rule.notation.tokens().eq(["%"]));
    let integer = Value::integer(integer_of(value, rounds).filter(|it| range.contains(it))?);
    Some(wrappers.iter().fold(integer, |inner, rule| Value::new(Form::Variant(rule.variant), vec![inner])))
}

/// The symbol of arithmetic that the value's constructor is written with, if any.
pub fn operation_of(value: &Value) -> Option<&'static str> {
    let Form::Variant(variant) = value.form() else { return None };
    let is_written = |own: &Notation| {
        variant.notations.iter().any(|it| it.pieces.iter().filter(|it| **it != Piece::Space).eq(own.pieces))
    };
    ARITHMETIC.iter().find(|it| is_written(&it.notations[0])).map(|it| it.name)
}

fn integer_of(value: &Value, rounds: bool) -> Option<Integer> {
    let value = value.visible();
    let Some(symbol) = operation_of(value) else { return value.as_integer() };
    let operands =
        value.parts().iter().map(|part| grow(|| integer_of(part, rounds))).collect::<Option<Vec<_>>>()?;
    compute(symbol, &operands)
        .ok()
        .filter(|_| symbol != "/" || rounds || compute("%", &operands) == Ok(Integer::Signed(0)))
}
