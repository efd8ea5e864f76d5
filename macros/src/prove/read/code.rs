//! Rust code once its names are resolved and its references are forgotten.

use crate::language::{Expr, Head, Var};
use crate::prove::logic::FunctionId;

#[derive(Clone)]
pub enum Code {
    /// A value made of literals, constructors and variables.
    Value(Expr),
    Make(Head, Vec<Code>),
    Call(FunctionId, Vec<Code>),
    Equal(Box<[Code; 2]>),
    /// The first arm that applies. One always does.
    Match(Box<Code>, Vec<Arm>),
    /// Gives a variable a new value, and is `()`.
    Assign(Var, Box<Code>),
    Return(Box<Code>),
    /// From here on the result is this unknown function of all the parameters.
    GiveUp(FunctionId),
}

#[derive(Clone)]
pub struct Arm {
    /// Each of its variables occurs once.
    pub pattern: Expr,
    /// The variables that the guard and the body read, each with its part of the pattern.
    pub bindings: Vec<(Var, Expr)>,
    pub guard: Option<Code>,
    pub body: Code,
}

impl Arm {
    /// Its body reads the variables of the pattern.
    pub fn new(pattern: Expr, body: Code) -> Arm {
        let bindings = pattern.vars().into_iter().map(|var| (var, Expr::Var(var))).collect();
        Arm { pattern, bindings, guard: None, body }
    }
}

impl Code {
    fn parts(&self) -> Vec<&Code> {
        match self {
            Code::Value(_) | Code::GiveUp(_) => Vec::new(),
            Code::Make(_, parts) | Code::Call(_, parts) => parts.iter().collect(),
            Code::Equal(sides) => sides.iter().collect(),
            Code::Assign(_, value) | Code::Return(value) => vec![value],
            Code::Match(value, arms) => {
                arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).chain([&**value]).collect()
            }
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Code::size).sum::<usize>()
    }

    pub fn may_give_up(&self) -> bool {
        matches!(self, Code::GiveUp(_)) || self.parts().into_iter().any(Code::may_give_up)
    }

    pub fn var(var: Var) -> Code {
        Code::Value(Expr::Var(var))
    }

    pub fn constant(head: Head) -> Code {
        Code::Value(Expr::constant(head))
    }

    pub fn truth(value: bool) -> Code {
        Code::constant(Head::Bool(value))
    }

    pub fn equals(self, other: Code) -> Code {
        Code::Equal(Box::new([self, other]))
    }

    pub fn then_else(self, yes: Code, no: Code) -> Code {
        let arm = |value, body| Arm::new(Expr::constant(Head::Bool(value)), body);
        Code::Match(self.into(), vec![arm(true, yes), arm(false, no)])
    }

    /// `a && b && …`.
    pub fn all(tests: Vec<Code>) -> Code {
        tests
            .into_iter()
            .reduce(|all, test| all.then_else(test, Code::truth(false)))
            .unwrap_or(Code::truth(true))
    }

    pub fn negated(self) -> Code {
        self.then_else(Code::truth(false), Code::truth(true))
    }

    /// `let var = self; body`.
    pub fn named(self, var: Var, body: Code) -> Code {
        Code::Match(self.into(), vec![Arm::new(Expr::Var(var), body)])
    }

    /// `match self { Some(var) => some, None => none }`.
    pub fn some_else(self, var: Var, some: Code, none: Code) -> Code {
        let arms = vec![
            Arm::new(Expr::App(Head::Some, [Expr::Var(var)].into()), some),
            Arm::new(Expr::constant(Head::None), none),
        ];
        Code::Match(self.into(), arms)
    }

    pub fn some(self) -> Code {
        Code::Make(Head::Some, vec![self])
    }
}
