//! Evaluates expressions, Rust escapes included.

use super::Env;
use crate::rule::Expr;
use crate::value::{Head, Value};

/// The value of an expression whose variables are all bound.
pub(crate) fn build(expr: &Expr, env: &Env) -> Value {
    let all = |exprs: &[Expr]| exprs.iter().map(|expr| build(expr, env)).collect::<Vec<_>>();
    match expr {
        Expr::Var(var) => env[*var].clone().expect("the schedule binds a variable before its use"),
        Expr::Value(value) => value.clone(),
        Expr::Node(head, args) => Value::new(*head, all(args)),
        Expr::Multiset(elements, parts) => {
            let mut elements = all(elements);
            all(parts).iter().for_each(|part| elements.extend_from_slice(part.args()));
            Value::new(Head::Multiset, elements)
        }
        Expr::Rust(operator, args) => rust(operator, args, env),
    }
}

/// Integers are `i64` whatever their type, so an escape that would overflow in Rust goes unnoticed.
fn rust(operator: &str, args: &[Expr], env: &Env) -> Value {
    let arg = |i: usize| build(&args[i], env);
    let truth = |i| arg(i).head() == Head::Bool(true);
    let int = |i| match arg(i).head() {
        Head::Int(n) => n,
        other => panic!("`{operator}` needs integers, not {other:?}"),
    };
    let range = |end| Value::new(Head::Multiset, (int(0)..end).map(|n| Value::leaf(Head::Int(n))).collect());
    Value::leaf(match operator {
        "{}" => return arg(0),
        "if" => return arg(if truth(0) { 1 } else { 2 }),
        ".." => return range(int(1)),
        "..=" => return range(int(1) + 1),
        "!" => Head::Bool(!truth(0)),
        "&&" => Head::Bool(truth(0) && truth(1)),
        "||" => Head::Bool(truth(0) || truth(1)),
        "==" => Head::Bool(arg(0) == arg(1)),
        "!=" => Head::Bool(arg(0) != arg(1)),
        "<" => Head::Bool(arg(0) < arg(1)),
        "<=" => Head::Bool(arg(0) <= arg(1)),
        ">" => Head::Bool(arg(0) > arg(1)),
        ">=" => Head::Bool(arg(0) >= arg(1)),
        "+" => Head::Int(int(0) + int(1)),
        "-" => Head::Int(int(0) - int(1)),
        "*" => Head::Int(int(0) * int(1)),
        "/" => Head::Int(int(0) / int(1)),
        "%" => Head::Int(int(0) % int(1)),
        _ => unreachable!("the parser has no operator `{operator}`"),
    })
}
